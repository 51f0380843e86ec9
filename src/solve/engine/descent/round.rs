//! Chooses the heads for one step of the descent, or finds a core that allows none.
//!
//! Propagation and greedy choice come first. They aim for the weakest successor, which makes the
//! others redundant. Only if a choice fails is the SAT solver asked.

use super::memory::compare_prefix;
use super::state::{Heads, Item, Layout, Var};
use crate::solve::engine::cnf::{Choice, Cnf};
use crate::solve::engine::heads::{HeadSets, Set};
use crate::types::Dir;
use crate::watch::{Halt, Watch};

/// A *nogood* is some choices that are ruled out: those that put every one of these parameters in its set.
#[derive(Default)]
pub struct Nogood {
    pub conditions: Vec<(Var, Set)>,
    /// The items without which they would not be ruled out.
    pub support: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Item(usize),
    Nogood(usize),
    Decision,
}

/// The indices of the items that allow no choice, in order.
type Core = Vec<usize>;

pub struct Round<'a, 'h> {
    heads: &'a mut HeadSets<'h>,
    layout: &'a Layout,
    state: &'a [Item],
    depth: usize,
    nogoods: &'a [Nogood],
    /// The state's parameters, sorted; everything else is indexed by their places here.
    vars: Vec<Var>,
    domains: Vec<Set>,
    /// For each parameter, the constraints that tie it to others; sorted.
    watches: Vec<(usize, Reason)>,
    log: Vec<(usize, Reason)>,
    propagated: usize,
}

impl<'a, 'h> Round<'a, 'h> {
    pub fn new(
        heads: &'a mut HeadSets<'h>,
        layout: &'a Layout,
        state: &'a [Item],
        depth: usize,
        nogoods: &'a [Nogood],
    ) -> Self {
        let mut vars: Vec<Var> = state
            .iter()
            .flat_map(|item| layout.tail(item).into_iter().chain([layout.var(item)]))
            .collect();
        vars.sort_unstable();
        vars.dedup();
        let domains = vec![heads.closed_unless_none(); vars.len()];
        let (watches, log) =
            (Vec::with_capacity(2 * state.len()), Vec::with_capacity(4 * vars.len()));
        Self { heads, layout, state, depth, nogoods, vars, domains, watches, log, propagated: 0 }
    }

    fn place(&self, var: Var) -> usize {
        self.vars.partition_point(|&other| other < var)
    }

    /// The parameters that a constraint is about.
    fn places(&self, reason: Reason) -> impl Iterator<Item = usize> + '_ {
        let (item, conditions) = match reason {
            Reason::Item(at) => (Some(&self.state[at]), &[][..]),
            Reason::Nogood(at) => (None, &self.nogoods[at].conditions[..]),
            Reason::Decision => (None, &[][..]),
        };
        let tail = item.filter(|item| item.word.is_empty()).and_then(|item| self.layout.tail(item));
        let own = item.map(|item| self.layout.var(item));
        own.into_iter()
            .chain(tail)
            .chain(conditions.iter().map(|&(var, _)| var))
            .map(|var| self.place(var))
    }

    pub fn choose(mut self, watch: &Watch) -> Result<Result<Heads, Core>, Halt> {
        let reasons = (0..self.state.len())
            .map(Reason::Item)
            .chain((0..self.nogoods.len()).map(Reason::Nogood));
        let mut watches = std::mem::take(&mut self.watches);
        for reason in reasons.clone().filter(|&reason| self.places(reason).nth(1).is_some()) {
            watches.extend(self.places(reason).map(|place| (place, reason)));
        }
        watches.sort_unstable();
        self.watches = watches;

        if let Err(wiped) = reasons
            .clone()
            .try_for_each(|reason| self.apply(reason))
            .and_then(|()| self.propagate())
        {
            return Ok(Err(self.core(wiped)));
        }
        if self.decide().is_err() {
            return self.ask_sat(watch);
        }
        let head = |domain: &Set| self.heads.extreme(*domain, Dir::Down);
        Ok(Ok(self.vars.iter().copied().zip(self.domains.iter().map(head)).collect()))
    }

    fn decide(&mut self) -> Result<(), usize> {
        // A word is a weaker bound the further out its last head lies. Other parameters had best end.
        let mut order: Vec<(usize, Dir)> = Vec::with_capacity(2 * self.vars.len());
        for item in self.state.iter().filter(|item| !item.word.is_empty()) {
            let Some(tail) = self.layout.tail(item) else { continue };
            let sides = compare_prefix(
                self.heads,
                self.layout,
                item,
                &item.word,
                item.word.len(),
                self.depth,
            );
            order.push((
                self.place(tail),
                if sides[Dir::Up as usize] { Dir::Up } else { Dir::Down },
            ));
        }
        let mut in_word = vec![false; self.vars.len()];
        for &(place, _) in order.iter() {
            in_word[place] = true;
        }
        order.extend((0..self.vars.len()).map(|place| (place, Dir::Down)));

        for place in (0..self.vars.len()).filter(|&place| !in_word[place]) {
            let ending = self.heads.preferably_lacking(
                self.domains[place],
                self.layout.argument(self.vars[place], self.depth),
            );
            self.narrow(place, ending, Reason::Decision)?;
            self.propagate()?;
        }
        for (place, end) in order {
            if self.heads.only(self.domains[place]).is_none() {
                let ending = self.heads.preferably_lacking(
                    self.domains[place],
                    self.layout.argument(self.vars[place], self.depth),
                );
                let head = self.heads.single(self.heads.extreme(ending, end));
                self.narrow(place, head, Reason::Decision)?;
                self.propagate()?;
            }
        }
        Ok(())
    }

    /// The error is the parameter that has no head left.
    fn narrow(&mut self, place: usize, allowed: Set, reason: Reason) -> Result<(), usize> {
        let domain = self.heads.meet(self.domains[place], allowed);
        if std::mem::replace(&mut self.domains[place], domain) != domain {
            self.log.push((place, reason));
        }
        if domain == Set::EMPTY { Err(place) } else { Ok(()) }
    }

    fn propagate(&mut self) -> Result<(), usize> {
        while let Some(&(place, _)) = self.log.get(self.propagated) {
            self.propagated += 1;
            let mut at = self.watches.partition_point(|&(other, _)| other < place);
            while let Some(&(_, reason)) = self.watches.get(at).filter(|watch| watch.0 == place) {
                self.apply(reason)?;
                at += 1;
            }
        }
        Ok(())
    }

    fn apply(&mut self, reason: Reason) -> Result<(), usize> {
        match reason {
            Reason::Item(at) => {
                let item = &self.state[at];
                let own = self.place(self.layout.var(item));
                if let Some(&first) = item.word.first() {
                    let allowed = self.heads.cone(first, item.side.opposite());
                    return self.narrow(own, allowed, reason);
                }
                let other = self.layout.tail(item).map_or(own, |tail| self.place(tail));
                for (from, dir, to) in [(own, item.side, other), (other, item.side.opposite(), own)]
                {
                    let allowed = self.heads.closure(self.domains[from], dir);
                    self.narrow(to, allowed, reason)?;
                }
                Ok(())
            }
            Reason::Nogood(at) => {
                let conditions = &self.nogoods[at].conditions;
                let mut unsettled = None;
                for &(var, set) in conditions {
                    let domain = self.domains[self.place(var)];
                    if self.heads.meet(domain, set) != domain
                        && unsettled.replace((var, set)).is_some()
                    {
                        return Ok(());
                    }
                }
                let Some((var, set)) = unsettled.or(conditions.first().copied()) else {
                    return Ok(());
                };
                let outside = self.heads.without(Set::ALL, set);
                self.narrow(self.place(var), outside, reason)
            }
            Reason::Decision => Ok(()),
        }
    }

    /// The items behind the narrowings that led to `wiped`.
    fn core(&self, wiped: usize) -> Core {
        let mut relevant = vec![false; self.vars.len()];
        relevant[wiped] = true;
        let mut core = Vec::new();
        for &(place, reason) in self.log.iter().rev() {
            if relevant[place] {
                for place in self.places(reason) {
                    relevant[place] = true;
                }
                match reason {
                    Reason::Item(at) => core.push(at),
                    Reason::Nogood(at) => core.extend(&self.nogoods[at].support),
                    Reason::Decision => {}
                }
            }
        }
        core.sort_unstable();
        core.dedup();
        core
    }

    fn ask_sat(self, watch: &Watch) -> Result<Result<Heads, Core>, Halt> {
        let mut cnf = Cnf::new(watch)?;
        let domain = self.heads.closed_unless_none();
        let choices = self.vars.iter().map(|_| cnf.choice(self.heads, domain));
        let choices: Vec<Choice> = choices.collect::<Result<_, Halt>>()?;
        let present: Vec<_> = self.state.iter().map(|_| cnf.literal()).collect();
        for (item, &present) in self.state.iter().zip(&present) {
            let own = choices[self.place(self.layout.var(item))];
            let other = match item.word.first() {
                Some(&first) => {
                    let first = self.heads.single(first);
                    cnf.choice(self.heads, first)?
                }
                None => self.layout.tail(item).map_or(own, |tail| choices[self.place(tail)]),
            };
            cnf.order(
                self.heads,
                present,
                if item.side == Dir::Up { [own, other] } else { [other, own] },
            )?;
        }
        for nogood in self.nogoods {
            let mut clause: Vec<_> = nogood.support.iter().map(|&at| !present[at]).collect();
            for &(var, set) in &nogood.conditions {
                let choice = choices[self.place(var)];
                clause.push(!cnf.falls_in(self.heads, choice, set)?);
            }
            cnf.clause(clause)?;
        }
        Ok(if cnf.solve(&present)? {
            Ok(self
                .vars
                .iter()
                .zip(choices)
                .map(|(&var, choice)| (var, cnf.chosen(choice)))
                .collect())
        } else {
            Err((0..present.len()).filter(|&at| cnf.needed(present[at])).collect())
        })
    }
}
