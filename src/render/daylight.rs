//! How much of the sun and of the surrounding light reaches each point that the camera sees.
//!
//! Both change slowly, so they are worked out on a coarse grid. Each cell of a 4×4 block takes
//! a few taps of its own, and a blur along the surfaces then pools them.

use glam::{Vec2, Vec3A};
use rayon::prelude::*;

use super::color::ramp;
use super::ground::Ground;
use super::lens::{Lens, middle};
use super::shadow::{Exposure, ShadowMap, Taps};
use super::stage::Stage;
use super::visibility::{EMPTY, Layer, Visibility};

/// How far away things still dim each other, as a share of the picture.
const OCCLUSION_REACH: f32 = 0.1;

const BAND_ROWS: usize = 32;

/// Where the light comes from, and what it falls on.
pub(super) struct SunAndFloor<'a> {
    pub toward_sun: Option<Vec3A>,
    /// The height of the ground.
    pub floor: Option<f32>,
    pub outermost: &'a [Vec3A],
}

#[derive(Clone, Copy)]
struct Cell {
    position: Vec3A,
    /// Zero where the cell shows nothing.
    normal: Vec3A,
}

pub(super) struct Daylight {
    lens: Lens,
    /// Cells to a pixel.
    density: f32,
    cells: Vec<Cell>,
    /// The sun's share and the ambient share, for each cell.
    light: Vec<Vec2>,
    sun: Option<ShadowMap>,
    taps: [Taps; 16],
    pub ground: Option<Ground>,
}

/// The taps for each cell of a block: every sixteenth point of a sunflower's spiral.
fn block_taps() -> [Taps; 16] {
    const ORDER: [usize; 16] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let tap = |index: f32| Vec2::from_angle(index * GOLDEN_ANGLE) * ((index + 0.5) / 128.0).sqrt();
    ORDER.map(|cell| std::array::from_fn(|ring| tap((ring * 16 + cell) as f32)))
}

fn cells_of(stage: &Stage, lens: Lens) -> Vec<Cell> {
    let (visibility, width) = (Visibility::new(stage, lens, None), lens.size.x as usize);
    let nothing = Cell { position: Vec3A::splat(1e9), normal: Vec3A::ZERO };
    let mut cells = Vec::new();
    cells.par_extend(rayon::iter::repeat_n(nothing, width * lens.size.y as usize));
    let bands = cells.par_chunks_mut(BAND_ROWS * width).enumerate();
    bands.for_each_init(Layer::default, |layer, (number, cells)| {
        let band = visibility.band(number * BAND_ROWS..(number + 1) * BAND_ROWS);
        visibility.draw_opaque(&band, layer);
        for (index, &nearness) in layer.nearness.iter().enumerate() {
            if nearness != EMPTY {
                let position = lens.point(band.place(index), nearness);
                let normal = stage.normal(layer.hit(index), position, lens.toward_eye(position));
                cells[index] = Cell { position, normal };
            }
        }
    });
    cells
}

impl Daylight {
    /// `camera` has one sample to a pixel.
    pub fn new(stage: &Stage, camera: Lens, setting: &SunAndFloor) -> Self {
        let &SunAndFloor { toward_sun, floor, outermost } = setting;
        let side = camera.size.max_element() as f32;
        let density = (0.6 * side).clamp(side.min(480.0), 2048.0) / side;
        let lens = camera.resampled(density);
        let cells = cells_of(stage, lens);
        let sun = toward_sun.map(|toward_sun| {
            let seen = cells.iter().step_by(7).filter(|cell| cell.normal != Vec3A::ZERO);
            let on_floor = floor.into_iter().flat_map(|floor| Ground::seen(&camera, floor));
            let seen = seen.map(|cell| cell.position).chain(on_floor);
            let side = ((1.6 * side * density) as u32).max(256);
            ShadowMap::of_sun(stage, toward_sun, outermost, seen, side)
        });
        let taps = block_taps();
        let mut all = Self { lens, density, cells, light: Vec::new(), sun, taps, ground: None };
        (all.ground, all.light) = rayon::join(
            || floor.map(|floor| Ground::new(stage, camera, floor, outermost, all.sun.as_ref())),
            || all.each_cell(|at, cell| all.expose(at, cell, floor)),
        );
        for step in [[1, 0], [0, 1]] {
            all.light = all.each_cell(|at, cell| all.blur(at, cell, step));
        }
        all
    }

    fn each_cell(&self, light_at: impl Fn([usize; 2], &Cell) -> Vec2 + Sync) -> Vec<Vec2> {
        let (mut light, width) = (vec![Vec2::ONE; self.cells.len()], self.lens.size.x as usize);
        let rows = light.par_chunks_mut(width).zip(self.cells.par_chunks(width));
        rows.enumerate().for_each(|(y, (light, cells))| {
            for (x, (light, cell)) in light.iter_mut().zip(cells).enumerate() {
                if cell.normal != Vec3A::ZERO {
                    *light = light_at([x, y], cell);
                }
            }
        });
        light
    }

    fn sunlight(&self, cell: &Cell, taps: &Taps) -> f32 {
        self.sun.as_ref().map_or(1.0, |sun| sun.sunlight(cell.position, cell.normal, taps))
    }

    fn expose(&self, [x, y]: [usize; 2], cell: &Cell, floor: Option<f32>) -> Vec2 {
        let taps = &self.taps[y % 4 * 4 + x % 4];
        let near_floor = floor.map_or(0.0, |floor| 1.0 - ramp(-0.2, 0.2, cell.position.y - floor));
        let open = self.openness(middle(x, y), cell, taps)
            * (1.0 - near_floor * (0.5 - 0.5 * cell.normal.y));
        Vec2::new(self.sunlight(cell, taps), open)
    }

    /// The share of its surroundings that the surfaces seen around a cell leave open.
    fn openness(&self, at: Vec2, cell: &Cell, taps: &Taps) -> f32 {
        let cells = self.lens.size.max_element() as f32 * OCCLUSION_REACH;
        let per_reach = (3.5 * cells * self.lens.footprint_at(cell.position)).recip();
        let hidden = |&tap: &Vec2| {
            // The taps crowd toward the middle, to find fine crevices as well as wide hollows.
            let other = self.lens.index(at + tap * (5.0 + cells * tap.length_squared()));
            let offset = other.map_or(Vec3A::ZERO, |i| self.cells[i].position - cell.position);
            let distance = offset.length() + 1e-12;
            (cell.normal.dot(offset) / distance - 0.1).max(0.0)
                * (1.0 - distance * per_reach).max(0.0)
        };
        let open = (1.0 - 1.7 * taps.iter().map(hidden).sum::<f32>() / taps.len() as f32).max(0.0);
        open * open
    }

    /// The mean light of those of some cells that lie on a point's surface, each with a weight.
    #[inline(always)]
    fn pool<const N: usize>(&self, at: &Cell, taps: [(i32, i32, f32); N]) -> Option<Vec2> {
        let tolerance = 2.5 * self.lens.footprint_at(at.position);
        let (last, mut sum, mut total) = (self.lens.size.as_ivec2() - 1, Vec2::ZERO, 0.0);
        for (x, y, weight) in taps {
            let index = (y.min(last.y).max(0) * (last.x + 1) + x.min(last.x).max(0)) as usize;
            let other = &self.cells[index];
            let on_surface = (at.normal.dot(other.position - at.position).abs() < tolerance)
                & (at.normal.dot(other.normal) > 0.6);
            let weight = weight * f32::from(on_surface);
            (sum, total) = (sum + self.light[index] * weight, total + weight);
        }
        (total > 0.0).then(|| sum / total)
    }

    fn blur(&self, [x, y]: [usize; 2], cell: &Cell, [dx, dy]: [i32; 2]) -> Vec2 {
        let tap = |step: i32, weight| (x as i32 + step * dx, y as i32 + step * dy, weight);
        let taps = [tap(-2, 0.5), tap(-1, 1.0), tap(0, 1.0), tap(1, 1.0), tap(2, 0.5)];
        self.pool(cell, taps).unwrap_or(Vec2::ONE)
    }

    /// The sun's share at one point, with none of the blur that would wipe out a thin shadow.
    pub fn crisp_sun(&self, position: Vec3A, normal: Vec3A) -> f32 {
        self.sunlight(&Cell { position, normal }, &self.taps[1])
    }

    /// The light on a surface that is seen at a place in the picture, given in pixels.
    #[inline]
    pub fn on(&self, pixel: Vec2, position: Vec3A, normal: Vec3A) -> Exposure {
        let (cell, corner) = (Cell { position, normal }, pixel * self.density + 0.5);
        let (x, y) = (corner.x as i32, corner.y as i32);
        let (s, t) = (corner.x - x as f32 + 0.01, corner.y - y as f32 + 0.01);
        let (u, v) = (1.02 - s, 1.02 - t);
        let taps = [(x - 1, y - 1, u * v), (x, y - 1, s * v), (x - 1, y, u * t), (x, y, s * t)];
        match self.pool(&cell, taps) {
            Some(light) => Exposure { sun: light.x, ambient: light.y },
            // The surface is translucent, or so thin that the grid missed it.
            None => Exposure {
                sun: self.sunlight(&cell, &self.taps[1]),
                ambient: self
                    .lens
                    .index(corner - 0.5)
                    .map_or(1.0, |i| 0.2 + 0.75 * self.light[i].y),
            },
        }
    }
}
