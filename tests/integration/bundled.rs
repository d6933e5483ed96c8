//! The grammars and libraries of `lsc new`.

use crate::common::{files_in, folder_with, lsc, project};

#[test]
fn each_runs_in_an_empty_folder_without_a_warning() {
    let listing = lsc(project(), &["new"]).succeeds();
    assert!(listing.lines().count() >= 5);
    for (name, summary) in listing.lines().map(|line| line.split_once(' ').unwrap()) {
        assert!(summary.trim().ends_with('.'), "{name} opens with no sentence on what it is");
        let folder = folder_with(&[]);
        lsc(folder.path(), &["new", name]).succeeds();
        let run = lsc(folder.path(), &["derive", "--stats"]);
        assert!(!run.stderr.contains("warning"), "{name}: {}", run.stderr);
        let stats: serde_json::Value = serde_json::from_str(&run.succeeds()).unwrap();
        assert_ne!(stats["bounds"]["min"], stats["bounds"]["max"], "{name} draws nothing");
    }
}

#[test]
fn a_copy_of_each_library_stands_in_for_it_and_lists_all_that_is_public() {
    let libraries = files_in(&project().join("stdlib"), &["lsys"]);
    assert!(libraries.len() >= 5);
    for path in libraries {
        let (name, folder) = (path.file_stem().unwrap().to_str().unwrap(), folder_with(&[]));
        let (library, text) = (format!("std/{name}"), std::fs::read_to_string(&path).unwrap());
        lsc(folder.path(), &["new", &library]).succeeds();
        let run = lsc(folder.path(), &["check", &format!("{name}.lsys")]);
        assert!(!run.stderr.contains("warning") && run.status == Some(0), "{}", run.stderr);
        assert_eq!(lsc(project(), &["doc", &library, "--source"]).succeeds(), text);
        let lines: Vec<_> = text.lines().collect();
        for pair in lines.windows(2).filter(|pair| !pair[0].starts_with("///")) {
            let is_public = ["let ", "fn ", "param "].iter().any(|word| pair[1].starts_with(word));
            assert!(!is_public, "{library} should document or hide `{}`", pair[1]);
        }
    }
}

#[test]
fn the_source_of_a_part_comes_with_its_stage() {
    let source = |name| lsc(project(), &["doc", name, "--source"]);
    let rules = source("TingSide").succeeds();
    assert!(rules.starts_with("// std/ting\ndecomposition\n/// "), "{rules}");
    assert_eq!(rules.matches("\nTingSide(i)").count(), 2);
    source("sweep").fails_with(2, "is built in");
    lsc(project(), &["new", "pailuo"]).fails_with(2, "did you mean `pailou`?");
    lsc(project(), &["new", "std/pailuo"]).fails_with(2, "did you mean `std/pailou`?");
}
