//! A program's `type`, `order` and `pred`, as declarations of the session.
//!
//! Types and facts are made by our own commands, so they are validated like any other.

use std::sync::Arc;

use super::complaint::{Complaint, Malformed};
use super::program::{Indicator, Location, ModuleId, Program, Written};
use super::read::{Keyword, Shape, TermId, Terms};
use super::room;
use super::universe::Basics;
use crate::answer::{Detail, Error, FileProblem, Limit, Problem};
use crate::env::{Edit, Entry, Env, Role};
use crate::limits;
use crate::query::{self, Call, Change};
use crate::syntax::tree::Command;
use crate::syntax::{Parsed, Span};
use crate::types::{Con, Ty, Types};
use crate::typing::stored::foreign_name;
use crate::typing::{Name, Signature, Symbol};

/// A longer name gets no symbol, as its escapes might take it past the limit on names.
pub const LONGEST: usize = limits::NAME_CHARS / 10;

/// The signature that a predicate's clauses must have.
pub struct Promise {
    pub module: ModuleId,
    pub indicator: Indicator,
    pub signature: Arc<Signature>,
    /// None if it is the session's.
    pub at: Option<Location>,
}

type Refusal = (TermId, Complaint);

fn malformed(term: TermId, how: Malformed) -> Refusal {
    (term, Complaint::Malformed(how))
}

/// Puts `new` in place of those signatures of a symbol that `is_outdated`. A name that the session
/// has for a variable or a definition stays theirs.
pub fn replace_signatures(
    change: &mut Change,
    name: &str,
    new: &[Arc<Signature>],
    is_outdated: impl Fn(&Signature) -> bool,
) -> Result<(), Error> {
    let symbol = Symbol::written(&foreign_name(name));
    let old = change.env.get(&symbol);
    if name.len() > LONGEST || old.is_some_and(|old| old.role != Role::Sig || old.body.is_some()) {
        return Ok(());
    }
    let mut signatures = old.map_or_else(Vec::new, |old| old.signatures.to_vec());
    let place = signatures.iter().position(|own| is_outdated(own)).unwrap_or(signatures.len());
    signatures.retain(|own| !is_outdated(own));
    signatures.splice(place..place, new.iter().cloned());
    change.spend(signatures.len())?;
    if signatures.len() > limits::OVERLOADS {
        return Err(change.call.refuse(Problem::Limit(Limit::Overloads)));
    }
    let entry = Entry {
        age: change.env.age_of(&symbol),
        role: Role::Sig,
        signatures: signatures.into(),
        body: None,
    };
    change.set_entry(symbol, Some(entry));
    Ok(())
}

/// Reads the types of one signature.
struct TypeReader<'a> {
    env: &'a Env,
    terms: &'a Terms,
    term: Con,
    types: Types,
    params: Vec<(Ty, Name)>,
    /// Whether a variable that has not come up yet is a new parameter.
    is_open: bool,
}

impl TypeReader<'_> {
    fn ty(&mut self, term: TermId, depth: usize) -> Result<Ty, Refusal> {
        let (name, args) = (self.terms.name(term), self.terms.args(term));
        match (self.terms.shape(term), name, args) {
            _ if depth > limits::PROLOG_TYPE_DEPTH => {
                return Err(malformed(term, Malformed::TooDeep));
            }
            (Shape::Variable(_), ..) => return self.param(term),
            // A mode says which way a value goes, and nothing of its type.
            (Shape::Compound, "+" | "-" | "?" | "@", &[inner]) => return self.ty(inner, depth + 1),
            (Shape::Atom | Shape::Compound, ..) => {}
            _ => return Err(malformed(term, Malformed::NoType)),
        }
        let name = match name {
            "-" => "prolog.pair",
            "integer" | "any" if self.env.alphabet.find(name).is_none() => {
                if name == "any" {
                    "term"
                } else {
                    "int"
                }
            }
            _ => name,
        };
        let [con] = query::type_candidates(self.env, name)[..] else {
            let nearest = self.env.type_spellings().nearest(name, |_| true);
            return Err(malformed(term, Malformed::UnknownType(name.into(), nearest)));
        };
        let declared = self.env.alphabet.arity(con);
        let mut parts = Vec::new();
        for &arg in args {
            parts.push(self.ty(arg, depth + 1)?);
        }
        if args.is_empty() && name == "list" {
            parts.push(self.types.app(self.term, &[]));
        }
        if parts.len() != declared {
            return Err((
                term,
                Complaint::Refused(Box::new(Problem::TypeArity {
                    name: name.into(),
                    declared,
                    written: args.len(),
                })),
            ));
        }
        Ok(self.types.app(con, &parts))
    }

    fn param(&mut self, variable: TermId) -> Result<Ty, Refusal> {
        let name = self.terms.name(variable);
        if name == "_" && self.is_open {
            return Ok(self.types.app(self.term, &[]));
        }
        let name: Name = format!("'{name}").into();
        match self.params.iter().find(|(_, own)| *own == name) {
            Some(&(known, _)) => Ok(known),
            None if self.is_open && name.len() <= LONGEST => {
                Ok(self.params.push_mut((self.types.param(), name)).0)
            }
            None => Err(malformed(variable, Malformed::Unbound)),
        }
    }

    fn signature(mut self, args: &[TermId], result: Ty) -> Result<Arc<Signature>, Refusal> {
        let args = args.iter().map(|&arg| self.ty(arg, 1)).collect::<Result<Vec<Ty>, Refusal>>()?;
        Ok(Arc::new(Signature {
            types: self.types,
            args,
            result,
            bounds: Vec::new(),
            params: self.params,
            relies_on: Vec::new(),
        }))
    }
}

pub struct Declarer<'a> {
    pub env: &'a mut Env,
    pub call: &'a Call<'a>,
    pub terms: &'a Terms,
    pub basics: Basics,
    /// The edits that take all back.
    pub inverse: &'a mut Vec<Edit>,
    pub promises: Vec<Promise>,
}

/// What is wrong with a declaration, and where in it.
pub type Complaints = Vec<(Location, Span, Complaint)>;

impl Declarer<'_> {
    /// Makes all declarations. Their order in the program does not matter.
    pub fn declare(&mut self, program: &Program) -> Result<Complaints, Error> {
        type Pass<'a> = fn(&mut Declarer<'a>, Written) -> Result<(), Refusal>;
        let passes: [(Keyword, Pass); 5] = [
            (Keyword::Type, Self::constructors),
            (Keyword::Order, Self::facts),
            (Keyword::Type, Self::functors),
            (Keyword::Type, Self::place_in_order),
            (Keyword::Pred, Self::promise),
        ];
        program.room.note(program.declarations.len() * room::DECLARATION);
        let (mut complaints, mut is_refused) =
            (Complaints::new(), vec![false; program.declarations.len()]);
        for (keyword, pass) in passes {
            for (&(own, written), is_refused) in program.declarations.iter().zip(&mut is_refused) {
                self.call.watch.spend(1).map_err(|halt| self.call.halted(halt))?;
                let promised = self.promises.len();
                if own == keyword
                    && !*is_refused
                    && let Err((term, complaint)) = pass(self, written)
                {
                    complaints.push((written.at, self.terms.span(term), complaint));
                    *is_refused = true;
                    program.room.note(room::COMPLAINT);
                }
                let bytes = self.promises[promised..].iter().map(|own| own.signature.bytes()).sum();
                program.room.take(bytes).map_err(|_| {
                    self.call.refuse(Problem::File(program.name(), FileProblem::ProgramTooHeavy))
                })?;
            }
        }
        Ok(complaints)
    }

    /// Runs a command of ours that `term` stands for.
    fn run(&mut self, command: &str, term: TermId) -> Result<(), Refusal> {
        let parsed = Parsed::of(command);
        let Some(parsed @ Parsed { command: Ok(Command::Change(change)), .. }) = &parsed else {
            return Err(malformed(term, Malformed::NoType));
        };
        let call = self.call.inner(parsed, Detail::Brief);
        let made = query::change(self.env, &call, change)
            .map_err(|error| (term, Complaint::Refused(error.problem)))?;
        self.inverse.extend(made.inverse);
        Ok(())
    }

    fn reader(&self) -> TypeReader<'_> {
        TypeReader {
            env: self.env,
            terms: self.terms,
            term: self.basics.term,
            types: Types::default(),
            params: Vec::new(),
            is_open: true,
        }
    }

    /// The head of a `type`, and its functors.
    fn sides(&self, written: Written) -> (TermId, Vec<TermId>) {
        match self.terms.parts(written.term) {
            ("--->", &[head, functors]) => (head, self.terms.items(functors, &[";", "|"])),
            _ => (written.term, Vec::new()),
        }
    }

    fn constructors(&mut self, written: Written) -> Result<(), Refusal> {
        for head in self.terms.items(self.sides(written).0, &[","]) {
            let (name, args) = self.terms.parts(head);
            let mut params: Vec<&str> = args
                .iter()
                .filter(|&&arg| matches!(self.terms.shape(arg), Shape::Variable(_)))
                .map(|&arg| self.terms.name(arg))
                .collect();
            params.sort_unstable();
            params.dedup();
            if foreign_name(name) != name || params.len() < args.len() || params.contains(&"_") {
                return Err(malformed(head, Malformed::TypeHead));
            }
            match self.env.alphabet.find(name) {
                Some(con) if self.env.alphabet.arity(con) == args.len() => {}
                Some(con) if self.basics.contains(con) => {
                    return Err(malformed(head, Malformed::BuiltIn));
                }
                _ => self.run(&format!("type {name}/{}", args.len()), head)?,
            }
        }
        Ok(())
    }

    /// The constructor that a side of an `order` names.
    fn constructor(&self, side: TermId) -> Result<Name, Refusal> {
        let name = match self.terms.parts(side) {
            ("/", &[name, _]) => self.terms.name(name),
            (name, _) => name,
        };
        match query::type_candidates(self.env, name)[..] {
            [con] => Ok(self.env.alphabet.name(con).clone()),
            _ if name.is_empty() => Err(malformed(side, Malformed::Order)),
            _ => Err(malformed(
                side,
                Malformed::UnknownType(
                    name.into(),
                    self.env.type_spellings().nearest(name, |_| true),
                ),
            )),
        }
    }

    fn facts(&mut self, written: Written) -> Result<(), Refusal> {
        for fact in self.terms.items(written.term, &[","]) {
            let [low, high] = match self.terms.parts(fact) {
                ("<" | "=<", &[low, high]) | (">" | ">=", &[high, low]) => [low, high],
                _ => return Err(malformed(fact, Malformed::Order)),
            };
            self.run(
                &format!("order {} <= {}", self.constructor(low)?, self.constructor(high)?),
                fact,
            )?;
        }
        Ok(())
    }

    /// The type that a `type` gives functors to, unless it restates one of the library.
    fn own_type(&self, head: TermId) -> Option<Con> {
        self.env.alphabet.find(self.terms.name(head)).filter(|&con| !self.basics.contains(con))
    }

    fn functors(&mut self, written: Written) -> Result<(), Refusal> {
        let (head, functors) = self.sides(written);
        let Some(con) = self.own_type(head) else { return Ok(()) };
        let mut signatures: Vec<(&str, Arc<Signature>)> = Vec::new();
        for functor in functors {
            if !matches!(
                self.terms.shape(functor),
                Shape::Atom | Shape::Compound | Shape::Nil | Shape::Cell
            ) {
                return Err(malformed(functor, Malformed::NoFunctor));
            }
            let mut reader = self.reader();
            let result = reader.ty(head, 1)?;
            reader.is_open = false;
            signatures.push((
                self.terms.name(functor),
                reader.signature(self.terms.args(functor), result)?,
            ));
        }
        let made = Change::run(self.env, self.call, |change| {
            for (name, new) in signatures {
                let is_outdated = |old: &Signature| {
                    old.args.len() == new.args.len() && old.types.head(old.result) == Some(con)
                };
                replace_signatures(change, name, std::slice::from_ref(&new), is_outdated)?;
            }
            Ok(())
        });
        self.inverse
            .extend(made.map_err(|error| (head, Complaint::Refused(error.problem)))?.inverse);
        Ok(())
    }

    /// A type whose functors are all atoms is below `atom`, so that built-ins take it; and so on.
    fn place_in_order(&mut self, written: Written) -> Result<(), Refusal> {
        let (head, functors) = self.sides(written);
        let are_all = |shapes: &[Shape]| {
            functors.iter().all(|&functor| shapes.contains(&self.terms.shape(functor)))
        };
        let above = match () {
            () if functors.is_empty() || self.own_type(head).is_none() => return Ok(()),
            () if are_all(&[Shape::Atom]) => "atom",
            () if are_all(&[Shape::Compound]) => "compound",
            () if are_all(&[Shape::Atom, Shape::Compound]) => "prolog.callable",
            () => return Ok(()),
        };
        // The program did not ask for this fact, so it is no fault of its own if the order refuses it.
        let _ = self.run(&format!("order {} <= {above}", self.terms.name(head)), head);
        Ok(())
    }

    fn promise(&mut self, written: Written) -> Result<(), Refusal> {
        for mut head in self.terms.items(written.term, &[","]) {
            // Mercury's `is det` says how often it succeeds.
            if let ("is", &[inner, _]) = self.terms.parts(head) {
                head = inner;
            }
            if !self.terms.is_callable(head) || matches!(self.terms.name(head), "/" | "//" | ":") {
                return Err(malformed(head, Malformed::Pred));
            }
            let (mut reader, args) = (self.reader(), self.terms.args(head));
            let result = reader.types.app(self.basics.goal, &[]);
            let signature = reader.signature(args, result)?;
            let (module, indicator) = (written.at.module, (self.terms.atom(head), args.len()));
            self.promises.push(Promise { module, indicator, signature, at: Some(written.at) });
        }
        Ok(())
    }
}
