//! The wording of syntax errors, and of the rules that their hints state.

use crate::answer::Wording;
use crate::limits;
use crate::render::page::words::{series, thousands};
use crate::render::text::help;
use crate::syntax::token::Word;
use crate::syntax::{Advice, SyntaxProblem};

fn rule(advice: Advice) -> Option<&'static str> {
    Some(match advice {
        Advice::Guess | Advice::NearWord(_) => return None,
        Advice::Commands => "`help` lists the commands",
        Advice::BareTerm => {
            "a term needs `check` before it, unless its first symbol has a signature"
        }
        Advice::Comment => "a comment starts with `#`",
        Advice::NoPrefix => "a command starts with its word",
        Advice::QuotedPath => "a file name stands in double quotes",
        Advice::NameOnly => "only the constructor's name is needed here",
        Advice::ByArity => {
            "a constructor is declared by its arity or its variance, as in `list/1` or `fn(-, +)`"
        }
        Advice::RoundBrackets => "arguments stand in round brackets",
        Advice::InferredArguments => "type arguments are never written; they are inferred",
        Advice::Subtypes => "`order` declares a supertype",
        Advice::Relation => "subtyping is written `<=`",
        Advice::SingleEquals => "this is written with one `=`",
        Advice::Arrow => "an arrow is written `->`",
        Advice::Colon => "a `:` stands between a name and its type",
        Advice::NotStrict => "there is no strict order, only `<=` and `>=`",
        Advice::Product => "a `*` stands between the arguments of a signature",
        Advice::PairType => "the type of a pair stands in brackets, as in `(nat * text)`",
        Advice::Nullable => {
            "there are no nullable types; a declared supertype stands in, as in `order D <= \
             MaybeD, Null <= MaybeD`"
        }
        Advice::Union => {
            "there are no unions or intersections; for `A | B`, declare a supertype with `order A \
             <= U, B <= U`; for `A & B`, write `'t` and end with `where 't <= A, 't <= B`"
        }
        Advice::JavaDeclaration => {
            "Java's `T x = e` is checked as `check e : T`, and `var x : T` declares the variable"
        }
        Advice::StaticImport => {
            "there are no static imports; import the class, and write its name before the member"
        }
        Advice::Statement => {
            "only expressions are read, and no statements or class bodies; a lambda's body is one \
             expression"
        }
        Advice::Indexing => {
            "there is no indexing; give the element a variable of its own, before the `|-`"
        }
        Advice::Cast => {
            "there are no casts; `(t : T)` states a supertype, and a variable of the context can \
             have any type"
        }
        Advice::ParameterQuote => "a type parameter starts with a quote, as in `'a`",
        Advice::Field => "a record is written `{x = t}`, and its type `{x : T}`",
        Advice::Conditional => "a conditional is written `if c then a else b`",
        Advice::ClosesNothing => "this bracket closes nothing",
        Advice::EmptyBrackets => "a name without arguments has no brackets",
        Advice::Commas => "commas separate the items in brackets",
        Advice::Hyphen => "a name has letters, digits and `_`, and no hyphen",
        Advice::GreekLetter => "one small Greek letter is a type parameter, and cannot be a name",
        Advice::ArityPlace => "an arity is written only in `type` and `order`",
        Advice::Quote => "a type parameter is a quote and a name, as in `'a`",
        Advice::TrailingComma => "after a comma, one more item is needed",
        Advice::Quantifier => "a name with a quote stands for all types, with no quantifier",
        Advice::ResultType => "the type of a result is stated as `(t : T)`, or by a `sig`",

        Advice::Lambda => "a function is written `fun(x) -> t`",
        Advice::LocalFunction => "a local function is written `let f(x) = t in u`",
        Advice::Binding => "a choice is written `'a := K`",
    })
}

/// `is_offered` says whether a corrected command will follow the report.
pub fn syntax_report(
    problem: &SyntaxProblem,
    word: Option<Word>,
    advice: Option<Advice>,
    found: &str,
    is_offered: bool,
) -> Wording {
    let found: String = found.chars().take(40).collect();
    let past = |most: usize, what: &str| {
        Wording::new(format!("past the limit of {} {what}", thousands(most)))
    };
    let report = match problem {
        SyntaxProblem::UnknownCommand => Wording::new(format!("`{found}` is not a command")),
        SyntaxProblem::Stray if found.starts_with(['"', '“', '”']) => {
            Wording::new("this quote is never closed")
        }
        SyntaxProblem::Stray => {
            let code = found.chars().next().map_or(0, u32::from);
            Wording::new(format!("the character `{found}` (U+{code:04X}) has no meaning here"))
        }
        SyntaxProblem::Unclosed => {
            let closer = [("(", ")"), ("{", "}"), ("[", "]")]
                .into_iter()
                .find(|pair| pair.0 == found)
                .map_or(">", |pair| pair.1);
            return Wording::new(format!("this `{found}` is never closed"))
                .label(format!("needs a `{closer}`"));
        }
        SyntaxProblem::Unexpected(expected) => {
            Wording::new(format!("unexpected `{found}`")).label(expectation(expected, word))
        }
        SyntaxProblem::EndsEarly(expected) => {
            Wording::new("the command ends too early").label(expectation(expected, word))
        }
        SyntaxProblem::Worded(message, note) => return Wording::new(message).maybe(note.as_ref()),
        SyntaxProblem::TooDeep => return past(limits::NESTING, "nested brackets"),
        SyntaxProblem::TooManyTokens => return past(limits::TOKENS, "tokens in a command"),
        SyntaxProblem::NameTooLong => return past(limits::NAME_CHARS, "characters in a name"),
    };
    let usage = |word: Word| {
        help::topic(word.text()).map(|topic| format!("usage: {}", topic.usage.join("  or  ")))
    };
    report.maybe(match advice {
        Some(Advice::NearWord(near)) if !is_offered => {
            Some(format!("the nearest word is `{}`", near.text()))
        }
        Some(Advice::Commands) if is_offered => None,
        _ => advice
            .and_then(rule)
            .map(str::to_owned)
            .or_else(|| if is_offered { None } else { word.and_then(usage) }),
    })
}

/// From the grammar's names for tokens.
fn expectation(expected: &[String], word: Option<Word>) -> String {
    if expected.iter().any(|token| token == "\"quit\"") {
        return "expected a command".to_owned();
    }
    let has_operators = expected.iter().any(|token| token == "\"&&\"");
    let describe = |token: &String| match token.trim_matches('"') {
        "name" => Some("a name".to_owned()),
        "parameter" => Some("a type parameter".to_owned()),
        "path" if expected.len() > 4 => None,
        "path" => Some("a file name in double quotes".to_owned()),
        // A lecturer who wants only the paper is not told of these.
        "hyphenated" | "empty" | "let" | "where" | "character" | "variance?" | "typed(" | "λ"
        | "if" | "new" | "rec" | "out" | "extends" | "super" | "?" | "?-" | "::" | "!" | "&&"
        | "||" | "==" | "!=" | "++" | "%" => None,
        "[" => None,
        "." | "{" | "<" | "-" | "*" | "in" if expected.len() > 4 => None,
        "+" | "/" | "<=" | ">=" | ">" if has_operators => None,
        "->" if word != Some(Word::Sig) => None,
        token => Some(format!("`{token}`")),
    };
    match series(expected.iter().filter_map(describe), "or") {
        none if none.is_empty() => "expected the end of the command".to_owned(),
        choices => format!("expected {choices}"),
    }
}
