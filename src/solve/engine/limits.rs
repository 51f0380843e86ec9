//! How far a pass may unfold parameters before it asks for help. Never a reason for a verdict.

use rustc_hash::FxHashMap;

use crate::types::{Inequation, Ty, Types};

/// Levels and nodes that even the smallest system gets.
const BASE_DEPTH: usize = 16;
const BASE_NODES: usize = 512;
const NODES_PER_ITEM: usize = 8;
/// Nodes for each symbol of a pinned value, as its neighbours unfold with it.
const NODES_PER_PINNED: usize = 4;
/// Further nodes for a type that is wished for.
const GENEROUS_NODES: usize = 500_000;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub depth: usize,
    pub nodes: usize,
    parts: usize,
}

/// The most that a pass was short of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Growth {
    #[default]
    None,
    Deeper,
    Larger,
}

impl Limits {
    pub fn new(types: &Types, system: &[Inequation]) -> Self {
        let parts = types.parts_of(system);
        Self {
            depth: BASE_DEPTH + 2 * height(types, &parts),
            nodes: BASE_NODES + NODES_PER_ITEM * (parts.len() + system.len()),
            parts: parts.len(),
        }
    }

    pub fn grown(self, growth: Growth) -> Self {
        let doubled =
            |value: usize, from: Growth| value.saturating_mul(1 + usize::from(growth >= from));
        Self {
            depth: doubled(self.depth, Growth::Deeper),
            nodes: doubled(self.nodes, Growth::Larger),
            ..self
        }
    }

    /// Deep enough for any type that is built without going round a cycle.
    pub fn generous(self) -> Self {
        Self {
            depth: self.depth.saturating_add(self.parts),
            nodes: self.nodes.saturating_add(GENEROUS_NODES),
            ..self
        }
    }

    /// Room for pinned values on top of this.
    pub fn beyond(self, types: &Types, pins: &[(Ty, Ty)]) -> Self {
        let values: Vec<Ty> = pins.iter().map(|&(_, value)| value).collect();
        Self {
            nodes: self.nodes.saturating_add(types.size(&values).saturating_mul(NODES_PER_PINNED)),
            depth: self.depth.saturating_add(height(types, &types.parts(values))),
            ..self
        }
    }
}

/// The depth of the deepest of `parts`, which lists arguments first.
pub fn height(types: &Types, parts: &[Ty]) -> usize {
    let mut heights: FxHashMap<Ty, usize> = FxHashMap::default();
    for &ty in parts.iter().filter(|&&ty| !types.args(ty).is_empty()) {
        let below = types.args(ty).iter().filter_map(|arg| heights.get(arg)).max();
        heights.insert(ty, 1 + below.unwrap_or(&0));
    }
    heights.into_values().max().unwrap_or(0)
}
