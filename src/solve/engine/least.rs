//! Lowers the type of a term until it is least, when the greedy pass could not vouch for that.
//!
//! From the outside in, each head of the type is moved as far as the system stays solvable, and
//! then fixed. If there is a least type, each of these heads is the least type's.

use std::collections::VecDeque;

use super::{Engine, Wishes};
use crate::solve::groups::{components, pick};
use crate::types::{Dir, Inequation, Substitution, Ty, Types, Variance};
use crate::watch::Halt;

/// Steps for the whole attempt. The verdict stands whatever comes of it.
const BUDGET: u64 = 2_000_000;

impl Engine<'_> {
    /// Improves `theta`. False if that had to stop early.
    pub(super) fn lower(
        &mut self,
        types: &mut Types,
        system: &[Inequation],
        result: Ty,
        theta: &mut Substitution,
    ) -> bool {
        // Only the component of the result can matter.
        let mut anchored = system.to_vec();
        anchored.push(Inequation::new(result, result));
        let component = components(types, &anchored)
            .into_iter()
            .find(|component| component.contains(&system.len()));
        let component = pick(&anchored, &component.unwrap_or_default());

        let mut best = theta.clone();
        let watch = self.watch;
        let finished =
            watch.within(BUDGET, || self.descend(types, component.clone(), result, &mut best));
        let improved = types.params_of(&component).into_iter().map(|param| (param, best.of(param)));
        let others = types.params_of(system).into_iter().map(|param| (param, theta.of(param)));
        *theta = others.chain(improved).collect();
        finished == Ok(Some(()))
    }

    fn descend(
        &mut self,
        types: &mut Types,
        mut system: Vec<Inequation>,
        result: Ty,
        best: &mut Substitution,
    ) -> Result<(), Halt> {
        // Under list ≤ top, list('a) ⪯ 'a has ever smaller solutions: top, list(top), and so on.
        let too_deep = 2 + types.parts_of(&system).len();
        let mut before_growing = None;
        let mut seen = rustc_hash::FxHashSet::default();
        let mut positions = VecDeque::from([(result, Dir::Down, 0)]);
        while let Some((mut ty, end, mut depth)) = positions.pop_front() {
            self.watch.spend(1)?;
            if !seen.insert(ty) {
                continue;
            }
            if types.is_param(ty) {
                let Some(mut head) = types.head(best.of(ty)) else { continue };
                let mut candidates = self.alphabet.covers(head, end);
                while let Some(candidate) = candidates.pop() {
                    let bound = types.pattern(candidate, self.alphabet.arity(candidate));
                    system.push(Inequation::bounding(ty, end, bound));
                    self.watch.spend(4 * system.len())?;
                    let found = self.search(types, &system, &Wishes::default())?;
                    system.pop();
                    let Ok(found) = found else { continue };
                    let moved = types.head(found.theta.of(ty)).ok_or(Halt::Fault)?;
                    let previous = std::mem::replace(best, found.theta);
                    if self.alphabet.arity(moved) > self.alphabet.arity(head) {
                        let first = before_growing.take().unwrap_or(previous);
                        if depth > too_deep {
                            *best = first;
                            return Ok(());
                        }
                        before_growing = Some(first);
                    }
                    (head, candidates) = (moved, self.alphabet.covers(moved, end));
                }
                // The pattern's parameters have no value yet, so fixing the head takes one more search.
                let fixed = Inequation::new(ty, types.pattern(head, self.alphabet.arity(head)));
                system.extend([fixed, fixed.flipped(true)]);
                if !types.args(fixed.high).is_empty() {
                    self.watch.spend(4 * system.len())?;
                    *best = self
                        .search(types, &system, &Wishes::default())?
                        .map_err(|_| Halt::Fault)?
                        .theta;
                }
                (ty, depth) = (fixed.high, depth + 1);
            }
            let variance = types.head(ty).map_or(&[][..], |con| self.alphabet.variance(con));
            for (&arg, &variance) in types.args(ty).iter().zip(variance) {
                positions.push_back((arg, end.flipped(variance == Variance::Contra), depth));
            }
        }
        Ok(())
    }
}
