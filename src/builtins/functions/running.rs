//! Functions that look at or act on the run: steps, errors, printing and files.

use super::{Call, CallError, Function, Intrinsic, Run, Value};
use crate::builtins::printf;

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "step() -> number",
        text: "The number of the step under way, from 1. In the homomorphism, the steps taken \
               so far.",
        example: "derivation length: 5\nAxiom: Bud\nhomomorphism\nBud --> @O(1 + step())",
        run: Run::Intrinsic(Intrinsic::Step),
    },
    Function {
        signature: "stop(resume: number) -> number",
        text: "Ends the derivation when this step is done. With 1, as in cpfg's animations, it \
               goes on.",
        example: "derivation length: 99\nAxiom: F\nF : step() > 3 { stop(0); } --> F\nF --> F + F",
        run: Run::Intrinsic(Intrinsic::Stop),
    },
    Function {
        signature: "error(message: string) -> T",
        text: "Ends the run with an error that shows the message and this place.",
        example: "fn side(n) = n < 3 ? error(\"too few sides\") : 2 * sin(180 / n)\nAxiom: F(side(6))",
        run: Run::Cheap(|call| Err(call[0].string().into())),
    },
    Function {
        signature: "format(pattern: string, values: number...) -> string",
        text: "Writes numbers into a pattern with C's conversions: `%g`, `%.2f`, `%e`, `%d`. \
               It takes only numbers; join strings with `+`.",
        example: "Axiom: Part(format(\"bay %d\", 3)) F",
        run: Run::Pure(format),
    },
    Function {
        signature: "printf(pattern: string, values: number...) -> number",
        text: "Prints what `format` would give, and gives 0.",
        example: "Start: { printf(\"%g\\n\", sqrt(2)); }\nAxiom: F",
        run: Run::Intrinsic(Intrinsic::Print),
    },
    Function {
        signature: "fopen(path: string, mode: string) -> number",
        text: "Opens a file to read (\"r\"), write (\"w\") or add to (\"a\"), and gives its \
               number. Writing needs `--allow-write`. A file that can't be read is an error in \
               `.lsys`; in `.l` it gives a warning and -1.",
        example: "Start: { file = fopen(\"std/cloud.lsys\", \"r\"); fclose(file); }\nAxiom: F",
        run: Run::Intrinsic(Intrinsic::Open),
    },
    Function {
        signature: "fscanf(file: number, pattern: string, targets: number...) -> number",
        text: "Reads numbers into variables, each written `&name`. Gives how many it read, or \
               -1 at the file's end.",
        example: "Start: { x = 1; file = fopen(\"std/cloud.lsys\", \"r\"); fscanf(file, \"%f\", &x); }\nAxiom: F(x)",
        run: Run::Intrinsic(Intrinsic::Scan),
    },
    Function {
        signature: "fscan(file: number, pattern: string, targets: number...) -> number",
        text: "The name that cpfg's manual gives `fscanf`.",
        example: "Start: { x = 1; file = fopen(\"std/cloud.lsys\", \"r\"); fscan(file, \"%f\", &x); }\nAxiom: F(x)",
        run: Run::Intrinsic(Intrinsic::Scan),
    },
    Function {
        signature: "fprintf(file: number, pattern: string, values: number...) -> number",
        text: "As `printf`, to a file that is open for writing.",
        example: "param log = 0\nStart: { if (log) { fprintf(fopen(\"log.txt\", \"w\"), \"%g\\n\", 1); } }\nAxiom: F",
        run: Run::Intrinsic(Intrinsic::Write),
    },
    Function {
        signature: "fflush(file: number) -> number",
        text: "Accepted for cpfg's sake: a file is saved whole when the run ends.",
        example: "Start: { fflush(fopen(\"std/cloud.lsys\", \"r\")); }\nAxiom: F",
        run: Run::Intrinsic(Intrinsic::Flush),
    },
    Function {
        signature: "fclose(file: number) -> number",
        text: "Closes a file. What was written to it is saved when the run ends well.",
        example: "Start: { fclose(fopen(\"std/cloud.lsys\", \"r\")); }\nAxiom: F",
        run: Run::Intrinsic(Intrinsic::Close),
    },
    Function {
        signature: "vvXmin(unused: number = 0) -> number",
        text: "The least x of the model as the last step left it.",
        example: "Axiom: F A\nA --> F(1 + fabs(vvXmin()))",
        run: Run::Intrinsic(Intrinsic::Extent(0)),
    },
    Function {
        signature: "vvYmin(unused: number = 0) -> number",
        text: "The least y of the model as the last step left it.",
        example: "Axiom: F A\nA --> F(1 + fabs(vvYmin()))",
        run: Run::Intrinsic(Intrinsic::Extent(1)),
    },
    Function {
        signature: "vvZmin(unused: number = 0) -> number",
        text: "The least z of the model as the last step left it.",
        example: "Axiom: F A\nA --> F(1 + fabs(vvZmin()))",
        run: Run::Intrinsic(Intrinsic::Extent(2)),
    },
    Function {
        signature: "vvXmax(unused: number = 0) -> number",
        text: "The greatest x of the model as the last step left it.",
        example: "Axiom: F A\nA --> F(1 + fabs(vvXmax()))",
        run: Run::Intrinsic(Intrinsic::Extent(3)),
    },
    Function {
        signature: "vvYmax(unused: number = 0) -> number",
        text: "The greatest y of the model as the last step left it.",
        example: "Axiom: F A\nA --> F(1 + fabs(vvYmax()))",
        run: Run::Intrinsic(Intrinsic::Extent(4)),
    },
    Function {
        signature: "vvZmax(unused: number = 0) -> number",
        text: "The greatest z of the model as the last step left it.",
        example: "Axiom: F A\nA --> F(1 + fabs(vvZmax()))",
        run: Run::Intrinsic(Intrinsic::Extent(5)),
    },
];

fn format(call: &Call) -> Result<Value, CallError> {
    let values: Vec<f64> = call.arguments[1..].iter().map(Value::number).collect();
    let mut text = call[0].text().clone();
    text.text = printf::format(&text.text, &values)?;
    Ok(text.into())
}
