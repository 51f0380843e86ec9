//! Sets of constructors, by rank.
//!
//! A bit set in which a run of equal words is stored once. What lies above or below a type is
//! mostly a few types or a whole range, so the order's closure takes far less than n² bits.

use smallvec::SmallVec;

const WORD: usize = u64::BITS as usize;

/// The words `start..end`, each equal to `bits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Run {
    start: u32,
    end: u32,
    bits: u64,
}

/// Runs are sorted, not zero, and as long as they can be, so equal sets are equal values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RankSet(SmallVec<[Run; 1]>);

impl FromIterator<usize> for RankSet {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut members: SmallVec<[usize; 8]> = members.into_iter().collect();
        members.sort_unstable();
        let mut set = Self::default();
        for group in members.chunk_by(|a, b| a / WORD == b / WORD) {
            let start = (group[0] / WORD) as u32;
            set.push(start, start + 1, group.iter().fold(0, |bits, at| bits | 1 << (at % WORD)));
        }
        set
    }
}

impl RankSet {
    /// The ranks below `count`.
    pub fn first(count: usize) -> Self {
        let (mut set, whole) = (Self::default(), (count / WORD) as u32);
        set.push(0, whole, u64::MAX);
        set.push(whole, whole + 1, (1 << (count % WORD)) - 1);
        set
    }

    fn push(&mut self, start: u32, end: u32, bits: u64) {
        match self.0.last_mut() {
            _ if bits == 0 || start == end => {}
            Some(last) if last.end == start && last.bits == bits => last.end = end,
            _ => self.0.push(Run { start, end, bits }),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.0.len() * size_of::<Run>()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn contains(&self, rank: usize) -> bool {
        let word = (rank / WORD) as u32;
        let run = self.0.get(self.0.partition_point(|run| run.end <= word));
        run.is_some_and(|run| run.start <= word && run.bits >> (rank % WORD) & 1 == 1)
    }

    pub fn minimum(&self) -> Option<usize> {
        self.0.first().map(|run| run.start as usize * WORD + run.bits.trailing_zeros() as usize)
    }

    pub fn maximum(&self) -> Option<usize> {
        self.0.last().map(|run| run.end as usize * WORD - 1 - run.bits.leading_zeros() as usize)
    }

    /// The member of a set that has just one.
    pub fn only(&self) -> Option<usize> {
        self.minimum().filter(|&rank| self.maximum() == Some(rank))
    }

    fn words(&self) -> impl DoubleEndedIterator<Item = (usize, u64)> + '_ {
        self.0.iter().flat_map(|run| (run.start..run.end).map(|word| (word as usize, run.bits)))
    }

    /// The members, least first.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.words().flat_map(|(word, bits)| {
            let rests = std::iter::successors(Some(bits), |rest| {
                Some(rest & (rest - 1)).filter(|&rest| rest != 0)
            });
            rests.map(move |rest| word * WORD + rest.trailing_zeros() as usize)
        })
    }

    fn combine(&self, other: &Self, merge: impl Fn(u64, u64) -> u64) -> Self {
        let mut result = Self::default();
        let (mut rests, mut word) = ([&self.0[..], &other.0[..]], 0);
        while rests.iter().any(|rest| !rest.is_empty()) {
            // Each side's word here, and how far it stays the same.
            let [(a, a_end), (b, b_end)] = rests.map(|rest| match rest.first() {
                None => (0, u32::MAX),
                Some(run) if run.start > word => (0, run.start),
                Some(run) => (run.bits, run.end),
            });
            result.push(word, a_end.min(b_end), merge(a, b));
            word = a_end.min(b_end);
            rests = rests.map(|rest| match rest {
                [run, later @ ..] if run.end == word => later,
                _ => rest,
            });
        }
        result
    }

    /// The set with one more member.
    pub fn with(&self, rank: usize) -> Self {
        self.union(&Self::from_iter([rank]))
    }

    pub fn union(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a | b)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a & b)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.without(other).is_empty()
    }

    /// The union of the members' cones, where each cone starts at its member and runs toward
    /// `dir`. A member that an earlier cone covers is not asked for its own.
    pub fn cover<'c>(
        &self,
        ranks: usize,
        dir: super::Dir,
        mut cone: impl FnMut(usize) -> std::borrow::Cow<'c, Self>,
    ) -> Self {
        let mut covered: SmallVec<[u64; 64]> = smallvec::smallvec![0; ranks.div_ceil(WORD)];
        let mut words = self.words();
        let upward = dir == super::Dir::Up;
        while let Some((word, bits)) = if upward { words.next() } else { words.next_back() } {
            while let rest @ 1.. = bits & !covered[word] {
                let bit = if upward { rest.trailing_zeros() } else { rest.ilog2() };
                for run in &cone(word * WORD + bit as usize).0 {
                    for other in &mut covered[run.start as usize..run.end as usize] {
                        *other |= run.bits;
                    }
                }
            }
        }
        let mut result = Self::default();
        for (word, bits) in (0..).zip(covered) {
            result.push(word, word + 1, bits);
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn operations_agree_with_plain_sets() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b] = [(); 2].map(|()| {
                let range = |_| (rng.usize(..400)..rng.usize(..600)).step_by(rng.usize(1..4));
                (0..3).flat_map(range).collect::<BTreeSet<usize>>()
            });
            let pack = |set: &BTreeSet<usize>| set.iter().copied().collect::<RankSet>();
            let (x, y) = (pack(&a), pack(&b));
            assert!(x.iter().eq(a.iter().copied()));
            assert!((0..640).all(|rank| x.contains(rank) == a.contains(&rank)));
            assert_eq!((x.minimum(), x.maximum()), (a.first().copied(), a.last().copied()));
            assert_eq!(x.union(&y), pack(&(&a | &b)));
            assert_eq!(x.intersection(&y), pack(&(&a & &b)));
            assert_eq!(x.without(&y), pack(&(&a - &b)));
        }
    }

    #[test]
    fn a_range_or_a_stripe_takes_constant_space() {
        assert!(RankSet::first(60_000).bytes() < 100);
        assert!((0..60_000).step_by(2).collect::<RankSet>().bytes() < 100);
    }
}
