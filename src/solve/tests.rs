//! The exhaustive run: every tiny system over every tiny alphabet.

use super::{Outcome, Principal, Wish, Wishes, principal, solve};
use crate::arbitrary::{World, variance};
use crate::naive::{self, Patience};
use crate::types::{Con, Dir, Fact, Inequation, Ty};
use crate::watch::Watch;

/// The types at most one level deep over `leaves`.
fn shallow(world: &mut World, leaves: &[Ty]) -> Vec<Ty> {
    let mut all = leaves.to_vec();
    for con in world.alphabet.iter().collect::<Vec<Con>>() {
        match world.alphabet.arity(con) {
            0 => all.push(world.types.app(con, &[])),
            arity => {
                all.extend(leaves.iter().map(|&leaf| world.types.app(con, &vec![leaf; arity])))
            }
        }
    }
    all
}

/// Three constructors, the first one nullary. Between each two there is no fact, one by position
/// either way, or one with the template `L(L(k0))` either way; and a new type may be an end.
fn alphabet(mut rest: u64) -> Option<World> {
    let mut next = |base: u64| {
        let own = rest % base;
        rest /= base;
        own as usize
    };
    let kinds = [0, next(5), next(5)];
    let mut world = World::unordered(0, 0, &[]);
    let cons = [0, 1, 2].map(|at| {
        world.alphabet.add(&format!("k{at}"), variance(["", "+", "-", "=", "-+"][kinds[at]]))
    });
    for [a, b] in [[0, 1], [0, 2], [1, 2]] {
        let choice @ 1.. = next(5) else { continue };
        let (low, high) = if choice % 2 == 0 { (cons[a], cons[b]) } else { (cons[b], cons[a]) };
        let (own, mut supertype) =
            (world.params(world.alphabet.arity(low)), world.types.app(cons[0], &[]));
        for _ in 0..2 {
            supertype = world.types.app(high, &vec![supertype; world.alphabet.arity(high)]);
        }
        let fact =
            if choice < 3 { Fact::ByPosition } else { Fact::new(&world.types, &own, supertype) };
        if choice >= 3 && matches!(fact, Fact::ByPosition) {
            return None;
        }
        world.declare(low, high, fact).ok()?;
    }
    if let choice @ 1.. = next(3) {
        let end = world.alphabet.add("end", Vec::new());
        world.alphabet.set_end(Dir::BOTH[choice - 1], Some(end));
    }
    (kinds[1] <= kinds[2]).then_some(world)
}

/// How many systems were solved, refuted, and left open; and how many of the last are solvable.
type Counts = [u64; 4];

/// The steps for one system.
const STEPS: u64 = 300_000;

fn report(line: &str) {
    std::io::Write::write_all(&mut std::io::stderr(), format!("{line}\n").as_bytes()).unwrap();
}

fn count_verdicts(number: u64, counts: &mut Counts) {
    let Some(mut world) = alphabet(number) else { return };
    let (watch, params) = (Watch::unlimited(), world.params(2));
    let types = shallow(&mut world, &params);
    let mut pairs = Vec::new();
    for &param in &params {
        for &bound in types.iter().filter(|&&bound| bound > param) {
            pairs.extend(Inequation::new(param, bound).both_ways());
        }
    }
    let alphabet = &world.alphabet;
    for (a, b, c) in
        (0..pairs.len()).flat_map(|a| (0..=a).flat_map(move |b| (0..=b).map(move |c| (a, b, c))))
    {
        let (mut types, system) = world.types.extract(&[pairs[a], pairs[b], pairs[c]]);
        let decide = || solve(alphabet, &mut types, &system, &Wishes::default(), &watch);
        match watch.within(STEPS, decide).unwrap() {
            Some(Outcome::Solved(mut solution)) => {
                let instance = solution.theta.apply_all(&mut types, &system);
                assert!(
                    instance.iter().all(|&pair| naive::holds(alphabet, &types, pair)),
                    "{number} {a} {b} {c}"
                );
                let typing = Principal::new(vec![Wish::least(system[0].low)], Vec::new(), system);
                let simplified =
                    watch.within(STEPS, || principal(alphabet, &mut types, typing, &watch));
                assert!(matches!(simplified, Ok(None | Some(Ok(_)))), "{number} {a} {b} {c}");
                counts[0] += 1;
            }
            Some(Outcome::Refuted(_)) => {
                assert!(
                    !naive::finds_solution(alphabet, &types, &system, Patience::BRIEF),
                    "{number} {a} {b} {c}"
                );
                counts[1] += 1;
            }
            // There is no decision procedure, but a solution that plain trying finds must be found.
            None => {
                if naive::finds_solution(alphabet, &types, &system, Patience::THOROUGH) {
                    report(&format!("solvable, but left open: {number} {a} {b} {c}"));
                    counts[3] += 1;
                }
                counts[2] += 1;
            }
        }
    }
}

const ALPHABETS: u64 = 5 * 5 * 5 * 5 * 5 * 3;

#[test]
#[ignore = "it takes about an hour"]
fn every_tiny_system_gets_the_verdict_of_a_plain_search() {
    let mut counts = Counts::default();
    for number in 0..ALPHABETS {
        count_verdicts(number, &mut counts);
    }
    report(&format!("solved, refuted, unknown, unknown but solvable: {counts:?}"));
    assert_eq!(counts[3], 0);
    assert!(counts[0] > 1_000_000 && counts[1] > 1_000_000 && counts[2] < counts[1] / 50);
}
