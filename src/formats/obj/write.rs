//! Writes OBJ, with its materials and textures in files beside it.

use std::io::{self, Write};
use std::path::Path;

use super::mtl;
use crate::formats::companions::companion_stem;
use crate::formats::palette::{Palette, slot, word};
use crate::formats::plan::{Need, Piece, Plan};
use crate::formats::{Outputs, png};
use crate::scene::Scene;
use crate::source::FileError;

/// Stages `x.obj`, `x.mtl`, and `x-texture-1.png` and so on for the textures.
pub(crate) fn write(scene: &Scene, path: &Path, outputs: &mut Outputs) -> Result<(), FileError> {
    write_with(scene, path, |path, body| outputs.write(path, body))
}

/// What fills one file.
pub(crate) type Body<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Hands each of the files to `save`.
pub(crate) fn write_with<E>(
    scene: &Scene,
    path: &Path,
    mut save: impl FnMut(&Path, Body) -> Result<(), E>,
) -> Result<(), E> {
    let mut plan = Plan::new(scene);
    plan.count_attributes();
    let stem = companion_stem(path, "obj", is_misread);
    let (palette, library) = (&plan.palette, format!("{stem}.mtl"));
    save(path, &|out| {
        writeln!(out, "# lsc\nmtllib {library}")?;
        plan.write(out, Need::Everything, |piece, bytes| Text(bytes).piece(piece, scene, palette))
    })?;
    let image = |index: usize| format!("{stem}-texture-{}.png", index + 1);
    save(&path.with_file_name(library), &|out| {
        palette.entries.iter().try_for_each(|entry| {
            mtl::write(&entry.name, entry.material, entry.texture.map(image).as_deref(), out)
        })
    })?;
    palette.textures.iter().enumerate().try_for_each(|(index, texture)| {
        save(&path.with_file_name(image(index)), &|out| png::encode(texture, out))
    })
}

/// Whether readers would trip over a character at this place of a file's name. Many take a name
/// with a space for two, and one that starts with `-` for an option.
fn is_misread(at: usize, character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || "#\\\"".contains(character)
        || (at, character) == (0, '-')
}

struct Text<'a>(&'a mut Vec<u8>);

impl Text<'_> {
    fn piece(&mut self, piece: &Piece, scene: &Scene, palette: &Palette) {
        let (item, entries) = (piece.item, palette.of(piece.item));
        let is_start = piece.vertices.start == 0;
        let same_part = piece.previous.map_or(0, |previous| previous.part) == item.part;
        if is_start && !same_part {
            self.named("o ", &word(&scene.parts[item.part as usize]));
        }
        let same_material = piece.previous.is_some_and(|last| palette.of(last) == entries);
        if is_start && entries.len() == 1 && !(same_part && same_material) {
            self.named("usemtl ", &palette.entry(entries[0]).name);
        }
        self.vertices(piece, palette);
        for index in piece.triangles.clone() {
            let this = slot(piece.mesh, index);
            if entries.len() > 1 && (index == 0 || slot(piece.mesh, index - 1) != this) {
                self.named("usemtl ", &palette.entry(entries[this]).name);
            }
            self.face(piece, piece.mesh.triangles[index]);
        }
        for [from, to] in piece.lines() {
            self.index(b"l ", from);
            self.index(b" ", to);
            self.0.push(b'\n');
        }
    }

    fn vertices(&mut self, piece: &Piece, palette: &Palette) {
        let (mesh, range) = (piece.mesh, || piece.vertices.clone());
        for vertex in range() {
            let position = mesh.positions[vertex].to_array();
            // Readers expect colours on all vertices or on none.
            if palette.has_vertex_colors {
                let color = mesh.colors.get(vertex).copied();
                let color = color.unwrap_or_else(|| palette.flat_color(piece.item));
                self.numbers(b"v", [position, color.to_array()].as_flattened());
            } else {
                self.numbers(b"v", &position);
            }
        }
        for uv in mesh.uvs.get(range()).unwrap_or_default() {
            self.numbers(b"vt", uv.as_ref());
        }
        for normal in mesh.normals.get(range()).unwrap_or_default() {
            self.numbers(b"vn", normal.as_ref());
        }
    }

    fn face(&mut self, Piece { mesh, before, .. }: &Piece, triangle: [u32; 3]) {
        self.0.push(b'f');
        for corner in triangle.map(|corner| corner as usize) {
            self.index(b" ", before.vertices + corner);
            match (mesh.uvs.is_empty(), mesh.normals.is_empty()) {
                (true, true) => {}
                (true, false) => self.index(b"//", before.normals + corner),
                (false, true) => self.index(b"/", before.uvs + corner),
                (false, false) => {
                    self.index(b"/", before.uvs + corner);
                    self.index(b"/", before.normals + corner);
                }
            }
        }
        self.0.push(b'\n');
    }

    fn named(&mut self, keyword: &str, name: &str) {
        self.0.extend([keyword, name, "\n"].into_iter().flat_map(str::bytes));
    }

    /// Each number in the fewest digits that read back to it.
    fn numbers<const N: usize>(&mut self, keyword: &[u8; N], numbers: &[f32]) {
        self.0.extend_from_slice(keyword);
        let mut buffer = zmij::Buffer::new();
        for &number in numbers {
            // Adding zero turns -0 into 0.
            let digits = buffer.format(number + 0.0).as_bytes();
            self.0.push(b' ');
            self.0.extend_from_slice(digits.strip_suffix(b".0").unwrap_or(digits));
        }
        self.0.push(b'\n');
    }

    /// OBJ counts from 1.
    fn index<const N: usize>(&mut self, prefix: &[u8; N], index: usize) {
        self.0.extend_from_slice(prefix);
        self.0.extend_from_slice(itoa::Buffer::new().format(index + 1).as_bytes());
    }
}
