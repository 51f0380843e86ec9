//! Tables whose copies share what neither has changed. A query that adds a type to the alphabet
//! works on a copy, which must not cost as much as the alphabet is large.

use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Con;

/// Rows that are copied together when one of them changes.
const CHUNK: usize = 64;

/// One row for each constructor.
#[derive(Clone, Debug)]
pub struct SharedRows<T>(Vec<Arc<Vec<T>>>);

impl<T> Default for SharedRows<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Clone> SharedRows<T> {
    pub fn len(&self) -> usize {
        self.0.last().map_or(0, |last| (self.0.len() - 1) * CHUNK + last.len())
    }

    pub fn push(&mut self, row: T) -> Con {
        let con = Con::new(self.len());
        match self.0.last_mut().filter(|last| last.len() < CHUNK) {
            Some(last) => Arc::make_mut(last).push(row),
            None => self.0.push(Arc::new(vec![row])),
        }
        con
    }

    pub fn indices(&self) -> impl Iterator<Item = Con> + use<T> {
        (0..self.len()).map(Con::new)
    }
}

impl<T> Index<Con> for SharedRows<T> {
    type Output = T;

    #[inline]
    fn index(&self, con: Con) -> &T {
        &self.0[con.index() / CHUNK][con.index() % CHUNK]
    }
}

impl<T: Clone> IndexMut<Con> for SharedRows<T> {
    fn index_mut(&mut self, con: Con) -> &mut T {
        &mut Arc::make_mut(&mut self.0[con.index() / CHUNK])[con.index() % CHUNK]
    }
}

/// A map that keeps its changes beside the common part for as long as that is shared.
#[derive(Clone, Debug)]
pub struct SharedMap<K, V> {
    common: Arc<FxHashMap<K, V>>,
    /// `None` hides an entry of the common part.
    changes: FxHashMap<K, Option<V>>,
}

impl<K, V> Default for SharedMap<K, V> {
    fn default() -> Self {
        Self { common: Arc::default(), changes: FxHashMap::default() }
    }
}

impl<K: Clone + Eq + Hash, V: Clone> SharedMap<K, V> {
    #[inline]
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        if !self.changes.is_empty()
            && let Some(change) = self.changes.get(key)
        {
            return change.as_ref();
        }
        self.common.get(key)
    }

    /// Inserts an entry, or with `None` removes it.
    pub fn set(&mut self, key: K, value: Option<V>) {
        let is_shared = Arc::strong_count(&self.common) > 1;
        // Each copy pays for the changes, and each merge for the common part.
        if is_shared && self.changes.len() < self.common.len().isqrt() {
            self.changes.insert(key, value);
            return;
        }
        let common = Arc::make_mut(&mut self.common);
        for (key, value) in std::mem::take(&mut self.changes).into_iter().chain([(key, value)]) {
            match value {
                Some(value) => common.insert(key, value),
                None => common.remove(&key),
            };
        }
    }

    /// The entries, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let unchanged = self.common.iter().filter(|(key, _)| !self.changes.contains_key(key));
        let changed = self.changes.iter().filter_map(|(key, value)| Some((key, value.as_ref()?)));
        unchanged.chain(changed)
    }
}
