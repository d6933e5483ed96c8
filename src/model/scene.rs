//! A drawn model, and the files it can be written as.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::Error;
use crate::formats::{Outputs, glb, obj, ply, png};
use crate::limits::Limits;
use crate::render::{Picture, Pose, Renderer};
use crate::scene;
use crate::source::Files;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Obj,
    Ply,
    Glb,
    Svg,
    Png,
    Gif,
    String,
}

impl Format {
    const EXTENSIONS: [(&str, Self); 7] = [
        ("obj", Self::Obj),
        ("ply", Self::Ply),
        ("glb", Self::Glb),
        ("svg", Self::Svg),
        ("png", Self::Png),
        ("gif", Self::Gif),
        ("str", Self::String),
    ];

    pub fn of(path: &Path) -> Result<Self, String> {
        let extension = path.extension().unwrap_or_default();
        let found = Self::EXTENSIONS.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let known = Self::EXTENSIONS.map(|(name, _)| name).join(", .");
            format!("`{}` must end in one of .{known}", path.display())
        })
    }
}

/// What the turtle drew. It keeps shapes and instances; triangles are made as a file is written.
pub struct Scene {
    pub(crate) inner: scene::Scene,
    pub(crate) files: Arc<Files>,
    pub(crate) limits: Limits,
}

impl Scene {
    /// How many triangles a mesh of it has.
    pub fn triangles(&self) -> u64 {
        self.inner.items.iter().map(|item| self.inner.size_of(item).1 as u64).sum()
    }

    /// The least and the greatest corner of the box around it.
    pub fn bounds(&self) -> [[f32; 3]; 2] {
        [self.inner.bounds.min.to_array(), self.inner.bounds.max.to_array()]
    }

    /// Writes a mesh or a picture: `.obj`, `.ply`, `.glb`, `.svg` or `.png`.
    ///
    /// The file appears whole or not at all, and one that the grammar read is never overwritten.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.write_picture(path, &Picture::default())
    }

    /// As [`Self::write`], with a picture's size, camera and style given.
    pub fn write_picture(&self, path: impl AsRef<Path>, picture: &Picture) -> Result<(), Error> {
        let mut outputs = Outputs::new(&self.files);
        self.stage(path.as_ref(), picture, &mut outputs)
            .and_then(|()| outputs.commit())
            .map_err(Error::plain)
    }

    pub(crate) fn stage(
        &self,
        path: &Path,
        picture: &Picture,
        outputs: &mut Outputs,
    ) -> Result<(), String> {
        let scene = &self.inner;
        match Format::of(path)? {
            Format::Obj => obj::write(scene, path, outputs),
            Format::Ply => outputs.write(path, |out| ply::write(scene, out)),
            Format::Glb => outputs.write(path, |out| glb::write(scene, out)),
            Format::Png => {
                let image = Renderer::new(scene).draw(picture, Pose::default());
                outputs.write(path, |out| png::encode(&image, out))
            }
            _ => Err(format!("a scene cannot be written as `{}`", path.display())),
        }
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Scene").field("bounds", &self.bounds()).finish_non_exhaustive()
    }
}
