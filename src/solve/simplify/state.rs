//! The simplifier's tables, and the two ways in which they change: adding an inequation, and
//! binding a parameter.

use std::collections::{BinaryHeap, VecDeque};

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::occurs::Parents;
use crate::budget;
use crate::index::index_types;
use crate::solve::outcome::{Decision, Refutation, Wish};
use crate::types::{Alphabet, Con, Dir, Inequation, Substitution, Ty, Types, premises};
use crate::watch::{Halt, Watch, room_for};

index_types! {
    pub struct EdgeId;
}

/// Some types, and the side that they are on: `Down` asks for their join, `Up` for their meet, and
/// `None` for their equality.
pub type JoinKey = (SmallVec<[Ty; 2]>, Option<Dir>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Only rules that leave every other parameter's value as it was.
    Branching,
    /// Only rules that remove a parameter.
    Solving,
    /// For a solvable system that people will read: also rules that bring in new parameters.
    Presenting,
}

/// What is known of one type. The arrays are indexed by `Dir`.
#[derive(Clone, Default)]
pub struct Slot {
    pub binding: Option<Ty>,
    /// Occurrences, other than as a whole side, where lower (`Down`) or higher is easier.
    pub uses: [u32; 2],
    /// The last edge to a bound on that side.
    last: [Option<EdgeId>; 2],
    pub bounds: [u32; 2],
    param_bounds: [u32; 2],
    pub queued: bool,
    pub queued_for_join: bool,
}

/// An inequation with a parameter on at least one side.
pub struct Edge {
    pub pair: Inequation,
    /// The edge before this one among the bounds on that side.
    previous: [Option<EdgeId>; 2],
    pub alive: bool,
}

impl Slot {
    pub fn constructor_bounds(&self, dir: Dir) -> u32 {
        self.bounds[dir as usize] - self.param_bounds[dir as usize]
    }
}

pub struct Simplified {
    /// What is left; its types may still mention bound parameters.
    pub rest: Vec<Inequation>,
    pub(super) bindings: Vec<Option<Ty>>,
    /// The constructors whose subtypes were taken to be all that there are.
    pub relies_on: Vec<Con>,
}

impl Simplified {
    /// `ty` with the eliminated parameters replaced, and then `theta` applied.
    pub fn resolve(&self, theta: &mut Substitution, types: &mut Types, ty: Ty) -> Ty {
        theta.apply_through(types, ty, |ty| self.bindings.get(ty.index()).copied().flatten())
    }
}

pub struct Simplifier<'a> {
    pub alphabet: &'a Alphabet,
    pub types: &'a mut Types,
    pub watch: &'a Watch,
    pub mode: Mode,
    pub slots: IndexVec<Ty, Slot>,
    parents: Parents,
    pub edges: IndexVec<EdgeId, Edge>,
    alive: FxHashSet<Inequation>,
    pub equal: Vec<Inequation>,
    pub queue: VecDeque<Ty>,
    /// Youngest first: in a term those are the innermost, whose joins the others wait for.
    pub join_queue: BinaryHeap<Ty>,
    /// One that brought in a new parameter is not kept, as it must not be shared.
    pub joins: FxHashMap<JoinKey, Ty>,
    /// The pairs of a lower and an upper bound that have been added.
    pub crossed: FxHashSet<Inequation>,
    /// If it is asked for: the parameters whose bounds or uses have changed.
    pub touched: Option<Vec<Ty>>,
    pub work: usize,
    allowance: usize,
    pub refutation: Option<Refutation>,
    pub relies_on: Vec<Con>,
}

impl<'a> Simplifier<'a> {
    pub fn new(
        alphabet: &'a Alphabet,
        types: &'a mut Types,
        system: &[Inequation],
        kept: &[Wish],
        mode: Mode,
        watch: &'a Watch,
    ) -> Result<Self, Halt> {
        room_for(types.len() * size_of::<Slot>() + system.len() * size_of::<Edge>())?;
        let mut this = Self {
            alphabet,
            watch,
            mode,
            slots: IndexVec::with_capacity(types.len()),
            parents: Parents::default(),
            edges: IndexVec::with_capacity(2 * system.len()),
            alive: FxHashSet::with_capacity_and_hasher(system.len(), Default::default()),
            equal: Vec::new(),
            queue: VecDeque::new(),
            join_queue: BinaryHeap::new(),
            joins: FxHashMap::default(),
            crossed: FxHashSet::default(),
            touched: None,
            work: 0,
            allowance: budget::SIMPLIFY_PER_ITEM
                * (types.len() + system.len() + budget::BASE_ITEMS),
            refutation: None,
            relies_on: Vec::new(),
            types,
        };
        this.sync();
        for wish in kept {
            this.count(wish.ty, wish.end, 1);
        }
        for &pair in system {
            this.add(pair)?;
        }
        Ok(this)
    }

    pub fn may_go_on(&self) -> bool {
        self.refutation.is_none() && self.work < self.allowance
    }

    pub fn finish(self) -> Decision<Simplified> {
        let rest = self.edges.iter().filter(|edge| edge.alive).map(|edge| edge.pair).collect();
        let bindings = self.slots.iter().map(|slot| slot.binding).collect();
        self.refutation.map_or(Ok(Simplified { rest, bindings, relies_on: self.relies_on }), Err)
    }

    /// Whether a rule may take the present subtypes of `con` for all. If so, that is noted.
    pub fn rely_on_subtypes(&mut self, con: Con) -> bool {
        if !self.alphabet.is_open && self.relies_on.last() != Some(&con) {
            self.relies_on.push(con);
        }
        !self.alphabet.is_open
    }

    pub fn pair(&self, edge: EdgeId) -> Inequation {
        self.edges[edge].pair
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.work += steps;
        self.watch.spend(steps)
    }

    /// Gives the types that were made since the last call their slots.
    pub fn sync(&mut self) {
        self.parents.extend(self.types);
        self.slots.resize(self.types.len(), Slot::default());
    }

    /// The type that `ty` stands for now.
    pub fn find(&mut self, ty: Ty) -> Ty {
        let mut root = ty;
        while let Some(next) = self.slots[root].binding {
            root = next;
        }
        let mut at = ty;
        while at != root {
            at = self.slots[at].binding.replace(root).unwrap_or(root);
        }
        root
    }

    fn touch(&mut self, param: Ty) {
        if let Some(touched) = &mut self.touched {
            touched.push(param);
        }
    }

    pub fn enqueue(&mut self, param: Ty) {
        self.touch(param);
        if !std::mem::replace(&mut self.slots[param].queued, true) {
            self.queue.push_back(param);
        }
    }

    /// Changes the number of uses of `ty`, and of its parts if it comes into use or goes out of it.
    pub fn count(&mut self, ty: Ty, dir: Dir, change: i32) {
        let mut stack: SmallVec<[(Ty, Dir, i32); 8]> = SmallVec::from_slice(&[(ty, dir, change)]);
        while let Some((ty, dir, change)) = stack.pop() {
            self.work += 1;
            let ty = self.find(ty);
            if self.types.is_closed(ty) {
                continue;
            }
            let uses = &mut self.slots[ty].uses[dir as usize];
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
                                .senses()
                                .iter()
                                .map(|&sense| (arg, dir.under(sense), change.signum())),
                        );
                    }
                }
                _ => {}
            }
        }
    }

    /// Adds an inequation, in normal form.
    pub fn add(&mut self, pair: Inequation) -> Result<(), Halt> {
        let mut stack: SmallVec<[Inequation; 8]> = SmallVec::from_slice(&[pair]);
        let mut taken_apart = FxHashSet::default();
        let may_be_circular = self.alphabet.goals_may_be_circular();
        // To find circles: the goals whose premises are on the stack, and where those start.
        let mut open: IndexMap<Inequation, usize, FxBuildHasher> = IndexMap::default();
        while let Some(pair) = stack.pop() {
            self.spend(1)?;
            while open.last().is_some_and(|(_, &start)| start > stack.len()) {
                open.pop();
            }
            let pair = pair.map(|ty| self.find(ty));
            match (self.types.head(pair.low), self.types.head(pair.high)) {
                _ if pair.low == pair.high => {}
                (Some(low), Some(high)) if !self.alphabet.leq(low, high) => {
                    self.refutation = Some(Refutation::Clash)
                }
                (Some(_), Some(_)) => {
                    let premises = premises(self.alphabet, self.types, pair);
                    if premises.is_empty() {
                        continue;
                    } else if may_be_circular {
                        self.sync();
                        if open.insert(pair, stack.len()).is_some() {
                            self.refutation = Some(Refutation::Clash);
                            return Ok(());
                        }
                    }
                    // Only a fork or a circle can lead to one pair twice.
                    if premises.len() == 1 && !may_be_circular || taken_apart.insert(pair) {
                        stack.extend(premises.into_iter().map(|premise| premise.pair));
                    }
                }
                _ if self.alphabet.holds_by_end(self.types, pair) => {}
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
        if self.alphabet.stays_discrete() || self.alive.contains(&pair.converse()) {
            self.equal.push(pair);
        }
        let mut previous = [None; 2];
        for dir in Dir::BOTH {
            let owner = pair.side(dir.opposite());
            if self.types.is_param(owner) {
                let last = &mut self.slots[owner].last[dir as usize];
                previous[dir as usize] = last.replace(self.edges.next_idx());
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
                let slot = &mut self.slots[owner];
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
    pub fn bound_edges(&mut self, param: Ty, dir: Dir) -> SmallVec<[EdgeId; 4]> {
        let all = std::iter::successors(self.slots[param].last[dir as usize], |&edge| {
            self.edges[edge].previous[dir as usize]
        });
        let mut found: SmallVec<[EdgeId; 4]> = all.filter(|&edge| self.edges[edge].alive).collect();
        found.reverse();
        let mut last = None;
        for &edge in &found {
            self.edges[edge].previous[dir as usize] = last.replace(edge);
        }
        self.slots[param].last[dir as usize] = last;
        self.work += found.len();
        found
    }

    /// The edges from `param` to constructor types on one side, and those types.
    pub fn constructor_bounds(&mut self, param: Ty, dir: Dir) -> (Vec<EdgeId>, Vec<Ty>) {
        let bounds =
            self.bound_edges(param, dir).into_iter().map(|edge| (edge, self.pair(edge).side(dir)));
        bounds.filter(|&(_, bound)| !self.types.is_param(bound)).unzip()
    }

    /// Replaces `old` edges by `new` inequations.
    pub fn replace(
        &mut self,
        old: &[EdgeId],
        new: impl IntoIterator<Item = Inequation>,
    ) -> Result<(), Halt> {
        for &edge in old {
            self.edges[edge].alive = false;
            self.alive.remove(&self.edges[edge].pair);
        }
        // Adding first keeps deep types in use, so their parts are not counted down and up again.
        new.into_iter().try_for_each(|pair| self.add(pair))?;
        for &edge in old {
            self.account(self.edges[edge].pair, -1);
        }
        Ok(())
    }

    /// Binds `param` to `value` unless it occurs there, and says whether it did.
    pub fn bind(&mut self, mut param: Ty, mut value: Ty) -> Result<bool, Halt> {
        let degree = |ty: Ty| self.slots[ty].bounds.iter().sum::<u32>();
        if self.types.is_param(value) {
            // Either may stand for both; moving the fewer edges keeps merging near linear.
            if degree(param) > degree(value) {
                std::mem::swap(&mut param, &mut value);
            }
        } else if self.slots[param].uses != [0, 0] {
            let slots = &self.slots;
            let (occurs, steps) =
                self.parents.occurs(self.types, |ty| slots[ty].binding, param, value);
            self.spend(steps)?;
            if occurs {
                return Ok(false);
            }
        }
        let mut old = self.bound_edges(param, Dir::Down);
        old.extend(self.bound_edges(param, Dir::Up));
        for dir in Dir::BOTH {
            let uses = std::mem::take(&mut self.slots[param].uses[dir as usize]);
            self.count(value, dir, uses as i32);
        }
        self.slots[param].binding = Some(value);
        self.touch(param);
        self.parents.link(value, param);
        let moved: SmallVec<[Inequation; 4]> =
            old.iter().map(|&edge| self.edges[edge].pair).collect();
        self.replace(&old, moved)?;
        Ok(true)
    }

    pub fn equate(&mut self, pair: Inequation) -> Result<bool, Halt> {
        let pair = pair.map(|ty| self.find(ty));
        let Inequation { low: param, high: value } =
            if self.types.is_param(pair.low) { pair } else { pair.converse() };
        if param == value || !self.types.is_param(param) {
            return Ok(false);
        }
        let bound = self.bind(param, value)?;
        if !bound {
            self.refutation = Some(Refutation::Loop);
        }
        Ok(bound)
    }

    /// Whether moving `param` as far as it goes in direction `dir` can do no harm.
    pub fn may_move(&self, param: Ty, dir: Dir) -> bool {
        self.slots[param].uses[dir.opposite() as usize] == 0
    }

    pub fn worth_merging(&self, param: Ty, dir: Dir) -> bool {
        let slot = &self.slots[param];
        slot.constructor_bounds(dir) > 1
            && match self.mode {
                Mode::Branching => false,
                Mode::Solving => slot.param_bounds[dir as usize] == 0 && self.may_move(param, dir),
                Mode::Presenting => true,
            }
    }
}
