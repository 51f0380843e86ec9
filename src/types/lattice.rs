//! Bounds and covers; whether the order is a lattice; and what is sure to be decided over it.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Alphabet, Con, Dir, RankSet, Variance};
use crate::budget;
use crate::watch::{Halt, Watch};

/// Two constructors with no join (`dir` is `Up`) or no meet, and their best bounds that way.
#[derive(Debug, PartialEq, Eq)]
pub struct Gap {
    pub pair: [Con; 2],
    pub dir: Dir,
    pub bounds: Vec<Con>,
}

/// Which of the cases with a decision procedure an alphabet is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fragment {
    Unary,
    /// Comparable constructors have equal arity.
    Uniform,
    /// A lattice with a nullary constructor and no invariant argument.
    Lattice,
    /// None of those; these two are comparable and differ in arity.
    Mixed(Con, Con),
    /// The fact between these two does not match by position.
    Templated(Con, Con),
}

impl Alphabet {
    /// The constructors above all of `members`, or below all of them.
    pub fn common(&self, members: impl IntoIterator<Item = Con>, dir: Dir) -> RankSet {
        let mut common = self.everything();
        for con in members {
            common = common.intersection(&self.cone(con, dir));
        }
        common
    }

    /// Whether no constructor lies beyond both of two, in direction `dir`.
    pub fn are_apart(&self, [one, other]: [Con; 2], dir: Dir) -> bool {
        !self.leq(one, other) && !self.leq(other, one) && self.common([one, other], dir).is_empty()
    }

    /// The constructors above all of the lower `heads`, and below all of the upper ones.
    pub fn between(&self, [lower, upper]: [impl IntoIterator<Item = Con>; 2]) -> RankSet {
        self.common(lower, Dir::Up).intersection(&self.common(upper, Dir::Down))
    }

    /// The minimal upper bounds of `members`, or their maximal lower bounds.
    pub fn bounds(&self, members: &[Con], dir: Dir) -> Vec<Con> {
        self.extremes(&self.common(members.iter().copied(), dir), dir.opposite())
    }

    /// The neighbours of `con` in the Hasse diagram: the declared ones that no other implies.
    pub fn covers(&self, con: Con, dir: Dir) -> Vec<Con> {
        let next: Vec<Con> = match self.end(dir.opposite()) {
            Some(end) if end == con => self.iter().filter(|&other| other != con).collect(),
            _ => self.next(con, dir).collect(),
        };
        if next.len() < 2 { next } else { self.extremes(&self.set_of(next), dir.opposite()) }
    }

    /// A witness that the order is no lattice, if possible one with several best bounds.
    ///
    /// A finite order with a top and a bottom is a lattice as soon as any two constructors that
    /// cover the same one have a join, so few pairs need a look.
    pub fn gap(&self, watch: &Watch) -> Result<Option<Gap>, Halt> {
        let unbounded = [Dir::Up, Dir::Down].into_iter().find_map(|dir| {
            let mut tips = self.iter().filter(|&con| self.next(con, dir).next().is_none());
            Some(self.gap_at([tips.next()?, tips.next()?], dir))
        });
        if unbounded.is_none() {
            return self.ambiguity(Dir::Up, watch);
        }
        let better =
            watch.within(budget::LATTICE_GLANCE, || match self.ambiguity(Dir::Up, watch)? {
                None => self.ambiguity(Dir::Down, watch),
                found => Ok(found),
            })?;
        Ok(better.flatten().or(unbounded))
    }

    fn gap_at(&self, pair: [Con; 2], dir: Dir) -> Gap {
        Gap { pair, dir, bounds: self.bounds(&pair, dir) }
    }

    /// Two covers of one constructor that have several best bounds in direction `dir`.
    fn ambiguity(&self, dir: Dir, watch: &Watch) -> Result<Option<Gap>, Halt> {
        // A constructor with one neighbour shares bounds with others just as that neighbour does.
        let mut forks: FxHashMap<Con, Con> = FxHashMap::default();
        let mut by_rank = self.ranked();
        if dir == Dir::Up {
            by_rank.reverse();
        }
        for con in by_rank {
            let mut next = self.next(con, dir);
            let fork = match (next.next(), next.next()) {
                (Some(sole), None) => forks.get(&sole).copied().unwrap_or(con),
                _ => con,
            };
            forks.insert(con, fork);
        }
        for con in self.iter() {
            let mut distinct: IndexMap<Con, Con, FxBuildHasher> = IndexMap::default();
            for cover in self.covers(con, dir) {
                distinct.entry(forks[&cover]).or_insert(cover);
            }
            let covers: Vec<Con> = distinct.into_values().collect();
            for (at, &first) in covers.iter().enumerate() {
                for &second in &covers[at + 1..] {
                    watch.spend(1 + self.len() / 256)?;
                    let gap = self.gap_at([first, second], dir);
                    if let [one, other, ..] = gap.bounds[..] {
                        let up =
                            if dir == Dir::Up { gap } else { self.gap_at([one, other], Dir::Up) };
                        return Ok(Some(up));
                    }
                }
            }
        }
        Ok(None)
    }

    fn has_invariance(&self) -> bool {
        self.iter().any(|con| self.variance(con).contains(&Variance::In))
    }

    /// Whether any two types, with parameters or not, are known to have a join and a meet.
    pub fn types_form_lattice(&self) -> bool {
        let has_ends = Dir::BOTH.iter().all(|&dir| self.end(dir).is_some());
        if !has_ends || self.is_open || self.has_templates() || !self.sole.is_empty() {
            return false;
        }
        let order = self.order();
        let look = || {
            let watch = Watch::unlimited();
            !self.has_invariance()
                && watch.within(budget::LATTICE_GLANCE, || self.gap(&watch)) == Ok(Some(None))
        };
        // A newcomer with one supertype takes no join or meet away, and supplies none.
        let is_harmless = |&con: &Con| {
            self.neighbours(con, Dir::Up).len() <= 1 && !self.variance(con).contains(&Variance::In)
        };
        *order.types_form_lattice.get_or_init(|| {
            if order.listed.iter().all(is_harmless) {
                *order.older.types_form_lattice.get_or_init(look)
            } else {
                look()
            }
        })
    }

    pub fn fragment(&self, watch: &Watch) -> Fragment {
        if let Some(&(low, high, _)) = self.templated().first() {
            return Fragment::Templated(low, high);
        } else if self.iter().all(|con| self.arity(con) <= 1) {
            return Fragment::Unary;
        }
        let steps = |low: Con| self.next(low, Dir::Up).map(move |high| (low, high));
        let uneven = self.iter().flat_map(steps).filter(|&(a, b)| self.arity(a) != self.arity(b));
        let Some((low, high)) = uneven.min() else { return Fragment::Uniform };
        let is_lattice = self.nullary().next().is_some()
            && !self.has_invariance()
            && self.gap(watch) == Ok(None);
        if is_lattice { Fragment::Lattice } else { Fragment::Mixed(low, high) }
    }
}
