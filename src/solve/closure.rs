//! What a system implies by transitivity and by taking types apart, with a proof of each step.
//!
//! Constructor types travel along the edges between parameters, breadth first, so that proofs are
//! short. A proof, flattened, is the *route* that a type takes through the given inequations.

use index_vec::{Idx, IndexVec};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use crate::index::index_types;
use crate::types::{Alphabet, Dir, Inequation, Sense, Ty, Types, premises};
use crate::watch::{Halt, Watch, room_for};

index_types! {
    /// An inequation that the system implies.
    pub struct Consequence;
}

#[derive(Clone, Copy)]
enum Proof {
    Given(u32),
    Transitive(Consequence, Consequence),
    Argument { of: Consequence, at: u16, sense: Sense },
}

/// One given inequation on a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hop {
    pub index: usize,
    /// Reversed if the route crosses it from the upper side to the lower.
    pub sense: Sense,
}

/// A place where a route enters an argument of two constructor types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Turn {
    pub pair: Inequation,
    pub at: usize,
    pub sense: Sense,
}

#[derive(Clone, Default)]
pub struct Route {
    pub hops: Vec<Hop>,
    /// Outermost first.
    pub turns: Vec<Turn>,
}

/// Which constructor types travel. The lower bounds alone find every clash.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Travel {
    Lower,
    All,
    /// All, as long as a parameter has few. A clash is still a proof, but some may be missed.
    Near,
}

/// What a parameter's bound is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Constructor,
    Parameter,
}

pub struct Closure<'a> {
    alphabet: &'a Alphabet,
    pub types: &'a mut Types,
    proofs: IndexMap<Inequation, Proof, FxBuildHasher>,
    /// For each parameter, side and kind, the latest consequence that bounds it so.
    latest: IndexVec<Ty, [[Option<Consequence>; 2]; 2]>,
    /// For each consequence that has been looked at, and each side, the one before it in that list.
    earlier: IndexVec<Consequence, [Option<Consequence>; 2]>,
}

/// `system` in normal form with every constructor bound that transitivity adds; `None` is {false}.
pub fn consequences(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    watch: &Watch,
) -> Result<Option<Vec<Inequation>>, Halt> {
    watch.spend(types.len())?;
    let mut closure = Closure::new(alphabet, types, system, 0..system.len());
    let clash = closure.saturate(Travel::All, watch)?;
    let is_normal = |pair: &Inequation| pair.sides().iter().any(|&ty| closure.types.is_param(ty));
    let mut closed: Vec<Inequation> = closure.proofs.keys().copied().filter(is_normal).collect();
    closed.retain(|&pair| !alphabet.holds_by_end(closure.types, pair));
    Ok(clash.is_none().then_some(closed))
}

impl<'a> Closure<'a> {
    pub fn new(
        alphabet: &'a Alphabet,
        types: &'a mut Types,
        system: &[Inequation],
        indices: impl ExactSizeIterator<Item = usize>,
    ) -> Self {
        let mut this = Self {
            alphabet,
            proofs: IndexMap::with_capacity_and_hasher(2 * indices.len(), FxBuildHasher),
            latest: index_vec::index_vec![Default::default(); types.len()],
            earlier: IndexVec::new(),
            types,
        };
        for index in indices {
            this.add(system[index], Proof::Given(index as u32));
        }
        this
    }

    pub fn pair(&self, consequence: Consequence) -> Inequation {
        self.proofs.keys()[consequence.index()]
    }

    pub fn contains(&self, pair: Inequation) -> bool {
        self.proofs.contains_key(&pair)
    }

    fn add(&mut self, pair: Inequation, proof: Proof) {
        if pair.low != pair.high {
            self.proofs.entry(pair).or_insert(proof);
        }
    }

    fn kind(&self, ty: Ty) -> Kind {
        if self.types.is_param(ty) { Kind::Parameter } else { Kind::Constructor }
    }

    /// The consequences that bound `param` by a constructor type on one side.
    pub fn bounds(&self, param: Ty, side: Dir) -> SmallVec<[Consequence; 4]> {
        self.listed(param, side, Kind::Constructor)
    }

    /// Oldest first, as those have the shortest proofs.
    fn listed(&self, param: Ty, side: Dir, kind: Kind) -> SmallVec<[Consequence; 4]> {
        let latest = self.latest.get(param).and_then(|lists| lists[side as usize][kind as usize]);
        let mut listed: SmallVec<[Consequence; 4]> =
            std::iter::successors(latest, |&later| self.earlier[later][side as usize]).collect();
        listed.reverse();
        listed
    }

    /// Derives consequences until one has heads that are not in order.
    pub fn saturate(&mut self, travel: Travel, watch: &Watch) -> Result<Option<Consequence>, Halt> {
        while self.earlier.len() < self.proofs.len() {
            let next = self.earlier.push([None; 2]);
            let pair = self.pair(next);
            watch.spend(1)?;
            room_for(self.proofs.len() * 2 * size_of::<(Inequation, Proof, usize)>())?;
            if let Some((low, high)) = self.types.head(pair.low).zip(self.types.head(pair.high)) {
                if !self.alphabet.leq(low, high) {
                    return Ok(Some(next));
                }
                for premise in premises(self.alphabet, self.types, pair) {
                    self.add(
                        premise.pair,
                        Proof::Argument { of: next, at: premise.at as u16, sense: premise.sense },
                    );
                }
            }
            for side in Dir::BOTH {
                if self.types.is_param(pair.side(side.opposite())) {
                    self.chain(next, side, travel, watch)?;
                }
            }
        }
        Ok(None)
    }

    /// Lists a bound on `side` of a parameter, and joins it with those on the other side.
    fn chain(
        &mut self,
        new: Consequence,
        side: Dir,
        travel: Travel,
        watch: &Watch,
    ) -> Result<(), Halt> {
        let pair = self.pair(new);
        let (param, kind) = (pair.side(side.opposite()), self.kind(pair.side(side)));
        let is_crowded = || self.bounds(param, side).len() >= crate::budget::NEAR_BOUNDS;
        if travel == Travel::Near && kind == Kind::Constructor && is_crowded() {
            return Ok(());
        }
        self.earlier[new][side as usize] =
            self.latest[param][side as usize][kind as usize].replace(new);
        let sense = Sense::between(Dir::Down, side);
        for other_kind in [Kind::Constructor, Kind::Parameter] {
            let [low, high] = sense.arrange([kind, other_kind]);
            if low == Kind::Parameter && (high == Kind::Parameter || travel == Travel::Lower) {
                continue;
            }
            let others = self.listed(param, side.opposite(), other_kind);
            watch.spend(others.len())?;
            for [low, high] in others.into_iter().map(|other| sense.arrange([new, other])) {
                self.add(
                    Inequation::new(self.pair(low).low, self.pair(high).high),
                    Proof::Transitive(low, high),
                );
            }
        }
        Ok(())
    }

    /// How many consequences there are.
    pub fn len(&self) -> usize {
        self.proofs.len()
    }

    /// Those since there were `len`.
    pub fn since(&self, len: usize) -> impl Iterator<Item = Consequence> + use<> {
        (len..self.len()).map(Consequence::from_usize)
    }

    pub fn find(&self, pair: Inequation) -> Option<Consequence> {
        self.proofs.get_index_of(&pair).map(Consequence::from_usize)
    }

    /// Adds inequations that all count as the given one with this index.
    pub fn assume(&mut self, pairs: &[Inequation], index: usize) {
        if self.latest.len() < self.types.len() {
            self.latest.resize(self.types.len(), Default::default());
        }
        for &pair in pairs {
            self.add(pair, Proof::Given(index as u32));
        }
    }

    /// Forgets all but the first `len` consequences.
    pub fn truncate(&mut self, len: usize) {
        while self.earlier.len() > len {
            let last = self.earlier.last_idx();
            let pair = self.pair(last);
            for side in Dir::BOTH {
                let kind = self.kind(pair.side(side));
                let lists = self.latest.get_mut(pair.side(side.opposite()));
                if let Some(latest) = lists.map(|lists| &mut lists[side as usize][kind as usize])
                    && *latest == Some(last)
                {
                    *latest = self.earlier[last][side as usize];
                }
            }
            self.earlier.pop();
        }
        while self.proofs.len() > len {
            self.proofs.pop();
        }
    }

    /// The indices of the given inequations that `roots` rest on, leaving out all that the first
    /// `settled` consequences do.
    pub fn grounds(&self, roots: &[Consequence], settled: usize) -> Vec<usize> {
        let (mut grounds, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), roots.to_vec());
        while let Some(next) = stack.pop() {
            match self.proofs[next.index()] {
                _ if next.index() < settled || !seen.insert(next) => {}
                Proof::Given(index) => grounds.push(index as usize),
                Proof::Argument { of, .. } => stack.push(of),
                Proof::Transitive(low, high) => stack.extend([low, high]),
            }
        }
        grounds
    }

    /// The route from the lower side of a consequence to its upper side. A part used twice appears
    /// once.
    pub fn route(&self, consequence: Consequence) -> Route {
        let (mut route, mut seen) = (Route::default(), FxHashSet::default());
        let mut stack = vec![(consequence, Sense::Same)];
        while let Some((consequence, sense)) = stack.pop() {
            match self.proofs[consequence.index()] {
                _ if !seen.insert((consequence, sense)) => {}
                Proof::Given(index) => route.hops.push(Hop { index: index as usize, sense }),
                Proof::Argument { of, at, sense: inner } => {
                    route.turns.push(Turn { pair: self.pair(of), at: at.into(), sense: inner });
                    stack.push((of, sense.then(inner)));
                }
                Proof::Transitive(low, high) => {
                    stack.extend(sense.arrange([high, low]).map(|half| (half, sense)))
                }
            }
        }
        route.turns.reverse();
        route
    }
}
