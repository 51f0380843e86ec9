//! What an imported file outdates: its own classes, and those that depend on them.
//!
//! Such a class is declared afresh. What it had before and still has keeps its place, the rest is
//! removed, and what the user has added to it stays.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::class::{Class, dotted, has_package};
use super::ledger::{Digest, Ledger};
use super::members::owner;
use crate::answer::{Counts, Error, Problem};
use crate::env::{Edit, Entry, Env, Role};
use crate::query::Change;
use crate::types::{Con, Dir, Fact, Violation};
use crate::typing::{Name, Signature, Symbol};

/// Those of the `declared` classes that are `touched` or mention one that is, with their subclasses.
pub fn dependents(declared: &[Arc<Class>], touched: &FxHashSet<&str>) -> Vec<Arc<Class>> {
    let mut below: FxHashMap<&str, Vec<&Arc<Class>>> = FxHashMap::default();
    let mut found = Vec::new();
    for class in declared {
        for above in class.superclasses() {
            below.entry(above).or_default().push(class);
        }
        if touched.contains(&*class.name)
            || class.mentions().iter().any(|other| touched.contains(other))
        {
            found.push(class.clone());
        }
    }
    let mut done = 0;
    while let Some(class) = found.get(done) {
        let subclasses = below.remove(&*class.name).unwrap_or_default();
        found.extend(subclasses.into_iter().cloned());
        done += 1;
    }
    found.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    found.dedup_by(|a, b| a.name == b.name);
    found
}

/// The constructor of a class, by the name in its file.
pub fn declared(env: &Env, class: &str) -> Option<Con> {
    env.alphabet.find(&dotted(class))
}

/// What some classes had before this import.
#[derive(Default)]
pub struct Outdated {
    /// By their symbols.
    members: FxHashMap<Symbol, FxHashSet<Digest>>,
    facts: Vec<(Con, Con, Fact)>,
    /// The classes that have another number of type parameters now.
    reshaped: FxHashSet<Con>,
    /// What is gone for good, and under which names.
    pub removed: Counts,
    pub names: Vec<Name>,
    /// The methods that need no signature of their own now, and how many signatures that removes.
    overrides: FxHashSet<(Symbol, Con)>,
    pub superseded: usize,
}

impl Outdated {
    /// Finds the members of `classes`, and takes away their supertypes.
    pub fn set_aside(change: &mut Change, ledger: &mut Ledger, classes: &[Con]) -> Self {
        let mut outdated = Self::default();
        if classes.is_empty() {
            return outdated;
        }
        adopt_saved(change.env, ledger, classes);
        let (alphabet, all) = (&change.env.alphabet, FxHashSet::from_iter(classes.iter().copied()));
        for (class, name, digest) in members(change.env, &all) {
            if ledger.open(alphabet, class).members.contains(&digest) {
                outdated.members.entry(name.clone()).or_default().insert(digest);
            }
        }
        for &low in classes {
            for &high in alphabet.neighbours(low, Dir::Up) {
                if ledger.open(alphabet, low).supertypes.contains(&high) {
                    outdated.facts.extend(alphabet.fact(low, high).map(|fact| (low, high, fact)));
                }
            }
        }
        for &(low, high, _) in &outdated.facts {
            change.edit(Edit::Fact(low, high, None));
        }
        outdated
    }

    /// The symbols that have outdated signatures, oldest first.
    pub fn symbols(&self, env: &Env) -> Vec<Symbol> {
        env.in_order(self.members.keys()).into_iter().map(|(name, _)| name.clone()).collect()
    }

    /// A method may turn out to be inherited once its superclass is there. It is not gone then.
    pub fn note_overrides(&mut self, overrides: Vec<(Symbol, Con)>) {
        if !self.members.is_empty() {
            self.overrides.extend(overrides);
        }
    }

    fn is_override(&self, env: &Env, name: &Symbol, signature: &Signature) -> bool {
        let method = if let Symbol::Varargs(inner) = name { inner } else { name };
        owner(&env.alphabet, name, signature)
            .is_some_and(|class| self.overrides.contains(&(method.clone(), class)))
    }

    /// The signatures that a symbol is to have, given those that it has and those that are `new`.
    pub fn merge(
        &mut self,
        env: &Env,
        name: &Symbol,
        old: &[Arc<Signature>],
        mut new: Vec<Arc<Signature>>,
    ) -> Vec<Arc<Signature>> {
        let Some(outdated) = self.members.remove(name) else {
            return old.iter().cloned().chain(new).collect();
        };
        let present: FxHashSet<Digest> = new.iter().map(|own| Digest::of(name, own)).collect();
        let (mut kept, mut known, mut gone) = (Vec::new(), FxHashSet::default(), 0);
        for signature in old {
            let digest = Digest::of(name, signature);
            if present.contains(&digest) || !outdated.contains(&digest) {
                kept.push(signature.clone());
                known.insert(digest);
            } else if self.is_override(env, name, signature) {
                self.superseded += 1;
            } else {
                gone += 1;
            }
        }
        if gone > 0 {
            self.removed.signatures += gone;
            self.names.push(name.spelling());
        }
        new.retain(|own| !known.contains(&Digest::of(name, own)));
        kept.extend(new);
        kept
    }

    /// Whether anything has `con` in it besides its short names and what is outdated.
    fn is_in_use(&self, env: &Env, con: Con) -> bool {
        let stays = |name: &Symbol, signature: &Signature| {
            self.members.get(name).is_none_or(|own| !own.contains(&Digest::of(name, signature)))
        };
        let uses = |(name, entry): (&Symbol, &Entry)| match entry.role {
            Role::ShortName => false,
            _ if entry.body.is_some() => true,
            _ => entry
                .signatures
                .iter()
                .any(|own| own.mentions().any(|other| other == con) && stays(name, own)),
        };
        Dir::BOTH.iter().any(|&dir| !env.alphabet.neighbours(con, dir).is_empty())
            || env.alphabet.is_mentioned(con)
            || env.end_at(con).is_some()
            || env.users(con).filter_map(|name| env.get_with_symbol(name)).any(uses)
    }

    /// Gives a class its present type parameters. Returns the short names that it loses by that.
    pub fn reshape(
        &mut self,
        change: &mut Change,
        con: Con,
        class: &Class,
    ) -> Result<Vec<Symbol>, Error> {
        if self.is_in_use(change.env, con) {
            let name = change.env.alphabet.name(con);
            let why = format!("the session uses `{name}` with another number of type arguments");
            return Err(change.call.refuse(Problem::Clash(change.call.label(), why)));
        }
        self.reshaped.insert(con);
        let names = drop_short_names(change, con);
        change.edit(Edit::Variance(con, class.variance()));
        Ok(names)
    }

    /// Drops a class that is in no file any more, unless the user's declarations need it.
    pub fn withdraw(&mut self, change: &mut Change, con: Con) {
        if !self.is_in_use(change.env, con) {
            self.removed.aliases += drop_short_names(change, con).len();
            self.removed.types += 1;
            self.names.push(change.env.alphabet.name(con).clone());
            change.edit(Edit::Withdraw(con));
        }
    }

    /// Once the present supertypes are declared, has all checked that may rest on the former ones.
    pub fn settle_facts(&mut self, change: &mut Change) -> Result<(), Error> {
        for (low, high, old) in std::mem::take(&mut self.facts) {
            let alphabet = &change.env.alphabet;
            let is_covered =
                |new: Fact| matches!(alphabet.covering([low, high], [&new, &old]), Ok(0));
            let is_comparable = match &old {
                Fact::Templated(own) => own.mentions().all(|con| !self.reshaped.contains(&con)),
                Fact::ByPosition => true,
            };
            if is_comparable
                && !self.reshaped.contains(&low)
                && alphabet.fact(low, high).is_some_and(is_covered)
            {
                continue;
            }
            self.removed.facts += 1;
            self.names.push(format!("{} <= {}", alphabet.name(low), alphabet.name(high)).into());
            // The way that covered the others may be gone.
            let refusal = |violation: Violation| change.refusal(change.call.proper, &violation);
            alphabet.check_ways(low, &change.watch).map_err(refusal)?;
            change.reach.types.extend([low, high]);
            change.reach.narrows = true;
        }
        Ok(())
    }
}

/// The signatures that belong to `classes`, each with its class and its symbol.
fn members<'a>(env: &'a Env, classes: &FxHashSet<Con>) -> Vec<(Con, &'a Symbol, Digest)> {
    let mut found = Vec::new();
    for (name, entry) in env.functions() {
        if entry.role != Role::Sig || entry.body.is_some() {
            continue;
        }
        for signature in entry.signatures.iter() {
            if let Some(class) = owner(&env.alphabet, name, signature)
                && classes.contains(&class)
            {
                found.push((class, name, Digest::of(name, signature)));
            }
        }
    }
    found
}

/// A saved session does not say who declared what. So a class from one is taken to have got all
/// its members from its file, and all its supertypes that are in packages.
fn adopt_saved(env: &Env, ledger: &mut Ledger, classes: &[Con]) {
    let alphabet = &env.alphabet;
    let saved: FxHashSet<Con> =
        classes.iter().copied().filter(|&class| ledger.get(alphabet, class).is_none()).collect();
    if saved.is_empty() {
        return;
    }
    for (class, _, digest) in members(env, &saved) {
        ledger.open(alphabet, class).members.insert(digest);
    }
    for &class in &saved {
        for &high in alphabet.neighbours(class, Dir::Up) {
            if saved.contains(&high) || has_package(alphabet.name(high)) {
                ledger.open(alphabet, class).supertypes.insert(high);
            }
        }
    }
}

fn drop_short_names(change: &mut Change, con: Con) -> Vec<Symbol> {
    let users = change.env.in_order(change.env.users(con)).into_iter();
    let short = users.filter(|(_, entry)| entry.role == Role::ShortName);
    let keys: Vec<Symbol> = short.map(|(key, _)| key.clone()).collect();
    for key in &keys {
        change.set_entry(key.clone(), None);
    }
    keys
}
