//! `hint`: help with a question, from a nudge to the next step.

use crate::answer::{Detail, Error, Nudge, Problem, SymbolKind};
use crate::env::{Env, Query};
use crate::query::call::Call;
use crate::query::decide::{prepare_inference, prepare_whole, solve_query};
use crate::query::explain::descent::written_premises;
use crate::query::explain::ports::quote;
use crate::query::present::describe;
use crate::query::present::printer::{self, BRIEF_ENTRIES, Printer};
use crate::query::read::type_names::find_declared;
use crate::query::read::types::Scope;
use crate::query::trace::rounds::{printer_for, table};
use crate::solve::{self, Effort, Fault, Figure1, Outcome, diagnose};
use crate::syntax::tree::{Change, Command, Goal, Member};
use crate::types::{Con, Dir, Inequation, Ty};
use crate::typing::{Name, Place, SiteId};

/// Steps of one kind, and items in one step, at most.
const FEW: usize = 6;

/// Every step of help with `question`, in order. None is the answer itself.
pub fn nudges(env: &Env, call: &Call, question: &Command) -> Result<Vec<Nudge>, Error> {
    Ok(match question {
        Command::Subtype(system) => {
            let mut query = Scope::new(env, call).system(system)?;
            let heads = query.system[0]
                .sides()
                .map(|ty| Printer::of(env, &query, Detail::Brief).ty(ty).head().clone());
            let first = match heads.iter().all(|head| head.kind == SymbolKind::Record) {
                true => Nudge::CompareFields,
                false => Nudge::CompareHeads(heads.map(|head| {
                    if head.kind == SymbolKind::Record { "{…}".into() } else { head.name }
                })),
            };
            [first].into_iter().chain(taking_apart(env, &mut query)).collect()
        }
        Command::Nf(system) => {
            let mut query = Scope::new(env, call).system(system)?;
            first_compound(env, &query, &query.system)
                .into_iter()
                .chain(taking_apart(env, &mut query))
                .collect()
        }
        Command::Ineq(goal) => {
            let query = prepare_whole(env, call, goal)?.0;
            let (system, mut printer) = (
                solve::distinct(query.system.iter().copied()),
                Printer::with_origins(env, &query, Detail::Brief),
            );
            let starts = (1..system.len().min(3))
                .map(|count| Nudge::First(printer.system(&system[..count], FEW).0));
            [Nudge::Count(system.len()), signatures(env, &query)]
                .into_iter()
                .chain(starts)
                .collect()
        }
        Command::Change(Change::Order(chains)) => {
            let name = |member: &Member| match member {
                Member::Shaped(item) => item.name,
                Member::Type(expr) => call.node(*expr).name(),
            };
            let around = |member: &Member, dir: Dir| {
                let beyond = find_declared(env, call, name(member))
                    .map_or_else(|_| Vec::new(), |con| env.alphabet.reach(con, dir));
                beyond
                    .into_iter()
                    .take(2 * FEW)
                    .map(|con| describe::shape(&env.alphabet, con))
                    .collect()
            };
            let links = chains.iter().flat_map(|chain| chain.pairs()).take(FEW);
            [Nudge::Rules]
                .into_iter()
                .chain(links.map(|(low, high)| {
                    Nudge::Around([around(low, Dir::Down), around(high, Dir::Up)])
                }))
                .collect()
        }
        _ if let Some(goal) = question.goal() => deciding(env, call, goal)?,
        Command::Infer(judgement) => {
            let query = prepare_inference(env, call, judgement)?;
            let system = Printer::with_origins(env, &query, Detail::Brief)
                .system(&query.system, BRIEF_ENTRIES)
                .0;
            vec![signatures(env, &query), Nudge::System(system), Nudge::Generalise]
        }
        _ => Vec::new(),
    })
}

fn first_compound(env: &Env, query: &Query, system: &[Inequation]) -> Option<Nudge> {
    let compound =
        system.iter().find(|pair| pair.sides().iter().all(|&ty| !query.types.is_param(ty)));
    compound.map(|&pair| Nudge::TakeApart(Printer::of(env, query, Detail::Brief).pair(pair)))
}

/// What the inequations ask of their arguments, outermost first.
fn taking_apart(env: &Env, query: &mut Query) -> Vec<Nudge> {
    let (alphabet, mut goals, mut steps) =
        (query.overlay.over(env), query.system.clone(), Vec::new());
    let mut next = 0;
    while let Some(&goal) = goals.get(next).filter(|_| steps.len() < FEW) {
        let heads = query.types.head(goal.low).zip(query.types.head(goal.high));
        if goal.low != goal.high && heads.is_some_and(|(low, high)| alphabet.leq(low, high)) {
            let asked = written_premises(alphabet, &mut query.types, goal);
            goals.extend(&asked);
            if !asked.is_empty() {
                steps.push((goal, asked));
            }
        }
        next += 1;
    }
    let mut printer = Printer::of(env, query, Detail::Brief);
    steps
        .into_iter()
        .map(|(goal, asked)| Nudge::Arguments(printer.pair(goal), printer.system(&asked, FEW).0))
        .collect()
}

fn signatures(env: &Env, query: &Query) -> Nudge {
    let frames = query.subject.iter().flat_map(|subject| &subject.sites.frames);
    let symbols = frames.flat_map(|frame| frame.term.symbols.iter().zip(&frame.signatures));
    let mut described = Vec::new();
    for (name, all) in symbols.filter(|(name, _)| !name.contains('…')) {
        for own in all.iter().flat_map(|all| all.iter()).take(FEW) {
            described.push((
                name.clone(),
                printer::signature(query.overlay.over(env), own, Detail::Brief),
            ));
        }
    }
    described.truncate(2 * FEW);
    Nudge::Signatures(described)
}

fn deciding(env: &Env, call: &Call, goal: &Goal) -> Result<Vec<Nudge>, Error> {
    let mut query = prepare_whole(env, call, goal)?.0;
    let outcome = solve_query(env, &mut query, &call.watch)
        .map_err(|halt| call.refuse(Problem::Halted(halt)))?;
    let mut nudges: Vec<Nudge> = match &query.subject {
        Some(_) => {
            let system = Printer::with_origins(env, &query, Detail::Brief)
                .system(&query.system, BRIEF_ENTRIES)
                .0;
            vec![signatures(env, &query), Nudge::System(system)]
        }
        None => {
            // Only what the fault needs is worth a student's time.
            let mut relevant = query.system.clone();
            if let Outcome::Refuted(refutation) = outcome {
                let diagnosis = diagnose(
                    query.overlay.over(env),
                    &mut query.types,
                    &query.system,
                    refutation,
                    Effort::Brief,
                    &call.watch,
                );
                relevant = diagnosis.core.iter().map(|&at| query.system[at]).collect();
            }
            let compound = first_compound(env, &query, &relevant);
            compound
                .into_iter()
                .chain(tightest_parameter(env, call, &mut query, &relevant))
                .collect()
        }
    };
    let alphabet = query.overlay.over(env);
    match (outcome, &query.subject) {
        (Outcome::Solved(solution), None) => {
            let chain = Figure1::following(
                alphabet,
                &mut query.types,
                &query.system,
                &solution.theta,
                &call.watch,
            );
            let mut printer = printer_for(env, &query, &chain, Detail::Brief);
            let steps =
                chain.entries.iter().skip(1).take(FEW).filter(|entry| !entry.system.is_empty());
            nudges.extend(steps.map(|entry| {
                Nudge::Becomes(
                    table(&mut printer, &entry.phi),
                    printer.system(&entry.system, BRIEF_ENTRIES).0,
                )
            }));
        }
        (Outcome::Solved(mut solution), Some(subject)) => {
            let sites = &subject.sites;
            let is_argument = |site: &SiteId| match sites.all[*site].parent {
                Some((parent, Place::Argument(_) | Place::Callee)) => {
                    sites.all[parent].parent.is_none()
                }
                _ => false,
            };
            let has = |site: SiteId| {
                (
                    site,
                    solution
                        .theta
                        .apply(&mut query.types, query.system[sites.all[site].first as usize].low),
                )
            };
            let arguments: Vec<_> =
                sites.all.indices().filter(is_argument).take(FEW).map(has).collect();
            let mut printer = Printer::of(env, &query, Detail::Brief);
            let typed = arguments
                .iter()
                .map(|&(site, ty)| (quote(env, subject, site, 40).into(), printer.ty(ty)));
            if !arguments.is_empty() {
                nudges.push(Nudge::Types(typed.collect()));
            }
        }
        (Outcome::Refuted(refutation), subject) => {
            let diagnosis = diagnose(
                alphabet,
                &mut query.types,
                &query.system,
                refutation,
                Effort::Brief,
                &call.watch,
            );
            let start = if let Fault::Mismatch(_, hops) = &diagnosis.fault {
                hops.first().map(|hop| hop.index)
            } else {
                diagnosis.core.last().copied()
            };
            let core: Vec<Inequation> = diagnosis.core.iter().map(|&at| query.system[at]).collect();
            let site = subject
                .as_ref()
                .and_then(|subject| Some((subject, subject.sites.origin(start?)?.0)));
            nudges.extend(
                site.map(|(subject, site)| Nudge::Follow(quote(env, subject, site, 40).into())),
            );
            nudges.push(Nudge::LookAt(
                Printer::with_origins(env, &query, Detail::Brief).system(&core, BRIEF_ENTRIES).0,
            ));
        }
    }
    Ok(nudges)
}

/// The parameter with the most bounds: where it lies, and then what it can be.
fn tightest_parameter(
    env: &Env,
    call: &Call,
    query: &mut Query,
    system: &[Inequation],
) -> Vec<Nudge> {
    let alphabet = query.overlay.over(env);
    let (normal, types) = (
        solve::nf(alphabet, &mut query.types, system, &call.watch)
            .ok()
            .flatten()
            .unwrap_or_default(),
        &query.types,
    );
    let heads = |param: Ty| {
        Dir::BOTH.map(|dir| {
            let own = normal.iter().filter(|pair| pair.side(dir.opposite()) == param);
            let heads: indexmap::IndexSet<Con> =
                own.filter_map(|pair| types.head(pair.side(dir))).collect();
            heads.into_iter().collect::<Vec<Con>>()
        })
    };
    let bounded =
        query.params.iter().take(BRIEF_ENTRIES).rev().map(|(param, name)| (name, heads(*param)));
    let Some((name, heads)): Option<(&Name, _)> = bounded
        .max_by_key(|(_, heads)| heads.concat().len())
        .filter(|(_, heads)| !heads.concat().is_empty())
    else {
        return Vec::new();
    };
    let between: Vec<Con> = alphabet.members(&alphabet.between(heads.clone())).collect();
    vec![
        Nudge::Between(name.clone(), heads.map(|heads| describe::names(alphabet, &heads))),
        Nudge::Heads(name.clone(), describe::names(alphabet, &between)),
    ]
}
