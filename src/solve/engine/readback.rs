//! Reads a solution off a graph in which every node has one head or is untouched.

use index_vec::{IndexVec, index_vec};

use super::graph::{Graph, NodeId};
use super::heads::{HeadSets, Set};
use crate::types::{Substitution, Ty, Types};

impl Graph {
    pub fn read_back(&self, heads: &HeadSets, types: &mut Types) -> Substitution {
        let mut values: IndexVec<NodeId, Option<Ty>> = index_vec![None; self.nodes.len()];
        for &(param, id) in self.params.iter().filter(|(_, id)| self.domain(*id) == Set::ALL) {
            self.leave_open(&mut values, id, param);
        }
        let mut stack: Vec<NodeId> = self.params.iter().map(|&(_, id)| id).collect();
        let mut args = Vec::new();
        while let Some(&id) = stack.last() {
            if values[id].is_some() {
                stack.pop();
                continue;
            }
            let Some(con) = heads.only(self.domain(id)).and_then(|head| heads.con(head)) else {
                self.leave_open(&mut values, id, types.param());
                continue;
            };
            let made = (0..heads.alphabet.arity(con)).map(|at| self.arg(id, at));
            let waiting = stack.len();
            stack.extend(made.clone().flatten().filter(|&arg| values[arg].is_none()));
            if stack.len() == waiting {
                args.clear();
                args.extend(
                    made.map(|arg| {
                        arg.and_then(|arg| values[arg]).unwrap_or_else(|| types.param())
                    }),
                );
                values[id] = Some(types.app(con, &args));
            }
        }
        self.params.iter().filter_map(|&(param, id)| Some((param, values[id]?))).collect()
    }

    /// An untouched node and its untouched neighbours all get the same parameter. Its other
    /// neighbours are the least or the greatest type.
    fn leave_open(&self, values: &mut IndexVec<NodeId, Option<Ty>>, start: NodeId, param: Ty) {
        let mut stack = vec![start];
        while let Some(id) = stack.pop() {
            if values[id].is_none() {
                values[id] = Some(param);
                stack.extend(
                    self.neighbours(id)
                        .map(|(_, other)| other)
                        .filter(|&other| self.domain(other) == Set::ALL),
                );
            }
        }
    }
}
