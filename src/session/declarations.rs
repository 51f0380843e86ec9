//! Everything that is declared, and the small reversible edits that change it.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::printer::Printer;
use crate::answer::Role;
use crate::types::{Alphabet, Con, Variance};
use crate::typing::Signature;

/// A function symbol with its signature, or a variable with its type as a signature's result.
#[derive(Clone)]
pub struct Entry {
    pub role: Role,
    pub signature: Arc<Signature>,
}

#[derive(Default)]
pub struct Declarations {
    pub alphabet: Alphabet,
    pub symbols: IndexMap<String, Entry, FxBuildHasher>,
}

pub enum Edit {
    Declared(Con, bool),
    Variance(Con, Vec<Variance>),
    Edge(Con, Con, bool),
    /// Puts an entry at this index, or removes the name.
    Symbol(Box<(String, Option<(usize, Entry)>)>),
    /// Replaces everything, by a move and not a copy.
    Everything(Box<Declarations>),
}

impl Declarations {
    /// Applies an edit, and returns the one that takes it back.
    pub fn apply(&mut self, edit: Edit) -> Edit {
        match edit {
            Edit::Declared(con, declared) => {
                self.alphabet.set_declared(con, declared);
                Edit::Declared(con, !declared)
            }
            Edit::Variance(con, variance) => {
                Edit::Variance(con, self.alphabet.set_variance(con, variance))
            }
            Edit::Edge(low, high, present) => {
                self.alphabet.set_edge(low, high, present);
                Edit::Edge(low, high, !present)
            }
            Edit::Symbol(symbol) => {
                let (name, new) = *symbol;
                let old = match (self.symbols.get_full_mut(&name), new) {
                    (Some((index, _, old)), Some((_, new))) => {
                        Some((index, std::mem::replace(old, new)))
                    }
                    (_, Some((index, new))) => {
                        self.symbols.shift_insert(index, name.clone(), new).map(|old| (index, old))
                    }
                    (_, None) => {
                        self.symbols.shift_remove_full(&name).map(|(index, _, old)| (index, old))
                    }
                };
                Edit::Symbol(Box::new((name, old)))
            }
            Edit::Everything(other) => Edit::Everything(Box::new(std::mem::replace(self, *other))),
        }
    }

    /// Applies `edits` from last to first, and returns the list that takes that back.
    pub fn revert(&mut self, edits: Vec<Edit>) -> Vec<Edit> {
        edits.into_iter().rev().map(|edit| self.apply(edit)).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.alphabet.len() == 0 && self.symbols.is_empty()
    }

    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.alphabet.iter().map(|con| self.alphabet.name(con))
    }

    pub fn names(&self, role: Role) -> impl Iterator<Item = &str> {
        self.symbols
            .iter()
            .filter(move |(_, entry)| entry.role == role)
            .map(|(name, _)| name.as_str())
    }

    /// `nat`, `list/1` or `fn(-, +)`.
    pub fn constructor(&self, con: Con) -> String {
        shape(self.alphabet.name(con), self.alphabet.variance(con))
    }

    /// A signature in input syntax.
    pub fn signature(&self, signature: &Signature, whole: bool) -> String {
        let mut printer = Printer::new(&self.alphabet, &signature.types, &signature.params, whole);
        printer.signature(&signature.args, signature.result)
    }

    /// The command that declares a symbol or variable.
    pub fn command(&self, name: &str, entry: &Entry, whole: bool) -> String {
        format!("{} {name} : {}", entry.role.word(), self.signature(&entry.signature, whole))
    }

    /// Commands that rebuild these declarations, in the order in which they were made.
    pub fn script(&self) -> String {
        let name = |con: Con| self.alphabet.name(con);
        let types = self.alphabet.iter().map(|con| format!("type {}\n", self.constructor(con)));
        let order = self
            .alphabet
            .edges()
            .into_iter()
            .map(|(low, high)| format!("order {} <= {}\n", name(low), name(high)));
        let symbols =
            self.symbols.iter().map(|(name, entry)| self.command(name, entry, true) + "\n");
        types.chain(order).chain(symbols).collect()
    }
}

/// A constructor as it is declared.
pub fn shape(name: &str, variance: &[Variance]) -> String {
    if variance.is_empty() {
        name.to_owned()
    } else if variance.iter().all(|&variance| variance == Variance::Co) {
        format!("{name}/{}", variance.len())
    } else {
        format!(
            "{name}({})",
            variance.iter().map(|variance| variance.sign()).collect::<Vec<_>>().join(", ")
        )
    }
}
