//! Tells a diagnosis as a story, in the user's own names.

use rustc_hash::FxHashSet;

use super::descent::{Descent, missing_label, seen_as, surplus_tag};
use super::ports::{Port, end_of, port, port_site};
use super::quoting::{locate, quote};
use super::teller::{ENDS, MARKS, QUOTED, Teller, slot};
use crate::answer::{
    Declaration, Evidence, Explanation, Headline, Obstruction, Sentence, StoryLine, Type,
};
use crate::env::{Parameters, Subject};
use crate::query::present::describe;
use crate::solve::{Diagnosis, Fault, Flow, Hop, Turn};
use crate::types::{Argument, Con, Dir, Inequation, Sense, Ty, Variance};
use crate::typing::{Form, Name, Place, SiteId};

/// A diagnosis, with the types that telling it needs.
pub struct Findings<'a> {
    pub diagnosis: &'a Diagnosis,
    /// Types on the way, each with the supertype that a template makes of it.
    pub views: Vec<(Ty, Ty)>,
    pub descent: Option<Descent>,
    /// A rigid parameter that is to blame, and a type that it could be.
    pub culprit: Option<(Ty, Option<Ty>)>,
}

impl Teller<'_> {
    pub fn tell(mut self, findings: &Findings) -> Explanation {
        let Findings { diagnosis, views, descent, culprit } = findings;
        if let Some(subject) = &self.query.subject
            && let Some(site) = subject.sites.unwanted
            && diagnosis
                .core
                .iter()
                .any(|&at| subject.sites.origin(at).is_some_and(|(own, _)| own == site))
        {
            return self.unwanted(subject, site);
        }
        let headline = match &diagnosis.fault {
            Fault::Mismatch(pair, hops) => self.mismatch(*pair, hops, &diagnosis.turns),
            Fault::NoCommonType(flows) => self.no_common_type(flows),
            Fault::Circular(failure) => {
                self.tell_core(&diagnosis.core);
                self.story
                    .extend(descent.iter().flat_map(|descent| descent.story(&mut self.printer)));
                Headline::Circular(self.printer.pair(failure.pair))
            }
            Fault::Infinite(cycle) => {
                self.tell_core(&diagnosis.core);
                self.tell_cycle(cycle, &diagnosis.core);
                Headline::Infinite
            }
            Fault::Tangle => {
                self.tell_core(&diagnosis.core);
                Headline::Tangle(diagnosis.core.len())
            }
        };
        // A view lies on the way, so it comes before the end of a route.
        let ends = matches!(diagnosis.fault, Fault::Mismatch(..)) && self.query.subject.is_some();
        let at = self.story.len().saturating_sub(ends.into());
        self.story
            .splice(at..at, views.iter().map(|&(ty, view)| seen_as(&mut self.printer, ty, view)));
        self.invariance(&diagnosis.turns, views);
        for &(param, example) in culprit.iter() {
            self.could_be(param, example);
        }
        self.tell_of_calls(&diagnosis.core);
        Explanation { headline, marks: self.marks, story: self.story }
    }

    fn mismatch(&mut self, mut pair: Inequation, hops: &[Hop], turns: &[Turn]) -> Headline {
        let (alphabet, types) = (self.printer.alphabet, self.printer.types);
        let label = missing_label(alphabet, types, pair);
        let tag = surplus_tag(alphabet, types, pair);
        if pair
            .sides()
            .iter()
            .all(|&ty| types.head(ty).is_some_and(|con| alphabet.is_tag_part(con)))
            || label.is_some()
        {
            // The two are parts of records or of tags, and the user knows only the whole ones.
            for turn in turns.iter().rev() {
                let is_wrapper = |con| alphabet.is_fork(con) || alphabet.sole.has(con);
                if types.head(turn.pair.high).is_some_and(is_wrapper)
                    && turn.pair.sides().map(|ty| types.args(ty).get(turn.at).copied())
                        == pair.sides().map(Some)
                {
                    pair = turn.pair;
                }
            }
        }
        let low = self.end(pair.low, Dir::Down, hops);
        self.passage(hops);
        let high = self.end(pair.high, Dir::Up, hops);
        if let Some(label) = label {
            return Headline::NoField(low, label);
        } else if let Some(tag) = tag {
            return Headline::NoTag(high, tag);
        }
        self.tell_turns(turns, pair);
        // Through an invariant argument a type flows backwards, and the two that meet would mislead.
        let is_invariant = |turn: &&Turn| {
            let variance = types.head(turn.pair.high).map(|con| alphabet.variance(con)[turn.at]);
            turn.sense == Sense::Reversed
                && variance == Some(Variance::In)
                && turn.pair.sides().iter().all(|&ty| types.is_closed(ty))
        };
        if let Some(turn) = turns.iter().find(is_invariant) {
            return Headline::Invariance(self.printer.pair(turn.pair), [low, high]);
        }
        let written = self.obstruction(pair.high, Dir::Up, hops.last(), &low);
        let obstruction =
            written.or_else(|| self.obstruction(pair.low, Dir::Down, hops.first(), &high));
        obstruction
            .map_or(Headline::Mismatch([low, high]), |found| Headline::Wildcard(Box::new(found)))
    }

    /// In a plain system, tells each bound on a parameter that only taking two types apart gives.
    fn tell_turns(&mut self, turns: &[Turn], fault: Inequation) {
        let (types, mut outermost, mut told) = (self.printer.types, None, 0);
        if self.query.subject.is_some() || self.printer.alphabet.has_templates() {
            return;
        }
        for turn in turns {
            let [Some(&low), Some(&high)] = turn.pair.sides().map(|ty| types.args(ty).get(turn.at))
            else {
                continue;
            };
            let (outer, inner) =
                (*outermost.get_or_insert(turn.pair), Inequation::new(low, high).under(turn.sense));
            if inner != fault && inner.sides().iter().any(|&ty| types.is_param(ty)) {
                outermost = None;
                told += 1;
                if told <= ENDS {
                    let sentence =
                        Sentence::TakenApart(self.printer.pair(outer), self.printer.pair(inner));
                    self.story.push(StoryLine::new(sentence, Evidence::None));
                }
            }
        }
        if told > 0 {
            self.story
                .push(StoryLine::new(Sentence::Chained(self.printer.pair(fault)), Evidence::None));
        }
    }

    /// If `end`, on that side of a flow, is the end of a wildcard in the type of a subterm: that wildcard.
    fn obstruction(
        &mut self,
        end: Ty,
        side: Dir,
        hop: Option<&Hop>,
        other: &Type,
    ) -> Option<Obstruction> {
        let (subject, hop) = (self.query.subject.as_ref()?, *hop?);
        let Port::Result(site) = port(&subject.sites, hop, side) else { return None };
        let (alphabet, types) = (self.printer.alphabet, self.printer.types);
        let parts = types.parts([self.query.system[hop.index].low]).into_iter().rev();
        let wildcard =
            parts.flat_map(|part| alphabet.arguments(types, part)).find(
                |argument| match *argument {
                    Argument::Interval(floor, ceiling) => {
                        floor != ceiling && end == if side == Dir::Up { floor } else { ceiling }
                    }
                    Argument::Plain(_) => false,
                },
            )?;
        let holder = quote(self.env, subject, site, QUOTED).into();
        Some(Obstruction {
            holder,
            wildcard: self.printer.argument(wildcard),
            is_written: side == Dir::Up,
            other: other.clone(),
        })
    }

    fn unwanted(mut self, subject: &Subject, site: SiteId) -> Explanation {
        let asked = self.query.system[subject.sites.all[site].first as usize].high;
        if let Some((parent, Place::Argument(_))) = subject.sites.all[site].parent {
            for (name, ty) in subject.sites.params(&self.query.types, parent) {
                self.printer.call(ty, name);
            }
        }
        let wanted = (!self.query.types.is_param(asked)).then(|| self.printer.ty(asked));
        self.mark(locate(self.env, subject, site), None);
        let line = self.role(subject, site, None);
        Explanation {
            headline: Headline::Unwanted(self.who(subject, site), wanted),
            marks: self.marks,
            story: vec![line],
        }
    }

    /// Says which calls in the core lack arguments, and which is the nearest of several signatures.
    fn tell_of_calls(&mut self, core: &[usize]) {
        let Some(subject) = &self.query.subject else { return };
        let sites = &subject.sites;
        let own = core.iter().take(2 * ENDS).filter_map(|&at| Some(sites.origin(at)?.0));
        let involved: Vec<SiteId> = own
            .clone()
            .filter_map(|site| Some(sites.all[site].parent?.0))
            .chain(own.clone())
            .collect();
        for site in own {
            if let Some(counts) = sites.missing_arguments(site) {
                let line = StoryLine::new(
                    Sentence::LacksArguments(self.who(subject, site), counts),
                    self.evidence(subject, site),
                );
                self.story.insert(0, line);
            }
        }
        let is_overloaded =
            |&&site: &&SiteId| sites.signatures(site).len() > 1 && !sites.is_lambda(site);
        if let Some(&site) = involved.iter().find(is_overloaded) {
            let sentence =
                Sentence::NearestOf(self.who(subject, site), sites.signatures(site).len());
            self.story.push(StoryLine::new(sentence, Evidence::None));
        }
    }

    fn no_common_type(&mut self, flows: &[Flow]) -> Headline {
        let mut bounds = [Vec::new(), Vec::new()];
        for flow in flows {
            if flow.side == Dir::Up {
                self.passage(&flow.hops);
            }
            bounds[flow.side as usize].push(self.end(flow.ty, flow.side, &flow.hops));
            if flow.side == Dir::Down {
                self.passage(&flow.hops);
            }
        }
        if let Some((subject, flow)) = self.query.subject.as_ref().zip(flows.first()) {
            self.meeting_point(subject, flow);
        }
        match &bounds.each_ref().map(Vec::as_slice) {
            [[low], [high]] => match missing_label(
                self.printer.alphabet,
                self.printer.types,
                Inequation::new(flows[0].ty, flows[1].ty),
            ) {
                Some(label) => Headline::NoField(low.clone(), label),
                None => Headline::Mismatch([low.clone(), high.clone()]),
            },
            _ => Headline::NoCommonType(bounds),
        }
    }

    /// Says where the flows have to agree.
    fn meeting_point(&mut self, subject: &Subject, flow: &Flow) {
        let hop = end_of(&flow.hops, flow.side.opposite());
        let Some(site) = hop.and_then(|hop| port_site(&subject.sites, hop, flow.side.opposite()))
        else {
            return;
        };
        let who = self.who(subject, site);
        let is_variable = matches!(subject.sites.form(site), Form::Variable(_));
        let evidence = self.evidence(subject, site);
        self.story.push(StoryLine::new(
            if is_variable { Sentence::OneType(who) } else { Sentence::FitsAll(who) },
            evidence,
        ));
    }

    /// Names an invariant argument that a route runs through against the direction of its types.
    fn invariance(&mut self, turns: &[Turn], views: &[(Ty, Ty)]) {
        let (alphabet, types) = (self.printer.alphabet, self.printer.types);
        let place = |turn: &Turn| types.head(turn.pair.high).map(|con: Con| (con, turn.at));
        let is_invariant = |&(con, at): &(Con, usize)| alphabet.variance(con)[at] == Variance::In;
        let reversed = turns.iter().filter(|turn| turn.sense == Sense::Reversed);
        let Some((con, at)) = reversed.filter_map(place).find(is_invariant) else { return };
        let mut equal: Vec<Ty> = Vec::new();
        for turn in turns.iter().filter(|turn| place(turn) == Some((con, at))).take(MARKS) {
            let view = views
                .iter()
                .find(|&&(ty, view)| ty == turn.pair.low && types.head(view) == Some(con));
            for arg in [view.map_or(turn.pair.low, |view| view.1), turn.pair.high]
                .iter()
                .filter_map(|&ty| types.args(ty).get(at))
            {
                if !equal.contains(arg) {
                    equal.push(*arg);
                }
            }
        }
        // The parameters of a term's system have no names that the user knows.
        equal.retain(|&ty| self.query.subject.is_none() || types.is_closed(ty));
        if equal.len() == 1 {
            equal.clear();
        }
        let equal = equal.iter().map(|&ty| self.printer.ty(ty)).collect();
        let shape = describe::shape(alphabet, con);
        self.story.push(StoryLine::new(
            Sentence::Invariant(shape.name.clone(), alphabet.written_place(con, at), equal),
            Evidence::Declared(vec![Declaration::Type(shape)]),
        ));
    }

    fn could_be(&mut self, param: Ty, example: Option<Ty>) {
        let assumed = self.query.subject.as_ref().map_or(&[][..], |subject| &subject.assumed);
        let bounds = Dir::BOTH.map(|side| {
            let own = assumed.iter().filter(|pair| pair.side(side.opposite()) == param);
            own.map(|pair| self.printer.ty(pair.side(side))).collect()
        });
        let sentence = Sentence::CouldBe(
            self.printer.name(param),
            bounds,
            example.map(|ty| self.printer.ty(ty)),
        );
        self.story.push(StoryLine::new(sentence, Evidence::None));
    }

    /// Marks the inequations of a core that has no simpler story.
    fn tell_core(&mut self, core: &[usize]) {
        let Some(subject) = &self.query.subject else {
            if core.len() <= MARKS {
                for &index in core {
                    self.mark(self.written(index), None);
                }
            }
            return;
        };
        let origins: Vec<(SiteId, Option<usize>)> =
            core.iter().filter_map(|&index| subject.sites.origin(index)).collect();
        // The innermost subterms are where the types start.
        let parents: FxHashSet<SiteId> = origins
            .iter()
            .filter_map(|&(site, _)| Some(subject.sites.all[site].parent?.0))
            .collect();
        let innermost =
            origins.iter().filter(|(site, bound)| bound.is_none() && !parents.contains(site));
        for &(site, _) in innermost.take(MARKS) {
            let label = self.role(subject, site, None).sentence;
            self.mark(locate(self.env, subject, site), Some(label));
        }
        for &(site, bound) in origins.iter().take(2 * ENDS) {
            let line = self.role(subject, site, bound);
            if !self.story.contains(&line) {
                self.story.push(line);
            }
        }
    }

    /// What a subterm's own inequation, or its bound with this number, stands for.
    fn role(&mut self, subject: &Subject, site: SiteId, bound: Option<usize>) -> StoryLine {
        let (sites, term): (_, Name) =
            (&subject.sites, quote(self.env, subject, site, QUOTED).into());
        let (sentence, owner) = match (bound, sites.all[site].parent) {
            (Some(number), _) => (
                Sentence::HasBound(self.who(subject, site), self.bound(subject, site, number)),
                Some(site),
            ),
            (None, Some((parent, Place::Argument(place)))) => {
                let callee = sites.callee(parent);
                (
                    Sentence::IsArgument(
                        term,
                        slot(sites, callee, place),
                        self.who(subject, callee),
                    ),
                    Some(callee),
                )
            }
            (None, Some((_, Place::Callee))) => (Sentence::IsApplied(term), None),
            (None, Some((parent, _))) => (Sentence::IsPart(term, self.who(subject, parent)), None),
            (None, None) => match &subject.claim.parameters {
                Parameters::Defining(name) => (Sentence::IsResult(term, name.spelling()), None),
                _ => (Sentence::MustHaveExpected(term), None),
            },
        };
        StoryLine::new(sentence, owner.map_or(Evidence::None, |site| self.evidence(subject, site)))
    }

    /// Says whose type would contain itself, with no parameter that the user did not write.
    fn tell_cycle_in_term(&mut self, subject: &Subject, core: &[usize]) {
        let sites = &subject.sites;
        let mut own = core.iter().filter_map(|&at| Some(sites.origin(at)?.0));
        let is_open = |site: SiteId| {
            self.query.types.is_param(self.query.system[sites.all[site].first as usize].low)
        };
        let is_own_call = |&site: &SiteId| {
            matches!(sites.form(site), Form::Call { .. }) && sites.signature(site).is_none()
        };
        let is_variable =
            |&site: &SiteId| matches!(sites.form(site), Form::Variable(_)) && is_open(site);
        let sentence = match (own.clone().find(is_variable), own.clone().find(is_own_call)) {
            (_, Some(site)) if is_open(site) => Sentence::OwnPart(self.who(subject, site)),
            (Some(site), _) => Sentence::TypeInItself(self.who(subject, site)),
            _ => match own.next_back() {
                Some(site) => Sentence::TypeInItself(quote(self.env, subject, site, QUOTED).into()),
                None => return,
            },
        };
        self.story.push(StoryLine::new(sentence, Evidence::None));
    }

    fn tell_cycle(&mut self, cycle: &[(Ty, Inequation)], core: &[usize]) {
        if let Some(subject) = &self.query.subject {
            return self.tell_cycle_in_term(subject, core);
        }
        let Some(&(first, _)) = cycle.first() else { return };
        let steps = cycle.iter().take(2 * ENDS).map(|&(_, pair)| self.printer.pair(pair)).collect();
        let sentence =
            Sentence::Contains(self.printer.ty(first), steps, cycle.len().saturating_sub(2 * ENDS));
        self.story.push(StoryLine::new(sentence, Evidence::None));
    }
}
