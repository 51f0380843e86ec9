//! Users' text in an exported file, before the escapes of its format.

use std::borrow::Cow;

use crate::render::page::markup::visible;

/// XML forbids the first two, and so does the SVG that Graphviz makes. LuaTeX takes the third for
/// a damaged file.
const FORBIDDEN: [char; 3] = ['\u{FFFE}', '\u{FFFF}', '\u{FFFD}'];

/// `text` with control characters written out, and also those that some format cannot hold.
pub fn portable(text: &str) -> Cow<'_, str> {
    let mut text = visible(text);
    for character in FORBIDDEN {
        if text.contains(character) {
            text = text.replace(character, &character.escape_unicode().to_string()).into();
        }
    }
    text
}
