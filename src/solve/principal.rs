//! Simplifies a system as far as a person would, keeping what it says of some types.
//!
//! Between passes of the simplifier, cycles are collapsed and inequations are dropped that the
//! others imply or that concern none of those types.

use rustc_hash::FxHashSet;

use super::budget;
use super::decide::solve;
use super::groups::connected_to;
use super::outcome::{Decision, Outcome, Wish, Wishes};
use super::paper::distinct;
use super::simplify::{Mode, Pruner, Simplified, simplify, unify};
use crate::types::{Alphabet, Dir, Images, Inequation, Substitution, Ty, Types};
use crate::typing::Scheme;
use crate::watch::{Halt, Watch};

const PASSES: usize = 12;

/// Types and a system, whose instances up to subtyping in the direction of each wish matter.
pub struct Principal {
    pub kept: Vec<Wish>,
    /// Types that are only rewritten along with the others.
    pub named: Vec<Ty>,
    pub system: Vec<Inequation>,
}

/// Decides the system, and if it is solvable simplifies it without changing those instances.
pub fn principal(
    alphabet: &Alphabet,
    types: &mut Types,
    mut typing: Principal,
    watch: &Watch,
) -> Result<Decision<Principal>, Halt> {
    let simple = if alphabet.is_discrete() {
        unify(types, &typing.system)
    } else {
        simplify(alphabet, types, &typing.system, &typing.kept, Mode::Solving, watch)?
    };
    match simple {
        Ok(simple) => typing.rewrite(types, &simple),
        Err(refutation) => return Ok(Err(refutation)),
    }
    if typing.system.is_empty() {
        return Ok(Ok(typing));
    }
    // Unfolding a parameter for show would not end on a system that only infinite types solve.
    let (mut copy, system) = types.extract(&typing.system);
    if let Outcome::Refuted(refutation) =
        solve(alphabet, &mut copy, &system, &Wishes::default(), watch)?
    {
        return Ok(Err(refutation));
    }
    typing.polish(alphabet, types, watch)?;
    Ok(Ok(typing))
}

impl Principal {
    fn rewrite(&mut self, types: &mut Types, simple: &Simplified) {
        let mut theta = Substitution::default();
        theta.prepare_for(types);
        let mut resolve = |ty: Ty| simple.resolve(&mut theta, types, ty);
        self.kept.iter_mut().for_each(|wish| wish.ty = resolve(wish.ty));
        self.named.iter_mut().for_each(|ty| *ty = resolve(*ty));
        self.system = distinct(simple.rest.iter().map(|pair| pair.map(&mut resolve)));
    }

    fn polish(
        &mut self,
        alphabet: &Alphabet,
        types: &mut Types,
        watch: &Watch,
    ) -> Result<(), Halt> {
        for pass in 1..=PASSES {
            let simple =
                simplify(alphabet, types, &self.system, &self.kept, Mode::Presenting, watch)?;
            self.rewrite(types, &simple.map_err(|_| Halt::Fault)?);
            // The other components are solvable, and say nothing more.
            let anchors: Vec<Ty> = self.kept.iter().map(|wish| wish.ty).collect();
            let system = connected_to(types, &self.system, &anchors, |_| true);
            if system.is_empty() {
                self.system = system;
                break;
            }
            let mut pruner = Pruner::new(alphabet, types, &system);
            let mut equalities = pruner.equalities(watch)?;
            if equalities.is_empty() || pass == PASSES {
                pruner.drop_implied(watch)?;
                pruner.drop_witnessed(&self.kept, watch)?;
            }
            self.system = pruner.rest();
            if equalities.is_empty() && self.system.len() == system.len() {
                equalities = pruner.mergers(&self.kept, watch)?;
                if equalities.is_empty() {
                    break;
                }
            }
            self.system.extend(equalities.into_iter().filter(|_| pass < PASSES));
        }
        Ok(())
    }
}

/// What a use of a `let` needs to know of its value, which has type `result` under `system`. The
/// parameters older than `result` belong to the surroundings.
///
/// The value's own system stays in the query. So a part that fails, or that does not reach
/// `result`, need not be repeated at each use.
pub fn generalise(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    result: Ty,
    watch: &Watch,
) -> Result<Scheme, Halt> {
    let first_own = result;
    let (mut copy, mut images) =
        (Types::with_capacity(4 * system.len()), types.images(first_own.index(), system.len()));
    let mut import = |ty: Ty| copy.import(types, ty, &mut images);
    let (own_result, own_system) =
        (import(result), system.iter().map(|pair| pair.map(&mut import)).collect());
    let mut outer: Vec<(Ty, Ty)> =
        images.iter().filter(|&(ty, _)| ty < first_own && types.is_param(ty)).collect();
    outer.sort_unstable();
    let fixed = outer.iter().flat_map(|&(_, ty)| Dir::BOTH.map(|end| Wish { ty, end }));
    let typing = Principal {
        kept: [Wish::least(own_result)].into_iter().chain(fixed).collect(),
        named: outer.iter().map(|&(_, image)| image).collect(),
        system: own_system,
    };
    let steps = budget::SIDE_QUESTION
        .saturating_mul(1 + system.len() as u64 / budget::INEQUATIONS_PER_EFFORT);
    let typing = match watch.within(steps, || principal(alphabet, &mut copy, typing, watch))? {
        Some(Ok(typing)) => typing,
        Some(Err(_)) => {
            return Ok(Scheme {
                result: types.param(),
                system: Vec::new(),
                first_own,
                residue: system.to_vec(),
            });
        }
        None => {
            return Ok(Scheme {
                result,
                system: system.to_vec(),
                first_own,
                residue: system.to_vec(),
            });
        }
    };

    let (mut back, mut equations) = (Images::over(0..copy.len()), Vec::new());
    for (&(param, _), &value) in outer.iter().zip(&typing.named) {
        if copy.is_param(value) && back.get(value).is_none() {
            back.insert(value, param);
        } else {
            equations.push((param, value));
        }
    }
    let mut export = |ty: Ty| types.import(&copy, ty, &mut back);
    let result = export(typing.kept[0].ty);
    let mut system: Vec<Inequation> =
        typing.system.iter().map(|pair| pair.map(&mut export)).collect();
    system.extend(
        equations
            .into_iter()
            .flat_map(|(param, value)| Inequation::new(param, export(value)).both_ways()),
    );
    Ok(Scheme {
        system: repeated(types, &system, result, first_own),
        result,
        first_own,
        residue: system,
    })
}

/// The inequations that parameters from `first_own` on join to `result`.
fn repeated(types: &Types, system: &[Inequation], result: Ty, first_own: Ty) -> Vec<Inequation> {
    if system.iter().all(|pair| pair.low.max(pair.high) < first_own) {
        return Vec::new();
    }
    let mut generic = FxHashSet::default();
    for ty in types.parts(system.iter().flat_map(|pair| pair.sides()).chain([result])) {
        let is_generic = types.is_param(ty) && ty >= first_own
            || types.args(ty).iter().any(|arg| generic.contains(arg));
        generic.extend(is_generic.then_some(ty));
    }
    connected_to(types, system, &[result], |ty| generic.contains(&ty))
}
