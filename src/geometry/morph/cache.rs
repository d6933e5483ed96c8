//! Keeps the set-up of recent poses, so that an animation pays for it once.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use super::{Method, Mix, Morph};
use crate::geometry::Mesh;

/// The set-ups that were used longest ago are dropped beyond either of these.
const MAX_ENTRIES: usize = 64;
const MAX_BYTES: usize = 512 << 20;

static RECENT: Cache = Cache(Mutex::new(Vec::new()));

/// A shape between poses.
pub(crate) fn blend(poses: &[&Arc<Mesh>], mix: &Mix, method: Method) -> Result<Mesh, String> {
    let meshes: Vec<&Mesh> = poses.iter().map(|pose| pose.as_ref()).collect();
    let entry = RECENT.entry(poses, method);
    let morph = entry.morph.get_or_init(|| Morph::new(&meshes, method));
    morph.as_ref().map_err(String::clone)?.mesh(&meshes, mix)
}

/// The most recently used entry comes first.
struct Cache(Mutex<Vec<Arc<Entry>>>);

struct Entry {
    /// A weak handle frees the mesh but keeps its address from being used again.
    poses: Vec<Weak<Mesh>>,
    method: Method,
    morph: OnceLock<Result<Morph, String>>,
}

impl Cache {
    fn entry(&self, poses: &[&Arc<Mesh>], method: Method) -> Arc<Entry> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        entries.retain(|entry| entry.poses.iter().all(|pose| pose.strong_count() > 0));
        let matches = |entry: &Arc<Entry>| {
            let addresses = poses.iter().map(|pose| Arc::as_ptr(pose));
            entry.method == method && entry.poses.iter().map(Weak::as_ptr).eq(addresses)
        };
        let entry = match entries.iter().position(matches) {
            Some(index) => entries.remove(index),
            None => {
                let poses = poses.iter().map(|pose| Arc::downgrade(pose)).collect();
                Arc::new(Entry { poses, method, morph: OnceLock::new() })
            }
        };
        let mut bytes = 0;
        entries.truncate(MAX_ENTRIES - 1);
        entries.retain(|other| {
            bytes += other.morph.get().into_iter().flatten().map(Morph::bytes).sum::<usize>();
            bytes <= MAX_BYTES
        });
        entries.insert(0, entry.clone());
        entry
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_same_poses_share_a_set_up_while_they_live() {
        let cache = Cache(Mutex::default());
        let [a, b] = [(); 2].map(|()| Arc::new(Mesh::default()));
        let first = cache.entry(&[&a, &b], Method::Parts);
        assert!(!Arc::ptr_eq(&first, &cache.entry(&[&b, &a], Method::Parts)));
        assert!(!Arc::ptr_eq(&first, &cache.entry(&[&a, &b], Method::Refined)));
        assert!(Arc::ptr_eq(&first, &cache.entry(&[&a, &b], Method::Parts)));
        drop(b);
        cache.entry(&[&a], Method::Parts);
        assert_eq!(Arc::strong_count(&first), 1);
    }

    #[test]
    fn the_oldest_set_up_makes_room() {
        let cache = Cache(Mutex::default());
        let poses: Vec<_> = (0..=MAX_ENTRIES).map(|_| Arc::new(Mesh::default())).collect();
        let entries: Vec<_> =
            poses.iter().map(|pose| cache.entry(&[pose], Method::Parts)).collect();
        assert_eq!([0, 1].map(|index| Arc::strong_count(&entries[index])), [1, 2]);
    }
}
