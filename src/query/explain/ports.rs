//! From the ends of an inequation back to the term's text.

use crate::env::{Body, Env, Subject};
use crate::solve::Hop;
use crate::syntax::{Source, Span};
use crate::types::Dir;
use crate::typing::{Form, Name, Place, SiteId, Sites};

/// A *port* is a side of an inequation of a term.
#[derive(Clone, Copy)]
pub enum Port {
    /// What this subterm has.
    Result(SiteId),
    /// What the first subterm asks of the second, which has that place in it.
    Asked(SiteId, SiteId, Place),
    /// The bound with this number, of this subterm's signature or scheme.
    Bound(SiteId, usize),
    /// The query's own bound, by its index in the system.
    Written(usize),
    Expected,
}

/// The hop at which a route starts (`side` is `Down`) or ends.
pub fn end_of(hops: &[Hop], side: Dir) -> Option<Hop> {
    if side == Dir::Down { hops.first() } else { hops.last() }.copied()
}

/// Where a hop starts (`end` is `Down`) or arrives.
pub fn port(sites: &Sites, hop: Hop, end: Dir) -> Port {
    match (sites.origin(hop.index), end.under(hop.sense)) {
        (None, _) => Port::Written(hop.index),
        (Some((site, Some(bound))), _) => Port::Bound(site, bound),
        (Some((site, None)), Dir::Down) => Port::Result(site),
        (Some((site, None)), Dir::Up) => sites.all[site]
            .parent
            .map_or(Port::Expected, |(parent, place)| Port::Asked(parent, site, place)),
    }
}

/// The subterm whose signature that port belongs to.
pub fn port_site(sites: &Sites, hop: Hop, end: Dir) -> Option<SiteId> {
    match port(sites, hop, end) {
        Port::Result(site) | Port::Asked(site, ..) | Port::Bound(site, _) => Some(site),
        Port::Written(_) | Port::Expected => None,
    }
}

fn body_of<'a>(env: &'a Env, subject: &'a Subject, site: SiteId) -> &'a Body {
    let definition = subject.sites.frame(site).definition.as_ref();
    definition.and_then(|name| env.get(name)?.body.as_deref()).unwrap_or(&subject.claim.body)
}

/// What the user calls a subterm: its symbol, variable or operator as it is written, or else its text.
pub fn called(env: &Env, subject: &Subject, site: SiteId, most: usize) -> Name {
    let (source, span) = locate(env, subject, site);
    let Some(name) = subject.sites.name(site) else {
        return quote(env, subject, site, most).into();
    };
    let (text, last) = (source.slice(span), name.rsplit('.').next().unwrap_or(name));
    let is_call = matches!(subject.sites.form(site), Form::Call { .. });
    match name.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        Some(operator) => operator.into(),
        None if name.starts_with("….") => name["…".len()..].into(),
        None if name.starts_with('.') && !name.starts_with(".lambda.") => last.into(),
        None if name.starts_with(['.', '…']) || name.contains(' ') => {
            quote(env, subject, site, most).into()
        }
        None if !is_call || text.starts_with(&**name) => name.clone(),
        // A static method or a constructor, by the name that its class is written with.
        None if name.contains('.') => text[..text.find('(').unwrap_or(text.len())].into(),
        None if text.starts_with(char::is_alphanumeric)
            && !body_of(env, subject, site).rests.contains(&subject.sites.all[site].subterm) =>
        {
            name.clone()
        }
        None => quote(env, subject, site, most).into(),
    }
}

/// The text that a site is in, and its place there.
pub fn locate<'a>(env: &'a Env, subject: &'a Subject, site: SiteId) -> (&'a Source, Span) {
    let body = body_of(env, subject, site);
    (&body.source, body.spans[subject.sites.all[site].subterm])
}

/// Whether a subterm has no name of its own, as a list, a tuple or a record.
pub fn is_nameless(env: &Env, subject: &Subject, site: SiteId, most: usize) -> bool {
    *called(env, subject, site, most) == quote(env, subject, site, most)
}

pub fn quote(env: &Env, subject: &Subject, site: SiteId, most: usize) -> String {
    let (source, span) = locate(env, subject, site);
    let is_rest =
        body_of(env, subject, site).rests.binary_search(&subject.sites.all[site].subterm).is_ok();
    let opener = match is_rest {
        true if source.slice(span).ends_with(']') => "[",
        true => "(",
        false => "",
    };
    opener.to_owned() + &source.quote(span, most)
}
