//! The closed instances of some types under the solutions of a system, smallest first.
//!
//! A *draft* is such an instance with *holes*, parameters still to fill. The draft that could end
//! up smallest is taken next, and its first hole gets each possible head. A draft that no solution
//! completes is dropped, so the drafts run out just when the instances do. No hole gets an empty
//! interval, as each of those would be one more way to write the least type.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::decide::solve;
use super::engine::Engine;
use super::outcome::{Outcome, Wishes};
use super::paper::nf;
use crate::budget;
use crate::types::{Alphabet, Con, Inequation, Substitution, Ty, Types, holds};
use crate::watch::{Halt, Watch, room_for};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Draft {
    pub targets: Vec<Ty>,
    pub system: Vec<Inequation>,
}

impl Draft {
    /// Whether `goal` holds however the holes are filled, as far as their own bounds show.
    pub fn implies(
        &self,
        alphabet: &Alphabet,
        types: &mut Types,
        goal: Inequation,
        watch: &Watch,
    ) -> bool {
        let Ok(Some(parts)) = nf(alphabet, types, &[goal], watch) else { return false };
        parts.into_iter().all(|part| {
            self.system.iter().any(|known| {
                let looser =
                    [Inequation::new(part.low, known.low), Inequation::new(known.high, part.high)];
                (part.low == known.low || part.high == known.high)
                    && holds(alphabet, types, looser, watch) == Ok(Ok(()))
            })
        })
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// Put this head into this hole, and see what is left.
    Fill(Ty, Con),
    Examine,
    /// It has a solution, and this hole is next, with these heads.
    Branch(Ty, Vec<Con>),
    Report,
}

/// Ordered by the least size that it can lead to; among equals, the newest goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry(Reverse<usize>, usize, Stage, Arc<Draft>);

pub enum Progress {
    Found(Vec<Ty>),
    Exhausted,
}

/// By default it has no instances.
#[derive(Default)]
pub struct Enumeration {
    agenda: BinaryHeap<Entry>,
    made: usize,
    bytes: usize,
}

impl Enumeration {
    /// The instances of all `drafts`. One that several have comes once for each.
    pub fn new(alphabet: &Alphabet, types: &Types, drafts: Vec<Draft>) -> Self {
        let mut this = Self::default();
        let has_closed_types = alphabet.nullary().next().is_some();
        for mut draft in drafts {
            let intervals = alphabet.interval_bounds(types, &draft.targets).into_iter();
            let is_open = |pair: &Inequation| pair.sides().iter().any(|&ty| !types.is_closed(ty));
            draft.system.extend(intervals.filter(is_open));
            if has_closed_types || draft.targets.iter().all(|&ty| types.is_closed(ty)) {
                this.push(0, Stage::Examine, Arc::new(draft));
            }
        }
        this
    }

    fn push(&mut self, size: usize, stage: Stage, draft: Arc<Draft>) {
        self.made += 1;
        self.agenda.push(Entry(Reverse(size), self.made, stage, draft));
    }

    /// The next instance. Drafts that `is_needless` picks out are skipped with all that they lead
    /// to. After a halt, another call goes on where this one stopped.
    pub fn next(
        &mut self,
        alphabet: &Alphabet,
        types: &mut Types,
        mut is_needless: impl FnMut(&mut Types, &Draft) -> bool,
        watch: &Watch,
    ) -> Result<Progress, Halt> {
        while let Some(entry) = self.agenda.pop() {
            if is_needless(types, &entry.3) {
                continue;
            } else if entry.2 == Stage::Report {
                return Ok(Progress::Found(entry.3.targets.clone()));
            } else if let Err(halt) = self.work(alphabet, types, &entry, watch) {
                self.agenda.push(entry);
                return Err(halt);
            }
        }
        Ok(Progress::Exhausted)
    }

    fn work(
        &mut self,
        alphabet: &Alphabet,
        types: &mut Types,
        entry: &Entry,
        watch: &Watch,
    ) -> Result<(), Halt> {
        let &Entry(Reverse(size), _, ref stage, ref draft) = entry;
        watch.spend(budget::SET_UP + draft.system.len())?;
        room_for(self.bytes + types.bytes() + self.agenda.len() * size_of::<Entry>())?;
        match *stage {
            Stage::Branch(hole, ref heads) => {
                for &con in heads.iter().rev() {
                    self.push(size, Stage::Fill(hole, con), draft.clone());
                }
                Ok(())
            }
            Stage::Fill(hole, con) => {
                let pattern = alphabet.pattern(types, con);
                let mut theta = Substitution::from_iter([(hole, pattern)]);
                let targets = draft.targets.iter().map(|&ty| theta.apply(types, ty)).collect();
                let mut system = theta.apply_all(types, &draft.system);
                system.extend(alphabet.interval_bounds(types, &[pattern]));
                let Some(system) = nf(alphabet, types, &system, watch)? else { return Ok(()) };
                self.bytes += size_of_val(&system[..]);
                self.examine(alphabet, types, Arc::new(Draft { targets, system }), watch)
            }
            Stage::Examine | Stage::Report => self.examine(alphabet, types, draft.clone(), watch),
        }
    }

    fn examine(
        &mut self,
        alphabet: &Alphabet,
        types: &mut Types,
        draft: Arc<Draft>,
        watch: &Watch,
    ) -> Result<(), Halt> {
        let Some(outlook) =
            Engine::new(alphabet, watch).outlook(types, &draft.system, &draft.targets)?
        else {
            return Ok(());
        };
        let (mut copy, system) = types.extract(&draft.system);
        // A draft may stay undecided, but an instance must be proved.
        let steps = if outlook.hole.is_some() { budget::SIDE_QUESTION } else { u64::MAX };
        let outcome = watch
            .within(steps, || solve(alphabet, &mut copy, &system, &Wishes::default(), watch))?;
        if !matches!(outcome, Some(Outcome::Refuted(_))) {
            let stage =
                outlook.hole.map_or(Stage::Report, |hole| Stage::Branch(hole, outlook.heads));
            self.push(outlook.size, stage, draft);
        }
        Ok(())
    }
}
