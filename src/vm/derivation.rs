//! A derivation from its axiom on, step by step.

use super::draft::Draft;
use super::machine::{Machine, Parameter};
use super::random::{Phase, Rand48};
use super::rewrite::{Lineage, Pass, Plan, Rewritten};
use super::runtime::{Fault, Outcome};
use super::word::{Cursor, check_size};
use super::{Runtime, Word};
use crate::bytecode::{Address, Moment, Stage};
use crate::limits::MAX_STEPS;
use crate::scene::SubModel;
use crate::source::Diagnostic;

pub(crate) struct Derivation {
    machine: Machine,
    steps: Plan,
    homomorphism: Plan,
    word: Word,
    /// Under `random: lineage`, the key of each of its modules.
    keys: Vec<u64>,
    /// The string after the homomorphism, once it has been asked for in this step.
    interpreted: Option<Word>,
    /// The string before last, whose memory the next one takes over.
    spare: Word,
    links: Vec<Vec<u32>>,
    previous_length: usize,
    /// cpfg's generator for a homomorphism that has a seed of its own.
    homomorphism_sequence: Option<Rand48>,
    has_interpreted: bool,
}

impl Derivation {
    /// Works out the constants, runs `Start` and the options that wait for it, and writes the axiom.
    pub fn start(runtime: &Runtime) -> Result<Self, Diagnostic> {
        let program = &runtime.program;
        let axiom = program.axiom.ok_or_else(|| {
            Diagnostic::error("there is no axiom to start from")
                .hint("add a line such as `Axiom: F`")
        })?;
        let mut machine = Machine::new(runtime)?;
        machine.random.begin(Phase::Preparation, 0);
        run(runtime, &mut machine, program.preparation).map_err(|fault| fault.diagnostic)?;
        Self::begin(runtime, machine, axiom).map_err(|fault| fault.diagnostic)
    }

    fn begin(runtime: &Runtime, mut machine: Machine, axiom: Address) -> Outcome<Self> {
        run_blocks(runtime, &mut machine, Moment::Start, Phase::Before)?;
        // The axiom's numbers go on from those of `Start`, whatever the options draw.
        let random = machine.random.clone();
        machine.random.begin(Phase::Options, 0);
        run(runtime, &mut machine, runtime.program.late_preparation)?;
        machine.random = random;
        let word = run(runtime, &mut machine, axiom)?;
        let mut this = Self::new(runtime, machine, word);
        this.consult_turtle(runtime).map(|()| this)
    }

    fn new(runtime: &Runtime, machine: Machine, word: Word) -> Self {
        let program = &runtime.program;
        Self {
            steps: Plan::for_steps(program, &machine),
            homomorphism: Plan::for_homomorphism(program, &machine),
            keys: Lineage::of_axiom(program, &word),
            machine,
            word,
            interpreted: None,
            spare: Word::default(),
            links: Vec::new(),
            previous_length: 0,
            homomorphism_sequence: program
                .homomorphism_seed
                .filter(|_| runtime.is_cpfg())
                .map(Rand48::seeded),
            has_interpreted: false,
        }
    }

    /// The geometry of a sub-model, and the machine back. It runs no control block.
    pub(super) fn grow(
        runtime: &Runtime,
        machine: Machine,
        axiom: Word,
        steps: usize,
    ) -> Outcome<(SubModel, Machine)> {
        let mut this = Self::new(runtime, machine, axiom);
        this.sweep(runtime);
        this.consult_turtle(runtime)?;
        while this.machine.step < steps && !this.machine.is_stopped {
            this.machine.step += 1;
            this.rewrite(runtime)?;
            this.consult_turtle(runtime)?;
            this.sweep(runtime);
        }
        this.interpret(runtime)?;
        Ok((runtime.host.mesh(runtime, this.interpreted())?, this.machine))
    }

    pub fn word(&self) -> &Word {
        &self.word
    }

    /// The steps taken so far.
    pub fn step(&self) -> usize {
        self.machine.step
    }

    /// The grammar called `stop`.
    pub fn is_stopped(&self) -> bool {
        self.machine.is_stopped
    }

    pub fn parameters(&self) -> &[Parameter] {
        &self.machine.parameters
    }

    /// The grammar's `derivation length`, or 1.
    pub fn stated_steps(&self, runtime: &Runtime) -> Result<usize, Diagnostic> {
        let Some((register, span)) = runtime.program.steps else { return Ok(1) };
        let steps = self.machine.registers[usize::from(register)].trunc();
        if (0.0..=MAX_STEPS as f64).contains(&steps) {
            return Ok(steps as usize);
        }
        let message =
            format!("the derivation length is {steps}, outside its limits of 0 to {MAX_STEPS}");
        Err(Diagnostic::error(message).at(span))
    }

    pub fn advance(&mut self, runtime: &Runtime, is_last: bool) -> Result<(), Diagnostic> {
        self.machine.step += 1;
        // cpfg answers the last step's queries only in passing, as it measures the model.
        let is_walked = !is_last || measures_first(runtime) || !runtime.is_cpfg();
        let outcome = run_blocks(runtime, &mut self.machine, Moment::StartEach, Phase::Before)
            .and_then(|()| self.rewrite(runtime))
            .and_then(|()| run_blocks(runtime, &mut self.machine, Moment::EndEach, Phase::After))
            .and_then(|()| if is_walked { self.consult_turtle(runtime) } else { Ok(()) });
        outcome.map_err(|fault| self.explain(runtime, *fault, Stage::Production))?;
        self.sweep(runtime);
        Ok(())
    }

    fn sweep(&self, runtime: &Runtime) {
        let program = &runtime.program;
        runtime.heap.collect(self.machine.holder(runtime), || {
            let registers = program
                .roots
                .iter()
                .map(|&root| self.machine.registers[usize::from(root)] as usize);
            let words = [Some(&self.word), self.interpreted.as_ref()].into_iter().flatten();
            registers.chain(words.flat_map(|word| word.handles(&program.alphabet))).collect()
        });
    }

    /// Runs `End`, and frees what only further steps would need.
    pub fn finish(&mut self, runtime: &Runtime) -> Result<(), Diagnostic> {
        (self.spare, self.links) = Default::default();
        run_blocks(runtime, &mut self.machine, Moment::End, Phase::End).map_err(|f| f.diagnostic)
    }

    /// The string after the homomorphism, once [`Self::interpret`] has applied it.
    pub fn interpreted(&self) -> &Word {
        self.interpreted.as_ref().unwrap_or(&self.word)
    }

    pub fn interpret(&mut self, runtime: &Runtime) -> Result<(), Diagnostic> {
        if self.homomorphism.has_rules && self.interpreted.is_none() {
            let word = self.interpret_for_output(runtime);
            self.interpreted =
                Some(word.map_err(|fault| self.explain(runtime, *fault, Stage::Homomorphism))?);
        }
        Ok(())
    }

    fn interpret_for_output(&mut self, runtime: &Runtime) -> Outcome<Word> {
        // That first pass uses up random numbers.
        if measures_first(runtime) && self.homomorphism.is_ordered && !self.has_interpreted {
            self.machine.is_muted = true;
            self.apply_homomorphism(runtime)?;
            self.machine.is_muted = false;
        }
        Ok(self.apply_homomorphism(runtime)?.word)
    }

    fn apply_homomorphism(&mut self, runtime: &Runtime) -> Outcome<Rewritten> {
        self.has_interpreted = true;
        // The step is left out of the key, so that what doesn't change doesn't flicker.
        let seed = runtime.program.homomorphism_seed.unwrap_or(0);
        self.machine.random.begin(Phase::Interpreting, seed as usize);
        self.swap_sequences();
        let pass = Pass::new(runtime, &self.homomorphism, &self.word, &self.keys, &mut self.links);
        let interpreted = pass.run(&mut self.machine, Word::default())?;
        self.swap_sequences();
        Ok(interpreted)
    }

    fn swap_sequences(&mut self) {
        if self.homomorphism_sequence.is_some() {
            std::mem::swap(&mut self.homomorphism_sequence, &mut self.machine.random.sequence);
        }
    }

    fn rewrite(&mut self, runtime: &Runtime) -> Outcome<()> {
        runtime.check_cancelled()?;
        self.interpreted = None;
        self.machine.random.begin(Phase::Rewriting, self.machine.step);
        self.expect_like_growth(runtime);
        let pass = Pass::new(runtime, &self.steps, &self.word, &self.keys, &mut self.links);
        let Rewritten { word, keys, .. } =
            pass.run(&mut self.machine, std::mem::take(&mut self.spare))?;
        self.keys = keys;
        self.previous_length = self.word.symbols.len();
        self.spare = std::mem::replace(&mut self.word, word);
        Ok(())
    }

    /// Makes room for the next string at once, on the guess that it grows as the last one did.
    fn expect_like_growth(&mut self, runtime: &Runtime) {
        const MAX_EXPECTED_GROWTH: f64 = 8.0;
        let now = self.word.end();
        let rate =
            (now.symbol as f64 / self.previous_length.max(1) as f64).min(MAX_EXPECTED_GROWTH);
        let [symbol, value] = [now.symbol, now.value].map(|count| (count as f64 * rate) as usize);
        if check_size(Cursor { symbol, value }, &runtime.environment.limits).is_ok() {
            self.spare.reserve(Cursor { symbol, value });
        }
    }

    /// Fills in the queries and the model's extents, if the grammar asks for them.
    fn consult_turtle(&mut self, runtime: &Runtime) -> Outcome<()> {
        let (program, host) = (&runtime.program, &runtime.host);
        if !program.has_queries && !program.reads_extents {
            return Ok(());
        }
        let mut interpreted =
            self.homomorphism.has_rules.then(|| self.apply_homomorphism(runtime)).transpose()?;
        let walked = interpreted.as_mut().map_or(&mut self.word, |done| &mut done.word);
        if program.has_queries {
            host.answer_queries(runtime, walked)?;
        }
        if program.reads_extents {
            let bounds = host.bounds(runtime, walked)?;
            let sides = [bounds.min, bounds.max].map(|corner| corner.as_dvec3().to_array());
            self.machine.extents = std::array::from_fn(|side| {
                if bounds.is_empty() { 0.0 } else { sides[side / 3][side % 3] }
            });
        }
        if let Some(Rewritten { word, traced, .. }) = interpreted {
            for (values, start) in traced {
                self.word.values[values.clone()]
                    .copy_from_slice(&word.values[start..][..values.len()]);
            }
        }
        Ok(())
    }

    /// Adds when a fault came about, and for a string that is too large how fast it grows.
    fn explain(&self, runtime: &Runtime, fault: Fault, stage: Stage) -> Diagnostic {
        let (mut diagnostic, step) = (fault.diagnostic, self.machine.step);
        diagnostic.message += &match stage {
            Stage::Homomorphism => format!(" (in the homomorphism after step {step})"),
            _ => format!(" (in step {step})"),
        };
        if fault.is_overflow {
            let (now, before) = (self.word.symbols.len(), self.previous_length);
            if before > 0 && stage != Stage::Homomorphism {
                let rate = now as f64 / before as f64;
                diagnostic
                    .hints
                    .insert(0, format!("it had {now} modules, and grows {rate:.2} times a step"));
            }
            let mut rules = runtime.program.rules.iter();
            let commonest = self.commonest_rewritten(runtime, stage);
            diagnostic.span =
                rules.find(|rule| Some(rule.strict[0].symbol) == commonest).map(|rule| rule.span);
        }
        diagnostic
    }

    /// The symbol that most likely drives the growth, judged by a sample of the string.
    fn commonest_rewritten(&self, runtime: &Runtime, stage: Stage) -> Option<u16> {
        let sample = &self.word.symbols[..self.word.symbols.len().min(1 << 12)];
        let is_of_pass =
            |of_rule| (of_rule == Stage::Homomorphism) == (stage == Stage::Homomorphism);
        let rules = runtime.program.rules.iter().rev().filter(|rule| is_of_pass(rule.stage));
        rules
            .map(|rule| rule.strict[0].symbol)
            .max_by_key(|symbol| sample.iter().filter(|s| *s == symbol).count())
    }
}

/// Unless its view file gives a box, cpfg interprets the string once to frame it before it draws.
fn measures_first(runtime: &Runtime) -> bool {
    runtime.is_cpfg() && !runtime.host.has_frame()
}

fn run_blocks(
    runtime: &Runtime,
    machine: &mut Machine,
    moment: Moment,
    phase: Phase,
) -> Outcome<()> {
    machine.random.begin(phase, machine.step);
    let blocks = runtime.program.systems.iter().flat_map(|system| &system.blocks);
    for &(_, address) in blocks.filter(|(when, _)| *when == moment) {
        run(runtime, machine, address)?;
    }
    Ok(())
}

/// Runs code that is no rule, and gives the modules that it writes.
fn run(runtime: &Runtime, machine: &mut Machine, address: Address) -> Outcome<Word> {
    let mut draft = Draft::new(Word::default(), runtime.environment.limits);
    if let Err(mut fault) = machine.run(runtime, address, &mut draft) {
        fault.diagnostic.related.extend(machine.callers(&runtime.program));
        return Err(fault);
    }
    draft.finish()
}
