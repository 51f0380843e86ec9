//! What is kept of a query for the commands that come after it.

use crate::env::Query;
use crate::solve::Outcome;
use crate::types::Failure;
use crate::watch::Halt;

pub enum Finding {
    /// Whether a `subtype` query holds.
    Relation(Result<(), Failure>),
    Decision(Result<Outcome, Halt>),
    /// It is solvable, and no solution has been needed yet.
    Solvable,
}

/// A query with what came of it, for `why` and `export`.
pub struct Last {
    pub query: Query,
    pub finding: Finding,
}
