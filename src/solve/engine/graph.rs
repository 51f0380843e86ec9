//! The constraint graph.
//!
//! Each node is a type whose head is known up to a set, its *domain*. An edge is an inequation
//! between two nodes. A parameter's arguments are made on demand, and every narrowing of a domain
//! is logged as an *event*, so that it can be explained and undone.

use std::collections::VecDeque;

use index_vec::{Idx, IndexVec};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::heads::{HeadSets, Set};
use super::limits::Limits;
use crate::index::index_types;
use crate::types::{Con, Dir, Inequation, Sense, Ty, Types};

index_types! {
    pub struct NodeId;
    pub struct EdgeId;
    pub struct EventId;
}

pub struct Node {
    pub domain: Set,
    /// How far below a parameter it lies.
    pub depth: u32,
    /// The parameter that it is a part of; `None` for a constructor type, which never changes.
    pub root: Option<NodeId>,
    pub last_event: Option<EventId>,
    pub last_edge: Option<EdgeId>,
    first_arg: u32,
    arity: u16,
    pub queued: bool,
}

#[derive(Clone, Copy)]
pub enum Cause {
    /// The inequation of the system with this index.
    Given(u32),
    Argument {
        of: EdgeId,
        at: u16,
        sense: Sense,
    },
}

pub struct Edge {
    /// Indexed by `Dir`.
    pub ends: [NodeId; 2],
    pub cause: Cause,
    /// The first event after it was added.
    pub born: EventId,
    /// For each end, its edge before this one.
    pub previous: [Option<EdgeId>; 2],
}

/// A domain was narrowed, along an edge or else by a decision.
pub struct Event {
    pub node: NodeId,
    pub before: Set,
    pub edge: Option<EdgeId>,
    /// The node's event before this one.
    pub previous: Option<EventId>,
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

/// Whether the arguments of a parameter may share nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    Tree,
    /// Those that look alike are one node, a *fold*. That keeps a solution small when it is
    /// exponential as a tree, but may lose solutions.
    Folded,
}

pub struct Mark(EventId, EdgeId);

/// What makes arguments look alike: same parameter, same depth, same neighbours.
type FoldKey = (Option<NodeId>, u32, Vec<(Dir, NodeId)>);

pub struct Graph {
    pub nodes: IndexVec<NodeId, Node>,
    pub edges: IndexVec<EdgeId, Edge>,
    pub events: IndexVec<EventId, Event>,
    /// The parameters, in order of appearance.
    pub params: Vec<(Ty, NodeId)>,
    of_type: FxHashMap<Ty, NodeId>,
    /// The constructor types that templates have brought in.
    derived: FxHashMap<(Con, SmallVec<[NodeId; 2]>), NodeId>,
    args: Vec<Option<NodeId>>,
    present: FxHashSet<[NodeId; 2]>,
    /// How many edges propagation has looked at.
    pub seen: usize,
    pub changed: VecDeque<NodeId>,
    pub limits: Limits,
    folds: Option<FxHashMap<FoldKey, NodeId>>,
}

impl Graph {
    pub fn new(
        heads: &mut HeadSets,
        types: &Types,
        system: &[Inequation],
        limits: Limits,
        sharing: Sharing,
    ) -> Self {
        let parts = types.parts_of(system);
        let mut graph = Self {
            nodes: IndexVec::with_capacity(parts.len()),
            edges: IndexVec::with_capacity(system.len()),
            events: IndexVec::new(),
            params: Vec::new(),
            of_type: FxHashMap::default(),
            derived: FxHashMap::default(),
            args: Vec::new(),
            present: FxHashSet::with_capacity_and_hasher(system.len(), Default::default()),
            seen: 0,
            changed: VecDeque::new(),
            limits,
            folds: (sharing == Sharing::Folded).then(FxHashMap::default),
        };
        graph.include(heads, types, parts);
        for (index, pair) in (0..).zip(system) {
            graph.add_edge(pair.sides().map(|ty| graph.of_type[&ty]), Cause::Given(index));
        }
        graph
    }

    /// Gives nodes to those of `parts`, arguments first, that have none.
    pub fn include(&mut self, heads: &mut HeadSets, types: &Types, parts: Vec<Ty>) {
        self.of_type.reserve(parts.len());
        for ty in parts {
            let id = self.nodes.next_idx();
            if *self.of_type.entry(ty).or_insert(id) != id {
                continue;
            }
            let args: SmallVec<[NodeId; 2]> =
                types.args(ty).iter().map(|arg| self.of_type[arg]).collect();
            match types.head(ty) {
                Some(con) => self.add_constructor(heads, con, &args),
                None => {
                    self.add_node(Set::ALL, Some(id), 0);
                    self.params.push((ty, id));
                }
            }
        }
    }

    fn add_node(&mut self, domain: Set, root: Option<NodeId>, depth: u32) -> NodeId {
        let (first_arg, last_event, last_edge) = (self.args.len() as u32, None, None);
        self.nodes.push(Node {
            domain,
            depth,
            root,
            last_event,
            last_edge,
            first_arg,
            arity: 0,
            queued: false,
        })
    }

    fn add_constructor(&mut self, heads: &mut HeadSets, con: Con, args: &[NodeId]) {
        let id = self.add_node(heads.single(heads.head(con)), None, 0);
        self.nodes[id].arity = args.len() as u16;
        self.args.extend(args.iter().copied().map(Some));
    }

    /// The node of a type that a template makes.
    pub fn derive(
        &mut self,
        heads: &mut HeadSets,
        con: Con,
        args: SmallVec<[NodeId; 2]>,
    ) -> NodeId {
        let next = self.nodes.next_idx();
        let id = *self.derived.entry((con, args.clone())).or_insert(next);
        if id == next {
            self.add_constructor(heads, con, &args);
        }
        id
    }

    pub fn node_of(&self, ty: Ty) -> NodeId {
        self.of_type[&ty]
    }

    pub fn domain(&self, id: NodeId) -> Set {
        self.nodes[id].domain
    }

    /// Argument `at` of a node, if it has been made.
    pub fn arg(&self, id: NodeId, at: usize) -> Option<NodeId> {
        let node = &self.nodes[id];
        if at < usize::from(node.arity) { self.args[node.first_arg as usize + at] } else { None }
    }

    pub fn make_arg(&mut self, id: NodeId, at: usize) -> NodeId {
        if let Some(arg) = self.arg(id, at) {
            return arg;
        }
        let Node { root, depth, first_arg, arity, .. } = self.nodes[id];
        let next = self.nodes.next_idx();
        let arg = match self.fold_key(id, at).zip(self.folds.as_mut()) {
            Some((key, folds)) => *folds.entry(key).or_insert(next),
            None => next,
        };
        if arg == next {
            self.add_node(Set::ALL, root, depth + 1);
        }
        if at >= usize::from(arity) {
            let (start, arity) = (self.args.len(), usize::from(arity));
            let room = (at + 1).max(2 * arity);
            self.args.extend_from_within(first_arg as usize..first_arg as usize + arity);
            self.args.resize(start + room, None);
            let node = &mut self.nodes[id];
            (node.first_arg, node.arity) = (start as u32, room as u16);
        }
        self.args[self.nodes[id].first_arg as usize + at] = Some(arg);
        arg
    }

    fn fold_key(&self, id: NodeId, at: usize) -> Option<FoldKey> {
        self.folds.as_ref()?;
        let mut around: Vec<(Dir, NodeId)> = self
            .neighbours(id)
            .filter_map(|(dir, other)| Some((dir, self.arg(other, at)?)))
            .collect();
        around.sort_unstable();
        around.dedup();
        (!around.is_empty()).then(|| (self.nodes[id].root, self.nodes[id].depth, around))
    }

    /// The nodes that edges put below or above a parameter's node.
    pub fn neighbours(&self, id: NodeId) -> impl Iterator<Item = (Dir, NodeId)> + '_ {
        let mut at = self.nodes[id].last_edge;
        std::iter::from_fn(move || {
            let edge = &self.edges[at?];
            let own = if edge.ends[0] == id { Dir::Down } else { Dir::Up };
            at = edge.previous[own as usize];
            Some((own.opposite(), edge.ends[own.opposite() as usize]))
        })
    }

    pub fn add_edge(&mut self, ends: [NodeId; 2], cause: Cause) {
        if ends[0] != ends[1] && self.present.insert(ends) {
            let id = self.edges.next_idx();
            let previous = ends.map(|end| self.nodes[end].last_edge.replace(id));
            self.edges.push(Edge { ends, cause, born: self.events.next_idx(), previous });
        }
    }

    /// Keeps only the heads of a node that are in `allowed`.
    #[inline]
    pub fn narrow(
        &mut self,
        heads: &mut HeadSets,
        id: NodeId,
        allowed: Set,
        edge: Option<EdgeId>,
    ) -> Result<(), Failure> {
        let node = &mut self.nodes[id];
        let domain = heads.meet(node.domain, allowed);
        if domain == node.domain {
            return Ok(());
        }
        let previous = node.last_event.replace(self.events.next_idx());
        let before = std::mem::replace(&mut node.domain, domain);
        self.events.push(Event { node: id, before, edge, previous });
        if !std::mem::replace(&mut node.queued, true) {
            self.changed.push_back(id);
        }
        if domain == Set::EMPTY { Err(Failure::Clash(id)) } else { Ok(()) }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes.raw[..])
            + size_of_val(&self.edges.raw[..])
            + size_of_val(&self.events.raw[..])
    }

    pub fn mark(&self) -> Mark {
        Mark(self.events.next_idx(), self.edges.next_idx())
    }

    /// Goes back to a mark at which nothing was left to propagate. Nodes stay, unconstrained.
    pub fn undo(&mut self, Mark(events, edges): Mark) {
        for event in self.events.raw.drain(events.index()..).rev() {
            let node = &mut self.nodes[event.node];
            (node.domain, node.last_event) = (event.before, event.previous);
        }
        for edge in self.edges.raw.drain(edges.index()..).rev() {
            self.present.remove(&edge.ends);
            for (end, previous) in edge.ends.into_iter().zip(edge.previous) {
                self.nodes[end].last_edge = previous;
            }
        }
        self.seen = self.edges.len();
        for id in self.changed.drain(..) {
            self.nodes[id].queued = false;
        }
    }
}
