//! `show`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::present::describe;
use super::present::printer::BRIEF_ENTRIES;
use crate::answer::{
    Answer, Body, Declaration, Detail, Diagram, Error, Fact, Gap, Lattice, List, Namespace,
    Neighbourhood, Overview, Problem, Relatives, SymbolKind,
};
use crate::env::{Env, Role};
use crate::query::call::Call;
use crate::query::read::type_names::find_declared;

use crate::syntax::{Span, nearest};
use crate::types::{Alphabet, Con, Dir};

/// Subtypes of one type that a picture around it shows.
const SUBTYPES: usize = 12;

pub fn show(env: &Env, call: &Call, what: Option<Span>) -> Result<Answer, Error> {
    let Some(span) = what else {
        return Ok(overview(env, call));
    };
    let (alphabet, name) = (&env.alphabet, call.text(span));
    // `defs` was a name like any other before it was a list.
    let is_taken = |list: &List| {
        *list == List::Defs && (alphabet.find(name).is_some() || env.find(name).is_some())
    };
    let Some(list) = List::ALL
        .into_iter()
        .find(|list| list.word().eq_ignore_ascii_case(name) && !is_taken(list))
    else {
        return around_name(env, call, span, &List::ALL);
    };
    let most = if call.detail == Detail::Whole { usize::MAX } else { BRIEF_ENTRIES };
    let ((lines, elided), count) = match list {
        List::Order => return show_around(env, call, &[]),
        List::Types => {
            let types =
                alphabet.named().map(|con| Declaration::Type(describe::shape(alphabet, con)));
            let mut aliases = env.in_order(env.aliases()).into_iter();
            let count = describe::counts(env).types + aliases.len();
            let aliases = aliases
                .by_ref()
                .flat_map(|(name, entry)| describe::declared(env, name, entry, call.detail));
            (describe::within_limit(types.chain(aliases).take(most)), count)
        }
        List::Sigs | List::Vars | List::Defs => {
            let mut entries = describe::in_building_order(env);
            entries.retain(|(_, entry)| match list {
                List::Defs => entry.body.is_some(),
                _ => entry.role == if list == List::Sigs { Role::Sig } else { Role::Var },
            });
            let described = entries
                .iter()
                .take(most)
                .flat_map(|(name, entry)| describe::entry(env, name, entry, call.detail));
            let wanted =
                described.filter(|one| list == List::Defs || !matches!(one, Declaration::Def(..)));
            (describe::within_limit(wanted), entries.len())
        }
    };
    let omitted =
        if elided { count.saturating_sub(lines.len()).max(1) } else { count.saturating_sub(most) };
    Ok(Answer { omitted, ..Answer::ok(Body::Listing(list, lines)) })
}

fn overview(env: &Env, call: &Call) -> Answer {
    let alphabet = &env.alphabet;
    let lattice = match alphabet.gap(&call.watch) {
        Ok(None) => Lattice::Yes,
        Ok(Some(gap)) => Lattice::No(Gap {
            pair: gap.pair.map(|con| describe::names(alphabet, &[con]).remove(0)),
            dir: gap.dir,
            bounds: describe::names(alphabet, &gap.bounds),
        }),
        Err(_) => Lattice::Unknown,
    };
    let (declarations, elided) = describe::within_limit(describe::declarations(env, call.detail));
    let fragment = describe::fragment(alphabet, &call.watch);
    let overview = Overview { counts: describe::counts(env), declarations, lattice, fragment };
    Answer { elided, ..Answer::ok(Body::Overview(Box::new(overview))) }
}

/// The Hasse diagram, as far as it runs between `members`.
fn diagram(alphabet: &Alphabet, call: &Call, mut members: Vec<Con>) -> Result<Diagram, Error> {
    let watch = call.watch.untimed();
    members.retain(|&con| !alphabet.is_implied(con));
    members.sort_unstable();
    members.dedup();
    let places: FxHashMap<Con, usize> = members.iter().copied().zip(0..).collect();
    let mut diagram = Diagram {
        nodes: members.iter().map(|&con| describe::shape(alphabet, con)).collect(),
        ..Diagram::default()
    };
    let mut label_bytes = 0;
    for (at, &low) in members.iter().enumerate() {
        watch.look().map_err(|halt| call.halted(halt))?;
        for (high, &place) in alphabet
            .covers(low, Dir::Up)
            .into_iter()
            .filter_map(|high| Some((high, places.get(&high)?)))
        {
            diagram.edges.push((at, place));
            if alphabet.template(low, high).is_some()
                && label_bytes < crate::limits::SHOWN_BYTES
                && let Fact::Written(pair) = describe::fact(alphabet, low, high)
            {
                label_bytes += pair[0].bytes() + pair[1].bytes();
                diagram.labels.push(((at, place), pair));
            }
        }
    }
    Ok(Diagram { watch: Some(watch), ..diagram })
}

/// The whole diagram, or the part around some types: all above them, and some directly below.
pub fn diagram_around(env: &Env, call: &Call, names: &[Span]) -> Result<Diagram, Error> {
    let alphabet = &env.alphabet;
    let mut members: Vec<Con> =
        if names.is_empty() { alphabet.iter().collect() } else { Vec::new() };
    // Several types are named to see how they relate, and their other subtypes would be in the way.
    let subtypes = if call.full {
        usize::MAX
    } else if names.len() == 1 {
        SUBTYPES
    } else {
        0
    };
    for &name in names {
        let con = find_declared(env, call, name)?;
        let above = if env.end_at(con) == Some(Dir::Down) {
            alphabet.covers(con, Dir::Up)
        } else {
            alphabet.members(&alphabet.cone(con, Dir::Up)).collect()
        };
        let below = alphabet.covers(con, Dir::Down);
        members.extend(above.into_iter().chain([con]).chain(below.into_iter().take(subtypes)));
    }
    Ok(Diagram { has_short_names: !names.is_empty(), ..diagram(alphabet, call, members)? })
}

pub fn show_around(env: &Env, call: &Call, names: &[Span]) -> Result<Answer, Error> {
    let (diagram, alphabet) = (diagram_around(env, call, names)?, &env.alphabet);
    let drawn: FxHashSet<&str> = diagram.nodes.iter().map(|node| &*node.name).collect();
    let is_drawn = |name: &str| drawn.contains(name);
    let facts = describe::facts(alphabet).filter(|declaration| match declaration {
        _ if names.is_empty() => true,
        Declaration::Fact(Fact::ByPosition(pair)) => pair.iter().all(|name| is_drawn(name)),
        Declaration::Fact(Fact::Written(pair)) => pair
            .iter()
            .all(|ty| is_drawn(&ty.head().name) || ty.head().kind == SymbolKind::Parameter),
        _ => false,
    });
    let watch = call.watch.untimed();
    let (facts, is_cut) = describe::within_limit(facts.take_while(|_| watch.look().is_ok()));
    watch.look().map_err(|halt| call.halted(halt))?;
    let has_more = |&name: &Span| {
        find_declared(env, call, name)
            .is_ok_and(|con| alphabet.covers(con, Dir::Down).len() > SUBTYPES)
    };
    Ok(Answer {
        elided: is_cut || !call.full && names.len() == 1 && names.iter().any(has_more),
        ..Answer::ok(Body::Order(diagram, facts))
    })
}

/// An error for a name that is nothing, not even one of `lists`.
pub fn unknown_anything(env: &Env, call: &Call, span: Span, lists: &[List]) -> Error {
    let name = call.text(span);
    let near = [env.type_spellings(), env.symbol_spellings()]
        .map(|spellings| spellings.nearest(name, |_| true));
    let candidates =
        lists.iter().map(|list| list.word()).chain(near.iter().flatten().map(|name| &**name));
    call.error(
        span,
        Problem::UnknownName {
            among: Namespace::Anything,
            name: name.into(),
            nearest: nearest(name, candidates),
        },
    )
}

/// `show type NAME`.
pub fn neighbourhood(env: &Env, call: &Call, span: Span) -> Result<Answer, Error> {
    around_name(env, call, span, &[])
}

fn around_name(env: &Env, call: &Call, span: Span, lists: &[List]) -> Result<Answer, Error> {
    let (alphabet, mut view) = (&env.alphabet, Neighbourhood::default());
    let alias = env.alias(call.text(span)).filter(|(_, entry)| entry.role == Role::Alias);
    let entry = env.written(call.text(span)).or(alias);
    let con = match find_declared(env, call, span) {
        _ if entry.is_some() => alphabet.find(call.text(span)),
        Err(error) if matches!(*error.problem, Problem::AmbiguousType(..)) => return Err(error),
        found => Some(found.map_err(|_| unknown_anything(env, call, span, lists))?),
    };
    let mut users = Vec::new();
    if let Some(con) = con {
        view.declarations.push(Declaration::Type(describe::shape(alphabet, con)));
        let written = alphabet
            .neighbours(con, Dir::Up)
            .iter()
            .filter(|&&high| alphabet.template(con, high).is_some());
        let written = written.copied().chain(env.end_at(con).map(|_| con));
        view.declarations
            .extend(written.map(|high| Declaration::Fact(describe::fact(alphabet, con, high))));
        let mut drawn = vec![con];
        for dir in [Dir::Up, Dir::Down] {
            let direct = alphabet.covers(con, dir);
            let mut others: Vec<Con> = alphabet.members(&alphabet.cone(con, dir)).collect();
            others.retain(|other| {
                *other != con
                    && !alphabet.is_implied(*other)
                    && direct.binary_search(other).is_err()
            });
            others.sort_unstable();
            drawn.extend(&direct);
            if dir == Dir::Up {
                drawn.extend(&others);
            }
            view.lists.push((Relatives::Direct(dir), describe::names(alphabet, &direct)));
            view.lists.push((Relatives::Further(dir), describe::names(alphabet, &others)));
        }
        view.methods = call
            .extension()
            .members(env, con, call.detail)
            .into_iter()
            .map(|member| member.text)
            .collect();
        users.extend(env.users(con).filter(|user| {
            view.methods.is_empty()
                || user.owner().is_none() && !user.has_receiver() && !user.is_lambda()
        }));
        view.diagram = Diagram {
            has_short_names: !view.methods.is_empty(),
            ..diagram(alphabet, call, drawn)?
        };
    }
    if let Some((name, entry)) = entry {
        view.declarations.extend(describe::entry(env, name, entry, call.detail));
        users.extend(env.callers(name));
    }
    view.lists.push((
        Relatives::Users,
        env.in_order(users).into_iter().map(|(user, _)| user.spelling()).collect(),
    ));
    Ok(Answer::ok(Body::Neighbourhood(Box::new(view))))
}

/// The names that may follow a dot after the term of `goal`, whose text is `term`.
#[cfg(feature = "cli")]
pub fn members(
    env: &Env,
    call: &Call,
    goal: &crate::syntax::tree::Goal,
    term: &str,
) -> Vec<String> {
    use crate::query::decide::{prepare_whole, solve_query};
    let of_class = |class: Con, is_static: bool| {
        let all = call.extension().members(env, class, Detail::Brief).into_iter();
        all.filter(move |member| member.is_static == is_static)
            .filter_map(|member| Some(member.name?.to_string()))
    };
    if let [class] = crate::query::read::type_names::candidates(env, term)[..]
        && call.extension().is_imported(env)
    {
        return of_class(class, true).collect();
    }
    let Ok((mut query, _)) = prepare_whole(env, call, goal) else { return Vec::new() };
    let (Ok(crate::solve::Outcome::Solved(mut solution)), Some(subject)) =
        (solve_query(env, &mut query, &call.watch), &query.subject)
    else {
        return Vec::new();
    };
    let (ty, alphabet) =
        (solution.theta.apply(&mut query.types, subject.result), query.overlay.over(env));
    match query.types.head(ty) {
        Some(con) if alphabet.is_record_part(con) => {
            let (fields, _) = alphabet.fields(&query.types, ty);
            fields
                .into_iter()
                .filter_map(|(label, _)| alphabet.label(label).map(str::to_owned))
                .collect()
        }
        Some(con) if con.index() < env.alphabet.slots() => [con]
            .into_iter()
            .chain(alphabet.end(Dir::Up))
            .flat_map(|con| of_class(con, false))
            .collect(),
        _ => Vec::new(),
    }
}
