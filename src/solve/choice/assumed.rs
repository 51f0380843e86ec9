//! What follows from some bounds, for all types that keep them.
//!
//! It uses only transitivity and the rule for two constructor types, so each yes is a proof. A no
//! proves nothing: `'a ≤ nat` gives `nat ≤ 'a` if `nat` has no subtype, and that is not seen here.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::solve::paper::nf;
use crate::types::{Alphabet, Inequation, Ty, Types};
use crate::watch::{Halt, Watch};

/// The goals on one path of a proof, at most. It bounds the depth of the recursion.
const DEPTH: usize = 64;

pub struct Assumed<'a> {
    alphabet: &'a Alphabet,
    watch: &'a Watch,
    /// Each has a parameter on one side, and they are closed under transitivity through parameters.
    known: IndexSet<Inequation, FxBuildHasher>,
}

impl<'a> Assumed<'a> {
    pub fn new(
        alphabet: &'a Alphabet,
        types: &mut Types,
        bounds: &[Inequation],
        watch: &'a Watch,
    ) -> Result<Self, Halt> {
        // Bounds that are false give everything, but to assume less is safe.
        let mut known: IndexSet<Inequation, FxBuildHasher> =
            nf(alphabet, types, bounds, watch)?.into_iter().flatten().collect();
        let mut next = 0;
        while let Some(&newest) = known.get_index(next) {
            watch.spend(next)?;
            let mut joined = Vec::new();
            for &older in known.iter().take(next) {
                for (first, second) in [(older, newest), (newest, older)] {
                    if first.high == second.low && types.is_param(first.high) {
                        joined.push(Inequation::new(first.low, second.high));
                    }
                }
            }
            known.extend(nf(alphabet, types, &joined, watch)?.into_iter().flatten());
            next += 1;
        }
        Ok(Self { alphabet, watch, known })
    }

    /// The types that the bounds are about.
    pub fn sides(&self) -> impl Iterator<Item = Ty> {
        self.known.iter().flat_map(|pair| pair.sides())
    }

    pub fn proves(&self, types: &mut Types, goal: Inequation) -> Result<bool, Halt> {
        self.proves_on(&mut Vec::new(), types, goal)
    }

    /// `path` has the goals that wait for this one.
    fn proves_on(
        &self,
        path: &mut Vec<Inequation>,
        types: &mut Types,
        goal: Inequation,
    ) -> Result<bool, Halt> {
        self.watch.spend(1 + self.known.len())?;
        if path.len() == DEPTH || path.contains(&goal) {
            return Ok(false);
        }
        let Some(parts) = nf(self.alphabet, types, &[goal], self.watch)? else { return Ok(false) };
        path.push(goal);
        let mut is_proved = true;
        for part in parts {
            is_proved = is_proved && self.proves_by_bound(path, types, part)?;
        }
        path.pop();
        Ok(is_proved)
    }

    /// The same for a goal with a parameter on one side, for which one of its bounds may stand.
    fn proves_by_bound(
        &self,
        path: &mut Vec<Inequation>,
        types: &mut Types,
        goal: Inequation,
    ) -> Result<bool, Halt> {
        if goal.low == goal.high || self.known.contains(&goal) {
            return Ok(true);
        }
        for bound in &self.known {
            let rest = if bound.low == goal.low && !types.is_param(bound.high) {
                Inequation::new(bound.high, goal.high)
            } else if bound.high == goal.high && !types.is_param(bound.low) {
                Inequation::new(goal.low, bound.low)
            } else {
                continue;
            };
            if self.proves_on(path, types, rest)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
