//! A small, obvious L-system rewriter, with none of the VM's tables, indices or chunks.

#[derive(Clone, Debug)]
pub struct Module {
    pub name: char,
    pub value: Option<f32>,
}

/// `scale * variable + offset`, where the variable counts through those that the rule binds.
#[derive(Clone, Debug)]
pub struct Formula {
    pub variable: usize,
    pub scale: f64,
    pub offset: f64,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub left: Vec<char>,
    pub strict: Vec<char>,
    pub right: Vec<char>,
    /// The rule applies if this is above 0.
    pub condition: Option<Formula>,
    pub successor: Vec<(char, Formula)>,
}

#[derive(Clone, Debug)]
pub struct System {
    pub axiom: Vec<Module>,
    pub ignores_turns: bool,
    pub productions: Vec<Rule>,
    pub decomposition: Vec<Rule>,
    pub depth: usize,
}

/// These modules have one parameter, and the others none.
pub fn has_value(name: char) -> bool {
    matches!(name, 'A' | 'B')
}

impl Formula {
    fn value(&self, bound: &[f32]) -> f64 {
        let variable = bound.get(self.variable % bound.len().max(1)).map_or(1.0, |&v| f64::from(v));
        self.scale * variable + self.offset
    }
}

/// The place of the `]` that closes the branch in which `at` lies, or the string's end.
fn branch_end(word: &[Module], mut at: usize) -> usize {
    while at < word.len() && word[at].name != ']' {
        at = 1 + if word[at].name == '[' { branch_end(word, at + 1) } else { at };
    }
    at.min(word.len())
}

impl System {
    fn is_ignored(&self, module: &Module) -> bool {
        self.ignores_turns && module.name == '+'
    }

    fn left_context(&self, names: &[char], before: &[Module]) -> Option<Vec<f32>> {
        let mut depth = 0;
        let mut path = before.iter().rev().filter(|module| {
            depth = (depth + i32::from(module.name == ']') - i32::from(module.name == '[')).max(0);
            depth == 0 && module.name != '[' && !self.is_ignored(module)
        });
        let mut values = Vec::new();
        for &name in names.iter().rev() {
            values.splice(0..0, path.next().filter(|module| module.name == name)?.value);
        }
        Some(values)
    }

    fn right_context(&self, names: &[char], after: &[Module]) -> Option<Vec<f32>> {
        let (mut values, mut at) = (Vec::new(), 0);
        for &name in names {
            if name == '=' {
                at = branch_end(after, at);
                continue;
            }
            while self.is_ignored(after.get(at)?) || after[at].name == '[' && name != '[' {
                at = 1 + if after[at].name == '[' { branch_end(after, at + 1) } else { at };
            }
            values.extend(Some(&after[at]).filter(|module| module.name == name)?.value);
            at += 1;
        }
        Some(values)
    }

    /// The successor of the first rule that fits the start of `row`, and how much it replaces.
    /// `around` gives the modules before and after a predecessor of some length.
    fn apply<'a>(
        &self,
        rules: &[Rule],
        row: &[Module],
        around: &dyn Fn(usize) -> [&'a [Module]; 2],
    ) -> Option<(Vec<Module>, usize)> {
        rules.iter().find_map(|rule| {
            let strict = row.get(..rule.strict.len())?;
            strict.iter().map(|module| module.name).eq(rule.strict.iter().copied()).then_some(())?;
            let [before, after] = around(strict.len());
            let mut bound = self.left_context(&rule.left, before)?;
            bound.extend(strict.iter().filter_map(|module| module.value));
            bound.extend(self.right_context(&rule.right, after)?);
            rule.condition.iter().all(|condition| condition.value(&bound) > 0.0).then_some(())?;
            let module = |(name, formula): &(char, Formula)| Module {
                name: *name,
                value: has_value(*name).then(|| formula.value(&bound) as f32),
            };
            Some((rule.successor.iter().map(module).collect(), strict.len()))
        })
    }

    fn decompose(
        &self,
        mut row: &[Module],
        depth: usize,
        around: [&[Module]; 2],
        out: &mut Vec<Module>,
    ) {
        while let Some(first) = row.first() {
            let applied = self.apply(&self.decomposition, row, &|_| around).filter(|_| depth > 0);
            match &applied {
                Some((successor, _)) => self.decompose(successor, depth - 1, around, out),
                None => out.push(first.clone()),
            }
            row = &row[applied.map_or(1, |(_, length)| length)..];
        }
    }

    pub fn step(&self, word: &[Module]) -> Vec<Module> {
        let (mut out, mut at) = (Vec::new(), 0);
        while at < word.len() {
            let around = |length| [&word[..at], &word[at + length..]];
            let produced = self
                .apply(&self.productions, &word[at..], &around)
                .map(|found| (found, self.depth));
            let decomposed =
                || Some((self.apply(&self.decomposition, &word[at..], &around)?, self.depth - 1));
            if let Some(((successor, length), depth)) = produced.or_else(decomposed) {
                self.decompose(&successor, depth, around(length), &mut out);
                at += length;
            } else if word[at].name == '%' {
                at = branch_end(word, at);
            } else {
                out.push(word[at].clone());
                at += 1;
            }
        }
        out
    }
}
