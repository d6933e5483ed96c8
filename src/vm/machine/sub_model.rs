//! Runs `grow`.
//!
//! `GrowBegin` sets the sub-model's parameters and seed on this very machine, and runs again what
//! depends on them, so that the axiom's own code sees them too. `Grow` derives that axiom on a copy
//! of the machine, unless an equal sub-model is remembered, and puts everything back.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Machine;
use super::view::View;
use crate::builtins::Value;
use crate::bytecode::{Address, Register, Site, SubModel};
use crate::limits::{MAX_GROW_DEPTH, MAX_STEPS};
use crate::source::{Diagnostic, Span};
use crate::vm::draft::Draft;
use crate::vm::heap::CallKey;
use crate::vm::random::{Phase, Random};
use crate::vm::runtime::{Outcome, Runtime};
use crate::vm::word::Cursor;
use crate::vm::{Derivation, Word};

/// Stands for `grow` among the remembered calls. No function lies at so low an address.
const GROW: usize = 1;

#[derive(Default)]
pub(super) struct SubModels {
    /// One for each `grow` whose axiom is being written.
    open: Vec<Outside>,
    /// The updates of the parameters that an enclosing `with` has set, which keep those values.
    given: Vec<usize>,
    /// For each update that draws, the numbers as they stood when its task first ran.
    random: Arc<FxHashMap<usize, Random>>,
}

impl SubModels {
    pub fn fork(&self) -> Self {
        Self { open: Vec::new(), given: self.given.clone(), random: self.random.clone() }
    }
}

/// How things stood before a `grow`.
struct Outside {
    /// Where its axiom starts in the output.
    end: Cursor,
    registers: Vec<(Register, f64)>,
    given: usize,
    view: View,
    /// Only if the sub-model has a seed of its own.
    random: Option<Random>,
}

/// Whole numbers are the seeds that `--seed` means by them, and every fraction is another.
fn seed_of(number: f64) -> u64 {
    if number.fract() == 0.0 { number as i64 as u64 } else { number.to_bits() }
}

impl Machine {
    pub(super) fn keep_random(&mut self, update: usize) {
        Arc::make_mut(&mut self.sub_models.random).insert(update, self.random.clone());
    }

    pub(super) fn begin_sub_model(
        &mut self,
        runtime: &Runtime,
        site: &Site,
        span: Span,
        out: &mut Draft,
    ) -> Outcome<()> {
        let (program, model) = (&runtime.program, &runtime.program.sub_models[site.index]);
        site.arguments.iter().try_for_each(|place| self.load_finite(runtime, place).map(drop))?;
        let arguments: Vec<_> = site.arguments.iter().map(|place| self.numbers(place)).collect();
        let changed = model.updates.iter().flat_map(|&update| &program.updates[update].registers);
        let mut outside = Outside {
            end: out.end(),
            registers: changed.map(|&at| (at, self.registers[usize::from(at)])).collect(),
            given: self.sub_models.given.len(),
            view: self.view.clone(),
            random: None,
        };
        for (&(update, _), numbers) in model.given.iter().zip(&arguments) {
            for (&register, &number) in program.updates[update].registers.iter().zip(numbers) {
                self.registers[usize::from(register)] = number;
            }
            self.sub_models.given.push(update);
        }
        for &update in &model.updates {
            self.update(runtime, update, out).map_err(|mut fault| {
                let name = model.given.iter().find(|&&(given, _)| given == update);
                let words = if name.is_some() { "it is set" } else { "for the sub-model" };
                let place = name.map_or(span, |&(_, name)| name);
                fault.diagnostic.related.push((place, words.to_owned()));
                fault
            })?;
        }
        if let Some(&[seed, ..]) = arguments.get(model.given.len()) {
            let mut own = Random::new(seed_of(seed), program);
            own.begin(Phase::Before, 0);
            outside.random = Some(std::mem::replace(&mut self.random, own));
        }
        self.sub_models.open.push(outside);
        Ok(())
    }

    fn update(&mut self, runtime: &Runtime, index: usize, out: &mut Draft) -> Outcome<()> {
        let update = &runtime.program.updates[index];
        let first_random = self.sub_models.random.get(&index).cloned();
        let own_random = first_random.map(|first| std::mem::replace(&mut self.random, first));
        let code = (!self.sub_models.given.contains(&index)).then_some(update.code);
        code.into_iter()
            .chain(update.check)
            .try_for_each(|at| self.run_within(runtime, at, out))?;
        if let Some(own) = own_random {
            self.random = own;
        }
        Ok(())
    }

    /// Runs a chunk in the midst of another, whose count of work goes on.
    fn run_within(&mut self, runtime: &Runtime, code: Address, out: &mut Draft) -> Outcome<()> {
        let spent = self.spent;
        self.run(runtime, code, out)?;
        self.spend(runtime, spent)
    }

    /// Derives the axiom at the end of `out` by itself, and gives its geometry.
    pub(super) fn grow(&mut self, runtime: &Runtime, site: &Site, out: &mut Draft) -> Outcome<()> {
        let outside = self.sub_models.open.pop().expect("`GrowBegin` comes first");
        let mut axiom = Word::default();
        out.move_tail(outside.end, &mut axiom)?;
        let steps = self.numbers(&site.arguments[0])[0];
        if !(0.0..=MAX_STEPS as f64).contains(&steps) {
            return Err(
                format!("`grow` takes 0 to the limit of {MAX_STEPS} steps, not {steps}").into()
            );
        }
        if usize::from(self.depth) >= MAX_GROW_DEPTH {
            return Err(format!("`grow` is nested past the limit of {MAX_GROW_DEPTH}").into());
        }
        let model = &runtime.program.sub_models[site.index];
        let result = self.shared_mesh(runtime, model, axiom, steps as usize)?;

        for (register, number) in outside.registers {
            self.registers[usize::from(register)] = number;
        }
        self.sub_models.given.truncate(outside.given);
        self.view.restore(runtime, outside.view)?;
        if let Some(random) = outside.random {
            self.random = random;
        }
        self.store(&site.result, result);
        Ok(())
    }

    fn shared_mesh(
        &mut self,
        runtime: &Runtime,
        model: &SubModel,
        axiom: Word,
        steps: usize,
    ) -> Outcome<[f64; 3]> {
        let (heap, holder) = (&runtime.heap, self.holder(runtime));
        if !model.is_shareable {
            return heap.hold(self.derive(runtime, axiom, steps)?, holder);
        }
        let key = self.key(runtime, model, &axiom, steps);
        if let Some(result) = heap.recall(&key, holder) {
            return Ok(result);
        }
        let mut handles = axiom.handles(&runtime.program.alphabet);
        handles.extend(self.handles(&model.inputs));
        heap.remember(key, self.derive(runtime, axiom, steps)?, handles, holder)
    }

    /// All that a sub-model's mesh depends on.
    fn key(&self, runtime: &Runtime, model: &SubModel, axiom: &Word, steps: usize) -> CallKey {
        let given = &self.sub_models.given;
        let seed = if model.draws { self.random.seed() } else { 0 };
        // Their lengths come first, so that no two sets of parts make the same row.
        let counts = [steps, self.view.count_read(runtime), given.len(), axiom.symbols.len()];
        let input = |&at: &Register| [at.into(), self.registers[usize::from(at)].to_bits()];
        let bits = (counts.iter().chain(given).map(|&count| count as u64).chain([seed]))
            .chain(axiom.symbols.iter().map(|&symbol| symbol.into()))
            .chain(axiom.values.iter().map(|value| value.to_bits().into()))
            .chain(model.inputs.iter().flat_map(|place| place.used()).flat_map(input));
        (GROW, bits.collect())
    }

    fn derive(&mut self, runtime: &Runtime, axiom: Word, steps: usize) -> Outcome<Value> {
        let mut machine = self.fork(runtime);
        (machine.depth, machine.step) = (self.depth + 1, 0);
        machine.files = std::mem::take(&mut self.files);
        let (mesh, machine) = Derivation::grow(runtime, machine, axiom, steps)?;
        self.files = machine.files;
        if mesh.triangles() == 0 {
            let hint = "it may need more steps; plain lines have no surface";
            return Err(Diagnostic::error("this sub-model draws no surface").hint(hint).into());
        }
        Ok(Value::from_object(mesh))
    }
}
