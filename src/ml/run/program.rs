//! The definitions that a term needs, each with what its symbols mean.

use std::rc::Rc;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::primitives;
use super::value::{Case, Head, Value};
use crate::env::{Body, Contents, Env};
use crate::ml::constructs::Builtin;
use crate::ml::syntax::constants::{Literal, literal};
use crate::typing::{BinderId, Construct, Form, Name, SubtermId, Symbol, SymbolId};

pub enum Meaning {
    /// The code with this number.
    Global(usize),
    Case(Rc<Case>),
    Builtin(Builtin, Arc<Construct>),
    Field(Name),
    /// A primitive, or a symbol that has only a signature.
    Value(Value),
    /// `&&` or `||`, with the value of the left side that spares the right one, and as a function.
    Shortcut(bool, Value),
}

pub struct Code {
    pub number: usize,
    pub name: Option<Name>,
    age: u64,
    pub is_library: bool,
    pub body: Arc<Body>,
    pub ends: IndexVec<SubtermId, SubtermId>,
    pub meanings: IndexVec<SymbolId, Meaning>,
    /// The variables of a `let` that stand in their own value.
    pub recursive: FxHashSet<BinderId>,
    /// A range of characters has its first and its last one.
    pub literals: FxHashMap<SubtermId, [Value; 2]>,
}

/// A subterm of some code.
#[derive(Clone, Copy)]
pub struct Site<'p> {
    pub code: &'p Code,
    pub at: SubtermId,
}

impl<'p> Site<'p> {
    pub fn form(self) -> Form {
        self.code.body.term.subterms[self.at]
    }

    pub fn meaning(self) -> Option<&'p Meaning> {
        Some(&self.code.meanings[self.form().symbol()?])
    }

    pub fn builtin(self) -> Option<Builtin> {
        if let Meaning::Builtin(builtin, _) = self.meaning()? { Some(*builtin) } else { None }
    }

    pub fn first_child(self) -> Self {
        Self { at: self.at + 1, ..self }
    }

    /// The subterm after all its parts.
    pub fn next(self) -> Self {
        Self { at: self.code.ends[self.at], ..self }
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let mut child = self.first_child();
        (0..self.form().children()).map(move |_| {
            let own = child;
            child = own.next();
            own
        })
    }

    pub fn child(self, number: usize) -> Self {
        self.children().nth(number).unwrap_or(self)
    }

    pub fn is_function(mut self) -> bool {
        while let Form::Annotated(_) = self.form() {
            self = self.first_child();
        }
        matches!(self.form(), Form::Fun { .. } | Form::Cases { .. })
    }
}

pub struct Program<'a> {
    session: &'a Env,
    library: &'a Env,
    /// The term itself is first.
    pub codes: Vec<Code>,
    numbers: FxHashMap<(bool, Symbol), usize>,
    cases: FxHashMap<Symbol, Rc<Case>>,
}

/// The exceptions that the machine and the primitives raise.
const RAISED: [&str; 5] =
    ["Failure", "Invalid_argument", "Division_by_zero", "Match_failure", "Assert_failure"];

impl<'a> Program<'a> {
    pub fn new(session: &'a Env, library: &'a Env, body: Arc<Body>) -> Self {
        let (codes, numbers, cases) = Default::default();
        let mut program = Self { session, library, codes, numbers, cases };
        for name in RAISED {
            program.case(&Symbol::Named(name.into()));
        }
        program.add(None, u64::MAX, false, body);
        let mut done = 0;
        while let Some(code) = program.codes.get(done) {
            let (body, is_library) = (code.body.clone(), code.is_library);
            program.codes[done].meanings = body
                .term
                .symbols
                .iter()
                .map(|symbol| program.meaning(symbol, is_library))
                .collect();
            done += 1;
        }
        program
    }

    fn add(&mut self, name: Option<Name>, age: u64, is_library: bool, body: Arc<Body>) -> usize {
        use Builtin::*;
        let mut literals = FxHashMap::default();
        for (at, &span) in body.spans.iter_enumerated() {
            if let Some(Integer | Float | Character | Text) =
                body.term.symbol(at).and_then(Builtin::of_symbol)
            {
                literals.extend(literal(body.source.slice(span)).map(|own| (at, values_of(own))));
            }
        }
        let (number, ends) = (self.codes.len(), body.term.ends());
        let (mut value_ends, mut recursive) = (FxHashMap::default(), FxHashSet::default());
        for (at, &form) in body.term.subterms.iter_enumerated() {
            match form {
                Form::Let(binder) => _ = value_ends.insert(binder, ends[at + 1]),
                Form::Variable(binder) if value_ends.get(&binder).is_some_and(|&end| at < end) => {
                    _ = recursive.insert(binder)
                }
                _ => {}
            }
        }
        self.codes.push(Code {
            recursive,
            number,
            name,
            age,
            is_library,
            body,
            ends,
            meanings: IndexVec::new(),
            literals,
        });
        number
    }

    fn case(&mut self, symbol: &Symbol) -> Rc<Case> {
        let (env, name, count) = (self.session, symbol.first().spelling(), self.cases.len());
        let new = || {
            let own = env.get(symbol).map(|entry| entry.signature());
            let family = own.and_then(|own| own.types.head(own.result));
            let place =
                match family.and_then(|con| env.notation.as_ref()?.contents(con)).map(|own| &**own)
                {
                    Some(Contents::Cases(all)) => all.iter().position(|(other, _)| *other == name),
                    _ => None,
                };
            let rank =
                (own.is_some_and(|own| !own.args.is_empty()), place.unwrap_or(usize::MAX - count));
            Rc::new(Case { name: name.clone(), family, rank })
        };
        self.cases.entry(symbol.clone()).or_insert_with(new).clone()
    }

    /// One of `RAISED`.
    pub fn exception(&self, name: &str, argument: Option<Value>) -> Value {
        let head = self
            .cases
            .get(&Symbol::Named(name.into()))
            .map_or(Head::Opaque(name.into()), |case| Head::Case(case.clone()));
        Value::block(head, argument)
    }

    fn meaning(&mut self, symbol: &Symbol, is_in_library: bool) -> Meaning {
        match symbol {
            Symbol::Construct(own) => return Meaning::Builtin(Builtin::of(own), own.clone()),
            Symbol::Projection(label) => return Meaning::Field(label.clone()),
            _ if matches!(symbol.first(), Symbol::Named(name) if name.starts_with(char::is_uppercase)) =>
            {
                return Meaning::Case(self.case(symbol));
            }
            _ => {}
        }
        let first_age = self.session.notation.as_ref().map_or(0, |own| own.first_age);
        let is_library =
            is_in_library || self.session.get(symbol).is_some_and(|entry| entry.age < first_age);
        let entry = if is_library { self.library } else { self.session }.get(symbol);
        if let Some((entry, body)) = entry.and_then(|entry| Some((entry, entry.body.clone()?))) {
            let key = (is_library, symbol.clone());
            let known = self.numbers.get(&key).copied();
            let number = known.unwrap_or_else(|| {
                self.add(
                    Some(crate::ml::idiom::spelled(symbol).into()),
                    entry.age,
                    is_library,
                    body,
                )
            });
            self.numbers.insert(key, number);
            return Meaning::Global(number);
        }
        let name = match symbol {
            Symbol::Operator(sign) => sign.clone(),
            other => other.spelling(),
        };
        let head = primitives::find(&name)
            .filter(|_| is_library)
            .map_or(Head::Opaque(name.clone()), Head::Primitive);
        match &*name {
            "&&" | "&" | "||" | "or" if is_library => {
                Meaning::Shortcut(!name.starts_with('&'), Value::block(head, []))
            }
            _ => Meaning::Value(Value::block(head, [])),
        }
    }

    pub fn root(&self, code: usize) -> Site<'_> {
        Site { code: &self.codes[code], at: SubtermId::new(0) }
    }

    /// The definitions from the oldest on, but each after those that it uses.
    pub fn order(&self) -> Vec<usize> {
        let mut stack: Vec<(usize, bool)> =
            (1..self.codes.len()).map(|number| (number, false)).collect();
        stack.sort_by_key(|&(number, _)| {
            std::cmp::Reverse((!self.codes[number].is_library, self.codes[number].age))
        });
        let (mut order, mut seen) = (Vec::new(), vec![false; self.codes.len()]);
        while let Some((number, is_ready)) = stack.pop() {
            if is_ready {
                order.push(number);
            } else if !std::mem::replace(&mut seen[number], true) {
                stack.push((number, true));
                let used = self.codes[number].meanings.iter().filter_map(|own| {
                    if let Meaning::Global(used) = own { Some(*used) } else { None }
                });
                stack.extend(used.map(|used| (used, false)));
            }
        }
        order
    }
}

fn values_of(literal: Literal) -> [Value; 2] {
    match literal {
        Literal::Integer(number) => [Value::Integer(number), Value::Unit],
        Literal::Float(bits) => [Value::Float(f64::from_bits(bits)), Value::Unit],
        Literal::Text(bytes) => [Value::text(bytes), Value::Unit],
        Literal::Characters(first, last) => [first, last].map(Value::Character),
    }
}
