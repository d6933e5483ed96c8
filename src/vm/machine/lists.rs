//! Goes through lists, and builds those of comprehensions.

use super::calls::{CALL_COST, kind_of};
use super::{Machine, to_value};
use crate::builtins::Type;
use crate::builtins::lists::check_length;
use crate::bytecode::Site;
use crate::vm::Runtime;
use crate::vm::runtime::Outcome;

/// Stands for a comprehension among the remembered calls, so that equal lists are one value.
const COMPREHENSION: usize = 0;

impl Machine {
    pub(super) fn take_element(&mut self, runtime: &Runtime, site: &Site) -> Outcome<()> {
        self.spent += CALL_COST;
        let (list, index) =
            (self.load(runtime, &site.arguments[0]), self.numbers(&site.arguments[1]));
        let element = list.list()[index[0] as usize].clone();
        self.store(&site.result, runtime.heap.hold(element, self.holder(runtime))?);
        Ok(())
    }

    pub(super) fn push_element(&mut self, site: &Site) -> Outcome<()> {
        let (numbers, width) = (self.numbers(&site.arguments[0]), site.arguments[0].ty.width());
        if !numbers.iter().all(|number| number.is_finite()) {
            return Err("an element of this list is not a finite number".to_owned().into());
        }
        let list = self.lists.last_mut().expect("a list is begun before it is added to");
        list.extend(&numbers[..width]);
        Ok(check_length(list.len() / width)?)
    }

    pub(super) fn end_list(&mut self, runtime: &Runtime, site: &Site) -> Outcome<()> {
        let numbers = self.lists.pop().unwrap_or_default();
        let Type::List(element) = &site.result.ty else {
            unreachable!("a comprehension gives a list")
        };
        let key = (
            COMPREHENSION,
            numbers.iter().map(|n| n.to_bits()).chain([kind_of(element)]).collect(),
        );
        let holder = self.holder(runtime);
        let result = match runtime.heap.recall(&key, holder) {
            Some(result) => result,
            None => {
                let values =
                    numbers.chunks(element.width()).map(|part| to_value(runtime, element, part));
                let handles =
                    numbers.iter().filter(|_| element.is_handle()).map(|&n| n as usize).collect();
                runtime.heap.remember(key, values.collect(), handles, holder)?
            }
        };
        self.store(&site.result, result);
        Ok(())
    }
}
