//! The commands of a view file that set the camera, the lights and the shading.

use std::collections::BTreeSet;

use glam::Vec3;

use super::commands::PictureCommand;
use super::reader::{Reader, nonzero};
use crate::formats::ReadError;
use crate::formats::cpfg::Scanner;
use crate::geometry::Bounds;
use crate::scene::{Camera, FixedLight, FixedLighting, Light, Projection, Spot, View};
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
    has_shadows: bool,
    shadow_color: Vec3,
    lights: Vec<FixedLight>,
    /// The one light of a model that names no other.
    light_direction: Option<Vec3>,
    /// What the file asks for that shows only on materials, as it is to be named to the user.
    pub for_materials: BTreeSet<String>,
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
            has_shadows: false,
            shadow_color: Vec3::new(0.2, 0.2, 0.4),
            lights: Vec::new(),
            light_direction: None,
            for_materials: BTreeSet::new(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shading {
    Plain,
    Lit,
    Shadowed,
    /// It is drawn plain. This is its name.
    Unheeded(&'static str),
}

const WHITE_LIGHT: FixedLight = FixedLight {
    vector: Vec3::Z,
    is_point: false,
    ambient: Vec3::ONE,
    diffuse: Vec3::ONE,
    specular: Vec3::ONE,
    spot: None,
    attenuation: Vec3::X,
};

/// The nearest light for what is shaded in linear light.
fn plain(&FixedLight { vector, is_point, diffuse, .. }: &FixedLight) -> Light {
    // OpenGL adds lights up as shown, so dim ones count for more there.
    Light { vector, is_point, follows_camera: false, color: diffuse.max(diffuse.map(f32::sqrt)) }
}

impl Picture {
    /// What multiplies the materials' ambient colours.
    pub fn ambient_light(&self) -> Vec3 {
        let sum = self.lights.iter().map(|light| light.ambient).sum();
        if self.is_lit && !self.lights.is_empty() { sum } else { Vec3::ONE }
    }

    pub fn planes(&self) -> Planes {
        Planes { viewpoint: self.viewpoint, ..self.planes }
    }

    pub fn view(mut self, has_materials: bool) -> View {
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
            let direction = self.light_direction.or(has_materials.then_some(Vec3::X));
            self.lights.extend(direction.map(|vector| FixedLight { vector, ..WHITE_LIGHT }));
        }
        let shadow = self.has_shadows.then_some(self.shadow_color);
        View {
            camera,
            lights: self.lights.iter().map(plain).collect(),
            fixed_lighting: has_materials.then_some(FixedLighting { lights: self.lights, shadow }),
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
            PictureCommand::ShadowMap => {
                // Its size and offset mend faults that these shadows don't have.
                while let Some(word) = scanner.word() {
                    if word == "color" {
                        self.shadow_color = color(scanner)?;
                        self.for_materials.insert("shadow map color:".to_owned());
                    }
                }
            }
            PictureCommand::LightDirection => {
                self.light_direction = scanner.vector()?.as_vec3().try_normalize()
            }
            PictureCommand::Light => {
                let light = self.light(scanner)?;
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
                    ("shadows", Shadowed),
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
        self.is_lit = matches!(shading, Shading::Lit | Shading::Shadowed);
        self.has_shadows = shading == Shading::Shadowed;
        if let Shading::Unheeded(mode) = shading {
            reader.pass_over(&format!("{command}: {mode}"));
        }
    }

    fn light(&mut self, scanner: &mut Scanner) -> Result<FixedLight, ReadError> {
        let mut light = WHITE_LIGHT;
        while scanner.peek().is_some() {
            let (letter, before) = (scanner.letter("OVADSPT")?, light);
            match letter {
                'O' | 'V' => {
                    (light.vector, light.is_point) = (scanner.vector()?.as_vec3(), letter == 'O')
                }
                'A' => light.ambient = color(scanner)?,
                'D' => light.diffuse = color(scanner)?,
                'S' => light.specular = color(scanner)?,
                'T' => light.attenuation = scanner.vector()?.as_vec3(),
                _ => light.spot = spot(scanner)?,
            }
            if "SPT".contains(letter) && light != before {
                self.for_materials.insert(format!("light {letter}:"));
            }
        }
        Ok(light)
    }
}

fn color(scanner: &mut Scanner) -> Result<Vec3, ReadError> {
    Ok(scanner.vector()?.as_vec3().clamp(Vec3::ZERO, Vec3::splat(255.0)))
}

/// A cone that is wider than a half space is no cone.
fn spot(scanner: &mut Scanner) -> Result<Option<Spot>, ReadError> {
    let direction = scanner.vector()?.as_vec3().normalize_or(Vec3::NEG_Z);
    let [exponent, cutoff] = [0.0, 180.0].map(|usual| scanner.optional_number().unwrap_or(usual));
    let (exponent, least_cosine) =
        (exponent.max(0.0) as f32, libm::cos(cutoff.to_radians()) as f32);
    Ok((cutoff <= 90.0).then_some(Spot { direction, exponent, least_cosine }))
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
