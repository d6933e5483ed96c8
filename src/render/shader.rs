//! Everything about one picture that its pixels share, and the shaded style.

use glam::{Vec2, Vec3, Vec3A, Vec4};

use super::color::{contrasting, over, srgb, to_bytes, tone};
use super::daylight::Daylight;
use super::fixed_function::FixedFunction;
use super::ground::Ground;
use super::lens::middle;
use super::lighting::Lighting;
use super::raster::Band;
use super::shadow::Exposure;
use super::surface::{Hit, Surface};
use super::visibility::{EMPTY, Layer, Visibility};

/// Samples along each side of a pixel.
pub(super) const GRID: usize = 3;

/// The background where the view names none.
pub(crate) const PAPER: Vec3 = Vec3::new(0.965, 0.955, 0.935);

pub(super) struct Shader<'a> {
    /// With [`GRID`] samples along each side of a pixel.
    pub visibility: Visibility<'a>,
    pub lighting: Lighting,
    pub fixed: Option<FixedFunction<'a>>,
    /// An unlit picture has none.
    pub daylight: Option<Daylight>,
    pub background: Vec3A,
    pub transparent: bool,
}

impl Shader<'_> {
    /// The surface at a sample, and the light that reaches it.
    pub fn look(&self, at: Vec2, nearness: f32, hit: Hit) -> (Surface<'_>, Exposure) {
        let Visibility { stage, lens, .. } = &self.visibility;
        let position = lens.point(at, nearness);
        let mut surface = stage.surface(hit, position, lens.toward_eye(position));
        if surface.normal.is_none() && surface.paint.is_default {
            surface.color = contrasting(self.background);
        }
        let exposure = match (&self.daylight, surface.normal) {
            // The daylight knows only the opaque surface behind a veil, and that has the shadows.
            (Some(daylight), Some(normal)) if surface.alpha > 0.75 => {
                daylight.on(at / GRID as f32, position, normal)
            }
            _ => Exposure::FULL,
        };
        (surface, exposure)
    }

    pub fn ground(&self) -> Option<&Ground> {
        self.daylight.as_ref()?.ground.as_ref()
    }

    /// The depth of the shadow on the ground, as seen at a place in the picture.
    fn ground_shadow(&self, pixel: Vec2) -> f32 {
        self.ground().map_or(0.0, |ground| {
            let Exposure { sun, ambient } = ground.exposure(pixel);
            let shadow = 1.0 - (0.75 + 0.25 * sun) * (0.45 + 0.55 * ambient);
            if shadow > 0.002 { shadow * ground.vignette(pixel) } else { 0.0 }
        })
    }

    /// The background under a shadow of some depth, from 0 to 1.
    pub fn backdrop(&self, shadow: f32) -> Vec4 {
        let paper = if self.transparent { Vec4::ZERO } else { self.background.extend(1.0) };
        over((self.background * Vec3A::new(0.06, 0.07, 0.13)).extend(1.0) * shadow, paper)
    }

    /// A sample's colour, multiplied by its alpha.
    fn shade(&self, at: Vec2, nearness: f32, hit: Hit) -> Vec4 {
        let (surface, exposure) = self.look(at, nearness, hit);
        let phong = surface.paint.phong.as_ref().map(|sides| &sides[usize::from(surface.is_back)]);
        let normal = surface.normal.filter(|_| self.daylight.is_some());
        let color = match (normal, self.fixed.as_ref().zip(phong)) {
            (Some(normal), Some((fixed, phong))) => {
                let sun =
                    || self.daylight.as_ref().map(|it| it.crisp_sun(surface.position, normal));
                fixed.shade(phong, surface.position, normal, || sun().unwrap_or(1.0))
                    * surface.texel
            }
            (Some(normal), None) => srgb(tone(self.lighting.shade(&surface, normal, exposure))),
            (None, Some((_, phong))) if self.daylight.is_none() => {
                Vec3A::from(phong.diffuse) * surface.texel
            }
            (None, _) => surface.color,
        };
        color.extend(1.0) * surface.alpha
    }

    /// Lays one layer over the samples of a pixel. Samples that look alike are shaded once.
    fn cover(
        &self,
        band: &Band,
        layer: &Layer,
        [x, y]: [usize; 2],
        samples: &mut [Vec4; GRID * GRID],
    ) {
        const MIDDLE: usize = GRID * GRID / 2;
        let Visibility { stage, lens, .. } = &self.visibility;
        let corner = (y * GRID - band.rows.start) * band.width + x * GRID;
        let index = |sample: usize| corner + sample / GRID * band.width + sample % GRID;
        let (mut found, mut waiting) = ([(EMPTY, Hit::default()); GRID * GRID], 0_u32);
        for (sample, found) in found.iter_mut().enumerate() {
            *found = (layer.nearness[index(sample)], layer.hit(index(sample)));
            waiting |= u32::from(found.0 != EMPTY) << sample;
        }
        while waiting != 0 {
            // The middle goes first, since it stands for the others best.
            let first =
                if waiting >> MIDDLE & 1 == 1 { MIDDLE } else { waiting.trailing_zeros() as usize };
            let (nearness, hit) = found[first];
            let color =
                self.shade(middle(x * GRID + first % GRID, y * GRID + first / GRID), nearness, hit);
            let mut alike = 1 << first;
            // A texture may change within the pixel.
            if stage.paint(hit).texture.is_none() {
                let tolerance = lens.nearness_step(nearness, 6.0 * lens.footprint(nearness));
                let resembles = stage.likeness(hit);
                for (sample, &(other_nearness, other)) in found.iter().enumerate() {
                    let is_near = (other_nearness - nearness).abs() < tolerance;
                    alike |= u32::from((other == hit) | (is_near & resembles(other))) << sample;
                }
            }
            for (sample, under) in samples.iter_mut().enumerate() {
                *under = over(color * ((alike & waiting) >> sample & 1) as f32, *under);
            }
            waiting &= !alike;
        }
    }

    /// Draws whole rows of pixels in the shaded style, starting with row `top`.
    pub fn draw_shaded(&self, top: usize, pixels: &mut [[u8; 4]], opaque: &mut Layer) {
        let width = self.visibility.lens.size.x as usize / GRID;
        let band = self.visibility.band(top * GRID..(top + pixels.len() / width) * GRID);
        self.visibility.draw_opaque(&band, opaque);
        let translucent = self.visibility.translucent_layers(&band, opaque);
        let plain = to_bytes(self.backdrop(0.0));
        for (y, row) in (top..).zip(pixels.chunks_mut(width)) {
            let rows = &opaque.nearness[(y - top) * GRID * band.width..][..GRID * band.width];
            for (x, pixel) in row.iter_mut().enumerate() {
                let empty_in = |row: usize| {
                    let samples = &rows[row * band.width + x * GRID..][..GRID];
                    samples.iter().map(|&nearness| usize::from(nearness == EMPTY)).sum::<usize>()
                };
                let empty: usize = (0..GRID).map(empty_in).sum();
                let shadow = if empty > 0 { self.ground_shadow(middle(x, y)) } else { 0.0 };
                if empty == GRID * GRID && translucent.is_empty() {
                    *pixel = if shadow > 0.0 { to_bytes(self.backdrop(shadow)) } else { plain };
                    continue;
                }
                let mut samples = [self.backdrop(shadow); GRID * GRID];
                for layer in [&*opaque].into_iter().chain(translucent.iter().rev()) {
                    self.cover(&band, layer, [x, y], &mut samples);
                }
                *pixel = to_bytes(samples.iter().sum::<Vec4>() / samples.len() as f32);
            }
        }
    }
}
