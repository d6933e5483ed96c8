//! Reads an OBJ file into one mesh, with the file's vertices in the file's order.

use std::fmt::Write;
use std::io::Read;

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::mtl::Library;
use super::normalise::{Normalised, normalise};
use crate::formats::mesh_reading::{Loaded, add_face, rescale_colors};
use crate::formats::{Companions, ReadError};
use crate::geometry::{Material, Mesh};
use crate::limits::Limits;
use crate::source::decode;

pub(in crate::formats) fn read(
    bytes: &[u8],
    companions: Option<Companions>,
    limits: &Limits,
) -> Result<Loaded, ReadError> {
    let plain = normalise(&decode::text(bytes), limits)?;
    let mut parsed = parse(&plain)?;
    let mut mesh = Mesh::new(bytemuck::cast_slice(&parsed.positions).to_vec(), Vec::new());
    mesh.colors = colors(&plain);
    let (mut changes, mut warnings) = (Vec::new(), Vec::new());
    if let Some(companions) = companions.filter(|_| !plain.materials.is_empty()) {
        let library = Library::open(&plain.libraries, companions, limits, &mut warnings);
        (mesh.materials, changes) = library.pick(&plain.materials);
    }
    if plain.omitted[2] == 0 {
        mesh.normals = normals(&parsed).unwrap_or_default();
    }
    if !parsed.texcoords.is_empty() {
        add_uvs(&mut mesh, &mut parsed);
    }
    add_faces(&mut mesh, &plain.faces, &parsed.indices, &changes);
    Ok(Loaded { mesh, warnings })
}

/// tobj numbers vertices by first use and drops the unused. A first face through all of them
/// makes it keep the file's order, and is then taken out.
fn parse(plain: &Normalised) -> Result<tobj::Mesh, ReadError> {
    let vertices = plain.counts[0];
    let mut every_vertex = String::from("f");
    for vertex in 1..=vertices {
        let _ = write!(every_vertex, " {vertex}");
    }
    every_vertex.push('\n');
    let mut text = every_vertex.as_bytes().chain(plain.text.as_bytes());
    let no_library = |_: &_| Err(tobj::LoadError::OpenFileFailed);
    let loaded = tobj::load_obj_buf(&mut text, &tobj::LoadOptions::default(), no_library);
    let (mut models, _) = loaded.map_err(|error| error.to_string())?;
    let mut mesh = models.pop().map(|model| model.mesh).unwrap_or_default();
    for indices in [&mut mesh.indices, &mut mesh.texcoord_indices, &mut mesh.normal_indices] {
        indices.drain(..vertices.min(indices.len()));
    }
    Ok(mesh)
}

fn colors(plain: &Normalised) -> Vec<Vec3> {
    let mut given: Vec<Vec3> = plain.colors.iter().flatten().copied().collect();
    if given.is_empty() {
        return given;
    }
    rescale_colors(&mut given);
    let mut given = given.into_iter();
    let color = |vertex: usize| plain.colors.get(vertex)?.and_then(|_| given.next());
    let plain_color = Material::default().color;
    (0..plain.counts[0]).map(color).map(|color| color.unwrap_or(plain_color)).collect()
}

/// The file's normals, if it gives each vertex just one. Otherwise shading finds the creases.
fn normals(parsed: &tobj::Mesh) -> Option<Vec<Vec3>> {
    let given: &[Vec3] = bytemuck::cast_slice(&parsed.normals);
    given.first()?;
    let mut normals = vec![None; parsed.positions.len() / 3];
    for (&vertex, &index) in parsed.indices.iter().zip(&parsed.normal_indices) {
        let normal = given[index as usize].try_normalize()?;
        if *normals[vertex as usize].get_or_insert(normal) != normal {
            return None;
        }
    }
    Some(normals.into_iter().map(|normal| normal.unwrap_or(Vec3::Y)).collect())
}

/// Gives each vertex its first texture coordinate. On a mesh with a texture of its own, a vertex
/// on a seam gets a copy for each further one, after the file's vertices.
fn add_uvs(mesh: &mut Mesh, parsed: &mut tobj::Mesh) {
    let given: &[Vec2] = bytemuck::cast_slice(&parsed.texcoords);
    let textured = mesh.materials.iter().any(|material| material.texture.is_some());
    let mut uvs = vec![None; mesh.positions.len()];
    let mut copies = FxHashMap::default();
    for (vertex, &index) in parsed.indices.iter_mut().zip(&parsed.texcoord_indices) {
        let (original, uv) = (*vertex as usize, given[index as usize]);
        if *uvs[original].get_or_insert(uv) != uv && textured {
            let key = (original, uv.to_array().map(f32::to_bits));
            *vertex = *copies.entry(key).or_insert_with(|| {
                for list in [&mut mesh.positions, &mut mesh.normals, &mut mesh.colors] {
                    list.extend(list.get(original).copied());
                }
                uvs.push(Some(uv));
                uvs.len() as u32 - 1
            });
        }
    }
    mesh.uvs = uvs.into_iter().map(Option::unwrap_or_default).collect();
}

/// `changes` lists the faces at which the material changes, from face 0 on; or it is empty.
fn add_faces(mesh: &mut Mesh, faces: &[u32], mut corners: &[u32], changes: &[(usize, u32)]) {
    for (face, &count) in faces.iter().enumerate() {
        add_face(mesh, corners.split_off(..count as usize).unwrap_or_default());
        if let Some((_, material)) = changes[..changes.partition_point(|c| c.0 <= face)].last() {
            mesh.face_materials.resize(mesh.triangles.len(), *material);
        }
    }
}
