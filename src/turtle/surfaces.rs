//! The commands that place meshes: `Mesh`, `Sweep`, `~` and the patches.

use std::sync::Arc;

use glam::{Affine3A, Mat3A, Vec3A};

use super::arguments::Arguments;
use super::setup::OwnTexture;
use super::style::{Look, Paint};
use super::walker::{Outcome, Walker};
use crate::builtins::{Command, Type};
use crate::formats::cpfg::patch::{Basis, Patch, USUAL_STRIPS};
use crate::geometry::{Mesh, Sweep, sweep};
use crate::limits::{MAX_SOLID_TRIANGLES, MAX_STRIPS};

/// A graph of a sweep's taper is read at so many steps.
const TAPER_STEPS: u16 = 128;

impl Walker<'_> {
    /// Places a mesh in the turtle's frame, unless it is scaled to nothing.
    fn place(&mut self, mesh: &Arc<Mesh>, scale: Vec3A, look: Look) -> Outcome {
        let scale = scale * self.pose.scale;
        if scale == Vec3A::ZERO {
            return Ok(());
        }
        let matrix3 = self.pose.frame * Mat3A::from_diagonal(scale.into());
        self.canvas.place(mesh, Affine3A { matrix3, translation: self.pose.position }, None, look)
    }

    pub fn mesh(&mut self, arguments: Arguments) -> Outcome {
        let (_, mesh) = arguments.shared(0, &Type::Mesh).ok_or("`Mesh` needs a mesh")?;
        let scale = arguments.vector(1).unwrap_or(Vec3A::splat(arguments.number(1).unwrap_or(1.0)));
        self.place(mesh.mesh(), scale, self.style().look)
    }

    pub fn sweep(&mut self, arguments: Arguments) -> Outcome {
        let [Some(profile), Some(path), graph] =
            [0, 1, 2].map(|index| arguments.shared(index, &Type::Curve))
        else {
            return Err("`Sweep` needs two curves".to_owned());
        };
        let end = arguments.number(2).unwrap_or(1.0);
        let taper = graph.as_ref().map_or(end.to_bits(), |(handle, _)| *handle);
        let key = ([profile.0, path.0, taper], graph.is_some());
        if !self.shapes.sweeps.contains_key(&key) {
            let (profile, path) = (profile.1.curve(), path.1.curve());
            if 2 * profile.points().len() as u64 * path.points().len() as u64 > MAX_SOLID_TRIANGLES
            {
                return Err(format!(
                    "this sweep is over the limit of {MAX_SOLID_TRIANGLES} triangles"
                ));
            }
            let steps = (0..=TAPER_STEPS).map(|step| f64::from(step) / f64::from(TAPER_STEPS));
            let scales = match &graph {
                Some((_, graph)) => steps.map(|x| graph.curve().height_at(x).max(0.0)).collect(),
                None => vec![1.0, f64::from(end.max(0.0))],
            };
            let mesh = sweep(
                profile,
                path,
                &Sweep { scales, capped: self.pen.capped, ..Sweep::default() },
            );
            self.canvas.charge(mesh.bytes())?;
            self.shapes.sweeps.insert(key, mesh.into());
        }
        self.place(&self.shapes.sweeps[&key].clone(), Vec3A::ONE, self.style().look)
    }

    pub fn surface(&mut self, arguments: Arguments) -> Outcome {
        let (setup, name) = (self.turtle.setup, &arguments.symbol.name);
        let name = name.strip_prefix('~').unwrap_or(name);
        let Some(named) = setup.surfaces.get(name) else {
            self.warn(format!("the view has no surface `{name}`, so `~{name}` draws nothing"));
            return Ok(());
        };
        let uniform = Vec3A::splat(arguments.number(0).unwrap_or(1.0));
        let separate = arguments.coordinates(0).filter(|_| arguments.count() >= 3);
        let mut look = self.style().look;
        match &named.texture {
            Some(OwnTexture::Numbered(id)) => look.wrap = self.numbered_wrap(*id),
            Some(OwnTexture::Image(image)) => look.wrap = Some(self.own_wrap(image)),
            None => {}
        }
        let is_draped = self.wrap(look).is_some_and(|wrap| wrap.is_draped);
        for piece in &named.surface.pieces {
            let mesh = if is_draped { &piece.draped } else { &piece.mesh };
            self.place(mesh, separate.unwrap_or(uniform), self.on_surface(look, piece.colors))?;
        }
        // As in cpfg, three scales leave the end point as it is.
        self.pose.shift(
            Vec3A::from(named.surface.end) * if separate.is_some() { Vec3A::ONE } else { uniform },
        );
        Ok(())
    }

    /// The look of a surface that may have colours of its own.
    fn on_surface(&self, mut look: Look, own: [i32; 2]) -> Look {
        let palette = &self.turtle.setup.palette;
        let [front, back] = own.map(|index| (index != 0).then_some(index));
        if let Paint::Indexed(index) = front.map_or(look.paint, Paint::Indexed) {
            look.paint = Paint::Indexed(palette.on_surface(index));
        }
        Look { back: back.or(look.back).map(|index| palette.on_surface(index)), ..look }
    }

    pub fn patch(&mut self, command: Command, arguments: Arguments) -> Outcome {
        let id = arguments.number(0).unwrap_or(0.0) as i32;
        if !self.shapes.patches.contains_key(&id) {
            self.canvas.charge(2 * size_of::<Patch>())?;
        }
        let patch = self.shapes.patches.entry(id).or_default();
        match command {
            Command::PatchStart => {
                let basis = match arguments.number(1).map(|basis| basis as i32) {
                    Some(2) => Basis::BSpline,
                    Some(3) => Basis::Cardinal,
                    _ => Basis::Bezier,
                };
                *patch = Patch { basis, ..Patch::default() };
            }
            Command::PatchPoint => {
                let index = |at| {
                    arguments.number(at).filter(|n| (0.0..4.0).contains(n)).map(|n| n as usize)
                };
                match (index(1), index(2)) {
                    (Some(row), Some(column)) => {
                        patch.controls[row][column] = self.pose.position.into()
                    }
                    _ => self.warn("`@PC` needs a row and a column from 0 to 3".to_owned()),
                }
            }
            _ => {
                let [rows, columns] = [1, 2].map(|at| strips(arguments.number(at), USUAL_STRIPS));
                let mut mesh = Mesh::default();
                patch.add_to(&mut mesh, [rows?, columns?]);
                self.canvas.charge(mesh.bytes())?;
                let look = self.on_surface(self.style().look, [0, 0]);
                self.canvas.place(&mesh.into(), Affine3A::IDENTITY, None, look)?;
            }
        }
        Ok(())
    }
}

pub(super) fn strips(given: Option<f32>, usual: usize) -> Result<usize, String> {
    match given {
        Some(strips) if strips > MAX_STRIPS as f32 => {
            Err(format!("{strips} strips are over the limit of {MAX_STRIPS}"))
        }
        Some(strips) => Ok((strips as usize).max(1)),
        None => Ok(usual),
    }
}
