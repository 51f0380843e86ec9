//! Finds the fault in an unsolvable query, down to the text of the definitions that it uses.

use super::descent::{Descent, view_of};
use super::ports::port_site;
use super::story::Findings;
use super::teller::Teller;
use crate::answer::{Detail, Explanation};
use crate::budget;
use crate::env::{Env, Query, Role};
use crate::query::present::printer::Printer;
use crate::solve::{self, Diagnosis, Effort, Fault, Outcome, Refutation, Wishes, diagnose};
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
    let diagnose = |query: &mut Query, effort: Effort| {
        diagnose(
            query.overlay.over(env),
            &mut query.types,
            &query.system,
            refutation,
            effort,
            watch,
        )
    };
    let first = diagnose(query, effort);
    let (mut opened, mut deeper): (Opened, Option<(Query, Diagnosis)>) = Default::default();
    for _ in 0..OPENINGS {
        let (latest, diagnosis) =
            deeper.as_ref().map_or((&*query, &first), |(query, diagnosis)| (query, diagnosis));
        let Some(subject) = latest.subject.as_ref().filter(|_| latest.system.len() <= OPENED_SIZE)
        else {
            break;
        };
        let before = opened.len();
        opened
            .extend(ends(env, latest, diagnosis).into_iter().map(|site| subject.sites.path(site)));

        let Some(Ok(mut next)) =
            (opened.len() > before).then(|| env.reduce(subject.claim.clone(), &opened, watch))
        else {
            break;
        };
        let diagnosis = diagnose(&mut next, Effort::Brief);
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

/// The same without opening anything, for a system that is not just the term's.
pub fn explain_as_is(
    env: &Env,
    query: &mut Query,
    refutation: Refutation,
    watch: &Watch,
) -> Explanation {
    let diagnosis = diagnose(
        query.overlay.over(env),
        &mut query.types,
        &query.system,
        refutation,
        Effort::Brief,
        watch,
    );
    tell(env, query, &diagnosis, Detail::Brief, watch)
}

/// The uses of definitions and of `let` whose signatures are where a flow starts or ends.
fn ends<'d>(env: &Env, query: &Query, diagnosis: &'d Diagnosis) -> Vec<SiteId> {
    let Some(subject) = &query.subject else { return Vec::new() };
    let hops: Vec<(Option<&solve::Hop>, Dir)> = match &diagnosis.fault {
        Fault::Mismatch(_, hops) => vec![(hops.first(), Dir::Down), (hops.last(), Dir::Up)],
        Fault::NoCommonType(flows) => {
            let end = |flow: &'d solve::Flow| {
                if flow.side == Dir::Down { flow.hops.first() } else { flow.hops.last() }
            };
            flows.iter().map(|flow| (end(flow), flow.side)).collect()
        }
        _ => Vec::new(),
    };
    let can_open = |&site: &SiteId| match subject.sites.form(site) {
        Form::Call { .. } if subject.sites.signatures(site).len() > 1 => false,
        Form::Call { .. } => subject
            .sites
            .name(site)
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
    hops.into_iter()
        .filter_map(|(hop, side)| port_site(&subject.sites, *hop?, side))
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
    for turn in diagnosis.turns.iter().filter(|_| alphabet.has_templates()) {
        let view = view_of(alphabet, &mut query.types, turn.pair).map(|view| (turn.pair.low, view));
        views.extend(view.filter(|view| !views.contains(view) && views.len() < 8));
    }
    let descent = match &diagnosis.fault {
        Fault::Circular(failure) => Some(Descent::of(alphabet, &mut query.types, failure)),
        _ => None,
    };

    let findings =
        Findings { diagnosis, views, descent, culprit: culprit(env, query, diagnosis, watch) };
    Teller::new(env, query, Printer::of(env, query, Detail::Brief), detail).tell(&findings)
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
    let faulty: Vec<Ty> = match &diagnosis.fault {
        Fault::Mismatch(pair, _) => pair.sides().into(),
        Fault::NoCommonType(flows) => flows.iter().map(|flow| flow.ty).collect(),
        _ => Vec::new(),
    };
    let core = diagnosis.core.iter().flat_map(|&at| query.system[at].sides());
    let mut involved = query
        .types
        .parts(faulty.into_iter().chain(core))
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
