//! The commands that can be posed as questions.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Subtype,
    Solve,
    Check,
    Nf,
    Ineq,
    Order,
    Infer,
}
impl Kind {
    pub const ALL: [Self; 7] =
        [Self::Subtype, Self::Solve, Self::Check, Self::Infer, Self::Nf, Self::Ineq, Self::Order];

    pub fn word(self) -> &'static str {
        ["subtype", "solve", "check", "nf", "ineq", "order", "infer"][self as usize]
    }
}
