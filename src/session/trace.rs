//! `trace`, `step` and `inst`: Figure 1, made ready to be shown.

use std::ops::Range;

use super::elaborate::{Query, Scope};
use super::printer::{BRIEF_ENTRIES, Printer};
use super::query::{Finding, Last};
use super::{Call, Declarations, Session};
use crate::answer::{Answer, Body, Error, Problem, RoundView, SystemView, TraceView};
use crate::solve::{Entry, Figure1, Outcome, Refutation, Solution, Stop};
use crate::syntax::Span;
use crate::syntax::tree::{Goal, System};
use crate::types::{self, Alphabet, Fragment, Substitution, Ty};
use crate::watch::Halt;

/// What a brief trace shows: systems of a round, inequations of a system, rounds at each end.
const SYSTEMS: usize = 6;
const INEQUATIONS: usize = 12;
const ENDS: usize = 6;

/// A query that `step` is working through.
pub struct Stepping {
    query: Query,
    figure: Figure1,
    revision: u64,
    command: Span,
}

impl Session {
    pub(super) fn trace(&mut self, call: &Call, goal: &Goal) -> Result<Answer, Error> {
        let mut query = Scope::new(&self.declarations, call).goal(goal)?;
        let mut decision = self.declarations.decide(call, &mut query);
        let figure = self.declarations.figure1(call, &mut query);
        let answer = self.declarations.traced(call, &mut query, &figure, 0, &mut decision);
        self.remember(call, query, Finding::Decision(decision));
        Ok(answer)
    }

    pub(super) fn step(&mut self, call: &Call, goal: Option<&Goal>) -> Result<Answer, Error> {
        let (declarations, revision) = (&self.declarations, self.revision());
        let mut stepping = match goal {
            Some(goal) => {
                let mut query = Scope::new(declarations, call).goal(goal)?;
                let figure = Figure1::new(&declarations.alphabet, &mut query.types, &query.system);
                Stepping { query, figure, revision, command: call.query_span() }
            }
            None => {
                let current = self.stepping.take_if(|stepping| stepping.revision == revision);
                let mut stepping = current.ok_or_else(|| call.refuse(Problem::NoStep))?;
                stepping.figure.run(
                    &declarations.alphabet,
                    &mut stepping.query.types,
                    1,
                    Figure1::REACH,
                    &call.watch,
                );
                stepping
            }
        };
        let Stepping { query, figure, command, .. } = &mut stepping;
        let latest = figure.rounds.len() - 1;
        if figure.stop.is_none() {
            let mut printer = printer_for(declarations, query, figure, call.whole);
            let trace = Some(view(&mut printer, figure, latest));
            let notes = if latest == 0 {
                [query.notes.clone(), departures(declarations, query, figure)].concat()
            } else {
                Vec::new()
            };
            let answer = printer.finish(Answer { trace, notes, ..Answer::ok(Body::Unfinished) });
            self.stepping = Some(stepping);
            return Ok(answer);
        }
        let mut decision = declarations.decide(call, query);
        let answer = declarations.traced(call, query, figure, latest, &mut decision);
        let command = *command;
        self.stepping = None;
        self.last = Some(Last {
            query: stepping.query,
            finding: Finding::Decision(decision),
            revision,
            command,
        });
        Ok(answer)
    }

    pub(super) fn inst(&self, call: &Call, system: &System) -> Result<Answer, Error> {
        let alphabet = &self.declarations.alphabet;
        let mut query = Scope::new(&self.declarations, call).system(system)?;
        let mut figure = Figure1::without_memory(alphabet, &mut query.types, &query.system);
        let reach = reach(call, alphabet, &query);
        figure.run(alphabet, &mut query.types, 1, reach, &call.watch);
        let mut printer = printer_for(&self.declarations, &query, &figure, call.whole);
        let numbers: Vec<usize> = (1..figure.entries.len()).collect();
        let systems = system_views(&mut printer, &figure, &numbers, BRIEF_ENTRIES, &[]);
        let truncated = figure.stop == Some(Stop::OutOfReach) || printer.has_written_plenty();
        let notes = departures(&self.declarations, &query, &figure);
        Ok(printer.finish(Answer {
            notes,
            ..Answer::ok(Body::Systems { systems, count: numbers.len(), truncated })
        }))
    }
}

impl Declarations {
    pub(super) fn figure1(&self, call: &Call, query: &mut Query) -> Figure1 {
        let mut figure = Figure1::new(&self.alphabet, &mut query.types, &query.system);
        let reach = reach(call, &self.alphabet, query);
        figure.run(&self.alphabet, &mut query.types, usize::MAX, reach, &call.watch);
        figure
    }

    /// The answer to a query whose Figure 1 has stopped, with the rounds from `first` on.
    pub(super) fn traced(
        &self,
        call: &Call,
        query: &mut Query,
        figure: &Figure1,
        first: usize,
        decision: &mut Result<Outcome, Halt>,
    ) -> Answer {
        // Figure 1 may have used up the time, and must not cost the chain or the explanation.
        let call = &Call { watch: call.watch.renewed(), ..*call };
        let mut composed = None;
        match (figure.stop, &*decision) {
            (Some(Stop::Solved(end)), _) => {
                let mut theta = figure.compose(&mut query.types, end);
                let instance = theta.apply_all(&mut query.types, &query.system);
                composed = Some(theta.clone());
                // A term keeps the engine's solution, which has the least type.
                if types::holds(&self.alphabet, &query.types, instance).is_err() {
                    *decision = Err(Halt::Fault);
                } else if query.subject.is_none() || decision.is_err() {
                    *decision =
                        Ok(Outcome::Solved(Solution { theta, settled: query.subject.is_none() }));
                }
            }
            (Some(Stop::Exhausted), Err(_)) => *decision = Ok(Outcome::Refuted(Refutation::Clash)),
            _ => {}
        }
        let chain = match (figure.stop, &*decision) {
            (Some(Stop::OutOfReach), Ok(Outcome::Solved(solution))) => Some(Figure1::following(
                &self.alphabet,
                &mut query.types,
                &query.system,
                &solution.theta,
                &call.watch,
            )),
            _ => None,
        };
        let mut answer = self.conclude(call, query, decision);

        let mut printer = printer_for(self, query, figure, call.whole);
        let mut trace = view(&mut printer, figure, first);
        if let Some(chain) = &chain {
            let mut printer = printer_for(self, query, chain, call.whole);
            trace.chain = view(&mut printer, chain, 1)
                .rounds
                .into_iter()
                .flat_map(|round| round.systems)
                .collect();
            answer.elided |= printer.has_elided();
        }
        if let Some(theta) = composed.filter(|_| query.subject.is_some()) {
            trace.composed = composition(&mut printer, query, &theta);
        }
        answer.elided |= printer.has_elided();
        answer.notes.extend(if first == 0 { departures(self, query, figure) } else { Vec::new() });
        answer.trace = Some(trace);
        answer
    }
}

/// The steps that Figure 1 gets. A whole answer is worth a few seconds, if it is sure to be finite
/// and the system is small enough to give hope.
fn reach(call: &Call, alphabet: &Alphabet, query: &Query) -> u64 {
    let hopeful = call.whole && query.system.len() <= 64 && alphabet.fragment() == Fragment::Unary;
    Figure1::REACH * if hopeful { 12 } else { 1 }
}

/// What the composed Φ give the parameters of a term's system, unless that is too large to show.
fn composition(
    printer: &mut Printer,
    query: &Query,
    theta: &Substitution,
) -> Vec<(String, String)> {
    let params: Vec<Ty> = query.types.params_of(&query.system);
    let (params, _) = printer.shown(&params, BRIEF_ENTRIES);
    printer.whole = false;
    params.iter().map(|&param| (printer.ty(param), printer.ty(theta.of(param)))).collect()
}

/// Notes on where this run of Figure 1 goes beyond the paper.
fn departures(declarations: &Declarations, query: &Query, figure: &Figure1) -> Vec<String> {
    let has_params = !query.types.params_of(&query.system).is_empty();
    let alphabet = &declarations.alphabet;
    let free = figure.choices.free.is_some().then_some(
        "the alphabet has no closed type, so Φ has one choice more than in the paper: `'free`, a parameter that is left alone",
    );
    let wide = alphabet.iter().any(|con| alphabet.arity(con) > 1).then_some(
        "arguments after the first get new parameters, so systems can grow, and the paper's argument that Figure 1 terminates does not apply",
    );
    free.into_iter().chain(wide).filter(|_| has_params).map(str::to_owned).collect()
}

fn printer_for<'a>(
    declarations: &'a Declarations,
    query: &'a Query,
    figure: &Figure1,
    whole: bool,
) -> Printer<'a> {
    let mut printer = Printer::with_origins(declarations, query, whole);
    if let Some(free) = figure.choices.free {
        printer.name_after(free, "free", false);
    }
    let families = figure.choices.offspring.iter();
    let mut births: Vec<(Ty, Ty)> = families
        .flat_map(|(&parent, children)| children.iter().map(move |&child| (child, parent)))
        .collect();
    births.sort_unstable();
    for (child, parent) in births {
        // A descendant is named after the first of its line, so that names stay short.
        let name = printer.ty(parent);
        let stem = name.rsplit_once('_').filter(|(_, number)| number.parse::<usize>().is_ok());
        printer.name_after(child, &format!("{}_", stem.map_or(&*name, |(stem, _)| stem)), true);
    }
    printer
}

fn view(printer: &mut Printer, figure: &Figure1, first: usize) -> TraceView {
    let path =
        if let Some(Stop::Solved(end)) = figure.stop { figure.path(end) } else { Vec::new() };
    let count = figure.rounds.len();
    let skipped: Range<usize> = if printer.whole || count - first <= 2 * ENDS + 2 {
        0..0
    } else {
        first + ENDS..count - ENDS
    };
    let mut rounds = Vec::new();
    for (number, round) in
        figure.rounds.iter().enumerate().skip(first).filter(|(number, _)| !skipped.contains(number))
    {
        // A round that was cut off before its first system must not pass for an empty one.
        if printer.has_written_plenty()
            || figure.stop == Some(Stop::OutOfReach) && round.systems.is_empty()
        {
            break;
        }
        let numbers: Vec<usize> = round.systems.clone().collect();
        let systems = system_views(printer, figure, &numbers, SYSTEMS, &path);
        let hits = round.hits.iter().map(|(&(from, to), &count)| (from, to, count)).collect();
        rounds.push(RoundView {
            number,
            systems,
            count: numbers.len(),
            falses: round.falses,
            hits,
        });
    }
    printer.note_elision(!skipped.is_empty());
    TraceView {
        rounds,
        stop: figure.stop,
        path,
        partial: printer.has_written_plenty(),
        ..TraceView::default()
    }
}

/// The first few of the systems with these numbers, and those on the path.
fn system_views(
    printer: &mut Printer,
    figure: &Figure1,
    numbers: &[usize],
    most: usize,
    path: &[usize],
) -> Vec<SystemView> {
    let (first, _) =
        printer.shown(numbers, if numbers.len() == most + 1 { most + 1 } else { most });
    let mut views = Vec::new();
    for &number in first
        .iter()
        .chain(numbers[first.len()..].iter().filter(|number| path.binary_search(number).is_ok()))
    {
        if printer.has_written_plenty() {
            break;
        }
        let entry = &figure.entries[number];
        let (inequations, omitted) = printer.system(&entry.system, INEQUATIONS);
        let (shown, more) = printer.shown(&entry.phi, INEQUATIONS);
        let phi =
            shown.iter().map(|&(param, value)| (printer.ty(param), printer.ty(value))).collect();
        let Entry { parent, others, .. } = *entry;
        views.push(SystemView {
            number,
            inequations,
            omitted,
            parent,
            phi,
            phi_omitted: more,
            others,
            on_path: path.binary_search(&number).is_ok(),
        });
    }
    views
}
