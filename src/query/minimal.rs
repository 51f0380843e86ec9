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

/// Whether a closed part of the draft is a tree that stands for no record, or for one that another
/// tree stands for too.
pub fn has_false_record(alphabet: &Alphabet, types: &mut Types, draft: &Draft) -> bool {
    if alphabet.find(crate::types::EMPTY_RECORD).is_none() {
        return false;
    }
    let mut stack = draft.targets.clone();
    while let Some(ty) = stack.pop() {
        if types.head(ty).is_none_or(|con| !alphabet.is_record_part(con)) {
            stack.extend(types.args(ty));
            continue;
        }
        let (mut fields, others) = alphabet.fields(types, ty);
        stack.extend(fields.iter().map(|&(_, field)| field));
        fields.sort_unstable();
        let has_twice = fields.windows(2).any(|pair| pair[0].0 == pair[1].0);
        if has_twice || others.is_empty() && alphabet.record(types, &fields) != Some(ty) {
            return true;
        }
    }
    false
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
                has_false_record(alphabet, types, draft)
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
            draft.targets == [known] || has_false_record(alphabet, types, draft)
        };
        Ok(matches!(others.next(alphabet, types, is_needless, watch)?, Progress::Found(_)))
    }
}
