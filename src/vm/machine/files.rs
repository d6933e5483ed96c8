//! The files that a grammar opens with `fopen`. One that is written is saved whole, on closing.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::builtins::Text;
use crate::formats::Outputs;
use crate::vm::{Printer, Runtime};

const MAX_OPEN_FILES: usize = 256;

enum OpenFile {
    Reading { text: String, position: usize },
    Writing { path: PathBuf, bytes: Vec<u8> },
}

#[derive(Default)]
pub(in crate::vm) struct OpenFiles(BTreeMap<usize, OpenFile>);

fn not_open(id: f64) -> String {
    format!("{id} is not the number of an open file")
}

impl OpenFiles {
    pub(super) fn open(
        &mut self,
        runtime: &Runtime,
        path: &Text,
        mode: &str,
    ) -> Result<f64, String> {
        let files = &runtime.environment.files;
        let file = match mode.trim_end_matches(['t', 'b']) {
            "r" => OpenFile::Reading {
                text: files.read(&path.origin, &path.text)?.text(),
                position: 0,
            },
            mode @ ("w" | "a") => {
                let path = files.writable(&path.origin, &path.text)?;
                let earlier =
                    (mode == "a" && path.is_file()).then(|| std::fs::read(&path)).transpose();
                let earlier = earlier
                    .map_err(|error| format!("cannot read `{}`: {error}", path.display()))?;
                OpenFile::Writing { path, bytes: earlier.unwrap_or_default() }
            }
            _ => return Err(format!("the mode is \"{mode}\", but must be \"r\", \"w\" or \"a\"")),
        };
        let id = (1..=MAX_OPEN_FILES).find(|id| !self.0.contains_key(id));
        let id = id.ok_or_else(|| format!("open files are past the limit of {MAX_OPEN_FILES}"))?;
        self.0.insert(id, file);
        Ok(id as f64)
    }

    pub(super) fn check_open(&self, id: f64) -> Result<(), String> {
        self.0.get(&(id as usize)).map(drop).ok_or_else(|| not_open(id))
    }

    pub(super) fn write(&mut self, runtime: &Runtime, id: f64, text: &str) -> Result<(), String> {
        let Some(OpenFile::Writing { bytes, .. }) = self.0.get_mut(&(id as usize)) else {
            return Err(not_open(id) + " to write to");
        };
        if bytes.len() + text.len() > runtime.environment.limits.memory {
            return Err("this file is past the limit of memory; --max-memory raises it".into());
        }
        bytes.extend(text.as_bytes());
        Ok(())
    }

    /// The numbers that match a pattern's conversions; `None` at the file's end.
    pub(super) fn scan(&mut self, id: f64, pattern: &str) -> Result<Option<Vec<f64>>, String> {
        let Some(OpenFile::Reading { text, position }) = self.0.get_mut(&(id as usize)) else {
            return Err(not_open(id) + " to read from");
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

    pub(super) fn close(&mut self, runtime: &Runtime, id: f64) -> Result<(), String> {
        if let OpenFile::Writing { path, bytes } =
            self.0.remove(&(id as usize)).ok_or_else(|| not_open(id))?
            && runtime.controls.printer != Printer::Muted
        {
            let mut outputs = Outputs::new(&runtime.environment.files);
            outputs.write(&path, |out| out.write_all(&bytes))?;
            outputs.commit()?;
        }
        Ok(())
    }

    pub fn close_all(&mut self, runtime: &Runtime) -> Result<(), String> {
        while let Some(&id) = self.0.keys().next() {
            self.close(runtime, id as f64)?;
        }
        Ok(())
    }
}

/// The longest number that `text` starts with, and its length.
fn leading_number(text: &str) -> Option<(f64, usize)> {
    let most = text.bytes().take(400).take_while(|byte| b"0123456789+-.eE".contains(byte)).count();
    (1..=most).rev().find_map(|length| Some((text[..length].parse().ok()?, length)))
}
