//! The memory that checking one program takes. It is counted ahead, so that a program which is too
//! large is refused and does not end the session.

use std::cell::Cell;

use crate::limits;
use crate::watch::Halt;

// What each takes from reading to storing, with its share of the tables that it is in.
pub const CLAUSE: usize = 210;
pub const STEP: usize = 100;
/// An argument of a step, and one of a predicate.
pub const ARGUMENT: usize = 8;
pub const PLACE: usize = 100;
pub const PREDICATE: usize = 600;
/// One that no other predicate has, without its places.
pub const SIGNATURE: usize = 700;
pub const DECLARATION: usize = 40;
pub const COMPLAINT: usize = 400;

/// Why a program was not checked to its end.
pub enum Stop {
    Halted(Halt),
    NoRoom,
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

#[derive(Default)]
pub struct Room {
    taken: Cell<usize>,
}

impl Room {
    /// Counts `bytes`, and leaves the refusal to the next `take`.
    pub fn note(&self, bytes: usize) {
        self.taken.set(self.taken.get().saturating_add(bytes));
    }

    pub fn take(&self, bytes: usize) -> Result<(), Stop> {
        self.note(bytes);
        if self.taken.get() > limits::PROGRAM_MEMORY { Err(Stop::NoRoom) } else { Ok(()) }
    }
}
