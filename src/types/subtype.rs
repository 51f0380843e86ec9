//! The subtype relation.
//!
//! α ≤ α, and K(σ₁, …) ≤ L(τ₁, …) when K ≤ L and the arguments that both have are related as L's
//! variance asks.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Alphabet, Inequation, Types};

/// What an inequation between two constructor types asks of their arguments.
pub fn argument_pairs<'a>(
    alphabet: &'a Alphabet,
    types: &'a Types,
    Inequation { low, high }: Inequation,
) -> impl DoubleEndedIterator<Item = Inequation> + 'a {
    let variance = types.head(high).map_or(&[][..], |con| alphabet.variance(con));
    types.args(low).iter().zip(types.args(high)).zip(variance).flat_map(
        |((&low, &high), variance)| {
            variance.flips().iter().map(move |&flip| Inequation::new(low, high).flipped(flip))
        },
    )
}

/// Takes inequations apart, from left to right, until one side of each is a parameter, and hands
/// those to `rest`. Stops with the first whose heads are not in order, or that `rest` refuses.
pub fn decompose(
    alphabet: &Alphabet,
    types: &Types,
    system: impl IntoIterator<Item = Inequation>,
    mut rest: impl FnMut(Inequation) -> bool,
) -> Result<(), Inequation> {
    let mut stack: SmallVec<[Inequation; 8]> = SmallVec::new();
    let mut seen = FxHashSet::default();
    for given in system {
        stack.push(given);
        while let Some(pair) = stack.pop() {
            match (types.head(pair.low), types.head(pair.high)) {
                (Some(low), Some(high)) if alphabet.leq(low, high) => {
                    let trivial = pair.low == pair.high && types.is_closed(pair.low);
                    let leaf = types.args(pair.low).is_empty() || types.args(pair.high).is_empty();
                    if !trivial && !leaf && seen.insert(pair) {
                        stack.extend(argument_pairs(alphabet, types, pair).rev());
                    }
                }
                (None, _) | (_, None) if rest(pair) => {}
                _ => return Err(pair),
            }
        }
    }
    Ok(())
}

/// Checks σ ≤ τ for each pair, with parameters rigid. The error is the innermost pair that fails.
pub fn holds(
    alphabet: &Alphabet,
    types: &Types,
    system: impl IntoIterator<Item = Inequation>,
) -> Result<(), Inequation> {
    let unequal = system.into_iter().filter(|pair| pair.low != pair.high);
    decompose(alphabet, types, unequal, |pair| pair.low == pair.high)
}
