//! What a session knows of the program around it.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::answer::{Origin, Response};
use crate::syntax::Source;

#[cfg_attr(
    not(feature = "cli"),
    expect(dead_code, reason = "only the program shows the other events")
)]
pub enum Event<'a> {
    /// A line of comment, or with `None` a blank line.
    Narration(&'a Origin, Option<&'a str>),
    /// A command is about to run.
    Command(&'a Origin, &'a Source),
    Response(&'a Response<'a>),
    /// This input is not UTF-8, and is read as Windows-1252.
    LegacyEncoding(&'a Origin),
    /// More input is about to be read, which may block.
    Waiting,
}

pub trait Host {
    fn event(&mut self, event: Event);

    /// Asks the user, if there is one, whether to replace a file that holds something else.
    fn may_replace(&mut self, _file: &str) -> bool {
        false
    }

    /// Offers a lesson to be played one command at a time. False if it should just be run.
    fn pace(&mut self, _lesson: &'static str) -> bool {
        false
    }

    /// Whether an audience sees the commands of a script.
    fn is_presenting(&self) -> bool {
        false
    }

    /// Whether nobody is listening any more.
    fn is_closed(&self) -> bool {
        false
    }
}

/// A host that only counts the commands that did not do what they were written for.
#[derive(Default)]
pub struct Silent {
    pub failures: usize,
}

impl Host for Silent {
    fn event(&mut self, event: Event) {
        self.failures += usize::from(
            matches!(event, Event::Response(response) if !response.verdict().is_accepted()),
        );
    }
}

/// A host that keeps the command that fails, and why.
#[derive(Default)]
pub struct FirstFailure {
    pub command: String,
    pub why: Option<String>,
}

impl Host for FirstFailure {
    fn event(&mut self, event: Event) {
        match event {
            Event::Command(_, source) => self.command = source.quote(source.span, 60),
            Event::Response(response) if !response.verdict().is_accepted() => {
                self.why = Some(match &response.result {
                    Ok(answer) => answer.verdict.word().to_owned(),
                    Err(error) => crate::render::error::problem::report(error).message,
                });
            }
            _ => {}
        }
    }
}

/// How a command, or a script, ended.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    pub failed: bool,
    pub quit: bool,
    /// Whether a program could not be read, which stops no other.
    #[cfg(feature = "cli")]
    pub has_unreadable: bool,
    /// Whether it was refused at a limit.
    pub at_limit: bool,
    /// Whether a declaration with its verdict would have been made.
    pub accepted: bool,
}

/// Where commands come from, and what their paths are relative to.
#[derive(Clone, Default)]
pub struct Place {
    pub origin: Origin,
    pub folder: PathBuf,
    /// The scripts that are being run, outermost first, by their real paths.
    pub open_files: Vec<PathBuf>,
}

impl Place {
    /// The file that a path in a command names, and that path without its quotes.
    pub fn resolve(&self, written: &str) -> (PathBuf, String) {
        let mut inner = written.chars();
        let is_quoted = inner
            .next()
            .zip(inner.next_back())
            .is_some_and(|ends| "\"“”„".contains(ends.0) || ends == ('\'', '\''));
        let text = if is_quoted { inner.as_str() } else { written };
        let resolve = |text: &str| match text.strip_prefix("~/").zip(std::env::home_dir()) {
            Some((rest, home)) => home.join(rest),
            None => self.folder.join(text),
        };
        // Input has its accents composed, but a file's name may not.
        let decomposed = Some(resolve(&text.nfd().collect::<String>()))
            .filter(|path| path.exists() && !resolve(text).exists());
        (decomposed.unwrap_or_else(|| resolve(text)), text.to_owned())
    }

    /// The place of the commands in the file at `path`, which this place runs.
    pub fn inside(&self, path: &Path, origin: Origin) -> Self {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = path.parent().map(Path::to_owned).unwrap_or_default();
        Self { origin, folder, open_files: self.open_files.iter().cloned().chain([real]).collect() }
    }
}
