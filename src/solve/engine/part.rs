//! Decides one *part*, a connected piece of the hard set, by giving each procedure a share of the
//! effort.
//!
//! Where arguments stay in their places, unrolling finds every solution and every conflict at a
//! finite depth, and the descent decides a unary part outright. With templates, branching does the
//! former. Any other part can only be refuted, through something weaker that is already unsolvable.

use super::branching::{Branching, Scope};
use super::context::Engine;
use super::descent::{Descent, Lasso};
use super::graph::Graph;
use super::heads::Set;
use super::unroll::Unrolling;
use super::windows::Windows;
use super::{between, shapes};
use crate::budget;
use crate::solve::closure::consequences;
use crate::solve::outcome::{Decision, Refutation, Values};
use crate::types::{Inequation, Substitution, Ty, Types, holds};
use crate::watch::Halt;

pub struct Part<'a> {
    pub system: &'a [Inequation],
    /// Makes the component that the part lies in.
    pub component: &'a dyn Fn() -> Vec<Inequation>,
    pub root: &'a Graph,
}

/// Whether other parts wait for their turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Queue {
    Waiting,
    Empty,
}

impl Part<'_> {
    /// `None` if `effort` was not enough. A finite problem that nothing waits for is worked to its
    /// end.
    pub fn decide(
        &self,
        engine: &mut Engine,
        types: &mut Types,
        effort: u64,
        queue: Queue,
    ) -> Result<Option<Decision<Values>>, Halt> {
        let effort =
            effort.saturating_mul(1 + self.system.len() as u64 / budget::INEQUATIONS_PER_EFFORT);
        let (width, is_plain) = (types.width_of(self.system), engine.is_plain(types, self.system));
        let may_be_undecided = width > 1 || !is_plain;
        if may_be_undecided
            && let Some(refutation) = (Refuter { engine, types, effort }).by_bounds(self.system)?
        {
            return Ok(Some(Err(refutation)));
        }
        let decision = if is_plain {
            let steps = if width == 0 && queue == Queue::Empty { u64::MAX } else { effort };
            self.by_position(engine, types, steps)?
        } else {
            self.through_templates(engine, types, effort)?
        };
        if decision.is_some() {
            return Ok(decision);
        }
        // The fault may lie in a piece of the part, or need more than the part.
        let component = (self.component)();
        let mut refuter = Refuter { engine, types, effort };
        let mut refutation =
            if may_be_undecided { refuter.by_endlessness(self.system)? } else { None };
        if refutation.is_none() && component.len() > self.system.len() {
            refutation = refuter.relaxed(&component)?;
        }
        if refutation.is_none() {
            refutation =
                refuter.through_windows(&component, &refuter.types.params_of(self.system))?;
        }
        Ok(refutation.map(Err))
    }

    fn by_position(
        &self,
        engine: &mut Engine,
        types: &mut Types,
        steps: u64,
    ) -> Result<Option<Decision<Values>>, Halt> {
        // Plain heads suffice for the part alone, but not together with what the rest of the
        // system says of its parameters. Under `C ≤ N(N(C))`, the part `'c ⪯ 'd` mentions no
        // constructor, and yet `'c ⪯ C` elsewhere leaves `'c` no plain head.
        let own_root = if engine.heads.are_all_plain() {
            None
        } else {
            Some(engine.propagated(types, self.system)?.0)
        };
        let Engine { heads, watch, .. } = engine;
        let (width, plain) = (types.width_of(self.system), heads.plain());
        let root = own_root.as_ref().unwrap_or(self.root);
        let unroll = || Unrolling::new(root, heads, plain, width, watch)?.solve(types, self.system);
        match watch.within(steps, unroll)? {
            Some(values) => Ok(Some(values.ok_or(Refutation::Clash))),
            None if width == 1 => {
                let descend = || {
                    Descent::new(heads, watch, Lasso::first_argument()).solve(types, self.system)
                };
                watch.within(steps.saturating_mul(budget::DESCENT_EFFORTS), descend)
            }
            None => Ok(None),
        }
    }

    fn through_templates(
        &self,
        engine: &mut Engine,
        types: &mut Types,
        steps: u64,
    ) -> Result<Option<Decision<Values>>, Halt> {
        let watch = engine.watch;
        if let Some(decision) = watch
            .within(steps, || Branching::new(engine, Scope::Whole).solve(types, self.system))?
        {
            return Ok(Some(decision));
        }
        // Branching does not learn. Where the outermost heads are the puzzle, the SAT solver does.
        let heads = &mut engine.heads;
        let unroll =
            || Unrolling::new(self.root, heads, Set::ALL, 0, watch)?.solve(types, self.system);
        let Some(values) = watch.within(steps, unroll)? else { return Ok(None) };
        let Some(values) = values else { return Ok(Some(Err(Refutation::Clash))) };
        let instance =
            values.iter().copied().collect::<Substitution>().apply_all(types, self.system);
        Ok(holds(engine.alphabet, types, instance, watch)?.is_ok().then_some(Ok(values)))
    }
}

impl Engine<'_> {
    /// Whether no template touches the families that `system` mentions. Then plain heads suffice.
    fn is_plain(&self, types: &Types, system: &[Inequation]) -> bool {
        let heads = || types.parts_of(system).into_iter().filter_map(|ty| types.head(ty));
        self.heads.are_all_plain() || heads().all(|con| self.alphabet.is_family_plain(con))
    }
}

/// Looks for something weaker than a system that is already unsolvable.
struct Refuter<'a, 'h> {
    engine: &'a mut Engine<'h>,
    types: &'a Types,
    effort: u64,
}

impl Refuter<'_, '_> {
    fn relaxed(&mut self, system: &[Inequation]) -> Result<Option<Refutation>, Halt> {
        if self.types.width_of(system) <= 1 && self.engine.is_plain(self.types, system) {
            return Ok(None);
        }
        self.by_bounds(system)?.map_or_else(|| self.by_endlessness(system), |found| Ok(Some(found)))
    }

    /// By the shapes of what transitivity adds, and then one parameter at a time.
    fn by_bounds(&mut self, system: &[Inequation]) -> Result<Option<Refutation>, Halt> {
        let Engine { alphabet, watch, heads } = &mut *self.engine;
        let refutation = watch.within(self.effort, || {
            let (mut types, system) = self.types.extract(system);
            let Some(closed) = consequences(alphabet, &mut types, &system, watch)? else {
                return Ok(Some(Refutation::Clash));
            };
            if shapes::must_contain_itself(alphabet, &types, &closed) {
                return Ok(Some(Refutation::Loop));
            }
            between::refute(heads, &mut types, &closed, watch)
        });
        Ok(refutation?.flatten())
    }

    /// By a type that could never end.
    fn by_endlessness(&mut self, system: &[Inequation]) -> Result<Option<Refutation>, Halt> {
        self.along_paths(system)?.map_or_else(|| self.in_knots(system), |found| Ok(Some(found)))
    }

    fn in_knots(&mut self, system: &[Inequation]) -> Result<Option<Refutation>, Halt> {
        let (watch, (mut types, system)) = (self.engine.watch, self.types.extract(system));
        let search = || Branching::new(self.engine, Scope::Knots).solve(&mut types, &system);
        Ok(watch.within(self.effort, search)?.and_then(Result::err))
    }

    fn along_paths(&mut self, system: &[Inequation]) -> Result<Option<Refutation>, Halt> {
        if !self.engine.is_plain(self.types, system) {
            return Ok(None);
        }
        let Engine { alphabet, watch, heads } = &mut *self.engine;
        let refutation = watch.within(self.effort, || {
            // A path sees one argument, but what the others imply about it counts too.
            let (mut types, system) = self.types.extract(system);
            let Some(closed) = consequences(alphabet, &mut types, &system, watch)? else {
                return Ok(Some(Refutation::Clash));
            };
            for lasso in Lasso::all(types.width_of(&closed)) {
                watch.spend(budget::SET_UP)?;
                let descend = || Descent::new(heads, watch, lasso).refute(&mut types, &closed);
                if let Some(Some(refutation)) =
                    watch.within(self.effort / budget::PATHS_PER_EFFORT, descend)?
                {
                    return Ok(Some(refutation));
                }
            }
            Ok(None)
        });
        Ok(refutation?.flatten())
    }

    fn through_windows(
        &mut self,
        system: &[Inequation],
        seeds: &[Ty],
    ) -> Result<Option<Refutation>, Halt> {
        let (watch, is_plain) = (self.engine.watch, self.engine.is_plain(self.types, system));
        let refutation = watch.within(self.effort, || {
            let mut windows = Windows::new(self.types, system, seeds, watch)?;
            while let Some(window) = windows.next(watch)? {
                watch.spend(budget::SET_UP)?;
                let (mut types, window) = self.types.extract(&window);
                let refute = || {
                    if is_plain {
                        Descent::new(&mut self.engine.heads, watch, Lasso::first_argument())
                            .refute(&mut types, &window)
                    } else {
                        Ok(Branching::new(self.engine, Scope::Whole)
                            .solve(&mut types, &window)?
                            .err())
                    }
                };
                if let Some(Some(refutation)) =
                    watch.within(self.effort / budget::WINDOWS_PER_EFFORT, refute)?
                {
                    return Ok(Some(refutation));
                }
            }
            Ok(None)
        });
        Ok(refutation?.flatten())
    }
}
