//! Picks an option for each choice in turn, and on a failure goes back to the latest pick that had a
//! part in it.
//!
//! Plain backtracking would try every combination of the picks in between, which is exponential on
//! one long sum. Going back by blame is Prosser's conflict-directed backjumping, from "Hybrid Algorithms
//! for the Constraint Satisfaction Problem". Each failed combination is also kept, as a *nogood*.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::known::{Conflict, Known};
use crate::budget;
use crate::solve::closure::Consequence;
use crate::solve::diagnose::{Core, minimal_core};
use crate::solve::outcome::Refutation;
use crate::types::{Inequation, Ty};
use crate::watch::{Halt, room_for};

/// Picks beyond which a nogood is unlikely to come up again.
const LONGEST_NOGOOD: usize = 24;

/// One choice that is being made.
struct Level {
    choice: usize,
    /// The option to try next.
    next: usize,
    /// The consequences, and the place in the order, from before its pick.
    mark: usize,
    cursor: usize,
    /// The earlier choices that its failed options rest on, and bounds that stand for more of those.
    conflict: Conflict,
    misfits: Vec<Consequence>,
}

pub struct Search<'a> {
    pub known: Known<'a>,
    /// For each choice that has one: its level and its option.
    picks: Vec<Option<(usize, usize)>>,
    levels: Vec<Level>,
    /// The order of the choices that are not forced. One on demand comes again at the end.
    order: Vec<usize>,
    cursor: usize,
    /// The choices at each parameter, and those that have new bounds.
    watchers: FxHashMap<Ty, SmallVec<[usize; 1]>>,
    woken: VecDeque<usize>,
    nogoods: Vec<Box<[(usize, usize)]>>,
    nogoods_with: FxHashMap<(usize, usize), Vec<usize>>,
    /// Sets of inequations under which nothing new is to be found.
    pub barred: Vec<Vec<Inequation>>,
    is_exhausted: bool,
}

impl<'a> Search<'a> {
    pub fn new(known: Known<'a>, mut order: Vec<usize>) -> Self {
        let choices = &known.skeleton.choices;
        let mut watchers: FxHashMap<Ty, SmallVec<[usize; 1]>> = FxHashMap::default();
        for (number, choice) in choices.iter().enumerate() {
            for &port in choice.args.iter().chain([&choice.result]) {
                watchers.entry(port).or_default().push(number);
            }
        }
        let woken = order.iter().copied().collect();
        order.extend((0..choices.len()).filter(|&choice| choices[choice].is_on_demand));
        Self {
            picks: vec![None; choices.len()],
            is_exhausted: known.is_hopeless,
            known,
            levels: Vec::new(),
            order,
            cursor: 0,
            watchers,
            woken,
            nogoods: Vec::new(),
            nogoods_with: FxHashMap::default(),
            barred: Vec::new(),
        }
    }

    /// Goes on until every choice has a pick, with no clash among them. False if none is left.
    pub fn advance(&mut self) -> Result<bool, Halt> {
        while !self.is_exhausted {
            let is_open =
                self.levels.last().is_some_and(|level| self.picks[level.choice].is_none());
            if !is_open {
                let Some(choice) = self.next_choice()? else { return Ok(true) };
                let mark = self.known.closure.len();
                self.levels.push(Level {
                    choice,
                    next: 0,
                    mark,
                    cursor: self.cursor,
                    conflict: Vec::new(),
                    misfits: Vec::new(),
                });
            }
            if let Err(conflict) = self.pick()? {
                self.reject(conflict)?;
            }
        }
        Ok(false)
    }

    /// How many options from `first` on fit the heads that are known, counted up to `most`.
    fn fitting(&self, choice: usize, first: usize, most: usize) -> usize {
        let choice = &self.known.skeleton.choices[choice];
        let heads = self.known.heads(choice);
        let options = choice.options[first..].iter();
        options
            .filter(|option| self.known.misfits(choice, &heads, option).next().is_none())
            .take(most)
            .count()
    }

    /// A choice with one option left or none, or else the next in order.
    fn next_choice(&mut self) -> Result<Option<usize>, Halt> {
        let choices = &self.known.skeleton.choices;
        let waits = |known: &Known, choice: usize| {
            choices[choice].is_on_demand && !known.heads(&choices[choice]).has_demand()
        };
        while let Some(choice) = self.woken.pop_front() {
            self.known.watch.spend(1)?;
            if self.picks[choice].is_none()
                && !waits(&self.known, choice)
                && self.fitting(choice, 0, 2) < 2
            {
                return Ok(Some(choice));
            }
        }
        while let Some(&choice) = self.order.get(self.cursor) {
            self.cursor += 1;
            let is_last_call = self.cursor > choices.len();
            if self.picks[choice].is_none() && (is_last_call || !waits(&self.known, choice)) {
                return Ok(Some(choice));
            }
        }
        Ok(None)
    }

    /// Gives the latest level its next option that does not fail at once.
    fn pick(&mut self) -> Result<Result<(), Conflict>, Halt> {
        let depth = self.levels.len() - 1;
        let number = self.levels[depth].choice;
        let choice = &self.known.skeleton.choices[number];
        let heads = self.known.heads(choice);
        let is_unwanted = choice.is_on_demand && !heads.has_demand();
        for option in self.levels[depth].next..choice.options.len() {
            self.known.watch.spend(1)?;
            self.levels[depth].next = option + 1;
            let signature = &choice.options[option];
            if is_unwanted && !self.known.needs_no_demand(signature) {
                continue;
            }
            if let Some((_, bound)) = self.known.misfits(choice, &heads, signature).next() {
                if !self.levels[depth].misfits.contains(&bound) {
                    self.levels[depth].misfits.push(bound);
                }
                continue;
            }
            self.picks[number] = Some((depth, option));
            match self.try_pick(number, option)? {
                Ok(()) => {
                    self.wake(self.levels[depth].mark);
                    return Ok(Ok(()));
                }
                Err(conflict) => self.levels[depth].conflict.extend(conflict),
            }
            self.picks[number] = None;
        }
        let Level { mut conflict, misfits, .. } = self.levels.pop().ok_or(Halt::Fault)?;
        conflict.extend(self.known.blame(&misfits));
        if is_unwanted {
            // Any other pick might have made a demand.
            conflict = self.all_choices();
        }
        conflict.retain(|&other| other != number);
        Ok(Err(conflict))
    }

    fn try_pick(&mut self, choice: usize, option: usize) -> Result<Result<(), Conflict>, Halt> {
        let is_picked = |&(other, own): &(usize, usize)| {
            self.picks[other].is_some_and(|(_, picked)| picked == own)
        };
        let candidates = self.nogoods_with.get(&(choice, option)).map_or(&[][..], Vec::as_slice);
        self.known.watch.spend(candidates.len() + self.barred.len())?;
        if let Some(nogood) = candidates
            .iter()
            .map(|&at| &self.nogoods[at])
            .find(|nogood| nogood.iter().all(is_picked))
        {
            return Ok(Err(nogood.iter().map(|&(other, _)| other).collect()));
        }
        let mark = self.known.closure.len();
        if let Err(conflict) = self.known.assume(choice, option)? {
            return Ok(Err(conflict));
        }
        for barred in &self.barred {
            let grounds: Option<Vec<Consequence>> =
                barred.iter().map(|&pair| self.known.implying(pair)).collect();
            if let Some(grounds) = grounds {
                let conflict = self.known.blame(&grounds);
                self.known.closure.truncate(mark);
                return Ok(Err(conflict));
            }
        }
        Ok(Ok(()))
    }

    fn wake(&mut self, mark: usize) {
        for new in self.known.closure.since(mark) {
            let Some((param, ..)) = self.known.as_bound(new) else { continue };
            let watchers = self.watchers.get(&param).into_iter().flatten();
            self.woken.extend(watchers.filter(|&&choice| self.picks[choice].is_none()));
        }
    }

    /// Rules out the present picks of these choices together, and takes back the latest of them.
    pub fn reject(&mut self, conflict: Conflict) -> Result<(), Halt> {
        self.known.watch.spend(conflict.len())?;
        let mut picks: Vec<(usize, usize, usize)> = conflict
            .iter()
            .filter_map(|&choice| self.picks[choice].map(|(depth, option)| (depth, choice, option)))
            .collect();
        picks.sort_unstable();
        picks.dedup();
        let Some(&(depth, ..)) = picks.last() else {
            self.is_exhausted = true;
            return Ok(());
        };
        if picks.len() <= LONGEST_NOGOOD {
            room_for(self.nogoods.len() * LONGEST_NOGOOD * size_of::<(usize, usize)>())?;
            for &(_, choice, option) in &picks {
                self.nogoods_with.entry((choice, option)).or_default().push(self.nogoods.len());
            }
            self.nogoods.push(picks.iter().map(|&(_, choice, option)| (choice, option)).collect());
        }
        for level in &self.levels[depth..] {
            self.picks[level.choice] = None;
        }
        self.levels.truncate(depth + 1);
        let level = &mut self.levels[depth];
        level.conflict.extend(picks.iter().map(|&(_, choice, _)| choice));
        self.known.closure.truncate(level.mark);
        self.cursor = level.cursor;
        self.woken.clear();
        Ok(())
    }
}

/// What there is to ask once every choice has a pick.
impl Search<'_> {
    pub fn all_choices(&self) -> Conflict {
        self.levels.iter().map(|level| level.choice).collect()
    }

    pub fn options(&self) -> Vec<usize> {
        self.picks.iter().map(|pick| pick.map_or(0, |(_, option)| option)).collect()
    }

    /// False if the present picks are sure to be the only ones left. A pick rules out options of later
    /// choices only, so those are tried with each choice's own bounds set aside.
    pub fn has_alternatives(&mut self) -> bool {
        self.levels.iter().any(|level| {
            let choice = &self.known.skeleton.choices[level.choice];
            let heads = self.known.heads(choice);
            let is_earlier = |(_, bound): (Option<usize>, Consequence)| {
                index_vec::Idx::index(bound) < level.mark
            };
            choice.options[level.next..]
                .iter()
                .any(|option| !self.known.misfits(choice, &heads, option).any(is_earlier))
        })
    }

    /// The whole system, and for each inequation after the skeleton's the choice that it comes from.
    pub fn system(&mut self) -> (Vec<Inequation>, Vec<usize>) {
        let (mut system, mut owners) = (self.known.skeleton.system.clone(), Vec::new());
        for (choice, option) in self.options().into_iter().enumerate() {
            let own = self.known.inequations(choice, option);
            system.extend(own.iter());
            owners.extend(own.iter().map(|_| choice));
        }
        (system, owners)
    }

    /// The choices in a core of an unsolvable `system`, which starts as [`Self::system`] gives it.
    pub fn culprits(
        &self,
        system: &[Inequation],
        owners: &[usize],
        refutation: Refutation,
    ) -> Conflict {
        let Known { alphabet, watch, skeleton, closure, .. } = &self.known;
        let all = Core { indices: (0..system.len()).collect(), minimal: false, refutation };
        let steps = budget::BRIEF_DIAGNOSIS + budget::CLOSURE_PER_ITEM * system.len() as u64;
        let core = minimal_core(alphabet, closure.types, system, all, steps, watch);
        let owner = |at: usize| owners.get(at.checked_sub(skeleton.system.len())?).copied();
        core.indices.into_iter().filter_map(owner).collect()
    }
}
