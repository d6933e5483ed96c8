//! The sink that keeps what its caller wants of each query module.

use super::sink::{Figures, Purpose, Query, Sink};

pub(in crate::turtle) struct QuerySink<'a, T, Keep> {
    keep: &'a Keep,
    kept: Vec<T>,
}

impl<'a, T, Keep: Fn(&Query) -> Option<T>> QuerySink<'a, T, Keep> {
    pub fn new(keep: &'a Keep) -> Self {
        Self { keep, kept: Vec::new() }
    }

    pub fn into_kept(self) -> Vec<T> {
        self.kept
    }
}

impl<T, Keep> Figures for QuerySink<'_, T, Keep> {
    #[inline(always)]
    fn purpose(&self) -> Purpose {
        Purpose::Query
    }
}

impl<T: Send, Keep: Fn(&Query) -> Option<T> + Sync> Sink for QuerySink<'_, T, Keep> {
    fn for_stretch(&self, _first_module: usize) -> Self {
        Self::new(self.keep)
    }

    fn join(stretches: Vec<Self>) -> Option<Self> {
        stretches.into_iter().reduce(|mut all, later| {
            all.kept.extend(later.kept);
            all
        })
    }

    #[inline(always)]
    fn query(&mut self, query: impl FnOnce() -> Query) {
        self.kept.extend((self.keep)(&query()));
    }
}
