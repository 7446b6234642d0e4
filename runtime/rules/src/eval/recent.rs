//! A memo that keeps what has lately been used.
//!
//! Rules go through a file in order, and an instance's neighbours in the graph are mostly its
//! neighbours in the file. So a small memo answers nearly as often as one that keeps everything,
//! and it stays in the processor's cache.

use std::hash::Hash;

use express_schema_storage::hash::HashMap;

use super::Evaluator;

/// The weight at which a generation is old, if no deep evaluation is under way.
const GENERATION: usize = 1 << 13;
/// The same in any case, for each instance of the model.
const GENERATION_FOR_EACH_INSTANCE: usize = 16;

pub struct Recent<K, V> {
    young: HashMap<K, V>,
    old: HashMap<K, V>,
    /// Roughly how much memory `young` takes, in small entries.
    weight: usize,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { young: HashMap::default(), old: HashMap::default(), weight: 0 }
    }
}

impl<K: Hash + Eq + Copy, V> Recent<K, V> {
    #[inline]
    pub fn get(&mut self, key: K) -> Option<&V> {
        if !self.old.is_empty()
            && let Some(value) = self.old.remove(&key)
        {
            self.weight += 1;
            return Some(self.young.entry(key).or_insert(value));
        }
        self.young.get(&key)
    }

    /// `size` is the number of values that `value` holds, and `room` is from [`Evaluator::room`].
    pub fn insert(&mut self, key: K, value: V, size: usize, room: usize) {
        self.make_room(room);

        // One large value must not push out another at each turn of a loop.
        self.weight += (1 + size / 16).min(GENERATION / 16);
        self.young.insert(key, value);
    }

    /// Drops the old generation if the young one is full.
    #[inline]
    pub fn make_room(&mut self, room: usize) {
        if self.weight >= room {
            std::mem::swap(&mut self.young, &mut self.old);
            self.young.clear();
            self.weight = 0;
        }
    }
}

impl Evaluator<'_> {
    /// How much a memo may hold now. Forgetting in the depths of a recursion over a graph could
    /// make that exponential, so there it may hold far more.
    #[inline]
    pub(super) fn room(&self) -> usize {
        // A global rule's statements and its condition have a frame each.
        if self.frames.len() <= 2 {
            return GENERATION;
        }
        GENERATION_FOR_EACH_INSTANCE * self.population.count().max(GENERATION)
    }
}
