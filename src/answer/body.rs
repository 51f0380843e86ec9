//! The answer to one command.

use super::declaration::{
    Declaration, Diagram, Fact, Fragment, List, Neighbourhood, Overview, Signature,
};
use super::error::Error;
use super::explanation::{Explanation, Reason};
use super::note::{Message, Note, Remark};
use super::program::Findings;
use super::quiz::{Feedback, Nudge, Question};
use super::trace::{Attempt, SystemView, TraceView};
use super::ty::{Pair, Table, Type};
use super::verdict::Verdict;
use crate::typing::Name;
use crate::watch::Halt;

pub struct Typing {
    pub term: String,
    pub ty: Type,
    pub context: Table,
    /// Only a principal typing has them.
    pub constraints: Option<Vec<Pair>>,
}

/// Why nothing was proved.
#[derive(Debug)]
pub struct Undecided {
    pub halt: Halt,
    /// The alphabet's case, if the query may be one that we cannot decide.
    pub fragment: Option<Fragment>,
}

/// Where an inequation of a core comes from.
pub enum Cause {
    Written,
    Subterm(String),
    /// The bounds of the signature or the scheme of this subterm.
    Bound(String),
}

/// A type that holds for all values of its `own` parameters that keep the bounds.
#[derive(Clone)]
pub struct Scheme {
    pub own: Vec<Name>,
    pub ty: Type,
    pub bounds: Vec<Pair>,
}

impl From<Type> for Scheme {
    fn from(ty: Type) -> Self {
        Self { own: Vec::new(), ty, bounds: Vec::new() }
    }
}

impl Scheme {
    /// About what it takes, as data or as text.
    pub fn bytes(&self) -> usize {
        let types: usize = self.bounds.iter().flatten().chain([&self.ty]).map(Type::bytes).sum();
        size_of::<Self>() + size_of_val(&self.own[..]) + types
    }
}

/// The variables that `fun` and `let` have bound around a subterm.
#[derive(Clone, Default)]
pub struct Locals {
    /// The innermost few, outermost first. An overloaded one comes once for each of its schemes.
    pub shown: Vec<(Name, Scheme)>,
    pub has_more: bool,
}

pub enum Claim {
    Typing { locals: Locals, term: String, ty: Type },
    Subtype(Pair),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleName {
    Var,
    App,
    Call,
    Fun,
    Let,
    Ann,
    Sub,
    Literal,
    Record,
    Projection,
    Lambda,
    Con,
    Refl,
    Top,
    Bottom,
    /// As another notation calls it.
    Named(&'static str),
}

/// One application of a rule. Its premises follow it, one level deeper.
pub struct Rule {
    pub depth: usize,
    pub claim: Claim,
    pub name: RuleName,
    /// Which of how many signatures was picked, from 1.
    pub pick: Option<[usize; 2]>,
    /// The signature's instance.
    pub instances: Vec<(Name, Signature)>,
    pub bindings: Table,
    /// For subsumption: the step from what the term has to what is asked.
    pub coercion: Option<Pair>,
    /// The chains of `order` facts that the rule uses, where they match by position.
    pub chains: Vec<Vec<Name>>,
    /// The facts of the other chains.
    pub facts: Vec<Fact>,
    /// Whether some of those are not declared, but assumed of a rigid parameter.
    pub uses_bounds: bool,
    /// Whether rules of subtyping follow that say all of `coercion`, `chains` and `facts`.
    pub has_steps: bool,
}

impl Rule {
    pub fn bare(depth: usize, claim: Claim, name: RuleName) -> Self {
        let (pick, instances, bindings, coercion, chains, facts) = Default::default();
        let (uses_bounds, has_steps) = (false, false);
        Self {
            depth,
            claim,
            name,
            pick,
            instances,
            bindings,
            coercion,
            chains,
            facts,
            uses_bounds,
            has_steps,
        }
    }

    pub fn is_subtyping(&self) -> bool {
        matches!(self.claim, Claim::Subtype(_))
    }
}

pub struct Derivation {
    pub context: Table,
    pub rules: Vec<Rule>,
}

/// One batch of all solutions or typings.
pub struct Listed<T> {
    /// The number of the first, from 1.
    pub first: usize,
    pub items: Vec<T>,
    pub complete: bool,
    /// Why there is none at all.
    pub refuted: Option<Box<Explanation>>,
}

pub enum Body {
    /// A change or a setting, with its remarks.
    Done(Vec<Remark>),
    Message(Message),
    /// The inequations asked about; if they fail, the reason.
    Relation(Vec<Pair>, Option<Box<Reason>>),
    Solution(Table),
    Typing(Typing),
    /// The principal typings of a term with overloads.
    Principal(Vec<Typing>),
    Definition(Name, Vec<Signature>, Vec<Remark>),
    Program(Box<Findings>),
    Run(Box<super::run::Run>),
    /// The inequations of a term, each with where it comes from.
    Origins(Vec<(Pair, Cause)>),
    Refuted(Box<Explanation>),
    Unknown(Undecided),
    /// `None` is {false}.
    System(Option<Vec<Pair>>),
    Systems {
        systems: Vec<SystemView>,
        count: usize,
        truncated: bool,
    },
    Core {
        core: Vec<(Pair, Cause)>,
        minimal: bool,
        explanation: Box<Explanation>,
    },
    Derivation(Derivation),
    /// Each inequation, and the same under the solution.
    Instances(Vec<(Pair, Pair)>),
    Solutions(Listed<Table>),
    Typings(Listed<Typing>),
    /// Constructors are given as if they were types. A half that was not asked for is `None`.
    Bounds {
        upper: Option<Vec<Type>>,
        lower: Option<Vec<Type>>,
    },
    Overview(Box<Overview>),
    Listing(List, Vec<Declaration>),
    /// With the facts, for programs to read.
    Order(Diagram, Vec<Declaration>),
    Neighbourhood(Box<Neighbourhood>),
    /// Names and titles.
    Examples(Vec<(&'static str, &'static str)>),
    Libraries(Vec<(&'static str, &'static str)>),
    Help(Option<&'static str>),
    /// A step of Figure 1 that is not the last.
    Unfinished,
    /// A Φ of the user's that leads nowhere new.
    DeadEnd(Attempt),
    Question(Question),
    Marked(Box<Feedback>),
    Hint(Nudge),
    /// What the posed command answers, and then the evidence.
    Revealed(Vec<Result<Answer, Error>>),
    Score {
        posed: usize,
        correct: usize,
    },
    Clear,
    Quit,
}

pub struct Answer {
    pub verdict: Verdict,
    pub body: Body,
    pub trace: Option<Box<TraceView>>,
    /// The named parts that the types above refer to, each defined before its use.
    pub parts: Table,
    pub notes: Vec<Note>,
    /// How many entries of the body's main list were left out.
    pub omitted: usize,
    /// Whether anything else was cut short.
    pub elided: bool,
}

impl Answer {
    pub fn new(verdict: Verdict, body: Body) -> Self {
        Self {
            verdict,
            body,
            trace: None,
            parts: Table::new(),
            notes: Vec::new(),
            omitted: 0,
            elided: false,
        }
    }

    pub fn ok(body: Body) -> Self {
        Self::new(Verdict::Ok, body)
    }

    pub fn done() -> Self {
        Self::ok(Body::Done(Vec::new()))
    }

    pub fn message(message: Message) -> Self {
        Self::ok(Body::Message(message))
    }

    pub fn with_notes(mut self, notes: impl IntoIterator<Item = Note>) -> Self {
        self.notes.extend(notes);
        self
    }
}

pub enum Picture {
    Order(Diagram),
    Trace(TraceView),
    /// With the named parts of its types.
    Derivation(Derivation, Table),
}
