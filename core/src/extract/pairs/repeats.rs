//! Finds the pairs that have one key, with no search of the rest and in eight bytes for each pair.

use std::hash::{BuildHasher, RandomState};

use super::Pair;

/// The bits of an entry that say where its pair starts. The others are of its key's hash.
const START: u64 = (1 << 40) - 1;

pub(super) struct Repeats {
    hasher: RandomState,
    sorted: Vec<u64>,
}

impl Repeats {
    pub(super) fn of(encoded: &[u8]) -> Self {
        let hasher = RandomState::new();
        let entry = |pair: Pair<'_>| hasher.hash_one(&*pair.key()) & !START | pair.start as u64;
        let mut sorted = Vec::with_capacity(Pair::all(encoded).count());
        sorted.extend(Pair::all(encoded).map(entry));
        sorted.sort_unstable();
        Self { hasher, sorted }
    }

    /// Where the pairs start that may have this key, from `start` on.
    pub(super) fn from<'r>(
        &'r self,
        key: &str,
        start: usize,
    ) -> impl Iterator<Item = usize> + use<'r> {
        let hash = self.hasher.hash_one(key) & !START;
        let first = self.sorted.partition_point(|entry| *entry < hash | start as u64);
        let same = self.sorted[first..].iter().take_while(move |entry| *entry & !START == hash);
        same.map(|entry| (entry & START) as usize)
    }
}
