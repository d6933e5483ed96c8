//! Turns a rule's bytecode into kernels, as far as it is arithmetic that leaves no trace.
//!
//! Functions are written out in place. Both sides of a choice are worked out, and one is selected.

use rustc_hash::FxHashMap;

use super::kernel::{Id, Kernel, Node};
use crate::builtins::Symbol;
use crate::bytecode::{Instruction, Op, Program, Register, Rule, Site, Template};
use crate::vm::machine::CALL_COST;

/// Longer code is left to the machine.
const MAX_INSTRUCTIONS: u64 = 512;
const MAX_NESTED_CALLS: usize = 6;

/// What some rule of a pass may change, so that it cannot be read ahead of time.
#[derive(Debug, Default)]
pub(in crate::vm::rewrite) struct Changing {
    registers: Vec<Register>,
    arrays: bool,
}

impl Changing {
    pub fn under<'a>(program: &Program, rules: impl Iterator<Item = &'a Rule>) -> Self {
        let mut changing = Self::default();
        let chunks = rules.flat_map(|rule| [Some(rule.code), rule.contest.map(|it| it.winning)]);
        for instruction in chunks.flatten().flat_map(|entry| program.chunk(entry)) {
            changing.arrays |= instruction.op == Op::Store;
            changing.registers.push(instruction.a);
            // `fscanf` sets its arguments.
            if instruction.op == Op::Builtin {
                let arguments = &program.sites[instruction.index()].arguments;
                changing.registers.extend(arguments.iter().flat_map(|place| place.used()));
            }
        }
        changing.registers.retain(|&register| program.is_lasting(register));
        changing
    }
}

/// Tells whether a rule's condition holds, and its weight.
#[derive(Debug)]
pub(super) struct Test {
    pub kernel: Kernel,
    pub holds: Option<Id>,
    pub weight: Option<Id>,
}

/// Works out a rule's successor.
#[derive(Debug)]
pub(super) struct Body {
    pub kernel: Kernel,
    pub symbols: Vec<Symbol>,
    /// Its values, but for those that are patched in.
    pub values: Vec<f32>,
    pub patches: Vec<(usize, Id)>,
    pub draws: usize,
}

/// `None` if the condition can't be tested ahead of time, and then no body if that can't be run so.
pub(super) fn translate(
    program: &Program,
    rule: &Rule,
    first_pattern: usize,
    changing: &Changing,
    iterations: u64,
) -> Option<(Test, Option<Body>)> {
    let mut translator = Translator {
        program,
        changing,
        // So no rule that is past the limit on iterations is translated.
        budget: MAX_INSTRUCTIONS.min(iterations / CALL_COST),
        nodes: Vec::new(),
        contents: FxHashMap::default(),
        risks: Vec::new(),
        holds: None,
        successor: None,
        choices: 0,
        calls: 0,
    };
    for (place, stated) in rule.patterns().enumerate() {
        let pattern = if place == 0 { 0 } else { first_pattern + place };
        for offset in 0..stated.width {
            let node = translator.node(Node::Parameter { pattern, offset: offset.into() });
            translator.contents.insert(stated.register + offset, node);
        }
    }
    let (entry, code) = (rule.code as usize, program.chunk(rule.code));
    let is_requirement = |it: &Instruction| comparison(it.op).is_some() || it.op == Op::Require;
    let guard_end = match rule.contest {
        Some(_) => entry + code.len(),
        None => entry + code.iter().rposition(is_requirement).map_or(0, |last| last + 1),
    };
    translator.run(entry, guard_end)?;
    let test = translator.test(rule)?;
    let body = rule.contest.map_or(guard_end as u32, |contest| contest.winning);
    Some((test, translator.body(body as usize, body as usize + program.chunk(body).len())))
}

fn comparison(requirement: Op) -> Option<Op> {
    match requirement {
        Op::RequireLess => Some(Op::Less),
        Op::RequireLessOrEqual => Some(Op::LessOrEqual),
        Op::RequireEqual => Some(Op::Equal),
        _ => None,
    }
}

#[derive(Default)]
struct Successor {
    symbols: Vec<Symbol>,
    values: Vec<f32>,
    patches: Vec<(usize, Id)>,
    draws: usize,
}

struct Translator<'a> {
    program: &'a Program,
    changing: &'a Changing,
    budget: u64,
    nodes: Vec<Node>,
    /// What each register that has been set holds.
    contents: FxHashMap<Register, Id>,
    /// The nodes that can fail, which are worked out even if nothing reads them.
    risks: Vec<Id>,
    holds: Option<Id>,
    /// `None` in the guard, which may not draw.
    successor: Option<Successor>,
    /// How many of each the instruction at hand lies in.
    choices: usize,
    calls: usize,
}

impl Translator<'_> {
    fn test(&mut self, rule: &Rule) -> Option<Test> {
        let mut weight = match rule.contest {
            Some(contest) => Some(self.read(contest.weight)?),
            None => None,
        };
        let (mut holds, risks) = (self.holds, std::mem::take(&mut self.risks));
        let mut results: Vec<_> = holds.iter_mut().chain(&mut weight).collect();
        Some(Test { kernel: Kernel::new(&self.nodes, &risks, &mut results), holds, weight })
    }

    fn body(mut self, start: usize, end: usize) -> Option<Body> {
        self.successor = Some(Successor::default());
        self.run(start, end)?;
        let Successor { symbols, values, mut patches, draws } = self.successor?;
        let mut results: Vec<_> = patches.iter_mut().map(|(_, id)| id).collect();
        let kernel = Kernel::new(&self.nodes, &self.risks, &mut results);
        Some(Body { kernel, symbols, values, patches, draws })
    }

    /// What has been worked out before is not worked out again.
    fn node(&mut self, node: Node) -> Id {
        self.nodes.iter().position(|known| *known == node).unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    fn risky(&mut self, node: Node) -> Id {
        let id = self.node(node);
        self.risks.push(id);
        id
    }

    fn read(&mut self, register: Register) -> Option<Id> {
        match self.contents.get(&register) {
            Some(&id) => Some(id),
            None if self.changing.registers.contains(&register) => None,
            None => Some(self.node(Node::Steady(register))),
        }
    }

    fn write(&mut self, register: Register, id: Id) -> Option<()> {
        self.contents.insert(register, id);
        (!self.program.is_lasting(register)).then_some(())
    }

    fn arithmetic(&mut self, op: Op, x: Register, y: Register) -> Option<Id> {
        let node = Node::Arithmetic(op, [self.read(x)?, self.read(y)?]);
        Some(if matches!(op, Op::Divide | Op::Remainder) {
            self.risky(node)
        } else {
            self.node(node)
        })
    }

    fn require(&mut self, holds: Id) {
        let both = self.holds.map(|before| self.node(Node::Arithmetic(Op::And, [before, holds])));
        self.holds = Some(both.unwrap_or(holds));
    }

    /// `None` outside the body, and where not every module comes.
    fn successor(&mut self) -> Option<&mut Successor> {
        self.successor.as_mut().filter(|_| self.choices == 0)
    }

    fn run(&mut self, mut next: usize, end: usize) -> Option<()> {
        use Op::*;
        while next < end {
            self.budget = self.budget.checked_sub(1)?;
            let instruction @ Instruction { op, a, b, c, math } = self.program.code[next];
            next += 1;
            let result = match op {
                Move => self.read(b)?,
                Add | Subtract | Multiply | Divide | Remainder | Power | Less | LessOrEqual
                | Equal | Unequal | And | Or => self.arithmetic(op, b, c)?,
                Math | Math2 => {
                    let operands = [self.read(b)?, self.read(c)?];
                    self.node(Node::Math(math, operands))
                }
                Uniform => {
                    let successor = self.successor()?;
                    let draw = Node::Draw(successor.draws);
                    successor.draws += 1;
                    let operands = [self.node(draw), self.read(b)?];
                    self.node(Node::Arithmetic(Multiply, operands))
                }
                Subscript | Clamp => {
                    let index = self.read(b)?;
                    self.risky(Node::Subscript(c.into(), index))
                }
                Load if !self.changing.arrays => {
                    let place = self.read(b)?;
                    self.node(Node::Element(place))
                }
                _ => {
                    next = self.run_other(instruction, next)?;
                    continue;
                }
            };
            self.write(a, result)?;
        }
        Some(())
    }

    /// An instruction that does not just set a register. Gives the next address.
    fn run_other(&mut self, instruction: Instruction, next: usize) -> Option<usize> {
        let (Instruction { op, a, b, c, .. }, program) = (instruction, self.program);
        match op {
            Op::JumpUnless => return self.choose(a, next, instruction.index()),
            Op::Emit | Op::EmitAndDone => self.emit(&program.templates[instruction.index()])?,
            Op::Call => self.call(&program.sites[instruction.index()])?,
            _ if self.choices > 0 => return None,
            Op::Require => self.read(a).map(|holds| self.require(holds))?,
            _ => self.arithmetic(comparison(op)?, b, c).map(|holds| self.require(holds))?,
        }
        Some(next)
    }

    /// Code that ends in a jump over the code at `otherwise`.
    fn choose(&mut self, condition: Register, then: usize, otherwise: usize) -> Option<usize> {
        let jump = self.program.code[otherwise - 1];
        if jump.op != Op::Jump || otherwise <= then || jump.index() < otherwise {
            return None;
        }
        let (condition, before) = (self.read(condition)?, self.contents.clone());
        self.choices += 1;
        self.run(then, otherwise - 1)?;
        let if_held = std::mem::replace(&mut self.contents, before);
        self.run(otherwise, jump.index())?;
        self.choices -= 1;
        let mut registers: Vec<_> = if_held.keys().chain(self.contents.keys()).copied().collect();
        registers.sort_unstable();
        registers.dedup();
        for register in registers {
            let sides = [&if_held, &self.contents].map(|side| side.get(&register).copied());
            let [then, otherwise] =
                sides.map(|side| side.unwrap_or_else(|| self.node(Node::Steady(register))));
            if then != otherwise {
                let selected = self.node(Node::Select([condition, then, otherwise]));
                self.contents.insert(register, selected);
            }
        }
        Some(jump.index())
    }

    fn call(&mut self, site: &Site) -> Option<()> {
        let routine = &self.program.functions[site.index];
        let entry = routine.entry as usize;
        let length = self.program.code[entry..].iter().position(|it| it.op == Op::Return)?;
        let arguments = site.arguments.iter().flat_map(|place| place.used());
        let arguments: Option<Vec<_>> = arguments.map(|&it| self.read(it)).collect();
        let before = self.contents.clone();
        self.contents.extend(routine.parameters.iter().copied().zip(arguments?));
        self.calls += 1;
        (self.calls <= MAX_NESTED_CALLS).then(|| self.run(entry, entry + length))??;
        self.calls -= 1;
        let result: Option<Vec<_>> = routine.result.iter().map(|&it| self.read(it)).collect();
        self.contents = before;
        site.result.used().iter().zip(result?).try_for_each(|(&to, id)| self.write(to, id))
    }

    fn emit(&mut self, template: &Template) -> Option<()> {
        let first = self.successor()?.values.len();
        for patch in &template.patches {
            // Only a constant's register starts with one of these in it.
            let is = |register, constant: f64| {
                self.program.registers[usize::from(register)].to_bits() == constant.to_bits()
            };
            let (multiplies, adds) = (!is(patch.y, 1.0), !is(patch.z, -0.0));
            let mut value = self.read(patch.x)?;
            for (op, is_done, by) in [(Op::Multiply, multiplies, patch.y), (Op::Add, adds, patch.z)]
            {
                if is_done {
                    let operands = [value, self.read(by)?];
                    value = self.node(Node::Arithmetic(op, operands));
                }
            }
            self.successor()?.patches.push((first + usize::from(patch.at), value));
        }
        let successor = self.successor()?;
        successor.symbols.extend(&template.symbols[..template.symbol_count]);
        successor.values.extend(&template.values[..template.value_count]);
        Some(())
    }
}
