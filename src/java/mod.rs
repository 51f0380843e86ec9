//! Java: from class files to ordinary declarations, and from expressions to calls of those.
//!
//! `class_path` finds the bytes of a class in a `source`, `class_file` reads them as a `Class`, and
//! `import` declares its type and, through `members`, its `symbols`. A file may bring what an earlier
//! import lacked, or a class in a new version; `outdated` finds what is then declared afresh.
//! `expressions` and `lambdas` read terms, and `print` writes signatures back.

mod class;
mod class_file;
mod class_path;
mod command;
mod expressions;
mod extension;
mod image;
mod import;
mod javac;
mod lambdas;
mod ledger;
mod members;
mod outdated;
mod print;
mod problems;
mod reach;
mod signatures;
mod source;
mod symbols;

pub use class_path::Named;
pub use command::{Importer, LIBRARY};
pub use extension::Java;
pub use import::Imported;
