//! One pass that chooses a head for every node, and never takes back an earlier choice.
//!
//! Pinned values go first, then the wishes, then everything else, outermost first. A node for
//! which no head works is blamed and passed over, so one pass reports trouble in many places.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Failure, Graph, NONE, NodeId};
use super::heads::{Head, HeadSets, Set};
use super::{Fit, Wishes};
use crate::types::{Dir, Substitution, Ty, Types, Variance};
use crate::watch::{Halt, Watch};

/// Heads to try at one node before it is left to the complete procedures.
const TRIES: usize = 8;

pub enum Pass {
    Solved(Substitution, Fit),
    Refuted,
    Stuck(Trouble),
}

#[derive(Default)]
pub struct Trouble {
    /// The inequations at fault, leaving out what follows from the system without any choice.
    pub blamed: Vec<usize>,
    /// For the first few failures, the inequations at fault with nothing left out.
    pub fully_blamed: Vec<usize>,
    pub too_deep: bool,
    pub too_large: bool,
    /// A limit was reached while serving a wish.
    pub wishes_overflowed: bool,
}

#[derive(Clone, Copy, Default)]
struct Status {
    wish: Option<Dir>,
    queued: bool,
    done: bool,
}

pub struct Greedy<'a, 'h> {
    graph: Graph,
    heads: &'a mut HeadSets<'h>,
    watch: &'a Watch,
    status: Vec<Status>,
    /// Unwished, depth, node.
    agenda: BinaryHeap<Reverse<(bool, u32, NodeId)>>,
    /// Events up to here follow from the system alone.
    floor: usize,
    failures: usize,
    blame_steps: usize,
    trouble: Trouble,
}

impl<'a, 'h> Greedy<'a, 'h> {
    pub fn new(graph: Graph, heads: &'a mut HeadSets<'h>, watch: &'a Watch) -> Self {
        let (status, agenda, trouble) = Default::default();
        Self { graph, heads, watch, status, agenda, floor: 0, failures: 0, blame_steps: 0, trouble }
    }

    pub fn run(
        mut self,
        types: &mut Types,
        pins: &[(Ty, Ty)],
        wishes: &Wishes,
    ) -> Result<Pass, Halt> {
        match self.graph.propagate(self.heads, self.watch)? {
            Some(Failure::Clash(_)) => return Ok(Pass::Refuted),
            Some(overflow) => {
                self.record(overflow);
                return Ok(Pass::Stuck(self.trouble));
            }
            None => self.floor = self.graph.events.len(),
        }
        self.pin(types, pins)?;
        self.graph.include(self.heads, types, types.parts(wishes.all().map(|wish| wish.ty)));
        for wish in wishes.all() {
            self.wish(self.graph.node_of(wish.ty), wish.end);
        }
        let (mut exact, mut chose_freely, mut seen) = (pins.is_empty(), false, 0);
        while !self.exhausted() {
            while let Some(event) = self.graph.events.get(seen) {
                self.enqueue(event.node);
                seen += 1;
            }
            let Some(Reverse((_, _, id))) = self.agenda.pop() else { break };
            self.watch.spend(1)?;
            let status = self.status(id);
            status.queued = false;
            let Status { wish, done, .. } = *status;
            // A node that nothing has touched stays open, unless something touches it later.
            if done || self.graph.domain(id) == Set::ALL {
                continue;
            }
            exact &= !(wish.is_some() && chose_freely);
            if self.heads.only(self.graph.domain(id)).is_none() {
                chose_freely |= wish.is_none();
                self.decide(id, wish, wishes.strict)?;
                self.status(id).done = true;
            }
            if let Some((end, head)) = wish.zip(self.heads.only(self.graph.domain(id))) {
                self.status(id).done = true;
                for (at, &variance) in self.heads.variance(head).iter().enumerate() {
                    let arg = self.graph.make_arg(id, at);
                    self.wish(arg, end.flipped(variance == Variance::Contra));
                }
            }
        }
        if self.failures > 0 {
            return Ok(Pass::Stuck(self.trouble));
        }
        Ok(Pass::Solved(
            self.graph.read_back(self.heads, types),
            if exact { Fit::Exact } else { Fit::Unproved },
        ))
    }

    /// Whether going on would cost more than a pass should.
    fn exhausted(&self) -> bool {
        self.trouble.too_large
            || self.trouble.wishes_overflowed
            || self.blame_steps > 10_000 + 8 * self.graph.edges.len()
    }

    fn status(&mut self, id: NodeId) -> &mut Status {
        self.status.resize(self.graph.nodes.len(), Status::default());
        &mut self.status[id as usize]
    }

    fn enqueue(&mut self, id: NodeId) {
        let undecided = self.heads.only(self.graph.domain(id)).is_none();
        let depth = self.graph.node(id).depth;
        let status = self.status(id);
        if !status.done
            && (undecided || status.wish.is_some())
            && !std::mem::replace(&mut status.queued, true)
        {
            let unwished = status.wish.is_none();
            self.agenda.push(Reverse((unwished, depth, id)));
        }
    }

    fn wish(&mut self, id: NodeId, end: Dir) {
        let status = self.status(id);
        if status.wish.is_none() {
            *status = Status { wish: Some(end), queued: false, done: false };
            self.enqueue(id);
        }
    }

    /// Gives parameters the values that the complete procedures found. Open parts are left free.
    fn pin(&mut self, types: &Types, pins: &[(Ty, Ty)]) -> Result<(), Halt> {
        let mut queue: std::collections::VecDeque<(NodeId, Ty)> =
            pins.iter().map(|&(param, value)| (self.graph.node_of(param), value)).collect();
        while let Some((id, value)) = queue.pop_front().filter(|_| !self.exhausted()) {
            let Some(con) = types.head(value) else { continue };
            let head = self.heads.single(self.heads.head(con));
            if self.attempt(id, head, true)?.is_none() {
                let args =
                    types.args(value).iter().enumerate().filter(|(_, arg)| !types.is_param(**arg));
                queue.extend(args.map(|(at, &arg)| (self.graph.make_arg(id, at), arg)));
            }
        }
        Ok(())
    }

    fn decide(&mut self, id: NodeId, wish: Option<Dir>, strict: bool) -> Result<(), Halt> {
        let mut untried = self.graph.domain(id);
        let mut failed: Vec<Set> = Vec::new();
        while untried != Set::EMPTY && failed.len() < TRIES {
            let head = self.preferred(id, untried, wish, strict);
            let head = self.heads.single(head);
            match self.attempt(id, head, false)? {
                None => return Ok(()),
                Some(failure @ (Failure::TooDeep(_) | Failure::TooLarge(_))) if wish.is_some() => {
                    self.trouble.too_large = matches!(failure, Failure::TooLarge(_));
                    self.trouble.wishes_overflowed = true;
                    self.failures += 1;
                    return Ok(());
                }
                Some(_) => {}
            }
            failed.push(head);
            untried = self.heads.without(untried, head);
        }
        for head in failed {
            self.attempt(id, head, true)?;
        }
        Ok(())
    }

    /// Narrows a node and propagates. A failure is undone, and recorded if `blame` is set.
    fn attempt(&mut self, id: NodeId, allowed: Set, blame: bool) -> Result<Option<Failure>, Halt> {
        let mark = self.graph.mark();
        let failure = match self.graph.narrow(self.heads, id, allowed, NONE) {
            Ok(()) => self.graph.propagate(self.heads, self.watch)?,
            Err(failure) => Some(failure),
        };
        if let Some(failure) = failure {
            if blame {
                self.record(failure);
            }
            self.graph.undo(mark);
        }
        Ok(failure)
    }

    fn record(&mut self, failure: Failure) {
        self.trouble.too_deep |= matches!(failure, Failure::TooDeep(_));
        self.trouble.too_large |= matches!(failure, Failure::TooLarge(_));
        let (blamed, steps) = self.graph.blame(self.heads, failure, self.floor);
        self.trouble.blamed.extend(blamed);
        self.blame_steps += steps;
        self.failures += 1;
        if self.failures <= TRIES {
            self.trouble.fully_blamed.extend(self.graph.blame(self.heads, failure, 0).0);
        }
    }

    fn preferred(&mut self, id: NodeId, domain: Set, wish: Option<Dir>, strict: bool) -> Head {
        let wanted = wish.unwrap_or(Dir::Down);
        // With no bound on the wanted side, the far end of the domain is an arbitrary type.
        let drifts = !(strict && wish.is_some() || self.is_bounded(id, domain, wanted));
        let end = wanted.flipped(drifts && self.is_bounded(id, domain, wanted.opposite()));
        let nullary = self.heads.preferably_lacking(domain, 0);
        if wish.is_none() {
            return self.heads.extreme(nullary, end);
        }
        let tips = self.heads.alphabet.extremes(self.heads.bits(domain), end);
        let tip = tips
            .into_iter()
            .map(|con| self.heads.head(con))
            .min_by_key(|&head| !self.heads.contains(nullary, head));
        tip.unwrap_or_else(|| self.heads.extreme(domain, end))
    }

    /// Whether something definite holds the node back on that side.
    fn is_bounded(&mut self, id: NodeId, domain: Set, side: Dir) -> bool {
        let is_definite = |other: NodeId| self.heads.only(self.graph.domain(other)).is_some();
        self.graph.neighbours(id).any(|(dir, other)| dir == side && is_definite(other))
            || self.heads.closure(domain, side) != domain
    }
}
