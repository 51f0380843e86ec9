//! All that a session remembers.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::history::{History, Serial};
use super::languages::Languages;
use super::stamp::Readings;
use crate::answer::{Detail, Question};
use crate::env::Env;
use crate::query::{Last, Listing, Stepping};
use crate::syntax::Parsed;
use crate::watch::Timeout;

#[derive(Clone, Copy)]
pub struct Settings {
    pub timeout: Option<Timeout>,
    pub tracing: bool,
    /// Whether any report on a program fails the run.
    pub denies_warnings: bool,
    /// Of an answer without `full`.
    pub detail: Detail,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: Some(Timeout::Time(Duration::from_secs(10))),
            tracing: false,
            denies_warnings: false,
            detail: Detail::Brief,
        }
    }
}

/// The limit that `text` asks for, if it is a positive number of seconds or of `steps`, or `off`.
pub fn parse_timeout(text: &str) -> Option<Option<Timeout>> {
    if text.eq_ignore_ascii_case("off") {
        return Some(None);
    } else if let Some(count) = text.strip_suffix("steps") {
        return count
            .parse()
            .ok()
            .filter(|&steps| steps > 0)
            .map(|steps| Some(Timeout::Steps(steps)));
    }
    let seconds: f64 =
        text.parse().ok().filter(|seconds: &f64| *seconds > 0.0 && seconds.is_finite())?;
    Some(Duration::try_from_secs_f64(seconds).ok().map(Timeout::Time))
}

/// Something that holds only under the declarations of one revision.
pub struct Dated<T> {
    pub revision: u64,
    pub value: T,
}

/// The queries that later commands refer to.
#[derive(Default)]
pub struct Recent {
    /// For `why` and `export`.
    pub last: Option<(Arc<Parsed>, Dated<Last>)>,
    pub stepping: Option<(Arc<Parsed>, Dated<Stepping>)>,
    /// A `step run`, with the steps that it has taken.
    pub running: Option<(Arc<Parsed>, Dated<usize>)>,
    pub listing: Option<Dated<Listing>>,
    /// The last `step` or `all` with the commands that went on from it, unless another query came.
    pub trail: Vec<Arc<Parsed>>,
    /// For `answer`, if it came after the last question.
    pub answerable: Option<Arc<Parsed>>,
}

impl Recent {
    /// Says that the revision `new` has the same declarations as `old`.
    pub fn redate(&mut self, old: u64, new: u64) {
        let last = self.last.as_mut().map(|(_, last)| &mut last.revision);
        let stepping = self.stepping.as_mut().map(|(_, stepping)| &mut stepping.revision);
        let listing = self.listing.as_mut().map(|listing| &mut listing.revision);
        for revision in
            [last, stepping, listing].into_iter().flatten().filter(|revision| **revision == old)
        {
            *revision = new;
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Untried,
    Missed,
    /// Answered at the first try.
    Scored,
    /// Answered later, or revealed.
    Closed,
}

pub struct Posed {
    pub question: Question,
    pub env: Arc<Env>,
    pub standing: Standing,
}

#[derive(Default)]
pub struct Quiz {
    pub posed: Vec<Posed>,
    /// The revision of the last question's declarations.
    pub revision: Option<u64>,
    pub bytes: usize,
    /// How many were given for what `answer` would mark now.
    pub hints: usize,
    /// For the exercises that name no seed.
    pub seeds: fastrand::Rng,
}

/// What a script starts from.
#[derive(Clone)]
pub struct Base {
    pub(super) env: Env,
    pub(super) top: Serial,
    pub(super) settings: Settings,
    pub(super) seeds: fastrand::Rng,
    pub(super) posed: usize,
}

/// The script that `reload` runs.
pub struct Loaded {
    pub path: PathBuf,
    /// What came before it, and the last step that it made; `None` if it made none.
    pub base: Option<(Base, Serial)>,
    /// The settings as it left them, and the questions that it posed.
    pub settings: Settings,
    pub posed: std::ops::Range<usize>,
    /// The changes since, each with its step. `None` replaced everything.
    pub later: Vec<(Serial, Option<Arc<Parsed>>)>,
    pub bytes: usize,
}

#[derive(Default)]
pub struct Session {
    pub settings: Settings,
    /// Set from outside to stop the running command.
    pub interrupt: Arc<AtomicBool>,
    /// The file that `resume` opens.
    pub resumable: Option<PathBuf>,
    pub readings: Readings,
    pub(super) env: Env,
    pub(super) history: History,
    pub(super) recent: Recent,
    pub(super) quiz: Quiz,
    pub(super) languages: Languages,
    /// The files that `reload` is to read as programs, whatever their names.
    pub(super) consulted: FxHashSet<PathBuf>,
    pub(super) loaded: Option<Loaded>,
    /// After a `resume` that failed: the only files that `save` may replace unasked.
    pub(super) replaceable: Option<FxHashSet<PathBuf>>,
}

impl Session {
    #[cfg(feature = "cli")]
    pub fn env(&self) -> &Env {
        &self.env
    }

    #[cfg(feature = "cli")]
    pub fn seed_exercises(&mut self, seed: u64) {
        self.quiz.seeds.seed(seed);
    }

    /// A number that changes whenever the declarations do.
    pub fn revision(&self) -> u64 {
        self.history.revision
    }

    pub(super) fn dated<T>(&self, value: T) -> Dated<T> {
        Dated { revision: self.revision(), value }
    }
}
