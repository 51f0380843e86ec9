//! Declarations as answers.

use super::printer::{self, Printer};
use crate::answer::{self, Counts, Declaration, Detail, Fact, Shape};
use crate::env::{Entry, Env, Role};
use crate::types::{self, Alphabet, Con, Dir, Inequation, Types};
use crate::typing::Name;
use crate::watch::Watch;

/// Symbols that sharing may add to an inferred signature in a list.
const LISTED_SYMBOLS: usize = 2_000;

pub fn shape(alphabet: &Alphabet, con: Con) -> Shape {
    Shape {
        name: alphabet.name(con).clone(),
        short: alphabet.short_name_start(con),
        variance: alphabet.variance(con).to_vec(),
    }
}

pub fn names(alphabet: &Alphabet, cons: &[Con]) -> Vec<Name> {
    cons.iter().map(|&con| alphabet.name(con).clone()).collect()
}

/// The fact between two constructors: a declared one, or else that of an end.
pub fn fact(alphabet: &Alphabet, low: Con, high: Con) -> Fact {
    let mut types = Types::default();
    let pair = match alphabet.fact(low, high) {
        Some(types::Fact::ByPosition) => {
            return Fact::ByPosition([low, high].map(|con| alphabet.name(con).clone()));
        }
        Some(types::Fact::Templated(template)) => {
            let own = types.pattern(low, template.arity);
            let args = types.args(own).to_vec();
            Inequation::new(own, template.instantiate(&mut types, &args))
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
    alphabet
        .chain(low, high)
        .unwrap_or_default()
        .windows(2)
        .map(|link| fact(alphabet, link[0], link[1]))
        .collect()
}

/// An inferred signature can be exponential as text, and is then cut short even if all is asked for.
pub fn signature(env: &Env, entry: &Entry, detail: Detail) -> answer::Signature {
    let own = &entry.signature;
    let is_huge = || own.types.size(&own.roots()) > LISTED_SYMBOLS + 4 * own.types.len();
    let is_cut = entry.role == Role::Def && detail == Detail::Whole && is_huge();
    printer::signature(&env.alphabet, own, if is_cut { Detail::Brief } else { detail })
}

/// A symbol's or a variable's declaration, and its definition.
pub fn entry(
    env: &Env,
    name: &Name,
    entry: &Entry,
    detail: Detail,
) -> impl Iterator<Item = Declaration> + use<> {
    let signature = signature(env, entry, detail);
    let text = entry.body.as_ref().map(|body| body.text(name, &env.alphabet));
    let (declared, inferred) = match entry.role {
        Role::Sig => (Some(Declaration::Sig(name.clone(), signature)), None),
        Role::Var => (Some(Declaration::Var(name.clone(), signature.result)), None),
        Role::Def => (None, Some(signature)),
    };
    declared.into_iter().chain(text.map(|text| Declaration::Def(name.clone(), text, inferred)))
}

/// The facts, in an order in which each is valid after those before it.
pub fn facts(alphabet: &Alphabet) -> impl Iterator<Item = Declaration> + '_ {
    let ends =
        Dir::BOTH.into_iter().filter_map(|dir| Some(end(alphabet, dir, [alphabet.end(dir)?; 2])));
    let edges = alphabet.edges().into_iter().map(|(low, high)| fact(alphabet, low, high));
    ends.chain(edges).map(Declaration::Fact)
}

/// The inferred definitions, each after those that it uses, and then the other entries by age.
pub fn in_building_order(env: &Env) -> Vec<(&Name, &Entry)> {
    let entries = env.all_in_order();
    let inferred =
        env.callees_first(entries.iter().map(|&(name, _)| name), |_| true).unwrap_or_default();
    let inferred = inferred.into_iter().filter_map(|name| env.get_with_name(name));
    inferred.chain(entries.into_iter().filter(|(_, entry)| entry.role != Role::Def)).collect()
}

/// Everything, in an order that rebuilds it: definitions last, each after those that it uses.
pub fn declarations(env: &Env, detail: Detail) -> impl Iterator<Item = Declaration> + '_ {
    let types = env.alphabet.iter().map(|con| Declaration::Type(shape(&env.alphabet, con)));
    let entries = in_building_order(env);
    let declared = entries.clone().into_iter().filter(|(_, own)| own.role != Role::Def);
    let symbols = declared.filter_map(move |(name, own)| entry(env, name, own, detail).next());
    let defined = entries.into_iter().filter(|(_, own)| own.body.is_some());
    let definitions = defined.filter_map(move |(name, own)| entry(env, name, own, detail).last());
    types.chain(facts(&env.alphabet)).chain(symbols).chain(definitions)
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
    let crate::env::Counts { signatures, variables, definitions, .. } = env.counts();
    Counts {
        types: env.alphabet.len(),
        facts: env.alphabet.fact_count(),
        signatures,
        variables,
        definitions,
    }
}

pub fn fragment(alphabet: &Alphabet, watch: &Watch) -> answer::Fragment {
    match alphabet.fragment(watch) {
        types::Fragment::Unary => answer::Fragment::Unary,
        types::Fragment::Uniform => answer::Fragment::EqualArity,
        types::Fragment::Lattice => answer::Fragment::Lattice,
        types::Fragment::Mixed(low, high) => {
            answer::Fragment::Mixed([low, high].map(|con| shape(alphabet, con)))
        }
        types::Fragment::Templated(low, high) => {
            answer::Fragment::Templated(fact(alphabet, low, high))
        }
    }
}
