//! `reload`: back to the declarations before the last script, then the script as it is now, then
//! the changes that were made after it.

use std::path::Path;
use std::sync::Arc;

use super::history::Serial;
use super::host::{Host, Place, Silent};
use super::state::{Base, Loaded, Session};
use crate::answer::{Answer, Detail, Error, FileNote, Message, Note, Problem};

use crate::limits;
use crate::query::{self, Call};
use crate::syntax::Parsed;

impl Loaded {
    /// Forgets the steps that were undone, given the last one that stands.
    fn settle(&mut self, top: Serial) {
        self.later.truncate(self.later.partition_point(|&(serial, _)| serial <= top));
        self.base.take_if(|(_, serial)| *serial > top);
    }

    /// Whether the present declarations are built on what the script made.
    fn stands(&self) -> bool {
        self.base.is_some() && self.later.iter().all(|(_, change)| change.is_some())
    }
}

impl Session {
    /// The session as it is, for `will_reload` after a script has run.
    pub fn base(&self) -> Base {
        Base {
            env: self.env.clone(),
            top: self.history.top(),
            settings: self.settings,
            seeds: self.quiz.seeds.clone(),
            posed: self.quiz.posed.len(),
        }
    }

    /// Makes `path` the script of `reload`. If it has just run, `base` is what came before.
    pub fn will_reload(&mut self, path: &Path, base: Option<Base>) {
        let (top, posed) = (self.history.top(), self.quiz.posed.len());
        if let Some(loaded) = self.loaded.as_mut().filter(|loaded| loaded.path == path) {
            loaded.settle(base.as_ref().map_or(top, |base| base.top));
            if loaded.stands() {
                return;
            }
        }
        self.loaded = Some(Loaded {
            path: path.to_owned(),
            settings: self.settings,
            posed: base.as_ref().map_or(posed, |base| base.posed)..posed,
            base: base.map(|base| (base, top)),
            later: Vec::new(),
            bytes: 0,
        });
    }

    /// Notes the newest step, which came after the step `before`.
    pub(super) fn note_for_reload(&mut self, before: Serial, change: Option<&Arc<Parsed>>) {
        let Some(loaded) = &mut self.loaded else { return };
        loaded.settle(before);
        loaded.later.push((self.history.top(), change.cloned()));
        loaded.bytes += size_of::<Parsed>()
            + change.map_or(0, |parsed| parsed.tree.bytes() + parsed.source.text.len());
        self.loaded.take_if(|loaded| loaded.bytes > limits::HISTORY_BYTES / 4);
    }

    /// Makes `changes` again, and returns the labels of those that no longer fit.
    fn replay(&mut self, changes: &[Arc<Parsed>], place: &Place) -> Vec<String> {
        let (recent, mut lost) = (std::mem::take(&mut self.recent), Vec::new());
        for parsed in changes {
            let call = self.call(parsed, Detail::Brief);
            let answer = self.dispatch(parsed, &call, place, &mut Silent::default());
            if !answer.is_ok_and(|answer| answer.verdict.is_accepted()) {
                lost.push(call.label());
            }
        }
        self.recent = recent;
        lost
    }

    pub(super) fn reload(
        &mut self,
        call: &Call,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let top = self.history.top();
        let loaded = self.loaded.as_mut().ok_or_else(|| call.refuse(Problem::NothingToReload))?;
        loaded.settle(top);
        let (path, left, stale) = (loaded.path.clone(), loaded.settings, loaded.posed.clone());
        let standing =
            if loaded.stands() { loaded.base.as_ref().map(|(base, _)| base.clone()) } else { None };
        let is_again = standing.is_some();
        let mut later: Vec<Arc<Parsed>> = Vec::new();
        if is_again {
            later.extend(loaded.later.iter().filter_map(|(_, change)| change.clone()));
        }
        let base = standing.unwrap_or_else(|| self.base());
        let (name, present, posed) =
            (path.display().to_string(), self.settings, self.quiz.posed.len());

        let mut lost = Vec::new();
        let run = |session: &mut Self| {
            session.start_from(base.env.clone());
            (session.settings, session.quiz.seeds) = (base.settings, base.seeds.clone());
            let status = session.run_file(&path, place, host)?;
            lost = session.replay(&later, place);
            Ok(status)
        };
        self.as_one_step(call.label(), run)
            .map_err(|problem| call.refuse(Problem::File(name.clone(), problem)))?;

        match &mut self.loaded {
            Some(loaded) if is_again => {
                // The script has posed its questions anew.
                let dropped =
                    self.quiz.posed.drain(stale.start.min(posed)..stale.end.min(posed)).count();
                loaded.posed = posed - dropped..self.quiz.posed.len();
                loaded.settings = self.settings;
                // What the user has set since the script ran stays, like their declarations.
                if present.timeout != left.timeout {
                    self.settings.timeout = present.timeout;
                }
                if present.tracing != left.tracing {
                    self.settings.tracing = present.tracing;
                }
            }
            _ => self.will_reload(&path, Some(base)),
        }
        Ok(Answer::message(Message::Reloaded(name, query::counts(&self.env)))
            .with_notes((!lost.is_empty()).then_some(Note::File(FileNote::NotReplayed(lost)))))
    }
}
