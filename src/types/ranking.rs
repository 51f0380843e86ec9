//! What follows from the facts of a valid alphabet, computed as far as queries ask for it.
//!
//! A constructor's *rank* is its number in a listing that extends the order, so the first member
//! of a set is minimal in it and the last is maximal. One spare rank at the end stands for a
//! parameter that is left alone. The *cone* of a constructor is it with all above it, or below it.
//!
//! A `Ranking` covers the constructors that there were when it was made. It stays true of them
//! while later ones are only put below them; `order` adds those.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use index_vec::{IndexVec, index_vec};

use super::facts::{Facts, spread};
use super::views::Views;
use super::{Con, Dir, RankSet, Sense};

/// Bytes up to which cones are computed ahead of need.
const AHEAD_BYTES: usize = 32 << 20;

/// Below so many constructors, ranking them anew costs no more than a small query.
const FEW: usize = 48;

/// What is the same throughout a family.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Family {
    /// The first member.
    pub first: Option<Con>,
    /// How many arguments stay in their places between any two comparable types of the family.
    pub arity: usize,
    pub has_templates: bool,
}

#[derive(Debug)]
pub struct Ranking {
    pub ranks: IndexVec<Con, u32>,
    /// `None` for the ranks that are `vacant`.
    pub ranked: Vec<Option<Con>>,
    /// Ranks that are kept for later constructors: above the least type, and below all others.
    pub vacant: Range<usize>,
    /// The ranks in use, without the spare one.
    pub taken: RankSet,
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
    having: Vec<[OnceLock<RankSet>; 2]>,
    plain_set: OnceLock<RankSet>,
}

/// The constructors other than the ends, each after all below it. They go level by level, each
/// level sorted, so that the listing does not depend on when facts were added.
fn inner_by_level(facts: &Facts) -> Vec<Con> {
    let ends = Dir::BOTH.map(|dir| facts.end(dir));
    let is_inner = |con: &Con| !ends.contains(&Some(*con));
    let mut waiting: IndexVec<Con, usize> = index_vec![0; facts.slots()];
    let mut listing: Vec<Con> = Vec::new();
    for con in facts.iter().filter(is_inner) {
        waiting[con] = facts.neighbours(con, Dir::Down).iter().copied().filter(is_inner).count();
        if waiting[con] == 0 {
            listing.push(con);
        }
    }
    let mut level = 0..listing.len();
    while !level.is_empty() {
        for at in level.clone() {
            for above in facts.neighbours(listing[at], Dir::Up).iter().copied().filter(is_inner) {
                waiting[above] -= 1;
                if waiting[above] == 0 {
                    listing.push(above);
                }
            }
        }
        level = level.end..listing.len();
        listing[level.clone()].sort_unstable();
    }
    listing
}

/// Whether no template lies above each constructor. `inner` lists each after all below it.
fn find_plain(facts: &Facts, inner: &[Con]) -> IndexVec<Con, bool> {
    let mut plain = index_vec![true; facts.slots()];
    for &con in inner.iter().rev() {
        let above = facts.neighbours(con, Dir::Up);
        plain[con] = above.iter().all(|&high| plain[high] && facts.template(con, high).is_none());
    }
    plain
}

impl Ranking {
    pub fn new(facts: &Facts) -> Self {
        let [least, greatest] = Dir::BOTH.map(|dir| facts.end(dir));
        // Each query pays for every newcomer, and each new ranking for every constructor.
        let room = if facts.len() < FEW { 0 } else { 2 * facts.len().isqrt() };
        let start = usize::from(least.is_some());
        let inner = inner_by_level(facts);

        let mut ranked: Vec<Option<Con>> = vec![least; start];
        ranked.resize(start + room, None);
        ranked.extend(inner.iter().copied().chain(greatest).map(Some));
        let mut ranks = index_vec![0; facts.slots()];
        for (rank, con) in (0..).zip(&ranked) {
            if let Some(con) = *con {
                ranks[con] = rank;
            }
        }

        let plain = if facts.has_templates() { find_plain(facts, &inner) } else { IndexVec::new() };
        let widest = inner.iter().map(|&con| facts.arity(con)).max().unwrap_or(0);
        let gap = RankSet::first(start + room).without(&RankSet::first(start));
        Self {
            vacant: start..start + room,
            taken: RankSet::first(ranked.len()).without(&gap),
            cones: (0..=ranked.len()).map(|_| Default::default()).collect(),
            views: plain.iter().map(|_| OnceLock::new()).collect(),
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

    #[inline]
    pub fn covers(&self, con: Con) -> bool {
        con.index() < self.ranks.len()
    }

    pub fn is_plain(&self, con: Con) -> bool {
        self.plain.get(con).is_none_or(|&plain| plain)
    }

    fn members(&self) -> impl Iterator<Item = Con> + '_ {
        self.ranked.iter().flatten().copied()
    }

    fn those(&self, fits: impl Fn(Con) -> bool) -> RankSet {
        self.members().filter(|&con| fits(con)).map(|con| self.ranks[con] as usize).collect()
    }

    pub fn plain(&self) -> &RankSet {
        self.plain_set.get_or_init(|| self.those(|con| self.is_plain(con)))
    }

    /// The constructors that compare argument `at` in this sense.
    pub fn comparing(&self, facts: &Facts, at: usize, sense: Sense) -> RankSet {
        let Some(known) = self.having.get(at) else { return RankSet::default() };
        known[sense as usize]
            .get_or_init(|| self.those(|con| facts.compares(con, at, sense)))
            .clone()
    }

    fn neighbours<'a>(
        &'a self,
        facts: &'a Facts,
        con: Con,
        dir: Dir,
    ) -> impl Iterator<Item = Con> + 'a {
        facts.neighbours(con, dir).iter().copied().filter(|&other| self.covers(other))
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
        let start = self.ranked.get(rank).copied().flatten();
        let reached = spread(start, |con| self.neighbours(facts, con, dir));
        // A search for each cone of a long chain would be quadratic.
        let patience = 16 * (self.ranked.len() + 64);
        let before = self.searched[dir as usize].fetch_add(reached.len(), Ordering::Relaxed);
        if before <= patience && before + reached.len() > patience {
            self.fill_cones(facts, dir);
        }
        let members = reached.iter().map(|&con| self.ranks[con] as usize);
        self.cones[rank][dir as usize]
            .get_or_init(|| Box::new(self.cone_from(facts, rank, dir, members)))
    }

    /// The set of `rank` and `members`, with what the ends add.
    fn cone_from(
        &self,
        facts: &Facts,
        rank: usize,
        dir: Dir,
        members: impl Iterator<Item = usize>,
    ) -> RankSet {
        let end = |dir: Dir| facts.end(dir).map(|con| self.ranks[con] as usize);
        if end(dir.opposite()) == Some(rank) {
            self.taken.with(self.ranked.len())
        } else {
            members.chain([rank]).chain(end(dir)).collect()
        }
    }

    /// Builds each cone from those of its neighbours, as far as memory allows.
    fn fill_cones(&self, facts: &Facts, dir: Dir) {
        let mut in_order: Vec<Con> = self.members().collect();
        if dir == Dir::Up {
            in_order.reverse();
        }
        let slot = |con: Con| &self.cones[self.ranks[con] as usize][dir as usize];
        let mut bytes = 0;
        for con in in_order {
            let cone = slot(con).get_or_init(|| {
                let mut cone =
                    self.cone_from(facts, self.ranks[con] as usize, dir, std::iter::empty());
                for known in self.neighbours(facts, con, dir).filter_map(|next| slot(next).get()) {
                    cone = cone.union(known);
                }
                Box::new(cone)
            });
            bytes += cone.bytes();
            if bytes > AHEAD_BYTES {
                return;
            }
        }
    }

    pub fn family(&self, facts: &Facts, con: Con) -> Family {
        self.families.get_or_init(|| self.find_families(facts))[con]
    }

    fn find_families(&self, facts: &Facts) -> IndexVec<Con, Family> {
        let mut families = index_vec![Family::default(); self.ranks.len()];
        let has_end = Dir::BOTH.iter().any(|&dir| facts.end(dir).is_some());
        for first in facts.iter().take_while(|&con| self.covers(con)) {
            if families[first].first.is_some() {
                continue;
            }
            let members =
                spread([first], |con| facts.relatives(con).filter(|&other| self.covers(other)));
            let has_templates = members.iter().any(|&con| !self.is_plain(con));
            let least = members.iter().map(|&con| facts.arity(con)).min();
            let arity = if has_templates || has_end { 0 } else { least.unwrap_or(0) };
            for con in members {
                families[con] = Family { first: Some(first), arity, has_templates };
            }
        }
        families
    }
}
