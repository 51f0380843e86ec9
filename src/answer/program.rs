//! What comes of checking a program file, or a goal or a clause that is typed in.

use super::declaration::Signature;
use super::ty::Table;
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
    Phrase,
}

#[derive(Default)]
pub struct Findings {
    pub purport: Purport,
    /// The file or the folder that was consulted.
    pub path: Option<String>,
    /// The clauses of the file itself, and those of them that have an error.
    pub clauses: usize,
    pub faulty: usize,
    pub predicates: Vec<Defined>,
    /// For a language that has phrases in place of clauses: the names that those define, in order.
    pub values: Option<Vec<(Name, Signature)>>,
    /// Whether only the reports are wanted as text, as they are by an editor.
    pub is_terse: bool,
    /// Those of a goal or a clause with no fault.
    pub variables: Table,
    pub reports: Vec<Report>,
    /// For each severity, with the reports that are past the limit.
    pub counts: [usize; Severity::ALL.len()],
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
        if file.values.is_some() {
            self.values.get_or_insert_default();
        }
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

    /// Whether anything is amiss, if only by a warning.
    pub fn has_complaints(&self) -> bool {
        self.counts.iter().sum::<usize>() > self.counts[Severity::Skipped as usize]
    }

    pub fn verdict(&self) -> Verdict {
        match self.counts {
            _ if self.unchecked > 0 => Verdict::Error,
            [0, 0, ..] => Verdict::WellTyped,
            [0, ..] => Verdict::IllTyped,
            _ => Verdict::Error,
        }
    }
}

/// A name that the program defines, with its signature as its language writes that.
#[derive(PartialEq, Eq)]
pub struct Defined {
    pub name: Name,
    pub arity: usize,
    pub signature: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Severity {
    Syntax,
    Error,
    Warning,
    /// A construct that is not judged. It fails nothing.
    Skipped,
}

impl Severity {
    pub const ALL: [Self; 4] = [Self::Syntax, Self::Error, Self::Warning, Self::Skipped];
}

/// One fault, in the words of its language.
pub struct Report {
    pub severity: Severity,
    pub place: Excerpt,
    pub clause_line: usize,
    pub message: String,
    pub notes: Vec<String>,
    /// The places to mark, each with its label; that of the report comes first.
    pub marks: Vec<(Excerpt, String)>,
}
