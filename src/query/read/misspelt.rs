//! The variable that an unknown name may be a slip for.

use super::reader::{Meaning, Reader};
use crate::env::Role;
use crate::syntax::spelled_like;
use crate::typing::Name;

impl Reader<'_> {
    /// One that is in scope here, or else one that `var` declares.
    pub fn variable_like(&self, name: &str) -> Option<Name> {
        let mut in_scope: Vec<&str> = self.own_name.into_iter().collect();
        for (&other, meaning) in &self.meanings {
            if matches!(meaning, Meaning::Variable(_)) {
                in_scope.push(other);
            }
        }
        // A definition cannot use a declared variable.
        let is_declared = |other: &str| {
            !self.is_definition()
                && self.env.find(other).is_some_and(|entry| entry.role == Role::Var)
        };
        spelled_like(name, in_scope)
            .or_else(|| self.env.symbol_spellings().spelled_like(name, is_declared))
    }
}
