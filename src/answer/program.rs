//! What comes of checking a Prolog file, goal or clause.

use std::sync::Arc;

use super::error::Problem;
use super::slip::Slip;
use super::ty::{Table, Type};
use super::verdict::Verdict;
use crate::syntax::Excerpt;
use crate::typing::Name;

/// What is being checked.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Purport {
    #[default]
    File,
    Goal,
    Clause,
}

#[derive(Default)]
pub struct Findings {
    pub purport: Purport,
    /// The file or the folder that was consulted.
    pub path: Option<String>,
    /// The clauses of the file itself, and those of them that have an error.
    pub clauses: usize,
    pub faulty: usize,
    pub predicates: Vec<Typed>,
    /// Whether only the reports are wanted as text, as they are by an editor.
    pub is_terse: bool,
    /// Those of a goal or a clause with no fault.
    pub variables: Table,
    pub reports: Vec<Report>,
    /// For each severity, with the reports that are past the limit.
    pub counts: [usize; 3],
    /// Those of them that are left out, as they were told with another file.
    pub told_before: usize,
    /// For a folder: its files that were checked, and those that could not be.
    pub checked: usize,
    pub unchecked: usize,
}

impl Findings {
    /// Counts a file of this folder, whose reports have been told.
    pub fn add(&mut self, file: &Self) {
        self.checked += 1;
        self.clauses += file.clauses;
        self.faulty += file.faulty;
        for report in &file.reports {
            self.counts[report.severity as usize] += 1;
        }
        self.told_before += file.reports.len();
    }

    /// The reports that are past the limit.
    pub fn untold(&self) -> usize {
        self.counts.iter().sum::<usize>() - self.reports.len() - self.told_before
    }

    pub fn verdict(&self) -> Verdict {
        match self.counts {
            _ if self.unchecked > 0 => Verdict::Error,
            [0, 0, _] => Verdict::WellTyped,
            [0, _, _] => Verdict::IllTyped,
            _ => Verdict::Error,
        }
    }
}

/// A predicate with its signature.
#[derive(PartialEq, Eq)]
pub struct Typed {
    pub name: Name,
    pub args: Vec<Type>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Severity {
    Syntax,
    Error,
    Warning,
}

pub struct Report {
    pub severity: Severity,
    pub place: Excerpt,
    pub clause_line: usize,
    pub complaint: Complaint,
}

pub enum Complaint {
    Syntax(Slip),
    Malformed(Malformed),
    /// A declaration that the session does not take.
    Refused(Box<Problem>),
    Disagreement(Box<Disagreement>),
    /// The clause has no typing, though no two places disagree.
    NoTyping,
}

/// What is wrong with the form of a declaration.
pub enum Malformed {
    TypeHead,
    BuiltIn,
    NoFunctor,
    NoType,
    /// With the nearest that there is.
    UnknownType(Name, Option<Name>),
    Unbound,
    TooDeep,
    Order,
    Pred,
}

pub struct Disagreement {
    /// The variable or the term, as it is written.
    pub subject: String,
    /// In the order of the text.
    pub sides: [Side; 2],
    /// The signatures that they go by.
    pub bases: Vec<(Typed, Basis)>,
    /// A goal with two arguments exchanged, with which the clause is well-typed.
    pub mended: Option<String>,
}

pub struct Side {
    pub ty: Type,
    /// None for the type that a term has by itself.
    pub role: Option<Role>,
    pub place: Excerpt,
}

/// Where in a clause something has a type.
pub enum Role {
    /// The argument with this number from 0, or a part of it.
    Argument {
        name: Name,
        arity: usize,
        number: usize,
        is_whole: bool,
    },
    /// In this expression or goal.
    Within(String),
    Called,
    /// After any branch of a disjunction.
    Branches,
}

/// A file, if it is not the prompt, and a line.
pub type Line = (Option<Arc<str>>, usize);

/// Where a signature comes from.
#[derive(PartialEq, Eq)]
pub enum Basis {
    /// With the line of the first clause, if that is known.
    Inferred { line: Option<Line>, is_guess: bool },
    /// By the program, or else by the session.
    Declared(Option<Line>),
}
