//! `why`: the evidence behind the last answer.

use super::derivation::term_derivation;
use super::descent::Descent;
use super::fault::explain;
use super::quoting::quote;
use super::subtyping::subtype_derivation;
use crate::answer::{Answer, Body, Cause, Explanation, Headline};
use crate::env::{Env, Query};
use crate::query::call::Call;
use crate::query::decide::{solve_query, undecided};
use crate::query::last::{Finding, Last};
use crate::query::present::printer::{BRIEF_ENTRIES, Printer};
use crate::solve::{Effort, Outcome, Refutation};
use crate::types::{Failure, Substitution, Ty};

pub fn evidence(env: &Env, call: &Call, Last { query, finding }: &mut Last) -> Answer {
    if matches!(finding, Finding::Solvable) {
        *finding = Finding::Decision(solve_query(env, query, &call.watch));
    }
    match finding {
        Finding::Relation(Ok(())) => subtype_derivation(env, query, call.detail),
        Finding::Relation(Err(failure)) => way_down(env, call, query, failure),
        Finding::Decision(Ok(Outcome::Refuted(refutation))) => core(env, call, query, *refutation),
        Finding::Decision(Ok(Outcome::Solved(solution))) if query.subject.is_some() => {
            term_derivation(env, query, &mut solution.theta, call.detail)
        }
        Finding::Decision(Ok(Outcome::Solved(solution))) => {
            instances(env, call, query, &mut solution.theta)
        }
        Finding::Decision(Err(halt)) => {
            Answer::ok(Body::Unknown(undecided(env, Some(query), *halt)))
        }
        Finding::Solvable => Answer::done(),
    }
}

fn way_down(env: &Env, call: &Call, query: &mut Query, failure: &Failure) -> Answer {
    let descent = Descent::of(query.overlay.over(env), &mut query.types, failure);
    let mut printer = Printer::of(env, query, call.detail);
    let core = vec![(
        printer.pair(failure.goals.first().copied().unwrap_or(failure.pair)),
        Cause::Written,
    )];
    let (reason, story) = (descent.reason(&mut printer), descent.story(&mut printer));
    let headline = Headline::Subtyping(crate::answer::Reason { step: None, ..reason });
    let explanation = Box::new(Explanation { headline, marks: Vec::new(), story });
    printer.finish(Answer::ok(Body::Core { core, minimal: true, explanation }))
}

/// Where the inequation with this index comes from.
pub fn cause(env: &Env, query: &Query, index: usize) -> Cause {
    let Some(subject) = &query.subject else { return Cause::Written };
    match subject.sites.origin(index) {
        Some((site, None)) => Cause::Subterm(quote(env, subject, site, 40)),
        Some((site, Some(_))) => Cause::Bound(quote(env, subject, site, 40)),
        None => Cause::Written,
    }
}

fn core(env: &Env, call: &Call, query: &mut Query, refutation: Refutation) -> Answer {
    let (explanation, diagnosis) =
        explain(env, query, refutation, Effort::Full, call.detail, &call.watch);

    let mut printer = Printer::with_origins(env, query, call.detail);
    let (core, omitted) = printer.list(&diagnosis.core, BRIEF_ENTRIES, |printer, &at| {
        (printer.pair(query.system[at]), cause(env, query, at))
    });
    let body = Body::Core { core, minimal: diagnosis.minimal, explanation: Box::new(explanation) };
    printer.finish(Answer { omitted, ..Answer::ok(body) })
}

fn instances(env: &Env, call: &Call, query: &mut Query, theta: &mut Substitution) -> Answer {
    let instance = theta.apply_all(&mut query.types, &query.system);
    let mut printer = Printer::of(env, query, call.detail);
    printer.adopt(&query.params, theta);
    let (given, _) = printer.system(&query.system, BRIEF_ENTRIES);
    printer
        .share(&instance[..given.len()].iter().flat_map(|pair| pair.sides()).collect::<Vec<Ty>>());
    let (instances, omitted) = printer.system(&instance, BRIEF_ENTRIES);
    printer.finish(Answer {
        omitted,
        ..Answer::ok(Body::Instances(given.into_iter().zip(instances).collect()))
    })
}
