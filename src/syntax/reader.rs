//! Cuts text into commands as it arrives, and parses them. `ending` has the rule for where one ends.

use std::sync::Arc;

use super::ending::{self, Bearing, NextLine};
use super::grammar::{Arrival, Grammar, Names, Supply};
use super::parsed::{Extent, Parsed};
use super::pending::{MARGIN, Pending};
use super::sentence::Sentence;
use super::source::Source;
use super::token::{Kind, Span, Token, tokens};
use super::words;

/// Tokens that may be parsed in vain while the end of one command is sought. Past that, doubtful lines are
/// taken on trust, or the time would grow with the square of their number.
const REPARSED: usize = 100_000;

pub enum Item {
    Command(Parsed),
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

/// How far the search for the end of the pending command has come.
#[derive(Default)]
struct Search {
    /// How many tokens it had when it was last found to go on.
    continued: usize,
    reparsed: usize,
    /// How far the text after it is known to have no token, and whether that has an empty line.
    void_until: usize,
    has_gap: bool,
    /// Its last token is a command word alone on its line, which starts here.
    lone_word: Option<Cursor>,
    /// The Prolog text that has begun, and not yet ended.
    prolog: Option<Sentence>,
    /// A command in another notation starts at the cursor, and did not end within so many bytes.
    uncut: Option<usize>,
    /// Whether that has had to wait for a line.
    is_typed: bool,
}

#[expect(
    clippy::large_enum_variant,
    reason = "it is only returned, and a box would cost each command"
)]
enum AtLineEnd {
    Ends(Parsed),
    GoesOn,
    /// Only more text can tell.
    Undecided,
}

#[derive(Default)]
pub struct Reader {
    text: String,
    cursor: Cursor,
    line_has_token: bool,
    /// A place in the current line and its column, so that no character is counted twice.
    counted: (usize, usize),
    pending: Pending,
    search: Search,
    supply: Supply,
    /// Where in `text` the newest command starts.
    newest: usize,
}

impl Parsed {
    /// The first command of `text`.
    pub fn first(text: &str, names: &dyn Names) -> Option<Self> {
        let mut reader = Reader::default();
        reader.feed(super::decode::tidy(text.to_owned()), Supply::Ended);
        loop {
            if let Item::Command(parsed) = reader.next_item(names)? {
                return Some(parsed);
            }
        }
    }

    /// A command that we wrote ourselves in the paper's notation, which is never a bare term.
    pub fn of(text: &str) -> Option<Self> {
        Self::first(text, &())
    }

    /// The same in the notation that `names` have.
    pub fn written_for(text: &str, names: &dyn Names) -> Option<Self> {
        if names.grammar().is_some() { Self::first(text, names) } else { Self::of(text) }
    }

    /// The command of `old`, as it reads under other declarations.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub fn again(old: &Source, names: &dyn Names) -> Option<Self> {
        let mut parsed = Self::first(&old.text[old.span.start as usize..], names)?;
        let (line, column) = old.position(old.span);
        let source = Arc::make_mut(&mut parsed.source);
        (source.line, source.skipped) = (line, column - 1);
        Some(parsed)
    }
}

/// What only the prompt needs.
#[cfg(feature = "cli")]
impl Reader {
    /// Whether `text` ends in the middle of a command.
    pub fn waits_after(text: &str, names: &dyn Names) -> bool {
        let mut reader = Self::default();
        reader.feed(text.to_owned(), Supply::Open);
        while reader.next_item(names).is_some() {}
        reader.is_unfinished()
    }

    /// Where each command of `text` starts.
    pub fn starts(text: &str) -> Vec<usize> {
        let (mut reader, mut starts) = (Self::default(), Vec::new());
        reader.feed(text.to_owned(), Supply::Ended);
        while let Some(item) = reader.next_item(&()) {
            if let Item::Command(_) = item {
                starts.push(reader.newest);
            }
        }
        starts
    }

    /// The text of the command that is waiting.
    pub fn unfinished(&self) -> &str {
        if self.is_unfinished() { &self.text[self.newest..] } else { "" }
    }

    /// Forgets all that has not been read as a command.
    pub fn discard(&mut self) {
        let unread = self.text[self.cursor.at..].matches('\n').count();
        *self = Self::starting_at(self.cursor.line + 1 + unread);
    }
}

impl Reader {
    /// A reader whose first line has this number.
    pub fn starting_at(line: usize) -> Self {
        Self { cursor: Cursor { line: line - 1, ..Cursor::default() }, ..Self::default() }
    }

    /// Adds whole lines, and says whether more will come.
    pub fn feed(&mut self, lines: String, supply: Supply) {
        self.supply = supply;
        self.forget_what_is_read();
        if self.text.is_empty() {
            self.text = lines;
        } else {
            self.text.push_str(&lines);
        }
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }

    /// Drops the text before the line of the pending command, or before the present line.
    fn forget_what_is_read(&mut self) {
        let read = if self.pending.last.is_some() {
            self.pending.origin.min(self.cursor.line_start)
        } else {
            self.cursor.line_start
        };
        self.text.drain(..read);
        let lone_word = self.search.lone_word.iter_mut();
        for cursor in lone_word.chain([&mut self.cursor]) {
            (cursor.at, cursor.line_start) = (cursor.at - read, cursor.line_start - read);
        }
        for place in [
            &mut self.pending.origin,
            &mut self.newest,
            &mut self.counted.0,
            &mut self.search.void_until,
        ] {
            *place = place.saturating_sub(read);
        }
    }

    pub fn has_ended(&self) -> bool {
        self.supply == Supply::Ended
    }

    /// Whether a command is waiting for its next line.
    pub fn is_unfinished(&self) -> bool {
        self.pending.last.is_some() || self.search.uncut.is_some()
    }

    /// The next item; `None` if more text is needed, or there is no more.
    pub fn next_item(&mut self, names: &dyn Names) -> Option<Item> {
        let text = std::mem::take(&mut self.text);
        let item = match self.search.prolog.take() {
            None if self.search.uncut.is_some()
                && let Some(grammar) = names.grammar() =>
            {
                self.scan_notation(&text, grammar)
            }
            Some(sentence) => self.scan_prolog(&text, sentence, names),
            None => self.scan(&text, names),
        };
        self.text = text;
        if item.is_some() {
            (self.pending, self.search) = Default::default();
        }
        item
    }

    /// Moves the cursor on by `length` bytes, which may be several lines.
    fn pass(&mut self, text: &str, length: usize) {
        let passed = &text[self.cursor.at..self.cursor.at + length];
        if let Some(last) = passed.rfind('\n') {
            self.cursor.line += passed.matches('\n').count();
            self.cursor.line_start = self.cursor.at + last + 1;
            self.counted = (self.cursor.line_start, 0);
        }
        self.cursor.at += length;
        self.line_has_token = self.cursor.at > self.cursor.line_start;
    }

    /// Reads the command at the cursor by the session's own grammar.
    fn scan_notation(&mut self, text: &str, grammar: &dyn Grammar) -> Option<Item> {
        let (start, rest) = (self.cursor.at, &text[self.cursor.at..]);
        // Each try starts afresh, so a long command is tried again only once it has doubled.
        if self.supply == Supply::Flowing
            && self.search.uncut.is_some_and(|tried| rest.len() < 2 * tried)
        {
            return None;
        }
        self.begin(text, start);
        let indent = self.counted.1 + text[self.counted.0..start].chars().count();
        let arrival = Arrival { supply: self.supply, indent, is_typed: self.search.is_typed };
        let Some(cut) = grammar.cut(rest, arrival) else {
            self.search.uncut = Some(rest.len());
            self.search.is_typed |= self.supply == Supply::Open;
            return None;
        };
        let [from, to] = [start, start + cut.command].map(|at| (at - self.pending.origin) as u32);
        let source = self.pending.source(self.own(text), Span { start: from, end: to });
        self.pass(text, cut.passed);
        Some(match cut.command {
            // It is hidden from an audience, as a `##` comment is.
            0 => Item::Comment("#".to_owned()),
            _ => Item::Command(grammar.parse(source)),
        })
    }

    /// Prolog has tokens of its own, so a goal or a clause is passed on whole.
    fn scan_prolog(
        &mut self,
        text: &str,
        mut sentence: Sentence,
        names: &dyn Names,
    ) -> Option<Item> {
        let start = self.pending.origin + self.pending.tokens.last()?.span.end as usize;
        let (length, is_whole) =
            sentence.read(&text[self.cursor.at..], self.supply == Supply::Flowing);
        self.pass(text, length);
        if !is_whole && !self.has_ended() {
            self.search.prolog = Some(sentence);
            return None;
        }
        let end = start + text[start..self.cursor.at].trim_end().len();
        let [start, end] = [start, end].map(|at| (at - self.pending.origin) as u32);
        self.pending.tokens.push(Token { kind: Kind::Prolog, span: Span { start, end } });
        Some(self.finish(text, names))
    }

    fn scan(&mut self, text: &str, names: &dyn Names) -> Option<Item> {
        let (mut base, mut lexer) = (self.cursor.at, tokens(&text[self.cursor.at..]));
        while let Some(token) = lexer.next() {
            let (start, end) = (base + token.span.start as usize, base + token.span.end as usize);
            let is_first =
                !std::mem::replace(&mut self.line_has_token, token.kind != Kind::Newline);
            let (before, is_waiting) = (self.cursor, self.is_unfinished());
            self.cursor.at = end;
            match token.kind {
                Kind::Newline => {
                    let item = match self.at_line_end(text, names) {
                        AtLineEnd::Ends(parsed) => Some(Item::Command(parsed)),
                        AtLineEnd::GoesOn => (is_first && !is_waiting).then_some(Item::Blank),
                        AtLineEnd::Undecided => {
                            // This line end is read again when there is more.
                            (self.cursor, self.line_has_token) = (before, !is_first);
                            return None;
                        }
                    };
                    self.cursor = Cursor { at: end, line: before.line + 1, line_start: end };
                    self.counted = (end, 0);
                    if item.is_some() {
                        return item;
                    }
                }
                Kind::Comment if is_first && !is_waiting => {
                    return Some(Item::Comment(text[start + 1..end].to_owned()));
                }
                Kind::Comment => {}
                Kind::Semicolon if !is_waiting => {}
                Kind::Semicolon
                    if !self.pending.is_in_brackets()
                        || ending::after_command_word(&text[end..]).is_some() =>
                {
                    return Some(self.finish(text, names));
                }
                _ if !is_waiting
                    && let Some(grammar) = names.grammar()
                    && grammar.takes(&text[start..], names) =>
                {
                    self.cursor.at = start;
                    return self.scan_notation(text, grammar);
                }
                kind => {
                    self.search.lone_word = if !is_waiting {
                        self.begin(text, start);
                        None
                    } else if !is_first || ending::after_command_word(&text[start..]).is_none() {
                        None
                    } else if ending::breaks_in(
                        &text[start..],
                        self.pending.is_after_operand(self.own(text)),
                    ) {
                        return Some(self.cut(text, before, names));
                    } else {
                        Some(before)
                    };
                    let own = self.own(text);
                    let [start, own_end] = [start, end].map(|at| (at - self.pending.origin) as u32);
                    self.pending.push(own, Token { kind, span: Span { start, end: own_end } });
                    if self.pending.excess.is_some() {
                        base = end + self.pending.skim(&text[end..]);
                        lexer = tokens(&text[base..]);
                    } else if words::starts_prolog(own, &self.pending.tokens) {
                        return self.scan_prolog(text, Sentence::default(), names);
                    }
                }
            }
        }
        self.cursor.at = text.len();
        (self.has_ended() && self.is_unfinished()).then(|| self.cut(text, self.cursor, names))
    }

    /// The text from where the spans of the pending command count.
    fn own<'t>(&self, text: &'t str) -> &'t str {
        &text[self.pending.origin..]
    }

    fn begin(&mut self, text: &str, start: usize) {
        let origin = text.ceil_char_boundary(start.saturating_sub(MARGIN)).max(self.counted.0);
        let skipped = self.counted.1 + text[self.counted.0..origin].chars().count();
        self.pending = Pending::new(origin, self.cursor.line + 1, skipped);
        (self.counted, self.newest) = ((origin, skipped), start);
    }

    fn finish(&mut self, text: &str, names: &dyn Names) -> Item {
        Item::Command(self.pending.parse(self.own(text), names))
    }

    /// Ends the pending command before `next`, or before the lone command word just ahead of it.
    fn cut(&mut self, text: &str, next: Cursor, names: &dyn Names) -> Item {
        self.cursor = next;
        if let (Some(lone_word), None) = (self.search.lone_word, &self.pending.excess) {
            self.pending.tokens.pop();
            self.cursor = lone_word;
        }
        (self.line_has_token, self.counted) = (false, (self.cursor.line_start, 0));
        self.finish(text, names)
    }

    /// The cursor is after the line end.
    fn at_line_end(&mut self, text: &str, names: &dyn Names) -> AtLineEnd {
        let (own, pending) = (self.own(text), &mut self.pending);
        if pending.last.is_none() || pending.is_in_brackets() || pending.last == Some(Kind::Comma) {
            return AtLineEnd::GoesOn;
        } else if pending.excess.is_some() {
            return AtLineEnd::Ends(pending.parse(own, names));
        }
        let count = pending.tokens.len();
        if count == self.search.continued || ending::is_plainly_unfinished(own, &pending.tokens) {
            return AtLineEnd::GoesOn;
        }
        let decision = match self.next_line(text) {
            None if self.supply == Supply::Flowing => AtLineEnd::Undecided,
            Some(next) if self.search.reparsed > REPARSED && next.may_be_taken_on_trust(names) => {
                AtLineEnd::GoesOn
            }
            next => self.ask_parser(text, next, names),
        };
        if let AtLineEnd::GoesOn = decision {
            (self.search.continued, self.search.has_gap) = (count, false);
        }
        decision
    }

    fn next_line<'t>(&mut self, text: &'t str) -> Option<NextLine<'t>> {
        let from = self.cursor.at.max(self.search.void_until);
        let (mut line_start, mut is_empty) = (from, true);
        for token in tokens(&text[from..]) {
            let start = from + token.span.start as usize;
            match token.kind {
                Kind::Comment => is_empty = false,
                Kind::Newline => {
                    self.search.has_gap |= std::mem::replace(&mut is_empty, true);
                    line_start = start + 1;
                    self.search.void_until = line_start;
                }
                kind => {
                    let indent = text[line_start..start].chars().count();
                    return Some(NextLine {
                        text: &text[start..],
                        first: Token {
                            kind,
                            span: Span { start: 0, end: token.span.range().len() as u32 },
                        },
                        is_indented: indent > 0 && indent > self.pending.indent(self.own(text)),
                    });
                }
            }
        }
        None
    }

    fn ask_parser(&mut self, text: &str, next: Option<NextLine>, names: &dyn Names) -> AtLineEnd {
        let (own, count) = (self.own(text), self.pending.tokens.len());
        let parsed = self.pending.parse(own, names);
        let may_wait = self.supply == Supply::Open && !self.search.has_gap;
        let decision = match (parsed.extent, next) {
            (Extent::InTerm, _) => AtLineEnd::GoesOn,
            // An empty line gives up on a command that has broken off.
            (Extent::Unfinished, Some(next)) if self.search.has_gap && !next.is_indented => {
                return AtLineEnd::Ends(parsed);
            }
            (Extent::Unfinished | Extent::Doubtful { is_likely: true }, None) if may_wait => {
                AtLineEnd::Undecided
            }
            (_, Some(next)) if self.is_continued_by(text, &parsed, &next, names) => {
                AtLineEnd::GoesOn
            }
            _ => return AtLineEnd::Ends(parsed),
        };
        self.search.reparsed += count;
        self.pending.resume(own, parsed.source.span);
        decision
    }

    fn is_continued_by(
        &mut self,
        text: &str,
        parsed: &Parsed,
        next: &NextLine,
        names: &dyn Names,
    ) -> bool {
        match next.bearing(parsed, names) {
            Bearing::Separate => false,
            Bearing::Continues => true,
            Bearing::IfItParses => {
                let own = self.own(text);
                let first = next.first.moved_by(own.len() - next.text.len());
                self.pending.resume(own, parsed.source.span.to(first.span));
                !matches!(self.pending.parse(own, names).extent, Extent::Whole | Extent::Faulty)
            }
        }
    }
}
