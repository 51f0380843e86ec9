//! `why`: the evidence behind the last answer.

use super::derivation::{subtype_derivation, term_derivation};
use super::explain::{Explainer, failure_reason};
use super::printer::{BRIEF_ENTRIES, Printer};
use super::query::{Finding, Last};
use super::{Call, Declarations, Event, Host, Place, Session};
use crate::answer::{Answer, Body, Error, Explanation, Problem};
use crate::solve::Outcome;
use crate::syntax::{Item, Reader, parse};
use crate::types::{self, Inequation, Ty};
use crate::typing::diagnose;

struct Silent;

impl Host for Silent {
    fn event(&mut self, _: Event) {}
}

impl Session {
    /// The last query. If the declarations have changed since, it is asked again and a note says so.
    pub(super) fn last_query(
        &mut self,
        call: &Call,
    ) -> Result<(&Declarations, &mut Last, Vec<String>), Error> {
        let mut notes = Vec::new();
        if let Some(last) = self.last.as_ref().filter(|last| last.revision != self.revision())
            && let Some(Item::Command(statement)) =
                Reader::of(last.query.source.slice(last.command)).next_item()
        {
            let answer =
                self.interpret(parse(statement), false, &mut None, &Place::default(), &mut Silent);
            let verdict = answer.map_err(|_| call.refuse(Problem::StaleQuery))?.verdict;
            notes.push(format!(
                "the declarations have changed, so the query was asked again: {}",
                verdict.text()
            ));
        }
        let last = self.last.as_mut().ok_or_else(|| call.refuse(Problem::NoQuery))?;
        Ok((&self.declarations, last, notes))
    }

    pub(super) fn why(&mut self, call: &Call) -> Result<Answer, Error> {
        let (declarations, last, notes) = self.last_query(call)?;
        Ok(Answer { notes, ..declarations.evidence(call, last, call.whole) })
    }
}

impl Declarations {
    pub(super) fn evidence(
        &self,
        call: &Call,
        Last { query, finding, .. }: &mut Last,
        whole: bool,
    ) -> Answer {
        match finding {
            Finding::Relation(Ok(())) => subtype_derivation(self, query, whole),
            Finding::Relation(Err(failing)) => {
                let mut printer = Printer::of(self, query, whole);
                let fails = |pair: &&Inequation| {
                    types::holds(&self.alphabet, &query.types, [**pair]).is_err()
                };
                let core = query
                    .system
                    .iter()
                    .find(fails)
                    .map(|&pair| (printer.pair(pair), None))
                    .into_iter()
                    .collect();
                let explanation = Explanation {
                    headline: failure_reason(self, query, &mut printer, *failing),
                    marks: Vec::new(),
                    story: Vec::new(),
                };
                printer.finish(Answer::ok(Body::Core { core, minimal: true, explanation }))
            }
            Finding::Decision(Err(halt)) => match self.unknown(query, *halt).body {
                Body::Unknown(reason) => {
                    Answer::message(format!("nothing was proved either way: {reason}"))
                }
                body => Answer::ok(body),
            },
            Finding::Decision(Ok(Outcome::Refuted(refutation))) => {
                let diagnosis = diagnose(
                    &self.alphabet,
                    &query.types,
                    &query.system,
                    *refutation,
                    u64::MAX,
                    &call.watch,
                );
                let mut printer = Printer::with_origins(self, query, whole);
                let (shown, omitted) = printer.shown(&diagnosis.core.indices, BRIEF_ENTRIES);
                let origin = |at: usize| {
                    query.subject.as_ref().map(|_| query.source.quote(query.spans[at], 40))
                };
                let core =
                    shown.iter().map(|&at| (printer.pair(query.system[at]), origin(at))).collect();
                let explanation = Explainer::new(self, query, whole).explain(&diagnosis);
                printer.finish(Answer {
                    omitted,
                    ..Answer::ok(Body::Core { core, minimal: diagnosis.core.minimal, explanation })
                })
            }
            Finding::Decision(Ok(Outcome::Solved(solution))) => {
                let instance = solution.theta.apply_all(&mut query.types, &query.system);
                if query.subject.is_some() {
                    return term_derivation(self, query, &mut solution.theta, &instance, whole);
                }
                let mut printer = Printer::of(self, query, whole);
                printer.adopt(&query.params, &solution.theta);
                let (shown, omitted) = printer.shown(&instance, BRIEF_ENTRIES);
                let given: Vec<_> =
                    query.system.iter().take(shown.len()).map(|&pair| printer.pair(pair)).collect();
                printer.share(&shown.iter().flat_map(|pair| pair.sides()).collect::<Vec<Ty>>());
                let pairs = given
                    .into_iter()
                    .zip(shown)
                    .map(|(given, &pair)| (given, printer.pair(pair)))
                    .collect();
                printer.finish(Answer { omitted, ..Answer::ok(Body::Instances(pairs)) })
            }
        }
    }
}
