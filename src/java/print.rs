//! Signatures and members, as Java declares them.

use super::symbols::varargs;
use crate::answer::{Detail, Pair, Signature, SymbolKind, Type};
use crate::env::Env;
use crate::query::{self, Member};
use crate::render::page::notation::head;
use crate::render::page::words::commas;
use crate::types::{Alphabet, Con, Nature};
use crate::typing::{self, Symbol};

/// The parameters of a method that are not its receiver's, as in `<T extends Number, R> `.
fn own_parameters<'a>(
    receiver: Option<&Type>,
    types: impl Iterator<Item = &'a Type>,
    bounds: &'a [Pair],
) -> String {
    let mut seen: Vec<&str> =
        receiver.iter().flat_map(|ty| &ty.0).map(|symbol| &*symbol.name).collect();
    let mut own: Vec<String> = Vec::new();
    for symbol in bounds.iter().map(|[low, _]| low).chain(types).flat_map(|ty| &ty.0) {
        if symbol.kind == SymbolKind::Parameter && !seen.contains(&&*symbol.name) {
            seen.push(&symbol.name);
            let stated = bounds
                .iter()
                .filter(|[low, high]| low.head().name == symbol.name && head(high) != "Object");
            let above: Vec<String> = stated.map(|[_, high]| high.to_string()).collect();
            let word = if above.is_empty() { "" } else { " extends " };
            own.push(format!("{}{word}{}", symbol.name, above.join(" & ")));
        }
    }
    if own.is_empty() { String::new() } else { format!("<{}> ", own.join(", ")) }
}

/// A signature of `symbol`. The type of a receiver stands before the name.
pub fn as_method(symbol: &Symbol, signature: &Signature) -> String {
    let (symbol, dots) =
        if let Symbol::Varargs(inner) = symbol { (&**inner, "...") } else { (symbol, "") };
    let (receiver, args) = match signature.args.split_first() {
        Some((receiver, rest)) if symbol.has_receiver() => (Some(receiver), rest),
        _ => (None, &signature.args[..]),
    };
    let Signature { result, bounds, .. } = signature;
    let (own, list) = (own_parameters(receiver, args.iter().chain([result]), bounds), commas(args));
    // A primitive result is stored as its box, with a bound that names the primitive.
    let unboxed =
        bounds.iter().find(|[low, _]| low == result && low.head().kind != SymbolKind::Parameter);
    let result = unboxed.map_or(result, |[_, primitive]| primitive);
    let receiver = receiver.map(Type::to_string).unwrap_or_default();
    with_capitals(&match symbol {
        Symbol::Constructor(_) => format!("{own}new {result}({list}{dots})"),
        Symbol::Field(name) => format!("{own}{result} {receiver}.{name}"),
        Symbol::Qualified(member) => {
            let class = member.owner.rsplit('.').next().unwrap_or_default();
            format!("{own}{result} {class}.{}({list}{dots})", member.name)
        }
        _ => format!("{own}{result} {receiver}{symbol}({list}{dots})"),
    })
}

/// Java writes a type parameter as a capital.
fn with_capitals(text: &str) -> String {
    let mut pieces = text.split('\'');
    let mut method = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = piece.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(piece.len());
        method += &piece[..end].to_uppercase();
        method += &piece[end..];
    }
    method
}

/// Whether `own` is the signature `spread` again, with an array in place of its varargs.
fn takes_array_of(
    alphabet: &Alphabet,
    own: &typing::Signature,
    spread: &typing::Signature,
) -> bool {
    let [ours, theirs] = [own, spread]
        .map(|one| one.args.iter().map(|&arg| one.types.head(arg)).collect::<Vec<Option<Con>>>());
    let (Some((&Some(last), fixed)), Some((_, other_fixed))) =
        (ours.split_last(), theirs.split_last())
    else {
        return false;
    };
    matches!(alphabet.nature(last), Nature::Array | Nature::PrimitiveArray) && fixed == other_fixed
}

/// What a class declares or inherits, but for the methods of every object. A method with varargs comes once.
pub fn members(env: &Env, class: Con, detail: Detail) -> Vec<Member> {
    let (alphabet, mut found) = (&env.alphabet, Vec::new());
    let is_own = |con: Con| con == class || alphabet.leq(class, con) && env.end_at(con).is_none();
    for (symbol, entry) in env.functions() {
        let is_static = symbol.owner() == Some(alphabet.name(class));
        if !is_static && !symbol.has_receiver() {
            continue;
        }
        let spread = env.get(&varargs(symbol)).map_or(&[][..], |entry| &entry.signatures);
        for own in entry.signatures.iter() {
            let receiver = own.args.first().and_then(|&arg| own.types.head(arg));
            if (is_static || receiver.is_some_and(is_own))
                && !spread.iter().any(|other| takes_array_of(alphabet, own, other))
            {
                let text = as_method(symbol, &query::signature(alphabet, own, detail));
                found.push((
                    symbol.spelling(),
                    Member { name: symbol.member().cloned(), is_static, text },
                ));
            }
        }
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found.into_iter().map(|(_, member)| member).collect()
}
