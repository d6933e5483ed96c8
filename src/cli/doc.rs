//! `lsc doc`

use std::io::{self, Write};

use clap::Args;
use serde_json::json;

use super::{Failure, terminal};
use crate::reference::{Entry, Kind, builtins, definitions, libraries, library_entries};
use crate::source::closest;

const EXAMPLES: &str = "\
Examples:
  lsc doc                    list every name
  lsc doc sweep              a function, and the module `Sweep`
  lsc doc '&'                a turtle symbol
  lsc doc std/ting           a library and all that is in it
  lsc doc Finial --source    the rules of a library's part";

/// Of `--json`.
const FORMAT_VERSION: u32 = 1;
const PAGE_WIDTH: usize = 80;

/// Explain a built-in or a name of the standard library, or list them
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Doc {
    /// A function, module, view setting, keyword or library
    name: Option<String>,
    /// Print the entries as JSON, for other tools
    #[arg(long)]
    json: bool,
    /// Print the text of a library, or the statements that define one of its names
    #[arg(long, requires = "name", conflicts_with = "json")]
    source: bool,
}

impl Doc {
    pub fn run(self) -> Result<(), Failure> {
        if let Some(name) = self.name.as_ref().filter(|_| self.source) {
            let text = source_of(name)?;
            return terminal::print(|out| out.write_all(text.as_bytes()));
        }
        let entries = match &self.name {
            Some(name) => find(name)?,
            None => all_entries(""),
        };
        terminal::print(|out| match (self.json, &self.name) {
            (true, _) => {
                writeln!(out, "{}", json!({ "version": FORMAT_VERSION, "entries": entries }))
            }
            (false, Some(_)) => explain(&entries, out),
            (false, None) => list(&entries, out),
        })
    }
}

/// Only the libraries whose text holds `word`, in any case, are compiled.
fn all_entries(word: &str) -> Vec<Entry> {
    let mut entries = builtins().to_vec();
    for (library, text) in libraries().filter(|(_, text)| text.to_lowercase().contains(word)) {
        let inside = library_entries(&library, text, false);
        entries.push(library);
        entries.extend(inside);
    }
    entries
}

fn find(name: &str) -> Result<Vec<Entry>, Failure> {
    let lower = name.to_lowercase();
    let mut entries = all_entries(&lower);
    entries.retain(|entry| match name.len() {
        _ if entry.kind == Kind::Library => false,
        // `F` and `f` have little in common, unlike `sweep` and `Sweep`.
        0..=3 => entry.name == name,
        _ => entry.name.eq_ignore_ascii_case(name),
    });
    entries.sort_by_key(|entry| entry.name != name);
    if let Some((library, text)) = library_named(&lower) {
        let inside = entries.is_empty().then(|| library_entries(&library, text, true));
        entries.push(library);
        entries.extend(inside.into_iter().flatten());
    }
    if !entries.is_empty() {
        return Ok(entries);
    }
    let known = all_entries("");
    let advice = match closest(name, known.iter().map(|entry| entry.name.as_str())) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "`lsc doc` lists the names".into(),
    };
    Err(Failure::Usage(format!("nothing is documented as `{name}`; {advice}")))
}

pub(super) fn library_named(name: &str) -> Option<(Entry, &'static str)> {
    let path = format!("std/{}", name.trim_start_matches("std/").trim_end_matches(".lsys"));
    libraries().find(|(library, _)| library.name == path)
}

fn source_of(name: &str) -> Result<String, Failure> {
    let mentions = libraries().filter(|(_, text)| text.contains(name));
    let found = mentions.map(|(library, text)| (library.name, definitions(text, name)));
    let found: Vec<_> = (found.filter(|(_, text)| !text.is_empty()))
        .map(|(library, text)| format!("// {library}\n{text}"))
        .collect();
    if !found.is_empty() {
        return Ok(found.join("\n"));
    }
    if let Some((_, text)) = library_named(name) {
        return Ok(text.to_owned());
    }
    let known = &find(name)?[0];
    Err(Failure::Usage(match known.topic.starts_with("std/") {
        true => format!("no library defines `{name}`; did you mean `{}`?", known.name),
        false => format!("`{name}` is built in, and has no source in a library"),
    }))
}

fn explain(entries: &[Entry], out: &mut dyn Write) -> io::Result<()> {
    let is_whole_library = entries.iter().all(|entry| entry.topic == entries[0].name);
    for (at, entry) in entries.iter().enumerate() {
        if at > 0 {
            writeln!(out)?;
        }
        writeln!(out, "{}", entry.signatures.join("\n"))?;
        // A library's comments were wrapped by their author.
        entry.text.lines().try_for_each(|line| match entry.topic.starts_with("std/") {
            true => writeln!(out, "{}", format!("    {line}").trim_end()),
            false => wrapped(line.split(' '), out),
        })?;
        if !entry.example.is_empty() && !is_whole_library {
            writeln!(out, "\n    Example:")?;
            entry.example.lines().try_for_each(|line| writeln!(out, "        {line}"))?;
        }
    }
    Ok(())
}

fn list(entries: &[Entry], out: &mut dyn Write) -> io::Result<()> {
    for topic in entries.chunk_by(|a, b| a.topic == b.topic) {
        let members = topic.iter().filter(|entry| entry.kind != Kind::Library);
        let spelt = |entry: &Entry| match entry.name.contains(' ') {
            true => format!("'{}'", entry.name),
            false => entry.name.clone(),
        };
        let mut names: Vec<_> = members.map(spelt).collect();
        names.dedup();
        writeln!(out, "{}", topic[0].topic)?;
        wrapped(names.iter().map(String::as_str), out)?;
    }
    Ok(())
}

fn wrapped<'w>(words: impl Iterator<Item = &'w str>, out: &mut dyn Write) -> io::Result<()> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.len() + word.len() < PAGE_WIDTH) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(format!("    {word}")),
        }
    }
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))
}
