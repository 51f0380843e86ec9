//! A clause as a flat list of *steps*, so that nothing after this needs to know Prolog's control constructs.
//!
//! A disjunction is `Fork`, its branches with `Else` between them, and `Join`. A *trial* is a goal
//! that leaves nothing behind, as under `\+`. It is the disjunction `( Goal, fail ; true )`.

use smallvec::SmallVec;

use super::predicates::{PredicateId, Predicates, Status};
use super::program::{Program, Written};
use super::read::{Shape, TermId, Terms};
use super::room::{self, Stop};
use super::universe::Universe;
use crate::env::Env;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Term(TermId),
    /// Each element of this list, as under `maplist`.
    Each(TermId),
    /// One that is not written, such as the two lists of a grammar rule.
    Hidden,
}

pub type Arguments = SmallVec<[Argument; 4]>;

/// A call, or the head of a clause.
#[derive(Clone)]
pub struct Atomic {
    pub predicate: PredicateId,
    pub goal: TermId,
    pub args: Arguments,
}

#[derive(Clone)]
pub enum Step {
    Call(Atomic),
    /// A call that is not made if its lists are empty.
    Mapped(Atomic),
    /// The goal, and its two sides.
    Unify(TermId, [TermId; 2]),
    Fork,
    Else,
    /// With the goal that it ends.
    Join(TermId),
    Fail,
    /// Notes the type of the template of a `findall`.
    Sample(TermId),
    /// The `findall` itself, whose last argument is a list of that type.
    Collect(Atomic),
    /// A goal that was taken out, because it is reported.
    Skipped,
}

pub struct Clause {
    pub written: Written,
    /// A query has none, and nor has a clause for another module.
    pub head: Option<Atomic>,
    pub steps: Vec<Step>,
    /// Whether its faults are to be passed over.
    pub is_excused: bool,
}

/// A clause taken apart.
pub struct Anatomy {
    pub head: TermId,
    pub guard: Option<TermId>,
    pub body: Option<TermId>,
    pub is_grammar: bool,
    /// The module that it is written for, as in `user:portray(X)`.
    pub qualifier: Option<TermId>,
}

impl Anatomy {
    pub fn of(terms: &Terms, clause: TermId) -> Self {
        let mut parts =
            Self { head: clause, guard: None, body: None, is_grammar: false, qualifier: None };
        loop {
            match terms.parts(parts.head) {
                (":", &[module, rest]) => (parts.qualifier, parts.head) = (Some(module), rest),
                (neck @ (":-" | "=>" | "-->"), &[head, body]) if parts.body.is_none() => {
                    (parts.head, parts.body, parts.is_grammar) = (head, Some(body), neck == "-->");
                    if let (",", &[head, rest]) = terms.parts(head)
                        && neck != ":-"
                    {
                        parts.head = head;
                        // After the head of a grammar rule, that is text which is pushed back.
                        parts.guard = if neck == "=>" { Some(rest) } else { None };
                    }
                }
                _ => return parts,
            }
        }
    }

    pub fn of_goal(goal: TermId) -> Self {
        Self { head: goal, guard: None, body: Some(goal), is_grammar: false, qualifier: None }
    }

    pub fn args(&self, terms: &Terms) -> Arguments {
        let hidden = if self.is_grammar { 2 } else { 0 };
        written(terms.args(self.head))
            .chain(std::iter::repeat_n(Argument::Hidden, hidden))
            .collect()
    }
}

fn written(args: &[TermId]) -> impl Iterator<Item = Argument> {
    args.iter().copied().map(Argument::Term)
}

/// What is still to be flattened.
enum Work {
    /// With the arguments that `call/N` adds.
    Goal(TermId, Arguments),
    /// The body of a grammar rule.
    Grammar(TermId),
    Step(Step),
}

impl Work {
    /// What stays of it in the clause.
    fn bytes(&self) -> usize {
        let Self::Step(step) = self else { return 0 };
        room::STEP + step.atomic().map_or(0, |call| call.args.len() * room::ARGUMENT)
    }
}

fn goal(term: TermId) -> Work {
    Work::Goal(term, Arguments::new())
}

pub struct Flattener<'a, 'u> {
    pub env: &'a Env,
    pub program: &'a Program,
    pub universe: &'a mut Universe<'u>,
    pub predicates: &'a mut Predicates,
    pub written: Written,
}

impl Flattener<'_, '_> {
    pub fn steps(&mut self, parts: &Anatomy) -> Result<Vec<Step>, Stop> {
        let mut stack: Vec<Work> = Vec::new();
        stack.extend(parts.body.map(if parts.is_grammar { Work::Grammar } else { goal }));
        stack.extend(parts.guard.map(goal));
        let (mut steps, mut next) = (Vec::new(), Vec::new());
        while let Some(work) = stack.pop() {
            match work {
                Work::Step(step) => steps.push(step),
                Work::Goal(term, extra)
                    if extra.is_empty() && self.control(term, goal, &mut next) => {}
                Work::Goal(term, extra) => self.goal(term, &extra, &mut next),
                Work::Grammar(term) if self.control(term, Work::Grammar, &mut next) => {}
                Work::Grammar(term) => self.grammar(term, &mut next),
            }
            self.program.room.take(next.iter().map(Work::bytes).sum())?;
            stack.extend(next.drain(..).rev());
        }
        steps.shrink_to_fit();
        Ok(steps)
    }

    /// Takes apart what goals and grammar rules have in common, and says whether `term` is such.
    fn control(&self, term: TermId, part: fn(TermId) -> Work, next: &mut Vec<Work>) -> bool {
        let terms = &self.program.terms;
        match terms.parts(term) {
            ("!", []) => {}
            ("," | "->" | "*->", &[first, second]) => next.extend([part(first), part(second)]),
            (";" | "|", [_, _]) => {
                disjunction(terms.items(term, &[";", "|"]).into_iter().map(part), term, next)
            }
            ("\\+", &[inner]) => trial([part(inner)], term, next),
            _ => return false,
        }
        true
    }

    fn grammar(&self, term: TermId, next: &mut Vec<Work>) {
        match self.program.terms.parts(term) {
            ("{}", goals) => next.extend(goals.iter().copied().map(goal)),
            _ if self.program.terms.is_callable(term) => {
                next.push(Work::Goal(term, Arguments::from_elem(Argument::Hidden, 2)))
            }
            _ => {}
        }
    }

    /// `term` without its module, unless that is another one, of which nothing is known.
    fn local(&self, mut term: TermId) -> Option<TermId> {
        let (terms, own) = (&self.program.terms, self.program.modules[self.written.at.module].name);
        while let (":", &[module, inner]) = terms.parts(term) {
            if terms.shape(module) != Shape::Atom || Some(terms.atom(module)) != own {
                return None;
            }
            term = inner;
        }
        Some(term)
    }

    fn atomic(&mut self, goal: TermId, extra: &[Argument]) -> Atomic {
        let terms = &self.program.terms;
        let args: Arguments = written(terms.args(goal)).chain(extra.iter().copied()).collect();
        let predicate = self.predicates.called(
            self.universe,
            self.env,
            self.program,
            self.written.at.module,
            (terms.atom(goal), args.len()),
        );
        Atomic { predicate, goal, args }
    }

    /// A call of the session's predicate `name` on one term.
    fn demand(&mut self, name: &str, goal: TermId, term: TermId) -> Work {
        let (predicates, room) = (&mut *self.predicates, &self.program.room);
        let predicate = predicates.demands.get(name).copied().unwrap_or_else(|| {
            let new = predicates.of_session(
                self.universe,
                self.env,
                room,
                name,
                1,
                self.written.at.module,
            );
            predicates.demands.insert(name.to_owned(), new);
            new
        });
        Work::Step(Step::Call(Atomic { predicate, goal, args: written(&[term]).collect() }))
    }

    fn goal(&mut self, term: TermId, extra: &[Argument], next: &mut Vec<Work>) {
        let terms = &self.program.terms;
        let Some(term) = self.local(term) else { return };
        if !terms.is_callable(term) {
            // A list is a goal that loads files.
            if extra.is_empty() && !matches!(terms.shape(term), Shape::Cell | Shape::Nil) {
                next.push(self.demand("call", term, term));
            }
            return;
        }
        let call = self.atomic(term, extra);
        match &self.predicates.all[call.predicate].status {
            Status::Known(signature) if extra.is_empty() || terms.name(term) == "call" => {
                let (signature, basics) = (signature.clone(), self.universe.basics);
                if self.built_in(&call, next) {
                    return;
                }
                let with_type = |con| {
                    let places = terms.args(term).iter().zip(&signature.args);
                    let goals = places.filter(|&(&arg, &ty)| {
                        terms.is_callable(arg) && signature.types.head(ty) == Some(con)
                    });
                    goals.map(|(&arg, _)| goal(arg)).collect::<Vec<Work>>()
                };
                next.extend(with_type(basics.goal));
                let trials = with_type(basics.trial);
                if !trials.is_empty() {
                    trial(trials, term, next);
                }
            }
            _ => {}
        }
        next.push(Work::Step(Step::Call(call)));
    }

    /// Adds what a signature cannot say of a built-in. True if that is all there is to say.
    fn built_in(&mut self, call: &Atomic, next: &mut Vec<Work>) -> bool {
        let (terms, term) = (&self.program.terms, call.goal);
        match terms.parts(term) {
            ("=" | "==" | "unify_with_occurs_check", &[left, right]) => {
                next.push(Work::Step(Step::Unify(term, [left, right])));
                return true;
            }
            ("catch" | "catch_with_backtrace", &[tried, _, recovery]) => {
                disjunction([goal(tried), goal(recovery)], term, next);
                return true;
            }
            ("findall" | "bagof" | "setof", &[template, mut inner, _]) => {
                while let ("^", &[_, rest]) = terms.parts(inner) {
                    inner = rest;
                }
                trial([goal(inner), Work::Step(Step::Sample(template))], term, next);
                next.push(Work::Step(Step::Collect(call.clone())));
                return true;
            }
            ("call", &[closure, ..]) if terms.is_callable(closure) => {
                next.push(Work::Goal(closure, call.args[1..].into()))
            }
            ("phrase", &[body, ..]) => next.push(Work::Grammar(body)),
            ("maplist", &[closure, ref lists @ ..]) => self.mapped(closure, lists, 0, next),
            ("foldl", &[closure, ref lists @ .., _, _]) => self.mapped(closure, lists, 2, next),
            ("must_be", &[kind, value]) if terms.is_callable(kind) => {
                next.push(self.demand(&format!("must_be({})", terms.name(kind)), term, value))
            }
            _ => {}
        }
        false
    }

    fn mapped(&mut self, closure: TermId, lists: &[TermId], hidden: usize, next: &mut Vec<Work>) {
        let Some(closure) =
            self.local(closure).filter(|&closure| self.program.terms.is_callable(closure))
        else {
            return;
        };
        let extra: Arguments = lists
            .iter()
            .copied()
            .map(Argument::Each)
            .chain(std::iter::repeat_n(Argument::Hidden, hidden))
            .collect();
        let mut call = self.atomic(closure, &extra);
        // If the lists are empty, the closure's own arguments may be anything.
        trial([Work::Step(Step::Mapped(call.clone()))], closure, next);
        let own = call.args.len() - extra.len();
        call.args[..own].fill(Argument::Hidden);
        next.push(Work::Step(Step::Mapped(call)));
    }
}

fn disjunction(branches: impl IntoIterator<Item = Work>, whole: TermId, next: &mut Vec<Work>) {
    for (at, branch) in branches.into_iter().enumerate() {
        next.extend([Work::Step(if at == 0 { Step::Fork } else { Step::Else }), branch]);
    }
    next.push(Work::Step(Step::Join(whole)));
}

fn trial(goals: impl IntoIterator<Item = Work>, whole: TermId, next: &mut Vec<Work>) {
    next.push(Work::Step(Step::Fork));
    next.extend(goals);
    next.extend([Step::Fail, Step::Else, Step::Join(whole)].map(Work::Step));
}

impl Step {
    pub fn atomic(&self) -> Option<&Atomic> {
        match self {
            Self::Call(call) | Self::Mapped(call) | Self::Collect(call) => Some(call),
            _ => None,
        }
    }
}
