//! The evidence for an answer: a derivation, or the story of a fault.

pub mod derivation;
pub mod descent;
pub mod fault;
pub mod ports;
pub mod story;
pub mod why;
