//! What is true of a subterm of an ill-typed term.
//!
//! The system says only that `λy:bool. y` has a `bool -> β` with `bool ⪯ β`. To state a type that it
//! really has, we solve its inequations without its *link*, the one to what is asked of it.

use std::ops::Range;

use index_vec::Idx;
use rustc_hash::FxHashMap;

use crate::budget;
use crate::env::{Env, Query};
use crate::solve::{self, Outcome, Principal, Refutation, Wish, Wishes};
use crate::types::{Alphabet, Dir, Inequation, Ty, Types};
use crate::typing::{Form, Name, SiteId, Sites};
use crate::watch::{Halt, Watch};

/// The best typing of a subterm that needs no bounds.
#[derive(Default)]
pub struct Typed {
    /// What types of the system are in it. The others stay as they are.
    images: FxHashMap<Ty, Ty>,
    /// Its parameters that are not free to choose: each is the user's, or the type of this variable.
    pub named: Vec<(Ty, Name)>,
}

impl Typed {
    pub fn image(&self, ty: Ty) -> Ty {
        self.images.get(&ty).copied().unwrap_or(ty)
    }
}

pub struct Subterms<'a> {
    alphabet: &'a Alphabet,
    types: &'a mut Types,
    system: &'a [Inequation],
    sites: &'a Sites,
    params: &'a [(Ty, Name)],
    watch: &'a Watch,
}

impl<'a> Subterms<'a> {
    pub fn of(env: &'a Env, query: &'a mut Query, watch: &'a Watch) -> Option<Self> {
        let Query { overlay, types, system, params, subject, .. } = query;
        let sites = &subject.as_ref()?.sites;
        Some(Self { alphabet: overlay.over(env), types, system, sites, params, watch })
    }

    /// Whether a subterm is proved to have no type, or to use a variable from a term that has none.
    pub fn is_ill_typed(&self, site: SiteId) -> bool {
        self.refute(&self.grounds(site)).is_some()
    }

    /// The system as far as it must be read, from the inside out, to be unsolvable. Each subterm whose
    /// link is in that part has a type. The rest is made trivial, so that indices keep their meaning.
    pub fn up_to_first_fault(&self) -> Option<(Vec<Inequation>, Refutation)> {
        let order = self.reading_order();
        let (mut solvable, mut unsolvable, mut refutation) = (0, order.len(), None);
        while solvable + 1 < unsolvable {
            let middle = usize::midpoint(solvable, unsolvable);
            match self.refute(&order[..middle]) {
                Some(found) => (unsolvable, refutation) = (middle, Some(found)),
                None => solvable = middle,
            }
        }
        let mut system = self.system.to_vec();
        for &at in &order[unsolvable..] {
            system[at].high = system[at].low;
        }
        Some((system, refutation?))
    }

    /// The typing of a subterm, with the images of `wanted`. `None` if a short search finds none.
    pub fn typed(&mut self, site: SiteId, wanted: &[Ty]) -> Option<Typed> {
        if self.types.is_closed(self.has(site)) {
            return Some(Typed::default());
        }
        // The rest of the term says most about the variables, unless it has another fault.
        if self.has_open_variable(site) {
            let mut all: Vec<usize> = (0..self.system.len()).collect();
            all.remove(self.link(site));
            if let Some(typed) = self.typed_under(&all, site, wanted) {
                return Some(typed);
            }
        }
        self.typed_under(&self.grounds(site), site, wanted)
    }

    fn typed_under(&mut self, indices: &[usize], site: SiteId, wanted: &[Ty]) -> Option<Typed> {
        let (has, outer) = (self.has(site), self.outer_params(site));
        let mut kept = vec![Wish::least(has)];
        for &(ty, _) in &outer {
            kept.extend(Dir::BOTH.map(|end| Wish { ty, end }));
        }
        let mut named: Vec<Ty> = wanted.iter().copied().chain([has]).collect();
        let count = named.len();
        named.extend(outer.iter().map(|&(ty, _)| ty));

        let system = indices.iter().map(|&at| self.system[at]).collect();
        let (typing, watch) = (Principal::new(kept, named.clone(), system), self.watch);
        let values = watch.within(steps_for(indices), || self.instance(typing)).ok()???;
        let mut typed = Typed::default();
        typed.images.extend(named.into_iter().zip(values.iter().copied()));
        for ((_, name), &value) in outer.into_iter().zip(&values[count..]) {
            if let Some(name) = name
                && self.types.is_param(value)
            {
                typed.named.push((value, name));
            }
        }
        Some(typed)
    }

    /// The named types in the principal typing, or if that has bounds, in an instance close to them.
    fn instance(&mut self, typing: Principal) -> Result<Option<Vec<Ty>>, Halt> {
        let Ok(typing) = solve::principal(self.alphabet, self.types, typing, self.watch)? else {
            return Ok(None);
        };
        if typing.system.is_empty() {
            return Ok(Some(typing.named));
        }
        let wishes = Wishes { result: Some(typing.kept[0].ty), ..Wishes::default() };
        match solve::solve(self.alphabet, self.types, &typing.system, &wishes, self.watch)? {
            Outcome::Solved(mut solution) => Ok(Some(
                typing.named.iter().map(|&ty| solution.theta.apply(self.types, ty)).collect(),
            )),
            Outcome::Refuted(_) => Ok(None),
        }
    }

    /// `None` if these inequations are solvable, or a short search does not tell.
    fn refute(&self, indices: &[usize]) -> Option<Refutation> {
        if indices.is_empty() {
            return None;
        }
        let subset: Vec<Inequation> = indices.iter().map(|&at| self.system[at]).collect();
        let (mut types, subset) = self.types.extract(&subset);
        let decide =
            || solve::solve(self.alphabet, &mut types, &subset, &Wishes::default(), self.watch);
        match self.watch.within(steps_for(indices), decide) {
            Ok(Some(Outcome::Refuted(refutation))) => Some(refutation),
            _ => None,
        }
    }

    /// The inequations that the type of a subterm rests on.
    fn grounds(&self, site: SiteId) -> Vec<usize> {
        let link = self.link(site);
        if self.has_open_variable(site) {
            return self.reading_order().into_iter().take_while(|&at| at != link).collect();
        }
        let last = self.inside(site).last().unwrap_or(site);
        (link + 1..self.sites.inequations_of(last).end).chain(self.written()).collect()
    }

    /// All inequations: the written ones, and then each link after all else of its subterm.
    fn reading_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = self.written().collect();
        let mut open: Vec<SiteId> = Vec::new();
        for (id, site) in self.sites.all.iter_enumerated() {
            let parent = site.parent.map(|(parent, _)| parent);
            while let Some(done) = open.pop_if(|last| Some(*last) != parent) {
                order.extend(self.sites.inequations_of(done).rev());
            }
            open.push(id);
        }
        for &done in open.iter().rev() {
            order.extend(self.sites.inequations_of(done).rev());
        }
        order
    }

    /// The parameters that the variables of a subterm bring in from outside, with their names.
    fn outer_params(&self, site: SiteId) -> Vec<(Ty, Option<Name>)> {
        let first_own = self.inside(site).map(|own| self.sites.all[own].mark).min().unwrap_or(0);
        let (mut roots, mut names) = (Vec::new(), FxHashMap::default());
        for variable in self.variables(site) {
            let own = &self.system[self.sites.inequations_of(variable)];
            roots.push(own[0].low);
            roots.extend(own[1..].iter().flat_map(|pair| pair.sides()));
            names.extend(self.sites.variable(variable).map(|name| (own[0].low, name.clone())));
        }
        roots.push(self.has(site));
        names.extend(self.params.iter().cloned());
        let mut outer = self.types.parts(roots);
        outer.retain(|&ty| self.types.is_param(ty) && ty.index() < first_own as usize);
        outer.into_iter().map(|ty| (ty, names.get(&ty).cloned())).collect()
    }

    fn has_open_variable(&self, site: SiteId) -> bool {
        self.variables(site).any(|variable| !self.types.is_closed(self.has(variable)))
    }

    fn variables(&self, site: SiteId) -> impl Iterator<Item = SiteId> {
        self.inside(site).filter(|&own| matches!(self.sites.form(own), Form::Variable(_)))
    }

    /// A site and all that are inside it, which follow it.
    fn inside(&self, site: SiteId) -> impl Iterator<Item = SiteId> {
        let later = (site.index()..self.sites.all.len()).map(SiteId::from_usize);
        later.take_while(move |&other| {
            other == site || self.sites.all[other].parent.is_some_and(|(parent, _)| parent >= site)
        })
    }

    fn written(&self) -> Range<usize> {
        self.sites.inequations..self.system.len()
    }

    fn link(&self, site: SiteId) -> usize {
        self.sites.all[site].first as usize
    }

    fn has(&self, site: SiteId) -> Ty {
        self.system[self.link(site)].low
    }
}

fn steps_for(indices: &[usize]) -> u64 {
    budget::BRIEF_DIAGNOSIS + (budget::SIMPLIFY_PER_ITEM * indices.len()) as u64
}
