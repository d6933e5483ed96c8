//! Reading a mesh file, in whichever format it is.

use std::path::Path;

use super::mesh_reading::Loaded;
use super::{Companions, ReadError, obj, ply};
use crate::limits::Limits;

/// Reads OBJ or PLY, whichever the bytes are. Without `companions`, an OBJ file's materials are
/// left out.
pub(crate) fn load_mesh(
    path: &Path,
    bytes: &[u8],
    companions: Option<Companions>,
    limits: &Limits,
) -> Result<Loaded, ReadError> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let loaded = if extension == "ply" || ply::recognises(bytes) {
        ply::read(bytes, limits)?
    } else {
        obj::read(bytes, companions, limits)?
    };
    match (loaded.mesh.positions.len(), loaded.mesh.triangles.len()) {
        (0, _) if matches!(&*extension, "obj" | "ply") => Err("it has no vertices or faces".into()),
        (0, _) => Err("it has no faces in OBJ or PLY, the formats that can be read".into()),
        (vertices, 0) => Err(format!("it has {vertices} vertices but no faces").into()),
        _ => Ok(loaded),
    }
}
