//! The rigid motion that best takes some points to others.

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec3, DVec4};

/// Where a point is, where it should be, and how much that matters.
pub(super) type Pair = (DVec3, DVec3, f64);

/// The weighted centres of the points and of their goals.
pub(super) fn centers(pairs: &[Pair]) -> [DVec3; 2] {
    let total: f64 = pairs.iter().map(|pair| pair.2).sum();
    let add = |[a, b]: [DVec3; 2], &(from, to, weight): &Pair| {
        [a + from * (weight / total), b + to * (weight / total)]
    };
    pairs.iter().fold([DVec3::ZERO; 2], add)
}

/// The rigid motion that brings points nearest to their goals.
pub(super) fn rigid_fit(pairs: &[Pair]) -> DAffine3 {
    let [from, to] = centers(pairs);
    let outer = |&(point, goal, weight): &Pair| {
        let [x, y, z] = (point - from).to_array().map(|along| (goal - to) * along * weight);
        DMat3::from_cols(x, y, z)
    };
    let rotation = nearest_rotation(pairs.iter().map(outer).sum());
    DAffine3::from_rotation_translation(rotation, to - rotation * from)
}

/// The rotation's quaternion is the leading eigenvector of a 4×4 matrix, which repeated squaring
/// brings out. Where points on a line leave a choice, it is the smallest rotation.
fn nearest_rotation(matrix: DMat3) -> DQuat {
    let size = matrix.to_cols_array().iter().map(|entry| entry.abs()).sum::<f64>();
    if !size.is_normal() {
        return DQuat::IDENTITY;
    }
    let [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = (matrix / size).to_cols_array_2d();
    let mut power = DMat4::from_cols_array_2d(&[
        [xx - yy - zz, xy + yx, zx + xz, yz - zy],
        [xy + yx, yy - xx - zz, yz + zy, zx - xz],
        [zx + xz, yz + zy, zz - xx - yy, xy - yx],
        [yz - zy, zx - xz, xy - yx, xx + yy + zz],
    ]) + DMat4::IDENTITY;
    for _ in 0..20 {
        power *= power;
        power /= power.diagonal().element_sum();
    }
    let weights = power.diagonal();
    let column: DVec4 = power.col(if weights.w > 0.01 { 3 } else { weights.max_position() });
    DQuat::from_vec4(column.normalize())
}
