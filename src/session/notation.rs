//! A notation other than the paper's: how a session comes to have it, and its phrases and runs.

use std::sync::Arc;

use super::state::Session;
use crate::answer::{Answer, Detail, Error, Problem, Purpose, Verdict, Wording};
use crate::env::Edit;
use crate::program::{Checked, Install};
use crate::query::Call;
use crate::syntax::Parsed;
use crate::syntax::tree::{Command, Showing};
use crate::watch::Halt;

impl Session {
    /// Refuses what could not be saved in the journal of such a notation.
    pub(super) fn need_paper(&self) -> Result<(), Box<Problem>> {
        let wording = || {
            Wording::new("this needs the paper's notation, and the session has ML's")
                .note("`reset` goes back to the paper's")
        };
        if self.env.notation.is_some() { Err(Problem::Worded(wording()).into()) } else { Ok(()) }
    }

    /// Returns the edits that take the notation back.
    pub(super) fn install(&mut self, install: Install) -> Result<Vec<Edit>, Box<Problem>> {
        let parsed = Parsed::of("use").ok_or(Problem::Halted(Halt::Fault))?;
        let call = self.call(&parsed, Detail::Brief).without_limit();
        let script = self
            .script(&call.watch)
            .map_err(|problem| Problem::File("the session".to_owned(), problem))?;
        let opening = script.split_once('\n').map_or("", |(_header, rest)| rest).to_owned();
        install(&mut self.env, &call, opening).map_err(|error| error.problem)
    }

    /// The command that would make `text` readable, if that is no command of the paper's notation.
    pub fn notation_for(&self, text: &str) -> Option<String> {
        let language = self.languages.of_notation().filter(|_| self.env.notation.is_none())?;
        let is_refused =
            || Parsed::first(text, &self.env).is_none_or(|parsed| parsed.command.is_err());
        (language.is_plainly_written_in(text) && is_refused())
            .then(|| format!("use {}", language.library().name))
    }

    pub(super) fn offer_notation(&self, call: &Call, error: Error) -> Error {
        let is_short = call.proper.range().len() < 10_000;
        error.offering(
            Purpose::Notation,
            is_short.then(|| self.notation_for(call.text(call.proper))).flatten(),
        )
    }

    /// A phrase or a run.
    pub(super) fn execute_foreign(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        command: &Command,
    ) -> Result<Answer, Error> {
        let language = self.languages.of_notation().ok_or_else(|| call.refuse(Problem::NoQuery))?;
        let Checked { answer, last, inverse } = language.execute(&mut self.env, call, command)?;
        if let Some(inverse) = inverse {
            self.record(call, inverse, Some(parsed));
        }
        if let &Command::Run(_, Showing::Step(number)) = command {
            self.recent.stepping = None;
            self.recent.running =
                (answer.verdict == Verdict::Ok).then(|| (parsed.clone(), self.dated(number)));
        }
        Ok(if last.is_some() { self.remember(parsed, (answer, last)) } else { answer })
    }

    /// The next step of the last `step run`, if that is still going. A run always takes the same steps, so it
    /// starts afresh each time.
    pub(super) fn step_run(&mut self, call: &Call) -> Option<Result<Answer, Error>> {
        let (parsed, done) =
            self.recent.running.take().filter(|(_, own)| own.revision == self.revision())?;
        let Ok(Command::Run(judgement, _)) = &parsed.command else { return None };
        let next = Command::Run(judgement.clone(), Showing::Step(done.value + 1));
        Some(self.execute_foreign(&parsed, &call.inner(&parsed, call.detail), &next))
    }
}
