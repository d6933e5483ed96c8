//! The view settings that have been worked out.
//!
//! Of two settings of one name the later in the text holds, whichever was worked out first. So the
//! host is given them again, in the order of the text, from any that changes.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::builtins::{Reader, Value};
use crate::bytecode::Site;
use crate::vm::Runtime;
use crate::vm::runtime::Outcome;

/// Each by its place in the text.
#[derive(Clone, Default)]
pub(super) struct View(Arc<BTreeMap<usize, Value>>);

impl View {
    pub fn set(&mut self, runtime: &Runtime, site: &Site, value: Value) -> Outcome<()> {
        Arc::make_mut(&mut self.0).insert(site.index, value);
        self.apply_from(runtime, site.index)
    }

    /// Goes back to how the settings were before a sub-model's parameters changed them.
    pub fn restore(&mut self, runtime: &Runtime, earlier: Self) -> Outcome<()> {
        let has_changed = !Arc::ptr_eq(&self.0, &earlier.0);
        *self = earlier;
        if has_changed { self.apply_from(runtime, 0) } else { Ok(()) }
    }

    /// How many of them the run itself reads. It only ever rises, so it dates the view.
    pub fn count_read(&self, runtime: &Runtime) -> usize {
        self.0
            .keys()
            .filter(|&&index| runtime.program.settings[index].reader != Reader::Picture)
            .count()
    }

    fn apply_from(&self, runtime: &Runtime, first: usize) -> Outcome<()> {
        let apply = |(&index, value): (&usize, _)| {
            runtime.host.apply_setting(runtime, runtime.program.settings[index], value)
        };
        Ok(self.0.range(first..).try_for_each(apply)?)
    }
}
