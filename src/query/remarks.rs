//! What is worth saying beside the verdict on a term. Each claim in a note is tried first.

use std::sync::Arc;

use super::call::Call;
use super::explain::quoting::called;
use super::minimal::Minimal;
use super::present::printer::{BRIEF_ENTRIES, Printer};
use crate::answer::{Detail, Explanation, Headline, Note, Table};
use crate::budget;
use crate::env::{Env, Parameters, Query, Subject};
use crate::solve::{Leastness, Solution};
use crate::syntax::Span;
use crate::types::{Alphabet, Argument, Dir, Inequation, Substitution, Ty, Types, Variance, holds};
use crate::typing::{Form, Name, Opened, Place, Signature, Symbol};
use crate::watch::Watch;

/// Inequations up to which a term is searched for a second minimal type: if the solver met a tie,
/// and if the type only has an invariant argument.
const TIED: usize = 60;
const INVARIANT: usize = 4;
/// Subterms up to which a term is searched for other things to say.
const SMALL: usize = 200;
/// Overloaded names that a note lists, and the characters of each.
const NAMES: usize = 6;
const QUOTED: usize = 30;

/// The notes on a term that has the type `shown` under `solution`.
pub fn on_typing(
    env: &Env,
    call: &Call,
    query: &mut Query,
    solution: &mut Solution,
    shown: Ty,
) -> Vec<Note> {
    let mut notes = Vec::new();
    if solution.leastness == Leastness::CutShort && !is_only_minimal(env, query, shown, &call.watch)
        || query.subject.as_ref().is_some_and(|subject| subject.is_cut_short)
    {
        notes.push(Note::LeastCutShort);
    } else if let Some(rival) = rival(env, query, solution.leastness, shown, &call.watch) {
        notes.push(Note::NoLeastType(Printer::of(env, query, Detail::Brief).ty(rival)));
    }
    notes.extend(empty_bounds(env, query, &call.watch));
    let Some(subject) = &query.subject else { return notes };
    if matches!(subject.claim.parameters, Parameters::Flexible) {
        notes.extend(instantiated(env, call, query, &solution.theta));
    }
    if subject.sites.all.len() <= SMALL && !subject.claim.body.term.is_curried {
        notes.extend(partial_call(subject));
        notes.extend(unrestricted_value(env, query, &mut solution.theta));
        notes.extend(call.extension().note_on_typing(env, query, &mut solution.theta, &call.watch));
    }
    notes
}

/// A rigid parameter between two closed types that are not in order.
fn empty_bounds(env: &Env, query: &mut Query, watch: &Watch) -> Option<Note> {
    let subject = query.subject.as_ref().filter(|subject| subject.assumed.len() <= TIED)?;
    let declared = subject.claim.overlay.over(env);
    for lower in &subject.assumed {
        let mut above = vec![lower.high];
        for _ in 0..subject.assumed.len() {
            let next = subject.assumed.iter().find(|pair| {
                above.contains(&pair.low)
                    && query.types.is_param(pair.low)
                    && !above.contains(&pair.high)
            });
            above.extend(next.map(|pair| pair.high));
        }
        for pair in above.into_iter().map(|high| Inequation::new(lower.low, high)) {
            let is_closed = pair.sides().iter().all(|&ty| query.types.is_closed(ty));
            if is_closed && holds(declared, &mut query.types, [pair], watch).ok()?.is_err() {
                let mut printer = Printer::of(env, query, Detail::Brief);
                return Some(Note::EmptyBounds(printer.name(lower.high), printer.pair(pair)));
            }
        }
    }
    None
}

fn has_invariance(alphabet: &Alphabet, types: &Types, ty: Ty) -> bool {
    types.parts([ty]).into_iter().any(|part| is_invariant(alphabet, types, part))
}

fn is_invariant(alphabet: &Alphabet, types: &Types, ty: Ty) -> bool {
    types.head(ty).is_some_and(|con| alphabet.variance(con).contains(&Variance::In))
}

/// Whether a short listing shows that `shown` is the least type after all.
fn is_only_minimal(env: &Env, query: &mut Query, shown: Ty, watch: &Watch) -> bool {
    let (Some(subject), ..=TIED) = (&query.subject, query.system.len()) else {
        return false;
    };
    let (alphabet, types) = (query.overlay.over(env), &mut query.types);
    let search = || {
        let mut minimal =
            Minimal::new(alphabet, types, subject.result, vec![query.system.clone()], watch);
        Ok(minimal.next(alphabet, types, watch)?.is_some_and(|(first, _)| first == shown)
            && minimal.next(alphabet, types, watch)?.is_none())
    };
    watch.within(budget::BEST_BOUNDS, search) == Ok(Some(true))
}

/// A minimal type of the term other than `shown`, which then is not the least.
fn rival(
    env: &Env,
    query: &mut Query,
    leastness: Leastness,
    shown: Ty,
    watch: &Watch,
) -> Option<Ty> {
    let (subject, alphabet) = (query.subject.as_ref()?, query.overlay.over(env));
    let is_suspect = match query.system.len() {
        _ if leastness == Leastness::Tied => query.system.len() <= TIED,
        ..=INVARIANT => {
            subject.context.is_empty()
                && !alphabet.is_discrete()
                && has_invariance(alphabet, &query.types, shown)
        }
        _ => false,
    };
    if !is_suspect || !query.types.is_closed(shown) || query.types.is_closed(subject.result) {
        return None;
    }
    let search = || {
        let mut minimal = Minimal::new(
            alphabet,
            &mut query.types,
            subject.result,
            vec![query.system.clone()],
            watch,
        );
        minimal.found.push(shown);
        Ok(minimal.next(alphabet, &mut query.types, watch)?.map(|(ty, _)| ty))
    };
    watch.within(budget::SIDE_LOOK, search).ok()??
}

/// Says so if written parameters did not stay distinct parameters.
fn instantiated(env: &Env, call: &Call, query: &Query, theta: &Substitution) -> Option<Note> {
    if query.params.is_empty() {
        return None;
    }
    let claim = &query.subject.as_ref()?.claim;
    let mut printer = Printer::of(env, query, Detail::Brief);
    printer.adopt(&query.params, theta);
    let mut table = Table::new();
    for (param, name) in query.params.iter().take(BRIEF_ENTRIES) {
        let value = printer.ty(theta.of(*param));
        if *name != value.head().name {
            table.push((name.clone(), value));
        }
    }
    let start = Span { end: call.proper.start, ..call.proper };
    let is_check =
        call.text(call.proper).get(..5).is_some_and(|word| word.eq_ignore_ascii_case("check"));
    let command =
        if is_check && claim.bounds.is_empty() { call.rewritten(start, "rigid ") } else { None };
    (!table.is_empty()).then_some(Note::Instantiated(table, command))
}

/// The whole term is a call that lacks arguments, which is more often a slip than meant.
fn partial_call(subject: &Subject) -> Option<Note> {
    if subject.claim.expected.is_some() {
        return None;
    }
    let root = subject.sites.all.indices().next()?;
    Some(Note::Partial(
        subject.sites.symbol(root)?.spelling(),
        subject.sites.missing_arguments(root)?,
    ))
}

/// Says so if the system of a term is only that of one choice among overloads.
pub fn one_choice(env: &Env, query: &Query) -> Option<Note> {
    let subject = query.subject.as_ref()?;
    let (skeleton, _) = subject.unsettled.as_deref()?;
    let mut names: Vec<Name> = Vec::new();
    for choice in skeleton.choices.iter().filter(|choice| choice.options.len() > 1) {
        let name = called(env, subject, choice.site, QUOTED);
        if names.len() < NAMES && !names.contains(&name) {
            names.push(name);
        }
    }
    (!names.is_empty()).then_some(Note::OneChoice(names))
}

/// Whether the subterm that starts `forms` has to be run to get its value, and so may make a reference.
fn is_computed(forms: &[Form]) -> bool {
    let outermost = forms.iter().find(|form| !matches!(form, Form::Annotated(_)));
    matches!(outermost, Some(Form::Call { count: 1.., .. } | Form::Apply { .. } | Form::Let(_)))
}

/// Says so if a definition is one computed value, with a parameter in an invariant argument of its type.
pub fn unrestricted_definition(env: &Env, name: &Symbol) -> Option<Note> {
    let entry = env.get(name)?;
    let term = &entry.body.as_ref()?.term;
    let is_open = |signature: &Arc<Signature>| {
        let types = &signature.types;
        // A function that takes or gives references need not hold one.
        let is_function = types.head(signature.result) == env.alphabet.function();
        let mut open = types.parts([signature.result]);
        open.retain(|&part| !types.is_closed(part));
        signature.args.is_empty()
            && !is_function
            && open.into_iter().any(|part| is_invariant(&env.alphabet, types, part))
    };
    (is_computed(&term.subterms.raw) && entry.signatures.iter().any(is_open))
        .then(|| Note::NoValueRestriction("def", name.spelling()))
}

/// A computed value of a `let` or a `def`, whose uses have different types with an invariant argument.
/// With references, that is how a program goes wrong in spite of its type.
fn unrestricted_value(env: &Env, query: &mut Query, theta: &mut Substitution) -> Option<Note> {
    let sites = &query.subject.as_ref()?.sites;
    let (mut computed, mut earlier) = (Vec::new(), Vec::new());
    for (id, site) in sites.all.iter_enumerated() {
        if let Some((binding, Place::Value)) = site.parent
            && let Form::Let(binder) = sites.form(binding)
            && is_computed(&sites.frame(id).term.subterms.raw[site.subterm.index()..])
        {
            computed.push(binder);
        }
        let (binder, note) = match (sites.form(id), sites.variable(id), sites.symbol(id)) {
            (Form::Variable(binder), Some(name), _) if computed.contains(&binder) => {
                (Some(binder), Note::NoValueRestriction("let", name.clone()))
            }
            (.., Some(symbol)) if let Some(note) = unrestricted_definition(env, symbol) => {
                (None, note)
            }
            _ => continue,
        };
        let ty = theta.apply(&mut query.types, query.system[site.first as usize].low);
        let value = (binder, sites.symbol(id));
        if earlier.iter().any(|&(other, own)| other == value && own != ty)
            && has_invariance(query.overlay.over(env), &query.types, ty)
        {
            return Some(note);
        }
        earlier.push((value, ty));
    }
    None
}

/// Another wildcard in the type of the variable that is in the way, with which the term is well-typed.
pub fn other_wildcard(
    env: &Env,
    query: &Query,
    explanation: &Explanation,
    watch: &Watch,
) -> Option<Note> {
    let (Headline::Wildcard(_), Some(subject)) = (&explanation.headline, &query.subject) else {
        return None;
    };
    let (claim, alphabet) = (&subject.claim, subject.claim.overlay.over(env));
    let term = &claim.body.term;
    if subject.sites.all.len() > SMALL {
        return None;
    }
    for &binder in term.free.iter().take(BRIEF_ENTRIES) {
        let Some(written) = term.binders[binder].annotation else { continue };
        let mut types = term.types.clone();
        for ty in variations(alphabet, &mut types, written) {
            let mut claim = claim.clone();
            let changed = Arc::make_mut(&mut Arc::make_mut(&mut claim.body).term);
            changed.types = types.clone();
            changed.binders[binder].annotation = Some(ty);
            let Ok(mut trial) = env.reduce(claim, &Opened::default(), watch) else { continue };
            if env.is_solvable(&mut trial, watch) == Ok(true) {
                return Some(Note::OtherWildcard(
                    term.binders[binder].name.clone(),
                    Printer::of(env, &trial, Detail::Brief).ty(ty),
                ));
            }
        }
    }
    None
}

/// `ty` with one of its bounded wildcards turned round, or replaced by its bound.
fn variations(alphabet: &Alphabet, types: &mut Types, ty: Ty) -> Vec<Ty> {
    let (Some(head), Some(least), Some(greatest)) =
        (types.head(ty), alphabet.end(Dir::Down), alphabet.end(Dir::Up))
    else {
        return Vec::new();
    };
    let [least, greatest] = [least, greatest].map(|con| types.app(con, &[]));
    let (mut found, mut at) = (Vec::new(), 0);
    for argument in alphabet.arguments(types, ty) {
        let others = match argument {
            Argument::Interval(floor, bound) if floor == least && bound != greatest => {
                vec![[bound, greatest], [bound, bound]]
            }
            Argument::Interval(bound, ceiling) if ceiling == greatest && bound != least => {
                vec![[least, bound], [bound, bound]]
            }
            _ => Vec::new(),
        };
        for interval in others {
            let mut args = types.args(ty).to_vec();
            args[at..at + 2].copy_from_slice(&interval);
            found.push(types.app(head, &args));
        }
        at += if matches!(argument, Argument::Interval(..)) { 2 } else { 1 };
    }
    found
}
