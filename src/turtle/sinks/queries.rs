//! The sink that keeps what its caller wants of each query module.

use super::sink::{Figures, Purpose, Query, Sink};

type Keep<'a, T> = &'a (dyn Fn(&Query) -> Option<T> + Sync);

pub(in crate::turtle) struct QuerySink<'a, T> {
    keep: Keep<'a, T>,
    kept: Vec<T>,
}

impl<'a, T> QuerySink<'a, T> {
    pub fn new(keep: Keep<'a, T>) -> Self {
        Self { keep, kept: Vec::new() }
    }

    pub fn into_kept(self) -> Vec<T> {
        self.kept
    }
}

impl<T> Figures for QuerySink<'_, T> {
    #[inline(always)]
    fn purpose(&self) -> Purpose {
        Purpose::Query
    }
}

impl<T: Send> Sink for QuerySink<'_, T> {
    fn for_stretch(&self, _first_module: usize) -> Self {
        Self::new(self.keep)
    }

    fn join(stretches: Vec<Self>) -> Option<Self> {
        stretches.into_iter().reduce(|mut all, later| {
            all.kept.extend(later.kept);
            all
        })
    }

    #[inline]
    fn query(&mut self, query: impl FnOnce() -> Query) {
        self.kept.extend((self.keep)(&query()));
    }
}
