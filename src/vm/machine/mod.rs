//! The register machine: its state, and the loop that runs bytecode.

mod calls;
mod files;
mod instances;
mod intrinsics;
mod lists;
mod memo;
mod params;
mod sub_model;
mod view;

use std::sync::Arc;

use super::draft::Draft;
use super::heap::Holder;
use super::random::Random;
use super::runtime::{Fault, Outcome, Runtime};
use crate::builtins::lists::range_length;
use crate::builtins::{Type, Value};
use crate::bytecode::{
    Address, Dimension, Instruction, Op, Place, REGISTERS, TEMPLATE_BLOCK, Template,
};
use crate::source::{Diagnostic, Span};
pub(super) use calls::CALL_COST;
pub(super) use instances::{Instances, Variables};
pub(crate) use params::Parameter;

pub(super) struct Machine {
    pub registers: Box<[f64; REGISTERS]>,
    pub random: Random,
    /// What `step()` gives.
    pub step: usize,
    /// What `vvXmin()` and its kin give.
    pub extents: [f64; 6],
    pub is_stopped: bool,
    pub is_last_step: bool,
    /// Those of the string.
    pub instances: Instances,
    /// Nothing is printed or written.
    pub is_muted: bool,
    /// How many `grow`s this machine runs inside.
    depth: u8,
    pub parameters: Vec<Parameter>,
    files: files::OpenFiles,
    view: view::View,
    elements: Arc<Vec<f64>>,
    /// The loop iterations and calls of the code that is running.
    spent: u64,
    calls: calls::Stack,
    /// The comprehensions under way.
    lists: Vec<Vec<f64>>,
    /// The values of an expression that is worked out as cpfg does.
    stack: Vec<f64>,
    sub_models: sub_model::SubModels,
    memo: memo::Memo,
}

impl Machine {
    pub fn new(runtime: &Runtime) -> Result<Self, Diagnostic> {
        let program = &runtime.program;
        let own_seed = if program.habits.draws_in_sequence { 0 } else { program.seed };
        let random = Random::new(runtime.controls.seed.unwrap_or(own_seed), program);
        let mut elements = vec![0.0; program.elements];
        program.initial_elements.iter().for_each(|&(place, value)| elements[place] = value);
        let mut machine = Self::with(&program.registers, Arc::new(elements), random);
        for (register, value) in &program.literals {
            let held = runtime.heap.hold(value.clone(), machine.holder(runtime));
            machine.registers[usize::from(*register)] = held.map_err(|fault| fault.diagnostic)?[0];
        }
        Ok(machine)
    }

    fn with(used: &[f64], elements: Arc<Vec<f64>>, random: Random) -> Self {
        let mut registers: Box<[f64; REGISTERS]> =
            vec![0.0; REGISTERS].try_into().expect("the lengths are the same");
        registers[..used.len()].copy_from_slice(used);
        Self {
            registers,
            random,
            step: 0,
            extents: [0.0; 6],
            is_stopped: false,
            is_last_step: false,
            instances: Instances::default(),
            stack: Vec::new(),
            is_muted: false,
            depth: 0,
            parameters: Vec::new(),
            files: Default::default(),
            elements,
            spent: 0,
            calls: Default::default(),
            lists: Vec::new(),
            view: Default::default(),
            sub_models: Default::default(),
            memo: Default::default(),
        }
    }

    /// A machine with the same variables, for another thread or a sub-model.
    pub fn fork(&self, runtime: &Runtime) -> Self {
        let used = &self.registers[..runtime.program.registers.len()];
        let Self { step, extents, depth, is_muted, .. } = *self;
        Self {
            step,
            extents,
            depth,
            is_muted,
            view: self.view.clone(),
            sub_models: self.sub_models.fork(),
            ..Self::with(used, self.elements.clone(), self.random.clone())
        }
    }

    pub fn element(&self, place: usize) -> Option<f64> {
        self.elements.get(place).copied()
    }

    pub fn holder(&self, runtime: &Runtime) -> Holder {
        Holder { depth: self.depth, memory: runtime.environment.limits.memory }
    }

    /// Whether a guard that leaves no trace holds. It draws no numbers, and a fault counts as no.
    /// `None` if it runs on past the limit, and so is not worth asking again.
    pub fn probe(&mut self, runtime: &Runtime, guard: Address, out: &mut Draft) -> Option<bool> {
        let random = self.random.clone();
        let outcome = self.run(runtime, guard, out);
        self.random = random;
        outcome.ok().or_else(|| {
            (self.calls, self.lists) = Default::default();
            (self.spent <= runtime.environment.limits.iterations).then_some(false)
        })
    }

    /// Runs one chunk of code, which appends to `out`. Gives false if a condition fails.
    #[inline(never)]
    pub fn run(&mut self, runtime: &Runtime, entry: Address, out: &mut Draft) -> Outcome<bool> {
        let program = &*runtime.program;
        let (code, mut next) = (&program.code[..], entry as usize);
        self.spent = 0;
        loop {
            let instruction = &code[next];
            next += 1;
            let registers = &mut *self.registers;
            macro_rules! at {
                ($field:ident) => {
                    registers[usize::from(instruction.$field)]
                };
            }
            macro_rules! arithmetic {
                ($op:ident) => {
                    match Op::$op.arithmetic(at!(b), at!(c)) {
                        Some(result) => at!(a) = result,
                        None => at!(a) = divide_by_zero(runtime, at!(b), next - 1)?,
                    }
                };
            }
            macro_rules! require {
                ($condition:expr) => {{
                    let holds: bool = $condition;
                    if !holds {
                        return Ok(false);
                    }
                }};
            }
            match instruction.op {
                Op::Move => at!(a) = at!(b),
                Op::Add => arithmetic!(Add),
                Op::Subtract => arithmetic!(Subtract),
                Op::Multiply => arithmetic!(Multiply),
                Op::Divide => arithmetic!(Divide),
                Op::Less => arithmetic!(Less),
                Op::LessOrEqual => arithmetic!(LessOrEqual),
                Op::Equal => arithmetic!(Equal),
                Op::Unequal => arithmetic!(Unequal),
                Op::And => arithmetic!(And),
                Op::Or => arithmetic!(Or),
                Op::Remainder | Op::Power | Op::Math | Op::Math2 => {
                    self.calculate(runtime, next - 1)?
                }
                Op::Uniform => at!(a) = self.random.uniform() * at!(b),
                Op::DrawSite => self.enter_draw_site(program, instruction.index()),
                Op::Jump => next = instruction.index(),
                Op::JumpUnless => next = if at!(a) == 0.0 { instruction.index() } else { next },
                Op::Require => require!(at!(a) != 0.0),
                Op::RequireLess => require!(at!(b) < at!(c)),
                Op::RequireLessOrEqual => require!(at!(b) <= at!(c)),
                Op::RequireEqual => require!(at!(b) == at!(c)),
                Op::Done => return Ok(true),
                Op::Emit | Op::EmitAndDone => {
                    self.emit(&program.templates[instruction.index()], out)?;
                    if instruction.op == Op::EmitAndDone {
                        return Ok(true);
                    }
                }
                _ => next = self.run_rare(runtime, next - 1, out)?,
            }
        }
    }

    /// The arithmetic that is too long for the hot loop.
    #[inline(never)]
    fn calculate(&mut self, runtime: &Runtime, address: usize) -> Outcome<()> {
        let Instruction { op, math, a, b, c } = runtime.program.code[address];
        let [x, y] = [b, c].map(|register| self.registers[usize::from(register)]);
        self.registers[usize::from(a)] = match op {
            Op::Power => self.power(x, y),
            Op::Remainder => Op::Remainder
                .arithmetic(x, y)
                .map_or_else(|| divide_by_zero(runtime, x, address), Ok)?,
            _ => self.math(&runtime.program, math, x, y),
        };
        Ok(())
    }

    #[inline(always)]
    fn emit(&self, template: &Template, out: &mut Draft) -> Outcome<()> {
        let values = out.push_template(template)?;
        // One value that is not finite spoils the sum, so a single test serves for all.
        let mut sum = 0.0;
        for patch in &template.patches {
            let value = patch.value(&self.registers) as f32;
            values[usize::from(patch.at) % TEMPLATE_BLOCK] = value;
            sum += value;
        }
        if sum.is_finite() { Ok(()) } else { self.check_each_patch(template) }
    }

    #[cold]
    fn check_each_patch(&self, template: &Template) -> Outcome<()> {
        let mut values = template
            .patches
            .iter()
            .map(|patch| patch.value(&self.registers))
            .zip(&template.patch_spans);
        let Some((value, &span)) = values.find(|(value, _)| !(*value as f32).is_finite()) else {
            return Ok(());
        };
        let message =
            format!("this parameter is not a finite number: it comes to {}", Value::Number(value));
        let fault = Diagnostic::error(message).at(span);
        Err(if value.is_finite() { fault.hint("a parameter holds at most 3.4e38") } else { fault }
            .into())
    }

    /// The instructions that are kept out of the hot loop. Gives the next address.
    #[inline(never)]
    fn run_rare(&mut self, runtime: &Runtime, address: usize, out: &mut Draft) -> Outcome<usize> {
        self.execute_rare(runtime, address, out).map_err(|mut fault| {
            if !fault.is_overflow {
                fault.diagnostic.span.get_or_insert(runtime.program.spans[address]);
            }
            fault
        })
    }

    #[inline(always)]
    fn execute_rare(
        &mut self,
        runtime: &Runtime,
        address: usize,
        out: &mut Draft,
    ) -> Outcome<usize> {
        let program = &*runtime.program;
        let instruction @ Instruction { a, b, c, .. } = program.code[address];
        let ([a, b, c], span) = ([a, b, c].map(usize::from), program.spans[address]);
        let site = || &program.sites[instruction.index()];
        match instruction.op {
            Op::Repeat => return self.spend(runtime, 1).map(|()| instruction.index()),
            Op::Call => return self.call(runtime, site(), address),
            Op::Return => return Ok(self.return_from(program, instruction.index())),
            Op::Subscript => {
                let (dimension, index) = (&program.dimensions[c], self.registers[b]);
                if !(index > -1.0 && index < dimension.size as f64) {
                    let (name, last, index) =
                        (&dimension.array, dimension.size - 1, Value::Number(index));
                    return Err(
                        format!("the index is {index}, but `{name}` has only 0 to {last}").into()
                    );
                }
                self.registers[a] = (index as usize * dimension.stride) as f64;
            }
            Op::Clamp => {
                let (dimension, index) = (&program.dimensions[c], self.registers[b]);
                let is_inside = index >= 0.0 && index < dimension.size as f64;
                let index = if is_inside { index } else { clamp(runtime, index, dimension, span) };
                self.registers[a] = index * dimension.stride as f64;
            }
            Op::Push => self.stack.push(self.registers[a]),
            Op::Pop => self.registers[a] = self.stack.pop().unwrap_or(0.0),
            Op::Peek => self.registers[a] = self.stack[self.stack.len() - 1 - b],
            Op::PopAll => self.registers[a] = self.stack.drain(..).next_back().unwrap_or(0.0),
            Op::OwnSequence => self.random.use_own_sequence(true),
            Op::Load => self.registers[a] = self.elements[self.registers[b] as usize],
            Op::Store => {
                Arc::make_mut(&mut self.elements)[self.registers[b] as usize] = self.registers[a]
            }
            Op::Builtin => self.builtin(runtime, site(), span)?,
            Op::RangeLength => {
                let [from, to] = [self.registers[b], self.registers[c]];
                if let Some(end) = [from, to].into_iter().find(|end| !end.is_finite()) {
                    return Err(not_finite(&end.into()));
                }
                self.registers[a] = range_length(from, to, 1.0) as f64;
            }
            Op::ListLength => {
                self.registers[a] = runtime.heap.get(self.registers[b] as f32).list().len() as f64
            }
            Op::ListElement => self.take_element(runtime, site())?,
            Op::ListBegin => self.lists.push(Vec::new()),
            Op::ListPush => self.push_element(site())?,
            Op::ListEnd => self.end_list(runtime, site())?,
            Op::GrowBegin => self.begin_sub_model(runtime, site(), span, out)?,
            Op::Grow => self.grow(runtime, site(), out)?,
            Op::KeepRandom => self.keep_random(instruction.index()),
            Op::Param => self.record_parameter(runtime, site())?,
            Op::CheckParam => self.parameter(runtime, site())?.check()?,
            Op::Assert => {
                return Err(self.load(runtime, &site().arguments[0]).string().to_owned().into());
            }
            Op::Setting => {
                let value = self.load_finite(runtime, &site().arguments[0])?;
                self.view.set(runtime, site(), value)?;
            }
            _ => unreachable!("`run` handles the other opcodes"),
        }
        Ok(address + 1)
    }

    /// Counts work against the limit that ends an endless loop.
    fn spend(&mut self, runtime: &Runtime, iterations: u64) -> Outcome<()> {
        self.spent = self.spent.saturating_add(iterations);
        let limit = runtime.environment.limits.iterations;
        if self.spent > limit {
            let message = format!(
                "this goes past the limit of {limit} iterations; --max-iterations raises it"
            );
            return Err(message.into());
        }
        runtime.check_cancelled()
    }

    fn numbers(&self, place: &Place) -> [f64; 3] {
        place.registers.map(|register| self.registers[usize::from(register)])
    }

    pub fn load(&self, runtime: &Runtime, place: &Place) -> Value {
        to_value(runtime, &place.ty, &self.numbers(place))
    }

    fn load_finite(&self, runtime: &Runtime, place: &Place) -> Outcome<Value> {
        let value = self.load(runtime, place);
        let is_finite = self.numbers(place).iter().all(|number| number.is_finite());
        if is_finite { Ok(value) } else { Err(not_finite(&value)) }
    }

    fn store(&mut self, place: &Place, numbers: [f64; 3]) {
        for (&register, number) in place.used().iter().zip(numbers) {
            self.registers[usize::from(register)] = number;
        }
    }
}

fn not_finite(value: &Value) -> Box<Fault> {
    format!("a value here is not a finite number: it is {value}").into()
}

fn to_value(runtime: &Runtime, ty: &Type, numbers: &[f64]) -> Value {
    match ty {
        Type::Number => Value::Number(numbers[0]),
        Type::Vec3 => Value::Vec3(glam::DVec3::from_slice(numbers)),
        _ => runtime.heap.get(numbers[0] as f32),
    }
}

#[cold]
fn clamp(runtime: &Runtime, index: f64, dimension: &Dimension, span: Span) -> f64 {
    let (name, last) = (&dimension.array, dimension.size - 1);
    let message = format!("an index is outside `{name}`, which has only 0 to {last}");
    let warning = Diagnostic::warning(message).hint("as in cpfg, the nearer end is taken");
    runtime.environment.remark(warning.at(span));
    if index > 0.0 { last as f64 } else { 0.0 }
}

/// cpfg warns, and gives the dividend.
#[cold]
fn divide_by_zero(runtime: &Runtime, dividend: f64, address: usize) -> Outcome<f64> {
    let span = runtime.program.spans[address];
    if !runtime.program.habits.forgives_faults {
        return Err(Diagnostic::error("this divides by zero").at(span).into());
    }
    let warning =
        Diagnostic::warning("this divides by zero").hint("as in cpfg, it gives the dividend");
    runtime.environment.remark(warning.at(span));
    Ok(dividend)
}
