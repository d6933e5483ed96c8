//! Reading a mesh file: picks the format, and holds what the readers share.

use std::path::Path;

use glam::Vec3;

use super::{obj, ply};
use crate::geometry::{Mesh, triangulate};
use crate::limits::Limits;

/// The most corners in one face. Triangulating a concave face takes more than linear time.
pub(super) const MAX_CORNERS: usize = 20_000;

/// Reads a file that a mesh file names, by a path relative to the mesh file.
pub(crate) type Companions<'a> = &'a dyn Fn(&Path) -> Result<Vec<u8>, String>;

/// A mesh, and what was amiss in its file without being fatal.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub mesh: Mesh,
    pub warnings: Vec<String>,
}

/// Reads OBJ or PLY, whichever the bytes are. Without `companions`, an OBJ file's materials are
/// left out. The error gives the place and the cause; the caller names the file.
pub(crate) fn load_mesh(
    path: &Path,
    bytes: &[u8],
    companions: Option<Companions>,
    limits: &Limits,
) -> Result<Loaded, String> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let loaded = if extension == "ply" || ply::recognises(bytes) {
        ply::read(bytes, limits)?
    } else {
        obj::read(bytes, companions, limits)?
    };
    match (loaded.mesh.positions.len(), loaded.mesh.triangles.len()) {
        (0, _) if matches!(&*extension, "obj" | "ply") => Err("it has no vertices or faces".into()),
        (0, _) => Err("it has no faces in OBJ or PLY, the formats that can be read".into()),
        (vertices, 0) => Err(format!("it has {vertices} vertices but no faces")),
        _ => Ok(loaded),
    }
}

/// Counts the triangles of a file's faces against the limits.
pub(super) struct Tally {
    triangles: u64,
    most: u64,
}

impl Tally {
    pub fn new(limits: &Limits) -> Self {
        Self { triangles: 0, most: limits.triangles }
    }

    pub fn face(&mut self, corners: usize) -> Result<(), String> {
        if corners > MAX_CORNERS {
            return Err(format!("a face has {corners} corners, over the limit of {MAX_CORNERS}"));
        }
        self.triangles += corners.saturating_sub(2) as u64;
        if self.triangles > self.most {
            return Err(format!("the mesh is over the limit of {} triangles", self.most));
        }
        Ok(())
    }
}

/// Adds one face's triangles. A fan is used wherever it fits, so that two poses of one mesh get
/// the same triangles.
pub(super) fn add_face(mesh: &mut Mesh, face: &[u32]) {
    let Some(&first) = face.first() else { return };
    let fan = || face[1..].windows(2).map(move |pair| [first, pair[0], pair[1]]);
    let normal = |triangle| {
        let [a, b, c] = mesh.corners(triangle).map(Vec3::as_dvec3);
        (b - a).cross(c - a)
    };
    let fan_fits = face.len() <= 3 || {
        let whole = fan().map(normal).sum();
        fan().all(|triangle| normal(triangle).dot(whole) >= 0.0)
    };
    if fan_fits {
        return mesh.triangles.extend(fan());
    }
    let points: Vec<Vec3> = face.iter().map(|&vertex| mesh.positions[vertex as usize]).collect();
    let triangles = triangulate(&points).into_iter();
    mesh.triangles.extend(triangles.map(|corners| corners.map(|corner| face[corner as usize])));
}

/// Files give colours from 0 to 1 or from 0 to 255, and don't always say which.
pub(super) fn rescale_colors(colors: &mut [Vec3]) {
    let full = if colors.iter().any(|color| color.max_element() >= 2.0) { 255.0 } else { 1.0 };
    for color in colors {
        *color = (*color / full).clamp(Vec3::ZERO, Vec3::ONE);
    }
}

/// A word of a file in backquotes, short and printable enough for a message.
pub(super) fn quoted(word: &str) -> String {
    let printable = |character: char| if character.is_control() { '?' } else { character };
    let mut characters = word.chars().map(printable);
    let head: String = characters.by_ref().take(60).collect();
    format!("`{head}{}`", if characters.next().is_some() { "…" } else { "" })
}

/// Why a word could not be read as a finite number.
pub(super) fn not_a_number(word: &str) -> String {
    let cause = if word.parse::<f64>().is_ok() {
        "is not a finite 32-bit number"
    } else if word.replace(',', ".").parse::<f64>().is_ok() {
        "is not a number; write decimals with a point, and part numbers with spaces"
    } else {
        "is not a number"
    };
    format!("{} {cause}", quoted(word))
}
