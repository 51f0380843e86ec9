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
    /// The symbols that hide others, and the tuples of those that are defined together.
    later: Table,
    /// For each name, the symbols of it in `later`, oldest first.
    versions: HashMap<Symbol, Vec<Symbol>, FxBuildHasher>,
}

impl Tables {
    pub fn of(&self, symbol: &Symbol) -> &Table {
        match symbol {
            Symbol::Alias(_) => &self.aliases,
            Symbol::Literal(_) => &self.literals,
            Symbol::Fixity(_) => &self.fixities,
            Symbol::Later(_) | Symbol::Together(_) => &self.later,
            _ => &self.functions,
        }
    }

    pub fn of_mut(&mut self, symbol: &Symbol) -> &mut Table {
        match symbol {
            Symbol::Alias(_) => &mut self.aliases,
            Symbol::Literal(_) => &mut self.literals,
            Symbol::Fixity(_) => &mut self.fixities,
            Symbol::Later(_) | Symbol::Together(_) => &mut self.later,
            _ => &mut self.functions,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Symbol, &Entry)> {
        let others = self.aliases.iter().chain(&self.literals).chain(&self.fixities);
        self.functions.iter().chain(&self.later).chain(others)
    }

    /// Notes that a symbol has come or gone.
    pub fn note_version(&mut self, symbol: &Symbol, is_declared: bool) {
        let Symbol::Later(version) = symbol else { return };
        let all = self.versions.entry(version.first.clone()).or_default();
        match (all.binary_search(symbol), is_declared) {
            (Err(at), true) => all.insert(at, symbol.clone()),
            (Ok(at), false) => _ = all.remove(at),
            _ => {}
        }
    }

    /// The newest of the symbols that hide `first`.
    pub fn hider(&self, first: &Symbol) -> Option<&Symbol> {
        if self.versions.is_empty() { None } else { self.versions.get(first)?.last() }
    }

    pub fn latest(&self, first: &Symbol) -> Option<(&Symbol, &Entry)> {
        let symbol = self.hider(first).unwrap_or(first);
        self.of(symbol).get_key_value(symbol)
    }

    pub fn written(&self, text: &str) -> Option<(&Symbol, &Entry)> {
        if !stored::is_mere_name(text) {
            return self.latest(&Symbol::written(text));
        }
        if !self.versions.is_empty()
            && let Some(hider) = self.versions.get(&ByName(text)).and_then(|all| all.last())
        {
            return self.later.get_key_value(hider);
        }
        self.functions.get_key_value(&ByName(text))
    }

    pub fn alias(&self, name: &str) -> Option<(&Symbol, &Entry)> {
        self.aliases.get_key_value(&ByName(name))
    }
}
