//! The order in which the simplifier applies its rules: cheapest first.

use super::state::{Mode, Simplified, Simplifier};
use crate::budget;
use crate::solve::outcome::{Decision, Wish};
use crate::types::{Alphabet, Dir, Inequation, Ty, Types};
use crate::watch::{Halt, Watch};

/// Simplifies `system`, keeping every best value of the `kept` types.
pub fn simplify(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    kept: &[Wish],
    mode: Mode,
    watch: &Watch,
) -> Result<Decision<Simplified>, Halt> {
    let mut simplifier = Simplifier::new(alphabet, types, system, kept, mode, watch)?;
    simplifier.saturate()?;
    Ok(simplifier.finish())
}

impl Simplifier<'_> {
    /// Applies rules until none fits or the allowance is spent. Stopping early is always sound.
    pub fn saturate(&mut self) -> Result<(), Halt> {
        // A join that failed may succeed once the parameters inside the bounds are gone.
        let (mut failed, mut worth_retrying) = (Vec::new(), false);
        while self.may_go_on() {
            self.spend(1)?;
            if let Some(pair) = self.equal.pop() {
                worth_retrying |= self.equate(pair)? && !failed.is_empty();
            } else if let Some(param) = self.queue.pop_front() {
                self.slots[param].queued = false;
                worth_retrying |= self.eliminate(param)? && !failed.is_empty();
            } else if let Some(param) = self.join_queue.pop() {
                self.slots[param].queued_for_join = false;
                if !self.combine_bounds(param)? {
                    failed.push(param);
                }
            } else if std::mem::take(&mut worth_retrying) {
                // Each retry is charged heavily, so that a long cascade of them ends early.
                self.work += failed.len() * budget::SIMPLIFY_PER_ITEM / 4;
                for param in failed.drain(..) {
                    self.enqueue(param);
                }
            } else {
                break;
            }
        }
        Ok(())
    }

    pub fn eliminate(&mut self, param: Ty) -> Result<bool, Halt> {
        if self.slots[param].binding.is_some() {
            return Ok(false);
        }
        for dir in Dir::BOTH {
            if self.slots[param].bounds[dir as usize] == 1 && self.may_move(param, dir) {
                let edge = self.bound_edges(param, dir)[0];
                if self.bind(param, self.edges[edge].pair.side(dir))? {
                    return Ok(true);
                }
            }
        }
        let worth = self.mode == Mode::Presenting
            || self.worth_crossing(param)
            || Dir::BOTH.iter().any(|&dir| self.worth_merging(param, dir));
        if worth && !std::mem::replace(&mut self.slots[param].queued_for_join, true) {
            self.join_queue.push(param);
        }
        Ok(false)
    }

    /// The rules that look at several bounds of `param`. False if some could not be merged.
    fn combine_bounds(&mut self, param: Ty) -> Result<bool, Halt> {
        if self.slots[param].binding.is_some() {
            return Ok(true);
        }
        if self.worth_crossing(param) {
            self.cross(param)?;
        }
        let mut merged_all = true;
        for dir in Dir::BOTH {
            if self.worth_merging(param, dir) {
                if self.merge_bounds(param, dir)? {
                    return Ok(true);
                }
                merged_all = false;
            }
        }
        if self.mode == Mode::Presenting && !self.bypass(param)? {
            self.expose_head(param)?;
        }
        Ok(merged_all)
    }

    /// With templates, what a lower and an upper bound ask of each other shows only between them.
    fn worth_crossing(&self, param: Ty) -> bool {
        self.alphabet.heads_may_fix_arguments()
            && Dir::BOTH.iter().all(|&dir| self.slots[param].constructor_bounds(dir) > 0)
    }

    /// Adds σ ⪯ τ for the constructor types σ ⪯ `param` ⪯ τ.
    pub fn cross(&mut self, param: Ty) -> Result<(), Halt> {
        let [lows, highs] = Dir::BOTH.map(|dir| self.constructor_bounds(param, dir).1);
        for &low in &lows {
            for &high in &highs {
                self.spend(1)?;
                let pair = Inequation::new(low, high);
                if !self.may_go_on() {
                    return Ok(());
                } else if self.crossed.insert(pair) {
                    self.add(pair)?;
                }
            }
        }
        Ok(())
    }

    /// Removes a parameter that only says "some type lies between these", where the least or the
    /// greatest type does, or where any two types have a join.
    pub fn bypass(&mut self, param: Ty) -> Result<bool, Halt> {
        let slot = self.slots[param].clone();
        for dir in Dir::BOTH.into_iter().filter(|&dir| slot.bounds[dir as usize] == 0) {
            let bounded = slot.bounds[dir.opposite() as usize] > 0;
            if let Some(end) = self.alphabet.end(dir)
                && bounded
                && self.may_move(param, dir)
            {
                let end = self.types.app(end, &[]);
                self.sync();
                return self.bind(param, end);
            }
        }
        let [lows, highs] = slot.bounds;
        let pays = lows.saturating_mul(highs) <= 2 * (lows + highs);
        if slot.uses != [0, 0] || lows == 0 || !pays || !self.alphabet.types_form_lattice() {
            return Ok(false);
        }
        let [below, above] = Dir::BOTH.map(|dir| self.bound_edges(param, dir));
        let through = |(&low, &high)| Inequation::new(self.pair(low).low, self.pair(high).high);
        let pairs = below.iter().flat_map(|low| above.iter().map(move |high| (low, high)));
        let pairs: Vec<Inequation> = pairs.map(through).collect();
        self.replace(&[below, above].concat(), pairs)?;
        Ok(true)
    }
}
