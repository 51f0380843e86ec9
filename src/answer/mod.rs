//! What commands return: typed data with no prose. `render` words it and lays it out.

mod body;
mod declaration;
mod error;
mod explanation;
mod files;
mod kind;
mod note;
mod program;
mod quiz;
mod response;
mod run;
mod trace;
mod ty;
mod verdict;
mod wording;

pub use body::{
    Answer, Body, Cause, Claim, Derivation, Listed, Locals, Picture, Rule, RuleName, Scheme,
    Typing, Undecided,
};
pub use declaration::{
    Counts, Declaration, Diagram, Fact, Fragment, Gap, Lattice, List, Neighbourhood, Overview,
    Relatives, Shape, Signature,
};
pub use error::{
    Broken, Error, Intent, Limit, Missing, Namespace, Offer, Problem, Purpose, Violation,
};
pub use explanation::{
    Evidence, Explanation, Headline, Mark, Obstruction, Reason, Sentence, Slot, StoryLine, Why,
    Within,
};
pub use files::{FileNote, FileProblem};
pub use kind::Kind;
pub use note::{Message, Note, Remark};
pub use program::{Defined, Findings, Purport, Report, Severity};
pub use quiz::{Feedback, Nudge, Question};
pub use response::{Origin, Response};
pub use run::{Ending, Reduction, Run};
pub use trace::{Attempt, RoundView, SystemView, TraceView};
pub use ty::{Detail, Notation, Pair, Symbol, SymbolKind, Table, Type};
pub use verdict::Verdict;
pub use wording::{UNCHANGED, Wording};
