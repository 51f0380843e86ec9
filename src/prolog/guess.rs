//! The guessed signatures.
//!
//! `append([], Ys, Ys)` succeeds for any `Ys`, so all that can be proved of the last two arguments is
//! `term`. The guess ignores the variables that nothing constrains. If a place then comes out as a
//! list or a number, it adopts that. This is wrong for "a list or one item", so it only gives warnings.

use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::clause::Argument;
use super::infer::Component;
use super::predicates::{ClauseId, PredicateId};
use super::read::Shape;
use super::walk::Tier;
use crate::types::Ty;
use crate::watch::Halt;

/// Each round hands the guesses on to the places that share a variable with them.
const ROUNDS: usize = 4;

/// For a place of a predicate, the join of the types that have been seen in it.
type Evidence = FxHashMap<(PredicateId, usize), Ty>;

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
        let mut seen: Vec<(PredicateId, usize, Ty)> = Vec::new();
        // An accumulator shows itself only in the recursive call.
        for call in self.clauses[clause].steps.iter().filter_map(|step| step.atomic()) {
            for (at, &arg) in call
                .args
                .iter()
                .enumerate()
                .filter(|_| component.callers.contains_key(&call.predicate))
            {
                if matches!(arg, Argument::Term(term) if self.program.terms.shape(term) == Shape::Cell)
                {
                    seen.push((call.predicate, at, list));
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
                    Some(list)
                };
                seen.extend(likely.map(|ty| (head.predicate, at, ty)));
            }
        }
        for (predicate, at, ty) in seen {
            evidence
                .entry((predicate, at))
                .and_modify(|others| *others = self.universe.join(*others, ty))
                .or_insert(ty);
        }
        Ok(is_suspect)
    }

    /// Returns whether there is any new guess.
    fn adopt(&mut self, evidence: Evidence) -> bool {
        let (list, number) = (
            self.universe.list(self.universe.term),
            self.universe.constant(self.universe.basics.number),
        );
        let mut has_changed = false;
        for ((predicate, at), seen) in evidence {
            let guess = [list, number].into_iter().find(|&guess| self.universe.leq(seen, guess));
            if let Some(guess) = guess.filter(|_| self.is_open_to_guess(predicate, at)) {
                self.predicates.all[predicate].guessed[at] = guess;
                has_changed = true;
            }
        }
        has_changed
    }
}
