//! From a site back to the user's text.

use crate::env::{Body, Env, Sequence, Subject};
use crate::syntax::{Source, Span};
use crate::typing::{Name, SiteId, Symbol};

/// The term that a site is in: the query's own, or that of a definition which was opened.
pub fn body_of<'a>(env: &'a Env, subject: &'a Subject, site: SiteId) -> &'a Body {
    let definition = subject.sites.frame(site).definition.as_ref();
    definition.and_then(|name| env.get(name)?.body.as_deref()).unwrap_or(&subject.claim.body)
}

/// The text that a site is in, and its place there.
pub fn locate<'a>(env: &'a Env, subject: &'a Subject, site: SiteId) -> (&'a Source, Span) {
    let body = body_of(env, subject, site);
    (&body.source, body.spans[subject.sites.all[site].subterm])
}

fn sequence(env: &Env, subject: &Subject, site: SiteId) -> Option<Sequence> {
    body_of(env, subject, site).sequence(subject.sites.all[site].subterm)
}

/// The text of a subterm, cut to `most` characters.
pub fn quote(env: &Env, subject: &Subject, site: SiteId, most: usize) -> String {
    body_of(env, subject, site).quote(subject.sites.all[site].subterm, most)
}

/// The variable, symbol or operator of a subterm, as the user wrote it. A literal, a list, a tuple, a record
/// and a function have none.
fn own_name(env: &Env, subject: &Subject, site: SiteId) -> Option<Name> {
    let Some(symbol) = subject.sites.symbol(site) else {
        return subject.sites.variable(site).cloned();
    };
    match symbol.first() {
        _ if sequence(env, subject, site).is_some() => None,
        Symbol::Named(name)
        | Symbol::Operator(name)
        | Symbol::Method(name)
        | Symbol::Field(name) => Some(name.clone()),
        Symbol::Projection(label) => Some(format!(".{label}").into()),
        Symbol::Construct(own) if !own.kind.name.is_empty() => Some(own.kind.name.into()),
        Symbol::Qualified(_) if subject.sites.frame(site).term.is_curried => {
            Some(symbol.spelling())
        }
        // A class may be written with a shorter name than the symbol has.
        Symbol::Qualified(_) | Symbol::Constructor(_) | Symbol::Varargs(_) => {
            let (source, span) = locate(env, subject, site);
            source.slice(span).split('(').next().map(|written| written.trim_end().into())
        }
        _ => None,
    }
}

/// What a sentence calls a subterm: its own name, or else its text.
pub fn called(env: &Env, subject: &Subject, site: SiteId, most: usize) -> Name {
    own_name(env, subject, site).unwrap_or_else(|| quote(env, subject, site, most).into())
}

/// Whether `called` gives all of a subterm.
pub fn is_nameless(env: &Env, subject: &Subject, site: SiteId, most: usize) -> bool {
    *called(env, subject, site, most) == quote(env, subject, site, most)
}
