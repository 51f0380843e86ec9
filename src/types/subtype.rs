//! The subtype relation.
//!
//! α ≤ α; everything is below a type declared greatest, and above one declared least; and
//! K(σ…) ≤ L(τ…) when K ≤ L and the arguments of K(σ…), seen as an L, compare with τ… as L's
//! variance asks. Proofs are finite, so a goal that needs itself is false.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Alphabet, Dir, Inequation, Sense, Types};
use crate::watch::{Halt, Watch, room_for};

/// What an inequation between two constructor types asks of one argument.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    pub pair: Inequation,
    /// The argument of the upper side, from 0.
    pub at: usize,
    pub sense: Sense,
}

/// An inequation that fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub pair: Inequation,
    /// The goals that lead to it, outermost first. If it is among them, it needs itself.
    pub goals: Vec<Inequation>,
}

impl Failure {
    pub fn is_circular(&self) -> bool {
        self.goals.contains(&self.pair)
    }
}

/// The premises of an inequation between two constructor types whose heads are in order.
#[inline]
pub fn premises(
    alphabet: &Alphabet,
    types: &mut Types,
    pair: Inequation,
) -> SmallVec<[Premise; 4]> {
    let mut premises = SmallVec::new();
    let Some(high) = types.head(pair.high) else { return premises };
    if types.args(pair.high).is_empty() {
        return premises;
    }
    let view = alphabet.view(types, pair.low, high);
    let uppers = types.args(pair.high).iter().zip(alphabet.variance(high));
    for (at, (low, (&high, variance))) in view.into_iter().zip(uppers).enumerate() {
        let Some(low) = low else { continue };
        for &sense in variance.senses() {
            premises.push(Premise { pair: Inequation::new(low, high).under(sense), at, sense });
        }
    }
    premises
}

impl Alphabet {
    /// Whether `pair` holds by a fact about the least or the greatest type.
    #[inline]
    pub fn holds_by_end(&self, types: &Types, pair: Inequation) -> bool {
        Dir::BOTH
            .iter()
            .any(|&dir| self.end(dir).is_some() && self.end(dir) == types.head(pair.side(dir)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Waiting,
    /// Its premises are above it on the stack.
    Open,
    Done,
}

/// Takes inequations apart, from left to right, until one side of each is a parameter, and hands
/// those to `rest`. Stops with the first that is false, or that `rest` refuses.
pub fn decompose(
    alphabet: &Alphabet,
    types: &mut Types,
    system: impl IntoIterator<Item = Inequation>,
    watch: &Watch,
    mut rest: impl FnMut(&Types, Inequation) -> bool,
) -> Result<Result<(), Failure>, Halt> {
    let mut stack: SmallVec<[(Inequation, Goal); 16]> = SmallVec::new();
    let mut seen: FxHashMap<Inequation, Goal> = FxHashMap::default();
    let entered = if alphabet.goals_may_be_circular() { Goal::Open } else { Goal::Done };
    for given in system {
        stack.push((given, Goal::Waiting));
        while let Some((pair, goal)) = stack.pop() {
            let fine = match (types.head(pair.low), types.head(pair.high)) {
                _ if goal == Goal::Open => {
                    if entered == Goal::Open {
                        seen.insert(pair, Goal::Done);
                    }
                    true
                }
                (Some(low), Some(high)) if !alphabet.leq(low, high) => false,
                (Some(_), Some(_)) if types.args(pair.high).is_empty() => true,
                (Some(_), Some(_)) if pair.low == pair.high && types.is_closed(pair.low) => true,
                (Some(_), Some(_)) => match seen.get(&pair) {
                    Some(&goal) => goal == Goal::Done,
                    None => {
                        // Shared types and templates can give far more pairs than there are types.
                        watch.spend(1)?;
                        room_for(types.bytes() + 2 * seen.len() * size_of::<(Inequation, Goal)>())?;
                        seen.insert(pair, entered);
                        stack.push((pair, Goal::Open));
                        let premises = premises(alphabet, types, pair).into_iter().rev();
                        stack.extend(premises.map(|premise| (premise.pair, Goal::Waiting)));
                        true
                    }
                },
                _ => alphabet.holds_by_end(types, pair) || rest(types, pair),
            };
            if !fine {
                let open = stack.into_iter().filter(|&(_, goal)| goal == Goal::Open);
                return Ok(Err(Failure { pair, goals: open.map(|(goal, _)| goal).collect() }));
            }
        }
    }
    Ok(Ok(()))
}

/// Checks σ ≤ τ for each pair, with parameters rigid.
pub fn holds(
    alphabet: &Alphabet,
    types: &mut Types,
    system: impl IntoIterator<Item = Inequation>,
    watch: &Watch,
) -> Result<Result<(), Failure>, Halt> {
    let unequal = system.into_iter().filter(|pair| pair.low != pair.high);
    decompose(alphabet, types, unequal, watch, |_, pair| pair.low == pair.high)
}
