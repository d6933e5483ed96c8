//! Extrusions, solids of revolution, and surfaces between curves.

use glam::{DVec2, DVec3};

use super::polygon::{around, fill, signed_area};
use super::skin::{Seams, skin};
use super::spline::unit_circle;
use super::{Curve, Mesh};

/// A prism over the first ring, less the others, from `z = from` up to `z = to`.
/// The rings may run either way round, and must not repeat their first points.
pub(crate) fn extrude(rings: &[Vec<DVec2>], from: f64, to: f64) -> Mesh {
    if rings.first().is_none_or(|outline| outline.len() < 3) {
        return Mesh::default();
    }
    let rings = || rings.iter().filter(|ring| ring.len() >= 3);
    let count = rings().map(Vec::len).sum::<usize>() as u32;
    let (mut flat, mut triangles) = (Vec::<DVec2>::new(), Vec::new());
    for ring in rings() {
        let start = flat.len();
        flat.extend(ring);
        if (signed_area(ring) < 0.0) == (start == 0) {
            flat[start..].reverse();
        }
        let corners: Vec<u32> = (start as u32..flat.len() as u32).collect();
        let wall = |[a, b]: [u32; 2]| [[a, b, b + count], [a, b + count, a + count]];
        triangles.extend(around(&corners).flat_map(wall));
    }
    for [a, b, c] in fill(&flat, &rings().map(Vec::len).collect::<Vec<_>>()) {
        triangles.extend([[a, c, b], [a + count, b + count, c + count]]);
    }
    let level = |z: f64| flat.iter().map(move |point| point.extend(z).as_vec3());
    Mesh::new(level(from).chain(level(to)).collect(), triangles)
}

/// Turns a profile, whose x is the radius, about the y axis. An open profile's ends are filled.
pub(crate) fn lathe(profile: &Curve, sides: usize, capped: bool) -> Mesh {
    let turn = |side| unit_circle(360.0 * side as f64 / sides as f64);
    let circle: Vec<_> = (0..sides).map(turn).collect();
    let ring = |p: DVec3| circle.iter().map(|c| DVec3::new(c.x * p.x, p.y, -c.y * p.x)).collect();
    let rings = profile.distinct_points().into_iter().map(ring);
    skin(rings, Seams { around: true, along: profile.is_closed(), capped })
}

/// A surface through rows with equal counts of points. Closed rows make a tube.
pub(crate) fn loft(rows: Vec<Vec<DVec3>>, closed: bool, capped: bool) -> Mesh {
    skin(rows, Seams { around: closed, along: false, capped })
}

/// The Coons patch within four curves. `bottom` and `top` run from `left` to `right`, and those
/// run from `bottom` to `top`.
pub(crate) fn patch([bottom, top, left, right]: [&Curve; 4], columns: usize, rows: usize) -> Mesh {
    let point = |u: f64, v: f64| {
        let between = |u| bottom.point_at(u).lerp(top.point_at(u), v);
        let bulge = (left.point_at(v) - between(0.0)).lerp(right.point_at(v) - between(1.0), u);
        between(u) + bulge
    };
    let row = |row| {
        let v = row as f64 / rows as f64;
        (0..=columns).map(|column| point(column as f64 / columns as f64, v)).collect()
    };
    loft((0..=rows).map(row).collect(), false, false)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::geometry::spline::{arc, bezier};

    fn open(points: Vec<DVec3>) -> Curve {
        Curve::polyline(points, false).unwrap()
    }

    #[test]
    fn a_prism_with_a_hole_is_closed_whichever_way_its_rings_run() {
        let square = [(-1.0, -1.0), (0.0, -1.0), (0.5, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
        for side in [1.0, -1.0] {
            let ring = |size: f64| square.map(|(x, y)| DVec2::new(x * side, y) * size).to_vec();
            let mesh = extrude(&[ring(2.0), ring(1.0)], -1.0, 2.0);
            assert!(mesh.is_closed());
            assert!((mesh.volume() - 36.0).abs() < 1e-9);
        }
    }

    #[test]
    fn lathes_make_spheres_and_rings() {
        let ring = Curve::polyline(arc(1.0, 0.0, 360.0, 96), true).unwrap();
        let shapes = [
            (open(arc(1.0, 90.0, -90.0, 48)), 4.0 / 3.0 * PI),
            (ring.map(|point| point + DVec3::X * 3.0), 6.0 * PI * PI),
        ];
        for (profile, volume) in shapes {
            let mesh = lathe(&profile, 96, true);
            assert!(mesh.is_closed());
            assert!((mesh.volume() / volume - 1.0).abs() < 0.005);
        }
    }

    #[test]
    fn a_patch_meets_its_four_curves() {
        let [a, b, c, d] = [DVec3::ZERO, DVec3::X, DVec3::NEG_Z, DVec3::X - DVec3::Z];
        let sagging =
            |from: DVec3, to, sag| open(bezier(&[from, from.midpoint(to) - DVec3::Y * sag, to], 8));
        let edges =
            [sagging(a, b, 0.2), sagging(c, d, 0.4), sagging(a, c, 0.6), sagging(b, d, 0.8)];
        let mesh = patch(edges.each_ref(), 2, 2);
        for (edge, vertex) in edges.iter().zip([1, 7, 3, 5]) {
            assert!(mesh.positions[vertex].as_dvec3().distance(edge.point_at(0.5)) < 1e-6);
        }
    }
}
