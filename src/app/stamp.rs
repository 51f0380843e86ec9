//! Tells whether a file has changed, without reading it.

use std::path::Path;
use std::time::SystemTime;

/// `None` while there is no such file, as when an editor has moved it away.
pub type Stamp = Option<(SystemTime, u64, Identity)>;

/// What differs even after a file is replaced by one of the same size and time.
type Identity = (u64, i64, i64);

pub fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    #[cfg(unix)]
    let identity = {
        use std::os::unix::fs::MetadataExt;
        (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
    };
    #[cfg(not(unix))]
    let identity = (u64::from(crc32fast::hash(&std::fs::read(path).ok()?)), 0, 0);
    Some((metadata.modified().ok()?, metadata.len(), identity))
}
