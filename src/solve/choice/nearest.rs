//! The picks under which an ill-typed term is explained: its *nearest miss*.
//!
//! An explanation says what a call gives and what it needs, and both must be true of the symbol, not
//! just of one signature. So a call whose arguments fit gets its most specific signature, and one
//! whose arguments do not fit gets its most lenient.
//!
//! To tell the two apart, each choice has a *twin* with the same arguments, whose result goes nowhere.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::known::{Conflict, Heads, Known};
use crate::solve::closure::Travel;
use crate::types::{Alphabet, Dir, Images, Inequation, Ty, Types, holds};
use crate::typing::{Choice, Pick, Signature, Skeleton};
use crate::watch::{Halt, Watch};

/// Times that all picks are made, each with the lessons of those before.
const PASSES: usize = 6;

/// `order` has each choice after those that tell most about it.
pub fn nearest_miss(
    alphabet: &Alphabet,
    types: &Types,
    skeleton: &Skeleton,
    order: &[usize],
    watch: &Watch,
) -> Result<Vec<Pick>, Halt> {
    let (mut types, mut with_twins) = (types.clone(), skeleton.clone());
    for choice in &skeleton.choices {
        with_twins.choices.push(Choice { result: types.param(), ..choice.clone() });
    }
    let (mut picks, mut lessons) = (Vec::new(), Lessons::default());
    for _ in 0..PASSES {
        let (mut scratch, before) = (types.clone(), lessons.count());
        let known = Known::new(alphabet, &mut scratch, &with_twins, watch)?;
        picks = Pass { known, count: skeleton.choices.len(), lessons: &mut lessons }.run(order)?;
        if lessons.count() == before {
            break;
        }
    }
    Ok(picks)
}

/// What a pass has learnt from picks whose demands on their arguments were in the way of later ones.
#[derive(Default)]
struct Lessons {
    /// The later picks, if they do give a result. The earlier ones are to reckon with that.
    foreseen: BTreeSet<(usize, usize)>,
    /// Or else the earlier choices, which are to demand as little as they can.
    lenient: FxHashSet<usize>,
}

impl Lessons {
    fn count(&self) -> usize {
        self.foreseen.len() + self.lenient.len()
    }
}

struct Pass<'a> {
    known: Known<'a>,
    /// The twin of a choice comes so many places after it.
    count: usize,
    lessons: &'a mut Lessons,
}

impl Pass<'_> {
    fn run(&mut self, order: &[usize]) -> Result<Vec<Pick>, Halt> {
        let choices = &self.known.skeleton.choices;
        for (number, option) in self.lessons.foreseen.clone() {
            let result = choices[number].result;
            let mut pairs = self.known.inequations(number, option).to_vec();
            pairs.retain(|pair| pair.high == result);
            self.insist(&pairs, number)?;
        }
        let (mut picks, mut waiting) = (vec![Pick::Unwanted; self.count], Vec::new());
        for &number in order {
            if choices[number].is_on_demand && !self.known.heads(&choices[number]).has_demand() {
                waiting.push(number);
            } else {
                picks[number] = self.pick(number)?;
            }
        }
        for number in waiting {
            picks[number] = self.pick(number)?;
        }
        Ok(picks)
    }

    fn pick(&mut self, number: usize) -> Result<Pick, Halt> {
        let (choice, twin) = (&self.known.skeleton.choices[number], number + self.count);
        let heads = self.known.heads(choice);
        self.known.watch.spend(choice.options.len())?;
        let mut wanted: Vec<usize> = (0..choice.options.len()).collect();
        wanted.retain(|&option| self.is_wanted(choice, &heads, &choice.options[option]));

        let (mut fitting, mut taking, mut obstacles) = (Vec::new(), Vec::new(), Vec::new());
        for &option in &wanted {
            let misfits: Vec<_> =
                self.known.misfits(choice, &heads, &choice.options[option]).collect();
            if misfits.is_empty() {
                fitting.push(option);
            }
            if misfits.iter().all(|(argument, _)| argument.is_none()) {
                taking.push(option);
                obstacles.extend(misfits.iter().map(|&(_, bound)| bound));
            }
        }

        let mut culprits = Conflict::new();
        for option in self.best_first(number, fitting)? {
            match self.assume_with_twin(number, option)? {
                Ok(()) => return Ok(Pick::Option(option)),
                Err(conflict) => culprits.extend(conflict),
            }
        }
        culprits.extend(self.known.blame(&obstacles));
        culprits.retain(|&other| other >= self.count && other != twin);

        let taken = if choice.is_on_demand { None } else { self.take_arguments(number, taking)? };
        if !culprits.is_empty() {
            let is_news =
                taken.is_some_and(|option| self.lessons.foreseen.insert((number, option)));
            if !is_news {
                self.lessons.lenient.extend(culprits.iter().map(|other| other - self.count));
            }
        }
        let nearest = taken.or_else(|| self.least_wrong(choice, &heads, &wanted));
        Ok(nearest.map_or(Pick::Unwanted, Pick::Option))
    }

    /// The best of `options` that takes the arguments, whatever is asked of its result.
    fn take_arguments(
        &mut self,
        number: usize,
        options: Vec<usize>,
    ) -> Result<Option<usize>, Halt> {
        let choice = &self.known.skeleton.choices[number];
        let gives_function = |&option: &usize| {
            let own = &choice.options[option];
            own.args.len() > choice.args.len()
                || own.types.head(own.result) == self.known.alphabet.function()
        };
        if options.iter().all(gives_function) {
            self.pass_later_arguments(number)?;
        }
        for option in self.best_first(number, options)? {
            if self.known.assume(number + self.count, option)?.is_ok() {
                // The call does give this, so the later picks have to reckon with it.
                let pairs = self.known.inequations(number, option);
                self.insist(&pairs, number)?;
                return Ok(Some(option));
            }
        }
        Ok(None)
    }

    fn is_wanted(&self, choice: &Choice, heads: &Heads, option: &Signature) -> bool {
        if !choice.is_on_demand {
            true
        } else if heads.has_demand() {
            self.known.misfits(choice, heads, option).all(|(argument, _)| argument.is_some())
        } else {
            self.known.needs_no_demand(option)
        }
    }

    /// The twin comes first, so that it gets the blame for what the option asks of its arguments.
    fn assume_with_twin(
        &mut self,
        number: usize,
        option: usize,
    ) -> Result<Result<(), Conflict>, Halt> {
        let mark = self.known.closure.len();
        for choice in [number + self.count, number] {
            if let Err(conflict) = self.known.assume(choice, option)? {
                self.known.closure.truncate(mark);
                return Ok(Err(conflict));
            }
        }
        Ok(Ok(()))
    }

    /// Adds inequations with all that follows from them, even if that clashes.
    fn insist(&mut self, pairs: &[Inequation], number: usize) -> Result<(), Halt> {
        self.known.closure.assume(pairs, number);
        while self.known.closure.saturate(Travel::Near, self.known.watch)?.is_some() {}
        Ok(())
    }

    /// Where the result of a choice is used as a function, has its twin take those arguments too.
    fn pass_later_arguments(&mut self, number: usize) -> Result<(), Halt> {
        let Known { alphabet, skeleton, closure, .. } = &mut self.known;
        let Some(function) = alphabet.function() else { return Ok(()) };
        let mut pairs = Vec::new();
        for bound in closure.bounds(skeleton.choices[number].result, Dir::Up) {
            let (mut args, mut rest): (Vec<Ty>, Ty) = (Vec::new(), closure.pair(bound).high);
            while closure.types.head(rest) == Some(function)
                && let &[arg, result] = closure.types.args(rest)
            {
                args.push(arg);
                rest = result;
            }
            let mut asked = closure.types.param();
            for &arg in args.iter().rev() {
                asked = closure.types.app(function, &[arg, asked]);
            }
            pairs.push(Inequation::new(skeleton.choices[number + self.count].result, asked));
        }
        self.insist(&pairs, number + self.count)
    }

    /// `options` with the most specific one in front, or for a lenient choice the most lenient.
    /// Where an option for a subtype fits, so does the one for its supertype, but that is vaguer.
    fn best_first(&mut self, number: usize, mut options: Vec<usize>) -> Result<Vec<usize>, Halt> {
        let choice = &self.known.skeleton.choices[number];
        if choice.is_on_demand || options.is_empty() {
            return Ok(options);
        }
        let mut best = 0;
        for at in 1..options.len() {
            let [new, old] = [at, best].map(|at| &*choice.options[options[at]]);
            let is_better = if self.lessons.lenient.contains(&number) {
                !self.takes_more(old, new)
            } else {
                self.gives_less(new, old)?
            };
            if is_better {
                best = at;
            }
        }
        options[..=best].rotate_right(1);
        Ok(options)
    }

    /// Whether the result of `one` is strictly below that of `other`.
    fn gives_less(&mut self, one: &Signature, other: &Signature) -> Result<bool, Halt> {
        let Known { alphabet, closure, watch, .. } = &mut self.known;
        let [Some(low), Some(high)] = [one, other].map(|own| own.types.head(own.result)) else {
            return Ok(false);
        };
        if low != high {
            return Ok(alphabet.leq(low, high));
        } else if [one, other].iter().any(|own| !own.types.is_closed(own.result)) {
            return Ok(false);
        }
        let [low, high] = [one, other]
            .map(|own| closure.types.import(&own.types, own.result, &mut Images::default()));
        let pair = Inequation::new(low, high);
        Ok(low != high && holds(alphabet, closure.types, [pair], watch)?.is_ok())
    }

    /// Whether `one` takes all that `other` does and more, as far as the heads tell.
    fn takes_more(&self, one: &Signature, other: &Signature) -> bool {
        let mut is_different = false;
        for (&wide, &narrow) in one.args.iter().zip(&other.args) {
            let (wide, narrow) = (one.types.head(wide), other.types.head(narrow));
            let is_below = |wide| narrow.is_some_and(|con| self.known.alphabet.leq(con, wide));
            if !wide.is_none_or(is_below) {
                return false;
            }
            is_different |= wide != narrow;
        }
        is_different
    }

    /// The option whose first arguments fit best. Of equals, the most lenient; then one whose result
    /// fits; and then the last.
    fn least_wrong(&self, choice: &Choice, heads: &Heads, options: &[usize]) -> Option<usize> {
        let weight = |at: usize| if at == 0 { 2 * choice.args.len() + 1 } else { 2 };
        let mut nearest: Option<(usize, usize, bool)> = None;
        for &option in options {
            let new = &choice.options[option];
            let mut misfits: Vec<Option<usize>> =
                self.known.misfits(choice, heads, new).map(|(at, _)| at).collect();
            misfits.dedup();
            let result_fits = !misfits.contains(&None);
            let distance: usize = misfits.into_iter().flatten().map(weight).sum();
            let is_nearer = nearest.is_none_or(|(best, least, best_fits)| {
                let old = &choice.options[best];
                if distance != least {
                    distance < least
                } else if self.takes_more(old, new) {
                    false
                } else {
                    self.takes_more(new, old) || result_fits || !best_fits
                }
            });
            if is_nearer {
                nearest = Some((option, distance, result_fits));
            }
        }
        nearest.map(|(option, ..)| option)
    }
}
