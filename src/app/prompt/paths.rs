//! What Tab offers inside double quotes. Our strings have no escapes, so a name goes in as it is.

use std::path::Path;

use rustyline::completion::Pair;

use crate::render::is_control;
use crate::session::Place;

/// The file name at the end of `typed`, and what could stand in its place. `close` follows a file.
pub fn candidates<'a>(typed: &'a str, close: &str) -> (&'a str, Vec<Pair>) {
    let (folder, start) =
        typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries =
        Path::new(".").join(Place::default().resolve(&format!("\"{folder}\"")).0).read_dir();
    let pair = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let fits = name.starts_with(start)
            && !name.contains(|c: char| is_control(c) || c == '"')
            && (!name.starts_with('.') || !start.is_empty());
        fits.then(|| Pair {
            replacement: format!("{name}{}", if entry.path().is_dir() { "/" } else { close }),
            display: name,
        })
    };
    let mut found: Vec<Pair> = entries.into_iter().flatten().flatten().filter_map(pair).collect();
    found.sort_by(|a, b| a.display.cmp(&b.display));
    (start, found)
}
