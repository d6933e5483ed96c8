//! Pictures of a scene, with no GPU or display.
//!
//! The scene becomes a [`Stage`] of small patches. A coarse pass finds the [`Daylight`] on what
//! the camera sees. Then each band of rows is rasterised and shaded by one thread, on its own.

mod camera;
mod closed;
mod color;
mod daylight;
mod drawing;
mod error;
mod extent;
mod fixed_function;
mod ground;
mod labels;
mod lens;
mod lighting;
mod options;
mod outline;
mod paint;
mod patch;
mod raster;
mod shader;
mod shadow;
mod stage;
mod surface;
#[cfg(test)]
mod tests;
mod visibility;

use glam::{Mat4, Quat, UVec2, Vec3A, vec3};
use rayon::prelude::*;

use crate::geometry::Texture;
use crate::scene::Scene;
pub(crate) use camera::{FIELD_OF_VIEW, direction, flat_axis};
use daylight::{Daylight, SunAndFloor};
use drawing::Drawing;
pub(crate) use error::PictureError;
pub(crate) use extent::Extent;
use fixed_function::FixedFunction;
use lens::Lens;
use lighting::Lighting;
pub use options::{Picture, Style};
pub(crate) use shader::PAPER;
use shader::{GRID, Shader};
pub(crate) use stage::check_room;
use stage::{Space, Stage};
use visibility::{Layer, Visibility};

/// The rows of pixels that one thread draws at a time.
const BAND_ROWS: usize = 32;

/// How an animation has turned and scaled the model about its centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    pub turn: Quat,
    pub scale: f32,
}

impl Default for Pose {
    fn default() -> Self {
        Self { turn: Quat::IDENTITY, scale: 1.0 }
    }
}

/// Pictures one scene, as often as asked.
pub(crate) struct Renderer<'a> {
    scene: &'a Scene,
    stage: Stage,
    extent: Extent,
}

impl<'a> Renderer<'a> {
    /// Frames the scene by itself.
    pub fn new(scene: &'a Scene) -> Self {
        let stage = Stage::new(scene, Space::around(scene.bounds));
        Self { scene, extent: Extent::of_stage(&stage).with_labels(scene), stage }
    }

    /// Frames a given extent, so that the frames of an animation share one camera.
    pub fn framing(scene: &'a Scene, extent: Extent) -> Self {
        Self { scene, stage: Stage::new(scene, Space::around(extent.bounds)), extent }
    }

    fn lens(&self, picture: &Picture, pose: Pose) -> Lens {
        let mut camera = picture.camera(&self.scene.view.camera, self.extent.bounds);
        if pose.scale != 1.0 {
            camera.zoom = Some(camera.zoom.unwrap_or(1.0) * pose.scale);
        }
        let lens = camera::lens(&camera, &self.extent, self.stage.space, picture.size.into());
        lens.turned(pose.turn.inverse())
    }

    /// The picture's camera. After division by w, x and y run from -1 at the bottom left to 1.
    pub fn clip_from_world(&self, picture: &Picture, pose: Pose) -> Mat4 {
        let half = UVec2::from(picture.size).as_vec2() / 2.0;
        let from_pixels = Mat4::from_translation(vec3(-1.0, 1.0, 0.0))
            * Mat4::from_scale(vec3(1.0 / half.x, -1.0 / half.y, 1.0));
        from_pixels * self.lens(picture, pose).matrix() * self.stage.space.matrix()
    }

    /// The picture must have passed [`Picture::check`].
    pub fn draw(&self, picture: &Picture, pose: Pose) -> Texture {
        let (view, space, lens) = (&self.scene.view, self.stage.space, self.lens(picture, pose));
        let outermost: Vec<Vec3A> = self.extent.points.iter().map(|&p| space.enter(p)).collect();
        let shader = self.shader(picture, lens, &outermost);
        let style = picture.style.or(view.style.as_deref().and_then(Style::named));
        let drawing = (style.filter(|style| *style != Style::Shaded))
            .map(|style| Drawing::new(&shader, view, style == Style::Ink, &outermost));
        let [width, height] = picture.size;
        let mut pixels = vec![[0; 4]; width as usize * height as usize];
        let bands = pixels.par_chunks_mut(BAND_ROWS * width as usize).enumerate();
        bands.for_each_init(Layer::default, |layer, (number, pixels)| match &drawing {
            Some(drawing) => drawing.draw(number * BAND_ROWS, pixels, layer),
            None => shader.draw_shaded(number * BAND_ROWS, pixels, layer),
        });
        let mut image = Texture { width, height, pixels };
        self.write_labels(&mut image, &lens, shader.background);
        image
    }

    fn shader(&self, picture: &Picture, lens: Lens, outermost: &[Vec3A]) -> Shader<'_> {
        let (view, stage, bounds) = (&self.scene.view, &self.stage, self.extent.bounds);
        let lighting = Lighting::new(&view.lights, &lens, stage.space);
        let has_surfaces = stage.pieces.iter().any(|piece| !piece.patch.triangles.is_empty());
        let stands = view.lights.is_empty() && camera::flat_axis(bounds).is_none();
        let has_ground = picture.ground.or(view.ground).unwrap_or(stands);
        let floor = has_ground.then(|| stage.space.enter(bounds.min).y);
        let setting = SunAndFloor { toward_sun: lighting.toward_sun(), floor, outermost };
        Shader {
            visibility: Visibility::new(stage, lens.resampled(GRID as f32), Some(GRID as f32)),
            daylight: (has_surfaces && !view.unlit).then(|| Daylight::new(stage, lens, &setting)),
            lighting,
            fixed: (view.fixed_lighting.as_ref())
                .map(|lighting| FixedFunction::new(lighting, &lens, stage.space)),
            background: (picture.background.map(Vec3A::from))
                .unwrap_or(view.background.unwrap_or(PAPER).into()),
            transparent: picture.transparent,
        }
    }

    fn write_labels(&self, image: &mut Texture, lens: &Lens, background: Vec3A) {
        for label in &self.scene.labels {
            let paint = &self.stage.paints[label.material as usize];
            let color =
                if paint.is_default { color::contrasting(background) } else { paint.colors[0] };
            if let Some(at) = lens.project(self.stage.space.enter(label.position)) {
                labels::write(image, &label.text, at, color);
            }
        }
    }
}
