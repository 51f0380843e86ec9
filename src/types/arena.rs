//! Types, stored once each in an arena: equal types have equal ids, and parts are shared.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Con, Dir, Sense};

index_vec::define_index_type! {
    /// A type in some [`Types`]. Its arguments have smaller ids than it has.
    pub struct Ty = u32;
    DISABLE_MAX_INDEX_CHECK = true;
}

/// The type inequation `low ⪯ high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Inequation {
    pub low: Ty,
    pub high: Ty,
}

impl Inequation {
    pub fn new(low: Ty, high: Ty) -> Self {
        Self { low, high }
    }

    /// The inequation that makes `bound` a bound of `ty` in direction `dir`.
    pub fn bounding(ty: Ty, dir: Dir, bound: Ty) -> Self {
        Self::new(ty, bound).under(Sense::between(Dir::Up, dir))
    }

    pub fn converse(self) -> Self {
        Self::new(self.high, self.low)
    }

    pub fn under(self, sense: Sense) -> Self {
        if sense == Sense::Same { self } else { self.converse() }
    }

    /// `low = high`, as two inequations.
    pub fn both_ways(self) -> [Self; 2] {
        [self, self.converse()]
    }

    pub fn sides(self) -> [Ty; 2] {
        [self.low, self.high]
    }

    pub fn side(self, dir: Dir) -> Ty {
        self.sides()[dir as usize]
    }

    pub fn map(self, mut change: impl FnMut(Ty) -> Ty) -> Self {
        Self::new(change(self.low), change(self.high))
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    head: Option<Con>,
    start: u32,
    arity: u16,
    closed: bool,
}

impl Node {
    fn args(self, args: &[Ty]) -> &[Ty] {
        &args[self.start as usize..][..self.arity.into()]
    }
}

#[derive(Clone, Debug, Default)]
pub struct Types {
    nodes: Vec<Node>,
    args: Vec<Ty>,
    table: HashTable<Ty>,
}

impl Types {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// An arena with room for `count` types.
    pub fn with_capacity(count: usize) -> Self {
        let (nodes, args) = (Vec::with_capacity(count), Vec::with_capacity(count));
        Self { nodes, args, table: HashTable::with_capacity(count) }
    }

    /// Fills an empty arena with the types of another, under the same ids.
    pub fn append(&mut self, from: &Self) {
        for ty in from.since(0) {
            match from.head(ty) {
                Some(con) => self.app(con, from.args(ty)),
                None => self.param(),
            };
        }
    }

    /// Roughly the memory in use.
    pub fn bytes(&self) -> usize {
        self.nodes.len() * 24 + self.args.len() * 4
    }

    /// The types made since the arena had `len` of them, arguments first.
    pub fn since(&self, len: usize) -> impl Iterator<Item = Ty> + use<> {
        (len as u32..self.nodes.len() as u32).map(Ty::from_raw)
    }

    /// A new parameter.
    pub fn param(&mut self) -> Ty {
        self.nodes.push(Node { head: None, start: 0, arity: 0, closed: false });
        Ty::new(self.nodes.len() - 1)
    }

    /// The type `con(args)`.
    pub fn app(&mut self, con: Con, args: &[Ty]) -> Ty {
        let Self { nodes, args: pool, table } = self;
        let hash = FxBuildHasher.hash_one((Some(con), args));
        let same =
            |ty: &Ty| nodes[ty.index()].head == Some(con) && nodes[ty.index()].args(pool) == args;
        if let Some(&known) = table.find(hash, same) {
            return known;
        }
        let closed = args.iter().all(|arg| nodes[arg.index()].closed);
        let ty = Ty::new(nodes.len());
        nodes.push(Node {
            head: Some(con),
            start: pool.len() as u32,
            arity: args.len() as u16,
            closed,
        });
        pool.extend_from_slice(args);
        table.insert_unique(hash, ty, |ty| {
            let node = nodes[ty.index()];
            FxBuildHasher.hash_one((node.head, node.args(pool)))
        });
        ty
    }

    /// `con` applied to `arity` new parameters.
    pub fn pattern(&mut self, con: Con, arity: usize) -> Ty {
        let args: Vec<Ty> = (0..arity).map(|_| self.param()).collect();
        self.app(con, &args)
    }

    /// The outermost constructor; `None` for a parameter.
    pub fn head(&self, ty: Ty) -> Option<Con> {
        self.nodes[ty.index()].head
    }

    pub fn is_param(&self, ty: Ty) -> bool {
        self.head(ty).is_none()
    }

    pub fn args(&self, ty: Ty) -> &[Ty] {
        self.nodes[ty.index()].args(&self.args)
    }

    /// Whether `ty` has no parameter.
    pub fn is_closed(&self, ty: Ty) -> bool {
        self.nodes[ty.index()].closed
    }

    /// The distinct parts of `roots`, from left to right, each after its arguments.
    pub fn parts(&self, roots: impl IntoIterator<Item = Ty>) -> Vec<Ty> {
        let (mut found, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), Vec::new());
        for root in roots {
            stack.push((root, false));
            while let Some((ty, expanded)) = stack.pop() {
                if expanded {
                    found.push(ty);
                } else if seen.insert(ty) {
                    stack.push((ty, true));
                    stack.extend(self.args(ty).iter().rev().map(|&arg| (arg, false)));
                }
            }
        }
        found
    }

    /// The distinct parts of a system's types.
    pub fn parts_of(&self, system: &[Inequation]) -> Vec<Ty> {
        self.parts(system.iter().flat_map(|inequation| inequation.sides()))
    }

    /// The paper's Par, in order of first appearance.
    pub fn params_of(&self, system: &[Inequation]) -> Vec<Ty> {
        self.parts_of(system).into_iter().filter(|&ty| self.is_param(ty)).collect()
    }

    /// The largest arity that a system mentions.
    pub fn width_of(&self, system: &[Inequation]) -> usize {
        self.parts_of(system).into_iter().map(|ty| self.args(ty).len()).max().unwrap_or(0)
    }

    /// A copy of a type from another arena. `images` has the copies so far; a parameter that is not
    /// among them becomes a new one.
    pub fn import(&mut self, from: &Self, root: Ty, images: &mut FxHashMap<Ty, Ty>) -> Ty {
        let mut stack: SmallVec<[Ty; 16]> = SmallVec::from_slice(&[root]);
        while let Some(&ty) = stack.last() {
            if images.contains_key(&ty) {
                stack.pop();
                continue;
            }
            let waiting = stack.len();
            stack.extend(
                from.args(ty).iter().rev().copied().filter(|arg| !images.contains_key(arg)),
            );
            if stack.len() == waiting {
                let args: SmallVec<[Ty; 4]> = from.args(ty).iter().map(|arg| images[arg]).collect();
                let image = match from.head(ty) {
                    Some(con) => self.app(con, &args),
                    None => self.param(),
                };
                images.insert(ty, image);
            }
        }
        images[&root]
    }

    /// A copy of `system` in an arena of its own.
    pub fn extract(&self, system: &[Inequation]) -> (Self, Vec<Inequation>) {
        let (mut copy, mut images) = (Self::default(), FxHashMap::default());
        let system =
            system.iter().map(|pair| pair.map(|ty| copy.import(self, ty, &mut images))).collect();
        (copy, system)
    }

    /// The symbols that `roots` have when they are written out.
    pub fn size(&self, roots: &[Ty]) -> usize {
        let mut sizes: FxHashMap<Ty, usize> = FxHashMap::default();
        let sum = |sizes: &FxHashMap<Ty, usize>, of: &[Ty]| {
            of.iter().fold(0, |sum: usize, ty| sum.saturating_add(sizes[ty]))
        };
        for ty in self.parts(roots.iter().copied()) {
            sizes.insert(ty, sum(&sizes, self.args(ty)).saturating_add(1));
        }
        sum(&sizes, roots)
    }
}
