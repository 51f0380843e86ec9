//! `rename`.

use std::sync::Arc;

use super::alias::rename_alias;
use super::run::Change;
use super::written::find_entry;
use crate::answer::{Error, Problem};
use crate::env::{Body, Edit, Entry};
use crate::query::read::type_names::find_declared;

use crate::syntax::Span;
use crate::syntax::tree::Sort;
use crate::typing::{Name, Symbol};

pub fn rename(change: &mut Change, sort: Option<Sort>, old: Span, new: Span) -> Result<(), Error> {
    let (call, name): (_, Name) = (change.call, change.call.text(new).into());
    let is_alias = change.env.alias(call.text(old)).is_some();
    let is_type = || is_alias || find_declared(change.env, call, old).is_ok();
    let found = match (sort, change.env.written(call.text(old))) {
        (None, Some(_)) if is_alias || change.env.alphabet.find(call.text(old)).is_some() => {
            return Err(call.error(old, Problem::TwoSorts(call.text(old).into())));
        }
        (None, Some((name, entry))) => Some((name.clone(), entry.clone())),
        (None, None) if !is_type() => {
            return Err(crate::query::show::unknown_anything(change.env, call, old, &[]));
        }
        (None | Some(Sort::Type), _) => None,
        (Some(sort), _) => Some(find_entry(change, sort, old)?),
    };
    let is_taken = match found {
        Some(_) => change.env.find(&name).is_some(),
        None => {
            change.env.alphabet.find(&name).is_some()
                || change.env.alias(&name).is_some()
                || !Symbol::written(&name).is_plain()
        }
    };
    if is_taken {
        return Err(call.error(new, Problem::NameInUse(name)));
    }
    match found {
        Some((old, entry)) => rename_symbol(change, old, entry, Symbol::written(&name), new),
        None if is_alias => rename_alias(change, old, name),
        None => {
            let con = find_declared(change.env, call, old)?;
            let has_it = |user: &&Symbol| {
                change
                    .env
                    .get(user)
                    .and_then(|entry| entry.body.as_ref())
                    .is_some_and(|body| body.implied_types.contains(&con))
            };
            let is_by_name =
                change.env.end_at(con).is_none() && change.env.alphabet.function() != Some(con);
            if is_by_name && let Some(user) = change.env.users(con).filter(has_it).min() {
                return Err(
                    call.error(old, Problem::InNotation(call.text(old).into(), user.spelling()))
                );
            }
            // Definitions find the constructor of function types by its name.
            if change.env.alphabet.function() == Some(con) {
                change.reach.types.push(con);
            }
            change.edit(Edit::Rename(con, name));
            Ok(())
        }
    }
}

fn rename_symbol(
    change: &mut Change,
    old: Symbol,
    entry: Entry,
    new: Symbol,
    span: Span,
) -> Result<(), Error> {
    let callers: Vec<(Symbol, Entry)> = change
        .env
        .in_order(change.env.callers(&old))
        .into_iter()
        .map(|(name, entry)| (name.clone(), entry.clone()))
        .collect();
    let written = new.spelling();
    if entry.body.as_ref().is_some_and(|body| body.term.is_curried) {
        return Err(change.call.error(span, Problem::InNotation(old.spelling(), old.spelling())));
    }
    change.edit(Edit::symbol(old.clone(), None));
    for (name, mut entry) in [(new.clone(), entry)].into_iter().chain(callers) {
        if let Some(body) =
            entry.body.as_mut().filter(|body| body.term.symbols.iter().any(|symbol| *symbol == old))
        {
            if body.implied_symbols.iter().any(|&symbol| body.term.symbols[symbol] == old) {
                return Err(change
                    .call
                    .error(span, Problem::InNotation(old.spelling(), name.spelling())));
            } else if body.term.binders.iter().any(|binder| binder.name == written) {
                return Err(change.call.error(span, Problem::Captured(written, name.spelling())));
            }
            if body.may_misread(&written) {
                change.respelled.push(name.clone());
            }
            let Body { term, .. } = Arc::make_mut(body);
            for symbol in Arc::make_mut(term).symbols.iter_mut().filter(|symbol| **symbol == old) {
                *symbol = new.clone();
            }
        }
        change.edit(Edit::symbol(name, Some(entry)));
    }
    Ok(())
}
