//! What needs what: which rules can fire, and in which order constants are worked out.
//!
//! Only what the axiom leads to is compiled, so an unused part of a library costs nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::tree::Preparation;
use crate::source::Diagnostic;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Need {
    /// The axiom, the control blocks and the options.
    #[default]
    Main,
    /// Owns what is never run.
    Nothing,
    Preparation(usize),
    Constant(usize),
    /// A parameter's range or choices.
    Bounds(usize),
    Function(usize),
    Rule(usize),
    Module(usize),
    Global(usize),
    Array(usize),
}

#[derive(Default)]
pub(super) struct Needs {
    /// What is being checked.
    pub owner: Need,
    of: FxHashMap<Need, Vec<Need>>,
    /// All that the run can come to.
    pub live: FxHashSet<Need>,
}

impl Needs {
    pub fn add(&mut self, need: Need) {
        self.of.entry(self.owner).or_default().push(need);
    }

    /// Makes `owner` the owner, without what an earlier definition of it needed.
    pub fn begin_afresh(&mut self, owner: Need) {
        self.owner = owner;
        self.of.remove(&owner);
    }

    /// All that `roots` lead to, sorted. Constants are gone into only if `through_constants`.
    fn reach(&self, roots: &[Need], through_constants: bool) -> Vec<Need> {
        let (mut found, mut open) = (FxHashSet::default(), roots.to_vec());
        while let Some(owner) = open.pop() {
            for &need in self.of.get(&owner).into_iter().flatten() {
                if found.insert(need) && (through_constants || !matches!(need, Need::Constant(_))) {
                    open.push(need);
                }
            }
        }
        let mut found: Vec<_> = found.into_iter().collect();
        found.sort_unstable();
        found
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Started,
    Done,
}

impl Checker<'_> {
    pub(super) fn order_and_prune(&mut self) {
        for (index, rule) in self.out.rules.iter().enumerate() {
            if let Some(first) = rule.strict.first() {
                self.needs
                    .of
                    .entry(Need::Module(first.module))
                    .or_default()
                    .push(Need::Rule(index));
            }
        }
        let stated = std::mem::take(&mut self.out.preparations);
        let mut progress = vec![Progress::Waiting; self.out.constants.len()];
        let mut roots = vec![Need::Main];
        // A wrong parameter or a failed assertion is reported before anything costly is made.
        for index in 0..progress.len() {
            if self.out.constants[index].param.is_some() {
                self.prepare(index, &mut progress);
                roots.push(Need::Constant(index));
            }
        }
        let mut stated: Vec<_> = stated.into_iter().enumerate().collect();
        stated.sort_by_key(|(_, preparation)| !matches!(preparation, Preparation::Assert { .. }));
        for (index, preparation) in stated {
            self.prepare_for(&[Need::Preparation(index)], &mut progress);
            self.out.preparations.push(preparation);
            roots.push(Need::Preparation(index));
        }
        self.prepare_for(&[Need::Main], &mut progress);
        self.needs.live = self.needs.reach(&roots, true).into_iter().collect();
        for (index, rule) in self.out.rules.iter_mut().enumerate() {
            rule.is_live = self.needs.live.contains(&Need::Rule(index));
        }
    }

    /// Schedules the constants that `owners` need.
    fn prepare_for(&mut self, owners: &[Need], progress: &mut [Progress]) {
        for need in self.needs.reach(owners, false) {
            let name = match need {
                Need::Constant(constant) => {
                    self.prepare(constant, progress);
                    continue;
                }
                Need::Global(global) => &self.out.variables[global].name,
                Need::Array(array) => &self.out.arrays[array].name,
                _ => continue,
            };
            if owners != [Need::Main] {
                let message =
                    format!("`{}` is used before the run starts, when it has no value", name.text);
                let hint = "a `let`, `param`, `assert` or `view` leads to it; make it a `let`";
                self.faults.push(Diagnostic::error(message).at(name.span).hint(hint));
            }
        }
    }

    fn prepare(&mut self, constant: usize, progress: &mut [Progress]) {
        if progress[constant] == Progress::Started {
            let name = &self.out.constants[constant].name;
            self.report(
                Diagnostic::error(format!("`{}` depends on itself", name.text)).at(name.span),
            );
        } else if progress[constant] == Progress::Waiting {
            progress[constant] = Progress::Started;
            self.prepare_for(&[Need::Constant(constant), Need::Bounds(constant)], progress);
            progress[constant] = Progress::Done;
            self.out.preparations.push(Preparation::Constant(constant));
        }
    }
}
