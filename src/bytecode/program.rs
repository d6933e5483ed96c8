//! A compiled grammar.

use super::{Address, Habits, Instruction, Member, Op, REGISTERS, Register};
use crate::builtins::{Alphabet, Effects, Function, Setting, Symbol, Type, Value};
pub(crate) use crate::check::tree::{Moment, Stage};
use crate::source::{Dialect, Span};

/// The most symbols, and the most values, in a template. A longer row is cut into several.
pub(crate) const TEMPLATE_BLOCK: usize = 16;
/// A pattern with parameters has at least this many registers, so that they are filled as a block.
pub(crate) const PATTERN_BLOCK: usize = 4;

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub dialect: Dialect,
    pub habits: Habits,
    pub alphabet: Alphabet,
    pub code: Vec<Instruction>,
    /// Where each instruction came from.
    pub spans: Vec<Span>,
    /// What the registers in use hold at the start.
    pub registers: Vec<f64>,
    /// The name of each variable's register, and the value of each constant's, for listings.
    pub register_names: Vec<String>,
    /// Heavy constants, whose handles go into these registers at the start.
    pub literals: Vec<(Register, Value)>,
    /// The registers whose handles last from one step to the next.
    pub roots: Vec<Register>,
    /// The registers of the variables that outlast a rule, in order.
    pub lasting: Vec<Register>,
    pub maths: Vec<&'static Function>,
    pub templates: Vec<Template>,
    pub sites: Vec<Site>,
    pub functions: Vec<Routine>,
    pub dimensions: Vec<Dimension>,
    /// How many numbers all arrays hold together.
    pub elements: usize,
    /// The places and values of the elements that start as known numbers.
    pub initial_elements: Vec<(usize, f64)>,
    pub params: Vec<Param>,
    /// The entry of each view setting, in the order of the text.
    pub settings: Vec<&'static Setting>,
    /// Works out the constants, checks the parameters and applies the view settings.
    pub preparation: Address,
    /// Works out the options that wait for `Start`.
    pub late_preparation: Address,
    pub sub_models: Vec<SubModel>,
    pub updates: Vec<Update>,
    /// It says `random: lineage`.
    pub uses_lineage: bool,
    /// `None` in a library.
    pub axiom: Option<Address>,
    pub steps: Option<(Register, Span)>,
    /// Where a `.l` file reads the step, and the derivation length.
    pub step_register: Option<Register>,
    pub length_registers: Vec<Register>,
    pub seed: u64,
    pub homomorphism_seed: Option<u64>,
    pub systems: Vec<System>,
    pub rules: Vec<Rule>,
    /// The turtle must walk the string after each step: for `?P` and its kin, or for `vvXmin`.
    pub has_queries: bool,
    pub reads_extents: bool,
    /// The place of a `?E`, if the run can come to one.
    pub environment_query: Option<Span>,
    /// It has an `s(x, y, z)`, which beside any query is answered as `?P` is.
    pub has_old_queries: bool,
    /// A query stands in the text of a `.l` file, if only in a rule that never fires.
    pub mentions_queries: bool,
    /// The symbols that are written as letters of a command, such as the `c` of `@Gc`.
    pub command_letters: Vec<Symbol>,
}

impl Program {
    /// The code from `entry` up to the `Done` that ends it.
    pub fn chunk(&self, entry: Address) -> &[Instruction] {
        let code = &self.code[entry as usize..];
        &code[..code.iter().position(|it| it.op == Op::Done).unwrap_or(code.len())]
    }

    pub fn is_lasting(&self, register: Register) -> bool {
        self.lasting.binary_search(&register).is_ok()
    }

    /// Whether the homomorphism has a sequence of random numbers to itself. It draws from that
    /// once a rule applies to a module of the string, so the first conditions draw from the main one.
    pub fn has_own_sequence(&self) -> bool {
        self.habits.draws_in_sequence && self.homomorphism_seed.is_some()
    }
}

#[derive(Debug, Default)]
pub(crate) struct System {
    pub label: f64,
    pub is_ring: bool,
    /// For each symbol, whether a context passes over it.
    pub ignored: Vec<bool>,
    pub blocks: Vec<(Moment, Address)>,
    pub members: Vec<Member>,
    /// In the order they are tried.
    pub rules: Vec<usize>,
    /// The deepest that each stage is asked to go.
    pub depths: Vec<(Stage, Register)>,
    pub warns_of_depth: bool,
    /// cpfg draws a number for every module of a system that has a seed.
    pub draws_for_each_module: bool,
}

impl System {
    pub fn blocks_at(&self, moment: Moment) -> impl Iterator<Item = Address> {
        self.blocks.iter().filter(move |(when, _)| *when == moment).map(|&(_, address)| address)
    }

    /// Whether one instance of it can differ from another.
    pub fn has_state(&self) -> bool {
        !(self.blocks.is_empty() && self.members.is_empty())
    }
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub stage: Stage,
    pub span: Span,
    /// Nearest first.
    pub left: Vec<Pattern>,
    pub strict: Vec<Pattern>,
    /// `None` is the `=` that stands for the rest of a branch.
    pub right: Vec<Option<Pattern>>,
    /// Tests the condition and, unless the rule is in a contest, writes the successor.
    pub code: Address,
    pub contest: Option<Contest>,
    pub effects: Effects,
    /// How to see whether its condition holds, without applying it.
    pub probe: Probe,
    /// Its named parameters, for messages.
    pub bindings: Vec<(String, Place)>,
}

impl Rule {
    /// The strict predecessor, then the right context, then the left.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.strict.iter().chain(self.right.iter().flatten()).chain(&self.left)
    }

    #[inline]
    pub fn has_context(&self) -> bool {
        !self.left.is_empty() || !self.right.is_empty()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Probe {
    /// It has no condition.
    Holds,
    /// A copy of its first block and its condition.
    Guard(Address),
    /// The same, which leaves a trace and is run for all that.
    TracedGuard(Address),
    /// Trying it would leave a trace, or nothing ever asks.
    Unknown,
}

/// How a rule takes part in a choice at random.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contest {
    pub weight: Register,
    /// The weight, if it is a constant and the rule has no condition.
    pub fixed_weight: Option<f64>,
    /// Writes the successor.
    pub winning: Address,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    pub symbol: Symbol,
    pub width: u16,
    /// The first of the registers that take its values.
    pub register: Register,
}

/// A row of modules, which is copied and then patched with the values that vary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Template {
    pub symbols: [Symbol; TEMPLATE_BLOCK],
    pub values: [f32; TEMPLATE_BLOCK],
    pub symbol_count: usize,
    pub value_count: usize,
    pub patches: Vec<Patch>,
    pub patch_spans: Vec<Span>,
}

/// Sets a template's value to `x * y + z`, which saves most parameters their last instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    pub at: u16,
    pub x: Register,
    pub y: Register,
    pub z: Register,
}

impl Patch {
    #[inline(always)]
    pub fn value(&self, registers: &[f64; REGISTERS]) -> f64 {
        let read = |register| registers[usize::from(register)];
        read(self.x) * read(self.y) + read(self.z)
    }
}

/// Where a value of some type is. Only a vec3 uses more than the first register.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub ty: Type,
    pub registers: [Register; 3],
}

impl Place {
    pub fn used(&self) -> &[Register] {
        &self.registers[..self.ty.width()]
    }
}

/// The operands of an instruction that has too many for its own fields.
#[derive(Debug)]
pub(crate) struct Site {
    pub name: String,
    pub builtin: Option<&'static Function>,
    /// An index into `functions`, `params`, `sub_models` or the settings, as the opcode has it.
    pub index: usize,
    pub arguments: Vec<Place>,
    pub result: Place,
}

/// One of the grammar's own functions.
#[derive(Debug)]
pub(crate) struct Routine {
    pub name: String,
    pub entry: Address,
    pub parameters: Vec<Register>,
    pub result: Vec<Register>,
    /// All the registers it writes, which a recursive call saves.
    pub registers: Vec<Register>,
}

/// One `grow`. Its `GrowBegin` takes the values of its `with`, and then its seed if it has one.
#[derive(Debug, Default)]
pub(crate) struct SubModel {
    /// The updates of the parameters that it sets, each with the place of its name.
    pub given: Vec<(usize, Span)>,
    /// What runs again once they are set, in order.
    pub updates: Vec<usize>,
    /// What its derivation reads, besides the axiom and the view.
    pub inputs: Vec<Place>,
    pub draws: bool,
    /// Equal inputs give the same mesh, and nothing else comes of deriving it.
    pub is_shareable: bool,
}

/// A task of the preparation, as it runs again under a `grow … with`.
#[derive(Debug, Default)]
pub(crate) struct Update {
    pub code: Address,
    /// Holds a parameter to its range, however it came by its value.
    pub check: Option<Address>,
    /// Where the result goes, if there is one.
    pub registers: Vec<Register>,
}

/// One dimension of an array.
#[derive(Debug)]
pub(crate) struct Dimension {
    pub array: String,
    pub size: usize,
    pub stride: usize,
}

/// A `Param` instruction's arguments are the value, then those of these that the parameter has.
#[derive(Debug)]
pub(crate) struct Param {
    pub doc: String,
    pub has_range: bool,
    pub has_choices: bool,
    pub has_step: bool,
}
