//! Tables that say, for each symbol, what a pass does with it.

use std::ops::Range;
use std::sync::OnceLock;

use super::batch::{Changing, Group, Tally};
use super::sub_systems::Mark;
use crate::builtins::{Command, Effects, Symbol, SymbolInfo, signature};
use crate::bytecode::{Address, Op, Pattern, Probe, Program, Rule, Stage, System};
use crate::vm::draft::Image;
use crate::vm::machine::Machine;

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
#[repr(align(8))]
pub(super) struct Entry {
    pub width: u16,
    /// It has no rule and no fallback.
    pub is_copied: bool,
    pub fallback: Fallback,
    /// Rewriting it may take up the modules after it too.
    pub may_skip: bool,
    /// Rewriting it may use up random numbers.
    pub may_draw: bool,
    /// What becomes of the modules after it can't be told until it is rewritten.
    pub ends_batch: bool,
}

impl Entry {
    fn fall_back_on(&mut self, fallback: Fallback) {
        (self.fallback, self.is_copied) = (fallback, false);
    }
}

/// The rules of one stage of one system, by their first symbol.
#[derive(Debug)]
pub(super) struct Table {
    pub entries: Vec<Entry>,
    ranges: Vec<Range<usize>>,
    rules: Vec<usize>,
}

impl Table {
    fn new(program: &Program, system: &System, stage: Option<Stage>) -> Self {
        let mut rules = system.rules.clone();
        rules.retain(|&rule| Some(program.rules[rule].stage) == stage);
        let first_symbol = |&rule: &usize| usize::from(program.rules[rule].strict[0].symbol);
        rules.sort_by_key(first_symbol);
        let (mut entries, mut ranges, mut start) = (Vec::new(), Vec::new(), 0);
        for (symbol, info) in program.alphabet.symbols.iter().enumerate() {
            let range = start..rules.partition_point(|rule| first_symbol(rule) <= symbol);
            let own = || rules[range.clone()].iter().map(|&rule| &program.rules[rule]);
            entries.push(Entry {
                width: info.width as u16,
                is_copied: range.is_empty(),
                fallback: Fallback::Keep,
                may_skip: own().any(|rule| rule.strict.len() > 1),
                may_draw: own()
                    .any(|rule| rule.effects.intersects(Effects::DRAWS | Effects::GROWS)),
                ends_batch: false,
            });
            start = range.end;
            ranges.push(range);
        }
        Self { entries, ranges, rules }
    }

    #[inline]
    pub fn rules_for(&self, symbol: Symbol) -> &[usize] {
        &self.rules[self.ranges[usize::from(symbol)].clone()]
    }

    pub fn rewrites(&self, symbol: Symbol) -> bool {
        !self.entries[usize::from(symbol)].is_copied
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }
}

fn images(program: &Program, table: &Table) -> Option<Vec<Image>> {
    let always_matches =
        |rule: &Rule| rule.strict.len() == 1 && !rule.has_context() && rule.contest.is_none();
    let image = |(symbol, entry): (Symbol, &Entry)| match table.rules_for(symbol).first() {
        _ if entry.width > 0 || entry.fallback != Fallback::Keep => None,
        None => Image::new(&[symbol]),
        Some(&first) if always_matches(&program.rules[first]) => {
            Image::new(&bare_successor(program, program.rules[first].code)?)
        }
        _ => None,
    };
    (0..=Symbol::MAX).zip(&table.entries).map(image).collect()
}

/// The symbols that some code writes, if it does nothing else and none has a parameter.
fn bare_successor(program: &Program, code: Address) -> Option<Vec<Symbol>> {
    let mut symbols = Vec::new();
    for instruction in program.chunk(code) {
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
    /// Successors are rewritten further.
    pub goes_deeper: bool,
    /// cpfg's generator of choices moves on for each module.
    pub draws_for_each_module: bool,
    pub has_contexts: bool,
    /// The rules of `outer` for each symbol, from the first time that a batch has many of it.
    pub groups: Vec<OnceLock<Group>>,
    pub tallies: Vec<Tally>,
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
    /// A module's random numbers can be told without rewriting those before it.
    pub(super) can_draw_ahead: bool,
    pub(super) changing: Changing,
    /// The `%` that cuts off the rest of a branch.
    pub(super) cut: Option<Symbol>,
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
        let (is_step, has_rules) = (stages[0] == Stage::Production, rules().next().is_some());
        let is_mark = |pattern: &Pattern| Mark::of(&program.alphabet[pattern.symbol]).is_some();
        let rewrites_marks = program.habits.has_instances
            && program.systems.len() > 1
            && rules().any(|rule| rule.strict.iter().any(is_mark));
        let has_own_sequence = !is_step && program.has_own_sequence();
        let plan =
            |system| SystemPlan::new(program, machine, system, stages, reading, rewrites_marks);
        let systems: Vec<_> = program.systems.iter().map(plan).collect();
        let entries = || (0..=Symbol::MAX).zip(&systems[0].outer.entries);
        let is_serial =
            |(_, entry): &(Symbol, &Entry)| entry.ends_batch || entry.fallback == Fallback::Spell;
        let serial_symbols = entries().filter(is_serial).map(|(symbol, _)| symbol).collect();
        let cut = entries().find(|(_, entry)| entry.fallback == Fallback::Cut).map(|it| it.0);
        let reseeds = rules().any(|rule| rule.effects.contains(Effects::RESEEDS));
        let assigning = rules().filter(|rule| rule.effects.intersects(Effects::ORDERED));
        Self {
            systems,
            is_step,
            is_ordered,
            has_rules,
            rewrites_marks,
            has_own_sequence,
            can_draw_ahead: !reseeds && !program.uses_lineage,
            changing: Changing::under(program, assigning),
            cut,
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
        rewrites_marks: bool,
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
                _ if (is_step || !has_outer) && !nested.is_copied => Fallback::Decompose,
                _ => continue,
            });
        }
        let draws_for_each_module = is_step && system.draws_for_each_module;
        let may_draw_deeper = inner.entries.iter().any(|nested| nested.may_draw);
        for ((entry, nested), info) in
            outer.entries.iter_mut().zip(&inner.entries).zip(&program.alphabet.symbols)
        {
            let (is_cut, is_spelled) =
                (entry.fallback == Fallback::Cut, entry.fallback == Fallback::Spell);
            entry.may_skip |= is_cut || is_spelled || nested.may_skip;
            entry.may_draw |= may_draw_deeper;
            // Another system has other rules, and the blocks of an instance may set any variable.
            let may_cross = entry.fallback == Fallback::Cross
                || program.systems.len() > 1 && is_cut
                || rewrites_marks && (entry.may_skip || Mark::of(info).is_some());
            entry.ends_batch =
                !entry.is_copied && (may_cross || draws_for_each_module && entry.may_skip);
        }
        let rules = || system.rules.iter().map(|&rule| &program.rules[rule]);
        let warns = if is_step { !habits.tries_past_depth } else { system.warns_of_depth };
        let is_traced =
            |rule: &Rule| rule.stage == stages[1] && matches!(rule.probe, Probe::TracedGuard(_));
        let tries_past_depth = warns || reading.cuts || rules().any(is_traced);
        let (depth, has_own_sequence) =
            (depth.saturating_sub(usize::from(!is_step)), !is_step && program.has_own_sequence());
        Self {
            goes_deeper: !inner.is_empty() && (depth > 0 || tries_past_depth || has_own_sequence),
            groups: outer.entries.iter().map(|_| OnceLock::new()).collect(),
            tallies: outer.entries.iter().map(Tally::of).collect(),
            draws_for_each_module,
            images: images(program, &outer).filter(|_| {
                inner.is_empty() && !system.draws_for_each_module && !program.uses_lineage
            }),
            outer,
            inner,
            depth,
            warns,
            tries_past_depth,
            has_contexts: rules().any(|rule| stages.contains(&rule.stage) && rule.has_context()),
        }
    }
}
