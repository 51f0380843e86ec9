//! Trees to types and terms. Every notation gets its meaning here.

pub mod claim;
mod functions;
pub mod java;
mod misspelt;
mod names;
mod notation;
mod reader;
pub mod type_names;
pub mod types;
