//! Polygons of the ground plane, their offsets and their straight skeletons.

use glam::{DVec2, DVec3};

use super::index_cache::IndexCache;
use super::{Call, CallError, Function, Run, Value};
use crate::builtins::Object;
use crate::geometry::polygon::{
    LARGEST_COORDINATE, MAX_CORNERS, PolygonIndex, SMALLEST_SIZE, Skeleton, extent, to_map,
    to_scene,
};
use crate::geometry::{Curve, Polygon};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "polygon(points: [vec3], holes: [[vec3]] = []) -> polygon",
        text: "The region of the ground inside these corners, whose y is ignored. Rings may wind \
               either way, repeat points and touch each other, but not cross.",
        example: "Axiom: Mesh(roof(polygon([vec3(0, 0, 0), vec3(8, 0, 0), vec3(2, 0, -6)])))",
        run: Run::Pure(|call| {
            let ring =
                |ring: &Value| ring.list().iter().map(|point| to_map(point.vec3())).collect();
            polygon([&call[0]].into_iter().chain(call[1].list()).map(ring).collect())
        }),
    },
    Function {
        signature: "polygon(outline: curve, holes: [curve] = []) -> polygon",
        text: "The region of the ground inside a curve, as seen from above.",
        example: "let outline = boundaries(rectangle(9, 7))[0]\n\
                  Axiom: Mesh(roof(polygon(outline, boundaries(regular_polygon(6, 2)))))",
        run: Run::Pure(|call| {
            let ring = |ring: &Value| ring.curve().points().iter().copied().map(to_map).collect();
            polygon([&call[0]].into_iter().chain(call[1].list()).map(ring).collect())
        }),
    },
    Function {
        signature: "regular_polygon(sides: number, radius: number) -> polygon",
        text: "A regular polygon with its corners `radius` from the origin. Its first side faces +z.",
        example: "Axiom: Mesh(roof(regular_polygon(8, 5), wall: 3))",
        run: Run::Pure(|call| {
            let sides = call.count(0, "sides", 3..=MAX_CORNERS)?;
            Ok(Polygon::regular(sides, size(call, 1, "radius")?).into())
        }),
    },
    Function {
        signature: "rectangle(width: number, depth: number) -> polygon",
        text: "A rectangle centred on the origin, `width` along x and `depth` along z.",
        example: "Axiom: Mesh(roof(rectangle(12, 7), wall: 3))",
        run: Run::Pure(|call| {
            let half = DVec2::new(size(call, 0, "width")?, size(call, 1, "depth")?) / 2.0;
            polygon(vec![Polygon::rectangle(-half, half).outline])
        }),
    },
    Function {
        signature: "corners(region: polygon) -> [vec3]",
        text: "The outline's corners, counter-clockwise from above, then each hole's, clockwise.",
        example: "Axiom: Posts(count(corners(regular_polygon(6, 4))))\nPosts(n) --> F(n)",
        run: Run::Pure(|call| Ok(call[0].polygon().corners().map(on_ground).collect())),
    },
    Function {
        signature: "edges(region: polygon) -> [curve]",
        text: "The line from each corner to the next. Whoever walks one has the region on the left.",
        example: "Axiom: for (edge in edges(rectangle(6, 4))) { Mesh(sweep(circle(0.1), edge)) }",
        run: Run::Pure(|call| {
            Ok(curves(call[0].polygon().edges().map(|e| e.map(on_ground)), false))
        }),
    },
    Function {
        signature: "boundaries(region: polygon) -> [curve]",
        text: "The outline and then each hole, as closed curves.",
        example: "Axiom: Mesh(sweep(circle(0.1), boundaries(regular_polygon(5, 3))[0]))",
        run: Run::Pure(|call| {
            let rings = call[0].polygon().rings();
            Ok(curves(rings.map(|ring| ring.iter().copied().map(on_ground)), true))
        }),
    },
    Function {
        signature: "area(region: polygon) -> number",
        text: "A polygon's area, less its holes.",
        example: "Axiom: F(area(rectangle(2, 3)))",
        run: Run::Pure(|call| Ok(call[0].polygon().area().into())),
    },
    Function {
        signature: "centroid(region: polygon) -> vec3",
        text: "A polygon's centre of mass.",
        example: "Axiom: F(1 + centroid(rectangle(2, 3)).x)",
        run: Run::Pure(|call| Ok(on_ground(call[0].polygon().centroid()).into())),
    },
    Function {
        signature: "bounds(shapes: [polygon]) -> [vec3]",
        text: "The least and the greatest corner of the box around some polygons.",
        example: "Axiom: F(bounds([rectangle(2, 3), regular_polygon(6, 2)])[1].x)",
        run: Run::Pure(bounds),
    },
    Function {
        signature: "distance(regions: [polygon], point: vec3) -> number",
        text: "How far a point is from the nearest of some polygons, as seen from above; 0 inside.",
        example: "Axiom: F(distance([rectangle(2, 2)], vec3(5, 0, 0)))",
        run: Run::Cheap(distance),
    },
    Function {
        signature: "offset(region: polygon, distance: number) -> [polygon]",
        text: "Moves every edge inward, keeping corners mitred. The polygon may split or vanish. \
               A negative distance moves them outward, which always gives one polygon.",
        example: "Axiom: for (p in offset(rectangle(9, 6), 1)) { Mesh(roof(p)) }",
        run: Run::Pure(|call| {
            Ok(call[0].polygon().offset(call[1].number())?.into_iter().collect())
        }),
    },
    Function {
        signature: "offset(bones: skeleton, distance: number) -> [polygon]",
        text: "An inset of the skeleton's polygon. Many insets cost little more than one this way.",
        example: "let bones = straight_skeleton(regular_polygon(5, 6))\n\
                  Axiom: for (d in 1..4) { for (p in offset(bones, d)) { Mesh(roof(p, wall: d)) } }",
        run: Run::Pure(|call| {
            let distance = length(call, 1, "distance")?;
            Ok(call[0].object::<Skeleton>().inset(distance)?.into_iter().collect())
        }),
    },
    Function {
        signature: "simplify(region: polygon, tolerance: number) -> polygon",
        text: "Drops the corners that the edges can pass within `tolerance` of. It drops fewer \
               where the result would cross itself or lose a hole.",
        example: "Axiom: Mesh(roof(simplify(regular_polygon(100, 5), 0.5)))",
        run: Run::Pure(|call| {
            Ok(call[0].polygon().simplified(length(call, 1, "tolerance")?).into())
        }),
    },
    Function {
        signature: "rectangles(region: polygon, tolerance: number = 5) -> [polygon]",
        text: "Splits a right-angled polygon, turned any way, into rectangles, the largest first. \
               Edges up to `tolerance` degrees off square are straightened; more is an error.",
        example: "let court = polygon(boundaries(rectangle(12, 10))[0], boundaries(rectangle(4, 4)))\n\
                  Axiom: for (wing in rectangles(court)) { Mesh(roof(wing, shape: \"gable\")) }",
        run: Run::Pure(|call| {
            let tolerance = within(call, 1, "tolerance", 0.0, 30.0)?;
            Ok(call[0].polygon().rectangles(tolerance)?.into_iter().collect())
        }),
    },
    Function {
        signature: "straight_skeleton(region: polygon) -> skeleton",
        text: "What a polygon's corners trace as its edges all move inward. The inset at which \
               they reach a point is that point's y, so the skeleton is a roof pitched at 45°.",
        example: "Axiom: F(skeleton_height(straight_skeleton(rectangle(8, 4))))",
        run: Run::Pure(|call| Ok(Value::from_object(Skeleton::of(call[0].polygon())?))),
    },
    Function {
        signature: "skeleton_faces(bones: skeleton) -> [curve]",
        text: "For each of the polygon's edges, a closed curve around the area that it sweeps. \
               The curve starts with that edge.",
        example: "let bones = straight_skeleton(rectangle(8, 4))\n\
                  Axiom: for (face in skeleton_faces(bones)) { Mesh(sweep(circle(0.05), face)) }",
        run: Run::Pure(|call| {
            let skeleton = call[0].object::<Skeleton>();
            Ok(curves(skeleton.faces.iter().map(|face| path(skeleton, face)), true))
        }),
    },
    Function {
        signature: "skeleton_arcs(bones: skeleton) -> [curve]",
        text: "The lines between the faces, each from its lower end to its higher.",
        example: "let bones = straight_skeleton(rectangle(8, 4))\n\
                  Axiom: for (rib in skeleton_arcs(bones)) { Mesh(sweep(circle(0.1), rib)) }",
        run: Run::Pure(|call| {
            let skeleton = call[0].object::<Skeleton>();
            Ok(curves(skeleton.arcs().iter().map(|arc| path(skeleton, &arc.nodes)), false))
        }),
    },
    Function {
        signature: "skeleton_height(bones: skeleton) -> number",
        text: "The y of the skeleton's highest point: the inset at which its polygon vanishes.",
        example: "Axiom: F(skeleton_height(straight_skeleton(regular_polygon(6, 2))))",
        run: Run::Pure(|call| Ok(call[0].object::<Skeleton>().height().into())),
    },
];

impl Object for Skeleton {
    fn bytes(&self) -> usize {
        Self::bytes(self)
    }
}

fn polygon(rings: Vec<Vec<DVec2>>) -> Result<Value, CallError> {
    let to_x_and_z = |place: DVec2| place.with_y(-place.y);
    let mut pieces = Polygon::from_rings(rings)
        .map_err(|flaw| format!("seen from above, the polygon {}", flaw.moved(to_x_and_z)))?;
    match pieces.len() {
        1 => Ok(pieces.remove(0).into()),
        count => Err(format!("the polygon falls into {count} pieces; make each on its own").into()),
    }
}

fn regions<'a>(call: &'a Call) -> Result<impl Iterator<Item = &'a Polygon>, CallError> {
    match call[0].list() {
        [] => Err("the list of polygons is empty".into()),
        regions => Ok(regions.iter().map(|region| &**region.polygon())),
    }
}

fn distance(call: &Call) -> Result<Value, CallError> {
    static INDICES: IndexCache<Vec<Value>, PolygonIndex> = IndexCache::new();
    let Value::List(list) = &call[0] else { unreachable!("the signature promises a list") };
    let (regions, point) = (regions(call)?, to_map(call[1].vec3()));
    let build = || PolygonIndex::new(&Vec::from_iter(list.iter().map(|one| &**one.polygon())));
    let distance = INDICES.query(list, build, |index| match index {
        Some(index) => index.distance(point),
        None => regions.map(|region| region.distance(point)).fold(f64::INFINITY, f64::min),
    });
    Ok(distance.into())
}

fn bounds(call: &Call) -> Result<Value, CallError> {
    let [min, max] = extent(regions(call)?.flat_map(Polygon::extent));
    Ok([min.with_y(max.y), max.with_y(min.y)].map(on_ground).into_iter().collect())
}

fn on_ground(point: DVec2) -> DVec3 {
    to_scene(point, 0.0)
}

fn path(skeleton: &Skeleton, nodes: &[usize]) -> Vec<DVec3> {
    let nodes = nodes.iter().map(|&node| skeleton.nodes[node]);
    nodes.map(|node| to_scene(node.truncate(), node.z)).collect()
}

pub(super) fn curves<P: IntoIterator<Item = DVec3>>(
    paths: impl IntoIterator<Item = P>,
    closed: bool,
) -> Value {
    paths.into_iter().filter_map(|path| Curve::polyline(Vec::from_iter(path), closed)).collect()
}

/// A number argument that must lie in a range.
pub(super) fn within(
    call: &Call,
    index: usize,
    name: &str,
    least: f64,
    most: f64,
) -> Result<f64, CallError> {
    let number = call[index].number();
    if (least..=most).contains(&number) {
        return Ok(number);
    }
    let show = |number: f64| format!("{:?}", number as f32).trim_end_matches(".0").to_owned();
    let [number, least, most] = [number, least, most].map(show);
    Err(CallError::out_of_range(name, number, [least, most]))
}

/// A length that may be 0.
pub(super) fn length(call: &Call, index: usize, name: &str) -> Result<f64, CallError> {
    within(call, index, name, 0.0, LARGEST_COORDINATE)
}

/// A length that may not be 0.
pub(super) fn size(call: &Call, index: usize, name: &str) -> Result<f64, CallError> {
    within(call, index, name, SMALLEST_SIZE, LARGEST_COORDINATE)
}
