//! Triangles for simple polygons, concave ones included.

use earcut::Earcut;
use glam::{DVec2, DVec3, Vec3, Vec3A};

/// Triangulates a nearly flat polygon in space. The triangles wind as the polygon does.
pub(crate) fn triangulate(points: &[Vec3]) -> Vec<[u32; 3]> {
    let count = points.len() as u32;
    let fan = || (2..count).map(|corner| [0, corner - 1, corner]).collect();
    if count <= 3 {
        return fan();
    }
    laid_flat(points).map_or_else(fan, |flat| triangulate_rings(&flat, &[]))
}

/// How many triangles [`triangulate`] gives. Most polygons are convex, and need none made to tell.
pub(crate) fn count_triangles(points: &[Vec3]) -> usize {
    if points.len() <= 3 || is_clearly_convex(points) {
        return points.len().saturating_sub(2);
    }
    triangulate(points).len()
}

/// Whether, seen along its normal, it turns left at each corner and goes round once. False if
/// rounding could decide that.
fn is_clearly_convex(points: &[Vec3]) -> bool {
    const MIN_SINE: f32 = 1e-3;
    let spokes = || points[1..].iter().map(|&point| Vec3A::from(point) - Vec3A::from(points[0]));
    let fan = || spokes().zip(spokes().skip(1));
    let normal: Vec3A = fan().map(|(from, to)| from.cross(to)).sum();
    let longest = spokes().map(Vec3A::length_squared).fold(0.0, f32::max);
    // An area that is large beside the square of its size is no accident of rounding.
    let least = MIN_SINE * longest * normal.length();
    let turns_left = |from: Vec3A, to: Vec3A| from.cross(to).dot(normal) > least;
    let first = Vec3A::from(points[1]) - Vec3A::from(points[0]);
    let mut edge = first;
    least.is_normal()
        && fan().all(|(from, to)| {
            let before = std::mem::replace(&mut edge, to - from);
            turns_left(from, to) && turns_left(first, to) && turns_left(before, edge)
        })
}

/// A polygon in its own plane, running counter-clockwise. `None` if it has no area.
pub(super) fn laid_flat(points: &[Vec3]) -> Option<Vec<DVec2>> {
    let relative = |index: usize| points[index % points.len()].as_dvec3() - points[0].as_dvec3();
    let normal: DVec3 = (0..points.len()).map(|i| relative(i).cross(relative(i + 1))).sum();
    let normal = normal.try_normalize()?;
    let (across, along) = normal.any_orthonormal_pair();
    let along = along * across.cross(along).dot(normal).signum();
    let flat = |index| DVec2::new(relative(index).dot(across), relative(index).dot(along));
    Some((0..points.len()).map(flat).collect())
}

/// Triangulates an outline followed by its holes, which start at the indices `holes`.
/// The triangles are counter-clockwise.
pub(crate) fn triangulate_rings(points: &[DVec2], holes: &[u32]) -> Vec<[u32; 3]> {
    let mut indices: Vec<u32> = Vec::new();
    Earcut::new().earcut(points.iter().map(DVec2::to_array), holes, &mut indices);
    let mut triangles = indices.as_chunks::<3>().0.to_vec();
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| points[corner as usize]);
        (b - a).perp_dot(c - a)
    };
    if triangles.iter().map(area).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    triangles
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Mesh;

    #[test]
    fn triangles_are_counted_as_they_are_made() {
        let mut convex = 0;
        for seed in 0..20_000 {
            let number = |nth: u64| (crate::stable_hash::mix(seed, nth) % 4) as f32;
            // Points of a grid are often in a row, or the same.
            let point =
                |nth| Vec3::new(number(3 * nth), number(3 * nth + 1), 0.3 * number(3 * nth + 2));
            let points: Vec<_> = (0..seed % 8).map(point).collect();
            assert_eq!(count_triangles(&points), triangulate(&points).len(), "{points:?}");
            convex += usize::from(points.len() > 3 && is_clearly_convex(&points));
        }
        assert!(convex > 100);
    }

    #[test]
    fn a_concave_polygon_keeps_its_area_and_winding() {
        let dart = [(2.0, 0.0), (0.5, 0.5), (0.0, 2.0), (0.0, 0.0)];
        for side in [1.0, -1.0] {
            let points = dart.map(|(x, y)| Vec3::new(x * side, y, 3.0)).to_vec();
            let mesh = Mesh::new(points.clone(), triangulate(&points));
            assert_eq!(mesh.area(), 1.0);
            for &triangle in &mesh.triangles {
                let [a, b, c] = mesh.corners(triangle);
                assert!((b - a).cross(c - a).z * side > 0.0);
            }
        }
    }
}
