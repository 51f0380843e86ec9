//! The signatures of a checked program, as the session is to have them.
//!
//! A predicate is a symbol whose result is `goal`, or `failure` if it never succeeds. Its guessed
//! signature is one more, with the result `guess`.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::checker::Checker;
use super::declare::replace_signatures;
use super::memory::Definition;
use super::predicates::{Effect, Places, PredicateId, Status};
use super::program::MAIN;
use super::read::Dialect;
use super::room::{self, Stop};
use super::universe::Basics;
use crate::answer::{Defined, Error};
use crate::env::{Edit, Env};
use crate::query::{Call, Change};
use crate::types::Ty;
use crate::typing::{Name, Signature};

pub struct Stored {
    pub name: Name,
    /// The proved one, and then any guessed one.
    pub signatures: Vec<Arc<Signature>>,
    pub definition: Option<Definition>,
    /// If the text that was asked about defines it.
    pub listed: Option<Defined>,
}

/// A signature as the key of a set. The names of its parameters do not count.
struct Alike(Arc<Signature>);

impl PartialEq for Alike {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_like(&other.0)
    }
}

impl Eq for Alike {}

impl Hash for Alike {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let types = &self.0.types;
        self.0.args.hash(hasher);
        for ty in types.since(0) {
            (types.head(ty), types.args(ty)).hash(hasher);
        }
    }
}

/// The signatures so far. Many predicates have the same.
type Shared = FxHashSet<Alike>;

impl Checker<'_> {
    /// The predicates that the main module has or imports.
    pub fn stored(&mut self, dialect: &Dialect) -> Result<Vec<Stored>, Stop> {
        let program = self.program;
        let mut own: Vec<PredicateId> = Vec::new();
        for &module in &program.modules[MAIN].imports {
            own.extend(
                program.modules[module]
                    .exports
                    .iter()
                    .filter_map(|&indicator| self.predicates.defined(module, indicator)),
            );
        }
        own.sort_unstable();
        own.dedup();
        let all = self.predicates.all.iter_enumerated();
        own.extend(
            all.filter(|(_, own)| own.module == MAIN && own.is_defined()).map(|(own, _)| own),
        );
        let (mut stored, mut shared) = (Vec::with_capacity(own.len()), Shared::default());
        for predicate in own {
            self.watch.spend(1)?;
            let signatures = self.signatures(predicate, &mut shared)?;
            let own = &self.predicates.all[predicate];
            let is_listed =
                own.clauses.iter().any(|&clause| self.clauses[clause].written.at.text.index() == 0);
            stored.push(Stored {
                name: own.name.clone(),
                definition: self.definition(predicate, &signatures[0], dialect),
                listed: if is_listed {
                    signatures.last().map(|shown| self.typed(predicate, shown))
                } else {
                    None
                },
                signatures,
            });
        }
        Ok(stored)
    }

    fn signatures(
        &mut self,
        predicate: PredicateId,
        shared: &mut Shared,
    ) -> Result<Vec<Arc<Signature>>, Stop> {
        let (own, basics) = (&self.predicates.all[predicate], self.universe.basics);
        let result = self.universe.constant(if own.effect == Effect::Failure {
            basics.failure
        } else {
            basics.goal
        });
        let guess = self.universe.constant(basics.guess);
        let mut signature = |args: &Places, result: Ty| -> Result<Arc<Signature>, Stop> {
            let new = Arc::new(Signature::extract(&self.universe.types, args, result, &[]));
            if let Some(known) = shared.get(&Alike(new.clone())) {
                return Ok(known.0.clone());
            }
            self.program.room.take(room::SIGNATURE)?;
            shared.insert(Alike(new.clone()));
            Ok(new)
        };
        Ok(match &own.status {
            Status::Declared(declared) => vec![declared.signature.clone()],
            _ if own.guessed == own.proved => vec![signature(own.shown_args(), result)?],
            _ => vec![signature(&own.proved, result)?, signature(own.shown_args(), guess)?],
        })
    }

    fn definition(
        &self,
        predicate: PredicateId,
        signature: &Arc<Signature>,
        dialect: &Dialect,
    ) -> Option<Definition> {
        let own = Some(&self.predicates.all[predicate])
            .filter(|own| own.module == MAIN && matches!(own.status, Status::Inferred))?;
        let mut callees: Vec<PredicateId> =
            own.clauses.iter().flat_map(|&clause| self.callees(clause)).collect();
        callees.sort_unstable();
        callees.dedup();
        let places = own.clauses.iter().map(|&clause| self.clauses[clause].written.at);
        Some(Definition {
            name: own.name.clone(),
            signature: Arc::downgrade(signature),
            dialect: dialect.clone(),
            clauses: places.map(|at| (self.program.texts[at.text].clone(), at.span)).collect(),
            callees: callees
                .into_iter()
                .map(|callee| self.predicates.all[callee].name.clone())
                .collect(),
        })
    }
}

/// Each predicate takes the place of any with its name and arity.
pub fn store(
    env: &mut Env,
    call: &Call,
    basics: Basics,
    all: &[Stored],
    dialect: &Dialect,
) -> Result<Vec<Edit>, Error> {
    let made = Change::run(env, call, |change| {
        for Stored { name, signatures, .. } in all {
            change.spend(1)?;
            let is_outdated = |old: &Signature| {
                old.args.len() == signatures[0].args.len() && basics.is_predicate(old)
            };
            replace_signatures(change, name, signatures, is_outdated)?;
        }
        super::operators::store(change, basics, dialect)
    });
    Ok(made?.inverse)
}
