//! `all`, `minimal` and `more`.

use super::call::Call;
use super::decide::{conclude, prepare, solve_query, typing, unknown};
use super::last::{Finding, Last};
use super::present::printer::Printer;
use crate::answer::{Answer, Body, Error, Listed, Note, Table, Verdict};
use crate::budget;
use crate::env::{Env, Query};
use crate::solve::{self, Draft, Enumeration, Outcome, Principal, Progress, Wish, Wishes};
use crate::syntax::tree::Goal;
use crate::types::{Alphabet, Inequation, Ty, Types};
use crate::watch::{Halt, Watch};

const BATCH: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Which {
    All,
    Minimal,
}

/// A query whose solutions are being listed.
pub struct Listing {
    query: Query,
    which: Which,
    enumeration: Enumeration,
    /// Those found so far. The ones from `shown` on wait for the next batch.
    found: Vec<Vec<Ty>>,
    /// A type that is yet to be tested for being minimal.
    untested: Option<Ty>,
    shown: usize,
}

impl Listing {
    pub fn start(
        env: &Env,
        call: &Call,
        goal: &Goal,
        which: Which,
    ) -> Result<(Answer, Option<(Last, Self)>), Error> {
        let prepared = match prepare(env, call, goal)? {
            Ok(first) => prepare(env, call, goal)?.map(|second| (first, second.0)),
            Err(halt) => Err(halt),
        };
        // The listing works on a copy of its own, so that `why` finds the query as it was.
        let ((mut query, notes), mut own) = match prepared {
            Ok(both) => both,
            Err(halt) => return Ok((unknown(env, None, halt), None)),
        };
        let mut decision = solve_query(env, &mut query, &call.watch);
        let enumeration = if matches!(decision, Ok(Outcome::Refuted(_))) {
            Enumeration::default()
        } else {
            let (targets, system) = candidates(env, &mut own, which, &call.watch);
            Enumeration::new(own.overlay.over(env), &own.types, targets, system)
        };
        let mut listing =
            Self { query: own, which, enumeration, found: Vec::new(), untested: None, shown: 0 };
        let answer = match decision {
            Ok(Outcome::Solved(_)) => listing.more(env, call),
            Ok(Outcome::Refuted(_)) => {
                let Answer { verdict, body, .. } = conclude(env, call, &mut query, &mut decision);
                let mut answer = Answer { verdict, ..listing.more(env, call) };
                match (&mut answer.body, body) {
                    (
                        Body::Solutions(Listed { refuted, .. })
                        | Body::Typings(Listed { refuted, .. }),
                        Body::Refuted(why),
                    ) => *refuted = Some(why),
                    _ => answer.verdict = Verdict::Unknown,
                }
                answer
            }
            Err(_) => conclude(env, call, &mut query, &mut decision),
        };
        Ok((
            answer.with_notes(notes),
            Some((Last { query, finding: Finding::Decision(decision) }, listing)),
        ))
    }

    /// The next batch. It looks one further, to tell whether that is the last.
    pub fn more(&mut self, env: &Env, call: &Call) -> Answer {
        let steps = if self.which == Which::Minimal { budget::MINIMAL_STEPS } else { u64::MAX };
        let exhausted = call.watch.within(steps, || {
            while self.found.len() <= self.shown + BATCH {
                if !self.advance(env, &call.watch)? {
                    return Ok(true);
                }
            }
            Ok(false)
        });
        let (first, end) = (self.shown, self.found.len().min(self.shown + BATCH));
        self.shown = end;
        let (query, complete) =
            (&self.query, exhausted == Ok(Some(true)) && end == self.found.len());
        let mut printer = Printer::of(env, query, call.detail);
        let batch = self.found[first..end].iter();
        let answer = if query.subject.is_some() {
            let items = batch.map(|values| typing(&mut printer, query, values, None).0).collect();
            Answer::new(
                Verdict::WellTyped,
                Body::Typings(Listed { first: first + 1, items, complete, refuted: None }),
            )
        } else {
            let table = |values: &Vec<Ty>| -> Table {
                query
                    .params
                    .iter()
                    .zip(values)
                    .map(|((_, name), &ty)| (name.clone(), printer.ty(ty)))
                    .collect()
            };
            Answer::new(
                Verdict::Solvable,
                Body::Solutions(Listed {
                    first: first + 1,
                    items: batch.map(table).collect(),
                    complete,
                    refuted: None,
                }),
            )
        };
        let stopped = (!matches!(exhausted, Ok(Some(_))) && end < first + BATCH)
            .then_some(Note::SearchStopped);
        let open = (self.found.is_empty() && printer.alphabet.nullary().next().is_none())
            .then_some(Note::NoClosedTypes);
        printer.finish(answer.with_notes(stopped.into_iter().chain(open)))
    }

    /// Looks at one more instance. False if there is none.
    fn advance(&mut self, env: &Env, watch: &Watch) -> Result<bool, Halt> {
        let Query { overlay, types, system, subject, .. } = &mut self.query;
        let (alphabet, found) = (overlay.over(env), &self.found);
        let Some(subject) = subject.as_ref().filter(|_| self.which == Which::Minimal) else {
            let progress = self.enumeration.next(alphabet, types, |_, _| false, watch)?;
            let Progress::Found(values) = progress else { return Ok(false) };
            self.found.push(values);
            return Ok(true);
        };
        // Whatever fills its holes, a draft above a minimal type is not another one.
        let is_above = |types: &mut Types, draft: &Draft| {
            let goal = |low: &Vec<Ty>| Inequation::new(low[0], draft.targets[0]);
            found.iter().any(|low| draft.implies(alphabet, types, goal(low), watch))
        };
        let ty = match self.untested {
            Some(ty) => ty,
            None => match self.enumeration.next(alphabet, types, is_above, watch)? {
                Progress::Found(values) => *self.untested.insert(values[0]),
                Progress::Exhausted => return Ok(false),
            },
        };
        let below = [&system[..], &[Inequation::new(subject.result, ty)]].concat();
        if !has_other(alphabet, types, &below, [subject.result, ty], watch)? {
            let exact = [&system[..], &Inequation::new(subject.result, ty).both_ways()].concat();
            let others = subject.context.iter().map(|&ty| Wish::greatest(ty)).collect();
            let Outcome::Solved(mut solution) = solve::solve(
                alphabet,
                types,
                &exact,
                &Wishes { others, ..Wishes::default() },
                watch,
            )?
            else {
                return Err(Halt::Fault);
            };
            let context = subject.context.iter().map(|&ty| solution.theta.apply(types, ty));
            self.found.push([ty].into_iter().chain(context).collect());
        }
        self.untested = None;
        Ok(true)
    }
}

/// Types and a system, among whose closed instances are all that is to be listed.
fn candidates(
    env: &Env,
    query: &mut Query,
    which: Which,
    watch: &Watch,
) -> (Vec<Ty>, Vec<Inequation>) {
    let system = query.system.clone();
    let Some(subject) = &query.subject else {
        return (query.params.iter().map(|&(param, _)| param).collect(), system);
    };
    if which == Which::All {
        return ([&[subject.result], &subject.context[..]].concat(), system);
    }
    // The principal typing has every minimal type, and lacks most of the endless ones above them.
    let kept = vec![Wish::least(subject.result)];
    let typing = Principal::new(kept, Vec::new(), system.clone());
    let (alphabet, types) = (query.overlay.over(env), &mut query.types);
    match watch.within(budget::MINIMAL_STEPS, || solve::principal(alphabet, types, typing, watch)) {
        Ok(Some(Ok(typing))) => (vec![typing.kept[0].ty], typing.system),
        _ => (vec![subject.result], system),
    }
}

/// Whether `system` lets `target` be another closed type than `known`.
fn has_other(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    [target, known]: [Ty; 2],
    watch: &Watch,
) -> Result<bool, Halt> {
    let mut enumeration = Enumeration::new(alphabet, types, vec![target], system.to_vec());
    Ok(matches!(
        enumeration.next(alphabet, types, |_, draft| draft.targets == [known], watch)?,
        Progress::Found(_)
    ))
}
