//! The scripts that the command line names.

use std::io;
use std::path::{Path, PathBuf};

use crate::answer::{FileProblem, Origin};
use crate::program::Told;
use crate::session::{Host, Place, Script, Session, Status, is_program, lessons, programs_below};

/// Input that could not be read: its name, and why.
pub type Unreadable = (String, FileProblem);

/// A script that is yet to run.
pub struct Input {
    pub name: String,
    pub script: Script<'static>,
    pub place: Place,
    /// Where `reload` finds it again.
    pub path: Option<PathBuf>,
    /// Whether the file is to be consulted. Then `script` is empty.
    pub is_program: bool,
}

impl Input {
    pub fn direct(name: &str, script: Script<'static>) -> Self {
        Self {
            name: name.to_owned(),
            script,
            place: Place::default(),
            path: None,
            is_program: false,
        }
    }

    pub fn standard() -> Self {
        Self::direct("standard input", Script::new(io::stdin()))
    }

    pub fn file(path: &Path) -> Result<Self, Unreadable> {
        let name = path.display().to_string();
        if name == "-" {
            return Ok(Self::standard());
        }
        if is_program(path) {
            return Ok(Self::program(path));
        }
        let script = Script::open(path).map_err(|problem| (name.clone(), problem))?;
        Ok(Self { script, is_program: false, ..Self::program(path) })
    }

    fn program(path: &Path) -> Self {
        let name = path.display().to_string();
        Self {
            place: Place::default().inside(path, Origin::Script(name.as_str().into())),
            name,
            script: Script::new(io::empty()),
            path: Some(path.to_owned()),
            is_program: true,
        }
    }

    /// A file, or the programs below a folder.
    pub fn all_at(path: &Path) -> Result<Vec<Self>, Unreadable> {
        if !path.is_dir() {
            return Ok(vec![Self::file(path)?]);
        }
        let files =
            programs_below(path).map_err(|problem| (path.display().to_string(), problem))?;
        Ok(files.iter().map(|path| Self::program(path)).collect())
    }

    /// Runs it as a script, or consults it.
    pub fn run(
        &mut self,
        session: &mut Session,
        told: &mut Told,
        host: &mut dyn Host,
    ) -> Result<Status, FileProblem> {
        match &self.path {
            Some(path) if self.is_program => {
                session.run_program(path, &self.place.origin, told, host)
            }
            _ => session.run(&mut self.script, &self.place, host),
        }
    }

    /// For a demo, the name of a built-in lesson will do.
    pub fn file_or_lesson(path: &Path) -> Result<Self, Unreadable> {
        let name = path.display().to_string();
        let (Some(lesson), false) = (lessons::find(&name), path.exists()) else {
            return Self::file(path);
        };
        Ok(Self {
            place: Place::default().inside(path, Origin::Script(name.as_str().into())),
            ..Self::direct(&name, Script::new(lesson.text.as_bytes()))
        })
    }
}
