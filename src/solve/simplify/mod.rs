//! Eliminates parameters without losing a solution, or a typing.
//!
//! Every rule binds a parameter α to a type, so types stay shared however large they get:
//! - α ⪯ σ and σ ⪯ α: then α = σ.
//! - σ is α's only lower bound, and α occurs nowhere that a larger type could help: any solution
//!   stays one with α lowered to σ. Dually for an upper bound.
//! - Several bounds on one side are replaced by their join or meet, where it exists (`join`).
//!
//! Where a parameter occurs is kept up to date by reference counts, so one pass suffices.

mod join;
mod occurs;
mod polish;

pub use polish::principal;

use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Wish;
use crate::types::{Alphabet, Dir, Inequation, Substitution, Ty, Types, argument_pairs};
use crate::watch::{Halt, Watch, room_for};
use occurs::Parents;

const NONE: u32 = u32::MAX;
/// Steps allowed per type and inequation of the input. Stopping early is always sound.
const WORK_PER_ITEM: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Only rules that remove a parameter.
    Solving,
    /// For a solvable system that people will read: also rules that bring in new parameters.
    Presenting,
}

/// What is known of one type. The arrays are indexed by `Dir`.
#[derive(Clone, Default)]
struct Slot {
    binding: Option<Ty>,
    /// Occurrences, other than as a whole side, where lower (`Down`) or higher is easier.
    uses: [u32; 2],
    /// The last edge to a bound on that side.
    last: [Option<u32>; 2],
    bounds: [u32; 2],
    param_bounds: [u32; 2],
    queued: bool,
    queued_for_join: bool,
}

/// An inequation with a parameter on at least one side.
struct Edge {
    pair: Inequation,
    /// The edge before this one among the bounds on that side.
    previous: [u32; 2],
    alive: bool,
}

pub struct Simplified {
    /// What is left; its types may still mention bound parameters.
    pub rest: Vec<Inequation>,
    bindings: Vec<Option<Ty>>,
}

impl Simplified {
    /// `ty` with the eliminated parameters replaced, and then `theta` applied.
    pub fn resolve(&self, theta: &mut Substitution, types: &mut Types, ty: Ty) -> Ty {
        theta.apply_through(types, ty, |ty| self.bindings.get(ty.index()).copied().flatten())
    }
}

pub struct Simplifier<'a> {
    alphabet: &'a Alphabet,
    types: &'a mut Types,
    watch: &'a Watch,
    mode: Mode,
    slots: Vec<Slot>,
    parents: Parents,
    edges: Vec<Edge>,
    alive: FxHashSet<Inequation>,
    equal: Vec<Inequation>,
    queue: VecDeque<Ty>,
    /// Youngest first: in a term those are the innermost, whose joins the others wait for.
    join_queue: BinaryHeap<Ty>,
    joins: join::Known,
    work: usize,
    refuted: bool,
}

impl<'a> Simplifier<'a> {
    /// Simplifies `system`, keeping every best value of the `kept` types. `None` if it is false.
    pub fn run(
        alphabet: &'a Alphabet,
        types: &'a mut Types,
        system: &[Inequation],
        kept: &[Wish],
        mode: Mode,
        watch: &'a Watch,
    ) -> Result<Option<Simplified>, Halt> {
        let allowance = WORK_PER_ITEM * (types.len() + system.len() + 100);
        room_for(types.len() * 32 + system.len() * 20)?;
        let mut this = Self {
            alphabet,
            watch,
            mode,
            slots: Vec::with_capacity(types.len()),
            parents: Parents::default(),
            edges: Vec::with_capacity(2 * system.len()),
            alive: FxHashSet::with_capacity_and_hasher(system.len(), Default::default()),
            equal: Vec::new(),
            queue: VecDeque::new(),
            join_queue: BinaryHeap::new(),
            joins: join::Known::default(),
            work: 0,
            refuted: false,
            types,
        };
        this.sync();
        for wish in kept {
            this.count(wish.ty, wish.end, 1);
        }
        for &pair in system {
            this.add(pair)?;
        }
        this.saturate(allowance)?;
        let rest = this.edges.iter().filter(|edge| edge.alive).map(|edge| edge.pair).collect();
        let bindings = this.slots.iter().map(|slot| slot.binding).collect();
        Ok((!this.refuted).then_some(Simplified { rest, bindings }))
    }

    fn saturate(&mut self, allowance: usize) -> Result<(), Halt> {
        // A join that failed may succeed once the parameters inside the bounds are gone.
        let (mut failed, mut worth_retrying) = (Vec::new(), false);
        while !self.refuted && self.work < allowance {
            self.spend(1)?;
            if let Some(pair) = self.equal.pop() {
                worth_retrying |= self.equate(pair)? && !failed.is_empty();
            } else if let Some(param) = self.queue.pop_front() {
                self.slots[param.index()].queued = false;
                worth_retrying |= self.eliminate(param)? && !failed.is_empty();
            } else if let Some(param) = self.join_queue.pop() {
                self.slots[param.index()].queued_for_join = false;
                if !self.merge_bounds(param)? {
                    failed.push(param);
                }
            } else if std::mem::take(&mut worth_retrying) {
                // Each retry is charged heavily, so that a long cascade of them ends early.
                self.work += failed.len() * WORK_PER_ITEM / 4;
                failed.drain(..).for_each(|param| self.enqueue(param));
            } else {
                break;
            }
        }
        Ok(())
    }

    fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.work += steps;
        self.watch.spend(steps)
    }

    /// Gives the types that were made since the last call their slots.
    fn sync(&mut self) {
        self.parents.extend(self.types);
        self.slots.resize(self.types.len(), Slot::default());
    }

    /// The type that `ty` stands for now.
    fn find(&mut self, ty: Ty) -> Ty {
        let mut root = ty;
        while let Some(next) = self.slots[root.index()].binding {
            root = next;
        }
        let mut at = ty;
        while at != root {
            at = self.slots[at.index()].binding.replace(root).unwrap_or(root);
        }
        root
    }

    fn enqueue(&mut self, param: Ty) {
        if !std::mem::replace(&mut self.slots[param.index()].queued, true) {
            self.queue.push_back(param);
        }
    }

    /// Changes the number of uses of `ty`, and of its parts if it comes into use or goes out of it.
    fn count(&mut self, ty: Ty, dir: Dir, change: i32) {
        let mut stack: SmallVec<[(Ty, Dir, i32); 8]> = SmallVec::from_slice(&[(ty, dir, change)]);
        while let Some((ty, dir, change)) = stack.pop() {
            self.work += 1;
            let ty = self.find(ty);
            if self.types.is_closed(ty) {
                continue;
            }
            let uses = &mut self.slots[ty.index()].uses[dir as usize];
            let before = std::mem::replace(uses, uses.saturating_add_signed(change));
            let toggled = (before == 0) != (*uses == 0);
            match self.types.head(ty) {
                None if *uses == 0 => self.enqueue(ty),
                Some(con) if toggled => {
                    for (&arg, variance) in
                        self.types.args(ty).iter().zip(self.alphabet.variance(con))
                    {
                        stack.extend(
                            variance
                                .flips()
                                .iter()
                                .map(|&flip| (arg, dir.flipped(flip), change.signum())),
                        );
                    }
                }
                _ => {}
            }
        }
    }

    /// Adds an inequation, in normal form.
    fn add(&mut self, pair: Inequation) -> Result<(), Halt> {
        let mut stack: SmallVec<[Inequation; 8]> = SmallVec::from_slice(&[pair]);
        let mut forks = FxHashSet::default();
        while let Some(pair) = stack.pop() {
            self.spend(1)?;
            let pair = pair.map(|ty| self.find(ty));
            match (self.types.head(pair.low), self.types.head(pair.high)) {
                _ if pair.low == pair.high => {}
                (Some(low), Some(high)) if !self.alphabet.leq(low, high) => self.refuted = true,
                (Some(_), Some(_)) => {
                    let before = stack.len();
                    stack.extend(argument_pairs(self.alphabet, self.types, pair));
                    // Only a fork can lead to one pair twice.
                    if stack.len() > before + 1 && !forks.insert(pair) {
                        stack.truncate(before);
                    }
                }
                _ => self.link(pair)?,
            }
        }
        Ok(())
    }

    fn link(&mut self, pair: Inequation) -> Result<(), Halt> {
        if !self.alive.insert(pair) {
            return Ok(());
        }
        room_for(self.edges.len() * size_of::<Edge>())?;
        if self.alive.contains(&pair.flipped(true)) {
            self.equal.push(pair);
        }
        let mut previous = [NONE; 2];
        for dir in Dir::BOTH {
            let owner = pair.side(dir.opposite());
            if self.types.is_param(owner) {
                let last = &mut self.slots[owner.index()].last[dir as usize];
                previous[dir as usize] = last.replace(self.edges.len() as u32).unwrap_or(NONE);
            }
        }
        self.edges.push(Edge { pair, previous, alive: true });
        self.account(pair, 1);
        Ok(())
    }

    /// Enters an edge in the counts of its two sides, or takes it out.
    fn account(&mut self, pair: Inequation, change: i32) {
        for dir in Dir::BOTH {
            let (owner, bound) = (pair.side(dir.opposite()), pair.side(dir));
            if self.types.is_param(owner) {
                let slot = &mut self.slots[owner.index()];
                let of_param = if self.types.is_param(bound) { change } else { 0 };
                slot.bounds[dir as usize] = slot.bounds[dir as usize].saturating_add_signed(change);
                slot.param_bounds[dir as usize] =
                    slot.param_bounds[dir as usize].saturating_add_signed(of_param);
                self.enqueue(owner);
            } else {
                self.count(owner, dir.opposite(), change);
            }
        }
    }

    /// The live edges to the bounds of `param` on one side. Dead ones are unlinked on the way.
    fn bound_edges(&mut self, param: Ty, dir: Dir) -> SmallVec<[u32; 4]> {
        let mut found: SmallVec<[u32; 4]> = SmallVec::new();
        let mut at = self.slots[param.index()].last[dir as usize].unwrap_or(NONE);
        while let Some(edge) = self.edges.get(at as usize) {
            found.extend(edge.alive.then_some(at));
            at = edge.previous[dir as usize];
        }
        found.reverse();
        let mut last = None;
        for &edge in &found {
            self.edges[edge as usize].previous[dir as usize] = last.replace(edge).unwrap_or(NONE);
        }
        self.slots[param.index()].last[dir as usize] = last;
        self.work += found.len();
        found
    }

    /// Replaces `old` edges by `new` inequations.
    fn replace(
        &mut self,
        old: &[u32],
        new: impl IntoIterator<Item = Inequation>,
    ) -> Result<(), Halt> {
        for &edge in old {
            self.edges[edge as usize].alive = false;
            self.alive.remove(&self.edges[edge as usize].pair);
        }
        // Adding first keeps deep types in use, so their parts are not counted down and up again.
        new.into_iter().try_for_each(|pair| self.add(pair))?;
        for &edge in old {
            self.account(self.edges[edge as usize].pair, -1);
        }
        Ok(())
    }

    /// Binds `param` to `value` unless it occurs there, and says whether it did.
    fn bind(&mut self, mut param: Ty, mut value: Ty) -> Result<bool, Halt> {
        let degree = |ty: Ty| self.slots[ty.index()].bounds.iter().sum::<u32>();
        if self.types.is_param(value) {
            // Either may stand for both; moving the fewer edges keeps merging near linear.
            if degree(param) > degree(value) {
                std::mem::swap(&mut param, &mut value);
            }
        } else if self.slots[param.index()].uses != [0, 0] {
            let slots = &self.slots;
            let (occurs, steps) =
                self.parents.occurs(self.types, |ty| slots[ty.index()].binding, param, value);
            self.spend(steps)?;
            if occurs {
                return Ok(false);
            }
        }
        let mut old = self.bound_edges(param, Dir::Down);
        old.extend(self.bound_edges(param, Dir::Up));
        for dir in Dir::BOTH {
            let uses = std::mem::take(&mut self.slots[param.index()].uses[dir as usize]);
            self.count(value, dir, uses as i32);
        }
        self.slots[param.index()].binding = Some(value);
        self.parents.link(value, param);
        let moved: SmallVec<[Inequation; 4]> =
            old.iter().map(|&edge| self.edges[edge as usize].pair).collect();
        self.replace(&old, moved)?;
        Ok(true)
    }

    fn equate(&mut self, pair: Inequation) -> Result<bool, Halt> {
        let pair = pair.map(|ty| self.find(ty));
        let Inequation { low: param, high: value } = pair.flipped(!self.types.is_param(pair.low));
        if param == value || !self.types.is_param(param) {
            return Ok(false);
        }
        self.bind(param, value)
    }

    /// Whether moving `param` as far as it goes in direction `dir` can do no harm.
    fn may_move(&self, param: Ty, dir: Dir) -> bool {
        self.slots[param.index()].uses[dir.opposite() as usize] == 0
    }

    fn eliminate(&mut self, param: Ty) -> Result<bool, Halt> {
        if self.slots[param.index()].binding.is_some() {
            return Ok(false);
        }
        for dir in Dir::BOTH {
            if self.slots[param.index()].bounds[dir as usize] == 1 && self.may_move(param, dir) {
                let edge = self.bound_edges(param, dir)[0];
                if self.bind(param, self.edges[edge as usize].pair.side(dir))? {
                    return Ok(true);
                }
            }
        }
        let worth = self.mode == Mode::Presenting
            || Dir::BOTH.iter().any(|&dir| self.worth_merging(param, dir));
        if worth && !std::mem::replace(&mut self.slots[param.index()].queued_for_join, true) {
            self.join_queue.push(param);
        }
        Ok(false)
    }

    fn worth_merging(&self, param: Ty, dir: Dir) -> bool {
        let Slot { bounds, param_bounds, .. } = self.slots[param.index()];
        let removes_it = param_bounds[dir as usize] == 0 && self.may_move(param, dir);
        bounds[dir as usize] - param_bounds[dir as usize] > 1
            && (removes_it || self.mode == Mode::Presenting)
    }
}
