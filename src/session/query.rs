//! `subtype`, `solve`, `check`, `infer`, `ineq` and `nf`.

use super::elaborate::{Query, Scope};
use super::explain::{Explainer, failure_reason};
use super::printer::{BRIEF_ENTRIES, Printer};
use super::{Call, Declarations, Session};
use crate::answer::{Answer, Body, Error, Table, Typing, Verdict};
use crate::limits;
use crate::solve::{self, Outcome, Solution, Wish, Wishes};
use crate::syntax::Span;
use crate::syntax::tree::{Goal, Judgement, System};
use crate::types::{self, Fragment, Inequation, Substitution, Ty};
use crate::typing::diagnose;
use crate::watch::Halt;

/// Steps spent on shrinking the fault behind a negative answer, before `why` is asked.
const BRIEF_DIAGNOSIS: u64 = 200_000;
/// In a system up to this size, each parameter is kept close to its bounds, for readability.
const READABLE: usize = 60;

pub enum Finding {
    /// Whether a `subtype` query holds; if not, the pair that fails.
    Relation(Result<(), Inequation>),
    Decision(Result<Outcome, Halt>),
}

impl Finding {
    pub fn has_derivation(&self, query: &Query) -> bool {
        matches!(
            (self, &query.subject),
            (Self::Relation(Ok(())), _) | (Self::Decision(Ok(Outcome::Solved(_))), Some(_))
        )
    }
}

/// The last query, for `why` and `export`.
pub struct Last {
    pub query: Query,
    pub finding: Finding,
    /// The revision of the declarations that it was asked under, and its text to ask it again.
    pub revision: u64,
    pub command: Span,
}

impl Session {
    pub(super) fn remember(&mut self, call: &Call, query: Query, finding: Finding) {
        self.last =
            Some(Last { query, finding, revision: self.revision(), command: call.query_span() });
    }

    pub(super) fn subtype(&mut self, call: &Call, system: &System) -> Result<Answer, Error> {
        let query = Scope::new(&self.declarations, call).system(system)?;
        let result =
            types::holds(&self.declarations.alphabet, &query.types, query.system.iter().copied());
        let mut printer = Printer::of(&self.declarations, &query, call.whole);
        let (pairs, omitted) = printer.system(&query.system, BRIEF_ENTRIES);
        let reason =
            result.err().map(|pair| failure_reason(&self.declarations, &query, &mut printer, pair));
        let verdict = if result.is_ok() { Verdict::Holds } else { Verdict::Fails };
        let answer = printer
            .finish(Answer { omitted, ..Answer::new(verdict, Body::Relation(pairs, reason)) });
        self.remember(call, query, Finding::Relation(result));
        Ok(answer)
    }

    pub(super) fn ask(&mut self, call: &Call, goal: &Goal) -> Result<Answer, Error> {
        let mut query = Scope::new(&self.declarations, call).goal(goal)?;
        let mut decision = self.declarations.decide(call, &mut query);
        let answer = self.declarations.conclude(call, &mut query, &mut decision);
        self.remember(call, query, Finding::Decision(decision));
        Ok(answer)
    }

    pub(super) fn infer(&mut self, call: &Call, judgement: &Judgement) -> Result<Answer, Error> {
        let mut query = Scope::new(&self.declarations, call).judgement(judgement)?;
        // Any solution will do here; a good one is only for `why` to show.
        let mut decision = match query.system.len() {
            ..=READABLE => self.declarations.decide(call, &mut query),
            _ => solve::solve(
                &self.declarations.alphabet,
                &mut query.types,
                &query.system,
                &Wishes::default(),
                &call.watch,
            ),
        };
        let answer = match decision {
            Ok(Outcome::Solved(_)) => self.declarations.principal(call, &mut query),
            _ => self.declarations.conclude(call, &mut query, &mut decision),
        };
        self.remember(call, query, Finding::Decision(decision));
        Ok(answer)
    }

    pub(super) fn ineq(&self, call: &Call, judgement: &Judgement) -> Result<Answer, Error> {
        let query = Scope::new(&self.declarations, call).judgement(judgement)?;
        Ok(self.declarations.listing(
            call,
            &query,
            Some(solve::distinct(query.system.iter().copied())),
        ))
    }

    pub(super) fn nf(&self, call: &Call, system: &System) -> Result<Answer, Error> {
        let query = Scope::new(&self.declarations, call).system(system)?;
        Ok(self.declarations.listing(
            call,
            &query,
            solve::nf(&self.declarations.alphabet, &query.types, &query.system),
        ))
    }
}

impl Declarations {
    fn listing(&self, call: &Call, query: &Query, system: Option<Vec<Inequation>>) -> Answer {
        let mut printer = Printer::with_origins(self, query, call.whole);
        let (system, omitted) = system.map(|system| printer.system(&system, BRIEF_ENTRIES)).unzip();
        printer.finish(Answer {
            omitted: omitted.unwrap_or(0),
            notes: query.notes.clone(),
            ..Answer::ok(Body::System(system))
        })
    }

    pub(super) fn decide(&self, call: &Call, query: &mut Query) -> Result<Outcome, Halt> {
        let wishes = match &query.subject {
            Some(subject) => {
                let others: Vec<Wish> =
                    subject.term.context().map(|(_, ty)| Wish::greatest(ty)).collect();
                Wishes {
                    result: Some(subject.result),
                    strict: others.iter().all(|wish| query.types.is_closed(wish.ty)),
                    others,
                }
            }
            None if query.system.len() > READABLE => Wishes::default(),
            None => Wishes {
                others: query.params.iter().map(|&(ty, _)| Wish::least(ty)).collect(),
                ..Wishes::default()
            },
        };
        solve::solve(&self.alphabet, &mut query.types, &query.system, &wishes, &call.watch)
    }

    /// The answer to `solve` or `check`.
    pub(super) fn conclude(
        &self,
        call: &Call,
        query: &mut Query,
        decision: &mut Result<Outcome, Halt>,
    ) -> Answer {
        let mut answer = match decision {
            Ok(Outcome::Solved(solution)) => self.solved(call, query, solution),
            Ok(Outcome::Refuted(refutation)) => {
                let diagnosis = diagnose(
                    &self.alphabet,
                    &query.types,
                    &query.system,
                    *refutation,
                    BRIEF_DIAGNOSIS,
                    &call.watch,
                );
                let verdict =
                    if query.subject.is_some() { Verdict::IllTyped } else { Verdict::Unsolvable };
                Answer::new(
                    verdict,
                    Body::Refuted(Explainer::new(self, query, false).explain(&diagnosis)),
                )
            }
            Err(halt) => self.unknown(query, *halt),
        };
        answer.notes.splice(..0, query.notes.iter().cloned());
        answer
    }

    fn solved(&self, call: &Call, query: &mut Query, solution: &mut Solution) -> Answer {
        let theta = &mut solution.theta;
        if let Some(subject) = &query.subject {
            let written =
                [subject.result].into_iter().chain(subject.term.context().map(|(_, ty)| ty));
            let values: Vec<Ty> = written.map(|ty| theta.apply(&mut query.types, ty)).collect();
            let mut answer = self.typing(call, query, theta, &values, None);
            answer.notes.extend((!solution.settled).then(|| {
                "the search for the least type was cut short, so a smaller one may exist".to_owned()
            }));
            return answer;
        }
        let mut printer = Printer::of(self, query, call.whole);
        printer.adopt(&query.params, theta);
        let (shown, omitted) = printer.shown(&query.params, BRIEF_ENTRIES);
        printer.share(&shown.iter().map(|&(param, _)| theta.of(param)).collect::<Vec<Ty>>());
        let table = shown
            .iter()
            .map(|(param, name)| (name.clone(), printer.ty(theta.of(*param))))
            .collect();
        printer.finish(Answer { omitted, ..Answer::new(Verdict::Solvable, Body::Solution(table)) })
    }

    /// `values` are the term's type and then its variables' types.
    fn typing(
        &self,
        call: &Call,
        query: &Query,
        theta: &Substitution,
        values: &[Ty],
        constraints: Option<&[Inequation]>,
    ) -> Answer {
        let mut printer = Printer::of(self, query, call.whole);
        printer.adopt(&query.params, theta);
        let (variables, omitted) = printer.shown(&values[1..], BRIEF_ENTRIES);
        let sides = constraints.into_iter().flatten().flat_map(|pair| pair.sides());
        printer
            .share(&values[..=variables.len()].iter().copied().chain(sides).collect::<Vec<Ty>>());
        let names = query.subject.iter().flat_map(|subject| subject.term.context());
        let context: Table = names
            .zip(variables)
            .map(|((name, _), &ty)| (name.to_owned(), printer.ty(ty)))
            .collect();
        let term = query.source.quote(query.spans[0], if call.whole { usize::MAX } else { 200 });
        let ty = printer.ty(values[0]);
        let (constraints, more) =
            constraints.map(|system| printer.system(system, BRIEF_ENTRIES)).unzip();
        let body = Body::Typing(Typing { term, ty, context, constraints });
        printer.finish(Answer {
            omitted: omitted + more.unwrap_or(0),
            ..Answer::new(Verdict::WellTyped, body)
        })
    }

    fn principal(&self, call: &Call, query: &mut Query) -> Answer {
        let Some(subject) = &query.subject else { return self.unknown(query, Halt::Fault) };
        let context = subject.term.context().map(|(_, ty)| Wish::greatest(ty));
        let mut kept: Vec<Wish> =
            [Wish::least(subject.result)].into_iter().chain(context).collect();
        let mut named: Vec<Ty> = query.params.iter().map(|&(param, _)| param).collect();
        match solve::principal(
            &self.alphabet,
            &mut query.types,
            &query.system,
            &mut kept,
            &mut named,
            &call.watch,
        ) {
            Ok(system) => {
                let theta = query.params.iter().map(|&(param, _)| param).zip(named).collect();
                let values: Vec<Ty> = kept.iter().map(|wish| wish.ty).collect();
                Answer {
                    notes: query.notes.clone(),
                    ..self.typing(call, query, &theta, &values, Some(&system))
                }
            }
            Err(halt) => self.unknown(query, halt),
        }
    }

    pub(super) fn unknown(&self, query: &Query, halt: Halt) -> Answer {
        let mut reason = match halt {
            Halt::Time(limit) => format!("the time limit of {} s ran out", limit.as_secs_f64()),
            Halt::Interrupted => "interrupted".to_owned(),
            Halt::Memory => {
                format!("the memory bound of {} MB was reached", limits::QUERY_BYTES >> 20)
            }
            Halt::Budget | Halt::Fault => {
                "an internal check failed; please report this query".to_owned()
            }
        };
        let open_problem = query.types.width_of(&query.system) > 1
            && matches!(self.alphabet.fragment(), Fragment::Mixed(..));
        if open_problem && matches!(halt, Halt::Time(_) | Halt::Memory) {
            reason += "; the query has constructors with several arguments in an order that mixes arities, and for that no decision procedure is known";
        }
        let notes =
            matches!(halt, Halt::Time(_)).then(|| "`timeout SECONDS` sets the limit".to_owned());
        Answer {
            notes: notes.into_iter().collect(),
            ..Answer::new(Verdict::Unknown, Body::Unknown(reason))
        }
    }
}
