//! Commands applied to the state. A command that is refused changes nothing.
//!
//! A session knows no terminal: everything that it has to say goes to a [`Host`] as data.

#[cfg(feature = "cli")]
mod checkpoint;
mod dispatch;
pub mod files;
mod history;
mod host;
mod import;
pub mod languages;
pub mod lessons;
mod libraries;
mod load;
mod notation;
mod offers;
mod programs;
mod quiz;
mod recall;
mod reload;
mod resume;
mod save;
mod script;
pub mod stamp;
mod state;
#[cfg(test)]
mod tests;

pub use host::{Event, Host, Place};
pub use script::Script;
pub use state::Session;
#[cfg(feature = "cli")]
pub use {
    checkpoint::Checkpoint,
    host::Status,
    programs::{is_program, programs_below},
    state::parse_timeout,
};
