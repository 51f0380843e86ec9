//! `save` and `export`.

use super::query::Finding;
use super::{Call, Host, Place, Session, files};
use crate::answer::{Answer, Body, Error, FileProblem, Picture, Problem};
use crate::render::export::{self, Format};
use crate::syntax::tree::{self, Target};
use crate::types::Con;

/// Systems up to which an exported trace is whole.
const DRAWN_SYSTEMS: usize = 40;

impl Session {
    pub(super) fn save(
        &self,
        call: &Call,
        target: Target,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let name = write(
            call,
            target,
            &files::seal(&self.declarations.script()),
            files::is_sealed,
            place,
            host,
        )?;
        Ok(Answer::message(format!("saved {} to {name}", self.declarations.counts())))
    }

    pub(super) fn export(
        &mut self,
        call: &Call,
        what: tree::Picture,
        target: Target,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let (path, name) = call.path(target.path, place);
        let refuse =
            |problem: FileProblem| call.error(target.path, Problem::File(name.clone(), problem));
        let format = Format::of(&path).ok_or_else(|| refuse(FileProblem::UnknownFormat))?;
        let (picture, mut notes) = self.picture(call, what)?;
        let text =
            export::render(&picture, format).ok_or_else(|| refuse(FileProblem::PictureTooLarge))?;
        write(call, target, &text, export::is_exported, place, host)?;
        notes.extend(export::advice(&text, format).map(str::to_owned));
        Ok(Answer { notes, ..Answer::message(format!("wrote {name}")) })
    }

    fn picture(
        &mut self,
        call: &Call,
        what: tree::Picture,
    ) -> Result<(Picture, Vec<String>), Error> {
        if what == tree::Picture::Order {
            let all: Vec<Con> = self.declarations.alphabet.iter().collect();
            return Ok((Picture::Order(self.declarations.diagram(&all)), Vec::new()));
        }
        let (declarations, last, mut notes) = self.last_query(call)?;
        let mut answer = match (what, &mut last.finding) {
            (tree::Picture::Trace, Finding::Decision(decision)) => {
                let figure = declarations.figure1(call, &mut last.query);
                let small = figure.entries.len() <= DRAWN_SYSTEMS
                    && last.query.system.len() <= DRAWN_SYSTEMS;
                let call = Call { whole: call.full || small, watch: call.watch.renewed(), ..*call };
                declarations.traced(&call, &mut last.query, &figure, 0, &mut decision.clone())
            }
            (tree::Picture::Derivation, finding) if finding.has_derivation(&last.query) => {
                declarations.evidence(call, last, call.full)
            }
            (tree::Picture::Trace, _) => {
                return Err(
                    call.refuse(Problem::NoPicture("a trace comes from `solve` or `check`"))
                );
            }
            _ => return Err(call.refuse(Problem::NoPicture(
                "a derivation comes from a `check` that is well-typed or a `subtype` that holds",
            ))),
        };
        let partial = answer.elided || answer.omitted > 0;
        notes.extend(
            partial.then(|| "the picture shows only a part; `full export …` draws more".to_owned()),
        );
        Ok(match answer.body {
            Body::Derivation(derivation) => (Picture::Derivation(derivation, answer.parts), notes),
            _ => (Picture::Trace(answer.trace.take().unwrap_or_default()), notes),
        })
    }
}

/// Writes `text`, unless that would replace a file that is not ours. Returns the file's name.
fn write(
    call: &Call,
    target: Target,
    text: &str,
    is_ours: fn(&str) -> bool,
    place: &Place,
    host: &mut dyn Host,
) -> Result<String, Error> {
    let (path, name) = call.path(target.path, place);
    let refuse =
        |problem: FileProblem| call.error(target.path, Problem::File(name.clone(), problem));
    if !target.force
        && files::is_foreign(&path, is_ours)
        && !host.confirm(&format!("{name} holds something else. Replace it?"))
    {
        return Err(refuse(FileProblem::Foreign));
    }
    files::write_atomically(&path, text, true)
        .map_err(|error| refuse(FileProblem::Write(error)))?;
    Ok(name)
}
