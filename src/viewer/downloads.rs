//! The files that the page offers to save. They are made in memory and sent as the parts of a
//! form, which a browser can take apart: an OBJ model is several files.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::Path;

use glam::Vec3;

use super::http::{Request, Response};
use super::state::Model;
use crate::formats::{glb, obj, png};
use crate::render::{Picture, Pose, Renderer, Style};
use crate::scene::{Camera, Projection, Scene};

/// The most pixels along a side of a picture that a request may ask for.
pub(super) const MAX_SIDE: f32 = 4096.0;

/// `stem` starts the files' names.
pub(super) fn download(
    kind: &str,
    request: &Request,
    model: &Model,
    stem: &str,
) -> Result<Response, Response> {
    let (mut form, scene) = (Form::new(), &model.scene);
    let name = format!("{stem}.{kind}");
    let (path, values) = (Path::new(&name), format!("{name}.json"));
    let written = match kind {
        "params" => form.add(Path::new(&values), &|out| out.write_all(model.values.as_bytes())),
        "glb" => form.add(path, &|out| glb::write(scene, out)),
        "obj" => obj::write_with(scene, path, |path, body| form.add(path, body)),
        "png" => {
            let malformed = || Response::refusal(400, "the view of the picture is malformed");
            let (scene, picture) = seen_as_asked(scene, request).ok_or_else(malformed)?;
            let image = Renderer::new(&scene).draw(&picture, Pose::default());
            form.add(path, &|out| png::encode(&image, out))
        }
        _ => return Err(Response::refusal(404, "there is no such download")),
    };
    written.and_then(|()| form.finish()).map_err(|error| Response::refusal(500, error.to_string()))
}

/// The scene under the page's camera.
fn seen_as_asked(scene: &Scene, request: &Request) -> Option<(Scene, Picture)> {
    fn numbers<const N: usize>(request: &Request, name: &str) -> Option<[f32; N]> {
        let finite = |word: &str| word.parse().ok().filter(|number: &f32| number.is_finite());
        request.argument(name)?.split(',').map(finite).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
    let size: [f32; 2] = numbers(request, "size")?;
    if !size.iter().all(|side| (1.0..=MAX_SIDE).contains(side)) {
        return None;
    }
    let picture = Picture {
        size: size.map(|side| side as u32),
        style: Some(Style::named(request.argument("style")?)?),
        ..Picture::default()
    };
    let camera = Camera {
        eye: Some(Vec3::from(numbers(request, "eye")?)),
        target: Some(Vec3::from(numbers(request, "target")?)),
        projection: Some(Projection::Perspective(numbers::<1>(request, "angle")?[0])),
        ..Camera::default()
    };
    let mut scene = scene.clone();
    scene.view.camera = camera;
    Some((scene, picture))
}

struct Form {
    /// Random, so that no file can hold it.
    boundary: String,
    bytes: Vec<u8>,
}

impl Form {
    fn new() -> Self {
        Self { boundary: format!("lsc{:016x}", RandomState::new().hash_one(0)), bytes: Vec::new() }
    }

    fn add(&mut self, path: &Path, body: obj::Body) -> io::Result<()> {
        let name =
            path.to_string_lossy().replace(|c: char| c.is_control() || "\"\\".contains(c), "_");
        write!(self.bytes, "--{}\r\n", self.boundary)?;
        write!(
            self.bytes,
            "Content-Disposition: form-data; name=\"file\"; filename=\"{name}\"\r\n\r\n"
        )?;
        body(&mut self.bytes)?;
        self.bytes.write_all(b"\r\n")
    }

    fn finish(mut self) -> io::Result<Response> {
        write!(self.bytes, "--{}--\r\n", self.boundary)?;
        Ok(Response::new(format!("multipart/form-data; boundary={}", self.boundary), self.bytes))
    }
}
