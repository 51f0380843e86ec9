//! Cuts text into commands as it arrives.
//!
//! A command ends at `;` or at the end of its line, unless a bracket is open or the line ends in a
//! comma, or a term is plainly unfinished. It also ends where a line can only be the start of
//! another command, so that one unclosed bracket does not swallow the rest of a script.

use super::parsed::Early;
use super::sentence::Sentence;
use super::source::{Source, SyntaxError, SyntaxProblem};
use super::token::{Kind, Span, Token, Word, tokens};
use super::unfinished::{Sequel, Unfinished};
use crate::limits;

/// Bytes of the line that are kept on each side of a command, for error messages.
const MARGIN: usize = 200;

/// Most commands have no more tokens than this.
const USUAL_TOKENS: usize = 80;

pub struct Statement {
    pub source: Source,
    pub(super) tokens: Vec<Token>,
    /// A limit that the command is past.
    pub(super) excess: Option<SyntaxError>,
    /// The innermost bracket that was left open.
    pub(super) unclosed: Option<Span>,
    /// What the second thread of a long script made of it.
    pub(super) early: Option<Box<Early>>,
}

/// A copy is parsed afresh.
impl Clone for Statement {
    fn clone(&self) -> Self {
        Self {
            source: self.source.clone(),
            tokens: self.tokens.clone(),
            excess: self.excess.clone(),
            unclosed: self.unclosed,
            early: None,
        }
    }
}

impl Statement {
    /// Whether it is one of the commands that only declare.
    #[cfg(feature = "cli")]
    pub fn declares(&self) -> bool {
        self.starts_with(&[
            Word::Type,
            Word::Order,
            Word::Sig,
            Word::Var,
            Word::Overload,
            Word::Literal,
            Word::Alias,
        ])
    }

    /// The word that it starts with, if that is one of `words`.
    pub fn starts_with(&self, words: &[Word]) -> bool {
        self.tokens
            .first()
            .is_some_and(|first| Word::among(words, self.source.slice(first.span)).is_some())
    }

    /// Makes it fit to be shown to an audience.
    pub fn present(&mut self) {
        self.source.presented = true;
        if let [first, _, next, ..] = self.tokens[..]
            && Word::among(&[Word::Expect], self.source.slice(first.span)).is_some()
        {
            self.source.hidden = Span { end: next.span.start, ..first.span };
        }
    }
}

pub enum Item {
    Command(Statement),
    /// A line with only a comment, without its `#`.
    Comment(String),
    Blank,
}

/// A place in the text.
#[derive(Clone, Copy, Default)]
struct Cursor {
    at: usize,
    /// From 0.
    line: usize,
    line_start: usize,
}

/// The command so far. Spans count from `origin`.
#[derive(Default)]
struct Pending {
    origin: usize,
    line: usize,
    skipped: usize,
    tokens: Vec<Token>,
    last: Option<Kind>,
    open: Vec<Token>,
    /// How many of each kind `open` holds, or would hold had it not been given up.
    depths: [usize; 4],
    unclosed: Option<Span>,
    excess: Option<SyntaxError>,
    /// The last token is a command word alone on its line, which starts here.
    lone_word: Option<Cursor>,
    /// What its lines so far leave open.
    unfinished: Unfinished,
    /// The Prolog text that has begun, and not yet ended.
    prolog: Option<Sentence>,
}

/// Whether more text will come.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Supply {
    /// Perhaps only after an answer to the text so far.
    #[default]
    Open,
    Flowing,
    Ended,
}

#[derive(Default)]
pub struct Reader {
    text: String,
    cursor: Cursor,
    line_has_token: bool,
    /// A place in the current line and its column, so that no character is counted twice.
    counted: (usize, usize),
    pending: Pending,
    supply: Supply,
}

impl Reader {
    /// The first command of `text`.
    pub fn first(text: &str) -> Option<Statement> {
        let mut reader = Self::default();
        reader.feed(super::decode::tidy(text.to_owned()));
        reader.end();
        std::iter::from_fn(|| reader.next_item()).find_map(|item| {
            if let Item::Command(statement) = item { Some(statement) } else { None }
        })
    }

    /// Whether `text` ends in the middle of a command.
    #[cfg(feature = "cli")]
    pub fn waits_after(text: &str) -> bool {
        let mut reader = Self::default();
        reader.feed(text.to_owned());
        while reader.next_item().is_some() {}
        reader.is_unfinished()
    }

    /// A reader whose first line has this number.
    pub fn starting_at(line: usize) -> Self {
        Self { cursor: Cursor { line: line - 1, ..Cursor::default() }, ..Self::default() }
    }

    /// Adds whole lines.
    pub fn feed(&mut self, lines: String) {
        if self.is_unfinished() || self.cursor.at < self.text.len() {
            self.text.push_str(&lines);
        } else {
            self.text = lines;
            (self.cursor.at, self.cursor.line_start, self.counted) = (0, 0, (0, 0));
        }
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }

    /// Says that no more will come.
    pub fn end(&mut self) {
        self.expect(Supply::Ended);
    }

    pub fn expect(&mut self, supply: Supply) {
        self.supply = supply;
    }

    pub fn has_ended(&self) -> bool {
        self.supply == Supply::Ended
    }

    /// Whether a command is waiting for its next line.
    pub fn is_unfinished(&self) -> bool {
        self.pending.last.is_some()
    }

    /// The text of the command that is waiting.
    #[cfg(feature = "cli")]
    pub fn unfinished(&self) -> &str {
        self.pending
            .tokens
            .first()
            .map_or("", |first| &self.text[self.pending.origin + first.span.start as usize..])
    }

    /// The number of the line that comes next, from 1.
    #[cfg(feature = "cli")]
    pub fn line(&self) -> usize {
        self.cursor.line + 1
    }

    /// Forgets all that has not been read as a command.
    #[cfg(feature = "cli")]
    pub fn discard(&mut self) {
        *self = Self::starting_at(self.line() + self.text[self.cursor.at..].matches('\n').count());
    }

    /// The next item; `None` if more text is needed, or there is no more.
    pub fn next_item(&mut self) -> Option<Item> {
        let text = std::mem::take(&mut self.text);
        let item = self.scan(&text);
        self.text = text;
        item
    }

    /// Prolog has tokens of its own, so a goal or a clause is passed on whole.
    fn scan_prolog(&mut self, text: &str, mut sentence: Sentence) -> Option<Item> {
        let start = self.pending.origin + self.pending.tokens.last()?.span.end as usize;
        let (length, is_whole) = sentence.read(&text[self.cursor.at..]);
        let passed = &text[self.cursor.at..self.cursor.at + length];
        if let Some(last) = passed.rfind('\n') {
            self.cursor.line += passed.matches('\n').count();
            self.cursor.line_start = self.cursor.at + last + 1;
            self.counted = (self.cursor.line_start, 0);
        }
        self.cursor.at += length;
        if !is_whole && !self.has_ended() {
            self.pending.prolog = Some(sentence);
            return None;
        }
        let end = start + text[start..self.cursor.at].trim_end().len();
        let [start, end] = [start, end].map(|at| (at - self.pending.origin) as u32);
        self.pending.tokens.push(Token { kind: Kind::Prolog, span: Span { start, end } });
        Some(self.finish(text))
    }

    fn scan(&mut self, text: &str) -> Option<Item> {
        if let Some(sentence) = self.pending.prolog.take() {
            return self.scan_prolog(text, sentence);
        }
        let (mut base, mut lexer) = (self.cursor.at, tokens(&text[self.cursor.at..]));
        while let Some(token) = lexer.next() {
            let (start, end) = (base + token.span.start as usize, base + token.span.end as usize);
            let first_in_line =
                !std::mem::replace(&mut self.line_has_token, token.kind != Kind::Newline);
            let before = self.cursor;
            self.cursor.at = end;
            let waiting = self.is_unfinished();
            match token.kind {
                Kind::Newline => {
                    let Some(goes_on) = self.goes_on(text, end) else {
                        // This line end is read again when there is more.
                        (self.cursor, self.line_has_token) = (before, !first_in_line);
                        return None;
                    };
                    self.cursor = Cursor { at: end, line: before.line + 1, line_start: end };
                    self.counted = (end, 0);
                    if waiting && !goes_on {
                        return Some(self.finish(text));
                    } else if !waiting && first_in_line {
                        return Some(Item::Blank);
                    }
                }
                Kind::Comment if !waiting && first_in_line => {
                    return Some(Item::Comment(text[start + 1..end].to_owned()));
                }
                Kind::Comment => {}
                Kind::Semicolon if !waiting => {}
                Kind::Semicolon
                    if self.pending.depths == [0; 4] || command_word(&text[end..]).is_some() =>
                {
                    return Some(self.finish(text));
                }
                _ if waiting && first_in_line && self.starts_another(&text[start..]) => {
                    return Some(self.cut(text, before));
                }
                kind => {
                    let alone = waiting && first_in_line && command_word(&text[start..]).is_some();
                    self.pending.lone_word = alone.then_some(before);
                    self.push(text, kind, start, end);
                    if self.pending.excess.is_some() {
                        base = end + self.pending.skim(&text[end..]);
                        lexer = tokens(&text[base..]);
                    } else if self.pending.starts_prolog(text, end) {
                        return self.scan_prolog(text, Sentence::default());
                    }
                }
            }
        }
        self.cursor.at = text.len();
        (self.has_ended() && self.is_unfinished()).then(|| self.cut(text, self.cursor))
    }

    /// Whether a pending command goes on after the line that ends at `end`. `None` if only more text
    /// can tell.
    fn goes_on(&mut self, text: &str, end: usize) -> Option<bool> {
        let Pending { origin, skipped, tokens, last, depths, excess, unfinished, .. } =
            &mut self.pending;
        if last.is_none() || excess.is_some() {
            return Some(*depths != [0; 4] || *last == Some(Kind::Comma));
        }
        unfinished.follow(&text[*origin..], tokens);
        if *depths != [0; 4] {
            return Some(true);
        }
        let indent = *skipped + tokens.first().map_or(0, |first| first.span.start as usize);
        match (unfinished.sequel(), self.supply) {
            (Sequel::No, _) => Some(false),
            (Sequel::Certain, _) => Some(true),
            (Sequel::Likely, Supply::Open) | (_, Supply::Flowing) => {
                unfinished.goes_on_in(&text[end..], indent)
            }
            _ => Some(unfinished.goes_on_in(&text[end..], indent) == Some(true)),
        }
    }

    /// Whether a line cannot continue the pending command, and can start one.
    fn starts_another(&self, line: &str) -> bool {
        let after_operand = match self.pending.excess {
            Some(_) => self.pending.last.is_some_and(Kind::ends_operand),
            None => self.pending.unfinished.is_after_operand(),
        };
        let operand = |kind: Kind| {
            matches!(
                kind,
                Kind::Name
                    | Kind::Param
                    | Kind::Hyphenated
                    | Kind::Path
                    | Kind::OpenAngle
                    | Kind::OpenBrace
            )
        };
        // In `let x = 1 in` and a new line, `x` may be called like a command.
        let goes_on = tokens(line)
            .nth(1)
            .is_some_and(|next| Word::among(Word::AFTER_TERM, &line[next.span.range()]).is_some());
        command_word(line).is_some_and(|next| after_operand || operand(next) && !goes_on)
    }

    /// Ends the pending command before `next`, or before the lone command word just ahead of it.
    fn cut(&mut self, text: &str, next: Cursor) -> Item {
        let lone_word = self.pending.lone_word.filter(|_| self.pending.excess.is_none());
        if lone_word.is_some() {
            self.pending.tokens.pop();
        }
        self.cursor = lone_word.unwrap_or(next);
        (self.line_has_token, self.counted) = (false, (self.cursor.line_start, 0));
        self.finish(text)
    }

    fn push(&mut self, text: &str, kind: Kind, start: usize, end: usize) {
        let pending = &mut self.pending;
        if pending.last.replace(kind).is_none() {
            pending.origin =
                text.ceil_char_boundary(start.saturating_sub(MARGIN)).max(self.counted.0);
            pending.skipped = self.counted.1 + text[self.counted.0..pending.origin].chars().count();
            pending.line = self.cursor.line + 1;
            pending.tokens = Vec::with_capacity(USUAL_TOKENS);
            self.counted = (pending.origin, pending.skipped);
        }
        let span =
            Span { start: (start - pending.origin) as u32, end: (end - pending.origin) as u32 };
        let own = &text[pending.origin..];
        if !matches!(kind, Kind::Name | Kind::Comma) {
            pending.track_brackets(own, Token { kind, span });
        }
        if pending.excess.is_some() {
            return;
        }
        pending.tokens.push(Token { kind, span });
        let is_name = matches!(kind, Kind::Name | Kind::Param | Kind::Hyphenated);
        let problem = if pending.depths[0] > limits::NESTING {
            SyntaxProblem::TooDeep
        } else if pending.tokens.len() > limits::TOKENS {
            SyntaxProblem::TooManyTokens
        } else if is_name
            && end - start > limits::NAME_CHARS
            && text[start..end].chars().count() > limits::NAME_CHARS
        {
            SyntaxProblem::NameTooLong
        } else {
            return;
        };
        pending.excess = Some(SyntaxError { span, problem });
    }

    fn finish(&mut self, text: &str) -> Item {
        let Pending { origin, line, skipped, tokens, open, unclosed, excess, .. } =
            std::mem::take(&mut self.pending);
        let span = tokens
            .first()
            .zip(tokens.last())
            .map_or_else(Span::default, |(first, last)| first.span.to(last.span));
        let end = origin + span.end as usize;
        let margin = &text[end..text.floor_char_boundary(end + MARGIN)];
        let text = text[origin..end + margin.find('\n').unwrap_or(margin.len())].to_owned();
        let unclosed = unclosed.or(open.last().map(|token| token.span));
        Item::Command(Statement {
            source: Source { text, span, line, skipped, ..Source::default() },
            tokens,
            excess,
            unclosed,
            early: None,
        })
    }
}

impl Pending {
    /// Whether the newest token, which ends at `end`, is a `?-` or a `clause` that starts a command.
    fn starts_prolog(&self, text: &str, end: usize) -> bool {
        let Some((last, before)) = self.tokens.split_last().filter(|_| self.tokens.len() <= 5)
        else {
            return false;
        };
        let spelled = |token: &Token| &text[self.origin..][token.span.range()];
        if last.kind == Kind::Query {
            return before.iter().all(|token| matches!(token.kind, Kind::Name | Kind::Hyphenated));
        }
        let is_one_of =
            |token: &Token, words: &[Word]| Word::among(words, spelled(token)).is_some();
        if !is_one_of(last, &[Word::Clause]) {
            return false;
        }
        let before = match before {
            [expect, _, rest @ ..] if is_one_of(expect, &[Word::Expect]) => rest,
            _ => before,
        };
        let is_first = before
            .iter()
            .all(|token| is_one_of(token, &[Word::Full, Word::Trace, Word::Step, Word::Ineq]));
        // `clause(x)`, `clause : T` and `clause where …` are terms.
        let has_head = || {
            let rest = &text[end..];
            let mut ahead = tokens(rest);
            let Some(next) = ahead.next() else { return false };
            let is_where = Word::among(&[Word::Where], &rest[next.span.range()]).is_some()
                && ahead.next().is_some_and(|after| {
                    next.span.end < after.span.start && after.kind != Kind::Colon
                });
            let is_name =
                matches!(next.kind, Kind::Name | Kind::Param | Kind::Character | Kind::Hyphenated);
            is_name && !is_where || rest.trim_start_matches(' ').starts_with(":-")
        };
        is_first && has_head()
    }

    fn is_only_words(&self) -> bool {
        self.tokens.iter().all(|token| matches!(token.kind, Kind::Name | Kind::Hyphenated))
    }

    fn track_brackets(&mut self, text: &str, token: Token) {
        const OPENERS: [Kind; 4] =
            [Kind::OpenParen, Kind::OpenAngle, Kind::OpenBrace, Kind::OpenSquare];
        let sort = |kind: Kind| OPENERS.iter().position(|&opener| opener == kind);
        if let Some(sort) = sort(token.kind) {
            // Elsewhere `<` is a slip, as in `K < L`, and must not make the prompt wait.
            if token.kind != Kind::OpenAngle || self.depths[1] > 0 || self.expects_system(text) {
                self.depths[sort] += 1;
                if self.excess.is_none() {
                    self.open.push(token);
                }
            }
        } else if let Some(closed) =
            token.kind.opener().and_then(sort).filter(|&sort| self.depths[sort] > 0)
        {
            self.depths[closed] -= 1;
            while let Some(inner) = self
                .open
                .pop()
                .filter(|inner| self.excess.is_none() && inner.kind != OPENERS[closed])
            {
                self.unclosed.get_or_insert(inner.span);
                self.depths[sort(inner.kind).unwrap_or(closed)] -= 1;
            }
        } else if token.kind.opener().is_some_and(|opener| opener != Kind::OpenAngle)
            && self.excess.is_none()
        {
            // `f(x]` is a slip too, and no reason to wait.
            if let Some(sort) = self.open.pop().and_then(|inner| sort(inner.kind)) {
                self.depths[sort] -= 1;
            }
        }
    }

    /// Runs over names, commas and round brackets, far faster than the lexer would. Only the end
    /// of a command that is past a limit still matters. Returns the bytes passed.
    fn skim(&mut self, text: &str) -> usize {
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'(' => self.depths[0] += 1,
                b')' => self.depths[0] = self.depths[0].saturating_sub(1),
                b' ' => continue,
                b',' | b'\'' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {}
                _ => return at,
            }
            self.last = Some(if byte == b',' { Kind::Comma } else { Kind::Name });
        }
        text.len()
    }

    fn expects_system(&self, text: &str) -> bool {
        let only_words = self.tokens.len() <= 5 && self.is_only_words();
        let takes_system = |token: &Token| {
            Word::among(
                &[Word::Solve, Word::Nf, Word::Inst, Word::Answer],
                &text[token.span.range()],
            )
            .is_some()
        };
        only_words && self.tokens.last().is_some_and(takes_system)
    }
}

/// If `text` starts with a command word, the kind of the token after it.
fn command_word(text: &str) -> Option<Kind> {
    let mut tokens = tokens(text);
    Word::among(Word::COMMANDS, &text[tokens.next()?.span.range()])?;
    Some(tokens.next().map_or(Kind::Newline, |token| token.kind))
}
