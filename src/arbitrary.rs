//! Seeded random alphabets, types and systems for the property tests.

use fastrand::Rng;

use crate::naive;
use crate::types::{Alphabet, Con, Dir, Fact, Inequation, Sense, Ty, Types, Variance, Violation};
use crate::watch::Watch;

pub const UNARY: &[&str] = &["", "", "+", "+"];
pub const VARIANT: &[&str] = &["", "", "", "+", "-", "=", "+"];
pub const WIDE: &[&str] = &["", "", "", "+", "++", "-+", "=+", "=="];

/// The seeds of a property test: `usual` many, or as many times that as `SCALE` says.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("SCALE").map_or(1, |scale| scale.parse().unwrap())
}

pub fn variance(signs: &str) -> Vec<Variance> {
    let all = [Variance::Co, Variance::Contra, Variance::In];
    signs
        .chars()
        .flat_map(|sign| all.into_iter().filter(move |one| one.sign().starts_with(sign)))
        .collect()
}

pub struct World {
    pub rng: Rng,
    pub alphabet: Alphabet,
    pub types: Types,
}

impl World {
    /// A few constructors of the given kinds, in a random valid order.
    pub fn small(seed: u64, kinds: &[&str]) -> Self {
        let mut world = Self::unordered(seed, 2 + seed as usize % 5, kinds);
        for _ in 0..world.rng.usize(1..10) {
            let (low, high) = (world.con(), world.con());
            world.try_edge(low, high);
        }
        world
    }

    /// Three layers with many edges between neighbouring ones, so that joins are rare.
    pub fn layered(seed: u64, kinds: &[&str]) -> Self {
        let mut world = Self::unordered(seed, 17, kinds);
        world.alphabet.add("base", Vec::new());
        let cons: Vec<Con> = world.alphabet.iter().collect();
        for (&low, &high) in cons.iter().flat_map(|low| cons.iter().map(move |high| (low, high))) {
            if low.index() % 3 + 1 == high.index() % 3 && world.rng.bool() {
                world.try_edge(low, high);
            }
        }
        world
    }

    pub fn unordered(seed: u64, size: usize, kinds: &[&str]) -> Self {
        let (mut rng, mut alphabet) = (Rng::with_seed(seed), Alphabet::default());
        for number in 0..size {
            alphabet.add(&format!("k{number}"), variance(kinds[rng.usize(..kinds.len())]));
        }
        Self { rng, alphabet, types: Types::default() }
    }

    /// A small order with some facts that do not match by position.
    pub fn templated(seed: u64) -> Self {
        let mut world = Self::unordered(seed, 4 + seed as usize % 3, WIDE);
        world.alphabet.add("base", Vec::new());
        for _ in 0..8 {
            let (low, high) = (world.con(), world.con());
            let own = world.params(world.alphabet.arity(low));
            let args: Vec<Ty> =
                (0..world.alphabet.arity(high)).map(|_| world.ty(&own, 1)).collect();
            let supertype = world.types.app(high, &args);
            world.try_fact(low, high, Fact::new(&world.types, &own, supertype));
        }
        world
    }

    /// Functions, pairs and lists between a least and a greatest type.
    pub fn lattice(seed: u64) -> Self {
        let mut world = Self::unordered(seed, 2 + seed as usize % 3, &["", "+", "-+", "++"]);
        for dir in Dir::BOTH {
            let end = world.alphabet.add(&format!("{dir:?}"), Vec::new());
            world.alphabet.set_end(dir, Some(end));
        }
        world
    }

    /// Mixed arities and variances; by the seed also templates, a greatest and a least type.
    pub fn mixed(seed: u64) -> Self {
        let mut world =
            if seed.is_multiple_of(3) { Self::templated(seed) } else { Self::small(seed, WIDE) };
        if world.alphabet.nullary().next().is_none() {
            world.alphabet.add("base", Vec::new());
        }
        for dir in Dir::BOTH {
            if world.rng.u8(..3) == 0 {
                let end = world.alphabet.add(&format!("{dir:?}"), Vec::new());
                world.alphabet.set_end(dir, Some(end));
            }
        }
        world
    }

    /// Sets a new fact, and checks it as `order` does.
    pub fn declare(&mut self, low: Con, high: Con, fact: Fact) -> Result<(), Violation> {
        let acyclic = self.alphabet.check_acyclic(low, high);
        self.alphabet.set_fact(low, high, Some(fact));
        acyclic.and_then(|()| self.alphabet.check_fact(low, high, &Watch::unlimited()))
    }

    pub fn try_fact(&mut self, low: Con, high: Con, fact: Fact) {
        if low != high
            && self.alphabet.fact(low, high).is_none()
            && self.declare(low, high, fact).is_err()
        {
            self.alphabet.set_fact(low, high, None);
        }
    }

    fn try_edge(&mut self, low: Con, high: Con) {
        self.try_fact(low, high, Fact::ByPosition);
    }

    pub fn con(&mut self) -> Con {
        self.alphabet.iter().nth(self.rng.usize(..self.alphabet.len())).unwrap()
    }

    pub fn params(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|_| self.types.param()).collect()
    }

    /// With no `params`, the alphabet must have a nullary constructor.
    pub fn ty(&mut self, params: &[Ty], depth: usize) -> Ty {
        let con = self.con();
        match self.alphabet.arity(con) {
            arity if depth == 0 && !params.is_empty() && (arity > 0 || self.rng.bool()) => {
                params[self.rng.usize(..params.len())]
            }
            1.. if depth == 0 => self.ty(params, 0),
            arity => {
                let below = if arity == 0 { 0 } else { self.rng.usize(..depth) };
                let args: Vec<Ty> = (0..arity).map(|_| self.ty(params, below)).collect();
                self.types.app(con, &args)
            }
        }
    }

    /// A random supertype or subtype. New arguments are made from `params`.
    pub fn vary(&mut self, ty: Ty, dir: Dir, params: &[Ty]) -> Ty {
        let Some(head) = self.types.head(ty) else { return ty };
        let cone = self.alphabet.reach(head, dir);
        let con = cone[self.rng.usize(..cone.len())];
        let signs = self.alphabet.variance(if dir == Dir::Up { con } else { head }).to_vec();
        let arity = self.alphabet.arity(con);
        let arg = |at: usize| match self.types.args(ty).get(at).copied() {
            None => self.ty(params, 0),
            Some(arg) if signs[at] == Variance::In => arg,
            Some(arg) => self.vary(arg, dir.under(signs[at].sense()), params),
        };
        let args: Vec<Ty> = (0..arity).map(arg).collect();
        self.types.app(con, &args)
    }

    pub fn system(&mut self) -> Vec<Inequation> {
        let count = self.rng.usize(1..4);
        let params = self.params(count);
        let pair = |world: &mut Self| {
            let (param, depth) = (params[world.rng.usize(..count)], world.rng.usize(..4));
            Inequation::new(param, world.ty(&params, depth)).under(if world.rng.bool() {
                Sense::Reversed
            } else {
                Sense::Same
            })
        };
        (0..self.rng.usize(1..5)).map(|_| pair(self)).collect()
    }

    /// A planted puzzle that propagation cannot solve: `size` parameters take one of three colours,
    /// and random pairs of them must have colours in a random relation, which the order spells out.
    /// All of it happens `depth` levels down.
    pub fn puzzle(seed: u64, size: usize, depth: usize) -> (Self, Vec<Inequation>) {
        let mut world = Self::unordered(seed, 1, &["+"]);
        let wrapper = world.con();
        let add = |world: &mut Self, below: &[Con]| {
            let con = world.alphabet.add(&format!("k{}", world.alphabet.len()), Vec::new());
            for &low in below.iter() {
                world.declare(low, con, Fact::ByPosition).unwrap();
            }
            con
        };
        // Bounds come in twins, so that only the intended constructors lie between them.
        let floors = [(); 2].map(|()| [(); 2].map(|()| add(&mut world, &[])));
        let ends = floors.map(|floor| [(); 3].map(|()| add(&mut world, &floor)));
        let roofs = ends.map(|end| [(); 2].map(|()| add(&mut world, &end)));
        let colours = [0, 1, 2].map(|colour| add(&mut world, &[ends[0][colour], ends[1][colour]]));
        let mut related: Vec<[usize; 2]> = (0..9).map(|pair| [pair / 3, pair % 3]).collect();
        related.retain(|[a, b]| a != b && world.rng.u8(..12) > 0);
        let rows: Vec<Con> =
            related.iter().map(|&[a, b]| add(&mut world, &[ends[0][a], ends[1][b]])).collect();
        let [any_colour, any_row] =
            [&colours[..], &rows].map(|below| [(); 2].map(|()| add(&mut world, below)));

        let mut system = Vec::new();
        let mut bounded = |world: &mut Self, floor: &[Con], roof: &[Con], above: &[Ty]| {
            let param = world.types.param();
            for (dir, &con) in [(Dir::Down, floor), (Dir::Up, roof)]
                .into_iter()
                .flat_map(|(dir, cons)| cons.iter().map(move |con| (dir, con)))
            {
                let bound = (0..depth)
                    .fold(world.types.app(con, &[]), |ty, _| world.types.app(wrapper, &[ty]));
                system.push(Inequation::bounding(param, dir, bound));
            }
            system.extend(above.iter().map(|&low| Inequation::new(low, param)));
            param
        };
        let mut nodes = Vec::new();
        for _ in 0..size {
            let copies = [0, 1].map(|end| bounded(&mut world, &floors[end], &roofs[end], &[]));
            bounded(&mut world, &[], &any_colour, &copies);
            nodes.push((copies, world.rng.usize(..3)));
        }
        for _ in 0..size * 7 / 2 {
            let [from, to] = [(); 2].map(|()| nodes[world.rng.usize(..size)]);
            if related.contains(&[from.1, to.1]) {
                bounded(&mut world, &[], &any_row, &[from.0[0], to.0[1]]);
            }
        }
        (world, system)
    }

    /// Inequations that all hold under one hidden substitution.
    pub fn planted(&mut self, size: usize) -> Vec<Inequation> {
        let params = self.params(size);
        let values: Vec<Ty> = (0..size).map(|at| self.ty(&[], at % 3)).collect();
        let mut system = Vec::new();
        for at in 0..size {
            for other in (0..size).filter(|&other| other != at) {
                if naive::holds(
                    &self.alphabet,
                    &self.types,
                    Inequation::new(values[at], values[other]),
                ) && self.rng.u8(..4) == 0
                {
                    system.push(Inequation::new(params[at], params[other]));
                }
            }
            for dir in Dir::BOTH {
                if self.rng.u8(..6) == 0 {
                    system.push(Inequation::bounding(
                        params[at],
                        dir,
                        self.vary(values[at], dir, &[]),
                    ));
                }
            }
        }
        system
    }
}
