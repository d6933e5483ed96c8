//! How much of the sun and of the surrounding light reaches each point that the camera sees.
//!
//! Both change slowly, so they are worked out on a coarse grid. Each cell of a 4×4 block takes
//! a few taps of its own, and a blur along the surfaces then pools them.

use glam::{Vec2, Vec3A};
use rayon::prelude::*;

use super::color::ramp;
use super::lens::{Lens, middle};
use super::shadow::{SKY_REACH, ShadowMap, Taps};
use super::sight::{EMPTY, Layer, Sight};
use super::stage::Stage;

/// How far away things still dim each other, as a share of the picture.
const OCCLUSION_REACH: f32 = 0.09;

/// The ground's shadow fades out between these distances from the model's axis.
const GROUND_FADE: [f32; 2] = [1.3, 2.4];

const BAND_ROWS: usize = 32;

/// The shares of the light that arrive, from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Exposure {
    pub sun: f32,
    pub ambient: f32,
}

impl Exposure {
    pub const FULL: Self = Self { sun: 1.0, ambient: 1.0 };
}

/// Where the light comes from, and what it falls on.
pub(super) struct Setting<'a> {
    pub toward_sun: Option<Vec3A>,
    /// The height of the ground.
    pub ground: Option<f32>,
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
    ground: Option<f32>,
    cells: Vec<Cell>,
    nearness: Vec<f32>,
    /// The sun's share and the ambient share, for each cell.
    light: Vec<Vec2>,
    sun: Option<ShadowMap>,
    taps: [Taps; 16],
}

/// The taps for each cell of a block: every sixteenth point of a sunflower's spiral.
fn block_taps() -> [Taps; 16] {
    const ORDER: [usize; 16] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
    const GOLDEN_ANGLE: f32 = 2.399_963;
    ORDER.map(|cell| {
        std::array::from_fn(|tap| {
            let index = (tap * 16 + cell) as f32;
            (Vec2::from_angle(index * GOLDEN_ANGLE), (index + 0.5) / 128.0)
        })
    })
}

impl Daylight {
    /// `camera` has one sample to a pixel.
    pub fn new(stage: &Stage, camera: Lens, setting: &Setting) -> Self {
        let side = camera.size.max_element() as f32;
        let density = (0.6 * side).clamp(side.min(480.0), 2048.0) / side;
        let mut daylight = Self {
            lens: camera.resampled(density),
            density,
            ground: setting.ground,
            cells: Vec::new(),
            nearness: Vec::new(),
            light: Vec::new(),
            sun: None,
            taps: block_taps(),
        };
        daylight.find_cells(stage);
        daylight.sun = setting.toward_sun.map(|toward_sun| {
            let seen = daylight.cells.iter().step_by(3).filter(|cell| cell.normal != Vec3A::ZERO);
            let (seen, side) = (seen.map(|cell| cell.position), (1.6 * side * density) as u32);
            ShadowMap::of_sun(stage, toward_sun, setting.outermost, seen, side.max(256))
        });
        let sky = setting.ground.map(|_| ShadowMap::of_sky(stage, setting.outermost));
        daylight.light = daylight.each_cell(|x, y| daylight.expose(x, y, sky.as_ref()));
        for along_rows in [true, false] {
            daylight.light = daylight.each_cell(|x, y| daylight.blur(x, y, along_rows));
        }
        daylight
    }

    fn width(&self) -> usize {
        self.lens.size.x as usize
    }

    fn find_cells(&mut self, stage: &Stage) {
        let (lens, width, ground) = (self.lens, self.width(), self.ground);
        let sight = Sight::new(stage, lens, None);
        let nothing = Cell { position: Vec3A::splat(1e9), normal: Vec3A::ZERO };
        self.cells = vec![nothing; width * lens.size.y as usize];
        self.nearness = vec![EMPTY; self.cells.len()];
        let cells = self.cells.par_chunks_mut(BAND_ROWS * width);
        let bands = cells.zip(self.nearness.par_chunks_mut(BAND_ROWS * width)).enumerate();
        bands.for_each_init(Layer::default, |layer, (number, (cells, nearness))| {
            let band = sight.band(number * BAND_ROWS..(number + 1) * BAND_ROWS);
            sight.draw_opaque(&band, layer);
            let places = band.rows.flat_map(|y| (0..width).map(move |x| middle(x, y)));
            for (index, at) in places.enumerate() {
                if layer.nearness[index] != EMPTY {
                    nearness[index] = layer.nearness[index];
                    let position = lens.point(at, nearness[index]);
                    let normal =
                        stage.normal(layer.hits[index], position, lens.toward_eye(position));
                    cells[index] = Cell { position, normal };
                } else if let Some(floor) = ground.and_then(|y| lens.floor_nearness(at, y)) {
                    let position = lens.point(at, floor);
                    if position.with_y(0.0).length() < GROUND_FADE[1] {
                        (cells[index], nearness[index]) =
                            (Cell { position, normal: Vec3A::Y }, floor);
                    }
                }
            }
        });
    }

    fn each_cell(&self, light_at: impl Fn(usize, usize) -> Vec2 + Sync) -> Vec<Vec2> {
        let mut light = vec![Vec2::ONE; self.cells.len()];
        light.par_chunks_mut(self.width()).enumerate().for_each(|(y, row)| {
            for (x, light) in row.iter_mut().enumerate() {
                if self.nearness[y * self.width() + x] != EMPTY {
                    *light = light_at(x, y);
                }
            }
        });
        light
    }

    fn expose(&self, x: usize, y: usize, sky: Option<&ShadowMap>) -> Vec2 {
        let Cell { position, normal } = self.cells[y * self.width() + x];
        let taps = &self.taps[y % 4 * 4 + x % 4];
        let sun = self.sun.as_ref().map_or(1.0, |sun| sun.sunlight(position, normal, taps));
        let sky = sky.map_or(1.0, |sky| sky.skylight(position, normal, taps));
        if normal == Vec3A::Y && self.ground.is_some_and(|ground| position.y < ground + 1e-4) {
            let distance = position.with_y(0.0).length();
            let near = if distance < 1.0 + SKY_REACH && sky < 1.0 {
                self.openness(x, y, taps)
            } else {
                1.0
            };
            return Vec2::new(sun, sky * near)
                .lerp(Vec2::ONE, ramp(GROUND_FADE[0], GROUND_FADE[1], distance));
        }
        Vec2::new(sun, self.openness(x, y, taps) * (0.6 + 0.4 * sky))
    }

    /// The share of its surroundings that the surfaces seen around a cell leave open.
    fn openness(&self, x: usize, y: usize, taps: &Taps) -> f32 {
        let index = y * self.width() + x;
        let Cell { position, normal } = self.cells[index];
        let cells = self.lens.size.max_element() as f32 * OCCLUSION_REACH;
        let reach = 1.5 * cells * self.lens.footprint(self.nearness[index]);
        let hidden = |&(to, share): &(Vec2, f32)| {
            let at = middle(x, y) + to * (1.5 + cells * share * share);
            let Some(other) = self.index(at.x as i32, at.y as i32) else { return 0.0 };
            let offset = self.cells[other].position - position;
            let distance = offset.length();
            (normal.dot(offset) / distance - 0.12).max(0.0) * (1.0 - distance / reach).max(0.0)
        };
        let open = (1.0 - 1.5 * taps.iter().map(hidden).sum::<f32>() / taps.len() as f32).max(0.0);
        open * open
    }

    fn index(&self, x: i32, y: i32) -> Option<usize> {
        let inside = (x as u32) < self.lens.size.x && (y as u32) < self.lens.size.y;
        inside.then(|| y as usize * self.width() + x as usize)
    }

    /// The mean light of the cells that lie on a point's surface, each with a weight.
    #[inline(always)]
    fn pool<const N: usize>(
        &self,
        at: Cell,
        nearness: f32,
        taps: [(i32, i32, f32); N],
    ) -> Option<Vec2> {
        let tolerance = 2.5 * self.lens.footprint(nearness);
        let (mut sum, mut total) = (Vec2::ZERO, 0.0);
        for (x, y, weight) in taps {
            let Some(index) = self.index(x, y) else { continue };
            let other = &self.cells[index];
            let on_surface = (at.normal.dot(other.position - at.position).abs() < tolerance)
                & (at.normal.dot(other.normal) > 0.6);
            let weight = weight * f32::from(on_surface);
            (sum, total) = (sum + self.light[index] * weight, total + weight);
        }
        (total > 0.0).then(|| sum / total)
    }

    fn blur(&self, x: usize, y: usize, along_rows: bool) -> Vec2 {
        let index = y * self.width() + x;
        let (dx, dy) = (i32::from(along_rows), i32::from(!along_rows));
        let tap = |step: i32, weight| (x as i32 + step * dx, y as i32 + step * dy, weight);
        let taps = [tap(-2, 0.5), tap(-1, 1.0), tap(0, 1.0), tap(1, 1.0), tap(2, 0.5)];
        self.pool(self.cells[index], self.nearness[index], taps).unwrap_or(self.light[index])
    }

    /// The light on a surface that is seen at a place in the picture, given in pixels.
    pub fn on(&self, pixel: Vec2, nearness: f32, position: Vec3A, normal: Vec3A) -> Exposure {
        let corner = pixel * self.density + 0.5;
        let (x, y) = (corner.x as i32, corner.y as i32);
        let (s, t) = (corner.x - x as f32 + 0.01, corner.y - y as f32 + 0.01);
        let (u, v) = (1.02 - s, 1.02 - t);
        let taps = [(x - 1, y - 1, u * v), (x, y - 1, s * v), (x - 1, y, u * t), (x, y, s * t)];
        match self.pool(Cell { position, normal }, nearness, taps) {
            Some(light) => Exposure { sun: light.x, ambient: light.y },
            // The surface is translucent, or so thin that the grid missed it.
            None => Exposure {
                sun: (self.sun.as_ref())
                    .map_or(1.0, |sun| sun.sunlight(position, normal, &self.taps[1])),
                ambient: self.index(x, y).map_or(1.0, |index| 0.25 + 0.7 * self.light[index].y),
            },
        }
    }

    /// The light on the ground, as seen at a place in the picture.
    pub fn on_ground(&self, pixel: Vec2) -> Exposure {
        let at = pixel * self.density;
        let is_shaded =
            |index: usize| self.nearness[index] == EMPTY || self.light[index] != Vec2::ONE;
        let index = self.index(at.x as i32, at.y as i32).filter(|&index| is_shaded(index));
        let nearness = index.and(self.ground).and_then(|y| self.lens.floor_nearness(at, y));
        let Some(nearness) = nearness else { return Exposure::FULL };
        let position = self.lens.point(at, nearness);
        if position.with_y(0.0).length() > 0.97 * GROUND_FADE[1] {
            return Exposure::FULL;
        }
        self.on(pixel, nearness, position, Vec3A::Y)
    }
}
