//! Finds the name that another is most likely a slip for.

use std::collections::BTreeSet;
use std::ops::Bound;
use std::sync::Arc;

/// Rows of the table of edit distances that one search may fill.
const ROWS: usize = 20_000;

/// Whether a name is one letter, perhaps with digits, and so may be meant as a type parameter.
pub fn is_letter(name: &str) -> bool {
    let mut others = name.chars().filter(|c| !c.is_ascii_digit());
    others.next().is_some_and(char::is_alphabetic) && others.next().is_none()
}

/// The edits that a name may be away from the one that was meant.
fn tolerance(name: &str) -> usize {
    name.chars().count().div_ceil(3).min(3)
}

/// So few edits that `x`, `xs` and `x1` are not taken for slips of other short names.
fn strict_tolerance(name: &str) -> usize {
    [3, 7].iter().filter(|&&least| name.chars().count() >= least).count()
}

/// The candidate that `name` is most likely a slip for: a small edit away, or its last dotted part.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<Arc<str>> {
    candidates.into_iter().collect::<Spellings>().nearest(name, |_| true)
}

/// The same, but strict.
pub fn spelled_like<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<Arc<str>> {
    let (most, lower) = (strict_tolerance(name), name.to_lowercase());
    let near = candidates.into_iter().filter(|other| other.len().abs_diff(name.len()) <= 2 * most);
    let scored = near.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    scored
        .filter(|&(distance, _)| distance <= most && lower.chars().count() > 1)
        .min()
        .map(|(_, other)| other.into())
}

/// Names in lower case and in order, each with the name that it stands for. That is a trie, in which
/// a search skips every prefix that is already too far away.
#[derive(Clone, Debug, Default)]
pub struct Spellings(BTreeSet<(Box<str>, Arc<str>)>);

impl<'a> FromIterator<&'a str> for Spellings {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        Self(names.into_iter().flat_map(|name| keys(name.into())).collect())
    }
}

fn keys(name: Arc<str>) -> impl Iterator<Item = (Box<str>, Arc<str>)> {
    let last = name.rsplit_once('.').map(|(_, last)| last.to_lowercase());
    [name.to_lowercase()].into_iter().chain(last).map(move |key| (key.into(), name.clone()))
}

impl Spellings {
    pub fn insert(&mut self, name: &Arc<str>) {
        self.0.extend(keys(name.clone()));
    }

    pub fn remove(&mut self, name: &Arc<str>) {
        for key in keys(name.clone()) {
            self.0.remove(&key);
        }
    }

    /// The nearest of the names that `fits` accepts.
    pub fn nearest(&self, name: &str, fits: impl Fn(&str) -> bool) -> Option<Arc<str>> {
        (0..=tolerance(name)).find_map(|most| self.within(name, most, &fits))
    }

    /// The same, but strict: no name is offered if one that does not fit is nearer.
    pub fn spelled_like(&self, name: &str, fits: impl Fn(&str) -> bool) -> Option<Arc<str>> {
        if name.chars().count() <= 1 {
            return None;
        }
        for most in 0..=strict_tolerance(name) {
            if self.within(name, most, &|other| other != name).is_some() {
                return self.within(name, most, &fits);
            }
        }
        None
    }

    /// The shortest name at most `most` edits away. An edit may also swap two neighbours.
    fn within(&self, name: &str, most: usize, fits: &dyn Fn(&str) -> bool) -> Option<Arc<str>> {
        let name: Vec<char> = name.to_lowercase().chars().collect();
        // Row i has the distances from the first i characters of `prefix` to each prefix of `name`.
        let (mut prefix, mut rows): (Vec<char>, Vec<Vec<usize>>) =
            (Vec::new(), vec![(0..=name.len()).collect()]);
        let (mut best, mut filled): (Option<&Arc<str>>, usize) = (None, 0);
        let mut entries = self.0.range(..);
        while filled < ROWS
            && let Some((key, candidate)) = entries.next()
        {
            let shared = key.chars().zip(&prefix).take_while(|(a, b)| a == *b).count();
            prefix.truncate(shared);
            rows.truncate(shared + 1);
            let mut is_near = true;
            for c in key.chars().skip(shared) {
                let row = next_row(&rows, &prefix, c, &name);
                is_near = row.iter().any(|&distance| distance <= most);
                prefix.push(c);
                rows.push(row);
                filled += 1;
                if !is_near {
                    let after: String = prefix.iter().chain([&char::MAX]).collect();
                    entries = self
                        .0
                        .range((Bound::Included((after.into(), Arc::default())), Bound::Unbounded));
                    break;
                }
            }
            let distance = rows[prefix.len()][name.len()];
            if is_near
                && distance <= most
                && distance < name.len().max(prefix.len())
                && fits(candidate)
            {
                best = best.into_iter().chain([candidate]).min_by_key(|name| (name.len(), *name));
            }
        }
        best.cloned()
    }
}

fn next_row(rows: &[Vec<usize>], prefix: &[char], c: char, name: &[char]) -> Vec<usize> {
    let (above, mut row) = (&rows[prefix.len()], Vec::with_capacity(name.len() + 1));
    row.push(prefix.len() + 1);
    for (at, &own) in name.iter().enumerate() {
        let swapped = at > 0 && name[at - 1] == c && prefix.last() == Some(&own);
        let swap = if swapped { rows[prefix.len() - 1][at - 1] + 1 } else { usize::MAX };
        row.push(
            swap.min(above[at] + usize::from(own != c)).min(above[at + 1] + 1).min(row[at] + 1),
        );
    }
    row
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strict_search_ends_at_the_nearest_name() {
        let spellings: Spellings = ["counter", "country1"].into_iter().collect();
        let found = |only: &str| spellings.spelled_like("countre", |other| other == only);
        assert_eq!(found("counter").as_deref(), Some("counter"));
        assert_eq!(found("country1"), None);
    }

    #[test]
    fn the_trie_finds_what_a_scan_finds() {
        let (mut rng, mut found) = (fastrand::Rng::with_seed(1), 0);
        let mut word = || (0..rng.usize(2..9)).map(|_| rng.char('a'..='d')).collect::<String>();
        let names: Vec<String> = (0..200).map(|_| word()).collect();
        let spellings: Spellings = names.iter().map(String::as_str).collect();
        for name in (0..300).map(|_| word()) {
            let scored =
                names.iter().map(|other| (strsim::osa_distance(&name, other), other.len(), other));
            let expected = scored.filter(|&(distance, ..)| distance <= tolerance(&name)).min();
            found += usize::from(expected.is_some());
            assert_eq!(
                spellings.nearest(&name, |_| true).as_deref(),
                expected.map(|best| &best.2[..])
            );
        }
        assert!(found > 200, "{found}");
    }
}
