//! `consult`, `?-` and `clause`, and Prolog files where a script could be.

use std::path::Path;
use std::sync::Arc;

use super::host::{Event, Host, Place, Silent, Status};
use super::libraries::PROLOG;
use super::script::Script;
use super::state::Session;
use crate::answer::{Answer, Body, Error, FileProblem, Origin, Problem, Response, Verdict};
use crate::prolog::{self, Checked};
use crate::query::{self, Call};
use crate::syntax::tree::Goal;
use crate::syntax::{Item, Parsed, Span, parse};

const EXTENSIONS: [&str; 4] = ["pl", "pro", "prolog", "plt"];

/// Whether a file is a Prolog program. One that starts with a command of ours is a script, whatever its name.
pub fn is_program(path: &Path) -> bool {
    let has_extension = path
        .extension()
        .is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)));
    if !has_extension || !path.is_file() {
        return false;
    }
    let Ok(mut script) = Script::open(path) else { return true };
    while let Ok(Some(item)) =
        script.next_item(&Place::default(), &mut Silent::default(), &Default::default())
    {
        if let Item::Command(statement) = item {
            return !parse(statement, &())
                .command
                .is_ok_and(|command| command.prolog_goal().is_none());
        }
    }
    true
}

impl Session {
    /// Does `use prolog`, unless the session has its types.
    pub(super) fn need_prolog(&mut self, call: &Call) -> Result<(), Error> {
        let library = PROLOG.declarations().map_err(|problem| call.refuse(*problem))?;
        self.prolog.prepare(library);
        if !prolog::has_library(&self.env.alphabet) {
            self.add_library(&PROLOG, "use prolog".to_owned())
                .map_err(|problem| call.refuse(*problem))?;
        }
        Ok(())
    }

    /// Runs `check` as one step, together with any `use prolog` that it needs.
    fn take_in(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        label: String,
        check: impl FnOnce(&mut Self) -> Result<Checked, Error>,
    ) -> Result<(Answer, bool), Error> {
        let outer = self.history.begin();
        let mut checked = self.need_prolog(call).and_then(|()| check(self));
        let inverse = checked.as_mut().ok().and_then(|checked| checked.inverse.take());
        let is_taken = inverse.is_some();
        match inverse {
            Some(inverse) => {
                self.history.record(String::new(), inverse);
                self.history.commit(outer, label);
            }
            None => self.history.abandon(outer, &mut self.env),
        }
        let Checked { answer, last, .. } = checked?;
        // The system of a file that was not taken may have types that are gone again.
        let last = last.filter(|_| prolog::has_library(&self.env.alphabet));
        Ok((self.remember(parsed, (answer, last)), is_taken))
    }

    fn consult_file(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        (path, name): (&Path, &str),
    ) -> Result<Answer, Error> {
        let check = |session: &mut Self| {
            let note = &mut |file: &Path| session.readings.note(file);
            prolog::consult(&mut session.env, call, &session.prolog, (path, name), note)
        };
        self.take_in(parsed, call, format!("consult \"{name}\""), check).map(|(answer, _)| answer)
    }

    pub(super) fn consult(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        span: Span,
        place: &Place,
    ) -> Result<Answer, Error> {
        let (path, _) = place.resolve(call.text(span));
        let base = (!place.origin.is_nested()).then(|| self.base());
        let answer = self.consult_file(parsed, call, (&path, &path.display().to_string()))?;
        if let Some(base) = base.filter(|base| base.top != self.history.top()) {
            self.consulted.insert(path.clone());
            self.will_reload(&path, Some(base));
        }
        Ok(answer)
    }

    /// Consults a file that is named where a script could be. It fails if it has an error.
    pub fn run_program(
        &mut self,
        path: &Path,
        origin: &Origin,
        host: &mut dyn Host,
    ) -> Result<Status, FileProblem> {
        let parsed = Arc::new(Parsed::of("consult").ok_or(FileProblem::LoadFailed(1))?);
        let (detail, name) = (self.settings.detail, path.display().to_string());
        let mut answer = self.consult_file(&parsed, &self.call(&parsed, detail), (path, &name));
        if let Err(error) = &mut answer
            && let Problem::File(file, problem) = &mut *error.problem
            && *file == name
            // Such a file could be read, so it has failed like one with a fault.
            && !matches!(problem, FileProblem::ProgramTooHeavy)
        {
            return Err(std::mem::replace(problem, FileProblem::Interrupted));
        }
        if let Ok(Answer { body: Body::Program(findings), .. }) = &mut answer {
            findings.is_terse = !origin.is_nested();
        }
        let response =
            Response { origin, line: 1, result: answer, expected: None, detail, presented: false };
        host.event(Event::Response(&response));
        Ok(Status { failed: response.verdict() != Verdict::WellTyped, ..Status::default() })
    }

    /// A `?-` or a `clause`, with or without its trace.
    pub(super) fn check_prolog(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        goal: &Goal,
        is_traced: bool,
    ) -> Result<Answer, Error> {
        let trace = if is_traced {
            query::trace(&self.env, call, goal).ok().and_then(|(traced, _)| traced.trace)
        } else {
            None
        };
        let (call, top) = (&call.renewed(call.detail), self.history.top());
        let answer = match *goal {
            Goal::Clause(span) => {
                let check = |session: &mut Self| {
                    prolog::add_clause(&mut session.env, call, &session.prolog, span)
                };
                let (answer, is_taken) = self.take_in(parsed, call, call.label(), check)?;
                if is_taken {
                    self.note_for_reload(top, Some(parsed));
                }
                answer
            }
            Goal::Prolog(span) => {
                let Checked { answer, last, .. } =
                    prolog::ask(&self.env, call, &self.prolog, span)?;
                self.remember(parsed, (answer, last))
            }
            _ => return Err(call.refuse(Problem::NoQuery)),
        };
        Ok(Answer { trace, ..answer })
    }
}
