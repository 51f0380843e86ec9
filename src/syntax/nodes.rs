//! Types and terms as they are written. They are stored flat, each node after its children.

use smallvec::SmallVec;

use super::source::{Brackets, Spelling};
use super::token::Span;

/// How tightly `<` and its like bind. A higher level binds more tightly.
pub const COMPARISON: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Parameter,
    /// A name, with its arguments as children.
    Name,
    /// `K<σ, τ>`.
    Angled,
    /// `a -> b`.
    Arrow,
    /// `(a)`.
    Group,
    /// `(a, b)` or `(σ * τ)`.
    Tuple,
    /// Its children are fields.
    Record,
    /// A label, with its type or its term.
    Field,
    /// `?`, with its bounds as children.
    Wildcard,
    /// The bound of a wildcard, or `out τ` and `in σ` on their own.
    Extends,
    Super,
    /// `τ[]`.
    Array,
    /// `a : b`, inside brackets.
    Annotated,
    /// A type before what has it: Java's variable `τ x`, or the `τ = t` of a `let`.
    Typed,
    /// Something in brackets, and then its arguments.
    Apply,
    /// `f()`.
    Invoked,
    /// The name, the value and the body.
    Let,
    LetRec,
    /// The variables and the body.
    Lambda,
    If,
    List,
    Text,
    Character,
    /// Its name is the operator.
    Operator,
    /// A comparison whose left side is another, with no brackets.
    Chained,
    /// `t.name`, with any type arguments after `t`.
    Member,
    /// `t::name`.
    Reference,
    /// `new`, with the class and then the arguments.
    New,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub span: Span,
    name: Span,
    /// The index of the leftmost node below this one, or its own.
    first: u32,
    pub arity: u32,
    pub form: Form,
}

impl Node {
    /// Its name, label or operator, if it has one; else the whole of it.
    pub fn name(&self) -> Span {
        self.name
    }

    pub fn is_bare_name(&self) -> bool {
        self.form == Form::Name && self.arity == 0
    }

    /// Whether it is a name, with or without arguments in either kind of brackets.
    pub fn is_named(&self) -> bool {
        matches!(self.form, Form::Name | Form::Angled)
    }
}

/// A type or a term: the index of its root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expr(u32);

#[derive(Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    /// The operators that wait for their right side, each with its level.
    operators: Vec<(Span, u8)>,
    pub spelling: Spelling,
}

/// The parser's side. A new node's children are the last `arity` trees that were made.
impl Tree {
    pub fn with_capacity(count: usize) -> Self {
        Self { nodes: Vec::with_capacity(count), ..Self::default() }
    }

    pub fn leaf(&mut self, span: Span, form: Form) -> Expr {
        self.add(form, 0, span, span)
    }

    #[inline]
    fn add(&mut self, form: Form, arity: u32, span: Span, name: Span) -> Expr {
        let own = self.nodes.len() as u32;
        let mut first = own;
        for _ in 0..arity {
            first = self.nodes[first as usize - 1].first;
        }
        self.nodes.push(Node { span, name, first, arity, form });
        Expr(own)
    }

    /// From the start of the last `count` trees to their end.
    fn span_of_last(&self, count: u32) -> Span {
        let mut root = self.nodes.len() - 1;
        let last = self.nodes[root].span;
        for _ in 1..count {
            root = self.nodes[root].first as usize - 1;
        }
        self.nodes[root].span.to(last)
    }

    /// A node that spans just its children.
    pub fn join(&mut self, form: Form, arity: u32) -> Expr {
        let span = self.span_of_last(arity);
        self.around(form, arity, span.start, span.end)
    }

    pub fn around(&mut self, form: Form, arity: u32, start: u32, end: u32) -> Expr {
        self.spelling.has_tuples |= form == Form::Tuple;
        self.add(form, arity, Span { start, end }, Span { start, end })
    }

    /// A node that starts with its name.
    pub fn named(&mut self, form: Form, name: Span, arity: u32, end: u32) -> Expr {
        if form == Form::Angled {
            self.spelling.brackets = Brackets::Angled;
        }
        self.add(form, arity, Span { end, ..name }, name)
    }

    /// A type with its arguments in round brackets.
    pub fn rounded(&mut self, name: Span, arity: u32, end: u32) -> Expr {
        if self.spelling.brackets == Brackets::Unstated {
            self.spelling.brackets = Brackets::Round;
        }
        self.named(Form::Name, name, arity, end)
    }

    /// A node whose name follows its first child.
    pub fn suffix(&mut self, form: Form, name: Span, arity: u32) -> Expr {
        self.add(form, arity, self.span_of_last(arity).to(name), name)
    }

    /// Returns the *base* of a new term: how many operators around it are waiting.
    pub fn first_operator(&mut self, operator: (Span, u8)) -> u32 {
        self.operators.push(operator);
        self.operators.len() as u32 - 1
    }

    pub fn next_operator(&mut self, base: u32, operator: (Span, u8)) -> u32 {
        let follows_comparison =
            self.operators[base as usize..].iter().any(|&(_, level)| level == COMPARISON);
        let left = self.apply_operators(base, operator.1);
        if follows_comparison && operator.1 == COMPARISON {
            self.nodes[left.0 as usize].form = Form::Chained;
        }
        self.operators.push(operator);
        base
    }

    /// Applies the operators above `base` that bind at least as tightly as `level`.
    pub fn apply_operators(&mut self, base: u32, level: u8) -> Expr {
        while self.operators.len() > base as usize
            && let Some((name, _)) = self.operators.pop_if(|last| last.1 >= level)
        {
            self.suffix(Form::Operator, name, 2);
        }
        Expr(self.nodes.len() as u32 - 1)
    }
}

impl Tree {
    pub fn node(&self, expr: Expr) -> &Node {
        &self.nodes[expr.0 as usize]
    }

    pub fn all(&self) -> &[Node] {
        &self.nodes
    }

    pub fn exprs(&self) -> impl Iterator<Item = Expr> {
        (0..self.nodes.len() as u32).map(Expr)
    }

    /// The nodes of `expr`, each after its children.
    pub fn nodes(&self, expr: Expr) -> &[Node] {
        &self.nodes[self.node(expr).first as usize..=expr.0 as usize]
    }

    /// The children of `expr`, the last one first.
    pub fn children_backwards(&self, expr: Expr) -> impl Iterator<Item = Expr> + '_ {
        let mut after = expr.0;
        (0..self.node(expr).arity).map(move |_| {
            let child = Expr(after - 1);
            after = self.node(child).first;
            child
        })
    }

    #[inline]
    pub fn children(&self, expr: Expr) -> SmallVec<[Expr; 4]> {
        let mut children: SmallVec<[Expr; 4]> = SmallVec::new();
        for child in self.children_backwards(expr) {
            children.push(child);
        }
        children.reverse();
        children
    }
}
