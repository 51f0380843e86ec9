//! What is declared under one name.
//!
//! Aliases and the types of literals are entries too, so that they are undone, saved and checked
//! like symbols. Their names have a space in them, which keeps them apart from all others.

use std::sync::Arc;

use super::body::Body;
use crate::types::Con;
use crate::typing::{Name, Signature, Signatures};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Integer,
    Decimal,
    String,
}

impl Literal {
    pub const ALL: [Self; 3] = [Self::Integer, Self::Decimal, Self::String];

    /// The name of the constant that stands for all literals of this kind.
    pub fn key(self) -> &'static str {
        ["literal integer", "literal decimal", "literal string"][self as usize]
    }

    pub fn word(self) -> &'static str {
        &self.key()["literal ".len()..]
    }
}

pub fn alias_key(name: &str) -> String {
    ["alias ", name].concat()
}

pub fn alias_name(key: &str) -> &str {
    key.strip_prefix("alias ").unwrap_or(key)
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

    pub fn is_alias(&self) -> bool {
        matches!(self.role, Role::Alias | Role::ShortName)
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
    pub fn calls(&self) -> impl Iterator<Item = &Name> {
        self.body.iter().flat_map(|body| body.term.symbols.iter().chain(&body.aliases))
    }

    pub fn bytes(&self, name: &str) -> usize {
        let own = |signature: &Arc<Signature>| {
            signature.bytes() + signature.types.len() * size_of::<Name>()
        };
        let signatures: usize = self.signatures.iter().map(own).sum();
        let body = self.body.as_ref().map_or(0, |body| body.bytes());
        name.len() + signatures + body + self.calls().count() * size_of::<Name>()
    }
}
