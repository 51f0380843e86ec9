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

mod answer;
mod api;
#[cfg(test)]
mod arbitrary;
mod cli;
mod help;
mod limits;
mod render;
mod repl;
mod session;
mod solve;
mod syntax;
mod types;
mod typing;
mod watch;

pub use api::{Reply, Session};
pub use cli::main;
