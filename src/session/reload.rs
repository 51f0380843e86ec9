//! `reload`: back to the declarations before the last script, then the script as it is now, then
//! the changes that were made after it.

use std::path::Path;
use std::sync::Arc;

use super::history::Serial;
use super::host::{Host, Place, Silent};
use super::state::{Loaded, Session};
use crate::answer::{Answer, Detail, Error, Message, Note, Problem};
use crate::env::Env;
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
    /// The declarations as they are, for `will_reload` after a script has run.
    #[cfg(feature = "cli")]
    pub fn base(&self) -> (Env, Serial) {
        (self.env.clone(), self.history.top())
    }

    /// Makes `path` the script of `reload`. If it has just run, `base` is what came before.
    pub fn will_reload(&mut self, path: &Path, base: Option<(Env, Serial)>) {
        let top = self.history.top();
        if let Some(loaded) = self.loaded.as_mut().filter(|loaded| loaded.path == path) {
            loaded.settle(base.as_ref().map_or(top, |&(_, before)| before));
            if loaded.stands() {
                return;
            }
        }
        self.loaded = Some(Loaded {
            path: path.to_owned(),
            base: base.map(|(env, _)| (env, top)),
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
            + change
                .map_or(0, |parsed| 2 * size_of_val(parsed.tree.all()) + parsed.source.text.len());
        self.loaded.take_if(|loaded| loaded.bytes > limits::HISTORY_BYTES / 4);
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
        let (path, standing) =
            (loaded.path.clone(), loaded.base.as_ref().filter(|_| loaded.stands()));
        let later: Vec<Arc<Parsed>> =
            loaded.later.iter().filter_map(|(_, change)| standing.and(change.clone())).collect();
        let (base, mut lost) = (standing.map_or(&self.env, |(env, _)| env).clone(), Vec::new());
        let (name, fresh) =
            (path.display().to_string(), standing.is_none().then(|| (base.clone(), top)));
        let run = |session: &mut Self| {
            session.start_from(base);
            let status = session.run_file(&path, place, host)?;
            let recent = std::mem::take(&mut session.recent);
            for parsed in &later {
                let call = session.call(parsed, Detail::Brief);
                let answer = session.dispatch(parsed, &call, place, &mut Silent::default());
                lost.extend(
                    (!answer.is_ok_and(|answer| answer.verdict.is_accepted()))
                        .then(|| call.label()),
                );
            }
            session.recent = recent;
            Ok(status)
        };
        self.as_one_step(call.label(), run)
            .map_err(|problem| call.refuse(Problem::File(name.clone(), problem)))?;
        if fresh.is_some() {
            self.will_reload(&path, fresh);
        }
        Ok(Answer::message(Message::Reloaded(name, query::counts(&self.env)))
            .with_notes((!lost.is_empty()).then_some(Note::NotReplayed(lost))))
    }
}
