//! A drawn model, and the files it can be written as.

use std::cell::OnceCell;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::Error;
use crate::formats::{Outputs, csv, gif, glb, obj, ply, png, svg};
use crate::geometry::Texture;
use crate::limits::Limits;
use crate::render::{Extent, Picture, PictureError, Pose, Renderer, check_room};
use crate::scene::{self, Rig};
use crate::source::Files;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Obj,
    Ply,
    Glb,
    Csv,
    Svg,
    Png,
    Gif,
    String,
}

impl Format {
    const EXTENSIONS: [(&str, Self); 8] = [
        ("obj", Self::Obj),
        ("ply", Self::Ply),
        ("glb", Self::Glb),
        ("csv", Self::Csv),
        ("svg", Self::Svg),
        ("png", Self::Png),
        ("gif", Self::Gif),
        ("str", Self::String),
    ];

    pub fn of(path: &Path) -> Result<Self, Error> {
        let extension = path.extension().unwrap_or_default();
        let found = Self::EXTENSIONS.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let known = Self::EXTENSIONS.map(|(name, _)| name).join(", .");
            Error::plain(format!("`{}` must end in one of .{known}", path.display()))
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

    /// Writes a mesh or a picture: `.obj`, `.ply`, `.glb`, `.svg`, `.png` or `.gif`. A `.csv`
    /// file gets a table of the segments.
    ///
    /// The file appears whole or not at all, and one that the grammar read is never overwritten.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.write_picture(path, &Picture::default())
    }

    /// As [`Self::write`], with a picture's size, camera and style given.
    pub fn write_picture(&self, path: impl AsRef<Path>, picture: &Picture) -> Result<(), Error> {
        let mut outputs = Outputs::new(&self.files);
        Exporter::new(self, picture, None).stage(path.as_ref(), Pose::default(), &mut outputs)?;
        Ok(outputs.commit()?)
    }

    /// A picture's pixels: red, green, blue and alpha in sRGB, row by row from the top.
    pub fn pixels(&self, picture: &Picture) -> Result<Vec<[u8; 4]>, Error> {
        let image = Exporter::new(self, picture, None).image(Pose::default());
        Ok(image?.pixels)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.inner.items.is_empty() && self.inner.labels.is_empty()
    }

    pub(crate) fn has_segments(&self) -> bool {
        !self.inner.axes.segments().is_empty()
    }

    pub(crate) fn extent(&self) -> Result<Extent, PictureError> {
        check_room(&self.inner, self.limits).map(|()| Extent::of(&self.inner))
    }
}

/// Writes one scene as any number of files, and gets it ready for pictures only once.
pub(crate) struct Exporter<'a> {
    scene: &'a Scene,
    picture: &'a Picture,
    /// What to frame, if not the scene itself.
    extent: Option<Extent>,
    /// The most bones of a GLB file's rig, if it is to have one.
    bones: Option<u16>,
    renderer: OnceCell<Renderer<'a>>,
}

impl<'a> Exporter<'a> {
    pub fn new(scene: &'a Scene, picture: &'a Picture, extent: Option<Extent>) -> Self {
        Self { scene, picture, extent, bones: None, renderer: OnceCell::new() }
    }

    pub fn with_rig(self, bones: Option<u16>) -> Self {
        Self { bones, ..self }
    }

    fn renderer(&self) -> Result<&Renderer<'a>, PictureError> {
        let Scene { inner, limits, .. } = self.scene;
        self.picture.check(*limits)?;
        check_room(inner, *limits)?;
        Ok(self.renderer.get_or_init(|| match &self.extent {
            Some(extent) => Renderer::framing(inner, extent.clone()),
            None => Renderer::new(inner),
        }))
    }

    pub fn image(&self, pose: Pose) -> Result<Texture, PictureError> {
        Ok(self.renderer()?.draw(self.picture, pose))
    }

    fn page(&self, pose: Pose) -> Result<svg::Page, PictureError> {
        let Picture { size: [width, height], background, transparent, .. } = *self.picture;
        let background = background.map(Into::into).or(self.scene.inner.view.background);
        let clip_from_world = self.renderer()?.clip_from_world(self.picture, pose);
        Ok(svg::Page {
            width,
            height,
            background: background.filter(|_| !transparent),
            clip_from_world,
        })
    }

    /// Only pictures heed the pose.
    pub fn stage(&self, path: &Path, pose: Pose, outputs: &mut Outputs) -> Result<(), Error> {
        let scene = &self.scene.inner;
        Ok(match Format::of(path)? {
            Format::Obj => obj::write(scene, path, outputs),
            Format::Ply => outputs.write(path, |out| ply::write(scene, out)),
            Format::Glb => {
                let rig = self.bones.map(|bones| Rig::new(&scene.axes, bones));
                outputs.write(path, |out| glb::write_rigged(scene, rig.as_ref(), out))
            }
            Format::Csv => outputs.write(path, |out| csv::write(scene, out)),
            Format::Svg => {
                let page = self.page(pose)?;
                outputs.write(path, |out| svg::write(scene, &page, out))
            }
            Format::Png => {
                let image = self.image(pose)?;
                outputs.write(path, |out| png::encode(&image, out))
            }
            Format::Gif => {
                let (image, Picture { size, transparent, .. }) = (self.image(pose)?, self.picture);
                outputs.write(path, |out| {
                    let mut gif = gif::Writer::new(out, *size, 0, *transparent)?;
                    gif.add(image)?;
                    gif.finish().map(drop)
                })
            }
            Format::String => {
                return Err(Error::plain(format!(
                    "a scene cannot be written as `{}`",
                    path.display()
                )));
            }
        }?)
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Scene").field("bounds", &self.bounds()).finish_non_exhaustive()
    }
}
