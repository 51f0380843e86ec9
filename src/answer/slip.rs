//! The syntax errors of Prolog text.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    Stray,
    BadEscape,
    UnclosedQuote,
    UnclosedComment,
    UnclosedBracket,
    UnopenedBracket,
    TermExpected,
    OperatorExpected,
    PriorityClash,
    AfterTail,
    VariableAsFunctor,
    SpaceBeforeBracket,
    /// An operator of another language, with Prolog's.
    Misspelled(&'static str),
    NoFullStop,
    NoStopOrComma,
    NoHead,
    CommaInHead,
    TooLong,
}
