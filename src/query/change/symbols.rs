//! `sig`, `var`, `overload` and `literal`.

use std::sync::Arc;

use super::run::Change;
use super::written::find_entry;
use crate::answer::{Detail, Error, Limit, Missing, Namespace, Problem, Remark};
use crate::env::{Edit, Entry, Query, Role};
use crate::limits;
use crate::query::explain::fault::explain;
use crate::query::present::describe;
use crate::query::read::claim::name_taken;
use crate::query::read::types::Scope;
use crate::solve::{self, Effort, Outcome, Wishes};
use crate::syntax::Span;
use crate::syntax::tree::{self, Sort, TypeId};
use crate::typing::{Literal, Signature, Signatures, Symbol};

pub fn read_signature(change: &mut Change, written: &tree::Signature) -> Result<Signature, Error> {
    let (env, call) = (&*change.env, change.call);
    let mut scope = Scope::new(env, call);
    let args = written.args.iter().map(|&arg| scope.ty(arg)).collect::<Result<_, _>>()?;
    let result = scope.ty(written.result)?;
    let (bounds, spans): (Vec<_>, Vec<Span>) =
        scope.inequations(&written.bounds)?.into_iter().unzip();
    let (types, params, overlay) = scope.finish();
    if let Some(span) = spans.iter().copied().reduce(Span::to) {
        let mut copy = types.clone();
        let outcome =
            solve::solve(overlay.over(env), &mut copy, &bounds, &Wishes::default(), &call.watch);
        if let Outcome::Refuted(refutation) =
            outcome.map_err(|halt| call.error(span, Problem::Halted(halt)))?
        {
            let mut query = Query {
                source: call.source.clone(),
                overlay,
                types: copy,
                params,
                system: bounds,
                spans,
                subject: None,
            };
            let (explanation, _) =
                explain(env, &mut query, refutation, Effort::Brief, Detail::Brief, &call.watch);
            return Err(call.error(span, Problem::UnsolvableBounds(Box::new(explanation))));
        }
    }
    change.adopt(&overlay, call.proper)?;
    Ok(Signature { types, args, result, bounds, params, relies_on: Vec::new() })
}

/// Gives `name` these signatures in place of any that it has. A definition stays, and must meet them.
fn replace(change: &mut Change, name: Symbol, role: Role, signatures: Signatures) {
    let body = change.env.get(&name).and_then(|old| old.body.clone());
    let entry = Entry { age: change.env.age_of(&name), role, signatures, body };
    change.set_entry(name, Some(entry));
}

pub fn declare_symbols(
    change: &mut Change,
    role: Role,
    names: &[Span],
    written: &tree::Signature,
) -> Result<(), Error> {
    let (signatures, mut replaced) = (read_signature(change, written)?.alone(), Vec::new());
    for &span in names {
        change.spend(1)?;
        let name = change.env.symbol_for(change.call.text(span));
        if let Some(old) = change.env.get(&name) {
            if (old.role == Role::Var) != (role == Role::Var) {
                return Err(name_taken(change.call, span, old));
            }
            let old = describe::signatures(change.env, old, Detail::Brief);
            replaced.extend(old.into_iter().map(|own| (name.spelling(), own)));
        }
        replace(change, name, role, signatures.clone());
        if change.env.bytes() > limits::DECLARATION_BYTES {
            break;
        }
    }
    if !replaced.is_empty() {
        change.made.remarks.push(Remark::Replaces(replaced));
    }
    Ok(())
}

/// Whether two signatures differ at most in the names of their parameters.
fn is_same(first: &Signature, second: &Signature) -> bool {
    let tidy = |own: &Signature| Signature::extract(&own.types, &own.args, own.result, &own.bounds);
    let head = |own: &Signature| own.args.first().and_then(|&arg| own.types.head(arg));
    first.args.len() == second.args.len()
        && head(first) == head(second)
        && tidy(first).is_like(&tidy(second))
}

pub fn overload(
    change: &mut Change,
    names: &[Span],
    written: &tree::Signature,
) -> Result<(), Error> {
    let signature = Arc::new(read_signature(change, written)?);
    for &span in names {
        let name = change.env.symbol_for(change.call.text(span));
        change.spend(1)?;
        let Some(old) = change.env.get(&name) else {
            replace(change, name, Role::Sig, vec![signature.clone()].into());
            continue;
        };
        let (all, count) = (&old.signatures, old.signatures.len());
        if old.role == Role::Var {
            return Err(name_taken(change.call, span, old));
        } else if all.may_have(&signature) && all.iter().any(|old| is_same(old, &signature)) {
            continue;
        } else if count >= limits::OVERLOADS {
            return Err(change.call.error(span, Problem::Limit(Limit::Overloads)));
        } else if old.role != Role::Sig {
            replace(change, name.clone(), Role::Sig, all.clone());
        }
        change.reach.definitions.push(name.clone());
        change.reach.symbols.push(name.clone());
        change.edit(Edit::overload(name, count, signature.clone()));
    }
    Ok(())
}

pub fn drop_overload(
    change: &mut Change,
    span: Span,
    written: &tree::Signature,
) -> Result<(), Error> {
    let (name, entry) = find_entry(change, Sort::Sig, span)?;
    let unwanted = read_signature(change, written)?;
    let rest: Signatures =
        entry.signatures.iter().filter(|own| !is_same(own, &unwanted)).cloned().collect();
    if rest.len() == entry.signatures.len() {
        let declared = describe::signatures(change.env, &entry, Detail::Brief);
        return Err(change.call.error(span, Problem::NoSuchOverload(name.spelling(), declared)));
    } else if rest.is_empty() {
        return super::drop::drop_symbol(change, Sort::Sig, span);
    }
    change.reach.narrows = true;
    replace(change, name, Role::Sig, rest);
    Ok(())
}

fn literal_kind(change: &Change, span: Span) -> Result<Literal, Error> {
    let kind = Literal::ALL
        .into_iter()
        .find(|kind| kind.word().eq_ignore_ascii_case(change.call.text(span)));
    kind.ok_or_else(|| {
        change.call.unknown(span, Namespace::Literal, Literal::ALL.map(Literal::word))
    })
}

pub fn declare_literal(change: &mut Change, kind: Span, ty: TypeId) -> Result<(), Error> {
    let name = Symbol::Literal(literal_kind(change, kind)?);
    let signature = read_signature(
        change,
        &tree::Signature { args: Vec::new(), result: ty, bounds: Vec::new() },
    )?;
    if let Some(old) = change.env.get(&name) {
        let old = describe::signatures(change.env, old, Detail::Brief).remove(0);
        change.made.remarks.push(Remark::Replaces(vec![(name.spelling(), old)]));
    }
    replace(change, name, Role::Sig, signature.alone());
    Ok(())
}

pub fn drop_literal(change: &mut Change, kind: Span) -> Result<(), Error> {
    let name = Symbol::Literal(literal_kind(change, kind)?);
    if change.env.get(&name).is_none() {
        return Err(change.call.error(kind, Problem::Undeclared(Missing::Symbol(name))));
    }
    change.reach.narrows = true;
    change.set_entry(name, None);
    Ok(())
}
