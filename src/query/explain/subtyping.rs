//! Derivations of subtyping (the paper's Definition 3), alone or as premises of a typing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::descent::written_premises;
use crate::answer::{Answer, Body, Claim, Derivation, Detail, Fact, Rule, RuleName};
use crate::env::{Env, Query};
use crate::query::present::describe;
use crate::query::present::printer::{BRIEF_ENTRIES, Printer};
use crate::types::{Alphabet, Con, Dir, Inequation, LabelRules, Nature, SubtypingRules, Ty, Types};
use crate::typing::Name;

/// Pairs of types that are searched for the `order` facts of one rule.
const SEARCHED: usize = 200;

/// A subtyping in a derivation, and how many steps that is from the root.
pub type Step = (Inequation, usize);

/// The facts behind pairs of heads, each found once.
pub struct Chains {
    found: FxHashMap<(Con, Con), Result<Vec<Name>, Vec<Fact>>>,
    rigid: FxHashSet<Con>,
}

impl Chains {
    pub fn of(query: &Query) -> Self {
        let rigid = query.subject.iter().flat_map(|subject| &subject.rigid);
        Self { found: FxHashMap::default(), rigid: rigid.map(|&(_, con)| con).collect() }
    }

    /// Adds to `rule` what puts `low` below `high`: a chain of names if it matches by position.
    pub fn justify(&mut self, alphabet: &Alphabet, rule: &mut Rule, (low, high): (Con, Con)) {
        rule.uses_bounds |= self.rigid.contains(&low) || self.rigid.contains(&high);
        let chain = self.found.entry((low, high)).or_insert_with(|| {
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
        .filter(|&(low, high)| low != high && !alphabet.is_tree_part(low))
}

pub fn heads_at_every_depth(
    alphabet: &Alphabet,
    types: &mut Types,
    pairs: &[Inequation],
) -> Vec<(Con, Con)> {
    let (mut heads, mut seen) = (Vec::new(), FxHashSet::default());
    let mut stack: Vec<Inequation> =
        pairs.iter().rev().copied().filter(|pair| pair.low != pair.high).collect();
    while seen.len() < SEARCHED
        && let Some(pair) = stack.pop()
    {
        if pair.low != pair.high && seen.insert(pair) {
            heads.extend(heads_of(alphabet, types, pair).filter(|pair| !heads.contains(pair)));
            stack.extend(written_premises(alphabet, types, pair).into_iter().rev());
        }
    }
    heads
}

/// The rules that a derivation may have.
pub fn room(detail: Detail) -> usize {
    if detail == Detail::Whole { crate::limits::RULES } else { BRIEF_ENTRIES }
}

/// The first `most` steps that prove `goals`, each before its premises, and how many more are known.
/// A premise whose sides are equal takes no step.
pub fn steps(
    alphabet: &Alphabet,
    types: &mut Types,
    goals: &[Inequation],
    most: usize,
) -> (Vec<Step>, usize) {
    let mut steps = Vec::new();
    let mut stack: Vec<Step> = goals.iter().rev().map(|&pair| (pair, 0)).collect();
    while let Some((pair, depth)) = stack.pop_if(|_| steps.len() < most) {
        steps.push((pair, depth));
        for premise in written_premises(alphabet, types, pair).into_iter().rev() {
            if premise.low != premise.high {
                stack.push((premise, depth + 1));
            }
        }
    }
    (steps, stack.len())
}

pub fn step_rule(printer: &mut Printer, chains: &mut Chains, (pair, depth): Step) -> Rule {
    let (alphabet, types) = (printer.alphabet, printer.types);
    let is_end =
        |dir: Dir| alphabet.end(dir).is_some() && alphabet.end(dir) == types.head(pair.side(dir));
    let name = match (pair.low == pair.high, is_end(Dir::Up), is_end(Dir::Down)) {
        (true, ..) => RuleName::Refl,
        (_, true, _) => RuleName::Top,
        (_, _, true) => RuleName::Bottom,
        _ if types.head(pair.low).is_some_and(|con| alphabet.is_record_part(con)) => {
            RuleName::Record
        }
        _ => RuleName::Con,
    };
    let name = alphabet
        .idiom
        .map_or(name, |idiom| RuleName::Named(name_in(&idiom.rules, printer, pair, name)));
    let mut rule = Rule::bare(depth, Claim::Subtype(printer.pair(pair)), name);
    if let Some(heads) = heads_of(alphabet, types, pair) {
        chains.justify(alphabet, &mut rule, heads);
    }
    rule
}

/// What another notation calls the rule that is `usual` for `pair`.
fn name_in(
    rules: &SubtypingRules,
    printer: &Printer,
    pair: Inequation,
    usual: RuleName,
) -> &'static str {
    let (alphabet, types) = (printer.alphabet, printer.types);
    let by_labels = |rules: &LabelRules, [few, many]: [Vec<(Con, Option<Ty>)>; 2]| {
        let many: FxHashSet<(Con, Option<Ty>)> = many.into_iter().collect();
        match (few.iter().all(|own| many.contains(own)), few.len() == many.len()) {
            (true, _) => rules.width,
            (false, true) => rules.depth,
            (false, false) => rules.both,
        }
    };
    let fields = |ty: Ty| {
        alphabet.fields(types, ty).0.into_iter().map(|(label, ty)| (label, Some(ty))).collect()
    };
    let cases = |ty: Ty| {
        let case = |own: Ty| Some((types.head(own)?, types.args(own).first().copied()));
        alphabet.cases(types, ty).0.into_iter().filter_map(case).collect()
    };
    match (usual, types.head(pair.low)) {
        (RuleName::Top, _) => rules.top,
        (RuleName::Bottom, _) => rules.bottom,
        (RuleName::Refl, _) | (_, None) => rules.reflexive,
        (RuleName::Record, _) => by_labels(&rules.records, [fields(pair.high), fields(pair.low)]),
        (_, Some(low)) if alphabet.is_tag_part(low) => {
            by_labels(&rules.tags, pair.sides().map(cases))
        }
        (_, low) if low != types.head(pair.high) => rules.declared,
        (_, low) if low == alphabet.function() => rules.function,
        (_, Some(low)) if alphabet.nature(low) == Nature::Tuple => rules.tuple,
        _ => rules.arguments,
    }
}

pub fn subtype_derivation(env: &Env, query: &mut Query, detail: Detail) -> Answer {
    let most = room(detail);
    let (steps, unreached) = steps(query.overlay.over(env), &mut query.types, &query.system, most);
    let (mut printer, mut chains) = (Printer::of(env, query, detail), Chains::of(query));
    let (rules, omitted) =
        printer.list(&steps, most, |printer, &step| step_rule(printer, &mut chains, step));
    let body = Body::Derivation(Derivation { context: Vec::new(), rules });
    printer.finish(Answer { omitted: omitted + unreached, ..Answer::ok(body) })
}
