//! The loop of the prompt.
//!
//! Whatever the line editor hands over, one line or a whole paste, goes to the same `Reader` that
//! scripts use; it says when a command is complete.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::demo::Demo;
use super::terminal::{Input, Terminal};
use crate::app::console::Console;
use crate::app::signals;
use crate::app::store::Store;
use crate::render::{Page, Style};
use crate::session::{Host, Place, Session, Status};
use crate::syntax::token::Word;
use crate::syntax::{Item, Parsed, Reader, Supply, tidy};

struct Repl<'a> {
    /// Shared with the line editor, which completes names from it.
    session: Rc<RefCell<Session>>,
    terminal: Terminal<'a>,
    store: Store,
    reader: Reader,
    interrupt: Arc<AtomicBool>,
    status: Status,
}

/// Runs the prompt until the user leaves, and says whether any command failed.
pub fn run(
    session: Session,
    console: &mut Console,
    mut store: Store,
    demo: Demo,
) -> io::Result<bool> {
    signals::restore_terminal_at_end()?;
    let interrupt = session.interrupt.clone();

    (console.echo, console.narrate) = (false, false);
    if demo.is_over() {
        greet(console, &store);
    }
    store.start_at(session.revision());
    let session = Rc::new(RefCell::new(session));
    let terminal = Terminal::new(console, session.clone(), demo)?;

    let mut repl = Repl {
        session,
        terminal,
        store,
        reader: Reader::default(),
        interrupt,
        status: Status::default(),
    };
    while !repl.status.quit {
        repl.turn()?;
        repl.store.keep(&mut repl.session.borrow_mut(), repl.terminal.console);
    }
    Ok(repl.status.failed)
}

fn greet(console: &mut Console, store: &Store) {
    let mut page = Page::new(console.theme());
    page.line(0).put(Style::Strong, concat!("subtyper ", env!("CARGO_PKG_VERSION")));
    page.line(0)
        .prose("`example tour` is a ten-minute lesson, `help` lists the commands, Ctrl-D leaves.");
    if store.has_work() {
        page.line(0).prose("`resume` brings back the declarations of your last prompt.");
    }
    console.say(&page.finish());
}

impl Repl<'_> {
    /// Reads one input and acts on it.
    fn turn(&mut self) -> io::Result<()> {
        let offer = if self.reader.is_unfinished() {
            None
        } else {
            self.terminal.demo.advance(&self.session.borrow(), self.terminal.console)
        };
        self.interrupt.store(false, Ordering::Relaxed);
        let input = self.terminal.read(self.reader.unfinished(), offer.as_deref())?;
        // A terminal with no line editor reports Ctrl-C only by the signal.
        if self.interrupt.swap(false, Ordering::Relaxed) {
            self.reader.discard();
        }
        match input {
            Input::Accepted => {
                let taken = self.terminal.demo.take(&self.session.borrow());
                if let Some((parsed, place)) = taken {
                    self.execute(parsed, &place);
                }
            }
            Input::Line(line) if offer.is_some() && line.trim().eq_ignore_ascii_case("back") => {
                self.terminal.demo.back(&mut self.session.borrow_mut(), self.terminal.console)
            }
            Input::Line(line) => {
                self.take_up_notation(&line);
                let entry = format!("{}{line}", self.reader.unfinished());
                self.reader.feed(tidy(line) + "\n", Supply::Open);
                // Before anything runs, so that a kill cannot lose it.
                self.terminal.record(entry.trim_end(), self.session.borrow().env());
                self.drain();
            }
            Input::Interrupted if offer.is_some() => self.terminal.demo.stop(self.terminal.console),
            Input::Interrupted => self.reader.discard(),
            Input::End => {
                self.reader.feed(String::new(), Supply::Ended);
                self.drain();
                self.status.quit = true;
            }
        }
        Ok(())
    }

    /// In an empty session, a line that reads only in another notation makes that the session's.
    fn take_up_notation(&mut self, line: &str) {
        let session = self.session.borrow();
        let is_fresh = session.env().is_empty() && !self.reader.is_unfinished();
        let first = line.lines().find(|own| !own.trim().is_empty()).unwrap_or_default();
        let command = is_fresh.then(|| session.notation_for(first)).flatten();
        drop(session);
        if let Some(command) = command
            && let Some(parsed) = Parsed::of(&command)
        {
            self.terminal.console.aside(&format!(
                "that is no command of the paper's notation, so `{command}` comes first"
            ));
            self.execute(parsed, &Place::default());
        }
    }

    fn drain(&mut self) {
        loop {
            let Some(item) = self.reader.next_item(self.session.borrow().env()) else { return };
            let Item::Command(parsed) = item else { continue };
            self.execute(parsed, &Place::default());
            if self.status.quit || self.interrupt.load(Ordering::Relaxed) {
                self.reader.discard();
            }
        }
    }

    fn execute(&mut self, parsed: Parsed, place: &Place) {
        // A run of pasted declarations is kept once, at its end: nothing in it can take long.
        if !parsed.is_declaration() || parsed.word == Some(Word::Def) {
            self.store.keep(&mut self.session.borrow_mut(), self.terminal.console);
        }
        let status = self.session.borrow_mut().execute(parsed, place, &mut self.terminal);
        self.terminal.show_held();
        self.status = Status {
            failed: self.status.failed || status.failed,
            quit: status.quit || self.terminal.is_closed(),
            ..status
        };
    }
}
