//! Lambdas and method references, as calls of a symbol that has a signature for each functional interface.

use std::sync::Arc;

use super::expressions::{need_import, note_class};
use super::problems::no_member;
use super::symbols::{class, member_of, with_arity};
use crate::answer::Error;
use crate::query::{Reader, Step};
use crate::syntax::Span;
use crate::syntax::tree::TermId;
use crate::types::{Alphabet, Con, Inequation, Types};
use crate::typing::{Form, Instance, Signature, Symbol};

/// The variables of a lambda that a method reference may stand for, at most.
const REFERENCE_ARITY: usize = 6;

/// Makes the function that is read next a lambda, if there is any interface for it.
pub fn lambda(reader: &mut Reader, variables: usize, is_passed: bool, span: Span) -> bool {
    let name = Symbol::Lambda(variables);
    let (Some(interfaces), Some(function)) =
        (reader.signatures(&name), reader.env.alphabet.function())
    else {
        return false;
    };
    let mut options = interfaces.clone();
    if !is_passed && variables > 0 {
        let mut types = Types::default();
        let plain = types.pattern(function, 2);
        options = interfaces
            .iter()
            .cloned()
            .chain([Signature::extract(&types, &[plain], plain, &[]).into()])
            .collect();
    }
    let symbol = reader.supply(name, options);
    reader.push(Form::Call { symbol, count: 1 }, span);
    true
}

/// `C::m`, `C::new` and `e::m`. It has a signature for each method and interface that agree in arity.
pub fn reference(reader: &mut Reader, left: TermId, member: Span, span: Span) -> Result<(), Error> {
    let (name, owner) = (reader.call.text(member), &reader.call.tree[left]);
    need_import(reader, span)?;
    let is_name = owner.is_name() && !reader.starts_with_value(reader.call.text(owner.span));
    let class = if is_name { class(reader, reader.call.text(owner.span)) } else { None };
    let alphabet = &reader.env.alphabet;
    let mut options: Vec<Arc<Signature>> = Vec::new();
    for variables in 0..=REFERENCE_ARITY {
        let Some(interfaces) = reader.signatures(&Symbol::Lambda(variables)) else { continue };
        let mut methods: Vec<(Arc<Signature>, Receiver)> = Vec::new();
        if let Some(class) = class {
            let is_inherited = |own: &Arc<Signature>| {
                own.args
                    .first()
                    .and_then(|&arg| own.types.head(arg))
                    .is_some_and(|con| alphabet.leq(class, con))
            };
            let unbound = with_arity(reader, &Symbol::Method(name.into()), variables)
                .into_iter()
                .filter(is_inherited);
            methods.extend(unbound.map(|own| (own, Receiver::First(class))));
            let statics = member_of(reader, class, name)
                .map_or_else(Vec::new, |symbol| with_arity(reader, &symbol, variables));
            methods.extend(statics.into_iter().map(|own| (own, Receiver::None)));
        } else {
            methods.extend(
                with_arity(reader, &Symbol::Method(name.into()), variables + 1)
                    .into_iter()
                    .map(|own| (own, Receiver::Bound)),
            );
        }
        for (method, receiver) in methods {
            reader.call.watch.spend(interfaces.len()).map_err(|halt| reader.call.halted(halt))?;
            options.extend(
                interfaces
                    .iter()
                    .filter_map(|interface| referring(alphabet, &method, receiver, interface)),
            );
        }
    }
    if options.is_empty() {
        return Err(no_member(reader, class, member));
    }
    let symbol = reader.supply(Symbol::Reference(name.into()), options.into());
    reader.push(Form::Call { symbol, count: class.is_none().into() }, span);
    match class {
        Some(class) => note_class(reader, owner.span, class),
        None => reader.steps.push(Step::Read(left)),
    }
    Ok(())
}

/// Where the receiver of a referenced method comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Receiver {
    None,
    /// It stands before the `::`.
    Bound,
    /// It is the first variable of the lambda, and of this class.
    First(Con),
}

/// The signature of a reference to `method` as an `interface`, which is one of a lambda's signatures.
fn referring(
    alphabet: &Alphabet,
    method: &Signature,
    receiver: Receiver,
    interface: &Signature,
) -> Option<Arc<Signature>> {
    let (mut types, mut images) = (Types::default(), Vec::new());
    let mut method = Instance::new(alphabet, &mut types, method, &mut images);
    let interface = Instance::new(alphabet, &mut types, interface, &mut images);
    if let Receiver::First(class) = receiver {
        let (own, general) = (types.param(), types.pattern(class, alphabet.arity(class)));
        method.bounds.extend([Inequation::new(own, general), Inequation::new(own, method.args[0])]);
        method.args[0] = own;
    }
    method.fit(alphabet, &mut types, (receiver == Receiver::Bound).into());
    let fits = Inequation::new(method.result, *interface.args.first()?);
    let bounds: Vec<Inequation> =
        [fits].into_iter().chain(method.bounds).chain(interface.bounds).collect();
    Some(Signature::extract(&types, &method.args, interface.result, &bounds).into())
}
