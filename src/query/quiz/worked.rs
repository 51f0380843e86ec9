//! The answer to a question, with its reasons.

use super::nudge::nudges;
use crate::answer::{Answer, Body, Error, Nudge, Verdict};
use crate::env::Env;
use crate::query::call::Call;
use crate::query::change::change;
use crate::query::decide::{decide, infer, nf, prepare_whole};
use crate::query::explain::descent::Descent;
use crate::query::explain::why::{cause, evidence};
use crate::query::last::Last;
use crate::query::present::printer::{BRIEF_ENTRIES, Printer};
use crate::query::read::types::Scope;
use crate::query::subtype::subtype;
use crate::syntax::tree::{Command, Goal, System};
use crate::types::decompose;

/// The first inequation whose normal form is false, and why.
fn falsehood(env: &Env, call: &Call, system: &System) -> Option<Nudge> {
    let mut query = Scope::new(env, call).system(system).ok()?;
    let (alphabet, goals) = (query.overlay.over(env), query.system.iter().copied());
    let failure =
        decompose(alphabet, &mut query.types, goals, &call.watch, |_, _| true).ok()?.err()?;
    let descent = Descent::of(alphabet, &mut query.types, &failure);
    let mut printer = Printer::of(env, &query, call.detail);
    Some(Nudge::IsFalse(
        printer.pair(failure.goals.first().copied().unwrap_or(failure.pair)),
        Box::new(descent.reason(&mut printer)),
    ))
}

/// The inequations of a term, each with its subterm.
fn origins(env: &Env, call: &Call, goal: &Goal) -> Result<Answer, Error> {
    let (query, _) = prepare_whole(env, call, goal)?;
    let mut printer = Printer::with_origins(env, &query, call.detail);
    let indices: Vec<usize> = (0..query.system.len()).collect();
    let (lines, omitted) = printer.list(&indices, BRIEF_ENTRIES, |printer, &at| {
        (printer.pair(query.system[at]), cause(env, &query, at))
    });
    Ok(printer.finish(Answer { omitted, ..Answer::ok(Body::Origins(lines)) }))
}

pub fn worked(env: &Env, call: &Call, question: &Command) -> Vec<Result<Answer, Error>> {
    // A negative answer has its reasons in it.
    let with_evidence = |found: Result<(Answer, Option<Last>), Error>| match found {
        Ok((answer, Some(mut last)))
            if matches!(
                answer.verdict,
                Verdict::Holds | Verdict::Solvable | Verdict::WellTyped
            ) =>
        {
            vec![Ok(Answer { notes: Vec::new(), ..answer }), Ok(evidence(env, call, &mut last))]
        }
        other => vec![other.map(|(answer, _)| answer)],
    };
    let with_steps = |answer: Result<Answer, Error>| {
        let steps = nudges(env, call, question)
            .into_iter()
            .flatten()
            .filter(|nudge| matches!(nudge, Nudge::Arguments(..)));
        [answer].into_iter().chain(steps.map(|nudge| Ok(Answer::ok(Body::Hint(nudge))))).collect()
    };
    match question {
        Command::Subtype(system) => with_evidence(subtype(env, call, system)),
        _ if let Some(goal) = question.goal() => with_evidence(decide(env, call, goal)),
        Command::Infer(judgement) => with_evidence(infer(env, call, judgement)),
        Command::Nf(system) => {
            let mut steps: Vec<Result<Answer, Error>> = with_steps(nf(env, call, system));
            steps.extend(
                falsehood(env, call, system).map(|nudge| Ok(Answer::ok(Body::Hint(nudge)))),
            );
            steps
        }
        Command::Ineq(goal) => vec![origins(env, call, goal)],
        Command::Change(order) => vec![
            change(&mut env.clone(), call, order)
                .map(|_| Answer::done())
                .map_err(|error| Error { offers: Vec::new(), ..error }),
        ],
        _ => Vec::new(),
    }
}
