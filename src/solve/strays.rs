//! Solving where some constructors make only one type (`types/sole.rs`).
//!
//! The engine lets any constructor take any arguments, so it may only find too many solutions. If the
//! one that it finds has a stray, the parameter nearest to that gets each possible head in turn. The
//! cases are taken breadth first, so every solution is reached, and none is left only if there is none.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::engine::Engine;
use super::outcome::{Outcome, Refutation, Wishes};
use crate::budget;
use crate::types::{Alphabet, Inequation, Substitution, Ty, Types};
use crate::watch::{Halt, Watch, room_for};

/// Decides `system` by calls of `loosely`, which allows strays.
pub fn solve_without_strays(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    wishes: &Wishes,
    watch: &Watch,
    loosely: impl Fn(&mut Types, &[Inequation], &Wishes) -> Result<Outcome, Halt>,
) -> Result<Outcome, Halt> {
    let sides = system.iter().flat_map(|pair| pair.sides());
    let mut params = types.parts(sides.chain(wishes.all().map(|wish| wish.ty)));
    params.retain(|&part| types.is_param(part));

    // A case is what it has made of those parameters.
    let mut cases = VecDeque::from([params.clone()]);
    let mut refutation = Refutation::Clash;
    while let Some(case) = cases.pop_front() {
        watch.spend(budget::SET_UP + system.len())?;
        room_for(types.bytes() + cases.len() * size_of_val(&case[..]))?;
        let mut so_far: Substitution = params.iter().copied().zip(case.iter().copied()).collect();
        let own = so_far.apply_all(types, system);
        let own_wishes = wishes.map(|ty| so_far.apply(types, ty));
        let mut solution = match loosely(types, &own, &own_wishes)? {
            Outcome::Solved(solution) => solution,
            Outcome::Refuted(how) => {
                refutation = how;
                continue;
            }
        };
        let Some(param) = nearest_to_a_stray(alphabet, types, &case, &mut solution.theta) else {
            let values: Vec<Ty> = case.iter().map(|&ty| solution.theta.apply(types, ty)).collect();
            solution.theta = params.into_iter().zip(values).collect();
            // Those who read the solution look the wishes up in it.
            for wish in wishes.all() {
                solution.theta.apply(types, wish.ty);
            }
            return Ok(Outcome::Solved(solution));
        };
        let outlook = Engine::new(alphabet, watch).outlook(types, &own, &[param])?;
        let mut heads = outlook.map_or_else(Vec::new, |outlook| outlook.heads);
        heads.sort_by_key(|&con| alphabet.rank(con));
        for con in heads {
            watch.spend(case.len())?;
            let mut step = Substitution::from_iter([(param, alphabet.pattern(types, con))]);
            cases.push_back(case.iter().map(|&ty| step.apply(types, ty)).collect());
        }
    }
    Ok(Outcome::Refuted(refutation))
}

/// Of the parameters in `roots`, the one whose value has a stray at the least depth.
fn nearest_to_a_stray(
    alphabet: &Alphabet,
    types: &mut Types,
    roots: &[Ty],
    theta: &mut Substitution,
) -> Option<Ty> {
    let mut queue = VecDeque::new();
    for part in types.parts(roots.iter().copied()) {
        if types.is_param(part) {
            queue.push_back((part, theta.apply(types, part)));
        }
    }
    let mut seen = FxHashSet::default();
    while let Some((param, part)) = queue.pop_front() {
        if !seen.insert(part) {
            continue;
        } else if alphabet.sole.is_stray(types, part) {
            return Some(param);
        }
        queue.extend(types.args(part).iter().map(|&arg| (param, arg)));
    }
    None
}
