//! The signatures of a term with choices in it: one for each set of picks that works, less those
//! that another covers.
//!
//! A sum of n terms has 3ⁿ sets of picks and three signatures. So the picks that lose nothing are
//! made outright (`narrow`), and the rest is split into cases only where the signatures differ. What
//! that leaves open is searched (`barring`).

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::barring;
use super::case::Case;
use super::found::{Found, Interface};
use super::narrow::Narrower;
use crate::budget;
use crate::types::{Alphabet, Dir, Images, Inequation, Ty, Types};
use crate::typing::{Choice, Options, Ports, Signature, Skeleton};
use crate::watch::{Halt, Watch};

/// The signatures `args -> result` under the skeleton. There is none if no picks work.
pub fn typings(
    alphabet: &Alphabet,
    types: &Types,
    skeleton: &Skeleton,
    args: &[Ty],
    result: Ty,
    watch: &Watch,
) -> Result<Vec<Signature>, Halt> {
    collect(alphabet, types.clone(), skeleton, Interface { args, result, is_exact: false }, watch)
}

/// The signatures of a part of a term. The parameters older than `result` belong to its surroundings.
pub fn options(
    alphabet: &Alphabet,
    types: &Types,
    system: &[Inequation],
    choices: &[Choice],
    result: Ty,
    watch: &Watch,
) -> Result<Options, Halt> {
    let (mut copy, mut images) = (Types::default(), Images::default());
    let skeleton = Skeleton { system: system.to_vec(), choices: choices.to_vec() };
    let skeleton = skeleton.map(|ty| copy.import(types, ty, &mut images));
    let own_result = copy.import(types, result, &mut images);
    let mut shared: Vec<(Ty, Ty)> =
        images.iter().filter(|&(ty, _)| ty < result && types.is_param(ty)).collect();
    shared.sort_unstable();
    let (shared, args): (Vec<Ty>, Vec<Ty>) = shared.into_iter().unzip();

    let is_exact = must_be_large(alphabet, &copy, &skeleton, &args);
    let interface = Interface { args: &args, result: own_result, is_exact };
    let found = collect(alphabet, copy, &skeleton, interface, watch)?;
    let ports = if is_exact { Ports::Exact } else { Ports::Shared };
    Ok(Options { shared, ports, signatures: found.into_iter().map(Arc::new).collect() })
}

/// Whether one of `params` stands where a larger type could help.
fn must_be_large(alphabet: &Alphabet, types: &Types, skeleton: &Skeleton, params: &[Ty]) -> bool {
    let mut stack: Vec<(Ty, Dir)> = Vec::new();
    for pair in &skeleton.system {
        stack.extend(Dir::BOTH.map(|dir| (pair.side(dir), dir)));
    }
    for choice in skeleton.choices.iter().filter(|choice| choice.ports == Ports::Exact) {
        stack.extend(choice.args.iter().map(|&arg| (arg, Dir::Up)));
    }
    let mut seen = FxHashSet::default();
    while let Some((ty, dir)) = stack.pop() {
        if seen.insert((ty, dir))
            && let Some(con) = types.head(ty)
        {
            for (&arg, variance) in types.args(ty).iter().zip(alphabet.variance(con)) {
                stack.extend(variance.senses().iter().map(|&sense| (arg, dir.under(sense))));
            }
        }
    }
    params.iter().any(|&param| seen.contains(&(param, Dir::Up)))
}

fn collect(
    alphabet: &Alphabet,
    mut types: Types,
    skeleton: &Skeleton,
    interface: Interface,
    watch: &Watch,
) -> Result<Vec<Signature>, Halt> {
    let mut found = Found::new(alphabet, interface, watch);
    // Whether such an option fits depends on what is asked of it, and not only on the types.
    if skeleton.choices.iter().any(|choice| choice.is_on_demand) {
        barring::search(&mut found, &mut types, skeleton, <[usize]>::to_vec)?;
    } else {
        by_cases(&mut found, &mut types, skeleton)?;
    }
    let mut signatures = found.finish();
    if let Some(first) = signatures.first_mut() {
        // A new type below what two options take may let both fit together.
        let options = skeleton.choices.iter().flat_map(|choice| choice.options.iter());
        let heads = options.flat_map(|own| own.args.iter().filter_map(|&arg| own.types.head(arg)));
        first.relies_on.extend(heads.collect::<FxHashSet<_>>());
        first.relies_on.sort_unstable();
        first.relies_on.dedup();
    }
    Ok(signatures)
}

fn by_cases(found: &mut Found, types: &mut Types, skeleton: &Skeleton) -> Result<(), Halt> {
    let Found { alphabet, interface, watch, .. } = *found;
    let (whole, outlines) = Case::whole(alphabet, types, skeleton, interface.wishes());
    let mut narrower =
        Narrower { alphabet, skeleton, outlines, answers: Default::default(), watch };
    let (mut cases, mut splits) = (vec![whole], 0);
    while let Some(case) = cases.pop() {
        let Some(case) = narrower.narrow(types, case)? else { continue };
        if found.covers_interface(types, &case.interface)? {
            continue;
        }
        // Cases learn nothing from one another, so splitting stops when it brings nothing new.
        let is_paying = splits < budget::SPLITS + budget::SPLITS_PER_SIGNATURE * found.count();
        if is_paying
            && !case.open.is_empty()
            && let Some(split) = narrower.split(types, &case)?
        {
            let (with, without) = narrower.halves(case, split);
            // The half without the bound goes first, as its signatures may cover those of the other.
            cases.extend([with].into_iter().chain(without));
            splits += 1;
        } else {
            finish_case(found, types, skeleton, &case)?;
        }
    }
    Ok(())
}

/// Takes in the signatures of a case. They come from the skeleton as it was, under the case's picks,
/// so each is a typing of the term however those were arrived at.
fn finish_case(
    found: &mut Found,
    types: &mut Types,
    skeleton: &Skeleton,
    case: &Case,
) -> Result<(), Halt> {
    let mut rest = Skeleton { system: skeleton.system.clone(), choices: Vec::new() };
    for (choice, &pick) in skeleton.choices.iter().zip(&case.picks) {
        if let Some(option) = pick {
            rest.system.extend(choice.inequations(found.alphabet, types, option));
        }
    }
    for open in &case.open {
        let mut choice = skeleton.choices[open.number].clone();
        if !open.options.is_empty() {
            choice.options =
                open.options.iter().map(|&(option, _)| choice.options[option].clone()).collect();
        }
        rest.choices.push(choice);
    }
    let all_picks = |later: &[usize]| {
        let mut picks: Vec<usize> = case.picks.iter().map(|pick| pick.unwrap_or(0)).collect();
        for (open, &pick) in case.open.iter().zip(later) {
            picks[open.number] = open.options.get(pick).map_or(pick, |&(option, _)| option);
        }
        picks
    };
    if !rest.choices.is_empty() {
        barring::search(found, types, &rest, all_picks)?;
    } else if let Ok(signature) = found.signature(types, &rest.system)? {
        found.keep(all_picks(&[]), signature)?;
    }
    Ok(())
}
