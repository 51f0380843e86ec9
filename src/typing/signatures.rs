//! All the signatures of one symbol. Adding one takes no longer for the many that it has.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::signature::{Digest, Signature};

/// There is at least one.
#[derive(Clone, Debug)]
pub struct Signatures(Arc<List>);

#[derive(Clone, Debug)]
struct List {
    all: Vec<Arc<Signature>>,
    /// Built when it is first needed.
    digests: OnceLock<FxHashSet<Digest>>,
}

impl Signatures {
    /// False only if each differs from `other` in more than the names of its parameters.
    pub fn may_have(&self, other: &Signature) -> bool {
        let digests = self.0.digests.get_or_init(|| self.iter().map(|own| own.digest()).collect());
        digests.contains(&other.digest())
    }

    pub fn push(&mut self, signature: Arc<Signature>) {
        let list = Arc::make_mut(&mut self.0);
        if let Some(digests) = list.digests.get_mut() {
            digests.insert(signature.digest());
        }
        list.all.push(signature);
    }
}

impl Signature {
    /// As the only signature of a symbol.
    pub fn alone(self) -> Signatures {
        vec![Arc::new(self)].into()
    }
}

impl Deref for Signatures {
    type Target = [Arc<Signature>];

    fn deref(&self) -> &Self::Target {
        &self.0.all
    }
}

impl From<Vec<Arc<Signature>>> for Signatures {
    fn from(mut all: Vec<Arc<Signature>>) -> Self {
        all.shrink_to_fit();
        Self(Arc::new(List { all, digests: OnceLock::new() }))
    }
}

impl FromIterator<Arc<Signature>> for Signatures {
    fn from_iter<I: IntoIterator<Item = Arc<Signature>>>(all: I) -> Self {
        Vec::from_iter(all).into()
    }
}
