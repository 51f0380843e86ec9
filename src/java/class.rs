//! A class, as far as types are concerned. Classes go by the names in their files, as in
//! `java/util/Map$Entry`.

use crate::types::Variance;

#[derive(Clone, Debug)]
pub enum JavaType {
    Void,
    Primitive(&'static str),
    Variable(Box<str>),
    Array(Box<JavaType>),
    /// With no arguments, a generic class is raw.
    Class(Box<str>, Vec<Argument>),
}

#[derive(Clone, Debug)]
pub enum Argument {
    Exact(JavaType),
    Extends(JavaType),
    Super(JavaType),
    Unbounded,
}

#[derive(Debug)]
pub struct TypeParameter {
    pub name: Box<str>,
    pub bounds: Vec<JavaType>,
}

/// The access flags of a class or a member.
#[derive(Clone, Copy, Debug)]
pub struct Flags(pub u16);

/// A public method, constructor or field. A field has no parameters, and its type as its result.
#[derive(Debug)]
pub struct Member {
    pub name: Box<str>,
    pub descriptor: Box<str>,
    pub flags: Flags,
    pub type_parameters: Vec<TypeParameter>,
    pub parameters: Vec<JavaType>,
    pub result: JavaType,
}

#[derive(Debug)]
pub struct Class {
    pub name: Box<str>,
    pub flags: Flags,
    pub type_parameters: Vec<TypeParameter>,
    pub supertypes: Vec<JavaType>,
    pub fields: Vec<Member>,
    pub methods: Vec<Member>,
}

impl Flags {
    pub fn is_public(self) -> bool {
        self.0 & 0x1 != 0
    }

    pub fn is_static(self) -> bool {
        self.0 & 0x8 != 0
    }

    pub fn has_varargs(self) -> bool {
        self.0 & 0x80 != 0
    }

    pub fn is_interface(self) -> bool {
        self.0 & 0x200 != 0
    }

    pub fn is_abstract(self) -> bool {
        self.0 & 0x400 != 0
    }

    /// Whether the compiler made it up.
    pub fn is_synthetic(self) -> bool {
        self.0 & 0x1000 != 0
    }

    pub fn is_annotation(self) -> bool {
        self.0 & 0x2000 != 0
    }
}

impl JavaType {
    /// Adds the classes in it to `found`. Reading has limited its depth.
    pub fn classes<'a>(&'a self, found: &mut Vec<&'a str>) {
        match self {
            Self::Array(element) => element.classes(found),
            Self::Class(name, args) => {
                found.push(name);
                for arg in args {
                    if let Argument::Exact(ty) | Argument::Extends(ty) | Argument::Super(ty) = arg {
                        ty.classes(found);
                    }
                }
            }
            _ => {}
        }
    }
}

impl Class {
    /// The classes in its supertypes and in the signatures of its members.
    pub fn mentions(&self) -> Vec<&str> {
        let members = || self.fields.iter().chain(&self.methods);
        let parameters =
            self.type_parameters.iter().chain(members().flat_map(|member| &member.type_parameters));
        let bounds = parameters.flat_map(|parameter| &parameter.bounds);
        let types = members().flat_map(|member| member.parameters.iter().chain([&member.result]));
        let mut found = Vec::new();
        for ty in self.supertypes.iter().chain(bounds).chain(types) {
            ty.classes(&mut found);
        }
        found
    }

    pub fn variance(&self) -> Vec<Variance> {
        vec![Variance::Open; self.type_parameters.len()]
    }

    pub fn superclasses(&self) -> impl Iterator<Item = &str> {
        self.supertypes
            .iter()
            .filter_map(|ty| if let JavaType::Class(name, _) = ty { Some(&**name) } else { None })
    }
}

/// The name that a class has in a command.
pub fn dotted(name: &str) -> String {
    name.replace(['/', '$'], ".")
}

/// Whether a name, as a command has it, is that of a class in a package.
pub fn has_package(dotted: &str) -> bool {
    dotted.contains('.')
}

/// Whether a command could spell this name. A class file can have almost any.
pub fn is_spellable(name: &str) -> bool {
    let mut tokens = crate::syntax::token::tokens(name);
    let is_whole = tokens.next().is_some_and(|token| {
        token.kind == crate::syntax::token::Kind::Name && token.span.range() == (0..name.len())
    });
    is_whole
        && name.len() < crate::limits::NAME_CHARS / 3
        && !name.starts_with(|c: char| c.is_ascii_digit())
}

impl JavaType {
    /// Whether an overriding method that gives this says more than one that gives `above`, which has
    /// the same class. It does by `Map<K, List<V>>` for `Map<K, ? extends Seq<V>>`, and by a lower bound there.
    pub fn may_narrow(&self, above: &Self) -> bool {
        let narrows = |pair: (&Argument, &Argument)| match pair {
            (Argument::Extends(own), Argument::Extends(other))
            | (Argument::Super(own), Argument::Super(other)) => own.may_narrow(other),
            (_, Argument::Exact(_)) | (Argument::Unbounded, Argument::Unbounded) => false,
            _ => true,
        };
        match (self, above) {
            (Self::Class(own, args), Self::Class(other, others)) => {
                own != other
                    || args.len() > others.len()
                    || args.iter().zip(others.iter()).any(narrows)
            }
            _ => false,
        }
    }
}
