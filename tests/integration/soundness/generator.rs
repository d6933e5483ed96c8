//! Writes well-typed grammars at random: constants, functions, globals, sub-models, a library, and
//! all three stages.
//!
//! Code mostly uses only what was written before it, so that most grammars can be put in order.
//! Now and then it takes any name, and the checker has to refuse what cannot run.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    Vector,
    List,
    Mesh,
}

use Type::*;

const TYPES: [Type; 6] = [Number, Number, Number, Vector, List, Mesh];

/// A string must be this long to be cut into chunks.
const LONG: usize = 33_000;

pub struct Sample {
    pub library: String,
    /// The statements of the grammar, but for its rules.
    pub declarations: Vec<String>,
    pub rules: String,
    /// Conditions that hold, and that look at the grammar's constants and sub-models.
    pub truths: Vec<String>,
    pub is_long: bool,
}

type Names = Vec<(String, Type)>;

pub struct Generator {
    random: ChaCha8Rng,
    /// Constants, and then whatever else the code at hand sees.
    values: Names,
    params: Vec<String>,
    /// Each takes a number.
    functions: Names,
    globals: Names,
    /// Each has a number, and one more parameter of this type.
    modules: Names,
    /// The modules whose rules are written, so that a sub-model can have them.
    finished: usize,
    may_grow: bool,
    names: usize,
}

impl Generator {
    pub fn sample(seed: u64) -> Sample {
        let (values, params, functions, globals, modules) = Default::default();
        let random = ChaCha8Rng::seed_from_u64(seed);
        let (finished, may_grow, names) = (0, true, 0);
        Self { random, values, params, functions, globals, modules, finished, may_grow, names }
            .grammar()
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> Option<T> {
        (!all.is_empty()).then(|| all[self.below(all.len())].clone())
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn named(&mut self, names: Names, ty: Type) -> Option<String> {
        let fitting: Vec<_> = names.into_iter().filter(|(_, own)| *own == ty).collect();
        self.pick(&fitting).map(|(name, _)| name)
    }

    fn seeing<T>(&mut self, more: Names, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.values.len();
        self.values.extend(more);
        let written = write(self);
        self.values.truncate(outer);
        written
    }

    /// Fills each `<n>`, `<v>`, `<l>` and `<m>` of one of the forms with a value of that type.
    fn fill(&mut self, forms: &[&str], depth: usize) -> String {
        let form = forms[self.below(forms.len())];
        let mut parts = form.split('<');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            let ty = [Number, Vector, List, Mesh]["nvlm".find(&part[..1]).unwrap()];
            text += &(self.value(ty, depth) + &part[2..]);
        }
        text
    }

    fn value(&mut self, ty: Type, depth: usize) -> String {
        if self.one_in(if depth == 0 { 1 } else { 4 })
            && let Some(name) = self.named(self.values.clone(), ty).filter(|_| !self.one_in(4))
        {
            return name;
        }
        let Some(inner) = depth.checked_sub(1) else {
            return match ty {
                Number => self.fill(&["1", "2", "0.3", "3", "ran(2)", "step()"], 0),
                Vector => "vec3(1, 2, 0.5)".into(),
                List => self.fill(&["[]", "[1, 2]", "(0..3)"], 0),
                Mesh => "box(1, 2, 1)".into(),
            };
        };
        if self.one_in(6)
            && let Some(function) = self.named(self.functions.clone(), ty)
        {
            return format!("{function}({})", self.value(Number, inner));
        }
        match ty {
            Number => self.fill(
                &[
                    "(<n> + <n>)",
                    "sin(<n> * <n>)",
                    "(<n> > <n> ? <n> : <n>)",
                    "(<n> && <n>)",
                    "nran(<n>, 1)",
                    "(1 / (<n> - 1))",
                    "length(<v>)",
                    "sum(<l>)",
                    "length(sum([vec3(k, 1, 0) for k in <l>]))",
                    "size(<m>).y",
                ],
                inner,
            ),
            Vector => self.fill(&["vec3(<n>, <n>, 1)", "(<v> + <v>)", "(<v> * <n>)"], inner),
            List => self.fill(&["[<n>, <n>]", "(0..mod(<n>, 3))", "reverse(<l>)"], inner),
            Mesh if self.may_grow && self.finished > 0 && !self.one_in(3) => self.grow(inner),
            Mesh => self.fill(&["box(1, 1 + floor(mod(<n>, 3)), 1)", "mirror(<m>)"], inner),
        }
    }

    fn grow(&mut self, depth: usize) -> String {
        let seed = self.fill(&["", "", ", seed: floor(mod(<n>, 3))"], depth);
        let param = self.pick(&self.params.clone()).filter(|_| self.one_in(2));
        let with = param.map_or_else(String::new, |param| {
            format!("with ({param}: {})", self.fill(&["2", "floor(mod(<n>, 3))"], depth))
        });
        let known = if self.one_in(25) { self.modules.len() } else { self.finished };
        format!("grow({}{seed}) {with} {{ F {} }}", self.below(3), self.module(known, 0))
    }

    /// One of the first `known` modules.
    fn module(&mut self, known: usize, depth: usize) -> String {
        let at = self.below(known);
        let (name, ty) = self.modules[at].clone();
        format!("{name}({}, {})", self.value(Number, depth), self.value(ty, depth))
    }

    fn successor(&mut self, known: usize) -> String {
        let piece = |this: &mut Self| match this.below(7) {
            0 | 1 => this.module(known, 1),
            2 => format!("[ + {} ]", this.module(known, 1)),
            3 => this.fill(&["Mesh(<m>)"], 1),
            4 => this.fill(&["for (k in <l>) { f(k) }", "if (<n> > 1) { F } else { &(<n>) }"], 1),
            _ => this.fill(&["F(1 + fabs(<n>))", "+(<n>)", "/(<n>)"], 1),
        };
        (0..=self.below(3)).map(|_| piece(self)).collect::<Vec<_>>().join(" ")
    }

    fn assignment(&mut self) -> String {
        let Some((name, ty)) = self.pick(&self.globals.clone()) else { return String::new() };
        format!("{name} = {};", self.value(ty, 1))
    }

    /// Adds a module, and its rules to each stage.
    fn rules(&mut self, stages: &mut [String; 3], sees_globals: bool) {
        let (name, ty) = (self.name("M"), self.pick(&TYPES).unwrap());
        self.modules.push((name.clone(), ty));
        stages[0] += &format!("module {name}(a, b)\n");
        let mut seen = vec![("a".into(), Number), ("b".into(), ty)];
        seen.extend(self.globals.iter().filter(|_| sees_globals).cloned());
        self.seeing(seen, |this| {
            for stage in [0, 0, 1, 2].into_iter().filter(|_| !this.one_in(3)).collect::<Vec<_>>() {
                let left = this.fill(&["", "", "", "F"], 0).replace('F', "F < ");
                let condition = this.fill(&["*", "*", "<n> > 1", "a > 0.5"], 1);
                let after =
                    if sees_globals && this.one_in(3) { this.assignment() } else { "".into() };
                let successor = this.successor(this.modules.len());
                let weight = this.fill(&["", "", ": 2", ": 1 + fabs(<n>)"], 0);
                stages[stage] += &format!(
                    "{left}{name}(a, b) : {condition} {{ {after} }} --> {successor} {weight}\n"
                );
            }
        });
        self.finished += 1;
    }

    fn declaration(&mut self) -> String {
        let (ty, name) = (self.pick(&TYPES).unwrap(), self.name("x"));
        match self.below(6) {
            0 => {
                let line = format!("param {name} = {}", self.value(Number, 1));
                self.params.push(name.clone());
                self.values.push((name, Number));
                line
            }
            1 => {
                let body = self.seeing(vec![("t".into(), Number)], |this| this.value(ty, 2));
                self.functions.push((name.clone(), ty));
                format!("fn {name}(t) = {body}")
            }
            2 => {
                self.fill(&["view angle: 20 + <n>", "view sides: 3", "view zoom: 1 + fabs(<n>)"], 1)
            }
            _ => {
                let line = format!("let {name} = {}", self.value(ty, 2));
                self.values.push((name, ty));
                line
            }
        }
    }

    /// Declarations and rules by turns, so that each may use the others.
    fn file(&mut self, has_globals: bool, is_long: bool) -> (Vec<String>, String) {
        let (mut declarations, mut stages) = (Vec::new(), <[String; 3]>::default());
        for round in 0..2 {
            self.may_grow = true;
            declarations.extend((0..3).map(|_| self.declaration()));
            self.may_grow = !is_long;
            let sees_globals = has_globals && (round == 1 || self.one_in(5));
            self.rules(&mut stages, sees_globals);
            self.finished -= usize::from(sees_globals && !self.one_in(3));
        }
        let [productions, decomposition, homomorphism] = stages;
        let depth = |this: &mut Self| this.fill(&["1", "2", "count([1, 1])"], 0);
        let rules = format!(
            "{productions}decomposition\nmaximum depth: {}\n{decomposition}\
             homomorphism\nmaximum depth: {}\n{homomorphism}",
            depth(self),
            depth(self),
        );
        (declarations, rules)
    }

    fn grammar(mut self) -> Sample {
        let is_long = self.one_in(8);
        let (library, library_rules) = self.file(false, is_long);
        let library = format!("{}\n{library_rules}", library.join("\n"));
        for _ in 0..if is_long { 0 } else { self.below(3) } {
            let global = (self.name("g"), self.pick(&TYPES).unwrap());
            self.globals.push(global);
        }
        let (mut declarations, rules) = self.file(true, is_long);
        let numbers = self.values.iter().filter(|(_, ty)| *ty == Number);
        let mut truths: Vec<_> = numbers.map(|(name, _)| format!("{name} == {name}")).collect();
        let meshes = self.values.iter().filter(|(_, ty)| *ty == Mesh);
        truths.extend(meshes.map(|(name, _)| format!("size({name}).y > 0")));
        truths.push("ran(1) >= 0".into());

        let mut start = String::new();
        for (name, ty) in self.globals.clone() {
            start += &format!("{name} = {}; ", self.value(ty, 2));
            self.values.push((name, ty));
        }
        let (each, all) = (self.assignment(), self.modules.len());
        let mut axiom = format!("F {} {}", self.module(all, 1), self.successor(all));
        if is_long {
            axiom = format!("for (i in 0..{}) {{ f f F {} }}", LONG / 4, self.module(all, 0));
        }
        let steps = if is_long { "1".into() } else { self.fill(&["3", "floor(mod(<n>, 4))"], 0) };
        declarations.extend([
            "import \"library\"".into(),
            self.fill(&["", "import \"library\" as copy"], 0),
            format!("Start: {{ {start}}}"),
            format!("EndEach: {{ {each} }}"),
            format!("derivation length: {steps}"),
            format!("Axiom: {axiom}"),
            self.fill(&["", "seed: 7", "random: lineage"], 0),
        ]);
        for at in 1..declarations.len() {
            let other = self.below(at + 1);
            declarations.swap(at, other);
        }
        Sample { library, declarations, rules, truths, is_long }
    }
}
