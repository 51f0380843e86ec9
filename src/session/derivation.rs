//! Derivations in the paper's rules: of a typing (Definition 9), and of subtyping (Definition 3).

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Declarations;
use super::elaborate::Query;
use super::printer::{BRIEF_ENTRIES, Printer};
use crate::answer::{Answer, Body, Claim, Derivation, Rule};
use crate::types::{Alphabet, Con, Inequation, Substitution, Ty, Types, Variance, argument_pairs};

/// Pairs of types that are searched for the `order` facts of one rule.
const SEARCHED: usize = 200;

/// Chains of `order` facts, each found once.
struct Chains<'a> {
    alphabet: &'a Alphabet,
    types: &'a Types,
    known: FxHashMap<(Con, Con), Vec<String>>,
}

impl Chains<'_> {
    fn between_heads(&mut self, pair: Inequation) -> Option<Vec<String>> {
        let (low, high) = self
            .types
            .head(pair.low)
            .zip(self.types.head(pair.high))
            .filter(|(low, high)| low != high)?;
        let name = |con: Con| self.alphabet.name(con).to_owned();
        Some(
            self.known
                .entry((low, high))
                .or_insert_with(|| {
                    self.alphabet.chain(low, high).into_iter().flatten().map(name).collect()
                })
                .clone(),
        )
    }

    fn at_every_depth(&mut self, pair: Inequation) -> Vec<Vec<String>> {
        let (mut chains, mut seen, mut stack) =
            (IndexSet::<Vec<String>>::new(), FxHashSet::default(), vec![pair]);
        while let Some(pair) = stack.pop().filter(|_| seen.len() < SEARCHED) {
            if pair.low != pair.high && seen.insert(pair) {
                chains.extend(self.between_heads(pair));
                stack.extend(argument_pairs(self.alphabet, self.types, pair).rev());
            }
        }
        chains.into_iter().collect()
    }
}

/// `instance` is the term's system under `theta`.
pub fn term_derivation(
    declarations: &Declarations,
    query: &mut Query,
    theta: &mut Substitution,
    instance: &[Inequation],
    whole: bool,
) -> Answer {
    let Some(subject) = &query.subject else { return Answer::ok(Body::Instances(Vec::new())) };
    let term = &subject.term;
    let context: Vec<(&str, Ty)> =
        term.context().map(|(name, ty)| (name, theta.apply(&mut query.types, ty))).collect();
    let mut printer = Printer::of(declarations, query, whole);
    printer.adopt(&query.params, theta);
    let count = printer.shown(instance, BRIEF_ENTRIES).0.len();
    let mut args: Vec<Vec<Ty>> = vec![Vec::new(); count];
    for (at, pair) in instance.iter().enumerate() {
        if let Some(args) = term.parent(at).and_then(|(parent, _)| args.get_mut(parent)) {
            args.push(pair.high);
        }
    }
    let (context, _) = printer.shown(&context, BRIEF_ENTRIES);
    let sides = instance[..count]
        .iter()
        .flat_map(|pair| pair.sides())
        .chain(args.iter().flatten().copied());
    printer.share(&sides.chain(context.iter().map(|&(_, ty)| ty)).collect::<Vec<Ty>>());
    let context = context.iter().map(|&(name, ty)| (name.to_owned(), printer.ty(ty))).collect();

    let mut chains = Chains {
        alphabet: &declarations.alphabet,
        types: &query.types,
        known: FxHashMap::default(),
    };
    let mut rules: Vec<Rule> = Vec::new();
    for (at, (&pair, args)) in instance.iter().zip(&args).enumerate() {
        if printer.has_written_plenty() {
            break;
        }
        let params = subject.instances.params(&query.types, term, at);
        rules.push(Rule {
            depth: term.parent(at).map_or(0, |(parent, _)| rules[parent].depth + 1),
            claim: Claim::Typing {
                term: query.source.quote(query.spans[at], 60),
                ty: printer.ty(pair.high),
            },
            name: if term.signature(at).is_some() { "App" } else { "Var" },
            instance: Some(format!("{} : {}", term.name(at), printer.signature(args, pair.low))),
            bindings: params
                .map(|(name, ty)| (name.to_owned(), printer.ty(theta.of(ty))))
                .collect(),
            coercion: (pair.low != pair.high).then(|| printer.pair(pair)),
            chains: chains.at_every_depth(pair),
        });
    }
    let omitted = instance.len() - rules.len();
    printer
        .finish(Answer { omitted, ..Answer::ok(Body::Derivation(Derivation { context, rules })) })
}

pub fn subtype_derivation(declarations: &Declarations, query: &Query, whole: bool) -> Answer {
    let (alphabet, types) = (&declarations.alphabet, &query.types);
    let mut printer = Printer::of(declarations, query, whole);
    let mut chains = Chains { alphabet, types, known: FxHashMap::default() };
    let (mut rules, mut omitted) = (Vec::new(), 0);
    let mut stack: Vec<(Inequation, Variance, usize)> =
        query.system.iter().rev().map(|&pair| (pair, Variance::Co, 0)).collect();
    while let Some((pair, variance, depth)) = stack.pop() {
        if let Some(high) = types.head(pair.high).filter(|_| pair.low != pair.high) {
            let args =
                types.args(pair.low).iter().zip(types.args(pair.high)).zip(alphabet.variance(high));
            let premise = |((&low, &high), &variance)| {
                (
                    Inequation::new(low, high).flipped(variance == Variance::Contra),
                    variance,
                    depth + 1,
                )
            };
            stack.extend(args.map(premise).rev());
        }
        if printer.has_written_plenty() || !whole && rules.len() >= BRIEF_ENTRIES {
            omitted += 1;
            continue;
        }
        let claim = if variance == Variance::In { Claim::Equal } else { Claim::Subtype }(
            printer.pair(pair),
        );
        let name = if pair.low == pair.high { "Refl" } else { "Con" };
        let chains = chains.between_heads(pair).into_iter().collect();
        rules.push(Rule {
            depth,
            claim,
            name,
            instance: None,
            bindings: Vec::new(),
            coercion: None,
            chains,
        });
    }
    printer.finish(Answer {
        omitted,
        ..Answer::ok(Body::Derivation(Derivation { context: Vec::new(), rules }))
    })
}
