//! Lays out the copies of libraries that `import … as` makes.
//!
//! A *namespace* is the grammar itself, or one such copy. Within a namespace each file counts once,
//! however many plain imports lead to it. A file in a namespace is an *instance*, and each instance
//! is checked by itself, so that it has its own constants, functions, modules and globals.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::MAX_LIBRARY_FILES;
use crate::source::Diagnostic;
use crate::syntax::Unit;
use crate::syntax::ast::{Import, Name};

pub(super) struct Instance<'a> {
    pub unit: &'a Unit,
    pub namespace: usize,
    /// Each with the instance that it brings in.
    pub imports: Vec<(&'a Import, usize)>,
    /// The namespaces that it can name: `hex`, `garden.gate`.
    pub copies: FxHashMap<String, usize>,
    /// The instances that its imports lead to.
    pub below: FxHashSet<usize>,
}

pub(super) struct Namespace {
    /// What its names stand under in the grammar: `garden.gate.`, or nothing.
    pub prefix: String,
    /// The name after `as`.
    alias: Option<Name>,
}

impl Namespace {
    /// As the grammar writes it. The grammar's own has none.
    pub fn name(&self) -> Option<Name> {
        Some(Name {
            text: self.prefix.trim_end_matches('.').into(),
            span: self.alias.as_ref()?.span,
        })
    }
}

#[derive(Default)]
pub(super) struct Libraries<'a> {
    /// Each after those that it imports, so the grammar itself is the last.
    pub instances: Vec<Instance<'a>>,
    /// The grammar's own is the first.
    pub namespaces: Vec<Namespace>,
    /// By namespace and unit.
    known: FxHashMap<(usize, usize), usize>,
}

impl<'a> Libraries<'a> {
    pub fn of(units: &'a [Unit], faults: &mut Vec<Diagnostic>) -> Self {
        let mut this = Self::default();
        this.namespaces.push(Namespace { prefix: String::new(), alias: None });
        this.instantiate(units, units.len() - 1, 0, faults);
        this
    }

    fn instantiate(
        &mut self,
        units: &'a [Unit],
        index: usize,
        namespace: usize,
        faults: &mut Vec<Diagnostic>,
    ) -> usize {
        if let Some(&known) = self.known.get(&(namespace, index)) {
            return known;
        }
        let (unit, (imports, copies, below)) = (&units[index], Default::default());
        let mut instance = Instance { unit, namespace, imports, copies, below };
        for (import, library) in unit.imports() {
            let Some(alias) = &import.alias else {
                let plain = self.instantiate(units, library, namespace, faults);
                instance.take(import, plain, &self.instances[plain], "");
                continue;
            };
            if let Some(fault) = self.refusal(&instance, alias) {
                faults.push(fault);
                continue;
            }
            let (own, name) = (self.namespaces.len(), format!("{}.", alias.text));
            let prefix = format!("{}{name}", self.namespaces[namespace].prefix);
            self.namespaces.push(Namespace { prefix, alias: Some(alias.clone()) });
            let copy = self.instantiate(units, library, own, faults);
            instance.take(import, copy, &self.instances[copy], &name);
            instance.copies.insert(alias.text.clone(), own);
        }
        self.known.insert((namespace, index), self.instances.len());
        self.instances.push(instance);
        self.instances.len() - 1
    }

    fn refusal(&self, importer: &Instance, alias: &Name) -> Option<Diagnostic> {
        let mut earlier = importer.imports.iter().filter_map(|(import, _)| import.alias.as_ref());
        let message = if earlier.any(|earlier| earlier.text == alias.text) {
            format!("two imports are named `{}`", alias.text)
        } else if self.instances.len() >= MAX_LIBRARY_FILES {
            format!("copies of libraries are past the limit of {MAX_LIBRARY_FILES} files")
        } else {
            return None;
        };
        Some(Diagnostic::error(message).at(alias.span))
    }

    /// Whether one of two instances imports the other, and so may take its names on purpose.
    pub fn are_related(&self, a: usize, b: usize) -> bool {
        a == b || self.instances[a.max(b)].below.contains(&a.min(b))
    }
}

impl<'a> Instance<'a> {
    fn take(&mut self, import: &'a Import, index: usize, library: &Self, prefix: &str) {
        self.imports.push((import, index));
        self.below.extend(library.below.iter().chain([&index]));
        let copies = library.copies.iter().map(|(name, &copy)| (format!("{prefix}{name}"), copy));
        self.copies.extend(copies);
    }

    /// The namespace and the rest of a name such as `hex.Ting`.
    pub fn member<'n>(&self, name: &'n str) -> Option<(usize, &'n str)> {
        let (copy, member) = name.rsplit_once('.')?;
        Some((*self.copies.get(copy)?, member))
    }
}
