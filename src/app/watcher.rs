//! `--watch`: runs a script afresh whenever it is saved, or a file that it reads.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::console::Console;
use super::input::Input;
use crate::answer::{Answer, Error, FileProblem, Message, Origin, Problem, Response};
use crate::program::Told;
use crate::query;
use crate::session::stamp::{Readings, Stamp, stamp};
use crate::session::{Event, Host, Session, Status};
use crate::syntax::{Source, Span};

const TICK: Duration = Duration::from_millis(60);

/// Runs until Ctrl-C, and returns how the last run ended. Each run starts from `session`.
pub fn watch(path: &Path, session: &Session, console: &mut Console) -> Status {
    let mut files: Vec<(PathBuf, Stamp)> = vec![(path.to_owned(), None)];
    let (mut seen, mut status) = (vec![stamp(path)], Status::default());
    while !session.interrupt.load(Ordering::Relaxed) && !console.is_closed() {
        let now: Vec<Stamp> = files.iter().map(|(path, _)| stamp(path)).collect();
        let has_changed = files.iter().zip(&now).any(|((_, read), now)| read != now);
        // The files must have rested for one tick, or they may be half written.
        if has_changed && now[0].is_some() && now == seen {
            console.clear();
            let mut fork = session.fork();
            fork.readings = Readings(Some(vec![(path.to_owned(), now[0])]));
            status = run(path, &mut fork, console);
            files = fork.readings.0.unwrap_or_default();
            console.aside(&format!("(watching {}; Ctrl-C ends)", path.display()));
            console.flush();
        }
        seen = now;
        std::thread::sleep(TICK);
    }
    status
}

/// One run, and then a response that marks its end.
fn run(path: &Path, session: &mut Session, console: &mut Console) -> Status {
    let name = path.display().to_string();
    let outcome = Input::file(path).map_err(|(_, problem)| problem).and_then(|mut input| {
        input.place.origin = Origin::Watched(name.as_str().into());
        input.run(session, &mut Told::default(), console)
    });
    let result = match outcome {
        Ok(Status { failed: false, .. }) => {
            Ok(Answer::message(Message::Reloaded(name, query::counts(session.env()))))
        }
        failure => {
            let problem = failure.err().unwrap_or(FileProblem::HadFailures);
            let source = Source { text: name.clone(), line: 1, ..Source::default() };
            Err(Error::at(
                &source,
                Span { start: 0, end: name.len() as u32 },
                Problem::File(name, problem),
            ))
        }
    };
    let (origin, detail) = (&Origin::Direct, session.settings.detail);
    let response = Response { origin, line: 1, result, expected: None, detail, presented: false };
    console.event(Event::Response(&response));
    Status { failed: response.failed(), ..Status::default() }
}
