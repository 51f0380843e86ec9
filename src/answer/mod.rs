//! What commands return: plain data, with types already in input syntax. `render` lays it out.

mod error;
mod views;

pub use error::{Error, FileProblem, Problem, Role};
pub use views::{
    Claim, Derivation, Diagram, Explanation, Mark, Neighbourhood, Overview, Picture, RoundView,
    Rule, StoryLine, SystemView, TraceView,
};

/// The two sides of an inequation.
pub type Pair = [String; 2];
/// Names with their types, in order.
pub type Table = Vec<(String, String)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ok,
    Holds,
    Fails,
    Solvable,
    Unsolvable,
    WellTyped,
    IllTyped,
    Unknown,
    Error,
}

impl Verdict {
    pub const ALL: [Self; 9] = [
        Self::Ok,
        Self::Holds,
        Self::Fails,
        Self::Solvable,
        Self::Unsolvable,
        Self::WellTyped,
        Self::IllTyped,
        Self::Unknown,
        Self::Error,
    ];

    pub fn text(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Solvable => "solvable",
            Self::Unsolvable => "unsolvable",
            Self::WellTyped => "well-typed",
            Self::IllTyped => "ill-typed",
            Self::Unknown => "unknown",
            Self::Error => "error",
        }
    }
}

pub struct Typing {
    pub term: String,
    pub ty: String,
    pub context: Table,
    /// Only a principal typing has them.
    pub constraints: Option<Vec<Pair>>,
}

pub enum Body {
    /// What a declaration did that its text does not say.
    Declared(Vec<String>),
    Message(String),
    /// The inequations asked about; if they fail, the reason.
    Relation(Vec<Pair>, Option<String>),
    Solution(Table),
    Typing(Typing),
    Refuted(Explanation),
    Unknown(String),
    /// `None` is {false}.
    System(Option<Vec<Pair>>),
    Systems {
        systems: Vec<SystemView>,
        count: usize,
        truncated: bool,
    },
    /// Each inequation of an unsolvable subset, with the subterm that it comes from.
    Core {
        core: Vec<(Pair, Option<String>)>,
        minimal: bool,
        explanation: Explanation,
    },
    Derivation(Derivation),
    /// Each inequation, and the same under the solution.
    Instances(Vec<(Pair, Pair)>),
    Bounds {
        upper: Vec<String>,
        lower: Vec<String>,
    },
    Overview(Overview),
    /// Declarations as commands, and what to say if there are none.
    Listing(Vec<String>, &'static str),
    Order(Diagram),
    Neighbourhood(Neighbourhood),
    /// Names and titles.
    Examples(Table),
    Help(Option<&'static crate::help::Topic>),
    /// A step of Figure 1 that is not the last.
    Unfinished,
    Quit,
}

pub struct Answer {
    pub verdict: Verdict,
    pub body: Body,
    pub trace: Option<TraceView>,
    /// The named parts that the types above refer to, each defined before its use.
    pub parts: Table,
    pub notes: Vec<String>,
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

    pub fn message(text: impl Into<String>) -> Self {
        Self::ok(Body::Message(text.into()))
    }
}

/// Where a command came from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// The prompt, standard input or `-e`.
    #[default]
    Direct,
    /// A file named on the command line.
    Script(String),
    Loaded(String),
    Lesson(String),
}

impl Origin {
    pub fn file(&self) -> Option<&str> {
        match self {
            Self::Direct => None,
            Self::Script(file) | Self::Loaded(file) | Self::Lesson(file) => Some(file),
        }
    }

    /// Whether another command ran it.
    pub fn is_nested(&self) -> bool {
        matches!(self, Self::Loaded(_) | Self::Lesson(_))
    }
}

/// The outcome of one command.
pub struct Response<'a> {
    pub origin: &'a Origin,
    pub line: usize,
    pub result: Result<Answer, Error>,
    pub expected: Option<Verdict>,
    /// Whether the whole answer was asked for, however long.
    pub whole: bool,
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
        self.expected.map_or(self.result.is_err(), |_| self.unmet().is_some())
    }
}

/// `3,758`.
pub fn thousands(count: usize) -> String {
    let digits = count.to_string();
    let groups: Vec<&[u8]> = digits.as_bytes().rchunks(3).rev().collect();
    String::from_utf8_lossy(&groups.join(&b',')).into_owned()
}

/// `1 type`, `3,758 types`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

/// The first `most` items with `separator` between them, and how many more there are.
pub fn listed(items: &[String], separator: &str, most: usize) -> String {
    match items.split_at_checked(most) {
        Some((shown, rest @ [_, ..])) => {
            format!("{}{separator}… {} more", shown.join(separator), thousands(rest.len()))
        }
        _ => items.join(separator),
    }
}
