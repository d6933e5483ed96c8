//! A listing of a program, for `lsc check --emit bytecode`.

use super::{Instruction, Op, Place, Probe, Program, Register, Site, Template};
use crate::builtins::Value;
use crate::source::Sources;

pub(crate) fn disassemble(program: &Program, sources: &Sources) -> String {
    let mut headings = vec![(program.preparation, "preparation".to_owned())];
    headings.push((program.late_preparation, "options, after Start".to_owned()));
    for (index, update) in program.updates.iter().enumerate() {
        headings.push((update.code, format!("update {index}")));
        headings.extend(update.check.map(|check| (check, format!("check of update {index}"))));
    }
    headings.extend(program.axiom.map(|address| (address, "axiom".to_owned())));
    for (moment, address) in program.systems.iter().flat_map(|system| &system.blocks) {
        headings.push((*address, format!("{moment:?}")));
    }
    for rule in &program.rules {
        let head = sources.text(rule.span).lines().next().unwrap_or_default();
        headings.push((rule.code, format!("{:?} {head}", rule.stage)));
        if let Probe::Guard(guard) | Probe::TracedGuard(guard) = rule.probe {
            headings.push((guard, "whether it would apply".to_owned()));
        }
        headings.extend(rule.contest.map(|contest| {
            (contest.winning, format!("if chosen, with weight {}", name(program, contest.weight)))
        }));
    }
    headings.extend(
        program.functions.iter().map(|routine| (routine.entry, format!("fn {}", routine.name))),
    );
    headings.sort();
    let (mut headings, mut listing) = (headings.into_iter().peekable(), String::new());
    for (address, &instruction) in (0..).zip(&program.code) {
        if let Some((_, heading)) = headings.next_if(|(start, _)| *start == address) {
            listing += &format!("; {heading}\n");
        }
        let op = format!("{:?}", instruction.op);
        listing += &format!("{address:6}  {op:19}{}\n", meaning(program, instruction));
    }
    listing
}

fn name(program: &Program, register: Register) -> &str {
    &program.register_names[usize::from(register)]
}

fn meaning(program: &Program, instruction: Instruction) -> String {
    let index = instruction.index();
    let operand = |field| match field {
        "a" => name(program, instruction.a).to_owned(),
        "b" => name(program, instruction.b).to_owned(),
        "c" => name(program, instruction.c).to_owned(),
        "math" => program.maths[usize::from(instruction.math)].name().to_owned(),
        "address" => index.to_string(),
        "dimension" => format!("`{}`", program.dimensions[usize::from(instruction.c)].array),
        "function" => program.functions[index].name.clone(),
        "template" => template(program, &program.templates[index]),
        _ => site(program, instruction.op, &program.sites[index]),
    };
    let parts = instruction.op.meaning().split(['{', '}']).enumerate();
    parts.map(|(at, part)| if at % 2 == 1 { operand(part) } else { part.to_owned() }).collect()
}

fn site(program: &Program, op: Op, site: &Site) -> String {
    let place = |place: &Place| {
        place.used().iter().map(|&r| name(program, r)).collect::<Vec<_>>().join(" ")
    };
    let call = format!(
        "{}({})",
        site.name,
        site.arguments.iter().map(place).collect::<Vec<_>>().join(", ")
    );
    match op {
        Op::Builtin | Op::Call | Op::ListEnd | Op::ListElement | Op::Grow => {
            format!("{} = {call}", place(&site.result))
        }
        _ => call,
    }
}

fn template(program: &Program, template: &Template) -> String {
    let number = |&value: &f32| Value::Number(value.into()).to_string();
    let mut values: Vec<_> = template.values.iter().map(number).collect();
    for patch in &template.patches {
        let term = |sign, register, idle| match name(program, register) {
            name if name == idle => String::new(),
            name => format!(" {sign} {name}"),
        };
        values[usize::from(patch.at)] =
            [name(program, patch.x).to_owned(), term('*', patch.y, "1"), term('+', patch.z, "-0")]
                .concat();
    }
    let mut values = values.into_iter();
    let module = |&symbol| match &program.alphabet[symbol] {
        info if info.width == 0 => info.name.clone(),
        info => format!(
            "{}({})",
            info.name,
            values.by_ref().take(info.width).collect::<Vec<_>>().join(",")
        ),
    };
    template.symbols[..template.symbol_count].iter().map(module).collect::<Vec<_>>().join(" ")
}
