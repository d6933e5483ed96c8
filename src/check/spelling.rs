//! Cuts rows of tokens into module names.
//!
//! In `.l` each character is a module. In `.lsys` a word is one, and names that are run together
//! split by the longest known name.

use std::collections::BTreeMap;

use super::names::likeliest;
use crate::builtins::{MODULES, signature};
use crate::source::{Diagnostic, Dialect, Span};
use crate::syntax::ast::{Expr, Name, Spelling};

/// One module as it is written.
pub(super) struct Written<'a> {
    pub name: Name,
    pub arguments: &'a [Expr],
}

pub(super) struct Vocabulary {
    dialect: Dialect,
    /// The words that rules rewrite or `module` declares, with their counts of parameters.
    pub words: BTreeMap<String, Vec<usize>>,
    longest: usize,
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The part of `name` from byte `from` to byte `to`.
pub(super) fn part(name: &Name, from: usize, to: usize) -> Name {
    let start = name.span.start as usize;
    let is_verbatim = name.span.range().len() == name.text.len();
    let span =
        if is_verbatim { Span::new(name.span.file, start + from..start + to) } else { name.span };
    Name { text: name.text[from..to].to_owned(), span }
}

fn characters(name: &Name) -> Vec<Name> {
    name.text.char_indices().map(|(at, c)| part(name, at, at + c.len_utf8())).collect()
}

/// `@`, `~` and `?` join with what follows them.
fn is_prefix(name: &Name, arguments: &[Expr]) -> bool {
    matches!(name.text.as_str(), "@" | "~" | "?") && arguments.is_empty()
}

/// The words of a row that no prefix leads into.
pub(super) fn free_words<'a>(row: impl IntoIterator<Item = &'a Spelling>) -> Vec<&'a Spelling> {
    let mut follows_prefix = false;
    let is_free = |spelling: &&Spelling| {
        let is_prefix = is_prefix(&spelling.name, &spelling.arguments);
        !std::mem::replace(&mut follows_prefix, is_prefix) && is_word(&spelling.name.text)
    };
    row.into_iter().filter(is_free).collect()
}

impl Vocabulary {
    pub fn new(dialect: Dialect) -> Self {
        let builtins = MODULES.iter().flat_map(|(_, topic)| *topic).map(|module| module.name.len());
        Self { dialect, words: BTreeMap::new(), longest: builtins.max().unwrap_or(1) }
    }

    /// The last of the names that are run together in a word. `None` if the word is likely a slip.
    pub fn last_name<'w>(&self, word: &'w str) -> Option<&'w str> {
        match self.cuts(word) {
            Some(cuts) => Some(&word[cuts[cuts.len() - 2]..]),
            None => self.nearest(word).is_none().then_some(word),
        }
    }

    pub fn learn(&mut self, word: &str, parameters: usize) {
        self.longest = self.longest.max(word.len());
        self.words.entry(word.to_owned()).or_default().push(parameters);
    }

    fn is_known(&self, name: &str) -> bool {
        let is_capital = name.len() == 1 && name.starts_with(|c: char| c.is_ascii_uppercase());
        is_capital || self.words.contains_key(name) || signature::module(name).is_some()
    }

    /// The name that `word` is most likely a slip for.
    pub fn nearest(&self, word: &str) -> Option<&str> {
        let builtins = MODULES.iter().flat_map(|(_, topic)| *topic).map(|module| module.name);
        let builtins = builtins.filter(|name| self.dialect == Dialect::Lsys && is_word(name));
        let known = self.words.keys().map(String::as_str).chain(builtins);
        likeliest(word, &known.filter(|name| name.len() > 2).collect::<Vec<_>>())
    }

    /// Where the known names in `word` start, and its end. Longer names go first.
    fn cuts(&self, word: &str) -> Option<Vec<usize>> {
        if word.chars().count() == 1 || self.is_known(word) {
            return Some(vec![0, word.len()]);
        }
        let mut next = vec![None; word.len() + 1];
        next[word.len()] = Some(word.len());
        for (start, _) in word.char_indices().rev() {
            let ends = (start + 1..=word.len().min(start + self.longest)).rev();
            next[start] = ends
                .filter(|&end| next[end].is_some())
                .find(|&end| self.is_known(&word[start..end]));
        }
        next[0]?;
        Some(std::iter::successors(Some(0), |&at| next[at].filter(|_| at < word.len())).collect())
    }

    pub fn split<'a>(
        &self,
        row: &[&'a Spelling],
        faults: &mut Vec<Diagnostic>,
    ) -> Vec<Written<'a>> {
        let mut modules: Vec<Written> = Vec::new();
        for spelling in row {
            let mut rest = spelling.name.clone();
            let prefix = modules.last_mut().filter(|last| is_prefix(&last.name, last.arguments));
            if let Some(prefix) = prefix.filter(|_| self.dialect == Dialect::Lsys) {
                rest = join_prefix(&mut prefix.name, &rest);
            }
            let names = match self.dialect {
                // A member of a library, which is looked for there.
                Dialect::Lsys if is_word(&rest.text) && rest.text.contains('.') => vec![rest],
                Dialect::Lsys if is_word(&rest.text) => self.split_word(&rest, faults),
                _ => characters(&rest),
            };
            modules.extend(names.into_iter().map(|name| Written { name, arguments: &[] }));
            if let Some(last) = modules.last_mut() {
                last.arguments = &spelling.arguments;
            }
        }
        modules
    }

    fn split_word(&self, word: &Name, faults: &mut Vec<Diagnostic>) -> Vec<Name> {
        let text = word.text.as_str();
        // `LEAF` and `Off` happen to split into letters, but are likelier to be slips.
        let is_slip = |cuts: &[usize]| {
            cuts.len() > 3
                && cuts.len() > text.len()
                && self.nearest(text).is_some_and(|name| {
                    name.eq_ignore_ascii_case(text) || text.contains(char::is_lowercase)
                })
        };
        if let Some(cuts) = self.cuts(text).filter(|cuts| !is_slip(cuts)) {
            return cuts.windows(2).map(|pair| part(word, pair[0], pair[1])).collect();
        }
        let fault = match self.nearest(text) {
            Some(name) => {
                Diagnostic::error(format!("there is no module `{text}`")).suggest(Some(name))
            }
            None => Diagnostic::warning(format!("`{text}` has no rule, and draws nothing")),
        };
        faults.push(
            fault.at(word.span).hint(format!("if that is meant, declare it: `module {text}`")),
        );
        vec![word.clone()]
    }
}

/// Moves the start of `next` onto a prefix, and gives what is left of it.
fn join_prefix(prefix: &mut Name, next: &Name) -> Name {
    let is_builtin = |&length: &usize| {
        next.text
            .get(..length)
            .is_some_and(|start| signature::module(&format!("{}{start}", prefix.text)).is_some())
    };
    let length = match (prefix.text.as_str(), (1..=3).rev().find(is_builtin)) {
        (_, Some(length)) => length,
        ("~", _) => next.text.ceil_char_boundary(1),
        ("@", _) => next.text.len(),
        _ => return next.clone(),
    };
    let joined = part(next, 0, length);
    prefix.text.push_str(&joined.text);
    prefix.span = prefix.span.join(joined.span);
    part(next, length, next.text.len())
}
