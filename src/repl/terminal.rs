//! The line editor together with the console.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;

use rustyline::config::{Behavior, BellStyle, ColorMode, CompletionType, Config};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;

use super::Demo;
use super::helper::Helper;
use crate::cli::{Console, is_dumb};
use crate::render::visible;
use crate::session::{Event, Host, Session};

pub type Editor = rustyline::Editor<Helper, DefaultHistory>;

const HISTORY_ENTRIES: usize = 10_000;

pub enum Input {
    Line(String),
    /// Enter on the command that a demo offers.
    Accepted,
    Interrupted,
    End,
}

pub struct Terminal<'a> {
    pub console: &'a mut Console,
    pub editor: Editor,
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
            Config::builder().max_history_size(HISTORY_ENTRIES).map_err(io::Error::other)?;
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
        Ok(Self { console, editor, demo, unread: None })
    }

    /// Reads what follows the `unfinished` command, if there is one, or offers a demo's command.
    pub fn read(&mut self, unfinished: &str, offer: Option<&str>) -> io::Result<Input> {
        if let Some(line) = self.unread.take() {
            return Ok(Input::Line(line));
        }
        let prompt = match offer.filter(|_| is_dumb()) {
            Some(offer) => format!(
                "> {}  [Enter] ",
                offer.lines().map(visible).collect::<Vec<_>>().join("\n. ")
            ),
            None => if unfinished.is_empty() { "> " } else { ". " }.to_owned(),
        };
        Ok(match (self.read_line(&prompt, unfinished, offer)?, offer) {
            (Input::Line(line), Some(offer)) if line.trim().is_empty() => {
                // The editor has wiped the offer, which was only a hint. Put it back for the audience.
                if let Some(helper) =
                    self.editor.helper().filter(|_| !is_dumb() && io::stdout().is_terminal())
                {
                    let _ = writeln!(io::stdout(), "\x1b[A\r\x1b[K> {}", helper.paint(offer, None));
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
        match self.editor.readline(prompt) {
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
        self.console.event(event);
    }

    fn confirm(&mut self, question: &str) -> bool {
        self.console.set_busy(false);
        let Ok(Input::Line(line)) =
            self.read_line(&format!("{} [y/N] ", visible(question)), "#", None)
        else {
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
