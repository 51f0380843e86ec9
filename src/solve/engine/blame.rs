//! *Blame* traces a failure of propagation back to the inequations that it needed.
//!
//! Each step asks why a node lacks some heads, and follows only the events that removed one of
//! them. So a bound that merely touches the same parameter is not blamed.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::graph::{Cause, EdgeId, EventId, Failure, Graph, NodeId};
use super::heads::{HeadSets, Set};
use crate::types::{Dir, RankSet, Sense};

#[derive(Default)]
pub struct Blame {
    /// Indices into the system, in order.
    pub inequations: Vec<usize>,
    /// The work that it took to find them.
    pub steps: usize,
}

struct Trace<'a> {
    graph: &'a Graph,
    heads: &'a HeadSets<'a>,
    floor: Option<EventId>,
    /// For each event still to explain, the heads whose removal matters.
    pending: BTreeMap<EventId, RankSet>,
    used: FxHashSet<EdgeId>,
    blame: Blame,
}

impl Graph {
    /// What leads to `failure`, taking for granted the decisions and the events before `floor`.
    pub fn blame(&self, heads: &HeadSets, failure: Failure, floor: Option<EventId>) -> Blame {
        let (pending, used, blame) = Default::default();
        let mut trace = Trace { graph: self, heads, floor, pending, used, blame };
        let now = self.events.next_idx();
        match failure {
            Failure::Clash(node) => trace.lacks(node, heads.bits(Set::ALL), now),
            Failure::TooDeep(edge) | Failure::TooLarge(edge) => {
                trace.uses(edge);
                for end in self.edges[edge].ends {
                    trace.has_argument(end, 0, None, now);
                }
            }
        }
        while let Some((at, removed)) = trace.pending.pop_last() {
            let event = &self.events[at];
            let Some(edge) = event.edge else { continue };
            trace.uses(edge);
            let ends = self.edges[edge].ends;
            let other = if ends[0] == event.node { Dir::Up } else { Dir::Down };
            trace.lacks(ends[other as usize], &heads.alphabet.closure(&removed, other), at);
        }
        trace.blame.inequations.sort_unstable();
        trace.blame
    }
}

impl Trace<'_> {
    /// Asks why `node` had none of `heads` before event `time`.
    fn lacks(&mut self, node: NodeId, heads: &RankSet, time: EventId) {
        let (mut next, mut after) = (self.graph.nodes[node].last_event, self.graph.domain(node));
        while next >= self.floor
            && let Some(at) = next
        {
            let event = &self.graph.events[at];
            self.blame.steps += 1;
            if at < time {
                let removed = heads
                    .intersection(self.heads.bits(event.before))
                    .without(self.heads.bits(after));
                if !removed.is_empty() {
                    let known = self.pending.entry(at).or_default();
                    *known = known.union(&removed);
                }
            }
            (next, after) = (event.previous, event.before);
        }
    }

    /// Asks why `node` had to have an argument. With templates, any other head may change that.
    fn has_argument(&mut self, node: NodeId, at: usize, sense: Option<Sense>, time: EventId) {
        let (alphabet, all) = (self.heads.alphabet, self.heads.bits(Set::ALL));
        match self.graph.nodes[node].last_event {
            None => {}
            Some(_) if !self.heads.are_all_plain() => self.lacks(node, all, time),
            Some(_) => self.lacks(node, &all.without(&alphabet.having(at, sense)), time),
        }
    }

    /// Asks why an edge is there.
    fn uses(&mut self, mut edge: EdgeId) {
        while self.used.insert(edge) {
            self.blame.steps += 1;
            let born = self.graph.edges[edge].born;
            match self.graph.edges[edge].cause {
                Cause::Given(index) => self.blame.inequations.push(index as usize),
                Cause::Argument { of, at, sense } => {
                    let [low, high] = self.graph.edges[of].ends;
                    self.has_argument(low, at.into(), None, born);
                    self.has_argument(high, at.into(), Some(sense), born);
                    edge = of;
                }
            }
        }
    }
}
