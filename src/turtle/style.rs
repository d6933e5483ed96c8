//! The part of the turtle's state that seldom changes. A branch copies it only to change it.

use std::sync::Arc;

use glam::{Mat3A, Vec3};

use super::arguments::Arguments;
use super::setup::{Setup, Wrap, load_texture};
use super::tubes::{Shaping, Tube};
use super::walker::{Outcome, Walker};
use crate::builtins::{Command, Type};
use crate::geometry::Material;
use crate::limits::MAX_TROPISMS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Paint {
    Indexed(i32),
    /// The bits of a colour.
    Plain([u32; 3]),
    /// The handle of a material, which the canvas knows.
    Material(u32),
}

impl Paint {
    fn plain(color: Vec3) -> Self {
        Self::Plain(color.to_array().map(f32::to_bits))
    }
}

/// All that decides an item's material and part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Look {
    pub paint: Paint,
    pub back: Option<i32>,
    /// An index into the canvas's wraps.
    pub wrap: Option<u32>,
    pub part: u32,
}

#[derive(Clone)]
pub(super) struct Style {
    /// The depth of the branch that made this copy.
    pub depth: usize,
    pub look: Look,
    /// The index that `;` steps on from, even after `Color`.
    index: i32,
    pub elasticities: [f32; MAX_TROPISMS],
    pub old_elasticity: f32,
    /// The frame at the last move, against which twist is undone.
    pub reference: Mat3A,
    pub shaping: Shaping,
    pub tube: Option<Box<Tube>>,
}

impl Style {
    pub fn new(setup: &Setup) -> Self {
        let (index, back) = setup.palette.start;
        let paint = setup.palette.color.map_or(Paint::Indexed(index), Paint::plain);
        Self {
            depth: 0,
            look: Look { paint, back, wrap: None, part: 0 },
            index,
            elasticities: std::array::from_fn(|id| {
                setup.tropisms.get(id).map_or(0.0, |t| t.elasticity)
            }),
            old_elasticity: setup.old_tropism.elasticity,
            reference: Mat3A::IDENTITY,
            shaping: Shaping::default(),
            tube: None,
        }
    }
}

impl Walker<'_> {
    pub fn style(&self) -> &Style {
        &self.styles[self.pose.style as usize]
    }

    pub fn style_mut(&mut self) -> &mut Style {
        if self.style().depth != self.depth {
            // Later entries belong to branches that have ended.
            self.styles.truncate(self.pose.style as usize + 1);
            self.styles.push(Style { depth: self.depth, ..self.style().clone() });
            self.pose.style += 1;
        }
        &mut self.styles[self.pose.style as usize]
    }

    pub fn step_color(&mut self, command: Command, given: Option<f32>) {
        let [front, back] = self.turtle.setup.palette.steps;
        let sign =
            if matches!(command, Command::NextColor | Command::NextBackColor) { 1 } else { -1 };
        let stepped = |now: i32, step: i32| {
            given.map_or(now.wrapping_add(step.wrapping_mul(sign)), |n| n as i32)
        };
        let style = self.style_mut();
        if matches!(command, Command::NextColor | Command::PreviousColor) {
            style.index = stepped(style.index, front);
            style.look.paint = Paint::Indexed(style.index);
        } else {
            style.look.back = Some(stepped(style.look.back.unwrap_or(style.index), back));
        }
    }

    /// Takes a colour or a material.
    pub fn set_paint(&mut self, arguments: Arguments) -> Outcome {
        let paint = match arguments.shared(0, &Type::Object("material")) {
            Some((handle, material)) => {
                self.canvas
                    .materials
                    .entry(handle)
                    .or_insert_with(|| material.object::<Material>().clone());
                Paint::Material(handle)
            }
            None => Paint::plain(arguments.value(0).ok_or("a colour is missing")?.color()?),
        };
        self.style_mut().look.paint = paint;
        Ok(())
    }

    pub fn set_part(&mut self, arguments: Arguments) {
        if let Some((_, name)) = arguments.shared(0, &Type::String) {
            self.style_mut().look.part = self.canvas.part(name.string());
        }
    }

    pub fn set_texture(&mut self, arguments: Arguments) -> Outcome {
        let environment = self.turtle.environment;
        self.style_mut().look.wrap = match arguments.shared(0, &Type::String) {
            Some((_, path)) if path.string().is_empty() => None,
            Some((_, path)) => Some(
                self.canvas.wrap_of_file(path.text(), || load_texture(path.text(), environment))?,
            ),
            None => self.numbered_wrap(arguments.number(0).unwrap_or(0.0) as usize),
        };
        Ok(())
    }

    pub fn numbered_wrap(&mut self, id: usize) -> Option<u32> {
        if id > self.turtle.setup.textures.len() {
            self.warn(format!("the view has no texture {id}"));
            return None;
        }
        id.checked_sub(1).map(|index| index as u32)
    }

    pub fn wrap(&self, look: Look) -> Option<&Wrap> {
        look.wrap.map(|index| &self.canvas.wraps[index as usize])
    }

    pub fn own_wrap(&mut self, image: &Arc<crate::geometry::Texture>) -> u32 {
        let is_it =
            |wrap: &Wrap| wrap.image.as_ref().is_some_and(|known| Arc::ptr_eq(known, image));
        let wraps = &mut self.canvas.wraps;
        let index = wraps.iter().position(is_it).unwrap_or_else(|| {
            wraps.push(Wrap::of(Some(image.clone())));
            wraps.len() - 1
        });
        index as u32
    }
}
