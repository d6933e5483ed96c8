//! The modules that each draw a whole shape where the turtle is.

use std::sync::Arc;

use glam::{Affine3A, Mat3A, Vec3, Vec3A};

use super::arguments::Arguments;
use super::assets::Recipe;
use super::canvas::Canvas;
use super::dispatch::surface_name;
use super::fault::{Fault, Outcome};
use super::look::{Look, Paint, TextureId};
use super::round;
use super::setup::{Lines, OwnTexture, Setup};
use super::sinks::{Figure, Purpose};
use crate::builtins::{Type, printf};
use crate::geometry::{self, Mesh, Sweep};
use crate::limits::MAX_SOLID_TRIANGLES;
use crate::scene::Handle;

/// The fewest sides of a disc, which are cheap and whose corners show.
const MIN_DISC_SIDES: u32 = 24;

/// A graph of a sweep's taper is read at so many steps.
const TAPER_STEPS: u16 = 128;

fn radius(canvas: &Canvas, diameter: Option<f32>) -> f32 {
    diameter.map_or(canvas.pose.width, |diameter| diameter * canvas.pose.scale).abs() / 2.0
}

fn round_sides(canvas: &Canvas) -> u32 {
    let sides = canvas.pose.sides;
    let doubled = (2 * sides).next_multiple_of(4);
    match canvas.tools.setup().habits.clamps_round_sides {
        true => doubled.clamp(12, sides.next_multiple_of(4).max(24)),
        false => doubled,
    }
}

pub(super) fn sphere(canvas: &mut Canvas, diameter: Option<f32>) -> Outcome {
    let (radius, sides, look) =
        (radius(canvas, diameter), round_sides(canvas), canvas.look_to_map());
    if radius == 0.0 {
        return Ok(());
    }
    let mesh = canvas.tools.assets().round(sides, None, look)?;
    // Only a texture shows which way a sphere is turned.
    let frame = if mesh.uvs.is_empty() { Mat3A::IDENTITY } else { canvas.pose.frame };
    let transform = Affine3A { matrix3: frame * radius, translation: canvas.pose.position };
    canvas.place(&mesh, transform, Some(Vec3A::splat(radius)))
}

/// In the xy plane of `frame`.
pub(super) fn disc(
    canvas: &mut Canvas,
    frame: Mat3A,
    diameter: Option<f32>,
    is_rim: bool,
) -> Outcome {
    let (radius, sides) = (radius(canvas, diameter), round_sides(canvas).max(MIN_DISC_SIDES));
    let center = canvas.pose.position;
    if is_rim && canvas.tools.setup().lines == Lines::Pixel {
        let points: Vec<_> =
            round::circle(sides).map(|p| center + frame * Vec3A::from((p * radius, 0.0))).collect();
        (0..points.len()).for_each(|at| canvas.line(points[at], points[(at + 1) % points.len()]));
        return Ok(());
    }
    let half_width = if is_rim { canvas.pose.width / 2.0 } else { 0.0 };
    let outer = radius + half_width;
    if outer == 0.0 {
        return Ok(());
    }
    let hole = if is_rim { ((radius - half_width) / outer).max(0.0) } else { 0.0 };
    let look = canvas.look_to_map();
    let mesh = canvas.tools.assets().round(sides, Some(hole), look)?;
    let reach = (frame.x_axis * frame.x_axis + frame.y_axis * frame.y_axis).sqrt() * outer;
    canvas.place(&mesh, Affine3A { matrix3: frame * outer, translation: center }, Some(reach))
}

/// The turtle's frame, unless it is scaled to nothing.
fn placement(canvas: &Canvas, scale: Vec3A) -> Option<Affine3A> {
    let (pose, scale) = (&canvas.pose, scale * canvas.pose.scale);
    let matrix3 = pose.frame * Mat3A::from_diagonal(scale.into());
    (scale != Vec3A::ZERO).then_some(Affine3A { matrix3, translation: pose.position })
}

fn place(canvas: &mut Canvas, mesh: &Arc<Mesh>, scale: Vec3A) -> Outcome {
    placement(canvas, scale).map_or(Ok(()), |transform| canvas.place(mesh, transform, None))
}

pub(super) fn mesh(canvas: &mut Canvas, arguments: Arguments) -> Outcome {
    let handle = arguments.handle(0, &Type::Mesh).ok_or(Fault::Missing("a mesh"))?;
    let scale = arguments.vector(1).unwrap_or(Vec3A::splat(arguments.number(1).unwrap_or(1.0)));
    let value = canvas.tools.assets().value(handle).clone();
    // A texture is cast on a sub-model as a whole.
    let is_textured = canvas.look_to_map().is_some_and(|it| canvas.tools.assets().is_textured(it));
    match value.sub_model().filter(|model| !(is_textured && model.is_plain())) {
        Some(ref model) => {
            if let Some(transform) = placement(canvas, scale) {
                canvas.add(Figure::SubModel { model, transform });
            }
            Ok(())
        }
        None => place(canvas, value.mesh(), scale),
    }
}

pub(super) fn sweep(canvas: &mut Canvas, arguments: Arguments) -> Outcome {
    let [Some(profile), Some(path), graph] = [0, 1, 2].map(|at| arguments.handle(at, &Type::Curve))
    else {
        return Err(Fault::Missing("two curves"));
    };
    let (end, capped) = (arguments.number(2).unwrap_or(1.0), canvas.tools.setup().caps);
    let taper = graph.unwrap_or(end.to_bits());
    let recipe = Recipe::Sweep { profile, path, taper, is_graph: graph.is_some() };
    let mesh = canvas.tools.assets().mesh(recipe, |heap| {
        let curve = |handle| heap.get(f32::from_bits(handle)).curve().clone();
        let (profile, path) = (curve(profile), curve(path));
        if 2 * profile.points().len() as u64 * path.points().len() as u64 > MAX_SOLID_TRIANGLES {
            return Err(Fault::SweepTooLarge);
        }
        let steps = (0..=TAPER_STEPS).map(|step| f64::from(step) / f64::from(TAPER_STEPS));
        let scales = match graph.map(curve) {
            Some(graph) => steps.map(|x| graph.height_at(x).max(0.0)).collect(),
            None => vec![1.0, f64::from(end.max(0.0))],
        };
        Ok(geometry::sweep(&profile, &path, &Sweep { scales, capped, ..Sweep::default() }))
    })?;
    place(canvas, &mesh, Vec3A::ONE)
}

/// It also moves the turtle to the surface's end point.
pub(super) fn surface(canvas: &mut Canvas, arguments: Arguments) -> Outcome {
    let (setup, name) = (canvas.tools.setup(), surface_name(arguments.symbol()));
    let Some(named) = setup.surfaces.get(name) else {
        canvas.tools.warn(format!("the view has no surface `{name}`, so `~{name}` draws nothing"));
        return Ok(());
    };
    let uniform = Vec3A::splat(arguments.number(0).unwrap_or(1.0));
    let separate = arguments.coordinates(0).filter(|_| arguments.count() >= 3);
    let mut look = canvas.look;
    match named.texture {
        Some(OwnTexture::Numbered(id)) => look.texture = canvas.tools.numbered_texture(id),
        Some(OwnTexture::Image(index)) => look.texture = Some(TextureId::OfSurface(index)),
        None => {}
    }
    let spans_surface = canvas.tools.assets().texture_of(look).is_some_and(|it| it.spans_surface);
    for piece in &named.surface.pieces {
        canvas.look = on_surface(setup, look, piece.colors);
        let mesh = if spans_surface { &piece.draped } else { &piece.mesh };
        place(canvas, mesh, separate.unwrap_or(uniform))?;
    }
    // As in cpfg, three scales leave the end point as it is.
    let scale = if separate.is_some() { Vec3A::ONE } else { uniform };
    canvas.pose.shift(Vec3A::from(named.surface.end) * scale);
    Ok(())
}

/// The look of a surface that may have colours of its own.
pub(super) fn on_surface(Setup { palette, .. }: &Setup, mut look: Look, own: [i32; 2]) -> Look {
    let [front, back] = own.map(|index| (index != 0).then_some(index));
    if let Paint::Indexed(index) = front.map_or(look.paint, Paint::Indexed) {
        look.paint = Paint::Indexed(palette.on_surface(index));
    }
    Look { back: back.or(look.back).map(|index| palette.on_surface(index)), ..look }
}

pub(super) fn label(canvas: &mut Canvas, arguments: Arguments) {
    let Some(format) = arguments.handle(0, &Type::String) else {
        return canvas.tools.warn("`@L` needs a text in quotes");
    };
    let position = Vec3::from(canvas.pose.position);
    if canvas.sink.purpose() == Purpose::Draw && position.is_finite() {
        let numbers = (1..arguments.count()).filter_map(|index| arguments.number(index));
        let numbers: Vec<f64> = numbers.map(f64::from).collect();
        let format = canvas.tools.assets().value(format).clone();
        let text = printf::format(format.string(), &numbers).unwrap_or_else(|cause| {
            canvas.tools.warn(format!("`@L` shows its text as it is: {cause}"));
            format.string().to_owned()
        });
        canvas.add(Figure::Label { position, text });
    }
}

pub(super) fn handle(canvas: &mut Canvas, arguments: Arguments) {
    let (pose, assets) = (&canvas.pose, canvas.tools.assets());
    let position = Vec3::from(pose.position);
    if canvas.sink.purpose() == Purpose::Draw && position.is_finite() {
        let axis = |index| {
            let name = assets.value(arguments.handle(index, &Type::String)?);
            let direction = pose.frame * arguments.vector(index + 1)? * pose.scale;
            Some((name.string().to_owned(), direction.into()))
        };
        let axes = [0, 2].into_iter().filter_map(axis).collect();
        let color = assets.material(canvas.look).color;
        canvas.add(Figure::Handle(Handle { position, axes, color }));
    }
}
