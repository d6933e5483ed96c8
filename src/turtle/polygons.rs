//! The polygons between `{` and `}`. They may nest, and may take corners from several branches.

use glam::{Affine3A, Mat3A, Vec3, Vec3A};

use super::canvas::Canvas;
use super::fault::{Fault, Outcome};
use super::look::Look;
use super::mapping;
use super::sinks::Figure;
use crate::geometry::{Mesh, count_triangles, triangulate};

#[derive(Clone)]
struct Outline {
    /// The index of its first corner.
    start: usize,
    /// As in cpfg, that of the first corner.
    look: Look,
    /// The turtle's frame at the `{`, which a texture stands upright in.
    frame: Mat3A,
    /// What rounding took from the first corner.
    remainder: Vec3A,
    /// How far the corners were meant to lie from the first along each axis.
    reach: Vec3A,
}

/// The polygons that are open, innermost last.
#[derive(Clone, Default)]
pub(super) struct Polygons {
    outlines: Vec<Outline>,
    corners: Vec<Vec3>,
}

impl Polygons {
    pub fn any_open(&self) -> bool {
        !self.outlines.is_empty()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.outlines[..]) + size_of_val(&self.corners[..])
    }

    pub fn open(&mut self, frame: Mat3A, look: Look) {
        let (start, zero) = (self.corners.len(), Vec3A::ZERO);
        self.outlines.push(Outline { start, look, frame, remainder: zero, reach: zero });
    }

    /// `remainder` is what rounding has taken from the position.
    #[inline]
    pub fn add_corner(&mut self, position: Vec3A, remainder: Vec3A, look: &Look) {
        let Some(outline) = self.outlines.last_mut() else { return };
        let corners = &self.corners[outline.start..];
        if let Some(&first) = corners.first() {
            let offset = position - Vec3A::from(first) + (remainder - outline.remainder);
            outline.reach = outline.reach.max(offset.abs());
        } else {
            (outline.look, outline.remainder) = (*look, remainder);
        }
        if corners.last() != Some(&position.into()) {
            self.corners.push(position.into());
        }
    }

    pub fn close(&mut self, canvas: &mut Canvas) -> Outcome {
        let Some(outline) = self.outlines.pop() else {
            canvas.tools.warn("a `}` has no `{`, and does nothing");
            return Ok(());
        };
        let filled = fill(&self.corners[outline.start..], &outline, canvas);
        self.corners.truncate(outline.start);
        filled
    }
}

fn fill(mut corners: &[Vec3], outline: &Outline, canvas: &mut Canvas) -> Outcome {
    let Some(&first) = corners.first() else { return Ok(()) };
    if let [rest @ .., last] = corners
        && *last == first
    {
        corners = rest;
    }
    if !corners.iter().all(|corner| corner.is_finite()) {
        return Err(Fault::CornerNotFinite);
    }
    canvas.detail(outline.reach.max_element(), first.into());
    let triangles = count_triangles(corners);
    if triangles == 0 {
        return Ok(());
    }
    canvas.look = outline.look;
    if canvas.look_to_map().is_some_and(|look| canvas.tools.assets().is_textured(look)) {
        let mesh =
            mapping::polygon(&Mesh::new(corners.to_vec(), triangulate(corners)), outline.frame);
        return canvas.place(&mesh.into(), Affine3A::IDENTITY, None);
    }
    canvas.add(Figure::Polygon { corners, triangles });
    Ok(())
}
