//! Stores a displacement map as a JSON file with the base mesh, and two 16-bit images beside it.
//!
//! `docs/displacement.md` specifies the format. Users keep these files, so a change needs a new
//! version, and the old ones must still be read.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{I64Vec2, IVec2, UVec2, Vec3};
use serde::{Deserialize, Serialize};

use super::companions::companion_stem;
use super::png::{self, Gray16, Image16, Rgb16};
use super::{Companions, ReadError};
use crate::geometry::Mesh;
use crate::geometry::displacement::{self, Atlas, Chart, DisplacementMap, UnitFrame};
use crate::geometry::topology::is_proper;
use crate::source::decode;

const FORMAT: &str = "lsc-displacement";
const VERSION: u32 = 1;
/// Black is at least this share of the diagonal below the base, to leave room for carving.
const MIN_RANGE: f32 = 0.02;
const WHITE: f32 = u16::MAX as f32;

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: String,
    version: u32,
    displacement_image: String,
    normal_image: String,
    image_size: [u32; 2],
    /// How far black is below the base, in the model's units. White is on it.
    depth: f32,
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    triangles: Vec<[u32; 3]>,
    /// For each triangle: its level, the column and row of its first corner, and its sense.
    charts: Vec<(u32, i32, i32, i32)>,
}

/// The files `x.json`, `x-displacement.png`, `x-normal.png` and, for other programs, `x-base.obj`.
pub(crate) fn encode(map: &DisplacementMap, path: &Path) -> io::Result<[(PathBuf, Vec<u8>); 4]> {
    let stem = companion_stem(path, "json", |_, _| false);
    let atlas = Atlas::pack(&map.lattice.levels);
    let range = map.depths.iter().fold(MIN_RANGE, |range, depth| range.max(2.0 * depth));
    let chart =
        |(&level, chart): (&u32, &Chart)| (level, chart.origin.x, chart.origin.y, chart.sense);
    let manifest = Manifest {
        format: FORMAT.into(),
        version: VERSION,
        displacement_image: format!("{stem}-displacement.png"),
        normal_image: format!("{stem}-normal.png"),
        image_size: atlas.size.into(),
        depth: (f64::from(range) * map.frame.size) as f32,
        positions: map
            .base
            .positions
            .iter()
            .map(|&p| map.frame.to_model(p).as_vec3().into())
            .collect(),
        normals: map.base.normals.iter().map(Vec3::to_array).collect(),
        triangles: map.base.triangles.clone(),
        charts: map.lattice.levels.iter().zip(&atlas.charts).map(chart).collect(),
    };
    let quantized = |share: f32| (share * WHITE).round() as u16;
    let UVec2 { x: width, y: height } = atlas.size;
    let [mut depth_image, mut normal_image, mut base] = <[Vec<u8>; 3]>::default();
    let depths = atlas.draw(&map.lattice, &map.depths, 0.0);
    let pixels = depths.into_iter().map(|depth| quantized(1.0 - depth / range)).collect();
    png::encode_gray16(&Gray16 { width, height, pixels }, &mut depth_image)?;
    let normals = atlas.draw(&map.lattice, &map.normals, Vec3::ZERO);
    let pixels = normals.into_iter().map(|n| (n / 2.0 + 0.5).to_array().map(quantized)).collect();
    png::encode_rgb16(&Rgb16 { width, height, pixels }, &mut normal_image)?;
    write_base(map, &atlas, &mut base)?;
    Ok([
        (path.with_file_name(&manifest.displacement_image), depth_image),
        (path.with_file_name(&manifest.normal_image), normal_image),
        (path.with_file_name(format!("{stem}-base.obj")), base),
        (path.to_owned(), serde_json::to_vec(&manifest)?),
    ])
}

/// Unlike a scene's OBJ, it keeps its vertices shared across the seams of the texture coordinates.
fn write_base(map: &DisplacementMap, atlas: &Atlas, out: &mut dyn Write) -> io::Result<()> {
    let base = map.frame.restore(map.base.clone());
    for (position, normal) in base.positions.iter().zip(&base.normals) {
        writeln!(out, "v {} {} {}", position.x, position.y, position.z)?;
        writeln!(out, "vn {} {} {}", normal.x, normal.y, normal.z)?;
    }
    let uvs = map.base_mesh(atlas).uvs;
    uvs.iter().try_for_each(|uv| writeln!(out, "vt {} {}", uv.x, uv.y))?;
    (1..).step_by(3).zip(&base.triangles).try_for_each(|(uv, corners): (u32, _)| {
        let [a, b, c] = corners.map(|vertex| vertex + 1);
        writeln!(out, "f {a}/{uv}/{a} {b}/{}/{b} {c}/{}/{c}", uv + 1, uv + 2)
    })
}

pub(crate) fn read(
    bytes: &[u8],
    beside: Companions,
    max_pixels: u64,
) -> Result<DisplacementMap, ReadError> {
    let manifest = Manifest::parse(&decode::text(bytes))?;
    let mut base = manifest.base()?;
    let frame = UnitFrame::around(&base).map_err(String::from)?;
    base.positions.iter_mut().for_each(|position| *position = frame.to_unit(*position));
    let range = (f64::from(manifest.depth) / frame.size) as f32;
    if !(0.0..=2.0).contains(&range) {
        return Err(format!(
            "`depth` is {}, but must be from 0 to twice the base's diagonal",
            manifest.depth
        )
        .into());
    }
    let atlas = manifest.atlas()?;
    let lattice = displacement::lattice(&base, manifest.charts.iter().map(|chart| chart.0 as f32))
        .map_err(String::from)?;
    let pixels = || lattice.sites.iter().map(|&site| atlas.index(site));

    let heights = manifest
        .image(&manifest.displacement_image, beside, |b| png::decode_gray16(b, max_pixels))?;
    let depths = pixels().map(|pixel| (1.0 - f32::from(heights[pixel]) / WHITE) * range).collect();
    let colors =
        manifest.image(&manifest.normal_image, beside, |b| png::decode_rgb16(b, max_pixels))?;
    let normal = |pixel: usize| Vec3::from(colors[pixel].map(f32::from)) / WHITE - 0.5;
    let normals = pixels().map(|pixel| normal(pixel).normalize_or(Vec3::Y)).collect();
    Ok(DisplacementMap {
        frame,
        base,
        lattice: Arc::new(lattice),
        depths,
        normals,
        paint: Arc::default(),
    })
}

impl Manifest {
    fn parse(text: &str) -> Result<Self, ReadError> {
        const FOREIGN: &str = "it is not the JSON file of a displacement map";
        let header: Header =
            serde_json::from_str(text).map_err(|error| ReadError::of_json(FOREIGN, &error))?;
        if header.format != FORMAT {
            return Err(format!("{FOREIGN}: its format is \"{}\"", header.format).into());
        }
        if header.version != VERSION {
            return Err(format!(
                "it is of version {}, and this lsc reads version {VERSION}",
                header.version
            )
            .into());
        }
        serde_json::from_str(text).map_err(|error| ReadError::of_json("the map is damaged", &error))
    }

    fn base(&self) -> Result<Mesh, ReadError> {
        let vertices = self.positions.len();
        if self.normals.len() != vertices || self.charts.len() != self.triangles.len() {
            return Err("it needs a normal for each position, and a chart for each triangle".into());
        }
        let is_sound =
            |&t: &[u32; 3]| is_proper(t) && t.iter().all(|&vertex| (vertex as usize) < vertices);
        if let Some(index) = self.triangles.iter().position(|triangle| !is_sound(triangle)) {
            return Err(format!(
                "triangle {index} does not name three of the {vertices} positions"
            )
            .into());
        }
        let unit = |(index, &normal): (usize, &[f32; 3])| {
            Vec3::from(normal)
                .try_normalize()
                .ok_or_else(|| format!("normal {index} has no direction"))
        };
        let normals = self.normals.iter().enumerate().map(unit).collect::<Result<_, _>>()?;
        let positions = self.positions.iter().copied().map(Vec3::from).collect();
        Ok(Mesh { normals, ..Mesh::new(positions, self.triangles.clone()) })
    }

    fn atlas(&self) -> Result<Atlas, ReadError> {
        let size = UVec2::from(self.image_size);
        let is_inside =
            |pixel: I64Vec2| pixel.min_element() >= 0 && pixel.cmplt(size.as_i64vec2()).all();
        let chart = |(index, &(level, x, y, sense)): (usize, &(u32, i32, i32, i32))| {
            let origin = IVec2::new(x, y);
            let far = origin.as_i64vec2() + i64::from(level) * i64::from(sense.signum());
            if level > 0
                && matches!(sense, -1 | 1)
                && is_inside(origin.as_i64vec2())
                && is_inside(far)
            {
                return Ok(Chart { origin, sense });
            }
            Err(format!("chart {index} is not a triangle inside the images").into())
        };
        Ok(Atlas {
            size,
            charts: self.charts.iter().enumerate().map(chart).collect::<Result<_, ReadError>>()?,
        })
    }

    fn image<Pixel>(
        &self,
        name: &str,
        beside: Companions,
        decode: impl Fn(&[u8]) -> Result<Image16<Pixel>, ReadError>,
    ) -> Result<Vec<Pixel>, ReadError> {
        let Image16 { width, height, pixels } =
            decode(&beside(Path::new(name))?).map_err(|error| error.in_companion(name))?;
        let [wide, high] = self.image_size;
        if [width, height] != self.image_size {
            return Err(format!(
                "`{name}` is {width} by {height} pixels, but must be {wide} by {high}"
            )
            .into());
        }
        Ok(pixels)
    }
}
