//! The order as queries see it: a `Ranking`, and the *newcomers* that were declared after it.
//!
//! A new subclass and a rigid parameter are newcomers. No older constructor is below one, so they
//! take the vacant ranks, and change nothing that looks up from an older constructor. What looks
//! down gets them added.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::acyclic::Heights;
use super::facts::Facts;
use super::ranking::{Family, Ranking};
use super::views::Views;
use super::{Con, Dir, RankSet, Sense};

#[derive(Debug, Default)]
struct Newcomer {
    rank: usize,
    is_plain: bool,
    above: OnceLock<RankSet>,
    views: OnceLock<Box<Views>>,
}

#[derive(Debug)]
pub struct Order {
    pub older: Arc<Ranking>,
    /// By their numbers, which follow those of the older constructors.
    newcomers: Vec<Newcomer>,
    /// Those that are declared, each after its supertypes. Their ranks count down.
    pub listed: Vec<Con>,
    /// The families that newcomers have changed or founded, by what was their first member.
    families: OnceLock<FxHashMap<Con, Family>>,
    pub types_form_lattice: OnceLock<bool>,
}

impl Order {
    /// `older` must have a vacant rank for each newcomer.
    pub fn new(older: Arc<Ranking>, facts: &Facts, heights: &Heights) -> Self {
        let slots = (older.ranks.len()..facts.slots()).map(Con::new);
        let mut listed: Vec<Con> = slots.clone().filter(|&con| facts.is_declared(con)).collect();
        listed.sort_by_key(|&con| Reverse(heights.of(con)));
        let mut order = Self {
            older,
            newcomers: slots.map(|_| Newcomer::default()).collect(),
            listed: Vec::new(),
            families: OnceLock::new(),
            types_form_lattice: OnceLock::new(),
        };
        for (place, &con) in listed.iter().enumerate() {
            let stays_in_place =
                |&high: &Con| order.is_plain(high) && facts.template(con, high).is_none();
            let is_plain = facts.neighbours(con, Dir::Up).iter().all(stays_in_place);
            let newcomer = &mut order.newcomers[con.index() - order.older.ranks.len()];
            newcomer.rank = order.older.vacant.end - 1 - place;
            newcomer.is_plain = is_plain;
        }
        Self { listed, ..order }
    }

    #[inline]
    fn newcomer(&self, con: Con) -> Option<&Newcomer> {
        self.newcomers.get(con.index().checked_sub(self.older.ranks.len())?)
    }

    #[inline]
    pub fn rank(&self, con: Con) -> usize {
        match self.older.ranks.get(con) {
            Some(&rank) => rank as usize,
            None => self.newcomer(con).map_or(0, |newcomer| newcomer.rank),
        }
    }

    pub fn spare_rank(&self) -> usize {
        self.older.ranked.len()
    }

    #[inline]
    pub fn con(&self, rank: usize) -> Option<Con> {
        let older = *self.older.ranked.get(rank)?;
        older.or_else(|| self.listed.get(self.older.vacant.end - 1 - rank).copied())
    }

    /// `set` with the newcomers that `fits` accepts.
    fn with_newcomers(&self, set: &RankSet, fits: impl Fn(Con) -> bool) -> RankSet {
        if self.listed.is_empty() {
            return set.clone();
        }
        set.union(
            &self.listed.iter().filter(|&&con| fits(con)).map(|&con| self.rank(con)).collect(),
        )
    }

    /// All constructors.
    pub fn everything(&self) -> RankSet {
        self.with_newcomers(&self.older.taken, |_| true)
    }

    pub fn is_plain(&self, con: Con) -> bool {
        self.newcomer(con).map_or_else(|| self.older.is_plain(con), |newcomer| newcomer.is_plain)
    }

    pub fn plain(&self) -> RankSet {
        self.with_newcomers(self.older.plain(), |con| self.is_plain(con))
    }

    pub fn comparing(&self, facts: &Facts, at: usize, sense: Sense) -> RankSet {
        self.with_newcomers(&self.older.comparing(facts, at, sense), |con| {
            facts.compares(con, at, sense)
        })
    }

    /// Where the views of a constructor that is not plain are kept.
    pub fn views(&self, con: Con) -> &OnceLock<Box<Views>> {
        self.newcomer(con).map_or_else(|| &self.older.views[con], |newcomer| &newcomer.views)
    }

    #[inline]
    pub fn cone(&self, facts: &Facts, rank: usize, dir: Dir) -> Cow<'_, RankSet> {
        if self.listed.is_empty() {
            return Cow::Borrowed(self.older.cone(facts, rank, dir));
        }
        let con = self.con(rank);
        if con.is_some() && con == facts.end(dir.opposite()) {
            return Cow::Owned(self.everything().with(self.spare_rank()));
        }
        match (dir, con.and_then(|con| Some((con, self.newcomer(con)?)))) {
            (Dir::Up, None) => Cow::Borrowed(self.older.cone(facts, rank, dir)),
            (Dir::Up, Some((con, newcomer))) => {
                Cow::Borrowed(newcomer.above.get_or_init(|| self.above(facts, con)))
            }
            (Dir::Down, None) => {
                Cow::Owned(self.with_subtypes(facts, self.older.cone(facts, rank, dir)))
            }
            (Dir::Down, Some(_)) => {
                let least = facts.end(Dir::Down).map(|least| self.rank(least));
                let own = self.with_subtypes(facts, &RankSet::from_iter([rank]));
                Cow::Owned(own.union(&least.into_iter().collect()))
            }
        }
    }

    /// The cone above a newcomer. The recursion is no deeper than the newcomers are many.
    fn above(&self, facts: &Facts, con: Con) -> RankSet {
        let mut cone = RankSet::from_iter([self.rank(con)]);
        for high in facts.neighbours(con, Dir::Up).iter().copied().chain(facts.end(Dir::Up)) {
            cone = cone.union(&self.cone(facts, self.rank(high), Dir::Up));
        }
        cone
    }

    /// `set` with the newcomers that lie below one of its members.
    fn with_subtypes(&self, facts: &Facts, set: &RankSet) -> RankSet {
        let end = self.older.vacant.end;
        let mut is_below = vec![false; self.listed.len()];
        for (place, &con) in self.listed.iter().enumerate() {
            let is_member = |&high: &Con| {
                let rank = self.rank(high);
                set.contains(rank) || !self.older.covers(high) && is_below[end - 1 - rank]
            };
            is_below[place] = facts.neighbours(con, Dir::Up).iter().any(is_member);
        }
        self.with_newcomers(set, |con| is_below[end - 1 - self.rank(con)])
    }

    /// The family of `con` before any newcomer joined it to another.
    fn own_family(&self, facts: &Facts, con: Con) -> Family {
        let Some(newcomer) = self.newcomer(con) else { return self.older.family(facts, con) };
        let has_end = Dir::BOTH.iter().any(|&dir| facts.end(dir).is_some());
        let arity = if has_end || !newcomer.is_plain { 0 } else { facts.arity(con) };
        Family { first: Some(con), arity, has_templates: !newcomer.is_plain }
    }

    pub fn family(&self, facts: &Facts, con: Con) -> Family {
        let own = self.own_family(facts, con);
        if self.listed.is_empty() {
            return own;
        }
        merged(self.families.get_or_init(|| self.merge_families(facts)), own)
    }

    fn merge_families(&self, facts: &Facts) -> FxHashMap<Con, Family> {
        let mut families = FxHashMap::default();
        for &low in &self.listed {
            for high in facts.relatives(low) {
                let [a, b] = [low, high].map(|con| merged(&families, self.own_family(facts, con)));
                let both = Family {
                    first: a.first.min(b.first),
                    arity: a.arity.min(b.arity),
                    has_templates: a.has_templates || b.has_templates,
                };
                for first in [a.first, b.first].into_iter().flatten() {
                    families.insert(first, both);
                }
            }
        }
        families
    }
}

/// What has become of `family`, given what each first member has been merged into.
fn merged(families: &FxHashMap<Con, Family>, mut family: Family) -> Family {
    while let Some(&larger) =
        family.first.and_then(|first| families.get(&first)).filter(|&&larger| larger != family)
    {
        family = larger;
    }
    family
}
