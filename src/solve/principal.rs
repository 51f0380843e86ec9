//! Simplifies a system as far as a person would, keeping what it says of some types.
//!
//! Between passes of the simplifier, cycles are collapsed and inequations are dropped that the
//! others imply or that concern none of those types.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::decide::{check_refutation, solve};
use super::groups::connected_to;
use super::outcome::{Decision, Outcome, Wish, Wishes};
use super::paper::distinct;
use super::simplify::{Mode, Pruner, Simplified, simplify, unify};
use crate::budget;
use crate::types::{Alphabet, Con, Dir, Images, Inequation, Substitution, Ty, Types, holds};
use crate::typing::{Scheme, Schemes, Signature};
use crate::watch::{Halt, Watch};

const PASSES: usize = 12;

/// Types and a system, whose instances up to subtyping in the direction of each wish matter.
#[derive(Clone)]
pub struct Principal {
    pub kept: Vec<Wish>,
    /// Types that are only rewritten along with the others.
    pub named: Vec<Ty>,
    pub system: Vec<Inequation>,
    /// A new subtype of one of these may give it more instances than it then shows.
    pub relies_on: Vec<Con>,
}

/// Decides the system, and if it is solvable simplifies it without changing those instances.
pub fn principal(
    alphabet: &Alphabet,
    types: &mut Types,
    mut typing: Principal,
    watch: &Watch,
) -> Result<Decision<Principal>, Halt> {
    let given = std::mem::take(&mut typing.system);
    let simple = if alphabet.stays_discrete() {
        unify(types, &given)
    } else {
        simplify(alphabet, types, &given, &typing.kept, Mode::Solving, watch)?
    };
    let simple = match simple {
        Ok(simple) => simple,
        Err(refutation) => {
            check_refutation(alphabet, types, &given);
            return Ok(Err(refutation));
        }
    };
    let mut theta = typing.rewrite(types, &simple);
    let mut instance: Vec<Inequation> =
        given.iter().map(|pair| pair.map(|ty| simple.resolve(&mut theta, types, ty))).collect();
    if typing.system.is_empty() {
        holds(alphabet, types, instance, watch)?.map_err(|_| Halt::Fault)?;
        return Ok(Ok(typing));
    }

    // Unfolding a parameter for show would not end on a system that only infinite types solve.
    let mut solution = match solve(alphabet, types, &typing.system, &Wishes::default(), watch)? {
        Outcome::Solved(solution) => solution.theta,
        Outcome::Refuted(refutation) => {
            check_refutation(alphabet, types, &given);
            return Ok(Err(refutation));
        }
    };
    instance = solution.apply_all(types, &instance);
    holds(alphabet, types, instance, watch)?.map_err(|_| Halt::Fault)?;

    let rough = typing.clone();
    typing.polish(alphabet, types, watch)?;
    if typing.system != rough.system || typing.types() != rough.types() {
        let known: Vec<Ty> =
            rough.types().into_iter().map(|ty| solution.apply(types, ty)).collect();
        typing.check_against(&rough, &known, alphabet, types, watch)?;
    }
    Ok(Ok(typing))
}

impl Principal {
    pub fn new(kept: Vec<Wish>, named: Vec<Ty>, system: Vec<Inequation>) -> Self {
        Self { kept, named, system, relies_on: Vec::new() }
    }

    /// As a signature, where the first kept type is the result and the next `count` are the arguments.
    pub fn signature(mut self, types: &Types, count: usize) -> Signature {
        let args: Vec<Ty> = self.kept[1..=count].iter().map(|wish| wish.ty).collect();
        let signature = Signature::extract(types, &args, self.kept[0].ty, &self.system);
        self.relies_on.sort_unstable();
        self.relies_on.dedup();
        Signature { relies_on: self.relies_on, ..signature }
    }

    fn types(&self) -> Vec<Ty> {
        self.kept.iter().map(|wish| wish.ty).collect()
    }

    /// Checks a polished typing both ways. It must cover `known`, an instance of the `rough` one
    /// that it came from; and `rough` must cover an instance of it.
    fn check_against(
        &self,
        rough: &Self,
        known: &[Ty],
        alphabet: &Alphabet,
        types: &mut Types,
        watch: &Watch,
    ) -> Result<(), Halt> {
        if let Some(own) = self.instance_covering(known, alphabet, types, watch)? {
            rough.instance_covering(&own, alphabet, types, watch)?;
        }
        Ok(())
    }

    /// An instance that is at least as good as `values`. It is a fault if there is none, and `None`
    /// if a short search does not tell.
    fn instance_covering(
        &self,
        values: &[Ty],
        alphabet: &Alphabet,
        types: &mut Types,
        watch: &Watch,
    ) -> Result<Option<Vec<Ty>>, Halt> {
        // The two are copied apart, as what is open in `values` is no parameter of this typing.
        let (mut copy, mut own, mut other) =
            (Types::with_capacity(32), Images::default(), Images::default());
        let mut system: Vec<Inequation> = self
            .system
            .iter()
            .map(|pair| pair.map(|ty| copy.import(types, ty, &mut own)))
            .collect();
        let mut kept = Vec::new();
        for (wish, &value) in self.kept.iter().zip(values) {
            let (ty, value) =
                (copy.import(types, wish.ty, &mut own), copy.import(types, value, &mut other));
            system.push(Inequation::bounding(value, wish.end, ty));
            kept.push(ty);
        }
        let steps =
            budget::RECHECK_PER_ITEM * (budget::BASE_ITEMS + copy.len() + system.len()) as u64;
        match watch
            .within(steps, || solve(alphabet, &mut copy, &system, &Wishes::default(), watch))?
        {
            None => Ok(None),
            Some(Outcome::Refuted(_)) => Err(Halt::Fault),
            Some(Outcome::Solved(mut solution)) => {
                let mut back = Images::default();
                let export = |ty: Ty| {
                    let value = solution.theta.apply(&mut copy, ty);
                    types.import(&copy, value, &mut back)
                };
                Ok(Some(kept.into_iter().map(export).collect()))
            }
        }
    }

    /// Takes over what is left of the system. Returns the substitution that led there.
    fn rewrite(&mut self, types: &mut Types, simple: &Simplified) -> Substitution {
        let mut theta = Substitution::default();
        theta.prepare_for(types);
        let mut resolve = |ty: Ty| simple.resolve(&mut theta, types, ty);
        for ty in self.kept.iter_mut().map(|wish| &mut wish.ty).chain(&mut self.named) {
            *ty = resolve(*ty);
        }
        self.system = distinct(simple.rest.iter().map(|pair| pair.map(&mut resolve)));
        self.relies_on.extend(&simple.relies_on);
        theta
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
            if pass < PASSES {
                self.system.extend(equalities);
            }
        }
        Ok(())
    }
}

/// What the uses of a `let` need to know of its variables, which have the types `results` under `system`. The
/// parameters older than `first_own` belong to the surroundings.
///
/// The value's own system stays in the query. So a part that fails, or that does not reach
/// a result, need not be repeated at each use.
pub fn generalise(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    results: &[Ty],
    first_own: Ty,
    watch: &Watch,
) -> Result<Schemes, Halt> {
    let (mut copy, mut images) =
        (Types::with_capacity(4 * system.len()), types.images(first_own.index(), system.len()));
    let mut import = |ty: Ty| copy.import(types, ty, &mut images);
    let mut kept: Vec<Wish> = results.iter().map(|&ty| Wish::least(import(ty))).collect();
    let own_system = system.iter().map(|pair| pair.map(&mut import)).collect();
    let mut outer: Vec<(Ty, Ty)> =
        images.iter().filter(|&(ty, _)| ty < first_own && types.is_param(ty)).collect();
    outer.sort_unstable();
    let fixed = outer.iter().flat_map(|&(_, ty)| Dir::BOTH.map(|end| Wish { ty, end }));
    kept.extend(fixed);
    let typing = Principal::new(kept, outer.iter().map(|&(_, image)| image).collect(), own_system);
    let steps = budget::SIDE_QUESTION
        .saturating_mul(1 + system.len() as u64 / budget::INEQUATIONS_PER_EFFORT);
    let typing = match watch.within(steps, || principal(alphabet, &mut copy, typing, watch))? {
        Some(Ok(typing)) => typing,
        unsimplified => {
            let scheme = |&result: &Ty| match unsimplified {
                None => Scheme { result, system: system.to_vec() },
                Some(_) => Scheme { result: types.param(), system: Vec::new() },
            };
            let each = results.iter().map(scheme).collect();
            return Ok(Schemes { each, residue: system.to_vec(), relies_on: Vec::new() });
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
    let results: SmallVec<[Ty; 2]> =
        typing.kept[..results.len()].iter().map(|wish| export(wish.ty)).collect();
    let mut system: Vec<Inequation> =
        typing.system.iter().map(|pair| pair.map(&mut export)).collect();
    system.extend(
        equations
            .into_iter()
            .flat_map(|(param, value)| Inequation::new(param, export(value)).both_ways()),
    );
    watch.spend(results.len() * system.len())?;
    let scheme =
        |result: Ty| Scheme { result, system: repeated(types, &system, result, first_own) };
    let each = results.into_iter().map(scheme).collect();
    Ok(Schemes { each, residue: system, relies_on: typing.relies_on })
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
        if is_generic {
            generic.insert(ty);
        }
    }
    connected_to(types, system, &[result], |ty| generic.contains(&ty))
}
