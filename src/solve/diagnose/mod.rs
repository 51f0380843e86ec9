//! Why a system is unsolvable: a minimal unsolvable subset, and the fault in it.

mod core;
mod fault;

pub use core::{Core, minimal_core};
pub use fault::{Diagnosis, Effort, Fault, Flow, diagnose};
