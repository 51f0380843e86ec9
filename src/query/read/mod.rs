//! Trees to types and terms. The paper's notation gets its meaning here, and an `Extension` reads the rest.

pub mod claim;
mod functions;
mod misspelt;
mod names;
mod notation;
pub mod reader;
pub mod type_names;
pub mod types;
