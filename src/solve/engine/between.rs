//! Refutes a system by a parameter with no finite type between its bounds.
//!
//! Choosing a head for a bounded type leaves bounds on each of its arguments. The sets of bounds
//! are the states of a finite tree automaton, which accepts at least every value that a solution
//! gives. Unlike a single path, it can follow a different argument for each choice of head.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Refutation;
use super::heads::{HeadSets, Set};
use crate::solve::Closure;
use crate::types::{Dir, Inequation, Ty, Types, Variance};
use crate::watch::{Halt, Watch, room_for};

/// A type, and the side on which it lies of the type that is sought.
type Bound = (Ty, Dir);

/// An index into the sets of bounds.
type State = usize;

/// `None` proves nothing: the automaton forgets that a parameter is the same type everywhere.
pub fn refute(
    heads: &mut HeadSets,
    types: &Types,
    system: &[Inequation],
    watch: &Watch,
) -> Result<Option<Refutation>, Halt> {
    // The closure's tables are as large as the arena.
    let (types, system) = types.extract(system);
    watch.spend(types.len())?;
    let all: Vec<usize> = (0..system.len()).collect();
    let mut closure = Closure::new(heads.alphabet, &types, &system, &all);
    if closure.saturate(true, watch)?.is_some() {
        return Ok(Some(Refutation::Clash));
    }
    let mut automaton = Automaton {
        types: &types,
        closure,
        watch,
        states: IndexSet::default(),
        choices: Vec::new(),
        bytes: 0,
    };
    let starts: Vec<State> = (types.params_of(&system).into_iter())
        .map(|param| automaton.state(&Dir::BOTH.map(|side| (param, side))))
        .collect::<Result<_, Halt>>()?;
    while automaton.choices.len() < automaton.states.len() {
        automaton.expand_next(heads)?;
    }
    for (infinite, refutation) in [(true, Refutation::Clash), (false, Refutation::Loop)] {
        let inhabited = automaton.inhabited(infinite)?;
        if starts.iter().any(|&start| !inhabited[start]) {
            return Ok(Some(refutation));
        }
    }
    Ok(None)
}

struct Automaton<'a> {
    types: &'a Types,
    closure: Closure<'a>,
    watch: &'a Watch,
    /// Each is sorted, and has constructor types only.
    states: IndexSet<Vec<Bound>, FxBuildHasher>,
    /// For each state and each kind of head that it allows, the states of the arguments.
    choices: Vec<Vec<Vec<State>>>,
    bytes: usize,
}

impl Automaton<'_> {
    /// A parameter among `bounds` stands for its own bounds on that side.
    fn state(&mut self, bounds: &[Bound]) -> Result<State, Halt> {
        let mut known: Vec<Bound> = Vec::new();
        for &(ty, side) in bounds {
            if self.types.is_param(ty) {
                let facts = self.closure.bounds(ty, side).into_iter();
                known.extend(facts.map(|fact| (self.closure.pair(fact).side(side), side)));
            } else {
                known.push((ty, side));
            }
        }
        self.watch.spend(1 + known.len())?;
        known.sort_unstable();
        known.dedup();
        let size = 100 + known.capacity() * size_of::<Bound>();
        let (state, new) = self.states.insert_full(known);
        self.bytes += if new { size } else { size_of::<State>() };
        room_for(self.bytes)?;
        Ok(state)
    }

    fn expand_next(&mut self, heads: &mut HeadSets) -> Result<(), Halt> {
        let bounds = self.states[self.choices.len()].clone();
        let mut allowed = Set::ALL;
        for (con, side) in
            bounds.iter().filter_map(|&(ty, side)| Some((self.types.head(ty)?, side)))
        {
            let cone = heads.cone(heads.head(con), side.opposite());
            allowed = heads.meet(allowed, cone);
        }
        heads.check_room()?;
        self.watch.spend(heads.members(allowed).count())?;
        // Heads of one variance leave the same bounds, and a nullary one makes the rest needless.
        let mut kinds: FxHashSet<&[Variance]> =
            heads.members(allowed).map(|head| heads.variance(head)).collect();
        if kinds.iter().any(|kind| kind.is_empty()) {
            kinds.retain(|kind| kind.is_empty());
        }
        let mut choices = Vec::new();
        for kind in kinds {
            let args = (0..kind.len()).map(|at| self.argument(heads, &bounds, at, kind[at]));
            choices.push(args.collect::<Result<_, Halt>>()?);
        }
        self.choices.push(choices);
        Ok(())
    }

    /// The state of argument `at`, which the chosen head declares with variance `own`.
    fn argument(
        &mut self,
        heads: &HeadSets,
        bounds: &[Bound],
        at: usize,
        own: Variance,
    ) -> Result<State, Halt> {
        let mut inner: Vec<Bound> = Vec::new();
        for &(ty, side) in bounds {
            if let Some((con, &arg)) = self.types.head(ty).zip(self.types.args(ty).get(at)) {
                // Arguments are compared by the variance of the upper head.
                let variance = if side == Dir::Up { heads.alphabet.variance(con)[at] } else { own };
                inner.extend(variance.flips().iter().map(|&flip| (arg, side.flipped(flip))));
            }
        }
        self.state(&inner)
    }

    /// Which states have a type: the least fixed point, or with `infinite` types the greatest.
    fn inhabited(&self, infinite: bool) -> Result<Vec<bool>, Halt> {
        let mut inhabited = vec![infinite; self.choices.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // Arguments are mostly found after their type, so backwards needs few sweeps.
            for (state, choices) in self.choices.iter().enumerate().rev() {
                self.watch.spend(1 + choices.len())?;
                let now = choices.iter().any(|args| args.iter().all(|&arg| inhabited[arg]));
                changed |= std::mem::replace(&mut inhabited[state], now) != now;
            }
        }
        Ok(inhabited)
    }
}
