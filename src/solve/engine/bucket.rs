//! A *bucket* is a node that the SAT solver need not see, with its neighbours.
//!
//! A nullary parameter whose few neighbours have few heads only says which combinations of those
//! are allowed. Ruling out the others directly gives far better learned clauses than choosing a
//! head for it would; its head is found afterwards.

use super::cnf::{Choice, Cnf};
use super::heads::{Head, HeadSets, Set};
use crate::types::Dir;
use crate::watch::Halt;

/// Combinations of neighbouring heads up to which a node is eliminated.
pub const COMBINATIONS: usize = 32;

pub struct Bucket {
    pub domain: Set,
    /// Each neighbour, with the side of this node that it is on.
    pub bounds: Vec<(Dir, Choice)>,
}

impl Bucket {
    /// The heads that are left when the neighbours have these, in order.
    pub fn between(&self, heads: &mut HeadSets, neighbours: impl IntoIterator<Item = Head>) -> Set {
        self.bounds.iter().zip(neighbours).fold(self.domain, |left, (&(side, _), head)| {
            let cone = heads.cone(head, side.opposite());
            heads.meet(left, cone)
        })
    }

    /// Rules out every combination that leaves no head.
    pub fn encode(&self, heads: &mut HeadSets, cnf: &mut Cnf) -> Result<(), Halt> {
        let mut partial: Vec<Vec<Head>> = vec![Vec::new()];
        while let Some(chosen) = partial.pop() {
            if self.between(heads, chosen.iter().copied()) == Set::EMPTY {
                let mut clause = Vec::new();
                for (&(_, choice), &head) in self.bounds.iter().zip(&chosen) {
                    let head = heads.single(head);
                    clause.push(!cnf.falls_in(heads, choice, head)?);
                }
                cnf.clause(clause)?;
            } else if let Some(&(_, next)) = self.bounds.get(chosen.len()) {
                partial.extend(
                    heads.members(cnf.domain(next)).map(|head| [&chosen[..], &[head]].concat()),
                );
            }
        }
        Ok(())
    }
}
