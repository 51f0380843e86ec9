//! Which files are programs, and their text.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::language::Language;
use crate::answer::FileProblem;
use crate::syntax::{Decoder, Encoding, Parsed};

/// The bytes of a file that tell whether it is a script.
const START: u64 = 1 << 16;

/// The language that has the extension of `path`.
pub fn language_of<'a>(
    path: &Path,
    languages: &'a [Arc<dyn Language>],
) -> Option<&'a Arc<dyn Language>> {
    let extension = path.extension()?;
    languages.iter().find(|language| {
        language.extensions().iter().any(|own| extension.eq_ignore_ascii_case(own))
    })
}

/// A file is a program by its extension, unless its start does not read in that language and does as a
/// command. One that cannot be read is a program too, so that it stops no other.
pub fn is_program(path: &Path, languages: &[Arc<dyn Language>]) -> bool {
    let Some(language) = language_of(path, languages) else { return false };
    // A look at the start of a pipe would take that away.
    if path.exists() && !path.is_file() {
        return false;
    }
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(START).read_to_end(&mut bytes));
    let (Ok(_), Ok(start)) = (read, decode(&bytes)) else { return true };
    language.reads_start(&start) || !starts_with_a_command(&start)
}

fn starts_with_a_command(text: &str) -> bool {
    let Some(parsed) = Parsed::of(text) else { return false };
    parsed.command.is_ok_and(|command| command.prolog_goal().is_none())
}

/// The programs in `folder` and below it, by name. Hidden files and links to folders are passed over. A
/// folder that cannot be listed stands for itself, and is reported when it is read.
pub fn files_below(
    folder: &Path,
    languages: &[Arc<dyn Language>],
) -> Result<Vec<PathBuf>, FileProblem> {
    let (mut found, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(next) = folders.pop() {
        let entries = match next.read_dir() {
            Ok(entries) => entries,
            Err(error) if next == folder => return Err(FileProblem::Read(error)),
            Err(_) => {
                found.push(next);
                continue;
            }
        };
        for entry in entries.flatten() {
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else if is_program(&entry.path(), languages) {
                found.push(entry.path());
            }
        }
    }
    found.sort();
    if found.is_empty() {
        let extensions = languages.iter().flat_map(|language| language.extensions());
        return Err(FileProblem::NoPrograms(extensions.copied().collect()));
    }
    Ok(found)
}

/// The text of a file of at most `room` bytes.
pub fn decoded(path: &Path, room: u64) -> Result<String, FileProblem> {
    let metadata = path.metadata().map_err(FileProblem::Read)?;
    if metadata.is_dir() {
        return Err(FileProblem::Read(
            path.read_dir().err().unwrap_or(io::ErrorKind::IsADirectory.into()),
        ));
    } else if !metadata.is_file() {
        return Err(FileProblem::Read(io::Error::other("it is not a regular file")));
    } else if metadata.len() > room {
        return Err(FileProblem::ProgramTooLarge);
    }
    decode(&std::fs::read(path).map_err(FileProblem::Read)?)
}

fn decode(bytes: &[u8]) -> Result<String, FileProblem> {
    let mut decoder = Decoder::default();
    let (start, first) = decoder.decode(bytes);
    let (end, last) = decoder.decode(&[]);
    if [first, last].contains(&Encoding::Utf32) {
        Err(FileProblem::Utf32)
    } else {
        Ok(start + &end)
    }
}
