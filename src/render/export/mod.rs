//! Pictures as files. Each becomes a `graph`, which DOT takes as it is; for SVG and LaTeX it is
//! laid out as a `drawing`.

mod dot;
mod drawing;
mod graph;
mod latex;
mod svg;

use std::path::Path;

use crate::answer::Picture;
use drawing::Drawing;
use graph::Graph;

/// In a comment on the first line of every exported file.
const SIGNATURE: &str = "Exported by subtyper";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Dot,
    Svg,
    Latex,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "dot" | "gv" => Some(Self::Dot),
            "svg" => Some(Self::Svg),
            "tex" => Some(Self::Latex),
            _ => None,
        }
    }
}

/// `None` if the picture is too large for the format.
pub fn render(picture: &Picture, format: Format) -> Option<String> {
    let graph = Graph::of(picture);
    let drawing = || {
        if matches!(picture, Picture::Derivation(..)) {
            Some(Drawing::proof(&graph))
        } else {
            Drawing::layered(&graph)
        }
    };
    match format {
        Format::Dot => Some(dot::render(&graph)),
        Format::Svg => Some(svg::render(&drawing()?)),
        Format::Latex => latex::render(&drawing()?),
    }
}

/// The first line of `text`, as a comment between `open` and `close`, and then `text`.
fn sealed(open: &str, close: &str, text: &str) -> String {
    format!("{open} {SIGNATURE}, checksum {:08x}{close}\n{text}", crc32fast::hash(text.as_bytes()))
}

/// Whether `text` is an exported picture that nobody has edited.
pub fn is_exported(text: &str) -> bool {
    text.split_once('\n').is_some_and(|(first, rest)| {
        sealed("", "", rest).lines().next().is_some_and(|seal| first.contains(seal))
    })
}

/// What the user should know before using the file.
pub fn advice(text: &str, format: Format) -> Option<&'static str> {
    (format == Format::Latex && latex::needs_unicode_engine(text)).then_some(
        "some names need `xelatex` or `lualatex`; `pdflatex` shows their letters as code points",
    )
}
