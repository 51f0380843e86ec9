//! The wording of every refusal.

use std::io::ErrorKind;

use crate::answer::{Error, FileProblem, Problem, Role, counted, listed, thousands};
use crate::syntax::token::Word;
use crate::syntax::{SyntaxError, SyntaxProblem};
use crate::{help, limits};

#[derive(Default)]
pub struct Report {
    pub message: String,
    /// What to say at the marked place.
    pub label: String,
    pub notes: Vec<String>,
}

impl Report {
    fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    fn note(self, note: impl Into<String>) -> Self {
        self.maybe(Some(note.into()))
    }

    fn maybe(mut self, note: Option<String>) -> Self {
        self.notes.extend(note);
        self
    }

    fn unchanged(self) -> Self {
        self.note("nothing was changed")
    }

    fn not_transitive(self, [low, middle, high]: &[String; 3]) -> Self {
        self.note(format!(
            "subtyping would not be transitive: {low} ≤ {middle} ≤ {high}, but {low} ≰ {high}"
        ))
    }

    /// Everything in one string.
    pub fn flat(&self) -> String {
        let parts = [&self.message, &self.label].into_iter().chain(&self.notes);
        parts.filter(|part| !part.is_empty()).map(String::as_str).collect::<Vec<_>>().join("; ")
    }
}

fn did_you_mean(nearest: &Option<String>) -> Option<String> {
    nearest.as_ref().map(|name| format!("did you mean `{name}`?"))
}

fn arguments(count: usize) -> String {
    if count == 0 { "no arguments".to_owned() } else { counted(count, "argument") }
}

pub fn report(error: &Error) -> Report {
    match &*error.problem {
        Problem::Syntax(syntax, word) => syntax_report(syntax, *word, &error.place.marked),
        Problem::UnknownType { name, arity, nearest, is_symbol } => {
            let short = *arity == 0 && name.chars().filter(|c| !c.is_ascii_digit()).count() == 1;
            let arity = if *arity > 0 { format!("/{arity}") } else { String::new() };
            Report::new(format!("unknown type `{name}`"))
                .maybe(short.then(|| format!("a type parameter starts with a quote: `'{name}`")))
                .maybe(
                    is_symbol.then(|| {
                        format!("`{name}` is declared for terms, and a type is needed here")
                    }),
                )
                .maybe(did_you_mean(nearest))
                .note(format!("to declare it, write `type {name}{arity}`"))
        }
        Problem::UnknownSymbol { name, nearest, is_type } => {
            Report::new(format!("`{name}` has no signature"))
                .maybe(did_you_mean(nearest))
                .maybe(
                    is_type.then(|| {
                        format!("`{name}` is a type constructor, and a term is needed here")
                    }),
                )
                .note(format!("to declare it, write `sig {name} : TYPE -> TYPE`"))
        }
        Problem::UnknownName { what, name, nearest, list } => {
            Report::new(format!("unknown {what} `{name}`"))
                .note(did_you_mean(nearest).unwrap_or_else(|| format!("`{list}` lists them")))
        }
        Problem::TypeArity { name, declared, written } => {
            let params: Vec<String> =
                ('a'..='z').take(*declared).map(|letter| format!("'{letter}")).collect();
            let form = if params.is_empty() {
                name.clone()
            } else {
                format!("{name}({})", listed(&params, ", ", 8))
            };
            Report::new(format!("the type `{name}` takes {}", arguments(*declared)))
                .label(format!("here it has {}", arguments(*written)))
                .note(format!(
                    "write it as in `{form}`, or change its arity with `type {name}/{written}`"
                ))
        }
        Problem::SymbolArity { name, declared, written, signature } => {
            Report::new(format!("`{name}` takes {}", arguments(*declared)))
                .label(format!("here it has {}", arguments(*written)))
                .note(format!("its signature is `{name} : {signature}`"))
        }
        Problem::VariableApplied(name) => {
            Report::new(format!("`{name}` is a variable, and takes no arguments"))
                .note("only a symbol that has a `sig` can be applied")
        }
        Problem::ParameterInTerm(name) => {
            Report::new(format!("`{name}` is a type parameter, and a term is needed here"))
                .note("a variable is a plain name, such as `x`")
        }
        Problem::NotAVariable => Report::new("only variables get a type before `|-`")
            .note("a context looks like `x : nat, y : list('a) |- …`"),
        Problem::AssignedTwice(name) => Report::new(format!("`{name}` is in the context twice"))
            .note("a variable has one type; remove one of the two"),
        Problem::NameTaken(name, role) => {
            let (is, cannot) = if *role == Role::Sig {
                ("has a signature", "be a variable")
            } else {
                ("is a variable", "have a signature")
            };
            Report::new(format!("`{name}` {is}, so it cannot {cannot}"))
                .note(format!("choose another name, or first `drop {} {name}`", role.word()))
        }
        Problem::NotAnArity => {
            Report::new("an arity is a whole number").note("for example `list/1`")
        }
        Problem::NotSeconds => Report::new("a time limit is a number of seconds above 0, or `off`")
            .note("for example `timeout 2.5`"),
        Problem::ShapeDiffers { declared, written } => {
            Report::new(format!("`{written}` differs from `{declared}`, as it is declared"))
                .note(format!("to change it, write `type {written}`"))
                .unchanged()
        }
        Problem::DeclaredTwice(name) => {
            Report::new(format!("`{name}` is declared twice here, in different ways")).unchanged()
        }
        Problem::Cycle { chain, types: [first, second, _] } => Report::new(
            "this order would have a cycle",
        )
        .label(format!("gives {}", listed(chain, " ≤ ", 16)))
        .note(format!(
            "subtyping would not be antisymmetric: {first} ≤ {second} ≤ {first}, but the two differ"
        ))
        .unchanged(),
        Problem::Incompatible { triple, types } => {
            let chain =
                triple.each_ref().map(|(name, arity)| format!("{name}/{arity}")).join(" ≤ ");
            Report::new("this order is not compatible with the arities")
                .label(format!(
                    "gives {chain}, and min({}, {}) > {}",
                    triple[0].1, triple[2].1, triple[1].1
                ))
                .not_transitive(types)
                .unchanged()
        }
        Problem::Variance { low, high, argument, types } => {
            Report::new("this order is not compatible with the variances")
                .label(format!("gives {low} ≤ {high}, which differ at argument {}", argument + 1))
                .not_transitive(types)
                .note("a subtype has its supertype's variance, or `=`")
                .unchanged()
        }
        Problem::InUse { name, by, dropping } => {
            let change = if *dropping { "it cannot be dropped" } else { "its arity cannot change" };
            Report::new(format!("`{name}` is in use, so {change}"))
                .note(format!("first drop or replace `{by}`"))
                .unchanged()
        }
        Problem::NoSuchEdge { low, high, chain } => {
            Report::new(format!("`order {low} <= {high}` was never declared")).maybe(
                (chain.len() > 1).then(|| {
                    format!("it follows from {}; drop one of those", listed(chain, " ≤ ", 16))
                }),
            )
        }
        Problem::Limit { what, most } => {
            Report::new(format!("past the limit of {} {what}", thousands(*most))).unchanged()
        }
        Problem::NothingTo(verb) => Report::new(format!("there is nothing to {verb}")),
        Problem::NoQuery => Report::new("there is no query yet")
            .note("first ask `subtype`, `solve`, `check` or `infer`"),
        Problem::StaleQuery => Report::new("the last query no longer fits the declarations")
            .note("ask it again, or `undo` the change"),
        Problem::NoStep => Report::new("there is no query to step through")
            .note("start with `step solve …` or `step check …`; a change of declarations ends it"),
        Problem::NoPicture(source) => {
            Report::new("the last query has no such picture").note(*source)
        }
        Problem::File(name, problem) => file_report(name, problem),
    }
}

pub fn file_report(name: &str, problem: &FileProblem) -> Report {
    let cause = |error: &std::io::Error| match error.kind() {
        ErrorKind::NotFound => "no such file or folder".to_owned(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    };
    match problem {
        FileProblem::Read(error) => Report::new(format!("cannot read {name}: {}", cause(error))),
        FileProblem::Write(error) => {
            Report::new(format!("cannot write {name}: {}", cause(error))).unchanged()
        }
        FileProblem::TooLarge => Report::new(format!(
            "{name} is past the limit of {} MB for input",
            limits::INPUT_BYTES >> 20
        )),
        FileProblem::Utf32 => Report::new(format!("{name} is in UTF-32")).note("save it as UTF-8"),
        FileProblem::Foreign => Report::new(format!(
            "{name} exists, and holds something that this command did not write"
        ))
        .note("to replace it, put `force` after the file name")
        .unchanged(),
        FileProblem::UnknownFormat => Report::new(format!("cannot tell the format of {name}"))
            .note("end its name in `.dot`, `.svg` or `.tex`"),
        FileProblem::PictureTooLarge => Report::new(format!("the picture is too large for {name}"))
            .note("a `.dot` file can hold it"),
        FileProblem::LoadCycle(files) => Report::new(format!(
            "these scripts load each other in a cycle: {}",
            files.join(" loads ")
        )),
        FileProblem::LoadTooDeep => Report::new(format!(
            "past the limit of {} scripts that load one another",
            limits::LOAD_DEPTH
        )),
        FileProblem::LoadFailed(line) => {
            Report::new(format!("{name} was not loaded, as its line {line} failed")).unchanged()
        }
        FileProblem::Interrupted => Report::new(format!("{name} was interrupted")).unchanged(),
    }
}

fn syntax_report(error: &SyntaxError, word: Option<Word>, found: &str) -> Report {
    let found: String = found.chars().take(40).collect();
    let report = match &error.problem {
        SyntaxProblem::UnknownCommand => Report::new(format!("`{found}` is not a command")),
        SyntaxProblem::Stray if found.starts_with(['"', '“', '”']) => {
            Report::new("this quote is never closed")
        }
        SyntaxProblem::Stray => {
            let code = found.chars().next().map_or(0, u32::from);
            Report::new(format!("the character `{found}` (U+{code:04X}) has no meaning here"))
        }
        SyntaxProblem::Unclosed => {
            let closer = match found.as_str() {
                "(" => ")",
                "{" => "}",
                "[" => "]",
                _ => ">",
            };
            return Report::new(format!("this `{found}` is never closed"))
                .label(format!("needs a `{closer}`"));
        }
        SyntaxProblem::Unexpected(expected) => {
            Report::new(format!("unexpected `{found}`")).label(expectation(expected))
        }
        SyntaxProblem::EndsEarly(expected) => {
            Report::new("the command ends too early").label(expectation(expected))
        }
        SyntaxProblem::TooDeep => {
            return Report::new(format!(
                "past the limit of {} nested brackets",
                thousands(limits::NESTING)
            ));
        }
        SyntaxProblem::TooManyTokens => {
            return Report::new(format!(
                "past the limit of {} tokens in a command",
                thousands(limits::TOKENS)
            ));
        }
        SyntaxProblem::NameTooLong => {
            return Report::new(format!(
                "past the limit of {} characters in a name",
                thousands(limits::NAME_CHARS)
            ));
        }
    };
    let usage = word
        .and_then(|word| help::topic(word.text()))
        .map(|topic| format!("usage: `{}`", topic.usage.join("` or `")));
    report.maybe(error.hint.clone().or(usage))
}

/// From the grammar's names for tokens.
fn expectation(expected: &[String]) -> String {
    if expected.iter().any(|token| token == "\"quit\"") {
        return "expected a command".to_owned();
    }
    let describe = |token: &String| match token.trim_matches('"') {
        "name" => Some("a name".to_owned()),
        "parameter" => Some("a type parameter".to_owned()),
        "path" => Some("a file name in double quotes".to_owned()),
        "hyphenated" | "empty" => None,
        token => Some(format!("`{token}`")),
    };
    match &expected.iter().filter_map(describe).collect::<Vec<String>>()[..] {
        [] => "expected the end of the command".to_owned(),
        [only] => format!("expected {only}"),
        [others @ .., last] => format!("expected {} or {last}", others.join(", ")),
    }
}
