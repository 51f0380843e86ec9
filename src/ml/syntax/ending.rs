//! Where a phrase ends, in a file and among commands.

use super::token::{Kind, Token, tokens_and_comments};
use crate::syntax::token::Word;
use crate::syntax::{Arrival, Cut, Supply};

/// What the tokens of a phrase so far have left open.
#[derive(Default)]
pub struct Progress {
    last: Option<Kind>,
    brackets: usize,
    /// For each open `begin`, `struct`, `sig` or `object`, whether it is one of the last three.
    blocks: Vec<bool>,
    modules: usize,
    /// Outside brackets: the words that wait for an `in`, a `then`, a `with` or a `do`.
    waiting: usize,
    /// Whether a pattern has begun, which needs its `->`, `=` or dot.
    is_in_pattern: bool,
    /// Whether it declares a type, where `|` and `and` start no pattern.
    is_type: bool,
}

impl Progress {
    /// For the rest of a command, after its words.
    fn after_word(word: Word) -> Self {
        Self {
            last: Some(Kind::Word(word)),
            is_type: !Word::WITH_TERM.contains(&word),
            ..Self::default()
        }
    }

    pub fn has_begun(&self) -> bool {
        self.last.is_some()
    }

    /// Whether a token can only start another phrase. No term has a `let` right after another term.
    pub fn is_ended_by(&self, next: Kind) -> bool {
        let Some(last) = self.last.filter(|_| self.modules == 0) else { return false };
        match next {
            Kind::Semicolons => true,
            Kind::Let | Kind::Type | Kind::Val | Kind::Exception | Kind::Module | Kind::Class => {
                last.ends_operand()
            }
            _ => false,
        }
    }

    pub fn note(&mut self, kind: Kind) {
        let is_first = self.last.replace(kind).is_none();
        self.is_type |= is_first && matches!(kind, Kind::Type | Kind::Val | Kind::Exception);
        if matches!(kind, Kind::Begin | Kind::Structure | Kind::Object) {
            self.blocks.push(kind != Kind::Begin);
            self.modules += usize::from(kind != Kind::Begin);
        } else if kind == Kind::End && self.blocks.pop() == Some(true) {
            self.modules -= 1;
        }
        if self.brackets == 0 && !self.is_type {
            match kind {
                Kind::Let if is_first => {}
                Kind::Let | Kind::If | Kind::Match | Kind::Try | Kind::While | Kind::For => {
                    self.waiting += 1
                }
                Kind::In | Kind::Then | Kind::With | Kind::Do => {
                    self.waiting = self.waiting.saturating_sub(1)
                }
                _ => {}
            }
            match kind {
                Kind::Let | Kind::And | Kind::Fun | Kind::Function | Kind::With | Kind::Bar => {
                    self.is_in_pattern = true
                }
                Kind::Arrow | Kind::Equal => self.is_in_pattern = false,
                _ => {}
            }
        }
        self.brackets =
            (self.brackets + usize::from(kind.is_opener())).saturating_sub(kind.is_closer().into());
    }

    fn is_complete(&self) -> bool {
        let may_end = |last: Kind| match last {
            Kind::Word(_) | Kind::Run | Kind::Stray => true,
            Kind::Greater => self.is_type,
            _ => last.ends_operand(),
        };
        self.brackets == 0
            && self.waiting == 0
            && !self.is_in_pattern
            && self.last.is_some_and(may_end)
    }
}

/// Whether no phrase starts with this token.
fn only_continues(token: Token, text: &str) -> bool {
    use Kind::*;
    let joins = matches!(
        token.kind,
        Operator(_) | Plus | Times | Slash | Equal | Less | Greater | Below | Above
    );
    let is_word =
        matches!(token.kind, And | As | Do | Downto | Else | In | Of | Then | To | When | With);
    let is_sign =
        matches!(token.kind, Bar | Arrow | Comma | Semicolon | Cons | Assign | Dot | Turnstile);
    joins || is_word || is_sign || token.kind.is_closer() || &text[token.span.range()] == "where"
}

fn starts_with_word(line: &str) -> bool {
    let word = line.split(|c: char| c.is_whitespace() || c == ';').next().unwrap_or_default();
    word == "run" || Word::COMMANDS.iter().any(|own| own.text() == word)
}

/// Whether a command goes on with `token`, which is the first of its line. `gap` is the text before that.
fn goes_on(progress: &Progress, token: Token, text: &str, gap: &str, arrival: Arrival) -> bool {
    let line = &text[token.span.start as usize..];
    let is_indented = gap.rsplit('\n').next().unwrap_or_default().chars().count() > arrival.indent;
    if arrival.is_typed && has_empty_line(gap) {
        false
    } else if !progress.is_complete() {
        // A command's word may be a name in ML, so it starts a command only where a name is unlikely.
        let is_abandoned = progress.last.is_some_and(|last| {
            matches!(last, Kind::Word(_)) || progress.brackets > 0 && last.ends_operand()
        });
        is_indented || !(line.starts_with("expect ") || is_abandoned && starts_with_word(line))
    } else if progress.is_type && starts_with_word(line) {
        false
    } else {
        is_indented || only_continues(token, text) || arrival.is_typed && !starts_with_word(line)
    }
}

fn has_empty_line(gap: &str) -> bool {
    let mut lines = gap.split_inclusive('\n').skip(1);
    lines.any(|line| line.ends_with('\n') && line.trim().is_empty())
}

/// The end of the command that starts `text`. Its words end at byte `rest`, and `word` is the last of them.
pub fn cut(text: &str, rest: usize, word: Option<Word>, arrival: Arrival) -> Option<Cut> {
    let mut progress = word.map_or_else(Progress::default, Progress::after_word);
    let mut end = rest;
    for token in tokens_and_comments(text, rest) {
        let (start, here) = (token.span.start as usize, Cut { command: end, passed: end });
        let gap = &text[end..start];
        match token.kind {
            Kind::Comment if end == 0 => {
                return Some(Cut { command: 0, passed: token.span.end as usize });
            }
            Kind::Comment | Kind::Hash => continue,
            Kind::Unclosed if arrival.supply != Supply::Ended => return None,
            Kind::Semicolons => return Some(Cut { command: end, passed: token.span.end as usize }),
            Kind::Semicolon if progress.is_type && progress.brackets == 0 => return Some(here),
            kind if progress.is_ended_by(kind) => return Some(here),
            _ if gap.contains('\n') && !goes_on(&progress, token, text, gap, arrival) => {
                return Some(here);
            }
            _ => {}
        }
        let is_run = end == rest && &text[token.span.range()] == "run";
        progress.is_type &= !is_run;
        progress.note(if is_run { Kind::Run } else { token.kind });
        end = token.span.end as usize;
    }
    let has_ended = match arrival.supply {
        Supply::Ended => true,
        Supply::Flowing => false,
        Supply::Open if arrival.is_typed => has_empty_line(&text[end..]),
        Supply::Open => progress.is_complete() || !progress.has_begun(),
    };
    has_ended.then_some(Cut { command: end, passed: end })
}

/// The tokens of each phrase of a file. A directive such as `#use "a.ml"` is a phrase of one token.
pub fn phrases(text: &str) -> impl Iterator<Item = Vec<Token>> + '_ {
    let mut tokens =
        tokens_and_comments(text, 0).filter(|token| token.kind != Kind::Comment).peekable();
    std::iter::from_fn(move || {
        while tokens.next_if(|token| token.kind == Kind::Semicolons).is_some() {}
        if let Some(directive) = tokens.next_if(|token| token.kind == Kind::Hash) {
            return Some(vec![directive]);
        }
        let (mut progress, mut phrase) = (Progress::default(), Vec::with_capacity(64));
        while let Some(token) = tokens.next_if(|token| !progress.is_ended_by(token.kind)) {
            progress.note(token.kind);
            phrase.push(token);
        }
        progress.has_begun().then_some(phrase)
    })
}
