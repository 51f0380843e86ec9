//! `hint`: help with a question, from a nudge to the next step.

use indexmap::IndexSet;

use crate::answer::{Detail, Error, Nudge, Problem, SymbolKind};
use crate::env::{Env, Query};
use crate::query::call::Call;
use crate::query::decide::{prepare_inference, prepare_whole, solve_query};
use crate::query::explain::descent::written_premises;
use crate::query::explain::quoting::quote;
use crate::query::present::describe;
use crate::query::present::printer::{self, BRIEF_ENTRIES, Printer};
use crate::query::read::type_names::find_declared;
use crate::query::read::types::Scope;
use crate::query::trace::rounds::{printer_for, table};
use crate::solve::{self, Diagnosis, Effort, Fault, Figure1, Outcome, Solution, diagnose};
use crate::syntax::tree::{Change, Command, Goal, Member};
use crate::types::{Con, Dir, Inequation, Ty, Types};
use crate::typing::Symbol;
use crate::typing::{Name, Place};

/// Steps of one kind, and items in one step, at most.
const FEW: usize = 6;
/// Characters of a subterm that a nudge quotes.
const QUOTED: usize = 40;

/// Every step of help with `question`, in order. None is the answer itself.
pub fn nudges(env: &Env, call: &Call, question: &Command) -> Result<Vec<Nudge>, Error> {
    let mut nudges = Vec::new();
    match question {
        Command::Subtype(system) => {
            let mut query = Scope::new(env, call).system(system)?;
            nudges.push(compare_heads(env, &query));
            nudges.extend(taking_apart(env, &mut query));
        }
        Command::Nf(system) => {
            let mut query = Scope::new(env, call).system(system)?;
            nudges.extend(first_compound(env, &query, &query.system));
            nudges.extend(taking_apart(env, &mut query));
        }
        Command::Ineq(goal) => {
            nudges = listing_inequations(env, &prepare_whole(env, call, goal)?.0)
        }
        Command::Change(Change::Order(chains)) => {
            nudges.push(Nudge::Rules);
            for (low, high) in chains.iter().flat_map(|chain| chain.pairs()).take(FEW) {
                nudges.push(around(env, call, [low, high]));
            }
        }
        _ if let Some(goal) = question.goal() => nudges = deciding(env, call, goal)?,
        Command::Infer(judgement) => {
            let query = prepare_inference(env, call, judgement)?;
            nudges = vec![signatures(env, &query), whole_system(env, &query), Nudge::Generalise];
        }
        _ => {}
    }
    Ok(nudges)
}

fn compare_heads(env: &Env, query: &Query) -> Nudge {
    let head_of = |ty: Ty| Printer::of(env, query, Detail::Brief).ty(ty).head().clone();
    let heads = query.system[0].sides().map(head_of);
    if heads.iter().all(|head| head.kind == SymbolKind::Record) {
        return Nudge::CompareFields;
    }
    Nudge::CompareHeads(heads.map(|head| match head.kind {
        SymbolKind::Record => "{…}".into(),
        _ => head.name,
    }))
}

fn first_compound(env: &Env, query: &Query, system: &[Inequation]) -> Option<Nudge> {
    let is_compound = |pair: &&Inequation| pair.sides().iter().all(|&ty| !query.types.is_param(ty));
    let &pair = system.iter().find(is_compound)?;
    Some(Nudge::TakeApart(Printer::of(env, query, Detail::Brief).pair(pair)))
}

/// What the inequations ask of their arguments, outermost first.
fn taking_apart(env: &Env, query: &mut Query) -> Vec<Nudge> {
    let alphabet = query.overlay.over(env);
    let mut goals = std::collections::VecDeque::from(query.system.clone());
    let mut steps: Vec<(Inequation, Vec<Inequation>)> = Vec::new();
    while steps.len() < FEW
        && let Some(goal) = goals.pop_front()
    {
        let heads = query.types.head(goal.low).zip(query.types.head(goal.high));
        if goal.low != goal.high && heads.is_some_and(|(low, high)| alphabet.leq(low, high)) {
            let asked = written_premises(alphabet, &mut query.types, goal);
            goals.extend(&asked);
            if !asked.is_empty() {
                steps.push((goal, asked));
            }
        }
    }
    let mut printer = Printer::of(env, query, Detail::Brief);
    let mut nudges = Vec::new();
    for (goal, asked) in steps {
        nudges.push(Nudge::Arguments(printer.pair(goal), printer.system(&asked, FEW).0));
    }
    nudges
}

/// How many inequations a term has, where they come from, and the first one or two, but never all.
fn listing_inequations(env: &Env, query: &Query) -> Vec<Nudge> {
    let system = solve::distinct(query.system.iter().copied());
    let mut nudges = vec![Nudge::Count(system.len()), signatures(env, query)];
    let mut printer = Printer::with_origins(env, query, Detail::Brief);
    for count in 1..system.len().min(3) {
        nudges.push(Nudge::First(printer.system(&system[..count], FEW).0));
    }
    nudges
}

/// What lies below the lower side of a new fact, and above the upper one.
fn around(env: &Env, call: &Call, sides: [&Member; 2]) -> Nudge {
    let mut shapes = [Vec::new(), Vec::new()];
    for (at, dir) in [Dir::Down, Dir::Up].into_iter().enumerate() {
        let name = match sides[at] {
            Member::Shaped(item) => item.name,
            Member::Type(ty) => call.tree[*ty].head(),
        };
        // A type that the fact itself declares has nothing around it.
        let Ok(own) = find_declared(env, call, name) else { continue };
        for con in env.alphabet.reach(own, dir).into_iter().take(2 * FEW) {
            shapes[at].push(describe::shape(&env.alphabet, con));
        }
    }
    Nudge::Around(shapes)
}

fn signatures(env: &Env, query: &Query) -> Nudge {
    let alphabet = query.overlay.over(env);
    let frames = query.subject.iter().flat_map(|subject| &subject.sites.frames);
    let symbols = frames.flat_map(|frame| frame.term.symbols.iter().zip(&frame.signatures));
    let mut described = Vec::new();
    for (name, all) in symbols.filter(|(symbol, _)| {
        !matches!(symbol, Symbol::Record | Symbol::Projection(_) | Symbol::Reference(_))
    }) {
        for own in all.iter().flat_map(|all| all.iter()).take(FEW) {
            described.push((name.spelling(), printer::signature(alphabet, own, Detail::Brief)));
        }
    }
    described.truncate(2 * FEW);
    Nudge::Signatures(described)
}

fn whole_system(env: &Env, query: &Query) -> Nudge {
    let mut printer = Printer::with_origins(env, query, Detail::Brief);
    Nudge::System(printer.system(&query.system, BRIEF_ENTRIES).0)
}

/// Help with `check` or `solve`: first where to start, and then the way to the solution or the fault.
fn deciding(env: &Env, call: &Call, goal: &Goal) -> Result<Vec<Nudge>, Error> {
    let mut query = prepare_whole(env, call, goal)?.0;
    let outcome = solve_query(env, &mut query, &call.watch)
        .map_err(|halt| call.refuse(Problem::Halted(halt)))?;
    match outcome {
        Outcome::Solved(mut solution) => {
            let whole = query.system.clone();
            let mut nudges = where_to_start(env, call, &mut query, &whole);
            if query.subject.is_some() {
                nudges.extend(types_of_arguments(env, &mut query, &mut solution));
            } else {
                nudges.extend(inst_steps(env, call, &mut query, &solution));
            }
            Ok(nudges)
        }
        Outcome::Refuted(refutation) => {
            let alphabet = query.overlay.over(env);
            let (types, system) = (&mut query.types, &query.system);
            let diagnosis =
                diagnose(alphabet, types, system, refutation, Effort::Brief, &call.watch);
            // Only what the fault needs is worth a student's time.
            let core: Vec<Inequation> = diagnosis.core.iter().map(|&at| system[at]).collect();
            let mut nudges = where_to_start(env, call, &mut query, &core);
            nudges.extend(subterm_to_follow(env, &query, &diagnosis));
            let mut printer = Printer::with_origins(env, &query, Detail::Brief);
            nudges.push(Nudge::LookAt(printer.system(&core, BRIEF_ENTRIES).0));
            Ok(nudges)
        }
    }
}

/// For a term, its signatures and its system. For a system, what stands out among the `relevant` inequations.
fn where_to_start(
    env: &Env,
    call: &Call,
    query: &mut Query,
    relevant: &[Inequation],
) -> Vec<Nudge> {
    if query.subject.is_some() {
        return vec![signatures(env, query), whole_system(env, query)];
    }
    let mut nudges = Vec::from_iter(first_compound(env, query, relevant));
    nudges.extend(tightest_parameter(env, call, query, relevant));
    nudges
}

/// The first steps of Figure 1 on the way to `solution`, short of the last, which is the answer.
fn inst_steps(env: &Env, call: &Call, query: &mut Query, solution: &Solution) -> Vec<Nudge> {
    let alphabet = query.overlay.over(env);
    let chain =
        Figure1::following(alphabet, &mut query.types, &query.system, &solution.theta, &call.watch);
    let mut printer = printer_for(env, query, &chain, Detail::Brief);
    let mut nudges = Vec::new();
    for entry in chain.entries.iter().skip(1).take(FEW) {
        if !entry.system.is_empty() {
            let phi = table(&mut printer, &entry.phi);
            nudges.push(Nudge::Becomes(phi, printer.system(&entry.system, BRIEF_ENTRIES).0));
        }
    }
    nudges
}

/// The types that `solution` gives to the parts of the outermost call.
fn types_of_arguments(env: &Env, query: &mut Query, solution: &mut Solution) -> Option<Nudge> {
    let subject = query.subject.as_ref()?;
    let sites = &subject.sites.all;
    let mut arguments: Vec<(Name, Ty)> = Vec::new();
    for (id, site) in sites.iter_enumerated() {
        if arguments.len() < FEW
            && let Some((parent, Place::Argument(_) | Place::Callee)) = site.parent
            && sites[parent].parent.is_none()
        {
            let own = query.system[site.first as usize].low;
            let ty = solution.theta.apply(&mut query.types, own);
            arguments.push((quote(env, subject, id, QUOTED).into(), ty));
        }
    }
    if arguments.is_empty() {
        return None;
    }
    let mut printer = Printer::of(env, query, Detail::Brief);
    Some(Nudge::Types(arguments.into_iter().map(|(text, ty)| (text, printer.ty(ty))).collect()))
}

/// The subterm at which the fault starts.
fn subterm_to_follow(env: &Env, query: &Query, diagnosis: &Diagnosis) -> Option<Nudge> {
    let subject = query.subject.as_ref()?;
    let start = match &diagnosis.fault {
        Fault::Mismatch(_, hops) => hops.first()?.index,
        _ => *diagnosis.core.last()?,
    };
    let (site, _) = subject.sites.origin(start)?;
    Some(Nudge::Follow(quote(env, subject, site, QUOTED).into()))
}

/// The parameter with the most bounds: where it lies, and then what it can be.
fn tightest_parameter(
    env: &Env,
    call: &Call,
    query: &mut Query,
    system: &[Inequation],
) -> Vec<Nudge> {
    let alphabet = query.overlay.over(env);
    let Ok(Some(normal)) = solve::nf(alphabet, &mut query.types, system, &call.watch) else {
        return Vec::new();
    };
    let (mut tightest, mut most) = (None, 0);
    for (param, name) in query.params.iter().take(BRIEF_ENTRIES) {
        let heads = Dir::BOTH.map(|side| heads_of_bounds(&query.types, &normal, *param, side));
        let count = heads[0].len() + heads[1].len();
        if count > most {
            (tightest, most) = (Some((name, heads)), count);
        }
    }
    let Some((name, heads)) = tightest else { return Vec::new() };
    let between: Vec<Con> = alphabet.members(&alphabet.between(heads.clone())).collect();
    vec![
        Nudge::Between(name.clone(), heads.map(|heads| describe::names(alphabet, &heads))),
        Nudge::Heads(name.clone(), describe::names(alphabet, &between)),
    ]
}

/// The distinct heads of the bounds that `param` has on one side in a normal form.
fn heads_of_bounds(types: &Types, normal: &[Inequation], param: Ty, side: Dir) -> Vec<Con> {
    let mut heads: IndexSet<Con> = IndexSet::new();
    for pair in normal {
        if pair.side(side.opposite()) == param {
            heads.extend(types.head(pair.side(side)));
        }
    }
    heads.into_iter().collect()
}
