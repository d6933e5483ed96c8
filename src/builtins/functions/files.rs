//! Meshes from files.

use std::path::Path;

use super::{Call, CallError, Function, Run, Value};
use crate::formats::{self, Companions};

pub(super) const FUNCTIONS: &[Function] = &[Function {
    signature: "load_mesh(path: string, materials: number = 1) -> mesh",
    text: "Reads an OBJ or PLY file, keeping its vertices in their order. The path is relative to \
           the grammar. With `materials` 0, the file's materials and colours are left out, and \
           the mesh takes the turtle's.",
    example: "Axiom: Color(\"#c9a227\") Mesh(load_mesh(\"std/gem.obj\"))",
    run: Run::Pure(load_mesh),
}];

fn load_mesh(call: &Call) -> Result<Value, CallError> {
    let (file, environment) = (call.read(0)?, call.environment);
    let with_materials = call[1].number() != 0.0;
    let folder = file.path.parent().unwrap_or(Path::new(""));
    let beside = |path: &Path| Ok(environment.read_path(&folder.join(path))?.bytes);
    let companions = with_materials.then_some(&beside as Companions);
    let name = file.path.display();
    let loaded = formats::load_mesh(&file.path, &file.bytes, companions, &environment.limits);
    let mut loaded = loaded.map_err(|error| CallError::loading(&file.path, error))?;
    for warning in loaded.warnings {
        call.warn(format!("`{name}`: {warning}"));
    }
    if !with_materials {
        let mesh = &mut loaded.mesh;
        (mesh.colors, mesh.materials, mesh.face_materials) = Default::default();
    }
    Ok(loaded.mesh.into())
}
