//! The text of one command, and where it stands in its input.

use super::Span;

/// Characters of a long line that an excerpt keeps on each side of its place.
const CONTEXT: usize = 400;

#[derive(Debug, Default)]
pub struct Source {
    /// The command, with some of its first and last line around it.
    pub text: String,
    /// The command itself.
    pub span: Span,
    /// The line of the start of `text`, from 1.
    pub line: usize,
    /// The characters of that line before `text`.
    pub skipped: usize,
}

/// A place in the input, with its line cut in three around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl Source {
    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The line and column of a span's start, from 1.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let before = &self.text[..span.start as usize];
        match before.rsplit_once('\n') {
            Some((above, own)) => {
                (self.line + 1 + above.matches('\n').count(), own.chars().count() + 1)
            }
            None => (self.line, self.skipped + before.chars().count() + 1),
        }
    }

    /// The first line of `span`. Parts too long for any screen are cut.
    pub fn excerpt(&self, span: Span) -> Excerpt {
        let (line, column) = self.position(span);
        let (before, rest) = self.text.split_at(span.start as usize);
        let rest = rest.split('\n').next().unwrap_or_default();
        let (marked, after) = rest.split_at(span.range().len().min(rest.len()));
        let before: Vec<char> =
            before.chars().rev().take_while(|&c| c != '\n').take(CONTEXT).collect();
        Excerpt {
            line,
            column,
            before: before.into_iter().rev().collect(),
            marked: marked.chars().take(CONTEXT).collect(),
            after: after.chars().take(CONTEXT).collect(),
        }
    }

    /// The command, cut if it is very long, and the comment after it.
    pub fn with_comment(&self) -> (String, &str) {
        let (text, rest) = (self.slice(self.span), &self.text[self.span.end as usize..]);
        let shown = &text[..text.floor_char_boundary(5 * CONTEXT)];
        let cut = if shown.len() < text.len() { "..." } else { "" };
        (format!("{shown}{cut}"), if rest.trim_start().starts_with('#') { rest } else { "" })
    }

    /// A span on one line, without comments, cut to `most` characters.
    pub fn quote(&self, span: Span, most: usize) -> String {
        let text = self.slice(span);
        if text.len() <= most && !text.contains('\n') {
            return text.to_owned();
        }
        // No more is read than could show, so quoting each subterm of a huge term stays linear.
        let lines = text[..text.floor_char_boundary(most.saturating_mul(16))]
            .lines()
            .map(|line| line.split('#').next().unwrap_or_default().trim());
        let mut chars = lines
            .filter(|line| !line.is_empty())
            .flat_map(|line| " ".chars().chain(line.chars()))
            .skip(1);
        let mut quote: String = chars.by_ref().take(most).collect();
        quote.extend(chars.next().map(|_| '…'));
        quote
    }
}
