//! Whether a change keeps the alphabet valid, looking only at what the change can reach.
//!
//! 1. The order has no cycle.
//! 2. Among the facts that match by position, K ≤ L ≤ M implies min(#K, #M) ≤ #L.
//! 3. A fact respects variance: a `+` parameter occurs only in `+` places, and a `-` one in `-`.
//! 4. K is an L in one way (`views`).
//! 5. Inheritance is not expansive (`expansion`).

use super::expansion::{self, Flow};
use super::views::Views;
use super::{Alphabet, Con, Dir, Fact, Substitution, Ty, Types, Variance};
use crate::watch::{Halt, Watch};

#[derive(Debug)]
pub enum Violation {
    /// A chain that starts and ends at the same constructor.
    Cycle(Vec<Con>),
    /// K ≤ L ≤ M with min(#K, #M) > #L.
    Arity([Con; 3]),
    /// An argument of `low` occurs in a place of another variance.
    Variance {
        low: Con,
        high: Con,
        argument: usize,
        place: Variance,
    },
    /// No way from `low` to some head covers the others. `low` as a type is first, then two ways.
    Ways(Box<Types>, [Ty; 3]),
    Expansive(Vec<Flow>),
    /// The check did not finish.
    Halted(Halt),
}

impl Alphabet {
    /// Checks, before it is added, that a fact from `low` to another constructor closes no cycle.
    pub fn check_acyclic(&mut self, low: Con, high: Con) -> Result<(), Violation> {
        let past_end = self.end(Dir::Up) == Some(low) || self.end(Dir::Down) == Some(high);
        if past_end || self.heights.separate(&self.facts, low, high).is_err() {
            let back = self.chain(high, low).unwrap_or_default();
            return Err(Violation::Cycle([vec![low], back].concat()));
        }
        Ok(())
    }

    /// What `fact` adds to the facts about its two constructors: nothing, or itself in place of any
    /// older one. Every constructor is below itself by position, and in no other way.
    pub fn merge(&mut self, [low, high]: [Con; 2], fact: Fact) -> Result<Option<Fact>, Violation> {
        let old = if low == high { Some(Fact::ByPosition) } else { self.fact(low, high) };
        match old {
            None => self.check_acyclic(low, high).map(|()| Some(fact)),
            Some(Fact::ByPosition) if matches!(fact, Fact::ByPosition) => Ok(None),
            Some(old) => match self.covering([low, high], [&old, &fact])? {
                0 => Ok(None),
                _ if low == high => Err(Violation::Cycle(vec![low, low])),
                _ => Ok(Some(fact)),
            },
        }
    }

    /// Checks, before it is declared, that `con` can be the least or the greatest type.
    pub fn check_end(&self, dir: Dir, con: Con) -> Result<(), Violation> {
        let rival = self.end(dir).filter(|&end| end != con);
        let is_other_end = self.end(dir.opposite()) == Some(con);
        let both = if is_other_end { self.iter().find(|&other| other != con) } else { None };
        match rival.or(self.neighbours(con, dir).first().copied()).or(both) {
            Some(other) => Err(Violation::Cycle(vec![con, other, con])),
            None => Ok(()),
        }
    }

    /// Which of two facts between the same constructors covers the other; the first if both do.
    pub fn covering(&self, [low, high]: [Con; 2], facts: [&Fact; 2]) -> Result<usize, Violation> {
        let mut types = Types::default();
        let own = types.pattern(low, self.arity(low));
        let params = types.args(own).to_vec();
        let ways = facts.map(|fact| match fact {
            Fact::Templated(template) => template.instantiate(&mut types, &params),
            Fact::ByPosition => {
                let arg = |at: usize| params.get(at).copied().unwrap_or_else(|| types.param());
                let args: Vec<Ty> = (0..self.arity(high)).map(arg).collect();
                types.app(high, &args)
            }
        });
        let covers = |wide: usize| {
            let mut pairs = types.args(ways[wide]).iter().zip(types.args(ways[1 - wide]));
            pairs.all(|(a, b)| a == b || types.is_param(*a) && !params.contains(a))
        };
        match (0..2).find(|&wide| covers(wide)) {
            Some(wide) => Ok(wide),
            None => Err(Violation::Ways(Box::new(types), [own, ways[0], ways[1]])),
        }
    }

    /// Checks the new fact from `low` to `high` in an otherwise valid alphabet.
    pub fn check_fact(&mut self, low: Con, high: Con, watch: &Watch) -> Result<(), Violation> {
        self.check_arities()?;
        self.check_variance(low, high)?;
        let leads_nowhere = self.arity(high) == 0 && self.neighbours(high, Dir::Up).is_empty();
        if !self.has_templates() || leads_nowhere {
            return Ok(());
        }
        if let Some(cycle) =
            expansion::cycle_through(self, low, watch).map_err(Violation::Halted)?
        {
            return Err(Violation::Expansive(cycle));
        }
        // With one way in and none out, a supertype's views follow from those of `low`.
        let is_dead_end =
            self.neighbours(high, Dir::Up).is_empty() && self.neighbours(high, Dir::Down) == [low];
        if is_dead_end && !self.has_open_facts() {
            return Ok(());
        }
        let has_arguments = |con: &Con| self.arity(*con) > 0;
        if has_arguments(&high) || self.reach(high, Dir::Up).iter().any(has_arguments) {
            self.check_ways(low, watch)?;
        }
        Ok(())
    }

    /// Checks a constructor whose arity or variance has changed.
    pub fn check_constructor(&mut self, con: Con, watch: &Watch) -> Result<(), Violation> {
        self.check_arities()?;
        let above = self.neighbours(con, Dir::Up).iter().map(|&high| (con, high));
        let below = self.neighbours(con, Dir::Down).iter().map(|&low| (low, con));
        let templated = self.templated().into_iter();
        let mentioning = templated.filter(|(.., template)| template.mentions().any(|c| c == con));
        for (low, high) in above.chain(below).chain(mentioning.map(|(low, high, _)| (low, high))) {
            self.check_variance(low, high)?;
        }
        match expansion::cycle_through(self, con, watch).map_err(Violation::Halted)? {
            Some(cycle) => Err(Violation::Expansive(cycle)),
            None => self.check_ways(con, watch),
        }
    }

    /// Checks that `con`, and all below it, are each supertype in one way.
    pub fn check_ways(&self, con: Con, watch: &Watch) -> Result<(), Violation> {
        if !self.has_templates() {
            return Ok(());
        }
        for low in self.reach(con, Dir::Down) {
            watch.spend(1).map_err(Violation::Halted)?;
            if self.may_differ_from_supertype(low) {
                let views = Views::of(self, &self.heights, low);
                watch.spend(views.types.len()).map_err(Violation::Halted)?;
                if let Some(([first, second], own)) = views.conflict.zip(views.get(low)) {
                    return Err(Violation::Ways(Box::new(views.types), [own, first, second]));
                }
            }
        }
        Ok(())
    }

    /// One fact with no any type only fills in the views of the supertype, which keeps them valid.
    fn may_differ_from_supertype(&self, con: Con) -> bool {
        let matters =
            |high: &&Con| self.arity(**high) > 0 || !self.neighbours(**high, Dir::Up).is_empty();
        let mut above = self.neighbours(con, Dir::Up).iter().filter(matters);

        self.end(Dir::Down) != Some(con)
            && above
                .next()
                .is_some_and(|&high| self.has_any_type(con, high) || above.next().is_some())
    }

    fn check_arities(&mut self) -> Result<(), Violation> {
        self.widest.violation(&self.facts).map_or(Ok(()), |triple| Err(Violation::Arity(triple)))
    }

    fn check_variance(&self, low: Con, high: Con) -> Result<(), Violation> {
        let clashes = |&(argument, place): &(usize, Variance)| {
            self.variance(low).get(argument).is_some_and(|&own| own != place && own != Variance::In)
        };
        let clash = match self.template(low, high) {
            Some(template) => template.places(|con| self.variance(con)).into_iter().find(clashes),
            None => self.variance(high).iter().copied().enumerate().find(clashes),
        };
        clash.map_or(Ok(()), |(argument, place)| {
            Err(Violation::Variance { low, high, argument, place })
        })
    }
}

impl Violation {
    /// Three types that show what would break.
    ///
    /// - `Cycle`: ϱ ≤ σ ≤ ϱ, though they differ.
    /// - `Arity` and `Variance`: ϱ ≤ σ ≤ τ, but ϱ ≰ τ.
    /// - `Ways`: ϱ, and two of its supertypes with one head.
    /// - `Expansive`: three of the ever larger types.
    pub fn counterexample(&self, alphabet: &Alphabet, types: &mut Types) -> [Ty; 3] {
        let mut nullary = alphabet.nullary();
        let [filler, other] = [(); 2].map(|()| match nullary.next() {
            Some(con) => types.app(con, &[]),
            None => types.param(),
        });
        let build = |types: &mut Types, con: Con, special: Option<(usize, Ty)>| {
            let pick = |i: usize| special.filter(|(at, _)| *at == i).map_or(filler, |(_, ty)| ty);
            types.app(con, &(0..alphabet.arity(con)).map(pick).collect::<Vec<Ty>>())
        };
        let close = |types: &mut Types, ty: Ty, fill: Ty| {
            let params = types.parts([ty]).into_iter().filter(|&part| types.is_param(part));
            params.map(|param| (param, fill)).collect::<Substitution>().apply(types, ty)
        };
        let raise = |types: &mut Types, fact: [Con; 2], ty: Ty| {
            let args = types.args(ty).to_vec();
            let raised = alphabet.apply_fact(types, fact, &args);
            close(types, raised, filler)
        };
        let is_nullary = |con: &Con| alphabet.arity(*con) == 0;
        let nullary_edge =
            || alphabet.edges().into_iter().find(|(a, b)| is_nullary(a) && is_nullary(b));
        match *self {
            Self::Cycle(ref chain) => {
                [chain[0], chain[1], chain[0]].map(|con| build(types, con, None))
            }
            Self::Arity([low, middle, high]) => {
                // Any two will do where the second is not below the first.
                let mut by_rank = alphabet.ranked().into_iter().filter(is_nullary);
                let unrelated = by_rank.next().zip(by_rank.next());
                let (small, large) = nullary_edge().or(unrelated).unwrap_or((low, middle));
                let at = alphabet.arity(middle);
                let pair = [large, small].map(|con| build(types, con, None));
                let [first, last] = alphabet.variance(high)[at].sense().arrange(pair);
                [(low, Some((at, first))), (middle, None), (high, Some((at, last)))]
                    .map(|(con, special)| build(types, con, special))
            }
            Self::Variance { low, high, argument, .. } => {
                let fact = <[Con; 2]>::from(nullary_edge().unwrap_or((low, high)));
                let small = build(types, fact[0], None);
                let pair = [small, raise(types, fact, small)];
                let [first, second] = (alphabet.variance(low)[argument].sense().arrange(pair))
                    .map(|ty| build(types, low, Some((argument, ty))));
                [first, second, raise(types, [low, high], second)]
            }
            Self::Ways(ref arena, ways) => {
                let mut images = Default::default();
                let [own, first, second] = ways.map(|ty| types.import(arena, ty, &mut images));
                // A misplaced any type gives a different way for each type in its place.
                let fills = if first == second { [filler, other] } else { [other; 2] };
                let fixed: Substitution =
                    types.args(own).iter().map(|&param| (param, filler)).collect();
                let closed =
                    [(own, filler), (first, fills[0]), (second, fills[1])].map(|(ty, fill)| {
                        let ty = fixed.clone().apply(types, ty);
                        close(types, ty, fill)
                    });
                if closed[1] == closed[2] { [own, first, second] } else { closed }
            }
            Self::Expansive(ref cycle) => {
                let mut ty = build(types, cycle[0].fact[0], None);
                [(); 3].map(|()| {
                    let next = expansion::go_round(alphabet, types, cycle, ty);
                    std::mem::replace(&mut ty, close(types, next, filler))
                })
            }
            Self::Halted(_) => [filler; 3],
        }
    }
}
