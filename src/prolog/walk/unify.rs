//! What a unification says of types: a variable gets a term for its value.

use smallvec::{SmallVec, smallvec};

use super::state::{Demand, Known, Use, Walk};
use crate::prolog::read::{Shape, TermId};
use crate::watch::Halt;

/// Subterms that are searched for a variable before it is unified with their term.
const OCCURS_CHECK: usize = 10_000;

impl Walk<'_, '_> {
    /// Takes equal functors apart. Other terms do not unify, but that is no fault of their types.
    pub(super) fn unify(&mut self, sides: [TermId; 2], at: Use) -> Result<(), Halt> {
        let mut pairs: SmallVec<[[TermId; 2]; 8]> = smallvec![sides];
        while let Some(written) = pairs.pop() {
            self.watch.spend(1)?;
            let [left, right] = written.map(|side| self.resolve(side));
            let [at_left, at_right] = written.map(|term| Use { term, ..at });
            match [left, right].map(|side| self.terms.shape(side)) {
                [Shape::Variable(one), Shape::Variable(other)] if one == other => {}
                // The later variable gets the earlier for its value, so that `A = B, B = C, …` makes no long chain.
                [Shape::Variable(one), Shape::Variable(other)] if one < other => {
                    self.bind(right, left, at_right)?;
                }
                [Shape::Variable(_), _] => self.bind(left, right, at_left)?,
                [_, Shape::Variable(_)] => self.bind(right, left, at_right)?,
                _ if left != right && self.have_one_functor(left, right) => {
                    for (&one, &other) in self.terms.args(left).iter().zip(self.terms.args(right)) {
                        pairs.push([one, other]);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn have_one_functor(&self, left: TermId, right: TermId) -> bool {
        self.terms.atom(left) == self.terms.atom(right)
            && self.terms.args(left).len() == self.terms.args(right).len()
    }

    /// Whether `variable` may be a part of `term`.
    fn may_occur(&self, variable: TermId, term: TermId) -> Result<bool, Halt> {
        let mut stack: SmallVec<[TermId; 16]> = smallvec![term];
        let mut count: usize = 0;
        while let Some(written) = stack.pop() {
            let next = self.resolve(written);
            count += 1;
            if count > OCCURS_CHECK || self.terms.shape(next) == self.terms.shape(variable) {
                self.watch.spend(count)?;
                return Ok(true);
            }
            stack.extend_from_slice(self.terms.args(next));
        }
        self.watch.spend(count)?;
        Ok(false)
    }

    /// From now on `variable` is `value`, which must have all that was asked of it so far.
    fn bind(&mut self, variable: TermId, value: TermId, at: Use) -> Result<(), Halt> {
        if self.terms.is_opaque(value) || self.may_occur(variable, value)? {
            return Ok(());
        }
        let is_asked = self.known(variable).is_some_and(|known| known.version.is_some());
        let exact = if is_asked { self.version(variable) } else { None };
        let Some(known) = self.known(variable) else { return Ok(()) };
        self.set(variable, Known { value: Some(value), origin: Some(at), ..known });
        let through = self.known(value).is_none().then_some((variable, Some(at)));
        self.meet_all(Demand {
            term: value,
            loose: known.ty,
            exact: exact.unwrap_or(known.ty),
            at: known.origin.unwrap_or(at),
            through,
        })
    }
}
