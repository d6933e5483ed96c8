//! `lsc doc`, and the files that are made from the same tables: the reference page and the
//! editors' word lists. `UPDATE=1 cargo test --test integration generated` makes them anew.

use std::fs;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::common::{lsc, project};

#[derive(Clone, Deserialize)]
struct Entry {
    name: String,
    kind: String,
    topic: String,
    signatures: Vec<String>,
    text: String,
    example: String,
    in_cpfg: bool,
}

fn doc(arguments: &[&str]) -> crate::common::Run {
    lsc(project(), &[&["doc"], arguments].concat())
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let mut all: serde_json::Value = serde_json::from_str(&doc(&["--json"]).succeeds()).unwrap();
    serde_json::from_value(all["entries"].take()).unwrap()
});

fn builtins() -> Vec<Entry> {
    ENTRIES.iter().filter(|entry| !entry.topic.starts_with("std/")).cloned().collect()
}

fn keep_fresh(file: &str, remake: impl FnOnce(&str) -> String) {
    let path = project().join(file);
    let old = fs::read_to_string(&path).unwrap_or_default().replace("\r\n", "\n");
    let new = remake(&old);
    if new != old {
        let may_update = std::env::var_os("UPDATE").is_some();
        assert!(
            may_update,
            "{file} is stale: run `UPDATE=1 cargo test --test integration generated`"
        );
        fs::write(path, new).unwrap();
    }
}

const OPENING: &str = "\
<!-- Made from src/builtins/ by `UPDATE=1 cargo test --test integration generated`. -->
# Built-ins

Every built-in module, function and view setting. `lsc doc NAME` shows one of them, and also the
names of the standard library.

In a signature, `[T]` is a list, `T` is any one type, `...` repeats, and `= value` is a default. Any
argument of a function may be passed by name: `sphere(1, sides: 8)`. Angles are in degrees. Each
example is a whole grammar.
";

fn section(overloads: &[Entry]) -> String {
    let is_new = overloads[0].kind == "module" && !overloads[0].in_cpfg;
    let mut text = format!("\n### `{}`\n", overloads[0].name);
    for entry in overloads {
        let signatures: Vec<_> = entry.signatures.iter().map(|form| format!("`{form}`")).collect();
        let dialect = if is_new { " Not in `.l` files." } else { "" };
        text += &format!("\n{}\n\n{}{dialect}\n", signatures.join(", "), entry.text);
        text += &format!("\n```lsys\n{}\n```\n", entry.example);
    }
    text
}

#[test]
fn the_reference_page_is_fresh() {
    let mut entries = builtins();
    entries.retain(|entry| ["module", "function", "setting"].contains(&&*entry.kind));
    let (mut contents, mut chapters) =
        ("\n| topic | names |\n| --- | --- |\n".to_owned(), String::new());
    for topic in entries.chunk_by(|a, b| a.topic == b.topic) {
        let title = match &*topic[0].kind {
            "setting" => topic[0].topic.clone(),
            "module" => format!("Modules: {}", topic[0].topic.to_lowercase()),
            _ => format!("Functions: {}", topic[0].topic.to_lowercase()),
        };
        let anchor = title.to_lowercase().replace([':', ','], "").replace(' ', "-");
        let named = || topic.chunk_by(|a, b| a.name == b.name);
        let names: Vec<_> =
            named().map(|all| format!("`{}`", all[0].name.replace('|', "\\|"))).collect();
        contents += &format!("| [{title}](#{anchor}) | {} |\n", names.join(" "));
        chapters += &format!("\n## {title}\n{}", named().map(section).collect::<String>());
    }
    keep_fresh("docs/builtins.md", |_| format!("{OPENING}{contents}{chapters}"));
}

/// How a file writes a list of words.
struct Notation {
    file: &'static str,
    ends: [&'static str; 2],
    between: &'static str,
    spell: fn(&str) -> String,
}

const NOTATIONS: &[Notation] = &[
    Notation {
        file: "vscode/syntaxes/lsys.tmLanguage.json",
        ends: ["(?:", ")"],
        between: "|",
        spell: |word| word.replace(' ', "[ _-]*"),
    },
    Notation {
        file: "vim/syntax/lsys.vim",
        ends: ["\\%(", "\\)"],
        between: "\\|",
        spell: |word| word.replace(' ', "[ _-]*"),
    },
    Notation {
        file: "tree-sitter-lsys/grammar.js",
        ends: ["(?:", ")"],
        between: "|",
        spell: str::to_owned,
    },
    Notation {
        file: "tree-sitter-lsys/queries/highlights.scm",
        ends: [" \"", "\")"],
        between: "\" \"",
        spell: str::to_owned,
    },
    Notation {
        file: "tree-sitter-lsys/src/scanner.c",
        ends: ["\" ", " \""],
        between: " ",
        spell: |word| word.replace(' ', "").to_lowercase(),
    },
];

fn words<'e>(entries: &'e [Entry], list: &str) -> Vec<&'e str> {
    let word = |entry: &'e Entry| match (list, &*entry.kind) {
        ("headings", "statement") => entry.in_cpfg.then_some(&*entry.name),
        ("declarations", "statement") => (!entry.in_cpfg).then_some(&*entry.name),
        ("modules", "module") => {
            entry.name.starts_with(char::is_alphabetic).then_some(&*entry.name)
        }
        ("prefixed", "module") => entry.name.strip_prefix('@'),
        (_, kind) => (list.strip_suffix('s') == Some(kind)).then_some(&*entry.name),
    };
    let mut words: Vec<_> = entries.iter().filter_map(word).collect();
    // A regular expression takes the first that fits, so `Di` must come before `D`.
    words.sort_by_key(|word| format!("{word}\u{7f}"));
    words.dedup();
    assert!(!words.is_empty(), "there is no list `{list}`");
    words
}

/// The line below a comment `Generated: LIST` holds that list.
#[test]
fn the_word_lists_of_the_editors_are_fresh() {
    let entries = builtins();
    for Notation { file, ends: [open, close], between, spell } in NOTATIONS {
        keep_fresh(&format!("editors/{file}"), |old| {
            assert!(old.contains("Generated: "), "{file} has no list");
            let remake = |(above, line): (&str, &str)| {
                let Some((_, list)) = above.split_once("Generated: ") else {
                    return format!("{line}\n");
                };
                let list = words(&entries, list.trim_end_matches(['"', ',']));
                let (before, rest) = line.split_once(open).unwrap();
                let (_, after) = rest.split_once(close).unwrap();
                let spelt: Vec<_> = list.into_iter().map(spell).collect();
                format!("{before}{open}{}{close}{after}\n", spelt.join(between))
            };
            [""].into_iter().chain(old.lines()).zip(old.lines()).map(remake).collect()
        });
    }
}

#[test]
fn a_name_gives_its_signature_text_and_example() {
    let wanted = [
        ("function", false),
        ("module", false),
        ("setting", false),
        ("module", true),
        ("function", true),
        ("param", true),
    ];
    for (kind, in_library) in wanted {
        let is_wanted = |e: &&Entry| e.kind == kind && e.topic.starts_with("std/") == in_library;
        let entry = ENTRIES.iter().find(is_wanted).unwrap();
        let shown = doc(&[&entry.name]).succeeds().split_whitespace().collect::<String>();
        for part in [&entry.signatures[0], &entry.text, &entry.example] {
            assert!(
                !part.is_empty() && shown.contains(&part.split_whitespace().collect::<String>()),
                "{shown}"
            );
        }
    }
    assert!(doc(&["&"]).succeeds().contains("&(angle: number)"));
    assert!(doc(&["std/ting"]).succeeds().contains("param width"));
    doc(&["bezir"]).fails_with(2, "did you mean `bezier`?");
}

#[test]
fn no_name_lists_them_all() {
    let listed = doc(&[]).succeeds();
    for entry in ENTRIES.iter().filter(|entry| !entry.name.contains(' ')) {
        assert!(listed.split_whitespace().any(|word| word == entry.name), "{}", entry.name);
    }
}
