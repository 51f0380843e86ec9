//! The rules that a hint can state.

use crate::syntax::token::Word;

/// A rule of the language that the input broke, or a guess at what it was for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Advice {
    Guess,
    NearWord(Word),
    Commands,
    BareTerm,
    Comment,
    NoPrefix,
    QuotedPath,
    NameOnly,
    ByArity,
    RoundBrackets,
    InferredArguments,
    Subtypes,
    Relation,
    SingleEquals,
    Arrow,
    Colon,
    NotStrict,
    Product,
    PairType,
    Nullable,
    Union,
    Statement,
    Cast,
    ParameterQuote,
    Conditional,
    ClosesNothing,
    EmptyBrackets,
    Commas,
    Hyphen,
    GreekLetter,
    ArityPlace,
    Quote,
    TrailingComma,
    Quantifier,
    ResultType,

    Lambda,
    LocalFunction,
    Field,
    Binding,
}
