//! Tables that say, for each symbol, what a pass does with it.

use std::ops::Range;

use super::sub_systems::Mark;
use crate::builtins::{Command, Effects, Symbol, SymbolInfo, signature};
use crate::bytecode::{Address, Op, Pattern, Probe, Program, Rule, Stage, System};
use crate::vm::draft::Image;
use crate::vm::machine::{Machine, Straight};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Copy,
    /// Its one rule always gives the template of `Entry::index`.
    Replace,
    /// Its rules, the candidates from `Entry::index` on, rewrite it alone and have no weights.
    Compute,
    /// Its rules, the candidates from `Entry::index` on, always match, and have fixed weights.
    Choose,
    /// Its rules are tried; if none applies, its `Fallback` is.
    Match,
}

/// What becomes of a module that no rule rewrites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fallback {
    Keep,
    Decompose,
    Cut,
    /// It enters or leaves a sub-L-system.
    Cross,
    /// It keeps the letters of its command from the rules.
    Spell,
    /// It may be a query, whose answer must find its way back to the derived string.
    Trace,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub width: u16,
    pub action: Action,
    pub fallback: Fallback,
    pub index: u32,
}

impl Entry {
    fn fall_back_on(&mut self, fallback: Fallback) {
        self.fallback = fallback;
        if self.action == Action::Copy {
            self.action = Action::Match;
        }
    }
}

/// The rules of one stage of one system, by their first symbol.
#[derive(Debug)]
pub(super) struct Table {
    pub entries: Vec<Entry>,
    ranges: Vec<Range<usize>>,
    rules: Vec<usize>,
    /// One for each of `rules`.
    pub candidates: Vec<Candidate>,
}

/// All that the short paths need of a rule, kept together for the sake of speed.
#[derive(Debug)]
pub(super) struct Candidate {
    pub pattern: Pattern,
    pub has_context: bool,
    /// No further rule has this symbol.
    pub is_last: bool,
    pub code: Address,
    pub straight: Option<Straight>,
    pub rule: usize,
    /// Its fixed weight and those before it.
    pub cumulative: f64,
    /// How many rules the symbol has, and their weights together.
    pub contest: (usize, f64),
}

impl Table {
    fn new(program: &Program, system: &System, stage: Option<Stage>) -> Self {
        let mut rules = system.rules.clone();
        rules.retain(|&rule| Some(program.rules[rule].stage) == stage);
        let first_symbol = |&rule: &usize| usize::from(program.rules[rule].strict[0].symbol);
        rules.sort_by_key(first_symbol);
        let (mut entries, mut ranges, mut candidates) = (Vec::new(), Vec::new(), Vec::new());
        for (symbol, info) in program.alphabet.symbols.iter().enumerate() {
            let range =
                candidates.len()..rules.partition_point(|rule| first_symbol(rule) <= symbol);
            let own = &rules[range.clone()];
            let (action, template) =
                action_of(&own.iter().map(|&rule| &program.rules[rule]).collect::<Vec<_>>());
            let index = template.unwrap_or(range.start) as u32;
            entries.push(Entry {
                width: info.width as u16,
                action,
                fallback: Fallback::Keep,
                index,
            });
            candidates.extend(candidates_of(program, own));
            ranges.push(range);
        }
        Self { entries, ranges, rules, candidates }
    }

    #[inline]
    pub fn rules_for(&self, symbol: Symbol) -> &[usize] {
        &self.rules[self.ranges[usize::from(symbol)].clone()]
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }
}

/// The quickest way to apply one symbol's rules, with the template if that is `Replace`.
fn action_of(rules: &[&Rule]) -> (Action, Option<usize>) {
    let always_matches = |rule: &Rule| rule.strict.len() == 1 && !rule.has_context();
    match rules {
        [] => (Action::Copy, None),
        [first, ..] if always_matches(first) && first.fixed.is_some() => {
            (Action::Replace, first.fixed)
        }
        _ if rules.iter().all(|rule| rule.strict.len() == 1 && rule.contest.is_none()) => {
            (Action::Compute, None)
        }
        _ if rules.iter().all(|rule| always_matches(rule) && fixed_weight(rule).is_some()) => {
            (Action::Choose, None)
        }
        _ => (Action::Match, None),
    }
}

fn images(program: &Program, table: &Table) -> Option<Vec<Image>> {
    let image = |(symbol, entry): (Symbol, &Entry)| match (entry.action, table.rules_for(symbol)) {
        _ if entry.width > 0 || entry.fallback != Fallback::Keep => None,
        (Action::Copy, _) => Image::new(&[symbol]),
        (Action::Replace | Action::Compute, &[first, ..])
            if !program.rules[first].has_context() =>
        {
            Image::new(&bare_successor(program, program.rules[first].code)?)
        }
        _ => None,
    };
    (0..=Symbol::MAX).zip(&table.entries).map(image).collect()
}

/// The symbols that some code writes, if it does nothing else and none has a parameter.
fn bare_successor(program: &Program, code: Address) -> Option<Vec<Symbol>> {
    let mut symbols = Vec::new();
    for instruction in program.code[code as usize..].iter().take_while(|next| next.op != Op::Done) {
        let is_emit = matches!(instruction.op, Op::Emit | Op::EmitAndDone);
        let template = is_emit
            .then(|| &program.templates[instruction.index()])
            .filter(|t| t.value_count == 0)?;
        symbols.extend(&template.symbols[..template.symbol_count]);
    }
    Some(symbols)
}

/// In `.l`, the `?` of a query is a module of its own.
fn may_be_query(program: &Program, info: &SymbolInfo) -> bool {
    use Command::*;
    let query = signature::module(&format!("?{}", info.name.trim_start_matches('?')));
    match query.map(|(module, _)| module.command) {
        Some(QueryPosition | QueryHeading | QueryLeft | QueryUp) => {
            program.has_queries && info.width > 0
        }
        Some(QueryEnvironment) => program.environment_query.is_some(),
        _ => program.has_old_queries && info.name == "s" && info.width > 0,
    }
}

fn is_cut(info: &SymbolInfo) -> bool {
    info.command == Some(Command::Cut) && info.width == 0
}

fn fixed_weight(rule: &Rule) -> Option<f64> {
    rule.contest?.fixed_weight
}

fn candidates_of(program: &Program, rules: &[usize]) -> impl Iterator<Item = Candidate> {
    let weight = |&index: &usize| fixed_weight(&program.rules[index]).unwrap_or(0.0);
    let (contest, mut cumulative) = ((rules.len(), rules.iter().map(weight).sum()), 0.0);
    rules.iter().enumerate().map(move |(place, index)| {
        let rule = &program.rules[*index];
        let code = rule.contest.map_or(rule.code, |contest| contest.winning);
        cumulative += weight(index);
        Candidate {
            pattern: rule.strict[0],
            has_context: rule.has_context(),
            is_last: place + 1 == rules.len(),
            code,
            straight: Straight::of(program, code),
            rule: *index,
            cumulative,
            contest,
        }
    })
}

/// What cpfg's turtle does to a string before the homomorphism comes to it.
#[derive(Clone, Copy, Default)]
struct Reading {
    /// It takes the letters of its commands.
    spells: bool,
    /// It skips what a `%` of the string cuts off, and any `%` that the homomorphism makes.
    cuts: bool,
}

#[derive(Debug)]
pub(super) struct SystemPlan {
    /// Applies to the modules of the string.
    pub outer: Table,
    /// Applies to what `outer` gives, again and again, `depth` deep.
    pub inner: Table,
    pub depth: usize,
    /// Running out of depth is reported.
    pub warns: bool,
    /// Where the depth has run out, conditions are still tried: to warn, or for what they do.
    pub tries_past_depth: bool,
    pub has_contexts: bool,
    /// What each symbol becomes, if that is always the same and takes no rule to work out.
    pub images: Option<Vec<Image>>,
}

/// How to take one derivation step, or to apply the homomorphism.
#[derive(Debug)]
pub(in crate::vm) struct Plan {
    pub(super) systems: Vec<SystemPlan>,
    /// It is a step, and not the homomorphism.
    pub(super) is_step: bool,
    /// Some rule changes what a later one may see.
    pub is_ordered: bool,
    pub has_rules: bool,
    /// Some rule rewrites a `?(n)` or a `$`, which still enters or leaves its system.
    pub(super) rewrites_marks: bool,
    pub(super) has_own_sequence: bool,
    /// For each symbol, whether a predecessor of several modules may go on after it.
    pub(super) leads_on: Vec<bool>,
    /// The symbols after which a pass depends on more than the modules at hand.
    pub(super) serial_symbols: Vec<Symbol>,
}

impl Plan {
    pub fn for_steps(program: &Program, machine: &Machine) -> Self {
        Self::new(program, machine, [Stage::Production, Stage::Decomposition], Reading::default())
    }

    /// A homomorphism that takes each module as it comes.
    pub fn for_homomorphism(program: &Program, machine: &Machine) -> Self {
        Self::new(program, machine, [Stage::Homomorphism; 2], Reading::default())
    }

    /// The homomorphism as cpfg's turtle has it applied, if that makes a difference.
    pub fn for_turtle(program: &Program, machine: &Machine, stops_at_cut: bool) -> Option<Self> {
        let rewrites_letter = |rule: &Rule| {
            rule.stage == Stage::Homomorphism
                && program.command_letters.contains(&rule.strict[0].symbol)
        };
        let spells = program.rules.iter().any(rewrites_letter);
        let has_cut = program.alphabet.symbols.iter().any(is_cut);
        let cuts = stops_at_cut && has_cut && program.habits.spells_commands;
        let reading = Reading { spells, cuts };
        (spells || cuts).then(|| Self::new(program, machine, [Stage::Homomorphism; 2], reading))
    }

    fn new(program: &Program, machine: &Machine, stages: [Stage; 2], reading: Reading) -> Self {
        let rules = || program.rules.iter().filter(|rule| stages.contains(&rule.stage));
        let ordered = match program.habits.draws_in_sequence {
            true => Effects::ORDERED | Effects::DRAWS,
            false => Effects::ORDERED,
        };
        let is_ordered = rules().any(|rule| rule.effects.intersects(ordered));
        let mut leads_on = vec![false; program.alphabet.symbols.len()];
        for pattern in rules().flat_map(|rule| &rule.strict[..rule.strict.len() - 1]) {
            leads_on[usize::from(pattern.symbol)] = true;
        }
        let plan = |system| SystemPlan::new(program, machine, system, stages, reading);
        let systems: Vec<_> = program.systems.iter().map(plan).collect();
        let is_serial = |(_, entry): &(Symbol, &Entry)| {
            !matches!(entry.fallback, Fallback::Keep | Fallback::Decompose)
        };
        let serial_symbols = (0..=Symbol::MAX).zip(&systems[0].outer.entries).filter(is_serial);
        let serial_symbols = serial_symbols.map(|(symbol, _)| symbol).collect();
        let (is_step, has_rules) = (stages[0] == Stage::Production, rules().next().is_some());
        let is_mark = |pattern: &Pattern| Mark::of(&program.alphabet[pattern.symbol]).is_some();
        let rewrites_marks = program.habits.has_instances
            && program.systems.len() > 1
            && rules().any(|rule| rule.strict.iter().any(is_mark));
        let has_own_sequence = !is_step && program.has_own_sequence();
        Self {
            systems,
            is_step,
            is_ordered,
            has_rules,
            rewrites_marks,
            has_own_sequence,
            leads_on,
            serial_symbols,
        }
    }
}

impl SystemPlan {
    fn new(
        program: &Program,
        machine: &Machine,
        system: &System,
        stages: [Stage; 2],
        reading: Reading,
    ) -> Self {
        let (is_step, habits) = (stages[0] == Stage::Production, program.habits);
        let depths = system.depths.iter().filter(|(stage, _)| *stage == stages[1]);
        let depths = depths.map(|&(_, register)| machine.registers[usize::from(register)] as usize);
        let depth = depths.max().unwrap_or(1);
        // The homomorphism's first level is the outer one.
        let has_outer = is_step || depth > 0 || !habits.tries_past_depth;
        let mut outer = Table::new(program, system, has_outer.then_some(stages[0]));
        let mut inner = Table::new(program, system, Some(stages[1]));
        for ((entry, nested), info) in
            outer.entries.iter_mut().zip(&mut inner.entries).zip(&program.alphabet.symbols)
        {
            if reading.spells && info.is_prefix() {
                nested.fall_back_on(Fallback::Spell);
            } else if reading.cuts && is_cut(info) {
                nested.fall_back_on(Fallback::Cut);
            }
            entry.fall_back_on(match Mark::of(info) {
                _ if is_cut(info) && (is_step || reading.cuts) => Fallback::Cut,
                Some(Mark::Enter) => Fallback::Cross,
                Some(Mark::Leave) if program.systems.len() > 1 => Fallback::Cross,
                _ if nested.fallback == Fallback::Spell => Fallback::Spell,
                _ if !is_step && may_be_query(program, info) => Fallback::Trace,
                _ if (is_step || !has_outer) && nested.action != Action::Copy => {
                    Fallback::Decompose
                }
                _ => continue,
            });
        }
        let rules = || system.rules.iter().map(|&rule| &program.rules[rule]);
        let warns = if is_step { !habits.tries_past_depth } else { system.warns_of_depth };
        let is_traced =
            |rule: &Rule| rule.stage == stages[1] && matches!(rule.probe, Probe::TracedGuard(_));
        Self {
            images: images(program, &outer).filter(|_| {
                inner.is_empty() && !system.draws_for_each_module && !program.uses_lineage
            }),
            outer,
            inner,
            depth: depth.saturating_sub(usize::from(!is_step)),
            warns,
            tries_past_depth: warns || reading.cuts || rules().any(is_traced),
            has_contexts: rules().any(|rule| stages.contains(&rule.stage) && rule.has_context()),
        }
    }
}
