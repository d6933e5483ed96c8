//! The patches of `@PS`, `@PC` and `@PD`, whose control points outlast their branches.

use glam::Affine3A;
use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::canvas::{Canvas, strips};
use super::fault::Outcome;
use super::shapes::on_surface;
use crate::formats::cpfg::patch::{Basis, Patch, USUAL_STRIPS};
use crate::geometry::Mesh;

#[derive(Clone, Default)]
pub(super) struct Patches(FxHashMap<i32, Patch>);

impl Patches {
    pub fn bytes(&self) -> usize {
        2 * size_of::<Patch>() * self.0.len()
    }

    fn named(&mut self, arguments: Arguments) -> &mut Patch {
        self.0.entry(arguments.number(0).unwrap_or(0.0) as i32).or_default()
    }

    pub fn start(&mut self, arguments: Arguments) {
        let basis = match arguments.number(1).map(|basis| basis as i32) {
            Some(2) => Basis::BSpline,
            Some(3) => Basis::Cardinal,
            _ => Basis::Bezier,
        };
        *self.named(arguments) = Patch { basis, ..Patch::default() };
    }

    pub fn set_point(&mut self, canvas: &mut Canvas, arguments: Arguments) {
        let index =
            |at| arguments.number(at).filter(|n| (0.0..4.0).contains(n)).map(|n| n as usize);
        match (index(1), index(2)) {
            (Some(row), Some(column)) => {
                self.named(arguments).controls[row][column] = canvas.pose.position.into();
            }
            _ => canvas.tools.warn("`@PC` needs a row and a column from 0 to 3"),
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, arguments: Arguments) -> Outcome {
        let [rows, columns] = [1, 2].map(|at| strips(arguments.number(at), USUAL_STRIPS));
        let mut mesh = Mesh::default();
        self.named(arguments).add_to(&mut mesh, [rows?, columns?]);
        canvas.look = on_surface(canvas.tools.setup(), canvas.look, [0, 0]);
        canvas.place(&mesh.into(), Affine3A::IDENTITY, None)
    }
}
