//! The prompt.
//!
//! Whatever the line editor hands over, one line or a whole paste, goes to the same `Reader` that
//! scripts use; it says when a command is complete.

mod complete;
mod context;
mod demo;
mod helper;
mod store;
mod terminal;

pub use demo::Demo;
pub use store::Store;

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::cli::Console;
use crate::render::{Page, Style};
use crate::session::{Host, Place, Session, Status};
use crate::syntax::{Item, Reader, Statement, tidy};
use terminal::{Input, Terminal};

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
    // While a line is edited, Ctrl-C is a key. This handler is for the time in between.
    let interrupt = session.interrupt.clone();
    signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt.clone())?;
    (console.echo, console.narrate) = (false, false);
    if demo.is_over() {
        greet(console);
    }
    store.start_at(session.revision());
    let session = Rc::new(RefCell::new(session));
    let mut terminal = Terminal::new(console, session.clone(), demo)?;
    store.load_history(&mut terminal.editor, terminal.console);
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
        repl.store.keep(&repl.session.borrow(), repl.terminal.console);
    }
    Ok(repl.status.failed)
}

fn greet(console: &mut Console) {
    let mut page = Page::new(console.theme());
    page.line(0).put(Style::Strong, concat!("subtyper ", env!("CARGO_PKG_VERSION")));
    page.line(0)
        .prose("`example tour` is a ten-minute lesson, `help` lists the commands, Ctrl-D leaves.");
    console.say(&page.finish());
}

impl Repl<'_> {
    /// Reads one input and acts on it.
    fn turn(&mut self) -> io::Result<()> {
        let offer = if self.reader.is_unfinished() {
            None
        } else {
            self.terminal.demo.advance(self.terminal.console)
        };
        self.interrupt.store(false, Ordering::Relaxed);
        let input = self.terminal.read(self.reader.unfinished(), offer.as_deref())?;
        // A terminal with no line editor reports Ctrl-C only by the signal.
        if self.interrupt.swap(false, Ordering::Relaxed) {
            self.reader.discard();
        }
        match input {
            Input::Accepted => {
                if let Some((statement, place)) = self.terminal.demo.take() {
                    self.execute(statement, &place);
                }
            }
            Input::Line(line) => {
                let entry = format!("{}{line}", self.reader.unfinished());
                self.reader.feed(tidy(line) + "\n");
                // Before anything runs, so that a kill cannot lose it.
                self.store.record(
                    &mut self.terminal.editor,
                    entry.trim_end(),
                    self.terminal.console,
                );
                self.drain();
            }
            Input::Interrupted if offer.is_some() => self.terminal.demo.stop(self.terminal.console),
            Input::Interrupted => self.reader.discard(),
            Input::End => {
                self.reader.end();
                self.drain();
                self.status.quit = true;
            }
        }
        Ok(())
    }

    fn drain(&mut self) {
        while let Some(item) = self.reader.next_item() {
            let Item::Command(statement) = item else { continue };
            self.execute(statement, &Place::default());
            if self.status.quit || self.interrupt.load(Ordering::Relaxed) {
                self.reader.discard();
            }
        }
    }

    fn execute(&mut self, statement: Statement, place: &Place) {
        // A run of pasted declarations is kept once, at its end: nothing in it can take long.
        if !statement.declares() {
            self.store.keep(&self.session.borrow(), self.terminal.console);
        }
        let status = self.session.borrow_mut().execute(statement, place, &mut self.terminal);
        self.terminal.console.flush();
        self.status = Status {
            failed: self.status.failed || status.failed,
            quit: status.quit || self.terminal.is_closed(),
        };
    }
}
