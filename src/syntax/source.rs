//! The text of one command, and where it stands in its input.

use std::sync::Arc;

use super::token::{Kind, Span, tokens};

/// Characters of a long line that an excerpt keeps on each side of its place.
const CONTEXT: usize = 400;

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub problem: SyntaxProblem,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SyntaxProblem {
    UnknownCommand,
    Stray,
    Unclosed,
    /// With the grammar's names for the tokens that could have come instead.
    Unexpected(Vec<String>),
    EndsEarly(Vec<String>),
    TooDeep,
    TooManyTokens,
    NameTooLong,
    /// In the words of another notation: a message, and perhaps a note.
    Worded(String, Option<String>),
}

/// The brackets that a command has around the arguments of its types. Where it has several, the last
/// of these counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Brackets {
    #[default]
    Unstated,
    Round,
    Angled,
}

/// How a command spells types, and so its answer too.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spelling {
    pub brackets: Brackets,
    /// Whether it has `(a, b)` or `(σ * τ)` for a pair.
    pub has_tuples: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Source {
    pub spelling: Spelling,
    /// The command, with some of its first and last line around it.
    pub text: String,
    /// The command itself.
    pub span: Span,
    /// The line of the start of `text`, from 1.
    pub line: usize,
    /// The characters of that line before `text`.
    pub skipped: usize,
    pub file: Option<Arc<str>>,
    /// Whether it is shown to an audience, who see no `##` comment and no `expect VERDICT`.
    pub presented: bool,
    /// That `expect VERDICT`.
    pub hidden: Span,
}

/// A place in the input, with its line cut in three around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// The characters of the line before it that are not shown.
    pub hidden: usize,
    pub file: Option<Arc<str>>,
    /// Whether its command has several lines.
    pub is_continued: bool,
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
        let hides = self.hidden.end <= span.start
            && !before[self.hidden.start.min(span.start) as usize..].contains('\n');
        let hidden = if hides { self.hidden } else { Span::default() };
        let before =
            before[..hidden.start as usize].chars().chain(before[hidden.end as usize..].chars());
        let before: Vec<char> = before.rev().take_while(|&c| c != '\n').take(CONTEXT).collect();
        Excerpt {
            line,
            column,
            hidden: self.slice(hidden).chars().count(),
            file: self.file.clone(),
            is_continued: self.slice(self.span).contains('\n'),
            before: before.into_iter().rev().collect(),
            marked: marked.chars().take(CONTEXT).collect(),
            after: after.chars().take(CONTEXT).collect(),
        }
    }

    /// The command, cut if it is very long, and the comment after it.
    #[cfg(feature = "cli")]
    pub fn with_comment(&self) -> (String, &str) {
        let shown = Span { start: self.span.start.max(self.hidden.end), ..self.span };
        let (text, rest) = (self.slice(shown), &self.text[self.span.end as usize..]);
        let is_shown = rest
            .trim_start()
            .strip_prefix('#')
            .is_some_and(|comment| !self.presented || !comment.starts_with('#'));
        let shown = &text[..text.floor_char_boundary(5 * CONTEXT)];
        let cut = if shown.len() < text.len() { "..." } else { "" };
        let shown = if self.presented { without_own_comments(shown) } else { shown.to_owned() };
        (shown + cut, if is_shown { rest } else { "" })
    }

    /// A span on one line, without comments, with new names at some places, which are in order.
    pub fn respelled<'n>(
        &self,
        span: Span,
        names: impl Iterator<Item = (Span, &'n str)>,
    ) -> String {
        let text = self.slice(span);
        let mut renamed = String::with_capacity(text.len());
        let mut done = 0;
        for (old, name) in names {
            renamed += &text[done..(old.start - span.start) as usize];
            renamed += name;
            done = (old.end - span.start) as usize;
        }
        renamed += &text[done..];

        let (mut spelled, mut end) = (String::with_capacity(renamed.len()), 0);
        for token in
            tokens(&renamed).filter(|token| !matches!(token.kind, Kind::Comment | Kind::Newline))
        {
            let own = &renamed[token.span.range()];
            if end < token.span.start && !spelled.ends_with('(') && own != ")" {
                spelled.push(' ');
            }
            spelled += own;
            end = token.span.end;
        }
        spelled
    }

    /// A span on one line, without comments, cut to `most` characters.
    pub fn quote(&self, span: Span, most: usize) -> String {
        let text = self.slice(span);
        let cut = text.floor_char_boundary(most);
        let start = &text.as_bytes()[..text.len().min(cut + 1)];
        if (cut == text.len() || start.is_ascii())
            && !start.contains(&b'\n')
            && !start.contains(&b'#')
        {
            return if cut < text.len() { [&text[..cut], "…"].concat() } else { text.to_owned() };
        }
        // No more is read than could show, so quoting each subterm of a huge term stays linear.
        let start = &text[..text.floor_char_boundary(most.saturating_mul(16))];
        let lines = start.lines().map(|line| {
            let comment = tokens(line).find(|token| token.kind == Kind::Comment);
            line[..comment.map_or(line.len(), |comment| comment.span.start as usize)].trim()
        });
        let mut chars = lines
            .filter(|line| !line.is_empty())
            .flat_map(|line| " ".chars().chain(line.chars()))
            .skip(1);
        let mut quote: String = chars.by_ref().take(most).collect();
        quote.extend(chars.next().map(|_| '…'));
        quote
    }
}

/// `text` without the `##` comments, and without the lines that have nothing else.
#[cfg(feature = "cli")]
fn without_own_comments(text: &str) -> String {
    let mut kept: Vec<&str> = Vec::new();
    for line in text.lines() {
        let comment = tokens(line).find(|token| token.kind == Kind::Comment);
        match comment.map(|comment| line.split_at(comment.span.start as usize)) {
            Some((before, own)) if own.starts_with("##") => {
                kept.extend(Some(before.trim_end()).filter(|before| !before.is_empty()))
            }
            _ => kept.push(line),
        }
    }
    kept.join("\n")
}
