//! Which module a word names in each file.
//!
//! Modules need no declaration, so a namespace's files share them by name. A private module
//! belongs to its file instead. A copy of a library shares the built-in modules with the grammar,
//! but for those that it has rules for: `F --> F F` in a copy rewrites only that copy's `F`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::libraries::Libraries;
use super::spelling::{Vocabulary, free_words};
use crate::builtins::{Command, signature};
use crate::source::{Dialect, Span};
use crate::syntax::ast::{Item, ItemKind, Rule};
use crate::syntax::visit::made_modules;

/// Whose a module is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Home {
    /// All the files of a namespace.
    Shared(usize),
    /// One instance.
    Private(usize),
    /// The files of the standard library in a namespace.
    Standard(usize),
}

pub(super) struct Lexicon<'a> {
    libraries: &'a Libraries<'a>,
    dialect: Dialect,
    /// The words that rules rewrite or `module` declares, with their counts of parameters.
    words: FxHashMap<Home, FxHashMap<String, Vec<usize>>>,
    /// Where each private module is declared.
    private: FxHashMap<Home, FxHashMap<&'a str, Span>>,
    /// By namespace, the standard library's private words that its users have modules of their own for.
    taken_over: FxHashSet<(usize, &'a str)>,
    /// By namespace, the built-in modules that it has its own copy of.
    copied: FxHashSet<(usize, String)>,
}

fn rules(items: &[Item]) -> impl Iterator<Item = &Rule> {
    items.iter().filter_map(|item| match &item.kind {
        ItemKind::Rule(rule) => Some(&**rule),
        _ => None,
    })
}

/// The names that a file declares or rewrites, with their counts of parameters.
fn defined(items: &[Item]) -> impl Iterator<Item = (&str, usize)> {
    let declared = items.iter().filter_map(|item| match &item.kind {
        ItemKind::Module { name, parameters } => Some((name.text.as_str(), parameters.len())),
        _ => None,
    });
    let is_digit = |text: &str| text.len() == 1 && text.starts_with(|c: char| c.is_ascii_digit());
    let rewritten = rules(items).flat_map(move |rule| {
        let digits = rule.strict.iter().filter(move |digit| is_digit(&digit.name.text));
        free_words(&rule.strict).into_iter().chain(digits)
    });
    declared.chain(rewritten.map(|word| (word.name.text.as_str(), word.arguments.len())))
}

/// The name that the tables have a module under.
pub(crate) fn builtin_name(name: &str) -> &str {
    if name.starts_with('~') { "~" } else { name }
}

impl<'a> Lexicon<'a> {
    pub fn of(libraries: &'a Libraries<'a>, dialect: Dialect) -> Self {
        let (words, private, taken_over, copied) = Default::default();
        let mut this = Self { libraries, dialect, words, private, taken_over, copied };
        let all = || libraries.instances.iter().enumerate();
        for (index, instance) in all() {
            let home = match instance.unit.is_bundled {
                true => Home::Standard(instance.namespace),
                false => Home::Private(index),
            };
            for item in instance.unit.items.iter().filter(|item| item.is_private) {
                if let ItemKind::Module { name, .. } = &item.kind {
                    this.private.entry(home).or_default().insert(&name.text, name.span);
                }
            }
        }
        all().for_each(|(index, _)| this.find_taken_over(index));
        for (index, instance) in all() {
            defined(&instance.unit.items).for_each(|(word, count)| this.learn(index, word, count));
        }
        all().for_each(|(index, _)| this.learn_from_patterns(index));
        this
    }

    /// A file that only rewrites such a word means to replace the library's part.
    fn find_taken_over(&mut self, index: usize) {
        let instances = &self.libraries.instances;
        let (unit, namespace) = (instances[index].unit, instances[index].namespace);
        let private = self.private.get(&Home::Standard(namespace)).filter(|_| !unit.is_bundled);
        let is_private = |word: &&str| private.is_some_and(|private| private.contains_key(word));
        let words: Vec<_> = defined(&unit.items).map(|(word, _)| word).filter(is_private).collect();
        if !words.is_empty() {
            let users =
                instances.iter().filter(|it| it.namespace == namespace && !it.unit.is_bundled);
            let made: FxHashSet<_> = users.flat_map(|it| made_modules(&it.unit.items)).collect();
            let own = words.into_iter().filter(|word| made.contains(word));
            self.taken_over.extend(own.map(|word| (namespace, word)));
        }
    }

    fn learn(&mut self, instance: usize, word: &str, count: usize) {
        let (home, word) = self.owner(instance, word);
        self.words.entry(home).or_default().entry(word.to_owned()).or_default().push(count);
    }

    fn learn_from_patterns(&mut self, index: usize) {
        let instance = &self.libraries.instances[index];
        let rules = || rules(&instance.unit.items);
        let mut contexts =
            rules().flat_map(|rule| free_words(rule.left.iter().chain(&rule.right))).peekable();
        if contexts.peek().is_none() && instance.namespace == 0 && instance.copies.is_empty() {
            return;
        }
        let mut vocabulary = self.vocabulary(index);
        // A signal needs no rule of its own: it is enough that a context looks for it.
        for word in contexts {
            if let Some(last) = vocabulary.last_name(&word.name.text) {
                vocabulary.learn(last, word.arguments.len());
                self.learn(index, last, word.arguments.len());
            }
        }
        for rule in rules() {
            let row = vocabulary.split(&rule.strict.iter().collect::<Vec<_>>(), &mut Vec::new());
            let Some(first) = row.first() else { continue };
            let (namespace, name) =
                instance.member(&first.name.text).unwrap_or((instance.namespace, &first.name.text));
            // The VM and the turtle know these by their names, or pair them up across files.
            let is_structure = name.starts_with(['~', '?'])
                || signature::module(name).is_some_and(|(module, _)| {
                    matches!(module.command, Command::Push | Command::Pop | Command::LeaveSystem)
                });
            self.copied.extend((!is_structure).then(|| (namespace, name.to_owned())));
        }
    }

    /// Whose a word is, if it is no built-in module, and the word without its library's name.
    fn owner<'w>(&self, index: usize, word: &'w str) -> (Home, &'w str) {
        let instance = &self.libraries.instances[index];
        if let Some((namespace, member)) = instance.member(word) {
            return (Home::Shared(namespace), member);
        }
        let (own, standard) = (Home::Private(index), Home::Standard(instance.namespace));
        let sees_standard =
            || instance.unit.is_bundled || !self.taken_over.contains(&(instance.namespace, word));
        let home = match () {
            _ if self.declaration(own, word).is_some() => own,
            _ if self.declaration(standard, word).is_some() && sees_standard() => standard,
            _ => Home::Shared(instance.namespace),
        };
        (home, word)
    }

    /// Whose module a file means by a name, and that name without its library's.
    pub fn resolve<'w>(&self, instance: usize, name: &'w str) -> (Home, &'w str) {
        match self.owner(instance, name) {
            (Home::Shared(namespace @ 1..), name)
                if signature::module(builtin_name(name)).is_some()
                    && !self.copied.contains(&(namespace, name.to_owned())) =>
            {
                (Home::Shared(0), name)
            }
            found => found,
        }
    }

    /// Where a private module is declared.
    pub fn declaration(&self, home: Home, word: &str) -> Option<Span> {
        self.private.get(&home)?.get(word).copied()
    }

    /// Where some file of a namespace declares a word private.
    pub fn hidden(&self, namespace: usize, word: &str) -> Option<Span> {
        let instances = self.libraries.instances.iter().enumerate();
        let own = instances.filter(|(_, instance)| instance.namespace == namespace);
        let mut homes =
            own.map(|(index, _)| Home::Private(index)).chain([Home::Standard(namespace)]);
        homes.find_map(|home| self.declaration(home, word))
    }

    /// The words that one file can write.
    pub fn vocabulary(&self, index: usize) -> Vocabulary {
        let (instance, mut vocabulary) =
            (&self.libraries.instances[index], Vocabulary::new(self.dialect));
        let words = |home| self.words.get(&home).into_iter().flatten();
        let namespace = instance.namespace;
        for home in [Home::Shared(namespace), Home::Standard(namespace), Home::Private(index)] {
            for (word, counts) in words(home).filter(|(word, _)| self.owner(index, word).0 == home)
            {
                counts.iter().for_each(|&count| vocabulary.learn(word, count));
            }
        }
        for (copy, &namespace) in &instance.copies {
            for (word, counts) in words(Home::Shared(namespace)) {
                counts.iter().for_each(|&count| vocabulary.learn(&format!("{copy}.{word}"), count));
            }
        }
        vocabulary
    }
}
