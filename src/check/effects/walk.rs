//! Builds the graph, by going through the code that the run can come to.

use rustc_hash::FxHashMap;

use super::graph::{Code, Graph, Node};
use crate::builtins::{Effects, Reader};
use crate::check::tree::*;
use crate::source::{Diagnostic, Dialect, Span};
use crate::stable_hash::{hash_text, mix};

#[derive(Default)]
pub(super) struct Walked<'a> {
    pub graph: Graph,
    pub grows: Vec<&'a Grow>,
    pub draw_sites: FxHashMap<Span, u32>,
    pub clashes: Vec<Diagnostic>,
}

pub(super) fn live_code<'a>(
    checked: &'a Checked,
    clashes: &FxHashMap<Span, Diagnostic>,
) -> Walked<'a> {
    let mut rules_of = vec![Vec::new(); checked.modules.len()];
    for (index, rule) in checked.rules.iter().enumerate() {
        rule.strict.iter().take(1).for_each(|first| rules_of[first.module].push(index));
    }
    let (mut walked, mut open) = (Walked::default(), roots(checked));
    while let Some(node) = open.pop() {
        if !walked.graph.contains(node) {
            let mut walker = Walker::new(checked, Some(clashes));
            walker.node(node, &rules_of);
            for (node, code) in std::iter::once((node, walker.code)).chain(walker.inner) {
                open.extend(code.edges.iter().map(|&(to, _)| to));
                *walked.graph.code(node) = code;
            }
            walked.grows.extend(walker.grows);
            walked.clashes.extend(walker.clashes);
            walked.draw_sites.extend(walker.draw_sites);
        }
    }
    walked.grows.sort_by_key(|grow| grow.index);
    walked
}

/// What one expression leads to directly.
pub(super) fn edges_of(checked: &Checked, expr: &Expr) -> Vec<(Node, Span)> {
    let mut walker = Walker::new(checked, None);
    walker.expr(expr);
    walker.code.edges
}

/// The headers, the length and the depths.
pub(super) fn options(checked: &Checked) -> impl Iterator<Item = Node> {
    let headers = (0..checked.systems.len()).map(Node::Header);
    headers.chain([Node::Steps]).chain(depths(checked).map(|(node, ..)| node))
}

fn depths(checked: &Checked) -> impl Iterator<Item = (Node, Stage, Span)> {
    checked.systems.iter().enumerate().flat_map(|(index, system)| {
        let depths = system.depths.iter().enumerate();
        depths.map(move |(place, (stage, depth))| (Node::Depth(index, place), *stage, depth.span))
    })
}

pub(super) fn params(checked: &Checked) -> impl Iterator<Item = Node> {
    let is_param = |&index: &usize| checked.constants[index].param.is_some();
    (0..checked.constants.len()).filter(is_param).map(Node::Constant)
}

fn roots(checked: &Checked) -> Vec<Node> {
    (params(checked).chain(options(checked)).chain([Node::Start, Node::Run]))
        .chain((0..checked.settings.len()).map(Node::Setting))
        .chain((0..checked.asserts.len()).map(Node::Assert))
        .chain((0..checked.arrays.len()).map(Node::Array))
        .collect()
}

/// Goes through the code of one node.
struct Walker<'a, 'c> {
    checked: &'a Checked,
    suspects: Option<&'c FxHashMap<Span, Diagnostic>>,
    code: Code,
    /// The nodes of the `grow`s in it.
    inner: Vec<(Node, Code)>,
    grows: Vec<&'a Grow>,
    clashes: Vec<Diagnostic>,
    draw_sites: Vec<(Span, u32)>,
    /// Tells this code's draws from those of other code that shares a stream with it.
    salt: u64,
    /// How many draws, and calls of the grammar's functions, there have been under this salt.
    counts: [u64; 2],
}

impl<'a, 'c> Walker<'a, 'c> {
    fn new(checked: &'a Checked, suspects: Option<&'c FxHashMap<Span, Diagnostic>>) -> Self {
        let (code, inner, grows, clashes, draw_sites, salt, counts) = Default::default();
        Self { checked, suspects, code, inner, grows, clashes, draw_sites, salt, counts }
    }

    fn node(&mut self, node: Node, rules_of: &[Vec<usize>]) {
        let checked = self.checked;
        match node {
            Node::Constant(index) => {
                let Constant { name, value, param, .. } = &checked.constants[index];
                self.salt_with(&name.text);
                self.exprs(value);
                if let Some(Param { range, choices, step, replaced, .. }) = param {
                    self.exprs(range.iter().flatten().chain(choices).chain(step).chain(replaced));
                }
            }
            Node::Setting(index) => {
                self.salt_with(&checked.settings[index].name.text);
                self.expr(&checked.settings[index].value);
            }
            Node::Assert(index) => {
                self.exprs([&checked.asserts[index].condition, &checked.asserts[index].message])
            }
            Node::Array(index) => {
                let Array { name, dimensions, values } = &checked.arrays[index];
                self.salt_with(&name.text);
                self.exprs(dimensions.iter().chain(values));
            }
            Node::Header(index) => {
                let System { label, seed, homomorphism_seed, .. } = &checked.systems[index];
                self.exprs([label, seed, homomorphism_seed].into_iter().flatten());
            }
            Node::Steps => self.exprs(&checked.systems[0].steps),
            Node::Depth(system, place) => self.expr(&checked.systems[system].depths[place].1),
            Node::Start => self.blocks(|moment| moment == Moment::Start),
            Node::Run => {
                checked.systems[0].axiom.iter().for_each(|(axiom, _)| self.pieces(axiom));
                self.blocks(|moment| moment != Moment::Start);
            }
            Node::Function(index) => self.exprs(&checked.functions[index].body),
            Node::Guard(index) => self.guard(&checked.rules[index]),
            Node::Rule(index) => self.rule(index),
            Node::Module(module) => {
                let rule = |&index: &usize| (Node::Rule(index), checked.rules[index].span);
                self.code.edges.extend(rules_of[module].iter().map(rule));
            }
            Node::Variable(_) | Node::Grow(_) | Node::SubModel(_) => {}
        }
    }

    /// The copies of a library share its text, and so its sites. So a copy's prefix is left out.
    fn salt_with(&mut self, name: &str) {
        let own = name.rsplit('.').next().unwrap_or(name);
        (self.salt, self.counts) = (mix(self.salt, hash_text(own)), [0; 2]);
    }

    fn blocks(&mut self, is_wanted: impl Fn(Moment) -> bool) {
        self.salt_with("blocks");
        let blocks = self.checked.systems.iter().flat_map(|system| &system.blocks);
        blocks.filter(|(moment, _)| is_wanted(*moment)).for_each(|(_, block)| self.block(block));
    }

    fn guard(&mut self, rule: &'a Rule) {
        // Several guards may be tried on one module. What a rule makes tells it from the others.
        self.salt_with("guard");
        for piece in &rule.successor {
            if let Piece::Module { module, .. } = piece {
                self.salt_with(&self.checked.modules[*module].base);
            }
        }
        self.block(&rule.before);
        self.exprs(&rule.condition);
    }

    fn rule(&mut self, index: usize) {
        let rule = &self.checked.rules[index];
        self.code.edges.push((Node::Guard(index), rule.span));
        let own_depths = depths(self.checked).filter(|&(_, stage, _)| stage == rule.stage);
        self.code.edges.extend(own_depths.map(|(node, _, span)| (node, span)));
        self.block(&rule.after);
        self.pieces(&rule.successor);
        self.exprs(&rule.weight);
        if rule.weight.is_some() && self.checked.dialect == Dialect::Lsys {
            self.code.effects |= Effects::DRAWS;
        }
    }

    fn block(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            match statement {
                Statement::Assign(variable, value) => {
                    self.expr(value);
                    if self.checked.variables[*variable].is_lasting {
                        self.code.effects |= Effects::ASSIGNS;
                    }
                }
                Statement::Store(element, value) => {
                    self.expr(value);
                    self.element(element, value.span);
                    self.code.effects |= Effects::ASSIGNS;
                }
                Statement::Evaluate(value) => self.expr(value),
                Statement::If { condition, then, otherwise } => {
                    self.expr(condition);
                    self.block(then);
                    self.block(otherwise);
                }
                Statement::While { condition, body, .. } => {
                    self.expr(condition);
                    self.block(body);
                }
            }
        }
    }

    fn pieces(&mut self, pieces: &'a [Piece]) {
        for piece in pieces {
            match piece {
                Piece::Module { module, arguments, span } => {
                    self.code.edges.push((Node::Module(*module), *span));
                    self.exprs(arguments);
                }
                Piece::For { over, body, .. } => {
                    self.expr(over);
                    self.pieces(body);
                }
                Piece::If { condition, then, otherwise } => {
                    self.expr(condition);
                    self.pieces(then);
                    self.pieces(otherwise);
                }
                Piece::Let(_, value) | Piece::Element(value) => self.expr(value),
            }
        }
    }

    fn element(&mut self, element: &'a Element, span: Span) {
        self.code.edges.push((Node::Array(element.array), span));
        self.exprs(&element.indices);
    }

    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, Expr { kind, span, .. }: &'a Expr) {
        self.clashes.extend(self.suspects.and_then(|all| all.get(span)).cloned());
        match kind {
            ExprKind::Variable(index) if self.checked.variables[*index].is_lasting => {
                self.code.edges.push((Node::Variable(*index), *span))
            }
            ExprKind::Constant(index) => self.code.edges.push((Node::Constant(*index), *span)),
            ExprKind::Element(element) => self.element(element, *span),
            ExprKind::Builtin(call, arguments) => {
                let function = self.checked.calls[*call].signature.function;
                let effects = function.map(|function| function.run.effects()).unwrap_or_default();
                self.code.effects |= effects;
                if effects.contains(Effects::DRAWS) {
                    self.draw_site(*span, 0);
                }
                self.read_settings(effects, *span);
                self.exprs(arguments);
            }
            ExprKind::Call(function, arguments) => {
                self.code.edges.push((Node::Function(*function), *span));
                self.draw_site(*span, 1);
                self.exprs(arguments);
            }
            ExprKind::Choose(parts) => self.exprs(&**parts),
            ExprKind::Let(_, parts) => self.exprs(&**parts),
            ExprKind::Comprehension(pieces) => self.pieces(pieces),
            ExprKind::Grow(grow) => self.grow(grow, *span),
            ExprKind::Literal(_) | ExprKind::Variable(_) | ExprKind::Broken => {}
        }
    }

    fn draw_site(&mut self, span: Span, kind: usize) {
        self.counts[kind] += 1;
        if self.checked.uses_lineage {
            let site = mix(self.salt, 2 * self.counts[kind] + kind as u64);
            self.draw_sites.push((span, site as u32));
        }
    }

    fn read_settings(&mut self, effects: Effects, span: Span) {
        let reader = match effects {
            Effects::READS_GRAPHS => Reader::Graphs,
            Effects::READS_CURVES => Reader::Curves,
            _ => return,
        };
        let read =
            self.checked.settings.iter().enumerate().filter(|(_, s)| s.entry.reader == reader);
        self.code.edges.extend(read.map(|(index, _)| (Node::Setting(index), span)));
    }

    fn grow(&mut self, grow: &'a Grow, span: Span) {
        // These are worked out before anything is set for the sub-model.
        self.exprs([&grow.steps].into_iter().chain(&grow.seed));
        self.exprs(grow.params.iter().map(|given| &given.value));
        self.code.effects |= Effects::GROWS;
        self.code.edges.push((Node::Grow(grow.index), span));
        let outer = std::mem::take(&mut self.code);
        self.pieces(&grow.axiom);
        let mut own = std::mem::replace(&mut self.code, outer);
        let modules = own.edges.extract_if(.., |(to, _)| matches!(to, Node::Module(_)));
        let sub_model = Code { edges: modules.collect(), effects: Effects::GROWS };
        own.edges.push((Node::SubModel(grow.index), span));
        own.edges.extend(grow.params.iter().map(|given| (Node::Constant(given.param), given.span)));
        self.inner.extend([(Node::Grow(grow.index), own), (Node::SubModel(grow.index), sub_model)]);
        self.grows.push(grow);
    }
}
