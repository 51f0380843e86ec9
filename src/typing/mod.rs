//! Section 3 of the paper: signatures, terms, and their reduction to systems of inequations.

mod ineq;
mod signature;
mod sites;
mod term;

pub use ineq::{Library, Obstacle, Opened, Root, Rules, Scheme, ineq};
pub use signature::{Name, Signature, letter};
pub use sites::{Place, SiteId, Sites};
pub use term::{Binder, BinderId, Form, SubtermId, SymbolId, Term};
