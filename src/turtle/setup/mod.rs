//! Everything that view files, colour files and `view` statements say.

mod assets;
mod camera;
mod clipping;
mod palette;
mod statement;
mod view_file;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use glam::Vec3;

use super::habits::Habits;
use crate::builtins::{Tables, Tropism};
use crate::formats::cpfg::surface::Surface;
use crate::geometry::{Bounds, Curve, Mesh, Texture};
use crate::limits::MAX_TROPISMS;
use crate::scene::View;
use crate::source::{Diagnostic, Dialect, Files};
use clipping::Planes;
use palette::Palette;
pub(super) use statement::load_texture;

/// How segments are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lines {
    Pixel,
    Ribbon,
    Cylinder,
}

/// The cross-section of a tube of radius 1. Its x lies along the turtle's up and its y along the
/// turtle's right.
#[derive(Debug)]
pub(super) struct Contour {
    pub curve: Curve,
    /// Its own points are the tube's corners. Otherwise it is cut into the turtle's sides.
    pub keeps_points: bool,
}

impl Contour {
    /// A curve of the grammar, whose x is the turtle's right.
    pub fn of_curve(curve: &Curve) -> Self {
        let distinct = Curve::polyline(curve.distinct_points(), curve.is_closed());
        let curve = distinct.as_ref().unwrap_or(curve).map(glam::Vec3Swizzles::yxz);
        Self { curve, keeps_points: true }
    }
}

#[derive(Clone, Debug)]
pub(super) struct ViewTexture {
    pub image: Option<Arc<Texture>>,
    /// It takes the place of the colour, where otherwise it multiplies it.
    pub is_decal: bool,
    /// It spans a whole surface, where otherwise it spans each patch.
    pub spans_surface: bool,
    /// How much it is stretched along a tube.
    pub ratio: f32,
}

impl ViewTexture {
    pub fn of(image: Option<Arc<Texture>>) -> Self {
        Self { image, is_decal: false, spans_surface: false, ratio: 1.0 }
    }
}

#[derive(Clone, Debug)]
pub(super) struct ViewSurface {
    pub surface: Arc<Surface>,
    /// Its own texture, which `@Tx` does not change.
    pub texture: Option<OwnTexture>,
}

#[derive(Clone, Debug)]
pub(super) enum OwnTexture {
    Numbered(usize),
    /// An index into `Setup::surface_textures`.
    Image(u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(super) habits: Habits,
    pub(super) angle: f32,
    width: Option<f32>,
    /// The width of solid segments, if the view gives none.
    usual_width: f32,
    pub(super) width_step: f32,
    pub(super) lines: Lines,
    pub(super) tapered: bool,
    has_joints: bool,
    pub(super) sides: u16,
    pub(super) caps: bool,
    pub(super) twist: bool,
    pub(super) scale: f32,
    pub(super) scale_step: f32,
    pub(super) stops_at_cut: bool,
    pub(super) palette: Palette,
    pub(super) textures: Vec<ViewTexture>,
    pub(super) surface_textures: Vec<ViewTexture>,
    pub(super) contours: BTreeMap<i32, Arc<Contour>>,
    pub(super) surfaces: BTreeMap<String, ViewSurface>,
    pub(super) tropisms: Vec<Tropism>,
    /// The tropism of `tropism direction` and `_`, which acts after a move.
    pub(super) old_tropism: Tropism,
    pub(super) backgrounds: Vec<Arc<Mesh>>,
    view: View,
    planes: Planes,
    tables: Arc<Tables>,
}

impl Setup {
    pub fn new(dialect: Dialect) -> Self {
        let is_cpfg = dialect == Dialect::Cpfg;
        Self {
            habits: Habits::of(dialect),
            angle: 45.0,
            width: None,
            usual_width: if is_cpfg { 1.0 } else { 0.1 },
            width_step: 0.0,
            lines: if is_cpfg { Lines::Pixel } else { Lines::Cylinder },
            tapered: true,
            has_joints: !is_cpfg,
            sides: if is_cpfg { 8 } else { 16 },
            caps: !is_cpfg,
            twist: false,
            scale: 1.0,
            scale_step: 1.0,
            stops_at_cut: false,
            palette: Palette::new(dialect),
            textures: Vec::new(),
            surface_textures: Vec::new(),
            contours: BTreeMap::new(),
            surfaces: BTreeMap::new(),
            tropisms: Vec::new(),
            old_tropism: Tropism { direction: Vec3::Y, ..Tropism::default() },
            backgrounds: Vec::new(),
            view: View::default(),
            planes: Planes::default(),
            tables: Arc::default(),
        }
    }

    /// Reads a `.map` or `.mat` file as the next 256 colours. `.map2` is always the second 256.
    pub fn load_colors(&mut self, path: &Path, files: &Files) -> Result<(), Diagnostic> {
        let file = files.read_path(path).map_err(Diagnostic::error)?;
        let loaded = self.palette.load(&file);
        loaded.map_err(|cause| Diagnostic::error(format!("`{}`: {cause}", path.display())))
    }

    /// The macros that name the view file's functions.
    pub fn defines(&self) -> Vec<(String, String)> {
        // A single letter is likelier to be a module.
        let is_word = |name: &str| {
            name.len() > 1
                && !name.starts_with(|first: char| first.is_ascii_digit())
                && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        };
        let graphs = (1_u32..).zip(&self.tables.graphs).filter(|(_, graph)| is_word(&graph.name));
        graphs.map(|(id, graph)| (graph.name.to_uppercase(), id.to_string())).collect()
    }

    pub fn tables(&self) -> Arc<Tables> {
        self.tables.clone()
    }

    pub(super) fn width(&self) -> f32 {
        self.width.unwrap_or(if self.lines == Lines::Pixel { 1.0 } else { self.usual_width })
    }

    pub(super) fn makes_limbs(&self) -> bool {
        self.has_joints && self.lines == Lines::Cylinder
    }

    pub fn view(&self) -> View {
        let mut view = self.view.clone();
        view.background = view.background.or(self.palette.background);
        view
    }

    pub(super) fn would_clip(&self, bounds: Bounds) -> bool {
        self.planes.cut(bounds, &self.view.camera)
    }

    fn add_tropism(&mut self, tropism: Tropism) -> Result<(), String> {
        if self.tropisms.len() == MAX_TROPISMS {
            return Err(format!("the limit is {MAX_TROPISMS} tropisms"));
        }
        self.tropisms.push(tropism);
        Ok(())
    }
}
