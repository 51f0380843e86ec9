//! Orders the rows of a layered graph so that no two links cross, if that can be done.
//!
//! One variable says which of two slots in a row comes first. Two links with four different ends
//! are uncrossed just when their upper ends are in the same order as their lower ends.

use cadical::{Callbacks, Solver};

use crate::watch::Watch;

/// Clauses beyond which the question is not asked.
const CLAUSES: usize = 600_000;
const CONFLICTS: i32 = 20_000;

/// Ends the search when the watch says so.
struct Watched<'a>(&'a Watch);

impl Callbacks for Watched<'_> {
    fn terminate(&mut self) -> bool {
        self.0.look().is_err()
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
    let (mut firsts, mut by_row) = (vec![1], vec![Vec::new(); rows.len()]);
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
    let before = |a: usize, b: usize| {
        let ((row, a), (_, b)) = (places[a], places[b]);
        let variable = (firsts[row] + a.min(b) * rows[row].len() + a.max(b)) as i32;
        if a < b { variable } else { -variable }
    };
    let mut solver = Solver::new();
    solver.set_callbacks(Some(Watched(watch)));
    for (row, links) in rows.iter().zip(&by_row) {
        for (at, &(upper, lower)) in links.iter().enumerate() {
            watch.spend(at).ok()?;
            for &(other_upper, other_lower) in
                links[..at].iter().filter(|other| other.0 != upper && other.1 != lower)
            {
                let (above, below) = (before(upper, other_upper), before(lower, other_lower));
                solver.add_clause([above, -below]);
                solver.add_clause([-above, below]);
            }
        }
        for (c, b, a) in
            (0..row.len()).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| (c, b, a))))
        {
            watch.spend(1).ok()?;
            let cycle = [before(row[a], row[b]), before(row[b], row[c]), before(row[c], row[a])];
            solver.add_clause(cycle);
            solver.add_clause(cycle.map(|literal| -literal));
        }
    }
    solver.set_limit("conflicts", CONFLICTS).ok()?;
    solver.solve().filter(|&found| found)?;
    let is_before = |a: usize, b: usize| {
        let literal = before(a, b);
        let value =
            (literal.abs() <= solver.max_variable()).then(|| solver.value(literal.abs())).flatten();
        value.unwrap_or(true) == (literal > 0)
    };
    let sorted = |row: &Vec<usize>| {
        let mut sorted = row.clone();
        sorted.sort_by_cached_key(|&b| row.iter().filter(|&&a| a != b && is_before(a, b)).count());
        sorted
    };
    Some(rows.iter().map(sorted).collect())
}
