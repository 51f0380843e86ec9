//! Which constructor a name in a type stands for.

use std::borrow::Cow;

use crate::answer::{Error, Namespace, Problem};
use crate::env::{Env, Role};
use crate::query::present::describe;
use crate::query::request::Request;
use crate::syntax::Span;
use crate::types::Con;

/// The constructors that `name` may mean: the one that has it as its whole name or its short name,
/// or else all whose names end in it.
pub fn candidates(env: &Env, name: &str) -> smallvec::SmallVec<[Con; 2]> {
    if let Some(con) = env.alphabet.find(name) {
        return smallvec::smallvec![con];
    }
    if let Some((_, entry)) = env.alias(name).filter(|(_, entry)| entry.role == Role::ShortName) {
        return entry.signature().types.head(entry.signature().result).into_iter().collect();
    }
    let mut found: smallvec::SmallVec<[Con; 2]> = env.alphabet.ending_in(name).collect();
    found.sort_unstable();
    found
}

/// The one constructor that the name at `span` means. If it is written with `arity` arguments, that
/// may tell namesakes apart.
pub fn look_up(
    env: &Env,
    call: &Request,
    span: Span,
    arity: Option<usize>,
) -> Result<Option<Con>, Error> {
    let name = call.text(span);
    let found = candidates(env, name);
    if found.len() < 2 {
        return Ok(found.first().copied());
    }
    let mut fitting =
        found.iter().filter(|&&con| Some(env.alphabet.written_variance(con).len()) == arity);
    match (fitting.next(), fitting.next()) {
        (Some(&only), None) if arity != Some(0) => Ok(Some(only)),
        _ => Err(call.error(
            span,
            Problem::AmbiguousType(name.into(), describe::names(&env.alphabet, &found)),
        )),
    }
}

/// A type's name, where declaring the type would be no remedy.
pub fn find_declared(env: &Env, call: &Request, span: Span) -> Result<Con, Error> {
    look_up(env, call, span, None)?.ok_or_else(|| {
        let name = call.text(span);
        let nearest = env.type_spellings().nearest(name, |_| true);
        call.error(
            span,
            Problem::UnknownName { among: Namespace::Type, name: name.into(), nearest },
        )
    })
}

/// A parameter's name with a straight quote.
pub fn parameter_name(text: &str) -> Cow<'_, str> {
    text.strip_prefix(['‘', '’']).map_or(Cow::Borrowed(text), |rest| Cow::Owned(format!("'{rest}")))
}
