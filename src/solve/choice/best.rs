//! The picks for one query: some that work, with the least type; or else the nearest miss.

use super::known::Known;
use super::nearest::nearest_miss;
use super::search::Search;
use crate::budget;
use crate::solve::decide::solve;
use crate::solve::outcome::{Aim, Outcome, Refutation, Wishes};
use crate::types::{Alphabet, Dir, Images, Inequation, Ty, Types, holds};
use crate::typing::{Pick, Skeleton};
use crate::watch::{Halt, Watch};

/// If any picks make the system solvable, these do.
pub struct Picks {
    pub all: Vec<Pick>,
    /// Whether others might have given a smaller type.
    pub is_cut_short: bool,
}

/// `order` has each choice after those that tell most about it. `least` is the type to keep small.
pub fn choose(
    alphabet: &Alphabet,
    types: &Types,
    skeleton: &Skeleton,
    order: &[usize],
    least: Option<Ty>,
    watch: &Watch,
) -> Result<Picks, Halt> {
    // Some picks may give a system that is never decided, and must not hide those after them.
    let mut effort =
        budget::SIDE_QUESTION + budget::LEAST_CHOICE_PER_ITEM * skeleton.system.len() as u64;
    loop {
        let mut scratch = types.clone();
        let search =
            Search::new(Known::new(alphabet, &mut scratch, skeleton, watch)?, order.to_vec());
        let mut chooser = Chooser {
            search,
            effort,
            least: least.filter(|&ty| !types.is_closed(ty)),
            best: None,
            is_undecided: false,
        };
        if let Some(picks) = chooser.run()? {
            return Ok(picks);
        } else if !chooser.is_undecided {
            let all = nearest_miss(alphabet, types, skeleton, order, watch)?;
            return Ok(Picks { all, is_cut_short: false });
        }
        effort = effort.saturating_mul(budget::EFFORT_GROWTH);
    }
}

struct Chooser<'a> {
    search: Search<'a>,
    /// The steps for one whole system.
    effort: u64,
    least: Option<Ty>,
    /// The options that work, and the type under them if a smaller one is worth looking for.
    best: Option<(Vec<usize>, Option<Ty>)>,
    is_undecided: bool,
}

impl Chooser<'_> {
    fn run(&mut self) -> Result<Option<Picks>, Halt> {
        // Once some picks have failed, the last are judged too: if all fail, they are not the nearest miss.
        let mut has_failed = false;
        while self.best.is_none() && self.search.advance()? {
            if has_failed || self.search.has_alternatives() {
                self.judge()?;
                has_failed = self.best.is_none();
            } else {
                // Whether these work is for the query itself to find out.
                self.best = Some((self.search.options(), None));
            }
        }
        let mut is_cut_short = false;
        if let Some((_, Some(_))) = self.best {
            let size = budget::BASE_ITEMS + self.search.known.skeleton.system.len();
            let finished =
                self.search.known.watch.within(budget::LEAST_CHOICE_PER_ITEM * size as u64, || {
                    while self.search.advance()? {
                        self.judge()?;
                    }
                    Ok(())
                });
            is_cut_short = finished != Ok(Some(()));
        }
        let picks = |(options, _): (Vec<usize>, _)| Picks {
            all: options.into_iter().map(Pick::Option).collect(),
            is_cut_short,
        };
        Ok(self.best.take().map(picks))
    }

    /// Solves the system under the present picks, keeps them if they are the best so far, and moves on.
    fn judge(&mut self) -> Result<(), Halt> {
        let (mut system, owners) = self.search.system();
        let to_beat = self.best.as_ref().and_then(|&(_, ty)| ty);
        system
            .extend(self.least.zip(to_beat).map(|(result, known)| Inequation::new(result, known)));
        let conflict = match self.decide(&system)? {
            None => {
                self.is_undecided = true;
                self.search.all_choices()
            }
            Some(Err(refutation)) => self.search.culprits(&system, &owners, refutation),
            Some(Ok(ty)) => {
                let Known { alphabet, watch, closure, .. } = &mut self.search.known;
                let is_smaller = match ty.zip(to_beat) {
                    Some((new, old)) => {
                        new != old
                            && holds(alphabet, closure.types, [Inequation::new(new, old)], watch)?
                                .is_ok()
                    }
                    None => self.best.is_none(),
                };
                if is_smaller {
                    self.best = Some((self.search.options(), ty));
                }
                // Only picks that hold the type up can lower it.
                let bounds = self.search.known.influences(self.least.map(|ty| (ty, Dir::Down)));
                self.search.known.blame(&bounds)
            }
        };
        self.search.reject(conflict)
    }

    /// `None` if the effort was too little. A solution comes with the type that is to be least.
    fn decide(
        &mut self,
        system: &[Inequation],
    ) -> Result<Option<Result<Option<Ty>, Refutation>>, Halt> {
        let Known { alphabet, watch, closure, .. } = &mut self.search.known;
        let (mut copy, mut images) =
            (Types::with_capacity(2 * system.len()), Images::over(0..closure.types.len()));
        let mut import = |ty: Ty| copy.import(closure.types, ty, &mut images);
        let system: Vec<Inequation> = system.iter().map(|pair| pair.map(&mut import)).collect();
        let wishes =
            Wishes { result: self.least.map(import), aim: Aim::Least, ..Wishes::default() };
        let outcome =
            watch.within(self.effort, || solve(alphabet, &mut copy, &system, &wishes, watch))?;
        Ok(outcome.map(|outcome| match outcome {
            Outcome::Refuted(refutation) => Err(refutation),
            Outcome::Solved(mut solution) => Ok(wishes.result.map(|result| {
                let ty = solution.theta.apply(&mut copy, result);
                closure.types.import(&copy, ty, &mut Images::default())
            })),
        }))
    }
}
