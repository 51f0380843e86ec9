//! The supertypes and the members of a class, as facts and signatures.
//!
//! A value of a primitive type is given as its box, which is below that type. So it fits wherever
//! Java would box it or widen it.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::class::{Argument, Class, JavaType, Member, TypeParameter, is_spellable};
use super::symbols::{PRIMITIVES, varargs};
use crate::types::{Alphabet, Con, Dir, Fact, Inequation, Ty, Types};
use crate::typing::{Name, Signature, Symbol, stored};

/// The classes of one import, by the names in their files.
pub struct Library {
    pub classes: FxHashMap<Box<str>, (Arc<Class>, Con)>,
    /// Those that are not on the class path, but declared, as by a saved session.
    pub stand_ins: FxHashMap<Box<str>, Con>,
}

#[derive(Default)]
pub struct Symbols {
    pub signatures: IndexMap<Symbol, Vec<Arc<Signature>>, FxBuildHasher>,
    /// The methods that get no signature, as their classes inherit one that says as much.
    pub overrides: Vec<(Symbol, Con)>,
    pub bytes: usize,
}

impl Symbols {
    fn add(&mut self, name: Symbol, signature: Option<Signature>) {
        if let Some(signature) = signature {
            self.bytes += signature.bytes();
            self.signatures.entry(name).or_default().push(Arc::new(signature));
        }
    }
}

/// Translates the types of one signature. Each function gives `None` for a type that has a class in
/// it which is not on the class path.
struct Translator<'a> {
    library: &'a Library,
    alphabet: &'a Alphabet,
    types: Types,
    /// The type variables in scope, innermost last.
    variables: Vec<(&'a str, Ty)>,
    params: Vec<(Ty, Name)>,
    bounds: Vec<Inequation>,
}

impl<'a> Translator<'a> {
    fn new(library: &'a Library, alphabet: &'a Alphabet) -> Self {
        Self {
            library,
            alphabet,
            types: Types::default(),
            variables: Vec::new(),
            params: Vec::new(),
            bounds: Vec::new(),
        }
    }

    fn constant(&mut self, name: &str) -> Option<Ty> {
        Some(self.types.app(self.alphabet.find(name)?, &[]))
    }

    fn end(&mut self, dir: Dir) -> Option<Ty> {
        Some(self.types.app(self.alphabet.end(dir)?, &[]))
    }

    fn param(&mut self, name: &'a str) -> Ty {
        let is_plain = name.len() < 100
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let mut own =
            format!("'{}", if is_plain { name.to_ascii_lowercase() } else { "t".to_owned() });
        if self.params.iter().any(|(_, other)| **other == *own) {
            own += &format!("_{}", self.params.len());
        }
        let param = self.types.param();
        self.params.push((param, own.into()));
        self.variables.push((name, param));
        param
    }

    /// The class with a new parameter for each of its own, and those.
    fn own_type(&mut self, class: &'a Class) -> Option<(Ty, Vec<Ty>)> {
        let params: Vec<Ty> =
            class.type_parameters.iter().map(|own| self.param(&own.name)).collect();
        Some((
            self.alphabet.exactly(
                &mut self.types,
                self.library.classes.get(&class.name)?.1,
                &params,
            ),
            params,
        ))
    }

    /// Adds the bounds of parameters that are in scope. If `is_ordered`, each has one, which keeps
    /// their order for explicit type arguments.
    fn bound(&mut self, parameters: &'a [TypeParameter], is_ordered: bool) -> Option<()> {
        for parameter in parameters {
            let (param, object) = (self.variable(&parameter.name), self.end(Dir::Up)?);
            for bound in &parameter.bounds {
                let bound = self.ty(bound)?;
                if bound != object || is_ordered {
                    self.bounds.push(Inequation::new(param, bound));
                }
            }
        }
        Some(())
    }

    /// A variable of the class around an inner one is not in scope, and stands for any type.
    fn variable(&mut self, name: &'a str) -> Ty {
        let known = self.variables.iter().rfind(|(own, _)| *own == name).map(|&(_, ty)| ty);
        known.unwrap_or_else(|| self.param(name))
    }

    fn ty(&mut self, ty: &'a JavaType) -> Option<Ty> {
        match ty {
            JavaType::Void => self.constant("void"),
            JavaType::Primitive(name) => self.constant(name),
            JavaType::Variable(name) => Some(self.variable(name)),
            JavaType::Array(element) => match &**element {
                JavaType::Primitive(name) => self.constant(&stored::primitive_array(name)),
                element => {
                    let element = self.ty(element)?;
                    Some(self.types.app(self.alphabet.find(stored::ARRAY)?, &[element]))
                }
            },
            JavaType::Class(name, args) => {
                let con = self.library.con(name)?;
                let mut ends: SmallVec<[Ty; 8]> = SmallVec::new();
                for at in 0..self.alphabet.written_variance(con).len() {
                    ends.extend(match args.get(at).unwrap_or(&Argument::Unbounded) {
                        Argument::Exact(ty) => [self.ty(ty)?; 2],
                        Argument::Extends(ty) => [self.end(Dir::Down)?, self.ty(ty)?],
                        Argument::Super(ty) => [self.ty(ty)?, self.end(Dir::Up)?],
                        Argument::Unbounded => [self.end(Dir::Down)?, self.end(Dir::Up)?],
                    });
                }
                Some(self.types.app(con, &ends))
            }
        }
    }

    /// The type of a value that is given, and not taken.
    fn given(&mut self, ty: &'a JavaType) -> Option<Ty> {
        match ty {
            JavaType::Primitive(name) => {
                self.constant(PRIMITIVES.iter().find(|(own, _)| own == name)?.1)
            }
            _ => self.ty(ty),
        }
    }

    fn finish(self, args: Vec<Ty>, result: Ty) -> Signature {
        Signature {
            types: self.types,
            args,
            result,
            bounds: self.bounds,
            params: self.params,
            relies_on: Vec::new(),
        }
    }
}

/// The class that `Library::add_members` would give this signature of this symbol to.
pub fn owner(alphabet: &Alphabet, symbol: &Symbol, signature: &Signature) -> Option<Con> {
    match symbol {
        Symbol::Lambda(_) => signature.types.head(signature.result),
        _ if symbol.has_receiver() => signature.types.head(*signature.args.first()?),
        // A static member that is called `varargs`.
        Symbol::Varargs(inner) if let Some(class) = alphabet.find(&inner.spelling()) => Some(class),
        _ => alphabet.find(symbol.owner()?),
    }
}

impl Library {
    pub fn con(&self, class: &str) -> Option<Con> {
        self.classes.get(class).map(|&(_, con)| con).or_else(|| self.stand_ins.get(class).copied())
    }

    /// The fact that puts `class` below one of its supertypes, unless that goes without saying.
    pub fn fact(
        &self,
        alphabet: &Alphabet,
        class: &Class,
        supertype: &JavaType,
    ) -> Option<([Con; 2], Fact)> {
        let mut translator = Translator::new(self, alphabet);
        let (own, params) = translator.own_type(class)?;
        let supertype = translator.ty(supertype)?;
        if translator.params.len() > params.len() {
            return None;
        }
        let [low, high] = [translator.types.head(own)?, translator.types.head(supertype)?];
        (alphabet.end(Dir::Up) != Some(high)).then(|| {
            ([low, high], alphabet.written_fact(&mut translator.types, low, &params, supertype))
        })
    }

    /// `class` and all above it, nearest first.
    fn ancestry<'a>(&'a self, class: &'a Class) -> Vec<&'a Class> {
        let (mut found, mut seen, mut done) =
            (vec![class], FxHashSet::from_iter([&*class.name]), 0);
        while let Some(&next) = found.get(done) {
            let above = next.superclasses().filter(|name| seen.insert(name));
            found.extend(above.filter_map(|name| Some(&*self.classes.get(name)?.0)));
            done += 1;
        }
        found
    }

    pub fn add_members(&self, alphabet: &Alphabet, class: &Class, symbols: &mut Symbols) {
        let (own, ancestry) = (super::class::dotted(&class.name), self.ancestry(class));
        for field in class.fields.iter().filter(|field| is_spellable(&field.name)) {
            let name = if field.flags.is_static() {
                Symbol::of_class(&own, &field.name)
            } else {
                Symbol::field(&field.name)
            };
            symbols.add(name, self.signature(alphabet, class, field, false));
        }

        // A method that overrides one with the same types would only be one more choice.
        let methods = ancestry[1..]
            .iter()
            .flat_map(|above| &above.methods)
            .filter(|method| !method.flags.is_static());
        let mut inherited: FxHashMap<(&str, &str), SmallVec<[&JavaType; 2]>> = FxHashMap::default();
        for method in methods {
            inherited.entry((&method.name, &method.descriptor)).or_default().push(&method.result);
        }
        let adds_nothing = |method: &Member| {
            let results = inherited.get(&(&*method.name, &*method.descriptor));
            results
                .is_some_and(|results| results.iter().any(|above| !method.result.may_narrow(above)))
        };
        for method in &class.methods {
            let name = match &*method.name {
                "<init>" if class.flags.is_abstract() => continue,
                "<init>" => Symbol::Constructor(own.as_str().into()),
                name if !is_spellable(name) || name.contains('.') => continue,
                name if method.flags.is_static() => Symbol::of_class(&own, name),
                "getClass" => continue,
                name if adds_nothing(method) => {
                    symbols.overrides.extend(
                        self.con(&class.name).map(|con| (Symbol::Method(name.into()), con)),
                    );
                    continue;
                }
                name => Symbol::Method(name.into()),
            };
            if method.flags.has_varargs() {
                symbols.add(varargs(&name), self.signature(alphabet, class, method, true));
            }
            symbols.add(name, self.signature(alphabet, class, method, false));
        }

        if let Some((owner, method)) = abstract_method(&ancestry) {
            symbols.add(
                Symbol::Lambda(method.parameters.len()),
                self.lambda(alphabet, class, owner, method),
            );
        }
    }

    /// If it `is_spread`, its last argument is one element of the array that the method takes.
    fn signature(
        &self,
        alphabet: &Alphabet,
        class: &Class,
        member: &Member,
        is_spread: bool,
    ) -> Option<Signature> {
        let mut translator = Translator::new(self, alphabet);
        let own = if member.flags.is_static() { None } else { Some(translator.own_type(class)?.0) };
        let is_constructor = &*member.name == "<init>";
        if is_constructor {
            translator.bound(&class.type_parameters, false)?;
        }
        for parameter in &member.type_parameters {
            translator.param(&parameter.name);
        }
        translator.bound(&member.type_parameters, member.type_parameters.len() > 1)?;

        let mut args: Vec<Ty> = if is_constructor { Vec::new() } else { Vec::from_iter(own) };
        for (at, parameter) in member.parameters.iter().enumerate() {
            args.push(match parameter {
                JavaType::Array(element) if is_spread && at + 1 == member.parameters.len() => {
                    translator.ty(element)?
                }
                _ => translator.ty(parameter)?,
            });
        }
        let result = if is_constructor { own? } else { translator.given(&member.result)? };
        if let JavaType::Primitive(name) = member.result {
            // This always holds. It is what tells `int size()` from `Integer size()` when the method is shown.
            let primitive = translator.constant(name)?;
            translator.bounds.push(Inequation::new(result, primitive));
        }
        Some(translator.finish(args, result))
    }

    /// From a function that can be `method`, which `class` has from `owner`, to a `class`.
    fn lambda(
        &self,
        alphabet: &Alphabet,
        class: &Class,
        owner: &Class,
        method: &Member,
    ) -> Option<Signature> {
        let mut translator = Translator::new(self, alphabet);
        let (own, _) = translator.own_type(class)?;
        let (low, high) = (translator.types.head(own)?, self.classes.get(&owner.name)?.1);
        if low != high {
            // The facts are asked, as the ranking would have to be built anew for each class.
            let mut view = own;
            for link in alphabet.chain(low, high)?.windows(2) {
                let args = translator.types.args(view).to_vec();
                view = alphabet.apply_fact(&mut translator.types, [link[0], link[1]], &args);
            }
            let ceilings = translator.types.args(view).iter().skip(1).step_by(2);
            translator.variables.extend(
                owner
                    .type_parameters
                    .iter()
                    .map(|parameter| &*parameter.name)
                    .zip(ceilings.copied()),
            );
        }
        let mut function = match &method.result {
            JavaType::Void => translator.param("ignored"),
            result => translator.ty(result)?,
        };
        for parameter in method.parameters.iter().rev() {
            let parameter = translator.given(parameter)?;
            function = translator.types.app(alphabet.function()?, &[parameter, function]);
        }
        Some(Signature::extract(&translator.types, &[function], own, &[]))
    }
}

/// The one abstract method of a functional interface, with the interface that declares it.
fn abstract_method<'a>(ancestry: &[&'a Class]) -> Option<(&'a Class, &'a Member)> {
    if !ancestry[0].flags.is_interface()
        || ancestry[0].flags.is_annotation()
        || !ancestry[0].flags.is_public()
    {
        return None;
    }
    let key = |method: &'a Member| (&*method.name, method.parameters.len());
    let (interfaces, classes): (Vec<&Class>, Vec<&Class>) =
        ancestry.iter().partition(|class| class.flags.is_interface());
    // Those of `Object` do not count, and nor do those that a nearer interface has again.
    let mut hidden: FxHashSet<(&str, usize)> =
        classes.iter().flat_map(|class| &class.methods).map(key).collect();
    let mut found = Vec::new();
    for interface in interfaces {
        let own = || interface.methods.iter().filter(|method| !method.flags.is_static());
        found.extend(
            own()
                .filter(|&method| method.flags.is_abstract() && !hidden.contains(&key(method)))
                .map(|method| (interface, method)),
        );
        hidden.extend(own().map(key));
    }
    found.pop().filter(|(_, method)| found.is_empty() && method.type_parameters.is_empty())
}
