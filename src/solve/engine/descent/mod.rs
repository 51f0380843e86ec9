//! The *descent*: Figure 1, depth first and with learning. It is the procedure that recognises loops.
//!
//! Along one path of arguments every type is a *word* of heads, and every inequation in normal
//! form compares a parameter with a word that may end in a parameter. Giving each parameter a head
//! turns such a *state* into another with the same parameters and no longer words, so states are
//! finitely many.
//!
//! A state is not entered if it implies one in the memory. Those are the states on the stack, and
//! the cores of the finished ones: the part of each that sufficed to rule out all of its
//! successors. If the first state is finished, every state in memory leads only to states at least
//! as hard as one in memory, so none has a solution of least depth: none has any.

mod lasso;
mod memory;
mod round;
mod search;
mod state;

pub use lasso::Lasso;
pub use search::Descent;
