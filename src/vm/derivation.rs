//! A derivation from its axiom on, step by step.

use std::sync::Mutex;

use super::draft::Draft;
use super::machine::{Machine, Parameter};
use super::random::Phase;
use super::rewrite::{Lineage, Origins, Pass, Plan, Rewritten};
use super::runtime::{Fault, Outcome};
use super::transition::{History, Snapshot, Transition};
use super::word::{Cursor, check_size};
use super::{Runtime, Word};
use crate::bytecode::{Address, Moment, Stage};
use crate::limits::MAX_STEPS;
use crate::scene::SubModel;
use crate::source::Diagnostic;

/// Whom the homomorphism is applied for. cpfg prints another string than it draws, if a rule
/// rewrites a command's letter or the homomorphism has a seed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reader {
    Turtle,
    Text,
}

/// Why the turtle walks the string. The environment is asked only before a step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    BeforeStep,
    /// No step follows, or the string is a sub-model's.
    Measuring,
}

pub(crate) struct Derivation {
    machine: Machine,
    steps: Plan,
    homomorphism: Plan,
    /// The homomorphism as the turtle has it applied, if that is otherwise.
    turtle_homomorphism: Option<Plan>,
    word: Word,
    /// Under `random: lineage`, the key of each of its modules.
    keys: Vec<u64>,
    /// The string after the homomorphism, once it has been asked for in this step.
    interpreted: Option<Word>,
    /// The string before last, whose memory the next one takes over.
    spare: Word,
    links: Vec<Mutex<Vec<u32>>>,
    previous_length: usize,
    /// Whom `interpreted` was made for.
    reader: Reader,
    has_interpreted: bool,
    /// Kept only for a step that is to be shown in part.
    history: Option<History>,
}

impl Derivation {
    /// Works out the constants, runs `Start` and the options that wait for it, and writes the axiom.
    /// `steps` takes the place of the grammar's `derivation length`.
    pub fn start(runtime: &Runtime, steps: Option<usize>) -> Result<Self, Diagnostic> {
        let program = &runtime.program;
        let axiom = program.axiom.ok_or_else(|| {
            Diagnostic::error("there is no axiom to start from")
                .hint("add a line such as `Axiom: F`")
        })?;
        let mut machine = Machine::new(runtime)?;
        machine.random.begin(Phase::Preparation, 0);
        run(runtime, &mut machine, program.preparation).map_err(|fault| fault.diagnostic)?;
        Self::begin(runtime, machine, axiom, steps).map_err(|fault| fault.diagnostic)
    }

    fn begin(
        runtime: &Runtime,
        mut machine: Machine,
        axiom: Address,
        steps: Option<usize>,
    ) -> Outcome<Self> {
        let program = &runtime.program;
        let length = |machine: &Machine| steps.map_or_else(|| stated_steps(runtime, machine), Ok);
        for &register in &program.length_registers {
            machine.registers[usize::from(register)] = length(&machine)? as f64;
        }
        run_blocks(runtime, &mut machine, Moment::Start, Phase::Before)?;
        // The axiom's numbers go on from those of `Start`, whatever the options draw.
        let random = machine.random.clone();
        machine.random.begin(Phase::Options, 0);
        run(runtime, &mut machine, program.late_preparation)?;
        machine.random = random;
        let word = run(runtime, &mut machine, axiom)?;
        let mut this = Self::new(runtime, machine, word);
        this.machine.is_last_step = length(&this.machine)? == 0;
        this.end_step(runtime).map(|()| this)
    }

    fn new(runtime: &Runtime, machine: Machine, word: Word) -> Self {
        let program = &runtime.program;
        Self {
            steps: Plan::for_steps(program, &machine),
            homomorphism: Plan::for_homomorphism(program, &machine),
            turtle_homomorphism: Plan::for_turtle(program, &machine, runtime.host.stops_at_cut()),
            keys: Lineage::of_axiom(program, &word),
            machine,
            word,
            interpreted: None,
            spare: Word::default(),
            links: Vec::new(),
            previous_length: 0,
            reader: Reader::Turtle,
            has_interpreted: false,
            history: None,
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
        this.consult_turtle(runtime, Occasion::Measuring)?;
        while this.machine.step < steps && !this.machine.is_stopped {
            this.machine.step += 1;
            this.rewrite(runtime)?;
            this.consult_turtle(runtime, Occasion::Measuring)?;
            this.sweep(runtime);
        }
        this.interpret(runtime, Reader::Turtle)?;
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
        stated_steps(runtime, &self.machine)
    }

    pub fn advance(&mut self, runtime: &Runtime, is_last: bool) -> Result<(), Diagnostic> {
        self.machine.step += 1;
        self.machine.is_last_step = is_last;
        if let Some(register) = runtime.program.step_register {
            self.machine.registers[usize::from(register)] = self.machine.step as f64;
        }
        let outcome = run_blocks(runtime, &mut self.machine, Moment::StartEach, Phase::Before)
            .and_then(|()| self.rewrite(runtime))
            .and_then(|()| run_blocks(runtime, &mut self.machine, Moment::EndEach, Phase::After))
            .and_then(|()| self.end_step(runtime));
        outcome.map_err(|fault| self.explain(runtime, *fault, Stage::Production))?;
        self.sweep(runtime);
        Ok(())
    }

    /// Says whether the next step is to be kept for [`Self::transition`].
    pub fn keep_next_step(&mut self, runtime: &Runtime, is_kept: bool) -> Result<(), Diagnostic> {
        let was_kept = self.history.is_some();
        if !is_kept {
            self.history = None;
            return Ok(());
        }
        self.history.get_or_insert_default();
        if !(was_kept && self.interpreted.is_some() && self.reader == Reader::Turtle) {
            // A copy of the machine does this, so that the steps to come are as they would be.
            let mut copy = self.machine.fork(runtime);
            (copy.is_muted, copy.instances) = (true, std::mem::take(&mut self.machine.instances));
            let before = (std::mem::replace(&mut self.machine, copy), self.has_interpreted);
            self.interpreted = None;
            let outcome = self.interpret(runtime, Reader::Turtle);
            let instances = std::mem::take(&mut self.machine.instances);
            (self.machine, self.has_interpreted) = before;
            self.machine.instances = instances;
            outcome?;
        }
        self.history = Some(History {
            derived: self.word.symbols.clone(),
            earlier_images: self.history.take().unwrap_or_default().images,
            interpreted: self.interpreted.take().unwrap_or_else(|| self.word.clone()),
            ..History::default()
        });
        Ok(())
    }

    /// The last step, if it was kept. [`Self::interpret`] must have been called for the turtle.
    pub fn transition(&self) -> Option<Transition<'_>> {
        let History { derived, interpreted, earlier_images, step, images } =
            self.history.as_ref()?;
        let snapshot = |derived, interpreted, images| Snapshot {
            derived,
            interpreted,
            images: self.homomorphism.has_rules.then_some(images),
        };
        let after = snapshot(&self.word.symbols, self.interpreted(), images);
        Some(Transition { before: snapshot(derived, interpreted, earlier_images), after, step })
    }

    /// What follows the axiom and each step.
    fn end_step(&mut self, runtime: &Runtime) -> Outcome<()> {
        let Machine { is_last_step, is_stopped, step, .. } = self.machine;
        if !runtime.program.habits.interprets_in_passes {
            let occasion = if is_last_step { Occasion::Measuring } else { Occasion::BeforeStep };
            return self.consult_turtle(runtime, occasion);
        }
        if !is_last_step {
            self.consult_turtle(runtime, Occasion::BeforeStep)?;
        } else if step > 0 {
            run_blocks(runtime, &mut self.machine, Moment::End, Phase::End)?;
        }
        if (is_last_step || is_stopped) && measures_first(runtime) {
            let earlier = runtime.program.has_old_queries.then(|| self.word.values.clone());
            self.consult_turtle(runtime, Occasion::Measuring)?;
            // An `s` is answered only before a step.
            earlier.inspect(|values| self.word.restore("s", values, &runtime.program.alphabet));
        }
        Ok(())
    }

    fn sweep(&self, runtime: &Runtime) {
        let program = &runtime.program;
        runtime.heap.collect(self.machine.holder(runtime), || {
            let registers = program
                .roots
                .iter()
                .map(|&root| self.machine.registers[usize::from(root)] as usize);
            let earlier = self.history.as_ref().map(|history| &history.interpreted);
            let words =
                [Some(&self.word), self.interpreted.as_ref(), earlier].into_iter().flatten();
            registers.chain(words.flat_map(|word| word.handles(&program.alphabet))).collect()
        });
    }

    /// Runs `End`, and frees what only further steps would need.
    pub fn finish(&mut self, runtime: &Runtime) -> Result<(), Diagnostic> {
        (self.spare, self.links) = Default::default();
        if runtime.program.habits.interprets_in_passes {
            return Ok(());
        }
        run_blocks(runtime, &mut self.machine, Moment::End, Phase::End).map_err(|f| f.diagnostic)
    }

    /// The string after the homomorphism, once [`Self::interpret`] has applied it.
    pub fn interpreted(&self) -> &Word {
        self.interpreted.as_ref().unwrap_or(&self.word)
    }

    pub fn interpret(&mut self, runtime: &Runtime, reader: Reader) -> Result<(), Diagnostic> {
        let readers_differ =
            runtime.program.has_own_sequence() || self.turtle_homomorphism.is_some();
        let is_stale = self.interpreted.is_none() || readers_differ && reader != self.reader;
        if self.homomorphism.has_rules && is_stale {
            self.reader = reader;
            let word = self.interpret_for_output(runtime);
            self.interpreted =
                Some(word.map_err(|fault| self.explain(runtime, *fault, Stage::Homomorphism))?);
        }
        Ok(())
    }

    fn interpret_for_output(&mut self, runtime: &Runtime) -> Outcome<Word> {
        // That first pass uses up random numbers.
        if measures_first(runtime) && self.homomorphism.is_ordered && !self.has_interpreted {
            let was_muted = std::mem::replace(&mut self.machine.is_muted, true);
            self.apply_homomorphism(runtime, Reader::Turtle)?;
            self.machine.is_muted = was_muted;
        }
        Ok(self.apply_homomorphism(runtime, self.reader)?.word)
    }

    fn apply_homomorphism(&mut self, runtime: &Runtime, reader: Reader) -> Outcome<Rewritten> {
        self.has_interpreted = true;
        // The step is left out of the key, so that what doesn't change doesn't flicker.
        let seed = runtime.program.homomorphism_seed.unwrap_or(0);
        self.machine.random.begin(Phase::Interpreting, seed as usize);
        let mut plan = &self.homomorphism;
        if reader == Reader::Turtle {
            self.machine.random.seed_homomorphism(seed);
            plan = self.turtle_homomorphism.as_ref().unwrap_or(plan);
        }
        let pass = Pass::new(runtime, plan, &self.word, &self.keys, &mut self.links);
        let images = self.history.as_mut().map(|history| &mut history.images);
        pass.run_recording(&mut self.machine, Word::default(), images)
    }

    fn rewrite(&mut self, runtime: &Runtime) -> Outcome<()> {
        runtime.check_cancelled()?;
        self.interpreted = None;
        self.machine.random.begin(Phase::Rewriting, self.machine.step);
        self.expect_like_growth(runtime);
        let pass = Pass::new(runtime, &self.steps, &self.word, &self.keys, &mut self.links);
        let ancestry = self.history.as_mut().map(|history| &mut history.step);
        let Rewritten { word, keys, .. } =
            pass.run_recording(&mut self.machine, std::mem::take(&mut self.spare), ancestry)?;
        drop(pass);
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
    fn consult_turtle(&mut self, runtime: &Runtime, occasion: Occasion) -> Outcome<()> {
        let (program, host) = (&runtime.program, &runtime.host);
        let asks = program.environment_query.is_some() && occasion == Occasion::BeforeStep;
        let leaves_trace = program.mentions_queries && self.homomorphism.is_ordered;
        if !(program.has_queries || asks || program.reads_extents || leaves_trace) {
            return Ok(());
        }
        let mut interpreted = (self.homomorphism.has_rules)
            .then(|| self.apply_homomorphism(runtime, Reader::Turtle))
            .transpose()?;
        let (walked, origins) = match &mut interpreted {
            Some(Rewritten { word, traced, .. }) => {
                (word, Some(Origins { derived: &self.word, traced }))
            }
            None => (&mut self.word, None),
        };
        if program.has_queries {
            host.answer_queries(runtime, walked)?;
        }
        if asks {
            host.ask_environment(runtime, walked, origins, self.machine.step)?;
        }
        if program.reads_extents {
            let bounds = host.bounds(runtime, walked)?;
            let sides = [bounds.min, bounds.max].map(|corner| corner.as_dvec3().to_array());
            self.machine.extents = std::array::from_fn(|side| {
                if bounds.is_empty() { 0.0 } else { sides[side / 3][side % 3] }
            });
        }
        if let Some(Rewritten { word, traced, .. }) = interpreted {
            traced.iter().for_each(|trace| trace.copy_back(&word, &mut self.word));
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
    runtime.program.habits.interprets_in_passes && !runtime.host.has_frame()
}

fn stated_steps(runtime: &Runtime, machine: &Machine) -> Result<usize, Diagnostic> {
    let Some((register, span)) = runtime.program.steps else { return Ok(1) };
    let steps = machine.registers[usize::from(register)].trunc();
    if (0.0..=MAX_STEPS as f64).contains(&steps) {
        return Ok(steps as usize);
    }
    let message =
        format!("the derivation length is {steps}, outside its limits of 0 to {MAX_STEPS}");
    Err(Diagnostic::error(message).at(span))
}

fn run_blocks(
    runtime: &Runtime,
    machine: &mut Machine,
    moment: Moment,
    phase: Phase,
) -> Outcome<()> {
    machine.random.begin(phase, machine.step);
    let program = &runtime.program;
    // An instance runs its own blocks.
    let systems =
        if program.habits.has_instances { &program.systems[..1] } else { &program.systems };
    for address in systems.iter().flat_map(|system| system.blocks_at(moment)) {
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
