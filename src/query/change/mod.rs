//! The commands that change the declarations. Each is a function that edits a `Change`.

mod alias;
mod command;
mod declare;
mod define;
mod drop;
mod order;
mod rename;
mod reread;
mod run;
mod slips;
mod symbols;
mod written;

pub use command::change;
pub use define::{check, define};
pub use order::{Unchecked, add_fact, check_facts};
pub use run::Change;
pub use symbols::read_signature;
