//! The ordered type alphabet (A, #, ≤), stored as the declared edges of the order.
//!
//! Changes are made here unchecked; `validity` says whether the result is still an alphabet.

use std::collections::VecDeque;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::order::Order;

/// A type constructor. Constructors compare by when they were declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Con(u32);

impl Con {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Co,
    Contra,
    In,
}

impl Variance {
    /// How the arguments are compared: `false` as the types are, `true` the other way round.
    pub fn flips(self) -> &'static [bool] {
        match self {
            Self::Co => &[false],
            Self::Contra => &[true],
            Self::In => &[false, true],
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Co => "+",
            Self::Contra => "-",
            Self::In => "=",
        }
    }
}

/// A direction in the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dir {
    Down,
    Up,
}

impl Dir {
    pub const BOTH: [Self; 2] = [Self::Down, Self::Up];

    pub fn opposite(self) -> Self {
        self.flipped(true)
    }

    pub fn flipped(self, flip: bool) -> Self {
        if (self == Self::Up) == flip { Self::Down } else { Self::Up }
    }
}

#[derive(Debug)]
struct Constructor {
    name: Box<str>,
    variance: Vec<Variance>,
    /// The declared subtypes and supertypes, indexed by `Dir`.
    neighbours: [Vec<Con>; 2],
    /// A dropped constructor keeps its slot, so that the others keep their numbers.
    declared: bool,
}

#[derive(Debug, Default)]
pub struct Alphabet {
    constructors: Vec<Constructor>,
    by_name: FxHashMap<Box<str>, Con>,
    edges: usize,
    /// Built by the first query after a change.
    pub(super) order: OnceLock<Order>,
}

impl Alphabet {
    pub fn len(&self) -> usize {
        self.by_name.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edges
    }

    /// One more than the largest `Con::index`.
    pub fn slots(&self) -> usize {
        self.constructors.len()
    }

    /// The constructors, in the order of their declaration.
    pub fn iter(&self) -> impl Iterator<Item = Con> + '_ {
        (0..).map(Con).zip(&self.constructors).filter(|(_, c)| c.declared).map(|(con, _)| con)
    }

    pub fn find(&self, name: &str) -> Option<Con> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, con: Con) -> &str {
        &self.constructors[con.index()].name
    }

    pub fn variance(&self, con: Con) -> &[Variance] {
        &self.constructors[con.index()].variance
    }

    pub fn arity(&self, con: Con) -> usize {
        self.variance(con).len()
    }

    pub fn first_nullary(&self) -> Option<Con> {
        self.iter().find(|&con| self.arity(con) == 0)
    }

    /// The constructors that one declared edge leads to.
    pub fn neighbours(&self, con: Con, dir: Dir) -> &[Con] {
        &self.constructors[con.index()].neighbours[dir as usize]
    }

    pub fn has_edge(&self, low: Con, high: Con) -> bool {
        let (above, below) = (self.neighbours(low, Dir::Up), self.neighbours(high, Dir::Down));
        if above.len() < below.len() { above.contains(&high) } else { below.contains(&low) }
    }

    /// The declared edges, in an order that does not depend on when they were added.
    pub fn edges(&self) -> Vec<(Con, Con)> {
        let from = |low: Con| self.neighbours(low, Dir::Up).iter().map(move |&high| (low, high));
        let mut edges: Vec<(Con, Con)> = self.iter().flat_map(from).collect();
        edges.sort_unstable();
        edges
    }

    /// A shortest chain of declared edges from `low` up to `high`, both included.
    pub fn chain(&self, low: Con, high: Con) -> Option<Vec<Con>> {
        let mut came_from = FxHashMap::from_iter([(low, low)]);
        let mut queue = VecDeque::from([low]);
        while !came_from.contains_key(&high) {
            let con = queue.pop_front()?;
            for &above in self.neighbours(con, Dir::Up) {
                came_from.entry(above).or_insert_with(|| {
                    queue.push_back(above);
                    con
                });
            }
        }
        let step = |con: &Con| (*con != low).then(|| came_from[con]);
        let mut chain: Vec<Con> = std::iter::successors(Some(high), step).collect();
        chain.reverse();
        Some(chain)
    }

    pub fn add(&mut self, name: &str, variance: Vec<Variance>) -> Con {
        let con = Con(self.constructors.len() as u32);
        let neighbours = Default::default();
        self.constructors.push(Constructor {
            name: name.into(),
            variance,
            neighbours,
            declared: false,
        });
        self.set_declared(con, true);
        con
    }

    /// Drops a constructor that has no edges, or brings it back.
    pub fn set_declared(&mut self, con: Con, declared: bool) {
        self.order.take();
        let constructor = &mut self.constructors[con.index()];
        constructor.declared = declared;
        if declared {
            self.by_name.insert(constructor.name.clone(), con);
        } else {
            self.by_name.remove(&constructor.name);
        }
    }

    /// Returns the variance that it replaces.
    pub fn set_variance(&mut self, con: Con, variance: Vec<Variance>) -> Vec<Variance> {
        self.order.take();
        std::mem::replace(&mut self.constructors[con.index()].variance, variance)
    }

    /// Adds an edge that is absent, or removes one that is present.
    pub fn set_edge(&mut self, low: Con, high: Con, present: bool) {
        self.order.take();
        self.edges = if present { self.edges + 1 } else { self.edges - 1 };
        for (from, dir, to) in [(low, Dir::Up, high), (high, Dir::Down, low)] {
            let list = &mut self.constructors[from.index()].neighbours[dir as usize];
            if present {
                list.push(to);
            } else if let Some(at) = list.iter().rposition(|&con| con == to) {
                list.remove(at);
            }
        }
    }

    /// Everything that the declared edges lead to from `start`, nearest first, itself included.
    pub fn reach(&self, start: Con, dir: Dir) -> Vec<Con> {
        let mut found = vec![start];
        if self.neighbours(start, dir).is_empty() {
            return found;
        }
        let mut seen = fixedbitset::FixedBitSet::with_capacity(self.slots());
        seen.insert(start.index());
        let mut next = 0;
        while let Some(&con) = found.get(next) {
            found.extend(self.neighbours(con, dir).iter().filter(|other| !seen.put(other.index())));
            next += 1;
        }
        found
    }
}
