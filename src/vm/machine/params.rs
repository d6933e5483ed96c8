//! Holds each `param` to its range or choices, and records it.

use super::Machine;
use crate::builtins::Value;
use crate::bytecode::Site;
use crate::vm::Runtime;
use crate::vm::runtime::Outcome;

/// A `param` as one run has it.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub doc: String,
    pub value: Value,
    pub range: Option<[f64; 2]>,
    pub choices: Option<Vec<Value>>,
    pub step: Option<f64>,
}

impl Machine {
    pub(super) fn record_parameter(&mut self, runtime: &Runtime, site: &Site) -> Outcome<()> {
        let parameter = self.parameter(runtime, site)?;
        parameter.check().inspect_err(|_| {
            runtime.controls.refused.get_or_init(|| parameter.clone());
        })?;
        self.parameters.push(parameter);
        Ok(())
    }

    pub(super) fn parameter(&self, runtime: &Runtime, site: &Site) -> Outcome<Parameter> {
        let declared = &runtime.program.params[site.index];
        let values: Result<Vec<_>, _> =
            site.arguments.iter().map(|p| self.load_finite(runtime, p)).collect();
        let values = values?;
        Ok(Parameter {
            name: site.name.clone(),
            doc: declared.doc.clone(),
            value: values[0].clone(),
            range: declared.has_range.then(|| [values[1].number(), values[2].number()]),
            choices: declared.has_choices.then(|| values[1].list().to_vec()),
            step: declared.has_step.then(|| values[values.len() - 1].number()),
        })
    }
}

impl Parameter {
    pub(super) fn check(&self) -> Outcome<()> {
        let Some(demand) = self.unmet_demand() else { return Ok(()) };
        Err(format!("`{}` is {}, but must be {demand}", self.name, self.value).into())
    }

    fn unmet_demand(&self) -> Option<String> {
        if let Some(choices) =
            self.choices.as_ref().filter(|all| !all.iter().any(|c| c.equals(&self.value)))
        {
            return Some(format!(
                "one of {}",
                choices.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
            ));
        }
        let Value::Number(value) = self.value else { return None };
        if let Some([least, most]) =
            self.range.filter(|&[least, most]| value < least || value > most)
        {
            return Some(format!("from {} to {}", Value::Number(least), Value::Number(most)));
        }
        // A whole step marks a count. A finer one only sets the pace of a slider.
        let (step, start) = (self.step?, self.range.map_or(0.0, |[least, _]| least));
        let is_off = step >= 1.0 && step.fract() == 0.0 && (value - start) % step != 0.0;
        is_off.then(|| match step == 1.0 && start.fract() == 0.0 {
            true => "a whole number".into(),
            false => format!("{start} plus a multiple of {step}"),
        })
    }
}
