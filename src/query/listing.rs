//! `all`, `minimal` and `more`.

use super::call::Call;
use super::decide::{conclude, prepare, solve_query, typing, unknown};
use super::last::{Finding, Last};
use super::minimal::Minimal;
use super::present::printer::Printer;
use crate::answer::{Answer, Body, Error, Listed, Note, Table, Verdict};
use crate::budget;
use crate::env::{Env, Query, Subject};
use crate::solve::{self, Draft, Enumeration, Outcome, Progress, Wish, Wishes};
use crate::syntax::tree::Goal;
use crate::types::{Alphabet, Inequation, Ty, Types};
use crate::watch::{Halt, Watch};

const BATCH: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Which {
    All,
    Minimal,
}

enum Source {
    All(Enumeration),
    Minimal(Minimal),
}

/// A query whose solutions are being listed.
pub struct Listing {
    query: Query,
    source: Source,
    /// Those found so far. The ones from `shown` on wait for the next batch.
    found: Vec<Vec<Ty>>,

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
        let source = match decision {
            Ok(Outcome::Solved(_)) => match source(env, &mut own, which, &call.watch) {
                Ok(source) => source,
                Err(halt) => return Ok((unknown(env, None, halt), None)),
            },
            _ => Source::All(Enumeration::default()),
        };
        let mut listing = Self { query: own, source, found: Vec::new(), shown: 0 };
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
        let steps = if matches!(self.source, Source::Minimal(_)) {
            budget::MINIMAL_STEPS
        } else {
            u64::MAX
        };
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
        let Query { overlay, types, subject, .. } = &mut self.query;
        let alphabet = overlay.over(env);
        match (&mut self.source, subject) {
            (Source::Minimal(minimal), Some(subject)) => {
                let Some((ty, systems)) = minimal.next(alphabet, types, watch)? else {
                    return Ok(false);
                };
                self.found.push(with_context(alphabet, types, subject, systems, ty, watch)?);
            }
            (Source::All(enumeration), subject) => {
                // Only with overloads can one instance come twice.
                let is_overloaded =
                    subject.as_ref().is_some_and(|subject| subject.unsettled.is_some());
                let is_needless = |types: &mut Types, draft: &Draft| {
                    is_overloaded && self.found.contains(&draft.targets)
                        || alphabet.has_false_record(types, &draft.targets)
                };
                let Progress::Found(values) =
                    enumeration.next(alphabet, types, is_needless, watch)?
                else {
                    return Ok(false);
                };
                self.found.push(values);
            }
            (Source::Minimal(_), None) => return Err(Halt::Fault),
        }
        Ok(true)
    }
}

/// `ty`, and after it types for the term's variables under which it has that type.
fn with_context(
    alphabet: &Alphabet,
    types: &mut Types,
    subject: &Subject,
    systems: &[Vec<Inequation>],
    ty: Ty,
    watch: &Watch,
) -> Result<Vec<Ty>, Halt> {
    let wishes = Wishes {
        others: subject.context.iter().map(|&ty| Wish::greatest(ty)).collect(),
        ..Wishes::default()
    };
    for system in systems {
        let exact = [&system[..], &Inequation::new(subject.result, ty).both_ways()].concat();
        if let Outcome::Solved(mut solution) =
            solve::solve(alphabet, types, &exact, &wishes, watch)?
        {
            let context = subject.context.iter().map(|&ty| solution.theta.apply(types, ty));
            return Ok([ty].into_iter().chain(context).collect());
        }
    }
    Err(Halt::Fault)
}

fn source(env: &Env, query: &mut Query, which: Which, watch: &Watch) -> Result<Source, Halt> {
    let systems = systems(env, query, watch)?;
    let (alphabet, types) = (query.overlay.over(env), &mut query.types);
    let targets: Vec<Ty> = match (&query.subject, which) {
        (Some(subject), Which::Minimal) => {
            return Ok(Source::Minimal(Minimal::new(
                alphabet,
                types,
                subject.result,
                systems,
                watch,
            )));
        }
        (Some(subject), Which::All) => [&[subject.result], &subject.context[..]].concat(),
        (None, _) => query.params.iter().map(|&(param, _)| param).collect(),
    };
    let drafts = systems.into_iter().map(|system| Draft { targets: targets.clone(), system });
    Ok(Source::All(Enumeration::new(alphabet, types, drafts.collect())))
}

/// The query's system; or with overloads or captures, one for each of its principal typings.
fn systems(env: &Env, query: &mut Query, watch: &Watch) -> Result<Vec<Vec<Inequation>>, Halt> {
    if query.subject.as_ref().is_none_or(|subject| !subject.is_told_by_signatures()) {
        return Ok(vec![query.system.clone()]);
    }
    let signatures = env.infer(query, watch)?.map_err(|_| Halt::Fault)?;
    let subject = query.subject.as_ref().ok_or(Halt::Fault)?;
    // The signatures mention no captured type, and no instance may.
    if let Some(captured) = &subject.captured {
        query.overlay = captured.before.clone();
    }
    let written = &query.system[query.system.len() - query.spans.len()..];
    let (mut systems, mut images) = (Vec::new(), Vec::new());
    for signature in signatures.iter() {
        signature.instantiate(&mut query.types, std::iter::empty(), &mut images);
        let image = |ty: Ty| images[ty.index()];
        let mut system = vec![Inequation::new(image(signature.result), subject.result)];
        system.extend(
            subject
                .context
                .iter()
                .zip(&signature.args)
                .map(|(&own, &arg)| Inequation::new(own, image(arg))),
        );
        system.extend(signature.bounds.iter().map(|pair| pair.map(image)));
        system.extend(written);
        systems.push(system);
    }
    Ok(systems)
}
