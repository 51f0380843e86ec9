//! `solve`, `check`, `infer`, `ineq` and `nf`.

use std::sync::Arc;

use super::call::{Call, Stated};
use super::explain::fault::explain;
use super::last::{Finding, Last};
use super::present::printer::{BRIEF_ENTRIES, Printer};
use super::present::{describe, refusal};
use super::read::claim;
use super::remarks;
use crate::answer::{
    Answer, Body, Detail, Error, Fragment, Note, Problem, Table, Typing, Undecided, Verdict,
};
use crate::budget;
use crate::env::{Barrier, Env, Parameters, Query};
use crate::query::read::types::Scope;
use crate::solve::{self, Effort, Outcome, Solution, Wish, Wishes};
use crate::syntax::tree::{Command, Goal, Judgement, System};
use crate::types::{Dir, Enclosure, Inequation, Substitution, Ty};
use crate::typing::{Obstacle, Opened, Signature};
use crate::watch::{Halt, Timeout, Watch};

/// In a system up to this size, each parameter is kept close to its bounds, for readability.
const READABLE: usize = 60;

/// A query, and what is worth saying about its names; or the halt that kept it from being one.
pub type Prepared = Result<(Query, Vec<Note>), Halt>;

pub fn reduce(env: &Env, call: &Call, Stated { claim, notes }: Stated) -> Result<Prepared, Error> {
    match env.reduce(claim.clone(), &Opened::default(), &call.watch) {
        Ok(query) => Ok(Ok((query, notes))),
        Err(Barrier::Term(Obstacle::Halted(halt)))
            if !matches!(halt, Halt::Memory | Halt::Signatures) =>
        {
            Ok(Err(halt))
        }
        Err(barrier) => Err(refusal::of_claim(env, call, &claim, barrier)),
    }
}

pub fn prepare(env: &Env, call: &Call, goal: &Goal) -> Result<Prepared, Error> {
    let stated = match goal {
        Goal::Solve(system) => return Ok(Ok((Scope::new(env, call).system(system)?, Vec::new()))),
        Goal::Check(judgement) => claim::judgement(env, call, judgement, Parameters::Flexible)?,
        Goal::Rigid(judgement) => claim::judgement(env, call, judgement, Parameters::Rigid)?,
        Goal::Def { head, body } => Stated {
            claim: claim::definition(env, call, *head, *body)?.1.remove(0),
            notes: Vec::new(),
        },
        Goal::Prolog(_) | Goal::Clause(_) => {
            let translator =
                call.notations.translator.as_ref().ok_or_else(|| call.refuse(Problem::NoQuery))?;
            return Ok(Ok((translator.translate(env, call, goal)?, Vec::new())));
        }
    };
    reduce(env, call, stated)
}

/// The same where a halt can only be an error.
pub fn prepare_whole(env: &Env, call: &Call, goal: &Goal) -> Result<(Query, Vec<Note>), Error> {
    prepare(env, call, goal)?.map_err(|halt| call.halted(halt))
}

/// The query of an `infer` that is posed as a question, whose reply is just a type.
pub fn prepare_inference(env: &Env, call: &Call, judgement: &Judgement) -> Result<Query, Error> {
    let stated = claim::judgement(env, call, judgement, Parameters::Flexible)?;
    let (query, _) = reduce(env, call, stated)?.map_err(|halt| call.halted(halt))?;
    let mut context = query.subject.iter().flat_map(|subject| &subject.context);
    if context.all(|&ty| query.types.is_closed(ty)) {
        Ok(query)
    } else {
        Err(call.refuse(Problem::OpenTerm))
    }
}

/// Checks the names and arities of a query, without answering it.
pub fn is_well_formed(env: &Env, call: &Call, command: &Command) -> Result<(), Error> {
    match command {
        Command::Subtype(system) | Command::Nf(system) | Command::Inst(system) => {
            Scope::new(env, call).system(system).map(drop)
        }
        _ if let Some(goal) = command.goal() => prepare(env, call, goal).map(drop),
        Command::Ineq(goal) => prepare(env, call, goal).map(drop),
        Command::Step(crate::syntax::tree::Stride::Start(goal)) => {
            prepare(env, call, goal).map(drop)
        }
        Command::Infer(judgement) => {
            claim::judgement(env, call, judgement, Parameters::Flexible).map(drop)
        }
        Command::Ask { question, .. } => is_well_formed(env, call, question),
        _ => Ok(()),
    }
}

pub fn decide(env: &Env, call: &Call, goal: &Goal) -> Result<(Answer, Option<Last>), Error> {
    let (mut query, notes) = match prepare(env, call, goal)? {
        Ok(prepared) => prepared,
        Err(halt) => return Ok((unknown(env, None, halt), None)),
    };
    let known = query.subject.as_mut().and_then(|subject| subject.outcome.take());
    let mut decision = known.map_or_else(|| solve_query(env, &mut query, &call.watch), Ok);
    let mut answer = conclude(env, call, &mut query, &mut decision);
    answer.notes.splice(..0, notes);
    answer.notes.extend(call.extension().note_on_command(env, call));
    Ok((answer, Some(Last { query, finding: Finding::Decision(decision) })))
}

/// The same for a `check` of this judgement.
pub fn decide_judgement(
    env: &Env,
    call: &Call,
    judgement: &Judgement,
) -> Result<(Answer, Option<Last>), Error> {
    decide(env, call, &Goal::Check(Box::new(judgement.clone())))
}

pub fn infer(
    env: &Env,
    call: &Call,
    judgement: &Judgement,
) -> Result<(Answer, Option<Last>), Error> {
    let (mut query, notes) =
        match reduce(env, call, claim::judgement(env, call, judgement, Parameters::Flexible)?)? {
            Ok(prepared) => prepared,
            Err(halt) => return Ok((unknown(env, None, halt), None)),
        };
    if query.subject.as_ref().is_some_and(|subject| subject.is_told_by_signatures()) {
        let (answer, finding) = match env.infer(&mut query, &call.watch) {
            Ok(Ok(signatures)) => {
                (principal_typings(env, call, &query, &signatures), Finding::Solvable)
            }
            Ok(Err(refutation)) => failed(env, call, &mut query, Ok(Outcome::Refuted(refutation))),
            Err(halt) => failed(env, call, &mut query, Err(halt)),
        };
        return Ok((answer.with_notes(notes), Some(Last { query, finding })));
    }
    let (answer, finding) = match env.principal(&mut query, &call.watch) {
        Ok(Ok(principal)) => {
            let theta = query.params.iter().map(|&(param, _)| param).zip(principal.named).collect();
            let values: Vec<Ty> = principal.kept.iter().map(|wish| wish.ty).collect();
            (
                typing_answer(env, call, &query, &theta, &values, Some(&principal.system)),
                Finding::Solvable,
            )
        }
        Ok(Err(refutation)) => failed(env, call, &mut query, Ok(Outcome::Refuted(refutation))),
        Err(halt) => failed(env, call, &mut query, Err(halt)),
    };
    Ok((answer.with_notes(notes), Some(Last { query, finding })))
}

/// One typing for each signature, whose arguments are the term's variables.
fn principal_typings(
    env: &Env,
    call: &Call,
    query: &Query,
    signatures: &[Arc<Signature>],
) -> Answer {
    let (mut typings, mut answer) = (Vec::new(), Answer::done());
    for own in signatures {
        let mut printer =
            Printer::new(query.overlay.over(env), &own.types, &own.params, call.detail);
        printer.spelling = query.source.spelling;
        typings.push(
            typing(
                &mut printer,
                query,
                &[&[own.result], &own.args[..]].concat(),
                Some(&own.bounds),
            )
            .0,
        );
        answer = printer.finish(answer);
    }
    Answer { verdict: Verdict::WellTyped, body: Body::Principal(typings), ..answer }
}

/// Raises the term's type, which is the first of `values`, and lowers those of its variables, until
/// they mention no captured type.
pub fn remove_captures(env: &Env, query: &mut Query, values: &mut [Ty]) {
    let Some(captured) = query.subject.as_ref().and_then(|subject| subject.captured.as_ref())
    else {
        return;
    };
    let (alphabet, types) = (query.overlay.over(env), &mut query.types);
    if let Some(mut enclosure) = Enclosure::new(alphabet, types, &captured.captures.ends) {
        for (at, value) in values.iter_mut().enumerate() {
            *value = enclosure.beyond(types, *value, if at == 0 { Dir::Up } else { Dir::Down });
        }
    }
}

/// The answer to a query that has no solution, or stays undecided.
pub fn failed(
    env: &Env,
    call: &Call,
    query: &mut Query,
    mut decision: Result<Outcome, Halt>,
) -> (Answer, Finding) {
    (conclude(env, call, query, &mut decision), Finding::Decision(decision))
}

pub fn ineq(env: &Env, call: &Call, goal: &Goal) -> Result<Answer, Error> {
    let (query, notes) = prepare_whole(env, call, goal)?;
    Ok(listing(env, call, &query, Some(solve::distinct(query.system.iter().copied())))
        .with_notes(notes)
        .with_notes(remarks::one_choice(env, &query)))
}

pub fn nf(env: &Env, call: &Call, system: &System) -> Result<Answer, Error> {
    let mut query = Scope::new(env, call).system(system)?;
    let normal = solve::nf(query.overlay.over(env), &mut query.types, &query.system, &call.watch);
    Ok(listing(env, call, &query, normal.map_err(|halt| call.halted(halt))?))
}

fn listing(env: &Env, call: &Call, query: &Query, system: Option<Vec<Inequation>>) -> Answer {
    let mut printer = Printer::with_origins(env, query, call.detail);
    let (system, omitted) = system.map(|system| printer.system(&system, BRIEF_ENTRIES)).unzip();
    printer.finish(Answer { omitted: omitted.unwrap_or(0), ..Answer::ok(Body::System(system)) })
}

fn wishes(query: &Query) -> Wishes {
    match &query.subject {
        Some(subject) => subject.wishes(&query.types),
        None if query.system.len() > READABLE => Wishes::default(),
        None => Wishes {
            others: query.params.iter().map(|&(ty, _)| Wish::least(ty)).collect(),
            ..Wishes::default()
        },
    }
}

pub fn solve_query(env: &Env, query: &mut Query, watch: &Watch) -> Result<Outcome, Halt> {
    let wishes = wishes(query);
    solve::solve(query.overlay.over(env), &mut query.types, &query.system, &wishes, watch)
}

/// The answer to `solve` or `check`.
pub fn conclude(
    env: &Env,
    call: &Call,
    query: &mut Query,
    decision: &mut Result<Outcome, Halt>,
) -> Answer {
    match decision {
        Ok(Outcome::Solved(solution)) if query.subject.is_some() => {
            well_typed(env, call, query, solution)
        }
        Ok(Outcome::Solved(Solution { theta, .. })) => {
            let mut printer = Printer::of(env, query, call.detail);
            printer.adopt(&query.params, theta);
            let (shown, _) = printer.shown(&query.params, BRIEF_ENTRIES);
            printer.share(&shown.iter().map(|&(param, _)| theta.of(param)).collect::<Vec<Ty>>());
            let binding = |printer: &mut Printer, (param, name): &(Ty, _)| {
                (Clone::clone(name), printer.ty(theta.of(*param)))
            };
            let (table, omitted) = printer.list(&query.params, BRIEF_ENTRIES, binding);
            printer
                .finish(Answer { omitted, ..Answer::new(Verdict::Solvable, Body::Solution(table)) })
        }
        Ok(Outcome::Refuted(refutation)) => {
            let verdict =
                if query.subject.is_some() { Verdict::IllTyped } else { Verdict::Unsolvable };
            let (explanation, _) =
                explain(env, query, *refutation, Effort::Brief, Detail::Brief, &call.watch);
            let note = remarks::other_wildcard(env, query, &explanation, &call.watch);
            let terms = query.subject.as_ref().and(call.foreign_terms());
            let slips = terms.map(|terms| terms.slips(env, call)).unwrap_or_default();
            Answer::new(verdict, Body::Refuted(Box::new(explanation)))
                .with_notes(note)
                .with_notes(slips)
        }
        Err(halt) => unknown(env, Some(query), *halt),
    }
}

fn well_typed(env: &Env, call: &Call, query: &mut Query, solution: &mut Solution) -> Answer {
    let Some(subject) = &query.subject else { return unknown(env, None, Halt::Fault) };
    let written = [subject.result].into_iter().chain(subject.context.iter().copied());
    let mut values: Vec<Ty> =
        written.map(|ty| solution.theta.apply(&mut query.types, ty)).collect();
    remove_captures(env, query, &mut values);
    let notes = remarks::on_typing(env, call, query, solution, values[0]);
    typing_answer(env, call, query, &solution.theta, &values, None).with_notes(notes)
}

/// `values` are the term's type and then its variables' types.
pub fn typing(
    printer: &mut Printer,
    query: &Query,
    values: &[Ty],
    constraints: Option<&[Inequation]>,
) -> (Typing, usize) {
    let (variables, omitted) = printer.shown(&values[1..], BRIEF_ENTRIES);
    let sides = constraints.into_iter().flatten().flat_map(|pair| pair.sides());
    printer.share(&values[..=variables.len()].iter().copied().chain(sides).collect::<Vec<Ty>>());
    let names = query.subject.iter().flat_map(|subject| subject.variables());
    let context: Table =
        names.zip(variables).map(|((name, _), &ty)| (name.clone(), printer.ty(ty))).collect();
    let most = if printer.detail == Detail::Whole { usize::MAX } else { 200 };
    let term = query
        .subject
        .as_ref()
        .map_or_else(String::new, |subject| query.source.quote(subject.claim.body.spans[0], most));
    let ty = printer.ty(values[0]);
    let (constraints, more) =
        constraints.map(|system| printer.system(system, BRIEF_ENTRIES)).unzip();
    (Typing { term, ty, context, constraints }, omitted + more.unwrap_or(0))
}

fn typing_answer(
    env: &Env,
    call: &Call,
    query: &Query,
    theta: &Substitution,
    values: &[Ty],
    constraints: Option<&[Inequation]>,
) -> Answer {
    let bounds = constraints.unwrap_or_default();
    env.audit(query, || Signature::extract(&query.types, &values[1..], values[0], bounds));
    let mut printer = Printer::of(env, query, call.detail);
    printer.adopt(&query.params, theta);
    let (typing, omitted) = typing(&mut printer, query, values, constraints);
    printer.finish(Answer { omitted, ..Answer::new(Verdict::WellTyped, Body::Typing(typing)) })
}

pub fn undecided(env: &Env, query: Option<&Query>, halt: Halt) -> Undecided {
    let fragment = match (halt, query) {
        (Halt::Timeout(_) | Halt::Memory, Some(query)) => hard_fragment(env, query),
        _ => None,
    };
    Undecided { halt, fragment }
}

/// The alphabet's case, if that may be why the query was not decided.
fn hard_fragment(env: &Env, query: &Query) -> Option<Fragment> {
    let (alphabet, watch) = (
        query.overlay.over(env),
        Watch::new(Some(Timeout::Steps(budget::FRAGMENT)), Default::default()),
    );
    // With overloads, the time may have gone to the many choices and not to any one system.
    if query.subject.as_ref().is_some_and(|subject| subject.unsettled.is_some()) {
        let (mut types, system) = query.types.extract(&query.system);
        if solve::solve(alphabet, &mut types, &system, &Wishes::default(), &watch.renewed()).is_ok()
        {
            return None;
        }
    }
    match describe::fragment(alphabet, &watch) {
        mixed @ (Fragment::Mixed(_) | Fragment::Records)
            if query.types.width_of(&query.system) > 1 =>
        {
            Some(mixed)
        }
        templated @ Fragment::Templated(_) => Some(templated),
        _ => None,
    }
}

pub fn unknown(env: &Env, query: Option<&Query>, halt: Halt) -> Answer {
    let answer = Answer::new(Verdict::Unknown, Body::Unknown(undecided(env, query, halt)));
    answer.with_notes(matches!(halt, Halt::Timeout(_)).then_some(Note::TimeLimit))
}
