//! `trace`, `step` and `inst`.

use rustc_hash::FxHashMap;

use super::rounds::{attempts, departures, printer_for, system_views, table, view};
use crate::answer::{Answer, Attempt, Body, Detail, Error, Namespace, Note, Problem};
use crate::budget;
use crate::env::{Env, Query};
use crate::query::call::Call;
use crate::query::decide::{conclude, prepare, solve_query, unknown};
use crate::query::last::{Finding, Last};
use crate::query::present::printer::{BRIEF_ENTRIES, Printer};
use crate::query::read::type_names::{find_declared, parameter_name};
use crate::query::read::types::Scope;
use crate::solve::{Figure1, Leastness, Outcome, Refutation, Solution, Stop};
use crate::syntax::tree::{Binding, Goal, System};
use crate::types::{self, Con, Substitution, Ty};
use crate::typing::Name;
use crate::watch::Halt;

/// Systems up to which an exported trace is whole.
const DRAWN_SYSTEMS: usize = 40;
/// Inequations up to which a whole trace gets more steps.
const HOPEFUL: usize = 64;

/// A query that `step` is working through.
pub struct Stepping {
    query: Query,
    figure: Figure1,
    /// Whether the user has chosen a Φ, so that the rounds are not all of Figure 1's.
    chosen: bool,
}

/// What a step shows, with the stepping if it goes on and the query if it has ended.
pub type Stepped = (Answer, Option<Stepping>, Option<Last>);

fn reach(env: &Env, call: &Call, query: &Query) -> u64 {
    let alphabet = query.overlay.over(env);
    let is_finite =
        || !alphabet.has_templates() && alphabet.iter().all(|con| alphabet.arity(con) <= 1);
    let hopeful = call.detail == Detail::Whole && query.system.len() <= HOPEFUL && is_finite();
    Figure1::REACH * if hopeful { budget::WHOLE_REACH } else { 1 }
}

fn figure1(env: &Env, call: &Call, query: &mut Query) -> Figure1 {
    let (steps, alphabet) = (reach(env, call, query), query.overlay.over(env));
    let mut figure = Figure1::new(alphabet, &mut query.types, &query.system);
    figure.run(alphabet, &mut query.types, usize::MAX, steps, &call.watch);
    figure
}

pub fn trace(env: &Env, call: &Call, goal: &Goal) -> Result<(Answer, Option<Last>), Error> {
    let (mut query, notes) = match prepare(env, call, goal)? {
        Ok(prepared) => prepared,
        Err(halt) => return Ok((unknown(env, None, halt), None)),
    };
    let mut decision = solve_query(env, &mut query, &call.watch);
    let mut figure = figure1(env, call, &mut query);
    let mut answer = traced(env, call, &mut query, &mut figure, 0, &mut decision);
    answer.notes.splice(..0, notes);
    Ok((answer, Some(Last { query, finding: Finding::Decision(decision) })))
}

/// The trace of an earlier query, for a picture; `None` for a `subtype`.
pub fn trace_of(env: &Env, call: &Call, Last { query, finding }: &mut Last) -> Option<Answer> {
    let mut decision = match finding {
        Finding::Relation(_) => return None,
        Finding::Decision(decision) => decision.clone(),
        Finding::Solvable => solve_query(env, query, &call.watch),
    };
    let mut figure = figure1(env, call, query);
    let is_whole = call.full || figure.entries.len().max(query.system.len()) <= DRAWN_SYSTEMS;
    let call = call.renewed(if is_whole { Detail::Whole } else { Detail::Brief }).without_full();
    Some(traced(env, &call, query, &mut figure, 0, &mut decision))
}

pub fn inst(env: &Env, call: &Call, system: &System) -> Result<Answer, Error> {
    let mut query = Scope::new(env, call).system(system)?;
    let (steps, alphabet) = (reach(env, call, &query), query.overlay.over(env));
    let mut figure = Figure1::without_memory(alphabet, &mut query.types, &query.system);
    figure.run(alphabet, &mut query.types, 1, steps, &call.watch);
    let mut printer = printer_for(env, &query, &figure, call.detail);
    let numbers: Vec<usize> = (1..figure.entries.len()).collect();
    let systems = system_views(&mut printer, &figure, &numbers, BRIEF_ENTRIES, &[]);
    let truncated = figure.stop == Some(Stop::OutOfReach) || printer.is_full();
    let answer = Answer::ok(Body::Systems { systems, count: numbers.len(), truncated });
    Ok(printer.finish(answer.with_notes(departures(env, &query, &figure))))
}

impl Stepping {
    pub fn start(env: &Env, call: &Call, goal: &Goal) -> Result<Stepped, Error> {
        let (mut query, notes) = match prepare(env, call, goal)? {
            Ok(prepared) => prepared,
            Err(halt) => return Ok((unknown(env, None, halt), None, None)),
        };
        let figure = Figure1::new(query.overlay.over(env), &mut query.types, &query.system);
        let (answer, stepping, last) = Self { query, figure, chosen: false }.show(env, call, &[]);
        Ok((answer.with_notes(notes), stepping, last))
    }

    pub fn round(mut self, env: &Env, call: &Call) -> Stepped {
        let told = departures(env, &self.query, &self.figure);
        self.figure.run(
            self.query.overlay.over(env),
            &mut self.query.types,
            1,
            Figure1::REACH,
            &call.watch,
        );
        self.show(env, call, &told)
    }

    /// The heads that `written` gives the parameters of the first system of the latest round that
    /// it fits, with that system's number.
    pub fn read_choice(
        &self,
        env: &Env,
        call: &Call,
        written: &[Binding],
    ) -> Result<(usize, FxHashMap<Ty, Con>), Error> {
        let (figure, types) = (&self.figure, &self.query.types);
        let mut printer = printer_for(env, &self.query, figure, Detail::Brief);
        let mut named = |number: usize| -> Vec<(Name, Ty)> {
            let params = figure.choices.params(types, &figure.entries[number].system);
            params.into_iter().map(|param| (printer.name(param), param)).collect()
        };
        let spans = written.iter().map(|binding| call.tree[binding.parameter].span);
        let is_given =
            |name: &Name| spans.clone().any(|span| *parameter_name(call.text(span)) == **name);
        let mut latest = figure.rounds[figure.rounds.len() - 1].systems.clone();
        let first = latest.start;
        let fits = |params: Vec<(Name, Ty)>| {
            params.len() == written.len() && params.iter().all(|(name, _)| is_given(name))
        };
        let number = latest.find(|&number| fits(named(number))).unwrap_or(first);
        let (params, mut heads) = (named(number), FxHashMap::default());
        for (span, &Binding { ty: value, .. }) in spans.clone().zip(written) {
            let param = params.iter().find(|(name, _)| **name == *parameter_name(call.text(span)));
            let param = param.ok_or_else(|| {
                call.unknown(span, Namespace::Parameter, params.iter().map(|(name, _)| &**name))
            })?;
            let in_overlay = self.query.overlay.over(env).find(call.text(call.tree[value].head()));
            heads.insert(
                param.1,
                in_overlay.map_or_else(|| find_declared(env, call, call.tree[value].head()), Ok)?,
            );
        }
        let missing: Vec<Name> =
            params.into_iter().filter(|(name, _)| !is_given(name)).map(|(name, _)| name).collect();
        if missing.is_empty() {
            Ok((number, heads))
        } else {
            Err(call.refuse(Problem::IncompletePhi(missing)))
        }
    }

    /// Goes on by one Φ of the user's. One that is false, or leads to the memory, changes nothing.
    pub fn choose(
        mut self,
        env: &Env,
        call: &Call,
        (from, heads): (usize, FxHashMap<Ty, Con>),
    ) -> Stepped {
        let (alphabet, told) =
            (self.query.overlay.over(env), departures(env, &self.query, &self.figure));
        let head = |_: &types::Types, param: Ty| heads.get(&param).copied();
        let (phi, next) =
            match self.figure.apply(alphabet, &mut self.query.types, from, &call.watch, head) {
                Ok(applied) => applied,
                Err(halt) => return (unknown(env, None, halt), Some(self), None),
            };
        let outcome = match next.map(|system| (self.figure.remembers(&system), system)) {
            Ok((None, system)) => {
                self.figure.take(from, phi, system);
                return Self { chosen: true, ..self }.show(env, call, &told);
            }
            Ok((Some(known), _)) => Ok(known),
            Err(instance) => Err(instance),
        };
        let mut printer = printer_for(env, &self.query, &self.figure, call.detail);
        let attempt = Attempt {
            from,
            phi: table(&mut printer, &phi),
            outcome: outcome.map_err(|pair| printer.pair(pair)),
        };
        (printer.finish(Answer::ok(Body::DeadEnd(attempt))), Some(self), None)
    }

    /// The latest round, with the notes that have not been `told`.
    fn show(mut self, env: &Env, call: &Call, told: &[Note]) -> Stepped {
        let Self { query, figure, chosen } = &mut self;
        let latest = figure.rounds.len() - 1;
        let is_new = |note: &Note| {
            !told.iter().any(|old| std::mem::discriminant(old) == std::mem::discriminant(note))
        };
        let notes: Vec<Note> = departures(env, query, figure).into_iter().filter(is_new).collect();
        if figure.stop.is_none() {
            let mut printer = printer_for(env, query, figure, call.detail);
            let trace = Some(Box::new(view(&mut printer, figure, latest)));
            return (
                printer.finish(Answer { trace, notes, ..Answer::ok(Body::Unfinished) }),
                Some(self),
                None,
            );
        }
        // A dead end after a choice says nothing about the other choices.
        if *chosen && figure.stop == Some(Stop::Exhausted) {
            figure.stop = Some(Stop::DeadEnd);
        }
        let mut decision = solve_query(env, query, &call.watch);
        let mut answer = traced(env, call, query, figure, latest, &mut decision);
        if latest > 0 {
            answer.notes.extend(notes);
        }
        (answer, None, Some(Last { query: self.query, finding: Finding::Decision(decision) }))
    }
}

/// Brings the engine's decision together with Figure 1's, and returns the latter's solution. If
/// the two disagree, one of them has a bug, and the query gets no verdict.
fn reconcile(
    env: &Env,
    query: &mut Query,
    figure: &Figure1,
    decision: &mut Result<Outcome, Halt>,
    watch: &crate::watch::Watch,
) -> Option<Substitution> {
    match (figure.stop, &*decision) {
        (Some(Stop::Solved(_)), Ok(Outcome::Refuted(_)))
        | (Some(Stop::Exhausted), Ok(Outcome::Solved(_))) => *decision = Err(Halt::Fault),
        (Some(Stop::Solved(end)), _) => {
            let mut theta = figure.compose(&mut query.types, end);
            let instance = theta.apply_all(&mut query.types, &query.system);
            let checked =
                types::holds(query.overlay.over(env), &mut query.types, instance, watch).ok()?;
            if checked.is_err() || matches!(decision, Err(Halt::Fault)) {
                *decision = Err(Halt::Fault);
            } else if query.subject.is_none() || decision.is_err() {
                // Otherwise a term keeps the engine's solution, which has the least type.
                let leastness =
                    if query.subject.is_none() { Leastness::Settled } else { Leastness::CutShort };
                *decision = Ok(Outcome::Solved(Solution { theta: theta.clone(), leastness }));
            }
            return Some(theta);
        }
        (Some(Stop::Exhausted), Err(halt)) if *halt != Halt::Fault => {
            *decision = Ok(Outcome::Refuted(Refutation::Clash))
        }
        _ => {}
    }
    None
}

/// The answer to a query whose Figure 1 has stopped, with the rounds from `first` on.
fn traced(
    env: &Env,
    call: &Call,
    query: &mut Query,
    figure: &mut Figure1,
    first: usize,
    decision: &mut Result<Outcome, Halt>,
) -> Answer {
    // Figure 1 may have used up the time, and must not cost the chain or the explanation.
    let call = &call.renewed(call.detail);
    let mut composed = reconcile(env, query, figure, decision, &call.watch);
    if query.subject.is_none() {
        composed = None;
    }
    let alphabet = query.overlay.over(env);
    let chain = match (figure.stop, &*decision) {
        (Some(Stop::OutOfReach), Ok(Outcome::Solved(solution))) => Some(Figure1::following(
            alphabet,
            &mut query.types,
            &query.system,
            &solution.theta,
            &call.watch,
        )),
        _ => None,
    };
    let mut tried = Vec::new();
    let lacks_some = call.full
        && attempts(alphabet, &mut query.types, figure, first, &mut tried, &call.watch).is_none();
    let reached = match (&mut composed, &mut *decision, &query.subject) {
        (Some(theta), Ok(Outcome::Solved(solution)), Some(subject)) => {
            let [reached, shown] = [theta, &mut solution.theta]
                .map(|theta| theta.apply(&mut query.types, subject.result));
            Some(reached).filter(|&reached| {
                reached != shown && !(query.types.is_param(reached) && query.types.is_param(shown))
            })
        }
        _ => None,
    };
    let mut answer = conclude(env, call, query, decision);

    let mut printer = printer_for(env, query, figure, call.detail);
    let mut trace = view(&mut printer, figure, first);
    if let Some(chain) = &chain {
        let mut printer = printer_for(env, query, chain, call.detail);
        trace.chain = view(&mut printer, chain, 1)
            .rounds
            .into_iter()
            .flat_map(|round| round.systems)
            .collect();
        answer.elided |= printer.elided;
    }
    if lacks_some {
        answer.notes.push(Note::TooManySubstitutions);
    }
    for (number, from, phi, outcome) in tried {
        let attempt = Attempt {
            from,
            phi: table(&mut printer, &phi),
            outcome: outcome.map_err(|pair| printer.pair(pair)),
        };
        for (round, attempt) in trace.rounds.get_mut(number - first).into_iter().zip([attempt]) {
            round.attempts.push(attempt);
        }
    }
    if let Some(theta) = composed {
        trace.composed = composition(&mut printer, query, &theta);
    }
    answer.notes.extend(reached.map(|ty| Note::TraceReaches(printer.ty(ty))));
    answer.elided |= printer.elided;
    answer.trace = Some(Box::new(trace));
    if first == 0 { answer.with_notes(departures(env, query, figure)) } else { answer }
}

/// What the composed Φ give the parameters of a term's system, unless that is too large to show.
fn composition(printer: &mut Printer, query: &Query, theta: &Substitution) -> crate::answer::Table {
    let params: Vec<Ty> = query.types.params_of(&query.system);
    let (params, _) = printer.shown(&params, BRIEF_ENTRIES);
    printer.detail = Detail::Brief;
    params.iter().map(|&param| (printer.name(param), printer.ty(theta.of(param)))).collect()
}
