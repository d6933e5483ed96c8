//! The top-level names that a file sees, and what it hands on to its importers.
//!
//! Importers never see a private name, with one exception. A plain import of the standard
//! library still reaches its private names, with a warning, since grammars may rely on them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::libraries::Libraries;
use crate::source::{Diagnostic, Sources, Span, closest};
use crate::syntax::ast::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Kind {
    /// Parameters are among them too, unless a `let` hides them.
    Constant,
    Param,
    Function,
    /// These and the next are shared by a whole namespace, and noted only to find collisions.
    Module,
    Global,
    /// The name of an import.
    Copy,
}

const KINDS: [Kind; 6] =
    [Kind::Constant, Kind::Param, Kind::Function, Kind::Module, Kind::Global, Kind::Copy];

#[derive(Clone, Copy, Debug)]
pub(super) struct Declared {
    /// Into the list of its kind.
    pub index: usize,
    pub instance: usize,
    pub span: Span,
    pub is_private: bool,
}

#[derive(Clone, Default)]
pub(super) struct FileNames {
    visible: [FxHashMap<Rc<str>, Declared>; KINDS.len()],
    /// Where the imports declare what they keep private.
    hidden: FxHashMap<Rc<str>, Span>,
}

/// Two libraries that know nothing of each other have this name.
pub(super) struct Collision {
    name: Rc<str>,
    kind: Kind,
    /// The second is imported later.
    pair: [Declared; 2],
}

impl FileNames {
    pub fn get(&self, kind: Kind, name: &str) -> Option<Declared> {
        self.visible[kind as usize].get(name).copied()
    }

    /// The names of a kind, but for private ones of other files, sorted.
    pub fn all(&self, kind: Kind, viewer: usize) -> Vec<&str> {
        let shown = self.visible[kind as usize].iter();
        let shown =
            shown.filter(|(_, declared)| !declared.is_private || declared.instance == viewer);
        let mut names: Vec<_> = shown.map(|(name, _)| &**name).collect();
        names.sort_unstable();
        names
    }

    pub fn hidden(&self, name: &str) -> Option<Span> {
        self.hidden.get(name).copied()
    }

    pub fn insert(&mut self, kind: Kind, name: &str, declared: Declared) {
        self.visible[kind as usize].insert(name.into(), declared);
    }

    pub fn hide(&mut self, name: &str, span: Span) {
        self.hidden.insert(name.into(), span);
    }

    /// Takes in a library's names. Of two that are the same, the later import's holds.
    pub fn import(&mut self, library: &Self, libraries: &Libraries) -> Vec<Collision> {
        let mut collisions = Vec::new();
        for (kind, (own, theirs)) in
            KINDS.into_iter().zip(self.visible.iter_mut().zip(&library.visible))
        {
            if own.is_empty() {
                own.clone_from(theirs);
                continue;
            }
            let is_shared = matches!(kind, Kind::Module | Kind::Global);
            for (name, &new) in theirs {
                let old = own.entry(name.clone()).or_insert(new);
                let is_related = libraries.are_related(old.instance, new.instance);
                let differs = is_shared || old.index != new.index;
                if differs && !is_related && !old.is_private && !new.is_private {
                    collisions.push(Collision { name: name.clone(), kind, pair: [*old, new] });
                }
                let stays = new.is_private && !old.is_private
                    || is_shared && is_related && new.instance < old.instance;
                if !stays {
                    *old = new;
                }
            }
        }
        self.hidden.extend(library.hidden.iter().map(|(name, &span)| (name.clone(), span)));
        collisions.sort_by(|a, b| (&a.name, a.kind).cmp(&(&b.name, b.kind)));
        collisions.dedup_by(|a, b| a.name == b.name && a.pair[1].span == b.pair[1].span);
        collisions
    }

    /// Takes in the names of a library's copy, under a prefix such as `hex.`.
    pub fn import_copy(&mut self, library: &Self, prefix: &str) {
        for kind in [Kind::Constant, Kind::Param, Kind::Function] {
            for (name, &declared) in &library.visible[kind as usize] {
                let name = format!("{prefix}{name}");
                match declared.is_private {
                    true => self.hide(&name, declared.span),
                    false => self.insert(kind, &name, declared),
                }
            }
        }
        library.hidden.iter().for_each(|(name, &span)| self.hide(&format!("{prefix}{name}"), span));
    }
}

impl Collision {
    /// What stays the same wherever the two libraries meet.
    pub fn identity(&self) -> (Span, Span) {
        let [a, b] = self.pair.map(|declared| declared.span);
        (a.min(b), a.max(b))
    }

    pub fn is_within_copy(&self) -> bool {
        self.name.contains('.')
    }

    /// `path` is that of the later import.
    pub fn warning(&self, path: &Name, sources: &Sources) -> Diagnostic {
        let [first, second] = self.pair.map(|declared| &sources.get(declared.span.file).name);
        let name = self.name.split('/').next().unwrap_or_default();
        let outcome = match self.kind {
            Kind::Module => {
                format!("the rules of {second} are tried first, on the modules of both")
            }
            Kind::Global => "they share it".to_owned(),
            _ => format!("here it means that of {second}"),
        };
        let mut warning =
            Diagnostic::warning(format!("both {first} and {second} have `{name}`: {outcome}"));
        warning.related.extend(self.pair.map(|declared| (declared.span, "it stands".to_owned())));
        let stem =
            path.text.trim_end_matches(".lsys").rsplit(['/', '\\']).next().unwrap_or_default();
        let alias = stem.replace(|c: char| !c.is_alphanumeric(), "_");
        let hint = format!("keep them apart with `import \"{}\" as {alias}`", path.text);
        warning.at(path.span).hint(hint)
    }
}

/// The fault of using a name that its file keeps private.
pub(super) fn private_fault(name: &str, declared: Span, sources: &Sources) -> Diagnostic {
    let file = &sources.get(declared.file).name;
    let mut fault = Diagnostic::error(format!("`{name}` is private to {file}"));
    fault.related.push((declared, "it is declared".to_owned()));
    fault
}

/// The name that `name` is in a library's copy, or else the one that it is most likely a slip for.
pub(super) fn likeliest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let in_copy = |known: &&str| known.strip_suffix(name).is_some_and(|start| start.ends_with('.'));
    known.iter().copied().find(in_copy).or_else(|| {
        // In a long name, a shared prefix would make any two ends look alike.
        let (prefix, end) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        let ends = known.iter().filter_map(|known| known.strip_prefix(prefix));
        let nearest = closest(end, ends)?;
        known.iter().copied().find(|known| known.strip_prefix(prefix) == Some(nearest))
    })
}
