//! Random terms, and a small interpreter that says whether one goes wrong.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::Rc;

use fastrand::Rng;

#[derive(Clone)]
pub enum Term {
    Variable(String),
    Call(&'static str, Vec<Term>),
    Fun(String, Option<&'static str>, Rc<Term>),
    Apply(Rc<Term>, Rc<Term>),
    Let(String, Rc<Term>, Rc<Term>),
    Record(Vec<(&'static str, Term)>),
    Field(Rc<Term>, &'static str),
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let listed = |parts: Vec<String>| parts.join(", ");
        match self {
            Self::Variable(name) => write!(out, "{name}"),
            Self::Call(name, args) => match &args[..] {
                [] => write!(out, "{name}"),
                [left, right] if ["+", "-", "%", "<", "++"].contains(name) => {
                    write!(out, "({left} {name} {right})")
                }
                _ => write!(out, "{name}({})", listed(args.iter().map(Term::to_string).collect())),
            },
            Self::Fun(name, None, body) => write!(out, "(fun({name}) -> {body})"),
            Self::Fun(name, Some(ty), body) => write!(out, "(fun({name} : {ty}) -> {body})"),
            Self::Apply(function, arg) => write!(out, "({function})({arg})"),
            Self::Let(name, value, body) => write!(out, "(let {name} = {value} in {body})"),
            Self::Record(fields) => {
                write!(
                    out,
                    "{{{}}}",
                    listed(fields.iter().map(|(label, own)| format!("{label} = {own}")).collect())
                )
            }
            Self::Field(record, label) => write!(out, "({record}).{label}"),
        }
    }
}

pub struct Generator {
    pub rng: Rng,
    /// With their numbers of arguments.
    pub symbols: &'static [(&'static str, usize)],
    /// The types that may be stated for the variable of a `fun`.
    pub stated: &'static [&'static str],
    pub has_records: bool,
}

impl Generator {
    pub fn function(&mut self, scope: &[String], depth: usize) -> Term {
        let name = format!("v{}", scope.len());
        let stated = self.stated.get(self.rng.usize(..=self.stated.len())).copied();
        let body = self.term(&[scope, std::slice::from_ref(&name)].concat(), depth);
        Term::Fun(name, stated, body.into())
    }

    pub fn term(&mut self, scope: &[String], depth: usize) -> Term {
        if depth == 0 && !scope.is_empty() && self.rng.u8(..5) > 0 {
            return Term::Variable(
                scope[self.rng.usize(scope.len().saturating_sub(3)..scope.len())].clone(),
            );
        }
        let less =
            if self.rng.bool() { depth.saturating_sub(1) } else { self.rng.usize(..depth.max(1)) };
        match self.rng.u8(..16) {
            _ if depth == 0 => {}
            0 => return self.function(scope, less),
            1 => {
                return Term::Apply(
                    self.function(scope, less).into(),
                    self.term(scope, less).into(),
                );
            }
            2 => return Term::Apply(self.term(scope, 0).into(), self.term(scope, less).into()),
            3 | 4 => {
                let (name, value) = (format!("v{}", scope.len()), self.term(scope, less));
                let body = self.term(&[scope, std::slice::from_ref(&name)].concat(), less);
                return Term::Let(name, value.into(), body.into());
            }
            5 if self.has_records => {
                return Term::Record(
                    ["p", "q"].map(|label| (label, self.term(scope, less))).into(),
                );
            }
            6 if self.has_records => {
                return Term::Field(
                    self.term(scope, less).into(),
                    ["p", "q", "r"][self.rng.usize(..3)],
                );
            }
            _ => {}
        }
        let fitting: Vec<_> =
            self.symbols.iter().filter(|&&(_, count)| (count == 0) == (depth == 0)).collect();
        let (name, count) = *fitting[self.rng.usize(..fitting.len())];
        Term::Call(name, (0..count).map(|_| self.term(scope, less)).collect())
    }
}

#[derive(Clone)]
pub enum Value {
    Integer(i64),
    Decimal,
    Text,
    Truth(bool),
    List(Vec<Value>),
    Record(Vec<(&'static str, Value)>),
    Closure(String, Rc<Term>, Scope),
    Identity,
    /// A list of one element, which knows what it was made to hold.
    Cell(Holds, Rc<RefCell<Value>>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Integers,
    Texts,
    IntegerCells,
}

pub type Scope = Vec<(String, Value)>;

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// What the types are there to prevent.
    Wrong,
    /// It ran too long, or took the head of an empty list.
    Stopped,
}

type Outcome = Result<Value, Failure>;

pub struct Machine {
    fuel: Cell<usize>,
}

impl Machine {
    pub fn new() -> Self {
        Self { fuel: Cell::new(500) }
    }

    pub fn run(&self, term: &Term, scope: &Scope) -> Outcome {
        self.fuel.set(self.fuel.get().checked_sub(1).ok_or(Failure::Stopped)?);
        match term {
            Term::Variable(name) => {
                Ok(scope.iter().rfind(|(own, _)| own == name).unwrap().1.clone())
            }
            Term::Call(name, args) => {
                let args: Result<Vec<Value>, Failure> =
                    args.iter().map(|arg| self.run(arg, scope)).collect();
                self.primitive(name, &args?)
            }
            Term::Fun(name, _, body) => {
                Ok(Value::Closure(name.clone(), body.clone(), scope.clone()))
            }
            Term::Apply(function, arg) => {
                self.apply(&self.run(function, scope)?, self.run(arg, scope)?)
            }
            Term::Let(name, value, body) => self.run(
                body,
                &[scope.clone(), vec![(name.clone(), self.run(value, scope)?)]].concat(),
            ),
            Term::Record(fields) => {
                let fields = fields.iter().map(|(label, own)| Ok((*label, self.run(own, scope)?)));
                fields.collect::<Result<_, _>>().map(Value::Record)
            }
            Term::Field(record, label) => match self.run(record, scope)? {
                Value::Record(fields) => fields
                    .into_iter()
                    .find(|(own, _)| own == label)
                    .map(|(_, value)| value)
                    .ok_or(Failure::Wrong),
                _ => Err(Failure::Wrong),
            },
        }
    }

    fn apply(&self, function: &Value, arg: Value) -> Outcome {
        match function {
            Value::Closure(name, body, scope) => {
                self.run(body, &[scope.clone(), vec![(name.clone(), arg)]].concat())
            }
            Value::Identity => Ok(arg),
            _ => Err(Failure::Wrong),
        }
    }

    pub fn primitive(&self, name: &str, args: &[Value]) -> Outcome {
        use Value::{Decimal, Integer, List, Text, Truth};
        let cell = |holds: Holds, value: Value| Value::Cell(holds, Rc::new(RefCell::new(value)));
        let is_number = |value: &Value| matches!(value, Integer(_) | Decimal);
        Ok(match (name, args) {
            ("1" | "one", []) => Integer(1),
            ("2.5", []) => Decimal,
            ("\"s\"" | "text", []) => Text,
            ("true", []) => Truth(true),
            ("nil", []) => List(Vec::new()),
            ("id", []) => Value::Identity,
            ("+", [Integer(a), Integer(b)]) => Integer(a.wrapping_add(*b)),
            ("-", [Integer(a), Integer(b)]) => Integer(a.wrapping_sub(*b)),
            ("%", [Integer(a), Integer(b)]) => Integer(a.checked_rem(*b).unwrap_or(0)),
            ("+" | "-", [a, b]) if is_number(a) && is_number(b) => Decimal,
            ("<", [Integer(a), Integer(b)]) => Truth(a < b),
            ("<", [a, b]) if is_number(a) && is_number(b) => Truth(false),
            ("++", [Text, Text]) => Text,
            ("++", [List(a), List(b)]) => List([&a[..], b].concat()),
            ("if", [Truth(condition), a, b]) => if *condition { a } else { b }.clone(),
            ("cons", [first, List(rest)]) => List([std::slice::from_ref(first), rest].concat()),
            ("head", [List(items)]) => items.first().ok_or(Failure::Stopped)?.clone(),
            ("map", [function, List(items)]) => List(
                items
                    .iter()
                    .map(|item| self.apply(function, item.clone()))
                    .collect::<Result<_, _>>()?,
            ),
            ("inc", [Integer(number)]) => Integer(number + 1),
            ("pick", [_, second]) => second.clone(),
            ("ints", []) => cell(Holds::Integers, Integer(1)),
            ("texts", []) => cell(Holds::Texts, Text),
            ("nested", []) => cell(Holds::IntegerCells, cell(Holds::Integers, Integer(1))),
            ("get", [Value::Cell(_, content)]) => content.borrow().clone(),
            ("same", [own @ Value::Cell(..)]) => own.clone(),
            ("add", [own @ Value::Cell(holds, content), value]) => {
                let fits = matches!(
                    (holds, value),
                    (Holds::Integers, Integer(_))
                        | (Holds::Texts, Text)
                        | (Holds::IntegerCells, Value::Cell(Holds::Integers, _))
                );
                if !fits {
                    return Err(Failure::Wrong);
                }
                content.replace(value.clone());
                own.clone()
            }
            ("copy", [to, from]) => {
                return self.primitive(
                    "add",
                    &[to.clone(), self.primitive("get", std::slice::from_ref(from))?],
                );
            }
            ("update", [own, function]) => {
                let new =
                    self.apply(function, self.primitive("get", std::slice::from_ref(own))?)?;
                return self.primitive("add", &[own.clone(), new]);
            }
            _ => return Err(Failure::Wrong),
        })
    }
}
