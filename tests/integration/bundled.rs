//! The grammars of `lsc new`.

use crate::common::{folder_with, lsc, project};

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
