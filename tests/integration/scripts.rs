//! Runs every `.lsys` and `.l` file under `tests/` against the expectations in its comments.
//!
//! | comment | meaning |
//! | --- | --- |
//! | `// args: -D n=2` | further arguments of `lsc derive` |
//! | `// expect: F(2)A` | the string; white space is ignored, and several lines are joined |
//! | `// interpreted: F` | the string after the homomorphism |
//! | `// triangles: 12` | the size of the scene |
//! | `// bounds: 0 0 0 1 2 3` | its least and greatest corner, to a thousandth |
//! | `// error: words` | the run fails; after code, the message must point at that line |
//! | `// warning: words` | likewise for a warning; any other warning fails the test |
//! | `// says: words` | standard error holds the words |
//!
//! A file whose name starts with `_` is there for others to import. `SCRIPT=words` picks files.

use std::path::Path;

use rayon::prelude::*;

use crate::common::{Run, files_in, lsc, project};

struct Script<'a> {
    path: &'a Path,
    text: String,
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise()) }
}

impl Script<'_> {
    /// The text of each comment of a kind, with its line's number if code comes before it.
    fn comments(&self, kind: &str) -> Vec<(&str, Option<usize>)> {
        let marker = format!("// {kind}:");
        let lines = (1..).zip(self.text.lines());
        let found = lines.filter_map(|(number, line)| Some((number, line.split_once(&marker)?)));
        found
            .map(|(number, (code, text))| {
                (text.trim(), (!code.trim().is_empty()).then_some(number))
            })
            .collect()
    }

    fn joined(&self, kind: &str) -> Option<String> {
        let parts: Vec<_> = self.comments(kind).into_iter().map(|(text, _)| text).collect();
        (!parts.is_empty()).then(|| parts.join(" "))
    }

    fn name(&self) -> &str {
        self.path.file_name().unwrap().to_str().unwrap()
    }

    fn derive(&self, flags: &[&str]) -> Run {
        let extra = self.joined("args").unwrap_or_default();
        let arguments = ["derive", self.name()].into_iter().chain(extra.split_whitespace());
        lsc(
            self.path.parent().unwrap(),
            &arguments.chain(flags.iter().copied()).collect::<Vec<_>>(),
        )
    }

    fn check(&self) -> Result<(), String> {
        let kinds = ["expect", "interpreted", "triangles", "bounds", "error", "warning"];
        require(kinds.iter().any(|kind| self.joined(kind).is_some()), || {
            "it expects nothing".into()
        })?;
        let run = self.derive(&["--stats"]);
        self.check_messages(&run)?;
        if run.status == Some(0) {
            self.check_scene(
                &serde_json::from_str(&run.stdout).map_err(|error| error.to_string())?,
            )?;
        }
        self.check_string("expect", &["-o", "-"])?;
        self.check_string("interpreted", &["-o", "-", "--interpreted"])
    }

    fn check_messages(&self, Run { status, stderr, .. }: &Run) -> Result<(), String> {
        let wanted_status = i32::from(self.joined("error").is_some());
        require(*status == Some(wanted_status), || format!("exit status {status:?}\n{stderr}"))?;
        for (words, _) in self.comments("says") {
            require(stderr.contains(words), || format!("nothing says {words:?} in\n{stderr}"))?;
        }
        let mut messages: Vec<String> = Vec::new();
        for line in stderr.lines() {
            match messages.last_mut() {
                Some(message) if !line.starts_with(char::is_alphabetic) => *message += line,
                _ => messages.push(line.to_owned()),
            }
        }
        for kind in ["error", "warning"] {
            let of_kind: Vec<_> =
                messages.iter().filter(|m| m.starts_with(&format!("{kind}:"))).collect();
            let expected = self.comments(kind);
            require(of_kind.len() == expected.len(), || {
                format!("{} {kind}s expected\n{stderr}", expected.len())
            })?;
            for (words, line) in expected {
                let place =
                    line.map_or_else(String::new, |line| format!("{}:{line}:", self.name()));
                // A message quotes its line, and so this very comment.
                let comment = format!("// {kind}: {words}");
                let fits = |message: &&String| {
                    message.replace(&comment, "").contains(words) && message.contains(&place)
                };
                require(of_kind.iter().any(fits), || {
                    format!("no {kind} {place} {words:?} in\n{stderr}")
                })?;
            }
        }
        Ok(())
    }

    fn check_scene(&self, stats: &serde_json::Value) -> Result<(), String> {
        if let Some(count) = self.joined("triangles") {
            require(stats["triangles"].as_u64() == count.parse().ok(), || format!("{stats}"))?;
        }
        if let Some(bounds) = self.joined("bounds") {
            let wanted: Vec<f64> =
                bounds.split_whitespace().map(|side| side.parse().unwrap()).collect();
            let found = (0..6)
                .map(|side| stats["bounds"][["min", "max"][side / 3]][side % 3].as_f64().unwrap());
            let is_close =
                wanted.len() == 6 && found.zip(&wanted).all(|(a, b)| (a - b).abs() <= 1e-3);
            require(is_close, || format!("{stats}"))?;
        }
        Ok(())
    }

    fn check_string(&self, kind: &str, flags: &[&str]) -> Result<(), String> {
        let Some(wanted) = self.joined(kind) else { return Ok(()) };
        let run = self.derive(flags);
        let packed = |text: &str| text.split_whitespace().collect::<String>();
        require(packed(&run.stdout) == packed(&wanted), || {
            format!("gives {}{}", run.stdout, run.stderr)
        })
    }
}

#[test]
fn every_script_meets_its_expectations() {
    let (mut paths, wanted) =
        (files_in(&project().join("tests"), &["lsys", "l"]), std::env::var("SCRIPT"));
    paths.retain(|path| !path.file_name().unwrap().to_string_lossy().starts_with('_'));
    paths.retain(|path| wanted.iter().all(|words| path.to_string_lossy().contains(words)));
    assert!(!paths.is_empty());
    let failure = |path: &Path| {
        let script =
            Script { path, text: String::from_utf8_lossy(&std::fs::read(path).unwrap()).into() };
        script.check().err().map(|problem| format!("{}: {problem}", path.display()))
    };
    let failures: Vec<String> = paths.par_iter().filter_map(|path| failure(path)).collect();
    assert!(
        failures.is_empty(),
        "{} of {} scripts fail\n\n{}",
        failures.len(),
        paths.len(),
        failures.join("\n")
    );
}
