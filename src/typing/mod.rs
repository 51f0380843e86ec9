//! Section 3 of the paper: signatures, terms, and their reduction to systems of inequations.

mod choice;
mod ineq;
mod instance;
mod rules;
mod signature;
mod sites;
mod term;

pub use choice::{Choice, Pick, Skeleton};
pub use ineq::ineq;
pub use instance::Instance;
pub use rules::{Generalised, Library, Obstacle, Opened, Root, Rules, Scheme};
pub use signature::{Name, Signature, Signatures, letter};
pub use sites::{Place, SiteId, Sites};
pub use term::{Binder, BinderId, Form, SubtermId, Supplied, SymbolId, Term};
