//! `order`.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::run::Change;
use super::slips::note_slips;
use super::written::{bare_name, written_variance};
use crate::answer::{self, Error, Limit, Problem, Purpose, Remark};
use crate::env::Edit;
use crate::limits;
use crate::query::present::describe;
use crate::query::read::type_names::{candidates, find_declared};
use crate::query::read::types::Scope;
use crate::syntax::Span;
use crate::syntax::tree::{Chain, Declaration, Member, Shape, TypeNode};
use crate::types::{Argument, Con, Dir, Fact, Ty, Variance};

/// The facts that are in the alphabet and still to be checked, each with its text.
pub type Unchecked = SmallVec<[(Con, Con, Span); 2]>;

pub fn order(change: &mut Change, chains: &[Box<Chain<Member>>]) -> Result<(), Error> {
    let known = change.env.alphabet.slots();
    declare_new_names(change, chains)?;
    // Facts with arguments may be valid only together, so those are checked at the end.
    let mut unchecked = Unchecked::new();
    for (low, high) in chains.iter().flat_map(|chain| chain.pairs()) {
        change.spend(1)?;
        let span = span_of(change, low).to(span_of(change, high));
        if let Some((low, high, fact)) = read_fact(change, low, high, span)? {
            add_fact(change, [low, high], fact, span, &mut unchecked)?;
        }
        if !change.env.alphabet.has_templates() {
            check_facts(change, &mut unchecked)?;
        }
    }
    check_facts(change, &mut unchecked)?;
    note_slips(change, chains, known);
    Ok(())
}

fn span_of(change: &Change, member: &Member) -> Span {
    match member {
        Member::Shaped(item) => item.span,
        Member::Type(ty) => change.call.tree[*ty].span,
    }
}

/// That of a new constructor which is only used, and not given a shape.
fn usual_variance(name: &str, node: &TypeNode, arity: usize) -> Vec<Variance> {
    match arity {
        2 if name == Con::FUNCTION => Variance::FUNCTION.into(),
        _ if node.is_angled() => vec![Variance::Open; arity],
        _ => vec![Variance::Co; arity],
    }
}

/// A new name has the shape written anywhere in the command, variance before mere arity.
fn declare_new_names(change: &mut Change, chains: &[Box<Chain<Member>>]) -> Result<(), Error> {
    let (call, members) = (change.call, || chains.iter().flat_map(|chain| chain.items()));
    let has_imports = call.extension().is_imported(change.env);
    let mut lowest: FxHashSet<u32> = FxHashSet::default();
    if has_imports {
        lowest.extend(chains.iter().map(|chain| span_of(change, &chain.first).start));
    }
    let mut names: Vec<Span> = Vec::new();
    let mut shapes: FxHashMap<&str, Vec<Variance>> = FxHashMap::default();
    for member in members() {
        match member {
            Member::Shaped(item) => {
                let variance = written_variance(change, item)?.unwrap_or_default();
                let known = shapes.entry(call.text(item.name)).or_insert_with(|| variance.clone());
                if matches!(item.shape, Shape::Variance(_)) {
                    *known = variance;
                }
                names.push(item.name);
            }
            Member::Type(ty) => {
                for node in call.tree.nodes(*ty).1 {
                    let Some((span, args)) = node.named() else { continue };
                    let name = call.text(span);
                    // After an import, a short name above the new type is the library's.
                    let is_imported = has_imports
                        && !lowest.contains(&node.span.start)
                        && !candidates(change.env, name).is_empty();
                    if change.env.alphabet.find(name).is_some()
                        || change.env.alias(name).is_some()
                        || is_imported
                    {
                        continue;
                    } else if args.len() > limits::ARITY {
                        return Err(call.error(node.span, Problem::Limit(Limit::Arity)));
                    } else if !args.is_empty() {
                        shapes
                            .entry(name)
                            .or_insert_with(|| usual_variance(name, node, args.len()));
                    }
                    names.push(span);
                }
            }
        }
    }
    names.sort_unstable_by_key(|name| name.start);
    for span in names {
        change.spend(1)?;
        if change.env.alphabet.find(call.text(span)).is_none() {
            let con = change.add_type(
                call.text(span),
                span,
                shapes.remove(call.text(span)).unwrap_or_default(),
            )?;
            change.new_types.push(con);
        }
    }
    members().try_for_each(|member| {
        if let Member::Shaped(item) = member { check_shape(change, item) } else { Ok(()) }
    })
}

fn check_shape(change: &Change, item: &Declaration) -> Result<(), Error> {
    let declared =
        describe::shape(&change.env.alphabet, find_declared(change.env, change.call, item.name)?);
    let differs = |written: &Vec<Variance>| {
        written.len() != declared.variance.len()
            || matches!(item.shape, Shape::Variance(_)) && *written != declared.variance
    };
    let Some(variance) = written_variance(change, item)?.filter(differs) else { return Ok(()) };
    let problem =
        Problem::ShapeDiffers { written: answer::Shape { variance, ..declared.clone() }, declared };
    Err(change.call.error(item.span, problem).offering(
        Purpose::Redeclare,
        [format!("type {}", change.call.source.quote(item.span, 200))],
    ))
}

/// Whether a member is written like `List<?>` or `Map<?, ?>`.
fn is_all_wildcards(change: &Change, member: &Member) -> bool {
    let Member::Shaped(item) = member else { return false };
    matches!(&item.shape, Shape::Variance(all) if all.iter().all(|&own| own == Variance::Open))
        && !change.call.text(item.span).ends_with(')')
}

/// What one link of a chain says. One about the least or the greatest type is made at once.
fn read_fact(
    change: &mut Change,
    low: &Member,
    high: &Member,
    span: Span,
) -> Result<Option<(Con, Con, Fact)>, Error> {
    let call = change.call;
    let is_param =
        |member: &Member| matches!(member, Member::Type(ty) if call.tree[*ty].is_parameter());
    for (dir, param, end) in [(Dir::Up, low, high), (Dir::Down, high, low)] {
        if is_param(param) {
            let con = bare_name(change, end)
                .map(|name| find_declared(change.env, call, name))
                .transpose()?;
            let con = con.filter(|&con| change.env.alphabet.arity(con) == 0);
            return add_end(
                change,
                dir,
                con.ok_or_else(|| call.error(span, Problem::NotAnEnd(dir)))?,
                span,
            )
            .map(|()| None);
        }
    }
    let names = [low, high]
        .map(|member| bare_name(change, member).map(|name| find_declared(change.env, call, name)));
    let [low_name, high_name] = names.map(Option::transpose);
    let (low_name, is_wild) = (low_name?, is_all_wildcards(change, high));
    // After a name that has arguments, `List<?>` gives a variance and is no type.
    let is_pattern = low_name.is_none_or(|con| change.env.alphabet.arity(con) == 0);
    if let (Some(low), Some(high)) = (low_name, high_name?)
        && !(is_wild && is_pattern)
    {
        return Ok(Some((low, high, change.env.alphabet.positional_fact(low, high))));
    }
    let mut scope = Scope::new(change.env, call);
    let mut read = |member: &Member| match (member, bare_name(change, member)) {
        (Member::Type(ty), None) => scope.ty(*ty).map(Ok),
        (_, name) => find_declared(change.env, call, name.unwrap_or(span)).map(Err),
    };
    let (left, right): (Result<Ty, Con>, Result<Ty, Con>) = (read(low)?, read(high)?);
    let (mut types, params, overlay) = scope.finish();
    change.adopt(&overlay, span)?;
    let alphabet = &change.env.alphabet;
    let left = match left {
        Err(con) if change.env.alphabet.arity(con) == 0 => types.app(con, &[]),
        left => left.map_err(|_| call.error(span_of(change, low), Problem::NotAPattern))?,
    };
    let written: Vec<Option<Ty>> =
        alphabet.arguments(&types, left).into_iter().map(Argument::exact).collect();
    let own: Vec<Ty> = written.iter().copied().flatten().collect();
    let distinct: FxHashSet<Ty> = own.iter().copied().filter(|&arg| types.is_param(arg)).collect();
    let Some(low_con) = types
        .head(left)
        .filter(|&con| distinct.len() == written.len() && !alphabet.is_implied(con))
    else {
        // As in `order Box(T) <= Comparable(T)`, where `T` has just been taken for a new type.
        let heads: FxHashSet<Con> = own.iter().filter_map(|&arg| types.head(arg)).collect();
        let is_meant = |con: Con| heads.contains(&con) && change.new_types.contains(&con);
        let quoted = call.with_quotes(|name| {
            name.chars().count() == 1 && change.env.alphabet.find(name).is_some_and(is_meant)
        });
        return Err(call
            .error(span_of(change, low), Problem::NotAPattern)
            .offering(Purpose::Instead, quoted));
    };
    let right = match right {
        Ok(ty) => ty,
        Err(con) if is_wild => {
            let mut interval = Vec::new();
            for dir in Dir::BOTH {
                let end = alphabet.end(dir).ok_or_else(|| call.error(span, Problem::NoEnd(dir)))?;
                interval.push(types.app(end, &[]));
            }
            types.app(con, &interval.repeat(alphabet.written_variance(con).len()))
        }
        Err(con) => return Ok(Some((low_con, con, alphabet.positional_fact(low_con, con)))),
    };
    let nested = types.parts(types.args(right).iter().copied().filter(|&arg| !types.is_param(arg)));
    let is_misplaced = |param: &Ty| {
        let whole =
            alphabet.arguments(&types, right).into_iter().filter(|argument| match *argument {
                Argument::Plain(arg) => arg == *param,
                Argument::Interval(floor, ceiling) => [floor, ceiling].contains(param),
            });
        nested.contains(param) || whole.count() > 1
    };
    if let Some((_, name)) =
        params.iter().find(|(param, _)| !distinct.contains(param) && is_misplaced(param))
    {
        return Err(call.error(span_of(change, high), Problem::MisplacedAny(name.clone())));
    }
    let high_con =
        types.head(right).ok_or_else(|| call.error(span, Problem::NotAnEnd(Dir::Down)))?;
    Ok(Some((low_con, high_con, alphabet.written_fact(&mut types, low_con, &own, right))))
}

pub fn set_end(change: &mut Change, dir: Dir, con: Option<Con>) {
    change.reach.types.extend(con.or(change.env.alphabet.end(dir)));
    (change.reach.ends, change.reach.narrows) = (true, change.reach.narrows || con.is_none());
    change.edit(Edit::End(dir, con));
}

fn add_end(change: &mut Change, dir: Dir, con: Con, span: Span) -> Result<(), Error> {
    let alphabet = &change.env.alphabet;
    match alphabet.end(dir) {
        Some(end) if end == con => return Ok(()),
        Some(end) => {
            return Err(change.call.error(
                span,
                Problem::SecondEnd(dir, [end, con].map(|con| alphabet.name(con).clone())),
            ));
        }
        None => {
            alphabet.check_end(dir, con).map_err(|violation| change.refusal(span, &violation))?
        }
    }
    set_end(change, dir, Some(con));
    Ok(())
}

pub fn add_fact(
    change: &mut Change,
    [low, high]: [Con; 2],
    fact: Fact,
    span: Span,
    unchecked: &mut Unchecked,
) -> Result<(), Error> {
    let merged = change.env.alphabet.merge([low, high], fact);
    let Some(fact) = merged.map_err(|violation| change.refusal(span, &violation))? else {
        return Ok(());
    };
    let alphabet = &change.env.alphabet;
    if alphabet.fact(low, high).is_some() {
        change.made.remarks.push(Remark::Widens(describe::fact(alphabet, low, high)));
    } else if alphabet.fact_count() >= limits::FACTS {
        return Err(change.call.error(span, Problem::Limit(Limit::Facts)));
    }
    change.edit(Edit::Fact(low, high, Some(fact)));
    change.reach.types.extend([low, high]);
    unchecked.push((low, high, span));
    Ok(())
}

pub fn check_facts(change: &mut Change, unchecked: &mut Unchecked) -> Result<(), Error> {
    // Newest first: a conflict is then blamed on the later of its facts.
    unchecked.drain(..).rev().try_for_each(|(low, high, span)| {
        change
            .env
            .alphabet
            .check_fact(low, high, &change.watch)
            .map_err(|violation| change.refusal(span, &violation))
    })
}
