//! What comes of running a term.

use super::explanation::Explanation;
use super::ty::Type;
use crate::syntax::Excerpt;
use crate::watch::Halt;

/// Values and terms are text, in the notation of their language.
pub enum Ending {
    Value(String),
    Raised(String),
    /// The place, and the rule that it would need.
    Stuck(Excerpt, String),
    Halted(Halt),
    /// Only some steps were asked for.
    Paused,
}

pub struct Reduction {
    /// `None` for the term that the run starts from.
    pub rule: Option<&'static str>,
    /// The whole term after it, and the cells of the store.
    pub term: String,
    pub store: String,
}

pub struct Run {
    pub ty: Option<Type>,
    /// Why the term has no type.
    pub fault: Option<Box<Explanation>>,
    pub steps: Option<Vec<Reduction>>,
    /// How many steps come before the first of those, and how many after the last.
    pub unshown: [usize; 2],
    pub output: String,
    pub ending: Ending,
}
