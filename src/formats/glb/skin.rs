//! The joints of a glTF skin. Each has its bone along its y axis, as Blender's have.

use glam::{DAffine3, DMat3, DMat4};

use crate::scene::{Bone, Rig};

/// From a bone's own coordinates to the scene's.
fn frame(bone: &Bone) -> DAffine3 {
    let y = bone.heading.as_dvec3().normalize();
    let z = y.cross(bone.left.as_dvec3()).normalize();
    DAffine3::from_mat3_translation(DMat3::from_cols(y.cross(z), y, z), bone.position.as_dvec3())
}

/// A bone's translation and rotation in its parent's coordinates.
pub(super) fn rest_pose(rig: &Rig, bone: &Bone) -> ([f32; 3], [f32; 4]) {
    let parent = bone.parent.map_or(DAffine3::IDENTITY, |it| frame(&rig.bones()[usize::from(it)]));
    let (_, rotation, translation) =
        (parent.inverse() * frame(bone)).to_scale_rotation_translation();
    (translation.as_vec3().into(), rotation.normalize().as_quat().into())
}

pub(super) fn inverse_bind_matrices(rig: &Rig) -> Vec<u8> {
    let matrix = |bone| DMat4::from(frame(bone).inverse()).as_mat4().to_cols_array();
    rig.bones().iter().flat_map(matrix).flat_map(f32::to_le_bytes).collect()
}
