//! Commands applied to the state. A command that is refused changes nothing.
//!
//! A session knows no terminal: everything that it has to say goes to a [`Host`] as data.

#[cfg(feature = "cli")]
mod checkpoint;
mod consult;
mod dispatch;
pub mod files;
mod history;
mod host;
mod import;
pub mod lessons;
pub mod libraries;
mod load;
mod offers;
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
pub use {checkpoint::Checkpoint, consult::is_program, host::Status, state::parse_timeout};
