//! Section 3 of the paper: signatures, terms, and their reduction to systems of inequations.

mod diagnosis;
mod ineq;
mod signature;
mod term;

pub use diagnosis::{Diagnosis, Fault, Flow, diagnose};
pub use ineq::{Instances, ineq};
pub use signature::Signature;
pub use term::{Subterm, Symbol, Term};
