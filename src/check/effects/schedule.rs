//! The order of what runs before the axiom.
//!
//! Tasks are taken in a fixed order, each after those that it needs: parameters, plain asserts,
//! view settings, the other constants, arrays, options, and the remaining asserts. An assert is
//! plain if nothing can tell when it ran. The others come last, so that no assert changes a result.
//!
//! A sub-model needs the settings that the turtle reads. One that itself needs a sub-model is
//! *grown*: it runs after the others, and a sub-model waits for it unless that would be a cycle.

use rustc_hash::FxHashSet;

use super::graph::{Graph, Node, Reach, with_chain};
use super::walk::{options, params};
use crate::builtins::{Effects, Reader};
use crate::check::tree::{Checked, Grow};
use crate::source::{Diagnostic, Span};

fn is_grown(graph: &Graph, setting: usize) -> bool {
    graph.all_effects(Node::Setting(setting)).contains(Effects::GROWS)
}

pub(super) fn is_plain(graph: &Graph, assert: Node) -> bool {
    !graph.all_effects(assert).intersects(Effects::ORDERED | Effects::DRAWS)
}

/// Makes each sub-model need the turtle's settings, but for the grown ones.
pub(super) fn link_settings(checked: &Checked, graph: &mut Graph, grows: &[&Grow]) {
    let needed: Vec<_> = (checked.settings.iter().enumerate())
        .filter(|&(index, setting)| {
            setting.entry.reader == Reader::Turtle && !is_grown(graph, index)
        })
        .map(|(index, setting)| (Node::Setting(index), setting.name.span))
        .collect();
    for grow in grows {
        graph.code(Node::SubModel(grow.index)).edges.extend(&needed);
    }
}

/// Gives the tasks before `Start`, and those after it.
pub(super) fn order(
    checked: &Checked,
    graph: &Graph,
    faults: &mut Vec<Diagnostic>,
) -> (Vec<Node>, Vec<Node>) {
    let reads_state = |&option: &Node| {
        let reach = graph.reach(&[option], |node| !node.is_task());
        !matches!(option, Node::Header(_)) && reach.nodes().iter().any(|&n| is_state(checked, n))
    };
    let (late, early): (Vec<_>, Vec<_>) = options(checked).partition(reads_state);
    let (mut grown, settings): (Vec<_>, Vec<_>) =
        (0..checked.settings.len()).partition(|&index| is_grown(graph, index));
    grown.sort_by_key(|&index| checked.settings[index].entry.reader == Reader::Picture);
    let asserts = (0..checked.asserts.len()).map(Node::Assert);
    let (plain, others): (Vec<_>, Vec<_>) = asserts.partition(|&assert| is_plain(graph, assert));
    let arrays = (0..checked.arrays.len()).map(Node::Array);
    let run: Vec<_> = [Node::Start, Node::Run]
        .into_iter()
        .chain(arrays.clone())
        .chain(options(checked))
        .collect();
    let mut constants = graph.reach(&run, |node| !node.is_task()).nodes();
    constants.retain(|node| matches!(node, Node::Constant(_)));

    let (done, open, seen) = Default::default();
    let mut scheduler =
        Scheduler { checked, graph, faults, late: &late, grown: &grown, done, open, seen };
    (params(checked).chain(plain))
        .chain(settings.iter().chain(&grown).map(|&index| Node::Setting(index)))
        .chain(constants.into_iter().chain(arrays).chain(early).chain(others))
        .for_each(|task| scheduler.take(task));
    scheduler.refuse_late_options_in_start();
    let first_late = scheduler.done.len();
    late.iter().for_each(|&option| scheduler.take(option));
    let late_tasks = scheduler.done.split_off(first_late);
    (scheduler.done, late_tasks)
}

/// Whether it is something that `Start` may set.
fn is_state(checked: &Checked, node: Node) -> bool {
    match node {
        Node::Variable(index) => checked.variables[index].is_global,
        node => matches!(node, Node::Array(_)),
    }
}

struct Scheduler<'a> {
    checked: &'a Checked,
    graph: &'a Graph,
    faults: &'a mut Vec<Diagnostic>,
    /// The options that wait for `Start`.
    late: &'a [Node],
    grown: &'a [usize],
    done: Vec<Node>,
    /// The tasks that wait for others, outermost first, each with what it needs.
    open: Vec<(Node, Reach)>,
    /// Those that are open or done.
    seen: FxHashSet<Node>,
}

impl Scheduler<'_> {
    fn take(&mut self, task: Node) {
        if !self.seen.insert(task) {
            return self.refuse_cycle(task);
        }
        let is_late = self.late.contains(&task);
        // Going through a late option comes to the global that makes it late.
        let enters = |node: Node| !node.is_task() || !is_late && self.late.contains(&node);
        let reach = self.graph.reach(&[task], enters);
        let mut needs = reach.nodes();
        if !is_late {
            self.refuse_state(task, &reach, &needs);
            needs.retain(|need| !self.late.contains(need));
        }
        self.open.push((task, reach));
        needs.iter().filter(|need| need.is_task()).for_each(|&need| self.take(need));
        if needs.iter().any(|need| matches!(need, Node::SubModel(_))) {
            self.take_grown_settings();
        }
        self.open.pop();
        self.done.push(task);
    }

    /// Those that come before any that is open, and need nothing that is.
    fn take_grown_settings(&mut self) {
        for &index in self.grown {
            let setting = Node::Setting(index);
            let is_open = |node| self.open.iter().any(|(open, _)| *open == node);
            if is_open(setting) || self.checked.settings[index].entry.reader == Reader::Picture {
                return;
            }
            if !self.seen.contains(&setting)
                && !self.graph.reach(&[setting], |_| true).nodes().into_iter().any(is_open)
            {
                self.take(setting);
            }
        }
    }

    fn refuse_cycle(&mut self, task: Node) {
        let Some(start) = self.open.iter().position(|(open, _)| *open == task) else { return };
        let ends = self.open[start + 1..].iter().map(|(next, _)| *next).chain([task]);
        let steps = self.open[start..].iter().zip(ends);
        let chain: Vec<_> = steps.flat_map(|((from, reach), to)| reach.chain(*from, to)).collect();
        let (name, span) = self.name(task);
        let fault = Diagnostic::error(format!("{name} depends on itself")).at(span);
        self.faults.push(with_chain(fault, self.checked, &chain));
    }

    fn refuse_state(&mut self, task: Node, reach: &Reach, needs: &[Node]) {
        // An array may be filled from another.
        let is_allowed = |node| matches!((task, node), (Node::Array(_), Node::Array(_)));
        for &need in needs.iter().filter(|&&need| is_state(self.checked, need) && !is_allowed(need))
        {
            let ((name, span), (user, start)) = (self.name(need), self.name(task));
            let message = format!("{name} is used before the run starts, when it has no value");
            let mut fault = Diagnostic::error(message).at(span);
            fault.related.push((start, format!("{user} is worked out before `Start`")));
            let fault = with_chain(fault, self.checked, &reach.chain(task, need));
            self.faults.push(fault.hint(format!("make {name} a `let`, or do this in `Start`")));
        }
    }

    fn refuse_late_options_in_start(&mut self) {
        let reach = self.graph.reach(&[Node::Start], |node| !node.is_task());
        for &option in self.late.iter().filter(|&&option| reach.contains(option)) {
            let (name, span) = self.name(option);
            let message = format!("{name} is worked out after `Start`, but `Start` needs it");
            let fault = Diagnostic::error(message).at(span);
            let fault = with_chain(fault, self.checked, &reach.chain(Node::Start, option));
            self.faults.push(fault.hint("let it depend on a `let` or a `param`, not on a global"));
        }
    }

    fn name(&self, node: Node) -> (String, Span) {
        let checked = self.checked;
        let name = match node {
            Node::Constant(index) => &checked.constants[index].name,
            Node::Setting(index) => &checked.settings[index].name,
            Node::Array(index) => &checked.arrays[index].name,
            Node::Variable(index) => &checked.variables[index].name,
            Node::Assert(index) => {
                return ("this `assert`".into(), checked.asserts[index].condition.span);
            }
            Node::Depth(system, place) => {
                return (
                    "the `maximum depth`".into(),
                    checked.systems[system].depths[place].1.span,
                );
            }
            _ => {
                let first = self.graph.edges(node).first();
                return ("this option".into(), first.map(|&(_, span)| span).unwrap_or_default());
            }
        };
        (format!("`{}`", name.text), name.span)
    }
}
