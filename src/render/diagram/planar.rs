//! Orders the rows of a layered graph so that no two links cross, if that can be done.
//!
//! One variable says which of two slots in a row comes first. Two links with four different ends
//! are uncrossed just when their upper ends are in the same order as their lower ends.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};

use crate::watch::Watch;

/// Clauses beyond which the question is not asked.
const CLAUSES: usize = 600_000;
const CONFLICTS: usize = 20_000;

/// Ends the search after so many conflicts, or when the watch says so.
struct Watched<'a> {
    watch: &'a Watch,
    conflicts: usize,
}

impl Callbacks for Watched<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.conflicts += usize::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.conflicts > CONFLICTS || self.watch.look().is_err()
    }
}

/// `None` if there is no such order, or none was found before the search ended.
///
/// `links` are (upper, lower), between neighbouring rows. Slots are numbered from 0 without gaps.
pub fn order(
    rows: &[Vec<usize>],
    links: &[(usize, usize)],
    watch: &Watch,
) -> Option<Vec<Vec<usize>>> {
    let mut places = vec![(0, 0); rows.iter().map(Vec::len).sum()];
    let (mut firsts, mut by_row) = (vec![0], vec![Vec::new(); rows.len()]);
    for (number, row) in rows.iter().enumerate() {
        for (place, &slot) in row.iter().enumerate() {
            places[slot] = (number, place);
        }
        firsts.push(firsts[number] + row.len().pow(2));
    }
    for &link in links.iter() {
        by_row[places[link.0].0].push(link);
    }
    if rows
        .iter()
        .zip(&by_row)
        .map(|(row, links)| row.len().pow(3) / 3 + links.len().pow(2))
        .sum::<usize>()
        > CLAUSES
    {
        return None;
    }
    let mut solver = Solver::new(SolverOpts::default(), Watched { watch, conflicts: 0 });
    let variables: Vec<Var> = (0..firsts[rows.len()]).map(|_| solver.new_var_default()).collect();
    // The solver first tries to make a variable false, which keeps the two slots as they are.
    let before = |a: usize, b: usize| {
        let ((row, a), (_, b)) = (places[a], places[b]);
        Lit::new(variables[firsts[row] + a.min(b) * rows[row].len() + a.max(b)], a > b)
    };
    for (row, links) in rows.iter().zip(&by_row) {
        for (at, &(upper, lower)) in links.iter().enumerate() {
            watch.spend(at).ok()?;
            for &(other_upper, other_lower) in
                links[..at].iter().filter(|other| other.0 != upper && other.1 != lower)
            {
                let (above, below) = (before(upper, other_upper), before(lower, other_lower));
                solver.add_clause_reuse(&mut vec![above, !below]);
                solver.add_clause_reuse(&mut vec![!above, below]);
            }
        }
        for (c, b, a) in
            (0..row.len()).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| (c, b, a))))
        {
            watch.spend(1).ok()?;
            let cycle = [before(row[a], row[b]), before(row[b], row[c]), before(row[c], row[a])];
            solver.add_clause_reuse(&mut cycle.into());
            solver.add_clause_reuse(&mut cycle.map(|literal| !literal).into());
        }
    }
    if solver.solve_limited(&[]) != lbool::TRUE {
        return None;
    }
    let is_before = |a: usize, b: usize| solver.value_lit(before(a, b)) == lbool::TRUE;
    let sorted = |row: &Vec<usize>| {
        let mut sorted = row.clone();
        sorted.sort_by_cached_key(|&b| row.iter().filter(|&&a| a != b && is_before(a, b)).count());
        sorted
    };
    Some(rows.iter().map(sorted).collect())
}
