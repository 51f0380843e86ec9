//! The declarations: one type, its reversible edits, and their re-validation.

mod audit;
mod body;
mod capture;
mod claim;
mod declarations;
mod edit;
mod entry;
mod infer;
mod overlay;
mod reduce;
mod revalidate;
mod rigid;
mod settle;

pub use body::Body;
pub use claim::{Barrier, Claim, Parameters, Query, Subject};
pub use declarations::{Counts, Env};
pub use edit::{Edit, Setting};
pub use entry::{Entry, Literal, Role, alias_key, alias_name};
pub use overlay::Overlay;
pub use revalidate::{Breakage, Broken, Reach, Traits};
pub use rigid::Rigid;
