//! Reads a class file, as chapter 4 of "The Java Virtual Machine Specification" lays it out.
//!
//! Only the `Signature` attributes of public members matter, so the rest is skipped by its length.
//! A general reader decodes all of it, which takes longer, and follows annotations to any depth.

use std::borrow::Cow;

use super::class::{Class, Flags, JavaType, Member};
use super::problems::Damage;
use super::signatures;

/// The class files of Java 26. A newer one is read only as part of a JDK.
pub const NEWEST_VERSION: u16 = 70;

struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], Damage> {
        self.0.split_off(..count).ok_or(Damage::Truncated)
    }

    fn number(&mut self, bytes: usize) -> Result<usize, Damage> {
        Ok(self.take(bytes)?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }
}

#[derive(Clone, Copy)]
enum Constant<'a> {
    Text(&'a [u8]),
    /// With the index of its name.
    Class(usize),
    Other,
}

struct Reader<'a> {
    bytes: Bytes<'a>,
    constants: Vec<Constant<'a>>,
}

pub fn read(bytes: &[u8], newest: u16) -> Result<Class, Damage> {
    let mut bytes = Bytes(bytes);
    if bytes.take(4)? != [0xCA, 0xFE, 0xBA, 0xBE] {
        return Err(Damage::NoClassFile);
    }
    let version = bytes.number(4)? as u16;
    if version > newest {
        return Err(Damage::Newer(version));
    }
    let constants = constants(&mut bytes)?;
    Reader { bytes, constants }.class()
}

fn constants<'a>(bytes: &mut Bytes<'a>) -> Result<Vec<Constant<'a>>, Damage> {
    let count = bytes.number(2)?;
    let mut constants = Vec::with_capacity(count + 1);
    constants.push(Constant::Other);
    while constants.len() < count {
        let tag = bytes.number(1)?;
        let length = match tag {
            1 => bytes.number(2)?,
            7 | 8 | 16 | 19 | 20 => 2,
            15 => 3,
            3 | 4 | 9..=12 | 17 | 18 => 4,
            5 | 6 => 8,
            _ => return Err(Damage::Malformed),
        };
        let data = bytes.take(length)?;
        match tag {
            1 => constants.push(Constant::Text(data)),
            7 => constants.push(Constant::Class(Bytes(data).number(2)?)),
            // A long or a double takes two places.
            5 | 6 => constants.extend([Constant::Other; 2]),
            _ => constants.push(Constant::Other),
        }
    }
    Ok(constants)
}

impl<'a> Reader<'a> {
    fn raw_text(&self, index: usize) -> Result<&'a [u8], Damage> {
        match self.constants.get(index) {
            Some(&Constant::Text(bytes)) => Ok(bytes),
            _ => Err(Damage::Malformed),
        }
    }

    fn text(&self, index: usize) -> Result<Cow<'a, str>, Damage> {
        // The strict check is several times as fast as the lossy one.
        let bytes = self.raw_text(index)?;
        Ok(str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed))
    }

    /// The next class by its name; `None` is the superclass of `Object`.
    fn class_name(&mut self) -> Result<Option<Box<str>>, Damage> {
        let index = self.bytes.number(2)?;
        match self.constants.get(index) {
            _ if index == 0 => Ok(None),
            Some(&Constant::Class(name)) => Ok(Some(self.text(name)?.into())),
            _ => Err(Damage::Malformed),
        }
    }

    /// Passes some attributes, and returns the index of the signature among them.
    fn signature(&mut self) -> Result<Option<usize>, Damage> {
        let mut signature = None;
        for _ in 0..self.bytes.number(2)? {
            let (name, length) = (self.bytes.number(2)?, self.bytes.number(4)?);
            let data = self.bytes.take(length)?;
            if self.raw_text(name)? == b"Signature" {
                signature = Some(Bytes(data).number(2)?);
            }
        }
        Ok(signature)
    }

    fn members(&mut self, are_fields: bool) -> Result<Vec<Member>, Damage> {
        let (mut members, mut size) = (Vec::new(), 0);
        for _ in 0..self.bytes.number(2)? {
            let (flags, name, descriptor) =
                (Flags(self.bytes.number(2)? as u16), self.bytes.number(2)?, self.bytes.number(2)?);
            let signature = self.signature()?;
            if !flags.is_public() || flags.is_synthetic() {
                continue;
            }
            let text = self.text(signature.unwrap_or(descriptor))?;
            // Thousands of members can share one long text.
            size += text.len() + self.raw_text(name)?.len() + self.raw_text(descriptor)?.len();
            if size > crate::limits::CLASS_BYTES / 4 {
                return Err(Damage::TooLarge);
            }
            let (type_parameters, parameters, result) =
                signatures::of_method(&if are_fields { format!("(){text}").into() } else { text })?;
            members.push(Member {
                name: self.text(name)?.into(),
                descriptor: self.text(descriptor)?.into(),
                flags,
                type_parameters,
                parameters,
                result,
            });
        }
        Ok(members)
    }

    fn class(mut self) -> Result<Class, Damage> {
        let flags = Flags(self.bytes.number(2)? as u16);
        let name = self.class_name()?.ok_or(Damage::Malformed)?;
        let mut superclasses: Vec<Box<str>> = self.class_name()?.into_iter().collect();
        for _ in 0..self.bytes.number(2)? {
            superclasses.extend(self.class_name()?);
            if superclasses.len() > crate::limits::ARITY {
                return Err(Damage::TooLarge);
            }
        }
        let (fields, methods) = (self.members(true)?, self.members(false)?);
        let (type_parameters, supertypes) = match self.signature()? {
            Some(signature) => signatures::of_class(&self.text(signature)?)?,
            None => (
                Vec::new(),
                superclasses.into_iter().map(|name| JavaType::Class(name, Vec::new())).collect(),
            ),
        };
        Ok(Class { name, flags, type_parameters, supertypes, fields, methods })
    }
}
