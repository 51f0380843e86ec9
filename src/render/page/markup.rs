//! The one way text reaches a terminal: styled by meaning, wrapped, and free of control characters.

use std::borrow::Cow;
use std::sync::Arc;

use colored::Colorize;
use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// The user's own text, which `--ascii` leaves alone.
    Source,
    Good,
    Bad,
    Unsure,
    Strong,
    Code,
    #[cfg(feature = "cli")]
    Parameter,
    Dim,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Theme {
    pub color: bool,
    pub ascii: bool,
    /// The terminal's columns; with `None`, lines are not wrapped.
    pub columns: Option<usize>,
}

impl Theme {
    /// The width to lay things out for.
    pub fn width(self) -> usize {
        self.columns.unwrap_or(100).max(20)
    }

    /// No yellow, blue, black or white: each is hard to read on some background.
    pub fn paint(self, style: Style, text: &str) -> String {
        let painted = match style {
            _ if !self.color || text.trim().is_empty() => return text.to_owned(),
            Style::Plain | Style::Source => return text.to_owned(),
            Style::Good => text.green().bold(),
            Style::Bad => text.red().bold(),
            Style::Unsure => text.magenta().bold(),
            Style::Strong => text.bold(),
            Style::Code => text.cyan(),
            #[cfg(feature = "cli")]
            Style::Parameter => text.magenta(),
            Style::Dim => text.dimmed(),
        };
        painted.to_string()
    }

    /// `text` as it will appear.
    pub fn spell(self, text: &str) -> Cow<'_, str> {
        let text = visible(text);
        if !self.ascii || text.is_ascii() {
            return text;
        }
        let mut plain = String::new();
        for c in text.chars() {
            plain += match c {
                '≤' | '⪯' => "<=",
                '≰' => "</=",
                '↦' => ":=",
                '⊢' => "|-",
                '∀' => "forall ",
                '∅' => "{}",
                '…' => "...",
                'Φ' => "Phi",
                'Γ' => "Gamma",
                '│' => "|",
                '─' => "-",
                '┌' | '┐' | '└' | '┘' | '├' | '┤' | '┬' | '┴' | '┼' => "+",
                _ => {
                    plain.push(c);
                    continue;
                }
            };
        }
        plain.into()
    }
}

/// Whether a character could move the cursor, or reorder or hide the text around it.
pub fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with tabs as spaces and other control characters written out.
pub fn visible(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || !text.contains(is_control) {
        return text.into();
    }
    let show = |c: char| match c {
        '\t' => "    ".to_owned(),
        _ if is_control(c) => c.escape_unicode().to_string(),
        _ => c.to_string(),
    };
    text.chars().map(show).collect::<String>().into()
}

pub struct Page {
    pub theme: Theme,
    /// The file of the command that it answers. A place in any other is named.
    pub file: Option<Arc<str>>,
    done: String,
    line: Vec<(Style, String)>,
    /// The indent of the line's continuations; `None` if it must not be wrapped.
    hanging: Option<usize>,
}

impl Page {
    pub fn new(theme: Theme) -> Self {
        Self::about(theme, None)
    }

    pub fn about(theme: Theme, file: Option<Arc<str>>) -> Self {
        Self { theme, file, done: String::new(), line: Vec::new(), hanging: None }
    }

    /// Starts a line that may be wrapped, with its continuations indented by `hanging`.
    pub fn line(&mut self, hanging: usize) -> &mut Self {
        self.fixed().hanging = Some(hanging);
        self
    }

    /// Starts a line that is never wrapped.
    pub fn fixed(&mut self) -> &mut Self {
        self.flush();
        self.line.push((Style::Plain, String::new()));
        self
    }

    pub fn put(&mut self, style: Style, text: &str) -> &mut Self {
        let text = if style == Style::Source { visible(text) } else { self.theme.spell(text) };
        self.line.push((style, text.into_owned()));
        self
    }

    pub fn plain(&mut self, text: &str) -> &mut Self {
        self.put(Style::Plain, text)
    }

    pub fn pad_to(&mut self, column: usize) -> &mut Self {
        self.plain(&" ".repeat(column.saturating_sub(self.column())))
    }

    /// A sentence, with code between backquotes.
    pub fn prose(&mut self, text: &str) -> &mut Self {
        for (part, inside) in text.split_inclusive('`').zip([false, true].into_iter().cycle()) {
            let code = if inside { part.strip_suffix('`') } else { None };
            code.inspect(|code| _ = self.put(Style::Code, code));
            self.plain(if code.is_some() { "`" } else { part });
        }
        self
    }

    pub fn note(&mut self, heading: &str, text: &str) {
        self.line(2).put(Style::Unsure, heading).plain(" ").prose(text);
    }

    /// Items on the present line if they fit, else one to a line below it.
    pub fn items(&mut self, items: &[String]) {
        let line = items.join(", ");
        if items.len() == 1 || self.fits(&line) {
            self.plain(&line);
        } else {
            for item in items.iter() {
                self.line(4).plain("  ").plain(item);
            }
        }
    }

    /// Rows with a dim second column: beside the first where that fits, else below it.
    pub fn columns(&mut self, rows: &[(String, String)]) {
        let widest = |side: fn(&(String, String)) -> &String| {
            rows.iter()
                .filter(|row| !row.1.is_empty())
                .map(|row| self.measure(side(row)))
                .max()
                .unwrap_or(0)
        };
        let column = 2 + widest(|row| &row.0) + 3;
        let beside = column + widest(|row| &row.1) <= self.theme.width();
        for (left, right) in rows {
            self.line(4).plain("  ").prose(left);
            match (right.is_empty(), beside) {
                (true, _) => {}
                (false, true) => _ = self.pad_to(column).put(Style::Dim, right),
                (false, false) => _ = self.line(8).plain("      ").put(Style::Dim, right),
            }
        }
    }

    /// The width of the line so far.
    pub fn column(&self) -> usize {
        self.line.iter().map(|(_, text)| text.width()).sum()
    }

    /// The width that `text` will have.
    pub fn measure(&self, text: &str) -> usize {
        self.theme.spell(text).width()
    }

    pub fn fits(&self, text: &str) -> bool {
        self.column() + self.measure(text) <= self.theme.width()
    }

    fn flush(&mut self) {
        let line = std::mem::take(&mut self.line);
        let wrapping = self.hanging.take().zip(self.theme.columns.map(|_| self.theme.width()));
        if line.is_empty() {
            return;
        }
        let text: String = line.iter().map(|(_, text)| text.as_str()).collect();
        let hanging = wrapping.map_or(0, |(hanging, width)| hanging.min(width / 2));
        let breaks = wrapping.map_or_else(Vec::new, |(_, width)| breaks(&text, width, hanging));
        let (mut breaks, mut at) = (breaks.into_iter().peekable(), 0);
        for (style, piece) in &line {
            let end = at + piece.len();
            while let Some(cut) = breaks.next_if(|&cut| cut <= end) {
                self.done += &self.theme.paint(*style, text[at..cut].trim_end());
                self.end_line();
                self.done += &" ".repeat(hanging);
                at = cut;
            }
            self.done += &self.theme.paint(*style, &text[at..end]);
            at = end;
        }
        self.end_line();
    }

    fn end_line(&mut self) {
        self.done.truncate(self.done.trim_end_matches(' ').len());
        self.done.push('\n');
    }

    pub fn finish(mut self) -> String {
        self.flush();
        self.done
    }
}

/// Where new lines start if `text` is wrapped at spaces. A comma between items is preferred, if it
/// is in the last third of the line.
fn breaks(text: &str, width: usize, hanging: usize) -> Vec<usize> {
    let (mut breaks, mut at, mut column, mut depth) = (Vec::new(), 0, 0, 0_usize);
    let mut after_comma: Option<usize> = None;
    for word in text.split_inclusive(' ') {
        while column > hanging && word != " " && column + word.trim_end().width() > width {
            let cut = after_comma.take().unwrap_or(at);
            breaks.push(cut);
            column = hanging + text[cut..at].width();
        }
        (at, column) = (at + word.len(), column + word.width());
        depth = (depth + word.matches('(').count()).saturating_sub(word.matches(')').count());
        if depth == 0 && word.ends_with(", ") && 3 * column > 2 * width {
            after_comma = Some(at);
        }
    }
    breaks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_wrapped_between_its_items() {
        let mut page = Page::new(Theme { columns: Some(40), ..Theme::default() });
        page.line(6).plain("order nat <= int, list <= set, file <= reader, pipe <= map(a, b)");
        let wrapped = "order nat <= int, list <= set,\n      file <= reader, pipe <= map(a, b)\n";
        assert_eq!(page.finish(), wrapped);
    }
}
