//! Checks a program whose declarations have been made, and gathers all that comes of it.

use rustc_hash::FxHashSet;

use super::checker::{Checker, Decided};
use super::clause::Anatomy;
use super::complaint::Complaint;
use super::declare::Promise;
use super::memory::Contents;
use super::predicates::ClauseId;
use super::program::{Location, Program, Written};
use super::read::{Dialect, Shape};
use super::report::report;
use super::room::{self, Stop};
use super::slip::Slip;
use super::store::Stored;
use super::walk::Tier;
use crate::answer::{Findings, Purport, Severity};
use crate::env::{Env, Overlay};
use crate::limits;
use crate::syntax::Span;
use crate::types::Nature;
use crate::watch::Watch;

/// What a command is about. That is the program's first text; the others are files that it loads,
/// or clauses that were checked before.
pub struct Subject {
    pub program: Program,
    /// As it is at the end of that text.
    pub dialect: Dialect,
    pub purport: Purport,
    pub promises: Vec<Promise>,
}

pub struct Examined {
    pub findings: Findings,
    /// The system of the first fault, or else of a sentence that was typed in.
    pub decided: Option<Decided>,
    pub stored: Vec<Stored>,
}

/// Something to report, by its number among the program's complaints or the checker's faults.
#[derive(Clone, Copy)]
enum Item {
    Complaint(usize),
    Fault(usize),
}

fn is_asked_about(at: Location) -> bool {
    at.text.index() == 0
}

pub fn examine(
    env: &Env,
    memory: &Contents,
    subject: Subject,
    watch: &Watch,
) -> Result<Examined, Stop> {
    let Subject { mut program, dialect, purport, promises } = subject;
    let goal: Option<Written> = program.clauses.pop_if(|_| purport == Purport::Goal);
    let count = program.clauses.iter().filter(|written| is_asked_about(written.at)).count();
    let mut complaints = std::mem::take(&mut program.complaints);
    program.room.take(program.clauses.len() * room::CLAUSE)?;
    for complaint in program.clauses.iter().filter_map(|written| bad_head(&program, written)) {
        program.room.take(room::COMPLAINT)?;
        complaints.push(complaint);
    }
    let overlay = rigid_parameters(env, &promises);

    let mut checker = Checker::new(env, &overlay, &program, &promises, watch)?;
    let mut typed_in: Option<ClauseId> = goal
        .map(|written| checker.add_clause(written, None, &Anatomy::of_goal(written.term)))
        .transpose()?;
    if purport == Purport::Clause {
        for (id, clause) in checker.clauses.iter_mut_enumerated() {
            clause.is_excused = !is_asked_about(clause.written.at);
            typed_in = typed_in.or((!clause.is_excused).then_some(id));
        }
    }
    checker.check()?;

    let mut items: Vec<(Location, Severity, Item)> = Vec::new();
    for (number, (at, _, complaint)) in complaints.iter().enumerate() {
        let severity = if matches!(complaint, Complaint::Syntax(_)) {
            Severity::Syntax
        } else {
            Severity::Error
        };
        items.push((*at, severity, Item::Complaint(number)));
    }
    let mut faults = std::mem::take(&mut checker.faults);
    for (number, fault) in faults.iter().enumerate() {
        items.push((
            checker.clauses[fault.clause].written.at,
            fault.severity(),
            Item::Fault(number),
        ));
    }
    items.sort_by_key(|(at, ..)| (at.text, at.span.start));

    let mut findings = Findings { purport, clauses: count, ..Findings::default() };
    let mut decided = None;
    let mut complaints: Vec<Option<(Location, Span, Complaint)>> =
        complaints.into_iter().map(Some).collect();
    for (at, severity, item) in items {
        findings.counts[severity as usize] += 1;
        findings.faulty += usize::from(
            severity == Severity::Error && is_asked_about(at) && matches!(item, Item::Fault(_)),
        );
        watch.look()?;
        match item {
            _ if findings.reports.len() == limits::REPORTS => {}
            Item::Complaint(number) => findings.reports.extend(
                complaints[number]
                    .take()
                    .map(|(at, span, complaint)| report(&program, at, span, severity, complaint)),
            ),
            Item::Fault(number) => {
                findings.reports.push(checker.report(&faults[number], memory));
                decided = decided.or(faults[number].decided.take().map(|own| *own));
            }
        }
    }
    if let Some(clause) = typed_in
        && findings.counts[Severity::Error as usize] == 0
        && faults.is_empty()
    {
        findings.variables = checker.variables(clause)?;
        decided = Some(checker.decide(clause, Tier::Guessed)?);
    }
    let mut stored = checker.stored(&dialect)?;
    findings.predicates = stored.iter_mut().filter_map(|own| own.listed.take()).collect();
    Ok(Examined { findings, decided, stored })
}

fn bad_head(program: &Program, written: &Written) -> Option<(Location, Span, Complaint)> {
    let head = Anatomy::of(&program.terms, written.term).head;
    let slip = match program.terms.parts(head) {
        (",", [_, _]) => Slip::CommaInHead,
        // SWI-Prolog's functions on dicts are defined so.
        _ if program.terms.is_callable(head) || program.terms.shape(head) == Shape::Opaque => {
            return None;
        }
        _ => Slip::NoHead,
    };
    Some((written.at, program.terms.span(head), Complaint::Syntax(slip)))
}

/// One constructor for each name that a parameter of a promise has.
fn rigid_parameters(env: &Env, promises: &[Promise]) -> Overlay {
    let (mut overlay, mut seen) = (Overlay::default(), FxHashSet::default());
    for (_, name) in promises.iter().flat_map(|promise| &promise.signature.params) {
        if seen.insert(name) && overlay.over(env).len() < limits::TYPES {
            overlay.extend(env).add_as(name, Nature::Rigid, Vec::new());
        }
    }
    overlay
}
