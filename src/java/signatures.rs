//! The generic signatures of a class file, which also covers its plain descriptors.

use java_signatures as parsed;

use super::class::{Argument, JavaType, TypeParameter};
use super::problems::Damage;
use crate::limits;

/// The parser recurses, so depth is limited before it runs.
fn checked(text: &str) -> Result<&str, Damage> {
    let (mut depth, mut dimensions): (usize, usize) = (0, 0);
    for byte in text.bytes() {
        depth = (depth + usize::from(byte == b'<')).saturating_sub(usize::from(byte == b'>'));
        dimensions = if byte == b'[' { dimensions + 1 } else { 0 };
        if depth.max(dimensions) > limits::JAVA_NESTING {
            return Err(Damage::TooDeep);
        }
    }
    Ok(text)
}

fn reference(ty: &parsed::ReferenceType) -> JavaType {
    match ty {
        parsed::ReferenceType::Class(class) => class_type(class),
        parsed::ReferenceType::Variable(name) => JavaType::Variable((*name).into()),
        parsed::ReferenceType::Array(array) => (0..array.dimension)
            .fold(java_type(&array.ty), |element, _| JavaType::Array(Box::new(element))),
    }
}

/// The arguments of the classes around an inner one are left out.
fn class_type(class: &parsed::ClassType) -> JavaType {
    let mut name = class.base.name.to_owned();
    for inner in &class.nested {
        name = format!("{name}${}", inner.name);
    }
    let argument = |arg: &parsed::TypeArgument| match arg {
        parsed::TypeArgument::Unbounded => Argument::Unbounded,
        parsed::TypeArgument::Default(ty) => Argument::Exact(reference(ty)),
        parsed::TypeArgument::Extends(ty) => Argument::Extends(reference(ty)),
        parsed::TypeArgument::Super(ty) => Argument::Super(reference(ty)),
    };
    JavaType::Class(
        name.into(),
        class.nested.last().unwrap_or(&class.base).type_args.iter().map(argument).collect(),
    )
}

fn java_type(ty: &parsed::JavaType) -> JavaType {
    JavaType::Primitive(match ty {
        parsed::JavaType::Reference(ty) => return reference(ty),
        parsed::JavaType::Base(parsed::BaseType::Boolean) => "boolean",
        parsed::JavaType::Base(parsed::BaseType::Byte) => "byte",
        parsed::JavaType::Base(parsed::BaseType::Short) => "short",
        parsed::JavaType::Base(parsed::BaseType::Char) => "char",
        parsed::JavaType::Base(parsed::BaseType::Int) => "int",
        parsed::JavaType::Base(parsed::BaseType::Long) => "long",
        parsed::JavaType::Base(parsed::BaseType::Float) => "float",
        parsed::JavaType::Base(parsed::BaseType::Double) => "double",
    })
}

fn type_parameters(all: &[parsed::TypeParameter]) -> Result<Vec<TypeParameter>, Damage> {
    if 2 * all.len() > limits::ARITY {
        return Err(Damage::TooDeep);
    }
    let parameter = |own: &parsed::TypeParameter| TypeParameter {
        name: own.name.into(),
        bounds: own.class_bound.iter().chain(&own.iface_bounds).map(reference).collect(),
    };
    Ok(all.iter().map(parameter).collect())
}

/// A class's type parameters and its supertypes.
pub fn of_class(text: &str) -> Result<(Vec<TypeParameter>, Vec<JavaType>), Damage> {
    let class = parsed::parse_class_signature(checked(text)?).map_err(|_| Damage::Malformed)?;
    Ok((
        type_parameters(&class.type_params)?,
        [&class.super_class].into_iter().chain(&class.super_ifaces).map(class_type).collect(),
    ))
}

/// A method's type parameters, its parameters and its result.
pub fn of_method(text: &str) -> Result<(Vec<TypeParameter>, Vec<JavaType>, JavaType), Damage> {
    let method = parsed::parse_method_signature(checked(text)?).map_err(|_| Damage::Malformed)?;
    let result = match &method.result {
        parsed::ResultType::VoidType => JavaType::Void,
        parsed::ResultType::ValueType(ty) => java_type(ty),
    };
    Ok((
        type_parameters(&method.type_params)?,
        method.parameters.iter().map(java_type).collect(),
        result,
    ))
}
