//! Syntax trees. Types and terms are stored flat, each node after its children.

use super::token::Span;
use crate::types::Variance;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Parameter,
    /// A name, with its arguments as children.
    Name,
    /// `a -> b`.
    Arrow,
    /// `(a)`.
    Group,
    /// `a : b`, inside brackets.
    Annotated,
    /// Something in brackets, and then its arguments.
    Apply,
    /// The name, the value and the body.
    Let,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub span: Span,
    name_end: u32,
    /// The index of the leftmost node below this one, or its own.
    first: u32,
    pub arity: u32,
    pub form: Form,
}

impl Node {
    /// For a name or a parameter: just that.
    pub fn name(&self) -> Span {
        Span { end: self.name_end, ..self.span }
    }

    pub fn is_bare_name(&self) -> bool {
        self.form == Form::Name && self.arity == 0
    }
}

/// A type or a term: the index of its root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expr(u32);

#[derive(Clone, Copy)]
pub struct Arguments {
    pub first: Expr,
    pub count: u32,
}

#[derive(Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
}

/// A node's children are the last ones made, from its `first` child on.
impl Tree {
    pub fn with_capacity(count: usize) -> Self {
        Self { nodes: Vec::with_capacity(count) }
    }

    pub fn leaf(&mut self, span: Span, form: Form) -> Expr {
        self.nodes.push(Node {
            span,
            name_end: span.end,
            first: self.nodes.len() as u32,
            arity: 0,
            form,
        });
        Expr(self.nodes.len() as u32 - 1)
    }

    fn parent(&mut self, form: Form, first: Expr, arity: u32, span: Span, name_end: u32) -> Expr {
        self.nodes.push(Node { span, name_end, first: self.node(first).first, arity, form });
        Expr(self.nodes.len() as u32 - 1)
    }

    /// A node that spans just its children.
    pub fn join(&mut self, form: Form, first: Expr, arity: u32) -> Expr {
        let span = self.node(first).span.to(self.nodes[self.nodes.len() - 1].span);
        self.parent(form, first, arity, span, span.end)
    }

    pub fn binding(&mut self, start: u32, name: Expr) -> Expr {
        let span = Span { start, ..self.nodes[self.nodes.len() - 1].span };
        self.parent(Form::Let, name, 3, span, span.end)
    }

    pub fn call(&mut self, name: Span, args: Arguments, end: u32) -> Expr {
        self.parent(Form::Name, args.first, args.count, Span { end, ..name }, name.end)
    }

    pub fn apply(&mut self, callee: Expr, args: Arguments, end: u32) -> Expr {
        self.parent(
            Form::Apply,
            callee,
            args.count + 1,
            Span { end, ..self.node(callee).span },
            end,
        )
    }

    pub fn group(&mut self, inner: Expr, span: Span) -> Expr {
        self.parent(Form::Group, inner, 1, span, span.end)
    }
}

impl Tree {
    pub fn node(&self, expr: Expr) -> &Node {
        &self.nodes[expr.0 as usize]
    }

    pub fn all(&self) -> &[Node] {
        &self.nodes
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

    pub fn children(&self, expr: Expr) -> smallvec::SmallVec<[Expr; 4]> {
        let mut children: smallvec::SmallVec<[Expr; 4]> = self.children_backwards(expr).collect();
        children.reverse();
        children
    }

    /// The first arrow, which as a type needs the constructor of functions.
    pub fn arrow(&self) -> Option<Span> {
        self.nodes.iter().find(|node| node.form == Form::Arrow).map(|node| node.span)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Below,
    Above,
    Equal,
}

#[derive(Debug)]
pub struct Chain<T> {
    pub first: T,
    pub rest: Vec<(Relation, T)>,
}

impl<T> Chain<T> {
    pub fn items(&self) -> impl Iterator<Item = &T> {
        std::iter::once(&self.first).chain(self.rest.iter().map(|(_, item)| item))
    }

    /// Each link as (lower, upper); `=` gives both directions.
    pub fn pairs(&self) -> impl Iterator<Item = (&T, &T)> {
        self.items().zip(&self.rest).flat_map(|(left, (relation, right))| {
            let forwards = (*relation != Relation::Above).then_some((left, right));
            forwards.into_iter().chain((*relation != Relation::Below).then_some((right, left)))
        })
    }
}

impl Chain<Expr> {
    pub fn links(&self) -> impl Iterator<Item = (Expr, Expr)> {
        self.pairs().map(|(&low, &high)| (low, high))
    }
}

pub type System = Vec<(Expr, Expr)>;

#[derive(Debug)]
pub struct Judgement {
    pub context: Vec<(Expr, Expr)>,
    pub term: Expr,
    pub expected: Option<Expr>,
    pub bounds: System,
}

/// A query that comes down to a system.
#[derive(Debug)]
pub enum Goal {
    Solve(System),
    Check(Box<Judgement>),
    Rigid(Box<Judgement>),
    Def { head: Expr, body: Expr },
}

#[derive(Debug)]
pub enum Shape {
    Bare,
    Arity(Span),
    Variance(Vec<Variance>),
}

#[derive(Debug)]
pub struct Declaration {
    pub name: Span,
    pub shape: Shape,
    pub span: Span,
}

/// One link of a chain in `order`.
#[derive(Debug)]
pub enum Member {
    Shaped(Box<Declaration>),
    Type(Expr),
}

#[derive(Debug)]
pub struct Signature {
    pub args: Vec<Expr>,
    pub result: Expr,
    pub bounds: System,
}

/// The kinds of declaration that have a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Type,
    Sig,
    Var,
    Def,
}

/// A command that changes the declarations, other than `def`.
#[derive(Debug)]
#[expect(clippy::vec_box, reason = "the parser's stack holds them boxed")]
pub enum Change {
    Type(Vec<Box<Declaration>>),
    Order(Vec<Box<Chain<Member>>>),
    Sig(Vec<Span>, Box<Signature>),
    Var(Vec<Span>, Expr),
    Drop(Sort, Vec<Span>),
    DropOrder(System),
    Rename { kind: Option<Sort>, old: Span, new: Span },
    Reset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    On,
    Off,
}

/// How `step` goes on.
#[derive(Debug)]
pub enum Stride {
    Start(Box<Goal>),
    Round,
    /// By one Φ, given as parameters and heads.
    Chosen(System),
}

/// What follows `answer`. A word such as `holds` is read as a type.
#[derive(Debug)]
pub enum Reply {
    Word(Span),
    Type(Expr),
    System(System),
    Substitution(System),
}

#[derive(Debug)]
pub enum Export {
    /// Around these types, or whole.
    Order(Vec<Span>),
    Trace,
    Derivation,
    Sheet,
    Key,
}

/// A file to write.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub path: Span,
    pub force: bool,
}

#[derive(Debug)]
pub enum Command {
    Change(Change),
    Undo(Option<Span>),
    Redo(Option<Span>),
    Subtype(System),
    Decide(Goal),
    Trace(Goal),
    Tracing(Switch),
    Step(Stride),
    Infer(Box<Judgement>),
    Ineq(Goal),
    Nf(System),
    Inst(System),
    Why,
    Bounds(Vec<Span>),
    All(Goal),
    Minimal(Goal),
    More,
    /// With where the question starts.
    Ask(Box<Command>, u32),
    Exercise(Vec<Span>),
    Answer(Reply),
    Hint,
    Reveal,
    Score,
    Show(Option<Span>),
    ShowName(Span),
    ShowAround(Vec<Span>),
    Load(Span),
    Reload,
    Resume,
    Save(Target),
    Export {
        what: Export,
        target: Target,
    },
    Example(Option<Span>),
    Timeout(Span),
    Help(Option<Span>),
    Clear,
    Quit,
}

impl Command {
    /// The goal that it decides in one go, however it shows that.
    pub fn goal(&self) -> Option<&Goal> {
        match self {
            Self::Decide(goal) | Self::Trace(goal) | Self::All(goal) | Self::Minimal(goal) => {
                Some(goal)
            }
            _ => None,
        }
    }
}
