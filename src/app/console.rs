//! Standard output and standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};

use clap::ColorChoice;

use super::flags::Flags;
use super::progress::Progress;
use super::screen::{self, is_dumb};
use crate::answer::{Answer, Body, FileProblem, Origin};
use crate::render::error::problem;
use crate::render::text::response;
use crate::render::{Page, Style, Theme, json};
use crate::session::{Event, Host};

/// Bytes of output that may wait for more.
const BUFFER: usize = 1 << 16;

pub struct Console {
    json: bool,
    /// Whether a script's commands are shown.
    pub echo: bool,
    /// Whether a script's comments are shown.
    pub narrate: bool,
    themes: [Theme; 2],
    on_terminal: [bool; 2],
    waiting: String,
    /// What is held back to be shown a screen at a time.
    held: Option<String>,
    progress: Option<Progress>,
    /// Why standard output takes no more.
    pub broken: Option<io::Error>,
}

/// The flag comes first, then `NO_COLOR`, then `CLICOLOR_FORCE`, and then `CLICOLOR`.
fn wants_color(choice: ColorChoice, is_terminal: bool) -> bool {
    let variable = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
    if choice != ColorChoice::Auto {
        choice == ColorChoice::Always
    } else if variable("NO_COLOR").is_some() {
        false
    } else if variable("CLICOLOR_FORCE").is_some_and(|value| value != "0") {
        true
    } else {
        is_terminal && !is_dumb() && variable("CLICOLOR").is_none_or(|value| value != "0")
    }
}

impl Console {
    pub fn new(flags: &Flags) -> Self {
        let on_terminal = [io::stdout().is_terminal(), io::stderr().is_terminal()];
        // Each of the two streams has its own theme, so `colored` must not decide for both.
        colored::control::set_override(true);
        let color = |terminal: bool| wants_color(flags.color, terminal);
        Self {
            json: flags.json,
            echo: flags.echo || flags.demo,
            narrate: flags.demo,
            themes: on_terminal.map(|terminal| Theme {
                color: color(terminal),
                ascii: flags.ascii,
                columns: None,
            }),
            on_terminal,
            waiting: String::new(),
            held: None,
            progress: (on_terminal[1] && !is_dumb()).then(Progress::start),
            broken: None,
        }
    }

    /// The theme of standard output, at the terminal's present width.
    pub fn theme(&self) -> Theme {
        Theme {
            columns: self.on_terminal[0].then(|| screen::size(io::stdout()).0),
            ..self.themes[0]
        }
    }

    fn error_theme(&self) -> Theme {
        Theme {
            columns: self.on_terminal[1].then(|| screen::size(io::stderr()).0),
            ..self.themes[1]
        }
    }

    pub fn set_busy(&self, busy: bool) {
        for progress in self.progress.iter() {
            progress.set_busy(busy);
        }
    }

    /// Writes text for people, which has no place among JSON.
    pub fn say(&mut self, text: &str) {
        if !self.json {
            self.write(text);
        }
    }

    /// A dim remark of the program's own.
    pub fn aside(&mut self, text: &str) {
        let mut page = Page::new(self.theme());
        page.line(0).put(Style::Dim, text);
        self.say(&page.finish());
    }

    /// Whether standard output is a screen that people read.
    pub fn is_screen(&self) -> bool {
        self.on_terminal[0] && !self.json && !is_dumb()
    }

    pub fn clear(&mut self) {
        if self.is_screen() {
            self.write(screen::CLEAR);
        }
    }

    /// Holds back all output until `release`.
    pub fn hold(&mut self) {
        self.held.get_or_insert_default();
    }

    pub fn release(&mut self) -> String {
        self.held.take().unwrap_or_default()
    }

    pub fn write(&mut self, text: &str) {
        if let Some(held) = &mut self.held {
            return held.push_str(text);
        }
        self.waiting += text;
        if self.on_terminal[0] || self.waiting.len() > BUFFER {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if !self.waiting.is_empty() && self.broken.is_none() {
            let mut result = Ok(());
            self.without_progress(|| {
                result = io::stdout()
                    .write_all(self.waiting.as_bytes())
                    .and_then(|()| io::stdout().flush())
            });
            self.broken = result.err();
        }
        self.waiting.clear();
    }

    fn without_progress(&self, write: impl FnOnce()) {
        match &self.progress {
            Some(progress) => progress.aside(write),
            None => write(),
        }
    }

    fn complain(&mut self, text: &str) {
        if !text.is_empty() {
            let held = self.release();
            self.write(&held);
            self.flush();
            self.without_progress(|| _ = io::stderr().write_all(text.as_bytes()));
        }
    }

    pub fn warn(&mut self, heading: &str, text: &str) {
        let mut page = Page::new(self.error_theme());
        page.note(heading, text);
        self.complain(&page.finish());
    }

    pub fn file_error(&mut self, name: &str, problem: &FileProblem) {
        self.complain(&response::failure(&problem::file_report(name, problem), self.error_theme()));
    }

    /// Flushes, and says whether all went well. A reader that has gone away is no failure.
    pub fn close(&mut self) -> bool {
        self.flush();
        let failure = self.broken.take().filter(|error| error.kind() != ErrorKind::BrokenPipe);
        failure
            .map(|error| self.file_error("standard output", &FileProblem::Write(error)))
            .is_none()
    }
}

impl Host for Console {
    fn event(&mut self, event: Event) {
        let is_lesson = |origin: &Origin| matches!(origin, Origin::Lesson(_));
        match event {
            Event::Narration(origin, line)
                if is_lesson(origin) || self.narrate && !origin.is_nested() =>
            {
                self.say(&response::narration(line, self.theme()));
            }
            Event::Narration(..) => {}
            Event::Command(origin, source) => {
                if is_lesson(origin) || self.echo && !origin.is_nested() {
                    self.say(&response::echo(source, self.theme()));
                }
                if !origin.is_nested() {
                    self.set_busy(true);
                }
            }
            Event::Response(response) => {
                if self.json {
                    self.write(&json::response(response));
                } else if let Ok(Answer { body: Body::Clear, .. }) = response.result {
                    self.clear();
                } else {
                    let (out, err) =
                        response::response(response, [self.theme(), self.error_theme()]);
                    self.write(&out);
                    self.complain(&err);
                }
                if !response.origin.is_nested() {
                    self.set_busy(false);
                }
            }
            Event::LegacyEncoding(origin) => {
                let name = origin.file().map_or("the input", |file| file);
                self.warn("note:", &format!("{name} is not UTF-8, so it is read as Windows-1252"));
            }
            Event::Waiting => self.flush(),
        }
    }

    fn is_presenting(&self) -> bool {
        self.narrate
    }

    fn is_closed(&self) -> bool {
        self.broken.is_some()
    }
}
