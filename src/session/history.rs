//! Undo and redo. A step holds only the edits that take it back, never a copy of the session.

use std::collections::VecDeque;

use crate::env::{Edit, Env};
use crate::limits;

/// Names a step. Later steps have larger ones.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Serial(u64);

struct Step {
    serial: Serial,
    label: String,
    edits: Vec<Edit>,
    bytes: usize,
}

#[derive(Default)]
pub struct History {
    done: VecDeque<Step>,
    undone: Vec<Step>,
    /// Of the steps in `done`.
    bytes: usize,
    /// The last step that was forgotten.
    floor: Serial,
    /// Inside a `load` no step may be forgotten, as all may have to be taken back.
    nested: bool,
    /// What a script starts from. It belongs to the script's step, but the script cannot undo it.
    prologue: Vec<Edit>,
    pub revision: u64,
}

impl History {
    pub fn record(&mut self, label: String, edits: Vec<Edit>) {
        self.revision += 1;
        self.undone.clear();
        self.push(Serial(self.revision), label, edits);
        while !self.nested
            && (self.done.len() > limits::UNDO_DEPTH || self.is_full())
            && let Some(step) = self.done.pop_front()
        {
            (self.floor, self.bytes) = (step.serial, self.bytes - step.bytes);
        }
    }

    fn push(&mut self, serial: Serial, label: String, edits: Vec<Edit>) -> &str {
        let bytes = size_of::<Step>() + label.len() + edits.iter().map(Edit::bytes).sum::<usize>();
        self.bytes += bytes;
        &self.done.push_back_mut(Step { serial, label, edits, bytes }).label
    }

    /// The oldest step does not count, so that one step can always be undone.
    pub fn is_full(&self) -> bool {
        self.bytes - self.done.front().map_or(0, |step| step.bytes) > limits::HISTORY_BYTES
    }

    /// The last step that stands.
    pub fn top(&self) -> Serial {
        self.done.back().map_or(self.floor, |step| step.serial)
    }

    /// How many steps `undo` and `redo` have.
    pub fn depths(&self) -> [usize; 2] {
        [self.done.len(), self.undone.len()]
    }

    /// Returns the label of the step.
    pub fn undo(&mut self, env: &mut Env) -> Option<&str> {
        let step = self.done.pop_back()?;
        (self.revision, self.bytes) = (self.revision + 1, self.bytes - step.bytes);
        Some(&self.undone.push_mut(Step { edits: env.revert(step.edits), ..step }).label)
    }

    pub fn redo(&mut self, env: &mut Env) -> Option<&str> {
        let Step { serial, label, edits, .. } = self.undone.pop()?;
        self.revision += 1;
        Some(self.push(serial, label, env.revert(edits)))
    }

    /// Starts a history of its own for a script, and returns the one that it replaces.
    pub fn begin(&mut self) -> Self {
        std::mem::replace(self, Self { nested: true, revision: self.revision, ..Self::default() })
    }

    /// Notes an edit that comes before the first command of a script.
    pub fn prepare(&mut self, inverse: Edit) {
        self.revision += 1;
        self.prologue.push(inverse);
    }

    /// Makes everything since `begin` one step.
    pub fn commit(&mut self, outer: Self, label: String) {
        let inner = std::mem::replace(self, outer);
        self.revision = inner.revision;
        let edits = inner.done.into_iter().flat_map(|step| step.edits);
        self.record(label, inner.prologue.into_iter().chain(edits).collect());
    }

    /// Takes back everything since `begin`.
    pub fn abandon(&mut self, outer: Self, env: &mut Env) {
        while self.undo(env).is_some() {}
        env.revert(std::mem::take(&mut self.prologue));
        *self = outer;
    }
}
