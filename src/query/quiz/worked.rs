//! The answer to a question, with its reasons.

use super::nudge::nudges;
use crate::answer::{Answer, Body, Error, Nudge, Verdict};
use crate::env::Env;
use crate::query::call::Call;
use crate::query::change::change;
use crate::query::decide::{decide, ineq, nf};
use crate::query::explain::why::evidence;
use crate::query::last::Last;
use crate::query::subtype::subtype;
use crate::syntax::tree::Command;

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
            .filter(|nudge| matches!(nudge, Nudge::Arguments(..) | Nudge::Signatures(_)));
        [answer].into_iter().chain(steps.map(|nudge| Ok(Answer::ok(Body::Hint(nudge))))).collect()
    };
    match question {
        Command::Subtype(system) => with_evidence(subtype(env, call, system)),
        _ if let Some(goal) = question.goal() => with_evidence(decide(env, call, goal)),
        Command::Nf(system) => with_steps(nf(env, call, system)),
        Command::Ineq(goal) => with_steps(ineq(env, call, goal)),
        Command::Change(order) => vec![
            change(&mut env.clone(), call, order)
                .map(|_| Answer::done())
                .map_err(|error| Error { offers: Vec::new(), ..error }),
        ],
        _ => Vec::new(),
    }
}
