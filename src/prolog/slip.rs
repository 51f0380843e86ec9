//! The syntax errors of Prolog text.

use crate::limits;
use crate::render::page::words::thousands;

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

impl Slip {
    pub fn wording(self) -> String {
        let words = match self {
            Slip::Stray => "this character is no part of Prolog",
            Slip::BadEscape => "this text has an unknown escape; a backslash itself is `\\\\`",
            Slip::UnclosedQuote => "this quote is not closed",
            Slip::UnclosedComment => "this comment is not closed",
            Slip::UnclosedBracket => "this bracket is not closed",
            Slip::UnopenedBracket => "this bracket closes nothing",
            Slip::TermExpected => "a term is missing here",
            Slip::OperatorExpected => "an operator or a comma is missing before this",
            Slip::PriorityClash => "this operator needs brackets around its left side",
            Slip::AfterTail => "a list ends after its tail",
            Slip::VariableAsFunctor => {
                "a variable cannot take arguments; a name starts in lower case"
            }
            Slip::SpaceBeforeBracket => "no space may stand between a name and its `(`",
            Slip::Misspelled(meant) => return format!("Prolog writes this as `{meant}`"),
            Slip::NoFullStop => "the last clause has no full stop",
            Slip::NoStopOrComma => "a full stop or a comma is missing here",
            Slip::NoHead => "a clause must start with a name",
            Slip::CommaInHead => {
                "a clause has one head; is a full stop written for a comma, or a comma for `:-`?"
            }
            Slip::TooLong => {
                return format!(
                    "this clause is past the limit of {} tokens",
                    thousands(limits::PROLOG_TOKENS)
                );
            }
        };
        words.to_owned()
    }
}
