//! What the turtle and the pictures are set up with.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use glam::Vec3;

use super::clipping::Planes;
use super::palette::Palette;
use super::parts::{Contour, Lines, ViewSurface, ViewTexture};
use crate::builtins::{Alphabet, Command, SymbolInfo, Tables, Tropism};
use crate::geometry::{Bounds, Mesh};
use crate::scene::View;
use crate::source::{Diagnostic, Dialect, Files};
use crate::turtle::habits::Habits;

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(in crate::turtle) habits: Habits,
    pub(in crate::turtle) angle: f32,
    pub(super) width: Option<f32>,
    /// The width of solid segments, if the view gives none.
    usual_width: f32,
    pub(in crate::turtle) width_step: f32,
    pub(in crate::turtle) lines: Lines,
    pub(in crate::turtle) tapered: bool,
    pub(super) has_joints: bool,
    pub(in crate::turtle) sides: u16,
    pub(in crate::turtle) caps: bool,
    pub(in crate::turtle) twist: bool,
    pub(in crate::turtle) scale: f32,
    pub(in crate::turtle) scale_step: f32,
    pub stops_at_cut: bool,
    pub(in crate::turtle) palette: Palette,
    pub(in crate::turtle) textures: Vec<ViewTexture>,
    pub(in crate::turtle) surface_textures: Vec<ViewTexture>,
    pub(in crate::turtle) contours: BTreeMap<i32, Arc<Contour>>,
    pub(in crate::turtle) surfaces: BTreeMap<String, ViewSurface>,
    pub(in crate::turtle) tropisms: Vec<Tropism>,
    /// The tropism of `tropism direction` and `_`, which acts after a move.
    pub(in crate::turtle) old_tropism: Tropism,
    pub(in crate::turtle) backgrounds: Vec<Arc<Mesh>>,
    pub(super) view: View,
    pub(super) planes: Planes,
    pub(super) tables: Arc<Tables>,
    /// Which of its graphs came from each set.
    pub(super) function_sets: Vec<Range<usize>>,
    pub(super) has_view_file: bool,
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
            function_sets: Vec::new(),
            has_view_file: false,
        }
    }

    /// Reads a `.map` or `.mat` file as the next 256 colours. `.map2` is always the second 256.
    pub fn load_colors(&mut self, path: &Path, files: &Files) -> Result<(), Diagnostic> {
        let file = files.read_path(path).map_err(Diagnostic::error)?;
        let loaded = self.palette.load(&file);
        loaded.map_err(|cause| Diagnostic::error(format!("`{}`: {cause}", path.display())))
    }

    /// The macros that name the view file's functions. cpfg's manual has each name in capitals, and
    /// cpfg itself those of a set as they are written.
    pub fn defines(&self) -> Vec<(String, String)> {
        let is_word = |name: &str| {
            name.starts_with(|first: char| !first.is_ascii_digit())
                && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        };
        let (mut capitals, mut written) = (Vec::new(), Vec::new());
        for (index, graph) in self.tables.graphs.iter().enumerate() {
            let define = |name: String| is_word(&name).then(|| (name, (index + 1).to_string()));
            // A single capital is likelier to be a module.
            capitals.extend(define(graph.name.to_uppercase()).filter(|_| graph.name.len() > 1));
            let is_of_set = self.function_sets.iter().any(|set| set.contains(&index));
            written.extend(define(graph.name.clone()).filter(|_| is_of_set));
        }
        [capitals, written].concat()
    }

    /// Whether a model gives its lines widths that only a view file could make it show.
    pub fn takes_widths_as_pixels(&self, alphabet: &Alphabet) -> bool {
        let sets_width = |symbol: &SymbolInfo| {
            matches!(symbol.command, Some(Command::Widen | Command::Narrow)) && symbol.width > 0
        };
        let draws_lines = |symbol: &SymbolInfo| {
            matches!(symbol.command, Some(Command::Forward | Command::ForwardUnmarked))
        };
        !self.has_view_file
            && self.lines == Lines::Pixel
            && alphabet.symbols.iter().any(sets_width)
            && alphabet.symbols.iter().any(draws_lines)
    }

    /// What an environment is told of the turtle's width.
    pub fn width_for_environment(&self, width: f32) -> f32 {
        if self.habits.queries_ignore_width { self.width() } else { width }
    }

    pub fn tables(&self) -> Arc<Tables> {
        self.tables.clone()
    }

    pub(in crate::turtle) fn width(&self) -> f32 {
        self.width.unwrap_or(if self.lines == Lines::Pixel { 1.0 } else { self.usual_width })
    }

    pub(in crate::turtle) fn makes_limbs(&self) -> bool {
        self.has_joints && self.lines == Lines::Cylinder
    }

    pub fn view(&self) -> View {
        let mut view = self.view.clone();
        view.background = view.background.or(self.palette.background);
        view
    }

    pub(in crate::turtle) fn would_clip(&self, bounds: Bounds) -> bool {
        self.planes.cut(bounds, &self.view.camera)
    }
}
