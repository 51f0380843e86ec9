//! What the lower layers refuse, as problems in the user's terms.

use super::describe;
use super::printer::{self, Printer};
use crate::answer::{self, Detail, Error, Limit, Problem};
use crate::env::{Barrier, Claim, Env, Parameters};
use crate::query::call::Call;
use crate::types::{Alphabet, Types, Violation};
use crate::typing::{Obstacle, Symbol};
use crate::watch::Halt;

pub fn violation(alphabet: &Alphabet, violation: &Violation) -> Problem {
    let shape = |con| describe::shape(alphabet, con);
    let rule = match *violation {
        Violation::Halted(halt) => return Problem::Halted(halt),
        Violation::Cycle(ref chain) => answer::Violation::Cycle(describe::names(alphabet, chain)),
        Violation::Arity(triple) => answer::Violation::Arity(triple.map(shape)),
        Violation::Variance { low, high, argument, place } => {
            match describe::fact(alphabet, low, high) {
                answer::Fact::ByPosition(_) => answer::Violation::Variance(
                    [low, high].map(shape),
                    alphabet.written_place(low, argument),
                ),
                fact => answer::Violation::Place(
                    fact,
                    shape(low),
                    alphabet.written_place(low, argument),
                    place,
                ),
            }
        }
        Violation::Ways(..) => answer::Violation::Ways,
        Violation::Expansive(ref cycle) => answer::Violation::Expansive(
            cycle.iter().map(|flow| describe::fact(alphabet, flow.fact[0], flow.fact[1])).collect(),
        ),
    };
    let mut types = Types::default();
    let example = violation.counterexample(alphabet, &mut types);
    let mut printer = Printer::new(alphabet, &types, &[], Detail::Brief);
    Problem::Violation(rule, example.map(|ty| printer.ty(ty)))
}

/// What keeps the definition of `name`, or a query, from having a system.
pub fn barrier(env: &Env, name: Option<&Symbol>, barrier: Barrier) -> Problem {
    let signature = |name: &Symbol| {
        env.get(name).map(|entry| {
            (name.spelling(), printer::signature(&env.alphabet, entry.signature(), Detail::Brief))
        })
    };
    let described = match barrier {
        Barrier::Term(Obstacle::Halted(Halt::Memory)) => Some(Problem::Limit(Limit::SystemBytes)),
        Barrier::Term(Obstacle::Halted(halt)) => Some(Problem::Halted(halt)),
        Barrier::Term(Obstacle::Unknown(name)) => {
            Some(Problem::UnknownSymbol { name: name.spelling(), nearest: None, is_type: false })
        }
        Barrier::Term(Obstacle::Arity(name)) => signature(&name)
            .map(|(name, signature)| Problem::SymbolArity { name, written: None, signature }),
        Barrier::Term(Obstacle::NoFunctionType) => {
            let other = env.alphabet.find(crate::types::Con::FUNCTION);
            Some(Problem::NoFunctionType(other.map(|con| describe::shape(&env.alphabet, con))))
        }
        Barrier::BoundForm(_) => Some(Problem::BoundForm),
        Barrier::BadBound(_, broken, alphabet) => Some(violation(&alphabet, &broken)),
        Barrier::SignatureArity => name
            .and_then(signature)
            .map(|(name, signature)| Problem::SignatureArity(name, signature)),
    };
    described.unwrap_or(Problem::Halted(Halt::Fault))
}

/// The same for a claim of the present command, with its place.
pub fn of_claim(env: &Env, call: &Call, claim: &Claim, cause: Barrier) -> Error {
    let bound = match cause {
        Barrier::BoundForm(at) | Barrier::BadBound(at, ..) => claim.bounds.get(at),
        _ => None,
    };
    let name =
        if let Parameters::Declared(name, _) = &claim.parameters { Some(name) } else { None };
    call.error(bound.map_or(claim.body.head, |&(_, span)| span), barrier(env, name, cause))
}
