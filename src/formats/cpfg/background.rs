//! Background scenes: primitives, materials and transformations in the manner of OpenGL.

use std::iter::from_fn;

use glam::{DAffine3, DMat4, DVec2, DVec3, Vec3};

use super::Scanner;
use super::colors::from_opengl;
use crate::formats::ReadError;
use crate::geometry::spline::arc;
use crate::geometry::{Curve, Material, Mesh, extrude, lathe, triangulate};

const SIDES: usize = 32;

#[derive(Debug, Default)]
pub(crate) struct Background {
    pub mesh: Mesh,
    /// The commands of light and camera, which the view file sets in their place.
    pub unheeded: Vec<String>,
}

/// Reads a text that has been through the preprocessor. An error comes with its offset there.
pub(crate) fn read(text: &str) -> Result<Background, (usize, ReadError)> {
    // On one line the scanner names no line, which only the caller can know.
    let text = text.replace('\n', " ");
    let mut scanner = Scanner::new(&text);
    let mut reader = Reader::default();
    loop {
        let offset = scanner.offset();
        let Some(name) = scanner.word() else { return Ok(reader.background) };
        let numbers: Vec<f64> = from_fn(|| scanner.optional_number()).collect();
        reader.take(name, &numbers).map_err(|cause| (offset, cause))?;
    }
}

#[derive(Default)]
struct Reader {
    background: Background,
    matrix: DAffine3,
    stack: Vec<DAffine3>,
    /// The matrix commands now describe a camera.
    projecting: bool,
}

impl Reader {
    fn take(&mut self, name: &str, numbers: &[f64]) -> Result<(), ReadError> {
        match (name, numbers) {
            ("material", _) if numbers.len() == 17 => {
                self.background.mesh.materials.push(material(numbers));
            }
            ("matrixmode", &[mode]) => self.projecting = mode != 0.0,
            ("pushmatrix", []) => self.stack.push(self.matrix),
            ("popmatrix", []) => {
                self.matrix = self.stack.pop().ok_or("this `popmatrix` has no `pushmatrix`")?;
            }
            ("clear" | "light" | "ortho" | "perspective" | "lookat", _) => {
                if !self.background.unheeded.iter().any(|known| known == name) {
                    self.background.unheeded.push(name.to_owned());
                }
            }
            _ => match (transformed(self.matrix, name, numbers), primitive(name, numbers)) {
                (Some(_), _) if self.projecting => {}
                (Some(matrix), _) => self.matrix = matrix,
                (_, Some(mesh)) => self.add(&mesh)?,
                _ => {
                    let count = numbers.len();
                    return Err(
                        format!("`{name:.40}` with {count} numbers is not a command").into()
                    );
                }
            },
        }
        Ok(())
    }

    fn add(&mut self, piece: &Mesh) -> Result<(), ReadError> {
        let mesh = &mut self.background.mesh;
        if mesh.materials.is_empty() {
            mesh.materials.push(Material::default());
        }
        let base = mesh.positions.len();
        let placed = |point: &Vec3| self.matrix.transform_point3(point.as_dvec3()).as_vec3();
        mesh.positions.extend(piece.positions.iter().map(placed));
        mesh.triangles.extend(piece.triangles.iter().map(|t| t.map(|vertex| vertex + base as u32)));
        mesh.face_materials.resize(mesh.triangles.len(), mesh.materials.len() as u32 - 1);
        let is_finite = mesh.positions[base..].iter().all(|point| point.is_finite());
        if is_finite { Ok(()) } else { Err("this shape is too large".into()) }
    }
}

fn material(numbers: &[f64]) -> Material {
    let colors = [0, 4, 8, 12].map(|at| DVec3::from_slice(&numbers[at..]).as_vec3());
    // cpfg itself writes an alpha of 0 for opaque surfaces.
    let opacity = if numbers[7] > 0.0 { numbers[7].min(1.0) as f32 } else { 1.0 };
    Material { opacity, ..from_opengl(colors, numbers[16] as f32) }
}

fn transformed(matrix: DAffine3, name: &str, numbers: &[f64]) -> Option<DAffine3> {
    let given =
        || (numbers.len() == 16).then(|| DAffine3::from_mat4(DMat4::from_cols_slice(numbers)));
    Some(match (name, numbers) {
        ("loadidentity", []) => DAffine3::IDENTITY,
        ("loadmatrix", _) => given()?,
        ("multmatrix" | "mulmatrix", _) => matrix * given()?,
        ("translate", &[x, y, z]) => matrix * DAffine3::from_translation(DVec3::new(x, y, z)),
        ("scale", &[x, y, z]) => matrix * DAffine3::from_scale(DVec3::new(x, y, z)),
        ("rotate", &[angle, x, y, z]) => {
            let axis = DVec3::new(x, y, z).normalize_or(DVec3::Y);
            matrix * DAffine3::from_axis_angle(axis, angle.to_radians())
        }
        _ => return None,
    })
}

fn primitive(name: &str, numbers: &[f64]) -> Option<Mesh> {
    let points = |stride: usize| -> Option<Vec<Vec3>> {
        let corners = numbers.chunks(stride).map(|corner| DVec3::from_slice(corner).as_vec3());
        (numbers.len().is_multiple_of(stride) && numbers.len() >= 3 * stride)
            .then(|| corners.collect())
    };
    let polygon = |points: Vec<Vec3>| Mesh::new(points.clone(), triangulate(&points));
    let turned = |profile| Some(lathe(&Curve::polyline(profile, false)?, SIDES, false));
    let cone = |foot, top, height| turned(vec![DVec3::X * foot, DVec3::new(top, height, 0.0)]);
    let rectangle = |a, b| vec![DVec2::ZERO, DVec2::X * a, DVec2::new(a, b), DVec2::Y * b];
    match (name, numbers) {
        ("polygon", _) => points(3).map(polygon),
        ("polygonuv", _) => points(6).map(polygon),
        ("mesh", _) => points(3).map(strip),
        ("rectangle", &[a, b]) => {
            Some(polygon(rectangle(a, b).iter().map(|p| p.extend(0.0).as_vec3()).collect()))
        }
        ("box" | "prism", &[a, b, c]) => Some(extrude(&[rectangle(a, b)], 0.0, c)),
        ("cone", &[foot, top, height]) => cone(foot, top, height),
        ("cylinder", &[radius, height]) => cone(radius, radius, height),
        ("sphere", &[radius]) => turned(arc(radius, -90.0, 90.0, SIDES / 2)),
        _ => None,
    }
}

fn strip(points: Vec<Vec3>) -> Mesh {
    let quads = (0..points.len() as u32 / 2 - 1).map(|quad| 2 * quad);
    Mesh::new(points, quads.flat_map(|a| [[a, a + 1, a + 3], [a, a + 3, a + 2]]).collect())
}
