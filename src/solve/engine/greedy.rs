//! One *pass*: it chooses a head for every node, and never takes back an earlier choice.
//!
//! Pinned values go first, then the wishes, then everything else, outermost first. A node for
//! which no head works is blamed and passed over, so one pass reports trouble in many places.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use index_vec::IndexVec;

use super::graph::{EventId, Failure, Graph, NodeId};
use super::heads::{Head, HeadSets, Set};
use super::limits::Growth;
use crate::budget;
use crate::solve::outcome::{Aim, Wishes};
use crate::types::{Dir, Inequation, Substitution, Ty, Types, Variance, holds};
use crate::watch::{Halt, Watch};

/// Heads to try at one node before it is left to the complete procedures.
const TRIES: usize = 8;

pub enum Pass {
    Solved(Found),
    Refuted,
    Stuck(Trouble),
}

pub struct Found {
    pub theta: Substitution,
    pub fit: Fit,
}

/// How far a solution is known to suit the wishes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// Every wish was served before any other choice was made.
    Exact,
    /// The same, but one had several best heads.
    Tied,
    Unproved,
    /// Some type is as deep as the limit allows, as under `'t ⪯ Comparable('t)`.
    Nested,
    /// It comes from a folded graph.
    Folded,
    /// The wishes were given up, as they led too deep.
    Ignored,
}

#[derive(Default)]
pub struct Trouble {
    /// The inequations at fault, leaving out what follows from the system without any choice.
    pub blamed: Vec<usize>,
    /// For the first few failures, the inequations at fault with nothing left out.
    pub fully_blamed: Vec<usize>,
    pub growth: Growth,
    /// A limit was reached while serving a wish.
    pub wishes_overflowed: bool,
}

impl Trouble {
    pub fn is_too_large(&self) -> bool {
        self.growth == Growth::Larger
    }

    pub fn overflowed(&self) -> bool {
        self.growth != Growth::None || self.wishes_overflowed
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Temper {
    Bold,
    /// Where there are templates, a nullary head comes first, whatever is wished for.
    Shy,
}

#[derive(Clone, Copy, Default)]
struct Status {
    wish: Option<Dir>,
    priority: Priority,
    /// Whether it gets a head even if nothing constrains it.
    needs_head: bool,
    queued: bool,
    done: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    Wished,
    /// The end of an interval that takes what the other end leaves.
    Following,
    #[default]
    Free,
}

pub struct Greedy<'a, 'h> {
    graph: Graph,
    heads: &'a mut HeadSets<'h>,
    wishes: &'a Wishes,
    watch: &'a Watch,
    status: IndexVec<NodeId, Status>,
    /// Nodes by priority and depth.
    agenda: BinaryHeap<Reverse<(Priority, u32, NodeId)>>,
    /// The events before this one follow from the system alone.
    floor: Option<EventId>,
    failures: usize,
    blame_steps: usize,
    tied: bool,
    temper: Temper,
    /// Whether a type nested until only the limit on depth ended it.
    nested: bool,
    trouble: Trouble,
}

impl<'a, 'h> Greedy<'a, 'h> {
    pub fn new(
        graph: Graph,
        heads: &'a mut HeadSets<'h>,
        wishes: &'a Wishes,
        temper: Temper,
        watch: &'a Watch,
    ) -> Self {
        let (status, agenda, floor, failures, blame_steps, tied, nested, trouble) =
            Default::default();
        Self {
            graph,
            heads,
            wishes,
            watch,
            status,
            agenda,
            floor,
            failures,
            blame_steps,
            tied,
            nested,
            temper,
            trouble,
        }
    }

    pub fn run(
        mut self,
        types: &mut Types,
        system: &[Inequation],
        pins: &[(Ty, Ty)],
    ) -> Result<Pass, Halt> {
        match self.graph.propagate(self.heads, self.watch)? {
            Some(Failure::Clash(_)) => return Ok(Pass::Refuted),
            Some(overflow) => {
                self.record(overflow);
                return Ok(Pass::Stuck(self.trouble));
            }
            None => self.floor = Some(self.graph.events.next_idx()),
        }
        self.pin(types, pins)?;
        self.graph.include(self.heads, types, types.parts(self.wishes.all().map(|wish| wish.ty)));
        for wish in self.wishes.all() {
            self.wish(self.graph.node_of(wish.ty), wish.end, Priority::Wished);
        }
        let fit = self.choose_all()?;
        if self.failures > 0 {
            return Ok(Pass::Stuck(self.trouble));
        }
        let mut theta = self.graph.read_back(self.heads, types);
        // The graph has each edge once, so it would take a goal that needs itself for proved.
        if self.heads.alphabet.goals_may_be_circular() {
            let instance = theta.apply_all(types, system);
            let (alphabet, watch) = (self.heads.alphabet, self.watch);
            if holds(alphabet, types, instance.iter().copied(), watch)?.is_err() {
                let mut blamed: Vec<usize> = Vec::new();
                for (at, &pair) in instance.iter().enumerate() {
                    if holds(alphabet, types, [pair], watch)?.is_err() {
                        blamed.push(at);
                    }
                }
                return Ok(Pass::Stuck(Trouble {
                    fully_blamed: blamed.clone(),
                    blamed,
                    ..self.trouble
                }));
            }
        }
        Ok(Pass::Solved(Found {
            theta,
            fit: if pins.is_empty() || fit == Fit::Nested { fit } else { Fit::Unproved },
        }))
    }

    fn choose_all(&mut self) -> Result<Fit, Halt> {
        let (mut exact, mut chose_freely, mut seen) = (true, false, 0);
        while !self.exhausted() {
            while let Some(event) = self.graph.events.raw.get(seen) {
                self.enqueue(event.node);
                seen += 1;
            }
            let Some(Reverse((_, _, id))) = self.agenda.pop() else { break };
            self.watch.spend(1)?;
            let status = self.status(id);
            status.queued = false;
            let Status { wish, done, needs_head, .. } = *status;
            // A node that nothing has touched stays open, unless something touches it later.
            if done || self.graph.domain(id) == Set::ALL && !needs_head {
                continue;
            }
            exact &= !(wish.is_some() && chose_freely);
            if self.heads.only(self.graph.domain(id)).is_none() {
                chose_freely |= wish.is_none();
                // With templates, propagation says too little to vouch for a later head.
                let failed = self.decide(id, wish)?;
                exact &= failed == 0 || self.heads.are_all_plain() || self.tied;
                self.status(id).done = true;
            }
            if let Some((end, head)) = wish.zip(self.heads.only(self.graph.domain(id))) {
                self.status(id).done = true;
                self.wish_arguments(id, head, end);
            }
        }
        Ok(match (exact && self.temper == Temper::Bold, self.tied) {
            _ if self.nested => Fit::Nested,
            (false, _) => Fit::Unproved,
            (true, false) => Fit::Exact,
            (true, true) => Fit::Tied,
        })
    }

    /// Whether going on would cost more than a pass should.
    fn exhausted(&self) -> bool {
        self.trouble.is_too_large()
            || self.trouble.wishes_overflowed
            || self.blame_steps > budget::BLAME + budget::BLAME_PER_EDGE * self.graph.edges.len()
    }

    fn status(&mut self, id: NodeId) -> &mut Status {
        self.status.resize(self.graph.nodes.len(), Status::default());
        &mut self.status[id]
    }

    fn enqueue(&mut self, id: NodeId) {
        let undecided = self.heads.only(self.graph.domain(id)).is_none();
        let depth = self.graph.nodes[id].depth;
        let status = self.status(id);
        if !status.done
            && (undecided || status.wish.is_some())
            && !std::mem::replace(&mut status.queued, true)
        {
            let priority = status.priority;
            self.agenda.push(Reverse((priority, depth, id)));
        }
    }

    fn wish_arguments(&mut self, id: NodeId, head: Head, end: Dir) {
        let Some(con) = self.heads.con(head) else { return };
        let mut at = 0;
        for &variance in self.heads.alphabet.written_variance(con) {
            let arg = self.graph.make_arg(id, at);
            at += 1;
            if variance == Variance::Open {
                let ceiling = self.graph.make_arg(id, at);
                at += 1;
                self.wish_interval([arg, ceiling], end);
            } else {
                self.wish(arg, end.under(variance.sense()), Priority::Wished);
            }
        }
    }

    /// The two ends pull against each other, and the first to choose settles the interval. It
    /// settles at its lower bound if it has one: a box that is given a `nat` is a box of just `nat`.
    fn wish_interval(&mut self, [floor, ceiling]: [NodeId; 2], end: Dir) {
        let [sinking, rising] = if end == Dir::Down { [ceiling, floor] } else { [floor, ceiling] };
        let mut order = [(sinking, Dir::Down), (rising, Dir::Up)];
        // A shy pass follows an F-bound, under which the highest type is an arbitrary one.
        let domain = self.graph.domain(sinking);
        if self.temper == Temper::Bold && !self.is_bounded(sinking, domain, Dir::Down) {
            order.reverse();
        }
        let [(first, first_end), (second, second_end)] = order;
        self.wish(first, first_end, Priority::Wished);
        self.wish(second, second_end, Priority::Following);
        // Left open, the ends would be shown as two unrelated parameters.
        if floor != ceiling {
            self.status(floor).needs_head = true;
            self.status(ceiling).needs_head = true;
        }
    }

    fn wish(&mut self, id: NodeId, end: Dir, priority: Priority) {
        let status = self.status(id);
        if status.wish.is_none() {
            *status = Status { wish: Some(end), priority, ..Status::default() };
            self.enqueue(id);
        }
    }

    /// *Pins* parameters: gives them the values that the complete procedures found. Open parts are
    /// left free.
    fn pin(&mut self, types: &Types, pins: &[(Ty, Ty)]) -> Result<(), Halt> {
        let mut queue: VecDeque<(NodeId, Ty)> =
            pins.iter().map(|&(param, value)| (self.graph.node_of(param), value)).collect();
        while !self.exhausted()
            && let Some((id, value)) = queue.pop_front()
        {
            let Some(con) = types.head(value) else { continue };
            if self.attempt(id, self.heads.head(con), Self::record)?.is_none() {
                let args =
                    types.args(value).iter().enumerate().filter(|(_, arg)| !types.is_param(**arg));
                queue.extend(args.map(|(at, &arg)| (self.graph.make_arg(id, at), arg)));
            }
        }
        Ok(())
    }

    /// Chooses a head, and returns how many failed before it.
    fn decide(&mut self, id: NodeId, wish: Option<Dir>) -> Result<usize, Halt> {
        let mut untried = self.graph.domain(id);
        let mut failed: Vec<Head> = Vec::new();
        while untried != Set::EMPTY && failed.len() < TRIES {
            let head = self.preferred(id, untried, wish, failed.len());
            match self.attempt(id, head, |_, _| ())? {
                None => return Ok(failed.len()),
                Some(Failure::Clash(_)) => {}
                // Under an F-bound, the bound's own head leads on forever and another one ends.
                Some(_) if wish.is_none() || !self.heads.is_plain(untried) && failed.is_empty() => {
                    self.nested |= !self.heads.are_all_plain() && self.graph.nodes[id].depth > 1;
                }
                Some(failure) => {
                    if matches!(failure, Failure::TooLarge(_)) {
                        self.trouble.growth = Growth::Larger;
                    }
                    self.trouble.wishes_overflowed = true;
                    self.failures += 1;
                    return Ok(failed.len());
                }
            }
            failed.push(head);
            let single = self.heads.single(head);
            untried = self.heads.without(untried, single);
        }
        for &head in &failed {
            self.attempt(id, head, Self::record)?;
        }
        Ok(failed.len())
    }

    /// Gives a node a head and propagates. A failure is shown to `inspect`, and then undone.
    fn attempt(
        &mut self,
        id: NodeId,
        head: Head,
        inspect: fn(&mut Self, Failure),
    ) -> Result<Option<Failure>, Halt> {
        let (mark, allowed) = (self.graph.mark(), self.heads.single(head));
        let failure = match self.graph.narrow(self.heads, id, allowed, None) {
            Ok(()) => self.graph.propagate(self.heads, self.watch)?,
            Err(failure) => Some(failure),
        };
        if let Some(failure) = failure {
            inspect(self, failure);
            self.graph.undo(mark);
        }
        Ok(failure)
    }

    fn record(&mut self, failure: Failure) {
        self.trouble.growth = self.trouble.growth.max(match failure {
            Failure::Clash(_) => Growth::None,
            Failure::TooDeep(_) => Growth::Deeper,
            Failure::TooLarge(_) => Growth::Larger,
        });
        let blame = self.graph.blame(self.heads, failure, self.floor);
        self.trouble.blamed.extend(blame.inequations);
        self.blame_steps += blame.steps;
        self.failures += 1;
        if self.failures <= TRIES {
            self.trouble
                .fully_blamed
                .extend(self.graph.blame(self.heads, failure, None).inequations);
        }
    }

    fn preferred(&mut self, id: NodeId, domain: Set, wish: Option<Dir>, failed: usize) -> Head {
        let wanted = wish.unwrap_or(Dir::Down);
        // With no bound on the wanted side, the far end of the domain is an arbitrary type.
        let insists = self.wishes.aim == Aim::Least && wish.is_some();
        let drifts = !insists
            && !self.is_bounded(id, domain, wanted)
            && self.is_bounded(id, domain, wanted.opposite());
        let end = if drifts { wanted.opposite() } else { wanted };
        let mut nullary = self.heads.preferably_lacking(domain, 0);
        if self.temper == Temper::Shy
            && failed < TRIES / 2
            && !self.heads.is_plain(domain)
            && nullary != domain
        {
            return self.heads.extreme(nullary, end);
        }
        if wish.is_none() {
            // A nullary head with a template fixes arguments, where a bound's own head takes any.
            if !self.heads.is_plain(nullary) && failed.is_multiple_of(2) {
                let plain = self.heads.plain();
                nullary = Some(self.heads.meet(nullary, plain))
                    .filter(|&set| set != Set::EMPTY)
                    .unwrap_or(domain);
            }
            return self.heads.extreme(nullary, end);
        }
        let tips = self.heads.alphabet.extremes(self.heads.bits(domain), end);
        let mut tips: Vec<Head> = tips.into_iter().map(|con| self.heads.head(con)).collect();
        tips.sort_by_key(|&head| !self.heads.contains(nullary, head));
        self.tied |= tips.len() > 1;
        let tip = tips.first();
        tip.copied().unwrap_or_else(|| self.heads.extreme(domain, end))
    }

    /// Whether something definite holds the node back on that side.
    fn is_bounded(&mut self, id: NodeId, domain: Set, side: Dir) -> bool {
        let is_definite = |other: NodeId| self.heads.only(self.graph.domain(other)).is_some();
        self.graph.neighbours(id).any(|(dir, other)| dir == side && is_definite(other))
            || self.heads.closure(domain, side) != domain
    }
}
