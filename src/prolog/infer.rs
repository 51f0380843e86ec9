//! The proved signatures.
//!
//! Predicates that call one another are a *component*, and callees come first. Within one, each
//! signature starts at "no clause succeeds" and is raised by joining the types of the heads, until
//! none changes. Only then is a clash a fault.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::Checker;
use super::clause::Argument;
use super::predicates::{ClauseId, Effect, Places, PredicateId, Status};
use super::walk::Tier;
use crate::watch::Halt;

pub struct Component {
    pub predicates: Vec<PredicateId>,
    pub clauses: Vec<ClauseId>,
    /// For each of its predicates, its clauses that call that.
    pub callers: FxHashMap<PredicateId, Vec<ClauseId>>,
}

impl Checker<'_> {
    /// Infers all signatures, and finds all faults.
    pub fn check(&mut self) -> Result<(), Halt> {
        for predicates in self.components() {
            let component = self.component(predicates);
            let suspects = self.prove(&component)?;
            self.blame(&component, suspects)?;
            self.finish_proof(&component)?;
            self.guess(&component)?;
            self.share(&component)?;
        }
        for clause in self.clauses.indices() {
            let head = self.clauses[clause].head.as_ref();
            if head.is_none_or(|head| !self.is_inferred(head.predicate)) {
                self.check_alone(clause)?;
            }
        }
        Ok(())
    }

    /// Checks a clause that no signature depends on.
    pub fn check_alone(&mut self, clause: ClauseId) -> Result<(), Halt> {
        for tier in [Tier::Proved, Tier::Guessed] {
            if let Some(fault) = self.fault(clause, tier)? {
                return self.excuse(fault);
            }
        }
        Ok(())
    }

    fn is_inferred(&self, predicate: PredicateId) -> bool {
        matches!(self.predicates.all[predicate].status, Status::Inferred)
    }

    pub fn callees(&self, clause: ClauseId) -> impl Iterator<Item = PredicateId> {
        self.clauses[clause].steps.iter().filter_map(|step| Some(step.atomic()?.predicate))
    }

    fn components(&self) -> Vec<Vec<PredicateId>> {
        let mut graph: DiGraph<(), ()> =
            DiGraph::with_capacity(self.predicates.all.len(), self.clauses.len());
        for _ in &self.predicates.all {
            graph.add_node(());
        }
        for (caller, own) in
            self.predicates.all.iter_enumerated().filter(|&(own, _)| self.is_inferred(own))
        {
            for callee in own.clauses.iter().flat_map(|&clause| self.callees(clause)) {
                if self.is_inferred(callee) {
                    graph.add_edge(
                        NodeIndex::new(caller.index()),
                        NodeIndex::new(callee.index()),
                        (),
                    );
                }
            }
        }
        let as_predicates = |nodes: Vec<NodeIndex>| {
            nodes.into_iter().map(|node| PredicateId::new(node.index())).collect()
        };
        let mut components: Vec<Vec<PredicateId>> = kosaraju_scc(&graph)
            .into_iter()
            .filter(|nodes| self.is_inferred(PredicateId::new(nodes[0].index())))
            .map(as_predicates)
            .collect();
        for component in &mut components {
            component.sort_unstable();
        }
        components
    }

    fn component(&mut self, predicates: Vec<PredicateId>) -> Component {
        let mut clauses = Vec::new();
        for &own in &predicates {
            self.predicates.all[own].effect = Effect::Pending;
            clauses.extend(&self.predicates.all[own].clauses);
        }
        let mut callers: FxHashMap<PredicateId, Vec<ClauseId>> = FxHashMap::default();
        for &clause in &clauses {
            for callee in self
                .callees(clause)
                .filter(|&callee| self.predicates.all[callee].effect == Effect::Pending)
            {
                let known = callers.entry(callee).or_default();
                if known.last() != Some(&clause) {
                    known.push(clause);
                }
            }
        }
        Component { predicates, clauses, callers }
    }

    /// Returns the clauses that may have a fault.
    fn prove(&mut self, component: &Component) -> Result<Vec<ClauseId>, Halt> {
        let mut suspects = Vec::new();
        self.raise(component, &component.clauses, &mut suspects)?;
        self.admit_dead_ends(component, &mut suspects)?;
        suspects.sort_unstable();
        suspects.dedup();
        Ok(suspects)
    }

    /// Lets calls reach the clauses that are meant to throw or to halt, such as `stop(code(N)) :- halt(N)`.
    /// Only the arguments that such a head spells out count, or a last clause that rejects all the
    /// rest would make every signature `term`.
    fn admit_dead_ends(
        &mut self,
        component: &Component,
        suspects: &mut Vec<ClauseId>,
    ) -> Result<(), Halt> {
        for &clause in &component.clauses {
            let stops = self.callees(clause).any(|callee| {
                let callee = &self.predicates.all[callee];
                callee.effect == Effect::Failure && !["fail", "false"].contains(&&*callee.name)
            });
            if !stops {
                continue;
            }
            let Some(head) = self.clauses[clause].head.clone() else { continue };
            let own = &self.predicates.all[head.predicate];
            if own.effect == Effect::Pending {
                continue;
            }
            let known = own.proved.clone();
            let (Some(mut types), _) = self.head_types(clause, true)? else { continue };
            for ((ty, &arg), old) in types.iter_mut().zip(&head.args).zip(known) {
                let is_spelled =
                    matches!(arg, Argument::Term(term) if self.program.terms.is_callable(term));
                if !is_spelled {
                    *ty = old;
                }
            }
            if self.absorb(head.predicate, types)
                && let Some(callers) = component.callers.get(&head.predicate)
            {
                self.raise(component, callers, suspects)?;
            }
        }
        Ok(())
    }

    /// The types of a clause's head if it can succeed, or in any case; and whether it may have a fault.
    fn head_types(
        &mut self,
        clause: ClauseId,
        in_any_case: bool,
    ) -> Result<(Option<Places>, bool), Halt> {
        let args =
            self.clauses[clause].head.as_ref().map(|head| head.args.clone()).unwrap_or_default();
        let mut walk = self.walk(clause, Tier::Proved)?;
        let is_suspect = walk.clash.is_some() || walk.is_unsure || cfg!(debug_assertions);
        if walk.is_dead && !in_any_case {
            return Ok((None, is_suspect));
        }
        let type_of = |arg: Argument| match arg {
            Argument::Term(term) => walk.type_of(term),
            _ => walk.universe.term,
        };
        Ok((Some(args.into_iter().map(type_of).collect()), is_suspect))
    }

    /// Joins `types` into a signature, and says whether that has changed it.
    fn absorb(&mut self, predicate: PredicateId, mut types: Places) -> bool {
        let own = &mut self.predicates.all[predicate];
        let is_first = own.effect == Effect::Pending;
        if !is_first {
            for (new, &old) in types.iter_mut().zip(&own.proved) {
                *new = self.universe.join(old, *new);
            }
        }
        let has_changed = is_first || types != own.proved;
        (own.effect, own.proved) = (Effect::Goal, types);
        has_changed
    }

    /// Walks `first`, and then each clause that calls a signature which has changed.
    pub fn raise(
        &mut self,
        component: &Component,
        first: &[ClauseId],
        suspects: &mut Vec<ClauseId>,
    ) -> Result<(), Halt> {
        let mut queue: VecDeque<ClauseId> = first.iter().copied().collect();
        let mut queued: FxHashSet<ClauseId> = FxHashSet::default();
        if !component.callers.is_empty() {
            queued.extend(first);
        }
        while let Some(clause) = queue.pop_front() {
            queued.remove(&clause);
            let (types, is_suspect) = self.head_types(clause, false)?;
            if is_suspect {
                suspects.push(clause);
            }
            if let Some((types, head)) =
                types.zip(self.clauses[clause].head.as_ref().map(|head| head.predicate))
                && self.absorb(head, types)
            {
                queue.extend(
                    component
                        .callers
                        .get(&head)
                        .into_iter()
                        .flatten()
                        .filter(|&&caller| queued.insert(caller)),
                );
            }
        }
        Ok(())
    }

    /// Gives the signatures the form that callers see.
    fn finish_proof(&mut self, component: &Component) -> Result<(), Halt> {
        let mut failures = Vec::new();
        for &own in component
            .predicates
            .iter()
            .filter(|&&own| self.predicates.all[own].effect == Effect::Pending)
        {
            failures.push(own);
        }
        // Any signature is true of a predicate that never succeeds, so it gets what its clauses take.
        let mut heads = Vec::new();
        for &own in &failures {
            for clause in self.predicates.all[own].clauses.clone() {
                heads.extend(self.head_types(clause, true)?.0.map(|types| (own, types)));
            }
        }
        for (own, types) in heads {
            self.absorb(own, types);
        }
        for own in failures {
            self.predicates.all[own].effect = Effect::Failure;
        }
        for &own in &component.predicates {
            let predicate = &mut self.predicates.all[own];
            for place in &mut predicate.proved {
                *place = self.universe.widened(*place);
            }
            predicate.guessed = predicate.proved.clone();
        }
        Ok(())
    }
}
