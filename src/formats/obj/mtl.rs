//! MTL material libraries, read and written.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;

use super::normalise::keyword;
use crate::formats::error::{Cause, quoted};
use crate::formats::{Companions, ReadError, png};
use crate::geometry::{Material, Texture};
use crate::limits::Limits;
use crate::source::decode;

/// The `Ns` of a mirror. Roughness converts to and from `Ns` as in Blender.
const SHINIEST: f32 = 1000.0;

/// Writes one material. `texture` is the name of its image file.
pub(super) fn write(
    name: &str,
    material: &Material,
    texture: Option<&str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let triple = |color: Vec3| format!("{} {} {}", color.x, color.y, color.z);
    let gloss = 1.0 - material.roughness;
    writeln!(out, "newmtl {name}\nKd {}", triple(material.color))?;
    writeln!(out, "Ks {}", triple(Vec3::splat(0.25).lerp(material.color, material.metallic)))?;
    writeln!(out, "Ke {}\nNs {}", triple(material.emission), (SHINIEST * gloss * gloss).round())?;
    writeln!(out, "d {}\nPr {}\nPm {}", material.opacity, material.roughness, material.metallic)?;
    if let Some(file) = texture {
        writeln!(out, "map_Kd {file}")?;
        if material.texture.as_deref().is_some_and(png::has_alpha) {
            writeln!(out, "map_d {file}")?;
        }
    }
    writeln!(out, "illum 2\n")
}

/// The materials that an OBJ file's libraries define. Whatever is missing is only a warning,
/// since meshes are often passed around without them.
pub(super) struct Library<'a> {
    /// By name, each with the folder of its library.
    defined: HashMap<String, (tobj::Material, PathBuf)>,
    textures: HashMap<PathBuf, Option<Arc<Texture>>>,
    companions: Companions<'a>,
    limits: &'a Limits,
    warnings: &'a mut Vec<String>,
}

impl<'a> Library<'a> {
    /// Reads the libraries of each `mtllib` line.
    pub fn open(
        lines: &[String],
        companions: Companions<'a>,
        limits: &'a Limits,
        warnings: &'a mut Vec<String>,
    ) -> Self {
        let (defined, textures) = Default::default();
        let mut library = Self { defined, textures, companions, limits, warnings };
        for line in lines {
            // A line is one name with spaces in it, or several names.
            let Err(error) = library.add(line) else { continue };
            let is_unopened = matches!(error.cause, Cause::Companion(_));
            let errors: Vec<_> =
                match is_unopened && line.to_lowercase().matches(".mtl").count() > 1 {
                    true => {
                        line.split_whitespace().filter_map(|name| library.add(name).err()).collect()
                    }
                    false => vec![error],
                };
            let warning = |error| format!("its materials are left out: {error}");
            library.warnings.extend(errors.iter().map(warning));
        }
        library
    }

    fn add(&mut self, name: &str) -> Result<(), ReadError> {
        let path = portable(name);
        let text = self.normalise(&decode::text(&(self.companions)(&path)?), name);
        let (materials, _) = tobj::load_mtl_buf(&mut text.as_bytes()).map_err(|e| e.to_string())?;
        let folder = path.parent().unwrap_or(Path::new(""));
        self.defined.extend(materials.into_iter().map(|m| (m.name.clone(), (m, folder.into()))));
        Ok(())
    }

    /// Keeps the statements that matter here, well formed: tobj panics on a grey `Kd 0.5`.
    fn normalise(&mut self, text: &str, file: &str) -> String {
        let mut plain = String::new();
        for (number, line) in (1..).zip(text.lines()) {
            let (word, rest) = keyword(line);
            let finite = |word: &str| word.parse().ok().filter(|value: &f32| value.is_finite());
            let numbers: Vec<f32> = rest.split_whitespace().map_while(finite).collect();
            plain += &match (&*word.to_lowercase(), &*numbers) {
                ("newmtl", _) if !rest.is_empty() => format!("newmtl {rest}\n"),
                ("map_kd", _) if !rest.is_empty() => format!("map_Kd {rest}\n"),
                (key @ ("kd" | "ke"), &[r, g, b, ..] | &[r @ g @ b]) => {
                    format!("K{} {r} {g} {b}\n", &key[1..])
                }
                ("ns", &[value]) => format!("Ns {value}\n"),
                (key @ ("d" | "tr" | "pr" | "pm"), &[value]) => format!("{key} {value}\n"),
                ("kd" | "ke" | "ns" | "d" | "tr" | "pr" | "pm", _) => {
                    let (file, line) = (quoted(file), quoted(line.trim()));
                    self.warnings.push(format!("line {number} of {file} is not read: {line}"));
                    continue;
                }
                _ => continue,
            };
        }
        plain
    }

    /// The materials that faces use, and the faces at which each takes over. Both are empty if
    /// none is defined, and the mesh then takes the turtle's material.
    pub fn pick(mut self, uses: &[(usize, String)]) -> (Vec<Material>, Vec<(usize, u32)>) {
        let (mut materials, mut changes) = (Vec::new(), Vec::new());
        if !uses.iter().any(|(_, name)| self.defined.contains_key(name)) {
            return (materials, changes);
        }
        let mut indices = HashMap::new();
        let before_any = (uses[0].0 > 0).then_some((0, ""));
        for (face, name) in before_any.into_iter().chain(uses.iter().map(|(f, n)| (*f, &**n))) {
            let index = *indices.entry(name).or_insert_with(|| {
                materials.push(self.material(name));
                materials.len() as u32 - 1
            });
            changes.push((face, index));
        }
        (materials, changes)
    }

    fn material(&mut self, name: &str) -> Material {
        let plain = Material { name: name.to_owned(), ..Material::default() };
        let Some((given, folder)) = self.defined.remove(name) else {
            if !name.is_empty() {
                self.warnings.push(format!("no library defines its material {}", quoted(name)));
            }
            return plain;
        };
        let extra = |key: &str| given.unknown_param.get(key)?.parse::<f32>().ok();
        let color = |color: [f32; 3]| Vec3::from(color).clamp(Vec3::ZERO, Vec3::ONE);
        let unit = |value: Option<f32>, default| value.map_or(default, |v| v.clamp(0.0, 1.0));
        let roughness = given.shininess.map(|ns| 1.0 - (ns.max(0.0) / SHINIEST).sqrt());
        let image = given.diffuse_texture.as_deref().map(|map| portable(without_options(map)));
        let texture = image.and_then(|image| self.texture(folder.join(image)));
        let untinted = if texture.is_some() { Vec3::ONE } else { plain.color };
        Material {
            color: given.diffuse.map_or(untinted, color),
            emission: given.emissive.map_or(plain.emission, color),
            opacity: unit(given.dissolve.or(extra("tr").map(|clear| 1.0 - clear)), plain.opacity),
            roughness: unit(extra("pr").or(roughness), plain.roughness),
            metallic: unit(extra("pm"), plain.metallic),
            texture,
            ..plain
        }
    }

    fn texture(&mut self, path: PathBuf) -> Option<Arc<Texture>> {
        let load = |path: &PathBuf| {
            let named = |error: ReadError| error.in_companion(path.display());
            let decode = |bytes: Vec<u8>| png::decode(&bytes, self.limits.pixels).map_err(named);
            let loaded =
                (self.companions)(path).map_err(ReadError::from).and_then(decode).map(Arc::new);
            loaded
                .map_err(|error| self.warnings.push(format!("a texture is left out: {error}")))
                .ok()
        };
        self.textures.entry(path).or_insert_with_key(load).clone()
    }
}

/// A path as it may have been written on Windows.
fn portable(name: &str) -> PathBuf {
    name.trim_matches('"').replace('\\', "/").into()
}

/// The file name in a line such as `map_Kd -s 1 1 1 -clamp on bark.png`.
fn without_options(mut map: &str) -> &str {
    let is_value = |word: &str| word.parse::<f32>().is_ok() || matches!(word, "on" | "off");
    let mut in_option = false;
    loop {
        let (word, rest) = keyword(map);
        in_option = word.starts_with('-') || in_option && is_value(word);
        if !in_option || rest.is_empty() {
            return map;
        }
        map = rest;
    }
}
