//! Which clause to report for a fault, and how to go on after it.
//!
//! A clause with a fault adds nothing to its signature, so its callers may seem to have one too.
//! Each clause that is reported is therefore *excused*: it is mended, or loses the goals that
//! disagree, and then counts like any other.

use super::checker::{Checker, Fault, Swap};
use super::clause::{Argument, Atomic, Step};
use super::infer::Component;
use super::predicates::ClauseId;
use super::walk::{Clash, Tier, Use};
use crate::limits;
use crate::watch::Halt;

/// Arguments of a call among which exchanges are tried, at most.
const SWAPPED_ARITY: usize = 16;

/// The uses in a clash, the one that found it first.
pub fn uses(clash: &Clash) -> impl Iterator<Item = Use> + use<> {
    [clash.wanted.1].into_iter().chain(clash.has.1)
}

impl Checker<'_> {
    pub fn blame(&mut self, component: &Component, suspects: Vec<ClauseId>) -> Result<(), Halt> {
        // A clash that rests on no signature of the component is sure to be a fault of its own.
        // Of the others, one that an exchange mends is the likeliest.
        let mut ranked: Vec<(u8, ClauseId)> = Vec::new();
        for clause in suspects {
            let clash = self.walk(clause, Tier::Proved)?.clash;
            let rank = match clash {
                Some(clash) if self.rests_on(component, clause, &clash) => {
                    1 + u8::from(self.find_swap(clause, Tier::Proved, &clash)?.is_none())
                }
                _ => 0,
            };
            ranked.push((rank, clause));
        }
        ranked.sort_unstable();
        for (_, clause) in ranked {
            if let Some(fault) = self.fault(clause, Tier::Proved)? {
                self.excuse(fault)?;
                self.raise(component, &[clause], &mut Vec::new())?;
            }
        }
        Ok(())
    }

    fn rests_on(&self, component: &Component, clause: ClauseId, clash: &Clash) -> bool {
        let steps = uses(clash).filter_map(|at| self.clauses[clause].steps.get(at.step? as usize));
        steps.filter_map(Step::atomic).any(|call| component.callers.contains_key(&call.predicate))
    }

    fn atomic_mut(&mut self, clause: ClauseId, step: Option<u32>) -> Option<&mut Atomic> {
        let clause = &mut self.clauses[clause];
        match step.map(|step| &mut clause.steps[step as usize]) {
            Some(Step::Call(call)) => Some(call),
            Some(_) => None,
            None => clause.head.as_mut(),
        }
    }

    fn exchange(&mut self, clause: ClauseId, Swap { step, places: [one, other] }: Swap) {
        if let Some(call) = self.atomic_mut(clause, step) {
            call.args.swap(one, other);
        }
    }

    /// An exchange of two arguments, at one of the places of the clash, after which there is none.
    fn find_swap(
        &mut self,
        clause: ClauseId,
        tier: Tier,
        clash: &Clash,
    ) -> Result<Option<Swap>, Halt> {
        let terms = &self.program.terms;
        for at in uses(clash) {
            let Some(Atomic { goal, args, .. }) = self.atomic_mut(clause, at.step).cloned() else {
                continue;
            };
            let written = terms.args(goal);
            let is_as_written =
                written.iter().zip(&args).all(|(&term, &arg)| arg == Argument::Term(term));
            // Nobody gets the sides of an operator wrong.
            let is_infix = written
                .first()
                .is_some_and(|&first| terms.span(first).start == terms.span(goal).start);
            let (own, count) =
                (at.argument as usize, written.len().min(args.len()).min(SWAPPED_ARITY));
            for other in (0..count)
                .filter(|&other| other != own && own < count && is_as_written && !is_infix)
            {
                let swap = Swap { step: at.step, places: [own.min(other), own.max(other)] };
                self.exchange(clause, swap);
                let mends =
                    self.walk(clause, tier).map(|walk| walk.clash.is_none() && !walk.is_unsure);
                self.exchange(clause, swap);
                if mends? {
                    return Ok(Some(swap));
                }
            }
        }
        Ok(None)
    }

    /// Notes a fault, and sees to it that its clause has no other.
    pub fn excuse(&mut self, mut fault: Fault) -> Result<(), Halt> {
        let clause = fault.clause;
        if let Some(clash) = &fault.clash {
            fault.swap = self.find_swap(clause, fault.tier, clash)?;
            match fault.swap {
                Some(swap) if swap.step.is_some() => self.exchange(clause, swap),
                _ => {
                    for step in uses(clash).filter_map(|at| at.step) {
                        if let own @ (Step::Call(_) | Step::Mapped(_) | Step::Unify(..)) =
                            &mut self.clauses[clause].steps[step as usize]
                        {
                            *own = Step::Skipped;
                        }
                    }
                }
            }
        }
        self.clauses[clause].is_excused = true;
        if self.faults.len() >= limits::REPORTS {
            fault.decided = None;
        }
        self.faults.push(fault);
        Ok(())
    }
}
