//! Goes through the steps of one clause, and states the inequations that they ask for.
//!
//! It also keeps the meet of all that is asked of each variable. Those meets are what signatures are
//! inferred from. While none is empty they are a solution too, so the inequations are written down
//! only for a second walk, if the engine has to decide or a command wants to see them.

mod demand;
mod state;
mod steps;
mod type_of;
mod unify;

pub use state::{Clash, Stacks, Tier, Use, Walk};
pub use type_of::Ground;
