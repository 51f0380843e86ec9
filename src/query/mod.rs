//! A syntax tree and the declarations to an answer.
//!
//! `read` turns the tree into types and terms, the other folders each serve one family of commands,
//! and `present` frees the results from their arenas.

mod bounds;
mod call;
mod change;
mod decide;
mod explain;
mod last;
mod listing;
mod minimal;
mod present;
mod quiz;
mod read;
mod remarks;
mod request;
mod show;
mod subtype;
mod trace;

pub use bounds::bounds;
pub use call::{Call, Notations, Stated, Terms, Translator};
pub use change::{Change, Unchecked, add_fact, change, check, check_facts, define, read_signature};
pub use decide::{decide, decide_judgement, ineq, infer, is_well_formed, nf, unknown};
pub use explain::quoting::quote;
pub use explain::why::evidence;
pub use last::{Finding, Last};
pub use listing::{Listing, Which};
pub use present::describe::{counts, declarations, declarations_of, shape, within_limit};
pub use present::printer::{Printer, signature};
pub use quiz::choose::{STARTER, exercise, read_exercise};
pub use quiz::mark::{kind_of, mark, posed_text};
pub use quiz::nudge::nudges;
pub use quiz::worked::worked;
pub use read::reader::{Access, Extension, Member, Reader, Step};
pub use read::type_names::{candidates as type_candidates, find_declared};
pub use read::types::{Mentioned, Scope};
pub use request::Request;
pub use show::{diagram_around, neighbourhood, show, show_around};
pub use subtype::subtype;
pub use trace::figure::{Stepping, inst, trace, trace_of};
#[cfg(feature = "cli")]
pub use {quiz::choose::Level, show::members};
