//! The machine: what it is doing now, and a stack of *frames* for what waits for that.

use super::matching::{Match, try_match};
use super::primitives::{self, Fault, PRIMITIVES, World};
use super::program::{Meaning, Program, Site};
use super::value::{Head, Value, alive_bytes};
use crate::limits;
use crate::ml::constructs::Builtin;
use crate::typing::{BinderId, Construct, Form, Name};
use crate::watch::{Halt, Watch};

pub enum Control<'p> {
    /// A term in a scope.
    Evaluate(Site<'p>, Value),
    Return(Value),
    Raise(Value),
}

/// What a frame will do with the next value.
pub enum Task<'p> {
    /// It is a child of the site. The values of those before it are on the operand stack, and this one is next.
    Operand { next: Site<'p>, done: usize },
    /// It is the first child, and the form of the site says what follows.
    Choose,
    /// It is a function, for so many more arguments on the operand stack, last first.
    Apply(usize),
    /// It is the value with this number of a `let`.
    Bind(u32, Site<'p>),
    /// It is the guard of the case at this pattern, for this value. The second is the scope with the pattern's
    /// variables. The flag is as for `try_match`.
    Guard(Site<'p>, Box<[Value; 2]>, bool),
    /// It comes from the body of a `while`.
    Repeat,
    /// It comes from the body of a `for`, whose counter was the first of these, and ends at the second.
    Count([i64; 2]),
    /// It comes from the library, whose steps are not shown.
    Unseen,
}

pub struct Frame<'p> {
    pub site: Site<'p>,
    pub scope: Value,
    pub task: Task<'p>,
    /// The height of the operand stack below its own.
    pub base: usize,
}

/// What no rule reduces.
pub enum Stuck {
    /// With the rule, and what that needs.
    Needs(&'static str, String, Value),
    NoField(Name, Value),
    NoValue(Name),
}

pub enum Stop<'p> {
    Stuck(Site<'p>, Stuck),
    Halted(Halt),
}

/// The rule of a step, if it was a reduction.
type Stepped<'p> = Result<Option<&'static str>, Stop<'p>>;

pub struct Machine<'p> {
    pub program: &'p Program<'p>,
    pub control: Control<'p>,
    pub frames: Vec<Frame<'p>>,
    pub operands: Vec<Value>,
    pub globals: Vec<Option<Value>>,
    pub world: World<'p>,
    /// The places of the store that belong to a `let rec`, and are no references.
    pub recursive: Vec<usize>,
    /// How many frames hide their steps; `None` if no steps are shown anyway.
    pub unseen: Option<usize>,
    /// The last call outside the library.
    pub caller: Site<'p>,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program<'p>, watch: &'p Watch) -> Self {
        let closure = |number: usize| {
            let mut root = program.root(number);
            while let Form::Annotated(_) = root.form() {
                root = root.first_child();
            }
            root.is_function().then(|| closure(root, 0, Value::Unit))
        };
        Self {
            program,
            control: Control::Return(Value::Unit),
            frames: Vec::new(),
            operands: Vec::new(),
            globals: (0..program.codes.len()).map(closure).collect(),
            world: World { store: Vec::new(), output: Vec::new(), watch },
            recursive: Vec::new(),
            unseen: None,
            caller: program.root(0),
        }
    }

    pub fn is_done(&self) -> bool {
        self.frames.is_empty() && !matches!(self.control, Control::Evaluate(..))
    }

    pub fn step(&mut self) -> Stepped<'p> {
        self.world.watch.spend(1).map_err(Stop::Halted)?;
        let values =
            self.operands.capacity() + self.world.store.capacity() + self.recursive.capacity();
        let stacks = self.frames.capacity() * size_of::<Frame>() + values * size_of::<Value>();
        if alive_bytes() + stacks + self.world.output.len() > limits::RUN_BYTES {
            return Err(Stop::Halted(Halt::Memory));
        }
        match std::mem::replace(&mut self.control, Control::Return(Value::Unit)) {
            Control::Evaluate(site, scope) => self.evaluate(site, scope),
            Control::Return(value) => self.resume(value),
            Control::Raise(exception) => self.unwind(exception),
        }
    }

    fn give(&mut self, value: Value, rule: Option<&'static str>) -> Stepped<'p> {
        self.control = Control::Return(value);
        Ok(rule)
    }

    fn go(&mut self, site: Site<'p>, scope: Value, rule: Option<&'static str>) -> Stepped<'p> {
        self.control = Control::Evaluate(site, scope);
        Ok(rule)
    }

    fn wait(&mut self, site: Site<'p>, scope: &Value, task: Task<'p>) {
        self.unseen = self
            .unseen
            .map(|count| count + usize::from(matches!(task, Task::Guard(..) | Task::Unseen)));
        self.frames.push(Frame { site, scope: scope.clone(), task, base: self.operands.len() });
    }

    fn pop(&mut self) -> Option<Frame<'p>> {
        let frame = self.frames.pop()?;
        self.unseen = self
            .unseen
            .map(|count| count - usize::from(matches!(frame.task, Task::Guard(..) | Task::Unseen)));
        Some(frame)
    }

    fn stuck(&self, site: Site<'p>, why: Stuck) -> Stop<'p> {
        Stop::Stuck(if site.code.is_library { self.caller } else { site }, why)
    }

    fn needs(&self, site: Site<'p>, rule: &'static str, what: &str, value: &Value) -> Stop<'p> {
        self.stuck(site, Stuck::Needs(rule, what.to_owned(), value.clone()))
    }

    /// Raises the exception that says where `site` is.
    fn fail_at(&mut self, name: &str, site: Site<'p>, rule: &'static str) -> Stepped<'p> {
        let body = &site.code.body;
        let (line, column) = body.source.position(body.spans[site.at]);
        let file = Value::text(body.source.file.as_deref().unwrap_or("//toplevel//"));
        let place = Value::block(
            Head::Tuple,
            [file, Value::Integer(line as i64), Value::Integer(column as i64 - 1)],
        );
        self.control = Control::Raise(self.program.exception(name, Some(place)));
        Ok(Some(rule))
    }

    fn new_cell(&mut self) -> Value {
        let cell = Value::Forward(self.world.store.len());
        self.recursive.push(self.world.store.len());
        self.world.store.push(cell.clone());
        cell
    }

    fn evaluate(&mut self, site: Site<'p>, mut scope: Value) -> Stepped<'p> {
        use Builtin::*;
        let first = site.first_child();
        match site.form() {
            Form::Variable(binder) => {
                let name = || Stuck::NoValue(site.code.body.term.binders[binder].name.clone());
                let value = scope.find(binder).ok_or_else(|| self.stuck(site, name()))?;
                return self.give(value.known(&self.world.store).clone(), None);
            }
            Form::Fun { .. } | Form::Cases { .. } => {
                return self.give(closure(site, 0, scope), None);
            }
            Form::Annotated(_) => return self.go(first, scope, None),
            Form::Let(binder) if site.code.recursive.contains(&binder) => {
                scope = scope.with(binder, self.new_cell());
                self.wait(site, &scope, Task::Bind(0, first));
            }
            Form::Let(_) => self.wait(site, &scope, Task::Bind(0, first)),
            Form::Group(group) => {
                if group.is_recursive {
                    for binder in group.binders() {
                        scope = scope.with(binder, self.new_cell());
                    }
                }
                let value = site.child(group.count as usize);
                self.wait(site, &scope, Task::Bind(0, value));
                return self.go(value, scope, None);
            }
            Form::Call { count: 0, .. } => return self.call(site, self.operands.len(), &scope),
            Form::Call { count: 2, .. }
                if matches!(site.meaning(), Some(Meaning::Shortcut(..))) =>
            {
                self.wait(site, &scope, Task::Choose)
            }
            Form::Call { .. }
                if matches!(
                    site.builtin(),
                    Some(If | IfThen | Sequence | While | Try | Assert)
                ) =>
            {
                self.wait(site, &scope, Task::Choose)
            }
            Form::Match { .. } => self.wait(site, &scope, Task::Choose),
            Form::Call { .. } | Form::Apply { .. } => {
                self.wait(site, &scope, Task::Operand { next: first.next(), done: 0 })
            }
            Form::Pattern(_) => return Err(Stop::Halted(Halt::Fault)),
        }
        self.go(first, scope, None)
    }

    fn resume(&mut self, value: Value) -> Stepped<'p> {
        let Some(mut frame) = self.pop() else { return self.give(value, None) };
        let (site, base) = (frame.site, frame.base);
        match frame.task {
            Task::Operand { next, .. } if next.at == site.next().at => {
                self.operands.push(value);
                self.call(site, base, &frame.scope)
            }
            Task::Operand { next, done } => {
                self.operands.push(value);
                let scope = frame.scope.clone();
                frame.task = Task::Operand { next: next.next(), done: done + 1 };
                self.frames.push(frame);
                self.go(next, scope, None)
            }
            Task::Choose => self.choose(site, frame.scope, value),
            Task::Apply(count) => self.apply(site, value, count),
            Task::Bind(number, own) => self.bind(site, frame.scope, number, own, value),
            Task::Guard(pattern, values, is_raised) => {
                let [matched, inner] = *values;
                match value {
                    Value::Bool(true) => self.go(pattern.next().child(1), inner, Some("E-Case")),
                    Value::Bool(false) => {
                        self.try_cases(site, pattern.next().next(), frame.scope, matched, is_raised)
                    }
                    other => Err(self.needs(
                        pattern.next().first_child(),
                        "E-Case",
                        "`true` or `false` as a guard",
                        &other,
                    )),
                }
            }
            Task::Repeat => self.go(site, frame.scope, Some("E-SeqNext")),
            Task::Count([counter, last]) => {
                let step = if site.builtin() == Some(Builtin::ForUp) { 1 } else { -1 };
                self.count(site, &frame.scope, [counter + step, last])
            }
            Task::Unseen => self.give(value, Some("E-Library")),
        }
    }

    fn unwind(&mut self, exception: Value) -> Stepped<'p> {
        let Some(Frame { site, scope, task, base }) = self.pop() else {
            return Err(Stop::Halted(Halt::Fault));
        };
        self.operands.truncate(if let Task::Apply(count) = task { base - count } else { base });
        match (task, site.form()) {
            (Task::Choose, Form::Match { .. }) => {
                self.try_cases(site, site.child(1), scope, exception, true)
            }
            (Task::Choose, _) if site.builtin() == Some(Builtin::Try) => {
                self.try_cases(site, site.child(1).first_child(), scope, exception, false)
            }
            (task, _) => {
                self.control = Control::Raise(exception);
                Ok(Some(if matches!(task, Task::Unseen) { "E-Library" } else { "E-Raise" }))
            }
        }
    }

    /// Goes on by the value of the first child of `site`.
    fn choose(&mut self, site: Site<'p>, scope: Value, value: Value) -> Stepped<'p> {
        use Builtin::*;
        let second = site.first_child().next();
        match (site.builtin(), site.meaning(), &value) {
            (_, None, _) => self.try_cases(site, second, scope, value, false),
            (Some(Sequence), ..) => self.go(second, scope, Some("E-SeqNext")),
            (Some(Try), ..) => self.give(value, Some("E-TryV")),
            (Some(If | IfThen), _, Value::Bool(true)) => self.go(second, scope, Some("E-IfTrue")),
            (Some(If), _, Value::Bool(false)) => self.go(second.next(), scope, Some("E-IfFalse")),
            (Some(IfThen | While), _, Value::Bool(false)) => {
                self.give(Value::Unit, Some("E-IfFalse"))
            }
            (Some(While), _, Value::Bool(true)) => {
                self.wait(site, &scope, Task::Repeat);
                self.go(second, scope, Some("E-While"))
            }
            (Some(Assert), _, Value::Bool(true)) => self.give(Value::Unit, Some("E-Assert")),
            (Some(Assert), _, Value::Bool(false)) => {
                self.fail_at("Assert_failure", site, "E-Assert")
            }
            (_, Some(Meaning::Shortcut(decisive, _)), Value::Bool(own)) if own == decisive => {
                self.give(value, Some("E-Prim"))
            }
            (_, Some(Meaning::Shortcut(..)), Value::Bool(_)) => {
                self.go(second, scope, Some("E-Prim"))
            }
            (Some(Assert), ..) => Err(self.needs(site, "E-Assert", "`true` or `false`", &value)),
            (None, ..) => Err(self.needs(site, "E-Prim", "`true` or `false`", &value)),
            _ => Err(self.needs(
                site,
                "E-IfTrue or E-IfFalse",
                "`true` or `false` as the condition",
                &value,
            )),
        }
    }

    /// Tries the cases of `site` from `pattern` on. They are the last of its parts.
    fn try_cases(
        &mut self,
        site: Site<'p>,
        mut pattern: Site<'p>,
        scope: Value,
        value: Value,
        is_raised: bool,
    ) -> Stepped<'p> {
        let is_handler = site.builtin() == Some(Builtin::Try);
        while pattern.at < site.next().at {
            let body = pattern.next();
            match try_match(pattern, &value, is_raised, &scope, &self.world.store) {
                Match::Fits(inner) if body.builtin() == Some(Builtin::Guard) => {
                    self.wait(
                        site,
                        &scope,
                        Task::Guard(pattern, Box::new([value, inner.clone()]), is_raised),
                    );
                    return self.go(body.first_child(), inner, None);
                }
                Match::Fits(inner) => {
                    return self.go(
                        body,
                        inner,
                        Some(if is_handler { "E-TryRaise" } else { "E-Case" }),
                    );
                }
                Match::Fails => pattern = body.next(),
                Match::Stuck(own, part) => {
                    return Err(self.needs(
                        own,
                        "E-Case",
                        "a value of the kind that this pattern is for",
                        &part,
                    ));
                }
            }
        }
        if is_raised || is_handler {
            self.control = Control::Raise(value);
            return Ok(Some("E-Raise"));
        }
        self.fail_at("Match_failure", site, "E-Case")
    }

    /// `own` is the value with this `number` of the `let` at `site`.
    fn bind(
        &mut self,
        site: Site<'p>,
        scope: Value,
        number: u32,
        own: Site<'p>,
        value: Value,
    ) -> Stepped<'p> {
        let (binder, is_last): (BinderId, bool) = match site.form() {
            Form::Let(binder) if scope.find(binder).is_none() => {
                return self.go(own.next(), scope.with(binder, value), Some("E-LetV"));
            }
            Form::Let(binder) => (binder, true),
            Form::Group(group) if group.is_recursive => {
                (group.first + number as usize, number + 1 == group.count)
            }
            _ => {
                return match try_match(site.first_child(), &value, false, &scope, &self.world.store)
                {
                    Match::Fits(inner) => self.go(own.next(), inner, Some("E-LetV")),
                    Match::Fails => self.fail_at("Match_failure", site.first_child(), "E-LetV"),
                    Match::Stuck(pattern, part) => Err(self.needs(
                        pattern,
                        "E-LetV",
                        "a value of the kind that this pattern is for",
                        &part,
                    )),
                };
            }
        };
        if let Some(&Value::Forward(place)) = scope.find(binder) {
            self.world.store[place] = value;
        }
        if !is_last {
            self.wait(site, &scope, Task::Bind(number + 1, own.next()));
        }
        self.go(own.next(), scope, is_last.then_some("E-LetRec"))
    }

    fn count(&mut self, site: Site<'p>, scope: &Value, [counter, last]: [i64; 2]) -> Stepped<'p> {
        let (function, is_up) = (site.child(2), site.builtin() == Some(Builtin::ForUp));
        match function.form() {
            Form::Fun { first, .. } if counter == last || (counter < last) == is_up => {
                self.wait(site, scope, Task::Count([counter, last]));
                self.go(
                    function.first_child(),
                    scope.with(first, Value::Integer(counter)),
                    Some("E-For"),
                )
            }
            _ => self.give(Value::Unit, Some("E-For")),
        }
    }

    /// All children of `site` have their values on the operand stack, from `base` on.
    fn call(&mut self, site: Site<'p>, base: usize, scope: &Value) -> Stepped<'p> {
        let function = match site.meaning() {
            None => self.operands.remove(base),
            Some(Meaning::Value(value) | Meaning::Shortcut(_, value)) => value.clone(),
            Some(&Meaning::Global(number)) => {
                let name =
                    || Stuck::NoValue(self.program.codes[number].name.clone().unwrap_or_default());
                self.globals[number].clone().ok_or_else(|| self.stuck(site, name()))?
            }
            Some(Meaning::Case(case)) => {
                let value = Value::block(Head::Case(case.clone()), self.operands.drain(base..));
                return self.give(value, None);
            }
            Some(Meaning::Field(label)) => {
                let record = self.operands.pop().unwrap_or_default();
                let value = self.field(site, &record, label)?;
                return self.give(value, Some("E-ProjRcd"));
            }
            Some(Meaning::Builtin(builtin, construct)) => {
                return self.builtin(site, *builtin, construct, base, scope);
            }
        };
        self.operands[base..].reverse();
        self.apply(site, function, self.operands.len() - base)
    }

    fn field(&self, site: Site<'p>, record: &Value, label: &Name) -> Result<Value, Stop<'p>> {
        let record = record.known(&self.world.store);
        match record.as_block() {
            Some(block) if let Head::Record(labels) = &block.head => {
                match labels.iter().position(|own| own == label) {
                    Some(place) => Ok(block.parts[place].known(&self.world.store).clone()),
                    None => Err(self.stuck(site, Stuck::NoField(label.clone(), record.clone()))),
                }
            }
            _ => Err(self.needs(site, "E-ProjRcd", "a record", record)),
        }
    }

    fn builtin(
        &mut self,
        site: Site<'p>,
        builtin: Builtin,
        construct: &Construct,
        base: usize,
        scope: &Value,
    ) -> Stepped<'p> {
        use Builtin::*;
        let primitive = match builtin {
            Index => primitives::find("String.get"),
            Contents => primitives::find("!"),
            Cell => primitives::find("ref"),
            _ => None,
        };
        if let Some(number) = primitive {
            self.operands[base..].reverse();
            return self.apply(
                site,
                Value::block(Head::Primitive(number), []),
                self.operands.len() - base,
            );
        }
        let parts: smallvec::SmallVec<[Value; 4]> = self.operands.drain(base..).collect();
        let value = match (builtin, &parts[..]) {
            (Integer | Float | Character | Text, _) => {
                site.code.literals.get(&site.at).ok_or(Stop::Halted(Halt::Fault))?[0].clone()
            }
            (True | False, _) => Value::Bool(builtin == True),
            (Unit, _) => Value::Unit,
            (Nil | List, _) => Value::list(parts.into_iter()),
            (Cons, _) => Value::block(Head::Cons, parts),
            (Tuple, _) => Value::block(Head::Tuple, parts),
            (Tag, _) => Value::block(Head::Tag(construct.labels[0].clone()), parts),
            (Absurd, _) => return self.fail_at("Assert_failure", site, "E-Assert"),
            (ForUp | ForDown, &[Value::Integer(first), Value::Integer(last), _]) => {
                return self.count(site, scope, [first, last]);
            }
            (ForUp | ForDown, [Value::Integer(_), other, _] | [other, ..]) => {
                return Err(self.needs(site, "E-For", "an integer", other));
            }
            (Component, [tuple]) => {
                let block = tuple.as_block().filter(|block| matches!(block.head, Head::Tuple));
                let found = block.and_then(|block| block.parts.get(construct.places[0]));
                let found = found.ok_or_else(|| {
                    self.needs(site, "E-ProjTuple", "a tuple with that component", tuple)
                })?;
                return self.give(found.known(&self.world.store).clone(), Some("E-ProjTuple"));
            }
            (Record | Update, _) => {
                let mut fields = vec![Value::Unit; construct.labels.len()];
                if builtin == Update {
                    fields = construct
                        .labels
                        .iter()
                        .map(|label| self.field(site, &parts[0], label))
                        .collect::<Result<_, _>>()?;
                }
                for (&place, value) in construct
                    .places
                    .iter()
                    .zip(parts.into_iter().skip(usize::from(builtin == Update)))
                {
                    fields[place] = value;
                }
                return self.give(
                    Value::block(Head::Record(construct.labels.clone()), fields),
                    (builtin == Update).then_some("E-With"),
                );
            }
            _ => return Err(Stop::Halted(Halt::Fault)),
        };
        self.give(value, None)
    }

    /// The arguments are the last `count` operands, last first.
    fn apply(&mut self, site: Site<'p>, function: Value, count: usize) -> Stepped<'p> {
        if count == 0 {
            return self.give(function, None);
        } else if !site.code.is_library {
            self.caller = site;
        }
        let function = function.known(&self.world.store).clone();
        let rest = self.operands.len() - count;
        let (code, at, mut taken, mut scope) =
            match function.as_block().map(|block| (&block.head, &block.parts)) {
                Some((&Head::Primitive(number), earlier)) => {
                    return self.primitive(site, number, earlier, count);
                }
                Some((&Head::Closure { code, at, taken }, parts)) => {
                    (&self.program.codes[code], at, taken, parts[0].clone())
                }
                _ => return Err(self.needs(site, "E-AppAbs", "a function to apply", &function)),
            };
        let own = Site { code, at };
        let mut argument = None;
        if let Form::Fun { first, count: wanted } = own.form() {
            while taken < wanted && self.operands.len() > rest {
                scope = scope.with(first + taken as usize, self.operands.pop().unwrap_or_default());
                taken += 1;
            }
            if taken < wanted {
                return self.give(closure(own, taken, scope), Some("E-AppAbs"));
            }
        } else {
            argument = self.operands.pop();
        }
        if self.operands.len() > rest {
            self.wait(site, &Value::Unit, Task::Apply(self.operands.len() - rest));
        }
        if code.is_library && self.unseen == Some(0) {
            self.wait(site, &Value::Unit, Task::Unseen);
        }
        match argument {
            Some(argument) => self.try_cases(own, own.first_child(), scope, argument, false),
            None => self.go(own.first_child(), scope, Some("E-AppAbs")),
        }
    }

    fn primitive(
        &mut self,
        site: Site<'p>,
        number: usize,
        earlier: &[Value],
        count: usize,
    ) -> Stepped<'p> {
        let (name, arity, operation) = PRIMITIVES[number];
        let taken = count.min(arity - earlier.len());
        let (store, from) = (&self.world.store, self.operands.len() - taken);
        let new = self.operands.drain(from..).rev().map(|own| own.known(store).clone());
        let args: smallvec::SmallVec<[Value; 3]> = earlier.iter().cloned().chain(new).collect();
        if args.len() < arity {
            return self.give(Value::block(Head::Primitive(number), args), None);
        } else if count > taken {
            self.wait(site, &Value::Unit, Task::Apply(count - taken));
        }
        let rule = match name {
            "ref" => "E-RefV",
            "!" => "E-DerefLoc",
            ":=" => "E-Assign",
            _ => "E-Prim",
        };
        self.control = match operation(&mut self.world, &args) {
            Ok(value) => Control::Return(value),
            Err(Fault::Raise(exception)) => {
                self.control = Control::Raise(exception);
                return Ok(None);
            }
            Err(Fault::Fail(name, message)) => Control::Raise(
                self.program.exception(name, (!message.is_empty()).then(|| Value::text(message))),
            ),
            Err(Fault::Needs(what, value)) => {
                return Err(self.needs(site, rule, &format!("{what} for `{name}`"), &value));
            }
            Err(Fault::Halted(halt)) => return Err(Stop::Halted(halt)),
        };
        Ok(Some(rule))
    }
}

fn closure(site: Site, taken: u32, scope: Value) -> Value {
    Value::block(Head::Closure { code: site.code.number, at: site.at, taken }, [scope])
}
