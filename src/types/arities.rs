//! The paper's compatibility of arities (Definition 4), over the facts that match by position.
//!
//! Each constructor knows the largest arity below it and above it, so that a change costs only as
//! much as those numbers move. Removing a fact leaves them too large; an alarm is therefore checked.

use super::facts::{Facts, spread};
use super::shared::SharedRows;
use super::{Con, Dir};

#[derive(Clone, Debug, Default)]
pub struct Widest {
    /// Indexed by `Dir`.
    beyond: SharedRows<[u16; 2]>,
    /// Those whose numbers may show a violation.
    suspects: Vec<Con>,
}

impl Widest {
    pub fn add(&mut self, arity: usize) {
        self.beyond.push([arity as u16; 2]);
    }

    /// Takes in a change to the arity or the facts of `con`.
    pub fn refresh(&mut self, facts: &Facts, con: Con) {
        for side in Dir::BOTH {
            let width = self.beyond[con][side as usize].max(facts.arity(con) as u16);
            self.beyond[con][side as usize] = 0;
            self.raise(facts, con, side, width);
        }
        self.suspects.push(con);
    }

    /// Takes in a new fact that matches by position.
    pub fn link(&mut self, facts: &Facts, low: Con, high: Con) {
        self.raise(facts, high, Dir::Down, self.beyond[low][Dir::Down as usize]);
        self.raise(facts, low, Dir::Up, self.beyond[high][Dir::Up as usize]);
    }

    fn raise(&mut self, facts: &Facts, start: Con, side: Dir, width: u16) {
        let mut stack: smallvec::SmallVec<[Con; 8]> = smallvec::smallvec![start];
        while let Some(con) = stack.pop() {
            if self.beyond[con][side as usize] < width {
                self.beyond[con][side as usize] = width;
                if self.is_suspect(facts, con) {
                    self.suspects.push(con);
                }
                stack.extend(facts.by_position(con, side.opposite()));
            }
        }
    }

    fn is_suspect(&self, facts: &Facts, con: Con) -> bool {
        self.beyond[con].iter().all(|&width| usize::from(width) > facts.arity(con))
    }

    /// Some K ≤ L ≤ M with min(#K, #M) > #L that the changes since the last call have made.
    pub fn violation(&mut self, facts: &Facts) -> Option<[Con; 3]> {
        while let Some(middle) = self.suspects.pop() {
            if !self.is_suspect(facts, middle) {
                continue;
            }
            let [low, high] = Dir::BOTH.map(|side| {
                let beyond = spread([middle], |con| facts.by_position(con, side));
                let widest = beyond.into_iter().rev().max_by_key(|&con| facts.arity(con));
                widest.unwrap_or(middle)
            });
            if facts.arity(low).min(facts.arity(high)) > facts.arity(middle) {
                // Once the change is taken back, its numbers are too large to raise another alarm.
                self.suspects.push(middle);
                return Some([low, middle, high]);
            }
            self.recount(facts);
        }
        None
    }

    fn recount(&mut self, facts: &Facts) {
        for con in self.beyond.indices() {
            self.beyond[con] = [0; 2];
        }
        for (con, side) in facts.iter().flat_map(|con| Dir::BOTH.map(|side| (con, side))) {
            self.raise(facts, con, side, facts.arity(con) as u16);
        }
    }
}
