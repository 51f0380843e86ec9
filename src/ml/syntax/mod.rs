//! From text to phrases. The grammar is `grammar/ml.lalrpop`.

pub mod ast;
pub mod command;
pub mod constants;
pub mod ending;
#[cfg(any(test, feature = "fuzzing"))]
pub mod fuzz;
mod marks;
mod operators;
pub mod parse;
pub mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs, unused_imports)]
    grammar,
    "/ml.rs"
);
