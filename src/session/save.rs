//! `save` and `export`.

use std::path::Path;
use std::sync::Arc;

use super::files::{self, Care};
use super::host::{FirstFailure, Host, Place};
use super::script::Script;
use super::state::Session;
use crate::answer::{
    Answer, Body, Detail, Error, FileNote, FileProblem, Message, Note, Origin, Picture, Problem,
};
use crate::query::{self, Call};
use crate::render::{export, script};
use crate::syntax::tree::{Export, Target};
use crate::types::Dir;
use crate::watch::Watch;

impl Session {
    /// The declarations as a saved session.
    pub fn script(&self, watch: &Watch) -> Result<String, FileProblem> {
        if let Some(notation) = &self.env.notation {
            return script::journal(notation.script());
        }
        let alphabet = &self.env.alphabet;
        let has_written_facts =
            alphabet.has_templates() || Dir::BOTH.iter().any(|&dir| alphabet.end(dir).is_some());
        let has_notation = self
            .env
            .entries()
            .any(|(_, entry)| entry.body.as_ref().is_some_and(|body| body.has_notation));
        script::session(
            query::declarations(&self.env, Detail::Whole),
            has_written_facts,
            has_notation,
            watch,
        )
    }

    /// The same, once it has been seen to open in an empty session, as `load` would open it.
    fn tried_script(&self, watch: &Watch) -> Result<String, FileProblem> {
        let text = self.script(watch)?;
        let mut trial = Session { interrupt: self.interrupt.clone(), ..Session::default() };
        let place = Place { origin: Origin::Loaded("".into()), ..Place::default() };
        let mut host = FirstFailure::default();
        let result = trial.as_one_step(String::new(), |trial| {
            trial.run(&mut Script::new(text.as_bytes()), &place, &mut host)
        });
        // A command that was interrupted has failed through no fault of the session.
        watch.look()?;
        match host.why {
            Some(why) => Err(FileProblem::WouldNotOpen(host.command, why)),
            None => result.map(|()| text),
        }
    }

    pub(super) fn save(
        &mut self,
        call: &Call,
        target: Target,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let (path, name) = place.resolve(call.text(target.path));
        let refuse =
            |problem: FileProblem| call.error(target.path, Problem::File(name.clone(), problem));
        let watch = &call.watch.untimed();
        let text = self.tried_script(watch).map_err(refuse)?;
        let is_doubtful = self.replaceable.as_ref().is_some_and(|known| !known.contains(&path));
        let objection = files::is_foreign(&path, script::is_sealed)
            .then_some(FileProblem::Foreign)
            .or_else(|| {
                (is_doubtful && files::is_foreign(&path, |old| old == text))
                    .then_some(FileProblem::MayHoldMore)
            });
        let objection = if target.force { None } else { objection };
        write(&path, &name, &text, objection, host, watch).map_err(refuse)?;
        if let Some(known) = &mut self.replaceable {
            known.insert(path);
        }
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
        let (mut notes, watch) = (Vec::new(), &call.watch.untimed());
        let exported = match what {
            Export::Order(names) => export::picture(
                &Picture::Order(query::diagram_around(&self.env, call, names)?),
                &path,
                watch,
            ),
            Export::Trace | Export::Derivation => {
                export::picture(&self.picture(call, what, &mut notes)?, &path, watch)
            }
            Export::Sheet | Export::Key if self.quiz.posed.is_empty() => {
                return Err(call.refuse(Problem::NoQuestion));
            }
            Export::Sheet | Export::Key => self.sheet(&path, matches!(what, Export::Key), watch),
        };
        let (text, advice) = exported.map_err(refuse)?;
        let objection = (!target.force && files::is_foreign(&path, export::is_exported))
            .then_some(FileProblem::Foreign);
        write(&path, &name, &text, objection, host, watch).map_err(refuse)?;
        Ok(Answer::message(Message::Wrote(name)).with_notes(notes).with_notes(advice))
    }

    /// The questions so far, in runs that have the same declarations.
    fn sheet(&self, path: &Path, is_key: bool, watch: &Watch) -> export::Exported {
        let (mut sheet, posed) = (export::Sheet::new(path, is_key)?, &self.quiz.posed);
        let all = |at: usize| query::declarations(&posed[at].env, Detail::Whole);
        let is_same =
            |a: usize, b: usize| Arc::ptr_eq(&posed[a].env, &posed[b].env) || all(a).eq(all(b));
        let mut start = 0;
        while start < posed.len() {
            let mut end = start + 1;
            while end < posed.len() && is_same(end - 1, end) {
                watch.look()?;
                end += 1;
            }
            let (declarations, false) = query::within_limit(all(start)) else {
                return Err(FileProblem::SheetTooLarge);
            };
            sheet.declarations(start..end, &declarations)?;
            for (number, posed) in posed.iter().enumerate().take(end).skip(start) {
                watch.look()?;
                let worked = is_key.then(|| posed.parsed()).flatten().and_then(|parsed| {
                    Some(query::worked(
                        &posed.env,
                        &self.call(&parsed, Detail::Brief),
                        parsed.command.as_ref().ok()?,
                    ))
                });
                sheet.question(number, &posed.question, worked.as_deref())?;
            }
            start = end;
        }
        Ok(sheet.finish())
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
        call.watch.untimed().look().map_err(|halt| call.halted(halt))?;
        notes.extend(note.into_iter().chain(
            (answer.elided || answer.omitted > 0).then_some(Note::File(FileNote::PartialPicture)),
        ));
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
    watch: &Watch,
) -> Result<(), FileProblem> {
    // What was made after Ctrl-C may have parts missing.
    watch.look()?;
    match objection {
        Some(objection) if !host.may_replace(name) => Err(objection),
        _ => files::write_atomically(path, text.as_bytes(), Care::Durable)
            .map_err(FileProblem::Write),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::*;
    use crate::session::Event;

    /// Presses Ctrl-C as a command starts, and keeps what it then says.
    struct Impatient(Arc<AtomicBool>, FirstFailure);

    impl Host for Impatient {
        fn event(&mut self, event: Event) {
            self.0.store(matches!(event, Event::Command(..)), Ordering::Relaxed);
            self.1.event(event);
        }
    }

    #[test]
    fn an_interrupted_write_says_so_and_leaves_no_file() {
        let folder = tempfile::tempdir().unwrap();
        let place = Place { folder: folder.path().to_owned(), ..Place::default() };
        let mut session = Session::default();
        let before = "order a <= b; sig z : a; ask check z; check z : b";
        let status =
            session.run(&mut Script::new(before.as_bytes()), &place, &mut FirstFailure::default());
        assert!(!status.unwrap().failed);

        let mut commands = vec!["save \"s.sub\"".to_owned(), "show order".to_owned()];
        for (what, formats) in [
            ("order", "dot svg tex"),
            ("trace", "dot svg tex"),
            ("derivation", "dot svg tex"),
            ("sheet", "md tex"),
            ("key", "md tex"),
        ] {
            commands
                .extend(formats.split(' ').map(|format| format!("export {what} \"s.{format}\"")));
        }
        for command in commands {
            let mut host = Impatient(session.interrupt.clone(), FirstFailure::default());
            session.run(&mut Script::new(command.as_bytes()), &place, &mut host).unwrap();
            let why = host.1.why.unwrap_or_default();
            assert!(why.ends_with("the command stopped: interrupted"), "{command}: {why}");
            assert_eq!(folder.path().read_dir().unwrap().count(), 0, "{command}");
        }
    }
}
