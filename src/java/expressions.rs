//! Literals, members and `new`, as calls of the symbols that an import declares.

use std::sync::Arc;

use super::problems::{no_member, no_such_method};
use super::symbols::{PRIMITIVES, class, has_java, is_declared, member_of, varargs, with_arity};
use crate::answer::{Error, Problem};
use crate::query::{Access, Reader, Step, find_declared};
use crate::syntax::Span;
use crate::syntax::tree::{TermId, TypeId};
use crate::types::{Con, Images, Inequation, Ty, Types, field_name};
use crate::typing::{Form, Signature, Symbol};

pub fn need_import(reader: &Reader, span: Span) -> Result<(), Error> {
    if has_java(reader.env) { Ok(()) } else { Err(reader.call.error(span, Problem::NoImport)) }
}

/// A variable of a primitive type holds a value that can be boxed, so it gets the class.
pub fn boxed(reader: &mut Reader, ty: Ty) -> Ty {
    let (Some(head), true) = (reader.scope.types.head(ty), has_java(reader.env)) else { return ty };
    let name = reader.scope.alphabet().name(head);
    let class = PRIMITIVES.iter().find(|(primitive, _)| **name == **primitive);
    class
        .and_then(|(_, class)| reader.env.alphabet.find(class))
        .map_or(ty, |con| reader.scope.types.app(con, &[]))
}

/// A literal of this class.
pub fn constant(reader: &mut Reader, class: &str, span: Span) -> Result<(), Error> {
    need_import(reader, span)?;
    let con = reader
        .env
        .alphabet
        .find(class)
        .ok_or_else(|| reader.call.error(span, Problem::NoImport))?;
    let mut types = Types::default();
    let (ty, _) = reader.env.alphabet.exact_pattern(&mut types, reader.scope.imply(con));
    push_constant(reader, &types, ty, span);
    Ok(())
}

fn push_constant(reader: &mut Reader, types: &Types, ty: Ty, span: Span) {
    let symbol = reader.supply(Symbol::Constant, Signature::extract(types, &[], ty, &[]).alone());
    reader.push(Form::Call { symbol, count: 0 }, span);
}

/// Reads `2L`, `2.5f`, `1e3`, `0xFF` or `1_000`.
pub fn numeral(reader: &mut Reader, span: Span) -> Result<(), Error> {
    let text = reader.call.text(span).to_ascii_lowercase();
    let class = match text.chars().next_back() {
        Some('l') => "java.lang.Long",
        _ if text.starts_with("0x") => "java.lang.Integer",
        Some('f') => "java.lang.Float",
        _ if text.contains(['.', 'e', 'd']) => "java.lang.Double",
        _ => "java.lang.Integer",
    };
    constant(reader, class, span)
}

/// Reads `C.m(…)` or `C.FIELD`, and says whether `owner` is a class.
pub fn static_call(reader: &mut Reader, owner: Span, access: Access) -> Result<bool, Error> {
    let (alphabet, name) = (&reader.env.alphabet, reader.call.text(access.name));
    let Some(class) = class(reader, reader.call.text(owner)) else { return Ok(false) };
    if let ("class", Some(classes)) = (name, alphabet.find("java.lang.Class")) {
        let mut types = Types::default();
        let (own, _) = alphabet.exact_pattern(&mut types, class);
        let ty = alphabet.exactly(&mut types, classes, &[own]);
        push_constant(reader, &types, ty, access.span);
    } else {
        let symbol = member_of(reader, class, name)
            .ok_or_else(|| no_member(reader, Some(class), access.name))?;
        invoke(reader, symbol, access)?;
    }
    note_class(reader, owner, class);
    Ok(true)
}

pub fn note_class(reader: &mut Reader, span: Span, class: Con) {
    if let Some(mentioned) = &mut reader.scope.mentioned {
        mentioned.constructors.push((span, class));
    }
}

/// Reads `e.m(…)` but for its receiver, and says whether `m` is a method.
pub fn method_call(reader: &mut Reader, access: Access) -> Result<bool, Error> {
    let name = reader.call.text(access.name);
    let symbol = Symbol::Method(name.into());
    if is_declared(reader, &symbol) {
        invoke(reader, symbol, access)?;
        return Ok(true);
    }
    let is_label = reader.scope.alphabet().find(&field_name(name)).is_some();
    if has_java(reader.env) && !is_label {
        Err(no_member(reader, None, access.name))
    } else {
        Ok(false)
    }
}

/// `new C(…)`, `new C<>(…)` and `new C<T>(…)`.
pub fn creation(
    reader: &mut Reader,
    class: TypeId,
    args: &[TermId],
    span: Span,
) -> Result<(), Error> {
    need_import(reader, span)?;
    let (node, word) =
        (&reader.call.tree[class], Span { end: span.start + "new".len() as u32, ..span });
    let con = find_declared(reader.env, reader.call, node.head())?;
    let symbol = member_of(reader, con, "new").ok_or_else(|| no_member(reader, Some(con), word))?;
    if node.named().is_some_and(|(_, args)| !args.is_empty()) {
        let ty = reader.scope.ty(class)?;
        reader.push(Form::Annotated(ty), span);
    } else {
        note_class(reader, node.head(), con);
    }
    invoke(reader, symbol, Access { name: word, type_args: &[], args: Some(args), span })
}

fn invoke(reader: &mut Reader, symbol: Symbol, access: Access) -> Result<(), Error> {
    let (Access { type_args, span, .. }, args) = (access, access.args.unwrap_or_default());
    let count = args.len() + usize::from(symbol.has_receiver());
    let mut signatures = with_arity(reader, &symbol, count);
    if !type_args.is_empty() {
        let given =
            type_args.iter().map(|&ty| reader.scope.ty(ty)).collect::<Result<Vec<Ty>, Error>>()?;
        signatures = signatures
            .iter()
            .filter_map(|own| with_type_args(reader, own, symbol.has_receiver(), &given))
            .collect();
    }
    let symbol = if signatures.is_empty() {
        return Err(no_such_method(reader, &symbol, args.len(), span));
    } else if type_args.is_empty() && reader.signatures(&varargs(&symbol)).is_none() {
        reader.implied(&symbol, span)?
    } else {
        reader.supply(symbol, signatures.into())
    };
    reader.push(Form::Call { symbol, count: count as u32 }, span);
    reader.steps.extend(args.iter().rev().copied().map(Step::Pass));
    Ok(())
}

/// The parameters that a method declares itself, in order. Its `where` starts with those.
fn own_params(method: &Signature, has_receiver: bool) -> Vec<Ty> {
    let inherited = method.types.parts(method.args.iter().copied().take(has_receiver.into()));
    let bounded = method.bounds.iter().map(|pair| pair.low);
    let mut own: Vec<Ty> = Vec::new();
    for param in bounded.chain(method.params.iter().map(|&(param, _)| param)) {
        if method.types.is_param(param) && !inherited.contains(&param) && !own.contains(&param) {
            own.push(param);
        }
    }
    own
}

/// A method whose own parameters must be `given`. One that has none ignores them, as in Java.
fn with_type_args(
    reader: &Reader,
    method: &Signature,
    has_receiver: bool,
    given: &[Ty],
) -> Option<Arc<Signature>> {
    let own = own_params(method, has_receiver);
    if !own.is_empty() && own.len() != given.len() {
        return None;
    }
    let (mut types, mut images) = (Types::default(), Images::default());
    let mut copies: Images = own
        .iter()
        .zip(given)
        .map(|(&param, &ty)| (param, types.import(&reader.scope.types, ty, &mut images)))
        .collect();
    let mut copy = |ty: Ty| types.import(&method.types, ty, &mut copies);
    let (args, result): (Vec<Ty>, Ty) =
        (method.args.iter().map(|&arg| copy(arg)).collect(), copy(method.result));
    let bounds: Vec<Inequation> = method.bounds.iter().map(|pair| pair.map(&mut copy)).collect();
    Some(Signature::extract(&types, &args, result, &bounds).into())
}
