//! Moves, turns over and combines whole meshes.

use glam::{DAffine3, Vec2, Vec3};

use super::{Material, Mesh};

impl Mesh {
    /// Turns the mesh inside out.
    pub fn flip(&mut self) {
        self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        self.normals.iter_mut().for_each(|normal| *normal = -*normal);
    }

    /// A copy under a transform. A mirror image still faces outward.
    pub fn transformed(&self, transform: DAffine3) -> Self {
        let mut mesh = self.clone();
        for position in &mut mesh.positions {
            *position = transform.transform_point3(position.as_dvec3()).as_vec3();
        }
        let for_normals = transform.matrix3.inverse().transpose();
        for normal in &mut mesh.normals {
            *normal = (for_normals * normal.as_dvec3()).as_vec3().normalize_or(*normal);
        }
        if transform.matrix3.determinant() < 0.0 {
            mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        mesh
    }

    /// A copy that is all of one material.
    pub fn painted(&self, material: Material) -> Self {
        let face_materials = vec![0; self.triangles.len()];
        Self { materials: vec![material], face_materials, colors: Vec::new(), ..self.clone() }
    }

    /// All the meshes as one. Where only some have materials, the rest get the default one.
    /// Normals are kept only if all have them.
    pub fn merged(meshes: &[&Self]) -> Self {
        let meshes = || meshes.iter().filter(|mesh| !mesh.positions.is_empty());
        let with_normals = meshes().all(|mesh| !mesh.normals.is_empty());
        let with_uvs = meshes().any(|mesh| !mesh.uvs.is_empty());
        let with_colors = meshes().any(|mesh| !mesh.colors.is_empty());
        let with_materials = meshes().any(|mesh| !mesh.materials.is_empty());
        let mut all = Self::default();
        for mesh in meshes() {
            let base = all.positions.len() as u32;
            all.positions.extend(&mesh.positions);
            all.triangles.extend(mesh.triangles.iter().map(|t| t.map(|vertex| vertex + base)));
            if with_normals {
                all.normals.extend(&mesh.normals);
            }
            if with_uvs {
                all.uvs.extend(&mesh.uvs);
                all.uvs.resize(all.positions.len(), Vec2::ZERO);
            }
            if with_colors {
                all.colors.extend(mesh.colors_or_paint());
            }
            if with_materials {
                all.adopt_materials(mesh);
            }
        }
        all
    }

    /// A colour for each vertex: its own, or else that of a face around it.
    fn colors_or_paint(&self) -> Vec<Vec3> {
        if !self.colors.is_empty() {
            return self.colors.clone();
        }
        let mut colors = vec![Material::default().color; self.positions.len()];
        for (triangle, &material) in self.triangles.iter().zip(&self.face_materials) {
            for &vertex in triangle {
                colors[vertex as usize] = self.materials[material as usize].color;
            }
        }
        colors
    }

    /// Gives the triangles last added the materials that they had in `source`.
    fn adopt_materials(&mut self, source: &Self) {
        let mut adopt = |material: &Material| {
            // Looking at the latest few keeps a merge of many colours from taking quadratic time.
            let recent = self.materials.iter().enumerate().rev().take(64);
            let known =
                recent.filter(|(_, other)| *other == material).map(|(index, _)| index).next();
            known.unwrap_or_else(|| {
                self.materials.push(material.clone());
                self.materials.len() - 1
            }) as u32
        };
        if source.materials.is_empty() {
            let plain = adopt(&Material::default());
            self.face_materials.resize(self.triangles.len(), plain);
        } else {
            let indices: Vec<u32> = source.materials.iter().map(adopt).collect();
            self.face_materials.extend(source.face_materials.iter().map(|&m| indices[m as usize]));
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec2, DVec3};

    use super::*;
    use crate::geometry::extrude;

    fn wedge() -> Mesh {
        extrude(&[vec![DVec2::ZERO, DVec2::X, DVec2::Y]], 0.0, 2.0)
    }

    #[test]
    fn a_mirror_image_is_not_inside_out() {
        let mirrored = wedge().transformed(DAffine3::from_scale(DVec3::new(-3.0, 1.0, 1.0)));
        assert!((mirrored.volume() - 3.0).abs() < 1e-9);
    }

    #[test]
    fn merging_shares_equal_materials_and_fills_in_missing_ones() {
        let red = wedge().painted(Material { color: Vec3::X, ..Material::default() });
        let all = Mesh::merged(&[&red, &wedge(), &Mesh::default(), &red]);
        assert_eq!(all.materials, [red.materials[0].clone(), Material::default()]);
        assert_eq!(all.face_materials, [[0; 8], [1; 8], [0; 8]].concat());
        assert!(all.is_closed() && (all.volume() - 3.0).abs() < 1e-9);
    }
}
