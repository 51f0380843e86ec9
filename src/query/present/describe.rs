//! Declarations as answers.

use super::printer::Printer;
use crate::answer::{self, Counts, Declaration, Detail, Fact, Shape};
use crate::env::{Entry, Env, Role};
use crate::types::{self, Alphabet, Con, Dir, Inequation, Types};
use crate::typing::{Name, Symbol};
use crate::watch::Watch;

/// Symbols that sharing may add to an inferred signature in a list.
const LISTED_SYMBOLS: usize = 2_000;

pub fn shape(alphabet: &Alphabet, con: Con) -> Shape {
    Shape {
        name: alphabet.name(con).clone(),
        short: alphabet.short_name_start(con),
        variance: alphabet.written_variance(con).to_vec(),
    }
}

pub fn names(alphabet: &Alphabet, cons: &[Con]) -> Vec<Name> {
    let name = |&con: &Con| match alphabet.label(con) {
        Some(label) => format!("{{{label} : …}}").into(),
        None if alphabet.is_tag_part(con) => "[…]".into(),
        None if alphabet.is_fork(con) => "{…}".into(),
        None => alphabet.name(con).clone(),
    };
    cons.iter().map(name).collect()
}

/// The fact between two constructors: a declared one, or else that of an end.
pub fn fact(alphabet: &Alphabet, low: Con, high: Con) -> Fact {
    let mut types = Types::default();
    let pair = match alphabet.fact(low, high) {
        Some(types::Fact::ByPosition)
            if alphabet.arity(high) == 0 || !alphabet.is_tree_part(high) =>
        {
            return Fact::ByPosition([low, high].map(|con| alphabet.name(con).clone()));
        }
        Some(_) => {
            let (own, _) = alphabet.exact_pattern(&mut types, low);
            let args = types.args(own).to_vec();
            let supertype = alphabet.apply_fact(&mut types, [low, high], &args);
            // An any type in an interval has two ends, and is written once.
            let mut same = types::Substitution::default();
            if alphabet.has_intervals(high) {
                let is_any = |ty: types::Ty| types.is_param(ty) && !args.contains(&ty);
                let ends =
                    alphabet.arguments(&types, supertype).into_iter().filter_map(|argument| {
                        match argument {
                            types::Argument::Interval(floor, ceiling) if is_any(floor) => {
                                Some((floor, ceiling))
                            }
                            _ => None,
                        }
                    });
                same = ends.collect();
            }
            Inequation::new(own, same.apply(&mut types, supertype))
        }
        None => {
            return end(
                alphabet,
                if alphabet.end(Dir::Up) == Some(high) { Dir::Up } else { Dir::Down },
                [low, high],
            );
        }
    };
    Fact::Written(Printer::new(alphabet, &types, &[], Detail::Whole).pair(pair))
}

fn end(alphabet: &Alphabet, dir: Dir, pair: [Con; 2]) -> Fact {
    let mut types = Types::default();
    let pair = Inequation::bounding(types.param(), dir, types.app(pair[dir as usize], &[]));
    Fact::Written(Printer::new(alphabet, &types, &[], Detail::Whole).pair(pair))
}

/// The facts on a shortest chain from `low` up to `high`.
pub fn chain(alphabet: &Alphabet, low: Con, high: Con) -> Vec<Fact> {
    let chain = alphabet.chain(low, high).unwrap_or_default();
    chain
        .windows(2)
        .filter(|link| !alphabet.is_tree_part(link[0]))
        .map(|link| fact(alphabet, link[0], link[1]))
        .collect()
}

/// An inferred signature can be exponential as text, and is then cut short even if all is asked for.
pub fn signatures(env: &Env, entry: &Entry, detail: Detail) -> Vec<answer::Signature> {
    let mut all = Vec::new();
    for own in entry.signatures.iter() {
        let is_huge = || own.types.size(&own.roots()) > LISTED_SYMBOLS + 4 * own.types.len();
        let is_cut = entry.role == Role::Def && detail == Detail::Whole && is_huge();
        let detail = if is_cut { Detail::Brief } else { detail };
        let mut printer = Printer::new(&env.alphabet, &own.types, &own.params, detail).minding(env);
        all.push(printer.signature(&own.args, own.result, &own.bounds));
    }
    all
}

/// The commands that declare an entry, without its definition.
pub fn declared(env: &Env, name: &Symbol, entry: &Entry, detail: Detail) -> Vec<Declaration> {
    if entry.role == Role::Def {
        return Vec::new();
    }
    let declaration = |(at, own): (usize, answer::Signature)| match (name, entry.role) {
        (_, Role::Var) => Declaration::Var(name.spelling(), own.result),
        (Symbol::Alias(short), Role::ShortName) => {
            Declaration::ShortName(short.clone(), own.result.head().name.clone())
        }
        (Symbol::Alias(alias), _) => Declaration::Alias(alias.clone(), own),
        (Symbol::Literal(kind), _) => Declaration::Literal(*kind, own.result),
        _ if at == 0 => Declaration::Sig(name.clone(), own),
        _ => Declaration::Overload(name.clone(), own),
    };
    signatures(env, entry, detail).into_iter().enumerate().map(declaration).collect()
}

fn defined(env: &Env, name: &Symbol, entry: &Entry, detail: Detail) -> Option<Declaration> {
    let body = entry.body.as_ref()?;
    let inferred =
        if entry.role == Role::Def { signatures(env, entry, detail) } else { Vec::new() };
    Some(match &env.notation {
        Some(notation) if body.term.is_curried => {
            let text = notation.grammar.one_line(body.source.slice(body.head));
            Declaration::Phrase(name.spelling(), text, inferred)
        }
        _ => Declaration::Def(name.spelling(), body.text(name, &env.alphabet), inferred),
    })
}

/// An entry's declarations, and then its definition.
pub fn entry(
    env: &Env,
    name: &Symbol,
    entry: &Entry,
    detail: Detail,
) -> impl Iterator<Item = Declaration> + use<> {
    declared(env, name, entry, detail).into_iter().chain(defined(env, name, entry, detail))
}

/// The same by its symbol; none if there is no such entry.
pub fn declarations_of(env: &Env, name: &Symbol) -> Vec<Declaration> {
    env.get_with_symbol(name)
        .map_or_else(Vec::new, |(name, own)| entry(env, name, own, Detail::Whole).collect())
}

fn ends(alphabet: &Alphabet) -> impl Iterator<Item = Declaration> + '_ {
    let fact = |dir: Dir| Some(end(alphabet, dir, [alphabet.end(dir)?; 2]));
    Dir::BOTH.into_iter().filter_map(fact).map(Declaration::Fact)
}

fn edges(alphabet: &Alphabet) -> impl Iterator<Item = Declaration> + '_ {
    let written = alphabet.edges().into_iter().filter(|&(low, _)| !alphabet.is_tree_part(low));
    written.map(|(low, high)| Declaration::Fact(fact(alphabet, low, high)))
}

/// The facts, in an order in which each is valid after those before it.
pub fn facts(alphabet: &Alphabet) -> impl Iterator<Item = Declaration> + '_ {
    ends(alphabet).chain(edges(alphabet))
}

/// The inferred definitions, each after those that it uses, and then the other entries by age.
pub fn in_building_order(env: &Env) -> Vec<(&Symbol, &Entry)> {
    let entries = env.all_in_order();
    let inferred =
        env.callees_first(entries.iter().map(|&(name, _)| name), |_| true).unwrap_or_default();
    let inferred = inferred.into_iter().filter_map(|name| env.get_with_symbol(name));
    let all = inferred.chain(entries.into_iter().filter(|(_, entry)| entry.role != Role::Def));
    all.filter(|(name, _)| !env.is_hidden(name)).collect()
}

/// Everything, in an order that rebuilds it: definitions last, each after those that it uses.
pub fn declarations(env: &Env, detail: Detail) -> impl Iterator<Item = Declaration> + '_ {
    let alphabet = &env.alphabet;
    // The first `?` would declare a least and a greatest type of its own, so ours come before it.
    let is_plain = |con: &Con| !alphabet.has_intervals(*con);
    let declare = |con: Con| Declaration::Type(shape(alphabet, con));
    let early = alphabet.named().take_while(is_plain).map(declare);
    let late = alphabet.named().skip_while(is_plain).map(declare);
    let order = early.chain(ends(alphabet)).chain(late).chain(edges(alphabet));
    let entries = in_building_order(env);
    let symbols =
        entries.clone().into_iter().flat_map(move |(name, own)| declared(env, name, own, detail));
    let definitions =
        entries.into_iter().filter_map(move |(name, own)| defined(env, name, own, detail));
    order.chain(symbols).chain(definitions)
}

/// As many of `all` as one answer has room for, and whether that leaves any out.
pub fn within_limit(all: impl Iterator<Item = Declaration>) -> (Vec<Declaration>, bool) {
    let (mut listed, mut bytes) = (Vec::new(), 0);
    for declaration in all {
        bytes += declaration.bytes();
        if bytes > crate::limits::SHOWN_BYTES {
            return (listed, true);
        }
        listed.push(declaration);
    }
    (listed, false)
}

pub fn counts(env: &Env) -> Counts {
    let crate::env::Counts { signatures, variables, definitions, aliases, .. } = env.counts();
    let [hidden, implied] = env.alphabet.implied_counts();
    let (types, facts) = (env.alphabet.len() - hidden, env.alphabet.fact_count() - implied);
    Counts { types, facts, signatures, variables, definitions, aliases }
}

pub fn fragment(alphabet: &Alphabet, watch: &Watch) -> answer::Fragment {
    match alphabet.fragment(watch) {
        types::Fragment::Unary => answer::Fragment::Unary,
        types::Fragment::Uniform => answer::Fragment::EqualArity,
        types::Fragment::Lattice => answer::Fragment::Lattice,
        types::Fragment::Mixed(low, high) => match alphabet.is_tree_part(low) {
            true => answer::Fragment::Records,
            false => answer::Fragment::Mixed([low, high].map(|con| shape(alphabet, con))),
        },
        types::Fragment::Templated(low, high) => {
            answer::Fragment::Templated(fact(alphabet, low, high))
        }
    }
}
