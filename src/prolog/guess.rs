//! The guessed signatures.
//!
//! `append([], Ys, Ys)` succeeds for any `Ys`, so all that can be proved of the last two arguments is
//! `term`. The guess ignores the variables that nothing constrains. If a place then comes out as a
//! list or a number, or calls alone give it a type, it adopts that. This can be wrong, as for "a list
//! or one item", so it only gives warnings.

use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::clause::Argument;
use super::infer::Component;
use super::predicates::{ClauseId, PredicateId};
use super::read::Shape;
use super::walk::{Ground, Tier};
use crate::types::Ty;
use crate::watch::Halt;

/// Each round hands the guesses on to the places that share a variable with them.
const ROUNDS: usize = 4;

/// For a place of a predicate, the types that have been seen in it.
type Evidence = FxHashMap<(PredicateId, usize), Seen>;

/// For each ground, the join of the types that rest on it.
#[derive(Default)]
struct Seen([Option<Ty>; 3]);

impl Checker<'_> {
    pub fn guess(&mut self, component: &Component) -> Result<(), Halt> {
        let mut suspects = Vec::new();
        for round in 1..=ROUNDS {
            let mut evidence = Evidence::default();
            suspects.clear();
            for &clause in &component.clauses {
                if self.gather(component, clause, &mut evidence)? {
                    suspects.push(clause);
                }
            }
            if round == ROUNDS || !self.adopt(evidence) {
                break;
            }
        }
        for clause in suspects {
            if let Some(fault) = self.fault(clause, Tier::Guessed)? {
                self.excuse(fault)?;
            }
        }
        Ok(())
    }

    fn is_open_to_guess(&self, predicate: PredicateId, at: usize) -> bool {
        let head = self.universe.head(self.predicates.all[predicate].guessed[at]);
        head == self.universe.basics.term || head == self.universe.basics.composite
    }

    /// Adds what one clause says, and returns whether it may have a fault.
    fn gather(
        &mut self,
        component: &Component,
        clause: ClauseId,
        evidence: &mut Evidence,
    ) -> Result<bool, Halt> {
        let Some(head) = self.clauses[clause].head.clone() else { return Ok(false) };
        let list = self.universe.list(self.universe.term);
        let mut seen: Vec<(PredicateId, usize, (Ty, Ground))> = Vec::new();
        // An accumulator shows itself only in the recursive call.
        for call in self.clauses[clause].steps.iter().filter_map(|step| step.atomic()) {
            if !component.callers.contains_key(&call.predicate) {
                continue;
            }
            for (at, &arg) in call.args.iter().enumerate() {
                if matches!(arg, Argument::Term(term) if self.program.terms.shape(term) == Shape::Cell)
                {
                    seen.push((call.predicate, at, (list, Ground::Pattern)));
                }
            }
        }

        let open: Vec<usize> =
            (0..head.args.len()).filter(|&at| self.is_open_to_guess(head.predicate, at)).collect();
        let mut walk = self.walk(clause, Tier::Guessed)?;
        let is_suspect = walk.clash.is_some() || walk.is_unsure || cfg!(debug_assertions);
        if !open.is_empty() && (!walk.is_dead || walk.clash.is_some()) {
            walk.assume_head()?;
            for at in open {
                let likely = if let Argument::Term(term) = head.args[at] {
                    walk.likely_type_of(term)
                } else {
                    Some((list, Ground::Pattern))
                };
                seen.extend(likely.map(|ty| (head.predicate, at, ty)));
            }
        }
        for (predicate, at, (ty, ground)) in seen {
            let others = &mut evidence.entry((predicate, at)).or_default().0[ground as usize];
            *others = Some(others.map_or(ty, |others| self.universe.join(others, ty)));
        }
        Ok(is_suspect)
    }

    fn guess_from(&mut self, seen: &Seen) -> Option<Ty> {
        let universe = &mut self.universe;
        let usual = [universe.list(universe.term), universe.constant(universe.basics.number)];
        let (likely, is_needed) = match seen.0 {
            // A test tells cases apart, so some other clause is for another type.
            [.., Some(_)] | [None, None, _] => return None,
            [Some(patterns), Some(calls), _] if !universe.leq(patterns, usual[0]) => {
                (universe.join(patterns, calls), false)
            }
            [Some(patterns), ..] => (patterns, false),
            [None, Some(calls), _] => (calls, true),
        };
        // After patterns of another type, a variable is mostly meant to catch all the rest.
        let found = usual.into_iter().find(|&guess| universe.leq(likely, guess));
        found.or(is_needed.then(|| universe.widened(likely)))
    }

    /// Returns whether there is any new guess.
    fn adopt(&mut self, evidence: Evidence) -> bool {
        let mut has_changed = false;
        for ((predicate, at), seen) in evidence {
            let guess = self.guess_from(&seen).filter(|&guess| {
                let known = self.predicates.all[predicate].guessed[at];
                guess != known && (self.universe.is_list(guess) || self.universe.leq(guess, known))
            });
            if let Some(guess) = guess
                && self.is_open_to_guess(predicate, at)
            {
                self.predicates.all[predicate].guessed[at] = guess;
                has_changed = true;
            }
        }
        has_changed
    }
}
