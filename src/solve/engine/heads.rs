//! Sets of possible head constructors, each stored once, with their closures cached.
//!
//! A head is a constructor's rank, or `open`: a parameter left alone, which acts as a nullary
//! constructor that is related to nothing else.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::types::{Alphabet, Con, Dir, Variance};
use crate::watch::{Halt, room_for};

pub type Head = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Set(u32);

impl Set {
    pub const EMPTY: Self = Self(0);
    pub const ALL: Self = Self(1);
}

#[derive(Default)]
struct Facts {
    closures: [Option<Set>; 2],
    only: Option<Head>,
    /// For each argument that every member has: whether all compare it forwards, and backwards.
    shared: Box<[[bool; 2]]>,
}

pub struct HeadSets<'a> {
    pub alphabet: &'a Alphabet,
    sets: IndexSet<FixedBitSet, FxBuildHasher>,
    facts: Vec<Facts>,
    singles: FxHashMap<Head, Set>,
    meets: FxHashMap<(Set, Set), Set>,
    differences: FxHashMap<(Set, Set), Set>,
    masks: FxHashMap<(usize, Option<bool>), Set>,
}

impl<'a> HeadSets<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let mut this = Self {
            alphabet,
            sets: IndexSet::default(),
            facts: Vec::new(),
            singles: FxHashMap::default(),
            meets: FxHashMap::default(),
            differences: FxHashMap::default(),
            masks: FxHashMap::default(),
        };
        let mut bits = FixedBitSet::with_capacity(alphabet.len() + 1);
        for set in [Set::EMPTY, Set::ALL] {
            this.intern(bits.clone());
            this.facts[set.0 as usize].closures = [Some(set); 2];
            bits.insert_range(..);
        }
        this
    }

    pub fn check_room(&self) -> Result<(), Halt> {
        let cached = self.meets.len() + self.differences.len();
        room_for(self.sets.len() * (self.alphabet.len() / 8 + 100) + cached * 24)
    }

    pub fn open(&self) -> Head {
        self.alphabet.len() as Head
    }

    pub fn head(&self, con: Con) -> Head {
        self.alphabet.rank(con) as Head
    }

    /// The constructor behind a head; `None` for `open`.
    pub fn con(&self, head: Head) -> Option<Con> {
        self.alphabet.ranked().get(head as usize).copied()
    }

    pub fn variance(&self, head: Head) -> &'a [Variance] {
        self.con(head).map_or(&[], |con| self.alphabet.variance(con))
    }

    pub fn leq(&self, low: Head, high: Head) -> bool {
        low == high
            || self
                .con(low)
                .is_some_and(|con| self.alphabet.cone(con, Dir::Up).contains(high as usize))
    }

    pub fn bits(&self, set: Set) -> &FixedBitSet {
        &self.sets[set.0 as usize]
    }

    pub fn members(&self, set: Set) -> impl Iterator<Item = Head> + '_ {
        self.bits(set).ones().map(|rank| rank as Head)
    }

    pub fn contains(&self, set: Set, head: Head) -> bool {
        self.bits(set).contains(head as usize)
    }

    /// The member of a set that has just one.
    pub fn only(&self, set: Set) -> Option<Head> {
        self.facts[set.0 as usize].only
    }

    /// A member that is minimal in a set that is not empty, or maximal.
    pub fn extreme(&self, set: Set, end: Dir) -> Head {
        let bits = self.bits(set);
        (if end == Dir::Down { bits.minimum() } else { bits.maximum() }).unwrap_or(0) as Head
    }

    /// See `Facts::shared`; the inner index is the flip.
    pub fn shared(&self, set: Set) -> &[[bool; 2]] {
        &self.facts[set.0 as usize].shared
    }

    fn intern(&mut self, bits: FixedBitSet) -> Set {
        let (index, new) = self.sets.insert_full(bits);
        let set = Set(index as u32);
        if new {
            let arity = |head: Head| self.variance(head).len();
            let nullary = self.members(set).any(|head| arity(head) == 0);
            let common = if nullary { 0 } else { self.members(set).map(arity).min().unwrap_or(0) };
            let all_compare = |at: usize, flip: bool| {
                self.members(set).all(|head| self.variance(head)[at].flips().contains(&flip))
            };
            let shared =
                (0..common).map(|at| [false, true].map(|flip| all_compare(at, flip))).collect();
            let only = self.members(set).next().filter(|_| self.members(set).nth(1).is_none());
            self.facts.push(Facts { closures: [None; 2], only, shared });
        }
        set
    }

    pub fn single(&mut self, head: Head) -> Set {
        if let Some(&set) = self.singles.get(&head) {
            return set;
        }
        let mut bits = self.bits(Set::EMPTY).clone();
        bits.insert(head as usize);
        let set = self.intern(bits);
        self.singles.insert(head, set);
        set
    }

    /// Everything above some member, or below.
    #[inline]
    pub fn closure(&mut self, set: Set, dir: Dir) -> Set {
        if let Some(closure) = self.facts[set.0 as usize].closures[dir as usize] {
            return closure;
        }
        let closure = self.intern(self.alphabet.closure(self.bits(set), dir));
        self.facts[set.0 as usize].closures[dir as usize] = Some(closure);
        self.facts[closure.0 as usize].closures[dir as usize] = Some(closure);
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
        let meet = if self.bits(a).is_subset(self.bits(b)) {
            a
        } else {
            self.intern(self.bits(a) & self.bits(b))
        };
        self.meets.insert((a, b), meet);
        meet
    }

    pub fn without(&mut self, a: Set, b: Set) -> Set {
        if let Some(&rest) = self.differences.get(&(a, b)) {
            return rest;
        }
        let mut bits = self.bits(a).clone();
        bits.difference_with(self.bits(b));
        let rest = self.intern(bits);
        self.differences.insert((a, b), rest);
        rest
    }

    /// The heads that have argument `at` and, if a flip is given, compare it that way.
    pub fn having(&mut self, at: usize, flip: Option<bool>) -> Set {
        if let Some(&set) = self.masks.get(&(at, flip)) {
            return set;
        }
        let set = self.intern(self.having_bits(at, flip));
        self.masks.insert((at, flip), set);
        set
    }

    pub fn having_bits(&self, at: usize, flip: Option<bool>) -> FixedBitSet {
        if let Some(&set) = self.masks.get(&(at, flip)) {
            return self.bits(set).clone();
        }
        let fits = |variance: &Variance| flip.is_none_or(|flip| variance.flips().contains(&flip));
        self.alphabet.set_of(
            self.alphabet
                .iter()
                .filter(|&con| self.alphabet.variance(con).get(at).is_some_and(fits)),
        )
    }

    /// Every head that a solution may need: `open` only if the alphabet has no closed type.
    pub fn closed_unless_none(&mut self) -> Set {
        let open = self.single(self.open());
        let constructors = self.without(Set::ALL, open);
        if constructors != Set::EMPTY && self.shared(constructors).is_empty() {
            constructors
        } else {
            Set::ALL
        }
    }

    /// The members of `set` that lack argument `at`, or all of it if there is none.
    pub fn preferably_lacking(&mut self, set: Set, at: usize) -> Set {
        let having = self.having(at, None);
        Some(self.without(set, having)).filter(|&rest| rest != Set::EMPTY).unwrap_or(set)
    }
}
