//! The declarations: one type, its reversible edits, and their re-validation.

mod audit;
mod body;
mod capture;
mod claim;
mod declarations;
mod edit;
mod entry;
mod infer;
mod notation;
mod overlay;
mod reduce;
mod revalidate;
mod rigid;
mod settle;
mod tables;

pub use body::{Body, Sequence, Style};
pub use claim::{Barrier, Claim, Parameters, Query, Subject};
pub use declarations::{Counts, Env};
pub use edit::{Edit, Setting};
pub use entry::{Entry, Role};
pub use notation::{Contents, Line, Notation};
pub use overlay::Overlay;
pub use revalidate::{Breakage, Broken, Reach, Traits};
pub use rigid::Rigid;
