//! ML: OCaml's core syntax as a notation of the session, the checking of its files, and the running of its terms.
//!
//! `syntax` reads a phrase, `translate` makes a term for the one solver of it, and `declare` stores what it
//! defines. `run` evaluates those same terms.

mod basics;
mod constructs;
mod cover;
mod declare;
mod file;
mod idiom;
mod invent;
mod language;
mod library;
mod run;
mod slips;
mod syntax;
mod translate;

pub use language::{LIBRARY, Ml};
#[cfg(feature = "fuzzing")]
pub use syntax::fuzz::check as fuzz;
