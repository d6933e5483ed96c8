//! Functions that turn a mesh into a base with a displacement map, store that, and turn it back.

use std::path::Path;

use super::shapes::{finite, flag, mesh, room_for_triangles};
use super::{Call, CallError, Function, Run, Value};
use crate::builtins::Effects;
use crate::builtins::Object;
use crate::formats;
use crate::geometry::displacement::{Atlas, DisplacementMap, MAX_SAMPLES};
use crate::source::FileError;

/// Unless told, a mesh gets a sample for each triangle, within these bounds.
const USUAL_SAMPLES: [usize; 2] = [100_000, 400_000];
/// The thickest shell, as a share of the diagonal.
const THICKEST_SHELL: f64 = 0.2;

impl Object for DisplacementMap {
    fn bytes(&self) -> usize {
        self.bytes()
    }
}

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "displacement_map(shape: mesh, samples: number = 0, shell: number = 0.01) \
                    -> displacement",
        text: "A coarse base just outside a mesh, with the depth to the surface and its normal at \
               about `samples` places. 0 takes one for each triangle, from 100,000 to 400,000. \
               The base stays in a shell as thick as the share `shell` of the mesh's diagonal.",
        example: "Axiom: Mesh(displaced_mesh(displacement_map(sphere(1), samples: 500)))",
        run: Run::Pure(encode),
    },
    Function {
        signature: "displaced_mesh(map: displacement, detail: number = 1, normals: number = 1) \
                    -> mesh",
        text: "The surface that a displacement map describes, with `detail` times as many \
               vertices along each edge as the map has samples. With `normals` 0 it is shaded by \
               its own shape, not by the stored normals, as a map that was painted on needs.",
        example: "Axiom: Mesh(displaced_mesh(displacement_map(sphere(1), 2000), detail: 0.5))",
        run: Run::Pure(rebuild),
    },
    Function {
        signature: "base_mesh(map: displacement) -> mesh",
        text: "A displacement map's base, with the texture coordinates of its images.",
        example: "Axiom: Mesh(base_mesh(displacement_map(sphere(1), 500, shell: 0.05)))",
        run: Run::Pure(|call| {
            let map = map(call);
            mesh(map.base_mesh(&Atlas::pack(&map.lattice.levels)))
        }),
    },
    Function {
        signature: "displacement_error(map: displacement, original: mesh) -> number",
        text: "The largest distance from a map's surface to a mesh, or from the mesh to it.",
        example: "let ball = sphere(1)\n\
                  assert displacement_error(displacement_map(ball, 1000), ball) < 0.05, \"too coarse\"\n\
                  Axiom: Mesh(ball)",
        run: Run::Pure(|call| Ok(map(call).largest_error(call[1].mesh())?.into())),
    },
    Function {
        signature: "displacement_saving(map: displacement, original: mesh) -> number",
        text: "The share of a mesh's memory that a map saves; negative if the map is larger.",
        example: "let ball = sphere(1, 48)\n\
                  assert displacement_saving(displacement_map(ball, 500, 0.05), ball) > 0.5, \"too fine\"\n\
                  Axiom: Mesh(ball)",
        run: Run::Pure(|call| Ok(map(call).saving(call[1].mesh())?.into())),
    },
    Function {
        signature: "report_displacement(map: displacement, original: mesh) -> displacement",
        text: "Says in one line how large a map is, what it saves and what its largest error is. \
               It gives the same map back.",
        example: "let ball = sphere(1, 48)\n\
                  Axiom: Mesh(displaced_mesh(report_displacement(displacement_map(ball, 500), ball)))",
        run: Run::Pure(report),
    },
    Function {
        signature: "save_displacement(map: displacement, path: string) -> displacement",
        text: "Writes `NAME.json` and, beside it, the base as `NAME-base.obj` and the 16-bit \
               images `NAME-displacement.png` and `NAME-normal.png`. It needs `--allow-write`, \
               and gives the same map back.",
        example: "param save = \"\"\n\
                  let map = displacement_map(sphere(1), 500)\n\
                  Axiom: Mesh(displaced_mesh(save == \"\" ? map : save_displacement(map, save)))",
        run: Run::Impure(Effects::INPUT_OUTPUT, save),
    },
    Function {
        signature: "load_displacement(path: string) -> displacement",
        text: "Reads the `.json` file that `save_displacement` wrote, and its two images.",
        example: "param map = \"\"\n\
                  Axiom: if (map != \"\") { Mesh(displaced_mesh(load_displacement(map))) }",
        run: Run::Pure(load),
    },
];

fn map<'a>(call: &'a Call) -> &'a DisplacementMap {
    call[0].object()
}

fn encode(call: &Call) -> Result<Value, CallError> {
    let shape = call[0].mesh();
    let samples = match call.count(1, "samples", 0..=MAX_SAMPLES)? {
        0 => shape.triangles.len().clamp(USUAL_SAMPLES[0], USUAL_SAMPLES[1]),
        samples => samples,
    };
    room_for_triangles(call, 2 * samples as u64)?;
    let shell = call[2].number();
    if !(shell > 0.0 && shell <= THICKEST_SHELL) {
        return Err(format!(
            "`shell` is {shell}, but must be above 0 and at most {THICKEST_SHELL}"
        )
        .into());
    }
    Ok(Value::from_object(DisplacementMap::encode(shape, samples, shell as f32)?))
}

fn rebuild(call: &Call) -> Result<Value, CallError> {
    let (map, detail) = (map(call), finite(call, 1, "detail")?);
    if detail <= 0.0 {
        return Err(format!("`detail` is {detail}, but must be above 0").into());
    }
    let mut surface =
        if detail == 1.0 { map.surface() } else { map.resampled(detail as f32)?.surface() };
    room_for_triangles(call, surface.triangles.len() as u64)?;
    if !flag(call, 2) {
        surface.normals = Vec::new();
    }
    mesh(surface)
}

fn report(call: &Call) -> Result<Value, CallError> {
    let (map, original) = (map(call), call[1].mesh());
    let (error, saving) = (map.largest_error(original)?, 100.0 * map.saving(original)?);
    call.note(format!(
        "{} triangles became a base of {} with {} samples: {:.0}% {}, largest error {} \
         ({:.2}% of the diagonal)",
        original.triangles.len(),
        map.base.triangles.len(),
        map.depths.len(),
        saving.abs(),
        if saving < 0.0 { "larger" } else { "smaller" },
        format!("{error:.2e}").parse().unwrap_or(error),
        100.0 * error / map.frame.size,
    ));
    Ok(call[0].clone())
}

fn save(call: &Call) -> Result<Value, CallError> {
    let (path, environment) = (call[1].text(), call.environment);
    if !Path::new(&path.text).extension().is_some_and(|end| end.eq_ignore_ascii_case("json")) {
        return Err(format!("`{}` must end in .json, to hold a displacement map", path.text).into());
    }
    let path = environment.files.writable(&path.origin, &path.text)?;
    let files = formats::displacement::encode(map(call), &path)
        .map_err(|error| FileError::Unwritable(path.clone(), error))?;
    for (path, bytes) in files {
        environment.files.check_writable(&path)?;
        let file = environment.written.open(&path, false)?;
        environment.written.append(&file, &bytes, environment.limits.memory)?;
    }
    Ok(call[0].clone())
}

fn load(call: &Call) -> Result<Value, CallError> {
    let (file, environment) = (call.read(0)?, call.environment);
    let image = |name: &Path| Ok(environment.read_path(&file.path.with_file_name(name))?.bytes);
    let map = formats::displacement::read(&file.bytes, &image, environment.limits.pixels);
    map.map(Value::from_object).map_err(|error| CallError::loading(&file.path, error))
}
