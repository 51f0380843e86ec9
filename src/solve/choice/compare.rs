//! The options of one choice, held against what is known of its ports and against one another.
//!
//! One option *beats* another if it fits wherever the other does. For `1 + 2`, that on `nat` beats
//! that on `int`: both take the arguments, and it gives less. In `sqrt(x + y)`, that on `real` beats
//! all: its result will do, and it takes more. An option that is beaten adds no typing.

use rustc_hash::FxHashMap;

use super::case::{Open, Outline};
use crate::solve::simplify::{Standing, Stepwise};
use crate::types::{Alphabet, Con, Dir, Inequation, Ty};
use crate::watch::Halt;

pub struct Comparer<'a, 'b> {
    pub alphabet: &'a Alphabet,
    pub outlines: &'b [Outline],
    pub system: Stepwise<'a>,
    /// The subtypings that were asked about, in this case or another.
    pub answers: &'b mut FxHashMap<Inequation, bool>,
}

impl Comparer<'_, '_> {
    fn holds(&mut self, pair: Inequation) -> Result<bool, Halt> {
        if pair.low == pair.high {
            return Ok(true);
        } else if let Some(&known) = self.answers.get(&pair) {
            return Ok(known);
        }
        let holds = self.system.holds(pair)?;
        self.answers.insert(pair, holds);
        Ok(holds)
    }

    /// Whether `far` is `near`, or lies on that side of it.
    pub fn is_beyond(&mut self, far: Ty, side: Dir, near: Ty) -> Result<bool, Halt> {
        self.holds(Inequation::bounding(near, side, far))
    }

    pub fn is_closed(&mut self, ty: Ty) -> bool {
        self.system.types().is_closed(ty)
    }

    fn head(&mut self, ty: Ty) -> Option<Con> {
        self.system.types().head(ty)
    }

    /// Whether a port is known to have `wanted` on that side of it.
    pub fn is_met(&mut self, port: &Standing, side: Dir, wanted: Ty) -> Result<bool, Halt> {
        if !self.is_closed(wanted) {
            return Ok(false);
        }
        for &bound in &port.bounds[side as usize] {
            if self.is_closed(bound) && self.is_beyond(wanted, side, bound)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// False if a port cannot have `wanted` on that side of it.
    fn may_meet(&mut self, port: &Standing, side: Dir, wanted: Ty) -> Result<bool, Halt> {
        let (alphabet, Some(head)) = (self.alphabet, self.head(wanted)) else { return Ok(true) };
        for &bound in &port.bounds[side.opposite() as usize] {
            let own = self.head(bound).ok_or(Halt::Fault)?;
            let fits = if self.is_closed(bound) && self.is_closed(wanted) {
                self.is_beyond(wanted, side, bound)?
            } else if side == Dir::Up {
                alphabet.leq(own, head)
            } else {
                alphabet.leq(head, own)
            };
            if !fits {
                return Ok(false);
            }
        }
        for &bound in &port.bounds[side as usize] {
            let own = self.head(bound).ok_or(Halt::Fault)?;
            if alphabet.are_apart([own, head], side.opposite()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Drops the options that cannot fit.
    pub fn drop_misfits(&mut self, open: &mut Open, ports: &[Standing]) -> Result<(), Halt> {
        for (place, port) in ports.iter().enumerate() {
            for (option, outline) in std::mem::take(&mut open.options) {
                if self.may_meet(port, open.side(place), self.outlines[outline].places[place])? {
                    open.options.push((option, outline));
                }
            }
        }
        Ok(())
    }

    /// Drops the options that another one beats. Of two that beat each other, the first stays.
    pub fn drop_beaten(&mut self, open: &mut Open, ports: &[Standing]) -> Result<(), Halt> {
        for at in (0..open.options.len()).rev() {
            let loser = open.options[at].1;
            for other in 0..open.options.len() {
                if other != at && self.beats(open, ports, [open.options[other].1, loser])? {
                    open.options.remove(at);
                    break;
                }
            }
        }
        Ok(())
    }

    fn beats(&mut self, open: &Open, ports: &[Standing], both: [usize; 2]) -> Result<bool, Halt> {
        let [winner, loser] = both.map(|outline| &self.outlines[outline]);
        // An option that opens an interval fits in more places than its outline shows.
        if self.alphabet.may_have_intervals() && !loser.places.iter().all(|&ty| self.is_closed(ty))
        {
            return Ok(false);
        }
        for (place, port) in ports.iter().enumerate() {
            let (side, own, other) = (open.side(place), winner.places[place], loser.places[place]);
            let is_no_worse = self.is_beyond(own, side, other)?
                || self.is_met(port, side, own)?
                || side == Dir::Down && self.may_rise_to(port, own, other);
            if !is_no_worse {
                return Ok(false);
            }
        }
        for &bound in &winner.bounds {
            if !loser.bounds.contains(&bound) && !self.holds(bound)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a port that is above `floor` can always be raised until it is above `goal`.
    fn may_rise_to(&mut self, port: &Standing, goal: Ty, floor: Ty) -> bool {
        let alphabet = self.alphabet;
        if port.is_alone || port.may_rise && alphabet.end(Dir::Up).is_some() {
            return true;
        }
        let Some((goal, floor)) = self.head(goal).zip(self.head(floor)) else { return false };
        port.may_rise
            && !alphabet.is_open
            && alphabet.arity(goal) == 0
            && alphabet.cone(floor, Dir::Up).is_subset(&alphabet.cone(goal, Dir::Down))
    }

    /// The closed type that the options have at a place, if one of them has one beyond all the others'.
    pub fn outermost(&mut self, open: &Open, place: usize) -> Result<Option<Ty>, Halt> {
        let outlines = self.outlines;
        let all = || open.options.iter().map(|&(_, outline)| outlines[outline].places[place]);
        let Some(mut outermost) = all().next() else { return Ok(None) };
        for other in all() {
            if self.is_beyond(other, open.side(place), outermost)? {
                outermost = other;
            }
        }
        for other in all() {
            if !self.is_closed(other) || !self.is_beyond(outermost, open.side(place), other)? {
                return Ok(None);
            }
        }
        Ok(Some(outermost))
    }
}
