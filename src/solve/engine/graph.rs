//! The constraint graph, and propagation over it.
//!
//! Each node is a type whose head is known up to a set. An edge u ⪯ v narrows v to what lies above
//! some head of u, and u to what lies below some head of v. Once both ends must have an argument,
//! the edge between those arguments is added; a parameter's arguments are made on demand.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::heads::{HeadSets, Set};
use crate::types::{Dir, Inequation, Ty, Types};
use crate::watch::{Halt, Watch, room_for};

pub type NodeId = u32;
pub type EdgeId = u32;
pub const NONE: u32 = u32::MAX;

/// How far a pass may unfold parameters before it asks for help. Never a reason for a verdict.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    depth: usize,
    nodes: usize,
    parts: usize,
}

impl Limits {
    pub fn new(types: &Types, system: &[Inequation]) -> Self {
        let parts = types.parts_of(system);
        Self {
            depth: 16 + 2 * height(types, &parts),
            nodes: 4_096 + 8 * (parts.len() + system.len()),
            parts: parts.len(),
        }
    }

    pub fn grown(self, deeper: bool, larger: bool) -> Self {
        let times = |value: usize, grow: bool| if grow { value.saturating_mul(2) } else { value };
        Self {
            depth: times(self.depth, deeper || larger),
            nodes: times(self.nodes, larger),
            ..self
        }
    }

    /// Deep enough for any type that is built without going round a cycle.
    pub fn generous(self) -> Self {
        Self { depth: self.depth + self.parts, nodes: self.nodes.saturating_add(500_000), ..self }
    }

    /// Room for pinned values on top of this.
    pub fn beyond(self, types: &Types, pins: &[(Ty, Ty)]) -> Self {
        let parts = types.parts(pins.iter().map(|&(_, value)| value));
        let mut sizes: FxHashMap<Ty, usize> = FxHashMap::default();
        for &ty in &parts {
            sizes.insert(
                ty,
                types.args(ty).iter().fold(1, |sum, arg| sizes[arg].saturating_add(sum)),
            );
        }
        let pinned = pins.iter().fold(0, |sum: usize, (_, value)| sum.saturating_add(sizes[value]));
        Self {
            depth: self.depth.saturating_add(height(types, &parts)),
            nodes: self.nodes.saturating_add(pinned.saturating_mul(4)),
            ..self
        }
    }
}

fn height(types: &Types, parts: &[Ty]) -> usize {
    let mut heights: FxHashMap<Ty, usize> = FxHashMap::default();
    for &ty in parts.iter().filter(|&&ty| !types.args(ty).is_empty()) {
        let below = types.args(ty).iter().filter_map(|arg| heights.get(arg)).max();
        heights.insert(ty, 1 + below.unwrap_or(&0));
    }
    heights.into_values().max().unwrap_or(0)
}

pub struct Node {
    pub domain: Set,
    /// How far below a parameter it lies.
    pub depth: u32,
    /// The parameter that it is a part of; `NONE` for a constructor type, which never changes.
    pub root: NodeId,
    pub last_event: u32,
    last_edge: EdgeId,
    first_arg: u32,
    arity: u16,
    queued: bool,
}

#[derive(Clone, Copy)]
pub enum Cause {
    /// The inequation of the system with this index.
    Given(u32),
    Argument {
        of: EdgeId,
        at: u16,
        flip: bool,
    },
}

pub struct Edge {
    /// Indexed by `Dir`.
    pub ends: [NodeId; 2],
    pub cause: Cause,
    /// How many events there had been when it was added.
    pub born: u32,
    previous: [EdgeId; 2],
}

/// A domain was narrowed, along `edge` or, if that is `NONE`, by a decision.
pub struct Event {
    pub node: NodeId,
    pub before: Set,
    pub edge: EdgeId,
    /// The node's event before this one.
    pub previous: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Failure {
    /// This node has no head left.
    Clash(NodeId),
    /// The ends of this edge need arguments beyond the limit on depth.
    TooDeep(EdgeId),
    /// The same for the limit on nodes.
    TooLarge(EdgeId),
}

pub struct Mark(usize, usize);

/// The arguments that may share a node: same parameter, same depth, same neighbours.
type FoldKey = (NodeId, u32, Vec<(Dir, NodeId)>);

pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub events: Vec<Event>,
    /// The parameters, in order of appearance.
    pub params: Vec<(Ty, NodeId)>,
    of_type: FxHashMap<Ty, NodeId>,
    args: Vec<NodeId>,
    present: FxHashSet<[NodeId; 2]>,
    /// Edges from here on have not been looked at.
    unseen: usize,
    changed: VecDeque<NodeId>,
    limits: Limits,
    folds: Option<FxHashMap<FoldKey, NodeId>>,
}

impl Graph {
    /// With `fold`, arguments that look alike share a node. That keeps a solution small when it is
    /// exponential as a tree, but may lose solutions.
    pub fn new(
        heads: &mut HeadSets,
        types: &Types,
        system: &[Inequation],
        limits: Limits,
        fold: bool,
    ) -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            edges: Vec::with_capacity(system.len()),
            events: Vec::new(),
            params: Vec::new(),
            of_type: FxHashMap::default(),
            args: Vec::new(),
            present: FxHashSet::default(),
            unseen: 0,
            changed: VecDeque::new(),
            limits,
            folds: fold.then(FxHashMap::default),
        };
        graph.include(heads, types, types.parts_of(system));
        for (index, pair) in (0..).zip(system) {
            graph.add_edge(pair.sides().map(|ty| graph.of_type[&ty]), Cause::Given(index));
        }
        graph
    }

    /// Gives nodes to those of `parts`, arguments first, that have none.
    pub fn include(&mut self, heads: &mut HeadSets, types: &Types, parts: Vec<Ty>) {
        self.of_type.reserve(parts.len());
        for ty in parts {
            let id = self.nodes.len() as NodeId;
            if *self.of_type.entry(ty).or_insert(id) != id {
                continue;
            }
            match types.head(ty) {
                None => {
                    self.add_node(Set::ALL, id, 0);
                    self.params.push((ty, id));
                }
                Some(con) => {
                    self.add_node(heads.single(heads.head(con)), NONE, 0);
                    self.nodes[id as usize].arity = types.args(ty).len() as u16;
                    self.args.extend(types.args(ty).iter().map(|arg| self.of_type[arg]));
                }
            }
        }
    }

    fn add_node(&mut self, domain: Set, root: NodeId, depth: u32) -> NodeId {
        let first_arg = self.args.len() as u32;
        self.nodes.push(Node {
            domain,
            depth,
            root,
            last_event: NONE,
            last_edge: NONE,
            first_arg,
            arity: 0,
            queued: false,
        });
        self.nodes.len() as NodeId - 1
    }

    pub fn node_of(&self, ty: Ty) -> NodeId {
        self.of_type[&ty]
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn domain(&self, id: NodeId) -> Set {
        self.node(id).domain
    }

    /// Argument `at` of a node, if it has been made.
    pub fn arg(&self, id: NodeId, at: usize) -> Option<NodeId> {
        let node = self.node(id);
        (at < node.arity.into())
            .then(|| self.args[node.first_arg as usize + at])
            .filter(|&arg| arg != NONE)
    }

    pub fn make_arg(&mut self, id: NodeId, at: usize) -> NodeId {
        if let Some(arg) = self.arg(id, at) {
            return arg;
        }
        let Node { root, depth, first_arg, arity, .. } = *self.node(id);
        let next = self.nodes.len() as NodeId;
        let arg = match self.fold_key(id, at).zip(self.folds.as_mut()) {
            Some((key, folds)) => *folds.entry(key).or_insert(next),
            None => next,
        };
        if arg == next {
            self.add_node(Set::ALL, root, depth + 1);
        }
        if at >= arity.into() {
            let (start, arity) = (self.args.len(), usize::from(arity));
            let room = (at + 1).max(2 * arity);
            self.args.extend_from_within(first_arg as usize..first_arg as usize + arity);
            self.args.resize(start + room, NONE);
            let node = &mut self.nodes[id as usize];
            (node.first_arg, node.arity) = (start as u32, room as u16);
        }
        let first_arg = self.node(id).first_arg as usize;
        self.args[first_arg + at] = arg;
        arg
    }

    fn fold_key(&self, id: NodeId, at: usize) -> Option<FoldKey> {
        self.folds.as_ref()?;
        let mut around: Vec<_> = self
            .neighbours(id)
            .filter_map(|(dir, other)| Some((dir, self.arg(other, at)?)))
            .collect();
        around.sort_unstable();
        around.dedup();
        (!around.is_empty()).then(|| (self.node(id).root, self.node(id).depth, around))
    }

    /// The nodes that edges put below or above a parameter's node.
    pub fn neighbours(&self, id: NodeId) -> impl Iterator<Item = (Dir, NodeId)> + '_ {
        let mut at = self.node(id).last_edge;
        std::iter::from_fn(move || {
            let edge = self.edges.get(at as usize)?;
            let own = if edge.ends[0] == id { Dir::Down } else { Dir::Up };
            at = edge.previous[own as usize];
            Some((own.opposite(), edge.ends[own.opposite() as usize]))
        })
    }

    fn add_edge(&mut self, ends: [NodeId; 2], cause: Cause) {
        if ends[0] == ends[1] || !self.present.insert(ends) {
            return;
        }
        let id = self.edges.len() as EdgeId;
        let previous =
            ends.map(|end| std::mem::replace(&mut self.nodes[end as usize].last_edge, id));
        self.edges.push(Edge { ends, cause, born: self.events.len() as u32, previous });
    }

    /// Keeps only the heads of a node that are in `allowed`.
    pub fn narrow(
        &mut self,
        heads: &mut HeadSets,
        id: NodeId,
        allowed: Set,
        edge: EdgeId,
    ) -> Result<(), Failure> {
        let node = &mut self.nodes[id as usize];
        let domain = heads.meet(node.domain, allowed);
        if domain == node.domain {
            return Ok(());
        }
        let previous = std::mem::replace(&mut node.last_event, self.events.len() as u32);
        self.events.push(Event {
            node: id,
            before: std::mem::replace(&mut node.domain, domain),
            edge,
            previous,
        });
        if !std::mem::replace(&mut node.queued, true) {
            self.changed.push_back(id);
        }
        if domain == Set::EMPTY { Err(Failure::Clash(id)) } else { Ok(()) }
    }

    /// Draws the consequences of every change so far, up to the first failure.
    pub fn propagate(
        &mut self,
        heads: &mut HeadSets,
        watch: &Watch,
    ) -> Result<Option<Failure>, Halt> {
        // An overflow proves nothing, so a clash elsewhere is worth waiting for.
        let mut overflow = None;
        let mut revise = |graph: &mut Self, edge: EdgeId| -> Result<Option<Failure>, Halt> {
            watch.spend(1)?;
            if graph.edges.len().is_multiple_of(64) || graph.events.len().is_multiple_of(64) {
                heads.check_room()?;
                room_for(
                    graph.nodes.len() * 24 + graph.edges.len() * 32 + graph.events.len() * 12,
                )?;
            }
            Ok(graph.revise(heads, edge).err().filter(|&failure| {
                matches!(failure, Failure::Clash(_)) || {
                    overflow.get_or_insert(failure);
                    false
                }
            }))
        };
        loop {
            if self.unseen < self.edges.len() {
                self.unseen += 1;
                if let Some(clash) = revise(self, self.unseen as EdgeId - 1)? {
                    return Ok(Some(clash));
                }
                continue;
            }
            let Some(id) = self.changed.pop_front() else { break };
            self.nodes[id as usize].queued = false;
            let mut at = self.node(id).last_edge;
            while at != NONE {
                if let Some(clash) = revise(self, at)? {
                    return Ok(Some(clash));
                }
                let edge = &self.edges[at as usize];
                at = edge.previous[usize::from(edge.ends[0] != id)];
            }
        }
        Ok(overflow)
    }

    fn revise(&mut self, heads: &mut HeadSets, edge: EdgeId) -> Result<(), Failure> {
        let [low, high] = self.edges[edge as usize].ends;
        for (from, dir, to) in [(low, Dir::Up, high), (high, Dir::Down, low)] {
            let allowed = heads.closure(self.domain(from), dir);
            self.narrow(heads, to, allowed, edge)?;
        }
        let shared = heads.shared(self.domain(high));
        for (at, flips) in shared.iter().enumerate().take(heads.shared(self.domain(low)).len()) {
            for flip in [false, true].into_iter().filter(|&flip| flips[usize::from(flip)]) {
                for end in [low, high].into_iter().filter(|&end| self.arg(end, at).is_none()) {
                    if self.nodes.len() >= self.limits.nodes {
                        return Err(Failure::TooLarge(edge));
                    } else if self.node(end).depth as usize >= self.limits.depth {
                        return Err(Failure::TooDeep(edge));
                    }
                }
                let ends =
                    if flip { [high, low] } else { [low, high] }.map(|end| self.make_arg(end, at));
                self.add_edge(ends, Cause::Argument { of: edge, at: at as u16, flip });
            }
        }
        Ok(())
    }

    pub fn mark(&self) -> Mark {
        Mark(self.events.len(), self.edges.len())
    }

    /// Goes back to a mark at which nothing was left to propagate. Nodes stay, unconstrained.
    pub fn undo(&mut self, Mark(events, edges): Mark) {
        for event in self.events.drain(events..).rev() {
            let node = &mut self.nodes[event.node as usize];
            (node.domain, node.last_event) = (event.before, event.previous);
        }
        for edge in self.edges.drain(edges..).rev() {
            self.present.remove(&edge.ends);
            for (end, previous) in edge.ends.into_iter().zip(edge.previous) {
                self.nodes[end as usize].last_edge = previous;
            }
        }
        self.unseen = self.edges.len();
        for id in self.changed.drain(..) {
            self.nodes[id as usize].queued = false;
        }
    }
}
