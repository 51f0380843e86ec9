//! Each rule of the simplifier alone: the closed instances before and after it are the same.

use super::Pruner;
use super::state::{Mode, Simplifier};
use crate::arbitrary::{World, seeds};
use crate::solve::engine::Engine;
use crate::solve::{Outcome, Principal, Wish, Wishes, nf, principal};
use crate::types::{Dir, Inequation, Substitution, Ty};
use crate::watch::Watch;

type Typing = (Vec<Wish>, Vec<Inequation>);

/// A typing in which one parameter has similar bounds, so that joins and meets have work to do.
fn typing(world: &mut World) -> Typing {
    let params = world.params(4);
    let (dir, shape) = (Dir::BOTH[world.rng.usize(..2)], world.ty(&params[1..2], 3));
    let mut system = Vec::new();
    for _ in 0..world.rng.usize(1..3) {
        let depth = world.rng.usize(..2);
        let part = world.ty(&params[1..], depth);
        let bound = Substitution::from_iter([(params[1], part)]).apply(&mut world.types, shape);
        let bound =
            if world.rng.bool() { bound } else { world.vary(bound, dir.opposite(), &params[1..]) };
        system.push(Inequation::bounding(params[0], dir, bound));
    }
    for _ in 0..world.rng.usize(..4) {
        let (param, depth) = (params[world.rng.usize(..4)], world.rng.usize(..2));
        let other = if world.rng.bool() {
            params[world.rng.usize(..4)]
        } else {
            world.ty(&params[1..], depth)
        };
        system.push(Inequation::bounding(param, Dir::BOTH[world.rng.usize(..2)], other));
    }
    let count = world.rng.usize(1..4);
    let kept = params[..count].iter().map(|&ty| Wish { ty, end: Dir::BOTH[world.rng.usize(..2)] });
    (kept.collect(), system)
}

/// The engine decides this without the simplifier.
fn solution(world: &mut World, system: &[Inequation]) -> Option<Option<Substitution>> {
    let watch = Watch::unlimited();
    let Some(normal) = nf(&world.alphabet, &mut world.types, system, &watch).unwrap() else {
        return Some(None);
    };
    let decide = || {
        Engine::new(&world.alphabet, &watch).solve(&mut world.types, &normal, &Wishes::default())
    };
    watch.within(100_000, decide).unwrap().map(|outcome| match outcome {
        Outcome::Solved(solution) => Some(solution.theta),
        Outcome::Refuted(_) => None,
    })
}

fn covers(world: &mut World, (kept, system): &Typing, values: &[Ty]) -> Option<bool> {
    let wanted = kept
        .iter()
        .zip(values)
        .map(|(wish, &value)| Inequation::bounding(value, wish.end, wish.ty));
    solution(world, &wanted.chain(system.iter().copied()).collect::<Vec<_>>())
        .map(|found| found.is_some())
}

/// Closed types for the kept ones: some at random, and the rest as the system then demands.
fn sample(world: &mut World, (kept, system): &Typing) -> Vec<Ty> {
    let mut system = system.clone();
    let guesses: Vec<Ty> = kept.iter().map(|_| world.ty(&[], 2)).collect();
    for (wish, &guess) in kept.iter().zip(&guesses) {
        if world.rng.bool() {
            system.push(Inequation::bounding(guess, wish.end, wish.ty));
        }
    }
    let Some(Some(mut theta)) = solution(world, &system) else { return guesses };
    let values: Vec<Ty> = kept.iter().map(|wish| theta.apply(&mut world.types, wish.ty)).collect();
    let (filler, parts) = (world.ty(&[], 0), world.types.parts(values.iter().copied()));
    let mut close: Substitution =
        parts.into_iter().filter(|&ty| world.types.is_param(ty)).map(|ty| (ty, filler)).collect();
    values.into_iter().map(|ty| close.apply(&mut world.types, ty)).collect()
}

/// `rule` gives `None` where it changes nothing. It must apply in `least` of every 3,000 cases.
fn keeps_the_instances(least: u64, rule: impl Fn(&mut World, &Typing) -> Option<Typing>) {
    let mut applied = 0;
    for seed in seeds(3_000) {
        let mut world = if seed % 7 == 0 { World::lattice(seed) } else { World::mixed(seed) };
        let (kept, system) = typing(&mut world);
        let Some(Some(_)) = solution(&mut world, &system) else { continue };
        let before = (
            kept,
            nf(&world.alphabet, &mut world.types, &system, &Watch::unlimited()).unwrap().unwrap(),
        );
        let Some(after) = rule(&mut world, &before) else { continue };
        applied += 1;
        for turn in 0..12 {
            let values = sample(&mut world, if turn % 3 == 0 { &after } else { &before });
            let verdicts = [&before, &after].map(|typing| covers(&mut world, typing, &values));
            assert!(
                verdicts.contains(&None) || verdicts[0] == verdicts[1],
                "seed {seed}: {verdicts:?}"
            );
        }
    }
    assert!(applied >= seeds(least).end, "{applied}");
}

fn at_each_parameter(
    rule: impl Fn(&mut Simplifier, Ty),
) -> impl Fn(&mut World, &Typing) -> Option<Typing> {
    move |world, (kept, system)| {
        let (watch, params) = (Watch::unlimited(), world.types.params_of(system));
        let mut simplifier = Simplifier::new(
            &world.alphabet,
            &mut world.types,
            system,
            kept,
            Mode::Presenting,
            &watch,
        )
        .unwrap();
        let unchanged: Vec<_> = simplifier.edges.iter().map(|edge| edge.pair).collect();
        for param in params {
            if simplifier.slots[param].binding.is_none() {
                rule(&mut simplifier, param);
            }
        }
        let (simple, mut theta) = (simplifier.finish().unwrap(), Substitution::default());
        let mut resolve = |ty| simple.resolve(&mut theta, &mut world.types, ty);
        let kept = kept.iter().map(|wish| Wish { ty: resolve(wish.ty), ..*wish }).collect();
        (simple.rest != unchanged)
            .then(|| (kept, simple.rest.iter().map(|pair| pair.map(&mut resolve)).collect()))
    }
}

/// `rule` may drop inequations, and returns those to add.
fn by_pruning(
    rule: impl Fn(&mut Pruner, &[Wish], &Watch) -> Vec<Inequation>,
) -> impl Fn(&mut World, &Typing) -> Option<Typing> {
    move |world, (kept, system)| {
        let mut pruner = Pruner::new(&world.alphabet, &mut world.types, system);
        let added = rule(&mut pruner, kept, &Watch::unlimited());
        Some((kept.clone(), [pruner.rest(), added].concat())).filter(|after| after.1 != *system)
    }
}

#[test]
fn binding_a_parameter_to_its_only_bound() {
    keeps_the_instances(
        500,
        at_each_parameter(|simplifier, param| _ = simplifier.eliminate(param).unwrap()),
    );
}

#[test]
fn merging_bounds() {
    keeps_the_instances(
        100,
        at_each_parameter(|simplifier, param| {
            for dir in Dir::BOTH {
                if simplifier.worth_merging(param, dir) {
                    simplifier.merge_bounds(param, dir).unwrap();
                }
            }
        }),
    );
}

#[test]
fn exposing_the_only_head() {
    keeps_the_instances(
        300,
        at_each_parameter(|simplifier, param| simplifier.expose_head(param).unwrap()),
    );
}

#[test]
fn bypassing_a_parameter() {
    keeps_the_instances(
        100,
        at_each_parameter(|simplifier, param| _ = simplifier.bypass(param).unwrap()),
    );
}

#[test]
fn crossing_bounds() {
    keeps_the_instances(3, at_each_parameter(|simplifier, param| simplifier.cross(param).unwrap()));
}

#[test]
fn equating_what_lies_on_a_cycle() {
    keeps_the_instances(30, by_pruning(|pruner, _, watch| pruner.equalities(watch).unwrap()));
}

#[test]
fn dropping_what_is_implied() {
    keeps_the_instances(
        100,
        by_pruning(|pruner, _, watch| pruner.drop_implied(watch).map(|()| Vec::new()).unwrap()),
    );
}

#[test]
fn dropping_a_witnessed_parameter() {
    keeps_the_instances(
        30,
        by_pruning(|pruner, kept, watch| {
            pruner.drop_witnessed(kept, watch).map(|()| Vec::new()).unwrap()
        }),
    );
}

#[test]
fn merging_parameters() {
    keeps_the_instances(
        300,
        by_pruning(|pruner, kept, watch| pruner.mergers(kept, watch).unwrap()),
    );
}

#[test]
fn all_rules_together() {
    keeps_the_instances(1_000, |world, (kept, system)| {
        let (watch, typing) =
            (Watch::unlimited(), Principal::new(kept.clone(), Vec::new(), system.clone()));
        let found = watch
            .within(1_000_000, || principal(&world.alphabet, &mut world.types, typing, &watch));
        found.unwrap().map(|typing| typing.map(|typing| (typing.kept, typing.system)).unwrap())
    });
}
