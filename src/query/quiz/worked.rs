//! The answer to a question, with its reasons.

use super::nudge::nudges;
use crate::answer::{
    Answer, Body, Error, Notation, Note, Nudge, SymbolKind, Type, Typing, Verdict,
};
use crate::env::Env;
use crate::query::call::Call;
use crate::query::change::change;
use crate::query::decide::{decide, infer, nf, prepare_whole};
use crate::query::explain::descent::Descent;
use crate::query::explain::why::{cause, evidence};
use crate::query::last::Last;
use crate::query::present::printer::{BRIEF_ENTRIES, Printer};
use crate::query::read::types::Scope;
use crate::query::remarks;
use crate::query::subtype::subtype;
use crate::syntax::Parsed;
use crate::syntax::tree::{Command, Goal, Judgement, System};
use crate::types::decompose;

/// Principal typings of one term that each get a derivation, at most.
const TREES: usize = 12;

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
    let answer = printer.finish(Answer { omitted, ..Answer::ok(Body::Origins(lines)) });
    Ok(answer.with_notes(remarks::one_choice(env, &query)))
}

/// A derivation of each principal typing in `answer`, unless one of them cannot be had.
fn proofs(env: &Env, call: &Call, judgement: &Judgement, answer: &Answer) -> Option<Vec<Answer>> {
    let typings = match &answer.body {
        Body::Typing(typing) => std::slice::from_ref(typing),
        Body::Principal(typings) => typings,
        _ => return None,
    };
    if answer.elided || !answer.parts.is_empty() || typings.len() > TREES {
        return None;
    }
    let term = call.text(call.tree[judgement.term].span);
    typings.iter().map(|typing| proof(env, call, term, typing)).collect()
}

/// Checks the typing as it is printed, for all types that keep its bounds, just as a reader could.
fn proof(env: &Env, call: &Call, term: &str, typing: &Typing) -> Option<Answer> {
    let Typing { ty, context, constraints, .. } = typing;
    let written = |ty: &Type| {
        let mut text = String::new();
        ty.write(Notation::Text, false, &mut text);
        text
    };
    let mut claim = format!("({term}) : {}", written(ty));
    if !context.is_empty() {
        let variables = context.iter().map(|(name, ty)| format!("{name} : {}", written(ty)));
        claim = format!("{} |- {claim}", variables.collect::<Vec<String>>().join(", "));
    }
    for (at, [low, high]) in constraints.iter().flatten().enumerate() {
        let before = if at == 0 { " where" } else { "," };
        claim += &format!("{before} {} <= {}", written(low), written(high));
    }
    // The term's own parameters may have got types, which only a plain `check` allows.
    let is_closed = ty.0.iter().all(|symbol| symbol.kind != SymbolKind::Parameter);
    let parsed = Parsed::written_for(
        &format!("{}check {claim}", if is_closed { "" } else { "rigid " }),
        env,
    )?;
    let goal = parsed.command.as_ref().ok()?.goal()?;
    let call = call.inner(&parsed, call.detail);
    let (answer, last) = decide(env, &call, goal).ok()?;
    if answer.verdict != Verdict::WellTyped {
        return None;
    }
    Some(evidence(env, &call, &mut last?))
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
        Command::Infer(judgement) => match infer(env, call, judgement) {
            Ok((answer, Some(mut last))) if answer.verdict == Verdict::WellTyped => {
                let trees = proofs(env, call, judgement, &answer).unwrap_or_else(|| {
                    vec![evidence(env, call, &mut last).with_notes([Note::TreeOfInstance])]
                });
                [Answer { notes: Vec::new(), ..answer }].into_iter().chain(trees).map(Ok).collect()
            }
            other => with_evidence(other),
        },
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
