//! Type systems that combine subtyping with parametric polymorphism, after Sabine Glesner and Karl
//! Stroetmann, "Combining Inclusion Polymorphism and Parametric Polymorphism".
//!
//! The library speaks the command language of the `subtyper` program:
//!
//! ```
//! let mut session = subtyper::Session::new();
//! session.run("order nat <= int; sig zero : nat; sig negate : int -> int");
//! let replies = session.run("check negate(zero)");
//! assert_eq!(replies[0].verdict(), "well-typed");
//! assert_eq!(replies[0].text(), "negate(zero) : int\n");
//! ```
//!
//! The program itself, with its terminal crates, is behind the default feature `cli`.

// Each folder uses only those before it in `docs/architecture.md`, and a test holds us to that.
mod answer;
mod api;
#[cfg(feature = "cli")]
mod app;
#[cfg(test)]
mod arbitrary;
mod budget;
mod env;
mod index;
mod java;
mod limits;
mod ml;
mod naive;
mod program;
mod prolog;
mod query;
mod render;
mod session;
mod solve;
mod syntax;
mod types;
mod typing;
mod watch;

pub use api::{Reply, Session};
#[cfg(feature = "cli")]
pub use app::main;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use {ml::fuzz as fuzz_ml, prolog::fuzz as fuzz_prolog, syntax::fuzz::check as fuzz_parsers};
