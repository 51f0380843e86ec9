//! What the terminal can do.

pub fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|term| {
        ["dumb", "cons25", "emacs"].iter().any(|dumb| term.eq_ignore_ascii_case(dumb))
    })
}

#[cfg(unix)]
use std::os::fd::AsFd as Stream;
#[cfg(windows)]
use std::os::windows::io::AsHandle as Stream;

/// Columns and lines.
pub fn size(stream: impl Stream) -> (usize, usize) {
    terminal_size::terminal_size_of(stream)
        .map_or((80, 24), |(width, height)| (width.0.into(), height.0.into()))
}

pub const CLEAR: &str = "\x1b[H\x1b[2J";
/// Wipes the line above the cursor, and goes there.
pub const WIPE_ABOVE: &str = "\x1b[A\r\x1b[K";
