//! A story as it is being told, and how it refers to the subterms of a query.

use rustc_hash::FxHashMap;

use super::ports::called;
use super::subterm::Typed;
use crate::answer::{Detail, Evidence, Mark, Pair, Sentence, Slot, StoryLine};
use crate::env::{Env, Query, Subject};
use crate::query::present::printer::{self, Printer};
use crate::query::read::java::has_java;
use crate::syntax::{Source, Span};
use crate::typing::{Form, Name, SiteId, Sites};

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
        let has = self.query.system[subject.sites.all[site].first as usize].low;
        let name = subject.sites.name(site).cloned().unwrap_or_default();
        let signature = match (subject.sites.signature(site), subject.sites.form(site)) {
            // The text of a literal, a record or a lambda says all.
            _ if name.contains([' ', '…']) || is_lambda(&subject.sites, site) => {
                return Evidence::None;
            }
            (Some(signature), _) => {
                printer::signature(self.printer.alphabet, signature, Detail::Brief)
            }
            (None, Form::Variable(_)) if !self.query.types.is_param(has) => {
                // That of a `let` may have bounds, without which the type would claim too much.
                let bounds = &self.query.system[subject.sites.inequations_of(site)][1..];
                if bounds.len() > ENDS {
                    return Evidence::None;
                }
                self.printer.signature(&[], has, bounds)
            }
            _ => return Evidence::None,
        };
        let is_member = |(owner, _): (&str, &str)| {
            name.starts_with('.') || self.env.alphabet.find(owner).is_some()
        };
        match has_java(self.env)
            && name.trim_end_matches(".varargs").rsplit_once('.').is_some_and(is_member)
        {
            true => Evidence::Method(name, signature),
            false => Evidence::Typed(name, signature),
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

pub fn is_lambda(sites: &Sites, site: SiteId) -> bool {
    sites.name(site).is_some_and(|name| name.starts_with(".lambda.") || name.starts_with("…::"))
}

/// What the user calls argument `at` of the call at `site`.
pub fn slot(sites: &Sites, site: SiteId, at: u32) -> Slot {
    match (sites.name(site).map_or("", |name| name), at as usize) {
        (name, 0) if name.starts_with(['.', '…']) => Slot::Receiver,
        (name, at) if name.starts_with('.') => Slot::Argument(at - 1),
        (name, at) if name.starts_with('(') && sites.form(site).children() == 2 => {
            Slot::Operand(at)
        }
        (_, at) => Slot::Argument(at),
    }
}
