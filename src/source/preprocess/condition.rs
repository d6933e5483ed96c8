//! The arithmetic of `#if`. As in C, whole numbers divide without a remainder, and a name that is
//! no macro is 0.

use crate::limits::MAX_NESTING;

/// From the loosest to the tightest.
const LEVELS: &[&[&str]] = &[
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<=", ">=", "<", ">"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

pub(super) struct Verdict {
    pub holds: bool,
    /// A number in it has a point or an exponent, which C does not allow.
    pub has_fraction: bool,
}

pub(super) fn judge(text: &str) -> Result<Verdict, String> {
    let mut reader = Reader { rest: text, depth: 0, is_taken: true, has_fraction: false };
    let holds = reader.choice()?.holds();
    match reader.rest.trim() {
        "" => Ok(Verdict { holds, has_fraction: reader.has_fraction }),
        rest => Err(format!("`{}` is not expected here", &rest[..rest.ceil_char_boundary(20)])),
    }
}

#[derive(Clone, Copy)]
struct Value {
    number: f64,
    is_whole: bool,
}

impl Value {
    fn holds(self) -> bool {
        self.number != 0.0
    }

    fn bits(self) -> Result<i64, String> {
        self.is_whole.then_some(self.number as i64).ok_or("only whole numbers have bits".into())
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self { number: number as f64, is_whole: true }
    }
}

impl From<bool> for Value {
    fn from(holds: bool) -> Self {
        i64::from(holds).into()
    }
}

type Outcome = Result<Value, String>;

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
    /// On the side of `&&`, `||` or `?:` that is not taken, a division by zero is no fault.
    is_taken: bool,
    has_fraction: bool,
}

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.trim_start().strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// Takes the longest operator that comes next, if it is one of these.
    fn operator(&mut self, among: &[&str]) -> Option<&'static str> {
        let all = LEVELS.iter().copied().flatten().copied();
        let next = all.filter(|operator| self.rest.trim_start().starts_with(operator));
        next.max_by_key(|operator| operator.len())
            .filter(|operator| among.contains(operator) && self.eat(operator))
    }

    fn side(&mut self, is_taken: bool, read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let outer = self.is_taken;
        self.is_taken &= is_taken;
        let value = read(self);
        self.is_taken = outer;
        value
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(format!("it is nested past the limit of {MAX_NESTING}"));
        }
        let value = read(self);
        self.depth -= 1;
        value
    }

    fn choice(&mut self) -> Outcome {
        let test = self.binary(0)?;
        if !self.eat("?") {
            return Ok(test);
        }
        self.nested(|this| {
            let then = this.side(test.holds(), Self::choice)?;
            this.eat(":").then_some(()).ok_or("a `:` is missing")?;
            let otherwise = this.side(!test.holds(), Self::choice)?;
            Ok(if test.holds() { then } else { otherwise })
        })
    }

    fn binary(&mut self, level: usize) -> Outcome {
        let Some(operators) = LEVELS.get(level) else { return self.nested(Self::operand) };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = self.operator(operators) {
            let is_decided = operator == if left.holds() { "||" } else { "&&" };
            let right = self.side(!is_decided, |this| this.binary(level + 1))?;
            left = if self.is_taken { apply(operator, left, right)? } else { left };
        }
        Ok(left)
    }

    fn operand(&mut self) -> Outcome {
        if self.eat("!") {
            Ok((!self.nested(Self::operand)?.holds()).into())
        } else if self.eat("~") {
            Ok((!self.nested(Self::operand)?.bits()?).into())
        } else if let Some(sign) = self.operator(&["+", "-"]) {
            apply(sign, false.into(), self.nested(Self::operand)?)
        } else if self.eat("(") {
            let inside = self.choice()?;
            Ok(self.eat(")").then_some(inside).ok_or("a `)` is missing")?)
        } else if self.eat("'") {
            let mut characters = self.rest.chars();
            let code = characters.next().map_or(0, u32::from);
            self.rest = characters.as_str().strip_prefix('\'').ok_or("a `'` is missing")?;
            Ok(i64::from(code).into())
        } else {
            self.word()
        }
    }

    fn word(&mut self) -> Outcome {
        let rest = self.rest.trim_start();
        let end = rest.find(|c: char| !c.is_alphanumeric() && !"._".contains(c));
        let word;
        (word, self.rest) = rest.split_at(end.unwrap_or(rest.len()));
        if word.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Ok(false.into());
        }
        if let Some(number) = whole_number(word) {
            return Ok(number.into());
        }
        let number = word.parse().map_err(|_| "a number is missing")?;
        self.has_fraction |= word.contains(['.', 'e', 'E']);
        Ok(Value { number, is_whole: !word.contains('.') })
    }
}

fn whole_number(word: &str) -> Option<i64> {
    let digits = word.trim_end_matches(['u', 'U', 'l', 'L']).to_ascii_lowercase();
    match digits.strip_prefix("0x") {
        Some(hexadecimal) => i64::from_str_radix(hexadecimal, 16).ok(),
        None => i64::from_str_radix(&digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

fn apply(operator: &str, left: Value, right: Value) -> Outcome {
    let (a, b, is_whole) = (left.number, right.number, left.is_whole && right.is_whole);
    let number = |number| Value { number, is_whole };
    let places = || right.bits().map(|places| places.clamp(0, 63));
    Ok(match operator {
        "||" => (left.holds() || right.holds()).into(),
        "&&" => (left.holds() && right.holds()).into(),
        "|" => (left.bits()? | right.bits()?).into(),
        "^" => (left.bits()? ^ right.bits()?).into(),
        "&" => (left.bits()? & right.bits()?).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "<<" => (left.bits()? << places()?).into(),
        ">>" => (left.bits()? >> places()?).into(),
        "+" => number(a + b),
        "-" => number(a - b),
        "*" => number(a * b),
        _ if b == 0.0 => return Err("it divides by zero".into()),
        "/" => number(if is_whole { (a / b).trunc() } else { a / b }),
        _ => number(a % b),
    })
}
