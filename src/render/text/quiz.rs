//! Questions, marks and hints in words.

use super::story;
use crate::answer::{Feedback, Kind, Nudge, Reason, Sentence, Why};
use crate::render::error::problem;
use crate::render::page::notation::{inequation, joined, mismatch, subtyping, system};
use crate::render::page::words::{commas, counted, listed, quoted, series, some};
use crate::types::Variance;

/// What a question asks for.
pub fn task(kind: Kind) -> &'static str {
    match kind {
        Kind::Subtype => "Does this hold?",
        Kind::Solve => "Find a solution, or show that there is none.",
        Kind::Check => "Find a type for the term, or show that it has none.",
        Kind::Infer => "Find the principal type of the term, or show that it has no type.",
        Kind::Nf => "Find the normal form.",
        Kind::Ineq => "Write down the inequations of the term.",
        Kind::Order => "Can this be declared?",
    }
}

/// `nat ≰ list(nat)`, after the variance that asks for it if that is not plain.
fn since(reason: &Reason) -> String {
    match reason.why {
        Why::Parameter => {
            format!("{}: in a reply, a parameter stands for all types", mismatch(&reason.pair))
        }
        Why::Heads if matches!(reason.step, None | Some(Sentence::Asks(_, _, Variance::Co, _))) => {
            mismatch(&reason.pair)
        }
        _ => story::reason(reason),
    }
}

pub fn feedback(feedback: &Feedback) -> String {
    match feedback {
        Feedback::Correct => String::new(),
        Feedback::Unsolved(given, instance, reason) => {
            format!("{} becomes {}, since {}", inequation(given), mismatch(instance), since(reason))
        }
        Feedback::DoesNotHold(reason) => story::reason(reason),
        Feedback::NothingFails(Kind::Subtype) => {
            "no pair of constructors on the way down is out of order".to_owned()
        }
        Feedback::NothingFails(Kind::Solve) => "the system has a solution".to_owned(),
        Feedback::Loose(least) => {
            format!("that is a type of the term, which also has the smaller type `{least}`")
        }
        Feedback::SomeOf { covered, all } => format!(
            "with its overloads the term has {all} principal types, and that covers {covered} of them"
        ),
        Feedback::TooGeneral => "the term does not have every type that this stands for".to_owned(),
        Feedback::NotPrincipal => {
            "the term has that type, but also others that it does not cover".to_owned()
        }
        Feedback::LacksTypes => "the term has types that this does not cover".to_owned(),
        Feedback::NoInstance => "no types meet those bounds".to_owned(),
        Feedback::Undecided => "that could be neither proved nor refuted, so it does not count as \
                                a try"
            .to_owned(),
        Feedback::Unassigned(name, pair) => format!(
            "`{name}` has been given no type, and {} does not hold for every `{name}`",
            inequation(pair)
        ),
        Feedback::NothingFails(Kind::Check | Kind::Infer) => "the term has a type".to_owned(),
        Feedback::NothingFails(Kind::Nf | Kind::Ineq) => {
            "taking it apart gives no false inequation".to_owned()
        }
        Feedback::NothingFails(Kind::Order) => "it breaks none of the rules".to_owned(),
        Feedback::NotAType(ty, found) => {
            format!("the term is not {}: {}", some(ty), story::flat(found))
        }
        Feedback::NotNormal(pair) => format!("{} is not in normal form", inequation(pair)),
        Feedback::DoesNotFollow(pair) => {
            format!("{} does not come from taking the system apart", inequation(pair))
        }
        Feedback::Lacks(pair) => {
            format!("something that comes from {} is missing", inequation(pair))
        }
        Feedback::Overlooked(pair) => format!("look again at what {} asks for", inequation(pair)),
        Feedback::NoSubterm(pair) => format!(
            "no subterm gives {}, if the parameters are named as in your earlier inequations",
            inequation(pair)
        ),
        Feedback::TooFew(count) => {
            format!("the reply has {}, and the term gives more", counted(*count, "inequation"))
        }
        Feedback::Refused(error) => {
            let mut report = problem::report(error);
            report.notes.truncate(1);
            report.flat()
        }
    }
}

pub fn nudge(nudge: &Nudge) -> String {
    match nudge {
        Nudge::CompareHeads([low, high]) if low == high => {
            format!("Both sides are {}. What does its variance ask of the arguments?", some(low))
        }
        Nudge::CompareHeads([low, high]) => {
            format!("Start with the constructors. Is `{low}` below `{high}`?")
        }
        Nudge::Arguments(goal, asked) => format!(
            "{} comes down to {}.",
            subtyping(goal),
            series(asked.iter().map(subtyping), "and")
        ),
        Nudge::Between(name, sides) => {
            let sides =
                ["above", "below"].into_iter().zip(sides).filter(|(_, heads)| !heads.is_empty());
            let sides = series(
                sides.map(|(side, heads)| {
                    format!("{side} {}", series(heads.iter().map(some), "and"))
                }),
                "and",
            );
            format!("{name} must be {sides}. Which constructors does that leave?")
        }
        Nudge::Heads(name, heads) if heads.is_empty() => {
            format!("Go through the order: does any constructor meet all the bounds of {name}?")
        }
        Nudge::Heads(name, heads) => format!(
            "{name} can only have {}. What does that ask of the rest?",
            series(heads.iter().map(quoted), "or")
        ),
        Nudge::TakeApart(pair) => {
            format!("{} has a constructor on each side. Take it apart.", inequation(pair))
        }
        Nudge::Becomes(phi, left) => {
            format!("With [{}], what is left is {}.", commas(joined(phi, "↦")), system(left, 0))
        }
        Nudge::CompareFields => "Both sides are records. Does the lower one have every field of \
                                 the upper one?"
            .to_owned(),
        Nudge::Generalise => "Replace each parameter that has just one bound by that bound, where \
                              that loses no type. What is left after `where`?"
            .to_owned(),
        Nudge::IsFalse(pair, reason) => {
            format!("{} is false: {}.", inequation(pair), story::reason(reason))
        }
        Nudge::LookAt(core) if core.len() == 1 => {
            format!("Look at {} alone. What would its smallest solution be?", inequation(&core[0]))
        }
        Nudge::LookAt(core) => {
            format!("Look at these together: {}.", commas(core.iter().map(inequation)))
        }
        Nudge::Signatures(symbols) if symbols.is_empty() => {
            "Give each variable a parameter as its type, and work from the inside out.".to_owned()
        }
        Nudge::Signatures(symbols) => {
            let symbols =
                listed(symbols.iter().map(|(name, own)| format!("`{name} : {own}`")), ", ", 12);
            format!(
                "Work from the inside out, with a new copy of the signature at each use: \
                 {symbols}."
            )
        }
        Nudge::System(all) => format!("The term asks for {}.", system(all, 0)),
        Nudge::Types(table) => format!(
            "The arguments can have these types: {}.",
            commas(joined(table, ":").iter().map(quoted))
        ),
        Nudge::Follow(term) => format!("Follow the type of `{term}`. Where does it end up?"),
        Nudge::Count(count) => format!(
            "Each subterm asks that what it gives is below what is wanted of it. Here that makes \
             {}.",
            counted(*count, "inequation")
        ),
        Nudge::First(first) => format!("It starts with {}.", commas(first.iter().map(inequation))),
        Nudge::Rules => "Look for a cycle, for a constructor with too few arguments between two \
                         others, and for variances that differ."
            .to_owned(),
        Nudge::Around([below, above]) => format!(
            "It would put {} below {}.",
            series(below.iter().map(quoted), "and"),
            series(above.iter().map(quoted), "and")
        ),
        Nudge::NoMore => "There is no further hint; `reveal` shows the answer.".to_owned(),
    }
}
