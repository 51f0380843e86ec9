//! Derivations in the paper's rules: of a typing (Definition 9), and of subtyping (Definition 3).

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ports::quote;
use crate::answer::{Answer, Body, Claim, Derivation, Detail, Fact, Rule, RuleName};
use crate::env::{Env, Query, Subject};
use crate::query::present::describe;
use crate::query::present::printer::{BRIEF_ENTRIES, Printer};
use crate::types::{Alphabet, Con, Dir, Inequation, Substitution, Ty, Types, premises};
use crate::typing::{Form, Name, Place, SiteId};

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
fn heads_of(types: &Types, pair: Inequation) -> Option<(Con, Con)> {
    types.head(pair.low).zip(types.head(pair.high)).filter(|(low, high)| low != high)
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
            heads.extend(heads_of(types, pair).filter(|pair| !heads.contains(pair)));
            stack.extend(
                premises(alphabet, types, pair).into_iter().rev().map(|premise| premise.pair),
            );
        }
    }
    heads
}

fn bare_rule(depth: usize, claim: Claim, name: RuleName) -> Rule {
    let (instances, bindings, coercion, chains, facts) = Default::default();
    Rule { depth, claim, name, instances, bindings, coercion, chains, facts }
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
    let instance = theta.apply_all(&mut query.types, &query.system);
    let context: Vec<(Name, Ty)> = subject
        .variables()
        .map(|(name, ty)| (name.clone(), theta.apply(&mut query.types, ty)))
        .collect();
    let shown: Vec<SiteId> = sites.all.indices().take(most).collect();
    let own = |site: SiteId| &instance[sites.inequations_of(site)];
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

    let (mut chains, mut rules): (Chains, IndexVec<SiteId, Rule>) = Default::default();
    for (site, heads) in shown.into_iter().zip(heads) {
        if printer.is_full() {
            break;
        }
        let (pair, bounds) = (own(site)[0], &own(site)[1..]);
        let claim =
            Claim::Typing { term: quote(env, subject, site, QUOTED), ty: printer.ty(pair.high) };
        let mut rule = bare_rule(
            sites.all[site].parent.map_or(0, |(parent, _)| rules[parent].depth + 1),
            claim,
            rule_name(sites.form(site)),
        );
        if let Some(name) = sites.name(site) {
            rule.instances.push((name.clone(), printer.signature(&args[site], pair.low, bounds)));
        }
        rule.instances.extend(
            variables(subject, site, pair.low, &query.types)
                .map(|(name, ty)| (name, printer.signature(&[], ty, &[]))),
        );
        // Each copy of a signature's parameter has a name of its own, as in `ineq`.
        for (name, ty) in sites.params(&query.types, site) {
            rule.bindings.push((printer.fresh_name(name, 1), printer.ty(theta.of(ty))));
        }
        rule.coercion = (pair.low != pair.high).then(|| printer.pair(pair));
        for heads in heads {
            chains.justify(alphabet, &mut rule, heads);
        }
        printer.charge(
            size_of::<Rule>()
                + QUOTED
                + rule
                    .chains
                    .iter()
                    .flatten()
                    .map(|name| size_of::<Name>() + name.len())
                    .sum::<usize>(),
        );
        rules.push(rule);
    }
    let omitted = sites.all.len() - rules.len();
    printer.finish(Answer {
        omitted,
        ..Answer::ok(Body::Derivation(Derivation { context, rules: rules.raw }))
    })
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
        let premises = premises(alphabet, types, pair)
            .into_iter()
            .rev()
            .map(|premise| (premise.pair, depth + 1));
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
            _ => RuleName::Con,
        };
        let mut rule = bare_rule(depth, Claim::Subtype(printer.pair(pair)), name);
        for heads in heads_of(printer.types, pair) {
            chains.justify(alphabet, &mut rule, heads);
        }
        rule
    });
    let body = Body::Derivation(Derivation { context: Vec::new(), rules });
    printer.finish(Answer { omitted: omitted + stack.len(), ..Answer::ok(body) })
}
