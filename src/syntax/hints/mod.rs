//! Guesses the right form of a near miss.
//!
//! A hint is a rule and some whole commands that follow it. The session offers the first of those
//! that would run, so a guess here may be bold.
//!
//! Start at `table`, which lists the recognisers in the order in which they are tried. Each reads a
//! `Slip` and may return a `Guess`, whose commands it writes with a `Draft`.

mod advice;
mod declarations;
mod draft;
mod foreign;
mod guess;
mod signs;
mod slip;
mod table;
mod terms;
mod words;

pub use advice::Advice;
pub use table::{Hint, hint};
