//! Section 4 of the paper: solving systems of type inequations.
//!
//! `figure1` is the paper's algorithm, for teaching and as an oracle. Every other query is
//! simplified, then decided by the `engine`, and its solution is checked against plain subtyping.

mod closure;
mod core;
mod engine;
mod figure1;
mod groups;
mod inst;
mod simplify;

pub use self::core::{Core, minimal_core};
pub use closure::{Closure, Fact, Hop};
pub use engine::{Refutation, Wish, Wishes};
pub use figure1::{Entry, Figure1, Stop};
pub use inst::{distinct, nf};
pub use simplify::principal;

use crate::types::{self, Alphabet, Inequation, Substitution, Types};
use crate::watch::{Halt, Watch};
use engine::Engine;
use simplify::{Mode, Simplifier};

#[derive(Clone, Debug)]
pub enum Outcome {
    Solved(Solution),
    Refuted(Refutation),
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub theta: Substitution,
    /// False if the search for the least type was given up.
    pub settled: bool,
}

/// Decides `system`. Of its solutions, one that suits `wishes` is preferred.
pub fn solve(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    wishes: &Wishes,
    watch: &Watch,
) -> Result<Outcome, Halt> {
    let kept: Vec<Wish> = wishes.result.iter().map(|&ty| Wish::least(ty)).collect();
    let Some(simple) = Simplifier::run(alphabet, types, system, &kept, Mode::Solving, watch)?
    else {
        return Ok(Outcome::Refuted(Refutation::Clash));
    };
    let mut resolved = Substitution::default();
    resolved.prepare_for(types);
    let mut resolve = |ty| simple.resolve(&mut resolved, types, ty);
    let rest: Vec<Inequation> = simple.rest.iter().map(|pair| pair.map(&mut resolve)).collect();
    let wishes = if rest.is_empty() { Wishes::default() } else { wishes.map(&mut resolve) };

    let mut outcome = Engine::new(alphabet, watch).solve(types, &rest, &wishes)?;
    if let Outcome::Solved(Solution { theta, .. }) = &mut outcome {
        theta.prepare_for(types);
        let instance: Vec<Inequation> =
            system.iter().map(|pair| pair.map(|ty| simple.resolve(theta, types, ty))).collect();
        types::holds(alphabet, types, instance).map_err(|_| Halt::Fault)?;
    }
    Ok(outcome)
}
