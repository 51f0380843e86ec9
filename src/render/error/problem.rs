//! The wording of every refusal.

use std::io::ErrorKind;

use super::advice::syntax_report;
use super::report::{Report, UNCHANGED};
use crate::answer::{
    Broken, Error, FileProblem, Intent, Kind, Limit, Namespace, Problem, Purpose, SymbolKind, Type,
    Violation,
};
use crate::env::Role;
use crate::limits;
use crate::render::page::words::{arguments, counted, counts, listed, quoted, series, thousands};
use crate::render::text::{notes, story};
use crate::types::Dir;
use crate::typing::Name;
use crate::watch::Halt;

pub fn report(error: &Error) -> Report {
    let is_offered = error.offers.iter().any(|offer| offer.purpose == Purpose::Instead);
    let mut report = problem(&error.problem, &error.place.marked, is_offered);
    let last = report.notes.pop_if(|note| *note == UNCHANGED);
    for offer in &error.offers {
        let command = &offer.command;
        report.notes.push(match offer.purpose {
            Purpose::Instead => format!("did you mean `{command}`?"),
            Purpose::Curried => format!("to give the arguments in two steps, write `{command}`"),
            Purpose::Declare => format!("to declare it, write `{command}`"),
            Purpose::Redeclare => format!("to change the declaration, write `{command}`"),
            Purpose::DropFirst => format!("to make way, first write `{command}`"),
        });
    }
    report.maybe(last)
}

fn problem(found: &Problem, marked: &str, is_offered: bool) -> Report {
    let near = |nearest: &Option<Name>| {
        nearest.as_ref().filter(|_| !is_offered).map(|name| format!("did you mean `{name}`?"))
    };
    let end = |dir: &Dir| if *dir == Dir::Up { "greatest" } else { "least" };
    match found {
        Problem::Syntax(syntax, word, advice) => {
            syntax_report(syntax, *word, *advice, marked, is_offered)
        }
        Problem::UnknownType { name, nearest, is_symbol } => {
            let is_letter =
                name.chars().filter(|c| !c.is_ascii_digit()).count() == 1 && **name == *marked;
            Report::new(format!("unknown type `{name}`"))
                .maybe(
                    is_letter.then(|| format!("a type parameter starts with a quote: `'{name}`")),
                )
                .maybe(
                    is_symbol.then(|| {
                        format!("`{name}` is declared for terms, and a type is needed here")
                    }),
                )
                .maybe(near(nearest))
        }
        Problem::AmbiguousType(name, all) => {
            Report::new(format!("`{name}` is short for several types"))
                .note(format!("it could be {}", series(all.iter().map(quoted), "or")))
        }
        Problem::UnknownSymbol { name, nearest, is_type } => {
            Report::new(format!("`{name}` has no signature"))
                .maybe(near(nearest))
                .maybe(
                    is_type.then(|| {
                        format!("`{name}` is a type constructor, and a term is needed here")
                    }),
                )
                .maybe((!is_offered).then_some("`sig` declares a symbol; `help sig` shows how"))
        }
        Problem::UnknownName { among, name, nearest } => {
            let (what, list) = namespace(*among);
            let guess = nearest.as_ref().map(|name| format!("did you mean `{name}`?"));
            Report::new(format!("unknown {what} `{name}`")).maybe(
                guess.or(list.map(|list| format!("`{list}` lists them"))).filter(|_| !is_offered),
            )
        }
        Problem::TypeArity { name, declared, written } => {
            let params = listed(
                ('a'..='z').cycle().take(*declared).map(|letter| format!("'{letter}")),
                ", ",
                8,
            );
            let form = if *declared == 0 { name.to_string() } else { format!("{name}({params})") };
            Report::new(format!("the type `{name}` takes {}", arguments(*declared)))
                .label(format!("here it has {}", arguments(*written)))
                .note(format!("write it as in `{form}`"))
        }
        Problem::SymbolArity { name, written, signature } => {
            Report::new(format!("`{name}` takes {}", arguments(signature.args.len())))
                .label(
                    written
                        .map(|count| format!("here it has {}", arguments(count)))
                        .unwrap_or_default(),
                )
                .note(format!("its signature is `{name} : {signature}`"))
        }
        Problem::OwnArity(name, [count, written]) => {
            Report::new(format!("`{name}` is being defined with {}", arguments(*count)))
                .label(format!("here it has {}", arguments(*written)))
        }
        Problem::ParameterInTerm(name) => {
            Report::new(format!("`{name}` is a type parameter, and a term is needed here"))
                .note("a variable is a plain name, such as `x`")
        }
        Problem::NotAType => Report::new("this is a term, and a type is needed here"),
        Problem::NotATerm => Report::new("this is a function type, and a term is needed here")
            .note("a function is written `fun(x) -> t`"),
        Problem::NotAVariable => Report::new("only a variable can stand here")
            .note("a variable is a plain name, and may have a type, as in `x : nat`"),
        Problem::NotADefinition => {
            Report::new("a definition starts with its name and its variables")
                .note("for example `twice(f, x) = f(f(x))`")
        }
        Problem::FreeVariable(name, nearest) => {
            Report::new(format!("`{name}` is neither a symbol nor a variable of this definition"))
                .maybe(near(nearest))
                .note(match name.starts_with(|c: char| c.is_ascii_digit()) {
                    true => "no constant is built in; `sig` declares one",
                    false => "a definition has no free variables",
                })
        }
        Problem::AssignedTwice(name) => Report::new(format!("`{name}` is given twice"))
            .note("a name has one type; remove one of the two"),
        Problem::NameTaken(name, Role::Var) => {
            Report::new(format!("`{name}` is a variable, so it cannot have a signature"))
        }
        Problem::NameTaken(name, _) => {
            Report::new(format!("`{name}` has a signature, so it cannot be a variable"))
        }
        Problem::NameInUse(name) => Report::new(format!("the name `{name}` is taken")).unchanged(),
        Problem::TwoSorts(name) => Report::new(format!("`{name}` is both a type and a symbol"))
            .note("put `type` or `sig` before it"),
        Problem::Captured(name, by) => Report::new(format!(
            "the definition of `{by}` has a variable `{name}`, which would hide the symbol"
        ))
        .unchanged(),
        Problem::NoFunctionType(Some(shape)) => Report::new(format!(
            "functions need the constructor `fn(-, +)`, but it is declared as `{shape}`"
        )),
        Problem::NoFunctionType(None) => Report::new("functions need the constructor `fn(-, +)`"),
        Problem::NotAnArity => {
            Report::new("an arity is a whole number").note("for example `list/1`")
        }
        Problem::NotSeconds => Report::new("a time limit is a number of seconds above 0, or `off`")
            .note("for example `timeout 2.5`"),
        Problem::NotACount => {
            Report::new("a whole number is needed here, and for a count one above 0")
        }
        Problem::ShapeDiffers { declared, written } => {
            Report::new(format!("`{written}` differs from `{declared}`, as it is declared"))
                .unchanged()
        }
        Problem::DeclaredTwice(name) => {
            Report::new(format!("`{name}` is declared twice here, in different ways")).unchanged()
        }
        Problem::Violation(rule, types) => violation(rule, types).unchanged(),
        Problem::NotAPattern => {
            Report::new("the lower side of a fact is a constructor with distinct parameters")
                .note("for example `Map('k, 'v)`")
                .unchanged()
        }
        Problem::MisplacedAny(name) => {
            Report::new(format!("`{name}` is only on the upper side, so it means any type"))
                .note("it may be written only once, directly as an argument of the supertype")
                .unchanged()
        }
        Problem::NotAnEnd(dir) => Report::new(format!(
            "only a constructor without arguments can be the {} type",
            end(dir)
        ))
        .unchanged(),
        Problem::SecondEnd(dir, [old, new]) => {
            Report::new(format!("`{old}` is already the {} type", end(dir)))
                .note(format!("{old} ≤ {new} ≤ {old} would hold, but the two differ"))
                .unchanged()
        }
        Problem::UnsolvableBounds(found) => {
            Report::new("these bounds have no solution, so the symbol could never be used")
                .note(story::flat(found))
                .unchanged()
        }
        Problem::BoundForm => {
            Report::new("a rigid parameter can only be bounded from above, as in `'a <= T`")
        }
        Problem::SignatureArity(name, signature) => {
            let is_curried = signature.result.head().kind == SymbolKind::Function;
            Report::new(format!("`{name}` is declared with {}", arguments(signature.args.len())))
                .note(format!("its signature is `{name} : {signature}`"))
                .maybe(is_curried.then_some("a `*` stands between the arguments of a signature; after its first `->` comes the result"))
        }
        Problem::Breaks(name, how) => broken(name, how).unchanged(),
        Problem::InUse { name, by, intent } => {
            let change = match intent {
                Intent::Drop => "it cannot be dropped",
                Intent::ChangeArity => "its arity cannot change",
            };
            Report::new(format!("`{name}` is in use, so {change}"))
                .note(format!("it is used by: {by}"))
                .unchanged()
        }
        Problem::NoSuchFact([low, high], chain) => {
            Report::new(format!("the fact {low} ≤ {high} was never declared"))
                .maybe(
                    (chain.len() == 2).then_some(
                        "it holds because one of the two is the least or the greatest type",
                    ),
                )
                .maybe((chain.len() > 2).then(|| {
                    format!("it follows from {}; drop one of those", listed(chain, " ≤ ", 16))
                }))
        }

        Problem::Limit(which) => {
            Report::new(format!("past the limit of {}", limit(*which))).unchanged()
        }
        Problem::Halted(halt) => {
            Report::new(format!("the command stopped: {}", notes::halt(*halt)))
                .maybe(matches!(halt, Halt::Time(_)).then_some("`timeout` sets the limit"))
                .unchanged()
        }
        Problem::NothingToUndo => Report::new("there is nothing to undo"),
        Problem::NothingToRedo => Report::new("there is nothing to redo"),
        Problem::NothingToReload => {
            Report::new("there is no script to reload").note("`load` runs one")
        }
        Problem::NothingToResume => Report::new("there is no session to resume"),
        Problem::NoQuery => Report::new("there is no query yet")
            .note("first ask `subtype`, `solve`, `check` or `infer`"),
        Problem::StaleQuery => Report::new("the last query no longer fits the declarations")
            .note("ask it again, or `undo` the change"),
        Problem::NoStep => Report::new("there is no query to step through")
            .note("put `step` before a `solve` or a `check`; a change of declarations ends it"),
        Problem::IncompletePhi(names) => {
            Report::new("Φ gives every parameter of the system a constructor")
                .note(format!("there is none yet for {}", series(names.iter().map(quoted), "and")))
        }
        Problem::NoListing => Report::new("there is no list to go on with")
            .note("put `all` before a `solve` or a `check`; a change of declarations ends it"),
        Problem::NoTrace => Report::new("the last query has no such picture")
            .note("a trace comes from `solve` or `check`"),
        Problem::NoDerivation => Report::new("the last query has no such picture")
            .note("a derivation comes from a `check` that is well-typed or a `subtype` that holds"),
        Problem::NoQuestion => Report::new("there is no question yet")
            .note("`exercise solve` makes one up, and `ask` poses one of yours"),
        Problem::ReplyForm(kind, question) => {
            Report::new(format!("that is no reply to `{question}`"))
                .note(format!("reply with {}", reply_form(*kind)))
        }
        Problem::NoExercise(kind) => Report::new(format!(
            "these declarations are too few for an exercise on `{}`",
            kind.word()
        ))
        .note("declare more; or `reset`, and the exercise brings its own"),
        Problem::File(name, problem @ FileProblem::Interrupted) => {
            file_report(name, problem).unchanged()
        }
        Problem::File(name, problem) => file_report(name, problem),
    }
}

pub fn reply_form(kind: Kind) -> &'static str {
    match kind {
        Kind::Subtype => "`holds` or `fails`",
        Kind::Solve => "a substitution, as in `'a := T`, or `unsolvable`",
        Kind::Check => "a type, or `ill-typed`",
        Kind::Nf => "a system, as in `<'a <= T>`, or `false`",
        Kind::Ineq => "a system, as in `<'a <= T>`",
        Kind::Order => "`ok` or `error`",
    }
}

/// What is looked for, and the command that lists those.
fn namespace(among: Namespace) -> (&'static str, Option<&'static str>) {
    match among {
        Namespace::Type => ("type", Some("show types")),
        Namespace::Symbol(Role::Sig) => ("function symbol", Some("show sigs")),
        Namespace::Symbol(Role::Var) => ("variable", Some("show vars")),
        Namespace::Symbol(Role::Def) => ("definition", Some("show defs")),
        Namespace::Anything => ("type, symbol or variable", Some("show")),
        Namespace::Verdict => ("verdict", Some("help expect")),
        Namespace::Topic => ("help topic", Some("help")),
        Namespace::Example => ("example", Some("example")),
        Namespace::Exercise => ("kind of exercise", Some("help exercise")),
        Namespace::Level => ("level", Some("help exercise")),
        Namespace::Parameter => ("parameter", None),
    }
}

fn limit(which: Limit) -> String {
    let (most, what) = match which {
        Limit::Arity => (limits::ARITY, "arguments of a type constructor"),
        Limit::Types => (limits::TYPES, "types in a session"),
        Limit::Facts => (limits::FACTS, "order facts in a session"),
        Limit::FactSymbols => {
            (limits::INFERRED_PARTS, "symbols in a fact that goes through a dropped type")
        }
        Limit::DeclarationBytes => (limits::DECLARATION_BYTES >> 20, "MB for the declarations"),
        Limit::StepBytes => (limits::HISTORY_BYTES >> 20, "MB for what one `load` replaces"),
        Limit::SystemBytes => return notes::room(),
        Limit::Questions => (limits::QUESTIONS, "questions in a session"),
        Limit::QuestionBytes => {
            (limits::QUESTION_BYTES >> 20, "MB for the questions and their declarations")
        }
    };
    format!("{} {what}", thousands(most))
}

fn violation(rule: &Violation, [low, middle, high]: &[Type; 3]) -> Report {
    let intransitive =
        format!("subtyping would not be transitive: {low} ≤ {middle} ≤ {high}, but {low} ≰ {high}");
    match rule {
        Violation::Cycle(chain) => Report::new("this order would have a cycle")
            .label(format!("gives {}", listed(chain, " ≤ ", 16)))
            .note(format!(
                "subtyping would not be antisymmetric: {low} ≤ {middle} ≤ {low}, but the two differ"
            )),
        Violation::Arity(triple) => {
            let ([first, second, third], chain) = (
                triple.each_ref().map(|shape| shape.variance.len()),
                triple.iter().map(|shape| shape.with_arity()),
            );
            Report::new("this order is not compatible with the arities")
                .label(format!(
                    "gives {}, and min({first}, {third}) > {second}",
                    listed(chain, " ≤ ", 3)
                ))
                .note(intransitive)
        }
        Violation::Variance([below, above], at) => {
            Report::new("this order is not compatible with the variances")
                .label(format!(
                    "gives {} ≤ {}, which differ at argument {}",
                    below.with_signs(),
                    above.with_signs(),
                    at + 1
                ))
                .note(intransitive)
                .note("a subtype has its supertype's variance, or `=`")
        }
        Violation::Place(fact, shape, at, place) => Report::new("a fact must respect variance")
            .label(format!(
                "argument {} of {} is {}",
                at + 1,
                shape.name,
                shape.variance.get(*at).map_or("", |&own| story::variance(own))
            ))
            .note(format!("{fact} puts it in a place that is {}", story::variance(*place)))
            .note(intransitive),
        Violation::Ways => Report::new("a type must be its supertype in one way")
            .note(format!("{low} would be both {middle} and {high}, and neither covers the other")),
        Violation::Expansive(facts) => Report::new("this inheritance would be expansive")
            .note(format!(
                "an argument is nested one level deeper on each turn through {}",
                listed(facts, ", ", 8)
            ))
            .note(format!(
                "types would grow without end: {low} leads to {middle}, that to {high}, and so on"
            )),
    }
}

fn broken(name: &str, how: &Broken) -> Report {
    match how {
        Broken::Bounds(signature) => {
            Report::new(format!("the bounds of `{name}` would have no solution"))
                .note(format!("its signature is `{name} : {signature}`"))
        }
        Broken::IllTyped(found) => Report::new(format!(
            "the definition of `{name}` would be ill-typed: {}",
            story::headline(&found.headline)
        )),
        Broken::Cycle(names) => Report::new(format!(
            "these definitions would use each other: {}",
            listed(names.iter().chain(names.first()), " uses ", 12)
        ))
        .note("a `sig` for one of them allows that"),
        Broken::Refused(inner) => {
            Report::new(format!("the definition of `{name}` would be in error"))
                .note(problem(inner, "", true).flat())
        }
    }
}

pub fn file_report(name: &str, problem: &FileProblem) -> Report {
    let cause = |error: &std::io::Error| match error.kind() {
        ErrorKind::NotFound => "no such file or folder".to_owned(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    };
    let kept = |why: &str| {
        Report::new(format!("{name} exists, and {why}"))
            .note("to replace it, put `force` after the file name")
            .unchanged()
    };
    match problem {
        FileProblem::Read(error) => Report::new(format!("cannot read {name}: {}", cause(error))),
        FileProblem::Write(error) => Report::new(format!("cannot write {name}: {}", cause(error))).unchanged(),
        FileProblem::TooLarge => Report::new(format!("{name} is past the limit of {} MB for input", limits::INPUT_BYTES >> 20)),
        FileProblem::Utf32 => Report::new(format!("{name} is in UTF-32")).note("save it as UTF-8"),
        FileProblem::Foreign => kept("holds something that this command did not write"),
        FileProblem::MayHoldMore => kept("may hold work that could not be resumed"),
        FileProblem::UnknownFormat(formats) => {
            Report::new(format!("cannot tell the format of {name}")).note(format!("end its name in {}", series(formats.iter().map(|format| format!("`.{format}`")), "or")))
        }
        FileProblem::PictureTooLarge => Report::new(format!("the picture is too large for {name}"))
            .note("a `.dot` file can hold it; or draw the part around some types: export order K, L \"FILE\""),
        FileProblem::LoadCycle(files) => Report::new(format!("these scripts load each other in a cycle: {}", files.join(" loads "))),
        FileProblem::LoadTooDeep => Report::new(format!("past the limit of {} scripts that load one another", limits::LOAD_DEPTH)),
        FileProblem::LoadFailed(line) => Report::new(format!("{name} was not loaded, as its line {line} failed")).unchanged(),
        FileProblem::LostDefinition(line, command) => Report::new(format!("{name} does not open whole: `{command}` on line {line} would be missing")),
        FileProblem::WouldNotOpen(command, why) => Report::new(format!("{name} was not written, as it would not open again")).note(format!("`{command}` would fail: {why}")),
        FileProblem::SessionTooLarge => Report::new(format!("{name} was not written, as it would be past the limit of {} MB for input", limits::INPUT_BYTES >> 20)),
        FileProblem::SheetTooLarge => Report::new(format!("{name} would be past the limit of {} MB for a sheet", limits::SHEET_BYTES >> 20)),
        #[cfg(feature = "cli")]
        FileProblem::HadFailures => Report::new(format!("some commands of {name} failed")),
        FileProblem::KeepsFailing => Report::new(format!("{} commands of {name} were past a limit, so the rest is not read", thousands(limits::REFUSALS))),
        FileProblem::Interrupted => Report::new(format!("{name} was interrupted")),
        FileProblem::Damaged { aside, lost, recovered } => Report::new(format!("{name} is damaged, so the session may not be whole"))
            .note(format!("recovered: {}", counts(recovered)))
            .maybe((*lost > 0).then(|| format!("{} could not be run", counted(*lost, "command"))))
            .note(aside.as_ref().map_or_else(|| "no copy of the file could be made".to_owned(), |aside| format!("the file is kept as {aside}"))),
    }
}
