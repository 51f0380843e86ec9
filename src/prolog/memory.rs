//! What a session keeps of Prolog besides its declarations: the clauses behind each inferred signature.
//!
//! Clauses are kept under the very signature that they gave. So they come and go with it through
//! `undo`, `sig` and `drop`, and no other part of the session needs to know of them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::Dialect;
use crate::env::Env;
use crate::syntax::{Source, Span};
use crate::typing::stored::foreign_name;
use crate::typing::{Name, Signature};

/// The clauses of one predicate.
pub struct Definition {
    pub name: Name,
    pub signature: Weak<Signature>,
    pub dialect: Dialect,
    pub clauses: Vec<(Arc<Source>, Span)>,
    pub callees: Vec<Name>,
}

#[derive(Default)]
pub struct Contents {
    /// By the address of the signature, which predicates may share, and then by name.
    definitions: FxHashMap<(usize, Name), Box<Definition>>,
    /// How many there were when those that nothing can bring back were last forgotten.
    kept: usize,
}

#[derive(Default)]
pub struct Memory(Mutex<Contents>);

impl Memory {
    pub(super) fn lock(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Contents {
    pub fn definition(&self, name: &str, signature: &Arc<Signature>) -> Option<&Definition> {
        self.definitions.get(&(Arc::as_ptr(signature).addr(), name.into())).map(|own| &**own)
    }

    pub fn keep(&mut self, definition: Definition) {
        let key = (definition.signature.as_ptr().addr(), definition.name.clone());
        self.definitions.insert(key, Box::new(definition));
        if self.definitions.len() > 2 * self.kept {
            self.definitions.retain(|_, own| own.signature.strong_count() > 0);
            self.kept = self.definitions.len();
        }
    }

    /// The definitions that stand under `name`, and all whose signatures may rest on those.
    pub fn affected(&self, env: &Env, name: &str) -> Vec<&Definition> {
        let stands = |own: &&Definition| {
            env.find(&foreign_name(&own.name)).is_some_and(|entry| {
                entry.signatures.iter().any(|other| Arc::as_ptr(other) == own.signature.as_ptr())
            })
        };
        let mut callers: FxHashMap<&str, Vec<&Definition>> = FxHashMap::default();
        for own in self.definitions.values() {
            for callee in own.callees.iter().chain([&own.name]) {
                callers.entry(callee).or_default().push(own);
            }
        }
        let (mut found, mut names, mut seen) = (Vec::new(), vec![name], FxHashSet::default());
        while let Some(name) = names.pop() {
            for own in callers.remove(name).into_iter().flatten().filter(stands) {
                if seen.insert(std::ptr::from_ref(own)) {
                    names.push(&own.name);
                    found.push(own);
                }
            }
        }
        found.sort_unstable_by_key(|own| {
            (&own.name, own.signature.upgrade().map(|own| own.args.len()))
        });
        found
    }
}
