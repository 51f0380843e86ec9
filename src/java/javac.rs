//! Notices a term that is well-typed here and that javac rejects.
//!
//! The main cause is that javac types the receiver of a method alone, before it looks at the call.
//! So `List.of(1)` is a `List<Integer>`, and `List.of(1).add("a")` fails. We infer the whole term at
//! once, and find `List<Object>`. To tell, each generic receiver gets the type arguments that it has
//! alone, and the term is solved again.

use index_vec::Idx;

use super::symbols::{PRIMITIVES, has_java};
use crate::answer::Note;
use crate::budget;
use crate::env::{Env, Query, Subject};
use crate::query::{Request, quote};
use crate::solve::{self, Outcome, Wish, Wishes};
use crate::types::{Alphabet, Dir, Inequation, Substitution, Ty, Types, holds};
use crate::typing::{Form, Place, SiteId, Sites, Symbol};
use crate::watch::Watch;

/// Characters of the call that the note quotes.
const QUOTED: usize = 60;

/// The `int` of a `List<int>` in the command.
pub fn primitive_argument(env: &Env, call: &Request) -> Option<Note> {
    if !has_java(env) {
        return None;
    }
    for (_, args) in
        call.tree.types.iter().filter(|node| node.is_angled()).filter_map(|node| node.named())
    {
        for &argument in args {
            let text = call.text(call.tree[argument].span);
            if let Some(&(primitive, class)) = PRIMITIVES.iter().find(|own| own.0 == text) {
                let class = class.trim_start_matches("java.lang.");
                return Some(Note::Worded(format!(
                    "javac takes no `{primitive}` as a type argument; write `{class}`"
                )));
            }
        }
    }
    None
}

/// A call whose type arguments javac would need written out. `theta` solves the query.
pub fn inferred_at_once(
    env: &Env,
    query: &mut Query,
    theta: &mut Substitution,
    watch: &Watch,
) -> Option<Note> {
    let Query { overlay, types, system, subject: Some(subject), .. } = query else { return None };
    let (sites, alphabet) = (&subject.sites, has_java(env).then(|| overlay.over(env))?);
    let object = types.app(alphabet.end(Dir::Up)?, &[]);
    // Inner calls come first, as the type of one can decide that of a call around it.
    let mut values: Vec<(Ty, Ty)> = Vec::new();
    for (call, site) in sites.all.iter_enumerated().rev() {
        let is_receiver =
            matches!(site.parent, Some((outer, Place::Argument(0))) if is_method(sites, outer));
        let has_no_target = site.parent.is_none() && subject.claim.expected.is_none();
        let is_java = sites.symbol(call).is_some_and(|own| {
            own.owner().is_some() || own.has_receiver() || matches!(own, Symbol::Projection(_))
        });
        if !is_java || !is_receiver && !has_no_target {
            continue;
        }
        let untold = untold_params(alphabet, types, subject, call);
        let earlier = values.len();
        values.extend(untold.into_iter().map(|param| (param, object)));
        if is_receiver {
            let receiver = Receiver { alphabet, sites, call, watch };
            values
                .extend(receiver.type_arguments(types, system, theta, &values).unwrap_or_default());
        }
        if values[earlier..].iter().any(|&(param, value)| theta.of(param) != value) {
            let pinned = with_values(system, &values);
            if let Some(Outcome::Refuted(_)) = attempt(alphabet, types, &pinned, Vec::new(), watch)
            {
                return Some(Note::Worded(format!(
                    "javac types `{}` on its own, and needs its type arguments written out; we infer the whole \
                     expression at once",
                    quote(env, subject, call, QUOTED)
                )));
            }
        }
    }
    None
}

/// A method reference is none.
fn is_written_lambda(sites: &Sites, site: SiteId) -> bool {
    matches!(sites.symbol(site), Some(Symbol::Lambda(_)))
}

fn is_method(sites: &Sites, site: SiteId) -> bool {
    sites.symbol(site).is_some_and(Symbol::has_receiver)
}

fn with_values(system: &[Inequation], values: &[(Ty, Ty)]) -> Vec<Inequation> {
    let equations =
        values.iter().flat_map(|&(param, value)| Inequation::new(param, value).both_ways());
    system.iter().copied().chain(equations).collect()
}

/// `None` if a short search does not tell.
fn attempt(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    others: Vec<Wish>,
    watch: &Watch,
) -> Option<Outcome> {
    let wishes = Wishes { others, ..Wishes::default() };
    watch
        .within(budget::SIDE_LOOK, || solve::solve(alphabet, types, system, &wishes, watch))
        .ok()?
}

struct Receiver<'a> {
    alphabet: &'a Alphabet,
    sites: &'a Sites,
    call: SiteId,
    watch: &'a Watch,
}

impl Receiver<'_> {
    /// The call's own parameters in its result, but for the `known` ones, each with the type that
    /// javac gives it: the join of its lower bounds, or without any the meet of its upper ones.
    fn type_arguments(
        &self,
        types: &mut Types,
        system: &[Inequation],
        theta: &mut Substitution,
        known: &[(Ty, Ty)],
    ) -> Option<Vec<(Ty, Ty)>> {
        let Self { alphabet, sites, call, watch } = *self;
        let captured = sites.captured.get(&call).map_or(&[][..], |all| all);
        let mut open: Vec<Ty> = sites.params(types, call).map(|(_, param)| param).collect();
        open.retain(|&param| {
            captured.iter().all(|own| own[1] != param) && known.iter().all(|own| own.0 != param)
        });
        if open.is_empty() {
            return None;
        }
        let in_result = types.parts([system[sites.all[call].first as usize].low]);
        open.retain(|param| in_result.contains(param));

        let alone = with_values(&self.own_system(types, system, theta), known);
        let mut values: Vec<(Ty, Ty)> = Vec::new();
        for end in [Dir::Down, Dir::Up] {
            if open.is_empty() {
                break;
            }
            let wishes = open.iter().map(|&ty| Wish { ty, end }).collect();
            let Outcome::Solved(mut found) =
                attempt(alphabet, types, &with_values(&alone, &values), wishes, watch)?
            else {
                return None;
            };
            for param in std::mem::take(&mut open) {
                let value = found.theta.apply(types, param);
                if types.is_param(value) && end == Dir::Up {
                    values.push((param, types.app(alphabet.end(Dir::Up)?, &[])));
                } else if types.is_param(value) || types.head(value) == alphabet.end(Dir::Down) {
                    open.push(param);
                } else if types.is_closed(value) {
                    // If it is not below the type that the whole term needs, it is one of several
                    // minimal types, and javac has their intersection.
                    let widening = Inequation::new(value, theta.apply(types, param));
                    if end == Dir::Up || holds(alphabet, types, [widening], watch) == Ok(Ok(())) {
                        values.push((param, value));
                    }
                }
            }
        }
        Some(values)
    }

    /// The inequations of the call and its subterms, without what is asked of the call. The
    /// variables of a lambda around it have their types from `theta`.
    fn own_system(
        &self,
        types: &mut Types,
        system: &[Inequation],
        theta: &mut Substitution,
    ) -> Vec<Inequation> {
        let (sites, call) = (self.sites, self.call);
        let mut own: Vec<Inequation> = system[sites.inequations_of(call)][1..].to_vec();
        for (inner, site) in sites.all.iter_enumerated().skip(call.index() + 1) {
            if site.parent.is_none_or(|(parent, _)| parent < call) {
                break;
            }
            let first = own.len();
            own.extend(&system[sites.inequations_of(inner)]);
            let has = own[first].low;
            if matches!(sites.form(inner), Form::Variable(_))
                && has.index() < sites.all[call].mark as usize
            {
                own[first].low = theta.apply(types, has);
            }
        }
        own
    }
}

/// The unbounded parameters in the result of a call that none of its arguments gives a type. A
/// lambda gives one only to its result, unless its variables have types written.
fn untold_params(alphabet: &Alphabet, types: &Types, subject: &Subject, call: SiteId) -> Vec<Ty> {
    let sites = &subject.sites;
    let Some(own) = sites.signature(call).filter(|own| !own.params.is_empty()) else {
        return Vec::new();
    };
    let is_bounded = |pair: &&Inequation| !alphabet.holds_by_end(&own.types, **pair);
    let mut told: Vec<Ty> = own.bounds.iter().filter(is_bounded).map(|pair| pair.low).collect();
    for (child, site) in sites.all.iter_enumerated() {
        let Some((parent, Place::Argument(at))) = site.parent.filter(|&(parent, _)| parent == call)
        else {
            continue;
        };
        let arg = own.args[at as usize];
        let is_implicit = is_written_lambda(sites, child) && {
            let term = &sites.frame(parent).term;
            match term.subterms[site.subterm + 1] {
                Form::Fun { first, .. } => term.binders[first].annotation.is_none(),
                _ => false,
            }
        };
        match own.types.args(arg) {
            [.., floor, ceiling] if is_implicit && floor != ceiling => told.push(*ceiling),
            _ if is_implicit => {}
            _ => told.push(arg),
        }
    }
    let (told, in_result) = (own.types.parts(told), own.types.parts([own.result]));
    let copies = own.params.iter().zip(sites.params(types, call));
    copies
        .filter(|((param, _), _)| in_result.contains(param) && !told.contains(param))
        .map(|(_, (_, copy))| copy)
        .collect()
}
