//! What each symbol of an alphabet asks of the turtle, worked out once.

use glam::Vec3A;
use rustc_hash::FxHashMap;

use super::Setup;
use super::pose::Axis;
use super::trig::sin_cos;
use crate::builtins::{Alphabet, Command, MODULES, Symbol, SymbolInfo, Type};

/// The commonest commands, in the forms that the quick loop runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quick {
    Nothing,
    Push,
    Pop,
    Forward,
    ForwardBy,
    Skip,
    Width,
    Yaw,
    Pitch,
    Roll,
    YawBy,
    PitchBy,
    RollBy,
    /// Anything else.
    No,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub quick: Quick,
    /// How many values the module has.
    pub width: u32,
    /// A fixed turn's sine and cosine, in every lane. For a turn by a parameter, the first is its sign.
    pub turn: [Vec3A; 2],
}

pub(super) struct Dispatch {
    pub entries: Vec<Entry>,
    /// Whether each move must be remembered, so that a later turn can undo its twist.
    pub remembers_moves: bool,
    /// The commands that a `.l` file spells with several modules, by their letters.
    spelled: FxHashMap<[u8; 3], Command>,
    /// Each symbol's name if it is one ASCII character, and otherwise 0.
    letters: Vec<u8>,
}

/// A turn's axis and sign.
pub(super) fn turn_of(command: Command) -> Option<(Axis, f32)> {
    Some(match command {
        Command::TurnLeft => (Axis::Up, 1.0),
        Command::TurnRight => (Axis::Up, -1.0),
        Command::PitchDown => (Axis::Left, 1.0),
        Command::PitchUp => (Axis::Left, -1.0),
        Command::RollRight => (Axis::Heading, 1.0),
        Command::RollLeft => (Axis::Heading, -1.0),
        _ => return None,
    })
}

impl Dispatch {
    pub fn new(alphabet: &Alphabet, setup: &Setup) -> Self {
        let has = |name: &str| alphabet.symbols.iter().any(|symbol| symbol.name == name);
        let remembers_moves = !setup.tropisms.is_empty()
            || has("@R")
            || has("@Tp")
            || (has("@") && (has("R") || (has("T") && has("p"))));
        let moves_plainly = !remembers_moves && !has("_") && setup.old_tropism.elasticity == 0.0;
        let letter =
            |symbol: &SymbolInfo| if let &[only] = symbol.name.as_bytes() { only } else { 0 };
        let modules = MODULES.iter().flat_map(|(_, modules)| *modules);
        let spelled = modules.filter(|module| module.in_cpfg && module.name.len() > 1);
        let padded = |name: &str| [0, 1, 2].map(|at| name.as_bytes().get(at).copied().unwrap_or(0));
        Self {
            entries: alphabet
                .symbols
                .iter()
                .map(|symbol| entry(symbol, setup.angle, moves_plainly))
                .collect(),
            remembers_moves,
            spelled: spelled.map(|module| (padded(module.name), module.command)).collect(),
            letters: alphabet.symbols.iter().map(letter).collect(),
        }
    }

    /// The same table with every command left to the general path, which checks its parameters.
    pub fn careful(mut self) -> Self {
        self.entries
            .iter_mut()
            .filter(|e| e.quick != Quick::Nothing)
            .for_each(|e| e.quick = Quick::No);
        self
    }

    pub fn entry(&self, symbol: Symbol) -> &Entry {
        &self.entries[usize::from(symbol)]
    }

    /// The longest command that the first symbols spell, and how many they are.
    pub fn spelling(&self, symbols: &[Symbol]) -> Option<(Command, usize)> {
        if !matches!(self.letters[usize::from(symbols[0])], b'@' | b'?') {
            return None;
        }
        let (mut letters, mut found) = ([0; 3], None);
        for (index, &symbol) in symbols.iter().take(3).enumerate() {
            letters[index] = self.letters[usize::from(symbol)].max(1);
            found = self.spelled.get(&letters).map(|&command| (command, index + 1)).or(found);
            // Parameters end a name.
            if self.entry(symbol).width > 0 {
                break;
            }
        }
        found
    }
}

fn entry(symbol: &SymbolInfo, angle: f32, moves_plainly: bool) -> Entry {
    let plain = |quick| Entry { quick, width: symbol.width as u32, turn: [Vec3A::ZERO; 2] };
    let has_number = symbol.types.first() == Some(&Type::Number);
    let Some(command) = symbol.command else {
        return plain(if symbol.name.starts_with(['@', '~', '?']) {
            Quick::No
        } else {
            Quick::Nothing
        });
    };
    if let Some((axis, sign)) = turn_of(command) {
        let (fixed, by) = match axis {
            Axis::Up => (Quick::Yaw, Quick::YawBy),
            Axis::Left => (Quick::Pitch, Quick::PitchBy),
            Axis::Heading => (Quick::Roll, Quick::RollBy),
        };
        let (quick, turn) =
            if has_number { (by, [sign, 0.0]) } else { (fixed, sin_cos(sign * angle)) };
        return Entry { turn: turn.map(Vec3A::splat), ..plain(quick) };
    }
    plain(match command {
        Command::Push if symbol.width == 0 => Quick::Push,
        Command::Pop => Quick::Pop,
        Command::Forward | Command::ForwardUnmarked if moves_plainly => {
            if has_number {
                Quick::ForwardBy
            } else {
                Quick::Forward
            }
        }
        Command::Skip | Command::SkipUnmarked if moves_plainly && has_number => Quick::Skip,
        Command::Widen | Command::Narrow if has_number => Quick::Width,
        _ => Quick::No,
    })
}
