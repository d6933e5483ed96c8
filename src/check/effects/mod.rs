//! One analysis of what each piece of code reads and does, over calls, sub-models and imports.
//!
//! The graph has a node for each piece of code, with its own [`Effects`] and an edge to all
//! that it may come to. Everything else is a question to that graph:
//!
//! - What the run can come to is live. The rest is never compiled.
//! - `schedule` puts what runs before the axiom in order, each task after those it needs.
//! - `globals` proves that no global is read before it has a value.
//! - `sub_models` finds what a `grow` depends on, and so when two of them are the same.
//! - A rule's effects decide whether it may run on threads, and its guard's whether that may be
//!   tried just to see.

mod globals;
mod graph;
mod schedule;
mod sub_models;
mod walk;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::Checked;
use crate::builtins::Effects;
use crate::source::{Diagnostic, Span};
pub(crate) use graph::Node;
pub(crate) use sub_models::SubModelNeeds;

/// What the analysis tells the compiler and the lints.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    /// What runs before `Start`, in order.
    pub tasks: Vec<Node>,
    /// The options that read globals, and so run after `Start`.
    pub late_tasks: Vec<Node>,
    /// By the index of each live `grow`.
    pub sub_models: FxHashMap<usize, SubModelNeeds>,
    /// The tasks that some `grow … with` sets, or runs again.
    pub varying: FxHashSet<Node>,
    /// A number for each call that may draw, which edits elsewhere in the grammar leave as it is.
    pub draw_sites: FxHashMap<Span, u32>,
    /// For each live node, its effects and those of the functions that it calls.
    effects: FxHashMap<Node, Effects>,
}

impl Summary {
    pub fn is_live(&self, node: Node) -> bool {
        self.effects.contains_key(&node)
    }

    pub fn effects(&self, node: Node) -> Effects {
        self.effects.get(&node).copied().unwrap_or_default()
    }
}

/// `clashes` are the faults of guessed types, by place. They count only in code that is live.
pub(super) fn analyse(
    checked: &Checked,
    clashes: &FxHashMap<Span, Diagnostic>,
    faults: &mut Vec<Diagnostic>,
) -> Summary {
    let (earlier, is_broken) = (faults.len(), faults.iter().any(Diagnostic::is_error));
    let walk::Walked { mut graph, grows, draw_sites, clashes } = walk::live_code(checked, clashes);
    faults.extend(clashes);
    schedule::link_settings(checked, &mut graph, &grows);
    sub_models::link_asserts(checked, &mut graph, &grows);
    let (tasks, late_tasks) = schedule::order(checked, &graph, faults);
    globals::check_reads(checked, &graph, &late_tasks, faults);
    let (sub_models, varying) =
        sub_models::needs(checked, &graph, &grows, &[&tasks[..], &late_tasks].concat(), faults);
    if is_broken {
        // What seems to have no effect may have one in the code that is broken.
        let found = faults.split_off(earlier);
        faults.extend(found.into_iter().filter(Diagnostic::is_error));
    }
    let effects = graph.effects_through_calls();
    Summary { tasks, late_tasks, sub_models, varying, draw_sites, effects }
}
