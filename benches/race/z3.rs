//! The usual alternative: a unary system unrolled to a fixed depth, as CNF for Z3's SAT core.
//!
//! Only Z3's own run is timed. It is told the depth and the verdict to aim for.

use std::collections::HashMap;
use std::fmt::Write;
use std::process::Command;
use std::time::Instant;

use crate::problems::Problem;

const TRUE: i64 = 1;

/// A type's text, or a parameter and how far below it.
type Place<'a> = (&'a str, usize);

struct Encoder<'a> {
    problem: &'a Problem,
    /// For each constructor, itself and all above it.
    above: Vec<Vec<usize>>,
    depth: usize,
    /// Whether types must end at `depth`, so that a model is a solution. Otherwise what lies
    /// deeper is ignored, so that no model means no solution.
    closed: bool,
    heads: HashMap<Place<'a>, HashMap<usize, i64>>,
    variables: i64,
    clauses: usize,
    text: String,
}

impl<'a> Encoder<'a> {
    fn variable(&mut self) -> i64 {
        self.variables += 1;
        self.variables
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = i64>) {
        literals.into_iter().for_each(|literal| write!(self.text, "{literal} ").unwrap());
        self.text += "0\n";
        self.clauses += 1;
    }

    /// The possible heads with their literals, in order.
    fn head(&mut self, place: Place<'a>) -> Vec<(usize, i64)> {
        let arities = &self.problem.arities;
        if !place.0.starts_with('\'') {
            return vec![(arities.get_index_of(place.0.split('(').next().unwrap()).unwrap(), TRUE)];
        }
        if !self.heads.contains_key(&place) {
            let ends = self.closed && place.1 + 1 == self.depth;
            let options: Vec<(usize, i64)> = (0..arities.len())
                .filter(|&con| !ends || arities[con] == 0)
                .map(|con| (con, self.variable()))
                .collect();
            self.clause(options.iter().map(|option| option.1));
            let mut taken = -TRUE;
            for &(_, literal) in &options {
                let next = self.variable();
                [[-literal, next], [-taken, next], [-taken, -literal]]
                    .into_iter()
                    .for_each(|clause| self.clause(clause));
                taken = next;
            }
            self.heads.insert(place, options.into_iter().collect());
        }
        let mut options: Vec<(usize, i64)> =
            self.heads[&place].iter().map(|(&con, &literal)| (con, literal)).collect();
        options.sort_unstable();
        options
    }

    fn below(&mut self, guard: i64, places: [Place<'a>; 2]) {
        let [lows, highs] = places.map(|place| self.head(place));
        let mut supports = vec![Vec::new(); highs.len()];
        for &(low, literal) in &lows {
            let fitting: Vec<usize> = self.above[low]
                .iter()
                .filter_map(|high| highs.binary_search_by_key(high, |option| option.0).ok())
                .collect();
            self.clause(
                [-guard, -literal].into_iter().chain(fitting.iter().map(|&at| highs[at].1)),
            );
            fitting.into_iter().for_each(|at| supports[at].push(literal));
        }
        for (&(_, literal), support) in highs.iter().zip(supports) {
            self.clause([-guard, -literal].into_iter().chain(support));
        }
        let unary = [lows, highs].map(|options| {
            options
                .into_iter()
                .filter(|option| self.problem.arities[option.0] > 0)
                .collect::<Vec<_>>()
        });
        let inside = places.map(|(text, depth)| {
            text.split_once('(').map_or((text, depth + 1), |(_, rest)| (&rest[..rest.len() - 1], 0))
        });
        if unary.iter().all(|options| !options.is_empty())
            && inside.iter().all(|place| place.1 < self.depth)
        {
            let [low, high, deeper] = [(); 3].map(|()| self.variable());
            for (options, has_argument) in unary.iter().zip([low, high]) {
                options.iter().for_each(|option| self.clause([-option.1, has_argument]));
            }
            self.clause([-guard, -low, -high, deeper]);
            self.below(deeper, inside);
        }
    }
}

/// `None` if Z3 is not installed, or does not reach the verdict in two minutes.
pub fn seconds(problem: &Problem, system: &[String], depth: usize, solvable: bool) -> Option<f64> {
    Command::new("z3").arg("--version").output().ok()?;
    let mut parents = vec![Vec::new(); problem.arities.len()];
    problem.edges.iter().for_each(|&(low, high)| parents[low].push(high));
    let cone = |con: usize| {
        let mut cone = indexmap::IndexSet::from([con]);
        for next in 0.. {
            let Some(&member) = cone.get_index(next) else { break };
            cone.extend(&parents[member]);
        }
        cone.into_iter().collect()
    };
    let above = (0..parents.len()).map(cone).collect();
    let mut encoder = Encoder {
        problem,
        above,
        depth,
        closed: solvable,
        heads: HashMap::new(),
        variables: TRUE,
        clauses: 0,
        text: String::new(),
    };
    encoder.clause([TRUE]);
    for (low, high) in system.iter().filter_map(|inequation| inequation.split_once(" <= ")) {
        encoder.below(TRUE, [(low, 0), (high, 0)]);
    }
    let file = tempfile::NamedTempFile::new().ok()?;
    std::fs::write(
        file.path(),
        format!("p cnf {} {}\n{}", encoder.variables, encoder.clauses, encoder.text),
    )
    .ok()?;
    let start = Instant::now();
    let output = Command::new("z3").args(["-T:120", "-dimacs"]).arg(file.path()).output().ok()?;
    let seconds = start.elapsed().as_secs_f64();
    output.stdout.starts_with(if solvable { b"s SAT" } else { b"s UNS" }).then_some(seconds)
}
