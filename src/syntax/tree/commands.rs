//! The syntax trees of commands.

use super::terms::TermId;
use super::types::TypeId;
use crate::syntax::token::Span;
use crate::types::{Dir, Variance};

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

impl Chain<TypeId> {
    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.pairs().map(|(&low, &high)| Link { low, high })
    }
}

/// One inequation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub low: TypeId,
    pub high: TypeId,
}

pub type System = Vec<Link>;

/// `'a := τ`.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub parameter: TypeId,
    pub ty: TypeId,
}

/// `t : τ`.
#[derive(Clone, Copy, Debug)]
pub struct Annotation {
    pub term: TermId,
    pub ty: TypeId,
}

#[derive(Clone, Debug)]
pub struct Judgement {
    pub context: Vec<Annotation>,
    pub term: TermId,
    pub expected: Option<TypeId>,
    pub bounds: System,
}

/// A query that comes down to a system.
#[derive(Debug)]
pub enum Goal {
    Solve(System),
    Check(Box<Judgement>),
    Rigid(Box<Judgement>),
    Def {
        head: TermId,
        body: TermId,
    },
    /// The text after `?-`.
    Prolog(Span),
    /// The text of a Prolog clause.
    Clause(Span),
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
    Type(TypeId),
}

#[derive(Debug)]
pub struct Signature {
    pub args: Vec<TypeId>,
    pub result: TypeId,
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
    Sig { names: Vec<Span>, signature: Box<Signature> },
    Var { names: Vec<Span>, ty: TypeId },
    Drop { sort: Sort, names: Vec<Span> },
    DropOrder(System),
    Overload { names: Vec<Span>, signature: Box<Signature> },
    DropOverload { name: Span, signature: Box<Signature> },
    Literal { kind: Span, ty: TypeId },
    DropLiteral(Span),
    Alias { head: TypeId, body: TypeId },
    DropAliases(Vec<Span>),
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
    Chosen(Vec<Binding>),
}

/// What follows `answer`. A word such as `holds` is read as a type.
#[derive(Debug)]
pub enum Reply {
    Word(Span),
    /// As in `no solution`.
    Words(Span),
    Type(TypeId),
    /// A type with its `where`.
    Bounded {
        ty: TypeId,
        bounds: System,
    },
    System(System),
    Substitution(Vec<Binding>),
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

#[derive(Clone, Copy, Debug)]
pub enum Import {
    Package(Span),
    Class(Span),
    File(Span),
}

impl Import {
    pub fn span(self) -> Span {
        let (Self::Package(span) | Self::Class(span) | Self::File(span)) = self;
        span
    }
}

/// A file to write.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub path: Span,
    pub force: bool,
}

/// How much of a run is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Showing {
    Outcome,
    AllSteps,
    /// The start if this is 0, and else the step with this number.
    Step(usize),
}

#[derive(Debug)]
pub enum Command {
    Change(Change),
    /// A declaration in the session's own notation.
    Phrase,
    Run(Box<Judgement>, Showing),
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
    /// `join` and `meet` ask for only one half.
    Bounds {
        members: Vec<TypeId>,
        half: Option<Dir>,
    },
    Use(Option<Span>),
    Import(Import),
    Consult(Span),

    All(Goal),
    Minimal(Goal),
    More,
    Ask {
        start: u32,
        question: Box<Command>,
    },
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
    /// Its goal, if that is Prolog's.
    pub fn prolog_goal(&self) -> Option<&Goal> {
        let goal = match self {
            Self::Ineq(goal) => goal,
            Self::Step(Stride::Start(goal)) => goal,
            _ => self.goal()?,
        };
        matches!(goal, Goal::Prolog(_) | Goal::Clause(_)).then_some(goal)
    }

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
