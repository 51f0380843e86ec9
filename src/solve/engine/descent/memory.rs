//! The states met so far, in a trie that finds one which a new state implies.
//!
//! A state implies another if it has each of its inequations with the same or a tighter word.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::state::{Item, Layout, SlotId, State};
use crate::index::index_types;
use crate::solve::engine::heads::{Head, HeadSets};
use crate::types::Dir;
use crate::watch::{Halt, Watch};

/// The sides, by `Dir`, on which the rest of a word acts as a bound. Tighter is lower for `Up`.
pub type Sides = [bool; 2];

pub fn only(side: Dir) -> Sides {
    Dir::BOTH.map(|dir| dir == side)
}

/// Compares one head of a new word with a stored one's; `None` if it is not at least as tight.
pub fn compare(
    heads: &HeadSets,
    sides: Sides,
    new: Head,
    stored: Head,
    argument: usize,
) -> Option<Sides> {
    let mut next = [false; 2];
    for side in Dir::BOTH.into_iter().filter(|&side| sides[side as usize]) {
        let (low, high) = if side == Dir::Up { (new, stored) } else { (stored, new) };
        if !heads.leq(low, high) {
            return None;
        }
        if let Some(variance) = heads.variance(high).get(argument)
            && argument < heads.variance(low).len()
        {
            for &sense in variance.senses() {
                next[side.under(sense) as usize] = true;
            }
        }
    }
    Some(next)
}

/// What is still asked after the first `len` heads of a word that is as tight as `stored`.
pub fn compare_prefix(
    heads: &HeadSets,
    layout: &Layout,
    item: &Item,
    stored: &[Head],
    len: usize,
    depth: usize,
) -> Sides {
    item.word.iter().zip(stored).take(len).zip(depth..).fold(
        only(item.side),
        |sides, ((&new, &stored), depth)| {
            compare(heads, sides, new, stored, layout.argument(layout.var(item), depth))
                .unwrap_or_default()
        },
    )
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Item(SlotId, Dir),
    Head(Head),
    /// The state with this number ends here.
    End(StateId),
}

struct Branch {
    token: Token,
    first_child: Option<BranchId>,
    next_sibling: Option<BranchId>,
}

index_types! {
    struct BranchId;
    struct StateId;
}

#[derive(Default)]
pub struct Memory {
    /// One trie for each point of the path, as states are comparable only at the same point.
    roots: FxHashMap<usize, BranchId>,
    branches: IndexVec<BranchId, Branch>,
    states: IndexVec<StateId, State>,
    stored_bytes: usize,
}

impl Memory {
    pub fn bytes(&self) -> usize {
        self.branches.len() * size_of::<Branch>() + self.stored_bytes
    }

    pub fn insert(&mut self, point: usize, state: State) {
        let end = Token::End(self.states.next_idx());
        let next = self.branches.next_idx();
        let mut at = *self.roots.entry(point).or_insert(next);
        if at == next {
            self.branches.push(Branch { token: end, first_child: None, next_sibling: None });
        }
        for item in state.iter() {
            at = self.child(at, Token::Item(item.slot, item.side));
            at = item.word.iter().fold(at, |at, &head| self.child(at, Token::Head(head)));
            self.stored_bytes += 2 * size_of::<Item>() + 4 * item.word.len();
        }
        self.child(at, end);
        self.states.push(state);
    }

    fn children(&self, parent: BranchId) -> impl Iterator<Item = (BranchId, Token)> + '_ {
        std::iter::successors(self.branches[parent].first_child, |&at| {
            self.branches[at].next_sibling
        })
        .map(|at| (at, self.branches[at].token))
    }

    fn child(&mut self, parent: BranchId, token: Token) -> BranchId {
        if let Some((known, _)) = self.children(parent).find(|&(_, other)| other == token) {
            return known;
        }
        let new = self.branches.next_idx();
        let next_sibling = self.branches[parent].first_child.replace(new);
        self.branches.push(Branch { token, first_child: None, next_sibling });
        new
    }

    /// A stored state that `state`, met at `depth`, implies.
    pub fn implied_by(
        &self,
        heads: &HeadSets,
        layout: &Layout,
        state: &[Item],
        depth: usize,
        watch: &Watch,
    ) -> Result<Option<State>, Halt> {
        let root = self.roots.get(&layout.lasso.normal(depth));
        // A branch, and how far which item has been compared on the way to it.
        let mut stack: Vec<(BranchId, usize, usize, Sides)> =
            root.iter().map(|&&root| (root, 0, 0, [false; 2])).collect();
        let mut steps = 0;
        while let Some((at, item, place, sides)) = stack.pop() {
            for (child, token) in self.children(at) {
                steps += 1;
                match token {
                    Token::End(number) => return Ok(Some(self.states[number].clone())),
                    Token::Item(slot, side) => {
                        let found = state.binary_search_by_key(&(slot, side), Item::key);
                        stack.extend(found.map(|item| (child, item, 0, only(side))));
                    }
                    Token::Head(_) if sides == [false; 2] => {
                        stack.push((child, item, place, sides))
                    }
                    Token::Head(stored) => {
                        let argument = layout.argument(layout.var(&state[item]), depth + place);
                        let next = state[item]
                            .word
                            .get(place)
                            .and_then(|&new| compare(heads, sides, new, stored, argument));
                        stack.extend(next.map(|sides| (child, item, place + 1, sides)));
                    }
                }
            }
        }
        watch.spend(steps / 8).map(|()| None)
    }
}
