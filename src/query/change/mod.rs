//! The commands that change the declarations. Each is a function that edits a `Change`.

mod command;
mod declare;
mod define;
mod drop;
mod order;
mod rename;
mod run;
mod slips;
mod written;

pub use command::change;
pub use define::define;
