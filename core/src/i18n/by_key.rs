//! A map from message keys, with a cheap hash.
//!
//! The standard one guards against keys that a caller chose. These are the application's own, and
//! each translated failure looks up several.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

pub(super) type ByKey<T> = HashMap<String, T, BuildHasherDefault<KeyHasher>>;

#[derive(Default)]
pub(super) struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        /// 2⁶⁴ over the golden ratio, which spreads the bits evenly.
        const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
        let (words, rest) = bytes.as_chunks();
        let rest = rest.iter().fold(0, |word, byte| word << 8 | u64::from(*byte));
        for word in words.iter().map(|word| u64::from_le_bytes(*word)).chain([rest]) {
            self.0 = (self.0 ^ word).wrapping_mul(SPREAD).rotate_left(32);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
