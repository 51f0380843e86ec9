//! The type that a term is known to have at this point of a walk.

use smallvec::SmallVec;

use super::state::Walk;
use crate::prolog::functors::{Reading, plain_type};
use crate::prolog::predicates::Effect;
use crate::prolog::read::{Shape, TermId};
use crate::types::{Meet, Ty};

/// Inferred types are cut at this depth, so that recursion comes to rest.
pub const DEPTH: usize = 3;

/// What gives an argument of a head its type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    /// It is written out, or unified with a term.
    Pattern,
    /// It is a variable that a call needs so.
    Call,
    /// It is a variable that passes a test such as `is_list/1`.
    Test,
}

impl Walk<'_, '_> {
    pub fn type_of(&mut self, term: TermId) -> Ty {
        self.type_to_depth(term, DEPTH)
    }

    /// The same, if the variables that nothing constrains are taken to be as they should, and what
    /// says so. There is none for such a variable itself.
    pub fn likely_type_of(&mut self, term: TermId) -> Option<(Ty, Ground)> {
        let (term, ty) = (self.resolve(term), self.type_of(term));
        if self.terms.shape(term) == Shape::Cell {
            return Some((self.universe.list(self.universe.term), Ground::Pattern));
        } else if ty == self.universe.term {
            let is_free = self.known(term).is_some() || self.terms.is_opaque(term);
            return (!is_free).then_some((ty, Ground::Pattern));
        }
        let step = self.known(term).and_then(|known| known.origin?.step);
        let ground = match step.and_then(|step| self.clause.steps[step as usize].atomic()) {
            Some(call) if self.predicates.all[call.predicate].effect == Effect::Test => {
                Ground::Test
            }
            Some(_) => Ground::Call,
            None => Ground::Pattern,
        };
        Some((ty, ground))
    }

    fn type_to_depth(&mut self, term: TermId, depth: usize) -> Ty {
        // Shared values can make this walk long, and the caller's next step then stops.
        if depth == 0 || self.watch.spend(1).is_err() {
            return self.universe.term;
        }
        let term = self.resolve(term);
        if let Some(known) = self.known(term) {
            return self.universe.cut(known.ty, depth);
        } else if self.terms.is_opaque(term) {
            return self.universe.term;
        }
        let plain = plain_type(self.universe, self.terms, term);
        let is_list = matches!(self.terms.shape(term), Shape::Cell | Shape::Nil);
        let readings = if is_list && !self.functors.has_declared {
            None
        } else {
            self.functors.readings(self.universe, self.terms, term)
        };
        match readings {
            Some(readings) if !is_list => self.type_by_readings(term, &readings, plain, depth),
            // A declared type has the functors of lists too, and this may be either.
            Some(readings) if readings.iter().any(|reading| reading.is_declared) => {
                self.universe.term
            }
            _ if self.terms.shape(term) == Shape::Cell => {
                self.type_of_list(term, depth).unwrap_or(plain)
            }
            _ => plain,
        }
    }

    /// `None` unless its tail is known to be a list.
    fn type_of_list(&mut self, mut list: TermId, depth: usize) -> Option<Ty> {
        let mut element: Option<Ty> = None;
        while let (Shape::Cell, &[head, tail]) = (self.terms.shape(list), self.terms.args(list)) {
            let own = self.type_to_depth(head, depth - 1);
            element = Some(element.map_or(own, |others| self.universe.join(others, own)));
            list = self.resolve(tail);
        }
        let (mut element, tail) = (element?, self.type_to_depth(list, depth));
        if let Some(&others) = self.universe.types.args(tail).first() {
            element = self.universe.join(element, others);
        }
        self.universe
            .is_list(tail)
            .then(|| self.universe.types.app(self.universe.basics.cons, &[element]))
    }

    fn type_by_readings(
        &mut self,
        term: TermId,
        readings: &[Reading],
        plain: Ty,
        depth: usize,
    ) -> Ty {
        let (args, number) =
            (self.terms.args(term), self.universe.constant(self.universe.basics.number));
        let mut found: Option<Ty> = None;
        for Reading { scheme, .. } in
            readings.iter().filter(|reading| reading.scheme.result != number)
        {
            let mut values: SmallVec<[Ty; 2]> = SmallVec::new();
            for &param in &scheme.params {
                // A parameter is known only if it is one whole argument, and in no other.
                let types = &self.universe.types;
                let mut places = (0..args.len()).filter(|&at| {
                    scheme.args[at] == param
                        || !types.is_param(scheme.args[at]) && !types.is_closed(scheme.args[at])
                });
                values.push(match (places.next(), places.next()) {
                    (Some(at), None) if scheme.args[at] == param => {
                        self.type_to_depth(args[at], depth - 1)
                    }
                    _ => self.universe.term,
                });
            }
            let own = self.universe.instance(scheme, &values).result;
            found = Some(found.map_or(own, |others| self.universe.join(others, own)));
        }
        if let Some(ty) = found {
            return self.universe.cut(ty, depth);
        }
        // `X + Y` may be evaluated later, or never.
        for &arg in args {
            let own = self.type_to_depth(arg, depth - 1);
            let is_expression = self.universe.head(own) == self.universe.basics.pair;
            if !is_expression && self.universe.meet(own, number) == Meet::Empty {
                return plain;
            }
        }
        self.universe.join(plain, number)
    }
}
