//! The minimal closed values of one type, under any of several systems.

use crate::budget;
use crate::solve::{self, Draft, Enumeration, Principal, Progress, Wish};
use crate::types::{Alphabet, Inequation, Ty, Types};
use crate::watch::{Halt, Watch};

/// A minimal type, and the systems that it is a type under.
type Found<'a> = (Ty, &'a [Vec<Inequation>]);

pub struct Minimal {
    target: Ty,
    systems: Vec<Vec<Inequation>>,
    /// Among its instances are all that are minimal.
    candidates: Enumeration,
    /// A candidate whose test was halted.
    untested: Option<Ty>,
    pub found: Vec<Ty>,
}

impl Minimal {
    pub fn new(
        alphabet: &Alphabet,
        types: &mut Types,
        target: Ty,
        systems: Vec<Vec<Inequation>>,
        watch: &Watch,
    ) -> Self {
        // A principal typing has every minimal type, and lacks most of the endless ones above them.
        let mut drafts = Vec::new();
        for system in &systems {
            let typing = Principal::new(vec![Wish::least(target)], Vec::new(), system.clone());
            drafts.push(
                match watch.within(budget::MINIMAL_STEPS, || {
                    solve::principal(alphabet, types, typing, watch)
                }) {
                    Ok(Some(Ok(typing))) => {
                        Draft { targets: vec![typing.kept[0].ty], system: typing.system }
                    }
                    _ => Draft { targets: vec![target], system: system.clone() },
                },
            );
        }
        let candidates = Enumeration::new(alphabet, types, drafts);
        Self { target, systems, candidates, untested: None, found: Vec::new() }
    }

    /// The next one, with the systems; `None` if there are no more.
    pub fn next(
        &mut self,
        alphabet: &Alphabet,
        types: &mut Types,
        watch: &Watch,
    ) -> Result<Option<Found<'_>>, Halt> {
        loop {
            // Whatever fills its holes, a draft above a minimal type is not another one.
            let is_needless = |types: &mut Types, draft: &Draft| {
                alphabet.has_false_record(types, &draft.targets)
                    || self.found.iter().any(|&low| {
                        draft.implies(
                            alphabet,
                            types,
                            Inequation::new(low, draft.targets[0]),
                            watch,
                        )
                    })
            };
            let ty = match self.untested {
                Some(ty) => ty,
                None => match self.candidates.next(alphabet, types, is_needless, watch)? {
                    Progress::Found(values) => *self.untested.insert(values[0]),
                    Progress::Exhausted => return Ok(None),
                },
            };
            let is_minimal = !self.has_smaller(alphabet, types, ty, watch)?;
            self.untested = None;
            if is_minimal {
                self.found.push(ty);
                return Ok(Some((ty, &self.systems)));
            }
        }
    }

    fn has_smaller(
        &self,
        alphabet: &Alphabet,
        types: &mut Types,
        known: Ty,
        watch: &Watch,
    ) -> Result<bool, Halt> {
        let below = |system: &Vec<Inequation>| Draft {
            targets: vec![self.target],
            system: [&system[..], &[Inequation::new(self.target, known)]].concat(),
        };
        let mut others =
            Enumeration::new(alphabet, types, self.systems.iter().map(below).collect());
        let is_needless = |types: &mut Types, draft: &Draft| {
            draft.targets == [known] || alphabet.has_false_record(types, &draft.targets)
        };
        Ok(matches!(others.next(alphabet, types, is_needless, watch)?, Progress::Found(_)))
    }
}
