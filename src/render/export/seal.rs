//! The comment on the first line of every exported file, which tells ours from edited ones.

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
