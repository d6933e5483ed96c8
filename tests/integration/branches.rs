//! Rigs, tables and fractions of a step, from the command line.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::common::{folder_with, lsc};

fn description(glb: &Path) -> Value {
    let bytes = fs::read(glb).unwrap();
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    serde_json::from_slice(&bytes[20..20 + length]).unwrap()
}

#[test]
fn a_rig_has_the_joints_that_are_asked_for_up_to_its_limit() {
    let folder = folder_with(&[("a.lsys", "view sides: 3\nAxiom: for (i in 0..9000) { F } @O @O")]);
    let derive = |flags: &[&str]| {
        lsc(folder.path(), &[&["derive", "a.lsys", "-o", "a.glb"], flags].concat())
    };
    for (flags, joints) in
        [(&["--rig"][..], 128..=256), (&["--rig", "1"], 1..=1), (&["--rig", "4096"], 2048..=4096)]
    {
        derive(flags).succeeds();
        let glb = description(&folder.path().join("a.glb"));
        assert!(joints.contains(&glb["skins"][0]["joints"].as_array().unwrap().len()));
        let meshes = glb["nodes"].as_array().unwrap().iter().filter(|node| node["mesh"].is_u64());
        assert_eq!(meshes.map(|node| &node["skin"]).collect::<Vec<_>>(), [0]);
    }
    derive(&["--rig", "4097"]).fails_with(2, "4096");
    derive(&["--rig", "0"]).fails_with(2, "1..=");
}

#[test]
fn a_rig_or_a_table_that_can_hold_nothing_is_reported() {
    let folder = folder_with(&[("a.lsys", "Axiom: @O")]);
    let derive = |flags: &[&str]| lsc(folder.path(), &[&["derive", "a.lsys"], flags].concat());
    derive(&["--rig", "-o", "a.obj"]).fails_with(2, "NAME.glb");
    for flags in [&["--rig", "-o", "a.glb"][..], &["-o", "a.csv"]] {
        assert!(derive(flags).stderr.contains("no segments"));
    }
}
