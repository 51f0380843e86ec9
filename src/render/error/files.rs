//! Refusals about files.

use super::report::Report;
use crate::answer::{Damage, FileProblem, ImportProblem};
use crate::limits;
use crate::render::page::words::{counted, counts, series, thousands};
use crate::render::text::notes;

use std::io::ErrorKind;

fn cause(error: &std::io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "no such file or folder".to_owned(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}

pub fn import_report(problem: &ImportProblem) -> Report {
    let how =
        "set `JAVA_HOME` to the folder of a JDK, version 9 or later, or put its `java` on `PATH`";
    let (name, damage) = match problem {
        ImportProblem::NoJdk(None) => return Report::new("no JDK was found").note(how),
        ImportProblem::NoJdk(Some(home)) => {
            return Report::new(format!("{home} is no JDK: it has neither lib/modules nor jmods"))
                .note(how);
        }
        ImportProblem::NotFound(name) => {
            let report = Report::new(format!("`{name}` is not on the class path"));
            return report.note(
                "a package is imported as in `import java.util.*`, and a jar as in `import \
                 \"FILE\"`",
            );
        }
        ImportProblem::NoClasses(name) => {
            return Report::new(format!("{name} has no class file in it"));
        }
        ImportProblem::Damaged(name, damage) => (name, damage),
    };
    let what = match damage {
        Damage::Unreadable(error) => format!("cannot be read: {}", cause(error)),
        Damage::NoClassFile => "is no class file".to_owned(),
        Damage::NoArchive => "is no jar, or is cut short".to_owned(),
        Damage::Truncated => "is cut short".to_owned(),
        Damage::Malformed => "is damaged".to_owned(),
        Damage::Newer(version) => {
            format!("is for Java {}, which is newer than this program", version.saturating_sub(44))
        }
        Damage::Compression => "is compressed in a way that this program cannot read".to_owned(),
        Damage::TooLarge => {
            format!("is past the limit of {} MB for a class", limits::CLASS_BYTES >> 20)
        }
        Damage::TooMany => format!("is past the limit of {} classes", thousands(limits::CLASSES)),
        Damage::TooDeep => format!(
            "has a type past the limit of {} levels or {} parameters",
            limits::JAVA_NESTING,
            limits::ARITY / 2
        ),
    };
    Report::new(format!("{name} {what}"))
}

pub fn file_report(name: &str, problem: &FileProblem) -> Report {
    let kept = |why: &str| {
        Report::new(format!("{name} exists, and {why}"))
            .note("to replace it, put `force` after the file name")
            .unchanged()
    };
    match problem {
        FileProblem::Read(error) => Report::new(format!("cannot read {name}: {}", cause(error))),
        FileProblem::Write(error) => {
            Report::new(format!("cannot write {name}: {}", cause(error))).unchanged()
        }
        FileProblem::NoPrograms(extensions) => {
            let endings = series(extensions.iter().map(|own| format!("`.{own}`")), "or");
            Report::new(format!("{name} is a folder with no program in it"))
                .note(format!("the name of a program ends in {endings}"))
        }
        FileProblem::TooLarge => Report::new(format!(
            "{name} is past the limit of {} MB for input",
            limits::INPUT_BYTES >> 20
        )),
        FileProblem::ProgramTooLarge => Report::new(format!(
            "{name} is past the limit of {} MB for a program and the files that it loads",
            limits::PROLOG_BYTES >> 20
        )),
        FileProblem::ProgramTooHeavy => Report::new(format!(
            "{name} is past the limit of {} MB for the clauses and predicates of a program",
            thousands(limits::PROLOG_MEMORY >> 20)
        ))
        .note("that is room for about a million small predicates, or five million facts"),
        FileProblem::Utf32 => Report::new(format!("{name} is in UTF-32")).note("save it as UTF-8"),
        FileProblem::Foreign => kept("holds something that this command did not write"),
        FileProblem::MayHoldMore => kept("may hold work that could not be resumed"),
        FileProblem::UnknownFormat(formats) => {
            Report::new(format!("cannot tell the format of {name}")).note(format!(
                "end its name in {}",
                series(formats.iter().map(|format| format!("`.{format}`")), "or")
            ))
        }
        FileProblem::PictureTooLarge => Report::new(format!("the picture is too large for {name}"))
            .note(
                "a `.dot` file can hold it; or draw the part around some types: export order K, L \
                 \"FILE\"",
            ),
        FileProblem::LoadCycle(files) => Report::new(format!(
            "these scripts load each other in a cycle: {}",
            files.join(" loads ")
        )),
        FileProblem::LoadTooDeep => Report::new(format!(
            "past the limit of {} scripts that load one another",
            limits::LOAD_DEPTH
        )),
        FileProblem::LoadFailed(line) => {
            Report::new(format!("{name} was not loaded, as its line {line} failed")).unchanged()
        }
        FileProblem::LostDefinition(line, command) => Report::new(format!(
            "{name} does not open whole: `{command}` on line {line} would be missing"
        )),
        FileProblem::WouldNotOpen(command, why) => {
            Report::new(format!("{name} was not written, as it would not open again"))
                .note(format!("`{command}` would fail: {why}"))
        }
        FileProblem::SessionTooLarge => Report::new(format!(
            "{name} was not written, as it would be past the limit of {} MB for input",
            limits::INPUT_BYTES >> 20
        )),
        FileProblem::SheetTooLarge => Report::new(format!(
            "{name} would be past the limit of {} MB for a sheet",
            limits::SHEET_BYTES >> 20
        )),
        #[cfg(feature = "cli")]
        FileProblem::HadFailures => Report::new(format!("some commands of {name} failed")),
        FileProblem::KeepsFailing => Report::new(format!(
            "{} commands of {name} were past a limit, so the rest is not read",
            thousands(limits::REFUSALS)
        )),
        FileProblem::Interrupted => Report::new(format!("{name} was interrupted")),
        FileProblem::Unwritten(halt) => Report::new(format!(
            "{name} was not written, as the command stopped: {}",
            notes::halt(*halt)
        ))
        .unchanged(),
        FileProblem::Damaged { aside, lost, recovered } => {
            Report::new(format!("{name} is damaged, so the session may not be whole"))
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
