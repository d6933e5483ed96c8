//! The styles that look drawn by hand: `toon`, in flat bands of colour, and `ink`, a woodcut.

use glam::{Vec2, Vec3A, Vec4};

use super::color::{brightness, contrasting, over, ramp, to_bytes};
use super::lens::middle;
use super::outline::{DepthBuffer, margin};
use super::shader::{GRID, Shader};
use super::shadow::Exposure;
use super::surface::Surface;
use super::visibility::{EMPTY, Layer};
use crate::scene::View;

/// How many of the woodcut's strokes would fill the picture from side to side.
const STROKES: f32 = 150.0;

pub(super) struct Drawing<'a> {
    shader: &'a Shader<'a>,
    is_ink: bool,
    palette: Vec<Vec3A>,
    /// The model's least and greatest distance toward the eye, if the bands follow depth.
    depths: Option<[f32; 2]>,
    pen: Vec3A,
    /// Half the width of an outline, in samples.
    pen_radius: f32,
    /// The woodcut's strokes in one sample, and in one unit of the stage.
    stroke_density: [f32; 2],
}

impl<'a> Drawing<'a> {
    pub fn new(shader: &'a Shader, view: &View, is_ink: bool, outermost: &[Vec3A]) -> Self {
        let lens = &shader.visibility.lens;
        let palette: Vec<Vec3A> = view.palette.iter().map(|&color| color.into()).collect();
        let depths = (outermost.iter().map(|point| point.dot(lens.back)))
            .fold([f32::MAX, f32::MIN], |[least, most], depth| [least.min(depth), most.max(depth)]);
        let darkest = palette.iter().min_by(|a, b| brightness(**a).total_cmp(&brightness(**b)));
        let pen = match darkest {
            _ if is_ink => contrasting(shader.background),
            Some(darkest) => *darkest * 0.55,
            None => contrasting(Vec3A::ONE),
        };
        let side = lens.size.max_element() as f32;
        let per_sample = (STROKES / side).min(1.0 / (3.5 * GRID as f32));
        let distance = if lens.perspective { lens.eye.length().max(0.1) } else { 1.0 };
        Self {
            shader,
            is_ink,
            palette,
            depths: view.bands_by_depth.then_some(depths),
            pen,
            pen_radius: (side / if is_ink { 600.0 } else { 750.0 }).max(1.9),
            stroke_density: [per_sample, per_sample * lens.scale / distance],
        }
    }

    fn toon(&self, surface: &Surface, level: f32) -> Vec3A {
        const TINTS: [[f32; 3]; 4] =
            [[0.55, 0.54, 0.66], [0.76, 0.75, 0.83], [0.95, 0.95, 0.96], [1.1, 1.09, 1.05]];
        let level = self.depths.map_or(level, |[far, near]| {
            (surface.position.dot(self.shader.visibility.lens.back) - far) / (near - far)
        });
        let band = |count: usize| ((level * count as f32) as usize).min(count - 1);
        match self.palette.len() {
            0 => (surface.color * Vec3A::from(TINTS[band(TINTS.len())])).min(Vec3A::ONE),
            count => self.palette[band(count)],
        }
    }

    /// Paper where it is light, ink where it is dark, and between them strokes that swell.
    fn ink(&self, surface: &Surface, level: f32) -> Vec3A {
        let lens = &self.shader.visibility.lens;
        // Slices through the model, which bend over its forms as an engraver's lines do.
        let across = lens.up * 0.75 + lens.right * -0.45 + lens.back * 0.4;
        let phase = surface.position.dot(across) * self.stroke_density[1];
        let darkness = 1.0 - ramp(0.05, 0.62, level * (0.7 + 0.4 * brightness(surface.color)));
        let is_pen_dark = brightness(self.pen) < 0.5;
        let inked = in_stroke(phase, darkness) == is_pen_dark;
        if inked { self.pen } else { self.shader.background }
    }

    /// A sample's colour, multiplied by its alpha, and its normal.
    fn sample(&self, at: Vec2, layer: &Layer, index: usize) -> (Vec4, Vec3A) {
        let (surface, exposure) = self.shader.look(at, layer.nearness[index], layer.hit(index));
        let level = |normal| match self.shader.daylight {
            Some(_) => self.shader.lighting.level(surface.position, normal, exposure),
            None => 0.7,
        };
        let color = match surface.normal {
            Some(normal) if self.is_ink => self.ink(&surface, level(normal)),
            Some(normal) => self.toon(&surface, level(normal)),
            None if self.is_ink => self.pen,
            None => surface.color,
        };
        (color.extend(1.0) * surface.alpha, surface.normal.unwrap_or_default())
    }

    fn ground(&self, at: Vec2) -> Vec4 {
        let exposure = self.shader.ground().map(|ground| ground.exposure(at / GRID as f32));
        let Exposure { sun, ambient } = exposure.unwrap_or(Exposure::FULL);
        let shadow = if self.is_ink {
            let darkness = 0.3 * (1.0 - sun) + 0.3 * (1.0 - sun) * (1.0 - ambient);
            0.92 * f32::from(in_stroke(at.y * self.stroke_density[0], darkness))
        } else {
            0.17 * f32::from(sun < 0.5)
        };
        self.shader.backdrop(shadow)
    }

    /// Draws whole rows of pixels, starting with row `top`.
    pub fn draw(&self, top: usize, pixels: &mut [[u8; 4]], opaque: &mut Layer) {
        let visibility = &self.shader.visibility;
        let (width, margin) = (visibility.lens.size.x as usize / GRID, margin(self.pen_radius));
        let rows = top * GRID..(top + pixels.len() / width) * GRID;
        let band = visibility.band(rows.start.saturating_sub(margin)..rows.end + margin);
        visibility.draw_opaque(&band, opaque);
        let places = || band.rows.clone().flat_map(|y| (0..band.width).map(move |x| middle(x, y)));
        let sample = |(index, at)| match opaque.nearness[index] {
            EMPTY => (self.ground(at), Vec3A::ZERO),
            _ => self.sample(at, opaque, index),
        };
        let (mut colors, normals): (Vec<_>, Vec<_>) = places().enumerate().map(sample).unzip();
        let nearness = &opaque.nearness[..band.len()];
        let relief = DepthBuffer { lens: &visibility.lens, nearness, normals: &normals };
        for (color, marked) in colors.iter_mut().zip(relief.outline(self.pen_radius)) {
            if marked {
                *color = self.pen.extend(1.0);
            }
        }
        for layer in visibility.translucent_layers(&band, opaque).iter().rev() {
            for (index, at) in places().enumerate().filter(|(i, _)| layer.nearness[*i] != EMPTY) {
                colors[index] = over(self.sample(at, layer, index).0, colors[index]);
            }
        }
        for (index, pixel) in pixels.iter_mut().enumerate() {
            let (x, y) =
                (index % width * GRID, rows.start - band.rows.start + index / width * GRID);
            let samples = (y..y + GRID).flat_map(|y| &colors[y * band.width + x..][..GRID]);
            *pixel = to_bytes(samples.sum::<Vec4>() / (GRID * GRID) as f32);
        }
    }
}

/// Whether a place falls on one of a set of strokes, a unit apart, that cover a share of the paper.
fn in_stroke(phase: f32, share: f32) -> bool {
    share > 0.12 && (2.0 * (phase - phase.floor()) - 1.0).abs() <= share
}
