//! Section 3 of the paper: signatures, terms, and their reduction to systems of inequations.

mod captures;
mod choice;
mod groups;
mod ineq;
mod instance;
mod patterns;
mod rules;
mod signature;
mod signatures;
mod sites;
pub mod stored;
mod symbol;
mod term;

pub use captures::Captures;
pub use choice::{Choice, Pick, Ports, Skeleton};
pub use ineq::ineq;
pub use instance::Instance;
pub use rules::{Library, Obstacle, Opened, Options, Root, Rules, Scheme, Schemes};
pub use signature::{Name, Signature, letter};
pub use signatures::Signatures;
pub use sites::{Place, SiteId, Sites};
pub use symbol::{Construct, ConstructKind, Fixity, Literal, Symbol, Version};
pub use term::{Binder, BinderId, Form, Group, Pattern, SubtermId, Supplied, SymbolId, Term};
