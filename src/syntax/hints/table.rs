//! The order in which slips are looked for. The first that is recognised gives the hint.

use super::advice::Advice;
use super::guess::Guess;
use super::slip::Slip;
use super::{declarations, foreign, signs, terms, words};
use crate::syntax::source::Source;
use crate::syntax::token::{Token, Word};

#[derive(Clone, Debug)]
pub struct Hint {
    pub advice: Advice,
    /// Best first.
    pub commands: Vec<String>,
    /// The token to blame, if that is an earlier one than the parser stopped at.
    pub culprit: Option<usize>,
}

/// A hint for a command whose token number `at`, or whose end, came unexpectedly.
pub fn hint(source: &Source, tokens: &[Token], at: usize) -> Option<Hint> {
    let slip = Slip { source, tokens, at };
    let recognisers = match tokens.first()?.kind.word() {
        None => [JAVA_LINES, NO_COMMAND_WORD].concat(),
        // Any sign may be part of a file's name, so none is taken for a slip.
        Some(Word::Load | Word::Save | Word::Export) => [JAVA_LINES, FORMS, FILE_NAMES].concat(),
        Some(_) => [JAVA_LINES, FORMS, SINGLE_TOKENS].concat(),
    };
    let Guess { advice, commands } = recognisers.iter().find_map(|recognise| recognise(&slip))?;
    let culprit = if advice == Advice::NotStrict { signs::lone_less_than(&slip) } else { None };
    Some(Hint { advice, commands, culprit })
}

/// Knows one slip, and may assume that those before it in the tables did not fit.
type Recogniser = fn(&Slip) -> Option<Guess>;

/// These may start with a command word or without.
const JAVA_LINES: &[Recogniser] = &[foreign::static_import, foreign::java_declaration];

const NO_COMMAND_WORD: &[Recogniser] = &[
    words::comment,
    words::prefix,
    foreign::class_header,
    words::statement,
    words::let_function,
    words::bare_signature,
    words::misspelt_command,
    words::bare_relation,
    words::bare_equation,
    words::bare_term,
    words::synonym,
];

/// Slips of several tokens, which say more than the one token where the parser stopped.
const FORMS: &[Recogniser] = &[
    foreign::forall,
    foreign::generic_method,
    terms::missing_else,
    terms::lambda,
    declarations::type_for_alias,
    declarations::variance_words,
    foreign::inside_square_arguments,
    signs::unquoted_answer,
    signs::unclosed_less_than,
    words::misspelt_second_word,
];

const FILE_NAMES: &[Recogniser] = &[words::unquoted_path];

/// Slips that show in the token found and its neighbours.
const SINGLE_TOKENS: &[Recogniser] = &[
    declarations::drop_without_sort,
    words::rigid_without_check,
    declarations::more_than_a_name,
    declarations::named_parameters,
    terms::indexing,
    foreign::type_arguments,
    foreign::nullable,
    terms::ternary,
    foreign::union,
    terms::cast,
    terms::block,
    terms::inside_braces,
    foreign::extends,
    declarations::result_type,
    declarations::type_with_supertype,
    signs::reversed_below,
    signs::fat_arrow,
    declarations::equals_for_colon,
    signs::other_equals,
    signs::less_than,
    signs::greater_than,
    signs::double_colon,
    signs::closes_nothing,
    declarations::argument_list,
    signs::bare_pair_type,
    signs::empty_brackets,
    signs::semicolon,
    signs::hyphen,
    signs::greek_name,
    terms::local_function,
    declarations::names_side_by_side,
    terms::application_without_brackets,
    signs::slash,
    signs::lone_quote,
    signs::trailing_comma,
    signs::step_choice,
];
