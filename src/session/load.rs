//! `load` and `example`: a whole script as one step, or not at all.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::declarations::Edit;
use super::{Call, Host, Place, Script, Session, lessons};
use crate::answer::{Answer, Body, Error, FileProblem, Origin, Problem};
use crate::limits;
use crate::syntax::Span;

impl Call<'_> {
    /// The file that a quoted path names, and the text between the quotes.
    pub(super) fn path(&self, span: Span, place: &Place) -> (PathBuf, String) {
        let mut inner = self.text(span).chars();
        inner.next();
        inner.next_back();
        let text = inner.as_str();
        let resolve = |text: &str| match text.strip_prefix("~/").zip(dirs::home_dir()) {
            Some((rest, home)) => home.join(rest),
            None => place.folder.join(text),
        };
        // Input has its accents composed, but a file's name may not.
        let decomposed = Some(resolve(&text.nfd().collect::<String>()))
            .filter(|path| path.exists() && !resolve(text).exists());
        (decomposed.unwrap_or_else(|| resolve(text)), text.to_owned())
    }
}

impl Session {
    pub(super) fn load(
        &mut self,
        call: &Call,
        span: Span,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let (path, written) = call.path(span, place);
        let label = call.source.quote(call.source.span, 60);
        self.load_file(&path, label, place, host).map_err(|problem| {
            call.error(span, Problem::File(path.display().to_string(), problem))
        })?;
        Ok(Answer::message(format!(
            "loaded {written}; the session has {}",
            self.declarations.counts()
        )))
    }

    pub fn load_file(
        &mut self,
        path: &Path,
        label: String,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<(), FileProblem> {
        let inner = place.inside(path, Origin::Loaded(path.display().to_string()));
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
        let mut script = Script::open(path)?;
        self.as_one_step(label, |session| session.run(&mut script, &inner, host).map(drop))
    }

    pub(super) fn example(
        &mut self,
        call: &Call,
        name: Option<Span>,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let Some(span) = name else {
            let titles = lessons::LESSONS
                .iter()
                .map(|lesson| (lesson.name.to_owned(), lesson.title().to_owned()));
            return Ok(Answer::ok(Body::Examples(titles.collect())));
        };
        let names = || lessons::LESSONS.iter().map(|lesson| lesson.name);
        let lesson = lessons::find(call.text(span))
            .ok_or_else(|| call.unknown(span, "example", names(), "example"))?;
        let had_work = !self.declarations.is_empty();
        let paced = lesson.name == "tour" && !place.origin.is_nested() && host.pace(lesson.text);
        let file = format!("{}.sub", lesson.name);
        let inner = Place { origin: Origin::Lesson(file.clone()), ..place.clone() };
        let settings = self.settings;
        let run = |session: &mut Self| {
            let emptied = session.declarations.apply(Edit::Everything(Box::default()));
            session.history.record(String::new(), vec![emptied]);
            session.settings.tracing &= paced;
            session
                .run(
                    &mut Script::new(if paced { "" } else { lesson.text }.as_bytes()),
                    &inner,
                    host,
                )
                .map(drop)
        };
        self.as_one_step(format!("example {}", lesson.name), run)
            .map_err(|problem| call.error(span, Problem::File(file, problem)))?;
        self.settings = settings;
        let steps = if paced { "`undo`, repeated," } else { "`undo`" };
        let notes = had_work
            .then(|| format!("the lesson replaces your declarations; {steps} brings them back"));
        Ok(Answer { notes: notes.into_iter().collect(), ..Answer::ok(Body::Declared(Vec::new())) })
    }

    fn as_one_step(
        &mut self,
        label: String,
        run: impl FnOnce(&mut Self) -> Result<(), FileProblem>,
    ) -> Result<(), FileProblem> {
        let (outer, settings) = (self.history.begin(), self.settings);
        let (last, stepping) = (self.last.take(), self.stepping.take());
        let result = run(self);
        if result.is_ok() {
            self.history.commit(outer, label);
            self.last = self.last.take().or(last);
            self.stepping = self.stepping.take().or(stepping);
        } else {
            self.history.abandon(outer, &mut self.declarations);
            (self.settings, self.last, self.stepping) = (settings, last, stepping);
        }
        result
    }
}
