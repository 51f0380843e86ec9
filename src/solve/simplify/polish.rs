//! Simplifies a solvable system as far as a person would, keeping what it says of some types.
//!
//! Between passes of the `Simplifier`, cycles are collapsed and inequations are dropped that the
//! others imply or that concern none of those types.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Mode, Simplifier};
use crate::solve::Wish;
use crate::solve::groups::components;
use crate::types::{Alphabet, Dir, Inequation, Substitution, Ty, Types, argument_pairs};
use crate::watch::{Halt, Watch};

const PASSES: usize = 12;
/// Steps for one question of entailment. It also bounds the depth of `entails`' recursion.
const GLANCE: usize = 120;

/// Simplifies `system` and rewrites `kept` to match; the set of instances, up to subtyping in the
/// direction of each wish, stays the same. The `named` types are only rewritten.
pub fn principal(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    kept: &mut [Wish],
    named: &mut [Ty],
    watch: &Watch,
) -> Result<Vec<Inequation>, Halt> {
    let mut system = system.to_vec();
    for pass in 1..=PASSES {
        let simple = Simplifier::run(alphabet, types, &system, kept, Mode::Presenting, watch)?;
        let simple = simple.ok_or(Halt::Fault)?;
        let mut theta = Substitution::default();
        let mut resolve = |ty| simple.resolve(&mut theta, types, ty);
        kept.iter_mut().for_each(|wish| wish.ty = resolve(wish.ty));
        named.iter_mut().for_each(|ty| *ty = resolve(*ty));
        let mut seen = FxHashSet::default();
        system = simple
            .rest
            .iter()
            .map(|pair| pair.map(&mut resolve))
            .filter(|pair| seen.insert(*pair))
            .collect();
        system = relevant(types, &system, kept);

        let mut facts = Facts::new(alphabet, types, &system);
        let equalities = facts.equalities(watch)?;
        if equalities.is_empty() || pass == PASSES {
            facts.drop_implied(watch)?;
            facts.drop_witnessed(kept, watch)?;
        }
        let rest = facts.rest();
        let settled = rest.len() == system.len() && equalities.is_empty();
        system = rest;
        if settled || pass == PASSES {
            break;
        }
        system.extend(equalities);
    }
    Ok(system)
}

/// The components that mention a kept parameter. The others are solvable, and say nothing more.
fn relevant(types: &Types, system: &[Inequation], kept: &[Wish]) -> Vec<Inequation> {
    let anchors = kept.iter().map(|wish| Inequation::new(wish.ty, wish.ty));
    let anchored: Vec<Inequation> = system.iter().copied().chain(anchors).collect();
    let mut keep: Vec<usize> = components(types, &anchored)
        .into_iter()
        .filter(|component| component.last().is_some_and(|&last| last >= system.len()))
        .flatten()
        .collect();
    keep.sort_unstable();
    keep.iter().filter_map(|&at| system.get(at).copied()).collect()
}

/// A system in normal form, indexed by the parameters on its sides.
struct Facts<'a> {
    alphabet: &'a Alphabet,
    types: &'a Types,
    system: &'a [Inequation],
    alive: Vec<bool>,
    bounds: FxHashMap<(Ty, Dir), Vec<usize>>,
}

impl<'a> Facts<'a> {
    fn new(alphabet: &'a Alphabet, types: &'a Types, system: &'a [Inequation]) -> Self {
        let mut bounds: FxHashMap<(Ty, Dir), Vec<usize>> = FxHashMap::default();
        for (at, pair) in system.iter().enumerate() {
            for dir in Dir::BOTH.into_iter().filter(|dir| types.is_param(pair.side(dir.opposite())))
            {
                bounds.entry((pair.side(dir.opposite()), dir)).or_default().push(at);
            }
        }
        Self { alphabet, types, system, alive: vec![true; system.len()], bounds }
    }

    fn rest(&self) -> Vec<Inequation> {
        self.system
            .iter()
            .zip(&self.alive)
            .filter(|(_, alive)| **alive)
            .map(|(pair, _)| *pair)
            .collect()
    }

    /// The places of the first few live bounds of `ty` on one side.
    fn edges(&self, ty: Ty, dir: Dir) -> impl Iterator<Item = usize> + '_ {
        self.bounds
            .get(&(ty, dir))
            .into_iter()
            .flatten()
            .take(GLANCE)
            .copied()
            .filter(|&at| self.alive[at])
    }

    /// The converses of the inequations that lie on a cycle.
    fn equalities(&self, watch: &Watch) -> Result<Vec<Inequation>, Halt> {
        let ends =
            self.system.iter().map(|pair| (pair.low.index() as u32, pair.high.index() as u32));
        let mut cycle_of = vec![0; self.types.len()];
        for (number, cycle) in kosaraju_scc(&DiGraph::<(), ()>::from_edges(ends)).iter().enumerate()
        {
            cycle.iter().for_each(|node: &NodeIndex| cycle_of[node.index()] = number);
        }
        let mut found = Vec::new();
        for pair in self.system {
            watch.spend(GLANCE)?;
            let on_cycle = cycle_of[pair.low.index()] == cycle_of[pair.high.index()];
            if on_cycle || self.entails(pair.flipped(true), &mut { GLANCE }) {
                found.push(pair.flipped(true));
            }
        }
        Ok(found)
    }

    fn drop_implied(&mut self, watch: &Watch) -> Result<(), Halt> {
        for at in 0..self.system.len() {
            watch.spend(GLANCE)?;
            self.alive[at] = false;
            self.alive[at] = !self.entails(self.system[at], &mut { GLANCE });
        }
        Ok(())
    }

    /// Drops a parameter that only says "some type lies between these" where another type does.
    fn drop_witnessed(&mut self, kept: &[Wish], watch: &Watch) -> Result<(), Halt> {
        let parts = self.types.parts_of(self.system);
        let nested = parts.iter().flat_map(|&ty| self.types.args(ty)).copied();
        let visible: FxHashSet<Ty> =
            nested.chain(self.types.parts(kept.iter().map(|wish| wish.ty))).collect();
        for &param in parts.iter().filter(|ty| self.types.is_param(**ty) && !visible.contains(ty)) {
            let all = |dir: Dir| {
                self.bounds.get(&(param, dir)).into_iter().flatten().map(move |&at| (dir, at))
            };
            let own: Vec<(Dir, usize)> =
                Dir::BOTH.into_iter().flat_map(all).filter(|&(_, at)| self.alive[at]).collect();
            watch.spend(GLANCE + own.len())?;
            own.iter().for_each(|&(_, at)| self.alive[at] = false);
            let mut steps = 4 * GLANCE;
            let mut candidates = own.iter().take(4).flat_map(|&(dir, at)| {
                let back = dir.opposite();
                self.edges(self.system[at].side(dir), back).map(move |at| (at, back))
            });
            let witnessed = candidates.any(|(at, dir)| {
                let witness = self.system[at].side(dir);
                let needs = |&(dir, at): &(Dir, usize)| {
                    Inequation::bounding(witness, dir, self.system[at].side(dir))
                };
                own.iter().all(|bound| self.entails(needs(bound), &mut steps))
            });
            drop(candidates);
            own.iter().for_each(|&(_, at)| self.alive[at] = !witnessed);
        }
        Ok(())
    }

    /// Whether the live inequations imply `goal`, as far as `steps` allow a look.
    fn entails(&self, goal: Inequation, steps: &mut usize) -> bool {
        let above = self.reach(goal.low, Dir::Up, steps);
        let below = self.reach(goal.high, Dir::Down, steps);
        if above.iter().any(|ty| below.contains(ty)) {
            return true;
        }
        let headed = |ty: &Ty| Some((*ty, self.types.head(*ty)?));
        above.iter().filter_map(headed).any(|(low, low_head)| {
            below.iter().filter_map(headed).any(|(high, high_head)| {
                *steps = steps.saturating_sub(1);
                *steps > 0
                    && self.alphabet.leq(low_head, high_head)
                    && argument_pairs(self.alphabet, self.types, Inequation::new(low, high))
                        .all(|pair| self.entails(pair, steps))
            })
        })
    }

    /// `start` and the nearest types that the live inequations put beyond it.
    fn reach(&self, start: Ty, dir: Dir, steps: &mut usize) -> Vec<Ty> {
        let (mut found, mut next) = (vec![start], 0);
        let most = *steps / 3;
        while let Some(&ty) = found.get(next) {
            for at in self.edges(ty, dir).take(most.saturating_sub(found.len())) {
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
