//! Refusals about files.

use crate::answer::FileProblem;
use crate::answer::Wording;
use crate::limits;
use crate::render::page::words::{counted, counts, series, thousands};
use crate::render::text::notes;

use std::io::ErrorKind;

pub fn cause(error: &std::io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "no such file or folder".to_owned(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}

pub fn file_report(name: &str, problem: &FileProblem) -> Wording {
    let kept = |why: &str| {
        Wording::new(format!("{name} exists, and {why}"))
            .note("to replace it, put `force` after the file name")
            .unchanged()
    };
    match problem {
        FileProblem::Read(error) => Wording::new(format!("cannot read {name}: {}", cause(error))),
        FileProblem::Write(error) => {
            Wording::new(format!("cannot write {name}: {}", cause(error))).unchanged()
        }
        FileProblem::NoPrograms(extensions) => {
            let endings = series(extensions.iter().map(|own| format!("`.{own}`")), "or");
            Wording::new(format!("{name} is a folder with no program in it"))
                .note(format!("the name of a program ends in {endings}"))
        }
        FileProblem::TooLarge => Wording::new(format!(
            "{name} is past the limit of {} MB for input",
            limits::INPUT_BYTES >> 20
        )),
        FileProblem::ProgramTooLarge => Wording::new(format!(
            "{name} is past the limit of {} MB for a program and the files that it loads",
            limits::PROGRAM_BYTES >> 20
        )),
        FileProblem::ProgramTooHeavy => Wording::new(format!(
            "{name} is past the limit of {} MB for the clauses and predicates of a program",
            thousands(limits::PROGRAM_MEMORY >> 20)
        ))
        .note("that is room for about a million small predicates, or five million facts"),
        FileProblem::Utf32 => Wording::new(format!("{name} is in UTF-32")).note("save it as UTF-8"),
        FileProblem::Foreign => kept("holds something that this command did not write"),
        FileProblem::MayHoldMore => kept("may hold work that could not be resumed"),
        FileProblem::UnknownFormat(formats) => {
            Wording::new(format!("cannot tell the format of {name}")).note(format!(
                "end its name in {}",
                series(formats.iter().map(|format| format!("`.{format}`")), "or")
            ))
        }
        FileProblem::PictureTooLarge => {
            Wording::new(format!("the picture is too large for {name}")).note(
                "a `.dot` file can hold it; or draw the part around some types: export order K, L \
                 \"FILE\"",
            )
        }
        FileProblem::LoadCycle(files) => Wording::new(format!(
            "these scripts load each other in a cycle: {}",
            files.join(" loads ")
        )),
        FileProblem::LoadTooDeep => Wording::new(format!(
            "past the limit of {} scripts that load one another",
            limits::LOAD_DEPTH
        )),
        FileProblem::LoadFailed(line) => {
            Wording::new(format!("{name} was not loaded, as its line {line} failed")).unchanged()
        }
        FileProblem::LostDefinition(line, command) => Wording::new(format!(
            "{name} does not open whole: `{command}` on line {line} would be missing"
        )),
        FileProblem::WouldNotOpen(command, why) => {
            Wording::new(format!("{name} was not written, as it would not open again"))
                .note(format!("`{command}` would fail: {why}"))
        }
        FileProblem::SessionTooLarge => Wording::new(format!(
            "{name} was not written, as it would be past the limit of {} MB for input",
            limits::INPUT_BYTES >> 20
        )),
        FileProblem::SheetTooLarge => Wording::new(format!(
            "{name} would be past the limit of {} MB for a sheet",
            limits::SHEET_BYTES >> 20
        )),
        #[cfg(feature = "cli")]
        FileProblem::HadFailures => Wording::new(format!("some commands of {name} failed")),
        FileProblem::KeepsFailing => Wording::new(format!(
            "{} commands of {name} were past a limit, so the rest is not read",
            thousands(limits::REFUSALS)
        )),
        FileProblem::Interrupted => Wording::new(format!("{name} was interrupted")),
        FileProblem::Unwritten(halt) => Wording::new(format!(
            "{name} was not written, as the command stopped: {}",
            notes::halt(*halt)
        ))
        .unchanged(),
        FileProblem::Damaged { aside, lost, recovered } => {
            Wording::new(format!("{name} is damaged, so the session may not be whole"))
                .note(format!("recovered: {}", counts(recovered)))
                .maybe(
                    (*lost > 0).then(|| format!("{} could not be run", counted(*lost, "command"))),
                )
                .note(aside.as_ref().map_or_else(
                    || "no copy of the file could be made".to_owned(),
                    |aside| format!("the file is kept as {aside}"),
                ))
        }
    }
}
