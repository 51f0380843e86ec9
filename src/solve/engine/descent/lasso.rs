//! A *lasso* is an endless path through the arguments of types: a few steps, then a cycle.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    steps: Vec<usize>,
    /// Where the cycle starts.
    knot: usize,
}

impl Lasso {
    /// The only path there is through unary types.
    pub fn first_argument() -> Self {
        Self { steps: vec![0], knot: 0 }
    }

    /// Every path through types of up to `width` arguments once, shortest first.
    pub fn all(width: usize) -> impl Iterator<Item = Self> {
        let words =
            std::iter::successors((width > 1).then(|| vec![0]), move |word: &Vec<usize>| {
                let mut next = word.clone();
                let place = next.iter().position(|&step| step + 1 < width).unwrap_or(next.len());
                next[..place].fill(0);
                match next.get_mut(place) {
                    Some(step) => *step += 1,
                    None => next.push(0),
                }
                Some(next)
            });
        words
            .flat_map(|steps| (0..steps.len()).map(move |knot| Self { steps: steps.clone(), knot }))
            .filter(Self::is_shortest)
    }

    fn is_shortest(&self) -> bool {
        let cycle = &self.steps[self.knot..];
        let repeats = (1..cycle.len())
            .any(|period| cycle.chunks(period).all(|chunk| *chunk == cycle[..period]));
        !repeats && self.steps[..self.knot].last() != cycle.last()
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// The first point from which the path goes on as it does from `point`.
    pub fn normal(&self, point: usize) -> usize {
        if point < self.len() {
            point
        } else {
            self.knot + (point - self.knot) % (self.len() - self.knot)
        }
    }

    pub fn at(&self, point: usize) -> usize {
        if let [only] = self.steps[..] { only } else { self.steps[self.normal(point)] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_paths_come_first_and_once() {
        let starts: Vec<String> = Lasso::all(2)
            .take(6)
            .map(|lasso| (0..4).map(|at| lasso.at(at).to_string()).collect())
            .collect();
        assert_eq!(starts, ["0000", "1111", "1010", "1000", "0101", "0111"]);
    }
}
