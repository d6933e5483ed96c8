//! Bézier surfaces (`.s`), and surfaces of triangles in rayshade's syntax.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, Vec2, Vec3};

use super::Scanner;
use super::patch::Patch;
use crate::formats::ReadError;
use crate::geometry::{Bounds, Mesh};

/// A surface as the turtle places it: its contact point at the origin, its heading along y.
#[derive(Clone, Debug, Default)]
pub(crate) struct Surface {
    pub pieces: Vec<Piece>,
    /// Where it leaves the turtle.
    pub end: Vec3,
}

/// The patches that share their colours.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// With a texture on each patch.
    pub mesh: Arc<Mesh>,
    /// With one texture over the whole surface.
    pub draped: Arc<Mesh>,
    /// The indices of the front's colour and the back's; 0 leaves it to the turtle.
    pub colors: [i32; 2],
}

impl Surface {
    pub fn of_mesh(mesh: Arc<Mesh>, end: Vec3) -> Self {
        Self { pieces: vec![Piece { draped: mesh.clone(), mesh, colors: [0, 0] }], end }
    }
}

/// Reads either kind. Each patch is cut into `strips`, by rows and by columns.
pub(crate) fn read(
    text: &str,
    scale: f64,
    strips: [usize; 2],
    max_triangles: u64,
) -> Result<Surface, ReadError> {
    let mut scanner = Scanner::new(text);
    let surface = if scanner.peek() == Some("triangle") {
        Surface::of_mesh(triangles(&mut scanner, scale)?.into(), Vec3::ZERO)
    } else {
        bezier(&mut scanner, scale, strips, max_triangles)?
    };
    let is_finite = |piece: &Piece| piece.mesh.positions.iter().all(|point| point.is_finite());
    if !surface.end.is_finite() || !surface.pieces.iter().all(is_finite) {
        return Err("at its size and scale, the surface is too large".into());
    }
    Ok(surface)
}

/// A surface's x is the turtle's left and its z the turtle's up, which start as -x and -z.
const TURNED: DVec3 = DVec3::new(-1.0, 1.0, -1.0);

fn bezier(
    scanner: &mut Scanner,
    scale: f64,
    strips: [usize; 2],
    max_triangles: u64,
) -> Result<Surface, ReadError> {
    scanner.numbers::<6>()?;
    if scanner.accept("PRECISION") {
        scanner.rest_of_line();
    }
    let contact = labelled_vector(scanner, "CONTACT POINT")?;
    let end = labelled_vector(scanner, "END POINT")?;
    let heading = labelled_vector(scanner, "HEADING")?.normalize_or_zero();
    let left = heading.cross(labelled_vector(scanner, "UP")?).try_normalize();
    let left = left.ok_or_else(|| scanner.fault("HEADING and UP must be two directions"))?;
    scanner.expect("SIZE")?;
    let size = scanner.number()?;
    let axes = DMat3::from_cols(left, heading, left.cross(heading)).transpose();
    let placement = DAffine3::from_mat3(DMat3::from_diagonal(TURNED * (scale / size)) * axes)
        * DAffine3::from_translation(-contact);

    let mut meshes: Vec<([i32; 2], Mesh)> = Vec::new();
    let (mut outline, mut triangles) = (Bounds::EMPTY, 0);
    while meshes.is_empty() || scanner.peek().is_some() {
        let (colors, patch) = patch(scanner)?;
        triangles += 2 * (strips[0] * strips[1]) as u64;
        if triangles > max_triangles {
            return Err(format!("the surface has more than {max_triangles} triangles").into());
        }
        if meshes.last().is_none_or(|(last, _)| *last != colors) {
            meshes.push((colors, Mesh::default()));
        }
        let last = meshes.len() - 1;
        patch.add_to(&mut meshes[last].1, strips);
        outline = outline.union(Bounds::of(patch.controls.into_iter().flatten()));
    }
    let piece = |(colors, mesh)| placed(mesh, colors, outline, &placement);
    let end = placement.transform_point3(end).as_vec3();
    Ok(Surface { pieces: meshes.into_iter().map(piece).collect(), end })
}

fn placed(mut mesh: Mesh, colors: [i32; 2], outline: Bounds, placement: &DAffine3) -> Piece {
    let size = (outline.max - outline.min).truncate().max(Vec2::splat(f32::MIN_POSITIVE));
    let uvs = mesh.positions.iter().map(|&point| (point - outline.min).truncate() / size).collect();
    for point in &mut mesh.positions {
        *point = placement.transform_point3(point.as_dvec3()).as_vec3();
    }
    Piece { draped: Mesh { uvs, ..mesh.clone() }.into(), mesh: mesh.into(), colors }
}

fn labelled_vector(scanner: &mut Scanner, label: &str) -> Result<DVec3, ReadError> {
    scanner.expect(label)?;
    let mut axis = |name| scanner.expect(name).and_then(|()| scanner.number());
    Ok(DVec3::new(axis("X")?, axis("Y")?, axis("Z")?))
}

fn patch(scanner: &mut Scanner) -> Result<([i32; 2], Patch), ReadError> {
    if scanner.peek() != Some("TOP") {
        // The patch's name.
        scanner.word();
        scanner.rest_of_line();
    }
    let mut colors = [0, 0];
    for (color, label) in colors.iter_mut().zip(["TOP COLOR", "BOTTOM COLOR"]) {
        scanner.expect(label)?;
        *color = scanner.number()? as i32;
        scanner.expect("DIFFUSE")?;
        scanner.number()?;
    }
    // Three lines name the neighbours, which shading finds by itself.
    for label in ["AL", "L", "BL"] {
        scanner.expect(label)?;
        scanner.rest_of_line();
    }
    let mut patch = Patch::default();
    for control in patch.controls.as_flattened_mut() {
        *control = scanner.vector()?.as_vec3();
    }
    Ok((colors, patch))
}

fn triangles(scanner: &mut Scanner, scale: f64) -> Result<Mesh, ReadError> {
    let mut mesh = Mesh::default();
    while scanner.peek().is_some() {
        scanner.expect("triangle")?;
        let numbers: Vec<f64> = std::iter::from_fn(|| scanner.optional_number()).collect();
        if ![9, 18, 24].contains(&numbers.len()) {
            return Err(scanner.fault("each of a triangle's corners needs 3, 6 or 8 numbers"));
        }
        let base = mesh.positions.len() as u32;
        mesh.triangles.push([base, base + 1, base + 2]);
        for corner in numbers.chunks(numbers.len() / 3) {
            let vector = |numbers| DVec3::from_slice(numbers) * TURNED;
            mesh.positions.push((vector(corner) * scale).as_vec3());
            mesh.normals.extend(corner.get(3..6).and_then(|n| vector(n).as_vec3().try_normalize()));
            mesh.uvs.extend(corner.get(6..8).map(|uv| Vec2::new(uv[0] as f32, uv[1] as f32)));
        }
    }
    if mesh.normals.len() < mesh.positions.len() {
        mesh.normals.clear();
    }
    if mesh.uvs.len() < mesh.positions.len() {
        mesh.uvs.clear();
    }
    Ok(mesh)
}
