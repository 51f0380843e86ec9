//! What there is to know about a file that was read or written.

use crate::answer::FileNote;
use crate::render::page::words::{counted, listed, quoted, thousands};

pub fn note(note: &FileNote) -> String {
    match note {
        FileNote::PartialPicture => {
            "the picture shows only a part; put `full` before the command for more".to_owned()
        }
        FileNote::WidePicture(width) => format!(
            "the picture is {} characters wide; to draw just the part around some types, name \
             them: export order K, L \"FILE\"",
            thousands(*width)
        ),
        FileNote::UnicodeEngine => {
            "some names need `xelatex` or `lualatex`; `pdflatex` shows their \
                                letters as code points"
                .to_owned()
        }
        FileNote::NotReplayed(commands) => {
            format!(
                "{} that came after the script no longer fit: {}; `undo` brings all back",
                counted(commands.len(), "command"),
                listed(commands.iter().map(quoted), ", ", 6)
            )
        }
    }
}
