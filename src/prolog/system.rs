//! The system of inequations that a walk states, for the engine.
//!
//! A variable is a parameter. What a branch asks of it must not bind the other branches, so there
//! it gets a *version*: a new parameter below the one before. `( atom(X) ; number(X) )` is
//! `'X1 ⪯ atom, 'X2 ⪯ number`, and `'X3 ⪯ atomic` after it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::env::{Overlay, Query};
use crate::syntax::{Source, Span};
use crate::types::{Images, Inequation, Ty, Types};
use crate::typing::Name;

#[derive(Default)]
pub struct System {
    pub pairs: Vec<(Inequation, Span)>,
    params: Vec<(Ty, Name)>,
    taken: FxHashSet<Name>,
    /// For each stem of a name, the next number to try.
    numbers: FxHashMap<String, usize>,
}

impl System {
    /// A new parameter that is named after `stem`.
    pub fn param(&mut self, types: &mut Types, stem: &str) -> Ty {
        let number = self.numbers.entry(stem.to_owned()).or_default();
        loop {
            let name: Name =
                if *number == 0 { format!("'{stem}") } else { format!("'{stem}{number}") }.into();
            *number += 1;
            if self.taken.insert(name.clone()) {
                return self.params.push_mut((types.param(), name)).0;
            }
        }
    }

    pub fn add(&mut self, low: Ty, high: Ty, span: Span) {
        self.pairs.push((Inequation::new(low, high), span));
    }

    /// The system in an arena of its own. Its places are in `source`.
    pub fn into_query(self, from: &Types, overlay: &Overlay, source: &Arc<Source>) -> Query {
        let (mut types, mut images) =
            (Types::with_capacity(2 * self.pairs.len()), Images::default());
        let copy = |&(pair, span): &(Inequation, Span)| {
            (pair.map(|ty| types.import(from, ty, &mut images)), span)
        };
        let (system, spans) = self.pairs.iter().map(copy).unzip();
        let params = self
            .params
            .into_iter()
            .filter_map(|(param, name)| Some((images.get(param)?, name)))
            .collect();
        Query {
            source: source.clone(),
            overlay: overlay.clone(),
            types,
            params,
            system,
            spans,
            subject: None,
        }
    }
}
