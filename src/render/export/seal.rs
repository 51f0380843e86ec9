//! What tells exported files apart: their extension, and the comment on their first line that
//! marks them as ours and unedited.

use std::path::Path;

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// `text` after its seal, which is a comment between `open` and `close`.
pub fn sealed(open: &str, close: &str, text: &str) -> String {
    format!("{open} {}{close}\n{text}", seal(text))
}

fn seal(text: &str) -> String {
    format!("Exported by subtyper, checksum {:08x}", crc32fast::hash(text.as_bytes()))
}

/// Whether `text` is an exported file that nobody has edited. Converted line ends are no edit.
pub fn is_exported(text: &str) -> bool {
    text.replace("\r\n", "\n")
        .split_once('\n')
        .is_some_and(|(first, rest)| first.contains(&seal(rest)))
}
