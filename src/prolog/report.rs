//! Faults and signatures, as the data of an answer.

use std::sync::Arc;

use super::blame::uses;
use super::checker::{Checker, Fault, Swap};
use super::clause::{Argument, Atomic, Step};
use super::complaint::{Basis, Complaint, Disagreement, Line, Role, Side};
use super::memory::Contents;
use super::predicates::{ClauseId, PredicateId, Status};
use super::program::{Location, Program};
use super::read::{Shape, TermId};
use super::walk::{Clash, Tier, Use};
use super::wording;
use crate::answer::{Defined, Detail, Report, Severity, Table, Type};
use crate::query::Printer;
use crate::render::page::words::listed;
use crate::syntax::{Excerpt, Source, Span};
use crate::types::Ty;
use crate::typing::Signature;
use crate::watch::Halt;

/// Characters of a term that a report quotes.
const QUOTED: usize = 40;

/// The audience of a lesson sees its commands, and not its file.
fn shown_file(source: &Source) -> Option<Arc<str>> {
    if source.presented { None } else { source.file.clone() }
}

fn excerpt(source: &Source, span: Span) -> Excerpt {
    // The lines of a file are always numbered.
    let file = shown_file(source);
    let is_continued = file.is_some() || source.slice(source.span).contains('\n');
    Excerpt { file, is_continued, ..source.excerpt(span) }
}

pub fn report(
    program: &Program,
    at: Location,
    span: Span,
    severity: Severity,
    complaint: Complaint,
) -> Report {
    let source = &program.texts[at.text];
    let place = excerpt(source, span);
    Report {
        severity,
        clause_line: source.position(at.span).0,
        message: wording::message(&complaint, &place),
        notes: wording::notes(&complaint, &place),
        marks: wording::marks(&complaint, &place),
        place,
    }
}

/// A span on one line, cut if it is long.
fn quote(source: &Source, span: Span, most: usize) -> String {
    let text = source.slice(span);
    let shown = &text[..text.floor_char_boundary(most)];
    let lines: Vec<&str> = shown.lines().map(str::trim).collect();
    lines.join(" ") + if shown.len() < text.len() { "…" } else { "" }
}

impl Checker<'_> {
    pub fn printed(&self, ty: Ty) -> Type {
        Printer::new(self.universe.alphabet, &self.universe.types, &[], Detail::Brief).ty(ty)
    }

    /// A predicate's signature as it is shown, with this result.
    pub fn shown(&self, predicate: PredicateId, result: Ty) -> Signature {
        let own = &self.predicates.all[predicate];
        Signature::extract(&self.universe.types, own.shown_args(), result, &[])
    }

    pub fn typed(&self, predicate: PredicateId, signature: &Signature) -> Defined {
        let mut printer = Printer::new(
            self.universe.alphabet,
            &signature.types,
            &signature.params,
            Detail::Brief,
        );
        Defined {
            name: self.predicates.all[predicate].name.clone(),
            arity: signature.args.len(),
            signature: listed(signature.args.iter().map(|&arg| printer.ty(arg)), " * ", usize::MAX),
        }
    }

    pub fn report(&mut self, fault: &Fault, memory: &Contents) -> Report {
        let written = self.clauses[fault.clause].written;
        let severity = fault.severity();
        let Some(clash) = &fault.clash else {
            return report(
                self.program,
                written.at,
                written.at.span,
                severity,
                Complaint::NoTyping,
            );
        };
        let (terms, source) = (&self.program.terms, &self.program.texts[written.at.text]);
        let [has, wanted] = self.types_to_show(clash);
        let side = |ty: Ty, at: Option<Use>| {
            let span = terms.span(at.map_or(clash.subject, |at| at.term));
            (
                span,
                Side {
                    ty: self.printed(ty),
                    role: at.map(|at| self.role(fault, at)),
                    place: excerpt(source, span),
                },
            )
        };
        let mut sides = [side(has, clash.has.1), side(wanted, Some(clash.wanted.1))];
        sides.sort_by_key(|(span, _)| span.start);
        let span = sides[1].0;

        let mut bases: Vec<(Defined, Basis)> = Vec::new();
        for at in uses(clash).filter(|at| at.expression.is_none()) {
            let basis = self
                .atomic(fault, at.step)
                .and_then(|call| self.basis(fault, call.predicate, at, memory));
            bases.extend(basis.filter(|basis| !bases.contains(basis)));
        }
        let disagreement = Disagreement {
            subject: quote(source, terms.span(clash.subject), QUOTED),
            sides: sides.map(|(_, side)| side),
            bases,
            mended: fault.swap.and_then(|swap| self.swapped(fault, swap)),
        };
        report(
            self.program,
            written.at,
            span,
            severity,
            Complaint::Disagreement(Box::new(disagreement)),
        )
    }

    /// The two types as a person would write them, unless that hides the clash.
    fn types_to_show(&mut self, clash: &Clash) -> [Ty; 2] {
        let exact = [clash.has.0, clash.wanted.0];
        if exact.iter().all(|&ty| self.universe.is_list(ty)) {
            exact
        } else {
            exact.map(|ty| self.universe.widened(ty))
        }
    }

    fn atomic<'f>(&'f self, fault: &'f Fault, step: Option<u32>) -> Option<&'f Atomic> {
        match step {
            Some(step) => fault.original[step as usize].atomic(),
            None => self.clauses[fault.clause].head.as_ref(),
        }
    }

    fn role(&self, fault: &Fault, at: Use) -> Role {
        let (terms, source) =
            (&self.program.terms, &self.program.texts[self.clauses[fault.clause].written.at.text]);
        let within = |term: TermId| Role::Within(quote(source, terms.span(term), QUOTED));
        match (
            at.expression,
            self.atomic(fault, at.step),
            at.step.map(|step| &fault.original[step as usize]),
        ) {
            (Some(expression), ..) => within(expression),
            (_, Some(call), _) if !terms.is_callable(call.goal) => Role::Called,
            (_, Some(call), _) => {
                let (own, number) = (&self.predicates.all[call.predicate], at.argument as usize);
                let is_infix = terms
                    .args(call.goal)
                    .first()
                    .is_some_and(|&first| terms.span(first).start == terms.span(call.goal).start);
                if is_infix || *own.name != *terms.name(call.goal) {
                    return within(call.goal);
                }
                let is_whole = call.args[number] == Argument::Term(at.term)
                    && fault
                        .clash
                        .is_none_or(|clash| terms.shape(clash.subject) == terms.shape(at.term));
                Role::Argument { name: own.name.clone(), arity: own.arity(), number, is_whole }
            }
            (_, _, Some(&Step::Unify(goal, _))) => within(goal),
            _ => Role::Branches,
        }
    }

    /// Where the signature comes from that a use goes by.
    fn basis(
        &self,
        fault: &Fault,
        predicate: PredicateId,
        at: Use,
        memory: &Contents,
    ) -> Option<(Defined, Basis)> {
        let own = &self.predicates.all[predicate];
        let line = |source: &Source, span: Span| (shown_file(source), source.position(span).0);
        let here = |at: Location| line(&self.program.texts[at.text], at.span);
        let is_guess = fault.tier == Tier::Guessed
            && own.guessed[at.argument as usize] != own.proved[at.argument as usize];
        let inferred = |line: Line| Basis::Inferred { line: Some(line), is_guess };
        let (shown, basis) = match &own.status {
            Status::Inferred => {
                (None, inferred(here(self.clauses[*own.clauses.first()?].written.at)))
            }
            Status::Declared(own) => (Some(&own.signature), Basis::Declared(own.at.map(here))),
            Status::Known(signature) => {
                match memory
                    .definition(&self.predicates.all[predicate].name, signature)
                    .and_then(|known| known.clauses.first())
                {
                    Some((source, span)) => (None, inferred(line(source, *span))),
                    None if is_guess => (None, Basis::Inferred { line: None, is_guess }),
                    None if own.name.starts_with(char::is_alphabetic)
                        && own.arity() > 1
                        && *own.name != *"is" =>
                    {
                        (Some(signature), Basis::Declared(None))
                    }
                    None => return None,
                }
            }
            Status::Unknown | Status::Open => return None,
        };
        let typed = match shown {
            Some(signature) => self.typed(predicate, signature),
            None => self.typed(predicate, &self.shown(predicate, self.universe.term)),
        };
        Some((typed, basis))
    }

    /// The text of the goal with its two arguments exchanged.
    fn swapped(&self, fault: &Fault, Swap { step, places }: Swap) -> Option<String> {
        let (terms, source) =
            (&self.program.terms, &self.program.texts[self.clauses[fault.clause].written.at.text]);
        let goal = self.atomic(fault, step)?.goal;
        let (whole, [one, other]) =
            (terms.span(goal), places.map(|at| terms.span(terms.args(goal)[at])));
        let between = |start: u32, end: u32| Span { start, end };
        let pieces = [
            between(whole.start, one.start),
            other,
            between(one.end, other.start),
            one,
            between(other.end, whole.end),
        ];
        let text: String = pieces.map(|piece| source.slice(piece)).concat();
        let span = between(0, text.len() as u32);
        Some(quote(&Source { text, ..Source::default() }, span, 5 * QUOTED))
    }

    /// The named variables of a query, with the types that they have if it succeeds.
    pub fn variables(&mut self, clause: ClauseId) -> Result<Table, Halt> {
        let (terms, written) = (&self.program.terms, self.clauses[clause].written);
        let mut is_seen = vec![false; written.variables as usize];
        let mut walk = self.walk(clause, Tier::Guessed)?;
        walk.assume_head()?;
        let mut found = Vec::new();
        for term in terms.subterms(written.term).filter(|&term| !terms.name(term).starts_with('_'))
        {
            if let Shape::Variable(number) = terms.shape(term)
                && !std::mem::replace(&mut is_seen[number as usize], true)
            {
                let ty = walk.type_of(term);
                found.push((term, walk.universe.widened(ty)));
            }
        }
        Ok(found
            .into_iter()
            .map(|(term, ty)| (terms.name(term).into(), self.printed(ty)))
            .collect())
    }
}
