//! Refutes a system by unifying shapes, with an occurs check.
//!
//! Comparable types have heads in one family (connected part) of the order, and agree in shape on
//! the arguments that the whole family has. A shape that contains itself fits no finite type.
//! Where comparable constructors have equal arity, a system that passes has finitely many
//! positions that matter, so unrolling decides it.

use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::types::{Alphabet, Inequation, Ty, Types};

pub fn must_contain_itself(alphabet: &Alphabet, types: &Types, system: &[Inequation]) -> bool {
    let parts = types.parts_of(system);
    let number: FxHashMap<Ty, u32> = parts.iter().copied().zip(0..).collect();
    let mut classes = UnionFind::<u32>::new(parts.len());
    // For each class, the arguments of one constructor type in it.
    let common_args =
        |&ty: &Ty| types.head(ty).map(|con| &types.args(ty)[..alphabet.family_arity(con)]);
    let mut shapes: Vec<Option<&[Ty]>> = parts.iter().map(common_args).collect();

    let mut pending: Vec<[Ty; 2]> = system.iter().map(|pair| pair.sides()).collect();
    while let Some(pair) = pending.pop() {
        let [a, b] = pair.map(|ty| classes.find_mut(number[&ty]));
        if classes.union(a, b) {
            let (first, second) = (shapes[a as usize].take(), shapes[b as usize].take());
            if let Some((first, second)) = first.zip(second) {
                pending.extend(first.iter().zip(second).map(|(&x, &y)| [x, y]));
            }
            shapes[classes.find_mut(a) as usize] = first.or(second);
        }
    }
    let (classes, number) = (&classes, &number);
    let contains = (0..).zip(&shapes).flat_map(|(class, args): (u32, _)| {
        args.unwrap_or_default().iter().map(move |arg| (class, classes.find(number[arg])))
    });
    toposort(&DiGraph::<(), ()>::from_edges(contains), None).is_err()
}
