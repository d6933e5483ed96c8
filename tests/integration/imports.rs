//! The modules of `src/` import one another without circles.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::common::{files_in, project};

/// Within these, and the folders below them, no file or folder leads back to itself by way of its
/// siblings.
const FOLDERS: &[&str] = &["formats", "geometry", "lsp", "render", "source", "viewer"];

type Module = Vec<String>;

/// Every path in a file's code, with `a::{b, c}` given as `a::b` and `a::c`.
fn paths(code: &str) -> Vec<Module> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String =
        code.lines().flat_map(|line| [line.split("//").next().unwrap(), " "]).collect();
    let (mut all, mut groups) = (Vec::new(), Vec::<Module>::new());
    for word in code.split_inclusive(|c: char| !c.is_alphanumeric() && !"_:".contains(c)) {
        let names =
            word.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|n| !n.is_empty());
        let names: Module = names.map(str::to_owned).collect();
        let path = [groups.last().cloned().unwrap_or_default(), names].concat();
        if word.ends_with("::{") {
            groups.push(path);
            continue;
        }
        all.extend((path.len() > groups.last().map_or(1, Vec::len)).then_some(path));
        if word.ends_with('}') {
            groups.pop();
        }
    }
    all
}

/// The module that holds what a path names, through any re-export.
fn resolve(modules: &BTreeMap<Module, Vec<Module>>, from: &Module, path: &[String]) -> Module {
    let mut module = from.clone();
    for name in path {
        let child = [&module[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if modules.contains_key(&child) => module = child,
            _ => {
                let is_export = |path: &&Module| {
                    path.last() == Some(name)
                        && modules.contains_key(&[&module[..], &path[..1]].concat())
                };
                let export = modules.get(&module).and_then(|paths| paths.iter().find(is_export));
                return export.map_or(module.clone(), |path| [&module[..], &path[..1]].concat());
            }
        }
    }
    module
}

/// Each module that its siblings lead back to.
fn in_circles(modules: &BTreeMap<Module, Vec<Module>>) -> Vec<String> {
    let mut imports = BTreeMap::<Module, BTreeSet<Module>>::new();
    for (from, paths) in modules {
        for to in paths.iter().map(|path| resolve(modules, from, path)) {
            if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                imports.entry(from[..=fork].to_vec()).or_default().insert(to[..=fork].to_vec());
            }
        }
    }
    let leads_back = |start: &&Module| {
        let (mut reached, mut open) = (BTreeSet::new(), vec![*start]);
        while let Some(module) = open.pop() {
            open.extend(imports.get(module).into_iter().flatten().filter(|&to| reached.insert(to)));
        }
        reached.contains(start)
    };
    imports.keys().filter(leads_back).map(|module| module.join("::")).collect()
}

#[test]
fn a_circle_is_found_through_groups_and_re_exports() {
    let circles = |code_of_b: &str| {
        let files =
            [("x", "pub use a::A;"), ("x/a", "use super::{b::{B}, c};"), ("x/b", code_of_b)];
        let module =
            |(name, code): (&str, _)| (name.split('/').map(str::to_owned).collect(), paths(code));
        in_circles(&files.map(module).into())
    };
    assert_eq!(circles("use crate::x::A;"), ["x::a", "x::b"]);
    assert_eq!(circles("use crate::x::Other; // super::A"), [""; 0]);
}

#[test]
fn siblings_import_one_way() {
    let (source, mut modules) = (project().join("src"), BTreeMap::new());
    for file in FOLDERS.iter().flat_map(|folder| files_in(&source.join(folder), &["rs"])) {
        let name = file.strip_prefix(&source).unwrap().with_extension("");
        let module: Module = name
            .iter()
            .map(|part| part.to_str().unwrap().to_owned())
            .filter(|part| part != "mod")
            .collect();
        if !module.iter().any(|part| part == "tests") {
            modules.insert(module, paths(&fs::read_to_string(file).unwrap()));
        }
    }
    assert_eq!(in_circles(&modules), [""; 0]);
}
