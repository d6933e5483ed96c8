//! Tests across the mesh formats, and the specimens that they share.

mod displacement;
mod fuzz;
mod reading;
mod writing;

use std::path::Path;

use super::mesh_reading::Loaded;
use super::{ReadError, load_mesh, png};
use crate::geometry::Texture;
use crate::limits::Limits;
use crate::source::FileError;

const OBJ: &str = "# 屋根の表\nmtllib a b.mtl\nv 9 9 9\nv 0 0 0\nv 2 0 0\nv 2 2 0\nv .5 .5 0\nv 0 2 0\n\
                   vt 0 0\nvt 1 1\nvn 0 0 1\nusemtl bark\nf 5/1/1 2/1/1 3/1/1\nusemtl gold\n\
                   f 5/2/1 3/1/1 4/1/1 6/1/1\n";

const MTL: &str = "newmtl bark\nKd 0.5\nmap_Kd -s 1 1 -clamp on maps\\bark 1.png\n\
                   newmtl gold\nKd 1 0.8 0 # warm\nNs 250\nTr 0.25\nPm 1\n";

const PLY: &str = "ply\nformat ascii 1.0\ncomment 屋根の表\nelement vertex 4\nproperty float x\n\
                   property float y\nproperty float z\nproperty float quality(dB)\nelement face 1\n\
                   property list uchar int vertex_indices\nend_header\n\
                   0 0 0 nan\n1. 0 0 0\n\n1 1e0 0 0\n-.5 +1 0 0\n4 0 1 2 3\n";

fn texture() -> Texture {
    Texture { width: 2, height: 1, pixels: vec![[255, 0, 0, 255], [0, 0, 255, 0]] }
}

fn load_with(name: &str, bytes: &[u8], mtl: &[u8], limits: &Limits) -> Result<Loaded, ReadError> {
    let companions = |path: &Path| match path.to_str() {
        Some("a b.mtl") => Ok(mtl.to_vec()),
        Some("maps/bark 1.png") => {
            let mut bytes = Vec::new();
            png::encode(&texture(), &mut bytes).unwrap();
            Ok(bytes)
        }
        _ => Err(FileError::Missing(path.to_owned())),
    };
    load_mesh(Path::new(name), bytes, Some(&companions), limits)
}

fn load(name: &str, bytes: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
    load_with(name, bytes.as_ref(), MTL.as_bytes(), &Limits::default())
}
