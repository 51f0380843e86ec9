//! The types of terms.
//!
//! Any term has a *plain* type by its shape: `f(x)` is a `compound`. A functor may also have
//! signatures, its *readings*. One from the library is an offer: `A - B` is a number where one is
//! wanted, and else just data. One that the user declares is a rule, which holds wherever the functor is.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::read::{Atom, Shape, TermId, Terms};
use super::universe::{Scheme, Universe};
use crate::env::Env;
use crate::types::Ty;
use crate::typing::stored::foreign_name;

pub struct Reading {
    pub scheme: Scheme,
    pub is_declared: bool,
}

/// How a term is to fit a place.
pub struct Fit {
    /// The reading, and its instance for that place. Without one the term has its plain type.
    pub reading: Option<(Scheme, Scheme)>,
    /// Whether the head of the term fits.
    pub is_fine: bool,
}

/// Entries of a cache, past which it takes none for functors that have no reading.
const CACHED: usize = 1 << 16;

/// Terms with the same key have the same readings.
type Key = (Atom, usize);

pub struct Functors<'a> {
    env: &'a Env,
    /// Whether the user may have declared any functor.
    pub has_declared: bool,
    readings: FxHashMap<Key, Rc<[Reading]>>,
    fits: FxHashMap<(Key, Ty, Ty), Rc<Fit>>,
}

fn key(terms: &Terms, term: TermId) -> Option<Key> {
    let has_functor =
        matches!(terms.shape(term), Shape::Atom | Shape::Compound | Shape::Nil | Shape::Cell);
    has_functor.then(|| (terms.atom(term), terms.args(term).len()))
}

pub fn plain_type(universe: &mut Universe, terms: &Terms, term: TermId) -> Ty {
    let basics = universe.basics;
    let head = match terms.shape(term) {
        Shape::Variable(_) | Shape::Opaque => basics.term,
        Shape::Compound if terms.is_opaque(term) => basics.term,
        Shape::Atom => basics.atom,
        Shape::Compound => basics.compound,
        Shape::Cell => basics.composite,
        Shape::Integer => basics.int,
        Shape::Float => basics.float,
        Shape::Rational => basics.number,
        Shape::String => basics.string,
        Shape::Nil => basics.nil,
        Shape::Codes | Shape::Chars if terms.name(term).is_empty() => basics.nil,
        text @ (Shape::Codes | Shape::Chars) => {
            let element =
                universe.constant(if text == Shape::Codes { basics.int } else { basics.atom });
            return universe.types.app(basics.cons, &[element]);
        }
    };
    universe.constant(head)
}

impl<'a> Functors<'a> {
    pub fn new(env: &'a Env, universe: &Universe) -> Self {
        let has_declared = env.alphabet.iter().any(|con| !universe.basics.contains(con));
        Self { env, has_declared, readings: FxHashMap::default(), fits: FxHashMap::default() }
    }

    pub fn readings(
        &mut self,
        universe: &mut Universe,
        terms: &Terms,
        term: TermId,
    ) -> Option<Rc<[Reading]>> {
        let key = key(terms, term)?;
        let readings = match self.readings.get(&key) {
            Some(known) => known.clone(),
            None => {
                let found = self.look_up(universe, terms.name(term), key.1);
                if !found.is_empty() || self.readings.len() < CACHED {
                    self.readings.insert(key, found.clone());
                }
                found
            }
        };
        if readings.is_empty() { None } else { Some(readings) }
    }

    fn look_up(&self, universe: &mut Universe, name: &str, arity: usize) -> Rc<[Reading]> {
        let entry = self.env.find(&foreign_name(name)).filter(|entry| entry.is_symbol());
        let mut found = Vec::new();
        for signature in entry.iter().flat_map(|entry| entry.signatures.iter()) {
            if let Some(head) = signature.types.head(signature.result)
                && signature.args.len() == arity
                && !universe.basics.is_predicate(signature)
            {
                found.push(Reading {
                    scheme: universe.import(signature),
                    is_declared: !universe.basics.contains(head),
                });
            }
        }
        found.into()
    }

    pub fn fit(
        &mut self,
        universe: &mut Universe,
        terms: &Terms,
        term: TermId,
        place: Ty,
    ) -> Rc<Fit> {
        let plain = plain_type(universe, terms, term);
        let key = (key(terms, term).unwrap_or((Terms::NAMELESS, usize::MAX)), plain, place);
        if let Some(known) = self.fits.get(&key) {
            return known.clone();
        }
        let readings = self.readings(universe, terms, term).unwrap_or_default();
        let fit = Rc::new(choose(universe, &readings, plain, place));
        if !readings.is_empty() || self.fits.len() < CACHED {
            self.fits.insert(key, fit.clone());
        }
        fit
    }
}

/// The instance of `scheme` whose result is as large as `place` allows.
fn instance_at(universe: &mut Universe, scheme: &Scheme, place: Ty) -> Scheme {
    let (types, own) = (&universe.types, universe.types.args(scheme.result));
    let is_above = universe.alphabet.leq(universe.head(scheme.result), universe.head(place));
    let value = |param: &Ty| {
        let at = if is_above { own.iter().position(|arg| arg == param) } else { None };
        at.and_then(|at| types.args(place).get(at).copied()).unwrap_or(universe.term)
    };
    let values: SmallVec<[Ty; 2]> = scheme.params.iter().map(value).collect();
    universe.instance(scheme, &values)
}

fn choose(universe: &mut Universe, readings: &[Reading], plain: Ty, place: Ty) -> Fit {
    let number = universe.constant(universe.basics.number);
    let is_plain_fine = universe.leq(plain, place);
    if is_plain_fine && readings.iter().any(|reading| !reading.is_declared) {
        return Fit { reading: None, is_fine: true };
    }
    let mut fitting = Vec::new();
    for Reading { scheme, .. } in readings {
        let instance = instance_at(universe, scheme, place);
        // An expression is a number only where it is evaluated, and so never an `atomic`.
        if universe.leq(instance.result, place) && (instance.result != number || place == number) {
            fitting.push((scheme.clone(), instance));
        }
    }
    let is_ambiguous = fitting.len() > 1;
    match fitting.pop() {
        Some((_, mut instance)) if is_ambiguous => {
            // Nothing says which is meant, so nothing is asked of the arguments.
            instance.args.fill(universe.term);
            Fit { reading: Some((instance.clone(), instance)), is_fine: true }
        }
        Some(reading) => Fit { reading: Some(reading), is_fine: true },
        None if is_plain_fine => Fit { reading: None, is_fine: true },
        None => {
            let data = readings.iter().find(|reading| reading.scheme.result != number);
            Fit {
                reading: data.map(|data| (data.scheme.clone(), universe.loosest(&data.scheme))),
                is_fine: false,
            }
        }
    }
}
