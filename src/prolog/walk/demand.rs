//! The inequations for a term in a place.
//!
//! A place makes a *demand* on its term. A variable meets one by taking a narrower type, and any
//! other term by passing demands on to its arguments.

use smallvec::SmallVec;

use super::state::{Clash, Demand, Known, Use, Walk};
use crate::prolog::functors::plain_type;
use crate::prolog::read::{Shape, TermId};
use crate::prolog::universe::Scheme;
use crate::types::{Meet, Ty};
use crate::watch::{Halt, room_for};

impl Walk<'_, '_> {
    pub(super) fn demand(
        &mut self,
        term: TermId,
        [loose, exact]: [Ty; 2],
        at: Use,
    ) -> Result<(), Halt> {
        self.meet_all(Demand { term, loose, exact, at, through: None })
    }

    /// Meets a demand and all those that it leads to.
    pub(super) fn meet_all(&mut self, first: Demand) -> Result<(), Halt> {
        self.stacks.demands.clear();
        let mut next = Some(first);
        while let Some(demand) = next.take().or_else(|| self.stacks.demands.pop()) {
            self.watch.spend(1)?;
            let takes_any_term = demand.loose == self.universe.term;
            // Only the system, or a declared functor inside the term, could then ask for anything.
            if takes_any_term && self.system.is_none() && !self.functors.has_declared {
                continue;
            }
            match self.known(demand.term) {
                // Its value was looked at when it was unified.
                Some(Known { value: Some(_), .. }) if takes_any_term => {}
                Some(Known { value: Some(value), origin, .. }) => {
                    let is_alias = self.known(value).is_some();
                    let through =
                        if is_alias { demand.through } else { Some((demand.term, origin)) };
                    next = Some(Demand { term: value, through, ..demand });
                }
                Some(known) => self.narrow(known, demand),
                None => self.fit(demand)?,
            }
        }
        Ok(())
    }

    /// A demand on a variable that has no value.
    fn narrow(&mut self, known: Known, demand: Demand) {
        let Demand { term, loose, exact, at, through } = demand;
        let meet = self.universe.meet(known.ty, loose);
        if meet == Meet::Empty {
            let subject = if through.is_some() { term } else { at.term };
            self.fail(Clash { subject, has: (known.ty, known.origin), wanted: (loose, at) });
            if self.is_lenient {
                return;
            }
        }
        if exact != self.universe.term
            && let Some((param, system)) = self.version(term).zip(self.system.as_mut())
        {
            system.add(param, exact, self.terms.span(at.term));
        }
        if let Meet::Greatest(ty) | Meet::Unsure(ty) = meet {
            self.is_unsure |= meet == Meet::Unsure(ty);
            // Asking for its version may have changed what is known.
            if ty != known.ty
                && let Some(known) = self.known(term)
            {
                self.set(term, Known { ty, origin: Some(at), ..known });
            }
        }
    }

    /// A copy of `scheme` with new parameters, if the system is wanted.
    pub(super) fn copy(&mut self, scheme: &Scheme) -> Option<Scheme> {
        let system = self.system.as_mut()?;
        let params: SmallVec<[Ty; 2]> =
            scheme.params.iter().map(|_| system.param(&mut self.universe.types, "a")).collect();
        Some(self.universe.instance(scheme, &params))
    }

    /// A demand on a term that is no variable.
    fn fit(&mut self, demand: Demand) -> Result<(), Halt> {
        let Demand { term, loose, exact, at, through } = demand;
        let is_evaluated = self.universe.head(loose) == self.universe.basics.number;
        if self.terms.is_opaque(term) || (is_evaluated && self.is_one_letter(term)) {
            return Ok(());
        }
        let fit = self.functors.fit(self.universe, self.terms, term, loose);
        if !fit.is_fine {
            self.misfit(demand);
            if self.is_lenient {
                return Ok(());
            }
        }

        let copy = fit.reading.as_ref().and_then(|(scheme, _)| self.copy(scheme));
        if exact != self.universe.term
            && let Some(system) = &mut self.system
        {
            let has = match &copy {
                Some(copy) => copy.result,
                None => plain_type(self.universe, self.terms, term),
            };
            system.add(has, exact, self.terms.span(term));
            room_for(self.universe.types.bytes() + 100 * system.pairs.len())?;
        }
        // The last is pushed first, so that the first fault from the left is the one found.
        for (number, &arg) in self.terms.args(term).iter().enumerate().rev() {
            let loose = match &fit.reading {
                Some((_, instance)) => instance.args[number],
                None if self.functors.has_declared => self.universe.term,
                None => break,
            };
            let exact = copy.as_ref().map_or(loose, |copy| copy.args[number]);
            let expression = if is_evaluated { Some(term) } else { at.expression };
            let at = if through.is_some() { at } else { Use { term: arg, expression, ..at } };
            self.stacks.demands.push(Demand { term: arg, loose, exact, at, through });
        }
        Ok(())
    }

    /// Whether a term is like `[0'a]` or `"a"`, which both evaluate to the code of the letter.
    fn is_one_letter(&self, term: TermId) -> bool {
        match self.terms.shape(term) {
            Shape::Cell => {
                let parts = self.terms.args(term).iter().map(|&arg| self.terms.shape(arg));
                parts.eq([Shape::Integer, Shape::Nil])
            }
            Shape::String | Shape::Codes | Shape::Chars => {
                self.terms.name(term).chars().count() == 1
            }
            _ => false,
        }
    }

    /// Reports a term that does not meet a demand, by the name of the variable that holds it if there is one.
    fn misfit(&mut self, demand: Demand) {
        let Demand { term, loose, at, through, .. } = demand;
        let mut ty = self.type_of(term);
        if self.universe.meet(ty, loose) != Meet::Empty {
            ty = plain_type(self.universe, self.terms, term);
        }
        let (subject, unified) = match through {
            Some((variable, origin)) if self.resolve(variable) == term => (variable, origin),
            Some((_, origin)) => (term, origin),
            None => (term, None),
        };
        self.fail(Clash {
            subject,
            has: (ty, unified.map(|origin| Use { term, ..origin })),
            wanted: (loose, at),
        });
    }
}
