//! What each symbol of an alphabet asks of the turtle, worked out once.

use glam::Vec3A;
use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::pose::Axis;
use super::setup::Setup;
use super::trig::sin_cos;
use crate::builtins::{Alphabet, Command, MODULES, Symbol, SymbolInfo, Type};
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

impl<'a> Dispatch<'a> {
    pub fn new(alphabet: &'a Alphabet, setup: &Setup) -> Self {
        let letter =
            |symbol: &SymbolInfo| if let &[only] = symbol.name.as_bytes() { only } else { 0 };
        let letters: Vec<u8> = alphabet.symbols.iter().map(letter).collect();
        let spelled = || {
            let modules = MODULES.iter().flat_map(|(_, modules)| *modules);
            modules.filter(|module| module.in_cpfg && module.name.len() > 1)
        };
        let may_occur = |command| {
            let is_spelled = |name: &str| name.bytes().all(|letter| letters.contains(&letter));
            alphabet.symbols.iter().any(|symbol| symbol.command == Some(command))
                || spelled().any(|module| module.command == command && is_spelled(module.name))
        };
        let records_frames = !setup.tropisms.is_empty()
            || may_occur(Command::SetHeading)
            || may_occur(Command::PreventTwist);
        let begins_tube = |it: &SymbolInfo| it.command == Some(Command::Open) && it.width > 0;
        let moves_plainly = !records_frames
            && !may_occur(Command::Elasticity)
            && setup.old_tropism.elasticity == 0.0
            && !alphabet.symbols.iter().any(begins_tube);
        let padded = |name: &str| [0, 1, 2].map(|at| name.as_bytes().get(at).copied().unwrap_or(0));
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
            spelled: spelled().map(|module| (padded(module.name), module.command)).collect(),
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

    #[inline]
    pub fn read<'w>(&self, word: &'w Word, start: Cursor) -> Module<'w>
    where
        'a: 'w,
    {
        let symbols = &word.symbols[start.symbol..];
        let (command, length) = self.command(symbols);
        let width = |&symbol: &Symbol| self.entries[usize::from(symbol)].width as usize;
        let value = start.value + symbols[..length].iter().map(width).sum::<usize>();
        let last = &self.alphabet[symbols[length - 1]];
        Module {
            command,
            arguments: Arguments::new(last, &word.values[value - last.width..value]),
            end: Cursor { symbol: start.symbol + length, value },
        }
    }

    /// The command that the first symbols spell, and how many they are.
    fn command(&self, symbols: &[Symbol]) -> (Option<Command>, usize) {
        let alone = (self.commands[usize::from(symbols[0])], 1);
        let is_name = |&next: &Symbol| {
            !matches!(self.alphabet[next].command, Some(Command::Push | Command::Pop))
        };
        match char::from(self.letters[usize::from(symbols[0])]) {
            SURFACE_MARK => {
                (Some(Command::Surface), 1 + usize::from(symbols.get(1).is_some_and(is_name)))
            }
            '@' | '?' => self.longest_spelling(symbols).unwrap_or(alone),
            _ => alone,
        }
    }

    fn longest_spelling(&self, symbols: &[Symbol]) -> Option<(Option<Command>, usize)> {
        let (mut letters, mut found) = ([0; 3], None);
        for (index, &symbol) in symbols.iter().take(3).enumerate() {
            letters[index] = self.letters[usize::from(symbol)].max(1);
            if let Some(&command) = self.spelled.get(&letters).filter(|_| index > 0) {
                found = Some((Some(command), index + 1));
            }
            // Parameters end a name.
            if self.entries[usize::from(symbol)].width > 0 {
                break;
            }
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
        let begins_longer = |second| self.spelled.keys().any(|it| it[1] == second && it[2] != 0);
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
    let plain = |quick| Entry { quick, width: symbol.width as u32, turn: [Vec3A::ZERO; 2] };
    let has_number = symbol.types.first() == Some(&Type::Number);
    let Some(command) = command else {
        return plain(if symbol.name.starts_with(COMMAND_MARKS) {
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
