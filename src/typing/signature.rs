//! Signatures σ₁ × … × σₙ → τ, each in an arena of its own so that it can be renamed apart.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock};

use smallvec::SmallVec;

use crate::types::{Con, Inequation, Ty, Types};

pub type Name = Arc<str>;

/// Stands for a signature, whatever its parameters are called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Digest(u64);

#[derive(Clone, Debug)]
pub struct Signature {
    pub types: Types,
    pub args: Vec<Ty>,
    pub result: Ty,
    /// The system after `where`, which each use must solve too.
    pub bounds: Vec<Inequation>,
    /// The parameters with their names, in order of creation.
    pub params: Vec<(Ty, Name)>,
    /// If it is inferred: a new subtype of one of these may make it less than principal.
    pub relies_on: Vec<Con>,
}

/// The names `'a` to `'z`, and then `'a1` and so on.
pub fn letter(number: usize) -> Name {
    static FIRST: LazyLock<Vec<Name>> =
        LazyLock::new(|| ('a'..='z').map(|c| format!("'{c}").into()).collect());
    let first = &FIRST[number % FIRST.len()];
    if number < FIRST.len() {
        first.clone()
    } else {
        format!("{first}{}", number / FIRST.len()).into()
    }
}

impl Signature {
    /// A signature from types of another arena, with parameters named in order of appearance.
    pub fn extract(from: &Types, args: &[Ty], result: Ty, bounds: &[Inequation]) -> Self {
        let (mut types, mut images) =
            (Types::with_capacity(14), from.images(0, 8 + args.len() + bounds.len()));
        let mut import = |ty: Ty| types.import(from, ty, &mut images);
        let (args, result) = (args.iter().map(|&arg| import(arg)).collect(), import(result));
        let bounds = bounds.iter().map(|pair| pair.map(&mut import)).collect();
        let params = types.since(0).filter(|&ty| types.is_param(ty));
        let params = params.enumerate().map(|(number, param)| (param, letter(number))).collect();
        Self { types, args, result, bounds, params, relies_on: Vec::new() }
    }

    /// Copies the signature into `target`, with the given types for its parameters. Afterwards
    /// `images[ty.index()]` is the copy of `ty`.
    pub fn instantiate(
        &self,
        target: &mut Types,
        mut params: impl Iterator<Item = Ty>,
        images: &mut Vec<Ty>,
    ) {
        images.clear();
        let mut args: SmallVec<[Ty; 4]> = SmallVec::new();
        for ty in self.types.since(0) {
            images.push(match self.types.head(ty) {
                Some(con) => {
                    args.clear();
                    for arg in self.types.args(ty).iter() {
                        args.push(images[arg.index()]);
                    }
                    target.app(con, &args)
                }
                None => params.next().unwrap_or_else(|| target.param()),
            });
        }
    }

    pub fn digest(&self) -> Digest {
        let tidy = Self::extract(&self.types, &self.args, self.result, &self.bounds);
        let mut hasher = DefaultHasher::new();
        (tidy.args.len(), tidy.roots()).hash(&mut hasher);
        for ty in tidy.types.since(0) {
            (tidy.types.head(ty), tidy.types.args(ty)).hash(&mut hasher);
        }
        Digest(hasher.finish())
    }

    /// Its types as they are written, from left to right.
    pub fn roots(&self) -> SmallVec<[Ty; 8]> {
        let sides = self.bounds.iter().flat_map(|pair| pair.sides());
        self.args.iter().copied().chain([self.result]).chain(sides).collect()
    }

    pub fn mentions(&self) -> impl Iterator<Item = Con> + '_ {
        self.types.since(0).filter_map(|ty| self.types.head(ty))
    }

    /// Whether the two differ at most in the names of their parameters.
    pub fn is_like(&self, other: &Self) -> bool {
        let same = |ty: Ty| {
            self.types.head(ty) == other.types.head(ty)
                && self.types.args(ty) == other.types.args(ty)
        };
        (self.types.len(), &self.args, self.result, &self.bounds)
            == (other.types.len(), &other.args, other.result, &other.bounds)
            && self.types.since(0).all(same)
    }

    /// Roughly the memory in use.
    pub fn bytes(&self) -> usize {
        let names: usize =
            self.params.iter().map(|(_, name)| 2 * size_of::<(Ty, Name)>() + name.len()).sum();
        2 * size_of::<Self>()
            + 2 * self.types.bytes()
            + size_of_val(&self.args[..])
            + size_of_val(&self.bounds[..])
            + names
    }
}
