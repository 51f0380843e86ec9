//! Wildcards as ordinary types.
//!
//! An argument of variance `?` is an *interval*, and so two arguments: its *floor*, which is
//! contravariant, and its *ceiling*, which is covariant. `List<T>` is `List(T, T)`, `List<? extends T>`
//! is `List(Null, T)`, and `List<? super T>` is `List(T, Object)`. One such type is then below
//! another just if its interval lies inside the other's.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::facts::Facts;
use super::{Con, Fact, Ty, Types, Variance};

/// An argument as it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Plain(Ty),
    /// The floor and the ceiling.
    Interval(Ty, Ty),
}

/// For each type that stands for an unknown one in an interval, the floor and the ceiling of that.
pub type Ends = FxHashMap<Ty, [Ty; 2]>;

impl Argument {
    /// The type that is written, unless it is a wildcard.
    pub fn exact(self) -> Option<Ty> {
        match self {
            Self::Plain(ty) => Some(ty),
            Self::Interval(floor, ceiling) => (floor == ceiling).then_some(floor),
        }
    }
}

impl Facts {
    /// The arguments of `ty` as they are written.
    pub fn arguments(&self, types: &Types, ty: Ty) -> SmallVec<[Argument; 4]> {
        let (mut args, mut written) = (types.args(ty), SmallVec::new());
        for variance in types.head(ty).map_or(&[][..], |con| self.written_variance(con)) {
            let (argument, width) = match variance {
                Variance::Open => (Argument::Interval(args[0], args[1]), 2),
                _ => (Argument::Plain(args[0]), 1),
            };
            written.push(argument);
            args = &args[width..];
        }
        written
    }

    /// Which written argument of `con` its argument `at` belongs to.
    pub fn written_place(&self, con: Con, at: usize) -> usize {
        let mut end = 0;
        let reaches = |&variance: &Variance| {
            end += if variance == Variance::Open { 2 } else { 1 };
            at < end
        };
        self.written_variance(con).iter().position(reaches).unwrap_or(at)
    }

    /// `con(args)`, where none is a wildcard.
    pub fn exactly(&self, types: &mut Types, con: Con, args: &[Ty]) -> Ty {
        let mut all: SmallVec<[Ty; 8]> = SmallVec::new();
        for (&arg, &variance) in args.iter().zip(self.written_variance(con)) {
            all.push(arg);
            if variance == Variance::Open {
                all.push(arg);
            }
        }
        types.app(con, &all)
    }

    /// `con` with a new parameter for each written argument, and those parameters.
    pub fn exact_pattern(&self, types: &mut Types, con: Con) -> (Ty, Vec<Ty>) {
        let params: Vec<Ty> = self.written_variance(con).iter().map(|_| types.param()).collect();
        (self.exactly(types, con, &params), params)
    }

    /// What `root` is sure to be below (if `place` is `Co`) or above, whatever its unknown types are.
    ///
    /// Each of those becomes its ceiling where a value is supplied, and its floor where one is
    /// demanded. So with T in `? extends Number`, `Col<List<T>>` is a `Col<? extends List<? extends Number>>`,
    /// but no `Col<List<? extends Number>>`. An invariant place allows neither; the intervals that are
    /// in one go to `pinned`.
    pub fn approximate(
        &self,
        types: &mut Types,
        root: Ty,
        place: Variance,
        ends: &Ends,
        pinned: &mut Vec<[Ty; 2]>,
    ) -> Ty {
        let mut done: FxHashMap<(Ty, Variance), Ty> = FxHashMap::default();
        let mut stack = vec![(root, place)];
        while let Some(&(ty, place)) = stack.last() {
            let image = match (ends.get(&ty), types.head(ty)) {
                (Some(&[floor, _]), _) if place == Variance::Contra => floor,
                (Some(&interval), _) => {
                    if place == Variance::In {
                        pinned.push(interval);
                    }
                    interval[1]
                }
                (None, None) => ty,
                (None, Some(con)) => {
                    let parts = types.args(ty).iter().zip(self.variance(con));
                    let parts = parts.map(|(&arg, &variance)| (arg, place.then(variance)));
                    let waiting = stack.len();
                    stack.extend(parts.clone().filter(|part| !done.contains_key(part)));
                    if stack.len() > waiting {
                        continue;
                    }
                    let args: SmallVec<[Ty; 8]> = parts.map(|part| done[&part]).collect();
                    types.app(con, &args)
                }
            };
            done.insert((ty, place), image);
            stack.pop();
        }
        done[&(root, place)]
    }

    /// The fact that puts `low`, with the written parameters `own`, below `supertype`.
    pub fn written_fact(&self, types: &mut Types, low: Con, own: &[Ty], supertype: Ty) -> Fact {
        let high = match types.head(supertype) {
            Some(high) if self.may_have_intervals() => high,
            _ => return Fact::new(types, own, supertype),
        };
        // Both ends of an any type are any types.
        let mut args = types.args(supertype).to_vec();
        for arg in &mut args {
            if types.is_param(*arg) && !own.contains(arg) {
                *arg = types.param();
            }
        }
        let supertype = types.app(high, &args);

        let (mut params, mut ends) = (Vec::new(), Ends::default());
        for (&param, &variance) in own.iter().zip(self.written_variance(low)) {
            if variance == Variance::Open {
                let floor = types.param();
                ends.insert(param, [floor, param]);
                params.push(floor);
            }
            params.push(param);
        }
        // An invariant place breaks the rule of variance, which is checked with the other rules.
        let supertype = self.approximate(types, supertype, Variance::Co, &ends, &mut Vec::new());
        Fact::new(types, &params, supertype)
    }

    /// The fact `low <= high`, in which the written arguments match by position.
    pub fn positional_fact(&self, low: Con, high: Con) -> Fact {
        let mut shared = self.written_variance(low).iter().zip(self.written_variance(high));
        if shared.all(|(&a, &b)| (a == Variance::Open) == (b == Variance::Open)) {
            return Fact::ByPosition;
        }
        let mut types = Types::default();
        let (_, own) = self.exact_pattern(&mut types, low);
        let (_, mut args) = self.exact_pattern(&mut types, high);
        for (arg, &param) in args.iter_mut().zip(&own) {
            *arg = param;
        }
        let supertype = self.exactly(&mut types, high, &args);
        self.written_fact(&mut types, low, &own, supertype)
    }
}
