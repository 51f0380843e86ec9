//! Syntax trees. Types and terms are stored flat, each node after its arguments.

use super::Span;
use crate::types::Variance;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub name: Span,
    end: u32,
    /// The index of the leftmost node below this one, or its own.
    first: u32,
    pub arity: u32,
    pub is_param: bool,
}

impl Node {
    /// The name with its arguments.
    pub fn span(&self) -> Span {
        Span { start: self.name.start, end: self.end }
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

impl Tree {
    pub fn leaf(&mut self, name: Span, is_param: bool) -> Expr {
        self.push(Node { name, end: name.end, first: self.nodes.len() as u32, arity: 0, is_param })
    }

    pub fn apply(&mut self, name: Span, args: Arguments, end: u32) -> Expr {
        self.push(Node {
            name,
            end,
            first: self.node(args.first).first,
            arity: args.count,
            is_param: false,
        })
    }

    fn push(&mut self, node: Node) -> Expr {
        self.nodes.push(node);
        Expr(self.nodes.len() as u32 - 1)
    }

    pub fn node(&self, expr: Expr) -> &Node {
        &self.nodes[expr.0 as usize]
    }

    /// The nodes of `expr`, each after its arguments.
    pub fn nodes(&self, expr: Expr) -> &[Node] {
        &self.nodes[self.node(expr).first as usize..=expr.0 as usize]
    }

    /// The arguments of `expr`, the last one first.
    pub fn args_backwards(&self, expr: Expr) -> impl Iterator<Item = Expr> + '_ {
        let mut after = expr.0;
        (0..self.node(expr).arity).map(move |_| {
            let arg = Expr(after - 1);
            after = self.node(arg).first;
            arg
        })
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
}

/// A query that Figure 1 can trace.
#[derive(Debug)]
pub enum Goal {
    Solve(System),
    Check(Judgement),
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Picture {
    Order,
    Trace,
    Derivation,
}

/// A file to write.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub path: Span,
    pub force: bool,
}

#[derive(Debug)]
#[expect(clippy::vec_box, reason = "the parser's stack holds them boxed")]
pub enum Command {
    Type(Vec<Box<Declaration>>),
    Order(Vec<Box<Chain<Box<Declaration>>>>),
    Sig { names: Vec<Span>, args: Vec<Expr>, result: Expr },
    Var { names: Vec<Span>, ty: Expr },
    DropType(Span),
    DropOrder { low: Span, high: Span },
    DropSig(Span),
    DropVar(Span),
    Subtype(System),
    Ask(Goal),
    Trace(Goal),
    Tracing(bool),
    Step(Option<Goal>),
    Infer(Judgement),
    Ineq(Judgement),
    Nf(System),
    Inst(System),
    Why,
    Bounds(Vec<Span>),
    Show(Option<Span>),
    ShowName(Span),
    Undo,
    Redo,
    Reset,
    Load(Span),
    Save(Target),
    Export { what: Picture, target: Target },
    Example(Option<Span>),
    Timeout(Span),
    Help(Option<Span>),
    Quit,
}
