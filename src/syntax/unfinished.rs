//! Whether a command is plainly unfinished at the end of a line, though no bracket is open.

use super::token::{Kind, Token, Word, tokens};

/// No command has more words before its term than `expect VERDICT full trace rigid check`.
const LEADING_WORDS: usize = 6;

/// Whether a command goes on in the next line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sequel {
    No,
    /// Only if the next line is there already, is indented, and can only go on with the term.
    Possible,
    /// Only if the next line is there already, and fits.
    Unlikely,
    /// Only if the next line fits. That is worth waiting for.
    Likely,
    Certain,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Awaited {
    Bracket,
    /// The bracket right after an `if`, in which a comma makes that a call.
    Condition,
    /// A word, and how sure it is to come: `if (c)` may be a call, and `let x = 1` a slip for `def`.
    Word(Word, Sequel),
}

/// What has been made of the tokens of a command so far.
#[derive(Default)]
pub struct Unfinished {
    /// The tokens that have been followed.
    followed: usize,
    /// The innermost is last.
    awaited: Vec<Awaited>,
    /// Whether the last token ends an operand. A word such as `in` does not.
    after_operand: bool,
    /// Whether the last token needs something after it.
    dangles: bool,
    /// Whether the last token is an `if`, or a `let` that ends its line.
    ends_in_keyword: bool,
    has_lambda: bool,
    has_term: bool,
    in_type: bool,
    /// Each `<` that waits for its `>`, unlike a comparison.
    angles: usize,
}

/// Where the term of a command starts.
#[derive(Clone, Copy)]
struct TermStart {
    at: usize,
    /// The word before it; a bare term has none.
    word: Option<Word>,
}

/// `None` if the command has no term.
fn term_start(text: &str, all: &[Token]) -> Option<TermStart> {
    let spelled = |at: usize| all.get(at).map_or("", |token| &text[token.span.range()]);
    let mut at = 0;
    while at < all.len().min(LEADING_WORDS) {
        match Word::among(Word::COMMANDS, spelled(at)) {
            Some(Word::Expect) => at += 2,
            Some(word) if Word::BEFORE_COMMAND.contains(&word) => at += 1,
            Some(Word::Ineq) if Word::among(&[Word::Def], spelled(at + 1)).is_some() => at += 1,
            Some(word) if Word::WITH_TERM.contains(&word) => {
                return Some(TermStart { at: at + 1, word: Some(word) });
            }
            Some(_) => return None,
            None if spelled(at) == ":" && ["t", "type"].contains(&spelled(at + 1)) => {
                return Some(TermStart { at: at + 2, word: Some(Word::Check) });
            }
            None if [":", "?", "/", "%"].contains(&spelled(at)) => return None,
            None => return Some(TermStart { at, word: None }),
        }
    }
    None
}

impl Unfinished {
    /// Takes in the tokens that are new among `all`, which end with a line.
    pub fn follow(&mut self, text: &str, all: &[Token]) {
        let start = term_start(text, all);
        self.has_term = start.is_some_and(|start| start.at < all.len());
        for at in std::mem::replace(&mut self.followed, all.len())..all.len() {
            match start {
                Some(start) if at >= start.at => self.in_term(text, all, at, start),
                Some(_) => {}
                None => self.outside_terms(text, all, at),
            }
        }
    }

    pub fn is_after_operand(&self) -> bool {
        self.after_operand
    }

    pub fn sequel(&self) -> Sequel {
        if self.dangles {
            return Sequel::Certain;
        }
        let mut sequel =
            if self.has_term && self.after_operand { Sequel::Possible } else { Sequel::No };
        for awaited in self.awaited.iter().rev() {
            if let Awaited::Word(_, own) = *awaited {
                sequel = sequel.max(own);
            }
            if sequel == Sequel::Certain {
                break;
            }
        }
        sequel
    }

    /// Settles a doubtful sequel by the text after the line. `None` if there is only comment so far.
    /// `indent` is that of the command.
    pub fn goes_on_in(&mut self, rest: &str, indent: usize) -> Option<bool> {
        let is_void = |token: &Token| matches!(token.kind, Kind::Newline | Kind::Comment);
        let Some(next) = tokens(rest).find(|token| !is_void(token)) else {
            let has_blank_line = rest.lines().any(|line| line.trim().is_empty());
            return has_blank_line.then_some(false);
        };
        let (before, spelled) = (&rest[..next.span.start as usize], &rest[next.span.range()]);
        if self.sequel() == Sequel::Possible {
            let is_indented = before.chars().rev().take_while(|&c| c != '\n').count() > indent;
            return Some(is_indented && (next.kind.is_operator() || next.kind == Kind::OpenParen));
        }
        let is_condition = self.ends_in_keyword
            && before.ends_with([' ', '\t'])
            && Word::among(Word::COMMANDS, spelled).is_none();
        let goes_on = is_condition
            || next.kind.is_operator()
            || Word::among(&[Word::Then, Word::In], spelled).is_some();
        if goes_on && let Some(Awaited::Word(_, sequel)) = self.awaited.last_mut() {
            *sequel = Sequel::Certain;
        }
        Some(goes_on)
    }

    fn outside_terms(&mut self, text: &str, all: &[Token], at: usize) {
        let Token { kind, span } = all[at];
        let is_word = |token: &Token| matches!(token.kind, Kind::Name | Kind::Hyphenated);
        let is_where = self.after_operand
            && Word::among(&[Word::Where], &text[span.range()]).is_some()
            && !all[..at].iter().all(is_word);
        self.dangles = is_where || kind == Kind::Comma;
        self.after_operand = kind.ends_operand() && !is_where;
    }

    fn in_term(&mut self, text: &str, all: &[Token], at: usize, start: TermStart) {
        let Token { kind, span } = all[at];
        let touches = at > 0 && all[at - 1].span.end == span.start;
        let follows_operand = std::mem::replace(&mut self.after_operand, kind.ends_operand());
        let follows_if = std::mem::take(&mut self.ends_in_keyword);
        self.dangles = false;
        match kind {
            Kind::Name | Kind::Hyphenated => {
                let starts_term = follows_if && is_operand_name(text, all, at);
                self.name(text, all, at, follows_operand && !starts_term, start)
            }
            Kind::OpenParen if follows_if => self.awaited.push(Awaited::Condition),
            Kind::OpenParen | Kind::OpenSquare | Kind::OpenBrace => {
                self.awaited.push(Awaited::Bracket)
            }
            Kind::CloseParen | Kind::CloseSquare | Kind::CloseBrace => {
                while self.awaited.pop().is_some_and(|inner| matches!(inner, Awaited::Word(..))) {}
            }
            Kind::Comma => {
                self.forget_doubts(None);
                if self.awaited.ends_with(&[Awaited::Condition]) {
                    self.awaited.truncate(self.awaited.len() - 2);
                    self.awaited.push(Awaited::Bracket);
                }
                self.dangles = true;
            }
            Kind::Colon => self.in_type = true,
            Kind::OpenAngle => {
                self.angles += usize::from(self.in_type || touches);
                self.dangles = true;
            }
            Kind::CloseAngle if self.angles > 0 => self.angles -= 1,
            Kind::Equal | Kind::Turnstile | Kind::And | Kind::Or => {
                (self.in_type, self.angles, self.dangles) = (false, 0, true)
            }
            Kind::Lambda => (self.has_lambda, self.dangles) = (true, true),
            Kind::Dot if self.has_lambda => (self.in_type, self.dangles) = (false, true),
            Kind::Arrow | Kind::Bang => self.dangles = true,
            _ => self.dangles = kind.is_operator(),
        }
        self.after_operand &= !self.dangles;
    }

    fn name(
        &mut self,
        text: &str,
        all: &[Token],
        at: usize,
        follows_operand: bool,
        start: TermStart,
    ) {
        let spelled = &text[all[at].span.range()];
        self.has_lambda |= spelled.starts_with('λ');
        self.after_operand = true;
        // The lexer has made one token of `else-x`, and of `λx.if`.
        let first = match all[at].kind {
            Kind::Hyphenated => spelled.split(|c: char| !c.is_ascii_alphabetic()).next(),
            _ => Some(spelled),
        };
        let last = match spelled.rsplit_once('.') {
            Some((_, last)) if self.has_lambda => last,
            _ if follows_operand => "",
            _ => spelled,
        };
        // In `let in = …` the word is a name.
        let is_bound = all.get(at + 1).is_some_and(|next| next.kind == Kind::Equal);
        if follows_operand
            && !is_bound
            && let Some(word) = first.and_then(|first| Word::among(Word::AFTER_TERM, first))
        {
            self.arrive(word);
            self.dangles = all[at].kind == Kind::Name;
            self.after_operand = !self.dangles;
        } else if let Some(word) = Word::among(&[Word::If, Word::Let], last) {
            let (awaited, sequel) = match word {
                Word::If => (Word::Then, sequel_of_if(text, all, at, start)),
                _ => (Word::In, sequel_of_let(text, all, at, start)),
            };
            if sequel != Sequel::No {
                self.awaited.push(Awaited::Word(awaited, sequel));
                self.ends_in_keyword = word == Word::If || at + 1 == all.len();
            }
        }
    }

    /// A term has ended, so the innermost doubtful words will not come, unless one has `arrived`.
    fn forget_doubts(&mut self, arrived: Option<Word>) {
        while let Some(&Awaited::Word(word, sequel)) = self.awaited.last()
            && sequel < Sequel::Certain
            && Some(word) != arrived
        {
            self.awaited.pop();
        }
    }

    /// Takes in one of the words that follow a term.
    fn arrive(&mut self, word: Word) {
        self.forget_doubts(Some(word));
        self.awaited.pop_if(|inner| matches!(*inner, Awaited::Word(own, _) if own == word));
        if word == Word::Then {
            self.awaited.push(Awaited::Word(Word::Else, Sequel::Certain));
        }
        (self.in_type, self.angles) = (word == Word::Where, 0);
    }
}

/// Whether the token at `at` is a name that can start a term, which `in` or `where` would end.
fn is_operand_name(text: &str, all: &[Token], at: usize) -> bool {
    all.get(at).is_some_and(|token| {
        matches!(token.kind, Kind::Name | Kind::Hyphenated)
            && Word::among(Word::AFTER_TERM, &text[token.span.range()]).is_none()
    })
}

/// How sure the `if` at `at` is to get a `then`.
fn sequel_of_if(text: &str, all: &[Token], at: usize, start: TermStart) -> Sequel {
    let is_defined = start.word == Some(Word::Def) && at == start.at;
    let is_variable = at > 0 && all[at - 1].kind == Kind::Lambda;
    let Some(next) = all.get(at + 1) else { return Sequel::Unlikely };
    match next.kind {
        _ if is_defined || is_variable => Sequel::No,
        _ if is_operand_name(text, all, at + 1) => Sequel::Certain,
        Kind::Bang | Kind::OpenSquare | Kind::OpenBrace | Kind::Path | Kind::Character => {
            Sequel::Certain
        }
        // To wait in vain only delays a query, but not to wait would define another function.
        Kind::OpenParen if all[at].span.end == next.span.start && start.word != Some(Word::Def) => {
            Sequel::Unlikely
        }
        Kind::OpenParen | Kind::Minus => Sequel::Likely,
        _ => Sequel::No,
    }
}

/// How sure the `let` at `at` is to get an `in`.
fn sequel_of_let(text: &str, all: &[Token], at: usize, start: TermStart) -> Sequel {
    let kind = |at: usize| all.get(at).map(|token| token.kind);
    let is_binding = match kind(at + 2) {
        Some(Kind::Equal) => kind(at + 1) == Some(Kind::Name),
        Some(Kind::OpenParen | Kind::Name | Kind::Colon) | None => {
            is_operand_name(text, all, at + 1)
        }
        _ => false,
    };
    let is_variable = at > 0 && kind(at - 1) == Some(Kind::Lambda);
    if at + 1 == all.len() && !is_variable {
        Sequel::Unlikely
    } else if !is_binding || is_variable {
        Sequel::No
    } else if at == start.at && start.word.is_none() {
        Sequel::Unlikely
    } else {
        Sequel::Certain
    }
}
