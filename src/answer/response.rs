//! The outcome of one command, with where it came from.

use std::sync::Arc;

use super::body::Answer;
use super::error::Error;
use super::ty::Detail;
use super::verdict::Verdict;

/// Where a command came from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// The prompt, standard input or `-e`.
    #[default]
    Direct,
    /// A file named on the command line.
    Script(Arc<str>),
    Loaded(Arc<str>),
    /// The file of `--watch`.
    #[cfg(feature = "cli")]
    Watched(Arc<str>),
    Lesson(Arc<str>),
}

impl Origin {
    pub fn file(&self) -> Option<&Arc<str>> {
        match self {
            Self::Direct => None,
            Self::Script(file) | Self::Loaded(file) | Self::Lesson(file) => Some(file),
            #[cfg(feature = "cli")]
            Self::Watched(file) => Some(file),
        }
    }

    /// Whether another command ran it.
    pub fn is_nested(&self) -> bool {
        matches!(self, Self::Loaded(_) | Self::Lesson(_))
    }
}

pub struct Response<'a> {
    pub origin: &'a Origin,
    pub line: usize,
    pub result: Result<Answer, Error>,
    pub expected: Option<Verdict>,
    pub detail: Detail,
    /// Whether an audience sees it, who do not know what was expected.
    pub presented: bool,
}

impl Response<'_> {
    pub fn verdict(&self) -> Verdict {
        self.result.as_ref().map_or(Verdict::Error, |answer| answer.verdict)
    }

    /// The verdict that `expect` asked for, if another came.
    pub fn unmet(&self) -> Option<Verdict> {
        self.expected.filter(|&expected| expected != self.verdict())
    }

    pub fn failed(&self) -> bool {
        self.expected.map_or(self.verdict() == Verdict::Error, |_| self.unmet().is_some())
    }
}
