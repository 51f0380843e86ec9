//! `consult`, and program files and folders where a script could be.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::host::{Event, Host, Place, Status};
use super::languages::Languages;
use super::state::Session;
use crate::answer::{
    Answer, Body, Error, FileProblem, Findings, Origin, Problem, Response, Verdict,
};
use crate::program::{self, Checked, Language, Library, Told};
use crate::query::{self, Call};
use crate::syntax::tree::Goal;
use crate::syntax::{Parsed, Span};
use crate::watch::Halt;

pub fn is_program(path: &Path) -> bool {
    program::is_program(path, &Languages::default().of_files())
}

pub fn programs_below(folder: &Path) -> Result<Vec<PathBuf>, FileProblem> {
    program::files_below(folder, &Languages::default().of_files())
}

impl Session {
    /// Runs `check` as one step, together with the library of its language.
    fn take_in(
        &mut self,
        (parsed, call): (&Arc<Parsed>, &Call),
        library: &Library,
        label: String,
        check: impl FnOnce(&mut Self) -> Result<Checked, Error>,
    ) -> Result<Answer, Error> {
        let (answer, last) = self.with_library(call, library, label, |session| {
            let Checked { answer, last, inverse } = check(session)?;
            Ok(((answer, last), inverse))
        })?;
        // The system of a file that was not taken may have types that are gone again.
        let last = if (library.is_declared)(&self.env) { last } else { None };
        Ok(self.remember(parsed, (answer, last)))
    }

    pub(super) fn language_of_goals(&self, call: &Call) -> Result<Arc<dyn Language>, Error> {
        self.languages.of_goals().ok_or_else(|| call.refuse(Problem::NoQuery))
    }

    /// A `?-` or a `clause`, with or without its trace.
    pub(super) fn answer_foreign(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        goal: &Goal,
        is_traced: bool,
    ) -> Result<Answer, Error> {
        let mut trace = None;
        if is_traced && let Ok((traced, _)) = query::trace(&self.env, call, goal) {
            trace = traced.trace;
        }
        let (call, language) = (&call.renewed(call.detail), self.language_of_goals(call)?);
        let Checked { answer, last, inverse } = language.answer(&mut self.env, call, goal)?;
        if let Some(inverse) = inverse {
            self.record(call, inverse, Some(parsed));
        }
        Ok(Answer { trace, ..self.remember(parsed, (answer, last)) })
    }

    fn consult_file(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        path: &Path,
    ) -> Result<Answer, Error> {
        let (name, all) = (path.display().to_string(), self.languages.of_files());
        let language = program::language_of(path, &all).or(all.first());
        let language = language.ok_or_else(|| call.refuse(Problem::NoQuery))?;
        let check = |session: &mut Self| {
            language.consult(&mut session.env, call, path, &mut |file| session.readings.note(file))
        };
        let mut answer =
            self.take_in((parsed, call), language.library(), format!("consult \"{name}\""), check)?;
        if let Body::Program(findings) = &mut answer.body {
            findings.path = Some(name);
        }
        Ok(answer)
    }

    pub(super) fn consult(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        span: Span,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let (path, _) = place.resolve(call.text(span));
        let base = (!place.origin.is_nested()).then(|| self.base());
        let answer = if path.is_dir() {
            let refusal =
                |problem| call.error(span, Problem::File(path.display().to_string(), problem));
            let total = self.consult_folder(&path, call.label(), host).map_err(refusal)?;
            Answer::new(total.verdict(), Body::Program(Box::new(total)))
        } else {
            self.consult_file(parsed, call, &path)?
        };
        if let Some(base) = base.filter(|base| base.top != self.history.top()) {
            self.consulted.insert(path.clone());
            self.will_reload(&path, Some(base));
        }
        Ok(answer)
    }

    /// Consults each program below `folder`, all as one step, and returns their sums.
    pub(super) fn consult_folder(
        &mut self,
        folder: &Path,
        label: String,
        host: &mut dyn Host,
    ) -> Result<Findings, FileProblem> {
        let files = programs_below(folder)?;
        let mut total =
            Findings { path: Some(folder.display().to_string()), ..Findings::default() };
        let mut told = Told::default();
        self.as_one_step(label, |session| {
            for path in &files {
                let origin = Origin::Loaded(path.display().to_string().into());
                let mut response = session.respond_to_program(path, &origin, &mut told)?;
                match &mut response.result {
                    Ok(Answer { body: Body::Program(findings), .. }) => {
                        findings.is_terse = true;
                        total.add(findings);
                    }
                    _ => total.unchecked += 1,
                }
                host.event(Event::Response(&response));
            }
            Ok(Status::default())
        })?;
        Ok(total)
    }

    fn respond_to_program<'a>(
        &mut self,
        path: &Path,
        origin: &'a Origin,
        told: &mut Told,
    ) -> Result<Response<'a>, FileProblem> {
        let parsed = Arc::new(Parsed::of("consult").ok_or(FileProblem::LoadFailed(1))?);
        let (detail, call) = (self.settings.detail, self.call(&parsed, self.settings.detail));
        let mut result = self.consult_file(&parsed, &call, path);
        if call.watch.look() == Err(Halt::Interrupted) {
            return Err(FileProblem::Interrupted);
        } else if let Ok(Answer { body: Body::Program(findings), .. }) = &mut result {
            findings.is_terse = !origin.is_nested();
            told.leave_out_repeats(findings);
        }
        Ok(Response { origin, line: 1, result, expected: None, detail, presented: false })
    }

    /// Consults a file that is named where a script could be. It fails if it has an error.
    pub fn run_program(
        &mut self,
        path: &Path,
        origin: &Origin,
        told: &mut Told,
        host: &mut dyn Host,
    ) -> Result<Status, FileProblem> {
        let mut response = self.respond_to_program(path, origin, told)?;
        if let Err(error) = &mut response.result
            && let Problem::File(file, problem) = &mut *error.problem
            && *file == path.display().to_string()
            // Such a file could be read, so it has failed like one with a fault.
            && !matches!(problem, FileProblem::ProgramTooHeavy)
        {
            return Err(std::mem::replace(problem, FileProblem::Interrupted));
        }
        host.event(Event::Response(&response));
        let failed = response.verdict() != Verdict::WellTyped || self.is_denied(&response);
        Ok(Status { failed, ..Status::default() })
    }

    /// Whether a response has a report that `--deny-warnings` lets no run pass with.
    pub(super) fn is_denied(&self, response: &Response) -> bool {
        let Ok(Answer { body: Body::Program(findings), .. }) = &response.result else {
            return false;
        };
        self.settings.denies_warnings && response.expected.is_none() && findings.has_complaints()
    }
}
