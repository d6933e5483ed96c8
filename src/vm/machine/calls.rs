//! Calls of built-ins, of the grammar's own functions, and of `grow`.

use super::Machine;
use crate::builtins::{Call, Run, Type, Value};
use crate::bytecode::{Program, Site};
use crate::limits::{MAX_CALL_DEPTH, MAX_GROW_DEPTH, MAX_STEPS};
use crate::source::{Diagnostic, Span};
use crate::vm::draft::Draft;
use crate::vm::heap::CallKey;
use crate::vm::runtime::{Outcome, Runtime};
use crate::vm::{Derivation, Word};

/// A call counts as this many iterations, so that an endless loop of them ends as soon as any.
const CALL_COST: u64 = 4;

/// Stands for `grow` among the remembered calls. No function lies at so low an address.
const GROW: usize = 1;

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
    ) -> Result<usize, String> {
        self.spend(runtime, CALL_COST)?;
        if self.calls.calls.len() >= MAX_CALL_DEPTH {
            return Err(format!(
                "calls of `{}` are nested past the limit of {MAX_CALL_DEPTH}",
                site.name
            ));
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

    pub(super) fn builtin(
        &mut self,
        runtime: &Runtime,
        site: &Site,
        span: Span,
    ) -> Result<(), String> {
        self.spent += CALL_COST;
        let is_costly = |ty: &Type| matches!(ty, Type::Mesh | Type::Polygon | Type::Object(_));
        let result = match site.builtin.map(|function| (function.run, function.signature)) {
            Some((Run::Pure(function), signature))
                if site.result.ty.is_handle()
                    || site.arguments.iter().any(|place| is_costly(&place.ty)) =>
            {
                let key = (signature.as_ptr().addr(), self.argument_bits(site));
                match runtime.heap.recall(&key) {
                    Some(result) => result,
                    None => {
                        let result = self.invoke(runtime, function, site, span)?;
                        let handles = site.arguments.iter().filter(|place| place.ty.is_handle());
                        let handles =
                            handles.map(|place| self.numbers(place)[0] as usize).collect();
                        remember(runtime, key, result, &site.result.ty, handles)?
                    }
                }
            }
            Some((Run::Pure(function) | Run::Cheap(function), _)) => {
                self.invoke(runtime, function, site, span)?
            }
            Some((Run::Intrinsic(intrinsic), _)) => {
                [self.intrinsic(runtime, intrinsic, site, span)?; 3]
            }
            _ => unreachable!("the compiler gives other built-ins opcodes of their own"),
        };
        self.store(&site.result, result);
        Ok(())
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
        function: fn(&Call) -> Result<Value, String>,
        site: &Site,
        span: Span,
    ) -> Result<[f64; 3], String> {
        let mut arguments = std::mem::take(&mut self.calls.values);
        for place in &site.arguments {
            arguments.push(self.load_finite(runtime, place)?);
        }
        let result =
            function(&Call { arguments: &arguments, environment: &runtime.environment, span });
        arguments.clear();
        self.calls.values = arguments;
        to_numbers(runtime, result?)
    }

    /// Derives the axiom at the end of `out` by itself, and gives its geometry.
    pub(super) fn grow(
        &mut self,
        runtime: &Runtime,
        site: &Site,
        span: Span,
        out: &mut Draft,
    ) -> Outcome<()> {
        let fault = |message: String| Diagnostic::error(message).at(span);
        let mut axiom = Word::default();
        out.move_tail(self.axioms.pop().unwrap_or_default(), &mut axiom)?;
        let steps = self.numbers(&site.arguments[0])[0];
        if !(0.0..=MAX_STEPS as f64).contains(&steps) {
            return Err(fault(format!(
                "`grow` takes 0 to the limit of {MAX_STEPS} steps, not {steps}"
            ))
            .into());
        }
        if self.depth >= MAX_GROW_DEPTH {
            return Err(
                fault(format!("`grow` is nested past the limit of {MAX_GROW_DEPTH}")).into()
            );
        }
        let symbols = axiom.symbols.iter().map(|&symbol| u64::from(symbol));
        let values = axiom.values.iter().map(|value| u64::from(value.to_bits()));
        let key = (
            GROW,
            [steps as u64, axiom.symbols.len() as u64]
                .into_iter()
                .chain(symbols)
                .chain(values)
                .collect(),
        );
        // With variables that change, the same axiom may grow differently each time.
        let result = match runtime.heap.recall(&key).filter(|_| !runtime.program.has_state) {
            Some(result) => result,
            None => {
                let handles = axiom.handles(&runtime.program.alphabet);
                let mut machine = self.fork(runtime);
                machine.depth += 1;
                let mesh = Derivation::grow(runtime, machine, axiom, steps as usize)?;
                if mesh.triangles.is_empty() {
                    let hint = "it may need more steps; plain lines have no surface";
                    return Err(fault("this sub-model draws no surface".into()).hint(hint).into());
                }
                let result = to_numbers(runtime, mesh.into()).map_err(fault)?;
                match runtime.program.has_state {
                    true => result,
                    false => remember(runtime, key, result, &Type::Mesh, handles).map_err(fault)?,
                }
            }
        };
        self.store(&site.result, result);
        Ok(())
    }
}

/// Tells apart the ways in which registers can be read.
pub(super) fn kind_of(ty: &Type) -> u64 {
    if ty.is_handle() { 0 } else { ty.width() as u64 }
}

pub(super) fn to_numbers(runtime: &Runtime, value: Value) -> Result<[f64; 3], String> {
    Ok(match value {
        Value::Number(number) => [number; 3],
        Value::Vec3(vector) => vector.to_array(),
        heavy => [runtime.heap.intern(heavy, runtime.environment.limits.memory)?; 3],
    })
}

/// `handles` are those among the arguments.
pub(super) fn remember(
    runtime: &Runtime,
    key: CallKey,
    result: [f64; 3],
    ty: &Type,
    mut handles: Vec<usize>,
) -> Result<[f64; 3], String> {
    handles.extend(ty.is_handle().then_some(result[0] as usize));
    runtime.heap.remember(key, result, handles, runtime.environment.limits.memory)
}
