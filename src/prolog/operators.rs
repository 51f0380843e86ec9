//! The operators that programs have declared. The session has each as a `Fixity`, so that it is undone,
//! reloaded and saved like any other declaration.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::declare::LONGEST;
use super::read::Dialect;
use super::universe::Basics;
use crate::answer::Error;
use crate::env::{Entry, Env, Role};
use crate::query::Change;
use crate::types::Types;
use crate::typing::{Fixity, Signature, Symbol};

/// The standard syntax, with the session's operators.
pub fn dialect(env: &Env) -> Dialect {
    let mut dialect = Dialect::default();
    for own in env.fixities().collect::<BTreeSet<&Arc<Fixity>>>() {
        dialect.declare(own.priority, &own.associativity, &own.name);
    }
    dialect
}

/// Makes the session's operators those of `dialect`.
pub fn store(change: &mut Change, basics: Basics, dialect: &Dialect) -> Result<(), Error> {
    // A saved session declares an operator as a constant of this type.
    let mut types = Types::default();
    let goal = types.app(basics.goal, &[]);
    let signatures = Signature::extract(&types, &[], goal, &[]).alone();

    let mut outdated: BTreeSet<Arc<Fixity>> = change.env.fixities().cloned().collect();
    for (name, priority, associativity) in dialect.changes() {
        change.spend(1)?;
        let own =
            Arc::new(Fixity { priority, associativity: associativity.into(), name: name.into() });
        if !outdated.remove(&own) && name.len() <= LONGEST {
            let symbol = Symbol::Fixity(own);
            let age = change.env.age_of(&symbol);
            change.set_entry(
                symbol,
                Some(Entry { age, role: Role::Sig, signatures: signatures.clone(), body: None }),
            );
        }
    }
    for own in outdated {
        change.set_entry(Symbol::Fixity(own), None);
    }
    Ok(())
}
