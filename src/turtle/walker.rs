//! The walk along a string: its state, and the reading of one command after another.

use glam::{Affine3A, Mat3A, Vec3A};

use super::Turtle;
use super::arguments::Arguments;
use super::canvas::{Canvas, Purpose};
use super::dispatch::{Dispatch, Quick};
use super::pose::{NO_JOINT, Pose};
use super::quick::Pen;
use super::shapes::Shapes;
use super::style::{Look, Style};
use super::trig::Angles;
use super::tubes::Tubes;
use crate::builtins::{Command, Symbol};
use crate::source::{Diagnostic, Dialect, Span};
use crate::vm::Word;

/// Beyond this many different warnings, a walk keeps no more.
const MAX_WARNINGS: usize = 32;

/// An error's cause; the walker adds the module and its place.
pub(super) type Outcome = Result<(), String>;

/// A place in a word.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    pub symbol: usize,
    pub value: usize,
}

/// What a query module is to hold.
#[derive(Clone)]
pub(super) struct Answer {
    pub values: std::ops::Range<usize>,
    pub vector: Vec3A,
}

#[derive(Clone)]
pub(super) struct Walker<'a> {
    pub turtle: Turtle<'a>,
    pub dispatch: &'a Dispatch,
    pub pen: Pen,
    pub pose: Pose,
    /// The poses at the open brackets, up to `depth`. The rest is room for more.
    pub stack: Vec<Pose>,
    pub depth: usize,
    pub styles: Vec<Style>,
    /// Since the last segment the turtle has only turned, so its end may still change width.
    pub segment_is_open: bool,
    pub angles: Angles,
    /// The scales of the sub-L-systems that the walk is in.
    pub system_scales: Vec<f32>,
    pub shapes: Shapes,
    pub tubes: Tubes,
    pub canvas: Canvas<'a>,
    pub answers: Vec<Answer>,
    pub warnings: Vec<Diagnostic>,
    /// It walks one stretch of the string, and gives up at anything that reaches beyond a branch.
    pub is_one_of_many: bool,
    /// Where the grammar writes the module at hand.
    span: Option<Span>,
}

impl<'a> Walker<'a> {
    pub fn new(turtle: Turtle<'a>, dispatch: &'a Dispatch, purpose: Purpose) -> Self {
        let setup = turtle.setup;
        let pose = Pose {
            frame: Mat3A::IDENTITY,
            position: Vec3A::ZERO,
            remainder: Vec3A::ZERO,
            scale: setup.scale,
            width: setup.width(),
            joint: NO_JOINT,
            style: 0,
            sides: setup.sides.into(),
            turns: 0,
        };
        Self {
            turtle,
            dispatch,
            pen: Pen::new(setup),
            pose,
            stack: Vec::new(),
            depth: 0,
            styles: vec![Style::new(setup)],
            segment_is_open: false,
            angles: Angles::default(),
            system_scales: Vec::new(),
            shapes: Shapes::default(),
            tubes: Tubes::default(),
            canvas: Canvas::new(purpose, setup, turtle.environment.limits),
            answers: Vec::new(),
            warnings: Vec::new(),
            is_one_of_many: false,
            span: None,
        }
    }

    pub fn run(&mut self, word: &Word, mut cursor: Cursor, end: usize) -> Result<(), Diagnostic> {
        while cursor.symbol < end {
            if self.dispatch.entry(word.symbols[cursor.symbol]).quick != Quick::No {
                cursor = self.run_quickly(word, cursor, end);
            }
            if cursor.symbol < end {
                self.step(word, &mut cursor)
                    .map_err(|cause| Diagnostic::error(cause).at(self.span))?;
            }
        }
        Ok(())
    }

    /// Draws what waited for the string's end.
    pub fn finish(&mut self) -> Outcome {
        self.span = None;
        if !self.shapes.outlines.is_empty() {
            self.warn("a polygon's `{` has no `}`, so it is not drawn".to_owned());
        }
        self.end_runs(0)?;
        for background in &self.turtle.setup.backgrounds {
            let part = self.canvas.part("background");
            self.canvas.place(
                background,
                Affine3A::IDENTITY,
                None,
                Look { part, wrap: None, ..self.styles[0].look },
            )?;
        }
        Ok(())
    }

    /// Runs one command, which in a `.l` file may be several modules.
    fn step(&mut self, word: &Word, cursor: &mut Cursor) -> Outcome {
        let (alphabet, symbols) = (self.turtle.alphabet, &word.symbols[cursor.symbol..]);
        let first = &alphabet[symbols[0]];
        let is_bracket =
            |&next: &Symbol| matches!(alphabet[next].command, Some(Command::Push | Command::Pop));
        let (command, length) = match self.dispatch.spelling(symbols) {
            Some((command, length)) => (Some(command), length),
            None if first.name == "~" && !symbols.get(1).is_none_or(is_bracket) => {
                (Some(Command::Surface), 2)
            }
            None if first.name.starts_with('~') => (Some(Command::Surface), 1),
            None => (first.command, 1),
        };
        let symbol = &alphabet[symbols[length - 1]];
        let end =
            cursor.value + symbols[..length].iter().map(|&s| alphabet[s].width).sum::<usize>();
        let place = end - symbol.width..end;
        let arguments =
            Arguments { symbol, values: &word.values[place.clone()], heap: self.turtle.heap };
        *cursor = Cursor { symbol: cursor.symbol + length, value: end };
        self.span = Some(symbol.span);
        let Some(command) = command else { return self.unknown(symbols) };
        if let Some(value) = arguments.values.iter().find(|value| !value.is_finite()) {
            let name: String =
                symbols[..length].iter().map(|&s| alphabet[s].name.as_str()).collect();
            return Err(format!("`{name}` has the parameter {value}, which is not finite"));
        }
        if command == Command::Cut && self.turtle.setup.stops_at_cut {
            self.require_whole_string()?;
            self.skip_branch(word, cursor);
        }
        if let Some(vector) = self.answer(command) {
            if self.canvas.purpose == Purpose::Query {
                self.answers.push(Answer { values: place, vector });
            }
            return Ok(());
        }
        self.execute(command, arguments)
    }

    fn answer(&self, command: Command) -> Option<Vec3A> {
        let frame = &self.pose.frame;
        let vector = match command {
            Command::QueryPosition => self.pose.position,
            Command::QueryHeading => frame.y_axis,
            Command::QueryLeft => -frame.x_axis,
            Command::QueryUp => -frame.z_axis,
            _ => return None,
        };
        // Adding zero turns -0 into 0.
        Some(vector + 0.0)
    }

    fn unknown(&mut self, symbols: &[Symbol]) -> Outcome {
        let name =
            |at: usize| symbols.get(at).map_or("", |&symbol| &self.turtle.alphabet[symbol].name);
        if (name(0), name(1)) == ("@", "S") {
            return Err("`@S` would run a command, which a grammar may never do".to_owned());
        }
        let length = match (name(0), name(1)) {
            ("@", "G" | "P" | "T" | "b" | "m") if self.dispatch.entry(symbols[1]).width == 0 => 3,
            ("@", _) => 2,
            _ => 1,
        };
        let written: String = (0..length).map(name).collect();
        self.warn(format!("`{written}` is not a command of the turtle, and does nothing"));
        Ok(())
    }

    /// Moves the cursor to the `]` that ends the branch.
    fn skip_branch(&self, word: &Word, cursor: &mut Cursor) {
        let mut depth = 0_usize;
        for &symbol in &word.symbols[cursor.symbol..] {
            let symbol = &self.turtle.alphabet[symbol];
            match symbol.command {
                Some(Command::Pop) if depth == 0 => return,
                Some(Command::Pop) => depth -= 1,
                Some(Command::Push) => depth += 1,
                _ => {}
            }
            *cursor = Cursor { symbol: cursor.symbol + 1, value: cursor.value + symbol.width };
        }
    }

    pub fn push(&mut self) -> Outcome {
        if self.depth == self.stack.len() {
            let more = self.depth / 2 + 64;
            self.canvas.charge(more * size_of::<Pose>())?;
            self.stack.reserve_exact(more);
            self.stack.resize(self.depth + more, self.pose);
        }
        self.stack[self.depth] = self.pose;
        self.depth += 1;
        Ok(())
    }

    pub fn pop(&mut self) -> Outcome {
        match self.depth.checked_sub(1) {
            Some(depth) => (self.depth, self.pose) = (depth, self.stack[depth]),
            None if self.turtle.setup.dialect == Dialect::Cpfg => {
                self.warn("this `]` has no `[` before it".to_owned());
            }
            None => return Err("this `]` ends a branch that no `[` began".to_owned()),
        }
        Ok(())
    }

    pub fn require_whole_string(&self) -> Outcome {
        if self.is_one_of_many {
            Err("this needs one walk over the whole string".to_owned())
        } else {
            Ok(())
        }
    }

    /// Each message is given once, at the first module that earns it.
    pub fn warn(&mut self, message: String) {
        if self.warnings.len() < MAX_WARNINGS
            && self.warnings.iter().all(|known| known.message != message)
        {
            self.warnings.push(Diagnostic::warning(message).at(self.span));
        }
    }
}
