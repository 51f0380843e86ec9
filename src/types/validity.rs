//! Whether a change keeps the alphabet valid, looking only at what the change can reach.
//!
//! The rules: ≤ has no cycle; K ≤ L ≤ M implies min(#K, #M) ≤ #L; and where K ≤ L share an
//! argument, K's variance there is L's or is `=`. Compatibility makes every constructor between
//! two that share an argument have it too, so the last rule need only hold on declared edges.

use super::{Alphabet, Con, Dir, Ty, Types, Variance};

#[derive(Debug, PartialEq, Eq)]
pub enum Violation {
    /// A chain that starts and ends at the same constructor.
    Cycle(Vec<Con>),
    /// K ≤ L ≤ M with min(#K, #M) > #L.
    Arity([Con; 3]),
    Variance {
        low: Con,
        high: Con,
        argument: usize,
    },
}

impl Alphabet {
    /// Checks the new edge `low ≤ high`, which is already in an otherwise valid alphabet.
    pub fn check_edge(&self, low: Con, high: Con) -> Result<(), Violation> {
        // Nothing passes through a nullary constructor at either end of the order.
        let is_end =
            |con: Con, dir: Dir| self.arity(con) == 0 && self.neighbours(con, dir).is_empty();
        if is_end(low, Dir::Down) || is_end(high, Dir::Up) {
            return Ok(());
        }
        let above = self.reach(high, Dir::Up);
        if above.contains(&low) {
            let back = self.chain(high, low).unwrap_or_default();
            return Err(Violation::Cycle([vec![low], back].concat()));
        }
        if above.iter().any(|&con| self.arity(con) > 0) {
            self.check_arities(&self.reach(low, Dir::Down), &above)?;
        }
        self.check_variance(low, high)
    }

    /// Checks a constructor whose arity or variance has changed.
    pub fn check_constructor(&self, con: Con) -> Result<(), Violation> {
        self.check_arities(&self.reach(con, Dir::Down), &self.reach(con, Dir::Up))?;
        self.neighbours(con, Dir::Up)
            .iter()
            .try_for_each(|&high| self.check_variance(con, high))?;
        self.neighbours(con, Dir::Down).iter().try_for_each(|&low| self.check_variance(low, con))
    }

    /// Checks the triples that run from `below` into `above`. If the middle of a bad triple is on
    /// one side, the arity rises again along some edge on that side.
    fn check_arities(&self, below: &[Con], above: &[Con]) -> Result<(), Violation> {
        for (far, near, dir) in [(below, above, Dir::Up), (above, below, Dir::Down)] {
            let Some(&widest) = far.iter().rev().max_by_key(|&&con| self.arity(con)) else {
                continue;
            };
            for &middle in near.iter().filter(|&&con| self.arity(con) < self.arity(widest)) {
                let wider = |con: &&Con| self.arity(**con) > self.arity(middle);
                if let Some(&end) = self.neighbours(middle, dir).iter().find(wider) {
                    let triple =
                        if dir == Dir::Up { [widest, middle, end] } else { [end, middle, widest] };
                    return Err(Violation::Arity(triple));
                }
            }
        }
        Ok(())
    }

    fn check_variance(&self, low: Con, high: Con) -> Result<(), Violation> {
        let mut shared = self.variance(low).iter().zip(self.variance(high));
        match shared.position(|(own, above)| own != above && *own != Variance::In) {
            Some(argument) => Err(Violation::Variance { low, high, argument }),
            None => Ok(()),
        }
    }
}

impl Violation {
    /// Types ϱ, σ, τ with ϱ ≤ σ ≤ τ but ϱ ≰ τ. A cycle breaks antisymmetry instead: there ϱ = τ ≠ σ.
    pub fn counterexample(&self, alphabet: &Alphabet, types: &mut Types) -> [Ty; 3] {
        let filler = match alphabet.first_nullary() {
            Some(con) => types.app(con, &[]),
            None => types.param(),
        };
        let build = |types: &mut Types, con: Con, special: Option<(usize, Ty)>| {
            let pick = |i: usize| special.filter(|(at, _)| *at == i).map_or(filler, |(_, ty)| ty);
            types.app(con, &(0..alphabet.arity(con)).map(pick).collect::<Vec<Ty>>())
        };
        let nullary = |con: &Con| alphabet.arity(*con) == 0;
        let nullary_edge =
            alphabet.edges().into_iter().find(|(low, high)| nullary(low) && nullary(high));
        match *self {
            Self::Cycle(ref chain) => {
                [chain[0], chain[1], chain[0]].map(|con| build(types, con, None))
            }
            Self::Arity([low, middle, high]) => {
                // Any two will do where the second is not below the first.
                let mut by_rank = alphabet.ranked().iter().copied().filter(nullary);
                let unrelated = by_rank.next().zip(by_rank.next());
                let (small, large) = nullary_edge.or(unrelated).unwrap_or((low, middle));
                let mut pair = [large, small].map(|con| build(types, con, None));
                let at = alphabet.arity(middle);
                if alphabet.variance(high)[at] == Variance::Contra {
                    pair.reverse();
                }
                let ends =
                    [(low, Some((at, pair[0]))), (middle, None), (high, Some((at, pair[1])))];
                ends.map(|(con, special)| build(types, con, special))
            }
            Self::Variance { low, high, argument } => {
                let mut pair = <[Con; 2]>::from(nullary_edge.unwrap_or((low, high)))
                    .map(|con| build(types, con, None));
                if alphabet.variance(low)[argument] == Variance::Contra {
                    pair.reverse();
                }
                [(low, pair[0]), (low, pair[1]), (high, pair[1])]
                    .map(|(con, ty)| build(types, con, Some((argument, ty))))
            }
        }
    }
}
