//! `import`: from class files to ordinary declarations.
//!
//! `class_path` finds the bytes of a class in a `source`, `class_file` reads them as a `Class`, and
//! `import` declares its type and, through `members`, its symbols. `query::read::java` says which
//! symbols those are, and reads the expressions that use them. A file may bring what an earlier
//! import lacked, or a class in a new version; `outdated` finds what is then declared afresh.

mod class;
mod class_file;
mod class_path;
mod image;
mod import;
mod ledger;
mod members;
mod outdated;
mod reach;
mod signatures;
mod source;

pub use class_path::{ClassPath, Named, Wanted};
pub use import::{Imported, import};
pub use ledger::Ledger;

/// What every import starts with: the primitive types, the literals and the operators.
pub const BASE: &str = include_str!("../libraries/java.sub");
