//! The files that a grammar opens with `fopen`.

use std::collections::BTreeMap;

use crate::builtins::{Text, WrittenFile};
use crate::vm::Runtime;
use crate::vm::runtime::{Fault, Outcome};

const MAX_OPEN_FILES: usize = 256;

enum OpenFile {
    Reading { text: String, position: usize },
    Writing(WrittenFile),
}

#[derive(Default)]
pub(super) struct OpenFiles(BTreeMap<usize, OpenFile>);

/// `purpose` ends the message.
fn not_open(id: f64, purpose: &str) -> Box<Fault> {
    format!("{id} is not the number of an open file{purpose}").into()
}

impl OpenFiles {
    pub(super) fn open(&mut self, runtime: &Runtime, path: &Text, mode: &str) -> Outcome<f64> {
        let environment = &runtime.environment;
        let file = match mode.trim_end_matches(['t', 'b']) {
            "r" => OpenFile::Reading { text: environment.read(path)?.text(), position: 0 },
            mode @ ("w" | "a") => {
                let path = environment.files.writable(&path.origin, &path.text)?;
                OpenFile::Writing(environment.written.open(&path, mode == "a")?)
            }
            _ => {
                return Err(
                    format!("the mode is \"{mode}\", but must be \"r\", \"w\" or \"a\"").into()
                );
            }
        };
        let id = (1..=MAX_OPEN_FILES).find(|id| !self.0.contains_key(id));
        let id = id.ok_or_else(|| format!("open files are past the limit of {MAX_OPEN_FILES}"))?;
        self.0.insert(id, file);
        Ok(id as f64)
    }

    pub(super) fn check_open(&self, id: f64) -> Outcome<()> {
        self.0.get(&(id as usize)).map(drop).ok_or_else(|| not_open(id, ""))
    }

    pub(super) fn write(&self, runtime: &Runtime, id: f64, text: &str) -> Outcome<()> {
        let Some(OpenFile::Writing(file)) = self.0.get(&(id as usize)) else {
            return Err(not_open(id, " to write to"));
        };
        let environment = &runtime.environment;
        Ok(environment.written.append(file, text.as_bytes(), environment.limits.memory)?)
    }

    /// The numbers that match a pattern's conversions; `None` at the file's end.
    pub(super) fn scan(&mut self, id: f64, pattern: &str) -> Outcome<Option<Vec<f64>>> {
        let Some(OpenFile::Reading { text, position }) = self.0.get_mut(&(id as usize)) else {
            return Err(not_open(id, " to read from"));
        };
        let (mut rest, mut numbers) = (text[*position..].trim_start(), Vec::new());
        if rest.is_empty() {
            return Ok(None);
        }
        let mut pattern = pattern.chars().filter(|c| !c.is_whitespace());
        while let Some(wanted) = pattern.next() {
            let length = if wanted == '%' {
                pattern.find(|&c| c.is_ascii_alphabetic() && c != 'l');
                let Some((number, length)) = leading_number(rest) else { break };
                numbers.push(number);
                length
            } else if rest.starts_with(wanted) {
                wanted.len_utf8()
            } else {
                break;
            };
            rest = rest[length..].trim_start();
        }
        *position = text.len() - rest.len();
        Ok(Some(numbers))
    }

    pub(super) fn close(&mut self, id: f64) -> Outcome<()> {
        self.0.remove(&(id as usize)).map(drop).ok_or_else(|| not_open(id, ""))
    }
}

/// The longest number that `text` starts with, and its length.
fn leading_number(text: &str) -> Option<(f64, usize)> {
    let most = text.bytes().take(400).take_while(|byte| b"0123456789+-.eE".contains(byte)).count();
    (1..=most).rev().find_map(|length| Some((text[..length].parse().ok()?, length)))
}
