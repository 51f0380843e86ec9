//! A new copy of a signature, for one use of its symbol.
//!
//! A parameter that is a whole `?` argument of one of the signature's arguments is *captured*
//! there: it stands for the unknown type in whatever interval is passed. So `get : List<'e> -> 'e`
//! becomes `List('floor, 'e) -> 'e`, and `add : List<'e> * 'e -> …` takes only a `'floor`.

use smallvec::SmallVec;

use super::signature::Signature;
use crate::types::{Alphabet, Argument, Ends, Inequation, Ty, Types, Variance};

pub struct Instance {
    /// How many types there were before its new parameters.
    pub mark: u32,
    pub args: SmallVec<[Ty; 4]>,
    pub result: Ty,
    pub bounds: SmallVec<[Inequation; 4]>,
    /// The floor and the ceiling of each captured parameter, which is that ceiling.
    pub captured: Vec<[Ty; 2]>,
}

impl Instance {
    /// `images` is only room to work in.
    pub fn new(
        alphabet: &Alphabet,
        types: &mut Types,
        signature: &Signature,
        images: &mut Vec<Ty>,
    ) -> Self {
        let mark = types.len();
        for _ in &signature.params {
            types.param();
        }
        signature.instantiate(types, types.since(mark), images);
        let image = |ty: Ty| images[ty.index()];
        let mut instance = Self {
            mark: mark as u32,
            args: signature.args.iter().copied().map(image).collect(),
            result: image(signature.result),
            bounds: signature.bounds.iter().map(|pair| pair.map(image)).collect(),
            captured: Vec::new(),
        };
        if alphabet.may_have_intervals() && !signature.params.is_empty() {
            instance.capture(alphabet, types);
        }
        instance
    }

    /// The types of a symbol that has no signature to copy.
    pub fn of(args: &[Ty], result: Ty) -> Self {
        Self { mark: 0, args: args.into(), result, bounds: SmallVec::new(), captured: Vec::new() }
    }

    fn capture(&mut self, alphabet: &Alphabet, types: &mut Types) {
        // The argument that captures each parameter, and where in it the floor goes.
        let mut captors: SmallVec<[(usize, usize, Ty); 4]> = SmallVec::new();
        let mut ends = Ends::default();
        for (number, &arg) in self.args.iter().enumerate() {
            let mut at = 0;
            for argument in alphabet.arguments(types, arg) {
                if let Argument::Interval(floor, param) = argument {
                    if floor == param && types.is_param(param) && !ends.contains_key(&param) {
                        let interval = [types.param(), param];
                        ends.insert(param, interval);
                        self.captured.push(interval);
                        captors.push((number, at, param));
                    }
                    at += 1;
                }
                at += 1;
            }
        }
        if ends.is_empty() {
            return;
        }

        let mut pinned = Vec::new();
        let mut approximate =
            |ty: Ty, place: Variance| alphabet.approximate(types, ty, place, &ends, &mut pinned);
        for arg in &mut self.args {
            *arg = approximate(*arg, Variance::Contra);
        }
        self.result = approximate(self.result, Variance::Co);
        for bound in &mut self.bounds {
            *bound = Inequation::new(
                approximate(bound.low, Variance::Co),
                approximate(bound.high, Variance::Contra),
            );
        }
        for (number, at, param) in captors {
            let mut parts: SmallVec<[Ty; 8]> = types.args(self.args[number]).into();
            parts[at..at + 2].copy_from_slice(&ends[&param]);
            if let Some(head) = types.head(self.args[number]) {
                self.args[number] = types.app(head, &parts);
            }
        }
        self.bounds
            .extend(self.captured.iter().map(|&[floor, ceiling]| Inequation::new(floor, ceiling)));
        self.bounds.extend(pinned.iter().map(|&[floor, ceiling]| Inequation::new(ceiling, floor)));
    }

    /// Gives it just `count` arguments: the others become part of the result, and further ones are taken from
    /// that. False if it needs the constructor of function types, and there is none.
    pub fn fit(&mut self, alphabet: &Alphabet, types: &mut Types, count: usize) -> bool {
        if self.args.len() == count {
            return true;
        }
        let Some(function) = alphabet.function() else { return false };
        if count == 0 && self.args.len() > 1 && alphabet.idiom.is_some() {
            self.make_tuple(alphabet, types);
        }
        while self.args.len() > count
            && let Some(arg) = self.args.pop()
        {
            self.result = types.app(function, &[arg, self.result]);
        }
        while self.args.len() < count {
            if types.head(self.result) != Some(function) {
                let wanted = types.pattern(function, 2);
                self.bounds.push(Inequation::new(self.result, wanted));
                self.result = wanted;
            }
            self.args.push(types.args(self.result)[0]);
            self.result = types.args(self.result)[1];
        }
        true
    }

    fn make_tuple(&mut self, alphabet: &Alphabet, types: &mut Types) {
        if let Some(tuple) = alphabet.find(&crate::types::tuple_name(self.args.len())) {
            self.args = smallvec::smallvec![types.app(tuple, &self.args)];
        }
    }
}
