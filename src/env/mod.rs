//! The declarations: one type, its reversible edits, and their re-validation.

mod body;
mod claim;
mod declarations;
mod edit;
mod infer;
mod reduce;
mod revalidate;

pub use body::Body;
pub use claim::{Barrier, Claim, Overlay, Parameters, Query, Subject};
pub use declarations::{Counts, Entry, Env, Role};
pub use edit::Edit;
pub use reduce::fixing;
pub use revalidate::{Breakage, Broken, Reach, Traits};
