//! The *hard set*: the inequations that the greedy pass could not handle, and what is known of them.
//!
//! They split into independent parts. An unsolvable part refutes the system; a solved one is
//! pinned in the next pass. The set grows with every pass that fails though all parts were solved,
//! so at worst a part ends up as a whole component, and its solution stands.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::context::Engine;
use super::graph::Graph;
use super::greedy::Trouble;
use super::limits::Growth;
use super::part::{Part, Queue};
use crate::budget;
use crate::solve::groups::{components, pick};
use crate::solve::outcome::{Decision, Values};
use crate::types::{Inequation, Ty, Types};
use crate::watch::Halt;

/// Constructors for which a component must be covered once more before it is taken in whole.
const LARGE_ALPHABET: usize = 256;
/// Passes after which the set also grows by its neighbours, so that passes stay few.
const PATIENCE: usize = 6;
/// A parameter in more inequations than this is a common bound, and makes no neighbours.
const HUB: usize = 24;
/// Up to this many inequations are always worth solving on their own.
const FEW: usize = 100;

pub struct Hard<'s> {
    system: &'s [Inequation],
    /// What follows from the whole system without any choice.
    root: Graph,
    components: Vec<Vec<usize>>,
    component_of: Vec<usize>,
    members: BTreeSet<usize>,
    solved: Vec<(Vec<usize>, Values)>,
    all_solved: bool,
    effort: u64,
    passes: usize,
}

impl<'s> Hard<'s> {
    pub fn new(engine: &mut Engine, types: &Types, system: &'s [Inequation]) -> Result<Self, Halt> {
        let (root, _) = engine.propagated(types, system)?;
        let components = components(types, system);
        let mut component_of = vec![0; system.len()];
        for (number, component) in components.iter().enumerate() {
            for &at in component.iter() {
                component_of[at] = number;
            }
        }
        let (members, solved) = Default::default();
        Ok(Self {
            system,
            root,
            components,
            component_of,
            members,
            solved,
            all_solved: true,
            effort: budget::FIRST_EFFORT,
            passes: 0,
        })
    }

    pub fn pins(&self) -> Values {
        self.solved.iter().flat_map(|(_, values)| values).copied().collect()
    }

    pub fn solves_all(&self) -> bool {
        self.all_solved && self.members.len() == self.system.len()
    }

    /// Takes in the trouble of one pass, and works on the parts that are not solved.
    pub fn absorb(
        &mut self,
        engine: &mut Engine,
        types: &mut Types,
        trouble: &Trouble,
    ) -> Result<Decision<()>, Halt> {
        self.grow(types, trouble);
        self.complete_components(engine.alphabet.len());
        let mut known: FxHashMap<Vec<usize>, Values> = self.solved.drain(..).collect();
        let mut open = Vec::new();
        for part in self.parts(types) {
            match known.remove(&part) {
                Some(values) => self.solved.push((part, values)),
                None => open.push(part),
            }
        }
        open.sort_by_key(Vec::len);
        self.all_solved = true;
        let count = open.len();
        for (number, indices) in (1..).zip(open) {
            let component = || pick(self.system, &self.components[self.component_of[indices[0]]]);
            let part = Part {
                system: &pick(self.system, &indices),
                component: &component,
                root: &self.root,
            };
            let queue =
                if self.all_solved && number == count { Queue::Empty } else { Queue::Waiting };
            match part.decide(engine, types, self.effort, queue)? {
                Some(Ok(values)) => self.solved.push((indices, values)),
                Some(Err(refutation)) => return Ok(Err(refutation)),
                None => self.all_solved = false,
            }
        }
        if !self.all_solved {
            self.effort = self.effort.saturating_mul(budget::EFFORT_GROWTH);
        }
        Ok(Ok(()))
    }

    fn grow(&mut self, types: &Types, trouble: &Trouble) {
        let before = self.members.len();
        self.members.extend(&trouble.blamed);
        if self.members.len() == before || trouble.growth != Growth::None {
            self.members.extend(&trouble.fully_blamed);
        }
        if !self.all_solved {
            return;
        }
        self.passes += 1;
        if self.members.len() == before && trouble.growth == Growth::None {
            let blamed: BTreeSet<usize> =
                trouble.fully_blamed.iter().map(|&at| self.component_of[at]).collect();
            self.members.extend(blamed.into_iter().flat_map(|number| &self.components[number]));
        } else if self.passes > PATIENCE {
            self.add_neighbours(types, &trouble.blamed, self.passes - PATIENCE);
        }
    }

    fn add_neighbours(&mut self, types: &Types, start: &[usize], rings: usize) {
        let params: Vec<Vec<Ty>> =
            self.system.chunks(1).map(|pair| types.params_of(pair)).collect();
        let mut mentions: FxHashMap<Ty, Vec<usize>> = FxHashMap::default();
        for (at, params) in params.iter().enumerate() {
            for &param in params.iter() {
                mentions.entry(param).or_default().push(at);
            }
        }
        let mut ring = start.to_vec();
        for _ in 0..rings {
            let around =
                ring.iter().flat_map(|&at| &params[at]).filter_map(|param| mentions.remove(param));
            ring = around.filter(|mentions| mentions.len() <= HUB).flatten().collect();
            self.members.extend(&ring);
        }
    }

    /// Takes in whole each component that the set covers much of, where "much" falls with every
    /// pass. That spares solving ever larger pieces of, say, one instance of 3-SAT. A large
    /// alphabet raises the bar, as it makes clauses long.
    fn complete_components(&mut self, constructors: usize) {
        let mut covered: FxHashMap<usize, usize> = FxHashMap::default();
        for &at in self.members.iter() {
            *covered.entry(self.component_of[at]).or_default() += 1;
        }
        for (number, count) in covered.into_iter().filter(|&(_, count)| count > FEW) {
            let component = &self.components[number];
            if count << self.passes.min(16)
                > component.len() * (1 + constructors / LARGE_ALPHABET) / 4
            {
                self.members.extend(component);
            }
        }
    }

    fn parts(&self, types: &Types) -> Vec<Vec<usize>> {
        let members: Vec<usize> = self.members.iter().copied().collect();
        let parts = components(types, &pick(self.system, &members));
        parts.iter().map(|part| part.iter().map(|&at| members[at]).collect()).collect()
    }
}
