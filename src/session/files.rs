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

const PREFIX: &str = ".subtyper";
const SUFFIX: &str = ".unfinished";

/// Removes the temporary files that a killed run has left in `folder`. A live run has its own locked.
fn clear_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let is_ours =
            name.to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX));
        let Some(metadata) = is_ours.then(|| entry.metadata().ok()).flatten() else { continue };
        // An empty one that is new may be about to be locked.
        let is_old =
            metadata.modified().is_ok_and(|time| time.elapsed().is_ok_and(|age| age.as_secs() > 0));
        if metadata.is_file()
            && (metadata.len() > 0 || is_old)
            && fs::File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        {
            // One that cannot be removed does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// A new file that is never more open to others than `permissions` say.
fn create(path: &Path, permissions: Option<&fs::Permissions>) -> io::Result<fs::File> {
    let mut options = fs::File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    if let Some(permissions) = permissions {
        use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
        options.mode(permissions.mode());
    }
    let file = options.open(path)?;
    if let Some(permissions) = permissions {
        file.set_permissions(permissions.clone())?;
    }
    // Not every file system has locks.
    let _ = file.try_lock();
    Ok(file)
}

/// Replaces the file in one step, so that a failure leaves the old one whole. A link stays a link.
pub fn write_atomically(path: &Path, bytes: &[u8], care: Care) -> io::Result<()> {
    write_like(path, path, bytes, care)
}

/// The same, with the permissions of `model` if that exists.
pub fn write_like(model: &Path, path: &Path, bytes: &[u8], care: Care) -> io::Result<()> {
    let permissions = fs::metadata(model).ok().map(|model| model.permissions());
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
    clear_leftovers(folder);
    let made = tempfile::Builder::new()
        .prefix(PREFIX)
        .suffix(SUFFIX)
        .make_in(folder, |path| create(path, permissions.as_ref()));
    let mut file = made.map_err(|error| io::Error::from(error.kind()))?;
    file.as_file_mut().write_all(bytes)?;
    if care == Care::Durable {
        file.as_file().sync_all()?;
    }
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
