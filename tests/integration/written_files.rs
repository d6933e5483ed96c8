//! The files that a grammar writes appear with the run's other outputs, or not at all.

use std::fs;

use lsc::{Grammar, Options};

use crate::common::{folder_with, lsc};

const LOGGING: &str = r#"Start: { log = fopen("log.txt", "w"); fprintf(log, "start "); fclose(log); }
EndEach: { log = fopen("log.txt", "a"); fprintf(log, "%g ", step()); fclose(log); }
derivation length: 3
Axiom: F
F --> F F"#;

#[test]
fn a_run_that_fails_at_any_stage_leaves_them_as_they_were() {
    let folder = folder_with(&[("main.lsys", LOGGING), ("log.txt", "old")]);
    let log = || fs::read_to_string(folder.path().join("log.txt")).unwrap();
    let derive =
        |flags: &[&str]| lsc(folder.path(), &[&["derive", "--allow-write"], flags].concat());
    derive(&["--max-modules", "5"]).fails_with(1, "limit of 5 modules");
    derive(&["--max-triangles", "5"]).fails_with(1, "triangles");
    derive(&["-o", "absent/model.obj"]).fails_with(1, "there is no folder");
    assert_eq!(log(), "old");
    derive(&["-o", "-"]).succeeds();
    assert_eq!(log(), "start 1 2 3 ");
}

#[test]
fn a_program_gets_them_when_the_derivation_ends() {
    let folder = folder_with(&[("main.lsys", LOGGING)]);
    let grammar = Grammar::load(folder.path().join("main.lsys"), &Options::new().allow_write());
    let mut derivation = grammar.unwrap().start().unwrap();
    while derivation.advance().unwrap() {
        assert!(!folder.path().join("log.txt").exists());
    }
    assert_eq!(fs::read_to_string(folder.path().join("log.txt")).unwrap(), "start 1 2 3 ");
}

#[test]
fn the_grammar_and_its_sub_models_share_them_and_can_read_them_back() {
    let text = r#"Start: {
    file = fopen("made.obj", "w");
    twig = grow(1) { Corners };
    fprintf(file, "f 1 2 3\n");
    fclose(file);
}
Axiom: F(size(load_mesh("made.obj")).y)
Corners : * { fprintf(file, "v 0 0 0\nv 1 0 0\nv 0 7 0\n"); } --> F"#;
    let folder = folder_with(&[("main.lsys", text)]);
    assert_eq!(lsc(folder.path(), &["derive", "--allow-write", "-o", "-"]).succeeds(), "F(7)\n");
    assert!(fs::read_to_string(folder.path().join("made.obj")).unwrap().ends_with("f 1 2 3\n"));
}
