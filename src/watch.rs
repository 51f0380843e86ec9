//! Decides whether a computation may go on: the time limit, Ctrl-C, memory, and budgets of work.
//!
//! Budgets count steps, not time, so that the same input always takes the same path.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use web_time::Instant;

use crate::limits;

/// Steps between two looks at the clock.
const STRIDE: u64 = 2_048;

/// How long one query may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timeout {
    Time(Duration),
    /// It ends at the same point on every machine.
    Steps(u64),
}

/// Why a computation ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Timeout(Timeout),
    Interrupted,
    Memory,
    /// A definition would have more signatures than the limit allows.
    Signatures,
    /// Raised and caught by [`Watch::within`].
    Budget,
    /// A solution failed its re-check.
    Fault,
}

pub struct Watch {
    started: Instant,
    limit: Option<Timeout>,
    interrupt: Arc<AtomicBool>,
    spent: Cell<u64>,
    ceiling: Cell<u64>,
    next_look: Cell<u64>,
}

impl Watch {
    pub fn new(limit: Option<Timeout>, interrupt: Arc<AtomicBool>) -> Self {
        Self {
            started: Instant::now(),
            limit,
            interrupt,
            spent: Cell::new(0),
            ceiling: Cell::new(u64::MAX),
            next_look: Cell::new(STRIDE),
        }
    }

    /// A watch like this one, with its time still ahead of it.
    pub fn renewed(&self) -> Self {
        Self::new(self.limit, self.interrupt.clone())
    }

    /// A watch that only Ctrl-C stops.
    pub fn untimed(&self) -> Self {
        Self::new(None, self.interrupt.clone())
    }

    pub fn unlimited() -> Self {
        Self::new(None, Arc::default())
    }

    /// Counts `steps` of work, and now and then asks whether to stop.
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<(), Halt> {
        self.spent.set(self.spent.get() + steps as u64);
        if self.spent.get() < self.next_look.get() { Ok(()) } else { self.look() }
    }

    /// Asks at once whether to stop.
    #[cold]
    pub fn look(&self) -> Result<(), Halt> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Halt::Interrupted);
        }
        let is_over = |limit: &Timeout| match *limit {
            Timeout::Time(time) => self.started.elapsed() >= time,
            Timeout::Steps(steps) => self.spent.get() >= steps,
        };
        if let Some(limit) = self.limit.filter(is_over) {
            return Err(Halt::Timeout(limit));
        }
        if self.spent.get() >= self.ceiling.get() {
            return Err(Halt::Budget);
        }
        self.next_look.set((self.spent.get() + STRIDE).min(self.ceiling.get()));
        Ok(())
    }

    /// Runs `work` on a budget of `steps`; `None` if that was too little. Budgets nest.
    pub fn within<T>(
        &self,
        steps: u64,
        work: impl FnOnce() -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let outer = self.ceiling.get();
        self.ceiling.set(outer.min(self.spent.get().saturating_add(steps)));
        self.next_look.set(self.next_look.get().min(self.ceiling.get()));
        let result = work();
        self.ceiling.set(outer);
        match result {
            Err(Halt::Budget) if self.spent.get() < outer => Ok(None),
            other => other.map(Some),
        }
    }
}

#[cfg(test)]
thread_local! {
    /// The steps of all watches that have ended, so that a test can tell how work grows.
    pub static STEPS: Cell<u64> = const { Cell::new(0) };
}

#[cfg(test)]
impl Drop for Watch {
    fn drop(&mut self) {
        STEPS.set(STEPS.get() + self.spent.get());
    }
}

/// Refuses a table of `bytes`. Each gets a third of the bound, as a few are alive at once.
pub fn room_for(bytes: usize) -> Result<(), Halt> {
    if bytes > limits::QUERY_BYTES / 3 { Err(Halt::Memory) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_budget_ends_only_the_inner_work() {
        let watch = Watch::unlimited();
        let outer = watch.within(100, || watch.within(10, || watch.spend(20)));
        assert_eq!(outer, Ok(Some(None)));
    }

    #[test]
    fn an_outer_budget_ends_the_inner_work_too() {
        let watch = Watch::unlimited();
        let outer = watch.within(10, || watch.within(100, || watch.spend(20)));
        assert_eq!(outer, Ok(None));
    }

    #[test]
    fn an_interrupt_is_not_mistaken_for_a_budget() {
        let watch = Watch::new(None, Arc::new(AtomicBool::new(true)));
        assert_eq!(watch.within(1, || watch.spend(5)), Err(Halt::Interrupted));
    }
}
