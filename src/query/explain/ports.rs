//! What the two sides of an inequation mean in the term that it comes from.
//!
//! Each subterm gives one inequation, from the type that it has to the type that is asked of it. In `f(x)`,
//! that of `x` goes from `Result(x)` to `Asked(f(x), x, Argument(0))`. A route through a system is a chain of
//! *hops*, each along one inequation, forwards or backwards.

use crate::solve::Hop;
use crate::types::Dir;
use crate::typing::{Place, SiteId, Sites};

/// A *port* is a side of an inequation of a term.
#[derive(Clone, Copy)]
pub enum Port {
    /// What this subterm has.
    Result(SiteId),
    /// What the first subterm asks of the second, which has that place in it.
    Asked(SiteId, SiteId, Place),
    /// What the first subterm or pattern gives to the second, which is a pattern.
    Given(SiteId, SiteId),
    /// What this pattern accepts.
    Accepted(SiteId),
    /// The bound with this number, of this subterm's signature or scheme.
    Bound(SiteId, usize),
    /// The query's own bound, by its index in the system.
    Written(usize),
    /// The type that is stated for the whole term.
    Expected,
}

/// The hop at which a route starts (`side` is `Down`) or ends.
pub fn end_of(hops: &[Hop], side: Dir) -> Option<Hop> {
    if side == Dir::Down { hops.first() } else { hops.last() }.copied()
}

/// Where a hop starts (`end` is `Down`) or arrives.
pub fn port(sites: &Sites, hop: Hop, end: Dir) -> Port {
    let Some((site, bound)) = sites.origin(hop.index) else { return Port::Written(hop.index) };
    if let Some(bound) = bound {
        return Port::Bound(site, bound);
    }
    // A hop that goes backwards starts at the upper side.
    match (end.under(hop.sense), sites.all[site].parent) {
        (Dir::Down, Some((parent, Place::Pattern))) => Port::Given(parent, site),
        (Dir::Up, Some((_, Place::Pattern))) => Port::Accepted(site),
        (Dir::Down, _) => Port::Result(site),
        (Dir::Up, Some((parent, place))) => Port::Asked(parent, site, place),
        (Dir::Up, None) => Port::Expected,
    }
}

impl Port {
    /// The subterm whose signature it belongs to.
    pub fn site(self) -> Option<SiteId> {
        match self {
            Self::Result(site) | Self::Asked(site, ..) | Self::Bound(site, _) => Some(site),
            Self::Given(site, _) | Self::Accepted(site) => Some(site),
            Self::Written(_) | Self::Expected => None,
        }
    }
}

/// The same for the port at one end of a hop.
pub fn port_site(sites: &Sites, hop: Hop, end: Dir) -> Option<SiteId> {
    port(sites, hop, end).site()
}
