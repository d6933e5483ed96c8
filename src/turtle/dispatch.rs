//! What each symbol of an alphabet asks of the turtle, worked out once.

use glam::Vec3A;

use super::arguments::Arguments;
use super::pose::Axis;
use super::setup::Setup;
use super::spellings::{self, MAX_LETTERS, Spellings};
use super::trig::sin_cos;
use crate::builtins::{Alphabet, Command, Symbol, SymbolInfo, Type};
use crate::vm::Word;

/// A place in a word.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    pub symbol: usize,
    pub value: usize,
}

/// One command as it stands in the string. In a `.l` file, several symbols may spell it.
pub(super) struct Module<'a> {
    pub command: Option<Command>,
    pub arguments: Arguments<'a>,
    pub end: Cursor,
}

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
    Open,
    Corner,
    /// It may be a query, or a shape, which the walk for queries passes over.
    Aside,
    /// Anything else.
    No,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub quick: Quick,
    /// In a polygon, its move leaves a corner.
    pub marks: bool,
    /// How many values the module has.
    pub width: u32,
    /// A fixed turn's sine and cosine, in every lane. For a turn by a parameter, the first is its sign.
    pub turn: [Vec3A; 2],
}

/// A name that starts with one of these is meant for the turtle.
const COMMAND_MARKS: [char; 2] = ['@', '?'];
const SURFACE_MARK: char = '~';
const OLD_QUERY: u8 = b's';

pub(super) struct Dispatch<'a> {
    alphabet: &'a Alphabet,
    entries: Vec<Entry>,
    /// What each symbol asks for if it stands alone.
    commands: Vec<Option<Command>>,
    records_frames: bool,
    spellings: &'static Spellings,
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

pub(super) fn is_query(command: Command) -> bool {
    use Command::*;
    matches!(command, QueryPosition | QueryHeading | QueryLeft | QueryUp | QueryEnvironment)
}

/// Whether it draws and leaves the turtle where it is. A surface does move it.
pub(super) fn only_draws(command: Command) -> bool {
    use Command::*;
    matches!(command, Open | Close | Corner | TubeStart | TubePoint | TubeEnd)
        || matches!(command, Sphere | Disc | Circle | FacingDisc | FacingCircle | Mesh | Sweep)
        || matches!(command, Label | Handle | PatchStart | PatchPoint | PatchDraw)
}

impl<'a> Dispatch<'a> {
    pub fn new(alphabet: &'a Alphabet, setup: &Setup) -> Self {
        let letter =
            |symbol: &SymbolInfo| if let &[only] = symbol.name.as_bytes() { only } else { 0 };
        let letters: Vec<u8> = alphabet.symbols.iter().map(letter).collect();
        let may_occur = |command| {
            let is_spelled = |name: &str| name.bytes().all(|letter| letters.contains(&letter));
            alphabet.symbols.iter().any(|symbol| symbol.command == Some(command))
                || spellings::all().any(|(name, spelled)| spelled == command && is_spelled(name))
        };
        let records_frames = !setup.tropisms.is_empty()
            || may_occur(Command::SetHeading)
            || may_occur(Command::PreventTwist);
        let begins_tube = |it: &SymbolInfo| it.command == Some(Command::Open) && it.width > 0;
        let moves_plainly = !records_frames
            && !may_occur(Command::Elasticity)
            && setup.old_tropism.elasticity == 0.0
            && !alphabet.symbols.iter().any(begins_tube);
        let command = |symbol: &SymbolInfo| match letter(symbol) {
            OLD_QUERY if setup.habits.has_old_query && (2..=3).contains(&symbol.width) => {
                Some(Command::QueryPosition)
            }
            _ if symbol.name.starts_with(SURFACE_MARK) => Some(Command::Surface),
            _ => symbol.command,
        };
        let entry = |symbol| entry(symbol, command(symbol), setup.angle, moves_plainly);
        Self {
            alphabet,
            entries: alphabet.symbols.iter().map(entry).collect(),
            commands: alphabet.symbols.iter().map(command).collect(),
            records_frames,
            spellings: Spellings::get(),
            letters,
        }
    }

    /// The same table with every command left to the general path, which checks its parameters.
    pub fn without_quick_loop(mut self) -> Self {
        let commands = self.entries.iter_mut().filter(|entry| entry.quick != Quick::Nothing);
        commands.for_each(|entry| entry.quick = Quick::No);
        self
    }

    pub fn alphabet(&self) -> &'a Alphabet {
        self.alphabet
    }

    /// One for each symbol.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Whether each move must record its frame, so that a later turn can undo its twist.
    pub fn records_frames(&self) -> bool {
        self.records_frames
    }

    #[inline(always)]
    pub fn read<'w>(&self, word: &'w Word, start: Cursor) -> Module<'w>
    where
        'a: 'w,
    {
        let symbols = &word.symbols[start.symbol..];
        let (command, length, width) = self.command(symbols);
        let value = start.value + width;
        let last = &self.alphabet[symbols[length - 1]];
        Module {
            command,
            arguments: Arguments::new(last, &word.values[value - last.width..value]),
            end: Cursor { symbol: start.symbol + length, value },
        }
    }

    /// The command that the first symbols spell, how many they are, and how many values they have.
    #[inline(always)]
    pub fn command(&self, symbols: &[Symbol]) -> (Option<Command>, usize, usize) {
        let width = |symbol: Symbol| self.entries[usize::from(symbol)].width as usize;
        let mut found = (self.commands[usize::from(symbols[0])], 1, width(symbols[0]));
        let is_name = |&&next: &&Symbol| {
            !matches!(self.alphabet[next].command, Some(Command::Push | Command::Pop))
        };
        match char::from(self.letters[usize::from(symbols[0])]) {
            SURFACE_MARK if let Some(&name) = symbols.get(1).filter(is_name) => {
                found = (found.0, 2, found.2 + width(name));
            }
            '@' | '?' => {
                let mut node = self.spellings.root();
                for (&symbol, length) in symbols.iter().zip(1..=MAX_LETTERS) {
                    let letter = self.letters[usize::from(symbol)];
                    let Some(next) = self.spellings.after(node, letter) else { break };
                    node = next;
                    if node.command.is_some() {
                        found = (node.command, length, width(symbol));
                    }
                    // Parameters end a name.
                    if width(symbol) > 0 {
                        break;
                    }
                }
            }
            _ => {}
        }
        found
    }

    /// Whether the symbols start with cpfg's `@S`, which hands its text to a shell.
    pub fn is_shell_command(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().take(2).map(|&symbol| self.letters[usize::from(symbol)]).eq(*b"@S")
    }

    /// How the user meant to name the command that the symbols start with, which is none.
    pub fn unknown_name(&self, symbols: &[Symbol]) -> String {
        let letter = |at: usize| symbols.get(at).map(|&symbol| self.letters[usize::from(symbol)]);
        let begins_longer = |second| {
            spellings::all().any(|(name, _)| name.len() > 2 && name.as_bytes()[1] == second)
        };
        let length = match (letter(0), letter(1)) {
            (Some(b'@'), Some(second))
                if begins_longer(second) && self.alphabet[symbols[1]].width == 0 =>
            {
                3
            }
            (Some(b'@'), _) => 2,
            _ => 1,
        };
        self.name(&symbols[..length.min(symbols.len())])
    }

    pub fn name(&self, symbols: &[Symbol]) -> String {
        symbols.iter().map(|&symbol| self.alphabet[symbol].name.as_str()).collect()
    }

    /// The place of the `]` that ends the branch, or the string's end.
    pub fn end_of_branch(&self, word: &Word, mut cursor: Cursor) -> Cursor {
        let mut depth = 0_usize;
        for &symbol in &word.symbols[cursor.symbol..] {
            let symbol = &self.alphabet[symbol];
            match symbol.command {
                Some(Command::Pop) if depth == 0 => break,
                Some(Command::Pop) => depth -= 1,
                Some(Command::Push) => depth += 1,
                _ => {}
            }
            cursor = Cursor { symbol: cursor.symbol + 1, value: cursor.value + symbol.width };
        }
        cursor
    }
}

/// The name of the surface that a module draws.
pub(super) fn surface_name(symbol: &SymbolInfo) -> &str {
    symbol.name.strip_prefix(SURFACE_MARK).unwrap_or(&symbol.name)
}

fn entry(symbol: &SymbolInfo, command: Option<Command>, angle: f32, moves_plainly: bool) -> Entry {
    let marks = matches!(command, Some(Command::Forward | Command::Skip));
    let plain = |quick| Entry { quick, marks, width: symbol.width as u32, turn: [Vec3A::ZERO; 2] };
    let has_number = symbol.types.first() == Some(&Type::Number);
    let Some(command) = command else {
        return plain(if symbol.name.starts_with(COMMAND_MARKS) {
            Quick::Aside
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
        Command::Open if symbol.width == 0 => Quick::Open,
        Command::Corner if symbol.width == 0 => Quick::Corner,
        _ if is_query(command) || only_draws(command) || symbol.is_prefix() => Quick::Aside,
        _ => Quick::No,
    })
}
