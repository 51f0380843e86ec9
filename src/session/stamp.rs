//! Tells whether a file has changed, without reading it.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// `None` while there is no such file, as when an editor has moved it away.
pub type Stamp = Option<(SystemTime, u64, Identity)>;

/// What differs even after a file is replaced by one of the same size and time.
type Identity = (u64, i64, i64);

/// The files and folders that commands have looked for, each as it was then. They are noted only
/// once somebody has asked for that.
#[derive(Default)]
pub struct Readings(pub Option<Vec<(PathBuf, Stamp)>>);

impl Readings {
    /// One that is missing counts too, as it may come.
    pub fn note(&mut self, path: &Path) {
        if let Some(files) = &mut self.0 {
            files.push((path.to_owned(), stamp(path)));
        }
    }
}

pub fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    #[cfg(unix)]
    let identity = {
        use std::os::unix::fs::MetadataExt;
        (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
    };
    #[cfg(not(unix))]
    let identity = (u64::from(crc32fast::hash(&std::fs::read(path).unwrap_or_default())), 0, 0);
    Some((metadata.modified().ok()?, metadata.len(), identity))
}
