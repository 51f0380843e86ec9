//! The small reversible steps that every change is made of.

use super::declarations::Env;
use super::entry::{Entry, Role};
use crate::syntax::Spellings;
use crate::types::{Con, Dir, Fact, Variance};
use crate::typing::Name;

pub enum Edit {
    Withdraw(Con),
    Restore(Con),
    Rename(Con, Name),
    Variance(Con, Vec<Variance>),
    Fact(Con, Con, Option<Fact>),
    End(Dir, Option<Con>),
    Symbol(Box<(Name, Option<Entry>)>),
    /// Replaces everything, by a move and not a copy.
    Everything(Box<Env>),
}

fn fact_bytes(fact: &Option<Fact>) -> usize {
    match fact {
        Some(Fact::Templated(template)) => 2 * (size_of_val(&**template) + template.types.bytes()),
        _ => 0,
    }
}

impl Edit {
    pub fn symbol(name: Name, entry: Option<Entry>) -> Self {
        Self::Symbol(Box::new((name, entry)))
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Fact(.., fact) => fact_bytes(fact),
                Self::Variance(_, variance) => variance.len(),
                Self::Symbol(symbol) => {
                    size_of_val(&**symbol)
                        + symbol.1.as_ref().map_or(0, |entry| entry.bytes(&symbol.0))
                }
                Self::Everything(env) => size_of::<Env>() + env.bytes(),
                _ => 0,
            }
    }
}

impl Env {
    /// Declares a constructor, and returns it with the edit that takes that back.
    pub fn add_type(&mut self, name: &str, variance: Vec<Variance>) -> (Con, Edit) {
        self.bytes += name.len() + variance.len();
        let con = self.alphabet.add(name, variance);
        self.alphabet.leave_room();
        self.respell(con, |spellings, name| spellings.insert(name));
        (con, Edit::Withdraw(con))
    }

    fn respell(&mut self, con: Con, change: fn(&mut Spellings, &Name)) {
        if let Some(spellings) = self.type_spellings.get_mut() {
            change(spellings, self.alphabet.name(con));
        }
    }

    /// New subtypes and new symbols leave them as they are.
    fn may_outdate_open_signatures(&self, edit: &Edit) -> bool {
        if self.open_signatures.lock().is_empty() {
            return false;
        }
        match edit {
            Edit::Fact(low, _, Some(_)) => !self.is_fresh_leaf(*low),
            Edit::Symbol(symbol) => {
                let (name, new) = &**symbol;
                let keeps_signature = |old: &Entry| {
                    let is_same =
                        |new: &Entry| new.role == Role::Sig && new.has_signatures(&old.signatures);
                    old.role == Role::Sig && new.as_ref().is_some_and(is_same)
                };
                self.get(name).is_some_and(|old| !keeps_signature(old))
            }
            _ => true,
        }
    }

    /// Applies an edit, and returns the one that takes it back.
    pub fn apply(&mut self, edit: Edit) -> Edit {
        if self.may_outdate_open_signatures(&edit) {
            self.open_signatures.lock().clear();
        }
        match edit {
            Edit::Withdraw(con) => {
                self.alphabet.withdraw(con);
                self.respell(con, |spellings, name| spellings.remove(name));
                Edit::Restore(con)
            }
            Edit::Restore(con) => {
                self.alphabet.restore(con);
                self.respell(con, |spellings, name| spellings.insert(name));
                Edit::Withdraw(con)
            }
            Edit::Rename(con, name) => {
                self.respell(con, |spellings, name| spellings.remove(name));
                let old = self.alphabet.rename(con, name);
                self.respell(con, |spellings, name| spellings.insert(name));
                Edit::Rename(con, old)
            }
            Edit::Variance(con, variance) => {
                Edit::Variance(con, self.alphabet.set_variance(con, variance))
            }
            Edit::Fact(low, high, fact) => {
                self.bytes += fact_bytes(&fact);
                let old = self.alphabet.set_fact(low, high, fact);
                self.bytes -= fact_bytes(&old);
                Edit::Fact(low, high, old)
            }
            Edit::End(dir, con) => Edit::End(dir, self.alphabet.set_end(dir, con)),
            Edit::Symbol(mut symbol) => {
                symbol.1 = self.set(&symbol.0, symbol.1.take());
                Edit::Symbol(symbol)
            }
            Edit::Everything(mut other) => {
                std::mem::swap(self, &mut other);
                Edit::Everything(other)
            }
        }
    }

    /// Applies `edits` from last to first, and returns the list that takes that back.
    pub fn revert(&mut self, edits: Vec<Edit>) -> Vec<Edit> {
        edits.into_iter().rev().map(|edit| self.apply(edit)).collect()
    }
}
