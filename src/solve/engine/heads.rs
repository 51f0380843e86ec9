//! Sets of possible heads, each stored once, with their closures cached.
//!
//! A *head* is a type's outermost constructor, by rank, or `open`: a parameter left alone, which
//! acts as a nullary constructor that is related only to the least and the greatest type.

use std::cell::OnceCell;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::types::{Alphabet, Con, Dir, RankSet, Sense, Variance};
use crate::watch::{Halt, room_for};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Head(u32);

impl Head {
    fn of_rank(rank: usize) -> Self {
        Self(rank as u32)
    }

    fn rank(self) -> usize {
        self.0 as usize
    }
}

/// A set of heads in some [`HeadSets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Set(u32);

impl Set {
    pub const EMPTY: Self = Self(0);
    pub const ALL: Self = Self(1);
}

/// What is known of one set.
#[derive(Default)]
struct Summary {
    closures: [Option<Set>; 2],
    only: Option<Head>,
    /// For each argument that every member has, the senses in which all of them compare it.
    shared: SmallVec<[&'static [Sense]; 2]>,
    has_templates: bool,
}

/// Heads picked out by their arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mask {
    Having(usize, Option<Sense>),
    Lacking(Set, usize),
    Plain,
}

pub struct HeadSets<'a> {
    pub alphabet: &'a Alphabet,
    sets: IndexSet<RankSet, FxBuildHasher>,
    summaries: Vec<Summary>,
    bytes: usize,
    singles: FxHashMap<Head, Set>,
    meets: FxHashMap<(Set, Set), Set>,
    differences: FxHashMap<(Set, Set), Set>,
    masks: FxHashMap<Mask, Set>,
    plain_bits: OnceCell<RankSet>,
}

impl<'a> HeadSets<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let (singles, meets, differences, masks, plain_bits) = Default::default();
        let mut sets = IndexSet::with_capacity_and_hasher(16, FxBuildHasher);
        sets.extend([RankSet::default(), alphabet.everything().with(alphabet.spare_rank())]);
        let mut summaries = Vec::with_capacity(16);
        summaries.extend([Set::EMPTY, Set::ALL].map(|set| Summary {
            closures: [Some(set); 2],
            only: sets[set.0 as usize].only().map(Head::of_rank),
            has_templates: alphabet.has_templates(),
            ..Summary::default()
        }));
        Self { alphabet, sets, summaries, bytes: 0, singles, meets, differences, masks, plain_bits }
    }

    pub fn check_room(&self) -> Result<(), Halt> {
        room_for(
            self.bytes + (self.meets.len() + self.differences.len()) * 2 * size_of::<[Set; 3]>(),
        )
    }

    pub fn open(&self) -> Head {
        Head::of_rank(self.alphabet.spare_rank())
    }

    pub fn head(&self, con: Con) -> Head {
        Head::of_rank(self.alphabet.rank(con))
    }

    /// The constructor behind a head; `None` for `open`.
    pub fn con(&self, head: Head) -> Option<Con> {
        self.alphabet.con_of_rank(head.rank())
    }

    pub fn variance(&self, head: Head) -> &'a [Variance] {
        self.con(head).map_or(&[], |con| self.alphabet.variance(con))
    }

    pub fn leq(&self, low: Head, high: Head) -> bool {
        low == high || self.alphabet.cone_of_rank(low.rank(), Dir::Up).contains(high.rank())
    }

    pub fn bits(&self, set: Set) -> &RankSet {
        &self.sets[set.0 as usize]
    }

    fn summary(&self, set: Set) -> &Summary {
        &self.summaries[set.0 as usize]
    }

    pub fn members(&self, set: Set) -> impl Iterator<Item = Head> + '_ {
        self.bits(set).iter().map(Head::of_rank)
    }

    pub fn members_of_both(&self, a: Set, b: Set) -> impl Iterator<Item = Head> + use<> {
        let both: SmallVec<[usize; 16]> = self.bits(a).intersection(self.bits(b)).iter().collect();
        both.into_iter().map(Head::of_rank)
    }

    pub fn contains(&self, set: Set, head: Head) -> bool {
        self.bits(set).contains(head.rank())
    }

    /// The member of a set that has just one.
    pub fn only(&self, set: Set) -> Option<Head> {
        self.summary(set).only
    }

    /// A member that is minimal in a set that is not empty, or maximal.
    pub fn extreme(&self, set: Set, end: Dir) -> Head {
        let bits = self.bits(set);
        // `open` is listed last, but lies below the greatest type.
        let top = self
            .alphabet
            .end(Dir::Up)
            .map(|con| self.alphabet.rank(con))
            .filter(|&top| bits.contains(top));
        Head::of_rank(
            (if end == Dir::Down { bits.minimum() } else { top.or(bits.maximum()) }).unwrap_or(0),
        )
    }

    /// For each argument that every member has, the senses in which all of them compare it.
    pub fn shared(&self, set: Set) -> &[&'static [Sense]] {
        &self.summary(set).shared
    }

    /// Whether the arguments of every member stay in their places.
    pub fn is_plain(&self, set: Set) -> bool {
        !self.summary(set).has_templates
    }

    /// Whether every head is plain, so that propagation need not wait for a head to be chosen.
    pub fn are_all_plain(&self) -> bool {
        self.is_plain(Set::ALL)
    }

    fn intern(&mut self, bits: RankSet) -> Set {
        let bytes = bits.bytes() + size_of::<Summary>();
        let (index, new) = self.sets.insert_full(bits);
        let set = Set(index as u32);
        if new {
            let arity = |head: Head| self.variance(head).len();
            let nullary = self.members(set).any(|head| arity(head) == 0);
            let common = if nullary { 0 } else { self.members(set).map(arity).min().unwrap_or(0) };
            let senses = |at: usize| {
                let mut variances = self
                    .members(set)
                    .map(|head| self.variance(head)[at])
                    .filter(|&v| v != Variance::In);
                let first = variances.next().unwrap_or(Variance::In);
                if variances.all(|other| other == first) { first.senses() } else { &[] }
            };
            let (alphabet, bits) = (self.alphabet, self.bits(set));
            let summary = Summary {
                closures: [None; 2],
                only: bits.only().map(Head::of_rank),
                shared: (0..common).map(senses).collect(),
                has_templates: !self.are_all_plain()
                    && !bits.is_subset(self.plain_bits.get_or_init(|| alphabet.plain())),
            };
            self.summaries.push(summary);
            self.bytes += bytes;
        }
        set
    }

    pub fn single(&mut self, head: Head) -> Set {
        if let Some(&set) = self.singles.get(&head) {
            return set;
        }
        let set = self.intern(RankSet::from_iter([head.rank()]));
        self.singles.insert(head, set);
        set
    }

    /// Everything above some member, or below.
    #[inline]
    pub fn closure(&mut self, set: Set, dir: Dir) -> Set {
        if let Some(closure) = self.summary(set).closures[dir as usize] {
            return closure;
        }
        let closure = self.intern(self.alphabet.closure(self.bits(set), dir));
        for known in [set, closure] {
            self.summaries[known.0 as usize].closures[dir as usize] = Some(closure);
        }
        closure
    }

    pub fn cone(&mut self, head: Head, dir: Dir) -> Set {
        let single = self.single(head);
        self.closure(single, dir)
    }

    #[inline]
    pub fn meet(&mut self, a: Set, b: Set) -> Set {
        if a == b || b == Set::ALL {
            return a;
        }
        if a == Set::ALL {
            return b;
        }
        if let Some(head) = self.only(a) {
            return if self.contains(b, head) { a } else { Set::EMPTY };
        }
        if let Some(&meet) = self.meets.get(&(a, b)) {
            return meet;
        }
        let meet = self.intern(self.bits(a).intersection(self.bits(b)));
        self.meets.insert((a, b), meet);
        meet
    }

    pub fn without(&mut self, a: Set, b: Set) -> Set {
        if let Some(&rest) = self.differences.get(&(a, b)) {
            return rest;
        }
        let rest = self.intern(self.bits(a).without(self.bits(b)));
        self.differences.insert((a, b), rest);
        rest
    }

    fn masked(&mut self, mask: Mask) -> Set {
        if let Some(&set) = self.masks.get(&mask) {
            return set;
        }
        let set = self.intern(self.mask_bits(mask));
        self.masks.insert(mask, set);
        set
    }

    fn mask_bits(&self, mask: Mask) -> RankSet {
        match mask {
            Mask::Having(at, sense) => self.alphabet.having(at, sense),
            Mask::Lacking(set, at) => self.bits(set).without(&self.alphabet.having(at, None)),
            Mask::Plain => self.alphabet.plain(),
        }
    }

    /// The heads that have argument `at` and, if a sense is given, compare it that way.
    pub fn having(&mut self, at: usize, sense: Option<Sense>) -> Set {
        self.masked(Mask::Having(at, sense))
    }

    /// The plain heads, and `open`.
    pub fn plain(&mut self) -> Set {
        if self.are_all_plain() { Set::ALL } else { self.masked(Mask::Plain) }
    }

    /// Every head that a plain system may need: `open` only if there is no closed type.
    pub fn closed_unless_none(&mut self) -> Set {
        let (open, plain) = (self.single(self.open()), self.plain());
        let constructors = self.without(plain, open);
        if constructors != Set::EMPTY && self.shared(constructors).is_empty() {
            constructors
        } else {
            plain
        }
    }

    /// The members of `set` that lack argument `at`, or all of it if there is none.
    pub fn preferably_lacking(&mut self, set: Set, at: usize) -> Set {
        if self.shared(set).len() > at { set } else { self.masked(Mask::Lacking(set, at)) }
    }
}
