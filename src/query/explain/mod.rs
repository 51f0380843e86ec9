//! The evidence for an answer: a derivation, or the story of a fault.

pub mod derivation;
pub mod descent;
pub mod fault;
mod ports;
pub mod quoting;
mod route;
mod schemes;
pub mod story;
mod subterm;
mod subtyping;
mod teller;
pub mod why;
