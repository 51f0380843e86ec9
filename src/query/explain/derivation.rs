//! Derivations of a typing, in the rules of the paper's Definition 9.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::quoting::{body_of, quote};
use super::schemes::{Uses, uses_of_lets};
use super::subtyping::{Chains, Step, heads_at_every_depth, room, step_rule, steps};
use crate::answer::{Answer, Body, Claim, Derivation, Detail, Locals, Rule, RuleName, Scheme};
use crate::env::{self, Env, Query, Subject};
use crate::query::present::printer::{BRIEF_ENTRIES, Printer};
use crate::types::{Alphabet, Argument, Con, Inequation, Substitution, Ty, Types};
use crate::typing::{BinderId, Form, Name, Pattern, Place, Signature, SiteId, Sites, Symbol};

/// Bound variables that a judgement shows.
const LOCALS: usize = 4;
/// Characters of a subterm that a rule quotes.
const QUOTED: usize = 60;

/// How many bounds of a use a reader would expect. After those come the ones that capture adds.
fn stated_bounds(body: &env::Body, signature: &Signature) -> usize {
    body.style.map_or(signature.bounds.len(), |style| style.stated_bounds(signature))
}

pub fn term_derivation(
    env: &Env,
    query: &mut Query,
    theta: &mut Substitution,
    detail: Detail,
) -> Answer {
    let Some(subject) = &query.subject else { return Answer::done() };
    let (alphabet, sites) = (query.overlay.over(env), &subject.sites);
    let most = room(detail);
    let mut instance = theta.apply_all(&mut query.types, &query.system);
    subsume_arguments(alphabet, &query.types, sites, &mut instance);
    let context: Vec<(Name, Ty)> = subject
        .variables()
        .map(|(name, ty)| (name.clone(), theta.apply(&mut query.types, ty)))
        .collect();
    let shown: Vec<SiteId> = sites.all.indices().take(most).collect();
    let own = |site: SiteId| {
        let all = &instance[sites.inequations_of(site)];
        sites.signature(site).map_or(all, |signature| {
            &all[..all.len().min(1 + stated_bounds(body_of(env, subject, site), signature))]
        })
    };
    let mut args: IndexVec<SiteId, Vec<Ty>> = index_vec![Vec::new(); shown.len()];
    for (site, place) in
        sites.all.iter_enumerated().filter_map(|(id, site)| Some((id, site.parent?)))
    {
        if let (Some(args), Place::Argument(_)) = (args.get_mut(place.0), place.1) {
            args.push(own(site)[0].high);
        }
    }
    let (mut subtypings, mut steps_left) = (Vec::new(), most);
    for &site in &shown {
        subtypings.push(Subtypings::of(alphabet, &mut query.types, own(site), &mut steps_left));
    }
    let lets = uses_of_lets(&mut query.types, sites, &query.system, theta, most);

    let mut printer = Printer::of(env, query, detail);
    printer.adopt(&query.params, theta);
    let (context, _) = printer.shown(&context, BRIEF_ENTRIES);
    let sides = shown
        .iter()
        .flat_map(|&site| own(site))
        .flat_map(|pair| pair.sides())
        .chain(args.iter().flatten().copied());
    printer.share(&sides.chain(context.iter().map(|&(_, ty)| ty)).collect::<Vec<Ty>>());
    let context = context.iter().map(|(name, ty)| (name.clone(), printer.ty(*ty))).collect();

    let mut deriver = Deriver {
        env,
        query,
        subject,
        printer,
        theta,
        lets,
        values: FxHashMap::default(),
        matched: Vec::new(),
        chains: Chains::of(query),
        rules: Vec::new(),
        inner: IndexVec::new(),
    };
    for (site, subtypings) in shown.into_iter().zip(subtypings) {
        if deriver.printer.is_full() {
            break;
        }
        deriver.derive(site, own(site), &args[site], subtypings);
    }
    let Deriver { printer, rules, inner, .. } = deriver;
    let body = Body::Derivation(Derivation { context, rules });
    printer.finish(Answer { omitted: sites.all.len() - inner.len(), ..Answer::ok(body) })
}

/// What there is to say about the subtypings of one site.
#[derive(Default)]
struct Subtypings {
    /// The different heads that they compare.
    heads: Vec<(Con, Con)>,
    /// The steps from what it has to what is asked, and those of its bounds. There are none if each
    /// subtyping takes just one, which is then a side condition.
    coercion: Vec<Step>,
    bounds: Vec<Step>,
    /// Whether there are none only for want of room.
    is_cut: bool,
}

impl Subtypings {
    /// `own` are the site's inequations under the solution. Its steps are taken off `left`.
    fn of(alphabet: &Alphabet, types: &mut Types, own: &[Inequation], left: &mut usize) -> Self {
        let heads = heads_at_every_depth(alphabet, types, own);
        let mut goals = own.to_vec();
        goals.retain(|pair| pair.low != pair.high);
        let (mut coercion, unreached) = steps(alphabet, types, &goals, goals.len().max(*left));
        if unreached > 0 {
            *left = 0;
            return Self { heads, is_cut: true, ..Self::default() };
        } else if coercion.len() == goals.len() && alphabet.idiom.is_none() {
            return Self { heads, ..Self::default() };
        }
        *left -= coercion.len();
        let is_bound = |&(pair, depth): &Step| depth == 0 && pair != own[0];
        let bounds =
            coercion.split_off(coercion.iter().position(is_bound).unwrap_or(coercion.len()));
        Self { heads, coercion, bounds, is_cut: false }
    }
}

/// A solution may fit a function to its argument by a supertype of the function. Textbooks leave
/// the function as it is and raise the argument, which is as valid.
fn subsume_arguments(
    alphabet: &Alphabet,
    types: &Types,
    sites: &Sites,
    instance: &mut [Inequation],
) {
    let first = |site: SiteId| sites.all[site].first as usize;
    let mut arguments: FxHashMap<SiteId, Vec<SiteId>> = FxHashMap::default();
    // Inner ones first, as an application can be the function of another.
    for (id, site) in sites.all.iter_enumerated().rev() {
        match site.parent {
            Some((apply, Place::Argument(_)))
                if matches!(sites.form(apply), Form::Apply { .. }) =>
            {
                arguments.entry(apply).or_default().push(id)
            }
            Some((apply, Place::Callee)) => {
                let (own, function) =
                    (arguments.remove(&apply).unwrap_or_default(), instance[first(id)].low);
                let (mut wanted, mut result) = (Vec::new(), function);
                while wanted.len() < own.len()
                    && types.head(result) == alphabet.function()
                    && let &[arg, rest] = types.args(result)
                {
                    wanted.push(arg);
                    result = rest;
                }
                if wanted.len() == own.len() {
                    for (&argument, ty) in own.iter().rev().zip(wanted) {
                        instance[first(argument)].high = ty;
                    }
                    instance[first(id)].high = function;
                    instance[first(apply)].low = result;
                }
            }
            _ => {}
        }
    }
}

struct Deriver<'a> {
    env: &'a Env,
    query: &'a Query,
    subject: &'a Subject,
    printer: Printer<'a>,
    theta: &'a Substitution,
    lets: FxHashMap<BinderId, Uses>,
    /// The type that is derived for the value of each `let` so far.
    values: FxHashMap<BinderId, Ty>,
    /// The variables of the pattern that has just been passed.
    matched: Vec<BinderId>,
    chains: Chains,
    rules: Vec<Rule>,
    /// For each site so far: the depth of its premises, and the variables that its body sees.
    inner: IndexVec<SiteId, (usize, Locals)>,
}

impl Deriver<'_> {
    /// The depth of a site's first rule, and the variables that it sees. It must have the type `asked`.
    fn surroundings(&mut self, site: SiteId, asked: Ty) -> (usize, Locals) {
        let sites = &self.subject.sites;
        let Some((parent, place)) = sites.all[site].parent else { return Default::default() };
        let (depth, mut locals) = self.inner[parent].clone();
        if let Form::Let(binder) = sites.form(parent) {
            self.values.entry(binder).or_insert(asked);
        }
        let binders = &sites.frame(parent).term.binders;
        for binder in std::mem::take(&mut self.matched) {
            if !self.lets.contains_key(&binder) {
                bind(
                    &mut locals,
                    &binders[binder].name,
                    self.printer.ty(self.values[&binder]).into(),
                );
            }
        }
        for binder in sites.form(parent).let_binders() {
            let (name, uses) = (&binders[binder].name, &self.lets[&binder]);
            if place == Place::Body && !uses.schemes.is_empty() {
                for scheme in &uses.schemes {
                    bind(&mut locals, name, scheme.print(&mut self.printer));
                }
            } else if (place == Place::Body || uses.is_recursive)
                && let Some(&value) = self.values.get(&binder)
            {
                bind(&mut locals, name, self.printer.ty(value).into());
            }
        }
        (depth, locals)
    }

    /// A pattern has no rule of its own. Its variables join the context of the term that follows.
    fn note_pattern(&mut self, pattern: Pattern, accepted: Ty) {
        if let Pattern::Variable { binder, is_first: true }
        | Pattern::Alias { binder, is_first: true } = pattern
        {
            self.values.insert(binder, accepted);
            self.matched.push(binder);
        }
        self.inner.push(Default::default());
    }

    /// Adds the rule of a site, after one of subsumption if it has another type than is asked.
    /// `own` are its inequations under the solution.
    fn derive(&mut self, site: SiteId, own: &[Inequation], args: &[Ty], subtypings: Subtypings) {
        let (sites, alphabet) = (&self.subject.sites, self.printer.alphabet);
        if let Form::Pattern(pattern) = sites.form(site) {
            return self.note_pattern(pattern, own[0].high);
        }
        let body = body_of(self.env, self.subject, site);
        let named = |subterm| body.style?.rule(&body.term, subterm).map(RuleName::Named);
        let (pair, term) = (own[0], quote(self.env, self.subject, site, QUOTED));
        let (mut depth, mut locals) = self.surroundings(site, pair.high);
        let mut claim = |ty: Ty| Claim::Typing {
            locals: locals.clone(),
            term: term.clone(),
            ty: self.printer.ty(ty),
        };
        let (asked, has) = (claim(pair.high), claim(pair.low));
        let first = self.rules.len();
        if pair.low != pair.high {
            let coercion = Some(self.printer.pair(pair));
            self.rules.push(Rule {
                coercion,
                ..Rule::bare(depth, asked, named(None).unwrap_or(RuleName::Sub))
            });
            depth += 1;
            self.add_steps(&subtypings.coercion, depth);
        }
        let mut rule = Rule::bare(depth, has, rule_name(sites.form(site)));
        self.add_instance(&mut rule, site, own, args);
        rule.name = named(Some(sites.all[site].subterm)).unwrap_or(rule.name);
        self.rules.push(rule);
        self.add_steps(&subtypings.bounds, depth + 1);
        self.rules[first].has_steps = self.rules[first..].iter().any(Rule::is_subtyping);
        self.printer.elided |= subtypings.is_cut;
        for heads in subtypings.heads {
            self.chains.justify(alphabet, &mut self.rules[first], heads);
        }

        let chains = self.rules[first..].iter().flat_map(|rule| rule.chains.iter().flatten());
        let names: usize = chains.map(|name| size_of::<Name>() + name.len()).sum();
        let context: usize = locals.shown.iter().map(|(_, scheme)| scheme.bytes()).sum();
        self.printer.charge(2 * (size_of::<Rule>() + QUOTED + context) + names);

        for (name, ty) in variables(self.subject, site, pair.low, &self.query.types) {
            bind(&mut locals, &name, self.printer.ty(ty).into());
        }
        self.inner.push((depth + 1, locals));
    }

    /// Adds the rules of subtypings, whose conclusions are at `depth`.
    fn add_steps(&mut self, steps: &[Step], depth: usize) {
        for &(pair, own) in steps {
            if self.printer.is_full() {
                self.printer.elided = true;
                return;
            }
            self.rules.push(step_rule(&mut self.printer, &mut self.chains, (pair, depth + own)));
            self.printer.charge(size_of::<Rule>());
        }
    }

    /// Says which instance of which signature a call has.
    fn add_instance(&mut self, rule: &mut Rule, site: SiteId, own: &[Inequation], args: &[Ty]) {
        let sites = &self.subject.sites;
        let Some(symbol) = sites.symbol(site) else { return };
        let builtin = match symbol {
            Symbol::Literal(_) | Symbol::Constant => Some(RuleName::Literal),
            Symbol::Construct(_) => Some(RuleName::App),
            Symbol::Record => Some(RuleName::Record),
            Symbol::Projection(_) => Some(RuleName::Projection),
            Symbol::Lambda(_) | Symbol::Reference(_) => Some(RuleName::Lambda),
            _ => None,
        };
        if let Some(name) = builtin {
            rule.name = name;
            return;
        }

        let stated = sites.signature(site);
        let bounds = if stated.is_some() { &own[1..] } else { &[] };
        let mut instance = self.printer.signature(args, own[0].low, bounds);
        if sites.frame(site).term.is_curried && stated.is_none_or(|stated| stated.args.is_empty()) {
            instance.result = instance.result.after(std::mem::take(&mut instance.args));
        }
        rule.instances.push((symbol.spelling(), instance));
        let all = sites.signatures(site);
        let picked = sites
            .picked
            .get(&site)
            .and_then(|picked| all.iter().position(|other| Arc::ptr_eq(other, picked)));
        if all.len() > 1 {
            rule.pick = picked.map(|at| [at + 1, all.len()]);
        }
        // Each copy of a signature's parameter has a name of its own, as in `ineq`.
        for (name, param) in sites.params(&self.query.types, site) {
            let captured = sites
                .captured
                .get(&site)
                .into_iter()
                .flatten()
                .find(|interval| interval[1] == param);
            let value = match captured {
                Some(&[floor, _]) => Argument::Interval(self.theta.of(floor), self.theta.of(param)),
                None => Argument::Plain(self.theta.of(param)),
            };
            rule.bindings.push((self.printer.fresh_name(name, 1), self.printer.argument(value)));
        }
    }
}

fn bind(locals: &mut Locals, name: &Name, scheme: Scheme) {
    locals.shown.push((name.clone(), scheme));
    if locals.shown.len() > LOCALS {
        locals.shown.remove(0);
        locals.has_more = true;
    }
}

fn rule_name(form: Form) -> RuleName {
    match form {
        Form::Call { .. } => RuleName::App,
        Form::Variable(_) => RuleName::Var,
        Form::Apply { .. } => RuleName::Call,
        Form::Match { .. } => RuleName::Call,
        Form::Fun { .. } | Form::Cases { .. } => RuleName::Fun,
        Form::Let(_) | Form::Group(_) | Form::Pattern(_) => RuleName::Let,
        Form::Annotated(_) => RuleName::Ann,
    }
}

/// The variables of a `fun` that has the type `ty`, with their types.
fn variables<'a>(
    subject: &'a Subject,
    site: SiteId,
    mut ty: Ty,
    types: &'a Types,
) -> impl Iterator<Item = (Name, Ty)> + 'a {
    let binders = &subject.sites.frame(site).term.binders;
    let own = if let Form::Fun { first, count } = subject.sites.form(site) {
        &binders.raw[first.index()..][..count as usize]
    } else {
        &[]
    };
    own.iter().map_while(move |binder| {
        let &[arg, result] = types.args(ty) else { return None };
        ty = result;
        Some((binder.name.clone(), arg))
    })
}
