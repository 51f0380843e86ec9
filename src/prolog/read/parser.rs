//! Builds the term of one sentence from its tokens, by the priorities of its operators.
//!
//! It wants an operand and an operator in turn. Operators that still lack their right operand, and
//! brackets that are still open, wait on a stack.

use rustc_hash::FxHashMap;

use super::dialect::{Dialect, Operator, Operators};
use super::lexer::{Kind, Token};
use super::terms::{Atom, Shape, TermId, Terms};
use crate::prolog::slip::Slip;
use crate::syntax::Span;

pub type Mistake = (Span, Slip);

/// An operator that has all but its right operand.
struct Waiting {
    name: Atom,
    operator: Operator,
    left: Option<TermId>,
    start: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Group,
    Arguments(Atom),
    Elements,
    /// After the `|` of a list.
    Tail,
    Braces,
    Dict,
}

struct Bracket {
    content: Content,
    opener: u8,
    start: Span,
    /// How many operators and finished items lie outside it.
    waiting: usize,
    items: usize,
}

/// A whole term, and the priority of its operator.
#[derive(Clone, Copy)]
struct Operand(TermId, u16);

/// The stacks are kept from one sentence to the next, to save allocations.
#[derive(Default)]
pub struct Stacks {
    waiting: Vec<Waiting>,
    brackets: Vec<Bracket>,
    items: Vec<TermId>,
    numbers: FxHashMap<Atom, u32>,
}

pub struct Parser<'a> {
    pub terms: &'a mut Terms,
    pub dialect: &'a Dialect,
    pub stacks: &'a mut Stacks,
    /// The last one is the full stop.
    pub tokens: &'a [Token<'a>],
    pub variables: u32,
}

impl<'a> Parser<'a> {
    pub fn sentence(&mut self) -> Result<TermId, Mistake> {
        let Stacks { waiting, brackets, items, numbers } = self.stacks;
        waiting.clear();
        brackets.clear();
        items.clear();
        if !numbers.is_empty() {
            *numbers = FxHashMap::default();
        }
        let mut operand: Option<Operand> = None;
        while let Some((token, rest)) = self.tokens.split_first() {
            self.tokens = rest;
            operand = match (operand, token.kind) {
                (_, Kind::Bad(slip)) => return Err((token.span, slip)),
                (None, _) => self.start_operand(token)?.map(|term| Operand(term, 0)),
                (Some(last), Kind::End) => {
                    return match self.stacks.brackets.last() {
                        Some(open) => Err((open.start, Slip::UnclosedBracket)),
                        None => Ok(self.reduce(last, u16::MAX).0),
                    };
                }
                (Some(last), _) => self.after_operand(last, token)?,
            };
        }
        Err((Span::default(), Slip::NoFullStop))
    }

    /// Takes the next token if it is of this kind and `is_wanted`.
    fn take(&mut self, kind: Kind, is_wanted: impl Fn(Span) -> bool) -> Option<Span> {
        let (next, rest) = self
            .tokens
            .split_first()
            .filter(|(next, _)| next.kind == kind && is_wanted(next.span))?;
        self.tokens = rest;
        Some(next.span)
    }

    fn take_attached(&mut self, kind: Kind, to: Span) -> Option<Span> {
        self.take(kind, |next| next.start == to.end)
    }

    fn open(&mut self, content: Content, opener: u8, start: Span) -> Option<TermId> {
        let (waiting, items) = (self.stacks.waiting.len(), self.stacks.items.len());
        self.stacks.brackets.push(Bracket { content, opener, start, waiting, items });
        None
    }

    fn leaf(&mut self, shape: Shape, name: &str, span: Span) -> Option<TermId> {
        let name = self.terms.intern(name);
        Some(self.terms.add(shape, name, &[], span))
    }

    /// Gives the operand if `token` is all of it.
    fn start_operand(&mut self, token: &Token) -> Result<Option<TermId>, Mistake> {
        let span = token.span;
        let may_tag = matches!(token.kind, Kind::Variable | Kind::Quoted)
            || token.kind == Kind::Name && token.text.starts_with(char::is_alphabetic);
        if may_tag
            && self.operators(token).prefix.is_none()
            && let Some(brace) = self.take_attached(Kind::Open(b'{'), span)
        {
            return Ok(match self.take(Kind::Close(b'{'), |_| true) {
                Some(end) => self.leaf(Shape::Opaque, "", span.to(end)),
                None => self.open(Content::Dict, b'{', span.to(brace)),
            });
        }
        Ok(match token.kind {
            Kind::Variable => self.variable(token),
            Kind::Constant(shape @ Shape::Codes) => self.leaf(shape, &token.text, span),
            Kind::Constant(shape @ Shape::Integer) if token.text.len() < 5 => {
                self.leaf(shape, &token.text, span)
            }
            Kind::Constant(shape) => Some(self.terms.add(shape, Terms::NAMELESS, &[], span)),
            Kind::Text => self.leaf(self.dialect.double_quotes, &token.text, span),
            Kind::Name | Kind::Quoted => self.name(token),
            Kind::Open(b'(') => self.open(Content::Group, b'(', span),
            Kind::Open(opener) => match self.take(Kind::Close(opener), |_| true) {
                Some(end) if opener == b'[' => self.functor(Shape::Nil, "[]", span.to(end)),
                Some(end) => self.functor(Shape::Atom, "{}", span.to(end)),
                None if opener == b'[' => self.open(Content::Elements, opener, span),
                None => self.open(Content::Braces, opener, span),
            },
            Kind::Bar if !self.starts_term(0) => self.leaf(Shape::Atom, "|", span),
            _ => return Err((span, Slip::TermExpected)),
        })
    }

    fn variable(&mut self, token: &Token) -> Option<TermId> {
        let name = self.terms.intern(&token.text);
        let number = match &*token.text {
            "_" => self.variables,
            _ => *self.stacks.numbers.entry(name).or_insert(self.variables),
        };
        self.variables = self.variables.max(number + 1);
        Some(self.terms.add(Shape::Variable(number), name, &[], token.span))
    }

    /// A name with any arguments in brackets after it. Without those it has this `shape`.
    fn functor(&mut self, shape: Shape, name: &str, span: Span) -> Option<TermId> {
        let Some(bracket) = self.take_attached(Kind::Open(b'('), span) else {
            return self.leaf(shape, name, span);
        };
        if let Some(end) = self.take(Kind::Close(b'('), |_| true) {
            return self.leaf(Shape::Compound, name, span.to(end));
        }
        let name = self.terms.intern(name);
        self.open(Content::Arguments(name), b'(', span.to(bracket))
    }

    fn name(&mut self, token: &Token) -> Option<TermId> {
        let next = self.tokens.first().filter(|next| next.span.start == token.span.end);
        if let Some(&Token {
            kind: Kind::Constant(shape @ (Shape::Integer | Shape::Float | Shape::Rational)),
            span,
            ..
        }) = next
            && token.text == "-"
        {
            self.tokens = &self.tokens[1..];
            return self.leaf(shape, "", token.span.to(span));
        }
        let has_arguments = next.is_some_and(|next| next.kind == Kind::Open(b'('));
        if !has_arguments
            && self.starts_term(0)
            && let Some(operator) = self.operators(token).prefix
        {
            let name = self.terms.intern(&token.text);
            self.stacks.waiting.push(Waiting { name, operator, left: None, start: token.span });
            return None;
        }
        self.functor(Shape::Atom, &token.text, token.span)
    }

    fn operators(&self, token: &Token) -> Operators {
        match token.kind {
            Kind::Name | Kind::Quoted | Kind::Comma | Kind::Bar => {
                self.dialect.operators(&token.text)
            }
            _ => Operators::default(),
        }
    }

    /// Whether the token so far ahead is an infix operator and can be nothing else but an atom.
    fn is_only_infix(&self, ahead: usize) -> bool {
        let Some(token) = self.tokens.get(ahead) else { return false };
        let has_arguments = self
            .tokens
            .get(ahead + 1)
            .is_some_and(|next| next.kind == Kind::Open(b'(') && next.span.start == token.span.end);
        let Operators { prefix, infix, .. } = self.operators(token);
        infix.is_some() && prefix.is_none() && !has_arguments
    }

    /// Whether a term starts so far ahead. In `- = x` none starts at `=`, but in `dynamic mod/2` one
    /// starts at `mod`, as no operand follows it.
    fn starts_term(&self, ahead: usize) -> bool {
        let is_closing = |ahead: usize| {
            self.tokens.get(ahead).is_none_or(|token| {
                matches!(token.kind, Kind::Close(_) | Kind::Comma | Kind::Bar | Kind::End)
            })
        };
        !is_closing(ahead)
            && (!self.is_only_infix(ahead)
                || is_closing(ahead + 1)
                || self.is_only_infix(ahead + 1))
    }

    /// Gives `last` to the waiting operators that bind tighter than one of this `priority`.
    fn reduce(&mut self, mut last: Operand, priority: u16) -> Operand {
        let floor = self.stacks.brackets.last().map_or(0, |open| open.waiting);
        while self.stacks.waiting.len() > floor
            && let Some(Waiting { name, operator, left, start }) =
                self.stacks.waiting.pop_if(|top| top.operator.right < priority)
        {
            let span = start.to(self.terms.span(last.0));
            last = match left {
                Some(left) if self.terms.spelling(name) == "." => Operand(
                    self.terms.add(Shape::Opaque, name, &[left, last.0], span),
                    operator.priority,
                ),
                Some(left) => Operand(
                    self.terms.add(Shape::Compound, name, &[left, last.0], span),
                    operator.priority,
                ),
                // Like SWI-Prolog we allow `X = \+ a`, so a prefix operator never makes a clash.
                None => Operand(self.terms.add(Shape::Compound, name, &[last.0], span), 0),
            };
        }
        last
    }

    /// Gives the operand if there is still one after `token`.
    fn after_operand(&mut self, last: Operand, token: &Token) -> Result<Option<Operand>, Mistake> {
        let content = self.stacks.brackets.last().map(|open| open.content);
        match (token.kind, content) {
            (Kind::Close(opener), _) => return self.close(last, opener, token.span).map(Some),
            (Kind::Comma | Kind::Bar, Some(Content::Tail)) => {
                return Err((token.span, Slip::AfterTail));
            }
            (Kind::Comma, Some(Content::Arguments(_) | Content::Elements | Content::Dict))
            | (Kind::Bar, Some(Content::Elements)) => {
                let item = self.reduce(last, u16::MAX).0;
                self.stacks.items.push(item);
                if let (Kind::Bar, Some(open)) = (token.kind, self.stacks.brackets.last_mut()) {
                    open.content = Content::Tail;
                }
                return Ok(None);
            }
            _ => {}
        }

        let Operators { infix, mut postfix, .. } = self.operators(token);
        if postfix.is_some() && infix.is_some() && self.starts_term(0) {
            postfix = None;
        }
        let operator =
            postfix.or(infix).ok_or_else(|| (token.span, self.slip_before(last, token)))?;
        let Operand(left, priority) = self.reduce(last, operator.priority);
        if priority > operator.left {
            return Err((token.span, Slip::PriorityClash));
        }
        let (name, start) = (self.terms.intern(&token.text), self.terms.span(left));
        if postfix.is_some() {
            let term = self.terms.add(Shape::Compound, name, &[left], start.to(token.span));
            return Ok(Some(Operand(term, operator.priority)));
        }
        self.stacks.waiting.push(Waiting { name, operator, left: Some(left), start });
        Ok(None)
    }

    /// Why `token`, which is no operator, may have come after an operand.
    fn slip_before(&self, Operand(last, _): Operand, token: &Token) -> Slip {
        match (self.terms.shape(last), token.kind) {
            (Shape::Variable(_), Kind::Open(b'(')) => Slip::VariableAsFunctor,
            (Shape::Atom, Kind::Open(b'(')) => Slip::SpaceBeforeBracket,
            (_, Kind::Name) if token.text == "<=" => Slip::Misspelled("=<"),
            (_, Kind::Name)
                if token.text == "!"
                    && self.tokens.first().is_some_and(|next| next.text == "=") =>
            {
                Slip::Misspelled("\\=")
            }
            _ => Slip::OperatorExpected,
        }
    }

    fn close(&mut self, last: Operand, opener: u8, end: Span) -> Result<Operand, Mistake> {
        let last = self.reduce(last, u16::MAX).0;
        let open = self.stacks.brackets.pop().ok_or((end, Slip::UnopenedBracket))?;
        if open.opener != opener {
            return Err((open.start, Slip::UnclosedBracket));
        }
        let span = open.start.to(end);
        self.stacks.items.push(last);
        let items = &self.stacks.items[open.items..];
        let term = match open.content {
            Content::Group => last,
            Content::Arguments(name)
                if items.len() == 2 && matches!(self.terms.spelling(name), "[|]" | ".") =>
            {
                self.terms.add(Shape::Cell, Terms::CELL, items, span)
            }
            Content::Arguments(name) => self.terms.add(Shape::Compound, name, items, span),
            Content::Braces => {
                let name = self.terms.intern("{}");
                self.terms.add(Shape::Compound, name, items, span)
            }
            Content::Dict => self.terms.add(Shape::Opaque, Terms::NAMELESS, items, span),
            Content::Elements | Content::Tail => {
                let (mut list, elements) = match open.content {
                    Content::Tail => (last, &items[..items.len() - 1]),
                    _ => (self.terms.add(Shape::Nil, Terms::NIL, &[], end), items),
                };
                for &element in elements.iter().rev() {
                    list = self.terms.add(
                        Shape::Cell,
                        Terms::CELL,
                        &[element, list],
                        self.terms.span(element).to(end),
                    );
                }
                list
            }
        };
        // A term around it must not start or end inside the brackets.
        self.terms.widen(term, span);
        self.stacks.items.truncate(open.items);
        Ok(Operand(term, 0))
    }
}
