//! Queries and answers as lines of text. Their rounding shows in the results, so the built-in
//! environments round in the same way.

use glam::Vec3;

use super::Query;
use crate::builtins::printf;

/// The significant digits of a module's values.
const DIGITS: usize = 6;

/// The flags of a `Control` line.
pub(super) const FIRST_CHUNK: u8 = 1;
pub(super) const LAST_CHUNK: u8 = 4;
pub(super) const EXIT: u8 = 8;

/// A part of the turtle's state. Those that a program asks for are sent in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Field {
    Position,
    Heading,
    Left,
    Up,
    Width,
    Scale,
}

/// How a field is written: a `printf` pattern for its first few numbers.
#[derive(Clone, Debug)]
pub(super) struct Format {
    pub field: Field,
    pattern: String,
}

impl Format {
    pub fn new(field: Field, pattern: String) -> Result<Self, String> {
        let this = Self { field, pattern };
        printf::format(&this.pattern, &this.numbers(&Query::default()))?;
        Ok(this)
    }

    fn numbers(&self, query: &Query) -> Vec<f64> {
        let vector = |vector: Vec3| vector.as_dvec3().to_array().to_vec();
        match self.field {
            Field::Position => vector(query.position),
            Field::Heading => vector(query.heading),
            Field::Left => vector(query.left),
            Field::Up => vector(query.up),
            Field::Width => vec![query.width.into()],
            Field::Scale => vec![query.scale.into()],
        }
    }

    /// Each conversion by itself, such as `%.3f`.
    pub fn conversions(&self) -> Vec<String> {
        let conversion = |rest: &str| {
            let end = rest.find(|c: char| c.is_ascii_alphabetic() && !"lL".contains(c))?;
            Some(format!("%{}", &rest[..=end]))
        };
        self.pattern.replace("%%", "").split('%').skip(1).filter_map(conversion).collect()
    }
}

/// What a program reads when `value` is written with a conversion.
pub(super) fn as_converted(value: f32, conversion: &str) -> f32 {
    let text = printf::format(conversion, &[value.into()]);
    text.ok().and_then(|text| text.trim().parse().ok()).unwrap_or(value)
}

/// What a program reads for a value of a module.
pub(super) fn as_sent(value: f32) -> f32 {
    let mut text = String::new();
    printf::write_general(&mut text, value.into(), DIGITS);
    text.parse().unwrap_or(value)
}

/// Appends a module as cpfg sends the one that follows a query.
pub(crate) fn write_following(out: &mut String, name: &str, values: &[f32]) {
    // cpfg takes `@` or `~` and one more character for the name, and otherwise just one.
    let length = if name.starts_with(['@', '~']) { 2 } else { 1 };
    match name.get(..length).filter(|_| name.starts_with(['@', '?']) && name.len() > length) {
        Some(start) => out.push_str(start),
        None => write_module(out, name, values),
    }
}

fn write_module(out: &mut String, name: &str, values: &[f32]) {
    out.push_str(name);
    for (place, &value) in values.iter().enumerate() {
        out.push(if place == 0 { '(' } else { ',' });
        printf::write_general(out, value.into(), DIGITS);
    }
    out.push_str(if values.is_empty() { "" } else { ")" });
}

pub(super) fn write_query(out: &mut String, id: usize, query: &Query, formats: &[Format]) {
    out.push_str(itoa::Buffer::new().format(id));
    write_module(out, " E", &query.values);
    out.push_str(&query.following);
    out.push('\n');
    for format in formats {
        let line = printf::format(&format.pattern, &format.numbers(query));
        out.push_str(&line.expect("the pattern was tried when it was read"));
        out.push('\n');
    }
}

#[derive(Debug, PartialEq)]
pub(super) enum Reply {
    /// New values for a query. `None` keeps the old one.
    Answer { id: usize, values: Vec<Option<f32>> },
    /// The program has dealt with a chunk.
    End,
    /// A blank line, or the end of a chunk of answers that more will follow.
    Pause,
}

impl Reply {
    pub fn read(line: &str) -> Option<Self> {
        let line = line.trim();
        if line.is_empty() {
            return Some(Self::Pause);
        }
        if let Some(rest) = line.strip_prefix("Control:") {
            let flags: u8 = rest.split_whitespace().next()?.parse().ok()?;
            return Some(if flags & (LAST_CHUNK | EXIT) == 0 { Self::Pause } else { Self::End });
        }
        let (id, module) = line.split_once(char::is_whitespace)?;
        let after = module.trim_start().trim_start_matches('?').strip_prefix('E')?;
        // A program may send the following module back too, which changes nothing.
        let list = match after.trim_start().strip_prefix('(') {
            Some(rest) => rest.split_once(')')?.0,
            None => "",
        };
        let slot = |text: &str| match text.trim() {
            "" => Some(None),
            number => number.parse().ok().filter(|value: &f32| value.is_finite()).map(Some),
        };
        let values = list.split(',').map(slot).collect::<Option<_>>()?;
        Some(Self::Answer { id: id.parse().ok()?, values })
    }
}
