//! From the ends of an inequation back to the term's text.

use crate::env::{Body, Env, Subject};
use crate::solve::Hop;
use crate::syntax::{Source, Span};
use crate::types::Dir;
use crate::typing::{Place, SiteId, Sites};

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

/// The text that a site is in, and its place there.
pub fn locate<'a>(env: &'a Env, subject: &'a Subject, site: SiteId) -> (&'a Source, Span) {
    let defined = subject
        .sites
        .frame(site)
        .definition
        .as_ref()
        .and_then(|name| env.get(name)?.body.as_deref());
    let body: &Body = defined.unwrap_or(&subject.claim.body);
    (&body.source, body.spans[subject.sites.all[site].subterm])
}

pub fn quote(env: &Env, subject: &Subject, site: SiteId, most: usize) -> String {
    let (source, span) = locate(env, subject, site);
    source.quote(span, most)
}
