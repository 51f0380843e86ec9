//! Writing files so that no work is lost.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::limits;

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    /// It waits for the disk.
    Durable,
    #[cfg(feature = "cli")]
    Quick,
}

/// Where a chain of links ends, though nothing may be there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// Replaces the file in one step, so that a failure leaves the old one whole. A link stays a link.
pub fn write_atomically(path: &Path, bytes: &[u8], care: Care) -> io::Result<()> {
    let path = &path.canonicalize().or_else(|_| behind_links(path))?;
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
    file.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    if care == Care::Durable {
        file.as_file().sync_all()?;
    }
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
