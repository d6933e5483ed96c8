//! The built-in functions that need the machine's state.

use std::io::{self, Write};

use super::Machine;
use crate::builtins::{Intrinsic, Value, printf};
use crate::bytecode::{Place, Site};
use crate::source::{Diagnostic, Span};
use crate::vm::runtime::Outcome;
use crate::vm::{Printer, Runtime};

impl Machine {
    pub(super) fn intrinsic(
        &mut self,
        runtime: &Runtime,
        intrinsic: Intrinsic,
        site: &Site,
        span: Span,
    ) -> Outcome<f64> {
        let number = |index| site.arguments.get(index).map_or(0.0, |place| self.numbers(place)[0]);
        let (x, y) = (number(0), number(1));
        match intrinsic {
            Intrinsic::Normal => return Ok(x + y * self.random.normal()),
            Intrinsic::Beta if x > 0.0 && y > 0.0 => return Ok(self.random.beta(x, y)),
            Intrinsic::Beta => {
                return Err(format!("`bran` takes two numbers above 0, not {x} and {y}").into());
            }
            Intrinsic::Binomial => {
                self.spend(runtime, x as u64)?;
                return Ok((0..x as u64).filter(|_| self.random.uniform() < y).count() as f64);
            }
            Intrinsic::Step => return Ok(self.step as f64),
            Intrinsic::Extent(side) => return Ok(self.extents[side]),
            Intrinsic::Open => return self.open(runtime, site, span),
            Intrinsic::Scan => return self.scan(runtime, x, site),
            Intrinsic::Reseed => self.random.reseed(x as i64 as u64),
            Intrinsic::Stop => self.is_stopped |= x != 1.0,
            _ if self.is_muted => {}
            Intrinsic::Print => {
                let text = self.formatted(runtime, &site.arguments)?;
                // A reader that has gone away is no reason to stop the model.
                let _ = match runtime.controls.printer {
                    Printer::Stdout => io::stdout().write_all(text.as_bytes()),
                    Printer::Stderr => io::stderr().write_all(text.as_bytes()),
                    Printer::Muted => Ok(()),
                };
            }
            Intrinsic::Write => {
                self.files.write(runtime, x, &self.formatted(runtime, &site.arguments[1..])?)?
            }
            Intrinsic::Flush => self.files.check_open(x)?,
            Intrinsic::Close => self.files.close(x)?,
            _ => unreachable!("the compiler turns the other intrinsics into instructions"),
        }
        Ok(0.0)
    }

    fn formatted(&self, runtime: &Runtime, arguments: &[Place]) -> Outcome<String> {
        let values: Vec<f64> = arguments[1..].iter().map(|place| self.numbers(place)[0]).collect();
        Ok(printf::format(self.load(runtime, &arguments[0]).string(), &values)?)
    }

    fn open(&mut self, runtime: &Runtime, site: &Site, span: Span) -> Outcome<f64> {
        let [path, mode]: [Value; 2] =
            [0, 1].map(|index| self.load(runtime, &site.arguments[index]));
        match self.files.open(runtime, path.text(), mode.string()) {
            Err(fault)
                if runtime.program.habits.forgives_faults && mode.string().starts_with('r') =>
            {
                runtime.environment.remark(Diagnostic::warning(fault.diagnostic.message).at(span));
                Ok(-1.0)
            }
            opened => opened,
        }
    }

    fn scan(&mut self, runtime: &Runtime, file: f64, site: &Site) -> Outcome<f64> {
        let pattern = self.load(runtime, &site.arguments[1]);
        let Some(numbers) = self.files.scan(file, pattern.string())? else { return Ok(-1.0) };
        for (target, &number) in site.arguments[2..].iter().zip(&numbers) {
            self.store(target, [number; 3]);
        }
        Ok(numbers.len() as f64)
    }
}
