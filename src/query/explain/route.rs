//! Tells the route of a type: where it comes from, what it passes, and where another is needed.

use super::ports::{Port, end_of, port, port_site};
use super::quoting::{is_nameless, locate, quote};
use super::teller::{ENDS, QUOTED, Teller, slot};
use crate::answer::{Detail, Evidence, Sentence, Slot, StoryLine, Type, Within};
use crate::env::Subject;
use crate::solve::Hop;
use crate::types::{Dir, Ty};
use crate::typing::{Form, Place, SiteId};

impl Teller<'_> {
    /// Tells where a type comes from (`side` is `Down`) or is required, and returns it.
    pub fn end(&mut self, ty: Ty, side: Dir, hops: &[Hop]) -> Type {
        let Some(hop) = end_of(hops, side) else {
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
        let (end, outer) =
            (port(sites, hop, side), self.query.system[hop.index].side(side.under(hop.sense)));
        let [ty, outer] = self.as_stated(subject, end, [ty, outer]);
        // The whole is read first, so its parameters get the first names.
        let outer = (outer != ty).then(|| self.printer.ty(outer));
        let within = Within { ty: self.printer.ty(ty), side, outer };
        let (text, at) = (within.ty.clone(), |site: SiteId| locate(self.env, subject, site));
        let (sentence, place) = match end {
            Port::Result(site) => (self.has(subject, site, within), at(site)),
            Port::Asked(parent, site, Place::Argument(place)) => (
                Sentence::Needs(self.who(subject, parent), slot(sites, parent, place), within),
                at(site),
            ),
            Port::Asked(_, site, Place::Callee) => {
                (Sentence::Applied(self.who(subject, site), within), at(site))
            }
            Port::Asked(parent, ..) => (Sentence::Expected(within), at(parent)),
            Port::Given(parent, site) => {
                (Sentence::Holds(self.who(subject, parent), within), at(site))
            }
            Port::Accepted(site) => {
                (Sentence::Accepts(quote(self.env, subject, site, QUOTED).into(), within), at(site))
            }
            Port::Bound(site, number)
                if sites.frame(site).term.is_curried && sites.is_added_bound(site, number) =>
            {
                let who = self.who(subject, site);
                match side {
                    _ if sites.is_pattern(site) => (Sentence::Is(who, within), at(site)),
                    Dir::Down => (Sentence::Gives(who, within), at(site)),
                    Dir::Up => (Sentence::Surplus(who, sites.form(site).children()), at(site)),
                }
            }
            // The bounds of a method reference are ours. They fit its method to an interface.
            Port::Bound(site, _) if sites.is_lambda(site) => {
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
        let evidence = match owner {
            // The signature would only say the same again, or less.
            Some(_) if matches!(sentence, Sentence::Is(..)) => Evidence::None,
            Some(site) => self.evidence(subject, site),
            None => Evidence::None,
        };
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

    /// Types at a port as the story has them, with names for their parameters.
    fn as_stated(&mut self, subject: &Subject, port: Port, types: [Ty; 2]) -> [Ty; 2] {
        match port {
            Port::Result(site) if let Some(typed) = self.typings.get(&site) => {
                for (param, name) in &typed.named {
                    if self.query.params.iter().any(|(_, own)| own == name) {
                        self.printer.call(*param, name);
                    } else {
                        self.printer.name_after(*param, &name.replace('.', "_"), 0);
                    }
                }
                return types.map(|ty| typed.image(ty));
            }
            _ if let Some(site) = port.site() => self.name_as_declared(subject, site),
            _ => {}
        }
        types
    }

    /// Calls the parameters of a subterm's signature as that does, unless the query has such a name.
    fn name_as_declared(&mut self, subject: &Subject, site: SiteId) {
        for (name, ty) in subject.sites.params(&self.query.types, site) {
            if self.query.params.iter().any(|(_, own)| own == name) {
                self.printer.name_after(ty, name, 1);
            } else {
                self.printer.call(ty, name);
            }
        }
        for &[floor, ceiling] in subject.sites.captured.get(&site).into_iter().flatten() {
            let name = self.printer.name(ceiling);
            self.printer.call(floor, &name);
        }
    }

    /// Says what type a subterm has.
    fn has(&self, subject: &Subject, site: SiteId, within: Within) -> Sentence {
        let who = self.who(subject, site);
        let is_call = matches!(subject.sites.form(site), Form::Call { count: 1.., .. });
        if !self.typings.contains_key(&site) {
            Sentence::HasForm(who, within.outer.unwrap_or(within.ty))
        } else if is_call && !is_nameless(self.env, subject, site, QUOTED) {
            Sentence::Gives(who, within)
        } else {
            Sentence::Is(who, within)
        }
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
            Port::Given(parent, site) => {
                let is_whole = !sites.is_pattern(parent) && sites.form(site).children() > 0;
                let pattern = is_whole.then(|| quote(self.env, subject, site, QUOTED))?;
                return Some(StoryLine::new(Sentence::Matched(pattern.into()), Evidence::None));
            }
            Port::Accepted(_) => return None,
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
        let is_added = matches!(to, Port::Bound(_, number) if sites.is_added_bound(site, number));
        if is_added || sites.is_lambda(site) {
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
            (_, Port::Result(_), Form::Match { .. }) => Sentence::BecomesResult(who),
            (_, Port::Result(_), Form::Fun { .. }) if sites.frame(site).term.is_curried => {
                return None;
            }
            (_, Port::Result(_), Form::Fun { .. }) => Sentence::ThroughVariable(who),
            (_, Port::Result(_), Form::Call { .. }) => {
                let result = sites.signature(site).map(|own| {
                    (own.types.head(own.result), own.types.args(own.result), &own.types)
                });
                match result {
                    Some((Some(con), [only], types))
                        if types.is_param(*only) && !self.printer.alphabet.is_tree_part(con) =>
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
