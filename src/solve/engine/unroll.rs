//! *Unrolling* solves a part with the SAT solver, adding arguments only as far as it needs to.
//!
//! Each possible edge has a guard literal. An edge that is not encoded yet constrains nothing, so
//! "no model" refutes; a model that makes none of them active solves. Otherwise some are encoded:
//! those of an unsatisfiable core, of which any given solution needs one, and those that a model
//! needs. The first makes the search find every solution, the second every conflict.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bucket::{Bucket, COMBINATIONS};
use super::cnf::{Choice, Cnf, Lit};
use super::graph::{Graph, NodeId};
use super::heads::{Head, HeadSets, Set};
use crate::index::index_types;
use crate::solve::outcome::Values;
use crate::types::{Dir, Inequation, Sense, Ty, Types};
use crate::watch::{Halt, Watch, room_for};

index_types! {
    /// A type, or an argument of one.
    struct Position;
}

type Ends = [Position; 2];
/// A bucket, with its own position and those of its neighbours.
type Eliminated = (Position, Bucket, Vec<Position>);

struct Place {
    /// The node of the root graph, whose domain holds here too.
    known: Option<NodeId>,
    domain: Set,
    choice: Option<Choice>,
    args: Vec<Position>,
}

pub struct Unrolling<'a, 'h> {
    root: &'a Graph,
    heads: &'a mut HeadSets<'h>,
    watch: &'a Watch,
    /// The heads that may be chosen.
    universe: Set,
    /// Arguments beyond this many can all hold one fixed type.
    width: usize,
    cnf: Cnf<'a>,
    places: IndexVec<Position, Place>,
    of_node: FxHashMap<NodeId, Position>,
    /// Each edge's guard, and whether the edge is encoded.
    guards: FxHashMap<Ends, (Lit, bool)>,
    frontier: Vec<Ends>,
}

/// What a model makes active: the heads that matter, and the edges that are not encoded.
struct Reading {
    heads: FxHashMap<Position, Head>,
    missing: Vec<Ends>,
}

impl<'a, 'h> Unrolling<'a, 'h> {
    pub fn new(
        root: &'a Graph,
        heads: &'a mut HeadSets<'h>,
        universe: Set,
        width: usize,
        watch: &'a Watch,
    ) -> Result<Self, Halt> {
        let (places, of_node, guards, frontier) = Default::default();
        Ok(Self {
            root,
            heads,
            watch,
            universe,
            width,
            cnf: Cnf::new(watch)?,
            places,
            of_node,
            guards,
            frontier,
        })
    }

    pub fn solve(
        mut self,
        types: &mut Types,
        system: &[Inequation],
    ) -> Result<Option<Values>, Halt> {
        let root = self.root;
        let given: Vec<Ends> = system
            .iter()
            .map(|pair| pair.sides().map(|ty| self.place(Some(root.node_of(ty)))))
            .collect();
        let (given, buckets) = self.eliminate(types, system, given)?;
        self.guards.extend(given.iter().map(|&ends| (ends, (self.cnf.always, false))));
        let mut wanted = given.clone();
        loop {
            while let Some(ends) = wanted.pop() {
                self.encode(ends, &mut wanted)?;
            }
            self.frontier.retain(|ends| !self.guards[ends].1);
            if !self.cnf.solve(&[])? {
                return Ok(None);
            }
            let mut reading = self.read(&given)?;
            if !reading.missing.is_empty() {
                let inactive: Vec<Lit> =
                    self.frontier.iter().map(|ends| !self.guards[ends].0).collect();
                if !self.cnf.solve(&inactive)? {
                    wanted = reading.missing;
                    wanted.extend(
                        self.frontier.iter().filter(|ends| self.cnf.needed(!self.guards[*ends].0)),
                    );
                    continue;
                }
                reading = self.read(&given)?;
            }
            for (position, bucket, neighbours) in buckets {
                let chosen = bucket.bounds.iter().map(|&(_, choice)| self.cnf.chosen(choice));
                reading.heads.extend(neighbours.into_iter().zip(chosen.clone()));
                let left = bucket.between(self.heads, chosen);
                reading.heads.insert(position, self.heads.extreme(left, Dir::Down));
            }
            return Ok(Some(self.values(types, system, &reading)));
        }
    }

    /// Encodes the buckets, no two of them neighbours, and returns the other edges.
    fn eliminate(
        &mut self,
        types: &Types,
        system: &[Inequation],
        mut given: Vec<Ends>,
    ) -> Result<(Vec<Ends>, Vec<Eliminated>), Halt> {
        let mut around: IndexVec<Position, Vec<(Dir, Position)>> =
            index_vec![Vec::new(); self.places.len()];
        for &[low, high] in given.iter().filter(|[low, high]| low != high) {
            around[low].push((Dir::Up, high));
            around[high].push((Dir::Down, low));
        }
        let parts = types.parts_of(system);
        let nested: FxHashSet<NodeId> = parts
            .iter()
            .flat_map(|&ty| types.args(ty))
            .map(|&arg| self.root.node_of(arg))
            .collect();
        let with_argument = self.heads.having(0, None);
        let (mut buckets, mut gone): (_, IndexVec<Position, bool>) =
            (Vec::new(), index_vec![false; around.len()]);
        for (position, around) in around.into_iter_enumerated() {
            let size = |position: Position| {
                self.heads.members(self.domain(position)).take(COMBINATIONS + 1).count()
            };
            let few = around.len() <= COMBINATIONS
                && around
                    .iter()
                    .fold(1, |product: usize, &(_, other)| product.saturating_mul(size(other)))
                    <= COMBINATIONS;
            let alone = self.places[position].known.is_some_and(|node| !nested.contains(&node))
                && around.iter().all(|&(_, other)| !gone[other]);
            let domain = self.domain(position);
            if few
                && alone
                && size(position) > 2
                && self.heads.meet(domain, with_argument) == Set::EMPTY
            {
                let bounds = around.iter().map(|&(side, other)| Ok((side, self.choice(other)?)));
                let bucket = Bucket { domain, bounds: bounds.collect::<Result<_, Halt>>()? };
                bucket.encode(self.heads, &mut self.cnf)?;
                buckets.push((
                    position,
                    bucket,
                    around.into_iter().map(|(_, other)| other).collect(),
                ));
                gone[position] = true;
            }
        }
        given.retain(|ends| ends.iter().all(|&end| !gone[end]));
        Ok((given, buckets))
    }

    fn domain(&self, position: Position) -> Set {
        self.places[position].domain
    }

    fn place(&mut self, known: Option<NodeId>) -> Position {
        let next = self.places.next_idx();
        let position = known.map_or(next, |node| *self.of_node.entry(node).or_insert(next));
        if position == next {
            let domain = self
                .heads
                .meet(known.map_or(Set::ALL, |node| self.root.domain(node)), self.universe);
            self.places.push(Place { known, domain, choice: None, args: Vec::new() });
        }
        position
    }

    fn arg(&mut self, position: Position, at: usize) -> Position {
        while let next = self.places[position].args.len()
            && next <= at
        {
            let arg =
                self.place(self.places[position].known.and_then(|node| self.root.arg(node, next)));
            self.places[position].args.push(arg);
        }
        self.places[position].args[at]
    }

    fn choice(&mut self, position: Position) -> Result<Choice, Halt> {
        let choice = match self.places[position].choice {
            Some(choice) => choice,
            None => self.cnf.choice(self.heads, self.domain(position))?,
        };
        Ok(*self.places[position].choice.insert(choice))
    }

    /// Encodes an edge. The edges below it go to `forced` if propagation found them, else wait.
    fn encode(&mut self, ends: Ends, forced: &mut Vec<Ends>) -> Result<(), Halt> {
        let (guard, encoded) = self.guards[&ends];
        self.guards.insert(ends, (guard, true));
        if encoded || ends[0] == ends[1] {
            return Ok(());
        }
        room_for(
            2 * (self.places.len() * size_of::<Place>()
                + self.guards.len() * size_of::<(Ends, Lit, Ends)>()),
        )?;
        let [low, high] = [self.choice(ends[0])?, self.choice(ends[1])?];
        self.cnf.order(self.heads, guard, [low, high])?;
        for (at, sense) in (0..self.width).flat_map(|at| Sense::BOTH.map(|sense| (at, sense))) {
            let (having, comparing) =
                (self.heads.having(at, None), self.heads.having(at, Some(sense)));
            let when = [
                guard,
                self.cnf.falls_in(self.heads, low, having)?,
                self.cnf.falls_in(self.heads, high, comparing)?,
            ];
            if when.contains(&!self.cnf.always) {
                continue;
            }
            let below = sense.arrange(ends).map(|end| self.arg(end, at));
            let certain = when == [self.cnf.always; 3];
            let (below_guard, _) = *self.guards.entry(below).or_insert_with(|| {
                self.frontier.push(below);
                (if certain { self.cnf.always } else { self.cnf.literal() }, false)
            });
            self.cnf.clause(when.into_iter().map(|literal| !literal).chain([below_guard]))?;
            if certain && below.iter().all(|&end| self.places[end].known.is_some()) {
                forced.push(below);
            }
        }
        Ok(())
    }

    fn read(&self, given: &[Ends]) -> Result<Reading, Halt> {
        let mut reading = Reading { heads: FxHashMap::default(), missing: Vec::new() };
        let (mut stack, mut seen) = (given.to_vec(), FxHashSet::default());
        while let Some(ends) = stack.pop() {
            self.watch.spend(1)?;
            if ends[0] == ends[1] || !seen.insert(ends) {
                continue;
            }
            if !self.guards[&ends].1 {
                reading.missing.push(ends);
                continue;
            }
            let chosen = |end: Position| {
                self.places[end].choice.map_or_else(Head::default, |choice| self.cnf.chosen(choice))
            };
            let [low, high] =
                ends.map(|end| *reading.heads.entry(end).or_insert_with(|| chosen(end)));
            let shared = self.heads.variance(low).len().min(self.width);
            for (at, variance) in self.heads.variance(high).iter().enumerate().take(shared) {
                let [low, high] = ends.map(|end| self.places[end].args[at]);
                stack.extend(variance.senses().iter().map(|sense| sense.arrange([low, high])));
            }
        }
        Ok(reading)
    }

    fn values(&self, types: &mut Types, system: &[Inequation], reading: &Reading) -> Values {
        let anything = types.param();
        let mut values: IndexVec<Position, Ty> = index_vec![anything; self.places.len()];
        // The arguments of a parameter's places come after them.
        for (position, place) in self.places.iter_enumerated().rev() {
            if let Some(con) = reading.heads.get(&position).and_then(|&head| self.heads.con(head)) {
                let arg = |at: usize| place.args.get(at).map_or(anything, |&arg| values[arg]);
                let args: Vec<Ty> = (0..self.heads.alphabet.arity(con)).map(arg).collect();
                values[position] = types.app(con, &args);
            }
        }
        let value =
            |param: Ty| Some((param, values[*self.of_node.get(&self.root.node_of(param))?]));
        types.params_of(system).into_iter().filter_map(value).collect()
    }
}
