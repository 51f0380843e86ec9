//! Greedy passes, in turn with the complete procedures, until a system is decided.

use super::context::Engine;
use super::graph::{Graph, Sharing};
use super::greedy::{Fit, Found, Greedy, Pass, Temper};
use super::hard::Hard;
use super::limits::Limits;
use super::shapes;
use crate::solve::outcome::{Decision, Leastness, Refutation, Wishes};
use crate::solve::simplify::{Dive, dive};
use crate::types::{Inequation, Substitution, Ty, Types};
use crate::watch::Halt;

/// One system, with what is wished for.
#[derive(Clone, Copy)]
pub struct Request<'t> {
    pub system: &'t [Inequation],
    pub wishes: &'t Wishes,
}

impl Engine<'_> {
    pub(super) fn search(
        &mut self,
        types: &mut Types,
        request: Request,
    ) -> Result<Decision<Found>, Halt> {
        let mut limits = Limits::new(types, request.system);
        let mut pass = self.greedy(types, request, limits, &[], Sharing::Tree)?;
        if let Pass::Stuck(trouble) = &pass {
            if shapes::must_contain_itself(self.alphabet, types, request.system) {
                return Ok(Err(Refutation::Loop));
            }
            if trouble.overflowed()
                && let Some(decision) = self.dive(types, request)?
            {
                return Ok(decision);
            }
        }
        let (mut hard, mut pins) = (None, Vec::new());
        loop {
            let trouble =
                match self.retry(types, request, limits.beyond(types, &pins), &pins, pass)? {
                    Pass::Solved(found) => return Ok(Ok(found)),
                    Pass::Refuted => return Ok(Err(Refutation::Clash)),
                    Pass::Stuck(trouble) => trouble,
                };
            let hard = match &mut hard {
                Some(hard) => hard,
                None => hard.insert(Hard::new(self, types, request.system)?),
            };
            let was_solved = hard.solves_all();
            if !was_solved && let Err(refutation) = hard.absorb(self, types, &trouble)? {
                return Ok(Err(refutation));
            }
            pins = hard.pins();
            // The wishes get one more pass, at the parts that the solution leaves open.
            if hard.solves_all() && (was_solved || request.wishes.result.is_none()) {
                return Ok(Ok(Found { theta: pins.into_iter().collect(), fit: Fit::Ignored }));
            }
            limits = limits.grown(trouble.growth);
            pass =
                self.greedy(types, request, limits.beyond(types, &pins), &pins, Sharing::Tree)?;
        }
    }

    pub(super) fn greedy(
        &mut self,
        types: &mut Types,
        request: Request,
        limits: Limits,
        pins: &[(Ty, Ty)],
        sharing: Sharing,
    ) -> Result<Pass, Halt> {
        let mut run = |temper: Temper| {
            let graph = Graph::new(&mut self.heads, types, request.system, limits, sharing);
            Greedy::new(graph, &mut self.heads, request.wishes, temper, self.watch).run(
                types,
                request.system,
                pins,
            )
        };
        let pass = run(Temper::Bold)?;
        if matches!(pass, Pass::Solved(Found { fit: Fit::Nested, .. }))
            && let shy @ Pass::Solved(_) = run(Temper::Shy)?
        {
            return Ok(shy);
        }
        Ok(pass)
    }

    fn dive(
        &mut self,
        types: &mut Types,
        request: Request,
    ) -> Result<Option<Decision<Found>>, Halt> {
        let (simple, leastness) =
            match dive(self.alphabet, types, request.system, request.wishes, self.watch)? {
                Dive::Landed(simple, leastness) => (simple, leastness),
                Dive::Refuted(refutation) => return Ok(Some(Err(refutation))),
                Dive::Lost => return Ok(None),
            };
        let limits = Limits::new(types, &simple.rest);
        let rest = Request { system: &simple.rest, wishes: &Wishes::default() };
        let Pass::Solved(Found { mut theta, .. }) =
            self.greedy(types, rest, limits, &[], Sharing::Tree)?
        else {
            return Ok(None);
        };
        let params = types.params_of(request.system).into_iter();
        let theta: Substitution =
            params.map(|param| (param, simple.resolve(&mut theta, types, param))).collect();
        let fit = if leastness == Leastness::Settled { Fit::Exact } else { Fit::Unproved };
        Ok(Some(Ok(Found { theta, fit })))
    }

    /// Tries a pass that outgrew its limits in other ways: folded, with more room for the wishes,
    /// and at last without them.
    fn retry(
        &mut self,
        types: &mut Types,
        request: Request,
        limits: Limits,
        pins: &[(Ty, Ty)],
        pass: Pass,
    ) -> Result<Pass, Halt> {
        let mut pass = self.or_folded(types, request, limits, pins, pass)?;
        let needs_room =
            |pass: &Pass| matches!(pass, Pass::Stuck(trouble) if trouble.wishes_overflowed);
        // No room is enough for a type that gets smaller with every level.
        if needs_room(&pass)
            && request.wishes.result.is_some()
            && !shapes::may_branch_forever(types, request.system)
        {
            pass = self.greedy(types, request, limits.generous(), pins, Sharing::Tree)?;
            pass = self.or_folded(types, request, limits.generous(), pins, pass)?;
        }
        if needs_room(&pass) {
            let request = Request { wishes: &Wishes::default(), ..request };
            pass = self.greedy(types, request, limits, pins, Sharing::Tree)?;
            pass = self.or_folded(types, request, limits, pins, pass)?;
            if let Pass::Solved(found) = &mut pass {
                found.fit = Fit::Ignored;
            }
        }
        Ok(pass)
    }

    /// Folding may lose solutions, so only its success counts.
    fn or_folded(
        &mut self,
        types: &mut Types,
        request: Request,
        limits: Limits,
        pins: &[(Ty, Ty)],
        pass: Pass,
    ) -> Result<Pass, Halt> {
        if matches!(&pass, Pass::Stuck(trouble) if trouble.is_too_large())
            && types.width_of(request.system) > 1
            && let Pass::Solved(found) =
                self.greedy(types, request, limits, pins, Sharing::Folded)?
        {
            return Ok(Pass::Solved(Found { fit: Fit::Folded, ..found }));
        }
        Ok(pass)
    }
}
