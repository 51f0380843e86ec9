//! The way down from a subtyping question to the pair that fails.

use crate::answer::{Declaration, Evidence, Reason, Sentence, StoryLine, Why};
use crate::query::present::describe;
use crate::query::present::printer::Printer;
use crate::types::{self, Alphabet, Failure, Inequation, Sense, Ty, Types, Variance, premises};

/// Steps that are told at each end of a long way down.
const ENDS: usize = 6;

/// From a goal into one of its arguments.
struct Step {
    goal: Inequation,
    /// The lower side seen as the upper one's head, if a template makes that.
    view: Option<Ty>,
    at: usize,
    sense: Sense,
    premise: Inequation,
}

/// The way from a query down to the pair that fails.
pub struct Descent {
    steps: Vec<Step>,
    pair: Inequation,
    why: Why,
}

/// The lower side seen as the upper one's head, unless its arguments just stay in their places.
pub fn view_of(alphabet: &Alphabet, types: &mut Types, pair: Inequation) -> Option<Ty> {
    let (low, high) = types.head(pair.low).zip(types.head(pair.high))?;
    let is_templated = low != high && !alphabet.is_plain(low) && alphabet.leq(low, high);
    (is_templated && matches!(alphabet.composed_fact(low, high), types::Fact::Templated(_)))
        .then(|| alphabet.seen_as(types, pair.low, high))
}

/// "`low` is a `view`", with the facts that say so.
pub fn seen_as(printer: &mut Printer, low: Ty, view: Ty) -> StoryLine {
    let heads = printer.types.head(low).zip(printer.types.head(view));
    let facts =
        heads.into_iter().flat_map(|(low, high)| describe::chain(printer.alphabet, low, high));
    let evidence = Evidence::Declared(facts.map(Declaration::Fact).collect());
    StoryLine::new(Sentence::SeenAs(printer.pair(Inequation::new(low, view))), evidence)
}

impl Descent {
    pub fn of(alphabet: &Alphabet, types: &mut Types, failure: &Failure) -> Self {
        let next = failure.goals.iter().skip(1).chain([&failure.pair]);
        let step = |(&goal, &pair): (&Inequation, &Inequation)| {
            let premise =
                premises(alphabet, types, goal).into_iter().find(|premise| premise.pair == pair)?;
            Some(Step {
                goal,
                view: view_of(alphabet, types, goal),
                at: premise.at,
                sense: premise.sense,
                premise: pair,
            })
        };
        let steps = failure.goals.iter().zip(next).filter_map(step).collect();
        let why = match failure.pair.sides().iter().any(|&ty| types.is_param(ty)) {
            true => Why::Parameter,
            false if failure.is_circular() => Why::Circular,
            false => Why::Heads,
        };
        Self { steps, pair: failure.pair, why }
    }

    fn asks(printer: &mut Printer, step: &Step) -> Option<(Sentence, Evidence)> {
        let shape = describe::shape(printer.alphabet, printer.types.head(step.goal.high)?);
        let sentence = Sentence::Asks(
            shape.name.clone(),
            step.at,
            shape.variance[step.at],
            printer.pair(step.premise),
        );
        Some((sentence, Evidence::Declared(vec![Declaration::Type(shape)])))
    }

    pub fn reason(&self, printer: &mut Printer) -> Reason {
        let variance = |step: &Step| {
            printer.types.head(step.goal.high).map(|con| printer.alphabet.variance(con)[step.at])
        };
        let turned =
            |step: &&Step| step.sense == Sense::Reversed || variance(step) != Some(Variance::Co);
        let blamed = self.steps.iter().rev().find(turned).or(self.steps.last());
        let step = blamed.and_then(|step| Self::asks(printer, step)).map(|(sentence, _)| sentence);
        Reason { pair: printer.pair(self.pair), why: self.why, step }
    }

    pub fn story(&self, printer: &mut Printer) -> Vec<StoryLine> {
        let (mut story, count) = (Vec::new(), self.steps.len());
        let skipped = if count > 2 * ENDS + 1 { ENDS..count - ENDS } else { 0..0 };
        for (at, step) in self.steps.iter().enumerate() {
            if !skipped.contains(&at) {
                story.extend(step.view.map(|view| seen_as(printer, step.goal.low, view)));
                story.extend(
                    Self::asks(printer, step)
                        .map(|(sentence, evidence)| StoryLine::new(sentence, evidence)),
                );
            } else if at == skipped.start {
                story.push(StoryLine::new(Sentence::Skipped(skipped.len()), Evidence::None));
            }
        }
        story
    }
}
