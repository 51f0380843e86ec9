//! The engine, and each of its complete procedures alone, against Figure 1 and planted solutions.

use super::branching::{Branching, Scope};
use super::descent::{Descent, Lasso};
use super::graph::{Graph, Sharing};
use super::greedy::Pass;
use super::heads::{HeadSets, Set};
use super::limits::Limits;
use super::search::Request;
use super::unroll::Unrolling;
use super::{Engine, between};
use crate::arbitrary::{UNARY, VARIANT, WIDE, World};
use crate::naive;
use crate::solve::diagnose::{Core, minimal_core};
use crate::solve::outcome::Decision;
use crate::solve::{Figure1, Outcome, Refutation, Stop, Wishes, solve};
use crate::types::{Inequation, Substitution, Ty};
use crate::watch::Watch;

/// `None` if Figure 1 does not finish.
fn figure1(world: &mut World, system: &[Inequation]) -> Option<bool> {
    let mut figure = Figure1::new(&world.alphabet, &mut world.types, system);
    figure.run(&world.alphabet, &mut world.types, 40, 100_000, &Watch::unlimited());
    match figure.stop? {
        Stop::Solved(end) => {
            let theta = figure.compose(&mut world.types, end);
            assert!(solves(world, system, theta));
            Some(true)
        }
        Stop::Exhausted => Some(false),
        Stop::OutOfReach | Stop::DeadEnd => None,
    }
}

fn solves(world: &mut World, system: &[Inequation], mut theta: Substitution) -> bool {
    let instance = theta.apply_all(&mut world.types, system);
    instance.into_iter().all(|pair| naive::holds(&world.alphabet, &world.types, pair))
}

/// Panics rather than answer `unknown`.
fn decide(world: &mut World, system: &[Inequation]) -> Decision<()> {
    let watch = Watch::unlimited();
    let outcome = watch.within(200_000_000, || {
        solve(&world.alphabet, &mut world.types, system, &Wishes::default(), &watch)
    });
    match outcome.unwrap().unwrap() {
        Outcome::Solved(solution) => {
            assert!(solves(world, system, solution.theta));
            Ok(())
        }
        Outcome::Refuted(refutation) => Err(refutation),
    }
}

/// Random systems that Figure 1 decides, with its verdicts.
fn judged(
    kinds: &'static [&'static str],
    count: u64,
) -> impl Iterator<Item = (u64, World, Vec<Inequation>, bool)> {
    let judge = |seed| {
        let mut world = World::small(seed, kinds);
        let system = world.system();
        let solvable = figure1(&mut world, &system)?;
        Some((seed, world, system, solvable))
    };
    let cases: Vec<_> = (0..count).filter_map(judge).collect();
    assert!(
        cases.len() as u64 > count * 3 / 4,
        "only {} of {count} cases were judged",
        cases.len()
    );
    cases.into_iter()
}

/// Whether some tries at random find a closed solution.
fn is_guessed(world: &mut World, system: &[Inequation]) -> bool {
    let params: Vec<Ty> = world.types.params_of(system);
    (0..60).any(|at| {
        let theta = params.iter().map(|&param| (param, world.ty(&[], at % 3))).collect();
        solves(world, system, theta)
    })
}

#[test]
fn under_templates_every_verdict_is_right_and_nearly_all_come() {
    let (watch, mut counts) = (Watch::unlimited(), [0; 3]);
    for seed in 0..1_500 {
        let mut world = World::templated(seed);
        let system = world.system();
        match watch
            .within(2_000_000, || {
                solve(&world.alphabet, &mut world.types, &system, &Wishes::default(), &watch)
            })
            .unwrap()
        {
            Some(Outcome::Solved(solution)) => {
                assert!(solves(&mut world, &system, solution.theta), "seed {seed}");
                counts[0] += 1;
            }
            Some(Outcome::Refuted(_)) => {
                assert!(
                    !is_guessed(&mut world, &system) && figure1(&mut world, &system) != Some(true),
                    "seed {seed}"
                );
                counts[1] += 1;
            }
            None => counts[2] += 1,
        }
    }
    assert!(counts[0] > 300 && counts[1] > 300 && counts[2] < 15, "{counts:?}");
}

#[test]
fn branching_alone_refutes_no_solvable_system() {
    let (watch, mut counts) = (Watch::unlimited(), [0; 2]);
    let worlds = (0..2_000).flat_map(|seed| [World::templated(seed), World::small(seed, WIDE)]);
    for (case, mut world) in worlds.enumerate() {
        let system = world.system();
        let is_solvable = figure1(&mut world, &system) == Some(true);
        counts[0] += usize::from(is_solvable);
        for scope in [Scope::Whole, Scope::Knots] {
            let mut engine = Engine::new(&world.alphabet, &watch);
            let search = || Branching::new(&mut engine, scope).solve(&mut world.types, &system);
            let refutation = watch.within(50_000, search).unwrap().and_then(Result::err);
            assert!(refutation.is_none() || !is_solvable, "case {case}");
            counts[1] += usize::from(scope == Scope::Knots && refutation == Some(Refutation::Loop));
        }
    }
    assert!(counts[0] > 800 && counts[1] > 40, "{counts:?}");
}

#[test]
fn a_lattice_is_always_decided() {
    let mut loops = 0;
    for seed in 0..3_000 {
        let mut world = World::lattice(seed);
        let system = world.system();
        let decision = decide(&mut world, &system);
        assert!(decision.is_ok() || !is_guessed(&mut world, &system), "seed {seed}");
        loops += usize::from(decision == Err(Refutation::Loop));
    }
    assert!(loops > 5, "{loops}");
}

#[test]
fn the_engine_agrees_with_figure_1() {
    for kinds in [UNARY, VARIANT, WIDE] {
        let (mut solved, mut loops) = (0, 0);
        for (seed, mut world, system, solvable) in judged(kinds, 3_000) {
            let decision = decide(&mut world, &system);
            assert_eq!(decision.is_ok(), solvable, "{kinds:?}, seed {seed}");
            solved += usize::from(solvable);
            loops += usize::from(decision == Err(Refutation::Loop));
        }
        assert!(solved > 500 && loops > 20, "{kinds:?}: {solved} solved, {loops} loops");
    }
}

#[test]
fn the_descent_alone_agrees_with_figure_1() {
    let watch = Watch::unlimited();
    for (seed, mut world, system, solvable) in judged(UNARY, 4_000).chain(judged(VARIANT, 4_000)) {
        let mut heads = HeadSets::new(&world.alphabet);
        let found = Descent::new(&mut heads, &watch, Lasso::first_argument())
            .solve(&mut world.types, &system)
            .unwrap();
        assert_eq!(found.is_ok(), solvable, "seed {seed}");
        assert!(
            found.into_iter().all(|values| solves(
                &mut world,
                &system,
                values.into_iter().collect()
            )),
            "seed {seed}"
        );
    }
}

#[test]
fn no_path_refutes_a_solvable_system() {
    let (watch, mut finished) = (Watch::unlimited(), 0);
    for (seed, mut world, system, _) in judged(WIDE, 2_000).filter(|case| case.3) {
        let mut heads = HeadSets::new(&world.alphabet);
        for lasso in Lasso::all(2).take(6) {
            let refute =
                || Descent::new(&mut heads, &watch, lasso).refute(&mut world.types, &system);
            if let Some(refutation) = watch.within(100_000, refute).unwrap() {
                assert_eq!(refutation, None, "seed {seed}");
                finished += 1;
            }
        }
    }
    assert!(finished > 2_000, "{finished}");
}

#[test]
fn bounds_alone_refute_only_unsolvable_systems() {
    let (watch, mut loops) = (Watch::unlimited(), 0);
    for (seed, mut world, system, solvable) in judged(WIDE, 3_000) {
        let mut heads = HeadSets::new(&world.alphabet);
        let refutation = between::refute(&mut heads, &mut world.types, &system, &watch).unwrap();
        assert!(refutation.is_none() || !solvable, "seed {seed}");
        loops += usize::from(refutation == Some(Refutation::Loop));
    }
    assert!(loops > 20, "{loops}");
    for seed in 0..200 {
        let mut world = World::layered(seed, WIDE);
        let system = world.planted(30);
        let mut heads = HeadSets::new(&world.alphabet);
        let refutation = between::refute(&mut heads, &mut world.types, &system, &watch);
        assert_eq!(refutation, Ok(None), "seed {seed}");
    }
}

#[test]
fn unrolling_alone_finds_every_solution_and_no_other() {
    let watch = Watch::unlimited();
    for (seed, mut world, system, solvable) in judged(VARIANT, 800).chain(judged(WIDE, 800)) {
        let mut heads = HeadSets::new(&world.alphabet);
        let root = Graph::new(
            &mut heads,
            &world.types,
            &system,
            Limits::new(&world.types, &system),
            Sharing::Tree,
        );
        let width = world.types.width_of(&system);
        let unroll = || {
            Unrolling::new(&root, &mut heads, Set::ALL, width, &watch)?
                .solve(&mut world.types, &system)
        };
        let found =
            watch.within(if solvable { u64::MAX } else { 10_000 }, unroll).unwrap().flatten();
        assert_eq!(found.is_some(), solvable, "seed {seed}");
        assert!(
            found.into_iter().all(|values| solves(
                &mut world,
                &system,
                values.into_iter().collect()
            )),
            "seed {seed}"
        );
    }
}

#[test]
fn planted_systems_over_orders_with_few_joins_are_solved() {
    for (seed, kinds) in (0..200).zip([&[""], UNARY, VARIANT, WIDE].into_iter().cycle()) {
        let mut world = World::layered(seed, kinds);
        let system = world.planted(60);
        assert_eq!(decide(&mut world, &system), Ok(()), "seed {seed}");
    }
}

#[test]
fn planted_puzzles_are_solved_where_greedy_choice_fails() {
    let (watch, mut stuck) = (Watch::unlimited(), 0);
    for seed in 0..90 {
        let (mut world, system) = World::puzzle(seed, 10 + seed as usize % 40, seed as usize % 3);
        assert_eq!(decide(&mut world, &system), Ok(()), "seed {seed}");
        let limits = Limits::new(&world.types, &system);
        let pass = Engine::new(&world.alphabet, &watch).greedy(
            &mut world.types,
            Request { system: &system, wishes: &Wishes::default() },
            limits,
            &[],
            Sharing::Tree,
        );
        stuck += usize::from(matches!(pass, Ok(Pass::Stuck(_))));
    }
    assert!(stuck > 10, "{stuck}");
}

#[test]
fn the_descent_learns_its_way_through_a_puzzle() {
    let watch = Watch::unlimited();
    for seed in 0..20 {
        let (mut world, system) = World::puzzle(seed, 12, seed as usize % 2);
        let mut heads = HeadSets::new(&world.alphabet);
        let found = Descent::new(&mut heads, &watch, Lasso::first_argument())
            .solve(&mut world.types, &system);
        assert!(
            solves(&mut world, &system, found.unwrap().unwrap().into_iter().collect()),
            "seed {seed}"
        );
    }
}

#[test]
fn verdicts_survive_renaming_reordering_and_unrelated_company() {
    for (seed, mut world, system, solvable) in judged(VARIANT, 1_500) {
        let params = world.types.params_of(&system);
        let mut renaming: Substitution =
            params.iter().rev().map(|&param| (param, world.types.param())).collect();
        let mut changed = renaming.apply_all(&mut world.types, &system);
        if world.alphabet.nullary().next().is_some() {
            changed.extend(world.planted(8));
        }
        world.rng.shuffle(&mut changed);
        assert_eq!(decide(&mut world, &changed).is_ok(), solvable, "seed {seed}");
    }
}

#[test]
fn cores_are_unsolvable_and_minimal() {
    let cases: Vec<_> = judged(VARIANT, 1_000).filter(|case| !case.3).collect();
    assert!(cases.len() > 200, "{}", cases.len());
    for (seed, mut world, system, _) in cases {
        let start = Core {
            indices: (0..system.len()).collect(),
            minimal: false,
            refutation: Refutation::Clash,
        };
        let core = minimal_core(
            &world.alphabet,
            &world.types,
            &system,
            start,
            u64::MAX,
            &Watch::unlimited(),
        );
        let without = |left_out: usize| {
            core.indices
                .iter()
                .filter(|&&at| at != left_out)
                .map(|&at| system[at])
                .collect::<Vec<_>>()
        };
        assert!(
            core.minimal && figure1(&mut world, &without(usize::MAX)) != Some(true),
            "seed {seed}"
        );
        assert!(
            core.indices.iter().all(|&at| figure1(&mut world, &without(at)) != Some(false)),
            "seed {seed}"
        );
    }
}
