//! Derivations in the paper's rules: of a typing (Definition 9), and of subtyping (Definition 3).

use std::sync::Arc;

use super::descent::written_premises;
use crate::answer::{Answer, Body, Claim, Derivation, Detail, Fact, Locals, Rule, RuleName};
use crate::types::{Alphabet, Argument, Con, Dir, Inequation, Substitution, Ty, Types};
use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ports::quote;
use crate::env::{Env, Query, Subject};
use crate::query::present::describe;
use crate::query::present::printer::{BRIEF_ENTRIES, Printer};
use crate::query::read::java::has_java;
use crate::typing::{Form, Name, Place, Signature, SiteId, Sites};

/// Bound variables that a judgement shows.
const LOCALS: usize = 4;
/// Pairs of types that are searched for the `order` facts of one rule.
const SEARCHED: usize = 200;
/// Characters of a subterm that a rule quotes.
const QUOTED: usize = 60;

/// The facts behind pairs of heads, each found once.
#[derive(Default)]
struct Chains(FxHashMap<(Con, Con), Result<Vec<Name>, Vec<Fact>>>);

impl Chains {
    /// Adds to `rule` what puts `low` below `high`: a chain of names if it matches by position.
    fn justify(&mut self, alphabet: &Alphabet, rule: &mut Rule, (low, high): (Con, Con)) {
        let chain = self.0.entry((low, high)).or_insert_with(|| {
            let facts = describe::chain(alphabet, low, high);
            match facts.iter().all(|fact| matches!(fact, Fact::ByPosition(_))) {
                true => {
                    Ok(describe::names(alphabet, &alphabet.chain(low, high).unwrap_or_default()))
                }
                false => Err(facts),
            }
        });
        match chain {
            Ok(names) => rule.chains.push(names.clone()),
            Err(facts) => {
                let new: Vec<Fact> =
                    facts.iter().filter(|fact| !rule.facts.contains(fact)).cloned().collect();
                rule.facts.extend(new);
            }
        }
    }
}

/// The different heads that a subtyping compares, if there are any.
fn heads_of(alphabet: &Alphabet, types: &Types, pair: Inequation) -> Option<(Con, Con)> {
    types
        .head(pair.low)
        .zip(types.head(pair.high))
        .filter(|&(low, high)| low != high && !alphabet.is_record_part(low))
}

fn heads_at_every_depth(
    alphabet: &Alphabet,
    types: &mut Types,
    pairs: &[Inequation],
) -> Vec<(Con, Con)> {
    let (mut heads, mut seen) = (Vec::new(), FxHashSet::default());
    let mut stack: Vec<Inequation> =
        pairs.iter().rev().copied().filter(|pair| pair.low != pair.high).collect();
    while let Some(pair) = stack.pop().filter(|_| seen.len() < SEARCHED) {
        if pair.low != pair.high && seen.insert(pair) {
            heads.extend(heads_of(alphabet, types, pair).filter(|pair| !heads.contains(pair)));
            stack.extend(written_premises(alphabet, types, pair).into_iter().rev());
        }
    }
    heads
}

/// How many bounds of a use a reader would expect. After those come the ones that capture adds, and
/// the one by which an imported method names its primitive result.
fn stated_bounds(env: &Env, signature: &Signature) -> usize {
    let names_primitive = |pair: &Inequation| {
        has_java(env) && pair.low == signature.result && signature.types.is_closed(pair.low)
    };
    signature.bounds.len() - usize::from(signature.bounds.last().is_some_and(names_primitive))
}

fn bare_rule(depth: usize, claim: Claim, name: RuleName) -> Rule {
    let (pick, instances, bindings, coercion, chains, facts) = Default::default();
    Rule { depth, claim, name, pick, instances, bindings, coercion, chains, facts }
}

pub fn term_derivation(
    env: &Env,
    query: &mut Query,
    theta: &mut Substitution,
    detail: Detail,
) -> Answer {
    let Some(subject) = &query.subject else { return Answer::done() };
    let (alphabet, sites) = (query.overlay.over(env), &subject.sites);
    let most = if detail == Detail::Whole { crate::limits::RULES } else { BRIEF_ENTRIES };
    let mut instance = theta.apply_all(&mut query.types, &query.system);
    subsume_arguments(alphabet, &query.types, sites, &mut instance);
    let context: Vec<(Name, Ty)> = subject
        .variables()
        .map(|(name, ty)| (name.clone(), theta.apply(&mut query.types, ty)))
        .collect();
    let shown: Vec<SiteId> = sites.all.indices().take(most).collect();
    let own = |site: SiteId| {
        let all = &instance[sites.inequations_of(site)];
        sites
            .signature(site)
            .map_or(all, |signature| &all[..all.len().min(1 + stated_bounds(env, signature))])
    };
    let mut args: IndexVec<SiteId, Vec<Ty>> = index_vec![Vec::new(); shown.len()];
    for (site, place) in
        sites.all.iter_enumerated().filter_map(|(id, site)| Some((id, site.parent?)))
    {
        if let (Some(args), Place::Argument(_)) = (args.get_mut(place.0), place.1) {
            args.push(own(site)[0].high);
        }
    }
    let heads: Vec<Vec<(Con, Con)>> = shown
        .iter()
        .map(|&site| heads_at_every_depth(alphabet, &mut query.types, own(site)))
        .collect();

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
        chains: Chains::default(),
        rules: Vec::new(),
        inner: IndexVec::new(),
    };
    for (site, heads) in shown.into_iter().zip(heads) {
        if deriver.printer.is_full() {
            break;
        }
        deriver.derive(site, own(site), &args[site], heads);
    }
    let Deriver { printer, rules, inner, .. } = deriver;
    let body = Body::Derivation(Derivation { context, rules });
    printer.finish(Answer { omitted: sites.all.len() - inner.len(), ..Answer::ok(body) })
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
    chains: Chains,
    rules: Vec<Rule>,
    /// For each site so far: the depth of its premises, and the variables that its body sees.
    inner: IndexVec<SiteId, (usize, Locals)>,
}

impl Deriver<'_> {
    /// The depth of a site's first rule, and the variables that it sees.
    fn surroundings(&self, site: SiteId) -> (usize, Locals) {
        let sites = &self.subject.sites;
        let Some((parent, place)) = sites.all[site].parent else { return Default::default() };
        let (depth, mut locals) = self.inner[parent].clone();
        let term = &sites.frame(parent).term;
        if let (Form::Let(binder), Place::Value) = (sites.form(parent), place) {
            // Only a `let rec` has its own variable in its value.
            let value = sites.all[site].subterm.index();
            let mut open = 1;
            let mut parts =
                term.subterms.raw[value..].iter().take(BRIEF_ENTRIES).take_while(|form| {
                    let is_inside = open > 0;
                    open = open + form.children() - usize::from(is_inside);
                    is_inside
                });
            if !parts.any(|form| matches!(form, Form::Variable(own) if *own == binder)) {
                locals.shown.pop();
            }
        }
        (depth, locals)
    }

    /// Adds the rule of a site, after one of subsumption if it has another type than is asked.
    /// `own` are its inequations under the solution.
    fn derive(&mut self, site: SiteId, own: &[Inequation], args: &[Ty], heads: Vec<(Con, Con)>) {
        let (sites, alphabet) = (&self.subject.sites, self.printer.alphabet);
        let (mut depth, mut locals) = self.surroundings(site);
        let (pair, term) = (own[0], quote(self.env, self.subject, site, QUOTED));
        let mut claim = |ty: Ty| Claim::Typing {
            locals: locals.clone(),
            term: term.clone(),
            ty: self.printer.ty(ty),
        };
        let (asked, has) = (claim(pair.high), claim(pair.low));
        let first = self.rules.len();
        if pair.low != pair.high {
            let coercion = Some(self.printer.pair(pair));
            self.rules.push(Rule { coercion, ..bare_rule(depth, asked, RuleName::Sub) });
            depth += 1;
        }
        let mut rule = bare_rule(depth, has, rule_name(sites.form(site)));
        self.add_instance(&mut rule, site, own, args);
        self.rules.push(rule);
        for heads in heads {
            self.chains.justify(alphabet, &mut self.rules[first], heads);
        }
        let names: usize = self.rules[first]
            .chains
            .iter()
            .flatten()
            .map(|name| size_of::<Name>() + name.len())
            .sum();
        self.printer
            .charge(2 * (size_of::<Rule>() + QUOTED + size_of_val(&locals.shown[..])) + names);

        for (name, ty) in variables(self.subject, site, pair.low, &self.query.types) {
            locals.shown.push((name, Some(self.printer.ty(ty))));
        }
        if let Form::Let(binder) = sites.form(site) {
            locals.shown.push((sites.frame(site).term.binders[binder].name.clone(), None));
        }
        let hidden = locals.shown.len().saturating_sub(LOCALS);
        locals.has_more |= locals.shown.drain(..hidden).count() > 0;
        self.inner.push((depth + 1, locals));
    }

    /// Says which instance of which signature a call has.
    fn add_instance(&mut self, rule: &mut Rule, site: SiteId, own: &[Inequation], args: &[Ty]) {
        let sites = &self.subject.sites;
        let Some(name) = sites.name(site).filter(|_| matches!(sites.form(site), Form::Call { .. }))
        else {
            return;
        };
        let builtin = match name.split([' ', '.', ':']).next() {
            Some("literal") => Some(RuleName::Literal),
            Some("{…}") => Some(RuleName::Record),
            Some("…") if name.starts_with("….") => Some(RuleName::Projection),
            _ if name.starts_with(".lambda.") || name.starts_with("…::") => {
                Some(RuleName::Lambda)
            }
            _ => None,
        };
        if let Some(name) = builtin {
            rule.name = name;
            return;
        }

        rule.instances.push((name.clone(), self.printer.signature(args, own[0].low, &own[1..])));
        let all = sites.signatures(site);
        let picked = sites
            .picked
            .get(&site)
            .and_then(|picked| all.iter().position(|other| Arc::ptr_eq(other, picked)));
        rule.pick = picked.filter(|_| all.len() > 1).map(|at| [at + 1, all.len()]);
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

fn rule_name(form: Form) -> RuleName {
    match form {
        Form::Call { .. } => RuleName::App,
        Form::Variable(_) => RuleName::Var,
        Form::Apply { .. } => RuleName::Call,
        Form::Fun { .. } => RuleName::Fun,
        Form::Let(_) => RuleName::Let,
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

/// A premise whose sides are equal takes no rule.
pub fn subtype_derivation(env: &Env, query: &mut Query, detail: Detail) -> Answer {
    let (alphabet, types) = (query.overlay.over(env), &mut query.types);
    let most = if detail == Detail::Whole { crate::limits::RULES } else { BRIEF_ENTRIES };
    let mut goals: Vec<(Inequation, usize)> = Vec::new();
    let mut stack: Vec<(Inequation, usize)> =
        query.system.iter().rev().map(|&pair| (pair, 0)).collect();
    while let Some((pair, depth)) = stack.pop_if(|_| goals.len() < most) {
        goals.push((pair, depth));
        let premises = written_premises(alphabet, types, pair)
            .into_iter()
            .rev()
            .map(|premise| (premise, depth + 1));
        stack.extend(premises.filter(|(pair, _)| pair.low != pair.high));
    }
    let (mut printer, mut chains) = (Printer::of(env, query, detail), Chains::default());
    let (rules, omitted) = printer.list(&goals, most, |printer, &(pair, depth)| {
        let is_end = |dir: Dir| {
            alphabet.end(dir).is_some() && alphabet.end(dir) == printer.types.head(pair.side(dir))
        };
        let name = match (pair.low == pair.high, is_end(Dir::Up), is_end(Dir::Down)) {
            (true, ..) => RuleName::Refl,
            (_, true, _) => RuleName::Top,
            (_, _, true) => RuleName::Bottom,
            _ if printer.types.head(pair.low).is_some_and(|con| alphabet.is_record_part(con)) => {
                RuleName::Record
            }
            _ => RuleName::Con,
        };
        let mut rule = bare_rule(depth, Claim::Subtype(printer.pair(pair)), name);
        if let Some(heads) = heads_of(alphabet, printer.types, pair) {
            chains.justify(alphabet, &mut rule, heads);
        }
        rule
    });
    let body = Body::Derivation(Derivation { context: Vec::new(), rules });
    printer.finish(Answer { omitted: omitted + stack.len(), ..Answer::ok(body) })
}
