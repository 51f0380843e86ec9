//! `consult`, and program files and folders where a script could be.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::host::{Event, Host, Place, Status};
use super::state::Session;
use crate::answer::{
    Answer, Body, Error, FileProblem, Findings, Origin, Problem, Response, Verdict,
};
use crate::program::{self, Language, Told};
use crate::prolog;
use crate::query::Call;
use crate::syntax::{Parsed, Span};
use crate::watch::Halt;

/// The languages whose files are checked.
const LANGUAGES: [Language; 1] = [prolog::LANGUAGE];

pub fn is_program(path: &Path) -> bool {
    program::is_program(path, &LANGUAGES)
}

pub fn programs_below(folder: &Path) -> Result<Vec<PathBuf>, FileProblem> {
    program::files_below(folder, &LANGUAGES)
}

impl Session {
    fn consult_file(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        path: &Path,
    ) -> Result<Answer, Error> {
        let name = path.display().to_string();
        let mut answer = self.consult_prolog(parsed, call, (path, &name))?;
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
        self.settings.denies_warnings
            && response.expected.is_none()
            && findings.counts.iter().any(|&count| count > 0)
    }
}
