//! Flags in, exit status out.

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::sync::atomic::Ordering;

use super::console::Console;
use super::flags::Flags;
use super::input::{Input, Unreadable};
use super::prompt::{self, Demo};
use super::store::Store;
use super::{signals, watcher};
use crate::answer::{Detail, FileProblem};
use crate::program::Told;
use crate::session::{Script, Session, Status};

/// Runs the `subtyper` program on this process's arguments and standard streams.
pub fn main() -> ExitCode {
    let flags = Flags::read();
    signals::survive_large_files();
    let (mut console, mut session) = (Console::new(&flags), Session::default());
    session.settings.detail = if flags.json { Detail::Whole } else { Detail::Brief };
    session.settings.timeout = flags.timeout.map_or(session.settings.timeout, |timeout| timeout.0);
    session.settings.denies_warnings = flags.deny_warnings;
    if let Some(seed) = flags.seed {
        session.seed_exercises(seed);
    }
    let outcome = run(&flags, &mut session, &mut console);
    // Freeing a large session would only delay the exit.
    std::mem::forget(session);
    if let Err((name, problem)) = &outcome {
        console.file_error(name, problem);
    }
    match (outcome, console.close()) {
        (Ok(status), true) if !status.has_unreadable => u8::from(status.failed).into(),
        _ => 2.into(),
    }
}

fn terminal_failure(error: io::Error) -> Unreadable {
    ("the terminal".to_owned(), FileProblem::Read(error))
}

fn run(flags: &Flags, session: &mut Session, console: &mut Console) -> Result<Status, Unreadable> {
    if let Some(text) = flags.generated() {
        console.write(&text);
        return Ok(Status::default());
    }
    let reads_on = flags.interactive
        || flags.files.is_empty() && flags.commands.is_empty() && flags.watch.is_none();
    let prompts = (reads_on || flags.demo) && io::stdin().is_terminal();
    let mut inputs = Vec::new();
    for path in &flags.files {
        if flags.demo {
            inputs.push(Input::file_or_lesson(path)?);
        } else {
            inputs.extend(Input::all_at(path)?);
        }
    }
    if let Some(path) = &flags.watch {
        Script::open(path).map_err(|problem| (path.display().to_string(), problem))?;
    }
    let demo = if prompts && flags.demo {
        Demo::new(std::mem::take(&mut inputs))
    } else {
        Demo::default()
    };
    let mut line = 1;
    for command in &flags.commands {
        inputs.push(Input::direct(
            "the command",
            Script::starting_at(io::Cursor::new(command.clone()), line),
        ));
        line += command.lines().count().max(1);
    }
    if reads_on && !prompts {
        inputs.push(Input::standard());
    }
    if prompts || flags.watch.is_some() {
        signals::catch_interrupts(session.interrupt.clone()).map_err(terminal_failure)?;
    }

    let mut store = Store::locate(session);
    let resumed = !flags.resume || store.resume(session, console, prompts);
    let mut status = match run_all(inputs, prompts || flags.watch.is_some(), session, console) {
        Err((name, problem @ FileProblem::Interrupted)) if prompts => {
            console.file_error(&name, &problem);
            session.interrupt.store(false, Ordering::Relaxed);
            Status::default()
        }
        other => other?,
    };
    status.failed |= !resumed;
    if status.quit {
        return Ok(status);
    } else if let Some(path) = &flags.watch {
        status.failed |= watcher::watch(path, session, console).failed;
    } else if prompts {
        status.failed |=
            prompt::run(std::mem::take(session), console, store, demo).map_err(terminal_failure)?;
    }
    Ok(status)
}

/// `goes_on` says whether anything comes after the inputs.
fn run_all(
    inputs: Vec<Input>,
    goes_on: bool,
    session: &mut Session,
    console: &mut Console,
) -> Result<Status, Unreadable> {
    let (mut status, mut told) = (Status::default(), Told::default());
    let last_file = inputs.iter().rposition(|input| input.path.is_some());
    // Programs that are only checked do not see one another.
    let are_apart = !goes_on && inputs.iter().all(|input| input.is_program);
    for (at, mut input) in inputs.into_iter().enumerate() {
        let base = if Some(at) == last_file {
            input.path.clone().map(|path| (path, session.base()))
        } else {
            None
        };
        let last = if are_apart {
            input.run(&mut session.fork(), &mut told, console)
        } else {
            input.run(session, &mut told, console)
        };
        if let Some((path, base)) = base {
            session.will_reload(&path, Some(base));
        }
        match last {
            Ok(last) => {
                status.failed |= last.failed;
                status.quit = last.quit;
            }
            Err(problem) if input.is_program && !matches!(problem, FileProblem::Interrupted) => {
                console.file_error(&input.name, &problem);
                status.has_unreadable = true;
            }
            Err(problem) => return Err((input.name, problem)),
        }
        if status.quit {
            break;
        }
    }
    Ok(status)
}
