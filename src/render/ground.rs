//! The floor under the model, which shows nothing but the shadows on it.
//!
//! A shadow on a plane is the model's outline, blurred the more the higher it is. That is worked
//! out in a pyramid of ever coarser grids, so it has none of the grain that taps would leave.

use glam::{Vec2, Vec3A};

use super::color::ramp;
use super::lens::{Lens, middle};
use super::shadow::{Exposure, SUN_SIZE, ShadowMap};
use super::stage::Stage;
use super::visibility::EMPTY;

const LEVELS: usize = 6;

/// What is higher above the floor than this no longer dims it. In the stage's units.
const CONTACT_HEIGHT: f32 = 0.9;

const CONTACT_MAP_SIDE: u32 = 224;

/// Shadows fade out between these distances from the model's axis.
const FADE: [f32; 2] = [1.0, 2.6];

/// Depths of shadow, with a rim of empty cells.
struct Grid {
    width: usize,
    height: usize,
    cells: Vec<f32>,
}

impl Grid {
    fn new(width: usize, height: usize) -> Self {
        Self { width, height, cells: vec![0.0; width * height] }
    }

    /// Blends the four cells around a place, where cell 0 lies at 0.
    #[inline]
    fn at(&self, place: Vec2) -> f32 {
        let (x, y) = (place.x as u32 as usize, place.y as u32 as usize);
        if place.min_element() < 0.0 || x + 1 >= self.width || y + 1 >= self.height {
            return 0.0;
        }
        let (s, t) = (place.x - x as u32 as f32, place.y - y as u32 as f32);
        let row = |start: usize| self.cells[start] * (1.0 - s) + self.cells[start + 1] * s;
        row(y * self.width + x) * (1.0 - t) + row((y + 1) * self.width + x) * t
    }

    fn blur(&mut self) {
        for stride in [1, self.width] {
            let old = self.cells.clone();
            let sides = old.iter().zip(old.iter().skip(2 * stride));
            for (cell, (before, after)) in self.cells.iter_mut().skip(stride).zip(sides) {
                *cell = 0.4 * *cell + 0.3 * (before + after);
            }
        }
    }
}

/// The shadow of what a map holds, on a grid half as fine.
struct SoftShadow {
    lens: Lens,
    grid: Grid,
}

impl SoftShadow {
    /// In samples of the map. It is a whole number of the coarsest cells.
    const RIM: usize = 2 << LEVELS;

    /// `spread` gives the depth and the radius of the shadow of a point at some height.
    fn new(map: &ShadowMap, floor: f32, spread: impl Fn(f32) -> (f32, f32)) -> Self {
        let (lens, width) = (map.lens, map.lens.size.x as usize);
        let side = |samples: u32, level| ((samples as usize + 2 * Self::RIM) >> (level + 1)) + 1;
        let grid = |level| Grid::new(side(lens.size.x, level), side(lens.size.y, level));
        let mut grids: Vec<Grid> = (0..LEVELS).map(grid).collect();
        for (y, row) in map.blockers.chunks(width).enumerate() {
            // Every other sample is plenty for a blur.
            let samples = row.iter().enumerate().skip(y % 2).step_by(2);
            for (x, &nearness) in samples.filter(|(_, nearness)| **nearness != EMPTY) {
                let (depth, radius) = spread(lens.point(middle(x, y), nearness).y - floor);
                let level = octaves(radius * lens.scale / 3.0).min(LEVELS as f32 - 1.001);
                let (finer, share) = (level as usize, level - level as u32 as f32);
                for (level, share) in [(finer, 1.0 - share), (finer + 1, share)] {
                    let (grid, shift) = (&mut grids[level], level + 1);
                    let index =
                        ((y + Self::RIM) >> shift) * grid.width + ((x + Self::RIM) >> shift);
                    grid.cells[index] += depth * share * 2.0 / (1_u32 << (2 * shift)) as f32;
                }
            }
        }
        let mut coarser = Grid::new(0, 0);
        for mut grid in grids.into_iter().rev() {
            for (y, row) in grid.cells.chunks_mut(grid.width).enumerate() {
                for (x, cell) in row.iter_mut().enumerate() {
                    *cell += coarser.at(middle(x, y) / 2.0 - 0.5);
                }
            }
            grid.blur();
            coarser = grid;
        }
        Self { lens, grid: coarser }
    }

    #[inline]
    fn at(&self, point: Vec3A) -> f32 {
        let place = self.lens.local(point - self.lens.eye).truncate() * self.lens.scale;
        self.grid.at((place + self.lens.center + Self::RIM as f32) / 2.0 - 0.5).min(1.0)
    }
}

/// About the base-2 logarithm, and 0 for what is below 1.
fn octaves(ratio: f32) -> f32 {
    (ratio.max(1.0).to_bits() - 1_f32.to_bits()) as f32 / (1 << 23) as f32
}

pub(super) struct Ground {
    /// With one sample to a pixel.
    camera: Lens,
    height: f32,
    cast: Option<SoftShadow>,
    contact: SoftShadow,
    /// The whole model is in the picture, so its shadow should end within it too.
    is_framed: bool,
}

impl Ground {
    pub fn new(
        stage: &Stage,
        camera: Lens,
        height: f32,
        outermost: &[Vec3A],
        sun: Option<&ShadowMap>,
    ) -> Self {
        let from_below = Lens::facing(Vec3A::NEG_Y, 4.0);
        let footprint = from_below.rectangle(outermost.iter().copied());
        let underside = ShadowMap::new(stage, from_below, footprint, CONTACT_MAP_SIDE);
        let contact = SoftShadow::new(&underside, height, |height| {
            (2.0 - 2.0 * ramp(-CONTACT_HEIGHT, CONTACT_HEIGHT, height), 0.035 + 0.7 * height)
        });
        let cast = sun.filter(|sun| sun.lens.back.y > 0.05).map(|sun| {
            SoftShadow::new(sun, height, |height| (1.0, 1.3 * SUN_SIZE * height / sun.lens.back.y))
        });
        let [min, max] = camera.rectangle(outermost.iter().copied());
        let is_framed = min.min_element() >= 0.0 && max.cmple(camera.size.as_vec2()).all();
        Self { camera, height, cast, contact, is_framed }
    }

    /// Points spread over as much of a floor as a camera sees.
    pub fn seen(camera: &Lens, height: f32) -> impl Iterator<Item = Vec3A> {
        const STEPS: u16 = 16;
        let grid =
            (0..=STEPS).flat_map(|y| (0..=STEPS).map(move |x| Vec2::new(x.into(), y.into())));
        grid.map(|step| step * camera.size.as_vec2() / f32::from(STEPS))
            .filter_map(move |at| Some(camera.point(at, camera.floor_nearness(at, height)?)))
    }

    /// How much of a soft shadow to show at a place, so that the picture's edge doesn't cut it off.
    pub fn vignette(&self, pixel: Vec2) -> f32 {
        let size = self.camera.size.as_vec2();
        let to_edge = pixel.min(size - pixel) / size;
        if self.is_framed {
            ramp(-0.02, 0.16, to_edge.x) * ramp(-0.01, 0.07, to_edge.y)
        } else {
            1.0
        }
    }

    /// The light on the floor, as seen at a place in the picture.
    pub fn exposure(&self, pixel: Vec2) -> Exposure {
        let Some(nearness) = self.camera.floor_nearness(pixel, self.height) else {
            return Exposure::FULL;
        };
        let point = self.camera.point(pixel, nearness);
        let distance = point.with_y(0.0).length();
        if distance > FADE[1] {
            return Exposure::FULL;
        }
        let strength = 1.0 - ramp(FADE[0], FADE[1], distance);
        let cast = self.cast.as_ref().map_or(0.0, |cast| cast.at(point));
        Exposure { sun: 1.0 - strength * cast, ambient: 1.0 - strength * self.contact.at(point) }
    }
}
