//! The declarations that outlive a prompt. Failing to keep them is a warning.

use std::fs;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use super::console::Console;
use crate::render::text::{notes, response};
use crate::session::Session;
use crate::session::files::{self, Care};
use crate::watch::Watch;

pub struct Store {
    resume: Option<PathBuf>,
    /// The revision that the resume file holds, or that is not worth keeping.
    kept: u64,
    /// The first line of the resume file as this prompt left it.
    seal: String,
    warned: bool,
}

pub fn data_file(name: &str) -> Option<PathBuf> {
    dirs::data_dir().map(|folder| folder.join("subtyper").join(name))
}

/// The first two lines, as far as they fit a header.
fn lines(path: &Path) -> Vec<String> {
    let start = fs::File::open(path)
        .into_iter()
        .flat_map(|file| io::BufReader::new(file.take(200)).split(b'\n').take(2));
    start
        .map_while(Result::ok)
        .map(|line| String::from_utf8_lossy(&line).trim_end().to_owned())
        .collect()
}

pub fn make_folder_for(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

impl Store {
    pub fn locate(session: &mut Session) -> Self {
        session.resumable = data_file("resume.sub");
        Self { resume: session.resumable.clone(), kept: 0, seal: String::new(), warned: false }
    }

    /// Whether the resume file holds declarations that this prompt has not taken up.
    pub fn has_work(&self) -> bool {
        self.resume
            .as_ref()
            .is_some_and(|path| matches!(&lines(path)[..], [seal, _] if *seal != self.seal))
    }

    /// `--resume`. Returns whether nothing was lost.
    pub fn resume(&mut self, session: &mut Session, console: &mut Console, prompts: bool) -> bool {
        match session.resume("--resume".to_owned()) {
            Ok(None) => console.warn("warning:", "there is no session to resume"),
            Ok(Some(message)) => {
                self.seal =
                    self.resume.iter().flat_map(|path| lines(path)).next().unwrap_or_default();
                if prompts {
                    console.say(&response::narration(
                        Some(&notes::message(&message)),
                        console.theme(),
                    ));
                }
            }
            Err((name, problem)) => {
                console.file_error(&name, &problem);
                return false;
            }
        }
        true
    }

    /// Only changes from here on are kept, so that opening a prompt discards nothing.
    pub fn start_at(&mut self, revision: u64) {
        self.kept = revision;
    }

    /// Writes the declarations to the resume file, if they have changed.
    pub fn keep(&mut self, session: &mut Session, console: &mut Console) {
        if std::mem::replace(&mut self.kept, session.revision()) != session.revision()
            && let Err(error) = self.write(session)
            && !std::mem::replace(&mut self.warned, true)
        {
            console.warn(
                "warning:",
                &format!("the session cannot be kept for `resume` ({error}); `save` still works"),
            );
        }
    }

    fn write(&mut self, session: &mut Session) -> io::Result<()> {
        let path =
            self.resume.as_ref().ok_or_else(|| io::Error::other("there is no home folder"))?;
        // Ctrl-C is meant for a command, and must not cost the work before it.
        let text =
            session.script(&Watch::unlimited()).map_err(|_| io::Error::other("it is too large"))?;
        let seal = text.lines().next().unwrap_or_default();
        make_folder_for(path)?;
        // The work of another prompt is set aside, not lost.
        if path.is_file() && lines(path).first().is_none_or(|old| *old != self.seal && old != seal)
        {
            let previous = path.with_file_name("previous.sub");
            files::write_like(path, &previous, &fs::read(path)?, Care::Quick)?;
            session.resumable = Some(previous);
        }
        files::write_atomically(path, text.as_bytes(), Care::Quick)?;
        seal.clone_into(&mut self.seal);
        Ok(())
    }
}
