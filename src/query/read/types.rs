//! From syntax trees to types and systems.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::answer::{Error, Namespace, Problem, Purpose};
use crate::env::{Env, Overlay, Query};
use crate::query::call::Call;
use crate::query::present::describe;
use crate::syntax::Span;
use crate::syntax::tree::{Expr, Form, Node, System};
use crate::types::{Alphabet, Con, Inequation, Ty, Types};
use crate::typing::Name;

/// The constructor that `name` is the whole name of, or the only one that it is an ending of.
pub fn look_up(env: &Env, call: &Call, span: Span) -> Result<Option<Con>, Error> {
    let (name, alphabet) = (call.text(span), &env.alphabet);
    if let Some(con) = alphabet.find(name) {
        return Ok(Some(con));
    }
    let mut candidates: Vec<Con> = alphabet.ending_in(name).collect();
    candidates.sort_unstable();
    match candidates[..] {
        [_, _, ..] => Err(call.error(
            span,
            Problem::AmbiguousType(name.into(), describe::names(alphabet, &candidates)),
        )),
        _ => Ok(candidates.pop()),
    }
}

/// A type's name, where declaring the type would be no remedy.
pub fn find_declared(env: &Env, call: &Call, span: Span) -> Result<Con, Error> {
    look_up(env, call, span)?.ok_or_else(|| {
        let (name, among) = (call.text(span), Namespace::Type);
        call.error(
            span,
            Problem::UnknownName {
                among,
                name: name.into(),
                nearest: env.type_spellings().nearest(name, |_| true),
            },
        )
    })
}

/// A parameter's name with a straight quote.
pub fn parameter_name(text: &str) -> Cow<'_, str> {
    text.strip_prefix(['‘', '’']).map_or(Cow::Borrowed(text), |rest| Cow::Owned(format!("'{rest}")))
}

/// The types of one command, which share their parameters by name.
pub struct Scope<'a> {
    pub env: &'a Env,
    pub call: &'a Call<'a>,
    pub types: Types,
    /// Where each constructor is written, if that is wanted.
    pub constructors: Option<Vec<(Span, Con)>>,
    /// The constructor of function types, once it has been needed.
    pub function: Option<Con>,
    /// The alphabet with that constructor, if it is not declared.
    overlay: Option<Box<Alphabet>>,
    params: IndexMap<Cow<'a, str>, Ty, FxBuildHasher>,
    stack: Vec<Ty>,
}

impl<'a> Scope<'a> {
    pub fn new(env: &'a Env, call: &'a Call<'a>) -> Self {
        let (types, constructors, function, overlay, params, stack) = Default::default();
        Self { env, call, types, constructors, function, overlay, params, stack }
    }

    pub fn finish(self) -> (Types, Vec<(Ty, Name)>, Overlay) {
        let params = self.params.into_iter().map(|(name, ty)| (ty, name.into())).collect();
        (self.types, params, Overlay::new(self.overlay))
    }

    pub fn param(&mut self, name: &'a str) -> Ty {
        *self.params.entry(parameter_name(name)).or_insert_with(|| self.types.param())
    }

    /// The constructor of function types, which the text at `span` needs.
    pub fn function(&mut self, span: Span) -> Result<Con, Error> {
        let alphabet = &self.env.alphabet;
        let con =
            match (self.function.or_else(|| alphabet.function()), alphabet.find(Con::FUNCTION)) {
                (Some(con), _) => con,
                (None, Some(other)) => {
                    let problem = Problem::NoFunctionType(Some(describe::shape(alphabet, other)));
                    return Err(self
                        .call
                        .error(span, problem)
                        .offering(Purpose::Redeclare, ["type fn(-, +)".to_owned()]));
                }
                (None, None) => {
                    let (overlay, con) = alphabet.with_function();
                    self.overlay = Some(overlay);
                    con
                }
            };
        Ok(*self.function.insert(con))
    }

    fn constructor(&mut self, node: &Node) -> Result<Con, Error> {
        let (call, name, written) = (self.call, self.call.text(node.name()), node.arity as usize);
        let with_arity =
            || if written > 0 { format!("type {name}/{written}") } else { format!("type {name}") };
        let Some(con) = look_up(self.env, call, node.name())? else {
            if name == Con::FUNCTION && self.function.is_some() && written == 2 {
                return self.function(node.span);
            }
            let nearest = self.env.type_spellings().nearest(name, |_| true);
            let is_letter =
                written == 0 && name.chars().filter(|c| !c.is_ascii_digit()).count() == 1;
            let declaration = if (name, written) == (Con::FUNCTION, 2) {
                "type fn(-, +)".to_owned()
            } else {
                with_arity()
            };
            let problem = Problem::UnknownType {
                name: name.into(),
                nearest,
                is_symbol: self.env.get(name).is_some(),
            };
            let quoted = is_letter.then(|| self.with_quotes(name)).flatten();
            return Err(call
                .error(node.name(), problem)
                .offering(Purpose::Instead, quoted)
                .offering(Purpose::Declare, [declaration]));
        };
        let declared = self.env.alphabet.arity(con);
        if declared != written {
            return Err(
                call.error(node.span, Problem::TypeArity { name: name.into(), declared, written })
            );
        }
        for constructors in self.constructors.iter_mut() {
            constructors.push((node.name(), con));
        }
        Ok(con)
    }

    /// The command with a quote before each lone letter that is not declared, such as `name`.
    fn with_quotes(&self, name: &str) -> Option<String> {
        // In `sig`, `solve` and `subtype`, no letter can be a term's variable.
        let has_no_term = self.call.text(self.call.proper).starts_with(['s', 'S']);
        self.call.with_quotes(|own| {
            let is_new = self.env.alphabet.find(own).is_none() && self.env.get(own).is_none();
            is_new && (own == name || own.len() == 1 && has_no_term)
        })
    }

    pub fn ty(&mut self, expr: Expr) -> Result<Ty, Error> {
        for node in self.call.tree.nodes(expr) {
            let con = match node.form {
                Form::Parameter => {
                    let param = self.param(self.call.text(node.span));
                    self.stack.push(param);
                    continue;
                }
                Form::Group => continue,
                Form::Name => self.constructor(node)?,
                Form::Arrow => self.function(node.span)?,
                Form::Annotated | Form::Apply | Form::Let => {
                    return Err(self.call.error(node.span, Problem::NotAType));
                }
            };
            let first = self.stack.len() - node.arity as usize;
            let ty = self.types.app(con, &self.stack[first..]);
            self.stack.truncate(first);
            self.stack.push(ty);
        }
        Ok(self.stack.remove(0))
    }

    /// Each inequation with its text.
    pub fn inequations(&mut self, written: &System) -> Result<Vec<(Inequation, Span)>, Error> {
        let read = |&(low, high): &(Expr, Expr)| {
            let [first, second] = [low, high].map(|expr| self.call.node(expr).span);
            // In the order written, so that parameters are listed as they appear.
            let pair = match first.start < second.start {
                true => Inequation::new(self.ty(low)?, self.ty(high)?),
                false => Inequation::new(self.ty(high)?, self.ty(low)?).converse(),
            };
            Ok((pair, first.to(second)))
        };
        written.iter().map(read).collect()
    }

    pub fn system(mut self, written: &System) -> Result<Query, Error> {
        let (system, spans) = self.inequations(written)?.into_iter().unzip();
        let source = self.call.source.clone();
        let (types, params, overlay) = self.finish();
        Ok(Query { source, overlay, types, params, system, spans, subject: None })
    }
}
