//! The commands that can be posed as questions.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Subtype,
    Solve,
    Check,
    Nf,
    Ineq,
    Order,
}

impl Kind {
    pub const ALL: [Self; 6] =
        [Self::Subtype, Self::Solve, Self::Check, Self::Nf, Self::Ineq, Self::Order];

    pub fn word(self) -> &'static str {
        ["subtype", "solve", "check", "nf", "ineq", "order"][self as usize]
    }
}
