//! The stage seen through a lens: which triangle or line is nearest at each sample.

use std::ops::Range;

use bytemuck::cast_slice_mut;
use glam::{Mat4, Vec2, Vec3A, Vec4};
use rayon::prelude::*;

use super::lens::{Lens, NEAR};
use super::paint::AlphaMode;
use super::raster::{Band, Corner, Span, clip, four_hide, hides};
use super::stage::{Piece, Stage};
use super::surface::Hit;

/// The nearness of a sample that nothing covers.
pub(super) const EMPTY: f32 = f32::NEG_INFINITY;

/// Translucent surfaces behind this many others are left out.
pub(super) const TRANSLUCENT_LAYERS: usize = 8;

/// Room after a band's last sample, for a span's last four to reach into.
const SPARE: usize = 3;

/// What covers each sample of a band. A hit means nothing where the nearness is [`EMPTY`].
#[derive(Default)]
pub(super) struct Layer {
    pub nearness: Vec<f32>,
    hits: Vec<u32>,
}

impl Layer {
    fn reset(&mut self, band: &Band) {
        self.nearness.clear();
        self.nearness.resize(band.len() + SPARE, EMPTY);
        self.hits.resize(band.len() + SPARE, 0);
    }

    #[inline]
    pub fn hit(&self, sample: usize) -> Hit {
        Hit(self.hits[sample])
    }

    #[inline(always)]
    fn draw(&mut self, hit: Hit, span: &Span) {
        // A hit is only moved, bit for bit, so it can go as a float.
        let (hit, hits) = (Vec4::splat(f32::from_bits(hit.0)), cast_slice_mut(&mut self.hits));
        span.each_four(|at, new| {
            let (nearness, hits) = (&mut self.nearness[at..at + 4], &mut hits[at..at + 4]);
            let shows = four_hide(new, Vec4::from_slice(nearness));
            Vec4::select(shows, new, Vec4::from_slice(nearness)).write_to_slice(nearness);
            Vec4::select(shows, hit, Vec4::from_slice(hits)).write_to_slice(hits);
        });
    }

    /// Draws only the samples that pass a test of their index and nearness.
    fn draw_if(&mut self, hit: Hit, span: &Span, test: impl Fn(usize, f32) -> bool) {
        for (sample, nearness) in span.samples() {
            if hides(nearness, self.nearness[sample]) && test(sample, nearness) {
                (self.nearness[sample], self.hits[sample]) = (nearness, hit.0);
            }
        }
    }
}

pub(super) struct Visibility<'a> {
    pub stage: &'a Stage,
    pub lens: Lens,
    /// Samples to a pixel of a line's width. Without it, lines are left out.
    line_scale: Option<f32>,
    matrix: Mat4,
    /// The rows that each piece may cover.
    rows: Vec<Range<u32>>,
}

impl<'a> Visibility<'a> {
    pub fn new(stage: &'a Stage, lens: Lens, line_scale: Option<f32>) -> Self {
        let rows = |piece: &Piece| {
            let widest = piece.patch.lines.iter().fold(0.0, |widest, line| line.width.max(widest));
            rows_of(piece, &lens, 1.0 + widest * line_scale.unwrap_or(0.0))
        };
        let rows = stage.pieces.par_iter().with_min_len(4096).map(rows).collect();
        Self { stage, lens, line_scale, matrix: lens.matrix(), rows }
    }

    pub fn band(&self, rows: Range<usize>) -> Band {
        let rows = rows.start..rows.end.min(self.lens.size.y as usize);
        Band { width: self.lens.size.x as usize, rows }
    }

    fn pieces(&self, band: &Band) -> impl Iterator<Item = (u32, &'a Piece)> {
        let (start, end) = (band.rows.start as u32, band.rows.end as u32);
        let crosses = move |rows: &Range<u32>| rows.start < end && rows.end > start;
        let all = (0..).zip(&self.stage.pieces).zip(&self.rows);
        all.filter_map(move |(piece, rows)| crosses(rows).then_some(piece))
    }

    /// Draws all but what is translucent.
    pub fn draw_opaque(&self, band: &Band, layer: &mut Layer) {
        layer.reset(band);
        let mut corners = Vec::new();
        for (index, piece) in self.pieces(band) {
            if piece.solid {
                self.triangles(index, band, &mut corners, |hit, span| {
                    layer.draw(hit, &span);
                });
            } else {
                self.triangles(index, band, &mut corners, |hit, span| {
                    let cover = self.stage.paint(hit).cover;
                    if cover != AlphaMode::Translucent {
                        layer.draw_if(hit, &span, |sample, nearness| {
                            cover == AlphaMode::Solid
                                || self.alpha(band, hit, sample, nearness) >= 0.5
                        });
                    }
                });
            }
            self.lines(index, band, |hit, span| layer.draw(hit, &span));
        }
    }

    /// The translucent surfaces in front of an opaque layer, nearest first.
    pub fn translucent_layers(&self, band: &Band, opaque: &Layer) -> Vec<Layer> {
        let pieces: Vec<_> = self.pieces(band).filter(|(_, piece)| !piece.solid).collect();
        let (mut layers, mut corners) = (Vec::<Layer>::new(), Vec::new());
        while !pieces.is_empty() && layers.len() < TRANSLUCENT_LAYERS {
            let mut layer = Layer::default();
            layer.reset(band);
            let is_next = |sample: usize, nearness| {
                hides(nearness, opaque.nearness[sample])
                    && layers.last().is_none_or(|last| !hides(nearness, last.nearness[sample]))
            };
            for &(index, _) in &pieces {
                self.triangles(index, band, &mut corners, |hit, span| {
                    if self.stage.paint(hit).cover == AlphaMode::Translucent {
                        layer.draw_if(hit, &span, is_next);
                    }
                });
            }
            if layer.nearness.iter().all(|&nearness| nearness == EMPTY) {
                break;
            }
            layers.push(layer);
        }
        layers
    }

    /// The nearness of what first stops light, at each sample of the whole grid.
    /// A translucent surface stops it at a matching share of the samples.
    pub fn blockers(&self) -> Vec<f32> {
        let height = self.lens.size.y as usize;
        let rows = height.div_ceil(4 * rayon::current_num_threads());
        let bands = (0..height).into_par_iter().step_by(rows);
        bands.map(|top| self.blockers_in(&self.band(top..top + rows))).collect::<Vec<_>>().concat()
    }

    fn blockers_in(&self, band: &Band) -> Vec<f32> {
        let (mut map, mut corners) = (vec![EMPTY; band.len() + SPARE], Vec::new());
        for (index, piece) in self.pieces(band) {
            if piece.solid {
                self.triangles(index, band, &mut corners, |_, span| {
                    span.each_four(|at, new| {
                        let old = Vec4::from_slice(&map[at..at + 4]);
                        Vec4::select(new.cmpgt(old), new, old).write_to_slice(&mut map[at..at + 4]);
                    });
                });
                continue;
            }
            self.triangles(index, band, &mut corners, |hit, span| {
                for (sample, new) in span.samples() {
                    let [x, y] = band.place(sample).as_uvec2().into();
                    let share = ((x * 5 + y * 3) % 13) as f32 / 13.0 + 0.04;
                    if new > map[sample] && self.alpha(band, hit, sample, new) > share {
                        map[sample] = new;
                    }
                }
            });
        }
        map.truncate(band.len());
        map
    }

    fn alpha(&self, band: &Band, hit: Hit, sample: usize, nearness: f32) -> f32 {
        self.stage.alpha(hit, || self.lens.point(band.place(sample), nearness))
    }

    fn triangles(
        &self,
        index: u32,
        band: &Band,
        corners: &mut Vec<Corner>,
        mut emit: impl FnMut(Hit, Span),
    ) {
        let piece = &self.stage.pieces[index as usize];
        let (patch, matrix) = (&*piece.patch, self.matrix * Mat4::from(piece.transform));
        if patch.triangles.is_empty() {
            return;
        }
        corners.clear();
        corners.extend(patch.positions.iter().map(|p| Corner::new(matrix * p.extend(1.0))));
        let any_outside = corners.iter().any(|corner| corner.is_outside());
        let from_outside = !self.lens.perspective || self.lens.eye.length() > 1.05;
        let back = f32::from(from_outside && piece.solid) * if piece.mirrored { -1.0 } else { 1.0 };
        for (part, triangle) in (0..).zip(&patch.triangles) {
            let emit = &mut |span| emit(Hit::new(index, part), span);
            let [a, b, c] = triangle.corners;
            let (a, b, c) = (usize::from(a), usize::from(b), usize::from(c));
            let projected = [&corners[a], &corners[b], &corners[c]];
            if any_outside && projected.iter().any(|corner| corner.is_outside()) {
                let unclipped =
                    [a, b, c].map(|vertex| matrix * patch.positions[vertex].extend(1.0));
                band.polygon(&clip(&unclipped), emit);
            } else {
                band.triangle(projected, back * f32::from(triangle.one_sided), emit);
            }
        }
    }

    fn lines(&self, index: u32, band: &Band, mut emit: impl FnMut(Hit, Span)) {
        let Some(scale) = self.line_scale else { return };
        let patch = &*self.stage.pieces[index as usize].patch;
        for (part, line) in (patch.triangles.len() as u32..).zip(&patch.lines) {
            let ends =
                line.ends.map(|end| self.matrix * patch.positions[usize::from(end)].extend(1.0));
            let ends = if ends.iter().any(|&end| Corner::new(end).is_outside()) {
                let inside = clip(&ends);
                let [from, to, ..] = inside[..] else { continue };
                [from, to]
            } else {
                ends.map(|end| Vec3A::from_vec4(end / end.w))
            };
            // A line that lies on a surface is lifted clear of it.
            let radius = line.width * scale / 2.0;
            let lift = |n| self.lens.nearness_step(n, 2.0 * radius * self.lens.footprint(n));
            let ends = ends.map(|end| end.with_z(end.z + lift(end.z)));
            band.line(ends, radius, &mut |span| emit(Hit::new(index, part), span));
        }
    }
}

/// The rows that a piece's box may cover, with a margin; none if it is out of sight.
fn rows_of(piece: &Piece, lens: &Lens, margin: f32) -> Range<u32> {
    let center = lens.local(piece.center - lens.eye);
    let reach =
        Vec3A::from([lens.right, lens.up, lens.back].map(|axis| axis.abs().dot(piece.reach)));
    let (low, high) = (center - reach, center + reach);
    let (mut min, mut max) = (low.truncate(), high.truncate());
    if lens.perspective {
        if high.z < NEAR {
            return 0..0;
        }
        let (near, far) = (low.z.max(NEAR), high.z);
        (min, max) = ((min / near).min(min / far), (max / near).max(max / far));
    }
    let min = min * lens.scale + lens.center - margin;
    let max = max * lens.scale + lens.center + margin;
    if max.cmplt(Vec2::ZERO).any() || min.cmpgt(lens.size.as_vec2()).any() {
        return 0..0;
    }
    min.y as u32..(max.y + 1.0) as u32
}
