//! What a module draws with: the turtle's place and look, the walk's tools, and its sink.

use std::sync::Arc;

use glam::{Affine3A, Vec3A};

use super::assets::Assets;
use super::fault::{Fault, Outcome};
use super::look::{Look, TextureId};
use super::pen::Place;
use super::pose::Pose;
use super::sections::Sections;
use super::setup::Setup;
use super::sinks::{Figure, Figures, Origin, Purpose};
use super::tubes::Buffers;
use crate::geometry::Mesh;
use crate::limits::MAX_STRIPS;
use crate::scene::Ring;
use crate::source::{Diagnostic, Span};

/// Beyond this many different warnings, a walk keeps no more.
const MAX_WARNINGS: usize = 32;

/// Each message is given once, at the first module that earns it.
pub(super) fn add_warning(all: &mut Vec<Diagnostic>, warning: Diagnostic) {
    if all.len() < MAX_WARNINGS && all.iter().all(|known| known.message != warning.message) {
        all.push(warning);
    }
}

/// What a walk keeps across branches, beside the turtle's state.
#[derive(Clone)]
pub(super) struct Tools<'a> {
    assets: Assets<'a>,
    sections: Sections,
    tube_buffers: Buffers,
    warnings: Vec<Diagnostic>,
    /// Where the grammar writes the module at hand.
    span: Option<Span>,
}

impl<'a> Tools<'a> {
    pub fn new(assets: Assets<'a>) -> Self {
        let (sections, tube_buffers) = Default::default();
        Self { assets, sections, tube_buffers, warnings: Vec::new(), span: None }
    }

    pub fn setup(&self) -> &'a Setup {
        self.assets.setup()
    }

    pub fn assets(&mut self) -> &mut Assets<'a> {
        &mut self.assets
    }

    pub fn sections(&mut self) -> &mut Sections {
        &mut self.sections
    }

    pub fn tube_buffers(&mut self) -> &mut Buffers {
        &mut self.tube_buffers
    }

    pub fn bytes(&self) -> usize {
        self.assets.bytes() + self.sections.bytes()
    }

    pub fn set_span(&mut self, span: Option<Span>) {
        self.span = span;
    }

    pub fn error(&self, fault: Fault) -> Diagnostic {
        Diagnostic::error(fault.to_string()).at(self.span)
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        add_warning(&mut self.warnings, Diagnostic::warning(message).at(self.span));
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings)
    }

    /// One of the view's textures, counted from 1.
    pub fn numbered_texture(&mut self, id: usize) -> Option<TextureId> {
        if id > self.setup().textures.len() {
            self.warn(format!("the view has no texture {id}"));
            return None;
        }
        id.checked_sub(1).map(|index| TextureId::Numbered(index as u32))
    }
}

/// Lasts for one module.
pub(super) struct Canvas<'w, 'a> {
    pub tools: &'w mut Tools<'a>,
    pub sink: &'w mut dyn Figures,
    pub pose: &'w mut Pose,
    pub look: Look,
    pub place: Place,
}

impl Canvas<'_, '_> {
    fn origin(&self) -> Origin {
        Origin {
            module: self.place.module as u32,
            parent: self.pose.parent.module(),
            look: self.look,
        }
    }

    pub fn add(&mut self, figure: Figure) {
        self.sink.add(figure, self.origin());
    }

    /// Adds a span of a tube, whose rings have the walk's sections.
    pub fn add_span(&mut self, rings: &[Ring], follows: Option<(u32, &Ring)>) {
        let span = Figure::Span { rings, sections: &self.tools.sections, follows };
        self.sink.add(span, self.origin());
    }

    /// Tells the sink that something of this size was meant to be drawn here.
    pub fn detail(&mut self, size: f32, position: Vec3A) {
        self.sink.detail(size, position, self.place.module);
    }

    /// The look, if shapes with a texture are to be given coordinates for it.
    pub fn look_to_map(&self) -> Option<Look> {
        let is_wanted = self.sink.purpose() == Purpose::Draw
            && !self.tools.setup().habits.makes_no_texture_coordinates;
        is_wanted.then_some(self.look)
    }

    /// Places a mesh. `reach` is its extent about the transform's origin, if that is known.
    pub fn place(
        &mut self,
        mesh: &Arc<Mesh>,
        transform: Affine3A,
        reach: Option<Vec3A>,
    ) -> Outcome {
        if mesh.triangles.is_empty() {
            return Ok(());
        }
        let mapped = match self.look_to_map() {
            Some(look) => self.tools.assets.with_coordinates(mesh, look)?,
            None => None,
        };
        self.add(Figure::Instance { mesh: mapped.as_ref().unwrap_or(mesh), transform, reach });
        Ok(())
    }

    /// A plain line.
    pub fn line(&mut self, from: Vec3A, to: Vec3A) {
        self.add(Figure::Line { ends: [from, to], width: self.pose.width });
    }
}

/// How many strips a tube or a patch is cut into.
pub(super) fn strips(given: Option<f32>, usual: usize) -> Outcome<usize> {
    match given {
        Some(strips) if strips > MAX_STRIPS as f32 => Err(Fault::TooManyStrips(strips)),
        Some(strips) => Ok((strips as usize).max(1)),
        None => Ok(usual),
    }
}
