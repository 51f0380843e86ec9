//! The engine's entry: it searches for a solution, and then makes the term's type least.

use super::context::Engine;
use super::greedy::{Fit, Found};
use super::search::Request;
use crate::solve::outcome::{Aim, Leastness, Outcome, Solution, Wishes};
use crate::types::{Inequation, Types};
use crate::watch::Halt;

impl Engine<'_> {
    /// Decides `system`, with a solution that suits `wishes`.
    pub fn solve(
        &mut self,
        types: &mut Types,
        system: &[Inequation],
        wishes: &Wishes,
    ) -> Result<Outcome, Halt> {
        let Found { mut theta, fit } = match self.search(types, Request { system, wishes })? {
            Ok(found) => found,
            Err(refutation) => return Ok(Outcome::Refuted(refutation)),
        };
        let leastness = match (wishes.result, fit) {
            (None, _) | (_, Fit::Exact) => Leastness::Settled,
            (_, Fit::Tied | Fit::Unproved | Fit::Nested | Fit::Folded)
                if wishes.aim != Aim::Least =>
            {
                Leastness::Settled
            }
            (_, Fit::Tied) => Leastness::Tied,
            // Position by position, a folded type would take exponential time.
            (_, Fit::Folded) => Leastness::CutShort,
            (Some(result), Fit::Unproved | Fit::Nested | Fit::Ignored) => {
                self.lower(types, system, result, &mut theta)
            }
        };
        Ok(Outcome::Solved(Solution { theta, leastness }))
    }
}
