//! Bounds, covers, and whether the order is a lattice.

use fixedbitset::FixedBitSet;

use super::{Alphabet, Con, Dir};
use crate::watch::{Halt, Watch};

/// Two constructors with no join (`dir` is `Up`) or no meet, and their best bounds that way.
#[derive(Debug, PartialEq, Eq)]
pub struct Gap {
    pub pair: [Con; 2],
    pub dir: Dir,
    pub bounds: Vec<Con>,
}

impl Alphabet {
    /// What lies above all of `members`, or below all of them.
    pub fn common(&self, members: impl IntoIterator<Item = Con>, dir: Dir) -> FixedBitSet {
        let mut common = self.set_of([]);
        common.insert_range(..self.len());
        members.into_iter().for_each(|con| common.intersect_with(self.cone(con, dir)));
        common
    }

    /// The minimal upper bounds of `members`, or their maximal lower bounds.
    pub fn bounds(&self, members: &[Con], dir: Dir) -> Vec<Con> {
        self.extremes(&self.common(members.iter().copied(), dir), dir.opposite())
    }

    /// The neighbours of `con` in the Hasse diagram: the declared ones that no other implies.
    pub fn covers(&self, con: Con, dir: Dir) -> Vec<Con> {
        match self.neighbours(con, dir) {
            few @ ([] | [_]) => few.to_vec(),
            many => self.extremes(&self.set_of(many.iter().copied()), dir.opposite()),
        }
    }

    /// A witness that the order is no lattice, if possible one with several best bounds.
    ///
    /// A finite order with a top and a bottom is a lattice as soon as any two constructors that
    /// cover the same one have a join, so few pairs need a look.
    pub fn gap(&self, watch: &Watch) -> Result<Option<Gap>, Halt> {
        let gap_at = |pair: [Con; 2], dir: Dir| Gap { pair, dir, bounds: self.bounds(&pair, dir) };
        let mut unbounded = Dir::BOTH.into_iter().rev().find_map(|dir| {
            let mut ends = self.iter().filter(|&con| self.neighbours(con, dir).is_empty());
            Some(gap_at([ends.next()?, ends.next()?], dir))
        });
        // With one witness in hand, the search for a better one must not hold up the answer.
        let budget = if unbounded.is_some() { 200_000 } else { u64::MAX };
        let better = watch.within(budget, || {
            for (dir, con) in
                [Dir::Up, Dir::Down].into_iter().flat_map(|d| self.iter().map(move |c| (d, c)))
            {
                let covers = self.covers(con, dir);
                // Two that both lead on to the same single constructor meet there.
                let sole = |con: Con| <[Con; 1]>::try_from(self.neighbours(con, dir)).ok();
                if covers
                    .iter()
                    .all(|&other| sole(other).is_some() && sole(other) == sole(covers[0]))
                {
                    continue;
                }
                for (at, &first) in covers.iter().enumerate() {
                    for &second in &covers[at + 1..] {
                        watch.spend(1 + self.len() / 256)?;
                        let gap = gap_at([first, second], dir);
                        if gap.bounds.len() > 1 {
                            let [one, other, ..] = gap.bounds[..] else { continue };
                            let up =
                                if dir == Dir::Up { gap } else { gap_at([one, other], Dir::Up) };
                            return Ok(Some(up));
                        }
                    }
                }
            }
            Ok(None)
        })?;
        Ok(better.flatten().or(unbounded.take()))
    }
}
