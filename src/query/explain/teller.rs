//! A story as it is being told, and how it refers to the subterms of a query.

use rustc_hash::FxHashMap;

use super::quoting::{body_of, called};
use super::subterm::Typed;
use crate::answer::{Detail, Evidence, Mark, Pair, Sentence, Slot, StoryLine};
use crate::env::{Env, Query, Subject};
use crate::query::present::printer::{self, Printer};
use crate::syntax::{Source, Span};
use crate::typing::{Name, SiteId, Sites, Symbol};

/// Lines of one flow that are told at each of its ends.
pub const ENDS: usize = 4;
/// Places that are marked, at most.
pub const MARKS: usize = 4;
/// Characters of a subterm that a sentence quotes.
pub const QUOTED: usize = 30;

pub struct Teller<'a> {
    pub env: &'a Env,
    pub query: &'a Query,
    pub printer: Printer<'a>,
    /// The subterms at the ends of flows, as far as a typing was found.
    pub typings: FxHashMap<SiteId, Typed>,
    /// If whole, no part of a flow is left out.
    pub detail: Detail,
    pub marks: Vec<Mark>,
    pub story: Vec<StoryLine>,
}

impl<'a> Teller<'a> {
    pub fn new(
        env: &'a Env,
        query: &'a Query,
        typings: FxHashMap<SiteId, Typed>,
        detail: Detail,
    ) -> Self {
        let mut printer = Printer::of(env, query, Detail::Brief);
        printer.captured = query.captured().map(|own| &own.captures.ends);
        Self { env, query, printer, typings, detail, marks: Vec::new(), story: Vec::new() }
    }

    pub fn mark(&mut self, (source, span): (&Source, Span), label: Option<Sentence>) {
        if self.marks.len() < MARKS {
            self.marks.push(Mark { place: source.excerpt(span), label });
        }
    }

    /// The text of an inequation that comes from no subterm.
    pub fn written(&self, index: usize) -> (&'a Source, Span) {
        let Query { source, spans, system, .. } = self.query;
        (source, spans[index + spans.len() - system.len()])
    }

    /// A subterm's symbol or variable, or else its text.
    pub fn who(&self, subject: &Subject, site: SiteId) -> Name {
        called(self.env, subject, site, QUOTED)
    }

    /// The signature of a subterm's symbol, or its variable's type.
    pub fn evidence(&mut self, subject: &Subject, site: SiteId) -> Evidence {
        let (sites, alphabet) = (&subject.sites, self.printer.alphabet);
        if let Some(name) = sites.variable(site) {
            let has = self.query.system[sites.all[site].first as usize].low;
            // That of a `let` may have bounds, without which the type would claim too much.
            let bounds = &self.query.system[sites.inequations_of(site)][1..];
            if self.query.types.is_param(has) || bounds.len() > ENDS {
                return Evidence::None;
            }
            return Evidence::Typed(name.clone(), self.printer.signature(&[], has, bounds));
        }
        let (Some(symbol), Some(signature)) = (sites.symbol(site), sites.signature(site)) else {
            return Evidence::None;
        };
        let symbol = symbol.first();
        // The text of a literal, a record or a lambda says all.
        if !symbol.is_plain() && !symbol.has_receiver() && !matches!(symbol, Symbol::Operator(_)) {
            return Evidence::None;
        }
        let style = body_of(self.env, subject, site).style;
        match style.and_then(|style| style.signature(alphabet, symbol, signature)) {
            Some(text) => Evidence::Written(text),
            None => Evidence::Typed(
                symbol.spelling(),
                printer::signature(alphabet, signature, Detail::Brief),
            ),
        }
    }

    /// A bound as its signature has it, or else as the system does.
    pub fn bound(&mut self, subject: &Subject, site: SiteId, number: usize) -> Pair {
        let declared = subject
            .sites
            .signature(site)
            .map(|own| printer::signature(self.printer.alphabet, own, Detail::Brief));
        let instance = self.query.system[subject.sites.all[site].first as usize + 1 + number];
        declared
            .and_then(|signature| signature.bounds.into_iter().nth(number))
            .unwrap_or_else(|| self.printer.pair(instance))
    }
}

/// What the user calls argument `at` of the call at `site`.
pub fn slot(sites: &Sites, site: SiteId, at: u32) -> Slot {
    match (sites.symbol(site).map(Symbol::first), at as usize) {
        (Some(Symbol::Construct(own)), at) if let Some(last) = own.kind.parts.last() => {
            Slot::Part(own.kind.parts.get(at).unwrap_or(last))
        }
        (Some(Symbol::Projection(_) | Symbol::Reference(_) | Symbol::Lambda(_)), 0) => {
            Slot::Receiver
        }
        (Some(symbol), at) if symbol.has_receiver() => {
            at.checked_sub(1).map_or(Slot::Receiver, Slot::Argument)
        }
        (Some(Symbol::Operator(_)), at) if sites.form(site).children() == 2 => Slot::Operand(at),
        (_, at) => Slot::Argument(at),
    }
}
