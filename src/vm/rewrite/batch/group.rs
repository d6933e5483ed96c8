//! The rules of one symbol, as a batch applies them.

use super::translate::{Body, Test, translate};
use crate::builtins::Symbol;
use crate::vm::Runtime;
use crate::vm::rewrite::plan::{Plan, SystemPlan};
use crate::vm::word::Cursor;

#[derive(Debug)]
pub(super) struct Member {
    /// An index into `Program::rules`.
    pub rule: usize,
    /// The size of its strict predecessor.
    pub size: Cursor,
    pub test: Test,
    /// Without one, the machine writes the successor.
    pub body: Option<Body>,
    /// Its successor is its predecessor with other values, so it is changed where it stands.
    pub only_updates: bool,
    /// Its patterns come after so many of earlier rules. The first, the module itself, is shared.
    pub first_pattern: usize,
}

#[derive(Debug)]
pub(in crate::vm::rewrite) struct Group {
    /// The rules up to the first whose condition the machine must test.
    pub(super) members: Vec<Member>,
    /// There is no such rule.
    pub(super) is_whole: bool,
    pub(super) patterns: usize,
    /// The most numbers that one of its bodies draws.
    pub(super) draws: usize,
}

impl Group {
    pub(super) fn new(runtime: &Runtime, plan: &Plan, system: &SystemPlan, symbol: Symbol) -> Self {
        let (program, rules) = (&*runtime.program, system.outer.rules_for(symbol));
        let (mut members, mut patterns) = (Vec::new(), 1);
        for &index in rules {
            let (rule, iterations) = (&program.rules[index], runtime.environment.limits.iterations);
            let is_foreseeable = rule.contest.is_none() || plan.can_draw_ahead;
            let translate = || translate(program, rule, patterns - 1, &plan.changing, iterations);
            let Some((test, body)) = is_foreseeable.then(translate).flatten() else { break };
            let stays_as_written = |body: &Body| {
                !(system.goes_deeper && body.symbols.iter().any(|&it| system.inner.rewrites(it)))
            };
            let only_updates =
                |body: &Body| body.draws == 0 && rule.strict.len() == 1 && body.symbols == [symbol];
            // Only the walk in order gives new modules their keys.
            let body = body.filter(stays_as_written).filter(|body| {
                (body.draws == 0 || plan.can_draw_ahead)
                    && (only_updates(body) || !program.uses_lineage)
            });
            members.push(Member {
                rule: index,
                size: rule.strict.iter().fold(Cursor::default(), |at, it| at.past(it.width)),
                test,
                only_updates: body.as_ref().is_some_and(only_updates),
                body,
                first_pattern: patterns - 1,
            });
            patterns += rule.patterns().count() - 1;
        }
        let competes = |member: &Member| program.rules[member.rule].contest.is_some();
        let is_whole = members.len() == rules.len();
        // A contest needs all of its rules.
        if !is_whole && let Some(first) = members.iter().position(competes) {
            members.truncate(first);
        }
        let draws = members.iter().flat_map(|member| &member.body).map(|body| body.draws).max();
        Self { members, is_whole, patterns, draws: draws.unwrap_or(0) }
    }
}
