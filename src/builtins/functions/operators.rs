//! The operators, typed and run as functions whose names nobody can write.

use super::lists::{element, joined, range};
use super::{Call, CallError, Function, Intrinsic, Run, Shortcut, Value};
use crate::builtins::Text;
use crate::limits::MAX_TEXT;
use crate::source::Origin;

const fn operator(signature: &'static str, run: Run) -> Function {
    Function { signature, text: "", example: "", run }
}

pub(crate) const OPERATORS: &[Function] = &[
    operator("+(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Add)),
    operator("+(a: vec3, b: vec3) -> vec3", Run::Intrinsic(Intrinsic::Add)),
    operator("-(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Subtract)),
    operator("-(a: vec3, b: vec3) -> vec3", Run::Intrinsic(Intrinsic::Subtract)),
    operator("*(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Multiply)),
    operator("*(a: vec3, b: number) -> vec3", Run::Intrinsic(Intrinsic::Multiply)),
    operator("*(a: number, b: vec3) -> vec3", Run::Intrinsic(Intrinsic::Multiply)),
    operator("*(a: vec3, b: vec3) -> vec3", Run::Intrinsic(Intrinsic::Multiply)),
    operator("/(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Divide)),
    operator("/(a: vec3, b: number) -> vec3", Run::Intrinsic(Intrinsic::Divide)),
    operator("%(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Remainder)),
    operator("^(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Power)),
    operator("<(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Less)),
    operator("<=(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::LessOrEqual)),
    operator(">(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Greater)),
    operator(">=(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::GreaterOrEqual)),
    operator("==(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Equal)),
    operator("!=(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Unequal)),
    operator("&&(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::And)),
    operator("||(a: number, b: number) -> number", Run::Intrinsic(Intrinsic::Or)),
    operator("-(a: number) -> number", Run::Intrinsic(Intrinsic::Negate)),
    operator("-(a: vec3) -> vec3", Run::Intrinsic(Intrinsic::Negate)),
    operator("!(a: number) -> number", Run::Intrinsic(Intrinsic::Not)),
    operator(".x(v: vec3) -> number", Run::Intrinsic(Intrinsic::Coordinate(0))),
    operator(".y(v: vec3) -> number", Run::Intrinsic(Intrinsic::Coordinate(1))),
    operator(".z(v: vec3) -> number", Run::Intrinsic(Intrinsic::Coordinate(2))),
    operator("==(a: vec3, b: vec3) -> number", Run::Cheap(|c| Ok(c[0].equals(&c[1]).into()))),
    operator("!=(a: vec3, b: vec3) -> number", Run::Cheap(|c| Ok((!c[0].equals(&c[1])).into()))),
    operator("==(a: string, b: string) -> number", Run::Cheap(|c| Ok(c[0].equals(&c[1]).into()))),
    operator(
        "!=(a: string, b: string) -> number",
        Run::Cheap(|c| Ok((!c[0].equals(&c[1])).into())),
    ),
    operator("+(a: string, b: string) -> string", Run::Pure(join_strings)),
    operator("+(a: [T], b: [T]) -> [T]", Run::Pure(|call| joined(call.arguments))),
    operator(
        "..(from: number, to: number) -> [number]",
        Run::Shortened(Shortcut::Range, |call| range(call[0].number(), call[1].number(), 1.0)),
    ),
    operator(
        "[,](elements: T...) -> [T]",
        Run::Shortened(Shortcut::List, |call| Ok(call.arguments.iter().cloned().collect())),
    ),
    operator(
        "[](list: [T], index: number) -> T",
        Run::Cheap(|call| element(call[0].list(), call[1].number())),
    ),
];

/// As a path, the result is relative to what its start was.
fn join_strings(call: &Call) -> Result<Value, CallError> {
    let (start, end) = (call[0].text(), call[1].text());
    if start.text.len() + end.text.len() > MAX_TEXT {
        return Err(format!("a string is past the limit of {MAX_TEXT} bytes").into());
    }
    let origin = if end.origin == Origin::Untrusted { &end.origin } else { &start.origin };
    Ok(Text { text: format!("{}{}", start.text, end.text), origin: origin.clone() }.into())
}
