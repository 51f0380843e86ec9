//! A line of input with places marked under it, by display width.

use unicode_width::UnicodeWidthStr;

use super::markup::{Page, Style, visible};
use crate::syntax::Excerpt;

const GUTTER: &str = "  | ";

/// The part of a line that is shown.
struct Window {
    file: Option<std::sync::Arc<str>>,
    line: usize,
    /// The column, in characters, of `chars[0]`.
    column: usize,
    chars: Vec<char>,
    cut: [bool; 2],
}

impl Window {
    fn around(place: &Excerpt, room: usize) -> Self {
        let before = place.before.chars().count();
        let mut chars: Vec<char> = [&place.before, &place.marked, &place.after]
            .into_iter()
            .flat_map(|text| text.chars())
            .collect();
        let fitting = |chars: &mut dyn Iterator<Item = &char>, room: usize| {
            let widths = chars.scan(0, |sum, c| {
                *sum += width(&[*c]);
                Some(*sum)
            });
            widths.take_while(|&sum| sum <= room).count()
        };
        // The place starts in the first half, unless the line ends before the screen does.
        let lead = (room / 2).max(room.saturating_sub(width(&chars[before..]) + 1));
        let start = before - fitting(&mut chars[..before].iter().rev(), lead);
        let end = start + fitting(&mut chars[start..].iter(), room);
        let column = (place.column - place.hidden).saturating_sub(before) + start;
        let cut = [column > 1, end < chars.len()];
        chars.truncate(end);
        Self {
            file: place.file.clone(),
            line: place.line,
            column,
            chars: chars.split_off(start),
            cut,
        }
    }

    /// The offset and the width of a place's mark, if it starts in view.
    fn locate(&self, place: &Excerpt) -> Option<(usize, usize)> {
        let start = (place.column - place.hidden)
            .checked_sub(self.column)
            .filter(|&start| place.line == self.line && start <= self.chars.len())?;
        // Two commands at the prompt may have one line number.
        let is_same = place.file == self.file
            && self.chars[..start]
                .iter()
                .rev()
                .zip(place.before.chars().rev())
                .all(|(&a, b)| a == b)
            && self.chars[start..]
                .iter()
                .zip(place.marked.chars().chain(place.after.chars()))
                .all(|(&a, b)| a == b);
        let end = self.chars.len().min(start + place.marked.chars().count());
        (is_same && (end > start || place.marked.is_empty()))
            .then(|| (width(&self.chars[..start]), width(&self.chars[start..end]).max(1)))
    }
}

fn width(chars: &[char]) -> usize {
    visible(&chars.iter().collect::<String>()).width()
}

/// Shows each place with its label. Places that are close together share one copy of their line.
pub fn show(page: &mut Page, marks: &[(&Excerpt, &str)]) {
    let ellipsis = page.measure("…");
    let room = page.theme.width() - GUTTER.len() - 2 * ellipsis;
    // Places on several lines of one input are shown in their order there, with the lines' numbers.
    let mut marks: Vec<(usize, (&Excerpt, &str))> = marks.iter().copied().enumerate().collect();
    let is_numbered = marks.iter().any(|(_, (place, _))| {
        place.is_continued
            || marks[0].1.0.line != place.line
                && marks[0].1.0.file == place.file
                && place.file.is_some()
    });
    if is_numbered {
        let first = marks[0].1.0.file.clone();
        marks.sort_by_key(|(_, (place, _))| (place.file != first, place.file.clone(), place.line));
    }
    let digits =
        marks.iter().map(|(_, (place, _))| place.line.to_string().len()).max().unwrap_or(0);
    let blank = if is_numbered { format!("  {:digits$} | ", "") } else { GUTTER.to_owned() };
    let room = room - (blank.len() - GUTTER.len()).min(room / 2);
    let mut window: Option<Window> = None;
    for (number, (place, label)) in marks {
        if window.as_ref().and_then(|window| window.locate(place)).is_none() {
            let is_elsewhere =
                place.file != window.as_ref().map_or(&page.file, |window| &window.file).clone();
            if is_elsewhere || is_numbered && window.is_none() && place.file.is_some() {
                let file = place.file.as_ref().map_or_else(
                    || "the input".to_owned(),
                    |file| format!("{file}:{}:{}", place.line, place.column),
                );
                page.fixed().put(Style::Dim, "  at ").put(Style::Source, &file);
            }
            let gutter =
                if is_numbered { format!("  {:digits$} | ", place.line) } else { blank.clone() };
            let new = window.insert(Window::around(place, room));
            let [left, right] = new.cut.map(|cut| if cut { "…" } else { "" });
            let text: String = new.chars.iter().collect();
            page.fixed()
                .put(Style::Dim, &gutter)
                .put(Style::Dim, left)
                .put(Style::Source, &text)
                .put(Style::Dim, right);
        }
        let Some(window) = &window else { continue };
        let (offset, length) = window.locate(place).unwrap_or((0, 1));
        let (style, stroke) = if number == 0 { (Style::Bad, "^") } else { (Style::Unsure, "~") };
        let column = blank.len() + offset + if window.cut[0] { ellipsis } else { 0 };
        page.fixed()
            .put(Style::Dim, &blank)
            .pad_to(column)
            .put(style, &stroke.repeat(length))
            .plain(" ");
        if !page.fits(label) && page.theme.columns.is_some() {
            let indent = column.min(page.theme.width().saturating_sub(page.measure(label)));
            page.line(blank.len()).put(Style::Dim, &blank).pad_to(indent);
        }
        page.prose(label);
    }
}
