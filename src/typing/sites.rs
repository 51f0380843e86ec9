//! Where each inequation of a term comes from.
//!
//! A *site* is one visit of `ineq` to a subterm. A subterm has several only inside a definition or
//! a `let` whose uses are *opened*: typed by their text, and not by their signature.

use std::sync::Arc;

use index_vec::IndexVec;

use rustc_hash::FxHashMap;

use super::instance::Instance;
use super::signature::{Name, Signature};
use super::signatures::Signatures;
use super::symbol::Symbol;
use super::term::{Form, SubtermId, SymbolId, Term};
use crate::index::index_types;
use crate::types::{Con, Ty, Types};

index_types! {
    pub struct SiteId;
}
index_vec::define_index_type! { pub struct FrameId = u32; }

/// The query's term, or one opened use of a definition or a `let`.
#[derive(Clone)]
pub struct Frame {
    /// The definition whose text it is in; `None` for the query's own.
    pub definition: Option<Symbol>,
    pub term: Arc<Term>,
    /// `None` for the symbol that is being defined.
    pub signatures: IndexVec<SymbolId, Option<Signatures>>,
    /// The subterms, one in each frame around this one, whose opening led here.
    pub path: Vec<SubtermId>,
}

/// What a subterm is to the one around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// From 0.
    Argument(u32),
    /// The function of an application.
    Callee,
    /// What gives it its type: a body, the term in an annotation, or the text of an opened use.
    Body,
    /// The value of a `let`.
    Value,
    /// The term of a `match`.
    Matched,
    /// A pattern, or a part of one.
    Pattern,
}

#[derive(Clone, Copy)]
pub struct Site {
    pub frame: FrameId,
    pub subterm: SubtermId,
    pub parent: Option<(SiteId, Place)>,
    /// Its first inequation, from what it has to what is asked of it. Its bounds follow that.
    pub first: u32,
    /// How many types there were before its signature's new parameters.
    pub mark: u32,
}

#[derive(Clone, Default)]
pub struct Sites {
    pub frames: IndexVec<FrameId, Frame>,
    /// Every site comes before those inside it.
    pub all: IndexVec<SiteId, Site>,
    /// The inequations of all sites together.
    pub inequations: usize,
    /// What the schemes of the `let`s rely on.
    pub relies_on: Vec<Con>,
    /// The signature that typed a site, where its symbol has several.
    pub picked: FxHashMap<SiteId, Arc<Signature>>,
    /// The floor and the ceiling of each parameter that a site captures.
    pub captured: FxHashMap<SiteId, Vec<[Ty; 2]>>,
    /// Each `fun` that confines captured types, with the parameters that its body shares with its surroundings.
    pub confining: Vec<(SiteId, Vec<Ty>)>,
    /// A choice on demand, at a place that wants none of its options.
    pub unwanted: Option<SiteId>,
}

impl Sites {
    /// Notes which copy of which signature types a site.
    pub(super) fn note_use(
        &mut self,
        id: SiteId,
        picked: Option<&Arc<Signature>>,
        instance: &mut Instance,
    ) {
        self.all[id].mark = instance.mark;
        if let Some(signature) = picked {
            self.picked.insert(id, signature.clone());
        }
        if !instance.captured.is_empty() {
            self.captured.insert(id, std::mem::take(&mut instance.captured));
        }
    }

    /// The site of an inequation, and which of its bounds that is, if it is one.
    pub fn origin(&self, index: usize) -> Option<(SiteId, Option<usize>)> {
        let after = self.all.raw.partition_point(|site| site.first as usize <= index);
        let id: SiteId = index_vec::Idx::from_usize(after.checked_sub(1)?);
        (index < self.inequations)
            .then(|| (id, (index - self.all[id].first as usize).checked_sub(1)))
    }

    /// Where the inequations of a site are.
    pub fn inequations_of(&self, id: SiteId) -> std::ops::Range<usize> {
        let next = self.all.raw.get(index_vec::Idx::index(id) + 1);
        self.all[id].first as usize..next.map_or(self.inequations, |next| next.first as usize)
    }

    pub fn frame(&self, id: SiteId) -> &Frame {
        &self.frames[self.all[id].frame]
    }

    pub fn form(&self, id: SiteId) -> Form {
        self.frame(id).term.subterms[self.all[id].subterm]
    }

    pub fn symbol(&self, id: SiteId) -> Option<&Symbol> {
        self.frame(id).term.symbol(self.all[id].subterm)
    }

    pub fn variable(&self, id: SiteId) -> Option<&Name> {
        self.frame(id).term.variable(self.all[id].subterm)
    }

    pub fn is_lambda(&self, id: SiteId) -> bool {
        self.symbol(id).is_some_and(Symbol::is_lambda)
    }

    /// What takes the arguments of a site: the function of an application, or else itself.
    pub fn callee(&self, id: SiteId) -> SiteId {
        let is_apply = matches!(self.form(id), Form::Apply { .. });
        index_vec::Idx::from_usize(index_vec::Idx::index(id) + usize::from(is_apply))
    }

    /// All signatures of a site's symbol.
    pub fn signatures(&self, id: SiteId) -> &[Arc<Signature>] {
        let Form::Call { symbol, .. } = self.form(id) else { return &[] };
        self.frame(id).signatures[symbol].as_deref().unwrap_or_default()
    }

    /// The one that typed it.
    pub fn signature(&self, id: SiteId) -> Option<&Signature> {
        let all = self.frame(id).signatures[self.form(id).symbol()?].as_deref().unwrap_or_default();
        self.picked.get(&id).or(all.first()).map(|signature| &**signature)
    }

    pub fn is_pattern(&self, id: SiteId) -> bool {
        matches!(self.form(id), Form::Pattern(_))
    }

    /// Whether `ineq` has added the bound with this number, which is then in no signature or scheme.
    pub fn is_added_bound(&self, id: SiteId, number: usize) -> bool {
        match self.signature(id) {
            Some(own) => number >= own.bounds.len(),
            None => !matches!(self.form(id), Form::Variable(_) | Form::Fun { .. }),
        }
    }

    /// For a call with some arguments but not all: how many it has, and how many it takes.
    pub fn missing_arguments(&self, id: SiteId) -> Option<[usize; 2]> {
        let (has, takes) = (self.form(id).children(), self.signature(id)?.args.len());
        (1..takes).contains(&has).then_some([has, takes])
    }

    /// The new parameters of that signature, with their names there.
    pub fn params<'a>(
        &'a self,
        types: &Types,
        id: SiteId,
    ) -> impl Iterator<Item = (&'a Name, Ty)> + use<'a> {
        let names = self.signature(id).into_iter().flat_map(|signature| &signature.params);
        names.map(|(_, name)| name).zip(types.since(self.all[id].mark as usize))
    }

    /// The sites, each after its arguments. A function comes after the call that it is passed to,
    /// which is what says most about its variables. So do the parts of the sites that `is_lambda` picks out.
    pub fn inside_out(&self, is_lambda: impl Fn(SiteId) -> bool) -> Vec<SiteId> {
        let mut children: IndexVec<SiteId, smallvec::SmallVec<[SiteId; 2]>> =
            index_vec::index_vec![Default::default(); self.all.len()];
        for (id, site) in self.all.iter_enumerated() {
            if let Some((parent, _)) = site.parent {
                children[parent].push(id);
            }
        }
        let mut order = Vec::with_capacity(self.all.len());
        // Each site, and whether its children are on the stack already.
        let mut stack: Vec<(SiteId, bool)> =
            self.all.indices().take(1).map(|root| (root, false)).collect();
        while let Some((id, is_expanded)) = stack.pop() {
            if is_expanded {
                order.push(id);
                continue;
            }
            let is_late = |child: SiteId| {
                is_lambda(id) || is_lambda(child) || matches!(self.form(child), Form::Fun { .. })
            };
            let own = children[id].iter().rev().map(|&child| (child, false));
            stack.extend(own.clone().filter(|&(child, _)| is_late(child)));
            stack.push((id, true));
            stack.extend(own.filter(|&(child, _)| !is_late(child)));
        }
        order
    }

    /// What names a site across runs of `ineq`.
    pub fn path(&self, id: SiteId) -> Vec<SubtermId> {
        [&self.frame(id).path[..], &[self.all[id].subterm]].concat()
    }
}
