//! Search structures for the shapes that a grammar asks about again and again.
//!
//! A question such as "how far is this point from these polygons" takes time in step with the
//! shape, so asking it for each of many points would take quadratic time. An index answers faster,
//! but costs as much to build as some dozens of answers. So it is built only once a shape has been
//! asked about that often. It must give the very same answers, or results would depend on history.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

const QUERIES_BEFORE_INDEX: usize = 48;
const REMEMBERED_SHAPES: usize = 16;

/// The shape asked about last comes first.
pub(super) struct IndexCache<Shape, Index>(Mutex<Vec<Entry<Shape, Index>>>);

struct Entry<Shape, Index> {
    /// A weak handle frees the shape but keeps its address from being used again.
    shape: Weak<Shape>,
    queries: usize,
    index: Option<Arc<OnceLock<Index>>>,
}

impl<Shape, Index> IndexCache<Shape, Index> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// Counts a query, and has it answered, with the shape's index if that is due.
    pub fn query<T>(
        &self,
        shape: &Arc<Shape>,
        build: impl FnOnce() -> Index,
        answer: impl FnOnce(Option<&Index>) -> T,
    ) -> T {
        answer(self.count(shape).as_ref().map(|index| index.get_or_init(build)))
    }

    fn count(&self, shape: &Arc<Shape>) -> Option<Arc<OnceLock<Index>>> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        entries.retain(|entry| entry.shape.strong_count() > 0);
        let known = entries.iter().position(|entry| entry.shape.as_ptr() == Arc::as_ptr(shape));
        let mut entry = match known {
            Some(at) => entries.remove(at),
            None => Entry { shape: Arc::downgrade(shape), queries: 0, index: None },
        };
        entry.queries += 1;
        let is_due = entry.queries > QUERIES_BEFORE_INDEX;
        let index = is_due.then(|| entry.index.get_or_insert_default().clone());
        entries.truncate(REMEMBERED_SHAPES - 1);
        entries.insert(0, entry);
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_is_built_once_and_only_for_a_shape_in_demand() {
        let (cache, [often, once]) = (IndexCache::new(), [1, 1].map(Arc::new));
        let ask = |shape, index: usize| cache.query(shape, || index, |index| index.copied());
        assert!((0..QUERIES_BEFORE_INDEX).all(|_| ask(&often, 0).is_none()));
        assert_eq!([ask(&often, 7), ask(&once, 8), ask(&often, 9)], [Some(7), None, Some(7)]);
    }
}
