//! Lays a lattice out in an image: a right triangle for each base face, a pixel for each grid point.

use glam::{IVec2, UVec2, Vec2, Vec3};

use super::{Blend, Lattice, Site};

/// A face's place in the image.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Chart {
    /// The pixel of its first corner, counted from the top left.
    pub origin: IVec2,
    /// 1 if i runs right and j down, -1 if they run left and up.
    pub sense: i32,
}

#[derive(Debug)]
pub(crate) struct Atlas {
    pub size: UVec2,
    pub charts: Vec<Chart>,
}

impl Atlas {
    /// Pairs the faces into rectangles, largest first, and sets those in rows.
    pub fn pack(levels: &[u32]) -> Self {
        let mut order: Vec<usize> = (0..levels.len()).collect();
        order.sort_by_key(|&face| std::cmp::Reverse(levels[face]));
        // The extra columns leave each of the two a margin along its long side.
        let cell = |pair: &[usize]| IVec2::new(4, 1) + levels[pair[0]] as i32;
        let area: i32 = order.chunks(2).map(|pair| cell(pair).element_product()).sum();
        let width = (area.isqrt() * 11 / 10).max(order.chunks(2).next().map_or(1, |p| cell(p).x));
        let mut charts = vec![Chart::default(); levels.len()];
        let (mut corner, mut height) = (IVec2::ZERO, 0);
        for pair in order.chunks(2) {
            let size = cell(pair);
            if corner.x + size.x > width {
                corner = IVec2::new(0, height);
            }
            let halves = [(corner, 1), (corner + size - 1, -1)];
            for (&face, (origin, sense)) in pair.iter().zip(halves) {
                charts[face] = Chart { origin, sense };
            }
            height = height.max(corner.y + size.y);
            corner.x += size.x;
        }
        Self { size: IVec2::new(width, height).as_uvec2(), charts }
    }

    pub fn pixel(&self, Site { face, i, j }: Site) -> IVec2 {
        let chart = self.charts[face as usize];
        chart.origin + UVec2::new(i, j).as_ivec2() * chart.sense
    }

    /// A grid point's index among the pixels, top row first.
    pub fn index(&self, site: Site) -> usize {
        let pixel = self.pixel(site);
        pixel.y as usize * self.size.x as usize + pixel.x as usize
    }

    /// The middle of a grid point's pixel, with v = 0 at the bottom.
    pub fn uv(&self, site: Site) -> Vec2 {
        let Vec2 { x, y } = (self.pixel(site).as_vec2() + 0.5) / self.size.as_vec2();
        Vec2::new(x, 1.0 - y)
    }

    /// The image of a value given for each sample.
    pub fn draw<T: Blend>(&self, lattice: &Lattice, values: &[T], blank: T) -> Vec<T> {
        let mut pixels = vec![blank; self.size.element_product() as usize];
        for (face, &level) in (0..).zip(&lattice.levels) {
            let value = |i, j| lattice.value(values, Site { face, i, j });
            for (i, j) in (0..=level).flat_map(|j| (0..=level - j).map(move |i| (i, j))) {
                pixels[self.index(Site { face, i, j })] = value(i, j);
            }
            // An engine's bilinear filter reads one pixel past the long side.
            for (i, j) in (1..=level).map(|i| (i, level + 1 - i)) {
                let inside = [value(i - 1, j), value(i, j - 1), value(i - 1, j - 1)];
                let beyond = crate::geometry::raycast::mix(inside, Vec3::new(1.0, 1.0, -1.0));
                pixels[self.index(Site { face, i, j })] = beyond;
            }
        }
        pixels
    }
}
