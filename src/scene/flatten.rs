//! Joins a scene's items into one mesh.

use glam::Vec2;

use super::{Item, Scene};
use crate::geometry::{Material, Mesh};

impl Scene {
    /// All triangles as one mesh. What was drawn in no colour of its own has no material, unless
    /// other parts have, and so takes the colour that the mesh is placed with.
    pub fn flatten(&self) -> Mesh {
        self.flatten_items(self.items.iter())
    }

    pub(super) fn flatten_items<'a>(&self, items: impl Iterator<Item = &'a Item>) -> Mesh {
        let mut whole = Mesh::default();
        let mut piece = Mesh::default();
        let mut slots = vec![None; self.materials.len()];
        for item in items {
            self.tessellate(item, &mut piece);
            if piece.triangles.is_empty() {
                continue;
            }
            let material = &self.materials[item.material as usize];
            if piece.materials.is_empty() {
                let slot = *slots[item.material as usize]
                    .get_or_insert_with(|| slot_of(material, &mut whole.materials));
                whole.face_materials.extend(piece.triangles.iter().map(|_| slot));
            } else {
                let own: Vec<_> =
                    piece.materials.iter().map(|own| slot_of(own, &mut whole.materials)).collect();
                whole.face_materials.extend(piece.face_materials.iter().map(|&m| own[m as usize]));
            }
            append(&mut whole, &piece);
        }
        if whole.materials == [Material::default()] {
            whole.materials.clear();
            whole.face_materials.clear();
        }
        fill_gaps(&mut whole);
        whole
    }
}

fn slot_of(material: &Material, all: &mut Vec<Material>) -> u32 {
    let slot = all.iter().rposition(|known| known == material).unwrap_or_else(|| {
        all.push(material.clone());
        all.len() - 1
    });
    slot as u32
}

/// Where only some pieces have a kind of vertex data, the others' is NaN for now.
fn append(whole: &mut Mesh, piece: &Mesh) {
    fn extend<T: Copy>(all: &mut Vec<T>, start: usize, more: &[T], gap: T) {
        if !more.is_empty() {
            all.resize(start, gap);
            all.extend(more);
        }
    }
    let start = whole.positions.len();
    whole.positions.extend(&piece.positions);
    whole.triangles.extend(piece.triangles.iter().map(|t| t.map(|v| v + start as u32)));
    extend(&mut whole.normals, start, &piece.normals, glam::Vec3::NAN);
    extend(&mut whole.uvs, start, &piece.uvs, Vec2::ZERO);
    extend(&mut whole.colors, start, &piece.colors, glam::Vec3::NAN);
}

fn fill_gaps(mesh: &mut Mesh) {
    let count = mesh.positions.len();
    // Without normals, shading finds the creases itself, which suits every piece.
    if mesh.normals.len() < count || mesh.normals.iter().any(|normal| normal.is_nan()) {
        mesh.normals = Vec::new();
    }
    if !mesh.uvs.is_empty() {
        mesh.uvs.resize(count, Vec2::ZERO);
    }
    if mesh.colors.is_empty() {
        return;
    }
    mesh.colors.resize(count, glam::Vec3::NAN);
    let plain = Material::default().color;
    for (face, triangle) in mesh.triangles.iter().enumerate() {
        let material = mesh.face_materials.get(face);
        for &vertex in triangle {
            if mesh.colors[vertex as usize].is_nan() {
                mesh.colors[vertex as usize] =
                    material.map_or(plain, |&m| mesh.materials[m as usize].color);
            }
        }
    }
    mesh.colors.iter_mut().filter(|color| color.is_nan()).for_each(|color| *color = plain);
}
