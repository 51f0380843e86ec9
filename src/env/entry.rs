//! What is declared about one symbol.

use std::sync::Arc;

use super::body::Body;
use crate::types::Con;
use crate::typing::{Name, Signature, Signatures, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A `sig` or an `overload`, which a definition may have been checked against.
    Sig,
    Var,
    /// A definition alone, whose signatures are inferred.
    Def,
    /// Its parameters are its signature's arguments, and it stands for the result.
    Alias,
    /// Another name for the constructor at the head of its signature's result.
    ShortName,
}

/// A function symbol with its signatures, or a variable with its type as a signature's result.
#[derive(Clone)]
pub struct Entry {
    /// Entries are listed by this.
    pub age: u64,
    pub role: Role,
    pub signatures: Signatures,
    pub body: Option<Arc<Body>>,
}

impl Entry {
    /// The first, and usually the only one.
    pub fn signature(&self) -> &Arc<Signature> {
        &self.signatures[0]
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self.role, Role::Sig | Role::Def)
    }

    pub fn mentions(&self) -> impl Iterator<Item = Con> + '_ {
        let declared = self.signatures.iter().flat_map(|signature| signature.mentions());
        declared.chain(self.body.iter().flat_map(|body| body.mentions()))
    }

    pub fn relies_on(&self) -> impl Iterator<Item = Con> + '_ {
        self.signatures.iter().flat_map(|signature| signature.relies_on.iter().copied())
    }

    /// Whether it is declared with a `where`.
    pub fn is_bounded(&self) -> bool {
        self.role == Role::Sig
            && self.signatures.iter().any(|signature| !signature.bounds.is_empty())
    }

    /// Whether its signatures are these, but for the names of their parameters.
    pub fn has_signatures(&self, others: &[Arc<Signature>]) -> bool {
        let mut pairs = self.signatures.iter().zip(others);
        self.signatures.len() == others.len() && pairs.all(|(own, other)| own.is_like(other))
    }

    /// The symbols and the aliases in its definition.
    pub fn calls(&self) -> impl Iterator<Item = &Symbol> {
        self.body.iter().flat_map(|body| body.term.symbols.iter().chain(&body.aliases))
    }

    pub fn bytes(&self) -> usize {
        let own = |signature: &Arc<Signature>| {
            signature.bytes() + signature.types.len() * size_of::<Name>()
        };
        let signatures: usize = self.signatures.iter().map(own).sum();
        let body = self.body.as_ref().map_or(0, |body| body.bytes());
        signatures + body + self.calls().count() * size_of::<Name>()
    }
}
