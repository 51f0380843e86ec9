//! `type` and `exception`.
//!
//! A declared type is a constructor, and its cases are symbols. A record type has a fact instead, which puts it
//! below the record of its fields.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::answer::{Error, Limit, Problem, Wording};
use crate::env::{Contents, Edit, Entry, Role};
use crate::limits;
use crate::ml::basics::Basics;
use crate::ml::syntax::ast::{CaseDeclaration, TypeBody, TypeDeclaration};
use crate::ml::translate::state::worded;
use crate::query::{Call, Change, Scope, Unchecked, add_fact, check_facts};
use crate::syntax::Span;
use crate::syntax::tree::{Field, TypeForm, TypeId};
use crate::types::{Alphabet, Con, Fact, Ty, Types, Variance};
use crate::typing::{Name, Signature, Symbol};
use crate::watch::Halt;

enum Kind<'a> {
    Alias(TypeId),
    Record(&'a [Field<TypeId>]),
    /// An abstract type has none.
    Cases(Vec<(Span, &'a [TypeId])>),
}

fn kind_of<'a>(call: &'a Call, declaration: &'a TypeDeclaration) -> Kind<'a> {
    match &declaration.body {
        None => Kind::Cases(Vec::new()),
        Some(TypeBody::Cases(cases)) => {
            Kind::Cases(cases.iter().map(|case| (case.name, &case.args[..])).collect())
        }
        Some(TypeBody::Type(ty)) => match &call.tree[*ty].form {
            TypeForm::Record { fields } if !fields.is_empty() => Kind::Record(fields),
            TypeForm::Named { name, args, .. }
                if args.is_empty() && is_constructor(call.text(*name)) =>
            {
                Kind::Cases(vec![(*name, &[])])
            }
            _ => Kind::Alias(*ty),
        },
    }
}

fn is_constructor(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && !name.contains('.')
}

/// The types that are written in one declaration.
struct Written {
    types: Types,
    params: Vec<Ty>,
    parts: Vec<Ty>,
}

fn read(
    change: &mut Change,
    parameters: &[Span],
    parts: impl Iterator<Item = TypeId>,
) -> Result<Written, Error> {
    let call = change.call;
    let mut scope = Scope::new(change.env, call);
    let params: Vec<Ty> = parameters.iter().map(|&name| scope.param(call.text(name))).collect();
    let parts = parts.map(|part| scope.ty(part)).collect::<Result<Vec<Ty>, Error>>()?;
    let (types, named, overlay) = scope.finish();
    if let Some((_, name)) = named.get(params.len()) {
        let place = call
            .tree
            .types
            .iter()
            .rfind(|node| call.text(node.span) == &**name)
            .map_or(call.proper, |node| node.span);
        return Err(worded(
            call,
            place,
            Wording::new(format!("`{name}` is no parameter of this declaration")),
        ));
    }
    change.adopt(&overlay, call.proper)?;
    Ok(Written { types, params, parts })
}

fn check_distinct(call: &Call, names: impl Iterator<Item = Span>) -> Result<(), Error> {
    let mut seen = FxHashSet::default();
    for name in names {
        if !seen.insert(call.text(name)) {
            return Err(worded(
                call,
                name,
                Wording::new(format!("`{}` is declared twice here", call.text(name))),
            ));
        }
    }
    Ok(())
}

/// Frees a name. An older type of it stays for what uses it, as `t/2`.
fn hide(change: &mut Change, span: Span) -> Result<(), Error> {
    let name = change.call.text(span);
    if name == Con::FUNCTION {
        return Err(change.call.error(span, Problem::NameInUse(name.into())));
    } else if let Some((alias, _)) = change.env.alias(name) {
        change.edit(Edit::symbol(alias.clone(), None));
    } else if let Some(con) = change.env.alphabet.find(name) {
        let is_free =
            |number: &usize| change.env.alphabet.find(&format!("{name}/{number}")).is_none();
        // Past a few, its own number spares a long search.
        let number = (2..10).find(is_free).unwrap_or(10 + con.index());
        change.edit(Edit::Rename(con, format!("{name}/{number}").into()));
    }
    Ok(())
}

fn add_case(change: &mut Change, name: Span, signature: Signature) {
    let symbol = change.env.next_version(Symbol::Named(change.call.text(name).into()));
    let entry = Entry {
        age: change.env.next_age(),
        role: Role::Sig,
        signatures: signature.alone(),
        body: None,
    };
    change.edit(Edit::symbol(symbol, Some(entry)));
}

pub fn declare_exception(change: &mut Change, case: &CaseDeclaration) -> Result<(), Error> {
    let Written { mut types, parts, .. } = read(change, &[], case.args.iter().copied())?;
    let result = types
        .app(Basics::of(change.env).ok_or_else(|| change.call.halted(Halt::Fault))?.exception, &[]);
    add_case(change, case.name, Signature::extract(&types, &parts, result, &[]));
    Ok(())
}

/// The aliases of one phrase may use one another, in any order but a circle.
fn declare_aliases(
    change: &mut Change,
    mut waiting: Vec<(&TypeDeclaration, TypeId)>,
) -> Result<(), Error> {
    let call = change.call;
    let mut names: FxHashSet<&str> = waiting.iter().map(|(own, _)| call.text(own.name)).collect();
    while let Some(&(first, _)) = waiting.first() {
        let count = waiting.len();
        for (own, body) in std::mem::take(&mut waiting) {
            change.spend(1)?;
            if call
                .tree
                .nodes(body)
                .1
                .iter()
                .filter_map(|node| node.named())
                .any(|(name, _)| names.contains(call.text(name)))
            {
                waiting.push((own, body));
                continue;
            }
            let Written { types, params, parts } =
                read(change, &own.parameters, [body].into_iter())?;
            let signatures = Signature::extract(&types, &params, parts[0], &[]).alone();
            let entry =
                Entry { age: change.env.next_age(), role: Role::Alias, signatures, body: None };
            change.edit(Edit::symbol(Symbol::Alias(call.text(own.name).into()), Some(entry)));
            names.remove(call.text(own.name));
        }
        if waiting.len() == count {
            let wording =
                Wording::new(format!("the alias `{}` would contain itself", call.text(first.name)));
            return Err(worded(
                call,
                first.name,
                wording.note("a recursive type needs cases, or the fields of a record"),
            ));
        }
    }
    Ok(())
}

/// For each parameter of each new type, how it is used; `None` if it is not.
type Uses = FxHashMap<Con, Vec<Option<Variance>>>;

/// Notes the places of the parameters in one declaration, and says whether that is news.
fn note_uses(alphabet: &Alphabet, uses: &mut Uses, con: Con, written: &Written) -> bool {
    let mut stack: Vec<(Ty, Variance)> =
        written.parts.iter().map(|&part| (part, Variance::Co)).collect();
    let (mut seen, mut own) = (FxHashSet::default(), uses[&con].clone());
    while let Some((ty, place)) = stack.pop() {
        match written.types.head(ty) {
            _ if written.types.is_closed(ty) || !seen.insert((ty, place)) => {}
            None => {
                if let Some(used) = own.get_mut(ty.index()) {
                    *used = Some(if used.is_none_or(|earlier| earlier == place) {
                        place
                    } else {
                        Variance::In
                    });
                }
            }
            Some(head) => {
                for (at, &arg) in written.types.args(ty).iter().enumerate() {
                    let inner = uses
                        .get(&head)
                        .map_or(Some(alphabet.variance(head)[at]), |known| known[at]);
                    stack.extend(inner.map(|inner| (arg, place.then(inner))));
                }
            }
        }
    }
    uses.insert(con, own.clone()) != Some(own)
}

fn infer_variance(change: &mut Change, new: &[(Con, Written)]) -> Result<(), Error> {
    let mut uses: Uses =
        new.iter().map(|(con, own)| (*con, vec![None; own.params.len()])).collect();
    // A parameter that is never used is covariant, and that may be a use of others.
    for _ in 0..2 {
        let mut has_news = true;
        while std::mem::take(&mut has_news) {
            change.spend(new.len())?;
            for (con, written) in new.iter().filter(|(_, own)| !own.params.is_empty()) {
                has_news |= note_uses(&change.env.alphabet, &mut uses, *con, written);
            }
        }
        for used in uses.values_mut().flatten() {
            used.get_or_insert(Variance::Co);
        }
    }
    for (con, _) in new {
        let variance: Vec<Variance> = uses[con].iter().flatten().copied().collect();
        if variance != change.env.alphabet.variance(*con) {
            change.edit(Edit::Variance(*con, variance));
        }
    }
    Ok(())
}

pub fn declare_types(change: &mut Change, all: &[TypeDeclaration]) -> Result<(), Error> {
    let call = change.call;
    check_distinct(call, all.iter().map(|own| own.name))?;
    let (mut aliases, mut others) = (Vec::new(), Vec::new());
    for own in all {
        check_distinct(call, own.parameters.iter().copied())?;
        let (name, arity) = (call.text(own.name), own.parameters.len());
        if arity > limits::ARITY {
            return Err(call.error(own.name, Problem::Limit(Limit::Arity)));
        }
        // As in the paper's notation, to name a type again changes nothing.
        if own.body.is_none()
            && change
                .env
                .alphabet
                .find(name)
                .is_some_and(|con| change.env.alphabet.arity(con) == arity)
        {
            continue;
        }
        hide(change, own.name)?;
        match kind_of(call, own) {
            Kind::Alias(body) => aliases.push((own, body)),
            kind => others.push((
                own,
                kind,
                change.add_type(name, own.name, vec![Variance::Co; arity])?,
            )),
        }
    }
    declare_aliases(change, aliases)?;

    let mut new: Vec<(Con, Written)> = Vec::new();
    for (own, kind, con) in &others {
        let parts: Vec<TypeId> = match kind {
            Kind::Record(fields) => fields.iter().map(|field| field.value).collect(),
            Kind::Cases(cases) => cases.iter().flat_map(|(_, args)| *args).copied().collect(),
            Kind::Alias(_) => Vec::new(),
        };
        new.push((*con, read(change, &own.parameters, parts.into_iter())?));
    }
    infer_variance(change, &new)?;
    let mut unchecked = Unchecked::new();
    for ((own, kind, _), (con, written)) in others.iter().zip(new) {
        match kind {
            Kind::Record(fields) => {
                declare_fields(change, (con, own.name), fields, written, &mut unchecked)?
            }
            Kind::Cases(cases) if !cases.is_empty() => declare_cases(change, con, cases, written)?,
            _ => {}
        }
    }
    check_facts(change, &mut unchecked)
}

fn declare_cases(
    change: &mut Change,
    con: Con,
    cases: &[(Span, &[TypeId])],
    written: Written,
) -> Result<(), Error> {
    let Written { mut types, params, parts } = written;
    check_distinct(change.call, cases.iter().map(|&(name, _)| name))?;
    let (result, mut rest, mut names) = (types.app(con, &params), &parts[..], Vec::new());
    for &(name, args) in cases {
        let own;
        (own, rest) = rest.split_at(args.len());
        add_case(change, name, Signature::extract(&types, own, result, &[]));
        names.push((change.call.text(name).into(), args.len()));
    }
    change.edit(Edit::Contents(con, Some(Arc::new(Contents::Cases(names)))));
    Ok(())
}

fn declare_fields(
    change: &mut Change,
    (con, name): (Con, Span),
    fields: &[Field<TypeId>],
    Written { mut types, params, parts }: Written,
    unchecked: &mut Unchecked,
) -> Result<(), Error> {
    let (call, spans): (_, Vec<Span>) =
        (change.call, fields.iter().map(|field| field.label).collect());
    let mut scope = Scope::new(change.env, call);
    let labelled: Vec<(Con, Ty)> =
        scope.labels(&spans, name)?.into_iter().zip(parts.iter().copied()).collect();
    let (.., overlay) = scope.finish();
    change.adopt(&overlay, name)?;
    let record = change
        .env
        .alphabet
        .record(&mut types, &labelled)
        .ok_or_else(|| call.halted(Halt::Fault))?;
    let fork = types.head(record).ok_or_else(|| call.halted(Halt::Fault))?;
    add_fact(change, [con, fork], Fact::new(&types, &params, record), name, unchecked)?;

    let labels: Arc<[Name]> = spans.iter().map(|&label| call.text(label).into()).collect();
    let result = types.app(con, &params);
    let contents = Contents::Fields(labels, Signature::extract(&types, &parts, result, &[]));
    change.edit(Edit::Contents(con, Some(Arc::new(contents))));
    Ok(())
}
