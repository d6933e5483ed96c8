//! Damages small mesh files at random: each must give a sound mesh or a short error.
//! `LSC_FUZZ_CASES` sets how many to try.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::reading::binary_ply;
use super::*;
use crate::geometry::Mesh;

const WORDS: &str = "\n|\r| |/|//|\\\n|#|-|0|1|7|-1|.|nan|1e38|-3e38|4294967296|-2147483648|\0|\u{feff}|\
                     \u{a0}|雲|\nf 1 2 3 4 5\n|\nv 1 2 3 4 5 6\n|\nvt 1\n|\nvn 0 0 0\n|\nusemtl\n|\
                     \nusemtl x\n|\nKd\n|\nnewmtl\n|\nelement vertex 0\n|\nelement face 1\n|list int |\
                     \nproperty float red\n|\nend_header\n";

fn damage(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    let mut below = |count: usize| random.next_u32() as usize % count.max(1);
    for _ in 0..=below(4) {
        let (start, from) = (below(bytes.len()), below(bytes.len()));
        let end = bytes.len().min(start + [0, 1, below(40)][below(3)]);
        let words: Vec<&str> = WORDS.split('|').collect();
        let replacement = match below(5) {
            0 => Vec::new(),
            1 => vec![below(256) as u8],
            2 => bytes[from..bytes.len().min(from + below(40))].to_vec(),
            _ => words[below(words.len())].into(),
        };
        bytes.splice(start..end, replacement);
    }
}

fn is_sound(mesh: &Mesh) -> bool {
    let vertices = mesh.positions.len();
    let lengths = [mesh.normals.len(), mesh.uvs.len(), mesh.colors.len()];
    let painted = if mesh.materials.is_empty() { 0 } else { mesh.triangles.len() };
    lengths.iter().all(|&length| length == 0 || length == vertices)
        && mesh.triangles.iter().flatten().all(|&vertex| (vertex as usize) < vertices)
        && mesh.positions.iter().chain(&mesh.normals).chain(&mesh.colors).all(|v| v.is_finite())
        && mesh.uvs.iter().all(|uv| uv.is_finite())
        && mesh.face_materials.len() == painted
        && mesh.face_materials.iter().all(|&index| (index as usize) < mesh.materials.len())
        && mesh.materials.iter().all(|m| (m.color * m.opacity * m.roughness).is_finite())
}

#[test]
fn damaged_files_never_panic() {
    let cases = std::env::var("LSC_FUZZ_CASES").map_or(3000, |cases| cases.parse().unwrap());
    let samples = [("x.obj", OBJ.into()), ("x.ply", PLY.into()), ("x.ply", binary_ply("\n"))];
    let mut loaded = 0;
    for case in 0..cases {
        let mut random = ChaCha8Rng::seed_from_u64(case);
        let ((name, mut bytes), mut mtl) = (samples[case as usize % 3].clone(), MTL.into());
        damage(if case % 12 == 0 { &mut mtl } else { &mut bytes }, &mut random);
        let result = std::panic::catch_unwind(|| load_with(name, &bytes, &mtl, &Limits::default()));
        loaded += u64::from(matches!(result, Ok(Ok(_))));
        let is_fine = result
            .is_ok_and(|r| r.map_or_else(|e| e.to_string().len() < 400, |l| is_sound(&l.mesh)));
        assert!(is_fine, "case {case}: {}\n{}", bytes.escape_ascii(), mtl.escape_ascii());
    }
    assert!(loaded > cases / 20, "the damage is too heavy to reach past the first checks");
}
