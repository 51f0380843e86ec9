//! What a system implies by transitivity and by taking types apart, with a proof of each fact.
//!
//! Constructor types travel along the edges between parameters, breadth first, so that proofs are
//! short. A proof, flattened, is the route that a type takes through the given inequations.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use crate::types::{Alphabet, Dir, Inequation, Ty, Types};
use crate::watch::{Halt, Watch, room_for};

/// An index into the facts.
pub type Fact = usize;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum Proof {
    Given(usize),
    Transitive(Fact, Fact),
    /// From the arguments of another fact; with `true`, compared the other way round.
    Argument(Fact, bool),
}

/// One given inequation on a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hop {
    pub index: usize,
    /// Whether the route crosses it from the upper side to the lower, inside a contravariant argument.
    pub backwards: bool,
}

pub struct Closure<'a> {
    alphabet: &'a Alphabet,
    types: &'a Types,
    facts: IndexMap<Inequation, Proof, FxBuildHasher>,
    /// For each parameter and side, the latest fact that bounds it there: by a constructor type,
    /// and by a parameter.
    latest: Vec<[[u32; 2]; 2]>,
    /// For each fact that has been looked at, and each side, the one before it in that list.
    earlier: Vec<[u32; 2]>,
}

impl<'a> Closure<'a> {
    pub fn new(
        alphabet: &'a Alphabet,
        types: &'a Types,
        system: &[Inequation],
        indices: &[usize],
    ) -> Self {
        let mut this = Self {
            alphabet,
            types,
            facts: IndexMap::with_capacity_and_hasher(2 * indices.len(), FxBuildHasher),
            latest: vec![[[NONE; 2]; 2]; types.len()],
            earlier: Vec::new(),
        };
        indices.iter().for_each(|&index| this.add(system[index], Proof::Given(index)));
        this
    }

    pub fn pair(&self, fact: Fact) -> Inequation {
        *self.facts.get_index(fact).expect("facts are never removed").0
    }

    fn add(&mut self, pair: Inequation, proof: Proof) {
        if pair.low != pair.high {
            self.facts.entry(pair).or_insert(proof);
        }
    }

    /// The facts that bound `param` by a constructor type on one side.
    pub fn bounds(&self, param: Ty, side: Dir) -> SmallVec<[Fact; 4]> {
        self.listed(param, side, false)
    }

    /// Oldest first, as those have the shortest proofs.
    fn listed(&self, param: Ty, side: Dir, by_param: bool) -> SmallVec<[Fact; 4]> {
        let mut facts = SmallVec::new();
        let mut fact = self.latest[param.index()][side as usize][usize::from(by_param)] as Fact;
        while let Some(earlier) = self.earlier.get(fact) {
            facts.push(std::mem::replace(&mut fact, earlier[side as usize] as Fact));
        }
        facts.reverse();
        facts
    }

    /// Derives facts until one has heads that are not in order. Upper bounds travel only if
    /// `both_ways` is set: every clash is found without them.
    pub fn saturate(&mut self, both_ways: bool, watch: &Watch) -> Result<Option<Fact>, Halt> {
        while self.earlier.len() < self.facts.len() {
            let (fact, pair) = (self.earlier.len(), self.pair(self.earlier.len()));
            self.earlier.push([NONE; 2]);
            watch.spend(1)?;
            room_for(self.facts.len() * 64)?;
            if let Some((low, high)) = self.types.head(pair.low).zip(self.types.head(pair.high)) {
                if !self.alphabet.leq(low, high) {
                    return Ok(Some(fact));
                }
                let args = self.types.args(pair.low).iter().zip(self.types.args(pair.high));
                for ((&low, &high), variance) in args.zip(self.alphabet.variance(high)) {
                    for &flip in variance.flips() {
                        self.add(
                            Inequation::new(low, high).flipped(flip),
                            Proof::Argument(fact, flip),
                        );
                    }
                }
            }
            for side in
                Dir::BOTH.into_iter().filter(|side| self.types.is_param(pair.side(side.opposite())))
            {
                let (param, by_param) =
                    (pair.side(side.opposite()), self.types.is_param(pair.side(side)));
                let latest = &mut self.latest[param.index()][side as usize][usize::from(by_param)];
                self.earlier[fact][side as usize] = std::mem::replace(latest, fact as u32);
                for other_by_param in [false, true] {
                    let [low_is_param, high_is_param] = if side == Dir::Down {
                        [by_param, other_by_param]
                    } else {
                        [other_by_param, by_param]
                    };
                    if low_is_param && (high_is_param || !both_ways) {
                        continue;
                    }
                    let others = self.listed(param, side.opposite(), other_by_param);
                    watch.spend(others.len())?;
                    for other in others {
                        let (low, high) =
                            if side == Dir::Down { (fact, other) } else { (other, fact) };
                        self.add(
                            Inequation::new(self.pair(low).low, self.pair(high).high),
                            Proof::Transitive(low, high),
                        );
                    }
                }
            }
        }
        Ok(None)
    }

    /// The route from the lower side of a fact to its upper side. A part used twice appears once.
    pub fn route(&self, fact: Fact) -> Vec<Hop> {
        let (mut route, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = vec![(fact, false)];
        while let Some((fact, backwards)) = stack.pop() {
            if !seen.insert((fact, backwards)) {
                continue;
            }
            match self.facts[fact] {
                Proof::Given(index) => route.push(Hop { index, backwards }),
                Proof::Argument(of, flip) => stack.push((of, backwards != flip)),
                Proof::Transitive(low, high) => {
                    let halves = if backwards { [low, high] } else { [high, low] };
                    stack.extend(halves.map(|half| (half, backwards)));
                }
            }
        }
        route
    }
}
