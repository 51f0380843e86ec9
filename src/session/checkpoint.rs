//! A moment of a session that a demo can step back to.

use std::sync::Arc;

use super::history::Serial;
use super::host::{Place, Silent};
use super::state::{Recent, Session, Settings};
use crate::answer::Detail;
use crate::syntax::Parsed;

pub struct Checkpoint {
    top: Serial,
    settings: Settings,
    posed: usize,
    /// The commands that bring back the last query, and the state of `step` and `more`.
    queries: Vec<Arc<Parsed>>,
}

impl Session {
    pub fn checkpoint(&self) -> Checkpoint {
        let last = if self.recent.trail.is_empty() {
            self.recent.last.as_ref().map(|(parsed, _)| parsed)
        } else {
            None
        };
        let queries = self.recent.trail.iter().chain(last);
        Checkpoint {
            top: self.history.top(),
            settings: self.settings,
            posed: self.quiz.posed.len(),
            queries: queries.cloned().collect(),
        }
    }

    pub fn return_to(&mut self, Checkpoint { top, settings, posed, queries }: Checkpoint) {
        while self.history.top() > top && self.history.undo(&mut self.env).is_some() {}
        self.quiz.posed.truncate(posed);
        (self.settings, self.recent, self.quiz.revision, self.quiz.hints) =
            (settings, Recent::default(), None, 0);
        let top = self.history.top();
        for parsed in &queries {
            // A query that no longer fits is simply not there to go on from.
            let _ = self.dispatch(
                parsed,
                &self.call(parsed, Detail::Brief),
                &Place::default(),
                &mut Silent::default(),
            );
        }
        while self.history.top() > top && self.history.undo(&mut self.env).is_some() {}
    }

    /// A session that starts where this one stands, with no past to undo or to ask about.
    pub fn fork(&self) -> Self {
        let mut fork = Self {
            env: self.env.clone(),
            settings: self.settings,
            interrupt: self.interrupt.clone(),
            resumable: self.resumable.clone(),
            ..Self::default()
        };
        fork.quiz.seeds = self.quiz.seeds.clone();
        fork
    }
}
