//! Triangles for simple polygons, concave ones included.

use earcut::Earcut;
use glam::{DVec2, DVec3, Vec3};

/// Triangulates a nearly flat polygon in space. The triangles wind as the polygon does.
pub(crate) fn triangulate(points: &[Vec3]) -> Vec<[u32; 3]> {
    let count = points.len() as u32;
    let fan = || (2..count).map(|corner| [0, corner - 1, corner]).collect();
    if count <= 3 {
        return fan();
    }
    laid_flat(points).map_or_else(fan, |flat| triangulate_rings(&flat, &[]))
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
