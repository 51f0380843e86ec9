//! The way of every system: simplify it, hand the rest to the engine, and check the solution.

use super::engine::Engine;
use super::outcome::{Leastness, Outcome, Solution, Wish, Wishes};
use super::simplify::{Mode, simplify};
use super::strays::solve_without_strays;
use crate::naive;
use crate::types::{self, Alphabet, Con, Inequation, Substitution, Ty, Types};
use crate::watch::{Halt, Watch};

/// Decides `system`. Of its solutions, one that suits `wishes` is preferred.
pub fn solve(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    wishes: &Wishes,
    watch: &Watch,
) -> Result<Outcome, Halt> {
    let loosely = |types: &mut Types, system: &[Inequation], wishes: &Wishes| {
        simplify_and_search(alphabet, types, system, wishes, watch)
    };
    let outcome = if alphabet.sole.is_empty() {
        loosely(types, system, wishes)?
    } else {
        solve_without_strays(alphabet, types, system, wishes, watch, loosely)?
    };
    if let Outcome::Refuted(_) = outcome {
        check_refutation(alphabet, types, system);
    }
    Ok(outcome)
}

/// In a debug build, holds a refutation against a search that shares no code with the engine.
pub fn check_refutation(alphabet: &Alphabet, types: &Types, system: &[Inequation]) {
    debug_assert!(
        !naive::finds_solution(alphabet, types, system, naive::Patience::BRIEF),
        "a solvable system was refuted"
    );
}

fn simplify_and_search(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    wishes: &Wishes,
    watch: &Watch,
) -> Result<Outcome, Halt> {
    let kept = wishes.result.map(Wish::least);
    let simple = match simplify(alphabet, types, system, kept.as_slice(), Mode::Solving, watch)? {
        Ok(simple) => simple,
        Err(refutation) => return Ok(Outcome::Refuted(refutation)),
    };
    let mut outcome =
        Outcome::Solved(Solution { theta: Substitution::default(), leastness: Leastness::Settled });
    if !simple.rest.is_empty() {
        let mut resolved = Substitution::default();
        resolved.prepare_for(types);
        let mut resolve = |ty: Ty| simple.resolve(&mut resolved, types, ty);
        let rest: Vec<Inequation> = simple.rest.iter().map(|pair| pair.map(&mut resolve)).collect();
        let wishes = wishes.map(&mut resolve);
        outcome = Engine::new(alphabet, watch).solve(types, &rest, &wishes)?;
    }
    if let Outcome::Solved(Solution { theta, .. }) = &mut outcome {
        theta.prepare_for(types);
        let instance: Vec<Inequation> =
            system.iter().map(|pair| pair.map(|ty| simple.resolve(theta, types, ty))).collect();
        types::holds(alphabet, types, instance, watch)?.map_err(|_| Halt::Fault)?;
        // An eliminated parameter may occur in no inequation but those that it was dropped from.
        for wish in wishes.all() {
            simple.resolve(theta, types, wish.ty);
        }
    }
    Ok(outcome)
}

/// The constructors that propagation leaves for `param`; a solution has one of them.
pub fn possible_heads(
    alphabet: &Alphabet,
    types: &Types,
    system: &[Inequation],
    param: Ty,
    watch: &Watch,
) -> Result<Vec<Con>, Halt> {
    let outlook = Engine::new(alphabet, watch).outlook(types, system, &[param])?;
    Ok(outlook.map_or_else(Vec::new, |outlook| outlook.heads))
}
