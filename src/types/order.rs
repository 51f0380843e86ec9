//! The transitive closure of a valid alphabet's order, computed as far as queries ask for it.
//!
//! Sets of constructors are bit sets indexed by *rank*, a numbering that extends the order: the
//! first member of a set is minimal in it, and the last is maximal. One spare bit at the end is
//! left to the solver.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use super::{Alphabet, Con, Dir};

#[derive(Debug)]
pub(super) struct Order {
    ranks: Vec<u32>,
    ranked: Vec<Con>,
    cones: Vec<[OnceLock<Box<FixedBitSet>>; 2]>,
    family_arities: OnceLock<Vec<usize>>,
}

/// Which of the cases with a known decision procedure an alphabet is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fragment {
    Unary,
    /// Comparable constructors have equal arity.
    Uniform,
    /// Neither; these two are comparable and differ in arity.
    Mixed(Con, Con),
}

impl Order {
    fn new(alphabet: &Alphabet) -> Self {
        let mut waiting = vec![0; alphabet.slots()];
        let mut ranked: Vec<Con> = Vec::with_capacity(alphabet.len());
        for con in alphabet.iter() {
            waiting[con.index()] = alphabet.neighbours(con, Dir::Down).len();
            if waiting[con.index()] == 0 {
                ranked.push(con);
            }
        }
        // Level by level, each sorted, so that ranks do not depend on when edges were added.
        let mut level = 0..ranked.len();
        while !level.is_empty() {
            for at in level.clone() {
                for &above in alphabet.neighbours(ranked[at], Dir::Up) {
                    waiting[above.index()] -= 1;
                    if waiting[above.index()] == 0 {
                        ranked.push(above);
                    }
                }
            }
            level = level.end..ranked.len();
            ranked[level.clone()].sort_unstable();
        }
        let mut ranks = vec![0; alphabet.slots()];
        for (rank, con) in (0..).zip(&ranked) {
            ranks[con.index()] = rank;
        }
        let cones = ranked.iter().map(|_| Default::default()).collect();
        Self { ranks, ranked, cones, family_arities: OnceLock::new() }
    }
}

impl Alphabet {
    fn order(&self) -> &Order {
        self.order.get_or_init(|| Order::new(self))
    }

    pub fn rank(&self, con: Con) -> usize {
        self.order().ranks[con.index()] as usize
    }

    /// The constructors by rank.
    pub fn ranked(&self) -> &[Con] {
        &self.order().ranked
    }

    pub fn set_of(&self, members: impl IntoIterator<Item = Con>) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.len() + 1);
        set.extend(members.into_iter().map(|con| self.rank(con)));
        set
    }

    /// `con` with everything above it, or below it.
    pub fn cone(&self, con: Con, dir: Dir) -> &FixedBitSet {
        self.order().cones[self.rank(con)][dir as usize]
            .get_or_init(|| Box::new(self.set_of(self.reach(con, dir))))
    }

    pub fn leq(&self, low: Con, high: Con) -> bool {
        low == high || self.cone(low, Dir::Up).contains(self.rank(high))
    }

    /// The union of the members' cones. The spare bit stays as it is.
    pub fn closure(&self, set: &FixedBitSet, dir: Dir) -> FixedBitSet {
        let mut closure = self.cover(set, dir, |_| ());
        closure.set(self.len(), set.contains(self.len()));
        closure
    }

    /// The minimal members of `set` if `end` is `Down`, else the maximal ones, as declared.
    pub fn extremes(&self, set: &FixedBitSet, end: Dir) -> Vec<Con> {
        let mut found = Vec::new();
        self.cover(set, end.opposite(), |con| found.push(con));
        found.sort_unstable();
        found
    }

    /// Covers `set` with as few cones as can be, and reports the tip of each.
    fn cover(&self, set: &FixedBitSet, dir: Dir, mut tip: impl FnMut(Con)) -> FixedBitSet {
        let mut covered = self.set_of([]);
        let mut rest = set.clone();
        rest.remove(self.len());
        while let Some(rank) = if dir == Dir::Up { rest.minimum() } else { rest.maximum() } {
            let con = self.ranked()[rank];
            tip(con);
            covered.union_with(self.cone(con, dir));
            rest.difference_with(&covered);
        }
        covered
    }

    /// The least arity among the constructors that any zigzag of edges connects to `con`.
    pub fn family_arity(&self, con: Con) -> usize {
        self.order().family_arities.get_or_init(|| {
            let mut arities = vec![0; self.slots()];
            for family in self.families() {
                let least = family.iter().map(|&con| self.arity(con)).min().unwrap_or(0);
                family.iter().for_each(|con| arities[con.index()] = least);
            }
            arities
        })[con.index()]
    }

    /// The connected parts of the order.
    pub fn families(&self) -> Vec<Vec<Con>> {
        let mut seen = FixedBitSet::with_capacity(self.slots());
        let mut families = Vec::new();
        for first in self.iter() {
            if seen.put(first.index()) {
                continue;
            }
            let (mut family, mut next) = (vec![first], 0);
            while let Some(&con) = family.get(next) {
                let around = Dir::BOTH.iter().flat_map(|&dir| self.neighbours(con, dir));
                family.extend(around.filter(|other| !seen.put(other.index())));
                next += 1;
            }
            family.sort_unstable();
            families.push(family);
        }
        families
    }

    pub fn fragment(&self) -> Fragment {
        if self.iter().all(|con| self.arity(con) <= 1) {
            return Fragment::Unary;
        }
        let uneven =
            self.edges().into_iter().find(|&(low, high)| self.arity(low) != self.arity(high));
        uneven.map_or(Fragment::Uniform, |(low, high)| Fragment::Mixed(low, high))
    }
}
