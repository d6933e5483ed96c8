//! The commands of a view file that set the camera, the lights and the shading.

use std::iter::from_fn;

use glam::Vec3;

use super::view_file::{Reader, nonzero};
use crate::formats::cpfg::Scanner;
use crate::geometry::Bounds;
use crate::scene::{Camera, Light, Projection, View};

pub(super) struct Picture {
    pub viewpoint: Vec3,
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

const WHITE_LIGHT: Light =
    Light { vector: Vec3::Z, is_point: false, follows_camera: false, color: Vec3::ONE };

impl Picture {
    /// What multiplies the materials' ambient colours.
    pub fn ambient_light(&self) -> Vec3 {
        if self.is_lit && !self.lights.is_empty() { self.ambient } else { Vec3::ONE }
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
}

impl Reader<'_> {
    pub fn take_picture(&mut self, name: &str, scanner: &mut Scanner) -> Result<bool, String> {
        let picture = &mut self.picture;
        match name {
            "viewpoint" => picture.viewpoint = scanner.vector()?.as_vec3(),
            "view reference point" => picture.reference = scanner.vector()?.as_vec3(),
            "twist" => picture.roll = scanner.number()? as f32 / 10.0,
            "projection" => {
                picture.is_perspective =
                    scanner.choice(&[("parallel", false), ("perspective", true)])?
            }
            "viewing angle" => picture.viewing_angle = (scanner.number()? as f32).clamp(1.0, 170.0),
            "front distance" => self.setup.planes.front = Some(scanner.number()? as f32),
            "back distance" => self.setup.planes.back = Some(scanner.number()? as f32),
            "scale factor" => picture.zoom = nonzero(scanner)?.abs(),
            "box" => picture.frame = Some(frame(scanner)?).filter(|frame| frame.diagonal() > 0.0),
            "light direction" => {
                picture.light_direction = scanner.vector()?.as_vec3().try_normalize()
            }
            "light" => {
                let light = self.light(scanner)?;
                self.picture.lights.push(light);
            }
            "render mode" => {
                let modes =
                    ["filled", "fast", "interpolated", "wireframe", "flat", "shaded", "shadows"];
                let mode = scanner.choice(&modes.map(|mode| (mode, mode)))?;
                self.shade(name, mode);
            }
            "shade mode" => {
                let modes = [
                    "filled",
                    "filled",
                    "interpolated",
                    "shaded",
                    "B-spline",
                    "B-spline",
                    "shaded",
                    "wireframe",
                ];
                let mode = modes[scanner.count(7)?];
                self.shade(name, mode);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn shade(&mut self, command: &str, mode: &str) {
        self.picture.is_lit = matches!(mode, "flat" | "shaded" | "shadows");
        if matches!(mode, "interpolated" | "wireframe" | "B-spline") {
            self.pass_over(&format!("{command}: {mode}"));
        }
    }

    fn light(&mut self, scanner: &mut Scanner) -> Result<Light, String> {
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
                        self.pass_over(&format!("light {letter}:"));
                    }
                }
            }
        }
        self.picture.ambient += ambient;
        Ok(light)
    }
}

fn frame(scanner: &mut Scanner) -> Result<Bounds, String> {
    let mut corners = [Vec3::ZERO, Vec3::ONE];
    while scanner.peek().is_some() {
        let axis = scanner.choice(&[("x", 0), ("y", 1), ("z", 2)])?;
        for corner in &mut corners {
            corner[axis] = scanner.number()? as f32;
        }
    }
    Ok(Bounds::of(corners))
}
