//! Java's expressions, as calls of the symbols that `import` declares.
//!
//! | Java | Symbol |
//! |---|---|
//! | `e.m(…)` | `.m`, with `e` as its first argument |
//! | `C.m(…)`, `C.FIELD`, `new C(…)` | `p.C.m`, `p.C.FIELD`, `p.C.new` |
//! | `e.f` | `.field.f` |
//! | a call with varargs | the same with `.varargs` after it; its last argument is repeated |
//! | a lambda of n variables | `.lambda.n`, which takes a function to a functional interface |

use std::sync::Arc;

use super::reader::{Access, Reader, Step};
use super::type_names::candidates;
use crate::answer::{Error, Problem};
use crate::env::Env;
use crate::syntax::Span;
use crate::syntax::tree::{TermId, TypeId};
use crate::types::{Alphabet, Con, Dir, Images, Inequation, Ty, Types};
use crate::typing::{Form, Instance, Signature};

pub const CHARACTER: &str = "java.lang.Character";
/// Each primitive type with the class of its boxes.
pub const PRIMITIVES: [(&str, &str); 8] = [
    ("boolean", "java.lang.Boolean"),
    ("byte", "java.lang.Byte"),
    ("short", "java.lang.Short"),
    ("char", CHARACTER),
    ("int", "java.lang.Integer"),
    ("long", "java.lang.Long"),
    ("float", "java.lang.Float"),
    ("double", "java.lang.Double"),
];
/// The variables of a lambda that a method reference may stand for, at most.
const REFERENCE_ARITY: usize = 6;

pub fn method_symbol(name: &str) -> String {
    [".", name].concat()
}

pub fn field_symbol(name: &str) -> String {
    [".field.", name].concat()
}

pub fn lambda_symbol(variables: usize) -> String {
    format!(".lambda.{variables}")
}

pub fn varargs_symbol(symbol: &str) -> String {
    [symbol, ".varargs"].concat()
}

/// Whether the session has imported anything.
pub fn has_java(env: &Env) -> bool {
    env.alphabet.may_have_intervals()
        && env.get(".getClass").is_some()
        && env.alphabet.find(Con::ARRAY).is_some()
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

impl Reader<'_> {
    /// A variable of a primitive type holds a value that can be boxed, so it gets the class.
    pub fn boxed(&mut self, ty: Ty) -> Ty {
        let name = self
            .scope
            .types
            .head(ty)
            .filter(|_| has_java(self.env))
            .map(|con| self.scope.alphabet().name(con));
        let class =
            PRIMITIVES.iter().find(|(primitive, _)| name.is_some_and(|name| **name == **primitive));
        class
            .and_then(|(_, class)| self.env.alphabet.find(class))
            .map_or(ty, |con| self.scope.types.app(con, &[]))
    }

    pub fn java_constant(&mut self, class: &str, span: Span) -> Result<(), Error> {
        let con = self.env.alphabet.find(class).filter(|_| has_java(self.env));
        let con = self.scope.imply(con.ok_or_else(|| self.call.error(span, Problem::NoImport))?);
        let mut types = Types::default();
        let (ty, _) = self.env.alphabet.exact_pattern(&mut types, con);
        let symbol =
            self.supply("literal of Java", Signature::extract(&types, &[], ty, &[]).alone(), false);
        self.push(Form::Call { symbol, count: 0 }, span);
        Ok(())
    }

    /// Reads `2L`, `2.5f`, `1e3`, `0xFF` or `1_000`.
    pub fn java_numeral(&mut self, span: Span) -> Result<(), Error> {
        let text = self.call.text(span).to_ascii_lowercase();
        let class = match text.chars().next_back() {
            Some('l') => "java.lang.Long",
            _ if text.starts_with("0x") => "java.lang.Integer",
            Some('f') => "java.lang.Float",
            _ if text.contains(['.', 'e', 'd']) => "java.lang.Double",
            _ => "java.lang.Integer",
        };
        self.java_constant(class, span)
    }

    pub fn java_fields(&self, name: &str) -> Vec<Arc<Signature>> {
        let fields = if has_java(self.env) { self.signatures(&field_symbol(name)) } else { None };
        fields.map_or_else(Vec::new, |all| all.to_vec())
    }

    fn class(&self, name: &str) -> Option<Con> {
        let found = if has_java(self.env) { candidates(self.env, name) } else { return None };
        if let [only] = found[..] { Some(only) } else { None }
    }

    fn is_declared(&self, symbol: &str) -> bool {
        self.signatures(symbol).is_some() || self.signatures(&varargs_symbol(symbol)).is_some()
    }

    /// The symbol of a static member, which `class` may inherit.
    fn member_of(&self, class: Con, member: &str) -> Option<String> {
        let alphabet = &self.env.alphabet;
        let symbol = |con: Con| {
            Some([alphabet.name(con), ".", member].concat())
                .filter(|symbol| self.is_declared(symbol))
        };
        let inherited = || {
            alphabet.reach(class, Dir::Up).into_iter().filter(|_| member != "new").find_map(symbol)
        };
        symbol(class).or_else(inherited)
    }

    /// The symbol that `C.m` stands for.
    pub fn static_member(&self, name: &str) -> Option<String> {
        let (class, member) = name.rsplit_once('.')?;
        self.member_of(self.class(class)?, member)
    }

    pub fn is_static_member(&self, name: &str) -> bool {
        self.static_member(name).is_some()
    }

    fn no_member(&self, class: Option<Con>, name: Span) -> Error {
        let owner = class.map(|con| self.env.alphabet.name(con).clone());
        let (start, text) =
            (format!("{}.", owner.as_deref().unwrap_or_default()), self.call.text(name));
        let members = self.env.entries().filter_map(|(symbol, _)| symbol.strip_prefix(&start));
        let nearest = crate::syntax::nearest(text, members.filter(|member| !member.contains('.')));
        self.call.error(name, Problem::NoMember(owner, text.into(), nearest))
    }

    /// Reads `C.m(…)` or `C.FIELD`, and says whether `owner` is a class.
    pub fn static_call(&mut self, owner: Span, access: Access) -> Result<bool, Error> {
        let Access { name, type_args, args, span } = access;
        let Some(class) = self.class(self.call.text(owner)) else { return Ok(false) };
        if self.call.text(name) == "class"
            && let Some(classes) = self.env.alphabet.find("java.lang.Class")
        {
            let mut types = Types::default();
            let (own, _) = self.env.alphabet.exact_pattern(&mut types, class);
            let ty = self.env.alphabet.exactly(&mut types, classes, &[own]);
            let symbol = self.supply(
                "literal of Java",
                Signature::extract(&types, &[], ty, &[]).alone(),
                false,
            );
            self.push(Form::Call { symbol, count: 0 }, span);
        } else {
            let symbol = self
                .member_of(class, self.call.text(name))
                .ok_or_else(|| self.no_member(Some(class), name))?;
            self.invoke(&symbol, false, type_args, span, args.unwrap_or_default())?;
        }
        self.note_class(owner, class);
        Ok(true)
    }

    fn note_class(&mut self, span: Span, class: Con) {
        if let Some(mentioned) = &mut self.scope.mentioned {
            mentioned.constructors.push((span, class));
        }
    }

    /// Reads `e.m(…)` but for its receiver, and says whether `m` is a method.
    pub fn method_call(&mut self, access: Access) -> Result<bool, Error> {
        let (Access { name, type_args, span, .. }, args) =
            (access, access.args.unwrap_or_default());
        let (text, symbol) = (self.call.text(name), method_symbol(self.call.text(name)));
        if self.is_declared(&symbol) {
            return self.invoke(&symbol, true, type_args, span, args).map(|()| true);
        }
        let is_label = self.scope.alphabet().find(&crate::types::field_name(text)).is_some();
        if has_java(self.env) && !is_label {
            Err(self.no_member(None, name))
        } else if args.is_empty() || !type_args.is_empty() {
            Err(self.call.error(name, Problem::NoImport))
        } else {
            Ok(false)
        }
    }

    /// `new C(…)`, `new C<>(…)` and `new C<T>(…)`.
    pub fn creation(&mut self, span: Span, class: TypeId, args: &[TermId]) -> Result<(), Error> {
        let node = &self.call.tree[class];
        if !has_java(self.env) {
            return Err(self.call.error(span, Problem::NoImport));
        }
        let con = super::type_names::find_declared(self.env, self.call, node.head())?;
        let symbol = self
            .member_of(con, "new")
            .ok_or_else(|| self.no_member(Some(con), Span { end: span.start + 3, ..span }))?;
        if node.named().is_some_and(|(_, args)| !args.is_empty()) {
            let ty = self.scope.ty(class)?;
            self.push(Form::Annotated(ty), span);
        } else {
            self.note_class(node.head(), con);
        }
        self.invoke(&symbol, false, &[], span, args)
    }

    /// The signatures of `symbol` that take `count` arguments, with varargs spread out.
    fn with_arity(&self, symbol: &str, count: usize) -> Vec<Arc<Signature>> {
        let declared = self.signatures(symbol).map_or(&[][..], |all| all);
        let mut found: Vec<Arc<Signature>> =
            declared.iter().filter(|own| own.args.len() == count).cloned().collect();
        for own in self.signatures(&varargs_symbol(symbol)).map_or(&[][..], |all| all) {
            if let Some((&element, fixed)) =
                own.args.split_last().filter(|(_, fixed)| fixed.len() <= count)
            {
                let mut args = fixed.to_vec();
                args.resize(count, element);
                let spread = Signature { args, ..Signature::clone(own) };
                if !found.iter().any(|other| other.is_like(&spread)) {
                    found.push(spread.into());
                }
            }
        }
        found
    }

    fn invoke(
        &mut self,
        name: &str,
        has_receiver: bool,
        type_args: &[TypeId],
        span: Span,
        args: &[TermId],
    ) -> Result<(), Error> {
        let count = args.len() + usize::from(has_receiver);
        let mut signatures = self.with_arity(name, count);
        if !type_args.is_empty() {
            let types = type_args
                .iter()
                .map(|&ty| self.scope.ty(ty))
                .collect::<Result<Vec<Ty>, Error>>()?;
            signatures = signatures
                .iter()
                .filter_map(|own| self.with_type_args(own, has_receiver, &types))
                .collect();
        }
        let varargs = self.signatures(&varargs_symbol(name));
        let symbol = if signatures.is_empty() {
            let declared = self.signatures(name).or(varargs).map_or(&[][..], |all| all);
            let problem = Problem::NoSuchMethod(name.into(), args.len(), self.listed(declared));
            return Err(self.call.error(span, problem));
        } else if type_args.is_empty() && varargs.is_none() {
            self.implied(name, span)?
        } else {
            self.supply(name, signatures.into(), false)
        };
        self.push(Form::Call { symbol, count: count as u32 }, span);
        self.steps.extend(args.iter().rev().copied().map(Step::Pass));
        Ok(())
    }

    /// A method whose own parameters must be `given`. One that has none ignores them, as in Java.
    fn with_type_args(
        &self,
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
            .map(|(&param, &ty)| (param, types.import(&self.scope.types, ty, &mut images)))
            .collect();
        let mut copy = |ty: Ty| types.import(&method.types, ty, &mut copies);
        let (args, result): (Vec<Ty>, Ty) =
            (method.args.iter().map(|&arg| copy(arg)).collect(), copy(method.result));
        let bounds: Vec<Inequation> =
            method.bounds.iter().map(|pair| pair.map(&mut copy)).collect();
        Some(Signature::extract(&types, &args, result, &bounds).into())
    }

    /// Makes the function that is read next a lambda, if there is any interface for it.
    pub fn lambda(&mut self, variables: usize, is_passed: bool, span: Span) -> bool {
        let name = lambda_symbol(variables);
        let (Some(interfaces), Some(function)) =
            (self.signatures(&name), self.env.alphabet.function())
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
        let symbol = self.supply(&name, options, true);
        self.push(Form::Call { symbol, count: 1 }, span);
        true
    }

    /// `C::m`, `C::new` and `e::m`. It has a signature for each method and interface that agree in arity.
    pub fn reference(&mut self, left: TermId, member: Span, span: Span) -> Result<(), Error> {
        let (name, owner) = (self.call.text(member), &self.call.tree[left]);
        if !has_java(self.env) {
            return Err(self.call.error(span, Problem::NoImport));
        }
        let is_name = owner.is_name() && !self.starts_with_value(self.call.text(owner.span));
        let class = if is_name { self.class(self.call.text(owner.span)) } else { None };
        let alphabet = &self.env.alphabet;
        let mut options: Vec<Arc<Signature>> = Vec::new();
        for variables in 0..=REFERENCE_ARITY {
            let Some(interfaces) = self.signatures(&lambda_symbol(variables)) else { continue };
            let mut methods: Vec<(Arc<Signature>, Receiver)> = Vec::new();
            if let Some(class) = class {
                let is_inherited = |own: &Arc<Signature>| {
                    own.args
                        .first()
                        .and_then(|&arg| own.types.head(arg))
                        .is_some_and(|con| alphabet.leq(class, con))
                };
                let unbound = self
                    .with_arity(&method_symbol(name), variables)
                    .into_iter()
                    .filter(is_inherited);
                methods.extend(unbound.map(|own| (own, Receiver::First(class))));
                let statics = self
                    .member_of(class, name)
                    .map_or_else(Vec::new, |symbol| self.with_arity(&symbol, variables));
                methods.extend(statics.into_iter().map(|own| (own, Receiver::None)));
            } else {
                methods.extend(
                    self.with_arity(&method_symbol(name), variables + 1)
                        .into_iter()
                        .map(|own| (own, Receiver::Bound)),
                );
            }
            for (method, receiver) in methods {
                self.call.watch.spend(interfaces.len()).map_err(|halt| self.call.halted(halt))?;
                options.extend(
                    interfaces
                        .iter()
                        .filter_map(|interface| referring(alphabet, &method, receiver, interface)),
                );
            }
        }
        if options.is_empty() {
            return Err(self.no_member(class, member));
        }
        let symbol = self.supply(&format!("…::{name}"), options.into(), true);
        self.push(Form::Call { symbol, count: class.is_none().into() }, span);
        match class {
            Some(class) => self.note_class(owner.span, class),
            None => self.steps.push(Step::Read(left)),
        }
        Ok(())
    }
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
    method.curry(alphabet, &mut types, (receiver == Receiver::Bound).into());
    let fits = Inequation::new(method.result, *interface.args.first()?);
    let bounds: Vec<Inequation> =
        [fits].into_iter().chain(method.bounds).chain(interface.bounds).collect();
    Some(Signature::extract(&types, &method.args, interface.result, &bounds).into())
}
