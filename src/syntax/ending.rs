//! Whether a command ends with its line.
//!
//! There is one rule. A command goes on if it is unfinished, or if the next line is indented and can only
//! continue it. The parser decides both. A line that starts another command always ends it, so that one slip
//! does not swallow the rest of a script.

use super::Names;
use super::parsed::{Extent, Parsed};
use super::token::{Kind, Token, Word, tokens};
use super::words;

/// The next line that has a token in it.
pub struct NextLine<'a> {
    /// From that token on.
    pub text: &'a str,
    pub first: Token,
    /// Whether it starts further to the right than the command did.
    pub is_indented: bool,
}

impl NextLine<'_> {
    fn spelled(&self) -> &str {
        &self.text[self.first.span.range()]
    }

    fn starts_bare_term(&self, names: &dyn Names) -> bool {
        let start: Vec<Token> = tokens(self.text).take(2).collect();
        words::opening(self.text, &start, names).is_some()
    }

    fn starts_command(&self, names: &dyn Names) -> bool {
        words::starts_with_command_word(self.text) || self.starts_bare_term(names)
    }

    /// Whether it starts with a word that only ever stands in the middle of a term.
    fn resumes_term(&self) -> bool {
        Word::among(&[Word::In, Word::Then, Word::Else], self.spelled()).is_some()
    }

    /// What it is to the command `before` it.
    pub fn bearing(&self, before: &Parsed, names: &dyn Names) -> Bearing {
        if words::starts_with_command_word(self.text) {
            return Bearing::Separate;
        }
        let is_bare_term = self.starts_bare_term(names);
        let is_tied = self.is_indented || self.resumes_term();
        // After a term, `(x)` and `-1` are no terms of their own.
        let is_rest = before.has_term && matches!(self.first.kind, Kind::OpenParen | Kind::Minus);
        match before.extent {
            Extent::InTerm => Bearing::Continues,
            Extent::Unfinished if is_tied || !is_bare_term => Bearing::Continues,
            Extent::Doubtful { .. } if self.first.kind.is_operator() || self.resumes_term() => {
                Bearing::Continues
            }
            Extent::Doubtful { .. } if is_tied => Bearing::IfItParses,
            _ if !is_tied || is_bare_term && !is_rest => Bearing::Separate,
            Extent::Faulty => Bearing::Continues,
            _ => Bearing::IfItParses,
        }
    }

    /// Whether a command of hundreds of lines may take this one without being parsed again.
    pub fn may_be_taken_on_trust(&self, names: &dyn Names) -> bool {
        let is_ambiguous =
            self.is_indented || matches!(self.first.kind, Kind::OpenParen | Kind::Minus);
        !self.starts_command(names) || is_ambiguous && !words::starts_with_command_word(self.text)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bearing {
    Separate,
    Continues,
    /// It continues the command if the parser takes its first token, and then wants more.
    IfItParses,
}

/// Whether no command can end in these tokens, which are not marked. That spares most long commands a parse
/// for each line, and keeps the lines of one with a slip together.
#[inline]
pub fn is_plainly_unfinished(text: &str, all: &[Token]) -> bool {
    let is_word =
        |token: &Token, words: &[Word]| Word::among(words, &text[token.span.range()]).is_some();
    let dangles = match all {
        [.., last] if last.kind == Kind::Comma => return true,
        [Token { kind: Kind::Colon, .. }, _, last] if is_word(last, Word::AFTER_TERM) => false,
        [.., before, last] if is_word(last, Word::AFTER_TERM) => {
            before.kind.ends_operand()
                && before.kind != Kind::CloseAngle
                && !is_word(before, Word::ALL)
        }
        [.., last] => match last.kind {
            Kind::Equal | Kind::Turnstile | Kind::Lambda | Kind::Arrow | Kind::Bang => true,
            kind => kind.is_operator() && kind != Kind::CloseAngle,
        },
        [] => false,
    };
    dangles && words::has_term(text, all)
}

/// If `text` starts with a command word, the kind of the token after it.
pub fn after_command_word(text: &str) -> Option<Kind> {
    let mut tokens = tokens(text);
    Word::among(Word::COMMANDS, &text[tokens.next()?.span.range()])?;
    Some(tokens.next().map_or(Kind::Newline, |token| token.kind))
}

/// Whether `line` starts a command even inside brackets or a term, where a command word may be a name.
pub fn breaks_in(line: &str, is_after_operand: bool) -> bool {
    let Some(kind) = after_command_word(line) else { return false };
    let is_operand = matches!(
        kind,
        Kind::Name
            | Kind::Param
            | Kind::Hyphenated
            | Kind::Path
            | Kind::OpenAngle
            | Kind::OpenBrace
    );
    // After `let x = 1 in`, the `x` of `x where …` may be called like a command.
    let is_word = tokens(line)
        .nth(1)
        .is_some_and(|next| Word::among(Word::AFTER_TERM, &line[next.span.range()]).is_some());
    is_after_operand || is_operand && !is_word
}
