//! From ML's terms to the solver's. `state` has what is known on the way, and the other files each read some forms.

mod bindings;
pub mod claim;
mod names;
mod patterns;
mod records;
mod recursion;
pub mod state;
mod tags;
mod terms;
mod values;
