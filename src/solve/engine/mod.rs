//! The fast engine. `docs/algorithm.md` argues that it is sound, complete and terminating.
//!
//! A `greedy` pass over the constraint `graph` settles most systems in linear time. Where it gets
//! stuck, `blame` names the inequations at fault. Only those, the `hard` set, go to the complete
//! procedures in `part`; their solution is pinned, and the greedy pass tries the rest again.

mod between;
mod blame;
mod branching;
mod bucket;
mod cnf;
mod context;
mod descent;
mod embedding;
mod graph;
mod greedy;
mod hard;
mod heads;
mod least;
mod limits;
mod outlook;
mod part;
mod propagate;
mod readback;
mod search;
mod shapes;
mod solve;
#[cfg(test)]
mod tests;
mod unroll;
mod windows;

pub use context::Engine;
pub use embedding::occurs_renamed;
