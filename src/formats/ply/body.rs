//! Reads the rows of a PLY file's body, as text or binary.
//!
//! ply-rs would reject ordinary text: `.5`, a blank line, or `nan` in a property of no interest.

use std::iter::Zip;
use std::ops::RangeFrom;
use std::str::{Lines, SplitWhitespace};

use ply_rs_bw::ply::{ElementDef, PropertyType, ScalarType};

use crate::formats::error::{Place, ReadError, not_a_number};

pub(super) enum Body<'a> {
    Text { lines: Zip<RangeFrom<usize>, Lines<'a>>, line: usize, words: SplitWhitespace<'a> },
    Binary { rest: &'a [u8], file_length: usize, big_endian: bool },
}

/// The values of one row, property by property.
#[derive(Default)]
pub(super) struct Row {
    values: Vec<f64>,
    ends: Vec<usize>,
}

impl Row {
    pub fn list(&self, property: usize) -> &[f64] {
        let start = property.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.values[start..self.ends[property]]
    }
}

impl<'a> Body<'a> {
    pub fn text(text: &'a str, first_line: usize) -> Self {
        let lines = (first_line..).zip(text.lines());
        Self::Text { lines, line: first_line, words: "".split_whitespace() }
    }

    /// Hands each row of an element to `visit`. Memory follows the rows that are really there,
    /// whatever count the header claims.
    pub fn rows(
        &mut self,
        element: &ElementDef,
        mut visit: impl FnMut(&Row) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let (name, count, mut row) = (&element.name, element.count, Row::default());
        if element.properties.is_empty() {
            return Ok(());
        }
        for index in 0..count {
            if !self.next_row() {
                return Err(
                    format!("its header claims {count} of `{name}`, but it has {index}").into()
                );
            }
            let start = self.place();
            let place = || match start {
                Place::Byte(byte) => {
                    Place::Row { byte, element: name.clone(), number: index + 1, count }
                }
                line => line,
            };
            self.fill(element, &mut row)
                .and_then(|()| visit(&row))
                .map_err(|error| error.at(place()))?;
        }
        Ok(())
    }

    fn place(&self) -> Place {
        match self {
            Self::Text { line, .. } => Place::Line(*line),
            Self::Binary { rest, file_length, .. } => Place::Byte(file_length - rest.len()),
        }
    }

    /// Whether more than blanks follows the last row.
    pub fn has_more(&mut self) -> bool {
        match self {
            Self::Text { .. } => self.next_row(),
            Self::Binary { rest, .. } => !rest.trim_ascii().is_empty(),
        }
    }

    fn next_row(&mut self) -> bool {
        match self {
            Self::Text { lines, line, words } => {
                let next = lines.find(|(_, text)| !text.trim().is_empty());
                next.map(|(at, text)| (*line, *words) = (at, text.split_whitespace())).is_some()
            }
            Self::Binary { rest, .. } => !rest.is_empty(),
        }
    }

    fn fill(&mut self, element: &ElementDef, row: &mut Row) -> Result<(), ReadError> {
        row.values.clear();
        row.ends.clear();
        for property in element.properties.values() {
            let (length, kind) = match &property.data_type {
                PropertyType::Scalar(kind) => (1.0, kind),
                PropertyType::List(counter, kind) => (self.value(counter)?, kind),
            };
            if f64::from(length as u32) != length {
                return Err(format!("a list cannot have {length} items").into());
            }
            for _ in 0..length as u32 {
                row.values.push(self.value(kind)?);
            }
            row.ends.push(row.values.len());
        }
        if let Self::Text { words, .. } = self
            && words.next().is_some_and(|word| !word.starts_with('#'))
        {
            return Err(format!("there are more numbers than a `{}` has", element.name).into());
        }
        Ok(())
    }

    fn value(&mut self, kind: &ScalarType) -> Result<f64, ReadError> {
        match self {
            Self::Text { words, .. } => {
                let word = words.next().ok_or("there are fewer numbers than the header says")?;
                word.parse().map_err(|_| not_a_number(word))
            }
            Self::Binary { rest, big_endian, .. } => {
                binary(rest, *big_endian, kind).ok_or_else(|| "the file ends too soon".into())
            }
        }
    }
}

fn binary(rest: &mut &[u8], big_endian: bool, kind: &ScalarType) -> Option<f64> {
    macro_rules! take {
        ($number:ty) => {{
            let (&bytes, tail) = rest.split_first_chunk()?;
            *rest = tail;
            let read = if big_endian { <$number>::from_be_bytes } else { <$number>::from_le_bytes };
            read(bytes)
        }};
    }
    Some(match kind {
        ScalarType::Char => take!(i8).into(),
        ScalarType::UChar => take!(u8).into(),
        ScalarType::Short => take!(i16).into(),
        ScalarType::UShort => take!(u16).into(),
        ScalarType::Int => take!(i32).into(),
        ScalarType::UInt => take!(u32).into(),
        ScalarType::Float => take!(f32).into(),
        ScalarType::Double => take!(f64),
    })
}
