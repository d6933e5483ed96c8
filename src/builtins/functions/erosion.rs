//! Functions that describe stone and weather it.

use std::sync::Arc;

use super::shapes::{direction, extent, finite, mesh, point};
use super::{Call, CallError, Function, Run, Value};
use crate::builtins::Object;
use crate::formats::png;
use crate::geometry::displacement::DisplacementMap;
use crate::geometry::erosion::{LARGEST_UNIT, Losses, Mapping, Pattern, Stone, Weathering};
use crate::scene::parse_color;

/// The most steps that one call of `erode` takes.
const MAX_EROSION_STEPS: usize = 1000;
/// The thinnest bed and the smallest patch, in erosion units.
const FINEST_PATTERN: f64 = 0.01;

impl Object for Arc<Stone> {}

impl Object for Weathering {
    fn bytes(&self) -> usize {
        self.bytes()
    }
}

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "weathering(map: displacement, made_of: stone, unit: number = 0) -> weathering",
        text: "A model before any erosion. Losses and patterns are measured in erosion units, \
               which are `unit` long; 0 takes a thousandth of the model's diagonal.",
        example: "let block = weathering(displacement_map(box(1, 1, 1), 500), stone())\n\
                  Axiom: Mesh(eroded_mesh(block))",
        run: Run::Pure(weathering),
    },
    Function {
        signature: "erode(state: weathering, wind: vec3, steps: number = 1) -> weathering",
        text: "The model after `steps` more steps in a wind that blows toward `wind`. Only its \
               direction counts; with a zero vector the ambient wind works alone.",
        example: "Axiom: Rock(weathering(displacement_map(box(1, 1, 1), 500), stone()))\n\
                  Rock(state) --> Rock(erode(state, vec3(1, 0, 0)))\n\
                  homomorphism\n\
                  Rock(state) --> Mesh(eroded_mesh(state))",
        run: Run::Pure(erode),
    },
    Function {
        signature: "eroded_mesh(state: weathering) -> mesh",
        text: "The model's surface as it is now.",
        example: "let block = weathering(displacement_map(box(1, 1, 1), 500), stone())\n\
                  Axiom: Mesh(eroded_mesh(erode(block, vec3(1, 0, 0), steps: 20)))",
        run: Run::Pure(|call| mesh(call[0].object::<Weathering>().surface())),
    },
    Function {
        signature: "eroded_map(state: weathering) -> displacement",
        text: "The model's displacement map as it is now, with the layout that it started with.",
        example: "let block = weathering(displacement_map(box(1, 1, 1), 500), stone())\n\
                  Axiom: Mesh(displaced_mesh(eroded_map(erode(block, vec3(1, 0, 0))), detail: 2))",
        run: Run::Pure(|call| Ok(Value::from_object(call[0].object::<Weathering>().map()))),
    },
    Function {
        signature: "stone(hardness: number = 1, color: string = \"\", flat: number = 0.04, \
                    medium: number = 0.25, edge: number = 0.8, ambient: number = 0.3, \
                    dust: number = 0.1) -> stone",
        text: "One kind of stone. In a step it loses `flat` erosion units on flat sheltered \
               ground, `medium` at middle curvature in half the wind, and `edge` on the sharpest \
               windward edge, each divided by `hardness`. The deepest hollow gains `dust`. \
               `ambient` is the share of the wind that reaches everywhere. Values out of range \
               are corrected, with a warning. With no `color` the mesh keeps its own.",
        example: "let chalk = stone(hardness: 0.5, color: \"#eeeade\")\n\
                  Axiom: Mesh(eroded_mesh(weathering(displacement_map(sphere(1), 500), chalk)))",
        run: Run::Pure(stone),
    },
    Function {
        signature: "strata(stones: [stone], thicknesses: [number], waviness: number = 5, \
                    up: vec3 = vec3(0, 1, 0), seed: number = 0) -> stone",
        text: "Beds of these stones and thicknesses, from the origin along `up`, and repeated \
               both ways. They rise and fall by about `waviness`. Lengths are in erosion units.",
        example: "let beds = strata([stone(3, \"tan\"), stone(0.5, \"brown\")], [60, 140])\n\
                  Axiom: Mesh(eroded_mesh(weathering(displacement_map(sphere(1), 500), beds)))",
        run: Run::Pure(strata),
    },
    Function {
        signature: "mottled(ground: stone, patches: stone, size: number = 20, \
                    amount: number = 0.5, seed: number = 0) -> stone",
        text: "One stone with random patches of another, about `size` erosion units across, that \
               make up about the share `amount`. Soft patches wear into pits.",
        example: "let tuff = mottled(stone(2, \"tan\"), stone(0.4, \"gray\"), size: 200)\n\
                  Axiom: Mesh(eroded_mesh(weathering(displacement_map(sphere(1), 500), tuff)))",
        run: Run::Pure(mottled),
    },
    Function {
        signature: "stone_by_material(names: [string], stones: [stone], otherwise: stone) -> stone",
        text: "A stone for each of the mesh's materials that is named, and one for the rest.",
        example: "param statue = \"\"\n\
                  let inlaid = stone_by_material([\"bronze\"], [stone(50)], stone())\n\
                  Axiom: if (statue != \"\") {\n    \
                  Mesh(eroded_mesh(weathering(displacement_map(load_mesh(statue)), inlaid)))\n}",
        run: Run::Pure(by_material),
    },
    Function {
        signature: "stone_by_image(path: string, black: stone, white: stone, \
                    mapping: string = \"uv\") -> stone",
        text: "One stone where a PNG image is black, another where it is white, and blends \
               between. `mapping` lays it on by the mesh's texture coordinates (\"uv\"), like the \
               images of the displacement map (\"map\"), or over the model's box as seen from +z \
               (\"front\"), +x (\"side\") or +y (\"top\").",
        example: "param letters = \"\"\n\
                  let slab = letters == \"\" ? stone() : stone_by_image(letters, stone(20), stone(), \"front\")\n\
                  Axiom: Mesh(eroded_mesh(weathering(displacement_map(box(4, 3, 1), 500), slab)))",
        run: Run::Pure(by_image),
    },
];

fn weathering(call: &Call) -> Result<Value, CallError> {
    let map: &DisplacementMap = call[0].object();
    let (asked, size) = (extent(call, 2, "unit")?, map.frame.size);
    let (least, most) = (size * 1e-6, size * LARGEST_UNIT);
    let unit = if asked == 0.0 { size / 1000.0 } else { asked.clamp(least, most) };
    if asked != 0.0 && unit != asked {
        call.warn(format!(
            "`unit` is {}, but must be from a millionth to {LARGEST_UNIT} of the model's diagonal; using {}",
            asked as f32, unit as f32
        ));
    }
    Ok(Value::from_object(Weathering::new(map, &stone_in(&call[1]), unit)?))
}

fn erode(call: &Call) -> Result<Value, CallError> {
    let (mut state, wind) = (call[0].object::<Weathering>().clone(), point(&call[1], "wind")?);
    (0..call.count(2, "steps", 0..=MAX_EROSION_STEPS)?).for_each(|_| state.step(wind));
    Ok(Value::from_object(state))
}

fn stone(call: &Call) -> Result<Value, CallError> {
    let [hardness, flat, medium, edge, ambient, dust] =
        [0, 2, 3, 4, 5, 6].map(|i| call[i].number() as f32);
    let losses =
        Losses { flat, medium, edge, ambient, dust, hardness }.corrected(|fault| call.warn(fault));
    let color =
        Some(call[1].string()).filter(|color| !color.is_empty()).map(parse_color).transpose()?;
    combined(Pattern::Plain(losses.law(), color), [])
}

fn strata(call: &Call) -> Result<Value, CallError> {
    let (stones, thicknesses) = (call[0].list(), call[1].list());
    if stones.is_empty() {
        return Err("`stones` is empty, but there must be at least one bed".into());
    }
    one_each(stones, thicknesses, "thicknesses")?;
    let mut top = 0.0;
    let mut stack = |thickness: &Value| {
        top += pattern_size(thickness, "a bed's thickness")?;
        Ok(top)
    };
    let tops = thicknesses.iter().map(&mut stack).collect::<Result<_, CallError>>()?;
    let (waviness, up) = (finite(call, 2, "waviness")?, direction(call, 3, "up")?);
    combined(Pattern::Strata { tops, up, waviness, seed: seed(call, 4)? }, stones)
}

fn mottled(call: &Call) -> Result<Value, CallError> {
    let (size, asked) = (pattern_size(&call[2], "`size`")?, finite(call, 3, "amount")? as f32);
    let amount = asked.clamp(0.0, 1.0);
    if amount != asked {
        call.warn(format!("`amount` is {asked}, but must be from 0 to 1; using {amount}"));
    }
    combined(Pattern::Mottled { size, amount, seed: seed(call, 4)? }, &call.arguments[..2])
}

fn by_material(call: &Call) -> Result<Value, CallError> {
    let (names, stones) = (call[0].list(), call[1].list());
    one_each(stones, names, "names")?;
    let names = names.iter().map(|name| name.string().to_owned()).collect();
    combined(Pattern::ByMaterial(names), stones.iter().chain([&call[2]]))
}

fn by_image(call: &Call) -> Result<Value, CallError> {
    use Mapping::{Atlas, Front, Side, Top, Uv};
    let mappings = [("uv", Uv), ("map", Atlas), ("front", Front), ("side", Side), ("top", Top)];
    let (mapping, file) = (call.choice(3, "mapping", &mappings)?, call.read(0)?);
    let image = png::decode(&file.bytes, call.environment.limits.pixels)
        .map_err(|cause| format!("cannot load `{}`: {cause}", file.path.display()))?;
    combined(Pattern::ByImage(image, mapping), &call.arguments[1..3])
}

fn combined<'a>(
    pattern: Pattern,
    parts: impl IntoIterator<Item = &'a Value>,
) -> Result<Value, CallError> {
    Ok(Value::from_object(Arc::new(Stone::new(
        pattern,
        parts.into_iter().map(stone_in).collect(),
    )?)))
}

fn stone_in(value: &Value) -> Arc<Stone> {
    value.object::<Arc<Stone>>().clone()
}

fn one_each(stones: &[Value], others: &[Value], name: &str) -> Result<(), CallError> {
    match (stones.len(), others.len()) {
        (stones, others) if stones == others => Ok(()),
        (stones, others) => {
            Err(format!("`stones` has {stones} entries, but `{name}` has {others}").into())
        }
    }
}

fn pattern_size(value: &Value, name: &str) -> Result<f64, CallError> {
    match value.number() {
        size if size as f32 >= FINEST_PATTERN as f32 && (size as f32).is_finite() => Ok(size),
        size => {
            Err(format!("{name} is {size}, but must be finite and at least {FINEST_PATTERN}")
                .into())
        }
    }
}

fn seed(call: &Call, index: usize) -> Result<u64, CallError> {
    Ok(u64::from((finite(call, index, "seed")? as f32).to_bits()))
}
