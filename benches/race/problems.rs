//! Large problems whose verdict is known by construction.

use fastrand::Rng;
use indexmap::IndexMap;

#[derive(Default)]
pub struct Problem {
    pub arities: IndexMap<String, usize>,
    pub edges: Vec<(usize, usize)>,
    signatures: &'static str,
    pub query: String,
    pub solvable: Option<bool>,
    /// A depth at which unrolling decides it; `None` where that is hopeless.
    pub depth: Option<usize>,
}

impl Problem {
    /// Declares a chain such as `nat int list/1`.
    fn chain(&mut self, chain: &str) {
        let declare = |word: &str| {
            let (name, arity) = word.split_once('/').unwrap_or((word, "0"));
            let entry = self.arities.entry(name.to_owned());
            let index = entry.index();
            entry.or_insert(arity.parse().unwrap());
            index
        };
        let members: Vec<usize> = chain.split_whitespace().map(declare).collect();
        self.edges.extend(members.windows(2).map(|pair| (pair[0], pair[1])));
    }

    fn over(chains: &str, query: String, solvable: bool) -> Self {
        let mut problem = Self { query, solvable: Some(solvable), ..Self::default() };
        chains.split(',').for_each(|chain| problem.chain(chain));
        problem
    }

    pub fn name(&self, index: usize) -> &str {
        self.arities.get_index(index).unwrap().0
    }

    pub fn declarations(&self) -> String {
        let types = self.arities.iter().map(|(name, arity)| format!("type {name}/{arity}\n"));
        let order = self
            .edges
            .iter()
            .map(|&(low, high)| format!("order {} <= {}\n", self.name(low), self.name(high)));
        types.chain(order).collect::<String>() + self.signatures + "\n"
    }

    pub fn script(&self, prefix: &str) -> String {
        format!("{}{prefix}{}\n", self.declarations(), self.query)
    }
}

fn term_problem(term: String, solvable: bool, depth: Option<usize>) -> Problem {
    let chains = "byte short int long scalar any, long ordered any, char text ordered, text printable any, scalar printable,
        flag printable, nothing vec/1 seq/1 bag/1 stream/1 any, vec printable, ring/1 seq, ring fifo/1 bag, nothing tree/1 set/1 bag,
        maybe/1 stream";
    let signatures = "sig byte : byte; sig int : int; sig char : char; sig text : text; sig flag : flag; sig nothing : nothing
        sig add : int * int -> int; sig count : bag('a) -> byte; sig show : printable -> text; sig less : ordered * ordered -> flag
        sig choose : flag * 'a * 'a -> 'a; sig head : stream('a) -> 'a; sig push : 'a * seq('a) -> vec('a)
        sig merge : bag('a) * bag('a) -> vec('a); sig some : 'a -> maybe('a); sig one : 'a -> vec('a)";
    Problem { signatures, depth, ..Problem::over(chains, format!("check {term}"), solvable) }
}

/// A term of about `size` symbols, whose type is `base` inside `levels` of `vec`.
fn term(rng: &mut Rng, base: &str, levels: usize, size: usize, open: bool) -> String {
    let part = |rng: &mut Rng, base: &str, levels: usize, parts: usize| {
        term(rng, base, levels, (size - 1) / parts, open)
    };
    let other = ["int", "text", "flag"][rng.usize(..3)];
    match (rng.usize(..4), base, levels) {
        _ if size < 3 && open && rng.bool() => format!("{base}{levels}_{}", rng.usize(..200)),
        (_, _, 1..) if size < 3 => "nothing".to_owned(),
        (0 | 1, "int" | "text", 0) if size < 3 => {
            if base == "int" { "byte" } else { "char" }.to_owned()
        }
        _ if size < 3 => base.to_owned(),
        (0, ..) => format!(
            "choose({}, {}, {})",
            part(rng, "flag", 0, 3),
            part(rng, base, levels, 3),
            part(rng, base, levels, 3)
        ),
        (1, _, 0 | 1) => format!("head({})", part(rng, base, levels + 1, 1)),
        (2, _, 1..) => {
            format!("merge({}, {})", part(rng, base, levels, 2), part(rng, base, levels, 2))
        }
        (_, _, 1..) => {
            format!("push({}, {})", part(rng, base, levels - 1, 2), part(rng, base, levels, 2))
        }
        (2, "int", _) => format!("count({})", part(rng, other, 1, 1)),
        (_, "int", _) => format!("add({}, {})", part(rng, "int", 0, 2), part(rng, "int", 0, 2)),
        (_, "text", _) => format!("show({})", part(rng, other, 0, 1)),
        _ => format!("less({}, {})", part(rng, "int", 0, 2), part(rng, "text", 0, 2)),
    }
}

/// Subterms round their sizes down, so more is asked for until the term is large enough.
fn sized_term(rng: &mut Rng, size: usize, open: bool) -> String {
    let terms = (20..).map(|twentieths| term(rng, "int", 1, size * twentieths / 20, open));
    terms.into_iter().find(|term| 1 + term.matches(['(', ',']).count() >= size).unwrap()
}

pub fn closed_term(rng: &mut Rng, size: usize) -> Problem {
    term_problem(sized_term(rng, size, false), true, Some(3))
}

pub fn open_term(rng: &mut Rng, size: usize) -> Problem {
    term_problem(sized_term(rng, size, true), true, Some(3))
}

pub fn faulty_term(rng: &mut Rng, size: usize) -> Problem {
    let mut term = sized_term(rng, size, true);
    let middle = term.len() / 2;
    let at = middle + term[middle..].find("byte").unwrap();
    term.replace_range(at..at + 4, "add(head(head(some(one(char)))), int)");
    term_problem(term, false, Some(3))
}

pub fn list(rng: &mut Rng, size: usize) -> Problem {
    let items: String = (0..size)
        .map(|_| format!("push({}, ", ["byte", "int", "text", "flag"][rng.usize(..4)]))
        .collect();
    term_problem(format!("{items}nothing{}", ")".repeat(size)), true, Some(2))
}

pub fn nested(rng: &mut Rng, size: usize) -> Problem {
    let wrappers: String = (0..size).map(|_| ["one(", "some("][rng.usize(..2)]).collect();
    term_problem(format!("{wrappers}int{}", ")".repeat(size)), true, None)
}

/// Classes with one or two supertypes each, and `size` parameters with hidden values among them.
pub fn hierarchy(rng: &mut Rng, size: usize) -> Problem {
    const CLASSES: usize = 4_000;
    let mut problem = Problem { solvable: Some(true), depth: Some(1), ..Problem::default() };
    let mut parents = vec![vec![0]];
    problem.chain("c0");
    for class in 1..CLASSES {
        parents.push(
            (0..1 + usize::from(rng.u8(..3) == 0))
                .map(|_| rng.usize(..class.div_ceil(3)))
                .collect(),
        );
        parents[class].dedup();
        parents[class].iter().for_each(|parent| problem.chain(&format!("c{class} c{parent}")));
    }
    let above = |rng: &mut Rng, class: usize| parents[class][rng.usize(..parents[class].len())];
    let (mut values, mut system) = (Vec::new(), Vec::new());
    for param in 0..size {
        let source = (param > 0 && rng.bool()).then(|| param - 1 - rng.usize(..param.min(20)));
        let below = source.map_or_else(|| rng.usize(..CLASSES), |source| values[source]);
        values.push(above(rng, below));
        system.push(format!(
            "{} <= 'p{param}",
            source.map_or_else(|| format!("c{below}"), |source| format!("'p{source}"))
        ));
        system.push(format!("'p{param} <= c{}", above(rng, values[param])));
        system.extend(rng.bool().then(|| format!("c{} <= 'p{param}", values[param])));
    }
    Problem { query: format!("solve {}", system.join(", ")), ..problem }
}

/// A variable is `yes` or `no`; a clause is one of the seven rows of its truth table that satisfy it.
pub fn three_sat(rng: &mut Rng, size: usize) -> Problem {
    let mut problem = Problem { depth: Some(1), ..Problem::default() };
    let value = |row: usize, place: usize| ["no", "yes"][row >> place & 1];
    // Two upper bounds and two lower ones pin a parameter to exactly what lies between them.
    for (twin, row) in ["l", "r"].into_iter().flat_map(|twin| (0..8).map(move |row| (twin, row))) {
        for place in 0..3 {
            let value = value(row, place);
            problem.chain(&format!("floor{place}{twin} {value}{place} roof{place}{twin}"));
            problem.chain(&format!("{value}{place} {value} truth{twin}"));
            problem.chain(&format!("{value}{place} row{row}"));
        }
        (0..8)
            .filter(|&bad| bad != row)
            .for_each(|bad| problem.chain(&format!("row{row} but{bad}{twin}")));
    }
    problem.edges.sort_unstable();
    problem.edges.dedup();
    let mut system = Vec::new();
    for (variable, twin) in (0..size).flat_map(|variable| [(variable, "l"), (variable, "r")]) {
        system.push(format!("'v{variable} <= truth{twin}"));
        for place in 0..3 {
            let copy = format!("'v{variable}_{place}");
            system.extend([
                format!("floor{place}{twin} <= {copy}"),
                format!("{copy} <= roof{place}{twin}"),
                format!("{copy} <= 'v{variable}"),
            ]);
        }
    }
    for clause in 0..size * 426 / 100 {
        let (bad, mut variables) = (rng.usize(..8), rng.choose_multiple(0..size, 3));
        rng.shuffle(&mut variables);
        system.extend(["l", "r"].map(|twin| format!("'c{clause} <= but{bad}{twin}")));
        system.extend(
            variables
                .iter()
                .enumerate()
                .map(|(place, variable)| format!("'v{variable}_{place} <= 'c{clause}")),
        );
    }
    Problem { query: format!("solve {}", system.join(", ")), ..problem }
}

/// 'x can end only at a depth where, for each (phase, period), the wheel shows `gate`.
fn wheels(wheels: impl Iterator<Item = (usize, usize)>, solvable: bool) -> Problem {
    let wheel = |(phase, period): (usize, usize)| {
        let turn: String =
            (0..period).map(|step| if step == phase { "gate(" } else { "wall(" }).collect();
        format!("'x <= 'w{period} <= {turn}'w{period}{}", ")".repeat(period))
    };
    Problem::over(
        "walk/1 wall/1, walk gate/1, exit gate",
        format!("solve {}", wheels.map(wheel).collect::<Vec<_>>().join(", ")),
        solvable,
    )
}

const PRIMES: [usize; 6] = [2, 3, 5, 7, 11, 13];

pub fn deep(_: &mut Rng, size: usize) -> Problem {
    wheels(PRIMES[..size].iter().map(|&period| (period - 1, period)), true)
}

/// The first two wheels ask for an even depth and for an odd one.
pub fn endless(rng: &mut Rng, size: usize) -> Problem {
    wheels(
        [(2, 4), (3, 6)]
            .into_iter()
            .chain(PRIMES[2..2 + size].iter().map(|&period| (rng.usize(..period), period))),
        false,
    )
}

pub fn doubling(_: &mut Rng, size: usize) -> Problem {
    let levels: Vec<String> =
        (0..size).map(|level| format!("pair('a{0}, 'a{0}) <= 'a{level}", level + 1)).collect();
    Problem::over("nat, pair/2", format!("solve {}", levels.join(", ")), true)
}
