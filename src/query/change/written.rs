//! What a declaration says about a name, and what is declared under it already.

use super::run::Change;
use crate::answer::{self, Detail, Error, Intent, Limit, Namespace, Problem};
use crate::env::{Entry, Role};
use crate::limits;
use crate::query::present::describe;
use crate::syntax::Span;
use crate::syntax::tree::{Declaration, Member, Shape, Sort};
use crate::types::{Con, Variance};
use crate::typing::Symbol;

/// The variance that is written; `None` for a bare name.
pub fn written_variance(
    change: &Change,
    item: &Declaration,
) -> Result<Option<Vec<Variance>>, Error> {
    let too_many = || change.call.error(item.span, Problem::Limit(Limit::Arity));
    match &item.shape {
        Shape::Bare => Ok(None),
        Shape::Variance(variance) if variance.len() > limits::ARITY => Err(too_many()),
        Shape::Variance(variance) => Ok(Some(variance.clone())),
        Shape::Arity(span)
            if !change.call.text(*span).bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            Err(change.call.error(*span, Problem::NotAnArity))
        }
        Shape::Arity(span) => {
            let arity =
                change.call.text(*span).parse().ok().filter(|&arity| arity <= limits::ARITY);
            Ok(Some(vec![Variance::Co; arity.ok_or_else(too_many)?]))
        }
    }
}

/// The name of a member that has no arguments written.
pub fn bare_name(change: &Change, member: &Member) -> Option<Span> {
    match member {
        Member::Shaped(item) => Some(item.name),
        Member::Type(ty) => {
            let node = &change.call.tree[*ty];
            let alias = change.env.alias(change.call.text(node.span));
            (node.is_bare_name() && alias.is_none_or(|(_, entry)| entry.role != Role::Alias))
                .then_some(node.span)
        }
    }
}

/// The entry that `span` names, if it is of that sort.
pub fn find_entry(change: &Change, sort: Sort, span: Span) -> Result<(Symbol, Entry), Error> {
    let (env, name) = (&*change.env, change.call.text(span));
    let is_of_sort = |entry: &Entry| match sort {
        Sort::Sig => entry.role == Role::Sig,
        Sort::Var => entry.role == Role::Var,
        Sort::Def | Sort::Type => entry.body.is_some(),
    };
    let found = env.written(name).filter(|(_, entry)| is_of_sort(entry));
    found.map(|(name, entry)| (name.clone(), entry.clone())).ok_or_else(|| {
        let role = [Role::Def, Role::Sig, Role::Var, Role::Def][sort as usize];
        let nearest =
            env.symbol_spellings().nearest(name, |other| env.find(other).is_some_and(is_of_sort));
        change.call.error(
            span,
            Problem::UnknownName { among: Namespace::Symbol(role), name: name.into(), nearest },
        )
    })
}

/// Refuses if a declaration has `con` written in it. An inferred signature just follows.
pub fn check_unused(change: &Change, con: Con, span: Span, intent: Intent) -> Result<(), Error> {
    let (env, alphabet, dropping) = (&*change.env, &change.env.alphabet, intent == Intent::Drop);
    let is_written = |entry: &Entry| {
        entry.role != Role::Def
            || entry.body.iter().any(|body| body.mentions().any(|other| other == con))
    };
    let users = env
        .users(con)
        .filter_map(|name| env.get_with_symbol(name))
        .filter(|(_, entry)| is_written(entry));
    let symbol = users.min_by_key(|(_, entry)| entry.age).and_then(|(name, entry)| {
        let mut described = describe::entry(env, name, entry, Detail::Brief);
        let at = entry.signatures.iter().position(|own| own.mentions().any(|other| other == con));
        match at {
            Some(at) if entry.role != Role::Def => described.nth(at),
            _ => described.last(),
        }
    });
    let fact = || {
        let uses = |&(low, high, template): &(Con, Con, &crate::types::Template)| match dropping {
            true => low != con && template.mentions().any(|other| other == con),
            false => low == con || high == con || template.mentions().any(|other| other == con),
        };
        let (low, high) = alphabet
            .templated()
            .into_iter()
            .find(uses)
            .map(|(low, high, _)| (low, high))
            .or_else(|| (!dropping && env.end_at(con).is_some()).then_some((con, con)))?;
        Some(answer::Declaration::Fact(describe::fact(alphabet, low, high)))
    };
    let may_have_fact = !dropping || alphabet.is_mentioned(con);
    let by = symbol.or_else(|| may_have_fact.then(fact).flatten());
    by.map_or(Ok(()), |by| {
        Err(change
            .call
            .error(span, Problem::InUse { name: alphabet.name(con).clone(), by, intent }))
    })
}
