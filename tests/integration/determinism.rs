//! The same input and seed give the same bytes.

use crate::common::{folder_with, lsc};

const BUSH: &str = "view sides: 3, caps: 0
derivation length: 8
Axiom: F(1)
F(l) --> F(l / 2) [ +(20 + ran(10)) F(l / 3) ] /(nran(90, 9)) F(l / 2) [ -(20) F(l / 3) ] : 3
F(l) --> F(l / 2) [ &(bran(2, 2) * 60 + biran(9, 0.5)) F(l / 3) ] F(l / 2) : 1
homomorphism
F(l) --> !(0.001 + ran(0.001)) F(l)";

#[test]
fn threads_change_nothing_but_the_seed_does() {
    let folder = folder_with(&[("bush.lsys", BUSH)]);
    let files = |flags: &[&str]| {
        let names = ["a.str", "a.ply", "a.obj", "a.glb", "a.png"];
        let outputs = names.iter().flat_map(|name| ["-o", name]);
        let arguments =
            ["derive", "--size", "96"].into_iter().chain(outputs).chain(flags.iter().copied());
        lsc(folder.path(), &arguments.collect::<Vec<_>>()).succeeds();
        names.map(|name| std::fs::read(folder.path().join(name)).unwrap())
    };
    let alone = files(&["--threads", "1"]);
    assert!(alone[0].len() > 500_000, "the string is too short to be cut into chunks");
    assert!(alone == files(&["--threads", "2"]) && alone == files(&["--threads", "7"]));
    assert!(alone[0] != files(&["--seed", "1", "--threads", "1"])[0]);
}
