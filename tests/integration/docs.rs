//! Every grammar in the manual runs.

use rayon::prelude::*;

use crate::common::{files_in, folder_with, lsc, project};

/// A block marked `lsys` or `cpfg` is a whole grammar. `// gives: STRING` in it states its string.
#[test]
fn code_blocks_run_without_a_warning() {
    let mut blocks = Vec::new();
    for page in
        files_in(&project().join("docs"), &["md"]).into_iter().chain([project().join("README.md")])
    {
        let text = std::fs::read_to_string(&page).unwrap();
        // The reference's examples are run from their table.
        for block in text.split("```").skip(1).step_by(2).filter(|_| !page.ends_with("builtins.md"))
        {
            match block.split_once('\n') {
                Some(("lsys", grammar)) => blocks.push(("main.lsys", grammar.to_owned())),
                Some(("cpfg", grammar)) => blocks.push(("main.l", grammar.to_owned())),
                _ => {}
            }
        }
    }
    assert!(blocks.len() > 10);
    blocks.par_iter().for_each(|(name, grammar)| {
        let folder = folder_with(&[(name, grammar)]);
        let run = lsc(folder.path(), &["derive", name, "--stats"]);
        assert!(
            run.status == Some(0) && !run.stderr.contains("warning"),
            "{grammar}\n{}",
            run.stderr
        );
        if let Some(wanted) = grammar.lines().find_map(|line| Some(line.split_once("// gives:")?.1))
        {
            let string =
                lsc(folder.path(), &["derive", name, "-o", "-", "--interpreted"]).succeeds();
            assert_eq!(string.trim(), wanted.replace(' ', ""), "{grammar}");
        }
    });
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in
        files_in(&project().join("docs"), &["md"]).into_iter().chain([project().join("README.md")])
    {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let exists = target.contains("://") || page.parent().unwrap().join(target).exists();
            assert!(exists, "{} links to {target}", page.display());
        }
    }
}
