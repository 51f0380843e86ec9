//! What all checked files share, whatever their language: finding them, reading them, and telling each
//! report once.

mod files;
mod told;

pub use files::{Language, decoded, files_below, is_program};
pub use told::Told;
