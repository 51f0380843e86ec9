//! `solve`, `check`, `infer`, `ineq` and `nf`.

use super::call::Call;
use super::explain::fault::explain;
use super::last::{Finding, Last};
use super::present::describe;
use super::present::printer::{BRIEF_ENTRIES, Printer};
use super::present::refusal;
use super::read::term::{self, Stated};
use super::read::types::Scope;
use crate::answer::{
    Answer, Body, Detail, Error, Fragment, Note, Table, Typing, Undecided, Verdict,
};
use crate::budget;
use crate::env::{Barrier, Env, Parameters, Query};
use crate::solve::{self, Aim, Effort, Leastness, Outcome, Solution, Tie, Wish, Wishes};
use crate::syntax::Span;
use crate::syntax::tree::{Command, Goal, Judgement, System};
use crate::types::{Inequation, Substitution, Ty};
use crate::typing::{Obstacle, Opened};
use crate::watch::{Halt, Watch};

/// In a system up to this size, each parameter is kept close to its bounds, for readability.
const READABLE: usize = 60;

/// A query, and what is worth saying about its names; or the halt that kept it from being one.
pub type Prepared = Result<(Query, Vec<Note>), Halt>;

pub fn reduce(
    env: &Env,
    call: &Call,
    Stated { claim, overlay, notes }: Stated,
) -> Result<Prepared, Error> {
    match env.reduce(claim.clone(), overlay, &Opened::default(), &call.watch) {
        Ok(query) => Ok(Ok((query, notes))),
        Err(Barrier::Term(Obstacle::Halted(halt))) if halt != Halt::Memory => Ok(Err(halt)),
        Err(barrier) => Err(refusal::of_claim(env, call, &claim, barrier)),
    }
}

pub fn prepare(env: &Env, call: &Call, goal: &Goal) -> Result<Prepared, Error> {
    let stated = match goal {
        Goal::Solve(system) => return Ok(Ok((Scope::new(env, call).system(system)?, Vec::new()))),
        Goal::Check(judgement) => term::judgement(env, call, judgement, Parameters::Flexible)?,
        Goal::Rigid(judgement) => term::judgement(env, call, judgement, Parameters::Rigid)?,
        Goal::Def { head, body } => term::definition(env, call, *head, *body)?.1,
    };
    reduce(env, call, stated)
}

/// The same where a halt can only be an error.
pub fn prepare_whole(env: &Env, call: &Call, goal: &Goal) -> Result<(Query, Vec<Note>), Error> {
    prepare(env, call, goal)?.map_err(|halt| call.halted(halt))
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
            term::judgement(env, call, judgement, Parameters::Flexible).map(drop)
        }
        Command::Ask(question, _) => is_well_formed(env, call, question),
        _ => Ok(()),
    }
}

pub fn decide(env: &Env, call: &Call, goal: &Goal) -> Result<(Answer, Option<Last>), Error> {
    let (mut query, notes) = match prepare(env, call, goal)? {
        Ok(prepared) => prepared,
        Err(halt) => return Ok((unknown(env, None, halt), None)),
    };
    let mut decision = solve_query(env, &mut query, &call.watch);
    let mut answer = conclude(env, call, &mut query, &mut decision);
    answer.notes.splice(..0, notes);
    Ok((answer, Some(Last { query, finding: Finding::Decision(decision) })))
}

pub fn infer(
    env: &Env,
    call: &Call,
    judgement: &Judgement,
) -> Result<(Answer, Option<Last>), Error> {
    let (mut query, notes) =
        match reduce(env, call, term::judgement(env, call, judgement, Parameters::Flexible)?)? {
            Ok(prepared) => prepared,
            Err(halt) => return Ok((unknown(env, None, halt), None)),
        };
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
        .with_notes(notes))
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
        Some(subject) => {
            let is_closed = subject.context.iter().all(|&ty| query.types.is_closed(ty));
            let others = subject.context.iter().map(|&ty| Wish::greatest(ty)).collect();
            Wishes {
                result: Some(subject.result),
                aim: if is_closed { Aim::Least } else { Aim::CloseToBounds },
                others,
                tie: Tie::First,
            }
        }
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
            Answer::new(verdict, Body::Refuted(Box::new(explanation)))
        }
        Err(halt) => unknown(env, Some(query), *halt),
    }
}

fn well_typed(env: &Env, call: &Call, query: &mut Query, solution: &mut Solution) -> Answer {
    let Some(subject) = &query.subject else { return unknown(env, None, Halt::Fault) };
    let written = [subject.result].into_iter().chain(subject.context.iter().copied());
    let values: Vec<Ty> = written.map(|ty| solution.theta.apply(&mut query.types, ty)).collect();
    let is_flexible = matches!(subject.claim.parameters, Parameters::Flexible);
    let rival = (solution.leastness == Leastness::Tied && query.system.len() <= READABLE)
        .then(|| rival(env, query, values[0], &call.watch));
    let mut answer = typing_answer(env, call, query, &solution.theta, &values, None);
    if solution.leastness == Leastness::CutShort {
        answer.notes.push(Note::LeastCutShort);
    }
    answer.notes.extend(
        rival
            .flatten()
            .map(|rival| Note::NoLeastType(Printer::of(env, query, Detail::Brief).ty(rival))),
    );
    if is_flexible {
        answer.notes.extend(instantiated(env, call, query, &solution.theta));
    }
    answer
}

/// Another type of the term, such that none of its types is below both that and `shown`.
fn rival(env: &Env, query: &mut Query, shown: Ty, watch: &Watch) -> Option<Ty> {
    let (wishes, alphabet) =
        (Wishes { tie: Tie::Second, ..wishes(query) }, query.overlay.over(env));
    let (result, types) = (wishes.result?, &mut query.types);
    let decide = |system: &[Inequation], wishes: &Wishes, types: &mut _| {
        watch
            .within(budget::SIDE_LOOK, || solve::solve(alphabet, types, system, wishes, watch))
            .ok()
            .flatten()
    };
    let Outcome::Solved(mut other) = decide(&query.system, &wishes, types)? else { return None };
    let rival = Some(other.theta.apply(types, result)).filter(|&rival| rival != shown)?;
    let below_both =
        [&query.system[..], &[shown, rival].map(|ty| Inequation::new(result, ty))].concat();
    matches!(decide(&below_both, &Wishes::default(), types)?, Outcome::Refuted(_)).then_some(rival)
}

/// Says so if written parameters did not stay distinct parameters.
fn instantiated(env: &Env, call: &Call, query: &Query, theta: &Substitution) -> Option<Note> {
    let claim = &query.subject.as_ref().filter(|_| !query.params.is_empty())?.claim;
    let mut printer = Printer::of(env, query, Detail::Brief);
    printer.adopt(&query.params, theta);
    let values = query
        .params
        .iter()
        .take(BRIEF_ENTRIES)
        .map(|(param, name)| (name.clone(), printer.ty(theta.of(*param))));
    let table: Table = values.filter(|(name, value)| *name != value.head().name).collect();
    let start = Span { end: call.proper.start, ..call.proper };
    let is_check =
        call.text(call.proper).get(..5).is_some_and(|word| word.eq_ignore_ascii_case("check"));
    let command = call.rewritten(start, "rigid ").filter(|_| is_check && claim.bounds.is_empty());
    (!table.is_empty()).then_some(Note::Instantiated(table, command))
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
    let mut printer = Printer::of(env, query, call.detail);
    printer.adopt(&query.params, theta);
    let (typing, omitted) = typing(&mut printer, query, values, constraints);
    printer.finish(Answer { omitted, ..Answer::new(Verdict::WellTyped, Body::Typing(typing)) })
}

pub fn undecided(env: &Env, query: Option<&Query>, halt: Halt) -> Undecided {
    let fragment =
        query.filter(|_| matches!(halt, Halt::Time(_) | Halt::Memory)).and_then(|query| {
            let watch = Watch::new(Some(std::time::Duration::from_secs(1)), Default::default());
            match describe::fragment(query.overlay.over(env), &watch) {
                mixed @ Fragment::Mixed(_) if query.types.width_of(&query.system) > 1 => {
                    Some(mixed)
                }
                templated @ Fragment::Templated(_) => Some(templated),
                _ => None,
            }
        });
    Undecided { halt, fragment }
}

pub fn unknown(env: &Env, query: Option<&Query>, halt: Halt) -> Answer {
    let answer = Answer::new(Verdict::Unknown, Body::Unknown(undecided(env, query, halt)));
    answer.with_notes(matches!(halt, Halt::Time(_)).then_some(Note::TimeLimit))
}
