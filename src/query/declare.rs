//! `type`, `sig`, `var`, `drop`, `rename` and `reset`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::call::Call;
use super::change::{Change, Made};
use super::elaborate::{Scope, find_declared};
use super::explain::explain;
use super::term::name_taken;
use super::{describe, printer};
use crate::answer::{self, Detail, Error, Namespace, Problem, Remark};
use crate::env::{Body, Edit, Entry, Env, Query, Role};
use crate::solve::{self, Effort, Outcome, Wishes};
use crate::syntax::Span;
use crate::syntax::tree::{self, Declaration, Sort};
use crate::types::Con;
use crate::typing::{Name, Signature};

pub fn change(env: &mut Env, call: &Call, command: &tree::Change) -> Result<Made, Error> {
    Change::run(env, call, |change| {
        if let Some(arrow) =
            call.tree.arrow().filter(|_| !matches!(command, tree::Change::DropOrder(_)))
        {
            change.declare_function(arrow)?;
        }
        match command {
            tree::Change::Type(items) => change.types(items),
            tree::Change::Order(chains) => change.order(chains),
            tree::Change::Sig(names, signature) => change.symbols(Role::Sig, names, signature),
            tree::Change::Var(names, ty) => change.symbols(
                Role::Var,
                names,
                &tree::Signature { args: Vec::new(), result: *ty, bounds: Vec::new() },
            ),
            tree::Change::Drop(Sort::Type, names) => change.drop_types(names),
            tree::Change::Drop(sort, names) => {
                names.iter().try_for_each(|&name| change.drop_symbol(*sort, name))
            }
            tree::Change::DropOrder(facts) => change.drop_facts(facts),
            tree::Change::Rename { kind, old, new } => change.rename(*kind, *old, *new),
            tree::Change::Reset => {
                change.edit(Edit::Everything(Box::default()));
                Ok(())
            }
        }
    })
}

impl Change<'_> {
    /// Refuses if a declaration has `con` written in it. An inferred signature just follows.
    fn check_unused(&self, con: Con, span: Span, dropping: bool) -> Result<(), Error> {
        let (env, alphabet) = (&*self.env, &self.env.alphabet);
        let is_written = |entry: &Entry| {
            entry.role != Role::Def
                || entry.body.iter().any(|body| body.mentions().any(|other| other == con))
        };
        let users = env
            .users(con)
            .filter_map(|name| env.get_with_name(name))
            .filter(|(_, entry)| is_written(entry));
        let symbol = users.min_by_key(|(_, entry)| entry.age).and_then(|(name, entry)| {
            let mut described = describe::entry(env, name, entry, Detail::Brief);
            if entry.signature.mentions().any(|other| other == con) {
                described.next()
            } else {
                described.last()
            }
        });
        let fact = || {
            let uses = |&(low, high, template): &(Con, Con, &crate::types::Template)| match dropping
            {
                true => low != con && template.mentions().any(|other| other == con),
                false => low == con || high == con || template.mentions().any(|other| other == con),
            };
            let (low, high) = alphabet
                .templated()
                .into_iter()
                .find(uses)
                .map(|(low, high, _)| (low, high))
                .or_else(|| env.end_at(con).filter(|_| !dropping).map(|_| (con, con)))?;
            Some(answer::Declaration::Fact(describe::fact(alphabet, low, high)))
        };
        let may_have_fact = !dropping || alphabet.is_mentioned(con);
        let by = symbol.or_else(|| may_have_fact.then(fact).flatten());
        by.map_or(Ok(()), |by| {
            Err(self
                .call
                .error(span, Problem::InUse { name: alphabet.name(con).clone(), by, dropping }))
        })
    }

    fn types(&mut self, items: &[Box<Declaration>]) -> Result<(), Error> {
        let (mut changed, mut seen) = (Vec::new(), FxHashMap::default());
        for item in items {
            self.spend(1)?;
            let (name, variance) =
                (self.call.text(item.name), self.written(item)?.unwrap_or_default());
            if items.len() > 1 && *seen.entry(name).or_insert_with(|| variance.clone()) != variance
            {
                return Err(self.call.error(item.span, Problem::DeclaredTwice(name.into())));
            }
            match self.env.alphabet.find(name) {
                None => _ = self.add_type(name, item.name, variance)?,
                Some(con) if self.env.alphabet.variance(con) == variance => {}
                Some(con) => {
                    if self.env.alphabet.arity(con) != variance.len() {
                        self.check_unused(con, item.span, false)?;
                    }
                    changed.push((con, item.span, describe::shape(&self.env.alphabet, con)));
                    self.edit(Edit::Variance(con, variance));
                }
            }
        }
        // Only now: two changes together may be valid where either alone is not.
        let mut shapes = Vec::new();
        for (con, span, before) in changed {
            self.env
                .alphabet
                .check_constructor(con, &self.watch)
                .map_err(|violation| self.refusal(span, &violation))?;
            shapes.push([describe::shape(&self.env.alphabet, con), before]);
            self.reach.types.push(con);
            self.reach.narrows = true;
        }
        self.made.remarks.extend((!shapes.is_empty()).then_some(Remark::Changed(shapes)));
        Ok(())
    }

    fn signature(&self, written: &tree::Signature) -> Result<Signature, Error> {
        let (env, call) = (&*self.env, self.call);
        let mut scope = Scope::new(env, call);
        let args = written.args.iter().map(|&arg| scope.ty(arg)).collect::<Result<_, _>>()?;
        let result = scope.ty(written.result)?;
        let (bounds, spans): (Vec<_>, Vec<Span>) =
            scope.inequations(&written.bounds)?.into_iter().unzip();
        let (types, params, overlay) = scope.finish();
        if let [first, ..] = spans[..] {
            let mut copy = types.clone();
            let outcome =
                solve::solve(&env.alphabet, &mut copy, &bounds, &Wishes::default(), &call.watch);
            let span = spans.iter().fold(first, |all, &span| all.to(span));
            if let Outcome::Refuted(refutation) =
                outcome.map_err(|halt| call.error(span, Problem::Halted(halt)))?
            {
                let mut query = Query {
                    source: call.source.clone(),
                    overlay,
                    types: copy,
                    params,
                    system: bounds,
                    spans,
                    subject: None,
                };
                let (explanation, _) =
                    explain(env, &mut query, refutation, Effort::Brief, Detail::Brief, &call.watch);
                return Err(call.error(span, Problem::UnsolvableBounds(Box::new(explanation))));
            }
        }
        Ok(Signature { types, args, result, bounds, params })
    }

    fn symbols(
        &mut self,
        role: Role,
        names: &[Span],
        written: &tree::Signature,
    ) -> Result<(), Error> {
        let (signature, mut replaced) = (Arc::new(self.signature(written)?), Vec::new());
        for &span in names {
            self.spend(1)?;
            let (name, mut body): (Name, _) = (self.call.text(span).into(), None);
            if let Some(old) = self.env.get(&name) {
                if (old.role == Role::Var) != (role == Role::Var) {
                    return Err(name_taken(self.call, span, old));
                }
                replaced.push((
                    name.clone(),
                    printer::signature(&self.env.alphabet, &old.signature, Detail::Brief),
                ));
                body = old.body.clone();
                self.reach.definitions.push(name.clone());
                self.reach.symbols.push(name.clone());
            }
            let entry =
                Entry { age: self.env.age_of(&name), role, signature: signature.clone(), body };
            self.edit(Edit::symbol(name, Some(entry)));
            if self.env.bytes() > crate::limits::DECLARATION_BYTES {
                break;
            }
        }
        self.made.remarks.extend((!replaced.is_empty()).then_some(Remark::Replaces(replaced)));
        Ok(())
    }

    fn drop_types(&mut self, names: &[Span]) -> Result<(), Error> {
        for &name in names {
            let con = find_declared(self.env, self.call, name)?;
            self.check_unused(con, name, true)?;
            self.bypass(con, name)?;
            if let Some(dir) = self.env.end_at(con) {
                self.set_end(dir, None);
            }
            self.edit(Edit::Withdraw(con));
            // The facts that took its place may have it in them.
            self.check_unused(con, name, true)?;
        }
        Ok(())
    }

    /// The entry that `span` names, if it is of that sort.
    fn entry(&self, sort: Sort, span: Span) -> Result<(Name, Entry), Error> {
        let (env, name) = (&*self.env, self.call.text(span));
        let is_of_sort = |entry: &Entry| match sort {
            Sort::Sig => entry.role == Role::Sig,
            Sort::Var => entry.role == Role::Var,
            Sort::Def | Sort::Type => entry.body.is_some(),
        };
        let found = env.get_with_name(name).filter(|(_, entry)| is_of_sort(entry));
        found.map(|(name, entry)| (name.clone(), entry.clone())).ok_or_else(|| {
            let role = [Role::Def, Role::Sig, Role::Var, Role::Def][sort as usize];
            let nearest = env
                .symbol_spellings()
                .nearest(name, |other| env.get(other).is_some_and(is_of_sort));
            self.call.error(
                span,
                Problem::UnknownName { among: Namespace::Symbol(role), name: name.into(), nearest },
            )
        })
    }

    /// Of a definition with a `sig`, either can go and the other stay.
    fn drop_symbol(&mut self, sort: Sort, span: Span) -> Result<(), Error> {
        let (name, entry) = self.entry(sort, span)?;
        let rest = match (sort, entry.role) {
            (Sort::Sig, _) => entry.body.is_some().then_some(Entry { role: Role::Def, ..entry }),
            (Sort::Def, Role::Sig) => Some(Entry { body: None, ..entry }),
            _ => None,
        };
        self.reach.narrows = true;
        self.reach.definitions.push(name.clone());
        self.reach.symbols.push(name.clone());
        self.edit(Edit::symbol(name, rest));
        Ok(())
    }

    fn rename(&mut self, sort: Option<Sort>, old: Span, new: Span) -> Result<(), Error> {
        let (call, name): (_, Name) = (self.call, self.call.text(new).into());
        let is_type = || find_declared(self.env, call, old).is_ok();
        let found = match (sort, self.env.get_with_name(call.text(old))) {
            (None, Some(_)) if self.env.alphabet.find(call.text(old)).is_some() => {
                return Err(call.error(old, Problem::TwoSorts(call.text(old).into())));
            }
            (None, Some((name, entry))) => Some((name.clone(), entry.clone())),
            (None, None) if !is_type() => {
                return Err(super::show::unknown_anything(self.env, call, old, &[]));
            }
            (None | Some(Sort::Type), _) => None,
            (Some(sort), _) => Some(self.entry(sort, old)?),
        };
        if if found.is_some() {
            self.env.get(&name).is_some()
        } else {
            self.env.alphabet.find(&name).is_some()
        } {
            return Err(call.error(new, Problem::NameInUse(name)));
        }
        match found {
            Some((old, entry)) => self.rename_symbol(old, entry, name, new),
            None => {
                let con = find_declared(self.env, call, old)?;
                // Definitions find the constructor of function types by its name.
                self.reach.types.extend((self.env.alphabet.function() == Some(con)).then_some(con));
                self.edit(Edit::Rename(con, name));
                Ok(())
            }
        }
    }

    fn rename_symbol(
        &mut self,
        old: Name,
        entry: Entry,
        new: Name,
        span: Span,
    ) -> Result<(), Error> {
        let callers: Vec<(Name, Entry)> = self
            .env
            .in_order(self.env.callers(&old))
            .into_iter()
            .map(|(name, entry)| (name.clone(), entry.clone()))
            .collect();
        self.edit(Edit::symbol(old.clone(), None));
        for (name, mut entry) in [(new.clone(), entry)].into_iter().chain(callers) {
            if let Some(body) = entry
                .body
                .as_mut()
                .filter(|body| body.term.symbols.iter().any(|symbol| *symbol == old))
            {
                if body.term.binders.iter().any(|binder| binder.name == new) {
                    return Err(self.call.error(span, Problem::Captured(new, name)));
                }
                let Body { term, .. } = Arc::make_mut(body);
                Arc::make_mut(term)
                    .symbols
                    .iter_mut()
                    .filter(|symbol| **symbol == old)
                    .for_each(|symbol| *symbol = new.clone());
            }
            self.edit(Edit::symbol(name, Some(entry)));
        }
        Ok(())
    }
}
