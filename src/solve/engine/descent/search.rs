//! The depth-first search through the states.

use index_vec::{Idx, IndexVec};
use indexmap::IndexSet;
use smallvec::SmallVec;

use super::lasso::Lasso;
use super::memory::{self, Memory};
use super::round::{Nogood, Round};
use super::state::{Heads, Item, Layout, Slot, State, Var, head_of};
use crate::solve::engine::heads::{Head, HeadSets, Set};
use crate::solve::outcome::{Decision, Refutation, Values};
use crate::types::{Dir, Inequation, Sense, Ty, Types, decompose};
use crate::watch::{Halt, Watch, room_for};

struct Frame {
    state: State,
    nogoods: Vec<Nogood>,
    chosen: Heads,
}

pub struct Descent<'a, 'h> {
    heads: &'a mut HeadSets<'h>,
    watch: &'a Watch,
    layout: Layout,
}

impl<'a, 'h> Descent<'a, 'h> {
    pub fn new(heads: &'a mut HeadSets<'h>, watch: &'a Watch, lasso: Lasso) -> Self {
        Self {
            heads,
            watch,
            layout: Layout { lasso, vars: IndexSet::new(), slots: IndexVec::new() },
        }
    }

    /// Decides a unary system.
    pub fn solve(
        mut self,
        types: &mut Types,
        system: &[Inequation],
    ) -> Result<Decision<Values>, Halt> {
        let path = match self.search(types, system)? {
            Ok(path) => path,
            Err(refutation) => return Ok(Err(refutation)),
        };
        let anything = types.param();
        let mut values = vec![anything; self.layout.vars.len()];
        for (var, head) in path.into_iter().rev().flat_map(|frame| frame.chosen) {
            let value = &mut values[var.index()];
            *value = self.heads.con(head).map_or(anything, |con| {
                let args = (0..self.heads.alphabet.arity(con))
                    .map(|at| if at == 0 { *value } else { anything });
                types.app(con, &args.collect::<SmallVec<[Ty; 2]>>())
            });
        }
        Ok(Ok(self.layout.vars.iter().map(|&(param, _)| param).zip(values).collect()))
    }

    /// Refutes a system of any width if no types fit it even along this one path.
    pub fn refute(
        mut self,
        types: &mut Types,
        system: &[Inequation],
    ) -> Result<Option<Refutation>, Halt> {
        Ok(self.search(types, system)?.err())
    }

    fn search(
        &mut self,
        types: &mut Types,
        system: &[Inequation],
    ) -> Result<Decision<Vec<Frame>>, Halt> {
        let Some(first) = self.first_state(types, system)? else {
            return Ok(Err(Refutation::Clash));
        };
        let mut memory = Memory::default();
        memory.insert(0, first.clone());
        let mut stack = vec![Frame { state: first, nogoods: Vec::new(), chosen: Vec::new() }];
        let mut refutation = Refutation::Clash;
        // The core of the state that was finished last, until its parent has learned from it.
        let mut finished: Option<State> = None;
        while let Some(depth) = stack.len().checked_sub(1) {
            let frame = &mut stack[depth];
            self.watch.spend(
                frame.nogoods.len()
                    + frame.state.iter().map(|item| 2 + item.word.len() / 4).sum::<usize>(),
            )?;
            room_for(memory.bytes())?;
            self.heads.check_room()?;
            if let Some(core) = finished.take() {
                let nogood = self.nogood(frame, depth, &core);
                frame.nogoods.push(nogood);
            }
            match Round::new(self.heads, &self.layout, &frame.state, depth, &frame.nogoods)
                .choose(self.watch)?
            {
                Ok(chosen) => frame.chosen = chosen,
                Err(core) => {
                    let core: State = core.into_iter().map(|at| frame.state[at].clone()).collect();
                    memory.insert(self.layout.lasso.normal(depth), core.clone());
                    finished = Some(core);
                    stack.pop();
                    continue;
                }
            }
            let next: State =
                self.successor(frame, depth).into_iter().map(|(item, _)| item).collect();
            if next.is_empty() {
                return Ok(Ok(stack));
            }
            finished = memory.implied_by(self.heads, &self.layout, &next, depth + 1, self.watch)?;
            if finished.is_some() {
                refutation = Refutation::Loop;
            } else {
                memory.insert(self.layout.lasso.normal(depth + 1), next.clone());
                stack.push(Frame { state: next, nogoods: Vec::new(), chosen: Vec::new() });
            }
        }
        Ok(Err(refutation))
    }

    /// Every inequation, seen from every starting point of the path. `None` if one is false.
    fn first_state(
        &mut self,
        types: &mut Types,
        system: &[Inequation],
    ) -> Result<Option<State>, Halt> {
        let mut normal = Vec::new();
        let collect = |_: &Types, pair: Inequation| {
            if pair.low != pair.high {
                normal.push(pair);
            }
            true
        };
        if decompose(self.heads.alphabet, types, system.iter().copied(), self.watch, collect)?
            .is_err()
        {
            return Ok(None);
        }
        let Layout { lasso, vars, slots } = &mut self.layout;
        let mut items = Vec::new();
        for (start, pair) in
            (0..lasso.len()).flat_map(|start| normal.iter().map(move |pair| (start, pair)))
        {
            let side = if types.is_param(pair.low) { Dir::Up } else { Dir::Down };
            let (mut word, mut rest) = (SmallVec::new(), Some(pair.side(side)));
            while let Some((ty, con)) = rest.and_then(|ty| Some((ty, types.head(ty)?))) {
                self.watch.spend(1)?;
                rest = types.args(ty).get(lasso.at(start + word.len())).copied();
                word.push(self.heads.head(con));
            }
            let mut var = |param: Ty, start: usize| {
                Var::from_usize(vars.insert_full((param, lasso.normal(start))).0)
            };
            let slot = slots.push(Slot {
                var: var(pair.side(side.opposite()), start),
                tail: rest.map(|tail| var(tail, start + word.len())),
            });
            items.push(Item { slot, side, word, open: rest.is_some() });
        }
        Ok(Some(items.into()))
    }

    /// The next state under the frame's heads, with the item that each comes from.
    fn successor(&self, frame: &Frame, depth: usize) -> Vec<(Item, usize)> {
        let mut next = Vec::with_capacity(frame.state.len());
        for (from, item) in frame.state.iter().enumerate() {
            let (var, tail) = (self.layout.var(item), self.layout.tail(item));
            let variance = |var: Var, head: Head| {
                self.heads.variance(head).get(self.layout.argument(var, depth))
            };
            let last = tail.map(|tail| head_of(&frame.chosen, tail));
            let mut word = item.word.iter().copied().chain(last);
            let own = variance(var, head_of(&frame.chosen, var));
            let Some((own, other)) = own.zip(word.next().and_then(|first| variance(var, first)))
            else {
                continue;
            };
            let open = tail.zip(last).is_some_and(|(tail, last)| variance(tail, last).is_some());
            for &sense in if item.side == Dir::Up { other } else { own }.senses() {
                next.push((
                    Item {
                        slot: item.slot,
                        side: item.side.under(sense),
                        word: word.clone().collect(),
                        open,
                    },
                    from,
                ));
            }
        }
        next.sort_by_key(|(item, _)| item.key());
        next.dedup_by_key(|(item, _)| item.key());
        next
    }

    /// All the choices in `frame` whose successor implies `blocked`, as the present one's does.
    fn nogood(&mut self, frame: &Frame, depth: usize, blocked: &[Item]) -> Nogood {
        let next = self.successor(frame, depth);
        let mut nogood = Nogood::default();
        for stored in blocked {
            let (item, from) = &next[next.partition_point(|(item, _)| item.key() < stored.key())];
            let parent = &frame.state[*from];
            let var = self.layout.var(parent);
            let at = self.layout.argument(var, depth);
            // Both heads must have the argument, and the upper one must compare it this way.
            let mut goes_on = |side: Dir| {
                self.heads
                    .having(at, (side == Dir::Up).then_some(Sense::between(parent.side, item.side)))
            };
            nogood.support.push(*from);
            nogood.conditions.push((var, goes_on(parent.side.opposite())));
            let Some(tail) = self.layout.tail(parent) else { continue };
            let Some(last) = parent.word.len().checked_sub(1) else {
                nogood.conditions.push((tail, goes_on(parent.side)));
                continue;
            };
            let sides = memory::compare_prefix(
                self.heads,
                &self.layout,
                item,
                &stored.word,
                last,
                depth + 1,
            );
            for side in Dir::BOTH.into_iter().filter(|&side| sides[side as usize]) {
                nogood.conditions.push((tail, self.heads.cone(stored.word[last], side.opposite())));
            }
        }
        nogood.conditions.sort_by_key(|&(var, _)| var);
        nogood.conditions.dedup_by(|(var, set): &mut (Var, Set), (kept, merged)| {
            *merged = if var == kept { self.heads.meet(*merged, *set) } else { *merged };
            var == kept
        });
        nogood
    }
}
