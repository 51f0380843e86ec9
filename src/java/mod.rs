//! `import`: from class files to ordinary declarations.
//!
//! `class_path` finds the bytes of a class in a `source`, `class_file` reads them as a `Class`, and
//! `import` declares its type and, through `members`, its symbols. `query::read::java` says which
//! symbols those are, and reads the expressions that use them.

mod class;
mod class_file;
mod class_path;
mod image;
mod import;
mod members;
mod signatures;
mod source;

pub use class_path::{ClassPath, Wanted};
pub use import::import;

/// What every import starts with: the primitive types, the literals and the operators.
pub const BASE: &str = include_str!("../libraries/java.sub");
