//! The commands of a view file that set the camera, the lights and the shading.

use std::iter::from_fn;

use glam::Vec3;

use super::commands::PictureCommand;
use super::reader::{Reader, nonzero};
use crate::formats::ReadError;
use crate::formats::cpfg::Scanner;
use crate::geometry::Bounds;
use crate::scene::{Camera, Light, Projection, View};
use crate::turtle::setup::clipping::Planes;

pub(super) struct Picture {
    viewpoint: Vec3,
    planes: Planes,
    reference: Vec3,
    is_perspective: bool,
    viewing_angle: f32,
    zoom: f32,
    roll: f32,
    frame: Option<Bounds>,
    is_lit: bool,
    lights: Vec<Light>,
    /// The sum of the lights' ambient colours.
    ambient: Vec3,
    /// The one light of a model that has a colour map.
    light_direction: Option<Vec3>,
}

impl Default for Picture {
    fn default() -> Self {
        Self {
            viewpoint: Vec3::Z,
            planes: Planes::default(),
            reference: Vec3::ZERO,
            is_perspective: false,
            viewing_angle: 45.0,
            zoom: 1.0,
            roll: 0.0,
            frame: None,
            is_lit: false,
            lights: Vec::new(),
            ambient: Vec3::ZERO,
            light_direction: None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shading {
    Plain,
    Lit,
    /// It is drawn plain. This is its name.
    Unheeded(&'static str),
}

const WHITE_LIGHT: Light =
    Light { vector: Vec3::Z, is_point: false, follows_camera: false, color: Vec3::ONE };

impl Picture {
    /// What multiplies the materials' ambient colours.
    pub fn ambient_light(&self) -> Vec3 {
        if self.is_lit && !self.lights.is_empty() { self.ambient } else { Vec3::ONE }
    }

    pub fn planes(&self) -> Planes {
        Planes { viewpoint: self.viewpoint, ..self.planes }
    }

    pub fn view(mut self) -> View {
        let offset = self.viewpoint - self.reference;
        let direction = offset.try_normalize();
        let mut camera =
            Camera { direction: direction.or(Some(Vec3::Z)), roll: self.roll, ..Camera::default() };
        if self.is_perspective {
            camera.projection = Some(Projection::Perspective(self.viewing_angle));
            camera.eye = direction
                .map(|_| self.reference + offset / self.zoom)
                .filter(|eye| eye.is_finite());
            camera.target = Some(self.reference);
        } else {
            camera.projection = Some(Projection::Parallel);
            (camera.zoom, camera.frame) = (Some(self.zoom), self.frame);
        }
        if self.lights.is_empty() {
            self.lights.extend(self.light_direction.map(|vector| Light { vector, ..WHITE_LIGHT }));
        }
        View {
            camera,
            lights: self.lights,
            unlit: !self.is_lit,
            ground: Some(false),
            ..View::default()
        }
    }

    pub fn take(
        &mut self,
        command: PictureCommand,
        reader: &mut Reader,
        scanner: &mut Scanner,
    ) -> Result<(), ReadError> {
        use Shading::*;
        let [interpolated, wireframe, spline] =
            ["interpolated", "wireframe", "B-spline"].map(Unheeded);
        match command {
            PictureCommand::Viewpoint => self.viewpoint = scanner.vector()?.as_vec3(),
            PictureCommand::ViewReferencePoint => self.reference = scanner.vector()?.as_vec3(),
            PictureCommand::Twist => self.roll = scanner.number()? as f32 / 10.0,
            PictureCommand::Projection => {
                self.is_perspective =
                    scanner.choice(&[("parallel", false), ("perspective", true)])?
            }
            PictureCommand::ViewingAngle => {
                self.viewing_angle = (scanner.number()? as f32).clamp(1.0, 170.0)
            }
            PictureCommand::FrontDistance => self.planes.front = Some(scanner.number()? as f32),
            PictureCommand::BackDistance => self.planes.back = Some(scanner.number()? as f32),
            PictureCommand::ScaleFactor => self.zoom = nonzero(scanner)?.abs(),
            PictureCommand::Box => {
                self.frame = Some(frame(scanner)?).filter(|frame| frame.diagonal() > 0.0)
            }
            PictureCommand::LightDirection => {
                self.light_direction = scanner.vector()?.as_vec3().try_normalize()
            }
            PictureCommand::Light => {
                let light = self.light(reader, scanner)?;
                self.lights.push(light);
            }
            PictureCommand::RenderMode => {
                let modes = [
                    ("filled", Plain),
                    ("fast", Plain),
                    ("interpolated", interpolated),
                    ("wireframe", wireframe),
                    ("flat", Lit),
                    ("shaded", Lit),
                    ("shadows", Lit),
                ];
                self.shade("render mode", scanner.choice(&modes)?, reader);
            }
            PictureCommand::ShadeMode => {
                let modes = [Plain, Plain, interpolated, Lit, spline, spline, Lit, wireframe];
                self.shade("shade mode", modes[scanner.count(7)?], reader);
            }
        }
        Ok(())
    }

    fn shade(&mut self, command: &str, shading: Shading, reader: &mut Reader) {
        self.is_lit = shading == Shading::Lit;
        if let Shading::Unheeded(mode) = shading {
            reader.pass_over(&format!("{command}: {mode}"));
        }
    }

    fn light(&mut self, reader: &mut Reader, scanner: &mut Scanner) -> Result<Light, ReadError> {
        let (mut light, mut ambient) = (WHITE_LIGHT, Vec3::ONE);
        while scanner.peek().is_some() {
            match scanner.letter("OVADSPT")? {
                letter @ ('O' | 'V') => {
                    (light.vector, light.is_point) = (scanner.vector()?.as_vec3(), letter == 'O')
                }
                'D' => {
                    // OpenGL adds lights up as shown, so dim ones count for more than in linear light.
                    let color = scanner.vector()?.as_vec3().max(Vec3::ZERO);
                    light.color = color.max(color.map(f32::sqrt));
                }
                'A' => ambient = scanner.vector()?.as_vec3().clamp(Vec3::ZERO, Vec3::splat(255.0)),
                letter => {
                    let numbers: Vec<f64> = from_fn(|| scanner.optional_number()).collect();
                    let is_usual = matches!(
                        (letter, &numbers[..]),
                        ('S', [1.0, 1.0, 1.0]) | ('T', [1.0, 0.0, 0.0]) | ('P', [.., 180.0])
                    );
                    if !is_usual {
                        reader.pass_over(&format!("light {letter}:"));
                    }
                }
            }
        }
        self.ambient += ambient;
        Ok(light)
    }
}

fn frame(scanner: &mut Scanner) -> Result<Bounds, ReadError> {
    let mut corners = [Vec3::ZERO, Vec3::ONE];
    while scanner.peek().is_some() {
        let axis = scanner.choice(&[("x", 0), ("y", 1), ("z", 2)])?;
        for corner in &mut corners {
            corner[axis] = scanner.number()? as f32;
        }
    }
    Ok(Bounds::of(corners))
}
