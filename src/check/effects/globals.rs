//! Proves that no global is read before it has a value.
//!
//! A number or a vector starts as 0, but a mesh or a list has no value until it is given one. So
//! `Start` is followed in order, and all other code may count only on what `Start` surely sets.

use rustc_hash::FxHashSet;

use super::graph::{Graph, Node, with_chain};
use super::walk::edges_of;
use crate::check::tree::{Checked, Expr, Moment, Statement, Variable};
use crate::source::{Diagnostic, Span};

type Globals = FxHashSet<usize>;

pub(super) fn check_reads(
    checked: &Checked,
    graph: &Graph,
    late_options: &[Node],
    faults: &mut Vec<Diagnostic>,
) {
    let needs_value = |&index: &usize| {
        let Variable { is_global, ty, .. } = checked.variables[index];
        is_global && checked.type_of(ty).is_handle()
    };
    let mut unset: Globals = (0..checked.variables.len()).filter(needs_value).collect();
    let (assigned, reported) = Default::default();
    let mut flow = Flow { checked, graph, faults, assigned, reported };
    let blocks = checked.systems.iter().flat_map(|system| &system.blocks);
    for (_, block) in blocks.filter(|(moment, _)| *moment == Moment::Start) {
        flow.block(block, &mut unset);
    }
    flow.reads(graph.edges(Node::Run), &unset);
    for &option in late_options {
        flow.reads(graph.edges(option), &unset);
        flow.refuse_stale_option(option);
    }
}

struct Flow<'a> {
    checked: &'a Checked,
    graph: &'a Graph,
    faults: &'a mut Vec<Diagnostic>,
    /// What `Start` may set.
    assigned: Globals,
    reported: Globals,
}

impl Flow<'_> {
    /// Takes from `unset` what the statements surely set.
    fn block(&mut self, statements: &[Statement], unset: &mut Globals) {
        for statement in statements {
            match statement {
                Statement::Assign(variable, value) => {
                    self.expr(value, unset);
                    self.assigned.insert(*variable);
                    unset.remove(variable);
                }
                Statement::Store(element, value) => {
                    element.indices.iter().chain([value]).for_each(|expr| self.expr(expr, unset))
                }
                Statement::Evaluate(value) => self.expr(value, unset),
                Statement::If { condition, then, otherwise } => {
                    self.expr(condition, unset);
                    let mut after_then = unset.clone();
                    self.block(then, &mut after_then);
                    self.block(otherwise, unset);
                    unset.extend(after_then);
                }
                Statement::While { condition, body, body_first: true } => {
                    self.block(body, unset);
                    self.expr(condition, unset);
                }
                Statement::While { condition, body, .. } => {
                    self.expr(condition, unset);
                    self.block(body, &mut unset.clone());
                }
            }
        }
    }

    fn expr(&mut self, expr: &Expr, unset: &Globals) {
        let edges = edges_of(self.checked, expr);
        // `fscanf` sets the variables that it names.
        self.assigned.extend(edges.iter().filter_map(|&(node, _)| match node {
            Node::Variable(index) => Some(index),
            _ => None,
        }));
        self.reads(&edges, unset);
    }

    fn reads(&mut self, edges: &[(Node, Span)], unset: &Globals) {
        let mut seen = FxHashSet::default();
        let is_new = |&&(node, _): &&(Node, Span)| !unset.is_empty() && seen.insert(node);
        for &(first, span) in edges.iter().filter(is_new).filter(|(node, _)| !node.is_task()) {
            let reach = self.graph.reach(&[first], |node| !node.is_task());
            for node in reach.nodes().into_iter().chain([first]) {
                let Node::Variable(index) = node else { continue };
                if unset.contains(&index) && self.reported.insert(index) {
                    let chain = [vec![(first, span)], reach.chain(first, node)].concat();
                    self.refuse(index, &chain);
                }
            }
        }
    }

    fn refuse(&mut self, global: usize, chain: &[(Node, Span)]) {
        let Variable { name, ty, .. } = &self.checked.variables[global];
        let ty = crate::check::types::article(self.checked.type_of(*ty));
        let fault =
            Diagnostic::error(format!("the global `{}`, {ty}, may have no value", name.text));
        let fault = fault.at(chain[chain.len() - 1].1);
        let fault = with_chain(fault, self.checked, &chain[..chain.len() - 1]);
        self.faults.push(fault.hint("set it first thing in the `Start` block"));
    }

    /// An option is read once, so a global that only the steps set would count as 0 in silence.
    fn refuse_stale_option(&mut self, option: Node) {
        for &(node, span) in self.graph.edges(option) {
            let Node::Variable(index) = node else { continue };
            let Variable { name, is_global, .. } = &self.checked.variables[index];
            if *is_global && !self.assigned.contains(&index) && self.reported.insert(index) {
                let message =
                    format!("this is read once, after `Start`, which doesn't set `{}`", name.text);
                self.faults.push(Diagnostic::error(message).at(span));
            }
        }
    }
}
