//! `run`: evaluation by value, from left to right.
//!
//! `program` gathers the definitions that a term needs, `machine` evaluates them with a stack of its own, and
//! `readback` writes its state as a term.

mod command;
mod compare;
mod machine;
mod matching;
mod primitives;
mod print;
mod program;
mod readback;
mod value;

pub use command::run;
