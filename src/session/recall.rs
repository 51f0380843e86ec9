//! The commands that go on from an earlier query: `why`, `step` and `more`.

use std::sync::Arc;

use super::state::Session;
use crate::answer::{Answer, Detail, Error, Note, Problem};
use crate::env::Env;
use crate::limits;
use crate::query::{self, Call, Last, Listing, Stepping, Which};
use crate::syntax::Parsed;
use crate::syntax::tree::{Command, Goal, Stride};

/// The query of `command` once more. A `def` is only checked.
fn ask_again(env: &Env, call: &Call, command: &Command) -> Option<(Answer, Option<Last>)> {
    match command {
        Command::Subtype(system) => query::subtype(env, call, system).ok(),
        Command::Infer(judgement) => query::infer(env, call, judgement).ok(),
        Command::Run(judgement, _) => query::decide_judgement(env, call, judgement).ok(),
        _ if let Some(goal) = command.goal() => query::decide(env, call, goal).ok(),
        Command::Step(Stride::Start(goal)) => query::decide(env, call, goal).ok(),
        _ => None,
    }
}

impl Session {
    pub(super) fn remember(
        &mut self,
        parsed: &Arc<Parsed>,
        (answer, last): (Answer, Option<Last>),
    ) -> Answer {
        self.recent.last = last.map(|last| (parsed.clone(), self.dated(last)));
        answer
    }

    pub(super) fn note_trail(&mut self, parsed: &Arc<Parsed>, command: &Command) {
        let trail = &mut self.recent.trail;
        match command {
            Command::Step(Stride::Start(_)) | Command::All(_) | Command::Minimal(_) => {
                *trail = vec![parsed.clone()]
            }
            Command::Step(_) | Command::More if trail.len() < limits::UNDO_DEPTH => {
                trail.push(parsed.clone())
            }
            Command::Subtype(_) | Command::Decide(_) | Command::Trace(_) | Command::Infer(_) => {
                trail.clear()
            }
            _ => {}
        }
    }

    /// The last query. If the declarations have changed since, it is asked again and a note says so.
    pub(super) fn last_query(
        &mut self,
        call: &Call,
    ) -> Result<(&Env, &mut Last, Option<Note>), Error> {
        let (parsed, last) =
            self.recent.last.as_mut().ok_or_else(|| call.refuse(Problem::NoQuery))?;
        let mut note = None;
        if last.revision != self.history.revision {
            let again = call.inner(parsed, Detail::Brief);
            let Some((answer, Some(fresh))) = parsed
                .command
                .as_ref()
                .ok()
                .and_then(|command| ask_again(&self.env, &again, command))
            else {
                return Err(call.refuse(Problem::StaleQuery));
            };
            (last.revision, last.value, note) =
                (self.history.revision, fresh, Some(Note::AskedAgain(answer.verdict.word())));
        }
        Ok((&self.env, &mut last.value, note))
    }

    pub(super) fn why(&mut self, call: &Call) -> Result<Answer, Error> {
        let (env, last, note) = self.last_query(call)?;
        Ok(query::evidence(env, call, last).with_notes(note))
    }

    pub(super) fn step(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        stride: &Stride,
    ) -> Result<Answer, Error> {
        if matches!(stride, Stride::Round)
            && let Some(answer) = self.step_run(call)
        {
            return answer;
        }
        self.recent.running = None;
        let (start, (answer, stepping, last)) = if let Stride::Start(goal) = stride {
            (parsed.clone(), Stepping::start(&self.env, call, goal)?)
        } else {
            self.recent.stepping.take_if(|(_, own)| own.revision != self.history.revision);
            let choice = match (stride, &self.recent.stepping) {
                (Stride::Chosen(written), Some((_, own))) => {
                    Some(own.value.read_choice(&self.env, call, written)?)
                }
                _ => None,
            };
            let (start, own) =
                self.recent.stepping.take().ok_or_else(|| call.refuse(Problem::NoStep))?;
            match choice {
                Some(choice) => (start, own.value.choose(&self.env, call, choice)),
                None => (start, own.value.round(&self.env, call)),
            }
        };
        self.recent.stepping = stepping.map(|stepping| (start.clone(), self.dated(stepping)));
        Ok(if last.is_some() { self.remember(&start, (answer, last)) } else { answer })
    }

    pub(super) fn list(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        goal: &Goal,
        which: Which,
    ) -> Result<Answer, Error> {
        let (answer, rest) = Listing::start(&self.env, call, goal, which)?;
        let (last, listing) = rest.unzip();
        self.recent.listing = listing.map(|listing| self.dated(listing));
        Ok(self.remember(parsed, (answer, last)))
    }

    pub(super) fn more(&mut self, call: &Call) -> Result<Answer, Error> {
        let listing = self
            .recent
            .listing
            .as_mut()
            .filter(|listing| listing.revision == self.history.revision);
        Ok(listing.ok_or_else(|| call.refuse(Problem::NoListing))?.value.more(&self.env, call))
    }
}
