//! The history file, in rustyline's V2 format: a line to an entry, with `\\` and `\n` as escapes.
//!
//! The editor's own reading stops at one bad byte, and its append rewrites the file in place. Ours
//! only appends, and shortens the file in one atomic step.

use std::fs::{self, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::app::console::Console;
use crate::app::store::{data_file, make_folder_for};
use crate::session::files::{self, Care};

pub const ENTRIES: usize = 10_000;
/// A longer entry, such as a large paste, stays out of the history.
pub const LONGEST_ENTRY: usize = 100_000;
/// Bytes at the end of the file that are read.
const READ: u64 = 64 << 20;
const HEADER: &str = "#V2\n";

pub struct HistoryFile {
    path: Option<PathBuf>,
    warned: bool,
}

fn unescape(line: &str) -> String {
    line.split(r"\\").map(|part| part.replace(r"\n", "\n")).collect::<Vec<String>>().join(r"\")
}

fn read(path: &Path) -> io::Result<Vec<String>> {
    let (mut file, mut bytes) = (fs::File::open(path)?, Vec::new());
    let start = file.seek(SeekFrom::Start(path.metadata()?.len().saturating_sub(READ)))?;
    file.read_to_end(&mut bytes)?;
    let is_escaped = start > 0 || bytes.starts_with(HEADER.trim_end().as_bytes());
    let lines: Vec<&[u8]> =
        bytes.split_inclusive(|&byte| byte == b'\n').skip(is_escaped.into()).collect();
    let kept = &lines[lines.len().saturating_sub(ENTRIES)..];
    if is_escaped && (start > 0 || lines.len() > 2 * ENTRIES) {
        // If this fails, the file just stays long.
        let _ = files::write_atomically(
            path,
            &[HEADER.as_bytes(), &kept.concat()].concat(),
            Care::Durable,
        );
    }
    let entry = |line: &&[u8]| {
        let line = String::from_utf8_lossy(line);
        let line = line.trim_end_matches(['\r', '\n']);
        if is_escaped { unescape(line) } else { line.to_owned() }
    };
    Ok(kept.iter().map(entry).collect())
}

fn append(path: &Path, entry: &str) -> io::Result<()> {
    make_folder_for(path)?;
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.read(true).append(true).create(true).open(path)?;
    let (length, mut last) = (file.metadata()?.len(), [b'\n']);
    if length > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
    }
    let start = if length == 0 {
        HEADER
    } else if last == [b'\n'] {
        ""
    } else {
        "\n"
    };
    let line = format!("{start}{}\n", entry.replace('\\', r"\\").replace('\n', r"\n"));
    file.write_all(line.as_bytes()).inspect_err(|_| _ = file.set_len(length))
}

impl HistoryFile {
    pub fn locate() -> Self {
        let path = match std::env::var_os("SUBTYPER_HISTORY") {
            Some(path) => (!path.is_empty()).then(|| path.into()),
            None => data_file("history"),
        };
        // A device such as /dev/null turns the history off.
        Self {
            path: path.filter(|path: &PathBuf| !path.exists() || path.is_file() || path.is_dir()),
            warned: false,
        }
    }

    pub fn entries(&mut self, console: &mut Console) -> Vec<String> {
        let entries =
            self.path.as_deref().filter(|path| path.is_file()).map_or(Ok(Vec::new()), read);
        entries
            .inspect_err(|error| {
                self.warn(console, &format!("the history cannot be read ({error})"))
            })
            .unwrap_or_default()
    }

    pub fn append(&mut self, entry: &str, console: &mut Console) {
        if let Some((path, Err(error))) =
            self.path.as_ref().map(|path| (path.display().to_string(), append(path, entry)))
        {
            self.warn(console, &format!("the history cannot be kept in {path} ({error})"));
        }
    }

    fn warn(&mut self, console: &mut Console, text: &str) {
        if !std::mem::replace(&mut self.warned, true) {
            console.warn("warning:", text);
        }
    }
}
