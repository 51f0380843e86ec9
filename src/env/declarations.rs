//! Everything that is declared, with the indices that keep each question about it quick.

use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::contested_part;
use super::entry::{Entry, Role};
use super::notation::Notation;
use super::tables::Tables;
use crate::syntax::{Grammar, Names, Spellings};
use crate::types::{Alphabet, Con, Dir};
use crate::typing::{Fixity, Signature, Signatures, Symbol, Version};

/// Roughly what a constructor and a fact take, with their indices.
const TYPE_BYTES: usize = 200;
const FACT_BYTES: usize = 16;

/// How many entries there are of each kind.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub signatures: usize,
    pub variables: usize,
    pub definitions: usize,
    pub aliases: usize,
    /// Declared signatures with a `where`.
    pub bounded: usize,
    /// Those of them that have a definition.
    pub bounded_definitions: usize,
}

/// For each type and each symbol, the entries that mention it.
#[derive(Clone, Default)]
struct Mentions {
    users: FxHashMap<Con, FxHashSet<Symbol>>,
    callers: FxHashMap<Symbol, FxHashSet<Symbol>>,
    /// The definitions whose signatures rely on the subtypes of a type.
    dependents: FxHashMap<Con, FxHashSet<Symbol>>,
}

impl Mentions {
    fn add(&mut self, name: &Symbol, entry: &Entry) {
        for con in entry.mentions() {
            self.users.entry(con).or_default().insert(name.clone());
        }
        for callee in entry.calls() {
            self.callers.entry(callee.clone()).or_default().insert(name.clone());
        }
        for con in entry.relies_on() {
            self.dependents.entry(con).or_default().insert(name.clone());
        }
    }

    fn remove(&mut self, name: &Symbol, entry: &Entry) {
        for con in entry.mentions() {
            forget(&mut self.users, &con, name);
        }
        for callee in entry.calls() {
            forget(&mut self.callers, callee, name);
        }
        for con in entry.relies_on() {
            forget(&mut self.dependents, &con, name);
        }
    }
}

/// For the contested part of each name, the definitions that have it in their text.
#[derive(Clone, Default)]
struct Contested(FxHashMap<Box<str>, FxHashSet<Symbol>>);

impl Contested {
    fn add(&mut self, name: &Symbol, entry: &Entry) {
        for part in entry.body.iter().flat_map(|body| body.contested_parts()) {
            self.0.entry(part.into()).or_default().insert(name.clone());
        }
    }

    fn remove(&mut self, name: &Symbol, entry: &Entry) {
        for part in entry.body.iter().flat_map(|body| body.contested_parts()) {
            forget(&mut self.0, &part.into(), name);
        }
    }
}

fn forget<K: Eq + Hash>(index: &mut FxHashMap<K, FxHashSet<Symbol>>, key: &K, name: &Symbol) {
    if let Some(names) = index.get_mut(key)
        && names.remove(name)
        && names.is_empty()
    {
        index.remove(key);
    }
}

/// Inferred signatures that stay principal when types get new subtypes, as under `where`.
#[derive(Default)]
pub struct OpenSignatures(Mutex<FxHashMap<Symbol, Signatures>>);

impl Clone for OpenSignatures {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl OpenSignatures {
    pub fn lock(&self) -> MutexGuard<'_, FxHashMap<Symbol, Signatures>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Each index is built when it is first needed, and kept up to date from then on.
#[derive(Clone, Default)]
pub struct Env {
    pub alphabet: Alphabet,
    /// `None` for the paper's.
    pub notation: Option<Box<Notation>>,
    tables: Tables,
    counts: Counts,
    next_age: u64,
    /// Of the entries and the templates.
    pub(super) bytes: usize,
    mentions: OnceLock<Mentions>,
    contested: OnceLock<Contested>,
    pub(super) open_signatures: OpenSignatures,
    symbol_spellings: OnceLock<Spellings>,
    pub(super) type_spellings: OnceLock<Spellings>,
}

impl Names for Env {
    fn is_symbol(&self, name: &str) -> bool {
        self.written(name).is_some()
    }

    fn is_type(&self, name: &str) -> bool {
        self.alphabet.find(name).is_some()
            || self.alphabet.ending_in(name).next().is_some()
            || self.alias(name).is_some()
    }

    fn grammar(&self) -> Option<&'static dyn Grammar> {
        self.notation.as_ref().map(|notation| notation.grammar)
    }
}

impl Env {
    pub fn is_empty(&self) -> bool {
        self.alphabet.len() == 0 && self.entries().next().is_none()
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Roughly the memory in use.
    pub fn bytes(&self) -> usize {
        self.bytes + self.alphabet.slots() * TYPE_BYTES + self.alphabet.fact_count() * FACT_BYTES
    }

    pub fn get(&self, symbol: &Symbol) -> Option<&Entry> {
        self.tables.of(symbol).get(symbol)
    }

    pub fn get_with_symbol(&self, symbol: &Symbol) -> Option<(&Symbol, &Entry)> {
        self.tables.of(symbol).get_key_value(symbol)
    }

    /// The function symbol or the variable that a command means by `text`.
    pub fn written(&self, text: &str) -> Option<(&Symbol, &Entry)> {
        self.tables.written(text)
    }

    /// The same for any symbol: the one that hides it, or else itself.
    pub fn latest(&self, first: &Symbol) -> Option<(&Symbol, &Entry)> {
        self.tables.latest(first)
    }

    /// The symbol that a command means by `text`, whether or not that is declared.
    pub fn symbol_for(&self, text: &str) -> Symbol {
        let first = Symbol::written(text);
        self.tables.hider(&first).cloned().unwrap_or(first)
    }

    /// A symbol of the same name as `first` that is not declared, and will hide any that is.
    pub fn next_version(&self, first: Symbol) -> Symbol {
        match self.latest(&first) {
            Some(_) => Symbol::Later(Arc::new(Version { first, age: self.next_age })),
            None => first,
        }
    }

    /// Whether no name means it.
    pub fn is_hidden(&self, symbol: &Symbol) -> bool {
        matches!(symbol, Symbol::Together(_))
            || self.tables.hider(symbol.first()).is_some_and(|hider| hider != symbol)
    }

    pub fn next_age(&self) -> u64 {
        self.next_age
    }

    /// The entry of the symbol that a command means by `text`.
    pub fn find(&self, text: &str) -> Option<&Entry> {
        self.written(text).map(|(_, entry)| entry)
    }

    /// The alias or the short name that a type may be written with.
    pub fn alias(&self, name: &str) -> Option<(&Symbol, &Entry)> {
        self.tables.alias(name)
    }

    /// The entries of all kinds, in no order.
    pub fn entries(&self) -> impl Iterator<Item = (&Symbol, &Entry)> {
        self.tables.iter()
    }

    /// Just the function symbols and the variables.
    pub fn functions(&self) -> impl Iterator<Item = (&Symbol, &Entry)> {
        self.tables.functions.iter()
    }

    pub fn aliases(&self) -> impl Iterator<Item = &Symbol> {
        self.tables.aliases.keys()
    }

    pub fn alias_names(&self) -> impl Iterator<Item = &str> {
        self.aliases()
            .filter_map(|alias| if let Symbol::Alias(name) = alias { Some(&**name) } else { None })
    }

    pub fn fixities(&self) -> impl Iterator<Item = &Arc<Fixity>> {
        self.tables
            .fixities
            .keys()
            .filter_map(|symbol| if let Symbol::Fixity(own) = symbol { Some(own) } else { None })
    }

    /// Some entries, oldest first.
    pub fn in_order<'a>(
        &'a self,
        names: impl IntoIterator<Item = &'a Symbol>,
    ) -> Vec<(&'a Symbol, &'a Entry)> {
        let mut entries: Vec<(&Symbol, &Entry)> =
            names.into_iter().filter_map(|name| self.get_with_symbol(name)).collect();
        entries.sort_unstable_by_key(|(_, entry)| entry.age);
        entries
    }

    pub fn all_in_order(&self) -> Vec<(&Symbol, &Entry)> {
        self.in_order(self.entries().map(|(symbol, _)| symbol))
    }

    /// The age for an entry of this name: its own, or the youngest.
    pub fn age_of(&self, name: &Symbol) -> u64 {
        self.get(name).map_or(self.next_age, |entry| entry.age)
    }

    fn mentions(&self) -> &Mentions {
        self.mentions.get_or_init(|| {
            let mut mentions = Mentions::default();
            for (name, entry) in self.entries() {
                mentions.add(name, entry);
            }
            mentions
        })
    }

    /// The entries whose signature or definition mentions `con`.
    pub fn users(&self, con: Con) -> impl Iterator<Item = &Symbol> {
        self.mentions().users.get(&con).into_iter().flatten()
    }

    /// Whether `con` has no subtype, and no declaration but its own facts has it in it.
    pub fn is_fresh_leaf(&self, con: Con) -> bool {
        self.alphabet.neighbours(con, Dir::Down).is_empty() && self.is_unused(con)
    }

    pub fn is_unused(&self, con: Con) -> bool {
        !self.alphabet.is_mentioned(con)
            && self.users(con).next().is_none()
            && self.end_at(con).is_none()
    }

    /// The definitions that took the subtypes of something above `leaves` for all.
    pub fn dependents(&self, leaves: &[Con]) -> Vec<&Symbol> {
        let index = &self.mentions().dependents;
        if index.is_empty() {
            return Vec::new();
        }
        let above = leaves.iter().flat_map(|&leaf| self.alphabet.reach(leaf, Dir::Up));
        above.filter_map(|con| index.get(&con)).flatten().collect()
    }

    /// The definitions that use `name`, its own too if that is recursive.
    pub fn users_of_symbol(&self, name: &Symbol) -> impl Iterator<Item = &Symbol> + use<'_> {
        let callers = (self.counts.definitions > 0).then(|| self.mentions().callers.get(name));
        callers.flatten().into_iter().flatten()
    }

    /// The other definitions that use `name`.
    pub fn callers<'a>(&'a self, name: &'a Symbol) -> impl Iterator<Item = &'a Symbol> {
        self.users_of_symbol(name).filter(move |caller| *caller != name)
    }

    /// The definitions whose text may have `name` in it, if that means something even undeclared.
    pub fn definitions_spelling(&self, name: &str) -> impl Iterator<Item = &Symbol> + use<'_> {
        let build = || {
            let mut contested = Contested::default();
            for (name, entry) in self.entries() {
                contested.add(name, entry);
            }
            contested
        };
        let found =
            contested_part(name).and_then(|part| self.contested.get_or_init(build).0.get(part));
        found.into_iter().flatten()
    }

    pub fn symbol_spellings(&self) -> &Spellings {
        self.symbol_spellings.get_or_init(|| {
            let mut spellings = Spellings::default();
            for (symbol, _) in self.functions() {
                spellings.insert(&symbol.spelling());
            }
            spellings
        })
    }

    pub fn type_spellings(&self) -> &Spellings {
        self.type_spellings.get_or_init(|| self.type_names().collect())
    }

    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.alphabet.named().map(|con| &**self.alphabet.name(con))
    }

    /// The end that `con` is declared to be, if any.
    pub fn end_at(&self, con: Con) -> Option<Dir> {
        Dir::BOTH.into_iter().find(|&dir| self.alphabet.end(dir) == Some(con))
    }

    /// Puts an entry in place of the one of that name, and returns that.
    pub(super) fn set(&mut self, name: &Symbol, entry: Option<Entry>) -> Option<Entry> {
        let old = self.tables.of_mut(name).remove(name);
        if old.is_some() != entry.is_some() {
            self.tables.note_version(name, entry.is_some());
        }
        let is_spelled = std::ptr::eq(self.tables.of(name), &self.tables.functions);
        if let Some(old) = &old {
            self.count(name, old, usize::wrapping_sub);
            if let Some(mentions) = self.mentions.get_mut() {
                mentions.remove(name, old);
            }
            if let Some(contested) = self.contested.get_mut() {
                contested.remove(name, old);
            }
            if is_spelled && let Some(spellings) = self.symbol_spellings.get_mut() {
                spellings.remove(&name.spelling());
            }
        }
        if let Some(entry) = entry {
            self.count(name, &entry, usize::wrapping_add);
            if let Some(mentions) = self.mentions.get_mut() {
                mentions.add(name, &entry);
            }
            if let Some(contested) = self.contested.get_mut() {
                contested.add(name, &entry);
            }
            if is_spelled && let Some(spellings) = self.symbol_spellings.get_mut() {
                spellings.insert(&name.spelling());
            }
            self.next_age = self.next_age.max(entry.age + 1);
            self.tables.of_mut(name).insert(name.clone(), entry);
        }
        old
    }

    /// Adds a signature after those of a symbol.
    pub(super) fn append(&mut self, name: &Symbol, signature: Arc<Signature>) {
        let Some(entry) = self.tables.of_mut(name).get_mut(name) else { return };
        if entry.role != Role::Sig || !signature.bounds.is_empty() && !entry.is_bounded() {
            // More changes than the sums over its signatures.
            let mut new = entry.clone();
            new.signatures.push(signature);
            self.set(name, Some(new));
            return;
        }
        entry.signatures.push(signature.clone());
        let part = Entry { signatures: vec![signature].into(), body: None, ..*entry };
        self.counts.signatures += 1;
        self.bytes += part.bytes();
        if let Some(mentions) = self.mentions.get_mut() {
            mentions.add(name, &part);
        }
    }

    fn count(&mut self, name: &Symbol, entry: &Entry, step: fn(usize, usize) -> usize) {
        let Counts { signatures, variables, definitions, aliases, bounded, bounded_definitions } =
            &mut self.counts;
        if entry.role == Role::Sig {
            *signatures = step(*signatures, entry.signatures.len());
        }
        for (count, counts) in [
            (aliases, matches!(name, Symbol::Alias(_))),
            (variables, entry.role == Role::Var),
            (definitions, entry.body.is_some()),
            (bounded, entry.is_bounded()),
            (bounded_definitions, entry.is_bounded() && entry.body.is_some()),
        ] {
            *count = step(*count, counts.into());
        }
        self.bytes = step(self.bytes, name.bytes() + entry.bytes());
    }
}
