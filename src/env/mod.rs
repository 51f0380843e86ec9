//! The declarations: one type, its reversible edits, and their re-validation.

mod body;
mod declarations;
mod edit;
mod reduce;
mod revalidate;

pub use body::Body;
pub use declarations::{Counts, Entry, Env, Role};
pub use edit::Edit;
pub use reduce::{Barrier, Claim, Overlay, Parameters, Query, Subject};
pub use revalidate::{Breakage, Broken, Reach, Traits};
