//! A *case*: a part of the search for signatures, in which some options are ruled out.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;

use crate::solve::outcome::Wish;
use crate::types::{Alphabet, Dir, Inequation, Ty, Types};
use crate::typing::{Choice, Ports, Signature, Skeleton};

/// Options of one choice up to which they are compared with one another.
const COMPARED: usize = 128;

/// What one option has at each *place* of its choice: at the arguments, and last at the result. All
/// options draw on the same parameters, in order, so that they can be compared.
pub struct Outline {
    pub places: SmallVec<[Ty; 4]>,
    pub bounds: Vec<Inequation>,
}

/// A choice that has no pick yet.
#[derive(Clone)]
pub struct Open {
    pub number: usize,
    /// The type at each place.
    pub ports: SmallVec<[Ty; 4]>,
    /// The options that are left, each with the number of its outline. There is none if they are too many.
    pub options: SmallVec<[(usize, usize); 4]>,
}

#[derive(Clone)]
pub struct Case {
    /// It has the typings of the skeleton under the picks so far that are not left to other cases.
    pub system: Vec<Inequation>,
    pub interface: Vec<Wish>,
    pub open: Vec<Open>,
    pub picks: Vec<Option<usize>>,
}

impl Open {
    /// The side of a port on which an option puts its type.
    pub fn side(&self, place: usize) -> Dir {
        if place + 1 == self.ports.len() { Dir::Down } else { Dir::Up }
    }

    /// What is best for the options, whichever is picked.
    pub fn wishes(&self, choice: &Choice) -> SmallVec<[Wish; 4]> {
        let mut wishes = SmallVec::new();
        for (place, &ty) in self.ports.iter().enumerate() {
            wishes.push(Wish { ty, end: self.side(place).opposite() });
            if choice.ports == Ports::Exact && self.side(place) == Dir::Up {
                wishes.push(Wish::greatest(ty));
            }
        }
        wishes
    }
}

impl Case {
    /// The ports of the open choices that have arguments.
    pub fn compound_ports<'a>(&'a self, types: &'a Types) -> impl Iterator<Item = Ty> + 'a {
        let ports = self.open.iter().flat_map(|open| open.ports.iter().copied());
        ports.filter(|&port| !types.args(port).is_empty())
    }

    /// The case with every option in it, and the outlines that it refers to.
    pub fn whole(
        alphabet: &Alphabet,
        types: &mut Types,
        skeleton: &Skeleton,
        interface: Vec<Wish>,
    ) -> (Self, Vec<Outline>) {
        let (mut outlines, mut params, mut open) = (Vec::new(), Vec::new(), Vec::new());
        let mut known: FxHashMap<(*const Signature, usize), usize> = FxHashMap::default();
        for (number, choice) in skeleton.choices.iter().enumerate() {
            let mut options = SmallVec::new();
            let compared = if choice.options.len() <= COMPARED { &choice.options[..] } else { &[] };
            for (option, signature) in compared.iter().enumerate() {
                let count = choice.args.len();
                let outline = *known.entry((Arc::as_ptr(signature), count)).or_insert_with(|| {
                    outlines.push(outline(alphabet, types, signature, count, &mut params));
                    outlines.len() - 1
                });
                options.push((option, outline));
            }
            let ports = choice.args.iter().copied().chain([choice.result]).collect();
            open.push(Open { number, ports, options });
        }
        let picks = vec![None; skeleton.choices.len()];
        (Self { system: skeleton.system.clone(), interface, open, picks }, outlines)
    }
}

/// The outline of a use with `count` arguments.
fn outline(
    alphabet: &Alphabet,
    types: &mut Types,
    signature: &Signature,
    count: usize,
    params: &mut Vec<Ty>,
) -> Outline {
    while params.len() < signature.params.len() {
        params.push(types.param());
    }
    let mut images = Vec::new();
    signature.instantiate(types, params.iter().copied(), &mut images);
    let image = |ty: Ty| images[ty.index()];
    let mut result = image(signature.result);
    if let Some(function) = alphabet.function() {
        for &arg in signature.args[count..].iter().rev() {
            result = types.app(function, &[image(arg), result]);
        }
    }
    let places = signature.args[..count].iter().copied().map(image).chain([result]).collect();
    Outline { places, bounds: signature.bounds.iter().map(|pair| pair.map(image)).collect() }
}
