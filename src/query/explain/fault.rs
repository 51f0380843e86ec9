//! Finds the fault in an unsolvable query, down to the text of the definitions that it uses.

use rustc_hash::FxHashMap;

use super::descent::{Descent, view_of};
use super::ports::{Port, end_of, port, port_site};
use super::story::Findings;
use super::subterm::{Subterms, Typed};
use super::teller::Teller;
use crate::answer::{Detail, Explanation};
use crate::budget;
use crate::env::{Env, Query, Role};
use crate::solve::{self, Diagnosis, Effort, Fault, Hop, Outcome, Refutation, Wishes, diagnose};
use crate::types::{Con, Dir, Inequation, Substitution, Ty, Types};
use crate::typing::{Form, Opened, SiteId};
use crate::watch::Watch;

/// Uses of definitions that are opened, one within the other, in search of a flow's ends.
const OPENINGS: usize = 32;
/// The size of system up to which that is done.
const OPENED_SIZE: usize = 20_000;
/// Types that are tried as examples for a rigid parameter.
const EXAMPLES: usize = 40;

/// The explanation, and the diagnosis of the query as it stands.
pub fn explain(
    env: &Env,
    query: &mut Query,
    refutation: Refutation,
    effort: Effort,
    detail: Detail,
    watch: &Watch,
) -> (Explanation, Diagnosis) {
    let first = find_fault(env, query, refutation, effort, watch);
    // The first try may fail only for want of capture, and that is no fault of the term.
    if let Some(mut captured) = env.last_failed_try(query, watch) {
        let diagnosis = find_fault(env, &mut captured, refutation, Effort::Brief, watch);
        if is_about_known_types(&captured, &diagnosis) {
            return (tell(env, &mut captured, &diagnosis, detail, watch), first);
        }
    }
    let (mut opened, mut deeper): (Opened, Option<(Query, Diagnosis)>) = Default::default();
    for _ in 0..OPENINGS {
        let (latest, diagnosis) =
            deeper.as_ref().map_or((&*query, &first), |(query, diagnosis)| (query, diagnosis));
        let (Some(subject), ..=OPENED_SIZE) = (&latest.subject, latest.system.len()) else {
            break;
        };
        let before = opened.len();
        opened.extend(
            to_open(env, latest, diagnosis).into_iter().map(|site| subject.sites.path(site)),
        );

        let Some(Ok(mut next)) =
            (opened.len() > before).then(|| env.reduce(subject.claim.clone(), &opened, watch))
        else {
            break;
        };
        let diagnosis = find_fault(env, &mut next, refutation, Effort::Brief, watch);
        if !matches!(diagnosis.fault, Fault::Mismatch(..) | Fault::NoCommonType(_)) {
            break;
        }
        deeper = Some((next, diagnosis));
    }
    let explanation = match &mut deeper {
        Some((query, diagnosis)) => tell(env, query, diagnosis, detail, watch),
        None => tell(env, query, &first, detail, watch),
    };
    (explanation, first)
}

/// Whether the fault is a clash between types of which none is captured.
fn is_about_known_types(query: &Query, diagnosis: &Diagnosis) -> bool {
    let Some(captured) = query.captured() else {
        return false;
    };
    let faulty = faulty_types(diagnosis);
    !faulty.is_empty() && faulty.iter().all(|ty| !captured.captures.ends.contains_key(ty))
}

/// The same without opening anything, for a system that is not just the term's.
pub fn explain_as_is(
    env: &Env,
    query: &mut Query,
    refutation: Refutation,
    watch: &Watch,
) -> Explanation {
    let diagnosis = find_fault(env, query, refutation, Effort::Brief, watch);
    tell(env, query, &diagnosis, Detail::Brief, watch)
}

/// A story states the types of the subterms at its ends. If one of those has none, an earlier fault is told.
fn find_fault(
    env: &Env,
    query: &mut Query,
    refutation: Refutation,
    effort: Effort,
    watch: &Watch,
) -> Diagnosis {
    let alphabet = query.overlay.over(env);
    let diagnosis = diagnose(alphabet, &mut query.types, &query.system, refutation, effort, watch);
    let stated = typed_ends(query, &diagnosis);
    if let Some(subterms) = Subterms::of(env, query, watch)
        && stated.iter().any(|&site| subterms.is_ill_typed(site))
        && let Some((system, refutation)) = subterms.up_to_first_fault()
    {
        let alphabet = query.overlay.over(env);
        return diagnose(alphabet, &mut query.types, &system, refutation, effort, watch);
    }
    diagnosis
}

/// The hops at which the flows of a fault start or end, each with its side.
fn ends(diagnosis: &Diagnosis) -> Vec<(Hop, Dir)> {
    let routes: Vec<(&[Hop], Dir)> = match &diagnosis.fault {
        Fault::Mismatch(_, hops) => Dir::BOTH.map(|side| (&hops[..], side)).into(),
        Fault::NoCommonType(flows) => {
            flows.iter().map(|flow| (&flow.hops[..], flow.side)).collect()
        }
        _ => Vec::new(),
    };
    routes.into_iter().filter_map(|(hops, side)| Some((end_of(hops, side)?, side))).collect()
}

/// The subterms whose own types are at those ends.
fn typed_ends(query: &Query, diagnosis: &Diagnosis) -> Vec<SiteId> {
    let Some(subject) = &query.subject else { return Vec::new() };
    let mut sites = Vec::new();
    for (hop, side) in ends(diagnosis) {
        if let Port::Result(site) = port(&subject.sites, hop, side) {
            sites.push(site);
        }
    }
    sites
}

/// The typings of those subterms, with the images of all types that the story may name.
fn typings(
    env: &Env,
    query: &mut Query,
    diagnosis: &Diagnosis,
    watch: &Watch,
) -> FxHashMap<SiteId, Typed> {
    let mut wanted = faulty_types(diagnosis);
    wanted.extend(diagnosis.turns.iter().flat_map(|turn| turn.pair.sides()));
    let sites = typed_ends(query, diagnosis);
    let Some(mut subterms) = Subterms::of(env, query, watch) else { return FxHashMap::default() };
    sites.into_iter().filter_map(|site| Some((site, subterms.typed(site, &wanted)?))).collect()
}

fn faulty_types(diagnosis: &Diagnosis) -> Vec<Ty> {
    match &diagnosis.fault {
        Fault::Mismatch(pair, _) => pair.sides().into(),
        Fault::NoCommonType(flows) => flows.iter().map(|flow| flow.ty).collect(),
        _ => Vec::new(),
    }
}

/// The uses of definitions and of `let` whose signatures are where a flow starts or ends.
fn to_open(env: &Env, query: &Query, diagnosis: &Diagnosis) -> Vec<SiteId> {
    let Some(subject) = &query.subject else { return Vec::new() };
    let can_open = |&site: &SiteId| match subject.sites.form(site) {
        Form::Call { .. } if subject.sites.signatures(site).len() > 1 => false,
        Form::Call { .. } => subject
            .sites
            .symbol(site)
            .and_then(|name| env.get(name))
            .is_some_and(|entry| entry.role == Role::Def),
        Form::Variable(binder) => subject
            .sites
            .frame(site)
            .term
            .subterms
            .iter()
            .any(|form| matches!(form, Form::Let(own) if *own == binder)),
        _ => false,
    };
    ends(diagnosis)
        .into_iter()
        .filter_map(|(hop, side)| port_site(&subject.sites, hop, side))
        .filter(can_open)
        .collect()
}

fn tell(
    env: &Env,
    query: &mut Query,
    diagnosis: &Diagnosis,
    detail: Detail,
    watch: &Watch,
) -> Explanation {
    let alphabet = query.overlay.over(env);
    let mut views: Vec<(Ty, Ty)> = Vec::new();
    let turns = if alphabet.has_templates() { &diagnosis.turns[..] } else { &[] };
    for turn in turns {
        let view = view_of(alphabet, &mut query.types, turn.pair).map(|view| (turn.pair.low, view));
        views.extend(view.filter(|view| !views.contains(view) && views.len() < 8));
    }
    let descent = match &diagnosis.fault {
        Fault::Circular(failure) => Some(Descent::of(alphabet, &mut query.types, failure)),
        _ => None,
    };

    let findings =
        Findings { diagnosis, views, descent, culprit: culprit(env, query, diagnosis, watch) };
    let typings = typings(env, query, diagnosis, watch);
    Teller::new(env, query, typings, detail).tell(&findings)
}

/// A rigid parameter that is to blame, and a type within its bounds that would not fit.
fn culprit(
    env: &Env,
    query: &mut Query,
    diagnosis: &Diagnosis,
    watch: &Watch,
) -> Option<(Ty, Option<Ty>)> {
    let subject = query.subject.as_ref().filter(|subject| !subject.rigid.is_empty())?;
    let (system, bounds, alphabet) = (&subject.flexible, &subject.assumed, query.overlay.over(env));
    let is_solvable = |types: &Types, system: &[Inequation]| {
        let (mut types, system) = types.extract(system);
        let outcome = watch.within(budget::EXAMPLE_STEPS, || {
            solve::solve(alphabet, &mut types, &system, &Wishes::default(), watch)
        });
        outcome.ok().flatten().map(|outcome| matches!(outcome, Outcome::Solved(_)))
    };
    let whole = [&system[..], bounds].concat();
    if is_solvable(&query.types, &whole) == Some(false) {
        return None;
    }
    let core = diagnosis.core.iter().flat_map(|&at| query.system[at].sides());
    let mut involved = query
        .types
        .parts(faulty_types(diagnosis).into_iter().chain(core))
        .into_iter()
        .filter_map(|ty| query.types.head(ty));
    let param = involved.find_map(|con: Con| subject.rigid.iter().find(|rigid| rigid.1 == con))?.0;
    let heads = solve::possible_heads(alphabet, &query.types, bounds, param, watch).ok()?;
    let declared = heads
        .into_iter()
        .filter(|&con| alphabet.arity(con) == 0 && con.index() < env.alphabet.slots());
    let example = declared.take(EXAMPLES).find_map(|con| {
        let ty = query.types.app(con, &[]);
        let mut theta = Substitution::from_iter([(param, ty)]);
        let [bounds, whole] =
            [&bounds[..], &whole].map(|system| theta.apply_all(&mut query.types, system));
        (is_solvable(&query.types, &bounds)? && !is_solvable(&query.types, &whole)?).then_some(ty)
    });
    Some((param, example))
}
