//! The rounds of Figure 1, for `trace`, `step` and `inst`.

pub mod figure;
pub mod rounds;
