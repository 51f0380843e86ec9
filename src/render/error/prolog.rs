//! What is wrong with the text of a Prolog program.

use crate::answer::{Malformed, Slip};
use crate::limits;
use crate::render::page::words::thousands;

pub fn slip(slip: Slip) -> String {
    let words = match slip {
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
        Slip::VariableAsFunctor => "a variable cannot take arguments; a name starts in lower case",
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

pub fn malformed(how: &Malformed) -> String {
    let words = match how {
        Malformed::TypeHead => "a type is a plain name with distinct variables, as in `tree(T)`",
        Malformed::BuiltIn => "a built-in type keeps its number of arguments",
        Malformed::NoFunctor => {
            "a functor is a name with the types of its arguments, as in `node(T, T)`"
        }
        Malformed::NoType => "this is not a type",
        Malformed::UnknownType(name, None) => return format!("there is no type `{name}`"),
        Malformed::UnknownType(name, Some(near)) => {
            return format!("there is no type `{name}`; did you mean `{near}`?");
        }
        Malformed::Unbound => "this variable is not a parameter of the type",
        Malformed::TooDeep => {
            return format!("this type is past the limit of {} levels", limits::PROLOG_TYPE_DEPTH);
        }
        Malformed::Order => "a fact of the order is written as in `bird < animal`",
        Malformed::Pred => "a signature is written as in `pred size(list(T), int)`",
    };
    words.to_owned()
}
