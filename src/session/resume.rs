//! `resume`: the declarations that the last prompt ended with.
//!
//! A damaged file is the one case where an error changes something: what can be recovered is.

use std::fs;
use std::path::Path;

use super::files;
use super::host::{Place, Silent};
use super::script::Script;
use super::state::Session;
use crate::answer::{Answer, Error, FileProblem, Message, Origin, Problem};
use crate::query::{self, Call};
use crate::render::script;

impl Session {
    pub(super) fn resume_command(&mut self, call: &Call) -> Result<Answer, Error> {
        match self.resume(call.label()) {
            Ok(Some(message)) => Ok(Answer::message(message)),
            Ok(None) => Err(call.refuse(Problem::NothingToResume)),
            Err((name, problem)) => Err(call.refuse(Problem::File(name, problem))),
        }
    }

    /// `None` if there is nothing to resume. Unless all came back, `save` grows careful.
    pub fn resume(&mut self, label: String) -> Result<Option<Message>, (String, FileProblem)> {
        let result = match self.resumable.clone().filter(|path| path.symlink_metadata().is_ok()) {
            Some(path) => self
                .recover(&path, label)
                .map(Some)
                .map_err(|problem| (path.display().to_string(), problem)),
            None => Ok(None),
        };
        if !matches!(result, Ok(Some(_))) {
            self.replaceable.get_or_insert_default();
        }
        result
    }

    fn recover(&mut self, path: &Path, label: String) -> Result<Message, FileProblem> {
        Script::open(path)?;
        let bytes = fs::read(path).map_err(FileProblem::Read)?;
        let mut text = String::from_utf8_lossy(&bytes).into_owned();
        let is_sealed = script::is_sealed(&text);
        if !is_sealed {
            text = script::salvage(&text);
        }
        let place =
            Place::default().inside(path, Origin::Script(path.display().to_string().into()));
        let (settings, mut host) = (self.settings, Silent::default());
        // All of it was accepted once, so it must not fail now for want of time.
        self.settings.timeout = None;
        let result = self.replace_all(label, |session| {
            session.run(&mut Script::new(text.as_bytes()), &place, &mut host)
        });
        self.settings = settings;
        result?;
        let recovered = query::counts(&self.env);
        if is_sealed && host.failures == 0 {
            return Ok(Message::Resumed(recovered));
        }
        let aside = path.with_extension(format!("damaged-{:08x}.sub", crc32fast::hash(&bytes)));
        let aside = files::write_like(path, &aside, &bytes, files::Care::Durable)
            .ok()
            .map(|()| aside.display().to_string());
        Err(FileProblem::Damaged { aside, lost: host.failures, recovered })
    }
}
