//! The entries of all that is built in, made from the compiler's own tables.

use std::sync::LazyLock;

use super::{Entry, Kind, keywords, module_signature};
use crate::builtins::{FUNCTIONS, Function, MODULES, Module, SETTINGS, Setting};
use crate::check::PREDEFINED;

pub(crate) fn builtins() -> &'static [Entry] {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let mut entries = Vec::new();
        let mut add = |topic: &str, new: &mut dyn Iterator<Item = Entry>| {
            entries.extend(new.map(|entry| Entry { topic: topic.to_owned(), ..entry }));
        };
        MODULES.iter().for_each(|(topic, all)| add(topic, &mut all.iter().map(module)));
        FUNCTIONS.iter().for_each(|(topic, all)| add(topic, &mut all.iter().map(function)));
        add("View settings", &mut SETTINGS.iter().map(setting));
        add("Constants", &mut PREDEFINED.iter().map(constant));
        add("Statements", &mut keywords::statements());
        add("Keywords", &mut keywords::keywords());
        add("Directives", &mut keywords::directives());
        entries
    });
    &ENTRIES
}

fn module(module: &Module) -> Entry {
    Entry {
        signatures: module.forms.iter().map(|form| module_signature(module.name, form)).collect(),
        example: module.example.to_owned(),
        in_cpfg: module.in_cpfg,
        ..Entry::new(Kind::Module, module.name, String::new(), module.text)
    }
}

fn function(function: &Function) -> Entry {
    let Function { signature, text, example, .. } = *function;
    // cpfg has no values but numbers and the strings that it prints.
    let in_cpfg = signature.ends_with("-> number")
        && super::parameters(signature).iter().all(|parameter| {
            [": number", ": string", ": T"].iter().any(|ty| parameter.contains(ty))
        });
    let entry = Entry::new(Kind::Function, function.name(), signature.to_owned(), text);
    Entry { example: example.to_owned(), in_cpfg, ..entry }
}

fn setting(setting: &Setting) -> Entry {
    Entry {
        signatures: setting.types.iter().map(|ty| format!("view {}: {ty}", setting.name)).collect(),
        example: setting.example.to_owned(),
        ..Entry::new(Kind::Setting, setting.name, String::new(), setting.text)
    }
}

fn constant((name, value): &(&str, f64)) -> Entry {
    Entry::new(Kind::Constant, name, format!("let {name} = {value}"), "")
}
