//! Choices of heads as clauses for the CDCL solver CaDiCaL.

use cadical::{Callbacks, Solver};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::heads::{Head, HeadSets, Set};
use crate::index::index_types;
use crate::types::Dir;
use crate::watch::{Halt, Watch, room_for};

/// What starting a solver costs, and the work between two of its polls, in the watch's steps.
const START_STEPS: usize = 1_000;
const POLL_STEPS: usize = 100;
/// What the solver keeps for each variable.
const VARIABLE_BYTES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Lit(i32);

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

/// Lets the SAT solver ask the watch whether to go on.
struct Poll<'a> {
    watch: &'a Watch,
    halt: Option<Halt>,
}

impl Callbacks for Poll<'_> {
    fn terminate(&mut self) -> bool {
        self.halt = self
            .halt
            .or_else(|| self.watch.spend(POLL_STEPS).and_then(|()| self.watch.look()).err());
        self.halt.is_some()
    }
}

index_types! {
    /// The choice of one head from a set.
    pub struct Choice;
}

pub struct Cnf<'a> {
    solver: Solver<Poll<'a>>,
    pub always: Lit,
    /// Each choice's set, and a literal for each member, by rank.
    choices: IndexVec<Choice, (Set, Vec<(Head, Lit)>)>,
    members: FxHashMap<(Choice, Set), Lit>,
    watch: &'a Watch,
    variables: i32,
    literals: usize,
}

impl<'a> Cnf<'a> {
    pub fn new(watch: &'a Watch) -> Result<Self, Halt> {
        watch.spend(START_STEPS)?;
        let (mut solver, always) = (Solver::new(), Lit(1));
        solver.set_callbacks(Some(Poll { watch, halt: None }));
        solver.add_clause([always.0]);
        Ok(Self {
            solver,
            always,
            choices: IndexVec::new(),
            members: FxHashMap::default(),
            watch,
            variables: 1,
            literals: 0,
        })
    }

    /// A new literal. It is negative, so that the solver first tries to make it false.
    pub fn literal(&mut self) -> Lit {
        self.variables += 1;
        Lit(-self.variables)
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) -> Result<(), Halt> {
        let mut length = 0;
        self.solver
            .add_clause(literals.into_iter().map(|literal| literal.0).inspect(|_| length += 1));
        self.literals += length + 16;
        room_for(self.literals * size_of::<Lit>() + self.variables as usize * VARIABLE_BYTES)?;
        self.watch.spend(2 + length / 4)
    }

    /// Exactly one head from `domain`.
    pub fn choice(&mut self, heads: &HeadSets, domain: Set) -> Result<Choice, Halt> {
        let members: Vec<Head> = heads.members(domain).collect();
        let literals: Vec<Lit> = match members.len() {
            1 => vec![self.always],
            2 => Some(self.literal()).into_iter().flat_map(|first| [first, !first]).collect(),
            count => {
                let literals: Vec<Lit> = (0..count).map(|_| self.literal()).collect();
                self.clause(literals.iter().copied())?;
                self.at_most_one(&literals)?;
                literals
            }
        };
        Ok(self.choices.push((domain, members.into_iter().zip(literals).collect())))
    }

    /// Pairwise within small groups; each group passes on one literal for "one so far".
    fn at_most_one(&mut self, literals: &[Lit]) -> Result<(), Halt> {
        let mut earlier = None;
        let groups = literals.chunks(if literals.len() <= 8 { 8 } else { 3 });
        let count = groups.len();
        for (number, group) in (1..).zip(groups) {
            let group: Vec<Lit> = group.iter().copied().chain(earlier).collect();
            earlier = (number < count).then(|| self.literal());
            for (at, &literal) in group.iter().enumerate() {
                for other in group[..at].iter().map(|&other| !other).chain(earlier) {
                    self.clause([!literal, other])?;
                }
            }
        }
        Ok(())
    }

    pub fn domain(&self, choice: Choice) -> Set {
        self.choices[choice].0
    }

    /// A literal that is true whenever the choice falls in `set`.
    pub fn falls_in(
        &mut self,
        heads: &mut HeadSets,
        choice: Choice,
        set: Set,
    ) -> Result<Lit, Halt> {
        let set = heads.meet(self.domain(choice), set);
        if set == self.domain(choice) {
            return Ok(self.always);
        }
        if let Some(&known) = self.members.get(&(choice, set)) {
            return Ok(known);
        }
        let inside = self.literals_in(heads, choice, set);
        let literal = match inside[..] {
            [] => !self.always,
            [only] => only,
            _ => {
                let literal = self.literal();
                inside.into_iter().try_for_each(|member| self.clause([!member, literal]))?;
                literal
            }
        };
        self.members.insert((choice, set), literal);
        Ok(literal)
    }

    fn literals_in(&self, heads: &HeadSets, choice: Choice, set: Set) -> Vec<Lit> {
        let options = &self.choices[choice].1;
        let literal = |head: Head| {
            options.binary_search_by_key(&head, |option| option.0).ok().map(|at| options[at].1)
        };
        heads.members_of_both(set, self.domain(choice)).filter_map(literal).collect()
    }

    /// If `guard` holds, the first choice is below the second.
    pub fn order(
        &mut self,
        heads: &mut HeadSets,
        guard: Lit,
        [low, high]: [Choice; 2],
    ) -> Result<(), Halt> {
        for (from, dir, to) in [(low, Dir::Up, high), (high, Dir::Down, low)] {
            for at in 0..self.choices[from].1.len() {
                let (head, literal) = self.choices[from].1[at];
                let cone = heads.cone(head, dir);
                let support = self.literals_in(heads, to, cone);
                if support.len() < self.choices[to].1.len() {
                    self.clause([!guard, !literal].into_iter().chain(support))?;
                }
            }
        }
        Ok(())
    }

    /// Whether the clauses and the assumptions can hold together.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Halt> {
        self.watch.spend(self.variables as usize / 4 + assumptions.len())?;
        let result = self.solver.solve_with(assumptions.iter().map(|literal| literal.0));
        result.ok_or_else(|| {
            self.solver.get_callbacks().and_then(|poll| poll.halt).unwrap_or(Halt::Fault)
        })
    }

    /// The head chosen in the last model.
    pub fn chosen(&self, choice: Choice) -> Head {
        let holds = |&&(_, Lit(literal)): &&(Head, Lit)| {
            (self.solver.value(literal.abs()) == Some(true)) == (literal > 0)
        };
        self.choices[choice].1.iter().find(holds).map_or_else(Head::default, |option| option.0)
    }

    /// Whether the last refutation needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.solver.failed(assumption.0)
    }
}
