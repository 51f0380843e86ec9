//! Terms, as a flat list of subterms in the order in which they are written.

use std::sync::Arc;

use super::Signature;
use crate::types::Ty;

pub enum Symbol {
    Function(Arc<Signature>),
    /// A variable x, with Γ(x).
    Variable(Ty),
}

#[derive(Clone, Copy)]
pub struct Subterm {
    /// An index into `Term::symbols`.
    pub symbol: u32,
    /// The subterm that this is an argument of, and which argument, from 0.
    pub parent: Option<(u32, u32)>,
}

#[derive(Default)]
pub struct Term {
    /// Each symbol and variable of the term once, with its name.
    pub symbols: Vec<(String, Symbol)>,
    /// The term itself is first, and every subterm comes before its arguments.
    pub subterms: Vec<Subterm>,
}

impl Term {
    pub fn name(&self, subterm: usize) -> &str {
        &self.symbols[self.subterms[subterm].symbol as usize].0
    }

    /// The signature of a subterm's symbol; `None` for a variable.
    pub fn signature(&self, subterm: usize) -> Option<&Signature> {
        match &self.symbols[self.subterms[subterm].symbol as usize].1 {
            Symbol::Function(signature) => Some(signature),
            Symbol::Variable(_) => None,
        }
    }

    pub fn parent(&self, subterm: usize) -> Option<(usize, usize)> {
        self.subterms[subterm].parent.map(|(parent, place)| (parent as usize, place as usize))
    }

    /// The type assignment Γ.
    pub fn context(&self) -> impl Iterator<Item = (&str, Ty)> {
        self.symbols.iter().filter_map(|(name, symbol)| match symbol {
            Symbol::Variable(ty) => Some((name.as_str(), *ty)),
            Symbol::Function(_) => None,
        })
    }
}
