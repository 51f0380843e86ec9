//! What follows from the facts of a valid alphabet, computed as far as queries ask for it.
//!
//! A constructor's *rank* is its number in a listing that extends the order, so the first member
//! of a set is minimal in it and the last is maximal. One spare rank at the end stands for a
//! parameter that is left alone. The *cone* of a constructor is it with all above it, or below it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use index_vec::{IndexVec, index_vec};

use super::facts::Facts;
use super::views::Views;
use super::{Con, Dir, RankSet};

/// Bytes up to which cones are computed ahead of need.
const AHEAD_BYTES: usize = 32 << 20;

/// What is the same throughout a family.
#[derive(Clone, Copy, Debug, Default)]
pub struct Family {
    /// The first member.
    pub first: Option<Con>,
    /// How many arguments stay in their places between any two comparable types of the family.
    pub arity: usize,
    pub has_templates: bool,
}

#[derive(Debug)]
pub struct Order {
    pub ranks: IndexVec<Con, u32>,
    pub ranked: Vec<Con>,
    /// Whether no template lies above a constructor; empty if there is none at all.
    plain: IndexVec<Con, bool>,
    /// By rank, and then by `Dir`.
    cones: Vec<[OnceLock<Box<RankSet>>; 2]>,
    /// The constructors visited so far in search of cones, by `Dir`.
    searched: [AtomicUsize; 2],
    pub views: IndexVec<Con, OnceLock<Box<Views>>>,
    families: OnceLock<IndexVec<Con, Family>>,
    pub types_form_lattice: OnceLock<bool>,
    /// By argument, and then by `Sense`: the constructors that compare it that way.
    pub having: Vec<[OnceLock<RankSet>; 2]>,
    pub plain_set: OnceLock<RankSet>,
}

impl Order {
    pub fn new(facts: &Facts) -> Self {
        let [least, greatest] = Dir::BOTH.map(|dir| facts.end(dir));
        let is_inner = |con: &Con| Some(*con) != least && Some(*con) != greatest;
        let mut waiting: IndexVec<Con, usize> = index_vec![0; facts.slots()];
        let mut ranked: Vec<Con> = least.into_iter().collect();
        for con in facts.iter().filter(is_inner) {
            waiting[con] =
                facts.neighbours(con, Dir::Down).iter().copied().filter(is_inner).count();
            ranked.extend((waiting[con] == 0).then_some(con));
        }
        // Level by level, each sorted, so that ranks do not depend on when facts were added.
        let mut level = least.iter().count()..ranked.len();
        while !level.is_empty() {
            for at in level.clone() {
                for above in facts.neighbours(ranked[at], Dir::Up).iter().copied().filter(is_inner)
                {
                    waiting[above] -= 1;
                    ranked.extend((waiting[above] == 0).then_some(above));
                }
            }
            level = level.end..ranked.len();
            ranked[level.clone()].sort_unstable();
        }
        ranked.extend(greatest);

        let mut ranks = index_vec![0; facts.slots()];
        (0..).zip(&ranked).for_each(|(rank, &con)| ranks[con] = rank);
        let slots = if facts.has_templates() { facts.slots() } else { 0 };
        let mut plain = index_vec![true; slots];
        for &con in ranked.iter().rev().filter(|con| slots > 0 && is_inner(con)) {
            let above = facts.neighbours(con, Dir::Up);
            plain[con] =
                above.iter().all(|&high| plain[high] && facts.template(con, high).is_none());
        }
        let widest = ranked.iter().map(|&con| facts.arity(con)).max().unwrap_or(0);
        Self {
            cones: (0..=ranked.len()).map(|_| Default::default()).collect(),
            views: (0..slots).map(|_| OnceLock::new()).collect(),
            ranks,
            ranked,
            plain,
            searched: Default::default(),
            families: OnceLock::new(),
            types_form_lattice: OnceLock::new(),
            having: vec![Default::default(); widest],
            plain_set: OnceLock::new(),
        }
    }

    pub fn is_plain(&self, con: Con) -> bool {
        self.plain.get(con).is_none_or(|&plain| plain)
    }

    /// The cone of a rank, which may be the spare one.
    #[inline]
    pub fn cone(&self, facts: &Facts, rank: usize, dir: Dir) -> &RankSet {
        match self.cones[rank][dir as usize].get() {
            Some(cone) => cone,
            None => self.find_cone(facts, rank, dir),
        }
    }

    fn find_cone(&self, facts: &Facts, rank: usize, dir: Dir) -> &RankSet {
        let reached = self.ranked.get(rank).map_or_else(Vec::new, |&con| facts.reach(con, dir));
        // A search for each cone of a long chain would be quadratic.
        let patience = 16 * (self.ranked.len() + 64);
        let before = self.searched[dir as usize].fetch_add(reached.len(), Ordering::Relaxed);
        if before <= patience && before + reached.len() > patience {
            self.fill_cones(facts, dir);
        }
        let members = reached.iter().map(|&con| self.ranks[con] as usize);
        self.cones[rank][dir as usize].get_or_init(|| self.cone_from(facts, rank, dir, members))
    }

    /// The set of `rank` and `members`, with what the ends add.
    fn cone_from(
        &self,
        facts: &Facts,
        rank: usize,
        dir: Dir,
        members: impl Iterator<Item = usize>,
    ) -> Box<RankSet> {
        let end = |dir: Dir| facts.end(dir).map(|con| self.ranks[con] as usize);
        Box::new(if end(dir.opposite()) == Some(rank) {
            RankSet::first(self.cones.len())
        } else {
            members.chain([rank]).chain(end(dir)).collect()
        })
    }

    /// Builds each cone from those of its neighbours, as far as memory allows.
    fn fill_cones(&self, facts: &Facts, dir: Dir) {
        let (count, mut bytes) = (self.ranked.len(), 0);
        for rank in (0..count).map(|at| if dir == Dir::Down { at } else { count - 1 - at }) {
            let cone = self.cones[rank][dir as usize].get_or_init(|| {
                let next = facts.neighbours(self.ranked[rank], dir).iter();
                let known = next
                    .filter_map(|&con| self.cones[self.ranks[con] as usize][dir as usize].get());
                let own = *self.cone_from(facts, rank, dir, std::iter::empty());
                Box::new(known.fold(own, |cone, other| cone.union(other)))
            });
            bytes += cone.bytes();
            if bytes > AHEAD_BYTES {
                return;
            }
        }
    }

    pub fn family(&self, facts: &Facts, con: Con) -> Family {
        self.families.get_or_init(|| {
            let mut families = index_vec![Family::default(); facts.slots()];
            let has_end = Dir::BOTH.iter().any(|&dir| facts.end(dir).is_some());
            for first in facts.iter() {
                if families[first].first.is_none() {
                    let members = facts.family([first]);
                    let has_templates = members.iter().any(|&con| !self.is_plain(con));
                    let least = members.iter().map(|&con| facts.arity(con)).min();
                    let arity = least.filter(|_| !has_templates && !has_end).unwrap_or(0);
                    let family = Family { first: Some(first), arity, has_templates };
                    members.into_iter().for_each(|con| families[con] = family);
                }
            }
            families
        })[con]
    }
}
