//! Whether one signature *covers* another: whether it types every use that the other does.
//!
//! That is a statement about all instances of the *narrow* one, and no procedure is known to decide
//! it. A proof gives the *wide* one's parameters values that work for all of them. A refutation gives
//! one instance for which the solver finds that there are no such values.

use indexmap::IndexSet;

use super::assumed::Assumed;
use crate::budget;
use crate::solve::decide::solve;
use crate::solve::enumerate::{Draft, Enumeration, Progress};
use crate::solve::outcome::{Outcome, Wish, Wishes};
use crate::solve::paper::nf;
use crate::types::{Alphabet, Con, Dir, Inequation, Substitution, Ty, Types, holds};
use crate::typing::{Name, Signature};
use crate::watch::{Halt, Watch};

/// The constructors that are tried as the head of a parameter, at most.
const HEADS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    Proved,
    Refuted,
    Open,
}

/// A cheap try, which leaves the bounds of `narrow` aside unless `wide` has the very same ones.
///
/// True is a proof. False may also mean that none was found, which only leaves a needless signature.
/// If `is_local`, the arguments must be equal, as those of a `let`'s options are.
pub fn covers(
    alphabet: &Alphabet,
    [wide, narrow]: [&Signature; 2],
    is_local: bool,
    watch: &Watch,
) -> Result<bool, Halt> {
    watch.spend(wide.types.len() + narrow.types.len())?;
    // First with the parameters matched by their order, which needs no search.
    let mut types = Types::default();
    let params: Vec<Ty> = narrow.params.iter().map(|_| types.param()).collect();
    let (mut goals, assumed) = demands(&mut types, [wide, narrow], [&params, &params], is_local);
    goals.retain(|goal| !assumed.contains(goal));
    if holds(alphabet, &mut types, goals, watch)?.is_ok() {
        return Ok(true);
    } else if wide.params.is_empty() {
        return Ok(false);
    }

    // Then with those of `narrow` rigid.
    let mut types = Types::default();
    let (extended, rigid) = with_constants(alphabet, &mut types, narrow);
    let (goals, _) = demands(&mut types, [wide, narrow], [&[], &rigid], is_local);
    Ok(is_solvable(&extended, &types, &goals, budget::SIDE_LOOK, watch)? == Some(true))
}

/// Whether each use that `narrow` types is typed by one of `wides`. Its bounds have a solution.
/// Each way to find out gets so many `steps`.
pub fn coverage(
    alphabet: &Alphabet,
    wides: &[&Signature],
    narrow: &Signature,
    steps: u64,
    watch: &Watch,
) -> Result<Coverage, Halt> {
    for wide in wides {
        if covers(alphabet, [wide, narrow], false, watch)? {
            return Ok(Coverage::Proved);
        }
    }
    let mut types = Types::default();
    let (alphabet, rigid) = with_constants(alphabet, &mut types, narrow);
    let params: Vec<Ty> = rigid.iter().map(|_| types.param()).collect();
    let mut obligation = Obligation {
        alphabet: &alphabet,
        watch,
        types,
        params,
        rigid,
        bounds: vec![],
        goals: vec![],
    };
    for wide in wides {
        let (goals, bounds) =
            demands(&mut obligation.types, [wide, narrow], [&[], &obligation.params], false);
        obligation.goals.push(goals);
        obligation.bounds = bounds;
    }
    for attempt in [Obligation::by_witness, Obligation::by_extremes, Obligation::by_all_instances] {
        match watch.within(steps, || attempt(&mut obligation))? {
            None | Some(Coverage::Open) => {}
            Some(settled) => return Ok(settled),
        }
    }
    Ok(Coverage::Open)
}

/// The alphabet with a constant for each parameter of `signature`, related to nothing; and those.
fn with_constants(
    alphabet: &Alphabet,
    types: &mut Types,
    signature: &Signature,
) -> (Alphabet, Vec<Ty>) {
    let mut extended = alphabet.clone();
    let constant = |(_, name): &(Ty, Name)| types.app(extended.add(name, Vec::new()), &[]);
    let constants = signature.params.iter().map(constant).collect();
    (extended, constants)
}

/// `None` if `steps` are too few to tell.
fn is_solvable(
    alphabet: &Alphabet,
    types: &Types,
    system: &[Inequation],
    steps: u64,
    watch: &Watch,
) -> Result<Option<bool>, Halt> {
    // The solver's work grows with the arena, in which a search leaves all that it has tried.
    let (mut types, system) = types.extract(system);
    let outcome =
        watch.within(steps, || solve(alphabet, &mut types, &system, &Wishes::default(), watch))?;
    Ok(outcome.map(|outcome| matches!(outcome, Outcome::Solved(_))))
}

/// That for all `params` which keep the `bounds`, one of the `goals` has a solution.
struct Obligation<'a> {
    alphabet: &'a Alphabet,
    watch: &'a Watch,
    types: Types,
    params: Vec<Ty>,
    /// The constant for each of `params`.
    rigid: Vec<Ty>,
    bounds: Vec<Inequation>,
    goals: Vec<Vec<Inequation>>,
}

/// The search for a proof.
impl Obligation<'_> {
    /// Tries the types that are at hand for the goals' own parameters, one after another.
    fn by_witness(&mut self) -> Result<Coverage, Halt> {
        let assumed = Assumed::new(self.alphabet, &mut self.types, &self.bounds, self.watch)?;
        let mut agenda = self.goals.clone();
        while let Some(goals) = agenda.pop() {
            let Some(goals) = self.still_open(&assumed, &goals)? else { continue };
            let fixed = self.with_values(&self.rigid.clone(), &goals);
            let Self { alphabet, watch, .. } = *self;
            if is_solvable(alphabet, &self.types, &fixed, budget::SIDE_LOOK, watch)? == Some(true) {
                return Ok(Coverage::Proved);
            }
            let Some(unknown) = self.most_constrained(&goals) else { continue };
            for value in self.candidates(&assumed, &goals, unknown).into_iter().rev() {
                let mut theta = Substitution::from_iter([(unknown, value)]);
                agenda.push(theta.apply_all(&mut self.types, &goals));
            }
        }
        Ok(Coverage::Open)
    }

    /// The parameters in `roots` that are still to get a value.
    fn unknowns(&self, roots: impl IntoIterator<Item = Ty>) -> Vec<Ty> {
        let mut parts = self.types.parts(roots);
        parts.retain(|part| self.types.is_param(*part) && !self.params.contains(part));
        parts
    }

    /// The parts of `goals` that have unknowns. `None` unless all the others are proved.
    fn still_open(
        &mut self,
        assumed: &Assumed,
        goals: &[Inequation],
    ) -> Result<Option<Vec<Inequation>>, Halt> {
        self.watch.spend(goals.len())?;
        let Some(parts) = nf(self.alphabet, &mut self.types, goals, self.watch)? else {
            return Ok(None);
        };
        let mut open = Vec::new();
        for part in parts {
            if !self.unknowns(part.sides()).is_empty() {
                open.push(part);
            } else if !assumed.proves(&mut self.types, part)? {
                return Ok(None);
            }
        }
        Ok(Some(open))
    }

    /// An unknown of the goal that has the fewest, so that a bad value shows soon.
    fn most_constrained(&self, goals: &[Inequation]) -> Option<Ty> {
        let fewest = goals.iter().map(|goal| self.unknowns(goal.sides())).min_by_key(Vec::len)?;
        fewest.first().copied()
    }

    /// The values to try for `unknown`: its own bounds first, and then any type in sight.
    fn candidates(&mut self, assumed: &Assumed, goals: &[Inequation], unknown: Ty) -> Vec<Ty> {
        let own = goals.iter().filter(|goal| goal.sides().contains(&unknown));
        let sides = own.chain(goals).flat_map(|goal| goal.sides());
        let ends = Dir::BOTH.map(|dir| Some(self.types.app(self.alphabet.end(dir)?, &[])));
        let mut found =
            self.types.parts(sides.chain(assumed.sides()).chain(ends.into_iter().flatten()));
        found.retain(|&ty| self.unknowns([ty]).is_empty());
        found
    }

    fn with_values(&mut self, values: &[Ty], system: &[Inequation]) -> Vec<Inequation> {
        let mut theta: Substitution =
            self.params.iter().copied().zip(values.iter().copied()).collect();
        theta.apply_all(&mut self.types, system)
    }
}

/// The search for a counterexample.
impl Obligation<'_> {
    /// Whether the instance with these closed `values` is covered.
    fn instance(&mut self, values: &[Ty]) -> Result<Coverage, Halt> {
        let Self { alphabet, watch, .. } = *self;
        let mut coverage = Coverage::Refuted;
        for goals in self.goals.clone() {
            let system = self.with_values(values, &goals);
            match is_solvable(alphabet, &self.types, &system, budget::BY_HAND, watch)? {
                Some(true) => return Ok(Coverage::Proved),
                Some(false) => {}
                None => coverage = Coverage::Open,
            }
        }
        Ok(coverage)
    }

    /// Tries instances in which one parameter has a given head, and the others are far up or down.
    fn by_extremes(&mut self) -> Result<Coverage, Halt> {
        let shapes = self.shapes()?;
        // Under bounds such as `'a ≤ 'a -> 'b`, a wish for an end can lead the solver on for ever.
        for end in [None, Some(Dir::Down), Some(Dir::Up)] {
            for demand in &shapes {
                if let Some(values) = self.extreme(demand, end)?
                    && self.instance(&values)? == Coverage::Refuted
                {
                    return Ok(Coverage::Refuted);
                }
            }
        }
        Ok(Coverage::Open)
    }

    /// Systems that each give one parameter a head. An argument of that may be rigid, as it would
    /// otherwise often come out as the least type, which fits everywhere.
    fn shapes(&mut self) -> Result<Vec<Vec<Inequation>>, Halt> {
        let mut shapes = vec![Vec::new()];
        for con in self.heads().into_iter().take(HEADS) {
            let open: Vec<Ty> = (0..self.alphabet.arity(con)).map(|_| self.types.param()).collect();
            for (&param, &rigid) in self.params.iter().zip(&self.rigid) {
                for at in 0..=open.len() {
                    self.watch.spend(1 + open.len())?;
                    let mut args = open.clone();
                    if at < args.len() {
                        args[at] = rigid;
                    }
                    let shape = self.types.app(con, &args);
                    shapes.push(Inequation::new(param, shape).both_ways().to_vec());
                }
            }
        }
        Ok(shapes)
    }

    /// The constructors to try: those in the signatures, the rigid ones, and then the others.
    fn heads(&self) -> IndexSet<Con> {
        let written = self.goals.iter().flatten().chain(&self.bounds).flat_map(|pair| pair.sides());
        let parts = self.types.parts(written.chain(self.rigid.iter().copied()));
        let heads = parts.into_iter().filter_map(|ty| self.types.head(ty));
        heads.chain(self.alphabet.iter()).collect()
    }

    /// Closed values that keep the bounds and meet `demand`, as far toward `end` as is easy to find.
    fn extreme(
        &mut self,
        demand: &[Inequation],
        end: Option<Dir>,
    ) -> Result<Option<Vec<Ty>>, Halt> {
        let Self { alphabet, watch, ref mut types, ref params, ref rigid, ref bounds, .. } = *self;
        watch.spend(budget::SET_UP)?;
        let system = [bounds, demand].concat();
        let others = params.iter().filter_map(|&ty| Some(Wish { ty, end: end? })).collect();
        let wishes = Wishes { others, ..Wishes::default() };
        let found =
            watch.within(budget::BY_HAND, || solve(alphabet, types, &system, &wishes, watch))?;
        let Some(Outcome::Solved(mut solution)) = found else { return Ok(None) };
        let open: Vec<Ty> = params.iter().map(|&ty| solution.theta.apply(types, ty)).collect();
        let free = types.parts(open.iter().copied()).into_iter().filter(|&ty| types.is_param(ty));
        let mut closing: Substitution = free.zip(rigid.iter().copied().cycle()).collect();
        let values: Vec<Ty> = open.into_iter().map(|ty| closing.apply(types, ty)).collect();
        Ok(alphabet.can_write(types, &values, watch)?.then_some(values))
    }

    /// Tries every instance, smallest first. If they run out, that is a proof too.
    fn by_all_instances(&mut self) -> Result<Coverage, Halt> {
        let Self { alphabet, watch, .. } = *self;
        let draft = Draft { targets: self.params.clone(), system: self.bounds.clone() };
        let mut instances = Enumeration::new(alphabet, &self.types, vec![draft]);
        let is_needless =
            |types: &mut Types, draft: &Draft| alphabet.has_false_record(types, &draft.targets);
        let mut coverage = Coverage::Proved;
        while let Progress::Found(values) =
            instances.next(alphabet, &mut self.types, is_needless, watch)?
        {
            match self.instance(&values)? {
                Coverage::Proved => {}
                Coverage::Refuted => return Ok(Coverage::Refuted),
                Coverage::Open => coverage = Coverage::Open,
            }
        }
        Ok(coverage)
    }
}

/// What the first signature must meet to stand in for the second, and what the second takes for granted.
fn demands(
    types: &mut Types,
    signatures: [&Signature; 2],
    params: [&[Ty]; 2],
    is_local: bool,
) -> (Vec<Inequation>, Vec<Inequation>) {
    let [(wide_args, wide_result, mut goals), (args, result, assumed)] = [0, 1].map(|at| {
        let (signature, mut images) = (signatures[at], Vec::new());
        signature.instantiate(types, params[at].iter().copied(), &mut images);
        let image = |ty: Ty| images[ty.index()];
        let args: Vec<Ty> = signature.args.iter().copied().map(image).collect();
        let bounds: Vec<Inequation> = signature.bounds.iter().map(|pair| pair.map(image)).collect();
        (args, image(signature.result), bounds)
    });
    goals.push(Inequation::new(wide_result, result));
    for (arg, wide_arg) in args.into_iter().zip(wide_args) {
        goals.push(Inequation::new(arg, wide_arg));
        if is_local {
            goals.push(Inequation::new(wide_arg, arg));
        }
    }
    (goals, assumed)
}
