//! The arithmetic of `#if`. As in C, whole numbers divide without a remainder, and a name that is
//! no macro is 0.

use crate::limits::MAX_NESTING;

/// From the loosest to the tightest. An operator comes before those that it starts with.
const LEVELS: &[&[&str]] =
    &[&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];

pub(super) fn holds(text: &str) -> Result<bool, String> {
    let mut reader = Reader { rest: text, depth: 0 };
    let value = reader.binary(0)?;
    match reader.rest.trim() {
        "" => Ok(value.number != 0.0),
        rest => Err(format!("`{}` is not expected here", &rest[..rest.ceil_char_boundary(20)])),
    }
}

#[derive(Clone, Copy)]
struct Value {
    number: f64,
    is_whole: bool,
}

impl From<bool> for Value {
    fn from(holds: bool) -> Self {
        Self { number: holds.into(), is_whole: true }
    }
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.trim_start().strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn binary(&mut self, level: usize) -> Result<Value, String> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            left = apply(operator, left, self.binary(level + 1)?)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Value, String> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(format!("it is nested past the limit of {MAX_NESTING}"));
        }
        let value = if self.eat("!") {
            (self.operand()?.number == 0.0).into()
        } else if self.eat("-") {
            apply("-", false.into(), self.operand()?)?
        } else if self.eat("(") {
            let inside = self.binary(0)?;
            self.eat(")").then_some(inside).ok_or("a `)` is missing")?
        } else {
            self.word()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn word(&mut self) -> Result<Value, String> {
        let rest = self.rest.trim_start();
        let end = rest.find(|c: char| !c.is_alphanumeric() && !"._".contains(c));
        let word;
        (word, self.rest) = rest.split_at(end.unwrap_or(rest.len()));
        if word.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Ok(false.into());
        }
        let number = word.parse().map_err(|_| "a number is missing")?;
        Ok(Value { number, is_whole: !word.contains('.') })
    }
}

fn apply(operator: &str, left: Value, right: Value) -> Result<Value, String> {
    let (a, b, is_whole) = (left.number, right.number, left.is_whole && right.is_whole);
    let number = |number| Value { number, is_whole };
    Ok(match operator {
        "||" => (a != 0.0 || b != 0.0).into(),
        "&&" => (a != 0.0 && b != 0.0).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "+" => number(a + b),
        "-" => number(a - b),
        "*" => number(a * b),
        _ if b == 0.0 => return Err("it divides by zero".into()),
        "/" => number(if is_whole { (a / b).trunc() } else { a / b }),
        _ => number(a % b),
    })
}
