//! Shrinks an unsolvable system to a *core*: an unsolvable subset, minimal if there is time.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::budget;
use crate::solve::decide::solve;
use crate::solve::engine::Engine;
use crate::solve::groups::{components, pick, spine};
use crate::solve::outcome::{Outcome, Refutation, Wishes};
use crate::solve::paper::nf;
use crate::types::{Alphabet, Inequation, Ty, Types};
use crate::watch::{Halt, Watch};

/// Inequations up to which trying each is cheaper than any shortcut.
const FEW: usize = 8;

pub struct Core {
    /// Indices into the system, in order. They are unsolvable together, whatever `minimal` says.
    pub indices: Vec<usize>,
    pub minimal: bool,
    pub refutation: Refutation,
}

/// Shrinks `start`, an unsolvable subset of `system`, until `steps` or the time run out.
pub fn minimal_core(
    alphabet: &Alphabet,
    types: &Types,
    system: &[Inequation],
    start: Core,
    steps: u64,
    watch: &Watch,
) -> Core {
    let mut shrinker = Shrinker { alphabet, types, system, watch, core: start };
    shrinker.core.minimal = watch.within(steps, || shrinker.shrink()) == Ok(Some(true));
    shrinker.core
}

struct Shrinker<'a> {
    alphabet: &'a Alphabet,
    types: &'a Types,
    system: &'a [Inequation],
    watch: &'a Watch,
    core: Core,
}

impl Shrinker<'_> {
    fn shrink(&mut self) -> Result<bool, Halt> {
        let all = self.core.indices.clone();
        let subset = pick(self.system, &all);
        let within =
            |places: Vec<usize>| places.into_iter().map(|at| all[at]).collect::<Vec<usize>>();
        if let Some(blamed) = Engine::new(self.alphabet, self.watch).clash(self.types, &subset)? {
            self.core =
                Core { indices: within(blamed), minimal: false, refutation: Refutation::Clash };
        } else if let parts @ [_, _, ..] = &mut components(self.types, &subset)[..] {
            parts.sort_by_key(Vec::len);
            for part in parts {
                if self.try_subset(within(std::mem::take(part)))? == Some(true) {
                    break;
                }
            }
        }
        let mut needed = self.needed_on_spine()?;
        let doubtful = |core: &Core, needed: &FxHashSet<usize>| {
            core.indices.iter().copied().filter(|at| !needed.contains(at)).collect::<Vec<usize>>()
        };
        // In a ring, one trial shows that all are needed.
        if let [.., last] = doubtful(&self.core, &needed)[..]
            && self.core.indices.len() > FEW
            && self.try_without(&[last])? == Some(false)
        {
            self.spread(last, &mut needed)?;
        }
        // Large pieces first, so that a small core in a large system costs few trials.
        let mut size = doubtful(&self.core, &needed).len();
        loop {
            size = size.div_ceil(2).max(1);
            let mut decided = true;
            for piece in doubtful(&self.core, &needed).chunks(size) {
                if piece.iter().all(|at| !needed.contains(at)) {
                    let shrunk = self.try_without(piece)?;
                    decided &= shrunk.is_some();
                    if let ([only], Some(false), true) =
                        (piece, shrunk, self.core.indices.len() > FEW)
                    {
                        self.spread(*only, &mut needed)?;
                    }
                } else {
                    decided &= size == 1;
                }
            }
            if size == 1 {
                return Ok(decided);
            }
        }
    }

    /// Inequations that are needed, found with two trials. If both ends of a long flow are needed,
    /// so is all that separates them: without it, each component lacks one of the ends.
    fn needed_on_spine(&mut self) -> Result<FxHashSet<usize>, Halt> {
        let indices = &self.core.indices;
        self.watch.spend(budget::CLOSURE_PER_ITEM as usize * indices.len())?;
        let spine: Vec<usize> = match indices.len() {
            ..=FEW => Vec::new(),
            _ => spine(self.types, &pick(self.system, indices))
                .into_iter()
                .map(|at| indices[at])
                .collect(),
        };
        let [first, .., last] = spine[..] else { return Ok(FxHashSet::default()) };
        let both_needed =
            self.try_without(&[first])? == Some(false) && self.try_without(&[last])? == Some(false);
        Ok(if both_needed { spine.into_iter().collect() } else { FxHashSet::default() })
    }

    /// Marks `start` as needed, and all that follows from that. If a needed inequation only bounds
    /// a parameter that occurs in one other, that one is needed too: without it, the parameter can
    /// equal its bound.
    fn spread(&mut self, start: usize, needed: &mut FxHashSet<usize>) -> Result<(), Halt> {
        let (mut types, subset) = self.types.extract(&pick(self.system, &self.core.indices));
        let mut mentions: FxHashMap<Ty, SmallVec<[usize; 2]>> = FxHashMap::default();
        for (place, pair) in subset.iter().enumerate() {
            let parts = types.parts(pair.sides());
            self.watch.spend(parts.len())?;
            for ty in parts.into_iter().filter(|&ty| types.is_param(ty)) {
                mentions.entry(ty).or_default().push(place);
            }
        }
        needed.insert(start);
        let mut seen = FxHashSet::default();
        let mut stack: Vec<usize> = self.core.indices.binary_search(&start).into_iter().collect();
        while let Some(place) = stack.pop() {
            let Some(&[pair]) =
                nf(self.alphabet, &mut types, &subset[place..=place], self.watch)?.as_deref()
            else {
                continue;
            };
            for [param, bound] in [pair.sides(), pair.converse().sides()] {
                if let Some(&[first, second]) = mentions.get(&param).map(SmallVec::as_slice)
                    && !types.parts([bound]).contains(&param)
                {
                    let other = first + second - place;
                    needed.insert(self.core.indices[other]);
                    if seen.insert(other) {
                        stack.push(other);
                    }
                }
            }
        }
        Ok(())
    }

    /// `left_out` is in order.
    fn try_without(&mut self, left_out: &[usize]) -> Result<Option<bool>, Halt> {
        let rest =
            self.core.indices.iter().copied().filter(|at| left_out.binary_search(at).is_err());
        self.try_subset(rest.collect())
    }

    /// Takes `indices` as the core if they are unsolvable. `None` if that stayed undecided.
    fn try_subset(&mut self, indices: Vec<usize>) -> Result<Option<bool>, Halt> {
        let (mut types, subset) = self.types.extract(&pick(self.system, &indices));
        self.watch.spend(budget::SET_UP / 4 + 4 * types.len())?;
        let steps = budget::TRIAL_PER_INEQUATION * (8 + subset.len() as u64);
        let trial = || solve(self.alphabet, &mut types, &subset, &Wishes::default(), self.watch);
        Ok(self.watch.within(steps, trial)?.map(|outcome| match outcome {
            Outcome::Solved(_) => false,
            Outcome::Refuted(refutation) => {
                self.core = Core { indices, minimal: false, refutation };
                true
            }
        }))
    }
}
