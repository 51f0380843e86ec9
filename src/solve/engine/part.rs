//! Decides one hard part, by giving each complete procedure a share of the effort.
//!
//! Unrolling finds every solution and every conflict at a finite depth. The descent decides a
//! unary part outright. A wider one is refuted by one endless path, or by a parameter with no
//! finite type `between` its bounds.

use super::between;
use super::descent::{Descent, Lasso};
use super::graph::Graph;
use super::heads::HeadSets;
use super::unroll::Unrolling;
use super::windows::Windows;
use super::{Decision, Engine, Refutation};
use crate::types::{Inequation, Ty, Types};
use crate::watch::{Halt, Watch};

/// A value for each parameter. A parameter inside a value means "anything".
pub type Values = Vec<(Ty, Ty)>;

pub struct Part<'a> {
    pub system: &'a [Inequation],
    /// Makes the component that the part lies in.
    pub component: &'a dyn Fn() -> Vec<Inequation>,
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
            if let Some(decision) = watch.within(effort.saturating_mul(8), descend)? {
                return Ok(Some(decision));
            }
        }
        // The fault may lie in a piece of the part, or need more than the part.
        let component = (self.component)();
        let mut refuter = Refuter { heads, watch, types, effort };
        let mut refutation = if width > 1 { refuter.relaxed(self.system)? } else { None };
        if refutation.is_none() && component.len() > self.system.len() {
            refutation = refuter.relaxed(&component)?;
        }
        if refutation.is_none() {
            refutation =
                refuter.through_windows(&component, &refuter.types.params_of(self.system))?;
        }
        Ok(refutation.map(Err))
    }
}

/// Looks for something weaker than a system that is already unsolvable.
struct Refuter<'a, 'h> {
    heads: &'a mut HeadSets<'h>,
    watch: &'a Watch,
    types: &'a Types,
    effort: u64,
}

impl Refuter<'_, '_> {
    fn descend(
        &mut self,
        system: &[Inequation],
        lasso: Lasso,
        steps: u64,
    ) -> Result<Option<Refutation>, Halt> {
        self.watch.spend(100)?;
        let descend = || Descent::new(self.heads, self.watch, lasso).refute(self.types, system);
        Ok(self.watch.within(steps, descend)?.flatten())
    }

    /// Follows one path of arguments at a time, then one parameter at a time.
    fn relaxed(&mut self, system: &[Inequation]) -> Result<Option<Refutation>, Halt> {
        let refutation = self.along_paths(system)?;
        if refutation.is_some() || self.types.width_of(system) <= 1 {
            return Ok(refutation);
        }
        let refute = || between::refute(self.heads, self.types, system, self.watch);
        Ok(self.watch.within(self.effort, refute)?.flatten())
    }

    fn along_paths(&mut self, system: &[Inequation]) -> Result<Option<Refutation>, Halt> {
        let mut lassos = Lasso::all(self.types.width_of(system));
        let refutation = self.watch.within(self.effort, || {
            lassos
                .find_map(|lasso| self.descend(system, lasso, self.effort / 4).transpose())
                .transpose()
        });
        Ok(refutation?.flatten())
    }

    fn through_windows(
        &mut self,
        system: &[Inequation],
        seeds: &[Ty],
    ) -> Result<Option<Refutation>, Halt> {
        let refutation = self.watch.within(self.effort, || {
            let mut windows = Windows::new(self.types, system, seeds, self.watch)?;
            while let Some(window) = windows.next(self.watch)? {
                if let Some(refutation) =
                    self.descend(&window, Lasso::first_argument(), self.effort / 16)?
                {
                    return Ok(Some(refutation));
                }
            }
            Ok(None)
        });
        Ok(refutation?.flatten())
    }
}
