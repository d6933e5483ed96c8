//! What leads to what.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::builtins::Effects;
use crate::check::tree::Checked;
use crate::source::{Diagnostic, Span};

/// A piece of code, or a thing that code uses. Indices are into the lists of [`Checked`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Node {
    Constant(usize),
    Setting(usize),
    Assert(usize),
    /// An array, and the code that fills it.
    Array(usize),
    /// A system's label and seeds.
    Header(usize),
    Steps,
    /// Of a system, by its place among that system's depths.
    Depth(usize, usize),
    /// All the `Start` blocks.
    Start,
    /// The axiom and the other control blocks.
    Run,
    Function(usize),
    /// A rule's first block and its condition.
    Guard(usize),
    Rule(usize),
    /// It leads to the rules that rewrite it.
    Module(usize),
    /// A variable that outlasts the code that sets it.
    Variable(usize),
    /// The arguments of a `grow`, and those of its axiom.
    Grow(usize),
    /// What a `grow` then derives.
    SubModel(usize),
}

impl Node {
    /// Whether it runs once before the axiom. Code that needs a task only reads its result.
    pub fn is_task(self) -> bool {
        self < Self::Start
    }

    /// Words for a step to this node, which "at PLACE" completes.
    fn describe(self, checked: &Checked) -> Option<String> {
        Some(match self {
            Self::Constant(index) => format!("it needs `{}`", checked.constants[index].name.text),
            Self::Setting(index) => {
                format!("it needs the view setting `{}`", checked.settings[index].name.text)
            }
            Self::Array(index) => format!("it uses `{}`", checked.arrays[index].name.text),
            Self::Variable(index) => format!("it uses `{}`", checked.variables[index].name.text),
            Self::Function(index) => format!("it calls `{}`", checked.functions[index].name.text),
            Self::Module(index) => format!("it makes `{}`", checked.modules[index].name),
            Self::Rule(_) => "that is rewritten by the rule".into(),
            Self::Depth(..) => "it needs the `maximum depth`".into(),
            Self::Assert(_) => "it needs the `assert`".into(),
            Self::Grow(_) => "it grows a sub-model".into(),
            _ => return None,
        })
    }
}

#[derive(Debug, Default)]
pub(super) struct Code {
    pub effects: Effects,
    /// Each with the place that leads there.
    pub edges: Vec<(Node, Span)>,
}

#[derive(Debug, Default)]
pub(super) struct Graph(FxHashMap<Node, Code>);

/// The nodes that some roots lead to, each with the step by which it was first found.
pub(super) struct Reach(FxHashMap<Node, (Node, Span)>);

impl Graph {
    pub fn contains(&self, node: Node) -> bool {
        self.0.contains_key(&node)
    }

    pub fn code(&mut self, node: Node) -> &mut Code {
        self.0.entry(node).or_default()
    }

    pub fn edges(&self, node: Node) -> &[(Node, Span)] {
        self.0.get(&node).map_or(&[], |code| &code.edges)
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        self.0.keys().copied()
    }

    /// The own effects of some nodes, together.
    pub fn effects(&self, nodes: impl IntoIterator<Item = Node>) -> Effects {
        nodes.into_iter().filter_map(|node| self.0.get(&node)).map(|code| code.effects).collect()
    }

    /// It goes on from a node that it finds only if `enters` says so. Ways are the shortest.
    pub fn reach(&self, roots: &[Node], enters: impl Fn(Node) -> bool) -> Reach {
        let (mut found, mut open) = (FxHashMap::default(), VecDeque::from(roots.to_vec()));
        while let Some(from) = open.pop_front() {
            for &(to, span) in self.edges(from) {
                found.entry(to).or_insert_with(|| {
                    open.extend(enters(to).then_some(to));
                    (from, span)
                });
            }
        }
        Reach(found)
    }

    /// The effects of a node and of all that it leads to, tasks too.
    pub fn all_effects(&self, node: Node) -> Effects {
        self.effects(self.reach(&[node], |_| true).nodes().into_iter().chain([node]))
    }

    /// For each node, its own effects and those of the functions and the guard that it runs.
    pub fn effects_through_calls(&self) -> FxHashMap<Node, Effects> {
        let mut callers = FxHashMap::<_, Vec<_>>::default();
        for (&caller, code) in &self.0 {
            for &(called, _) in &code.edges {
                if matches!(called, Node::Function(_) | Node::Guard(_)) {
                    callers.entry(called).or_default().push(caller);
                }
            }
        }
        let mut effects: FxHashMap<_, _> =
            self.0.iter().map(|(&node, code)| (node, code.effects)).collect();
        let mut changed: Vec<_> = callers.keys().copied().collect();
        while let Some(called) = changed.pop() {
            let added = effects[&called];
            for &caller in callers.get(&called).into_iter().flatten() {
                let known = effects.entry(caller).or_default();
                changed.extend((!known.contains(added)).then_some(caller));
                *known |= added;
            }
        }
        effects
    }
}

impl Reach {
    pub fn contains(&self, node: Node) -> bool {
        self.0.contains_key(&node)
    }

    pub fn nodes(&self) -> Vec<Node> {
        let mut nodes: Vec<_> = self.0.keys().copied().collect();
        nodes.sort_unstable();
        nodes
    }

    /// The steps from `root` to `end`, each with its place.
    pub fn chain(&self, root: Node, end: Node) -> Vec<(Node, Span)> {
        let (mut chain, mut at) = (Vec::new(), end);
        while let Some(&(from, span)) = self.0.get(&at) {
            chain.push((at, span));
            at = from;
            if at == root {
                break;
            }
        }
        chain.reverse();
        chain
    }
}

/// Adds the steps of a chain to a fault. Of a long one, only its ends are shown.
pub(super) fn with_chain(
    mut fault: Diagnostic,
    checked: &Checked,
    chain: &[(Node, Span)],
) -> Diagnostic {
    const SHOWN_AT_EACH_END: usize = 6;
    let step = |&(node, span): &(Node, Span)| Some((span, node.describe(checked)?));
    let mut steps: Vec<_> = chain.iter().filter_map(step).collect();
    if steps.len() > 2 * SHOWN_AT_EACH_END {
        steps.drain(SHOWN_AT_EACH_END..steps.len() - SHOWN_AT_EACH_END);
        steps[SHOWN_AT_EACH_END].1.insert_str(0, "further on, ");
    }
    fault.related.extend(steps);
    fault
}
