//! The inequations for a term in a place, and for a unification.

use smallvec::SmallVec;

use super::state::{Clash, Demand, Known, Use, Walk};
use crate::prolog::functors::plain_type;
use crate::prolog::read::{Shape, TermId};
use crate::prolog::universe::{Meet, Scheme};
use crate::types::Ty;
use crate::watch::{Halt, room_for};

/// Subterms that are searched for a variable before it is unified with their term.
const OCCURS_CHECK: usize = 10_000;

impl Walk<'_, '_> {
    pub(super) fn demand(
        &mut self,
        term: TermId,
        [loose, exact]: [Ty; 2],
        at: Use,
    ) -> Result<(), Halt> {
        self.meet_all(Demand { term, loose, exact, at, through: None })
    }

    fn meet_all(&mut self, first: Demand) -> Result<(), Halt> {
        self.stacks.demands.clear();
        let mut next = Some(first);
        while let Some(demand) = next.take().or_else(|| self.stacks.demands.pop()) {
            self.watch.spend(1)?;
            let is_idle = demand.loose == self.universe.term
                && self.system.is_none()
                && !self.functors.has_declared;
            match self.known(demand.term) {
                _ if is_idle => {}
                // Its value was looked at when it was unified.
                Some(Known { value: Some(_), .. }) if demand.loose == self.universe.term => {}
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

    fn narrow(&mut self, known: Known, Demand { term, loose, exact, at, through }: Demand) {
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
            if let Some(known) = self.known(term).filter(|_| ty != known.ty) {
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
        match self.terms.shape(term) {
            _ if self.terms.is_opaque(term) => return Ok(()),
            // `[0'a]` and `"a"` both evaluate to the code of the letter.
            Shape::Cell
                if is_evaluated
                    && self
                        .terms
                        .args(term)
                        .iter()
                        .map(|&arg| self.terms.shape(arg))
                        .eq([Shape::Integer, Shape::Nil]) =>
            {
                return Ok(());
            }
            Shape::String | Shape::Codes | Shape::Chars
                if is_evaluated && self.terms.name(term).chars().count() == 1 =>
            {
                return Ok(());
            }
            _ => {}
        }
        let fit = self.functors.fit(self.universe, self.terms, term, loose);
        if !fit.is_fine {
            self.misfit(demand);
            if self.is_lenient {
                return Ok(());
            }
        }

        let copy = fit.reading.as_ref().and_then(|(scheme, _)| self.copy(scheme));
        if let Some(system) = self.system.as_mut().filter(|_| exact != self.universe.term) {
            let has = copy
                .as_ref()
                .map_or_else(|| plain_type(self.universe, self.terms, term), |copy| copy.result);
            system.add(has, exact, self.terms.span(term));
            room_for(self.universe.types.bytes() + 100 * system.pairs.len())?;
        }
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

    fn misfit(&mut self, Demand { term, loose, at, through, .. }: Demand) {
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

    /// Takes equal functors apart. Other terms do not unify, but that is no fault of their types.
    pub(super) fn unify(&mut self, sides: [TermId; 2], at: Use) -> Result<(), Halt> {
        let mut pairs: SmallVec<[[TermId; 2]; 8]> = smallvec::smallvec![sides];
        while let Some(written) = pairs.pop() {
            self.watch.spend(1)?;
            let [left, right] = written.map(|side| self.resolve(side));
            match [left, right].map(|side| self.terms.shape(side)) {
                [Shape::Variable(one), Shape::Variable(other)] if one == other => {}
                // The later variable gets the earlier for its value, so that `A = B, B = C, …` makes no long chain.
                [Shape::Variable(one), Shape::Variable(other)] if one < other => {
                    self.bind(right, left, Use { term: written[1], ..at })?
                }
                [Shape::Variable(_), _] => {
                    self.bind(left, right, Use { term: written[0], ..at })?
                }
                [_, Shape::Variable(_)] => {
                    self.bind(right, left, Use { term: written[1], ..at })?
                }
                _ if left != right
                    && self.terms.atom(left) == self.terms.atom(right)
                    && self.terms.args(left).len() == self.terms.args(right).len() =>
                {
                    pairs.extend(
                        self.terms
                            .args(left)
                            .iter()
                            .zip(self.terms.args(right))
                            .map(|(&one, &other)| [one, other]),
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether `variable` may be a part of `term`.
    fn may_occur(&self, variable: TermId, term: TermId) -> Result<bool, Halt> {
        let (mut stack, mut count): (SmallVec<[TermId; 16]>, usize) =
            (smallvec::smallvec![term], 0);
        while let Some(next) = stack.pop().map(|next| self.resolve(next)) {
            count += 1;
            if count > OCCURS_CHECK || self.terms.shape(next) == self.terms.shape(variable) {
                return self.watch.spend(count).map(|()| true);
            }
            stack.extend_from_slice(self.terms.args(next));
        }
        self.watch.spend(count).map(|()| false)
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
