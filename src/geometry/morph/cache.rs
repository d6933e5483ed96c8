//! Keeps the set-up of recent poses, so that an animation pays for it once.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use super::error::MorphError;
use super::{Method, Mix, Morph};
use crate::geometry::Mesh;

/// The set-ups that were used longest ago are dropped beyond either of these.
const MAX_ENTRIES: usize = 64;
const MAX_BYTES: usize = 512 << 20;

static RECENT: Cache = Cache::new(MAX_BYTES);

/// A shape between poses.
pub(crate) fn blend(poses: &[&Arc<Mesh>], mix: &Mix, method: Method) -> Result<Mesh, MorphError> {
    let meshes: Vec<&Mesh> = poses.iter().map(|pose| pose.as_ref()).collect();
    let entry = RECENT.entry(poses, method);
    let morph = entry.morph.get_or_init(|| Morph::new(&meshes, method));
    morph.as_ref().map_err(MorphError::clone)?.mesh(&meshes, mix)
}

struct Cache {
    /// The most recently used comes first.
    entries: Mutex<Vec<Arc<Entry>>>,
    max_bytes: usize,
}

struct Entry {
    /// A weak handle frees the mesh but keeps its address from being used again.
    poses: Vec<Weak<Mesh>>,
    method: Method,
    morph: OnceLock<Result<Morph, MorphError>>,
}

impl Cache {
    const fn new(max_bytes: usize) -> Self {
        Self { entries: Mutex::new(Vec::new()), max_bytes }
    }

    fn entry(&self, poses: &[&Arc<Mesh>], method: Method) -> Arc<Entry> {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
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
            bytes <= self.max_bytes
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
        let cache = Cache::new(MAX_BYTES);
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
    fn a_set_up_is_kept_only_within_the_bytes() {
        let corners = vec![glam::Vec3::ZERO, glam::Vec3::X, glam::Vec3::Y];
        let pose = Arc::new(Mesh::new(corners, vec![[0, 1, 2]]));
        let set_up = || Morph::new(&[&pose, &pose], Method::Parts);
        let is_kept = |max_bytes| {
            let cache = Cache::new(max_bytes);
            let first = cache.entry(&[&pose, &pose], Method::Parts);
            first.morph.get_or_init(set_up);
            cache.entry(&[&pose], Method::Parts);
            Arc::strong_count(&first) == 2
        };
        let bytes = set_up().unwrap().bytes();
        assert!(is_kept(bytes) && !is_kept(bytes - 1));
    }

    #[test]
    fn the_oldest_set_up_makes_room() {
        let cache = Cache::new(MAX_BYTES);
        let poses: Vec<_> = (0..=MAX_ENTRIES).map(|_| Arc::new(Mesh::default())).collect();
        let entries: Vec<_> =
            poses.iter().map(|pose| cache.entry(&[pose], Method::Parts)).collect();
        assert_eq!([0, 1].map(|index| Arc::strong_count(&entries[index])), [1, 2]);
    }
}
