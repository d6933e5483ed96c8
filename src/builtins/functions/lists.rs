//! Functions of lists.

use glam::DVec3;

use super::index_cache::IndexCache;
use super::{Call, CallError, Function, Run, Value};
use crate::limits::MAX_ELEMENTS;

const EMPTY: &str = "the list is empty";

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "count(list: [T]) -> number",
        text: "How many elements a list has.",
        example: "Axiom: F(count([4, 5, 6]))",
        run: Run::Cheap(|call| Ok((call[0].list().len() as f64).into())),
    },
    Function {
        signature: "range(from: number, to: number, step: number = 1) -> [number]",
        text: "The numbers from `from` up to `to`, which is left out. `a..b` is `range(a, \
               b)`.",
        example: "Axiom: for (x in range(1, 3, 0.5)) { F(x) + }",
        run: Run::Pure(|call| range(call[0].number(), call[1].number(), call[2].number())),
    },
    Function {
        signature: "first(list: [T]) -> T",
        text: "A list's first element.",
        example: "Axiom: F(first([4, 5, 6]))",
        run: Run::Cheap(|call| element(call[0].list(), 0.0)),
    },
    Function {
        signature: "last(list: [T]) -> T",
        text: "A list's last element.",
        example: "Axiom: F(last([4, 5, 6]))",
        run: Run::Cheap(|call| call[0].list().last().cloned().ok_or_else(|| EMPTY.into())),
    },
    Function {
        signature: "slice(list: [T], from: number, to: number) -> [T]",
        text: "The elements from index `from` up to `to`, which is left out. Both are held to \
               the list's ends.",
        example: "Axiom: F(sum(slice([4, 5, 6], 1, 3)))",
        run: Run::Pure(slice),
    },
    Function {
        signature: "reverse(list: [T]) -> [T]",
        text: "The list from its end to its start.",
        example: "Axiom: F(first(reverse([4, 5, 6])))",
        run: Run::Pure(|call| Ok(call[0].list().iter().rev().cloned().collect())),
    },
    Function {
        signature: "flatten(lists: [[T]]) -> [T]",
        text: "Several lists joined into one.",
        example: "Axiom: F(count(flatten([[1, 2], [3]])))",
        run: Run::Pure(|call| joined(call[0].list())),
    },
    Function {
        signature: "sort(list: [T], keys: [number]) -> [T]",
        text: "The list ordered by `keys`, one for each element, smallest first. Ties keep \
               their order.",
        example: "Axiom: F(first(sort([4, 5, 6], [3, 1, 2])))",
        run: Run::Pure(sort),
    },
    Function {
        signature: "sum(numbers: [number]) -> number",
        text: "The sum of a list.",
        example: "Axiom: F(sum([4, 5, 6]))",
        run: Run::Cheap(|call| {
            static SUMS: Totals = Totals::new();
            total(&SUMS, call, || Some(numbers(&call[0]).fold(0.0, |sum, x| sum + x).into()))
        }),
    },
    Function {
        signature: "sum(vectors: [vec3]) -> vec3",
        text: "The sum of a list of vectors.",
        example: "Axiom: Move(sum([vec3(1, 0, 0), vec3(0, 1, 0)])) F",
        run: Run::Cheap(|call| {
            static SUMS: Totals = Totals::new();
            total(&SUMS, call, || {
                Some(call[0].list().iter().map(Value::vec3).sum::<DVec3>().into())
            })
        }),
    },
    Function {
        signature: "min(numbers: [number]) -> number",
        text: "The smallest number of a list.",
        example: "Axiom: F(min([4, 5, 6]))",
        run: Run::Cheap(|call| {
            static MINIMA: Totals = Totals::new();
            total(&MINIMA, call, || numbers(&call[0]).reduce(f64::min).map(Value::from))
        }),
    },
    Function {
        signature: "max(numbers: [number]) -> number",
        text: "The largest number of a list.",
        example: "Axiom: F(max([4, 5, 6]))",
        run: Run::Cheap(|call| {
            static MAXIMA: Totals = Totals::new();
            total(&MAXIMA, call, || numbers(&call[0]).reduce(f64::max).map(Value::from))
        }),
    },
];

type Totals = IndexCache<Vec<Value>, Option<Value>>;

/// Reduces a list to one value. A long list that is asked about for each of its elements, as in
/// `[x / sum(xs) for x in xs]`, keeps its total.
fn total(
    known: &Totals,
    call: &Call,
    reduce: impl Fn() -> Option<Value>,
) -> Result<Value, CallError> {
    const MIN_KEPT_LENGTH: usize = 64;
    let total = match &call[0] {
        Value::List(list) if list.len() >= MIN_KEPT_LENGTH => {
            known.query(list, &reduce, |kept| kept.cloned().unwrap_or_else(&reduce))
        }
        _ => reduce(),
    };
    Ok(total.ok_or(EMPTY)?)
}

fn numbers(list: &Value) -> impl Iterator<Item = f64> {
    list.list().iter().map(Value::number)
}

pub(crate) fn check_length(length: usize) -> Result<(), CallError> {
    if length > MAX_ELEMENTS {
        return Err(format!("a list is past the limit of {MAX_ELEMENTS} elements").into());
    }
    Ok(())
}

/// How many numbers a range has. A loop and a list both go by this.
pub(crate) fn range_length(from: f64, to: f64, step: f64) -> usize {
    // Rounding must not add a last element that is all but `to`.
    ((to - from) / step - 1e-9).ceil() as usize
}

pub(super) fn range(from: f64, to: f64, step: f64) -> Result<Value, CallError> {
    if step == 0.0 {
        return Err("a range's step is zero".into());
    }
    let length = range_length(from, to, step);
    check_length(length)?;
    Ok((0..length).map(|index| from + step * index as f64).collect())
}

pub(super) fn element(list: &[Value], index: f64) -> Result<Value, CallError> {
    list.get(index as usize).filter(|_| index >= 0.0).cloned().ok_or_else(|| match list.len() {
        0 => EMPTY.into(),
        length => format!("the index is {index}, but the list has only 0 to {}", length - 1).into(),
    })
}

pub(super) fn joined(lists: &[Value]) -> Result<Value, CallError> {
    check_length(lists.iter().map(|list| list.list().len()).sum())?;
    Ok(lists.iter().flat_map(Value::list).cloned().collect())
}

fn slice(call: &Call) -> Result<Value, CallError> {
    let (from, to) = (call[1].number() as usize, call[2].number() as usize);
    Ok(call[0].list().iter().take(to).skip(from).cloned().collect())
}

fn sort(call: &Call) -> Result<Value, CallError> {
    let (list, keys) = (call[0].list(), call[1].list());
    if list.len() != keys.len() {
        return Err(format!(
            "the list has {} elements, but there are {} keys",
            list.len(),
            keys.len()
        )
        .into());
    }
    let mut pairs: Vec<_> = numbers(&call[1]).zip(list).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(pairs.into_iter().map(|(_, element)| element.clone()).collect())
}
