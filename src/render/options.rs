//! What a caller asks of a picture, over and above the scene's own view.

use glam::Vec3;

use super::camera::{angles_of, direction, direction_from};
use super::error::PictureError;
use crate::geometry::Bounds;
use crate::limits::{Limits, MAX_PICTURE_SIDE};
use crate::scene::Camera;

/// How surfaces are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Smooth light, soft shadows and ambient occlusion.
    Shaded,
    /// Flat bands of colour, with outlines.
    Toon,
    /// Black on white, like a woodcut.
    Ink,
}

impl Style {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "shaded" => Some(Self::Shaded),
            "toon" => Some(Self::Toon),
            "ink" => Some(Self::Ink),
            _ => None,
        }
    }
}

/// How to picture a scene. What is `None` is left to the grammar's view, and then to the renderer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// The width and height in pixels.
    pub size: [u32; 2],
    /// How surfaces are drawn.
    pub style: Option<Style>,
    /// From the model toward the eye.
    pub direction: Option<[f32; 3]>,
    /// Degrees from the front (+z) round to the right (+x). It overrules `direction`.
    pub azimuth: Option<f32>,
    /// Degrees above the horizon. It overrules `direction`.
    pub elevation: Option<f32>,
    /// The point in the middle of the picture.
    pub target: Option<[f32; 3]>,
    /// At 1 the model just fits; at 2 it is twice as large.
    pub zoom: Option<f32>,
    /// In sRGB, each channel from 0 to 1.
    pub background: Option<[f32; 3]>,
    /// Leaves the background clear.
    pub transparent: bool,
    /// Whether the model stands on a floor that takes its shadow.
    pub ground: Option<bool>,
}

impl Default for Picture {
    fn default() -> Self {
        Self {
            size: [800, 800],
            style: None,
            direction: None,
            azimuth: None,
            elevation: None,
            target: None,
            zoom: None,
            background: None,
            transparent: false,
            ground: None,
        }
    }
}

impl Picture {
    pub(crate) fn check(&self, limits: Limits) -> Result<(), PictureError> {
        let [width, height] = self.size;
        let vectors = [self.direction, self.target, self.background].into_iter().flatten();
        let mut numbers =
            vectors.flatten().chain(self.azimuth).chain(self.elevation).chain(self.zoom);
        Err(if !self.size.iter().all(|side| (1..=MAX_PICTURE_SIDE).contains(side)) {
            PictureError::Size { width, height }
        } else if u64::from(width) * u64::from(height) > limits.pixels {
            PictureError::TooManyPixels { width, height, limit: limits.pixels }
        } else if !numbers.all(f32::is_finite) {
            PictureError::NotFinite
        } else if self.direction == Some([0.0; 3]) {
            PictureError::NoDirection
        } else if let Some(zoom) = self.zoom.filter(|zoom| *zoom <= 0.0) {
            PictureError::Zoom(zoom)
        } else if let Some(angle) = self.elevation.filter(|angle| angle.abs() > 90.0) {
            PictureError::Elevation(angle)
        } else {
            return Ok(());
        })
    }

    /// The scene's camera with these wishes laid over it.
    pub(super) fn camera(&self, own: &Camera, bounds: Bounds) -> Camera {
        let mut camera = own.clone();
        camera.zoom = self.zoom.or(own.zoom);
        camera.target = self.target.map(Vec3::from).or(own.target);
        let asked = self.direction.map(Vec3::from).and_then(Vec3::try_normalize);
        let mut toward_eye = asked.unwrap_or_else(|| direction(own, bounds));
        if self.azimuth.or(self.elevation).is_some() {
            let [azimuth, elevation] = angles_of(toward_eye);
            toward_eye = direction_from(
                self.azimuth.unwrap_or(azimuth),
                self.elevation.unwrap_or(elevation),
            );
        }
        // An eye that the view placed keeps its distance from what it looks at.
        let target_of = |camera: &Camera| camera.target.unwrap_or(bounds.center());
        camera.eye =
            own.eye.map(|eye| target_of(&camera) + toward_eye * eye.distance(target_of(own)));
        camera.direction = Some(toward_eye);
        camera
    }
}
