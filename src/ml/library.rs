//! `use ml`. `library.mli` has the types of the library, which are all that checking needs.

use std::sync::Arc;

use super::basics::{Basics, SHORT, TYPES};
use super::file;
use super::idiom::IDIOM;
use super::syntax::command::Commands;
use crate::answer::{Declaration, Error, Problem};
use crate::env::{Edit, Env, Notation, Overlay};
use crate::query::{self, Call, Change};
use crate::watch::Halt;

pub const INTERFACE: &str = include_str!("library.mli");

fn clash(call: &Call, own: &Declaration) -> Error {
    call.refuse(Problem::Clash("use ml".to_owned(), format!("the session has `{own}`")))
}

/// Declares the types that ML's own forms need. One that is there already must be the same.
fn declare_basics(change: &mut Change) -> Result<(), Error> {
    let call = change.call;
    for (name, variance) in TYPES {
        match change.env.alphabet.find(name) {
            None => _ = change.add_type(name, call.proper, variance.to_vec())?,
            Some(con) if change.env.alphabet.written_variance(con) == variance => {}
            Some(con) => {
                return Err(clash(
                    call,
                    &Declaration::Type(query::shape(&change.env.alphabet, con)),
                ));
            }
        }
    }
    let mut overlay = Overlay::default();
    for length in 2..=SHORT {
        overlay.tuple(change.env, length);
    }
    change.adopt(&overlay, call.proper)
}

/// `opening` is the script of what the session has so far. Returns the edits that take it all back.
pub fn install(env: &mut Env, call: &Call, opening: String) -> Result<Vec<Edit>, Error> {
    let has_older_symbols = env.functions().next().is_some();
    let mut inverse = Change::run(env, call, declare_basics)?.inverse;
    let outcome = declare_library(env, call, has_older_symbols, &mut inverse);
    match (outcome, &mut env.notation) {
        (Ok(first_age), Some(notation)) => {
            (notation.first_age, notation.opening) = (first_age, (opening + "use ml\n").into());
            Ok(inverse)
        }
        (outcome, _) => {
            env.revert(inverse);
            Err(outcome.err().unwrap_or_else(|| call.halted(Halt::Fault)))
        }
    }
}

/// Returns the age after it.
fn declare_library(
    env: &mut Env,
    call: &Call,
    has_older_symbols: bool,
    inverse: &mut Vec<Edit>,
) -> Result<u64, Error> {
    let basics =
        Basics::new(&env.alphabet, has_older_symbols).ok_or_else(|| call.halted(Halt::Fault))?;
    inverse.push(env.apply(Edit::Notation(Some(Box::new(Notation::new(
        &Commands,
        &IDIOM,
        Arc::new(basics),
    ))))));
    let (findings, mut edits, _) = file::check(env, call, INTERFACE, None)?;
    // The journal starts after the library.
    let journal =
        edits.iter().position(|edit| matches!(edit, Edit::Journal(_))).unwrap_or(edits.len());
    env.revert(edits.split_off(journal));
    inverse.append(&mut edits);
    if let Some(report) = findings.reports.into_iter().next() {
        return Err(call.refuse(Problem::Clash("use ml".to_owned(), report.message)));
    }
    let hidden = env
        .all_in_order()
        .into_iter()
        .find(|(symbol, _)| has_older_symbols && env.is_hidden(symbol));
    match hidden.and_then(|(symbol, _)| query::declarations_of(env, symbol).into_iter().next()) {
        Some(own) => Err(clash(call, &own)),
        None => Ok(env.next_age()),
    }
}
