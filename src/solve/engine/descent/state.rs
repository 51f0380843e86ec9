//! The states of the descent.

use std::rc::Rc;

use index_vec::{Idx, IndexVec};
use indexmap::IndexSet;
use smallvec::SmallVec;

use super::lasso::Lasso;
use crate::index::index_types;
use crate::solve::engine::heads::Head;
use crate::types::{Dir, Ty};

index_types! {
    /// A parameter, seen from one starting point of the path.
    pub struct Var;
    pub struct SlotId;
}

/// What stays the same in an inequation from state to state.
pub struct Slot {
    pub var: Var,
    /// The parameter that the word ends in.
    pub tail: Option<Var>,
}

/// One inequation of a state.
#[derive(Clone, Debug)]
pub struct Item {
    pub slot: SlotId,
    /// The side of the parameter that the word is on.
    pub side: Dir,
    pub word: SmallVec<[Head; 4]>,
    /// Whether the word still ends in the slot's tail.
    pub open: bool,
}

impl Item {
    pub fn key(&self) -> (SlotId, Dir) {
        (self.slot, self.side)
    }
}

/// Sorted by key.
pub type State = Rc<[Item]>;
/// A head for each parameter of a state, sorted by parameter.
pub type Heads = Vec<(Var, Head)>;

/// The inequations and the path, which all states share.
pub struct Layout {
    pub lasso: Lasso,
    pub vars: IndexSet<(Ty, usize)>,
    pub slots: IndexVec<SlotId, Slot>,
}

impl Layout {
    /// The argument that the path takes below `var`, `depth` levels down.
    pub fn argument(&self, var: Var, depth: usize) -> usize {
        self.lasso.at(self.vars[var.index()].1 + depth)
    }

    pub fn tail(&self, item: &Item) -> Option<Var> {
        if item.open { self.slots[item.slot].tail } else { None }
    }

    pub fn var(&self, item: &Item) -> Var {
        self.slots[item.slot].var
    }
}

pub fn head_of(chosen: &Heads, var: Var) -> Head {
    chosen[chosen.partition_point(|&(other, _)| other < var)].1
}
