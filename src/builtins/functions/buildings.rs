//! Footprints from maps, and the walls and roofs that stand on polygons.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::polygons::{curves, length, size, within};
use super::shapes::flag;
use super::{Call, CallError, Function, Run, Value};
use crate::builtins::Object;
use crate::formats::geojson::{self, Crs, Footprint};
use crate::geometry::polygon::LARGEST_COORDINATE;
use crate::geometry::roof::{Building, Roof, RoofError, RoofShape, Section};
use crate::geometry::walls::Walls;
use crate::geometry::{Mesh, Polygon};
use crate::limits::MAX_SOLID_TRIANGLES;

/// In degrees. Toward 90, heights grow without bound.
const STEEPEST_PITCH: f64 = 89.0;

/// An example in which `map` is the bundled map.
macro_rules! on_the_map {
    ($axiom:literal) => {
        concat!("let map = load_footprints(\"std/town.geojson\")\nAxiom: ", $axiom)
    };
}

/// An example in which `top` is a roof's surface.
macro_rules! on_a_roof {
    ($shape:literal, $axiom:literal) => {
        concat!("let top = roof_surface(rectangle(9, 6), 35, \"", $shape, "\")\nAxiom: ", $axiom)
    };
}

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "load_footprints(path: string, crs: string = \"wgs84\", origin: string = \"\") \
                    -> [footprint]",
        text: "The Polygon and MultiPolygon features of a GeoJSON file, with north along -z. \
               `crs` is \"wgs84\" for degrees, which become metres, or \"planar\". The map is \
               centred on `origin`, such as \"8.54, 47.37\", or else on a point that is reported. \
               A faulty feature is skipped with a warning.",
        example: on_the_map!("F(count(map))"),
        run: Run::Pure(load_footprints),
    },
    Function {
        signature: "footprint_name(building: footprint) -> string",
        text: "A feature's `name` or `id`, or else its number. No two of a map are the same.",
        example: on_the_map!("Part(footprint_name(map[0])) F(1)"),
        run: Run::Pure(|call| Ok(call[0].object::<Footprint>().name.clone().into())),
    },
    Function {
        signature: "footprint_polygons(building: footprint) -> [polygon]",
        text: "A feature's polygons: one, or several for a MultiPolygon.",
        example: on_the_map!("for (p in footprint_polygons(map[0])) { Mesh(roof(p)) }"),
        run: Run::Pure(|call| Ok(call[0].object::<Footprint>().parts.iter().cloned().collect())),
    },
    Function {
        signature: "footprint_polygons(buildings: [footprint]) -> [polygon]",
        text: "The polygons of all the features, in one list.",
        example: on_the_map!("F(bounds(footprint_polygons(map))[1].x)"),
        run: Run::Pure(|call| {
            Ok(call[0].list().iter().flat_map(|f| f.object::<Footprint>().parts.clone()).collect())
        }),
    },
    Function {
        signature: "property(building: footprint, key: string, fallback: number) -> number",
        text: "A feature's property as a number, or `fallback` if it has no such number. Texts \
               such as \"12.5 m\" and \"41 ft\" give metres.",
        example: on_the_map!("F(property(map[0], \"building:levels\", 2))"),
        run: Run::Pure(number_property),
    },
    Function {
        signature: "property(building: footprint, key: string, fallback: string) -> string",
        text: "A feature's property as text, or `fallback` if it has none.",
        example: on_the_map!("Part(property(map[0], \"roof:shape\", \"hipped\")) F(1)"),
        run: Run::Pure(|call| {
            let text = call[0].object::<Footprint>().text(call[1].string());
            Ok(text.map_or_else(|| call[2].clone(), Value::from))
        }),
    },
    Function {
        signature: "roof(outline: polygon, pitch: number = 35, shape: string = \"hip\", \
                    wall: number = 0, overhang: number = 0) -> mesh",
        text: "A closed solid: a floor at y = 0, walls `wall` high, and a roof that reaches \
               `overhang` beyond them. `shape` is \"hip\", \"gable\", \"mansard\" or \"flat\".",
        example: "Axiom: Mesh(roof(rectangle(12, 7), 40, \"mansard\", wall: 3, overhang: 0.4))",
        run: Run::Pure(|call| {
            Ok(building(call)?.solid(std::slice::from_ref(call[0].polygon()))?.into())
        }),
    },
    Function {
        signature: "roof(buildings: [footprint], pitch: number = 35, shape: string = \"hip\", \
                    wall: number = 0, overhang: number = 0, tolerance: number = 0) -> [mesh]",
        text: "That solid for each footprint of a map, built on all cores. A `tolerance` above 0 \
               first drops noisy corners, as `simplify` does.",
        example: on_the_map!("for (house in roof(map, wall: 6)) { Mesh(house) }"),
        run: Run::Pure(roofs),
    },
    Function {
        signature: "walls(outline: polygon, height: number, thickness: number, \
                    openings: [[curve]] = []) -> mesh",
        text: "Walls just inside a polygon's edges, mitred at the corners. `openings` has a list \
               for each of `edges(outline)`. In its curves, x runs along the edge and y up.",
        example: "let window = translate(circle(0.8), vec3(3, 1.6, 0))\n\
                  Axiom: Mesh(walls(rectangle(6, 4), 3, 0.3, [[window]]))",
        run: Run::Pure(walls),
    },
    Function {
        signature: "roof_surface(outline: polygon, pitch: number = 35, shape: string = \"hip\") \
                    -> roof_surface",
        text: "A roof to be built piece by piece, with its eaves on the outline at y = 0.",
        example: on_a_roof!("mansard", "Mesh(roof_deck(top, 0.2))"),
        run: Run::Pure(|call| {
            let (pitch, shape) = pitch_and_shape(call)?;
            let eaves = Roof::eaves(call[0].polygon(), shape == RoofShape::Gable);
            Ok(Value::from_object(Roof::pitched(&eaves, pitch, shape)?))
        }),
    },
    Function {
        signature: "roof_surface(outline: polygon, section: curve, gables: number = 0, \
                    lift: number = 0, reach: number = 1) -> roof_surface",
        text: "A roof whose slopes all follow `section`, in which x runs inward from the eave and \
               y up. Past its end the roof is level. Outer corners are raised by `lift`, and the \
               eaves curve up to them over a distance of `reach`.",
        example: "let section = bezier(vec3(0, 0, 0), vec3(2, 0.6, 0), vec3(3, 2.2, 0))\n\
                  let top = roof_surface(rectangle(9, 6), section, lift: 0.6, reach: 3)\n\
                  Axiom: Mesh(roof_deck(top, 0.1))",
        run: Run::Pure(curved_roof),
    },
    Function {
        signature: "roof_deck(top: roof_surface, thickness: number) -> mesh",
        text: "A roof's slopes as a closed sheet, which reaches `thickness` below the surface.",
        example: on_a_roof!("gable", "Mesh(roof_deck(top, 0.2))"),
        run: Run::Pure(|call| {
            let most = call.environment.limits.triangles.min(MAX_SOLID_TRIANGLES) as usize;
            Ok(call[0].object::<Roof>().deck(size(call, 1, "thickness")?, most)?.into())
        }),
    },
    Function {
        signature: "roof_hips(top: roof_surface) -> [curve]",
        text: "The creases that rise from the outer corners of the eaves, each from the bottom up.",
        example: on_a_roof!("hip", "for (c in roof_hips(top)) { Mesh(sweep(circle(0.1), c)) }"),
        run: Run::Pure(|call| lines(call, Roof::hips)),
    },
    Function {
        signature: "roof_ridges(top: roof_surface) -> [curve]",
        text: "The other creases that shed water, and the rim of a level top. Valleys are left out.",
        example: on_a_roof!("hip", "for (c in roof_ridges(top)) { Mesh(sweep(circle(0.1), c)) }"),
        run: Run::Pure(|call| lines(call, Roof::ridges)),
    },
    Function {
        signature: "roof_gables(top: roof_surface) -> [curve]",
        text: "The roof's edge over each gable, from left to right as seen from outside.",
        example: on_a_roof!("gable", "for (c in roof_gables(top)) { Mesh(sweep(circle(0.1), c)) }"),
        run: Run::Pure(|call| lines(call, Roof::gables)),
    },
    Function {
        signature: "roof_rafters(top: roof_surface, spacing: number) -> [curve]",
        text: "Lines straight up the slopes, about `spacing` apart, for rafters or rows of tiles. \
               Each runs from an eave or a valley to a hip or a ridge.",
        example: on_a_roof!(
            "hip",
            "for (c in roof_rafters(top, 1)) { Mesh(sweep(circle(0.1), c)) }"
        ),
        run: Run::Pure(|call| {
            let spacing = size(call, 1, "spacing")?;
            lines(call, |roof| roof.rafters(spacing))
        }),
    },
];

impl Object for Footprint {
    fn bytes(&self) -> usize {
        Self::bytes(self)
    }
}

impl Object for Roof {
    fn bytes(&self) -> usize {
        Self::bytes(self)
    }
}

fn load_footprints(call: &Call) -> Result<Value, CallError> {
    let crs = call.choice(1, "crs", &[("wgs84", Crs::Wgs84), ("planar", Crs::Planar)])?;
    let origin = origin(call[2].string(), crs)?;
    let file = call.read(0)?;
    let in_file = |message: String| format!("in `{}`, {message}", file.path.display());
    let map = geojson::read(&file.bytes, crs, origin).map_err(|error| in_file(error.into()))?;
    map.warnings.into_iter().for_each(|warning| call.warn(in_file(warning)));
    if origin.is_none() && map.origin != DVec2::ZERO && !file.is_bundled {
        let DVec2 { x, y } = map.origin;
        let axes = if crs == Crs::Wgs84 { "longitude, latitude" } else { "east, north" };
        call.note(in_file(format!("the model's origin is at {x}, {y} ({axes})")));
    }
    Ok(map.footprints.into_iter().map(Value::from_object).collect())
}

/// A string, since a grammar's numbers are too coarse for survey coordinates.
fn origin(text: &str, crs: Crs) -> Result<Option<DVec2>, CallError> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let point = text.split_once(',').and_then(|(x, y)| Some(DVec2::new(number(x)?, number(y)?)));
    let is_valid = |&point: &DVec2| match crs {
        Crs::Wgs84 => geojson::is_on_earth(point),
        Crs::Planar => point.length() <= LARGEST_COORDINATE,
    };
    match point.filter(is_valid) {
        None if !text.is_empty() => Err(format!(
            "`origin` is \"{text}\", but must be a point in the map's `crs`, such as \"8.54, 47.37\""
        ).into()),
        point => Ok(point),
    }
}

fn number_property(call: &Call) -> Result<Value, CallError> {
    let (footprint, key) = (call[0].object::<Footprint>(), call[1].string());
    let number = footprint.number(key);
    if let (None, Some(text)) = (number, footprint.text(key).filter(|text| !text.is_empty())) {
        call.warn(format!("the `{key}` of `{}` is {text:?}, which is no number", footprint.name));
    }
    Ok(number.unwrap_or(call[2].number()).into())
}

fn pitch_and_shape(call: &Call) -> Result<(f64, RoofShape), CallError> {
    use RoofShape::{Flat, Gable, Hip, Mansard};
    let shapes = [("hip", Hip), ("gable", Gable), ("mansard", Mansard), ("flat", Flat)];
    Ok((within(call, 1, "pitch", 0.0, STEEPEST_PITCH)?, call.choice(2, "shape", &shapes)?))
}

fn building(call: &Call) -> Result<Building, CallError> {
    let (pitch, shape) = pitch_and_shape(call)?;
    let shape = if pitch == 0.0 && shape != RoofShape::Mansard { RoofShape::Flat } else { shape };
    let (wall, overhang) = (length(call, 3, "wall")?, length(call, 4, "overhang")?);
    if shape == RoofShape::Flat && wall == 0.0 {
        return Err("a flat roof encloses nothing unless `wall` is above 0".into());
    }
    Ok(Building { shape, pitch, wall, overhang })
}

/// A footprint that cannot be built gives an empty mesh, so that the lists stay in step.
fn roofs(call: &Call) -> Result<Value, CallError> {
    let (building, tolerance) = (building(call)?, length(call, 5, "tolerance")?);
    let footprints: Vec<&Footprint> = call[0].list().iter().map(Value::object).collect();
    let solid = |footprint: &&Footprint| {
        if tolerance == 0.0 {
            return building.solid(&footprint.parts);
        }
        let parts = footprint.parts.iter().map(|part| part.simplified(tolerance));
        building.solid(&parts.collect::<Vec<Polygon>>())
    };
    let solids: Vec<Result<Mesh, RoofError>> = footprints.par_iter().map(solid).collect();
    let or_warn = |(solid, footprint): (Result<Mesh, RoofError>, &Footprint)| {
        solid.inspect_err(|cause| call.warn(format!("skipped `{}`: {cause}", footprint.name)))
    };
    Ok(solids.into_iter().zip(footprints).map(or_warn).map(Result::unwrap_or_default).collect())
}

fn walls(call: &Call) -> Result<Value, CallError> {
    let plan = call[0].polygon();
    let walls = Walls { height: size(call, 1, "height")?, thickness: size(call, 2, "thickness")? };
    let on_edge = |openings: &Value| openings.list().iter().map(elevation).collect();
    let openings: Vec<Vec<Vec<DVec2>>> = call[3].list().iter().map(on_edge).collect();
    let (lists, edges) = (openings.len(), plan.corners().count());
    if lists > edges {
        return Err(
            format!("`openings` has {lists} lists, but the outline has {edges} edges").into()
        );
    }
    Ok(walls.build(plan, &openings)?.into())
}

/// The x and y of a curve's points.
fn elevation(curve: &Value) -> Vec<DVec2> {
    curve.curve().points().iter().map(|point| point.truncate()).collect()
}

fn curved_roof(call: &Call) -> Result<Value, CallError> {
    let has_gables = flag(call, 2);
    let (lift, reach) = (length(call, 3, "lift")?, size(call, 4, "reach")?);
    let eaves = Roof::eaves(call[0].polygon(), has_gables);
    let roof = Roof::curved(&eaves, Section::through(&elevation(&call[1]))?, has_gables)?;
    Ok(Value::from_object(if lift > 0.0 { roof.upturned(&eaves, lift, reach) } else { roof }))
}

fn lines(
    call: &Call,
    find: impl Fn(&Roof) -> Result<Vec<Vec<DVec3>>, RoofError>,
) -> Result<Value, CallError> {
    Ok(curves(find(call[0].object())?, false))
}
