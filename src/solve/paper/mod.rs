//! The paper's own algorithm: `nf`, `Inst` and Figure 1.

mod figure1;
mod inst;

pub use figure1::{Entry, Figure1, Stop};
pub use inst::{distinct, nf};
