//! Writing files so that no work is lost: atomically, and with a seal that tells ours from theirs.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::limits;

/// The first line of a saved session, up to the checksum of the rest.
const SESSION_HEADER: &str = "# subtyper session, format 1, checksum ";

/// A script with the header that lets `save` recognise it.
pub fn seal(script: &str) -> String {
    format!("{SESSION_HEADER}{:08x}\n{script}", crc32fast::hash(script.as_bytes()))
}

/// Whether `text` is a saved session that nobody has edited.
pub fn is_sealed(text: &str) -> bool {
    let text = text.replace("\r\n", "\n");
    text.split_once('\n').is_some_and(|(_, script)| seal(script) == text)
}

/// Whether `path` holds something that `is_ours` does not recognise.
pub fn is_foreign(path: &Path, is_ours: impl Fn(&str) -> bool) -> bool {
    fs::metadata(path).is_ok_and(|metadata| {
        let recognised = || {
            metadata.len() <= limits::INPUT_BYTES
                && fs::read_to_string(path).is_ok_and(|text| is_ours(&text))
        };
        metadata.is_file() && metadata.len() > 0 && !recognised()
    })
}

/// Replaces the file in one step, so that a failure leaves the old one whole. With `durable`, it
/// also waits for the disk.
pub fn write_atomically(path: &Path, text: &str, durable: bool) -> io::Result<()> {
    // Through a link, so that the link stays one.
    let path = &path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::other("the file is read-only"));
        }
        _ => {}
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made like any other file, so that it gets the usual permissions.
    let made = tempfile::Builder::new()
        .prefix(".subtyper")
        .make_in(folder, |path| fs::File::create_new(path));
    let mut file = made.map_err(|error| io::Error::from(error.kind()))?;
    file.as_file_mut().write_all(text.as_bytes())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    if durable {
        file.as_file().sync_all()?;
    }
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
