//! A syntax tree and the declarations to an answer.
//!
//! Each file is one family of commands. `elaborate` and `term` read a tree's types and terms, and
//! `printer` frees the results from their arenas.

mod call;
mod change;
mod decide;

mod define;
mod derivation;
mod describe;
mod elaborate;
mod exercise;
mod explain;

mod last;
mod listing;
mod mark;
mod nudge;
mod ports;
mod printer;
mod refusal;
mod rounds;
mod show;
mod story;
mod subtyping;
mod term;
mod trace;
mod why;
mod worked;

pub use call::Call;
pub use change::change;
pub use decide::{decide, ineq, infer, is_well_formed, nf};
pub use define::define;
pub use describe::{counts, declarations, within_limit};
pub use exercise::{STARTER, exercise, read_exercise};
pub use last::Last;
pub use listing::{Listing, Which};
pub use mark::{kind_of, mark, posed_text};
pub use nudge::nudges;
pub use show::{bounds, diagram_around, neighbourhood, show, show_around};
pub use subtyping::subtype;
pub use trace::{Stepping, inst, trace, trace_of};
pub use why::evidence;
pub use worked::worked;
#[cfg(feature = "cli")]
pub use {describe::shape, exercise::Level, printer::signature};
