//! The schemes of `let` variables, read off the copies that their uses have in the system.

use index_vec::Idx;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::answer::{self, Detail};
use crate::query::present::printer::Printer;
use crate::types::{Inequation, Substitution, Ty, Types};
use crate::typing::{BinderId, Form, Name, Place, SiteId, Sites};

/// Schemes of one overloaded variable that are kept.
const MOST: usize = 4;

#[derive(PartialEq)]
pub struct Scheme {
    /// The parameters that are new at each use.
    own: Vec<Ty>,
    ty: Ty,
    bounds: Vec<Inequation>,
}

impl Scheme {
    /// The parameters of the surroundings have the names that `printer` gives them.
    pub fn print(&self, printer: &mut Printer) -> answer::Scheme {
        let (types, own): (_, FxHashSet<Ty>) = (printer.types, self.own.iter().copied().collect());
        let sides = self.bounds.iter().flat_map(|pair| pair.sides());
        let mut outer: Vec<(Ty, Name)> = Vec::new();
        for part in types.parts(sides.chain([self.ty])) {
            if types.is_param(part) && !own.contains(&part) {
                outer.push((part, printer.name(part)));
            }
        }
        // A scheme is repeated on each line of its scope, so a huge one is cut.
        let mut inner = Printer::new(printer.alphabet, types, &outer, Detail::Brief);
        inner.spelling = printer.spelling;
        let ty = inner.ty(self.ty);
        let (bounds, _) = inner.system(&self.bounds, 2 * MOST);
        let mut own: Vec<Name> = self.own.iter().map(|&param| inner.name(param)).collect();
        own.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        printer.elided |= inner.elided;
        answer::Scheme { own, ty, bounds }
    }
}

/// What the uses of a `let` variable say of it.
#[derive(Default)]
pub struct Uses {
    /// In the body: one scheme, or with overloads in the value, each that is used.
    pub schemes: Vec<Scheme>,
    pub is_recursive: bool,
}

/// The uses of the variables that the first `count` sites bind. `theta` solves `system`.
pub fn uses_of_lets(
    types: &mut Types,
    sites: &Sites,
    system: &[Inequation],
    theta: &mut Substitution,
    count: usize,
) -> FxHashMap<BinderId, Uses> {
    let mut found: FxHashMap<BinderId, Uses> = FxHashMap::default();
    let (mut in_body, mut stock) = (FxHashSet::default(), Vec::new());
    for (id, site) in sites.all.iter_enumerated() {
        if let Some((parent, Place::Body)) = site.parent {
            in_body.extend(sites.form(parent).let_binders());
        }
        if id.index() < count {
            found.extend(sites.form(id).let_binders().map(|binder| (binder, Uses::default())));
        }
        match sites.form(id) {
            Form::Variable(binder) if let Some(uses) = found.get_mut(&binder) => {
                if !in_body.contains(&binder) {
                    uses.is_recursive = true;
                } else if uses.schemes.len() < MOST {
                    let scheme = copied_at(types, sites, system, theta, id, &mut stock);
                    if !uses.schemes.contains(&scheme) {
                        uses.schemes.push(scheme);
                    }
                }
            }
            _ => {}
        }
    }
    found
}

/// The scheme that a use has a copy of. Its own parameters come from `stock`, so that copies are equal.
fn copied_at(
    types: &mut Types,
    sites: &Sites,
    system: &[Inequation],
    theta: &mut Substitution,
    site: SiteId,
    stock: &mut Vec<Ty>,
) -> Scheme {
    let copy = &system[sites.inequations_of(site)];
    let (has, bounds) = (copy[0].low, &copy[1..]);
    let is_new = |ty: Ty| ty.index() >= sites.all[site].mark as usize;

    // An overloaded value ties some new parameters to those of its surroundings.
    let stated: FxHashSet<Inequation> = bounds.iter().copied().collect();
    let mut tied = Vec::new();
    for pair in bounds {
        if types.is_param(pair.low) && !is_new(pair.low) && stated.contains(&pair.converse()) {
            tied.push(pair.high);
        }
    }
    let tied: FxHashSet<Ty> = types.parts(tied).into_iter().collect();

    let mut params = types.parts(bounds.iter().flat_map(|pair| pair.sides()).chain([has]));
    params.retain(|&part| types.is_param(part));
    let (mut own, mut values) = (Vec::new(), Vec::new());
    for param in params {
        if is_new(param) && !tied.contains(&param) {
            if own.len() == stock.len() {
                stock.push(types.param());
            }
            values.push((param, stock[own.len()]));
            own.push(stock[own.len()]);
        } else {
            values.push((param, theta.apply(types, param)));
        }
    }
    let mut general: Substitution = values.into_iter().collect();
    let mut bounds = general.apply_all(types, bounds);
    bounds.retain(|pair| types.parts(pair.sides()).iter().any(|part| own.contains(part)));
    Scheme { ty: general.apply(types, has), own, bounds }
}
