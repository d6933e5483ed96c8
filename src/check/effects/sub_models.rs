//! What each sub-model depends on, and what must follow when `grow … with` sets a parameter.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Node, with_chain};
use super::schedule::is_plain;
use crate::builtins::Effects;
use crate::check::tree::{Checked, GivenParam, Grow};
use crate::source::Diagnostic;

#[derive(Debug, Default)]
pub(crate) struct SubModelNeeds {
    /// The tasks that run again once the parameters are set, in order.
    pub updates: Vec<Node>,
    /// The variables and varying constants that its derivation reads.
    pub inputs: Vec<Node>,
    pub draws: bool,
    /// Equal inputs give the same mesh, and nothing else comes of deriving it.
    pub is_shareable: bool,
}

fn given_params(grow: &Grow) -> impl Iterator<Item = Node> {
    grow.params.iter().map(|given| Node::Constant(given.param))
}

/// Makes each `grow … with` need the plain asserts on the parameters that it sets.
pub(super) fn link_asserts(checked: &Checked, graph: &mut Graph, grows: &[&Grow]) {
    if grows.iter().all(|grow| grow.params.is_empty()) {
        return;
    }
    for (index, stated) in checked.asserts.iter().enumerate() {
        let assert = Node::Assert(index);
        if is_plain(graph, assert) {
            let reach = graph.reach(&[assert], |_| true);
            for grow in grows.iter().filter(|grow| given_params(grow).any(|p| reach.contains(p))) {
                graph.code(Node::Grow(grow.index)).edges.push((assert, stated.condition.span));
            }
        }
    }
}

/// Gives the needs of each `grow`, and all the tasks that vary.
pub(super) fn needs(
    checked: &Checked,
    graph: &Graph,
    grows: &[&Grow],
    tasks: &[Node],
    faults: &mut Vec<Diagnostic>,
) -> (FxHashMap<usize, SubModelNeeds>, FxHashSet<Node>) {
    let mut users = Graph::default();
    if grows.iter().any(|grow| !grow.params.is_empty()) {
        for node in graph.nodes() {
            graph.edges(node).iter().for_each(|&(to, at)| users.code(to).edges.push((node, at)));
        }
    }
    let updates: Vec<_> =
        grows.iter().map(|grow| updates(checked, graph, &users, grow, tasks, faults)).collect();
    let varying: FxHashSet<_> = updates.iter().flatten().copied().collect();
    let needs = |(grow, updates): (&&Grow, _)| {
        // A varying task may run again inside the sub-model, for one of its own.
        let enters = |node: Node| !node.is_task() || varying.contains(&node);
        let mut inputs = graph.reach(&[Node::SubModel(grow.index)], enters).nodes();
        let effects = graph.effects(inputs.iter().copied().filter(|&node| enters(node)));
        let is_shareable = !effects.contains(Effects::INPUT_OUTPUT)
            && !inputs.iter().any(|node| matches!(node, Node::Array(_)));
        inputs.retain(|node| match node {
            Node::Constant(_) => varying.contains(node),
            _ => matches!(node, Node::Variable(_)),
        });
        let draws = effects.contains(Effects::DRAWS);
        (grow.index, SubModelNeeds { updates, inputs, draws, is_shareable })
    };
    let needs: FxHashMap<_, _> = grows.iter().zip(updates).map(needs).collect();
    for grow in grows {
        if let Some(seed) = grow.seed.as_ref().filter(|_| !draws(graph, Node::Grow(grow.index))) {
            let message = "this seed has no effect: the sub-model draws no random numbers";
            faults.push(Diagnostic::warning(message).at(seed.span));
        }
    }
    (needs, varying)
}

fn draws(graph: &Graph, grow: Node) -> bool {
    let called = graph.reach(&[grow], |node| !node.is_task()).nodes();
    let run = called.into_iter().filter(|node| !node.is_task()).chain([grow]);
    graph.effects(run).contains(Effects::DRAWS)
}

/// `users` is the graph with its edges turned round.
fn updates(
    checked: &Checked,
    graph: &Graph,
    users: &Graph,
    grow: &Grow,
    tasks: &[Node],
    faults: &mut Vec<Diagnostic>,
) -> Vec<Node> {
    if grow.params.is_empty() {
        return Vec::new();
    }
    let (root, given) = (Node::Grow(grow.index), given_params(grow).collect::<Vec<_>>());
    let (needed, affected) = (graph.reach(&[root], |_| true), users.reach(&given, |_| true));
    let follows = |task: &Node| needed.contains(*task) && affected.contains(*task);
    let updates: Vec<_> =
        tasks.iter().copied().filter(|task| given.contains(task) || follows(task)).collect();
    for &task in &updates {
        if let Node::Array(index) = task {
            let name = &checked.arrays[index].name.text;
            let message = format!("the array `{name}` cannot follow what `with` sets here");
            let fault = Diagnostic::error(message).at(grow.params[0].span);
            let fault = with_chain(fault, checked, &needed.chain(root, task));
            faults.push(fault.hint("an array is filled once; a list in a `let` would follow"));
        }
    }
    // Its own edges to the parameters, and to the asserts on them, are no sign of use.
    let is_use = |&&(node, span): &&(Node, _)| {
        !matches!(node, Node::Assert(_)) && grow.params.iter().all(|given| given.span != span)
    };
    let uses: Vec<_> = graph.edges(root).iter().filter(is_use).map(|&(node, _)| node).collect();
    let used = graph.reach(&uses, |_| true);
    for &GivenParam { param, span, .. } in &grow.params {
        if !uses.contains(&Node::Constant(param)) && !used.contains(Node::Constant(param)) {
            let name = &checked.constants[param].name.text;
            let message = format!("this has no effect: the sub-model doesn't depend on `{name}`");
            let hint = "a sub-model runs no control block, so the globals stay as they are";
            let has_globals = checked.variables.iter().any(|variable| variable.is_global);
            let mut warning = Diagnostic::warning(message).at(span);
            warning.hints.extend(has_globals.then(|| hint.into()));
            faults.push(warning);
        }
    }
    updates
}
