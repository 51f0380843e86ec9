//! The rounds of Figure 1.

use super::ty::{Pair, Table};
use crate::solve::Stop;

pub struct SystemView {
    pub number: usize,
    pub inequations: Vec<Pair>,
    /// How many more inequations it has.
    pub omitted: usize,
    pub parent: usize,
    pub phi: Table,
    pub phi_omitted: usize,
    pub others: f64,
    /// Whether it is on the way to ∅.
    pub on_path: bool,
}

/// One Φ, tried on one system.
pub struct Attempt {
    pub from: usize,
    pub phi: Table,
    /// The number of the system that it gives, or an inequation that it makes false.
    pub outcome: Result<usize, Pair>,
}

#[derive(Default)]
pub struct RoundView {
    pub number: usize,
    pub systems: Vec<SystemView>,
    /// How many systems it has, shown or not.
    pub count: usize,
    pub falses: f64,
    /// From which system, to which one in memory, by how many Φ.
    pub hits: Vec<(usize, usize, f64)>,
    /// Every Φ, if that was asked for.
    pub attempts: Vec<Attempt>,
}

#[derive(Default)]
pub struct TraceView {
    /// Gaps in their numbers are rounds that were left out.
    pub rounds: Vec<RoundView>,
    pub stop: Option<Stop>,
    /// Whether `rounds` lacks something that was computed.
    pub partial: bool,
    /// Where Figure 1 is out of reach: the steps that lead to the solution.
    pub chain: Vec<SystemView>,
    /// The numbers of the systems on the way to ∅.
    pub path: Vec<usize>,
    /// The composition of the Φ on the way to ∅.
    pub composed: Table,
}
