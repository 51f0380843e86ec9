//! Undo and redo. A step holds only the edits that take it back, never a copy of the session.

use std::collections::VecDeque;

use super::declarations::{Declarations, Edit};
use crate::limits;

struct Step {
    label: String,
    edits: Vec<Edit>,
}

#[derive(Default)]
pub struct History {
    done: VecDeque<Step>,
    undone: Vec<Step>,
    /// Inside a `load` no step may be forgotten, as all may have to be taken back.
    nested: bool,
    pub revision: u64,
}

impl History {
    pub fn record(&mut self, label: String, edits: Vec<Edit>) {
        self.revision += 1;
        self.undone.clear();
        self.done.push_back(Step { label, edits });
        if !self.nested && self.done.len() > limits::UNDO_DEPTH {
            self.done.pop_front();
        }
    }

    /// Returns the label of the step.
    pub fn undo(&mut self, declarations: &mut Declarations) -> Option<&str> {
        let Step { label, edits } = self.done.pop_back()?;
        self.revision += 1;
        Some(&self.undone.push_mut(Step { label, edits: declarations.revert(edits) }).label)
    }

    pub fn redo(&mut self, declarations: &mut Declarations) -> Option<&str> {
        let Step { label, edits } = self.undone.pop()?;
        self.revision += 1;
        Some(&self.done.push_back_mut(Step { label, edits: declarations.revert(edits) }).label)
    }

    /// Starts a history of its own for a script, and returns the one that it replaces.
    pub fn begin(&mut self) -> Self {
        std::mem::replace(self, Self { nested: true, revision: self.revision, ..Self::default() })
    }

    /// Makes everything since `begin` one step.
    pub fn commit(&mut self, outer: Self, label: String) {
        let inner = std::mem::replace(self, outer);
        self.revision = inner.revision;
        self.record(label, inner.done.into_iter().flat_map(|step| step.edits).collect());
    }

    /// Takes back everything since `begin`.
    pub fn abandon(&mut self, outer: Self, declarations: &mut Declarations) {
        while self.undo(declarations).is_some() {}
        *self = outer;
    }
}
