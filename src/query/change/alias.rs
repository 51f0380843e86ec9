//! `alias`. Each use of one is replaced as it is read, so only the text of a definition keeps it.

use super::run::Change;
use crate::answer::{Detail, Error, Intent, Namespace, Problem};
use crate::env::{Entry, Role};
use crate::query::present::describe;
use crate::query::read::type_names::look_up;
use crate::query::read::types::Scope;
use crate::syntax::Span;
use crate::syntax::tree::TypeId;
use crate::types::Types;
use crate::typing::{Name, Signature, Symbol};

/// Refuses if a definition is written with the alias, as its text would then mean something else.
fn check_unwritten(change: &Change, span: Span, intent: Intent) -> Result<(), Error> {
    let (env, name) = (&*change.env, change.call.text(span));
    let Some((key, _)) = env.alias(name) else { return Ok(()) };
    let users = env.in_order(env.callers(key));
    match users
        .first()
        .and_then(|(user, entry)| describe::entry(env, user, entry, Detail::Brief).last())
    {
        Some(by) => Err(change.call.error(span, Problem::InUse { name: name.into(), by, intent })),
        None => Ok(()),
    }
}

pub fn declare_alias(change: &mut Change, head: TypeId, body: TypeId) -> Result<(), Error> {
    let (call, node) = (change.call, &change.call.tree[head]);
    let are_parameters =
        |params: &[TypeId]| params.iter().all(|&param| call.tree[param].is_parameter());
    let Some((span, params)) = node.named().filter(|(_, params)| are_parameters(params)) else {
        return Err(call.error(node.span, Problem::NotAnAlias));
    };
    let name = call.text(span);
    if change.env.alphabet.find(name).is_some() {
        return Err(call.error(span, Problem::NameInUse(name.into())));
    }
    for (own, _) in call.tree.nodes(body).1.iter().filter_map(|node| node.named()) {
        if call.text(own) == name {
            return Err(call.error(own, Problem::RecursiveAlias(name.into())));
        }
    }

    let (role, signature) = match short_name(change, params, body)? {
        Some(signature) => (Role::ShortName, signature),
        None => (Role::Alias, abbreviation(change, params, body)?),
    };
    let (key, signatures) = (Symbol::Alias(name.into()), signature.alone());
    if change.env.get(&key).is_some_and(|old| old.role == role && old.has_signatures(&signatures)) {
        return Ok(());
    }
    check_unwritten(change, span, Intent::Change)?;
    let entry = Entry { age: change.env.age_of(&key), role, signatures, body: None };
    change.set_entry(key, Some(entry));
    Ok(())
}

/// `alias L = list` names a constructor, whatever its arguments.
fn short_name(
    change: &Change,
    params: &[TypeId],
    body: TypeId,
) -> Result<Option<Signature>, Error> {
    let (env, node) = (&*change.env, &change.call.tree[body]);
    let is_abbreviation =
        env.alias(change.call.text(node.span)).is_some_and(|(_, entry)| entry.role == Role::Alias);
    if !params.is_empty() || !node.is_bare_name() || is_abbreviation {
        return Ok(None);
    }
    Ok(look_up(env, change.call, node.span, None)?.map(|con| {
        let mut types = Types::default();
        let (ty, _) = env.alphabet.exact_pattern(&mut types, con);
        Signature::extract(&types, &[], ty, &[])
    }))
}

fn abbreviation(change: &mut Change, params: &[TypeId], body: TypeId) -> Result<Signature, Error> {
    let call = change.call;
    let (mut scope, mut args) = (Scope::new(change.env, call), Vec::new());
    for &param in params {
        let (ty, span) = (scope.ty(param)?, call.tree[param].span);
        if args.contains(&ty) {
            return Err(call.error(span, Problem::AssignedTwice(call.text(span).into())));
        }
        args.push(ty);
    }
    let result = scope.ty(body)?;
    let (types, params, overlay) = scope.finish();
    if let Some((_, name)) = params.get(args.len()) {
        return Err(call.error(call.tree[body].span, Problem::UnboundInAlias(name.clone())));
    }
    change.adopt(&overlay, call.proper)?;
    Ok(Signature { types, args, result, bounds: Vec::new(), params, relies_on: Vec::new() })
}

/// `new` must be free.
pub fn rename_alias(change: &mut Change, old: Span, new: Name) -> Result<(), Error> {
    check_unwritten(change, old, Intent::Change)?;
    if let Some((key, entry)) = change.env.alias(change.call.text(old)) {
        let (key, entry) = (key.clone(), entry.clone());
        change.set_entry(key, None);
        change.set_entry(Symbol::Alias(new), Some(entry));
    }
    Ok(())
}

pub fn drop_alias(change: &mut Change, span: Span) -> Result<(), Error> {
    let Some((key, _)) = change.env.alias(change.call.text(span)) else {
        return Err(change.call.unknown(span, Namespace::Alias, change.env.alias_names()));
    };
    check_unwritten(change, span, Intent::Drop)?;
    change.set_entry(key.clone(), None);
    Ok(())
}
