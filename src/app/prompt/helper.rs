//! What the line editor asks while the user types: completions, colours and hints.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::complete::candidates;
use super::context::{Expected, in_notation, marked};
use super::paths;
use crate::answer::Detail;
use crate::query;
use crate::render::{Style, Theme, is_control};
use crate::session::Session;
use crate::syntax::token::{Kind, Token, Word};

/// Bytes of a command beyond which it is not analysed at each key.
const LONG: usize = 4_000;

pub struct Helper {
    session: Rc<RefCell<Session>>,
    theme: Theme,
    /// The earlier lines of the command.
    unfinished: String,
    offer: Option<String>,
    /// Set for the last drawing of a line, which shows no matching bracket.
    accepted: Cell<bool>,
}

impl Helper {
    pub fn new(session: Rc<RefCell<Session>>) -> Self {
        Self {
            session,
            theme: Theme::default(),
            unfinished: String::new(),
            offer: None,
            accepted: Cell::new(false),
        }
    }

    pub fn prepare(&mut self, theme: Theme, unfinished: &str, offer: Option<&str>) {
        self.theme = theme;
        self.unfinished = if unfinished.len() < LONG { unfinished } else { "(" }.to_owned();
        self.offer = offer.map(str::to_owned);
    }

    /// `line` in colour, with the bracket that matches the one at `cursor` stressed.
    pub fn paint(&self, line: &str, cursor: Option<usize>) -> String {
        let line = line.replace(|c: char| is_control(c) && c != '\n' && c != '\t', "\u{FFFD}");
        if !self.theme.color || line.len() > LONG {
            return line;
        }
        let (text, mut done) = (format!("{}{line}", self.unfinished), self.unfinished.len());
        let tokens = match self.session.try_borrow() {
            Ok(session) => marked(&text, session.env()),
            Err(_) => marked(&text, &()),
        };
        let partner = cursor.and_then(|cursor| partner(&tokens, done + cursor));
        let mut painted = String::new();
        for (at, token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| token.span.end as usize > self.unfinished.len())
        {
            let style = match token.kind {
                _ if Some(at) == partner => Style::Good,
                Kind::Word(_) => Style::Strong,
                Kind::Param => Style::Parameter,
                Kind::Comment => Style::Dim,
                Kind::Name
                    if text[token.span.range()].starts_with(|c: char| c.is_ascii_digit()) =>
                {
                    Style::Code
                }
                kind if kind.is_operator() && kind.opener().is_none() && !kind.is_opener() => {
                    Style::Code
                }
                Kind::Path
                | Kind::Below
                | Kind::Above
                | Kind::Equal
                | Kind::Arrow
                | Kind::Times
                | Kind::Turnstile => Style::Code,
                _ => Style::Plain,
            };
            let start = done.max(token.span.start as usize);
            painted += &text[done..start];
            done = token.span.end as usize;
            painted += &self.theme.paint(style, &text[start..done]);
        }
        painted + &text[done..]
    }

    /// For one who seems to be stuck in an unfinished command: the line before was empty, or a cry for help.
    fn way_out(&self, line: &str) -> Option<String> {
        let before = self.unfinished.lines().next_back()?.trim();
        let is_stuck = before.is_empty()
            || Word::among(&[Word::Quit, Word::Exit, Word::Help], before).is_some();
        (line.is_empty() && is_stuck)
            .then(|| "the command is unfinished; Ctrl-C gives it up".to_owned())
    }

    /// The signature of the symbol, or the declaration of the type, whose arguments are being typed.
    fn signature(&self, line: &str) -> Option<String> {
        let session = self.session.try_borrow().ok()?;
        let env = session.env();
        let text = format!("{}{line}", self.unfinished);
        let context = in_notation(env, &text);
        let name = context.applied?;
        match context.expected {
            Expected::Term => {
                let (name, entry) = env.written(name)?;
                Some(format!(
                    "{name} : {}",
                    query::signature(&env.alphabet, entry.signature(), Detail::Brief)
                ))
            }
            _ => Some(query::shape(&env.alphabet, env.alphabet.find(name)?).to_string()),
        }
    }
}

/// The index of the bracket that matches the one at `cursor` or just before it.
fn partner(tokens: &[Token], cursor: usize) -> Option<usize> {
    let (mut open, mut before) = (Vec::new(), None);
    for (at, token) in tokens.iter().enumerate() {
        if token.kind.is_opener() {
            open.push(at);
        } else if let Some(first) =
            open.pop_if(|first| Some(tokens[*first].kind) == token.kind.opener())
        {
            for (own, other) in [(first, at), (at, first)] {
                if tokens[own].span.start as usize == cursor {
                    return Some(other);
                }
                before = before.or((tokens[own].span.end as usize == cursor).then_some(other));
            }
        }
    }
    before
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let path = match typed.rsplit_once('"') {
            Some((_, path)) if typed.matches('"').count() % 2 == 1 => {
                Some((path, if line[cursor..].starts_with('"') { "" } else { "\"" }))
            }
            Some(_) => None,
            None => typed.trim_start().strip_prefix("load ").map(|path| (path.trim_start(), "")),
        };
        if let Some((word, found)) = path.map(|(path, close)| paths::candidates(path, close)) {
            return Ok((cursor - word.len(), found));
        }
        let Ok(session) = self.session.try_borrow() else { return Ok((cursor, Vec::new())) };
        let text = format!("{}{typed}", self.unfinished);
        let (word, found) = candidates(session.env(), &text);
        Ok((cursor.saturating_sub(word.len()), found))
    }
}

/// A signature, which starts with a space and is only shown, or a demo's command, which the right
/// arrow inserts for editing.
pub struct Aside(String);

impl Hint for Aside {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        self.0.strip_prefix(' ').map_or(Some(&self.0), |_| None)
    }
}

impl Hinter for Helper {
    type Hint = Aside;

    fn hint(&self, line: &str, cursor: usize, _: &rustyline::Context) -> Option<Aside> {
        if line.is_empty() && self.offer.is_some() {
            return self.offer.clone().map(Aside);
        }
        if cursor < line.len() || line.len() >= LONG {
            return None;
        }
        // As a comment, so that it reads as no part of the command even without colour.
        let hint = format!("  # {}", self.signature(line).or_else(|| self.way_out(line))?);
        let mut room = self
            .theme
            .width()
            .checked_sub(3 + line.rsplit('\n').next()?.width())
            .filter(|&room| room > 10)?;
        let fits = |c: &char| {
            room.checked_sub(c.width().unwrap_or(0)).inspect(|left| room = *left).is_some()
        };
        Some(Aside(self.theme.spell(&hint).chars().take_while(fits).collect()))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        self.paint(line, (!self.accepted.get()).then_some(cursor)).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        // A demo's command must be legible from the back of the room.
        if self.offer.as_deref() == Some(hint) {
            self.paint(hint, None)
        } else {
            self.theme.paint(Style::Dim, hint)
        }
        .into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.accepted.set(kind == CmdKind::ForcedRefresh);
        self.theme.color && line.len() <= LONG || line.chars().next_back().is_some_and(is_control)
    }
}

impl Validator for Helper {}

impl rustyline::Helper for Helper {}
