//! `save` and `export`.

use std::path::Path;

use super::files::{self, Care};
use super::host::{Host, Place};
use super::state::Session;
use crate::answer::{Answer, Body, Detail, Error, FileProblem, Message, Note, Picture, Problem};
use crate::query::{self, Call};
use crate::render::{export, script};
use crate::syntax::tree::{Export, Target};

impl Session {
    /// The declarations as a saved session.
    pub fn script(&self) -> String {
        script::session(&query::declarations(&self.env, Detail::Whole))
    }

    pub(super) fn save(
        &mut self,
        call: &Call,
        target: Target,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let ((path, name), text) = (place.resolve(call.text(target.path)), self.script());
        let is_doubtful = self.replaceable.as_ref().is_some_and(|known| !known.contains(&path));
        let objection = files::is_foreign(&path, script::is_sealed)
            .then_some(FileProblem::Foreign)
            .or_else(|| {
                (is_doubtful && files::is_foreign(&path, |old| old == text))
                    .then_some(FileProblem::MayHoldMore)
            });
        write(&path, &name, &text, objection.filter(|_| !target.force), host)
            .map_err(|problem| call.error(target.path, Problem::File(name.clone(), problem)))?;
        self.replaceable.iter_mut().for_each(|known| _ = known.insert(path.clone()));
        Ok(Answer::message(Message::Saved(name, query::counts(&self.env))))
    }

    pub(super) fn export(
        &mut self,
        call: &Call,
        what: &Export,
        target: Target,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let (path, name) = place.resolve(call.text(target.path));
        let refuse =
            |problem: FileProblem| call.error(target.path, Problem::File(name.clone(), problem));
        let mut notes = Vec::new();
        let exported = match what {
            Export::Order(names) => export::picture(
                &Picture::Order(query::diagram_around(&self.env, call, names)?),
                &path,
            ),
            Export::Trace | Export::Derivation => {
                export::picture(&self.picture(call, what, &mut notes)?, &path)
            }
            Export::Sheet => export::sheet(&self.sheet(call, |_, _, _| Vec::new())?, &path),
            Export::Key => export::sheet(&self.sheet(call, query::worked)?, &path),
        };
        let (text, advice) = exported.map_err(refuse)?;
        let objection = (!target.force && files::is_foreign(&path, export::is_exported))
            .then_some(FileProblem::Foreign);
        write(&path, &name, &text, objection, host).map_err(refuse)?;
        Ok(Answer::message(Message::Wrote(name)).with_notes(notes).with_notes(advice))
    }

    /// A picture of the last query.
    fn picture(
        &mut self,
        call: &Call,
        what: &Export,
        notes: &mut Vec<Note>,
    ) -> Result<Picture, Error> {
        let (env, last, note) = self.last_query(call)?;
        let answer = match what {
            Export::Trace => {
                query::trace_of(env, call, last).ok_or_else(|| call.refuse(Problem::NoTrace))?
            }
            _ => query::evidence(
                env,
                &call.renewed(if call.full { Detail::Whole } else { Detail::Brief }),
                last,
            ),
        };
        notes.extend(
            note.into_iter()
                .chain((answer.elided || answer.omitted > 0).then_some(Note::PartialPicture)),
        );
        match (answer.trace, answer.body) {
            (Some(view), _) => Ok(Picture::Trace(*view)),
            (_, Body::Derivation(derivation)) => Ok(Picture::Derivation(derivation, answer.parts)),
            _ => Err(call.refuse(Problem::NoDerivation)),
        }
    }
}

/// Writes `text`, unless there is an objection that the user does not overrule.
fn write(
    path: &Path,
    name: &str,
    text: &str,
    objection: Option<FileProblem>,
    host: &mut dyn Host,
) -> Result<(), FileProblem> {
    match objection.filter(|_| !host.may_replace(name)) {
        Some(objection) => Err(objection),
        None => files::write_atomically(path, text.as_bytes(), Care::Durable)
            .map_err(FileProblem::Write),
    }
}
