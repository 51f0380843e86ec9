//! The independent components of a system: inequations that no parameter connects.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::types::{Inequation, Types};

/// The components of `system`, as indices into it, each in order and ordered by its first.
pub fn components(types: &Types, system: &[Inequation]) -> Vec<Vec<usize>> {
    let open: Vec<_> =
        types.parts_of(system).into_iter().filter(|&ty| !types.is_closed(ty)).collect();
    let number: FxHashMap<_, usize> = open.iter().copied().zip(system.len()..).collect();
    let mut sets = UnionFind::<usize>::new(system.len() + open.len());
    for (at, pair) in system.iter().enumerate() {
        for side in pair.sides().iter().filter_map(|side| number.get(side)) {
            sets.union(at, *side);
        }
    }
    for ty in open {
        for arg in types.args(ty).iter().filter_map(|arg| number.get(arg)) {
            sets.union(number[&ty], *arg);
        }
    }
    let mut places = FxHashMap::default();
    let mut components: Vec<Vec<usize>> = Vec::new();
    for at in 0..system.len() {
        let place = *places.entry(sets.find_mut(at)).or_insert(components.len());
        if place == components.len() {
            components.push(Vec::new());
        }
        components[place].push(at);
    }
    components
}

/// The inequations of `system` at `indices`.
pub fn pick(system: &[Inequation], indices: &[usize]) -> Vec<Inequation> {
    indices.iter().map(|&at| system[at]).collect()
}
