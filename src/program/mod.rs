//! What all checked files share: what a language must provide, finding them, reading them, and telling each
//! report once.

mod files;
mod language;
mod told;

pub use files::{decoded, files_below, is_program, language_of};
pub use language::{Checked, Install, Language, Library};
pub use told::Told;
