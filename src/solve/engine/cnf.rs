//! Choices of heads as clauses for a SAT solver.

use std::cell::Cell;

pub use batsat::Lit;
use batsat::{Callbacks, Solver, SolverInterface, SolverOpts, lbool};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::heads::{Head, HeadSets, Set};
use crate::index::index_types;
use crate::types::Dir;
use crate::watch::{Halt, Watch, room_for};

/// What starting a solver costs, and the work between two of its decisions, in the watch's steps.
const START_STEPS: usize = 1_000;
const DECISION_STEPS: usize = 10;
/// What the solver keeps for each variable.
const VARIABLE_BYTES: usize = 200;

/// Lets the SAT solver ask the watch whether to go on.
struct Poll<'a> {
    watch: &'a Watch,
    halt: Cell<Option<Halt>>,
}

impl Callbacks for Poll<'_> {
    fn stop(&self) -> bool {
        if self.halt.get().is_none() {
            self.halt.set(self.watch.spend(DECISION_STEPS).err());
        }
        self.halt.get().is_some()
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
    literals: usize,
    /// Room for the clause that is being added.
    buffer: Vec<Lit>,
}

impl<'a> Cnf<'a> {
    pub fn new(watch: &'a Watch) -> Result<Self, Halt> {
        watch.spend(START_STEPS)?;
        let mut solver = Solver::new(SolverOpts::default(), Poll { watch, halt: Cell::new(None) });
        let always = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![always]);
        Ok(Self {
            solver,
            always,
            choices: IndexVec::new(),
            members: FxHashMap::default(),
            watch,
            literals: 0,
            buffer: Vec::new(),
        })
    }

    /// A new literal, which the solver first tries to make false.
    pub fn literal(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn variables(&self) -> usize {
        self.solver.num_vars() as usize
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) -> Result<(), Halt> {
        self.buffer.clear();
        self.buffer.extend(literals);
        let length = self.buffer.len();
        self.solver.add_clause_reuse(&mut self.buffer);
        self.literals += length + 16;
        room_for(self.literals * size_of::<Lit>() + self.variables() * VARIABLE_BYTES)?;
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
        self.watch.spend(self.variables() / 4 + assumptions.len())?;
        let verdict = self.solver.solve_limited(assumptions);
        let halt = self.solver.cb().halt.take();
        if verdict == lbool::UNDEF {
            Err(halt.unwrap_or(Halt::Fault))
        } else {
            Ok(verdict == lbool::TRUE)
        }
    }

    /// The head chosen in the last model.
    pub fn chosen(&self, choice: Choice) -> Head {
        let holds = |&&(_, literal): &&(Head, Lit)| self.solver.value_lit(literal) == lbool::TRUE;
        self.choices[choice].1.iter().find(holds).map_or_else(Head::default, |option| option.0)
    }

    /// Whether the last refutation needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        // The core is the clause that the refutation proves, so it has the assumptions negated.
        self.solver.unsat_core_contains_lit(!assumption)
    }
}
