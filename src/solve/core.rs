//! Shrinks an unsolvable system to a minimal unsolvable subset.

use rustc_hash::FxHashSet;

use super::engine::Engine;
use super::groups::{components, pick, spine};
use super::{Outcome, Refutation, Wishes, solve};
use crate::types::{Alphabet, Inequation, Types};
use crate::watch::{Halt, Watch};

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
    /// Steps for one trial per inequation in it. A subset may be far harder than the whole.
    const TRIAL: u64 = 1_000_000;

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
        let needed = self.needed_on_spine()?;
        let doubtful = |core: &Core| {
            core.indices.iter().copied().filter(|at| !needed.contains(at)).collect::<Vec<usize>>()
        };
        // Large pieces first, so that a small core in a large system costs few trials.
        let mut size = doubtful(&self.core).len();
        loop {
            size = size.div_ceil(2).max(1);
            let mut decided = true;
            for piece in doubtful(&self.core).chunks(size) {
                decided &= self.try_without(piece)?.is_some();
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
        self.watch.spend(20 * indices.len())?;
        let spine: Vec<usize> = match indices.len() {
            ..=8 => Vec::new(),
            _ => spine(self.types, &pick(self.system, indices))
                .into_iter()
                .map(|at| indices[at])
                .collect(),
        };
        let [first, .., last] = spine[..] else { return Ok(FxHashSet::default()) };
        let both_needed =
            self.try_without(&[first])? == Some(false) && self.try_without(&[last])? == Some(false);
        Ok(spine.into_iter().filter(|_| both_needed).collect())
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
        self.watch.spend(20 + 4 * types.len())?;
        let budget = Self::TRIAL * (8 + subset.len() as u64);
        let trial = || solve(self.alphabet, &mut types, &subset, &Wishes::default(), self.watch);
        Ok(self.watch.within(budget, trial)?.map(|outcome| match outcome {
            Outcome::Solved(_) => false,
            Outcome::Refuted(refutation) => {
                self.core = Core { indices, minimal: false, refutation };
                true
            }
        }))
    }
}
