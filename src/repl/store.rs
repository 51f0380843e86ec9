//! What outlives a prompt: its history and its declarations. Failing to keep them is a warning.

use std::fs;
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use super::terminal::Editor;
use crate::cli::Console;
use crate::render::text;
use crate::session::{Event, Host, Place, Session, files};
use crate::syntax::Reader;

/// A longer entry, such as a large paste, stays out of the history.
const LONGEST_ENTRY: usize = 100_000;

pub struct Store {
    history: Option<PathBuf>,
    resume: Option<PathBuf>,
    /// The revision that the resume file holds, or that is not worth keeping.
    kept: u64,
    /// The first line of the resume file as this prompt left it.
    seal: String,
    /// Whether a failure with the history, and with the resume file, has been reported.
    warned: [bool; 2],
}

/// Shows only the errors of the resume file.
struct Quiet<'a>(&'a mut Console);

impl Host for Quiet<'_> {
    fn event(&mut self, event: Event) {
        if matches!(event, Event::Response(response) if response.failed()) {
            self.0.event(event);
        }
    }
}

fn first_line(path: &Path) -> Option<String> {
    let mut line = Vec::new();
    io::BufReader::new(fs::File::open(path).ok()?).read_until(b'\n', &mut line).ok()?;
    Some(String::from_utf8_lossy(&line).trim_end().to_owned())
}

fn make_folder_for(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

impl Store {
    pub fn locate() -> Self {
        let file = |name: &str| dirs::data_dir().map(|folder| folder.join("subtyper").join(name));
        let history = match std::env::var_os("SUBTYPER_HISTORY") {
            Some(path) => (!path.is_empty()).then(|| path.into()),
            None => file("history"),
        };
        Self {
            history,
            resume: file("resume.sub"),
            kept: 0,
            seal: String::new(),
            warned: [false; 2],
        }
    }

    pub fn resume(&mut self, session: &mut Session, console: &mut Console, announce: bool) {
        let Some(path) = self.resume.as_ref().filter(|path| path.exists()) else {
            return console.warn("warning:", "there is no session to resume");
        };
        match session.load_file(path, "--resume".to_owned(), &Place::default(), &mut Quiet(console))
        {
            Err(problem) => console.file_error(&path.display().to_string(), &problem),
            Ok(()) => {
                self.seal = first_line(path).unwrap_or_default();
                if announce {
                    console.say(&text::narration(
                        Some(&format!("resumed {}", session.declarations().counts())),
                        console.theme(),
                    ));
                }
            }
        }
    }

    /// Only changes from here on are kept, so that opening a prompt discards nothing.
    pub fn start_at(&mut self, revision: u64) {
        self.kept = revision;
    }

    /// Writes the declarations to the resume file, if they have changed.
    pub fn keep(&mut self, session: &Session, console: &mut Console) {
        if std::mem::replace(&mut self.kept, session.revision()) == session.revision() {
            return;
        }
        let text = files::seal(&session.declarations().script());
        let written = self
            .resume
            .as_ref()
            .ok_or_else(|| io::Error::other("there is no home folder"))
            .and_then(|path| {
                make_folder_for(path)?;
                // The work of another prompt is set aside, not lost.
                if first_line(path).is_some_and(|seal| seal != self.seal) {
                    fs::copy(path, path.with_file_name("previous.sub"))?;
                }
                files::write_atomically(path, &text, false)
            });
        match written {
            Ok(()) => self.seal = text.lines().next().unwrap_or_default().to_owned(),
            Err(error) => self.warn(
                1,
                console,
                &format!("the session cannot be kept for `--resume` ({error}); `save` still works"),
            ),
        }
    }

    pub fn load_history(&mut self, editor: &mut Editor, console: &mut Console) {
        if let Some(Err(error)) = self
            .history
            .as_ref()
            .filter(|path| path.is_file())
            .map(|path| editor.load_history(path))
        {
            self.warn(0, console, &format!("the history cannot be read ({error})"));
        }
    }

    /// Adds an entry to the history and appends it to the file, once its command is complete.
    pub fn record(&mut self, editor: &mut Editor, entry: &str, console: &mut Console) {
        if entry.len() > LONGEST_ENTRY
            || Reader::waits_after(entry)
            || !editor.add_history_entry(entry).unwrap_or(false)
        {
            return;
        }
        // The editor would change the permissions of a device such as /dev/null.
        let Some(path) =
            self.history.as_ref().filter(|path| !path.exists() || path.is_file() || path.is_dir())
        else {
            return;
        };
        if let Err(error) = make_folder_for(path)
            .and_then(|()| editor.append_history(path).map_err(io::Error::other))
        {
            self.warn(
                0,
                console,
                &format!("the history cannot be kept in {} ({error})", path.display()),
            );
        }
    }

    fn warn(&mut self, about: usize, console: &mut Console, text: &str) {
        if !std::mem::replace(&mut self.warned[about], true) {
            console.warn("warning:", text);
        }
    }
}
