//! Unifies shapes, with an occurs check.
//!
//! Comparable types have heads in one family, and agree in *shape* on the arguments that the whole
//! family has. A shape that contains itself fits no finite type. Where comparable constructors have
//! equal arity, a system that passes has finitely many positions that matter, so unrolling decides it.

use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::types::{Alphabet, Con, Inequation, Ty, Types};

pub fn must_contain_itself(alphabet: &Alphabet, types: &Types, system: &[Inequation]) -> bool {
    has_cycle(types, system, |con| alphabet.family_of(con).arity)
}

/// Whether some choice of heads might unfold a parameter without end, and in several arguments.
pub fn may_branch_forever(types: &Types, system: &[Inequation]) -> bool {
    types.width_of(system) > 1 && has_cycle(types, system, |_| usize::MAX)
}

/// Whether a shape contains itself, if the first `arity` arguments of each head count.
fn has_cycle(types: &Types, system: &[Inequation], arity: impl Fn(Con) -> usize) -> bool {
    let parts = types.parts_of(system);
    let number: FxHashMap<Ty, u32> = parts.iter().copied().zip(0..).collect();
    let mut classes = UnionFind::<u32>::new(parts.len());
    // For each class, the arguments of the widest constructor type in it.
    let counted =
        |&ty: &Ty| &types.args(ty)[..types.head(ty).map_or(0, &arity).min(types.args(ty).len())];
    let mut shapes: Vec<&[Ty]> = parts.iter().map(counted).collect();

    let mut pending: Vec<[Ty; 2]> = system.iter().map(|pair| pair.sides()).collect();
    while let Some(pair) = pending.pop() {
        let [a, b] = pair.map(|ty| classes.find_mut(number[&ty]));
        if classes.union(a, b) {
            let [first, second] = [a, b].map(|class| std::mem::take(&mut shapes[class as usize]));
            pending.extend(first.iter().zip(second).map(|(&x, &y)| [x, y]));
            shapes[classes.find_mut(a) as usize] =
                if first.len() < second.len() { second } else { first };
        }
    }
    let (classes, number) = (&classes, &number);
    let contains = (0..).zip(&shapes).flat_map(|(class, args): (u32, _)| {
        args.iter().map(move |arg| (class, classes.find(number[arg])))
    });
    toposort(&DiGraph::<(), ()>::from_edges(contains), None).is_err()
}
