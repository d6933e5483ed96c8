//! Writes SVG: lines as long strokes, surfaces as flat filled outlines, and labels as text.

mod marks;
mod paths;

use std::fmt::{self, Display};
use std::io::{self, Write};

use glam::{Mat4, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::marks::{Mark, Pen, Projector};
use self::paths::{Point, Segment, UNITS_PER_PIXEL, join};
use super::palette::{Palette, hex};
use crate::geometry::Material;
use crate::scene::Scene;

/// Labels are this share of the page's height.
const TEXT_SIZE: f32 = 1.0 / 50.0;

/// The sheet, and the camera that looks at the scene.
pub(crate) struct Page {
    pub width: u32,
    pub height: u32,
    pub background: Option<Vec3>,
    /// After division by w, x runs from -1 at the left to 1, and y from -1 at the bottom to 1.
    pub clip_from_world: Mat4,
}

impl Page {
    /// The colour of a stroke or a label. If the grammar chose none, one that stands out.
    fn ink(&self, color: Vec3) -> String {
        let is_dark = self.background.is_some_and(|paper| paper.element_sum() < 1.2);
        let plain = if is_dark { Vec3::ONE } else { Vec3::ZERO };
        hex(if color == Material::default().color { plain } else { color })
    }
}

pub(crate) fn write(scene: &Scene, page: &Page, out: &mut dyn Write) -> io::Result<()> {
    let (palette, projector) = (Palette::new(scene), Projector::new(scene, page));
    let mut marks: Vec<(i32, Mark)> =
        scene.items.par_iter().flat_map_iter(|item| projector.marks(item, &palette)).collect();
    // The sort is stable, so flat work stays in the order that it was drawn.
    marks.par_sort_by_key(|&(depth, _)| std::cmp::Reverse(depth));
    let Page { width, height, .. } = page;
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\"{} stroke-linecap=\"round\" stroke-linejoin=\"round\">",
        // A rectangle would be traced by a plotter.
        page.background.map_or(String::new(), |c| format!(" style=\"background:#{}\"", hex(c))),
    )?;
    let both_strokes = |a: &(_, Mark), b: &(_, Mark)| a.1.stroke().and(b.1.stroke()).is_some();
    for layer in marks.chunk_by(both_strokes) {
        match &layer[0].1 {
            Mark::Fill { color, entry, loops } => {
                let opacity = opacity("fill", &palette, *entry);
                write!(out, "<path fill=\"#{}\"{opacity} d=\"", hex(*color))?;
                loops.iter().try_for_each(|points| write!(out, "{}", Path(points)))?;
                writeln!(out, "\"/>")?;
            }
            Mark::Stroke(..) => {
                strokes(layer.iter().filter_map(|m| m.1.stroke()), page, &palette, out)?
            }
        }
    }
    labels(scene, page, &projector, out)?;
    writeln!(out, "</svg>")
}

/// Writes a group for each pen, so that a plotter changes pens seldom.
fn strokes(
    strokes: impl Iterator<Item = (Pen, Segment)>,
    page: &Page,
    palette: &Palette,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (mut indices, mut groups) = (FxHashMap::default(), Vec::new());
    for (pen, segment) in strokes {
        let index = *indices.entry(pen).or_insert_with(|| {
            groups.push((pen, Vec::new()));
            groups.len() - 1
        });
        groups[index].1.push(segment);
    }
    for (pen, segments) in groups {
        let (color, width) = (page.ink(palette.entry(pen.entry).flat_color), Pixels(pen.width));
        let opacity = opacity("stroke", palette, pen.entry);
        writeln!(out, "<g fill=\"none\" stroke=\"#{color}\" stroke-width=\"{width}\"{opacity}>")?;
        for points in join(&segments) {
            writeln!(out, "<path d=\"{}\"/>", Path(&points))?;
        }
        writeln!(out, "</g>")?;
    }
    Ok(())
}

fn opacity(paint: &str, palette: &Palette, entry: u32) -> String {
    match palette.entry(entry).material.opacity {
        1.0.. => String::new(),
        opacity => format!(" {paint}-opacity=\"{opacity}\""),
    }
}

fn labels(
    scene: &Scene,
    page: &Page,
    projector: &Projector,
    out: &mut dyn Write,
) -> io::Result<()> {
    let size = (page.height as f32 * TEXT_SIZE).ceil();
    for label in &scene.labels {
        let Some([x, y]) = projector.point(label.position).map(|at| at.map(Pixels)) else {
            continue;
        };
        let (color, text) = (page.ink(scene.materials[label.material as usize].color), &label.text);
        writeln!(
            out,
            "<text x=\"{x}\" y=\"{y}\" fill=\"#{color}\" font-family=\"sans-serif\" \
             font-size=\"{size}\" xml:space=\"preserve\">{}</text>",
            escape(text),
        )?;
    }
    Ok(())
}

/// XML cannot hold most control characters even as references, so they become spaces.
fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// A length on the page, shown in pixels.
struct Pixels(i32);

impl Display for Pixels {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", f64::from(self.0) / f64::from(UNITS_PER_PIXEL))
    }
}

/// Path data for a polyline, closed if it ends where it starts.
struct Path<'a>(&'a [Point]);

impl Display for Path<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let is_closed = self.0.len() > 3 && self.0.first() == self.0.last();
        for (index, point) in self.0[..self.0.len() - usize::from(is_closed)].iter().enumerate() {
            let (command, [x, y]) = (["M", "L", " "][index.min(2)], point.map(Pixels));
            write!(out, "{command}{x} {y}")?;
        }
        out.write_str(if is_closed { "Z" } else { "" })
    }
}
