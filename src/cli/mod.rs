//! The program: flags in, exit status out.

mod console;
mod flags;
mod progress;

pub use console::{Console, is_dumb};

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{CommandFactory, Parser};

use crate::answer::{FileProblem, Origin};
use crate::repl::{self, Demo, Store};
use crate::session::{Place, Script, Session, Status, lessons};
use flags::Flags;

/// Input that could not be read: its name, and why.
type Unreadable = (String, FileProblem);

/// A script that is yet to run.
pub struct Input {
    pub name: String,
    pub script: Script<'static>,
    pub place: Place,
}

/// Runs the `subtyper` program on this process's arguments and standard streams.
pub fn main() -> ExitCode {
    let flags = Flags::parse();
    // Past a limit on file size, a write should fail like any other, and not end the session.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default());
    let mut console = Console::new(&flags);
    let mut session = Session::default();
    session.settings.whole = flags.json;
    session.settings.timeout = flags.timeout.map_or(session.settings.timeout, |timeout| timeout.0);
    let outcome = run(&flags, &mut session, &mut console);
    // Freeing a large session would only delay the exit.
    std::mem::forget(session);
    if let Err((name, problem)) = &outcome {
        console.file_error(name, problem);
    }
    match (outcome, console.close()) {
        (Ok(status), true) => u8::from(status.failed).into(),
        _ => 2.into(),
    }
}

fn run(flags: &Flags, session: &mut Session, console: &mut Console) -> Result<Status, Unreadable> {
    if flags.man || flags.completions.is_some() {
        console.write(&generated(flags));
        return Ok(Status::default());
    }
    let reads_on = flags.interactive || flags.files.is_empty() && flags.commands.is_empty();
    let prompts = (reads_on || flags.demo) && io::stdin().is_terminal();
    let mut inputs = flags
        .files
        .iter()
        .map(|path| open(path, flags.demo))
        .collect::<Result<Vec<Input>, Unreadable>>()?;
    let demo = if prompts && flags.demo {
        Demo::new(std::mem::take(&mut inputs))
    } else {
        Demo::default()
    };
    let mut line = 1;
    for command in &flags.commands {
        let script = Script::starting_at(io::Cursor::new(command.clone()), line);
        inputs.push(Input { name: "the command".to_owned(), script, place: Place::default() });
        line += command.lines().count().max(1);
    }
    inputs.extend((reads_on && !prompts).then(standard_input));

    let mut store = (prompts || flags.resume).then(Store::locate);
    if let Some(store) = store.as_mut().filter(|_| flags.resume) {
        store.resume(session, console, prompts);
    }
    let mut status = Status::default();
    for Input { name, mut script, place } in inputs {
        let last = session.run(&mut script, &place, console).map_err(|problem| (name, problem))?;
        status = Status { failed: status.failed || last.failed, quit: last.quit };
        if status.quit {
            return Ok(status);
        }
    }
    if let Some(store) = store.filter(|_| prompts) {
        let failed = repl::run(std::mem::take(session), console, store, demo);
        status.failed |=
            failed.map_err(|error| ("the terminal".to_owned(), FileProblem::Read(error)))?;
    }
    Ok(status)
}

fn standard_input() -> Input {
    Input {
        name: "standard input".to_owned(),
        script: Script::new(io::stdin()),
        place: Place::default(),
    }
}

/// Opens a file. For a demo, the name of a built-in lesson will do.
fn open(path: &Path, demo: bool) -> Result<Input, Unreadable> {
    let name = path.display().to_string();
    let script = match lessons::find(&name).filter(|_| demo && !path.exists()) {
        _ if name == "-" => return Ok(standard_input()),
        Some(lesson) => Script::new(lesson.text.as_bytes()),
        None => Script::open(path).map_err(|problem| (name.clone(), problem))?,
    };
    Ok(Input { place: Place::default().inside(path, Origin::Script(name.clone())), name, script })
}

/// The shell completions or the man page.
fn generated(flags: &Flags) -> String {
    let mut bytes = Vec::new();
    match flags.completions {
        Some(shell) => {
            clap_complete::generate(shell, &mut Flags::command(), "subtyper", &mut bytes)
        }
        // Writing to memory cannot fail.
        None => _ = clap_mangen::Man::new(Flags::command()).render(&mut bytes),
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
