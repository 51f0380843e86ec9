//! Drops from a system what the rest of it implies, as far as a short search shows.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::budget::GLANCE;
use crate::solve::closure::{Closure, Travel};
use crate::solve::outcome::Wish;
use crate::types::{Alphabet, Dir, Inequation, Substitution, Ty, Types, premises};
use crate::watch::{Halt, Watch};

/// Inequations up to which searches are made that are quadratic in them.
const FEW: usize = 48;
/// The bounds of a parameter whose other bounds are tried in its place.
const NEIGHBOURS: usize = 4;

type Near = SmallVec<[Ty; 8]>;

/// A system in normal form, indexed by the parameters on its sides.
pub struct Pruner<'a> {
    alphabet: &'a Alphabet,
    types: &'a mut Types,
    system: &'a [Inequation],
    alive: Vec<bool>,
    bounds: FxHashMap<(Ty, Dir), SmallVec<[usize; 2]>>,
}

impl<'a> Pruner<'a> {
    pub fn new(alphabet: &'a Alphabet, types: &'a mut Types, system: &'a [Inequation]) -> Self {
        let mut bounds: FxHashMap<(Ty, Dir), SmallVec<[usize; 2]>> = FxHashMap::default();
        for (at, pair) in system.iter().enumerate() {
            for dir in Dir::BOTH.into_iter().filter(|dir| types.is_param(pair.side(dir.opposite())))
            {
                bounds.entry((pair.side(dir.opposite()), dir)).or_default().push(at);
            }
        }
        Self { alphabet, types, system, alive: vec![true; system.len()], bounds }
    }

    pub fn rest(&self) -> Vec<Inequation> {
        self.system
            .iter()
            .zip(&self.alive)
            .filter(|(_, alive)| **alive)
            .map(|(pair, _)| *pair)
            .collect()
    }

    /// The places of the live bounds of `ty` on one side.
    fn edges(&self, ty: Ty, dir: Dir, most: usize) -> impl Iterator<Item = usize> + '_ {
        self.bounds
            .get(&(ty, dir))
            .into_iter()
            .flatten()
            .take(most)
            .copied()
            .filter(|&at| self.alive[at])
    }

    /// The converses of the inequations that lie on a cycle.
    pub fn equalities(&mut self, watch: &Watch) -> Result<Vec<Inequation>, Halt> {
        let mut numbers: FxHashMap<Ty, u32> = FxHashMap::default();
        let mut number = |ty: Ty| {
            let next = numbers.len() as u32;
            *numbers.entry(ty).or_insert(next)
        };
        let ends: Vec<(u32, u32)> =
            self.system.iter().map(|pair| (number(pair.low), number(pair.high))).collect();
        let mut cycle_of = vec![0; numbers.len()];
        for (number, cycle) in
            kosaraju_scc(&DiGraph::<(), ()>::from_edges(&ends)).iter().enumerate()
        {
            for node in cycle.iter() {
                cycle_of[node.index()] = number;
            }
        }
        let mut found = Vec::new();
        for (pair, (low, high)) in self.system.iter().zip(ends) {
            watch.spend(GLANCE)?;
            if cycle_of[low as usize] == cycle_of[high as usize]
                || self.entails(pair.converse(), &mut { GLANCE })
            {
                found.push(pair.converse());
            }
        }
        Ok(found)
    }

    pub fn drop_implied(&mut self, watch: &Watch) -> Result<(), Halt> {
        for at in 0..self.system.len() {
            watch.spend(GLANCE)?;
            self.alive[at] = false;
            self.alive[at] = !self.entails(self.system[at], &mut { GLANCE });
        }
        // A lower and an upper bound of one parameter also imply something about their arguments.
        let has_bound =
            |dir: Dir| self.rest().iter().any(|pair| !self.types.args(pair.side(dir)).is_empty());
        if self.system.len() <= FEW
            && has_bound(Dir::Up)
            && (has_bound(Dir::Down) || self.alphabet.heads_may_fix_arguments())
        {
            for at in 0..self.system.len() {
                if std::mem::take(&mut self.alive[at]) {
                    self.alive[at] = !self.follows_by_closure(self.system[at], watch)?;
                }
            }
        }
        Ok(())
    }

    fn follows_by_closure(&self, goal: Inequation, watch: &Watch) -> Result<bool, Halt> {
        let (mut types, mut rest) = self.types.extract(&[self.rest(), vec![goal]].concat());
        let goal = rest.pop().ok_or(Halt::Fault)?;
        let mut closure = Closure::new(self.alphabet, &mut types, &rest, 0..rest.len());
        closure.saturate(Travel::Lower, watch)?;
        Ok(closure.contains(goal))
    }

    /// The types that share one of the first few bounds of `param`.
    fn siblings(&self, own: &[(Dir, usize)]) -> Near {
        let around = |&(dir, at): &(Dir, usize)| {
            let back = dir.opposite();
            self.edges(self.system[at].side(dir), back, GLANCE)
                .map(move |at| self.system[at].side(back))
        };
        own.iter().take(NEIGHBOURS).flat_map(around).collect()
    }

    fn own_edges(&self, param: Ty) -> Vec<(Dir, usize)> {
        let side = |dir: Dir| self.edges(param, dir, usize::MAX).map(move |at| (dir, at));
        Dir::BOTH.into_iter().flat_map(side).collect()
    }

    /// Drops a parameter that only says "some type lies between these" where another type does.
    pub fn drop_witnessed(&mut self, kept: &[Wish], watch: &Watch) -> Result<(), Halt> {
        let parts = self.types.parts_of(self.system);
        let nested = parts.iter().flat_map(|&ty| self.types.args(ty)).copied();
        let visible: FxHashSet<Ty> =
            nested.chain(self.types.parts(kept.iter().map(|wish| wish.ty))).collect();
        let hidden: Vec<Ty> = parts
            .into_iter()
            .filter(|ty| self.types.is_param(*ty) && !visible.contains(ty))
            .collect();
        for param in hidden {
            let own = self.own_edges(param);
            watch.spend(GLANCE + own.len())?;
            for &(_, at) in own.iter() {
                self.alive[at] = false;
            }
            let mut steps = NEIGHBOURS * GLANCE;
            let witnessed = self.siblings(&own).into_iter().any(|witness| {
                own.iter().all(|&(dir, at)| {
                    self.entails(
                        Inequation::bounding(witness, dir, self.system[at].side(dir)),
                        &mut steps,
                    )
                })
            });
            for &(_, at) in own.iter() {
                self.alive[at] = !witnessed;
            }
        }
        Ok(())
    }

    /// An equation α = τ that loses nothing: the system implies itself with τ for α, and the kept
    /// types only get better by that.
    pub fn mergers(&mut self, kept: &[Wish], watch: &Watch) -> Result<Vec<Inequation>, Halt> {
        let params =
            if self.system.len() <= FEW { self.types.params_of(self.system) } else { Vec::new() };
        for param in params {
            let own = self.own_edges(param);
            let bounds = own.iter().map(|&(dir, at)| self.system[at].side(dir));
            let candidates: Near = bounds.chain(self.siblings(&own)).take(2 * NEIGHBOURS).collect();
            for other in candidates {
                watch.spend(GLANCE)?;
                if self.types.parts([other]).contains(&param) {
                    continue;
                }
                let (mut theta, mut steps) =
                    (Substitution::from_iter([(param, other)]), NEIGHBOURS * GLANCE);
                let improves = kept.iter().all(|wish| {
                    let goal =
                        Inequation::bounding(wish.ty, wish.end, theta.apply(self.types, wish.ty));
                    self.entails(goal, &mut steps)
                });
                let system = self.system;
                let mut stays = |pair: &Inequation| {
                    let goal = pair.map(|ty| theta.apply(self.types, ty));
                    goal == *pair || self.entails(goal, &mut steps)
                };
                if improves && system.iter().all(&mut stays) {
                    return Ok(Inequation::new(param, other).both_ways().into());
                }
            }
        }
        Ok(Vec::new())
    }

    /// Whether the live inequations imply `goal`, as far as `steps` allow a look.
    fn entails(&mut self, goal: Inequation, steps: &mut usize) -> bool {
        if goal.low == goal.high || self.alphabet.holds_by_end(self.types, goal) {
            return true;
        }
        let above = self.reach(goal.low, Dir::Up, steps);
        let below = self.reach(goal.high, Dir::Down, steps);
        if above.iter().any(|ty| below.contains(ty)) {
            return true;
        }
        let mut pairs =
            above.iter().flat_map(|&low| below.iter().map(move |&high| Inequation::new(low, high)));
        pairs.any(|pair| {
            let Some((low, high)) = self.types.head(pair.low).zip(self.types.head(pair.high))
            else {
                return false;
            };
            *steps = steps.saturating_sub(1);
            *steps > 0
                && self.alphabet.leq(low, high)
                && premises(self.alphabet, self.types, pair)
                    .into_iter()
                    .all(|premise| self.entails(premise.pair, steps))
        })
    }

    /// `start` and the nearest types that the live inequations put beyond it.
    fn reach(&self, start: Ty, dir: Dir, steps: &mut usize) -> Near {
        let (mut found, mut next): (Near, usize) = (smallvec::smallvec![start], 0);
        let most = *steps / 3;
        while let Some(&ty) = found.get(next) {
            for at in self.edges(ty, dir, GLANCE).take(most.saturating_sub(found.len())) {
                let bound = self.system[at].side(dir);
                if !found.contains(&bound) {
                    found.push(bound);
                }
            }
            next += 1;
        }
        *steps = steps.saturating_sub(found.len() - 1);
        found
    }
}
