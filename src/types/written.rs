//! Which of the solver's types can be written.
//!
//! It also has trees that are no record, and intervals with no type between their ends. Those change
//! no verdict, but they are nothing to list or to give as a counterexample.

use super::{Alphabet, Argument, Inequation, Ty, Types, holds};
use crate::watch::{Halt, Watch};

impl Alphabet {
    /// What keeps each interval in `roots` from being empty: its floor is below its ceiling.
    pub fn interval_bounds(&self, types: &Types, roots: &[Ty]) -> Vec<Inequation> {
        let mut bounds = Vec::new();
        if !self.may_have_intervals() {
            return bounds;
        }
        for ty in types.parts(roots.iter().copied()) {
            for argument in self.arguments(types, ty) {
                if let Argument::Interval(floor, ceiling) = argument
                    && floor != ceiling
                {
                    bounds.push(Inequation::new(floor, ceiling));
                }
            }
        }
        bounds
    }

    /// Whether `roots` have a tree that stands for no record, or for one that another tree stands for.
    pub fn has_false_record(&self, types: &mut Types, roots: &[Ty]) -> bool {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut stack = roots.to_vec();
        while let Some(ty) = stack.pop() {
            if !seen.insert(ty) {
                continue;
            } else if types.head(ty).is_some_and(|con| self.is_tag_part(con)) {
                let (cases, is_open) = self.cases(types, ty);
                let heads: rustc_hash::FxHashSet<_> =
                    cases.iter().map(|&case| types.head(case)).collect();
                if heads.len() < cases.len()
                    || types.is_closed(ty) && self.tagged(types, &cases, is_open) != Some(ty)
                {
                    return true;
                }
                stack.extend(cases.iter().flat_map(|&case| types.args(case)));
                continue;
            } else if types.head(ty).is_none_or(|con| !self.is_record_part(con)) {
                stack.extend(types.args(ty));
                continue;
            }
            let (mut fields, others) = self.fields(types, ty);
            stack.extend(fields.iter().map(|&(_, field)| field));
            fields.sort_unstable();
            let has_twice = fields.windows(2).any(|pair| pair[0].0 == pair[1].0);
            if has_twice || others.is_empty() && self.record(types, &fields) != Some(ty) {
                return true;
            }
        }
        false
    }

    /// Whether the closed types `roots` are just what they are printed as.
    pub fn can_write(&self, types: &mut Types, roots: &[Ty], watch: &Watch) -> Result<bool, Halt> {
        let bounds = self.interval_bounds(types, roots);
        Ok(!self.has_false_record(types, roots) && holds(self, types, bounds, watch)?.is_ok())
    }
}
