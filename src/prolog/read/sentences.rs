//! Cuts a text into *sentences*: the clauses, directives and declarations that end in a full stop.

use std::collections::VecDeque;

use super::dialect::Dialect;
use super::lexer::{Kind, Lexer, Token};
use super::parser::{Mistake, Parser, Stacks};
use super::terms::{TermId, Terms};
use crate::limits;
use crate::prolog::slip::Slip;
use crate::syntax::Span;

/// The tokens that are looked at for the arity of a clause that does not read.
const LONGEST_HEAD: usize = 200;

/// The word that starts a declaration. It is no operator, so it takes no name away from a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Type,
    Order,
    Pred,
}

pub struct Sentence {
    pub span: Span,
    pub keyword: Option<Keyword>,
    /// What follows the keyword, if there is one.
    pub term: Result<TermId, Mistake>,
    pub variables: u32,
}

pub struct Sentences<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    /// One for each run of `%:` comments that is still to be read.
    comments: VecDeque<Lexer<'a>>,
    tokens: Vec<Token<'a>>,
    stacks: Stacks,
    /// Whether the end of the text may stand for a full stop, as it may at the prompt.
    is_typed_in: bool,
}

impl Keyword {
    fn named(word: &str) -> Option<Self> {
        match word {
            "type" => Some(Self::Type),
            "order" => Some(Self::Order),
            "pred" => Some(Self::Pred),
            _ => None,
        }
    }
}

/// The keyword that `tokens` start with, and how many of them it takes.
fn keyword(tokens: &[Token], is_in_comment: bool) -> Option<(Keyword, usize)> {
    let is_directive = tokens.first().is_some_and(|first| first.text == ":-");
    let [word, next, ..] = &tokens[usize::from(is_directive)..] else { return None };
    let is_spaced = word.kind == Kind::Name && word.span.end < next.span.start;
    if !is_spaced || !(is_directive || is_in_comment) {
        return None;
    }
    Some((Keyword::named(&word.text)?, 1 + usize::from(is_directive)))
}

/// The arity of a head whose name stands before `tokens`, even if its brackets do not match.
fn arity(tokens: &[Token]) -> usize {
    let (mut depth, mut count) = (0_usize, 0);
    for token in tokens.iter().take(LONGEST_HEAD) {
        match (token.kind, &*token.text) {
            // A grammar rule has two arguments more than it shows.
            (Kind::Name, "-->") => return count + 2,
            (Kind::Name, ":-") => break,
            (Kind::Open(b'('), _) if count == 0 => (depth, count) = (1, 1),
            _ if depth == 0 => break,
            (Kind::Open(_), _) => depth += 1,
            (Kind::Close(_), _) => depth -= 1,
            (Kind::Comma, _) if depth == 1 => count += 1,
            _ => {}
        }
    }
    count
}

/// Reads up to the next full stop, or as many tokens as a sentence may have.
fn fill<'a>(tokens: &mut Vec<Token<'a>>, lexer: &mut Lexer<'a>) {
    tokens.clear();
    while let Some(token) = lexer.next_token() {
        let is_cut =
            token.kind == Kind::Bad(Slip::UnclosedQuote) && token.text.trim_end().ends_with('.');
        let is_last = token.kind == Kind::End || is_cut;
        if tokens.len() < limits::PROLOG_TOKENS {
            tokens.push(token);
        } else if let Some(last) = tokens.last_mut() {
            last.kind = Kind::Bad(Slip::TooLong);
        }
        if is_last {
            break;
        }
    }
}

impl<'a> Sentences<'a> {
    pub fn new(text: &'a str, span: Span, is_typed_in: bool) -> Self {
        Self {
            text,
            lexer: Lexer::new(text, span),
            comments: VecDeque::new(),
            tokens: Vec::new(),
            stacks: Stacks::default(),
            is_typed_in,
        }
    }

    pub fn next(&mut self, terms: &mut Terms, dialect: &Dialect) -> Option<Sentence> {
        while let Some(comment) = self.comments.front_mut() {
            fill(&mut self.tokens, comment);
            match self.parse(terms, dialect, true) {
                Some(sentence) => return Some(sentence),
                None => _ = self.comments.pop_front(),
            }
        }
        fill(&mut self.tokens, &mut self.lexer);
        let mut sentence = self.parse(terms, dialect, false);
        if let Some(Sentence { term: Err(_), span, .. }) = sentence
            && self.has_runaway_quote()
        {
            // A forgotten quote would swallow the clauses up to the next one.
            (self.lexer.at, self.lexer.may_quotes_span_lines) = (span.start as usize, false);
            self.lexer.marked_comments.retain(|comment| comment.start < span.start);
            fill(&mut self.tokens, &mut self.lexer);
            sentence = self.parse(terms, dialect, false);
            // Looking to the end of the text for each one would take quadratic time.
            self.lexer.may_quotes_span_lines = (span.end as usize) < self.text.len();
        }
        self.queue_comments();
        if sentence.is_none() && !self.comments.is_empty() {
            self.next(terms, dialect)
        } else {
            sentence
        }
    }

    /// The name and the arity of each clause that the last sentence, which did not read, seems to have
    /// had in it. After a forgotten full stop there are several, each at the start of a line.
    pub fn lost_heads(&self) -> Vec<(&str, usize)> {
        let mut heads = Vec::new();
        for (at, token) in self.tokens.iter().enumerate() {
            let starts_clause = at == 0 || self.text[..token.span.start as usize].ends_with('\n');
            let is_name = token.kind == Kind::Quoted
                || token.kind == Kind::Name && token.text.starts_with(char::is_alphabetic);
            if starts_clause && is_name {
                heads.push((&*token.text, arity(&self.tokens[at + 1..])));
            }
        }
        heads
    }

    fn has_runaway_quote(&self) -> bool {
        let is_quote = |token: &&Token| self.text[token.span.range()].starts_with(['\'', '"', '`']);
        self.tokens
            .iter()
            .filter(is_quote)
            .any(|token| self.text[token.span.range()].contains('\n'))
    }

    /// A run of comments counts from a line that starts with a keyword. So `%:- dynamic p/1.` is
    /// still only a directive that was commented out.
    fn queue_comments(&mut self) {
        let mut runs: Vec<Span> = Vec::new();
        for comment in self.lexer.marked_comments.drain(..) {
            let text = &self.text[comment.range()]["%:".len()..];
            let word = text.trim_start().trim_start_matches(":-").split_whitespace().next();
            let is_continued = |run: &&mut Span| {
                let between = &self.text[run.end as usize..comment.start as usize];
                between.trim_matches([' ', '\t']) == "\n"
                    && !self.text[run.range()].trim_end().ends_with('.')
            };
            match runs.last_mut().filter(is_continued) {
                Some(run) => run.end = comment.end,
                None if word.and_then(Keyword::named).is_some() => runs.push(comment),
                None => {}
            }
        }
        for run in runs {
            let mut lexer = Lexer::new(self.text, run);
            lexer.is_in_comment = true;
            self.comments.push_back(lexer);
        }
    }

    fn parse(
        &mut self,
        terms: &mut Terms,
        dialect: &Dialect,
        is_in_comment: bool,
    ) -> Option<Sentence> {
        let (first, last) = (self.tokens.first()?.span, self.tokens.last()?.clone());
        let end = Span { start: last.span.end, ..last.span };
        if last.kind != Kind::End {
            let may_end = self.is_typed_in || is_in_comment;
            let kind = if may_end { Kind::End } else { Kind::Bad(Slip::NoFullStop) };
            self.tokens.push(Token { kind, span: end, text: "".into() });
        }
        let (keyword, skipped) = keyword(&self.tokens, is_in_comment).unzip();
        let tokens = &self.tokens[skipped.unwrap_or(0)..];
        let mut parser = Parser { terms, dialect, stacks: &mut self.stacks, tokens, variables: 0 };
        let term = parser.sentence().map_err(|(span, slip)| {
            // A line's first term right after a whole one usually lacks the stop or comma before it.
            let before = self.tokens.iter().rfind(|token| token.span.end <= span.start);
            match before.map(|before| before.span) {
                Some(before)
                    if slip == Slip::OperatorExpected
                        && self.text[before.end as usize..span.start as usize].contains('\n') =>
                {
                    (Span { start: before.end, ..before }, Slip::NoStopOrComma)
                }
                _ => (span, slip),
            }
        });
        Some(Sentence { span: first.to(end), keyword, term, variables: parser.variables })
    }
}
