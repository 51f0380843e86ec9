//! The small reversible steps that every change is made of.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::declarations::Env;
use super::entry::{Entry, Role};
use super::notation::{Contents, Line, Notation};
use crate::syntax::Spellings;
use crate::types::{Con, Dir, Fact, Nature, Variance};
use crate::typing::{Name, Signature, Symbol, stored};

pub enum Edit {
    Withdraw(Con),
    Restore(Con),
    Rename(Con, Name),
    Variance(Con, Vec<Variance>),
    Fact(Con, Con, Option<Fact>),
    End(Dir, Option<Con>),
    Symbol(Box<(Symbol, Setting)>),
    Notation(Option<Box<Notation>>),
    Contents(Con, Option<Arc<Contents>>),
    /// Adds a line to the journal, or takes the last one off.
    Journal(Option<Line>),
    /// Replaces everything, by a move and not a copy.
    Everything(Box<Env>),
    /// Turns a switch over, so that something outside the declarations can follow `undo` and `redo`.
    Toggle(Arc<AtomicBool>),
}

/// What becomes of the entry under one name. Overloads come and go without a copy of the others,
/// or the history of a symbol would grow with the square of their number.
pub enum Setting {
    Replace(Option<Entry>),
    /// Puts signatures in the place of some of its own.
    Splice(Range<usize>, Vec<Arc<Signature>>),
}

impl Setting {
    fn bytes(&self) -> usize {
        match self {
            Self::Replace(entry) => entry.as_ref().map_or(0, Entry::bytes),
            Self::Splice(_, added) => added.iter().map(|signature| signature.bytes()).sum(),
        }
    }

    /// What leads from one entry to another, without the signatures that both start or end with.
    fn between(from: &Entry, to: Entry) -> Self {
        let body = |entry: &Entry| entry.body.as_ref().map(Arc::as_ptr);
        let (old, new) = (&from.signatures[..], &to.signatures[..]);
        let is_same = |(old, new): &(&Arc<Signature>, &Arc<Signature>)| Arc::ptr_eq(old, new);
        let start = old.iter().zip(new).take_while(is_same).count();
        let end =
            old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(is_same).count();
        if start + end == 0 || (from.age, from.role, body(from)) != (to.age, to.role, body(&to)) {
            return Self::Replace(Some(to));
        }
        Self::Splice(start..old.len() - end, new[start..new.len() - end].to_vec())
    }
}

fn fact_bytes(fact: &Option<Fact>) -> usize {
    match fact {
        Some(Fact::Templated(template)) => 2 * (size_of_val(&**template) + template.types.bytes()),
        _ => 0,
    }
}

impl Edit {
    pub fn symbol(name: Symbol, entry: Option<Entry>) -> Self {
        Self::Symbol(Box::new((name, Setting::Replace(entry))))
    }

    /// Gives one more signature to a symbol that has `count`.
    pub fn overload(name: Symbol, count: usize, signature: Arc<Signature>) -> Self {
        Self::Symbol(Box::new((name, Setting::Splice(count..count, vec![signature]))))
    }

    /// Takes on the work of `next`, if both only remove signatures, and those lie side by side.
    fn absorb(&mut self, next: &Self) -> bool {
        let (Self::Symbol(own), Self::Symbol(next)) = (self, next) else { return false };
        let ((name, Setting::Splice(range, added)), (other, Setting::Splice(after, more))) =
            (&mut **own, &**next)
        else {
            return false;
        };
        let joins =
            name == other && range.end == after.start && added.is_empty() && more.is_empty();
        if joins {
            range.end = after.end;
        }
        joins
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Fact(.., fact) => fact_bytes(fact),
                Self::Variance(_, variance) => variance.len(),
                Self::Symbol(symbol) => {
                    size_of_val(&**symbol) + symbol.0.bytes() + symbol.1.bytes()
                }
                Self::Everything(env) => size_of::<Env>() + env.bytes(),
                _ => 0,
            }
    }
}

impl Env {
    /// Declares a constructor, and returns it with the edit that takes that back.
    pub fn add_type(&mut self, name: &str, nature: Nature, variance: Vec<Variance>) -> (Con, Edit) {
        self.bytes += name.len() + variance.len();
        let con = self.alphabet.add_as(name, nature, variance);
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
            Edit::Journal(_) | Edit::Contents(..) => false,
            Edit::Fact(low, _, Some(_)) => !self.is_fresh_leaf(*low),
            Edit::Symbol(symbol) => {
                let (name, Setting::Replace(new)) = &**symbol else { return true };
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
                let old = self.alphabet.rename(con, name.clone(), stored::nature(&name));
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
                symbol.1 = self.apply_setting(&symbol.0, symbol.1);
                Edit::Symbol(symbol)
            }
            Edit::Notation(notation) => {
                self.alphabet.set_idiom(notation.as_ref().map(|own| own.idiom));
                Edit::Notation(std::mem::replace(&mut self.notation, notation))
            }
            Edit::Contents(con, new) => Edit::Contents(
                con,
                self.notation.as_mut().and_then(|own| own.set_contents(con, new)),
            ),
            Edit::Journal(line) => Edit::Journal(match (&mut self.notation, line) {
                (Some(notation), None) => notation.journal.pop(),
                (notation, line) => {
                    notation.iter_mut().for_each(|own| own.journal.extend(line.clone()));
                    None
                }
            }),
            Edit::Everything(mut other) => {
                std::mem::swap(self, &mut other);
                Edit::Everything(other)
            }
            Edit::Toggle(switch) => {
                switch.fetch_not(Ordering::Relaxed);
                Edit::Toggle(switch)
            }
        }
    }

    fn apply_setting(&mut self, name: &Symbol, setting: Setting) -> Setting {
        let count = self.get(name).map_or(0, |old| old.signatures.len());
        let new = match setting {
            Setting::Splice(range, added) if range.start == count => {
                let end = count + added.len();
                for signature in added {
                    self.append(name, signature);
                }
                return Setting::Splice(count..end, Vec::new());
            }
            Setting::Replace(new) => new,
            Setting::Splice(range, added) => self.get(name).map(|old| {
                let mut signatures = old.signatures.to_vec();
                signatures.splice(range, added);
                Entry { signatures: signatures.into(), ..old.clone() }
            }),
        };
        match (self.set(name, new), self.get(name)) {
            (Some(old), Some(new)) => Setting::between(new, old),
            (old, _) => Setting::Replace(old),
        }
    }

    /// Applies `edits` from last to first, and returns the list that takes that back.
    pub fn revert(&mut self, mut edits: Vec<Edit>) -> Vec<Edit> {
        edits.dedup_by(|later, earlier| earlier.absorb(later));
        edits.into_iter().rev().map(|edit| self.apply(edit)).collect()
    }
}
