//! Tells whether a new fact would close a cycle, mostly without a search.
//!
//! Each constructor has a *height* that rises along every fact. A fact that agrees with the heights
//! closes no cycle. Otherwise one of its two sides must move past the other; both are searched in
//! step, and the smaller one moves.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::facts::Facts;
use super::shared::SharedRows;
use super::{Con, Dir};

/// The room between two heights, which moves use up by halves.
const SPACING: i128 = 1 << 64;

#[derive(Clone, Debug, Default)]
pub struct Heights(SharedRows<i128>);

/// The new fact would close a cycle.
pub struct Cycle;

/// The constructors on one side of a new fact that are in the way.
struct Side {
    dir: Dir,
    /// The other end of the fact, which all of them must pass.
    obstacle: Con,
    found: SmallVec<[Con; 4]>,
    /// All but the first, to which no fact leads back.
    seen: FxHashSet<Con>,
    /// Which neighbour of which constructor is next.
    cursor: (usize, usize),
}

impl Heights {
    pub fn of(&self, con: Con) -> i128 {
        self.0[con]
    }

    pub fn add(&mut self) {
        self.0.push(self.0.len() as i128 * SPACING);
    }

    /// The height, counted in direction `dir`.
    fn toward(&self, con: Con, dir: Dir) -> i128 {
        if dir == Dir::Up { self.0[con] } else { -self.0[con] }
    }

    /// Makes `low` lower than `high`.
    pub fn separate(&mut self, facts: &Facts, low: Con, high: Con) -> Result<(), Cycle> {
        if low == high {
            return Err(Cycle);
        }
        while self.0[low] >= self.0[high] {
            let mut sides =
                [(high, Dir::Up, low), (low, Dir::Down, high)].map(|(start, dir, obstacle)| Side {
                    dir,
                    obstacle,
                    found: smallvec![start],
                    seen: FxHashSet::default(),
                    cursor: (0, 0),
                });
            let mut turn = 0;
            while self.search_on(facts, &mut sides[turn])? {
                turn = 1 - turn;
            }
            self.shift(facts, &mut sides[turn]);
        }
        Ok(())
    }

    /// Looks at one more fact. False if the side is complete.
    fn search_on(&self, facts: &Facts, side: &mut Side) -> Result<bool, Cycle> {
        let (member, neighbour) = side.cursor;
        let Some(&con) = side.found.get(member) else { return Ok(false) };
        let Some(&other) = facts.neighbours(con, side.dir).get(neighbour) else {
            side.cursor = (member + 1, 0);
            return Ok(true);
        };
        side.cursor = (member, neighbour + 1);
        let in_the_way = self.toward(other, side.dir) <= self.toward(side.obstacle, side.dir);
        if in_the_way && side.seen.insert(other) {
            side.found.push(other);
        }
        if other == side.obstacle { Err(Cycle) } else { Ok(true) }
    }

    /// Spreads a side between its obstacle and what lies beyond it. With no room left there, all
    /// heights are spaced anew instead.
    fn shift(&mut self, facts: &Facts, side: &mut Side) {
        let (dir, start) = (side.dir, self.toward(side.obstacle, side.dir));
        let beyond = side.found.iter().flat_map(|&con| facts.neighbours(con, dir));
        let limit = beyond.filter(|con| !side.seen.contains(con)).map(|&con| self.toward(con, dir));
        let places = side.found.len() as i128 + 1;
        let step = limit.min().map_or(SPACING, |limit| (limit - start) / places).min(SPACING);
        if step == 0 {
            let mut all: Vec<Con> = self.0.indices().collect();
            all.sort_by_key(|&con| self.0[con]);
            for (place, con) in (0..).zip(all) {
                self.0[con] = place * SPACING;
            }
            return;
        }
        side.found.sort_by_key(|&con| self.toward(con, dir));
        for (place, &con) in (1..).zip(&side.found) {
            self.0[con] = (start + place * step) * if dir == Dir::Up { 1 } else { -1 };
        }
    }
}
