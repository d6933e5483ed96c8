//! Calls of built-ins, and of the grammar's own functions.

use super::Machine;
use crate::builtins::{Call, CallError, Run, Type, Value};
use crate::bytecode::{Place, Program, Site};
use crate::limits::MAX_CALL_DEPTH;
use crate::source::Span;
use crate::stable_hash::mix;
use crate::vm::runtime::{Outcome, Runtime};

/// A call counts as this many iterations, so that an endless loop of them ends as soon as any.
pub(in crate::vm) const CALL_COST: u64 = 4;

/// So many of the innermost calls tell one draw in a function from another.
const CALLS_IN_DRAW_SITE: usize = 4;

#[derive(Default)]
pub(super) struct Stack {
    /// The address of each call under way.
    calls: Vec<usize>,
    /// What the called functions' registers held before.
    saved: Vec<f64>,
    values: Vec<Value>,
}

impl Machine {
    /// Gives the address to go on at.
    pub(super) fn call(
        &mut self,
        runtime: &Runtime,
        site: &Site,
        address: usize,
    ) -> Outcome<usize> {
        self.spend(runtime, CALL_COST)?;
        if self.calls.calls.len() >= MAX_CALL_DEPTH {
            return Err(format!(
                "calls of `{}` are nested past the limit of {MAX_CALL_DEPTH}",
                site.name
            )
            .into());
        }
        let (routine, saved) = (&runtime.program.functions[site.index], &mut self.calls.saved);
        let read = |&register| self.registers[usize::from(register)];
        saved.extend(routine.registers.iter().map(read));
        let arguments = saved.len();
        saved.extend(site.arguments.iter().flat_map(|place| place.used()).map(read));
        for (&parameter, value) in routine.parameters.iter().zip(saved.drain(arguments..)) {
            self.registers[usize::from(parameter)] = value;
        }
        self.calls.calls.push(address);
        Ok(routine.entry as usize)
    }

    /// Gives the address to go on at.
    pub(super) fn return_from(&mut self, program: &Program, routine: usize) -> usize {
        let (routine, saved) = (&program.functions[routine], &mut self.calls.saved);
        let read = |axis| routine.result.get(axis).map_or(0.0, |&r| self.registers[usize::from(r)]);
        let result = [0, 1, 2].map(read);
        for (&register, value) in
            routine.registers.iter().zip(saved.drain(saved.len() - routine.registers.len()..))
        {
            self.registers[usize::from(register)] = value;
        }
        let call = self.calls.calls.pop().expect("a function returns only if it was called");
        self.store(&program.sites[program.code[call].index()].result, result);
        call + 1
    }

    /// For a message, the innermost few of the calls under way.
    pub fn callers(&self, program: &Program) -> impl Iterator<Item = (Span, String)> {
        let innermost = self.calls.calls.iter().rev().take(3);
        innermost.map(|&address| (program.spans[address], "in the function called".to_owned()))
    }

    pub(super) fn enter_draw_site(&mut self, program: &Program, site: usize) {
        let calls = self.calls.calls.iter().rev().take(CALLS_IN_DRAW_SITE);
        let path = calls.map(|&call| u64::from(program.code[call].a));
        self.random.enter_site(path.fold(mix(0, site as u64), mix));
    }

    pub(super) fn builtin(&mut self, runtime: &Runtime, site: &Site, span: Span) -> Outcome<()> {
        self.spent += CALL_COST;
        let is_costly = |ty: &Type| matches!(ty, Type::Mesh | Type::Polygon | Type::Object(_));
        let (heap, holder) = (&runtime.heap, self.holder(runtime));
        let result = match site.builtin.map(|function| (function.run, function.signature)) {
            Some((Run::Pure(function) | Run::Shortened(_, function), signature))
                if site.result.ty.is_handle()
                    || site.arguments.iter().any(|place| is_costly(&place.ty)) =>
            {
                let key = (signature.as_ptr().addr(), self.argument_bits(site));
                match heap.recall(&key, holder) {
                    Some(result) => result,
                    None => {
                        let result = self.invoke(runtime, function, site, span)?;
                        heap.remember(key, result, self.handles(&site.arguments), holder)?
                    }
                }
            }
            Some((Run::Pure(function) | Run::Cheap(function) | Run::Impure(_, function), _)) => {
                heap.hold(self.invoke(runtime, function, site, span)?, holder)?
            }
            Some((Run::Intrinsic(intrinsic), _)) => {
                [self.intrinsic(runtime, intrinsic, site, span)?; 3]
            }
            _ => unreachable!("the compiler gives other built-ins opcodes of their own"),
        };
        self.store(&site.result, result);
        Ok(())
    }

    /// The handles that some places hold.
    pub(super) fn handles(&self, places: &[Place]) -> Vec<usize> {
        let heavy = places.iter().filter(|place| place.ty.is_handle());
        heavy.map(|place| self.numbers(place)[0] as usize).collect()
    }

    fn argument_bits(&self, site: &Site) -> Vec<u64> {
        // One generic function may take the number 3 here and the handle 3 there.
        let kind = site.arguments.first().map_or(0, |place| kind_of(&place.ty));
        let registers = site.arguments.iter().flat_map(|place| place.used());
        registers
            .map(|&register| self.registers[usize::from(register)].to_bits())
            .chain([kind])
            .collect()
    }

    fn invoke(
        &mut self,
        runtime: &Runtime,
        function: fn(&Call) -> Result<Value, CallError>,
        site: &Site,
        span: Span,
    ) -> Outcome<Value> {
        let mut arguments = std::mem::take(&mut self.calls.values);
        for place in &site.arguments {
            arguments.push(self.load_finite(runtime, place)?);
        }
        let result =
            function(&Call { arguments: &arguments, environment: &runtime.environment, span });
        arguments.clear();
        self.calls.values = arguments;
        Ok(result?)
    }
}

/// Tells apart the ways in which registers can be read.
pub(super) fn kind_of(ty: &Type) -> u64 {
    if ty.is_handle() { 0 } else { ty.width() as u64 }
}
