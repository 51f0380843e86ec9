//! What propagation alone says about a system.

use index_vec::{IndexVec, index_vec};

use super::context::Engine;
use super::graph::{Failure, Graph, NodeId, Sharing};
use super::limits::Limits;
use crate::types::{Con, Inequation, Ty, Types};
use crate::watch::Halt;

/// What can still become of some types.
pub struct Outlook {
    /// Their first parameter.
    pub hole: Option<Ty>,
    /// The heads that it can have, as declared.
    pub heads: Vec<Con>,
    /// No instance of them has fewer symbols.
    pub size: usize,
}

impl Engine<'_> {
    /// The graph of `system` with nothing chosen, and the failure that propagation met.
    pub(super) fn propagated(
        &mut self,
        types: &Types,
        system: &[Inequation],
    ) -> Result<(Graph, Option<Failure>), Halt> {
        let mut graph =
            Graph::new(&mut self.heads, types, system, Limits::new(types, system), Sharing::Tree);
        let failure = graph.propagate(&mut self.heads, self.watch)?;
        Ok((graph, failure))
    }

    /// The inequations behind a conflict that propagation finds, if it finds one.
    pub fn clash(
        &mut self,
        types: &Types,
        system: &[Inequation],
    ) -> Result<Option<Vec<usize>>, Halt> {
        let (graph, failure) = self.propagated(types, system)?;
        let clash = failure.filter(|failure| matches!(failure, Failure::Clash(_)));
        Ok(clash.map(|clash| graph.blame(&self.heads, clash, None).inequations))
    }

    /// `None` if propagation refutes the system.
    pub fn outlook(
        &mut self,
        types: &Types,
        system: &[Inequation],
        targets: &[Ty],
    ) -> Result<Option<Outlook>, Halt> {
        let (mut graph, None | Some(Failure::TooDeep(_) | Failure::TooLarge(_))) =
            self.propagated(types, system)?
        else {
            return Ok(None);
        };
        let parts = types.parts(targets.iter().copied());
        let hole = parts.iter().copied().find(|&ty| types.is_param(ty));
        graph.include(&mut self.heads, types, parts);
        let domain = hole.map(|hole| self.heads.bits(graph.domain(graph.node_of(hole))));
        let mut heads: Vec<Con> =
            domain.into_iter().flat_map(|set| self.alphabet.members(set)).collect();
        heads.sort_unstable();

        // A parameter's arguments come after it, and those of a constructor type before it.
        let mut sizes: IndexVec<NodeId, usize> = index_vec![1; graph.nodes.len()];
        let is_open = |id: &NodeId| graph.nodes[*id].root.is_some();
        let open = graph.nodes.indices().rev().filter(is_open);
        for id in open.chain(graph.nodes.indices().filter(|id| !is_open(id))) {
            let args = (0..self.heads.shared(graph.domain(id)).len()).map(|at| graph.arg(id, at));
            sizes[id] =
                args.fold(1, |sum: usize, arg| sum.saturating_add(arg.map_or(1, |arg| sizes[arg])));
        }
        let size =
            targets.iter().fold(0, |sum: usize, &ty| sum.saturating_add(sizes[graph.node_of(ty)]));
        Ok(Some(Outlook { hole, heads, size }))
    }
}
