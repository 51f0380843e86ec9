//! The scripts that the command line names.

use std::io;
use std::path::{Path, PathBuf};

use crate::answer::{FileProblem, Origin};
use crate::session::{Host, Place, Script, Session, Status, is_program, lessons};

/// Input that could not be read: its name, and why.
pub type Unreadable = (String, FileProblem);

/// A script that is yet to run.
pub struct Input {
    pub name: String,
    pub script: Script<'static>,
    pub place: Place,
    /// Where `reload` finds it again.
    pub path: Option<PathBuf>,
}

impl Input {
    pub fn direct(name: &str, script: Script<'static>) -> Self {
        Self { name: name.to_owned(), script, place: Place::default(), path: None }
    }

    pub fn standard() -> Self {
        Self::direct("standard input", Script::new(io::stdin()))
    }

    pub fn file(path: &Path) -> Result<Self, Unreadable> {
        let name = path.display().to_string();
        if name == "-" {
            return Ok(Self::standard());
        }
        let script = Script::open(path).map_err(|problem| (name.clone(), problem))?;
        Ok(Self {
            place: Place::default().inside(path, Origin::Script(name.as_str().into())),
            name,
            script,
            path: Some(path.to_owned()),
        })
    }

    /// Runs it as a script, or consults it if it is a Prolog file.
    pub fn run(
        &mut self,
        session: &mut Session,
        host: &mut dyn Host,
    ) -> Result<Status, FileProblem> {
        match &self.path {
            Some(path) if self.is_program() => session.run_program(path, &self.place.origin, host),
            _ => session.run(&mut self.script, &self.place, host),
        }
    }

    pub fn is_program(&self) -> bool {
        self.path.as_deref().is_some_and(is_program)
    }

    /// For a demo, the name of a built-in lesson will do.
    pub fn file_or_lesson(path: &Path) -> Result<Self, Unreadable> {
        let name = path.display().to_string();
        let Some(lesson) = lessons::find(&name).filter(|_| !path.exists()) else {
            return Self::file(path);
        };
        Ok(Self {
            place: Place::default().inside(path, Origin::Script(name.as_str().into())),
            ..Self::direct(&name, Script::new(lesson.text.as_bytes()))
        })
    }
}
