//! What a phrase does to the declarations.

pub mod phrase;
mod types;
mod values;
pub mod weak;
