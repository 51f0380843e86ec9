//! The line editor together with the console.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;

use rustyline::config::{Behavior, BellStyle, ColorMode, CompletionType, Config};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;

use super::demo::Demo;
use super::helper::Helper;
use super::history::{self, HistoryFile};
use crate::answer::{Answer, Body, Origin};
use crate::app::console::Console;
use crate::app::screen::{self, WIPE_ABOVE, is_dumb};
use crate::render::visible;
use crate::session::{Event, Host, Session};
use crate::syntax::{Names, Reader};

type Editor = rustyline::Editor<Helper, DefaultHistory>;

pub enum Input {
    Line(String),
    /// Enter on the command that a demo offers.
    Accepted,
    Interrupted,
    End,
}

pub struct Terminal<'a> {
    pub console: &'a mut Console,
    editor: Editor,
    history: HistoryFile,
    pub demo: Demo,
    /// A command that was typed ahead, and met a question instead of the prompt.
    unread: Option<String>,
}

impl<'a> Terminal<'a> {
    pub fn new(
        console: &'a mut Console,
        session: Rc<RefCell<Session>>,
        demo: Demo,
    ) -> io::Result<Self> {
        let config =
            Config::builder().max_history_size(history::ENTRIES).map_err(io::Error::other)?;
        // The highlighter also hides control characters, so it runs even without colour.
        let config = config
            .color_mode(ColorMode::Forced)
            .completion_type(CompletionType::List)
            .bell_style(BellStyle::None);
        let config = config.completion_show_all_if_ambiguous(true);
        let behavior =
            if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let mut editor =
            Editor::with_config(config.behavior(behavior).build()).map_err(io::Error::other)?;
        editor.set_helper(Some(Helper::new(session)));
        let mut history = HistoryFile::locate();
        for entry in history.entries(console) {
            // An entry that cannot be added is only missing from the history.
            let _ = editor.add_history_entry(entry);
        }
        Ok(Self { console, editor, history, demo, unread: None })
    }

    /// Adds an entry to the history and to its file, once its command is complete.
    pub fn record(&mut self, entry: &str, names: &dyn Names) {
        if entry.len() <= history::LONGEST_ENTRY
            && !Reader::waits_after(entry, names)
            && self.editor.add_history_entry(entry).unwrap_or(false)
        {
            self.history.append(entry, self.console);
        }
    }

    /// Shows the help or the lesson that was held back, a screen at a time.
    pub fn show_held(&mut self) {
        let text = self.console.release();
        let mut lines = text.split_inclusive('\n').peekable();
        while lines.peek().is_some() {
            let screen: String = lines
                .by_ref()
                .take(screen::size(io::stdout()).1.saturating_sub(2).max(3))
                .collect();
            self.console.write(&screen);
            if lines.peek().is_some() && !self.pause() {
                break;
            }
        }
        self.console.flush();
    }

    /// Returns whether the user wants the next screen. Anything else that is typed is a command.
    fn pause(&mut self) -> bool {
        let input = self.read_line("(Enter shows more; a command or Ctrl-C stops) ", "#", None);
        self.console.write(WIPE_ABOVE);
        match input {
            Ok(Input::Line(line)) if line.trim().is_empty() => return true,
            Ok(Input::Line(line)) if line.trim() != "q" => {
                self.console.write(&format!("> {}\n", visible(&line)));
                self.unread = Some(line);
            }
            _ => {}
        }
        false
    }

    /// Reads what follows the `unfinished` command, if there is one, or offers a demo's command.
    pub fn read(&mut self, unfinished: &str, offer: Option<&str>) -> io::Result<Input> {
        if let Some(line) = self.unread.take() {
            return Ok(Input::Line(line));
        }
        let shown_offer = if is_dumb() { offer } else { None };
        let prompt = match shown_offer {
            Some(offer) => format!(
                "> {}  [Enter] ",
                offer.lines().map(visible).collect::<Vec<_>>().join("\n. ")
            ),
            None => if unfinished.is_empty() { "> " } else { ". " }.to_owned(),
        };
        Ok(match (self.read_line(&prompt, unfinished, offer)?, offer) {
            (Input::Line(line), Some(offer)) if line.trim().is_empty() => {
                // The editor has wiped the offer, which was only a hint. Put it back for the audience.
                if !is_dumb()
                    && io::stdout().is_terminal()
                    && let Some(helper) = self.editor.helper()
                {
                    let _ = writeln!(io::stdout(), "{WIPE_ABOVE}> {}", helper.paint(offer, None));
                }
                Input::Accepted
            }
            (input, _) => input,
        })
    }

    fn read_line(
        &mut self,
        prompt: &str,
        unfinished: &str,
        offer: Option<&str>,
    ) -> io::Result<Input> {
        self.console.flush();
        if let Some(helper) = self.editor.helper_mut() {
            helper.prepare(self.console.theme(), unfinished, offer);
        }
        // With no line editor the prompt would go to standard output, which may be a file.
        let is_apart = is_dumb() && !io::stdout().is_terminal();
        if is_apart {
            let _ = io::stderr().write_all(prompt.as_bytes());
        }
        match self.editor.readline(if is_apart { "" } else { prompt }) {
            Ok(line) => Ok(Input::Line(line)),
            Err(ReadlineError::Interrupted | ReadlineError::Signal(_)) => Ok(Input::Interrupted),
            Err(ReadlineError::Eof) => Ok(Input::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                self.console.warn(
                    "warning:",
                    "that line was not UTF-8, and is dropped; check the terminal's encoding",
                );
                Ok(Input::Line(String::new()))
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

impl Host for Terminal<'_> {
    fn event(&mut self, event: Event) {
        let is_long = match &event {
            Event::Narration(origin, _) | Event::Command(origin, _) => {
                matches!(origin, Origin::Lesson(_))
            }
            Event::Response(response) => {
                matches!(response.result, Ok(Answer { body: Body::Help(_), .. }))
            }
            _ => false,
        };
        if is_long && self.console.is_screen() {
            self.console.hold();
        }
        self.console.event(event);
    }

    fn may_replace(&mut self, file: &str) -> bool {
        self.console.set_busy(false);
        let Ok(Input::Line(line)) = self.read_line(
            &format!("{} holds something else. Replace it? [y/N] ", visible(file)),
            "#",
            None,
        ) else {
            return false;
        };
        let answer = line.trim().to_ascii_lowercase();
        if !["y", "yes", "n", "no", ""].contains(&answer.as_str()) {
            self.unread = Some(line);
        }
        answer == "y" || answer == "yes"
    }

    fn pace(&mut self, lesson: &'static str) -> bool {
        self.demo = Demo::of_lesson(lesson);
        true
    }

    fn is_closed(&self) -> bool {
        self.console.is_closed()
    }
}
