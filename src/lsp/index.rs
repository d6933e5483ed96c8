//! Every name in a grammar and its imports, in the order of the text, with what it stands for.

use rustc_hash::FxHashSet;

use super::files::OWN;
use crate::builtins::signature;
use crate::check::Target;
use crate::model::Analysis;
use crate::reference::{Describer, Entry, Kind, builtins};
use crate::source::typed::PartKind;
use crate::source::{Dialect, FileId, Span};
use crate::syntax::typed::Typed;

/// The longest of cpfg's names that span several modules, such as `@Gc`.
const MAX_CPFG_NAME: usize = 3;

/// What stays the same through all uses of a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Variable(usize),
    Constant(usize),
    Function(usize),
    Array(usize),
    /// With any count of parameters, since `ignore` goes by the name alone.
    Module {
        name: String,
        family: usize,
    },
    /// A library that `as` has named.
    Copy(usize),
    /// Each unit has macros of its own.
    Macro(usize, String),
    Builtin(Kind, String),
}

#[derive(Clone, Debug)]
pub(super) struct Occurrence {
    pub span: Span,
    pub symbol: Symbol,
    /// `None` for a macro.
    pub target: Option<Target>,
    pub is_definition: bool,
}

pub(super) struct Index(pub Vec<Occurrence>);

impl Index {
    /// `typed` gives a file's text as it was typed.
    pub fn of<'a>(analysis: &Analysis, typed: impl Fn(FileId) -> &'a Typed) -> Self {
        let references = analysis.checked.references.0.iter();
        let mut all: Vec<_> = (references.map(|reference| Occurrence {
            span: reference.span,
            symbol: symbol(analysis, reference.target, reference.span),
            target: Some(reference.target),
            is_definition: reference.is_definition,
        }))
        .collect();
        add_macros(analysis, typed, &mut all);
        all.retain(|occurrence| occurrence.span.start < occurrence.span.end);
        all.sort_by_key(|occurrence| (occurrence.span, !occurrence.is_definition));
        all.dedup_by(|a, b| a.span == b.span && a.symbol == b.symbol);
        if analysis.checked.dialect == Dialect::Cpfg {
            join_cpfg_names(analysis, &mut all);
        }
        Self(all)
    }

    pub fn own(&self) -> impl Iterator<Item = &Occurrence> {
        self.0.iter().take_while(|occurrence| occurrence.span.file == OWN)
    }

    /// The name under a cursor, or else the word that ends at it.
    pub fn at(&self, offset: usize) -> Option<&Occurrence> {
        let ending = || self.own().find(|found| found.span.end as usize == offset);
        self.own().find(|found| found.span.range().contains(&offset)).or_else(ending)
    }

    pub fn of_symbol<'a>(&'a self, symbol: &'a Symbol) -> impl Iterator<Item = &'a Occurrence> {
        self.0.iter().filter(move |occurrence| occurrence.symbol == *symbol)
    }

    /// Whether any name is known to stand within a span.
    pub fn covers(&self, span: Span) -> bool {
        let after = self.0.partition_point(|o| (o.span.file, o.span.start) < (span.file, span.end));
        self.0[..after].last().is_some_and(|o| o.span.file == span.file && o.span.end > span.start)
    }
}

impl Occurrence {
    pub fn entries(&self, describer: &Describer) -> Vec<Entry> {
        match &self.symbol {
            Symbol::Builtin(kind, name) => {
                let is_it = |entry: &&Entry| entry.kind == *kind && entry.name == *name;
                builtins().iter().filter(is_it).cloned().collect()
            }
            Symbol::Macro(unit, name) => {
                let all = describer.analysis.units[*unit].expanded.macros.iter();
                let named: Vec<_> = all.filter(|info| info.name == *name).collect();
                let used =
                    named.iter().find(|i| i.span == self.span || i.uses.contains(&self.span));
                let info = used.or(named.last());
                info.map(|info| describer.macro_entry(info)).into_iter().collect()
            }
            _ => self.target.and_then(|t| describer.target(t)).into_iter().collect(),
        }
    }
}

fn symbol(analysis: &Analysis, target: Target, span: Span) -> Symbol {
    let builtin = |kind, name: &str| Symbol::Builtin(kind, name.to_owned());
    match target {
        Target::Variable(index) => Symbol::Variable(index),
        Target::Constant(index) => Symbol::Constant(index),
        Target::Function(index) => Symbol::Function(index),
        Target::Array(index) => Symbol::Array(index),
        Target::Module(index) => {
            let module = &analysis.checked.modules[index];
            Symbol::Module { name: module.base.clone(), family: module.family }
        }
        Target::Copy(index) => Symbol::Copy(index),
        Target::BuiltinModule(module) => builtin(Kind::Module, module.name),
        Target::BuiltinFunction(function) => builtin(Kind::Function, function.name()),
        Target::Setting => builtin(Kind::Setting, analysis.sources.text(span)),
    }
}

/// A macro's name also counts where it is never expanded: after `#ifdef`, or under a false `#if`.
fn add_macros<'a>(
    analysis: &Analysis,
    typed: impl Fn(FileId) -> &'a Typed,
    all: &mut Vec<Occurrence>,
) {
    if analysis.units.iter().all(|unit| unit.expanded.macros.is_empty()) {
        return;
    }
    let taken: FxHashSet<_> = all.iter().map(|found| (found.span.file, found.span.start)).collect();
    for (index, unit) in analysis.units.iter().enumerate() {
        let macros = &unit.expanded.macros;
        let names: FxHashSet<_> = macros.iter().map(|info| info.name.as_str()).collect();
        let spans = macros.iter().flat_map(|info| info.uses.iter().chain([&info.span]));
        let files: FxHashSet<_> = spans.map(|span| span.file).collect();
        for file in files {
            let words = typed(file).parts.iter().filter(|p| p.kind == PartKind::Name);
            for word in words.filter(|word| !taken.contains(&(file, word.range.start as u32))) {
                let name = word.plain(&analysis.sources.get(file).text);
                let span = Span::new(file, word.range.clone());
                all.extend(names.contains(&*name).then(|| Occurrence {
                    span,
                    symbol: Symbol::Macro(index, name.into_owned()),
                    target: None,
                    is_definition: word.in_directive && macros.iter().any(|info| info.span == span),
                }));
            }
        }
    }
}

/// To the checker `@Gc` in a `.l` file is three modules, but to the turtle and the reader one.
fn join_cpfg_names(analysis: &Analysis, all: &mut Vec<Occurrence>) {
    let mut joined = Span::default();
    all.retain_mut(|occurrence| {
        let Span { file, start, .. } = occurrence.span;
        if file == joined.file && joined.range().contains(&(start as usize)) {
            return false;
        }
        let spelling = |length| {
            let span = Span { file, start, end: start + length as u32 };
            let text = analysis.sources.text(span);
            let is_surface = length == 2 && text.starts_with('~');
            let (module, _) = signature::module(if is_surface { "~" } else { text })?;
            module.in_cpfg.then_some((span, module))
        };
        if let Some((span, module)) = (2..=MAX_CPFG_NAME).rev().find_map(spelling) {
            joined = span;
            occurrence.span = span;
            occurrence.symbol = Symbol::Builtin(Kind::Module, module.name.to_owned());
            occurrence.target = Some(Target::BuiltinModule(module));
        }
        true
    });
}
