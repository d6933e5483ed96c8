//! Builds the lists of comprehensions.

use super::calls::{kind_of, remember, to_numbers};
use super::{Machine, to_value};
use crate::builtins::{Type, check_length};
use crate::bytecode::Site;
use crate::vm::Runtime;

/// Stands for a comprehension among the remembered calls, so that equal lists are one value.
const COMPREHENSION: usize = 0;

impl Machine {
    pub(super) fn push_element(&mut self, site: &Site) -> Result<(), String> {
        let (numbers, width) = (self.numbers(&site.arguments[0]), site.arguments[0].ty.width());
        if !numbers.iter().all(|number| number.is_finite()) {
            return Err("an element of this list is not a finite number".into());
        }
        let list = self.lists.last_mut().expect("a list is begun before it is added to");
        list.extend(&numbers[..width]);
        check_length(list.len() / width)
    }

    pub(super) fn end_list(&mut self, runtime: &Runtime, site: &Site) -> Result<(), String> {
        let numbers = self.lists.pop().unwrap_or_default();
        let Type::List(element) = &site.result.ty else {
            unreachable!("a comprehension gives a list")
        };
        let key = (
            COMPREHENSION,
            numbers.iter().map(|n| n.to_bits()).chain([kind_of(element)]).collect(),
        );
        let result = match runtime.heap.recall(&key) {
            Some(result) => result,
            None => {
                let values =
                    numbers.chunks(element.width()).map(|part| to_value(runtime, element, part));
                let result = to_numbers(runtime, values.collect())?;
                let handles =
                    numbers.iter().filter(|_| element.is_handle()).map(|&n| n as usize).collect();
                remember(runtime, key, result, &site.result.ty, handles)?
            }
        };
        self.store(&site.result, result);
        Ok(())
    }
}
