//! Traces a failure of propagation back to the inequations that it needed.
//!
//! Each step asks why a node lacks some heads, and follows only the events that removed one of
//! them. So a bound that merely touches the same parameter is not blamed.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::graph::{Cause, EdgeId, Failure, Graph, NONE, NodeId};
use super::heads::{HeadSets, Set};
use crate::types::Dir;

struct Trace<'a> {
    graph: &'a Graph,
    heads: &'a HeadSets<'a>,
    floor: u32,
    /// For each event still to explain, the heads whose removal matters.
    pending: BTreeMap<u32, FixedBitSet>,
    used: FxHashSet<EdgeId>,
    given: Vec<usize>,
    steps: usize,
}

impl Graph {
    /// The inequations that lead to `failure`, given the decisions and the first `floor` events,
    /// and the steps that it took to find them.
    pub fn blame(&self, heads: &HeadSets, failure: Failure, floor: usize) -> (Vec<usize>, usize) {
        let mut trace = Trace {
            graph: self,
            heads,
            floor: floor as u32,
            pending: BTreeMap::new(),
            used: FxHashSet::default(),
            given: Vec::new(),
            steps: 0,
        };
        match failure {
            Failure::Clash(node) => trace.lacks(node, heads.bits(Set::ALL), NONE),
            Failure::TooDeep(edge) | Failure::TooLarge(edge) => {
                trace.uses(edge);
                for end in self.edges[edge as usize].ends {
                    trace.has_argument(end, 0, None, NONE);
                }
            }
        }
        while let Some((at, removed)) = trace.pending.pop_last() {
            let event = &self.events[at as usize];
            let Some(edge) = self.edges.get(event.edge as usize) else { continue };
            trace.uses(event.edge);
            let other = if edge.ends[0] == event.node { Dir::Up } else { Dir::Down };
            trace.lacks(edge.ends[other as usize], &heads.alphabet.closure(&removed, other), at);
        }
        trace.given.sort_unstable();
        (trace.given, trace.steps)
    }
}

impl Trace<'_> {
    /// Asks why `node` had none of `heads` before event `time`.
    fn lacks(&mut self, node: NodeId, heads: &FixedBitSet, time: u32) {
        let (mut at, mut after) = (self.graph.node(node).last_event, self.graph.domain(node));
        while let Some(event) = self.graph.events.get(at as usize).filter(|_| at >= self.floor) {
            self.steps += 1;
            if at < time {
                let mut removed = heads & self.heads.bits(event.before);
                removed.difference_with(self.heads.bits(after));
                if !removed.is_clear() {
                    self.pending.entry(at).or_default().union_with(&removed);
                }
            }
            (at, after) = (event.previous, event.before);
        }
    }

    fn has_argument(&mut self, node: NodeId, at: usize, flip: Option<bool>, time: u32) {
        if self.graph.node(node).last_event != NONE {
            let mut others = self.heads.having_bits(at, flip);
            others.toggle_range(..);
            self.lacks(node, &others, time);
        }
    }

    /// Asks why an edge is there.
    fn uses(&mut self, mut edge: EdgeId) {
        while self.used.insert(edge) {
            self.steps += 1;
            let born = self.graph.edges[edge as usize].born;
            match self.graph.edges[edge as usize].cause {
                Cause::Given(index) => self.given.push(index as usize),
                Cause::Argument { of, at, flip } => {
                    let [low, high] = self.graph.edges[of as usize].ends;
                    self.has_argument(low, at.into(), None, born);
                    self.has_argument(high, at.into(), Some(flip), born);
                    edge = of;
                }
            }
        }
    }
}
