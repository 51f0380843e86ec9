//! What queries ask of Java.

use std::sync::Arc;

use super::symbols::{CHARACTER, class, has_java, member_of};
use super::{expressions, javac, lambdas, print};
use crate::answer::{Detail, Error, Note};
use crate::env::{Env, Query, Style};
use crate::query::{self, Access, Extension, Member, Reader, Request};
use crate::syntax::Span;
use crate::syntax::tree::{TermId, TypeId};
use crate::types::{Alphabet, Con, Inequation, Substitution, Ty};
use crate::typing::{Signature, Symbol};
use crate::watch::Watch;

pub struct Java;

impl Style for Java {
    fn signature(
        &self,
        alphabet: &Alphabet,
        symbol: &Symbol,
        signature: &Signature,
    ) -> Option<String> {
        let is_member = symbol.has_receiver()
            || symbol.owner().is_some_and(|class| alphabet.find(class).is_some());
        is_member.then(|| {
            print::as_method(symbol, &query::signature(alphabet, signature, Detail::Brief))
        })
    }

    /// The last may only name a primitive result.
    fn stated_bounds(&self, signature: &Signature) -> usize {
        let names_primitive =
            |pair: &Inequation| pair.low == signature.result && signature.types.is_closed(pair.low);
        signature.bounds.len() - usize::from(signature.bounds.last().is_some_and(names_primitive))
    }
}

impl Extension for Java {
    fn style(&self, env: &Env) -> Option<&'static dyn Style> {
        if has_java(env) { Some(&Self) } else { None }
    }

    fn variable_type(&self, reader: &mut Reader, ty: Ty) -> Ty {
        expressions::boxed(reader, ty)
    }

    fn character(&self, reader: &mut Reader, span: Span) -> Result<(), Error> {
        expressions::constant(reader, CHARACTER, span)
    }

    fn numeral(&self, reader: &mut Reader, span: Span) -> Result<(), Error> {
        expressions::numeral(reader, span)
    }

    fn fields(&self, reader: &Reader, name: &str) -> Vec<Arc<Signature>> {
        let fields =
            if has_java(reader.env) { reader.signatures(&Symbol::field(name)) } else { None };
        fields.map_or_else(Vec::new, |all| all.to_vec())
    }

    fn is_static_member(&self, reader: &Reader, name: &str) -> bool {
        let Some((owner, member)) = name.rsplit_once('.') else { return false };
        class(reader, owner).is_some_and(|class| member_of(reader, class, member).is_some())
    }

    fn static_call(&self, reader: &mut Reader, owner: Span, access: Access) -> Result<bool, Error> {
        expressions::static_call(reader, owner, access)
    }

    fn method_call(&self, reader: &mut Reader, access: Access) -> Result<bool, Error> {
        expressions::method_call(reader, access)
    }

    fn creation(
        &self,
        reader: &mut Reader,
        class: TypeId,
        args: &[TermId],
        span: Span,
    ) -> Result<(), Error> {
        expressions::creation(reader, class, args, span)
    }

    fn reference(
        &self,
        reader: &mut Reader,
        owner: TermId,
        name: Span,
        span: Span,
    ) -> Result<(), Error> {
        lambdas::reference(reader, owner, name, span)
    }

    fn lambda(&self, reader: &mut Reader, variables: usize, is_passed: bool, span: Span) -> bool {
        lambdas::lambda(reader, variables, is_passed, span)
    }

    fn members(&self, env: &Env, class: Con, detail: Detail) -> Vec<Member> {
        if has_java(env) { print::members(env, class, detail) } else { Vec::new() }
    }

    fn note_on_command(&self, env: &Env, request: &Request) -> Option<Note> {
        javac::primitive_argument(env, request)
    }

    fn note_on_typing(
        &self,
        env: &Env,
        query: &mut Query,
        theta: &mut Substitution,
        watch: &Watch,
    ) -> Option<Note> {
        javac::inferred_at_once(env, query, theta, watch)
    }
}
