//! What imports have declared for each class, as against what the user has added to it.
//!
//! A record is kept under the very name that its type was declared with. So it comes and goes with
//! the type through `undo` and `reset`, and a class from a saved session has none.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::{Alphabet, Con};
use crate::typing::{Name, Signature, Symbol};

/// Stands for a symbol with one of its signatures, whatever the parameters are called.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Digest(u64);

impl Digest {
    pub fn of(symbol: &Symbol, signature: &Signature) -> Self {
        let mut hasher = DefaultHasher::new();
        (symbol, signature.digest()).hash(&mut hasher);
        Self(hasher.finish())
    }
}

/// All that any version of a class has had, as `undo` may bring back each.
#[derive(Default)]
pub struct Record {
    pub members: FxHashSet<Digest>,
    pub supertypes: FxHashSet<Con>,
}

#[derive(Default)]
pub struct Ledger {
    /// By the address of the name.
    records: FxHashMap<usize, (Name, Record)>,
}

impl Ledger {
    pub fn get(&self, alphabet: &Alphabet, class: Con) -> Option<&Record> {
        self.records.get(&Arc::as_ptr(alphabet.name(class)).addr()).map(|(_, record)| record)
    }

    pub fn open(&mut self, alphabet: &Alphabet, class: Con) -> &mut Record {
        let name = alphabet.name(class);
        let entry = self.records.entry(Arc::as_ptr(name).addr());
        &mut entry.or_insert_with(|| (name.clone(), Record::default())).1
    }

    /// Forgets the classes that nothing can bring back.
    pub fn prune(&mut self) {
        self.records.retain(|_, (name, _)| Arc::strong_count(name) > 1);
    }
}
