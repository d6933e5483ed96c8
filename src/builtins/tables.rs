//! What a view states and built-ins share: graphs, curves, tropisms and named surfaces.

use std::sync::{Arc, PoisonError, RwLock};

use glam::Vec3;

use super::Object;
use crate::formats::cpfg::contour::Contour;
use crate::formats::cpfg::function::Graph;
use crate::formats::cpfg::surface::Surface;
use crate::geometry::{Curve, Material};
use crate::scene::Light;

/// The numbered functions and curves of a view file, which `func` and `curveX` read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    pub graphs: Vec<Graph>,
    pub curves: Vec<Contour>,
}

/// The same, as a `view` statement gives them while the grammar starts.
#[derive(Debug, Default)]
pub(crate) struct Stated {
    pub graphs: CurveList,
    pub curves: CurveList,
}

#[derive(Debug, Default)]
pub(crate) struct CurveList(RwLock<Vec<Curve>>);

impl CurveList {
    pub fn set(&self, curves: Vec<Curve>) {
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = curves;
    }

    pub fn read<T>(&self, index: usize, read: impl FnOnce(&Curve) -> T) -> Option<T> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).get(index).map(read)
    }
}

/// A pull on the turtle at each move.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tropism {
    /// A unit vector.
    pub direction: Vec3,
    /// The angle to `direction` at which the heading rests, in degrees.
    pub angle: f32,
    pub elasticity: f32,
    /// What `@Ti` adds to the elasticity.
    pub step: f32,
    /// It rolls the turtle and leaves its heading.
    pub is_torque: bool,
}

#[derive(Debug)]
pub(crate) struct NamedSurface {
    pub name: String,
    pub surface: Arc<Surface>,
}

impl Object for Tropism {}
impl Object for NamedSurface {}
impl Object for Light {}

impl Object for Material {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.texture.as_ref().map_or(0, |texture| 4 * texture.pixels.len())
    }
}
