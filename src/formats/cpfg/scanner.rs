//! Splits cpfg's text files into commands, words and numbers.

use std::ops::Range;

use glam::DVec3;

use crate::formats::error::{Place, ReadError};

/// A larger number would overflow the `f32`s of a scene as soon as it is multiplied.
const LARGEST_NUMBER: f64 = 1e18;

/// One line of a view or animation file.
pub(crate) struct Command<'a> {
    /// What precedes the colon, in lower case with single spaces.
    pub name: String,
    pub arguments: &'a str,
    /// Where the line is in the text.
    pub range: Range<usize>,
}

/// The lines that are not blank.
pub(crate) fn commands(text: &str) -> impl Iterator<Item = Command<'_>> {
    let mut end = 0;
    text.split_inclusive('\n').filter_map(move |whole| {
        end += whole.len();
        let (start, line) = (end - whole.trim_start().len(), whole.trim());
        let (name, arguments) = line.split_once(':').unwrap_or((line, ""));
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        (!line.is_empty()).then_some(Command { name, arguments, range: start..start + line.len() })
    })
}

/// Reads words. Commas and colons separate them as white space does.
#[derive(Clone)]
pub(crate) struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ':')
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, rest: text }
    }

    /// How far the next word is into the text.
    pub fn offset(&self) -> usize {
        self.text.len() - self.rest.trim_start_matches(is_separator).len()
    }

    pub fn word(&mut self) -> Option<&'a str> {
        let rest = &self.text[self.offset()..];
        let (word, rest) = rest.split_at(rest.find(is_separator).unwrap_or(rest.len()));
        self.rest = rest;
        (!word.is_empty()).then_some(word)
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.clone().word()
    }

    /// Passes `word`, in either case, if it comes next.
    pub fn accept(&mut self, word: &str) -> bool {
        self.peek().is_some_and(|next| next.eq_ignore_ascii_case(word)) && self.word().is_some()
    }

    /// Passes several words, which must come next.
    pub fn expect(&mut self, words: &str) -> Result<(), ReadError> {
        let found = words.split(' ').all(|word| self.accept(word));
        if found { Ok(()) } else { Err(self.expected(&format!("`{words}`"))) }
    }

    pub fn rest_of_line(&mut self) -> &'a str {
        let (line, rest) = self.rest.split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
        self.rest = rest;
        line.trim_matches(is_separator)
    }

    /// Whether another word follows on this line.
    pub fn line_goes_on(&self) -> bool {
        !self.clone().rest_of_line().is_empty()
    }

    pub fn optional_number(&mut self) -> Option<f64> {
        let number = self.peek()?.parse().ok().filter(|n: &f64| n.abs() <= LARGEST_NUMBER)?;
        self.word().map(|_| number)
    }

    pub fn number(&mut self) -> Result<f64, ReadError> {
        self.optional_number().ok_or_else(|| self.expected("a number"))
    }

    pub fn numbers<const N: usize>(&mut self) -> Result<[f64; N], ReadError> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        Ok(numbers)
    }

    pub fn vector(&mut self) -> Result<DVec3, ReadError> {
        self.numbers().map(DVec3::from)
    }

    /// A whole number from 0 to `max`.
    pub fn count(&mut self, max: usize) -> Result<usize, ReadError> {
        let before = self.clone();
        match self.optional_number() {
            Some(number) if (0.0..=max as f64).contains(&number) => Ok(number as usize),
            _ => Err(before.expected(&format!("a count from 0 to {max}"))),
        }
    }

    pub fn flag(&mut self) -> Result<bool, ReadError> {
        self.choice(&[("on", true), ("off", false), ("1", true), ("0", false)])
    }

    pub fn choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T, ReadError> {
        choices.iter().find(|(word, _)| self.accept(word)).map(|&(_, choice)| choice).ok_or_else(
            || {
                let words: Vec<_> = choices.iter().map(|(word, _)| format!("`{word}`")).collect();
                self.expected(&format!("one of {}", words.join(", ")))
            },
        )
    }

    /// The name of a subcommand, which is one of `letters`.
    pub fn letter(&mut self, letters: &str) -> Result<char, ReadError> {
        let letter = letters.chars().find(|letter| self.accept(&letter.to_string()));
        letter.ok_or_else(|| self.expected(&format!("one of the letters {letters}")))
    }

    /// The error for a next word that is not `what`.
    pub fn expected(&self, what: &str) -> ReadError {
        let quoted = |word: &str| format!("`{:.40}`", word.escape_debug().to_string());
        let found = self.peek().map_or_else(|| "nothing more".to_owned(), quoted);
        self.fault(format!("expected {what}, but found {found}"))
    }

    /// An error at the next word, with its line if the text has several.
    pub fn fault(&self, cause: impl Into<ReadError>) -> ReadError {
        if !self.text.contains('\n') {
            return cause.into();
        }
        cause.into().at(Place::Line(self.text[..self.offset()].matches('\n').count() + 1))
    }
}
