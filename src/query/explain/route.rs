//! Tells the route of a type: where it comes from, what it passes, and where another is needed.

use super::ports::{Port, locate, port, port_site};
use super::teller::{ENDS, Teller, is_lambda, slot};
use crate::answer::{Detail, Evidence, Sentence, Slot, StoryLine, Type, Within};
use crate::env::Subject;
use crate::solve::Hop;
use crate::types::{Dir, Ty};
use crate::typing::{Form, Place, SiteId};

impl Teller<'_> {
    /// Tells where a type comes from (`side` is `Down`) or is required, and returns it.
    pub fn end(&mut self, ty: Ty, side: Dir, hops: &[Hop]) -> Type {
        let Some(&hop) = (if side == Dir::Down { hops.first() } else { hops.last() }) else {
            return self.printer.ty(ty);
        };
        let Some(subject) = &self.query.subject else {
            let ty = self.printer.ty(ty);
            self.mark(
                self.written(hop.index),
                Some(Sentence::Written(Within { ty: ty.clone(), side, outer: None })),
            );
            return ty;
        };
        let (sites, owner) = (&subject.sites, port_site(&subject.sites, hop, side));
        for site in owner.into_iter() {
            for (name, ty) in sites.params(&self.query.types, site) {
                self.printer.call(ty, name);
            }
            for &[floor, ceiling] in sites.captured.get(&site).into_iter().flatten() {
                let name = self.printer.name(ceiling);
                self.printer.call(floor, &name);
            }
        }
        let outer = self.query.system[hop.index].side(side.under(hop.sense));
        let within = Within {
            ty: self.printer.ty(ty),
            side,
            outer: (outer != ty).then(|| self.printer.ty(outer)),
        };
        let (text, at) = (within.ty.clone(), |site: SiteId| locate(self.env, subject, site));
        let (sentence, place) = match port(sites, hop, side) {
            Port::Result(site) => match sites.form(site) {
                Form::Call { count: 1.., .. } => {
                    (Sentence::Gives(self.who(subject, site), within), at(site))
                }
                _ => (Sentence::Is(self.who(subject, site), within), at(site)),
            },
            Port::Asked(parent, site, Place::Argument(place)) => (
                Sentence::Needs(self.who(subject, parent), slot(sites, parent, place), within),
                at(site),
            ),
            Port::Asked(_, site, Place::Callee) => {
                (Sentence::Applied(self.who(subject, site), within), at(site))
            }
            Port::Asked(parent, ..) => (Sentence::Expected(within), at(parent)),
            // The bounds of a method reference are ours. They fit its method to an interface.
            Port::Bound(site, _) if is_lambda(sites, site) => {
                let (who, within) = (self.who(subject, site), Within { outer: None, ..within });
                match side {
                    Dir::Down => (Sentence::Gives(who, within), at(site)),
                    Dir::Up => (Sentence::Takes(who, within.ty), at(site)),
                }
            }
            Port::Bound(site, number) => (
                Sentence::Bounded(
                    Some(self.who(subject, site)),
                    self.bound(subject, site, number),
                    within,
                ),
                at(site),
            ),
            Port::Written(index) => (
                Sentence::Bounded(None, self.printer.pair(self.query.system[index]), within),
                self.written(index),
            ),
            Port::Expected => {
                let span =
                    subject.claim.expected.map_or(subject.claim.body.spans[0], |(_, span)| span);
                (Sentence::Expected(within), (&*self.query.source, span))
            }
        };
        self.mark(place, Some(sentence.clone()));
        let evidence = owner.map_or(Evidence::None, |site| self.evidence(subject, site));
        // The line before may have told of the same bound.
        if let Sentence::Bounded(symbol, bound, _) = &sentence {
            self.story.pop_if(|last| match &last.sentence {
                Sentence::ThroughBound(other, own) => (other, own) == (symbol, bound),
                _ => false,
            });
        }
        self.story.push(StoryLine::new(sentence, evidence));
        text
    }

    /// Tells what lies between the two ends of a route.
    pub fn passage(&mut self, hops: &[Hop]) {
        let steps =
            if self.query.subject.is_some() { hops.len().saturating_sub(1) } else { hops.len() };
        let most = if self.detail == Detail::Whole { crate::limits::STORY_STEPS / 2 } else { ENDS };
        let skipped = if steps <= 2 * most + 1 { 0..0 } else { most..steps - most };
        let start = self.story.len();
        for at in (0..steps).filter(|at| !skipped.contains(at) || *at == skipped.start) {
            let next = match &self.query.subject {
                _ if skipped.contains(&at) => {
                    Some(StoryLine::new(Sentence::Skipped(skipped.len()), Evidence::None))
                }
                Some(subject) => self.through(subject, hops[at], hops[at + 1]),
                None if hops.len() <= 2 => None,
                None => Some(StoryLine::new(
                    Sentence::Inequation(self.printer.pair(self.query.system[hops[at].index])),
                    Evidence::None,
                )),
            };
            match (self.story[start..].last_mut(), next) {
                (Some(last), Some(next))
                    if (&last.sentence, &last.evidence) == (&next.sentence, &next.evidence) =>
                {
                    last.times += 1
                }
                (_, next) => self.story.extend(next),
            }
        }
    }

    /// How a type that arrives by one hop leaves by the next, unless that goes without saying.
    fn through(&mut self, subject: &Subject, arrival: Hop, departure: Hop) -> Option<StoryLine> {
        let sites = &subject.sites;
        let (from, to) = (port(sites, arrival, Dir::Up), port(sites, departure, Dir::Down));
        let site = match to {
            Port::Result(site) | Port::Asked(site, ..) | Port::Bound(site, _) => site,
            Port::Expected => {
                return Some(StoryLine::new(Sentence::ThroughExpected, Evidence::None));
            }
            Port::Written(index) => {
                return Some(StoryLine::new(
                    Sentence::ThroughBound(None, self.printer.pair(self.query.system[index])),
                    Evidence::None,
                ));
            }
        };
        // The bound that a capture adds, and the symbol behind a lambda, are ours.
        let is_added = match (to, sites.signature(site)) {
            (Port::Bound(_, number), Some(own)) => number >= own.bounds.len(),
            _ => false,
        };
        if is_added || is_lambda(sites, site) {
            return None;
        }
        let who = self.who(subject, site);
        let sentence = match (from, to, sites.form(site)) {
            (_, Port::Bound(_, number), Form::Call { .. }) => {
                Sentence::ThroughBound(Some(who), self.bound(subject, site, number))
            }
            (_, Port::Result(_), Form::Variable(_)) => Sentence::ThroughVariable(who),
            (_, Port::Asked(_, callee, Place::Callee), _) => {
                Sentence::Reaches(self.who(subject, callee), Slot::Argument(0))
            }
            (
                Port::Asked(.., Place::Argument(from)),
                Port::Asked(.., Place::Argument(to)),
                Form::Call { .. },
            ) if from != to => Sentence::Carried(who, [from, to].map(|at| slot(sites, site, at))),
            (_, Port::Asked(.., Place::Argument(to)), Form::Call { .. }) => {
                Sentence::Reaches(who, slot(sites, site, to))
            }
            (_, Port::Result(_), Form::Apply { .. }) => Sentence::BecomesResult(who),
            (_, Port::Result(_), Form::Fun { .. }) => Sentence::ThroughVariable(who),
            (_, Port::Result(_), Form::Call { .. }) => {
                let result = sites.signature(site).map(|own| {
                    (own.types.head(own.result), own.types.args(own.result), &own.types)
                });
                match result {
                    Some((Some(con), [only], types))
                        if types.is_param(*only) && !self.printer.alphabet.is_record_part(con) =>
                    {
                        Sentence::BecomesElement(who, self.printer.alphabet.name(con).clone())
                    }
                    Some((Some(_), ..)) => Sentence::BecomesPart(who),
                    _ => Sentence::BecomesResult(who),
                }
            }
            _ => return None,
        };
        Some(StoryLine::new(sentence, self.evidence(subject, site)))
    }
}
