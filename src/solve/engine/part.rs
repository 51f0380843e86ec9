//! Decides one hard part, by giving each complete procedure a share of the effort.
//!
//! Unrolling finds every solution and every conflict at a finite depth. The descent decides a
//! unary part outright; of a wider one it decides single paths, and one endless path refutes it.

use super::descent::{Descent, Lasso};
use super::graph::Graph;
use super::unroll::Unrolling;
use super::{Decision, Engine, Refutation};
use crate::types::{Inequation, Ty, Types};
use crate::watch::Halt;

/// A value for each parameter. A parameter inside a value means "anything".
pub type Values = Vec<(Ty, Ty)>;

pub struct Part<'a> {
    pub system: &'a [Inequation],
    pub root: &'a Graph,
}

impl Part<'_> {
    /// `None` if `effort` was not enough. A finite problem with nothing `last` to wait for it is
    /// worked to its end.
    pub fn decide(
        &self,
        engine: &mut Engine,
        types: &mut Types,
        effort: u64,
        last: bool,
    ) -> Result<Option<Decision<Values>>, Halt> {
        let Engine { heads, watch, .. } = engine;
        let width = types.width_of(self.system);
        let effort = effort.saturating_mul(1 + self.system.len() as u64 / 32);
        let budget = if width == 0 && last { u64::MAX } else { effort };
        let unrolled = watch.within(budget, || {
            Unrolling::new(self.root, heads, watch, width)?.solve(types, self.system)
        })?;
        if let Some(values) = unrolled {
            return Ok(Some(values.ok_or(Refutation::Clash)));
        }
        if width == 1 {
            let descend =
                || Descent::new(heads, watch, Lasso::first_argument()).solve(types, self.system);
            return watch.within(effort.saturating_mul(8), descend);
        }
        let refuted = watch.within(effort.saturating_mul(2), || {
            for lasso in Lasso::all(width) {
                watch.spend(100)?;
                let descend = || Descent::new(heads, watch, lasso).refute(types, self.system);
                if let Some(refutation) = watch.within(effort / 4, descend)?.flatten() {
                    return Ok(Some(refutation));
                }
            }
            Ok(None)
        })?;
        Ok(refuted.flatten().map(Err))
    }
}
