//! What goes wrong with files, and what there is to know about those that were read or written.

use super::declaration::Counts;
use crate::watch::Halt;

#[derive(Debug)]
pub enum FileProblem {
    Read(std::io::Error),
    Write(std::io::Error),
    TooLarge,
    /// A program, with those that it loads.
    ProgramTooLarge,
    /// Checking it would take too much memory.
    ProgramTooHeavy,
    /// A folder has no file with one of these extensions.
    NoPrograms(Vec<&'static str>),
    Utf32,
    /// It exists, and is not what this command writes.
    Foreign,
    /// It exists, and the session may lack what `--resume` could not bring back.
    MayHoldMore,
    /// With the extensions that would do.
    UnknownFormat(&'static [&'static str]),
    /// The picture is too large for this format.
    PictureTooLarge,
    LoadCycle(Vec<String>),
    LoadTooDeep,
    /// The script stopped at this line.
    LoadFailed(usize),
    /// It is a saved session, and the definition on this line was not accepted.
    LostDefinition(usize, String),
    /// The session would not open again, as this line of it would fail.
    WouldNotOpen(String, String),
    SessionTooLarge,
    SheetTooLarge,
    /// A watched script ran to its end, and some command failed.
    #[cfg(feature = "cli")]
    HadFailures,
    /// So many of its commands were past a limit that the rest is not read.
    KeepsFailing,
    /// While it was read.
    Interrupted,
    /// The making of its text was stopped.
    Unwritten(Halt),
    /// A stored session is damaged. It is kept in that file, and so many commands of it failed.
    Damaged {
        aside: Option<String>,
        lost: usize,
        recovered: Counts,
    },
}

impl From<Halt> for FileProblem {
    fn from(halt: Halt) -> Self {
        Self::Unwritten(halt)
    }
}

/// Something to know about a file, beside the answer.
#[derive(Clone)]
pub enum FileNote {
    PartialPicture,
    /// The picture is this many characters wide.
    WidePicture(usize),
    UnicodeEngine,
    /// These later commands did not survive a `reload`.
    NotReplayed(Vec<String>),
}
