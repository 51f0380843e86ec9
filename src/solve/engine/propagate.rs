//! Propagation over the graph.
//!
//! An edge u ⪯ v narrows v to what lies above some head of u, and u to what lies below some head
//! of v. Once all the heads still possible agree on what is asked of an argument, that edge is
//! added: for plain heads when both ends must have it, and for others when both heads are known.

use index_vec::Idx;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Cause, EdgeId, Failure, Graph, NodeId};
use super::heads::HeadSets;
use crate::types::{Con, Dir, Ty};
use crate::watch::{Halt, Watch, room_for};

/// Revisions between two looks at the memory in use.
const STRIDE: usize = 64;

impl Graph {
    /// Draws the consequences of every change so far, up to the first failure.
    pub fn propagate(
        &mut self,
        heads: &mut HeadSets,
        watch: &Watch,
    ) -> Result<Option<Failure>, Halt> {
        // An overflow proves nothing, so a clash elsewhere is worth waiting for.
        let (mut overflow, mut revisions) = (None, 0_usize);
        // The node whose edges are being revised, and the next of them.
        let mut around: Option<(NodeId, EdgeId)> = None;
        loop {
            let edge = if let Some((id, at)) = around {
                let edge = &self.edges[at];
                around = edge.previous[usize::from(edge.ends[0] != id)].map(|next| (id, next));
                at
            } else if self.seen < self.edges.len() {
                self.seen += 1;
                EdgeId::from_usize(self.seen - 1)
            } else if let Some(id) = self.changed.pop_front() {
                self.nodes[id].queued = false;
                around = self.nodes[id].last_edge.map(|edge| (id, edge));
                continue;
            } else {
                return Ok(overflow);
            };
            watch.spend(1)?;
            if revisions.is_multiple_of(STRIDE) {
                heads.check_room()?;
                room_for(self.bytes())?;
            }
            revisions += 1;
            match self.revise(heads, edge) {
                Err(clash @ Failure::Clash(_)) => return Ok(Some(clash)),
                revised => overflow = overflow.or(revised.err()),
            }
        }
    }

    fn revise(&mut self, heads: &mut HeadSets, edge: EdgeId) -> Result<(), Failure> {
        let [low, high] = self.edges[edge].ends;
        for (from, dir, to) in [(low, Dir::Up, high), (high, Dir::Down, low)] {
            let allowed = heads.closure(self.domain(from), dir);
            self.narrow(heads, to, allowed, Some(edge))?;
        }
        let [lower, upper] = [low, high].map(|end| self.domain(end));
        if heads.shared(upper).is_empty() {
            return Ok(());
        }
        if !heads.is_plain(lower) {
            let [lower, upper] =
                [lower, upper].map(|set| heads.only(set).and_then(|head| heads.con(head)));
            return lower.zip(upper).map_or(Ok(()), |pair| self.see_through(heads, edge, pair));
        }
        for (at, senses) in heads.shared(upper).iter().enumerate().take(heads.shared(lower).len()) {
            for &sense in *senses {
                self.check_room(edge, low, at)?;
                self.check_room(edge, high, at)?;
                let ends = sense.arrange([low, high]).map(|end| self.make_arg(end, at));
                self.add_edge(ends, Cause::Argument { of: edge, at: at as u16, sense });
            }
        }
        Ok(())
    }

    /// Fails if argument `at` of `id`, which `edge` needs, would be past the limits.
    fn check_room(&self, edge: EdgeId, id: NodeId, at: usize) -> Result<(), Failure> {
        match self.arg(id, at) {
            None if self.nodes.len() >= self.limits.nodes => Err(Failure::TooLarge(edge)),
            None if self.nodes[id].depth as usize >= self.limits.depth => {
                Err(Failure::TooDeep(edge))
            }
            _ => Ok(()),
        }
    }

    /// Adds the edges between the lower end, seen as an `upper`, and the upper end's arguments.
    fn see_through(
        &mut self,
        heads: &mut HeadSets,
        edge: EdgeId,
        (lower, upper): (Con, Con),
    ) -> Result<(), Failure> {
        let ([low, high], alphabet) = (self.edges[edge].ends, heads.alphabet);
        let views = alphabet.views(lower);
        let view = views.get(upper).map_or(&[][..], |view| views.types.args(view));
        let mut nodes: FxHashMap<Ty, NodeId> = FxHashMap::default();
        for ty in views.types.parts(view.iter().copied().filter(|&arg| !views.is_any(arg))) {
            let node = match views.types.head(ty) {
                None => self
                    .check_room(edge, low, ty.index())
                    .map(|()| self.make_arg(low, ty.index()))?,
                Some(con) => {
                    let args: SmallVec<[NodeId; 2]> =
                        views.types.args(ty).iter().map(|arg| nodes[arg]).collect();
                    self.derive(heads, con, args)
                }
            };
            nodes.insert(ty, node);
        }
        for (at, (arg, variance)) in view.iter().zip(alphabet.variance(upper)).enumerate() {
            let Some(&seen) = nodes.get(arg) else { continue };
            self.check_room(edge, high, at)?;
            let ends = [seen, self.make_arg(high, at)];
            for &sense in variance.senses() {
                self.add_edge(
                    sense.arrange(ends),
                    Cause::Argument { of: edge, at: at as u16, sense },
                );
            }
        }
        if self.nodes.len() > 2 * self.limits.nodes { Err(Failure::TooLarge(edge)) } else { Ok(()) }
    }
}
