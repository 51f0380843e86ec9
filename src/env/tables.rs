//! The entries by their symbols. Aliases, literals and operator declarations have tables of their own, so
//! that none of them can be taken for a name, and each kind can be listed without a look at the others.

use std::hash::{Hash, Hasher};

use hashbrown::{Equivalent, HashMap};
use rustc_hash::FxBuildHasher;

use super::entry::Entry;
use crate::typing::{Symbol, stored};

type Table = HashMap<Symbol, Entry, FxBuildHasher>;

/// Finds a `Symbol::Named` or a `Symbol::Alias` by its text.
struct ByName<'a>(&'a str);

impl Hash for ByName<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.hash(hasher);
    }
}

impl Equivalent<Symbol> for ByName<'_> {
    fn equivalent(&self, symbol: &Symbol) -> bool {
        matches!(symbol, Symbol::Named(name) | Symbol::Alias(name) if **name == *self.0)
    }
}

#[derive(Clone, Default)]
pub struct Tables {
    /// The function symbols and the variables.
    pub functions: Table,
    pub aliases: Table,
    pub literals: Table,
    pub fixities: Table,
}

impl Tables {
    pub fn of(&self, symbol: &Symbol) -> &Table {
        match symbol {
            Symbol::Alias(_) => &self.aliases,
            Symbol::Literal(_) => &self.literals,
            Symbol::Fixity(_) => &self.fixities,
            _ => &self.functions,
        }
    }

    pub fn of_mut(&mut self, symbol: &Symbol) -> &mut Table {
        match symbol {
            Symbol::Alias(_) => &mut self.aliases,
            Symbol::Literal(_) => &mut self.literals,
            Symbol::Fixity(_) => &mut self.fixities,
            _ => &mut self.functions,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Symbol, &Entry)> {
        self.functions.iter().chain(&self.aliases).chain(&self.literals).chain(&self.fixities)
    }

    pub fn written(&self, text: &str) -> Option<(&Symbol, &Entry)> {
        if stored::is_mere_name(text) {
            return self.functions.get_key_value(&ByName(text));
        }
        let symbol = Symbol::written(text);
        self.of(&symbol).get_key_value(&symbol)
    }

    pub fn alias(&self, name: &str) -> Option<(&Symbol, &Entry)> {
        self.aliases.get_key_value(&ByName(name))
    }
}
