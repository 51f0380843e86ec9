//! Writes a parameter as K(…) where its bounds leave it no head but K.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::state::{Mode, Simplifier};
use crate::solve::outcome::Refutation;
use crate::types::{Con, Dir, Inequation, RankSet, Ty};
use crate::watch::Halt;

/// The leaves beyond which a type is *bushy*: unfolding a parameter to its shape would obscure.
const BUSHY: usize = 16;
/// The parameters around one whose bounds count as its own.
const NEARBY: usize = 16;
/// Heads up to which each is tried against the bounds.
const FEW_HEADS: usize = 4;

impl Simplifier<'_> {
    pub fn is_bushy(&mut self, ty: Ty) -> bool {
        let (mut stack, mut leaves): (SmallVec<[Ty; 16]>, usize) = (smallvec::smallvec![ty], 1);
        for _ in 0..8 * BUSHY {
            let Some(ty) = stack.pop().map(|ty| self.find(ty)) else { break };
            leaves += self.types.args(ty).len().saturating_sub(1);
            stack.extend_from_slice(self.types.args(ty));
        }
        leaves > BUSHY
    }

    /// The constructor types on one side of `param`, also through a few other parameters.
    pub fn nearby_bounds(&mut self, param: Ty, dir: Dir) -> Vec<Ty> {
        let (mut params, mut bounds) = (SmallVec::<[Ty; NEARBY]>::from_slice(&[param]), Vec::new());
        let mut done = 0;
        while let Some(&param) = params.get(done) {
            for edge in self.bound_edges(param, dir) {
                let bound = self.pair(edge).side(dir);
                if !self.types.is_param(bound) {
                    bounds.push(bound);
                } else if params.len() < NEARBY && !params.contains(&bound) {
                    params.push(bound);
                }
            }
            done += 1;
        }
        bounds
    }

    /// The heads between lower and upper bounds.
    pub fn heads_between(&self, bounds: &[Vec<Ty>; 2]) -> RankSet {
        let head = |&bound: &Ty| self.types.head(bound);
        self.alphabet.between(bounds.each_ref().map(|side| side.iter().filter_map(head)))
    }

    /// Binds `param` to `con` applied to new parameters, and returns that type.
    pub fn unfold(&mut self, param: Ty, con: Con) -> Result<Ty, Halt> {
        let pattern = self.types.pattern(con, self.alphabet.arity(con));
        self.sync();
        self.spend(BUSHY + self.alphabet.arity(con))?;
        self.bind(param, pattern)?;
        Ok(pattern)
    }

    pub fn expose_head(&mut self, param: Ty) -> Result<(), Halt> {
        let bounds = Dir::BOTH.map(|dir| self.nearby_bounds(param, dir));
        let count = bounds.iter().flatten().count();
        if count == 0
            || self.alphabet.is_open
            || bounds.iter().flatten().any(|&bound| self.is_bushy(bound))
        {
            return Ok(());
        }
        let heads = self.heads_between(&bounds);
        let mut heads: Vec<Con> = self.alphabet.members(&heads).take(FEW_HEADS + 1).collect();
        let is_recursive =
            || self.slots[param].uses != [0, 0] && self.alphabet.heads_may_fix_arguments();
        if (2..=FEW_HEADS).contains(&heads.len()) && (count > 1 || is_recursive()) {
            heads.retain(|&con| self.may_fit(param, con, &bounds));
        }
        let [con] = heads[..] else { return Ok(()) };
        if self.alphabet.stays_whole(con) || self.alphabet.sole.has(con) {
            return Ok(());
        }
        if self.rely_on_subtypes_between(&bounds) {
            self.unfold(param, con)?;
        }
        Ok(())
    }

    /// Like `rely_on_subtypes`, for whatever could come to lie between these bounds.
    fn rely_on_subtypes_between(&mut self, [lows, highs]: &[Vec<Ty>; 2]) -> bool {
        // A new subtype is above nothing, so only a parameter without lower bounds could be one.
        if !lows.is_empty() {
            return true;
        }
        let ceiling = highs.first().and_then(|&high| self.types.head(high));
        ceiling.is_none_or(|ceiling| self.rely_on_subtypes(ceiling))
    }

    /// False if no type with head `con` lies between `bounds`, as far as taking types apart and
    /// merging equal ones shows. Under `Box(=)`, no `Box` is above `Box(nat)` and `Box(int)`.
    fn may_fit(&mut self, param: Ty, con: Con, bounds: &[Vec<Ty>; 2]) -> bool {
        let is_rigid = |con: Con| self.alphabet.variance(con).iter().any(|v| v.senses().len() > 1);
        let is_closed = |bound: &Ty| self.types.is_closed(*bound);
        let may_tell = is_rigid(con)
            || self.alphabet.heads_may_fix_arguments()
            || bounds.iter().flatten().all(is_closed);
        if !may_tell {
            return true;
        }
        let sides = Dir::BOTH.into_iter().flat_map(|dir| {
            bounds[dir as usize].iter().map(move |&bound| Inequation::bounding(param, dir, bound))
        });
        // Bindings are ignored, which only loosens the bounds.
        let (mut types, mut system) = self.types.extract(&sides.collect::<Vec<Inequation>>());
        let own = system[0].side(if bounds[0].is_empty() { Dir::Down } else { Dir::Up });
        system
            .extend(Inequation::new(own, types.pattern(con, self.alphabet.arity(con))).both_ways());
        self.work += types.len();
        let trial =
            Simplifier::new(self.alphabet, &mut types, &system, &[], Mode::Solving, self.watch);
        let Ok(mut trial) = trial else { return true };
        let mut seen = FxHashSet::default();
        while trial.saturate().is_ok() && trial.may_go_on() {
            let open = trial.types.since(0).filter(|&ty| trial.types.is_param(ty));
            let Some(next) = open.into_iter().find(|&ty| seen.insert(ty)) else { break };
            let bounds = Dir::BOTH.map(|dir| trial.nearby_bounds(next, dir));
            if trial.heads_between(&bounds).is_empty() && trial.rely_on_subtypes_between(&bounds) {
                trial.refutation = Some(Refutation::Clash);
            }
        }
        self.relies_on.append(&mut trial.relies_on);
        trial.refutation.is_none()
    }
}
