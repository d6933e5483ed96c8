//! Functions of numbers.

use std::f64::consts::PI;

use super::{Call, CallError, Function, Intrinsic, Run, Value};

/// The checker knows it, since cpfg lets it take a second argument.
pub(crate) const ATAN: Function = Function {
    signature: "atan(x: number) -> number",
    text: "The angle, from -90 to 90 degrees, whose tangent is `x`.",
    example: "Axiom: F(atan(1))",
    run: Run::Math(|x| degrees(libm::atan(x))),
};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "sin(angle: number) -> number",
        text: "The sine of an angle in degrees.",
        example: "Axiom: F(sin(30))",
        run: Run::Math(|angle| libm::sin(radians(angle))),
    },
    Function {
        signature: "cos(angle: number) -> number",
        text: "The cosine of an angle in degrees.",
        example: "Axiom: F(cos(60))",
        run: Run::Math(|angle| libm::cos(radians(angle))),
    },
    Function {
        signature: "tan(angle: number) -> number",
        text: "The tangent of an angle in degrees.",
        example: "Axiom: F(tan(45))",
        run: Run::Math(|angle| libm::tan(radians(angle))),
    },
    Function {
        signature: "asin(x: number) -> number",
        text: "The angle, from -90 to 90 degrees, whose sine is `x`.",
        example: "Axiom: F(asin(0.5))",
        run: Run::Math(|x| degrees(libm::asin(x))),
    },
    Function {
        signature: "acos(x: number) -> number",
        text: "The angle, from 0 to 180 degrees, whose cosine is `x`.",
        example: "Axiom: F(acos(0.5))",
        run: Run::Math(|x| degrees(libm::acos(x))),
    },
    ATAN,
    Function {
        signature: "atan2(y: number, x: number) -> number",
        text: "The angle of the point (x, y) from the x axis, from -180 to 180 degrees.",
        example: "Axiom: +(atan2(1, -1)) F",
        run: Run::Math2(|y, x| degrees(libm::atan2(y, x))),
    },
    Function {
        signature: "exp(x: number) -> number",
        text: "e to the power `x`.",
        example: "Axiom: F(exp(1))",
        run: Run::Math(libm::exp),
    },
    Function {
        signature: "log(x: number) -> number",
        text: "The natural logarithm.",
        example: "Axiom: F(log(10))",
        run: Run::Math(libm::log),
    },
    Function {
        signature: "sqrt(x: number) -> number",
        text: "The square root.",
        example: "Axiom: F(sqrt(2))",
        run: Run::Math(f64::sqrt),
    },
    Function {
        signature: "abs(x: number) -> number",
        text: "The absolute value.",
        example: "Axiom: F(abs(-2))",
        run: Run::Math(f64::abs),
    },
    Function {
        signature: "fabs(x: number) -> number",
        text: "The absolute value, under cpfg's name.",
        example: "Axiom: F(fabs(-2))",
        run: Run::Math(f64::abs),
    },
    Function {
        signature: "floor(x: number) -> number",
        text: "The largest whole number that is not above `x`.",
        example: "Axiom: F(floor(2.7))",
        run: Run::Math(f64::floor),
    },
    Function {
        signature: "ceil(x: number) -> number",
        text: "The smallest whole number that is not below `x`.",
        example: "Axiom: F(ceil(2.1))",
        run: Run::Math(f64::ceil),
    },
    Function {
        signature: "round(x: number) -> number",
        text: "The nearest whole number. Halves go away from zero.",
        example: "Axiom: F(round(2.5))",
        run: Run::Math(f64::round),
    },
    Function {
        signature: "trunc(x: number) -> number",
        text: "`x` without its fraction.",
        example: "Axiom: F(trunc(2.7))",
        run: Run::Math(f64::trunc),
    },
    Function {
        signature: "sign(x: number) -> number",
        text: "1 for a positive number, -1 for a negative one, and 0 for 0.",
        example: "Axiom: F(sign(7))",
        run: Run::Math(|x| f64::from(x > 0.0) - f64::from(x < 0.0)),
    },
    Function {
        signature: "mod(x: number, period: number) -> number",
        text: "`x` wrapped to lie from 0 up to `period`. Unlike `%`, it keeps fractions and is \
               never negative.",
        example: "Axiom: F(mod(-0.5, 2))",
        run: Run::Math2(f64::rem_euclid),
    },
    Function {
        signature: "min(a: number, b: number) -> number",
        text: "The smaller of two numbers.",
        example: "Axiom: F(min(2, 3))",
        run: Run::Math2(|a, b| if a < b || a.is_nan() { a } else { b }),
    },
    Function {
        signature: "max(a: number, b: number) -> number",
        text: "The larger of two numbers.",
        example: "Axiom: F(max(2, 3))",
        run: Run::Math2(|a, b| if a > b || a.is_nan() { a } else { b }),
    },
    Function {
        signature: "clamp(x: number, least: number, most: number) -> number",
        text: "`x`, held between two bounds.",
        example: "Axiom: F(clamp(7, 0, 1))",
        run: Run::Cheap(|call| {
            Ok(call[0].number().max(call[1].number()).min(call[2].number()).into())
        }),
    },
    Function {
        signature: "mix(a: number, b: number, t: number) -> number",
        text: "The number the fraction `t` of the way from `a` to `b`.",
        example: "Axiom: F(mix(2, 4, 0.25))",
        run: Run::Intrinsic(Intrinsic::Mix),
    },
    Function {
        signature: "smoothstep(from: number, to: number, x: number) -> number",
        text: "0 before `from`, 1 after `to`, and a smooth S between.",
        example: "Axiom: F(smoothstep(0, 10, 3))",
        run: Run::Cheap(smoothstep),
    },
];

fn radians(degrees: f64) -> f64 {
    degrees * PI / 180.0
}

fn degrees(radians: f64) -> f64 {
    radians * 180.0 / PI
}

fn smoothstep(call: &Call) -> Result<Value, CallError> {
    let [from, to, x] = [0, 1, 2].map(|index| call[index].number());
    let t =
        if from == to { f64::from(x >= to) } else { ((x - from) / (to - from)).clamp(0.0, 1.0) };
    Ok((t * t * (3.0 - 2.0 * t)).into())
}
