//! What solving a candidate takes.
//!
//! Its *grade* is the levels of types that must be looked into, which for a system are the rounds
//! of Figure 1, and one more each for a variance other than `+` and for a missing join. Grade 1 is
//! settled at a glance.

use crate::budget;
use crate::env::Query;
use crate::solve::{self, Effort, Figure1, Outcome, Stop, Wishes, diagnose};
use crate::types::{Alphabet, Dir, Inequation, Ty, Types, Variance, decompose, premises};
use crate::watch::Watch;

const ROUNDS: usize = 5;

pub struct Grade {
    /// Whether the answer is yes.
    pub affirmed: bool,
    pub grade: usize,
}

fn has_variance(alphabet: &Alphabet, types: &Types, system: &[Inequation]) -> usize {
    let heads = types.parts_of(system).into_iter().filter_map(|ty| types.head(ty));
    usize::from(
        heads.flat_map(|con| alphabet.variance(con)).any(|&variance| variance != Variance::Co),
    )
}

/// Whether two of the heads have common bounds on one side, but no best one.
fn lacks_join(alphabet: &Alphabet, types: &Types, system: &[Inequation]) -> usize {
    let heads: Vec<_> =
        types.parts_of(system).into_iter().filter_map(|ty| types.head(ty)).collect();
    let mut pairs =
        heads.iter().enumerate().flat_map(|(at, &a)| heads[..at].iter().map(move |&b| [a, b]));
    usize::from(
        pairs.any(|pair| Dir::BOTH.iter().any(|&dir| alphabet.bounds(&pair, dir).len() > 1)),
    )
}

/// Of a `subtype` or an `nf`. `is_rest_fine` says whether a pair with a parameter may stay.
pub fn taking_apart(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    is_rest_fine: fn(Inequation) -> bool,
) -> Grade {
    // The types of an exercise are tiny.
    let watch = Watch::unlimited();
    if let Ok(Err(failure)) =
        decompose(alphabet, types, system.iter().copied(), &watch, |_, pair| is_rest_fine(pair))
    {
        let turned = has_variance(alphabet, types, &failure.goals[..failure.goals.len().min(1)]);
        return Grade { affirmed: false, grade: 1 + failure.goals.len() + turned };
    }
    let (mut level, mut depth) = (system.to_vec(), 0);
    while !level.is_empty() {
        level.retain(|pair| pair.low != pair.high);
        depth += usize::from(!level.is_empty());
        let compound: Vec<Inequation> =
            level.iter().copied().filter(|pair| !types.is_param(pair.low)).collect();
        level = compound
            .into_iter()
            .flat_map(|pair| premises(alphabet, types, pair))
            .map(|premise| premise.pair)
            .collect();
    }
    Grade {
        affirmed: true,
        grade: depth + if depth > 1 { has_variance(alphabet, types, system) } else { 0 },
    }
}

/// `None` if the verdict is not the one `wanted`, or the system is not fit to be set.
pub fn solving(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    wanted: bool,
    watch: &Watch,
) -> Option<Grade> {
    let is_idle = |pair: &Inequation| {
        pair.low == pair.high || pair.sides().iter().all(|&ty| !types.is_param(ty))
    };
    if system.iter().any(is_idle) || solve::distinct(system.iter().copied()).len() < system.len() {
        return None;
    }
    let (mut types, system) = types.extract(system);
    let outcome = watch
        .within(budget::BY_HAND, || {
            solve::solve(alphabet, &mut types, &system, &Wishes::default(), watch)
        })
        .ok()??;
    if matches!(outcome, Outcome::Solved(_)) != wanted {
        return None;
    }
    // Only the types that the system is about count, so that a large alphabet changes nothing.
    let rounds = match outcome {
        Outcome::Solved(solution) => {
            Figure1::following(alphabet, &mut types, &system, &solution.theta, watch).rounds.len()
                - 1
        }
        Outcome::Refuted(_) => {
            let mut figure = Figure1::new(alphabet, &mut types, &system);
            figure.run(alphabet, &mut types, ROUNDS, budget::BY_HAND, watch);
            figure.rounds.len()
                - 1
                - usize::from(figure.stop == Some(Stop::OutOfReach) && figure.rounds.len() > 2)
        }
    };
    let is_link = |pair: &&Inequation| pair.sides().iter().all(|&ty: &Ty| types.is_param(ty));
    // Over nullary types one round settles everything, and only chains of parameters add to it.
    let rounds = if types.width_of(&system) == 0 {
        1 + system.iter().filter(is_link).count()
    } else {
        rounds
    };
    let extras = has_variance(alphabet, &types, &system) + lacks_join(alphabet, &types, &system);
    Some(Grade { affirmed: wanted, grade: rounds + if rounds > 1 { extras } else { 0 } })
}

/// Of a term. Its levels are the copies of signatures that a type has to pass through.
pub fn typing(
    alphabet: &Alphabet,
    query: &mut Query,
    may_be_anything: bool,
    watch: &Watch,
) -> Option<Grade> {
    let Query { types, system, subject, .. } = query;
    let sites = &subject.as_ref()?.sites;
    let outcome = watch
        .within(budget::BY_HAND, || {
            solve::solve(alphabet, types, system, &Wishes::default(), watch)
        })
        .ok()??;
    let result = subject.as_ref()?.result;
    let needed: Vec<usize> = match outcome {
        // Every type is right for `first(nil)`, so there is nothing to find out.
        Outcome::Solved(ref solution)
            if !may_be_anything && types.is_param(solution.theta.of(result)) =>
        {
            return None;
        }
        Outcome::Solved(_) => (0..system.len()).collect(),
        Outcome::Refuted(refutation) => {
            diagnose(alphabet, types, system, refutation, Effort::Brief, watch).core
        }
    };
    let parents = needed.iter().filter_map(|&at| Some(sites.all[sites.origin(at)?.0].parent?.0));
    let mut generic: Vec<_> = parents
        .filter(|&site| sites.signature(site).is_some_and(|own| !own.params.is_empty()))
        .collect();
    generic.sort_unstable();
    generic.dedup();
    let involved: Vec<Inequation> = needed.iter().map(|&at| system[at]).collect();
    let extras = has_variance(alphabet, types, &involved) + lacks_join(alphabet, types, &involved);
    let levels = if needed.len() == 1 { 1 } else { 1 + generic.len().min(3) };
    Some(Grade {
        affirmed: matches!(outcome, Outcome::Solved(_)),
        grade: levels + if levels > 1 { extras } else { 0 },
    })
}
