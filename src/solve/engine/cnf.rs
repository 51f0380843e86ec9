//! Choices of heads as clauses for the CDCL solver `batsat`.

use std::cell::Cell;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::heads::{Head, HeadSets, Set};
use crate::types::Dir;
use crate::watch::{Halt, Watch, room_for};

/// Lets the SAT solver ask the watch, before each decision, whether to go on.
struct Poll<'a> {
    watch: &'a Watch,
    halt: Cell<Option<Halt>>,
    /// In the clauses that it holds, learned ones included.
    literals: usize,
}

impl Poll<'_> {
    fn ask(&self, steps: usize) -> Result<(), Halt> {
        room_for(self.literals * 12)?;
        self.watch.spend(steps)
    }
}

impl Callbacks for Poll<'_> {
    fn stop(&self) -> bool {
        self.halt.set(self.halt.get().or_else(|| self.ask(4).err()));
        self.halt.get().is_some()
    }

    fn on_new_clause(&mut self, clause: &[Lit], _: batsat::ClauseKind) {
        self.literals += clause.len();
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.literals = self.literals.saturating_sub(clause.len());
    }
}

/// The choice of one head from a set: an index into `Cnf::choices`.
pub type Choice = usize;

pub struct Cnf<'a> {
    solver: Solver<Poll<'a>>,
    pub always: Lit,
    /// Each choice's set, and a literal for each member, by rank.
    choices: Vec<(Set, Vec<(Head, Lit)>)>,
    members: FxHashMap<(Choice, Set), Lit>,
    buffer: Vec<Lit>,
}

impl<'a> Cnf<'a> {
    pub fn new(watch: &'a Watch) -> Self {
        let mut solver =
            Solver::new(SolverOpts::default(), Poll { watch, halt: Cell::new(None), literals: 0 });
        let always = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![always]);
        Self {
            solver,
            always,
            choices: Vec::new(),
            members: FxHashMap::default(),
            buffer: Vec::new(),
        }
    }

    /// A new literal, which the solver first tries to make false.
    pub fn literal(&mut self) -> Lit {
        self.solver.cb_mut().literals += 8;
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) -> Result<(), Halt> {
        self.buffer.clear();
        self.buffer.extend(literals);
        self.solver.cb_mut().literals += self.buffer.len() + 2;
        self.solver.cb().ask(1 + self.buffer.len() / 4)?;
        self.solver.add_clause_reuse(&mut self.buffer);
        Ok(())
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
        self.choices.push((domain, members.into_iter().zip(literals).collect()));
        Ok(self.choices.len() - 1)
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
        heads
            .bits(set)
            .intersection(heads.bits(self.domain(choice)))
            .filter_map(|rank| literal(rank as Head))
            .collect()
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
        self.solver.cb().ask(self.solver.num_vars() as usize / 4 + assumptions.len())?;
        let result = self.solver.solve_limited(assumptions);
        if result == lbool::UNDEF {
            Err(self.solver.cb().halt.get().unwrap_or(Halt::Fault))
        } else {
            Ok(result == lbool::TRUE)
        }
    }

    /// The head chosen in the last model.
    pub fn chosen(&self, choice: Choice) -> Head {
        let holds = |option: &&(Head, Lit)| self.solver.value_lit(option.1) == lbool::TRUE;
        self.choices[choice].1.iter().find(holds).map_or(0, |option| option.0)
    }

    /// Whether the last refutation needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.solver.unsat_core_contains_var(assumption.var())
    }
}
