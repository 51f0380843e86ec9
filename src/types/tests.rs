//! Laws of the alphabet and of subtyping, against direct definitions.

use super::*;
use crate::arbitrary::{WIDE, World, variance};
use crate::naive;
use crate::watch::Watch;

fn is_subtype(world: &World, low: Ty, high: Ty) -> bool {
    let pair = Inequation::new(low, high);
    let verdict =
        holds(&world.alphabet, &mut world.types.clone(), [pair], &Watch::unlimited()) == Ok(Ok(()));
    assert_eq!(verdict, naive::holds(&world.alphabet, &world.types, pair));
    verdict
}

#[test]
fn subtyping_is_definition_3_and_transitive_under_templates() {
    let (mut through_templates, mut chains) = (0, 0);
    for seed in 0..1_500 {
        let mut world = if seed % 5 == 0 { World::lattice(seed) } else { World::templated(seed) };
        let all: Vec<Ty> = (0..10).map(|at| world.ty(&[], at % 4)).collect();
        let table: Vec<Vec<bool>> = all
            .iter()
            .map(|&low| all.iter().map(|&high| is_subtype(&world, low, high)).collect())
            .collect();
        for (a, b) in
            (0..100).map(|at| (at / 10, at % 10)).filter(|&(a, b)| table[a][b] && all[a] != all[b])
        {
            assert!((0..10).all(|c| !table[b][c] || table[a][c]) && !table[b][a], "seed {seed}");
            chains += 1;
            through_templates +=
                usize::from(!world.alphabet.is_plain(world.types.head(all[a]).unwrap()));
        }
    }
    assert!(chains > 5_000 && through_templates > 1_000, "{chains}, {through_templates}");
}

/// The rules as they are stated: over every pair and triple of the closure.
fn is_valid(alphabet: &Alphabet) -> bool {
    let above = |con| alphabet.reach(con, Dir::Up).split_off(1);
    alphabet.iter().all(|low| {
        above(low).into_iter().all(|middle| {
            let mut shared = alphabet.variance(low).iter().zip(alphabet.variance(middle));
            !above(middle).contains(&low)
                && shared.all(|(own, other)| own == other || *own == Variance::In)
                && above(middle).iter().all(|&high| {
                    alphabet.arity(low).min(alphabet.arity(high)) <= alphabet.arity(middle)
                })
        })
    })
}

#[test]
fn incremental_checks_agree_with_the_rules_and_refute_by_example() {
    let mut refusals = 0;
    for seed in 0..3_000 {
        let mut world = World::small(seed, WIDE);
        assert!(is_valid(&world.alphabet), "seed {seed}");
        let (low, high) = (world.con(), world.con());
        let verdict = if low == high || world.alphabet.fact(low, high).is_some() {
            world.alphabet.set_variance(low, variance(WIDE[world.rng.usize(..WIDE.len())]));
            world.alphabet.check_constructor(low, &Watch::unlimited())
        } else {
            world.declare(low, high, Fact::ByPosition)
        };
        let is_cyclic = low != high && world.alphabet.reach(high, Dir::Up).contains(&low);
        assert_eq!(verdict.is_ok(), !is_cyclic && is_valid(&world.alphabet), "seed {seed}");
        if let Err(violation @ (Violation::Arity(_) | Violation::Variance { .. })) = verdict {
            let [a, b, c] = violation.counterexample(&world.alphabet, &mut world.types);
            assert!(
                [(a, b), (b, c), (a, c)].map(|(low, high)| holds(
                    &world.alphabet,
                    &mut world.types,
                    [Inequation::new(low, high)],
                    &Watch::unlimited()
                ) == Ok(Ok(())))
                    == [true, true, false],
                "seed {seed}"
            );
            refusals += 1;
        }
    }
    assert!(refusals > 300, "{refusals}");
}

#[test]
fn subtyping_is_a_partial_order_that_substitution_preserves() {
    for seed in 0..3_000 {
        let mut world = World::small(seed, WIDE);
        let params = world.params(2);
        let middle = world.ty(&params, 3);
        let [low, high] = Dir::BOTH.map(|dir| world.vary(middle, dir, &params));
        for (a, b) in [(middle, middle), (low, middle), (middle, high), (low, high)] {
            assert!(is_subtype(&world, a, b), "seed {seed}");
            assert_eq!(is_subtype(&world, b, a), a == b, "seed {seed}");
        }
        let mut theta: Substitution =
            params.iter().map(|&param| (param, world.ty(&params, 2))).collect();
        let [low, high] = [low, high].map(|ty| theta.apply(&mut world.types, ty));
        assert!(is_subtype(&world, low, high), "seed {seed}");
    }
}

#[test]
fn a_gap_is_found_just_when_the_order_is_no_lattice() {
    let mut lattices = 0;
    for seed in 0..2_000 {
        let mut alphabet =
            if seed % 9 == 0 { World::layered(seed, &[""]) } else { World::small(seed, &[""]) }
                .alphabet;
        if seed % 2 == 0 {
            let inner: Vec<Con> = alphabet.iter().collect();
            let [bottom, top] = ["bottom", "top"].map(|name| alphabet.add(name, Vec::new()));
            for con in inner {
                for (low, high) in [(bottom, con), (con, top)] {
                    alphabet.check_acyclic(low, high).unwrap();
                    alphabet.set_fact(low, high, Some(Fact::ByPosition));
                }
            }
        }
        let is_fine =
            |pair: [Con; 2]| Dir::BOTH.iter().all(|&dir| alphabet.bounds(&pair, dir).len() == 1);
        let is_lattice = alphabet.iter().all(|a| alphabet.iter().all(|b| is_fine([a, b])));
        let gap = alphabet.gap(&Watch::unlimited()).unwrap();
        assert_eq!(gap.is_none(), is_lattice, "seed {seed}");
        assert!(gap.is_none_or(|gap| gap.bounds.len() != 1), "seed {seed}");
        lattices += usize::from(is_lattice);
    }
    assert!((500..1_800).contains(&lattices), "{lattices}");
}

#[test]
fn an_alphabet_with_newcomers_answers_as_one_ranked_anew() {
    let mut with_newcomers = 0;
    for seed in 0..60 {
        let mut world = World::unordered(seed, 50, WIDE);
        for _ in 0..60 {
            let (low, high) = (world.con(), world.con());
            world.try_fact(low, high, Fact::ByPosition);
        }
        if seed % 2 == 0 {
            for dir in Dir::BOTH {
                let end = world.alphabet.add(&format!("{dir:?}"), Vec::new());
                world.alphabet.set_end(dir, Some(end));
            }
        }
        world.alphabet.everything();
        for number in 0..6 {
            let signs = variance(WIDE[world.rng.usize(..WIDE.len())]);
            let low = world.alphabet.add(&format!("new{number}"), signs);
            for _ in 0..2 {
                let high = if world.rng.bool() { world.con() } else { low - 1 };
                let own = world.params(world.alphabet.arity(low));
                let args: Vec<Ty> =
                    (0..world.alphabet.arity(high)).map(|_| world.ty(&own, 0)).collect();
                let supertype = world.types.app(high, &args);
                world.try_fact(low, high, Fact::new(&world.types, &own, supertype));
            }
        }
        let (extended, mut anew) = (&world.alphabet, world.alphabet.clone());
        anew.set_end(Dir::Up, extended.end(Dir::Up));
        with_newcomers += usize::from(!extended.order().listed.is_empty());
        let summary = |alphabet: &Alphabet, con| {
            let sorted =
                |set: &RankSet| alphabet.members(set).collect::<std::collections::BTreeSet<_>>();
            let cones = Dir::BOTH.map(|dir| sorted(&alphabet.cone(con, dir)));
            assert!(cones[1].iter().all(|&high| alphabet.rank(con) <= alphabet.rank(high)));
            (
                cones,
                alphabet.family_of(con),
                alphabet.is_plain(con),
                sorted(&alphabet.having(1, None)),
            )
        };
        for con in extended.iter() {
            assert_eq!(summary(extended, con), summary(&anew, con), "seed {seed}");
        }
    }
    assert_eq!(with_newcomers, 60);
}
