//! Refutes a system by a parameter with no finite type between its bounds.
//!
//! Choosing a head for a bounded type leaves bounds on each of its arguments. The sets of bounds
//! are the states of a finite tree automaton, which accepts at least every value that a solution
//! gives. Unlike a single path, it can follow a different argument for each choice of head.

use index_vec::{Idx, IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::heads::{HeadSets, Set};
use crate::budget;
use crate::index::index_types;
use crate::solve::outcome::Refutation;
use crate::types::{Alphabet, Con, Dir, Inequation, Ty, Types, Variance, premises};
use crate::watch::{Halt, Watch, room_for};

/// A type, and the side on which it lies of the type that is sought.
type Bound = (Ty, Dir);

index_types! {
    /// A set of bounds.
    struct State;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Trees {
    Finite,
    FiniteOrNot,
}

/// `closed` must be closed under transitivity. `None` proves nothing: the automaton forgets that a
/// parameter is the same type everywhere.
pub fn refute(
    heads: &mut HeadSets,
    types: &mut Types,
    closed: &[Inequation],
    watch: &Watch,
) -> Result<Option<Refutation>, Halt> {
    let mut bounds: FxHashMap<Bound, Vec<Ty>> = FxHashMap::default();
    for (pair, side) in closed.iter().flat_map(|pair| Dir::BOTH.map(|side| (pair, side))) {
        if types.is_param(pair.side(side.opposite())) && !types.is_param(pair.side(side)) {
            bounds.entry((pair.side(side.opposite()), side)).or_default().push(pair.side(side));
        }
    }
    let params = types.params_of(closed);
    let (states, choices, patterns) = Default::default();
    let alphabet = heads.alphabet;
    let mut automaton =
        Automaton { alphabet, types, bounds, watch, states, choices, patterns, bytes: 0 };
    let starts =
        params.into_iter().map(|param| automaton.state(&Dir::BOTH.map(|side| (param, side))));
    let starts: Vec<State> = starts.collect::<Result<_, Halt>>()?;
    while automaton.choices.len() < automaton.states.len() {
        automaton.expand_next(heads)?;
    }
    for (trees, refutation) in
        [(Trees::FiniteOrNot, Refutation::Clash), (Trees::Finite, Refutation::Loop)]
    {
        let inhabited = automaton.inhabited(trees)?;
        if starts.iter().any(|&start| !inhabited[start]) {
            return Ok(Some(refutation));
        }
    }
    Ok(None)
}

struct Automaton<'a> {
    alphabet: &'a Alphabet,
    types: &'a mut Types,
    /// The constructor types on each side of each parameter.
    bounds: FxHashMap<Bound, Vec<Ty>>,
    watch: &'a Watch,
    /// Each is sorted.
    states: IndexSet<Vec<Bound>, FxBuildHasher>,
    /// For each state and each kind of head that it allows, the states of the arguments.
    choices: IndexVec<State, Vec<Vec<State>>>,
    /// Each head applied to parameters that stand for the arguments sought.
    patterns: FxHashMap<Con, Ty>,
    bytes: usize,
}

impl Automaton<'_> {
    /// A parameter stands for its own bounds on that side.
    fn resolved(&self, (ty, side): Bound) -> impl Iterator<Item = Bound> + '_ {
        // With templates a parameter stays too, as its other bounds may rule out what a template fixes.
        let stays = self.alphabet.heads_may_fix_arguments()
            && self.bounds.contains_key(&(ty, side.opposite()));
        let own = (stays || !self.types.is_param(ty)).then_some(ty);
        let further = self.bounds.get(&(ty, side)).into_iter().flatten().copied();
        own.into_iter().chain(further).map(move |ty| (ty, side))
    }

    fn state(&mut self, bounds: &[Bound]) -> Result<State, Halt> {
        let mut known: Vec<Bound> = bounds.iter().flat_map(|&bound| self.resolved(bound)).collect();
        self.watch.spend(1 + known.len())?;
        known.sort_unstable();
        known.dedup();
        let size = budget::SET_UP + known.capacity() * size_of::<Bound>();
        let (state, new) = self.states.insert_full(known);
        self.bytes += if new { size } else { size_of::<State>() };
        room_for(self.bytes + self.types.bytes())?;
        Ok(State::from_usize(state))
    }

    /// The heads that a type can have with this bound.
    fn allowed_by(&self, heads: &mut HeadSets, (ty, side): Bound) -> Set {
        if let Some(con) = self.types.head(ty) {
            return heads.cone(heads.head(con), side.opposite());
        }
        let mut own = Set::ALL;
        for dir in Dir::BOTH {
            for con in self
                .bounds
                .get(&(ty, dir))
                .into_iter()
                .flatten()
                .filter_map(|&bound| self.types.head(bound))
            {
                let cone = heads.cone(heads.head(con), dir.opposite());
                own = heads.meet(own, cone);
            }
        }
        heads.closure(own, side.opposite())
    }

    fn expand_next(&mut self, heads: &mut HeadSets) -> Result<(), Halt> {
        let (alphabet, bounds) = (self.alphabet, self.states[self.choices.len()].clone());
        let mut allowed = Set::ALL;
        for &bound in &bounds {
            let cone = self.allowed_by(heads, bound);
            allowed = heads.meet(allowed, cone);
        }
        heads.check_room()?;
        // `open` ends a type, and so does a nullary head that fits; the rest are then needless.
        if heads.contains(allowed, heads.open()) {
            self.choices.push(vec![Vec::new()]);
            return Ok(());
        }
        let mut candidates: Vec<Con> = alphabet.members(heads.bits(allowed)).collect();
        self.watch.spend(candidates.len())?;
        candidates.sort_by_key(|&con| alphabet.arity(con));
        let is_plain =
            |&(ty, _): &Bound| self.types.head(ty).is_none_or(|con| alphabet.is_plain(con));
        if heads.is_plain(allowed) && bounds.iter().all(is_plain) {
            // Heads of one variance leave the same bounds.
            let mut kinds: FxHashSet<&[Variance]> = FxHashSet::default();
            candidates.retain(|&con| kinds.insert(alphabet.variance(con)));
        }
        let mut choices = Vec::new();
        for con in candidates {
            let Some(args) = self.arguments(heads, con, &bounds)? else { continue };
            choices
                .push(args.iter().map(|bounds| self.state(bounds)).collect::<Result<_, Halt>>()?);
            if args.is_empty() {
                break;
            }
        }
        self.choices.push(choices);
        Ok(())
    }

    /// What `bounds` ask of each argument of head `con`. `None` if they rule it out.
    fn arguments(
        &mut self,
        heads: &mut HeadSets,
        con: Con,
        bounds: &[Bound],
    ) -> Result<Option<Vec<Vec<Bound>>>, Halt> {
        let (alphabet, arity) = (self.alphabet, self.alphabet.arity(con));
        let pattern = *self.patterns.entry(con).or_insert_with(|| self.types.pattern(con, arity));
        let mut args: Vec<Vec<Bound>> = vec![Vec::new(); arity];
        // A part of what the facts make of the pattern, and a bound on that part.
        let mut stack: Vec<(Ty, Bound)> = bounds.iter().map(|&bound| (pattern, bound)).collect();
        let mut seen = FxHashSet::default();
        while let Some((own, (ty, side))) = stack.pop() {
            self.watch.spend(1)?;
            let pair = Inequation::bounding(own, side, ty);
            match (self.types.head(pair.low), self.types.head(pair.high)) {
                _ if !seen.insert((own, ty, side)) => {}
                _ if self.types.is_param(own) => {
                    let at = self.types.args(pattern).iter().position(|&arg| arg == own);
                    args[at.ok_or(Halt::Fault)?].push((ty, side));
                }
                (Some(low), Some(high)) if !alphabet.leq(low, high) => return Ok(None),
                (Some(_), Some(_)) => {
                    for premise in premises(alphabet, self.types, pair) {
                        let side = side.under(premise.sense);
                        stack.push((
                            premise.pair.side(side.opposite()),
                            (premise.pair.side(side), side),
                        ));
                    }
                }
                (low, high) => {
                    let allowed = self.allowed_by(heads, (ty, side));
                    if low.or(high).is_some_and(|con| !heads.contains(allowed, heads.head(con))) {
                        return Ok(None);
                    }
                    stack.extend(self.resolved((ty, side)).map(|bound| (own, bound)));
                }
            }
        }
        Ok(Some(args))
    }

    /// Which states have a type: the least fixed point for finite ones, and else the greatest.
    fn inhabited(&self, trees: Trees) -> Result<IndexVec<State, bool>, Halt> {
        let mut inhabited = index_vec![trees == Trees::FiniteOrNot; self.choices.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // Arguments are mostly found after their type, so backwards needs few sweeps.
            for (state, choices) in self.choices.iter_enumerated().rev() {
                self.watch.spend(1 + choices.len())?;
                let now = choices.iter().any(|args| args.iter().all(|&arg| inhabited[arg]));
                changed |= std::mem::replace(&mut inhabited[state], now) != now;
            }
        }
        Ok(inhabited)
    }
}
