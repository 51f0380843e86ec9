//! `type`, `sig` and `var`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::run::Change;
use super::written::{check_unused, written_variance};
use crate::answer::{Detail, Error, Intent, Problem, Remark};
use crate::env::{Edit, Entry, Query, Role};
use crate::query::explain::fault::explain;
use crate::query::present::{describe, printer};
use crate::query::read::term::name_taken;
use crate::query::read::types::Scope;
use crate::solve::{self, Effort, Outcome, Wishes};
use crate::syntax::Span;
use crate::syntax::tree::{self, Declaration};
use crate::typing::{Name, Signature};

pub fn declare_types(change: &mut Change, items: &[Box<Declaration>]) -> Result<(), Error> {
    let (mut changed, mut seen) = (Vec::new(), FxHashMap::default());
    for item in items {
        change.spend(1)?;
        let (name, variance) =
            (change.call.text(item.name), written_variance(change, item)?.unwrap_or_default());
        if items.len() > 1 && *seen.entry(name).or_insert_with(|| variance.clone()) != variance {
            return Err(change.call.error(item.span, Problem::DeclaredTwice(name.into())));
        }
        match change.env.alphabet.find(name) {
            None => _ = change.add_type(name, item.name, variance)?,
            Some(con) if change.env.alphabet.variance(con) == variance => {}
            Some(con) => {
                if change.env.alphabet.arity(con) != variance.len() {
                    check_unused(change, con, item.span, Intent::ChangeArity)?;
                }
                changed.push((con, item.span, describe::shape(&change.env.alphabet, con)));
                change.edit(Edit::Variance(con, variance));
            }
        }
    }
    // Only now: two changes together may be valid where either alone is not.
    let mut shapes = Vec::new();
    for (con, span, before) in changed {
        change
            .env
            .alphabet
            .check_constructor(con, &change.watch)
            .map_err(|violation| change.refusal(span, &violation))?;
        shapes.push([describe::shape(&change.env.alphabet, con), before]);
        change.reach.types.push(con);
        change.reach.narrows = true;
    }
    if !shapes.is_empty() {
        change.made.remarks.push(Remark::Changed(shapes));
    }
    Ok(())
}

fn read_signature(change: &Change, written: &tree::Signature) -> Result<Signature, Error> {
    let (env, call) = (&*change.env, change.call);
    let mut scope = Scope::new(env, call);
    let args = written.args.iter().map(|&arg| scope.ty(arg)).collect::<Result<_, _>>()?;
    let result = scope.ty(written.result)?;
    let (bounds, spans): (Vec<_>, Vec<Span>) =
        scope.inequations(&written.bounds)?.into_iter().unzip();
    let (types, params, overlay) = scope.finish();
    if let [first, ..] = spans[..] {
        let mut copy = types.clone();
        let outcome =
            solve::solve(&env.alphabet, &mut copy, &bounds, &Wishes::default(), &call.watch);
        let span = spans.iter().fold(first, |all, &span| all.to(span));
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
    Ok(Signature { types, args, result, bounds, params, relies_on: Vec::new() })
}

pub fn declare_symbols(
    change: &mut Change,
    role: Role,
    names: &[Span],
    written: &tree::Signature,
) -> Result<(), Error> {
    let (signature, mut replaced) = (Arc::new(read_signature(change, written)?), Vec::new());
    for &span in names {
        change.spend(1)?;
        let (name, mut body): (Name, _) = (change.call.text(span).into(), None);
        if let Some(old) = change.env.get(&name) {
            if (old.role == Role::Var) != (role == Role::Var) {
                return Err(name_taken(change.call, span, old));
            }
            replaced.push((
                name.clone(),
                printer::signature(&change.env.alphabet, &old.signature, Detail::Brief),
            ));
            body = old.body.clone();
            change.reach.definitions.push(name.clone());
            change.reach.symbols.push(name.clone());
        }
        let entry =
            Entry { age: change.env.age_of(&name), role, signature: signature.clone(), body };
        change.edit(Edit::symbol(name, Some(entry)));
        if change.env.bytes() > crate::limits::DECLARATION_BYTES {
            break;
        }
    }
    if !replaced.is_empty() {
        change.made.remarks.push(Remark::Replaces(replaced));
    }
    Ok(())
}
