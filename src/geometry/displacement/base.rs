//! Finds the base mesh: simplifies while the surface stays a height field over it, in a thin shell.

use glam::Vec3;

use super::even::even_out;
use super::features::{Borders, creases};
use super::field::{HeightField, Limits};
use super::prism::area_vector;
use super::refine::refine;
use super::shells::Shells;
use crate::geometry::Mesh;
use crate::geometry::simplify::simplify;

/// In spacings of the samples: a shorter run of sharp edges is a scan's noise, and no crease.
const SHORTEST_CREASE: f32 = 20.0;
/// In spacings of the samples: how far an open border may move.
const BORDER_TOLERANCE: f32 = 0.5;
/// In spacings of the samples: longer edges are cut before simplification.
const CUT_LENGTH: f32 = 4.0;
/// Bounds the triangles that cutting a mesh of slivers can add.
const MAX_CUTS: f32 = 500_000.0;

pub(super) struct Base {
    /// It runs through the surface; its normals are the rays' directions.
    pub mesh: Mesh,
    /// For each face, the area of the surface over it; for a sliver, enough for samples along it.
    pub covered: Vec<f32>,
    /// For each face, its shell.
    pub shell: Vec<u32>,
}

/// The base strays at most `tolerance` from the surface, which is to be sampled `spacing` apart.
pub(super) fn find_base(shells: &Shells, tolerance: f32, spacing: f32) -> Base {
    let perimeter = |[a, b, c]: [Vec3; 3]| a.distance(b) + b.distance(c) + c.distance(a);
    let lengths: f32 =
        shells.mesh.triangles.iter().map(|&t| perimeter(shells.mesh.corners(t))).sum();
    let cut = (CUT_LENGTH * spacing).max(lengths / MAX_CUTS);
    let (fine, parents) = refine(&shells.mesh, cut);
    let shell_of = |triangle: u32| shells.shell[parents[triangle as usize] as usize];
    let mut areas = vec![0.0; shells.count];
    for (triangle, &corners) in (0..).zip(&fine.triangles) {
        areas[shell_of(triangle) as usize] += area_vector(&fine.positions, corners).length();
    }
    // A small shell gets tighter limits, or it would vanish.
    let limits = |triangle: u32| {
        let area: f32 = areas[shell_of(triangle) as usize];
        let overhang = (spacing * spacing).min(0.005 * area);
        Limits { shell: shell_of(triangle), distance: tolerance.min(0.02 * area.sqrt()), overhang }
    };
    let mut field = HeightField::new(&fine, &creases(&fine, SHORTEST_CREASE * spacing), limits);
    let mut borders = Borders::new(&fine, BORDER_TOLERANCE * spacing);
    let coarse = simplify(&fine, 0, |collapse| {
        let permitted = borders.permit(collapse) && field.permit(collapse);
        if permitted {
            borders.merge(collapse);
        }
        permitted
    });

    let mut mesh = coarse.mesh;
    field.renumber(&coarse.coarse_vertex, mesh.positions.len(), &coarse.fine_triangle);
    field.smooth_directions(&mesh);
    even_out(&mut mesh, &mut field, cut);
    let covered = (0..).zip(&mesh.triangles).map(|(f, &t)| field.covered(&mesh, f, t)).collect();
    mesh.normals = field.normals();
    Base { mesh, covered, shell: field.shells() }
}
