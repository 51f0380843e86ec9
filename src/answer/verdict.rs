//! The one word that sums up an answer.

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
    Correct,
    Incorrect,
    Value,
    Raised,
    Stuck,
}

impl Verdict {
    /// Whether a declaration with this verdict was made.
    pub fn is_accepted(self) -> bool {
        matches!(self, Self::Ok | Self::WellTyped)
    }

    /// Each with its word, which `expect` and the JSON use.
    pub const ALL: [(Self, &str); 14] = [
        (Self::Ok, "ok"),
        (Self::Holds, "holds"),
        (Self::Fails, "fails"),
        (Self::Solvable, "solvable"),
        (Self::Unsolvable, "unsolvable"),
        (Self::WellTyped, "well-typed"),
        (Self::IllTyped, "ill-typed"),
        (Self::Unknown, "unknown"),
        (Self::Error, "error"),
        (Self::Correct, "correct"),
        (Self::Incorrect, "incorrect"),
        (Self::Value, "value"),
        (Self::Raised, "raised"),
        (Self::Stuck, "stuck"),
    ];

    pub fn word(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn named(text: &str) -> Option<Self> {
        let text = text.replace(['‐', '‑', '–'], "-");
        Self::ALL
            .into_iter()
            .find(|(_, word)| word.eq_ignore_ascii_case(&text))
            .map(|(verdict, _)| verdict)
    }
}
