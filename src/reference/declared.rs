//! The entries of the names that a grammar declares.

use super::{Entry, Kind, module_signature};
use crate::check::Target;
use crate::check::tree::Ty;
use crate::model::Analysis;
use crate::source::{MacroInfo, Span};
use crate::syntax::Unit;
use crate::syntax::ast::{ItemKind, Name};

/// A value's text is cut off after this many lines.
const MAX_QUOTED_LINES: usize = 6;

/// What a file says of itself, in the comment that it opens with.
pub(super) fn opening_comment(text: &str) -> String {
    let lines =
        text.lines().map_while(|line| line.strip_prefix("//").filter(|it| !it.starts_with('/')));
    lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n")
}

pub(crate) struct Describer<'a> {
    pub analysis: &'a Analysis,
    /// In a library by itself, a type that only a caller decides would show as a number.
    pub shows_types: bool,
}

impl Describer<'_> {
    /// `None` for what is built in.
    pub fn target(&self, target: Target) -> Option<Entry> {
        let checked = &self.analysis.checked;
        Some(match target {
            Target::Variable(index) => {
                let variable = &checked.variables[index];
                let signature = self.typed(&variable.name.text, variable.ty);
                Entry::new(Kind::Variable, &variable.name.text, signature, "")
            }
            Target::Array(index) => {
                let array = &checked.arrays[index];
                let sizes = "[]".repeat(array.dimensions.len());
                self.documented(
                    Kind::Variable,
                    &array.name,
                    format!("array {}{sizes}", array.name.text),
                )
            }
            Target::Constant(index) => self.constant(index),
            Target::Function(index) => self.function(index),
            Target::Module(index) => self.module(index),
            Target::Copy(index) => self.copy(index),
            _ => return None,
        })
    }

    pub fn macro_entry(&self, info: &MacroInfo) -> Entry {
        let rest = &self.analysis.sources.get(info.span.file).text[info.span.start as usize..];
        let mut goes_on = true;
        let lines = rest.lines().take(MAX_QUOTED_LINES).map(str::trim_end);
        let lines = lines.take_while(|line| std::mem::replace(&mut goes_on, line.ends_with('\\')));
        let definition = match info.span.start == info.span.end {
            true => info.name.clone(),
            false => lines.collect::<Vec<_>>().join("\n"),
        };
        let name = Name { text: info.name.clone(), span: info.span };
        self.documented(Kind::Macro, &name, format!("#define {definition}"))
    }

    /// Where a module is declared, and each rule that rewrites it.
    pub fn module_definitions(&self, module: usize) -> Vec<(Span, Vec<&str>)> {
        let checked = &self.analysis.checked;
        let kind = &checked.modules[module];
        let declares = |name: &Name| {
            let mut here = checked.references.0.iter().filter(|it| it.span == name.span);
            here.any(|it| matches!(it.target, Target::Module(index) if index == module))
        };
        let items = self.analysis.units.iter().flat_map(|unit| &unit.items);
        let declarations = items.filter_map(|item| match &item.kind {
            ItemKind::Module { name, parameters } if name.text == kind.base && declares(name) => {
                Some((name.span, parameters.iter().map(|name| name.text.as_str()).collect()))
            }
            _ => None,
        });
        let patterns = checked.rules.iter().flat_map(|rule| &rule.strict);
        let rules = patterns.filter(|pattern| pattern.module == module).map(|pattern| {
            let names = pattern.variables.iter().map(|&v| checked.variables[v].name.text.as_str());
            (pattern.span, names.collect())
        });
        declarations.chain(rules).collect()
    }

    fn typed(&self, name: &str, ty: Ty) -> String {
        let ty = self.analysis.checked.type_of(ty);
        match (name, self.shows_types) {
            ("", _) => ty.to_string(),
            (_, true) => format!("{name}: {ty}"),
            (_, false) => name.to_owned(),
        }
    }

    fn documented(&self, kind: Kind, name: &Name, signature: String) -> Entry {
        Entry::new(kind, &name.text, signature, &self.analysis.sources.doc_comment(name.span))
    }

    fn constant(&self, index: usize) -> Entry {
        let constant = &self.analysis.checked.constants[index];
        let (name, value) =
            (self.typed(&constant.name.text, constant.ty), self.after(&constant.name));
        match &constant.param {
            Some(param) => Entry::new(
                Kind::Param,
                &constant.name.text,
                format!("param {name}{value}"),
                &param.doc,
            ),
            None => self.documented(Kind::Constant, &constant.name, format!("let {name}{value}")),
        }
    }

    fn copy(&self, index: usize) -> Entry {
        let (analysis, name) = (self.analysis, &self.analysis.checked.copies[index]);
        let mut imports = analysis.units.iter().flat_map(Unit::imports);
        let found =
            imports.find(|(it, _)| it.alias.as_ref().is_some_and(|it| it.span == name.span));
        let (path, text) = found.map_or(("", ""), |(import, unit)| {
            (&import.path.text, &analysis.sources.get(analysis.units[unit].file).text)
        });
        let signature = format!("import {path:?} as {}{}", name.text, self.after(name));
        Entry::new(Kind::Library, &name.text, signature, &opening_comment(text))
    }

    /// The rest of the statement that declares a name.
    fn after(&self, name: &Name) -> String {
        let holds = |span: &Span| span.file == name.span.file && span.join(name.span) == *span;
        let items = self.analysis.units.iter().flat_map(|unit| &unit.items);
        let Some(whole) = items.map(|item| item.span).find(holds) else { return String::new() };
        let rest = self.analysis.sources.text(Span { start: name.span.end, ..whole });
        let mut lines: Vec<_> = rest.lines().collect();
        if lines.len() > MAX_QUOTED_LINES {
            lines.splice(MAX_QUOTED_LINES - 1.., ["    ..."]);
        }
        lines.join("\n")
    }

    fn function(&self, index: usize) -> Entry {
        let checked = &self.analysis.checked;
        let function = &checked.functions[index];
        let variables = function.parameters.iter().map(|&variable| &checked.variables[variable]);
        let parameters: Vec<_> = variables.map(|v| self.typed(&v.name.text, v.ty)).collect();
        let mut signature = format!("fn {}({})", function.name.text, parameters.join(", "));
        if self.shows_types {
            signature += &format!(" -> {}", checked.type_of(function.result));
        }
        self.documented(Kind::Function, &function.name, signature)
    }

    fn module(&self, index: usize) -> Entry {
        let kind = &self.analysis.checked.modules[index];
        let definitions = self.module_definitions(index);
        let parameter = |(at, &ty): (usize, &Ty)| {
            let mut names = definitions.iter().map(|(_, names)| names[at]);
            self.typed(names.find(|name| !name.is_empty()).unwrap_or_default(), ty)
        };
        let parameters: Vec<_> = kind.parameters.iter().enumerate().map(parameter).collect();
        let signature = module_signature(&kind.name, &parameters.join(", "));
        // A library's text is read first, but the grammar's own rule is the one that applies.
        let texts = definitions
            .iter()
            .map(|(span, _)| (span.file, self.analysis.sources.doc_comment(*span)));
        let text = texts.filter(|(_, text)| !text.is_empty()).min_by_key(|(file, _)| *file);
        Entry::new(Kind::Module, &kind.name, signature, &text.unwrap_or_default().1)
    }
}
