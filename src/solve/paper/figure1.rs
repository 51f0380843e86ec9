//! Figure 1 of the paper, with one correction: the empty system is solvable.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::inst::{Choices, Phi, as_set, distinct, inst, normalise};
use crate::limits::TRACE_SYSTEMS;
use crate::types::{Alphabet, Con, Inequation, Substitution, Ty, Types};
use crate::watch::{Halt, Watch};

/// A system in the memory, and how it was first reached.
pub struct Entry {
    pub system: Vec<Inequation>,
    pub parent: usize,
    pub phi: Phi,
    /// How many more Φ led to it in the same round.
    pub others: f64,
}

/// One of the sets Aₙ.
#[derive(Default)]
pub struct Round {
    /// The numbers of its systems.
    pub systems: Range<usize>,
    /// How many Φ gave {false}.
    pub falses: f64,
    /// How often each system of the round before led to each one that was in the memory.
    pub hits: IndexMap<(usize, usize), f64, FxBuildHasher>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The system with this number is ∅.
    Solved(usize),
    Exhausted,
    /// The same after a Φ that was chosen by hand, which proves nothing.
    DeadEnd,
    /// The last round is incomplete.
    OutOfReach,
}

pub struct Figure1 {
    memory: FxHashMap<Vec<Inequation>, usize>,
    pub entries: Vec<Entry>,
    pub rounds: Vec<Round>,
    pub choices: Choices,
    pub stop: Option<Stop>,
}

impl Figure1 {
    /// Steps that a trace may take: about a quarter of a second.
    pub const REACH: u64 = 8_000_000;

    /// A₀ = M = {system}.
    pub fn new(alphabet: &Alphabet, types: &mut Types, system: &[Inequation]) -> Self {
        let mut this = Self::without_memory(alphabet, types, system);
        this.memory.insert(as_set(system.iter().copied()), 0);
        this.stop = system.is_empty().then_some(Stop::Solved(0));
        this
    }

    /// The same with M empty, so that A₁ is Inst(system).
    pub fn without_memory(alphabet: &Alphabet, types: &mut Types, system: &[Inequation]) -> Self {
        Self {
            memory: FxHashMap::default(),
            entries: vec![Entry {
                system: distinct(system.iter().copied()),
                parent: 0,
                phi: Phi::new(),
                others: 0.0,
            }],
            rounds: vec![Round { systems: 0..1, ..Round::default() }],
            choices: Choices::new(alphabet, types),
            stop: None,
        }
    }

    /// Runs up to `rounds` rounds. What it cannot do in `steps` or in time is out of reach.
    pub fn run(
        &mut self,
        alphabet: &Alphabet,
        types: &mut Types,
        rounds: usize,
        steps: u64,
        watch: &Watch,
    ) {
        let finished = watch.within(steps, || {
            let end = self.rounds.len().saturating_add(rounds);
            while self.stop.is_none() && self.rounds.len() < end {
                self.round(alphabet, types, watch)?;
            }
            Ok(())
        });
        if finished != Ok(Some(())) {
            self.stop = Some(Stop::OutOfReach);
        }
    }

    /// Aₙ₊₁ := ⋃ { Inst(J) | J ∈ Aₙ } − M, and the two tests that end the loop.
    fn round(&mut self, alphabet: &Alphabet, types: &mut Types, watch: &Watch) -> Result<(), Halt> {
        let Self { memory, entries, rounds, choices, stop } = self;
        let (previous, first) = (rounds[rounds.len() - 1].systems.clone(), entries.len());
        let round = rounds.push_mut(Round { systems: first..first, ..Round::default() });
        for parent in previous {
            let (instances, falses) =
                inst(alphabet, types, choices, &entries[parent].system, watch)?;
            round.falses += falses;
            for instance in instances {
                let set = instance.as_set();
                match memory.get(&set) {
                    Some(&known) if known < first => {
                        *round.hits.entry((parent, known)).or_default() += instance.ways
                    }
                    Some(&known) => entries[known].others += instance.ways,
                    None if entries.len() >= TRACE_SYSTEMS => return Err(Halt::Memory),
                    None => {
                        memory.insert(set, entries.len());
                        entries.push(Entry {
                            system: instance.system(),
                            parent,
                            others: instance.ways - 1.0,
                            phi: instance.phi,
                        });
                        round.systems.end += 1;
                    }
                }
            }
        }
        let empty = round.systems.clone().find(|&number| entries[number].system.is_empty());
        *stop = empty.map(Stop::Solved).or(round.systems.is_empty().then_some(Stop::Exhausted));
        Ok(())
    }

    /// The numbers of the systems from #0 to `end`.
    pub fn path(&self, end: usize) -> Vec<usize> {
        let mut path: Vec<usize> =
            std::iter::successors(Some(end), |&at| (at > 0).then(|| self.entries[at].parent))
                .collect();
        path.reverse();
        path
    }

    /// The composition of the Φ that lead to `end`. A parameter that drops out on the way is free.
    pub fn compose(&self, types: &mut Types, end: usize) -> Substitution {
        let mut later: FxHashMap<Ty, Ty> = FxHashMap::default();
        for &number in self.path(end).iter().rev() {
            let mut composed = FxHashMap::default();
            for &(param, value) in &self.entries[number].phi {
                let mut args = types.args(value).to_vec();
                for arg in &mut args {
                    if types.is_param(*arg) {
                        *arg = later.get(arg).copied().unwrap_or_else(|| types.param());
                    }
                }
                composed
                    .insert(param, types.head(value).map_or(value, |con| types.app(con, &args)));
            }
            later = if number == 0 { later } else { composed };
        }
        later.into_iter().collect()
    }

    /// Only the Inst steps that lead to the solution `theta`, as far as they are within reach.
    pub fn following(
        alphabet: &Alphabet,
        types: &mut Types,
        system: &[Inequation],
        theta: &Substitution,
        watch: &Watch,
    ) -> Self {
        let mut this = Self::new(alphabet, types, system);
        let mut wanted: FxHashMap<Ty, Ty> =
            types.params_of(system).into_iter().map(|param| (param, theta.of(param))).collect();
        let finished = watch.within(Self::REACH, || {
            while this.stop.is_none() {
                this.follow(alphabet, types, &mut wanted, watch)?;
            }
            Ok(())
        });
        if finished.is_err() || this.stop.is_none() {
            this.stop = Some(Stop::OutOfReach);
        }
        this
    }

    fn follow(
        &mut self,
        alphabet: &Alphabet,
        types: &mut Types,
        wanted: &mut FxHashMap<Ty, Ty>,
        watch: &Watch,
    ) -> Result<(), Halt> {
        let parent = self.entries.len() - 1;
        let system = &self.entries[parent].system;
        let size = types.parts_of(system).len() + system.len();
        watch.spend(8 * size + Self::REACH as usize / TRACE_SYSTEMS)?;
        let nullary = alphabet.nullary().next();
        // What the solution leaves open becomes one closed type throughout.
        let head = |types: &Types, param: Ty| types.head(wanted[&param]).or(nullary);
        let (phi, next) = self.apply(alphabet, types, parent, watch, head)?;
        for &(param, instance) in &phi {
            let value = wanted[&param];
            wanted.extend(
                types.args(instance).iter().copied().zip(types.args(value).iter().copied()),
            );
        }
        self.take(parent, phi, next.map_err(|_| Halt::Fault)?);
        Ok(())
    }

    /// The Φ that gives each parameter of system `number` its `head`, and nf(systemΦ). If that is
    /// {false}, the error is the first false inequation under Φ.
    pub fn apply(
        &mut self,
        alphabet: &Alphabet,
        types: &mut Types,
        number: usize,
        watch: &Watch,
        head: impl Fn(&Types, Ty) -> Option<Con>,
    ) -> Result<(Phi, Result<Vec<Inequation>, Inequation>), Halt> {
        let system = &self.entries[number].system;
        let params = self.choices.params(types, system);
        let taken = params.iter().copied().collect();
        let mut phi = Phi::new();
        for param in params {
            let instance = head(types, param)
                .map(|con| self.choices.instance(alphabet, types, param, con, &taken));
            phi.push((param, instance.or(self.choices.free).unwrap_or(param)));
        }
        let instance = phi.iter().copied().collect::<Substitution>().apply_all(types, system);
        let mut next = Vec::new();
        for pair in instance {
            if !normalise(alphabet, types, [pair], self.choices.free, watch, |pair| {
                next.push(pair)
            })? {
                return Ok((phi, Err(pair)));
            }
        }
        Ok((phi, Ok(distinct(next))))
    }

    /// The number of a system that is in the memory.
    pub fn remembers(&self, system: &[Inequation]) -> Option<usize> {
        self.memory.get(&as_set(system.iter().copied())).copied()
    }

    /// Adds a round of just the system that `phi` makes of system `parent`.
    pub fn take(&mut self, parent: usize, phi: Phi, system: Vec<Inequation>) {
        let number = self.entries.len();
        self.memory.entry(as_set(system.iter().copied())).or_insert(number);
        self.stop = system.is_empty().then_some(Stop::Solved(number));
        self.entries.push(Entry { system, parent, phi, others: 0.0 });
        self.rounds.push(Round { systems: number..number + 1, ..Round::default() });
    }
}
