//! Types, stored once each in an arena: equal types have equal ids, and parts are shared.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet, FxHasher};
use smallvec::SmallVec;

use super::{Con, Images, Inequation, Ty};

/// Slots of a table that take as long to clear as one visit to a hash map.
const DENSE: usize = 32;
/// The parts of a typical type.
const FEW: usize = 28;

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

#[inline]
fn hash_of(head: Option<Con>, args: &[Ty]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write_usize(head.map_or(0, Con::index));
    for arg in args {
        hasher.write_usize(arg.index());
    }
    hasher.finish()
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
        let hash = hash_of(Some(con), args);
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
        // A call of `memcpy` would cost more than the one or two arguments.
        for &arg in args {
            pool.push(arg);
        }
        table.insert_unique(hash, ty, |ty| {
            let node = nodes[ty.index()];
            hash_of(node.head, node.args(pool))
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
        let room = self.len().min(FEW);
        let (mut found, mut seen) =
            (Vec::with_capacity(room), FxHashSet::with_capacity_and_hasher(room, FxBuildHasher));
        let mut stack: SmallVec<[(Ty, bool); FEW]> = SmallVec::new();
        for root in roots {
            stack.push((root, false));
            while let Some((ty, expanded)) = stack.pop() {
                if expanded {
                    found.push(ty);
                } else if seen.insert(ty) {
                    stack.push((ty, true));
                    for &arg in self.args(ty).iter().rev() {
                        stack.push((arg, false));
                    }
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
    pub fn import(&mut self, from: &Self, root: Ty, images: &mut Images) -> Ty {
        if let Some(image) = images.get(root) {
            return image;
        }
        // The types under way, each with where the copies of its arguments start in `copies`.
        let mut path: SmallVec<[(Ty, usize); 16]> = SmallVec::new();
        let mut copies: SmallVec<[Ty; 16]> = SmallVec::new();
        let (mut ty, mut start) = (root, 0);
        loop {
            if let Some(&arg) = from.args(ty).get(copies.len() - start) {
                match images.get(arg) {
                    Some(image) => copies.push(image),
                    None => {
                        path.push((ty, start));
                        (ty, start) = (arg, copies.len());
                    }
                }
                continue;
            }
            let image = match from.head(ty) {
                Some(con) => self.app(con, &copies[start..]),
                None => self.param(),
            };
            images.insert(ty, image);
            let Some(outer) = path.pop() else { return image };
            copies.truncate(start);
            copies.push(image);
            (ty, start) = outer;
        }
    }

    /// `root` with the parts that have an image replaced by that.
    pub fn replace(&mut self, root: Ty, images: &mut Images) -> Ty {
        for part in self.parts([root]) {
            if images.get(part).is_none() {
                let args: SmallVec<[Ty; 4]> =
                    self.args(part).iter().map(|arg| images[arg]).collect();
                images.insert(part, self.head(part).map_or(part, |con| self.app(con, &args)));
            }
        }
        images[&root]
    }

    /// A map for a walk that will visit about `count` types, most of them made since `first`.
    pub fn images(&self, first: usize, count: usize) -> Images {
        let ids = first..self.len();
        if ids.len() <= DENSE * (count + 4) { Images::over(ids) } else { Images::default() }
    }

    /// A copy of `system` in an arena of its own.
    pub fn extract(&self, system: &[Inequation]) -> (Self, Vec<Inequation>) {
        let (mut copy, mut images) =
            (Self::with_capacity(2 * system.len()), self.images(0, system.len()));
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
