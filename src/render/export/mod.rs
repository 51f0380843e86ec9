//! Pictures and sheets as files. A picture becomes a `graph`, which DOT takes as it is; for SVG
//! and LaTeX it is laid out as a `drawing`.

mod dot;
mod drawing;
mod graph;
mod latex;
mod seal;
mod sheet;
mod svg;
mod tex;
mod text;

pub use seal::is_exported;
pub use sheet::Sheet;

use std::path::Path;

use crate::answer::{FileNote, FileProblem, Note, Picture};
use crate::watch::Watch;
use drawing::Drawing;
use graph::Graph;
use seal::extension;

/// Characters beyond which an order is too wide to read on a page or a screen.
const WIDE: usize = 400;

/// A file's text, and what the user should know before using it.
pub type Exported = Result<(String, Vec<Note>), FileProblem>;

fn in_latex(text: String, mut notes: Vec<Note>) -> Exported {
    notes.extend(tex::engine_note(&text));
    Ok((text, notes))
}

/// The format is the one that `path` ends in.
pub fn picture(picture: &Picture, path: &Path, watch: &Watch) -> Exported {
    let graph = Graph::of(picture, watch)?;
    let draw = |graph: Graph| -> Result<(Drawing, Vec<Note>), FileProblem> {
        let drawing = match picture {
            Picture::Derivation(..) => Drawing::proof(&graph),
            _ => Drawing::layered(&graph.with_labels_as_nodes(), watch)?
                .ok_or(FileProblem::PictureTooLarge)?,
        };
        let width = Some(drawing.size.0 as usize)
            .filter(|&width| width > WIDE && matches!(picture, Picture::Order(_)));
        Ok((drawing, width.map(FileNote::WidePicture).map(Note::File).into_iter().collect()))
    };
    match extension(path).as_str() {
        "dot" | "gv" => Ok((dot::render(&graph, watch)?, Vec::new())),
        "svg" => {
            let (drawing, notes) = draw(graph)?;
            Ok((svg::render(&drawing, watch)?, notes))
        }
        "tex" => draw(graph).and_then(|(drawing, notes)| {
            in_latex(latex::render(&drawing).ok_or(FileProblem::PictureTooLarge)?, notes)
        }),
        _ => Err(FileProblem::UnknownFormat(&["dot", "svg", "tex"])),
    }
}
