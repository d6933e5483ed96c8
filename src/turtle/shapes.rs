//! The commands that draw something other than a segment.

use std::sync::Arc;

use glam::{Affine3A, Mat3A, Vec3, Vec3A};
use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::canvas::Purpose;
use super::setup::Lines;
use super::style::Look;
use super::tubes::Spline;
use super::walker::{Outcome, Walker};
use super::{mapping, round};
use crate::builtins::{Command, Type, printf};
use crate::formats::cpfg::patch::Patch;
use crate::geometry::{Mesh, triangulate};
use crate::scene::{Handle, Label, Shape};
use crate::source::Dialect;

/// The fewest sides of a disc, which are cheap and whose corners show.
const MIN_DISC_SIDES: u32 = 24;

#[derive(Clone)]
pub(super) struct Outline {
    corners: Vec<Vec3>,
    /// As in cpfg, that of the first corner.
    look: Look,
    /// The turtle's frame at the `{`, which a texture stands upright in.
    frame: Mat3A,
}

/// What the walk remembers across branches in order to draw shapes.
#[derive(Clone, Default)]
pub(super) struct Shapes {
    /// The polygons that are open, innermost last.
    pub outlines: Vec<Outline>,
    pub patches: FxHashMap<i32, Patch>,
    /// Swept meshes, by the bits of the parameters that made them.
    pub sweeps: FxHashMap<([u32; 3], bool), Arc<Mesh>>,
    /// Unit meshes by sides, for a disc the bits of its hole, and whether they are textured.
    rounds: FxHashMap<(u32, Option<u32>, bool), Arc<Mesh>>,
    /// Whether a tube has been begun with `{`, so that moves may add points to it.
    pub has_marking_tube: bool,
}

impl Walker<'_> {
    pub fn draw(&mut self, command: Command, arguments: Arguments) -> Outcome {
        let first = arguments.number(0);
        match command {
            // It moves the turtle too.
            Command::Surface => return self.surface(arguments),
            _ if self.canvas.purpose == Purpose::Query => return Ok(()),
            Command::Sphere => return self.sphere(first),
            Command::Disc | Command::Circle => {
                return self.disc(self.pose.frame, first, command == Command::Circle);
            }
            Command::FacingDisc | Command::FacingCircle => {
                return self.disc(Mat3A::IDENTITY, first, command == Command::FacingCircle);
            }
            Command::Mesh => return self.mesh(arguments),
            Command::Sweep => return self.sweep(arguments),
            Command::Label => return self.label(arguments),
            Command::Handle => return self.handle(arguments),
            _ => self.require_whole_string()?,
        }
        match (command, first.and_then(Spline::numbered)) {
            (Command::Open, None) => {
                let (look, frame) = (self.style().look, self.pose.frame);
                self.shapes.outlines.push(Outline { corners: Vec::new(), look, frame });
                self.canvas.charge(size_of::<Outline>())
            }
            (Command::Close, None) => self.fill(),
            (Command::Open, Some(spline)) => {
                self.shapes.has_marking_tube = true;
                self.begin_tube(spline, true)
            }
            (Command::Close, Some(_)) => self.end_tube(),
            (Command::Corner, _) => self.mark(first, true),
            (Command::TubeStart, _) => {
                self.begin_tube(Spline::default(), false).and_then(|()| self.add_control(None))
            }
            (Command::TubePoint, _) => self.add_control(first),
            (Command::TubeEnd, _) => self.add_control(first).and_then(|()| self.end_tube()),
            _ => self.patch(command, arguments),
        }
    }

    /// Whether a move may have to leave a corner.
    pub fn is_outlining(&self) -> bool {
        !self.shapes.outlines.is_empty() || self.shapes.has_marking_tube
    }

    /// Adds a corner to the open polygon, or a point to the open tube.
    pub fn mark(&mut self, strips: Option<f32>, is_explicit: bool) -> Outcome {
        let (corner, look) = (self.pose.position.into(), self.style().look);
        let takes_point =
            self.style().tube.as_ref().is_some_and(|tube| is_explicit || tube.marks_moves);
        match self.shapes.outlines.last_mut() {
            Some(outline) if strips.is_none() || !takes_point => {
                if outline.corners.is_empty() {
                    outline.look = look;
                }
                if outline.corners.last() != Some(&corner) {
                    outline.corners.push(corner);
                }
                self.canvas.charge(size_of::<Vec3>())
            }
            _ if takes_point => self.add_control(strips),
            _ => Ok(()),
        }
    }

    fn fill(&mut self) -> Outcome {
        let Some(Outline { mut corners, look, frame }) = self.shapes.outlines.pop() else {
            self.warn("a `}` has no `{`, and does nothing".to_owned());
            return Ok(());
        };
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        if !corners.iter().all(|corner| corner.is_finite()) {
            return Err("a corner of this polygon is not finite".to_owned());
        }
        let triangles = triangulate(&corners);
        if triangles.is_empty() {
            return Ok(());
        }
        if self.canvas.needs_coordinates(look) {
            let mesh = mapping::polygon(&Mesh::new(corners, triangles), frame);
            self.canvas.charge(mesh.bytes())?;
            return self.canvas.place(&mesh.into(), Affine3A::IDENTITY, None, look);
        }
        corners.iter().for_each(|&corner| self.canvas.extent.add(corner.into(), Vec3A::ZERO));
        self.canvas.extent.triangles += triangles.len() as u64;
        self.canvas.add(look, |scene| {
            let start = scene.points.len() as u32;
            scene.points.extend(corners);
            Shape::Polygon(start..scene.points.len() as u32)
        })
    }

    fn radius(&self, diameter: Option<f32>) -> f32 {
        diameter.map_or(self.pose.width, |diameter| diameter * self.pose.scale).abs() / 2.0
    }

    fn round_sides(&self) -> u32 {
        let sides = self.pose.sides;
        match self.turtle.setup.dialect {
            Dialect::Cpfg => {
                (2 * sides).next_multiple_of(4).clamp(12, sides.next_multiple_of(4).max(24))
            }
            Dialect::Lsys => (2 * sides).next_multiple_of(4),
        }
    }

    fn sphere(&mut self, diameter: Option<f32>) -> Outcome {
        let (radius, sides) = (self.radius(diameter), self.round_sides());
        if radius == 0.0 {
            return Ok(());
        }
        let mesh = self.round(sides, None)?;
        let reach = Vec3A::splat(radius);
        // Only a texture shows which way a sphere is turned.
        let frame = if mesh.uvs.is_empty() { Mat3A::IDENTITY } else { self.pose.frame };
        let transform = Affine3A { matrix3: frame * radius, translation: self.pose.position };
        self.canvas.place(&mesh, transform, Some(reach), self.style().look)
    }

    fn disc(&mut self, frame: Mat3A, diameter: Option<f32>, is_rim: bool) -> Outcome {
        let (radius, sides) = (self.radius(diameter), self.round_sides().max(MIN_DISC_SIDES));
        if is_rim && self.turtle.setup.lines == Lines::Pixel {
            let center = self.pose.position;
            let points: Vec<_> = round::circle(sides)
                .map(|p| center + frame * Vec3A::from((p * radius, 0.0)))
                .collect();
            return (0..points.len())
                .try_for_each(|at| self.line(points[at], points[(at + 1) % points.len()]));
        }
        let half_width = if is_rim { self.pose.width / 2.0 } else { 0.0 };
        let outer = radius + half_width;
        if outer == 0.0 {
            return Ok(());
        }
        let hole = if is_rim { ((radius - half_width) / outer).max(0.0) } else { 0.0 };
        let mesh = self.round(sides, Some(hole))?;
        let transform = Affine3A { matrix3: frame * outer, translation: self.pose.position };
        let reach = (frame.x_axis * frame.x_axis + frame.y_axis * frame.y_axis).sqrt() * outer;
        self.canvas.place(&mesh, transform, Some(reach), self.style().look)
    }

    /// The unit sphere, or the unit disc with this hole.
    fn round(&mut self, sides: u32, hole: Option<f32>) -> Result<Arc<Mesh>, String> {
        let is_textured = self.canvas.needs_coordinates(self.style().look);
        let key = (sides, hole.map(f32::to_bits), is_textured);
        if let Some(mesh) = self.shapes.rounds.get(&key) {
            return Ok(mesh.clone());
        }
        let mut mesh = hole.map_or_else(|| round::sphere(sides), |hole| round::disc(sides, hole));
        if is_textured {
            mesh = if hole.is_some() { mapping::disc(&mesh) } else { mapping::globe(&mesh) };
        }
        self.canvas.charge(mesh.bytes())?;
        Ok(self.shapes.rounds.entry(key).or_insert(mesh.into()).clone())
    }

    /// A plain line.
    pub fn line(&mut self, from: Vec3A, to: Vec3A) -> Outcome {
        [from, to].into_iter().for_each(|end| self.canvas.extent.add(end, Vec3A::ZERO));
        let width = self.pose.width;
        self.canvas.add(self.style().look, |_| Shape::Line {
            from: from.into(),
            to: to.into(),
            width,
        })
    }

    fn label(&mut self, arguments: Arguments) -> Outcome {
        let Some((_, format)) = arguments.shared(0, &Type::String) else {
            self.warn("`@L` needs a text in quotes".to_owned());
            return Ok(());
        };
        let position = Vec3::from(self.pose.position);
        if self.canvas.is_building() && position.is_finite() {
            let numbers = (1..arguments.count()).filter_map(|index| arguments.number(index));
            let numbers: Vec<f64> = numbers.map(f64::from).collect();
            let text = printf::format(format.string(), &numbers).unwrap_or_else(|cause| {
                self.warn(format!("`@L` shows its text as it is: {cause}"));
                format.string().to_owned()
            });
            self.canvas.charge(size_of::<Label>() + text.len())?;
            let material = self.canvas.material(self.style().look);
            self.canvas.scene.labels.push(Label { position, text, material });
        }
        Ok(())
    }

    fn handle(&mut self, arguments: Arguments) -> Outcome {
        let axis = |index| {
            let (_, name) = arguments.shared(index, &Type::String)?;
            let direction = self.pose.frame * arguments.vector(index + 1)? * self.pose.scale;
            Some((name.string().to_owned(), direction.into()))
        };
        let (position, axes) =
            (Vec3::from(self.pose.position), [0, 2].into_iter().filter_map(axis).collect());
        if self.canvas.is_building() && position.is_finite() {
            let color = self.canvas.mix(self.style().look).color;
            self.canvas.scene.handles.push(Handle { position, axes, color });
            self.canvas.charge(4 * size_of::<Handle>())?;
        }
        Ok(())
    }
}
