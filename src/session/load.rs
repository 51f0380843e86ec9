//! `load` and `example`: a whole script as one step, or not at all.

use std::path::{Path, PathBuf};

use super::host::{Host, Place, Status};
use super::lessons::{self, LESSONS};
use super::script::Script;
use super::state::{Recent, Session};
use crate::answer::{Answer, Body, Error, FileProblem, Message, Namespace, Note, Origin, Problem};
use crate::env::{Edit, Env};
use crate::limits;
use crate::program::Told;
use crate::query::{self, Call};
use crate::syntax::Span;

impl Session {
    pub(super) fn load(
        &mut self,
        call: &Call,
        span: Span,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let (path, written) = place.resolve(call.text(span));
        let base = (!place.origin.is_nested()).then(|| self.base());
        let result = self.as_one_step(call.label(), |session| session.run_file(&path, place, host));
        match (&result, base) {
            (Ok(()), Some(base)) => self.will_reload(&path, Some(base)),
            (Err(FileProblem::LoadFailed(_)), Some(_)) => self.will_reload(&path, None),
            _ => {}
        }
        result.map_err(|problem| {
            call.error(span, Problem::File(path.display().to_string(), problem))
        })?;
        Ok(Answer::message(Message::Loaded(written, query::counts(&self.env))))
    }

    pub(super) fn run_file(
        &mut self,
        path: &Path,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Status, FileProblem> {
        let inner = place.inside(path, Origin::Loaded(path.display().to_string().into()));
        if let Some(start) =
            place.open_files.iter().position(|open| Some(open) == inner.open_files.last())
        {
            let name = |path: &PathBuf| path.file_name().unwrap_or_default().display().to_string();
            return Err(FileProblem::LoadCycle(
                inner.open_files[start..].iter().map(name).collect(),
            ));
        } else if inner.open_files.len() > limits::LOAD_DEPTH {
            return Err(FileProblem::LoadTooDeep);
        }
        self.readings.note(path);
        if self.consulted.contains(path) && path.is_dir() {
            return self.consult_folder(path, String::new(), host).map(|_| Status::default());
        } else if self.consulted.contains(path) || super::programs::is_program(path) {
            return self.run_program(path, &inner.origin, &mut Told::default(), host);
        }
        self.run(&mut Script::open(path)?, &inner, host)
    }

    pub(super) fn example(
        &mut self,
        call: &Call,
        name: Option<Span>,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let Some(span) = name else {
            return Ok(Answer::ok(Body::Examples(
                LESSONS.iter().map(|lesson| (lesson.name, lessons::title(lesson.text))).collect(),
            )));
        };
        let lesson = lessons::find(call.text(span)).ok_or_else(|| {
            call.unknown(span, Namespace::Example, LESSONS.iter().map(|lesson| lesson.name))
        })?;
        let (had_work, settings) = (!self.env.is_empty(), self.settings);
        let paced = lesson.name == "tour" && !place.origin.is_nested() && host.pace(lesson.text);
        let file = format!("{}.sub", lesson.name);
        let inner = Place { origin: Origin::Lesson(file.as_str().into()), ..place.clone() };
        let run = |session: &mut Self| {
            session.settings.tracing &= paced;
            session.run(
                &mut Script::new(if paced { "" } else { lesson.text }.as_bytes()),
                &inner,
                host,
            )
        };
        self.replace_all(format!("example {}", lesson.name), run)
            .map_err(|problem| call.error(span, Problem::File(file, problem)))?;
        self.settings = settings;
        Ok(Answer::done().with_notes(had_work.then_some(Note::LessonReplaces { paced })))
    }

    pub(super) fn start_from(&mut self, env: Env) {
        let inverse = self.env.apply(Edit::Everything(Box::new(env)));
        self.history.prepare(inverse);
    }

    /// One step that empties the session and then does `run`.
    pub(super) fn replace_all(
        &mut self,
        label: String,
        run: impl FnOnce(&mut Self) -> Result<Status, FileProblem>,
    ) -> Result<(), FileProblem> {
        let before = self.history.top();
        self.as_one_step(label, |session| {
            session.start_from(Env::default());
            run(session)
        })?;
        self.note_for_reload(before, None);
        Ok(())
    }

    pub(super) fn as_one_step(
        &mut self,
        label: String,
        run: impl FnOnce(&mut Self) -> Result<Status, FileProblem>,
    ) -> Result<(), FileProblem> {
        let (outer, settings, posed) = (self.history.begin(), self.settings, self.quiz.posed.len());
        let seeds = self.quiz.seeds.clone();
        let (before, loaded) = (std::mem::take(&mut self.recent), self.loaded.take());
        let result = run(self).map(drop);
        let mut inner = std::mem::take(&mut self.recent);
        if result.is_ok() {
            // Making the steps one changes no declaration, so the script's last queries still stand.
            let revision = self.history.revision;
            self.history.commit(outer, label);
            inner.redate(revision, self.history.revision);
            self.recent = Recent {
                running: inner.running.or(before.running),
                trail: inner.trail,
                last: inner.last.or(before.last),
                stepping: inner.stepping.or(before.stepping),
                listing: inner.listing.or(before.listing),
                answerable: inner.answerable.or(if self.quiz.posed.len() == posed {
                    before.answerable
                } else {
                    None
                }),
            };
        } else {
            self.history.abandon(outer, &mut self.env);
            self.quiz.posed.truncate(posed);
            self.quiz.seeds = seeds;
            (self.settings, self.recent, self.quiz.revision) = (settings, before, None);
        }
        self.loaded = loaded;
        result
    }
}
