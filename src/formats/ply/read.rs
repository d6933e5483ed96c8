//! Makes a mesh of a PLY file's vertices, faces and triangle strips.

use glam::{Vec2, Vec3};
use ply_rs_bw::ply::{ElementDef, Encoding, Header, PropertyType, ScalarType};
use rustc_hash::FxHashMap;

use super::body::{Body, Row};
use super::header::{Parts, split};
use crate::formats::error::{Cause, ReadError, not_a_number};
use crate::formats::mesh_reading::{Loaded, TriangleCounter, add_face, rescale_colors};
use crate::geometry::{Material, Mesh};
use crate::limits::Limits;
use crate::source::decode;

/// Up to this many face colours become materials. More, as in a scan, become vertex colours.
pub(in crate::formats) const MAX_FACE_COLORS: usize = 256;

pub(in crate::formats) fn read(bytes: &[u8], limits: &Limits) -> Result<Loaded, ReadError> {
    let is_utf16 = bytes.iter().take(4).any(|&byte| byte == 0);
    let narrowed = is_utf16.then(|| decode::text(bytes));
    let Parts { header, header_lines, skipped, body } =
        split(narrowed.as_ref().map_or(bytes, String::as_bytes))?;
    let text = (header.encoding == Encoding::Ascii).then(|| decode::text(body));
    let mut body = match &text {
        Some(text) => Body::text(text, header_lines + 1),
        None if is_utf16 => return Err("it is binary, but was saved as UTF-16 text".into()),
        None => Body::Binary {
            rest: body,
            file_length: bytes.len(),
            big_endian: header.encoding == Encoding::BinaryBigEndian,
        },
    };
    let mesh = read_mesh(&header, &mut body, limits).map_err(|mut error| {
        // What was skipped may have been a misspelt `element` or `property`.
        if let (Cause::Malformed(cause), Some(skipped)) = (&mut error.cause, &skipped) {
            *cause += &format!("; {skipped}");
        }
        error
    })?;
    let surplus = body.has_more().then(|| "it has more data than its header counts".to_owned());
    Ok(Loaded { mesh, warnings: skipped.into_iter().chain(surplus).collect() })
}

fn read_mesh(header: &Header, body: &mut Body, limits: &Limits) -> Result<Mesh, ReadError> {
    let vertices = header.elements.get("vertex").filter(|vertex| !vertex.properties.is_empty());
    let mut faces = Faces::new(vertices.map_or(0, |vertex| vertex.count), limits);
    let mut mesh = Mesh::default();
    for element in header.elements.values().filter(|element| element.count > 0) {
        match element.name.as_str() {
            "vertex" => read_vertices(body, element, &mut mesh)?,
            "face" | "tristrips" => faces.read(body, element)?,
            _ => body.rows(element, |_| Ok(()))?,
        }
    }
    faces.add_to(&mut mesh);
    Ok(mesh)
}

/// Where in a row some scalar properties are.
struct Columns<const N: usize>([usize; N]);

impl<const N: usize> Columns<N> {
    /// The first of several spellings that the element has.
    fn find(element: &ElementDef, spellings: &[[&str; N]]) -> Option<Self> {
        let column = |name: &&str| {
            let (index, _, property) = element.properties.get_full(*name)?;
            matches!(property.data_type, PropertyType::Scalar(_)).then_some(index)
        };
        let columns = |names: &[&str; N]| names.iter().map(column).collect::<Option<Vec<_>>>();
        spellings.iter().find_map(columns)?.try_into().ok().map(Self)
    }

    fn get(&self, row: &Row) -> [f32; N] {
        self.0.map(|column| row.list(column)[0] as f32)
    }

    fn finite(&self, row: &Row) -> Result<[f32; N], ReadError> {
        let values = self.get(row);
        match values.iter().position(|value| !value.is_finite()) {
            Some(at) => Err(not_a_number(&format!("{:e}", row.list(self.0[at])[0]))),
            None => Ok(values),
        }
    }
}

/// A reader of a row's colour, if the element has one.
fn color_reader(element: &ElementDef) -> Option<impl Fn(&Row) -> Result<Vec3, ReadError>> {
    let diffuse = ["diffuse_red", "diffuse_green", "diffuse_blue"];
    let columns = Columns::find(element, &[["red", "green", "blue"], ["r", "g", "b"], diffuse])?;
    let full = match element.properties[columns.0[0]].data_type {
        PropertyType::Scalar(ScalarType::Float | ScalarType::Double) => 1.0,
        PropertyType::Scalar(ScalarType::UShort) => 65535.0,
        _ => 255.0,
    };
    Some(move |row: &Row| Ok(Vec3::from(columns.finite(row)?) / full))
}

fn read_vertices(body: &mut Body, element: &ElementDef, mesh: &mut Mesh) -> Result<(), ReadError> {
    let position = Columns::find(element, &[["x", "y", "z"]]);
    let position = position.ok_or("its vertices lack one of the properties x, y and z")?;
    let normal = Columns::find(element, &[["nx", "ny", "nz"]]);
    let uv = Columns::find(element, &[["s", "t"], ["u", "v"], ["texture_u", "texture_v"]]);
    let color = color_reader(element);
    body.rows(element, |row| {
        mesh.positions.push(position.finite(row)?.into());
        mesh.normals.extend(normal.as_ref().and_then(|n| Vec3::from(n.get(row)).try_normalize()));
        mesh.uvs.extend(uv.as_ref().map(|uv| uv.finite(row)).transpose()?.map(Vec2::from));
        mesh.colors.extend(color.as_ref().map(|color| color(row)).transpose()?);
        Ok(())
    })?;
    // Some were zero or not numbers; shading can do without.
    if mesh.normals.len() < mesh.positions.len() {
        mesh.normals = Vec::new();
    }
    rescale_colors(&mut mesh.colors);
    Ok(())
}

/// Faces wait here until the end, since a file may list them before its vertices.
struct Faces {
    vertices: usize,
    corners: Vec<u32>,
    sizes: Vec<u32>,
    colors: Vec<Vec3>,
    counter: TriangleCounter,
}

impl Faces {
    fn new(vertices: usize, limits: &Limits) -> Self {
        let (corners, sizes, colors) = Default::default();
        Self { vertices, corners, sizes, colors, counter: TriangleCounter::new(limits) }
    }

    fn read(&mut self, body: &mut Body, element: &ElementDef) -> Result<(), ReadError> {
        let column = |name| element.properties.get_index_of(name);
        let indices = column("vertex_indices").or(column("vertex_index"));
        let indices = indices.ok_or("its faces lack the property `vertex_indices`")?;
        let (color, is_strip) = (color_reader(element), element.name == "tristrips");
        body.rows(element, |row| {
            if is_strip {
                return row.list(indices).split(|&at| at == -1.0).try_for_each(|s| self.strip(s));
            }
            self.colors.extend(color.as_ref().map(|color| color(row)).transpose()?);
            self.push(row.list(indices))
        })
    }

    fn strip(&mut self, strip: &[f64]) -> Result<(), ReadError> {
        for (index, &[a, b, c]) in strip.array_windows().enumerate() {
            // Strips turn corners by repeating a vertex.
            if a != b && b != c && a != c {
                self.push(&if index % 2 == 0 { [a, b, c] } else { [b, a, c] })?;
            }
        }
        Ok(())
    }

    fn push(&mut self, face: &[f64]) -> Result<(), ReadError> {
        self.counter.add_face(face.len())?;
        for &index in face {
            let (vertex, count) = (index as u32, self.vertices);
            if f64::from(vertex) != index || vertex as usize >= count {
                return Err(format!("a face uses vertex {index}, of {count} counted from 0").into());
            }
            self.corners.push(vertex);
        }
        self.sizes.push(face.len() as u32);
        Ok(())
    }

    fn add_to(mut self, mesh: &mut Mesh) {
        let colored = mesh.colors.is_empty() && self.colors.len() == self.sizes.len();
        rescale_colors(&mut self.colors);
        let (mut corners, mut triangle_colors) = (&self.corners[..], Vec::new());
        for (face, &size) in self.sizes.iter().enumerate() {
            add_face(mesh, corners.split_off(..size as usize).unwrap_or_default());
            if colored {
                triangle_colors.resize(mesh.triangles.len(), self.colors[face]);
            }
        }
        paint(mesh, &triangle_colors);
    }
}

fn paint(mesh: &mut Mesh, triangle_colors: &[Vec3]) {
    let mut indices = FxHashMap::default();
    for &color in triangle_colors {
        let index = *indices.entry(color.to_array().map(f32::to_bits)).or_insert_with(|| {
            mesh.materials.push(Material { color, ..Material::default() });
            mesh.materials.len() as u32 - 1
        });
        mesh.face_materials.push(index);
        if mesh.materials.len() > MAX_FACE_COLORS {
            (mesh.materials, mesh.face_materials) = Default::default();
            mesh.colors = vec![color; mesh.positions.len()];
            for (triangle, &color) in mesh.triangles.iter().zip(triangle_colors) {
                triangle.iter().for_each(|&vertex| mesh.colors[vertex as usize] = color);
            }
            return;
        }
    }
}
