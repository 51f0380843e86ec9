//! From syntax trees to types and systems.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::type_names::{look_up, parameter_name};
use crate::answer::{Detail, Error, Limit, Missing, Problem, Purpose, Shape};
use crate::env::{Entry, Env, Overlay, Query, Role};
use crate::limits;
use crate::query::present::describe;
use crate::query::present::printer::Printer;
use crate::query::request::Request;
use crate::syntax::tree::{Bound, Field, Link, System, TypeForm, TypeId, TypeNode};
use crate::syntax::{Span, is_letter};
use crate::types::{Alphabet, Con, Dir, Inequation, Ty, Types, Variance, holds};
use crate::typing::{Name, Symbol, stored};

/// What a definition's text has in it, so that it can be written out again and guards what it needs.
#[derive(Default)]
pub struct Mentioned {
    pub constructors: Vec<(Span, Con)>,
    pub implied: Vec<Con>,
    pub aliases: Vec<Symbol>,
}

/// A piece of a type that has been read.
#[derive(Clone, Copy)]
enum Part {
    Type(Ty),
    /// With its bounds, indexed by `Dir`.
    Wildcard([Option<Ty>; 2], Span),
}

/// The types of one command, which share their parameters by name.
pub struct Scope<'a> {
    pub env: &'a Env,
    pub call: &'a Request<'a>,
    pub types: Types,
    pub overlay: Overlay,
    /// Kept only for a definition.
    pub mentioned: Option<Mentioned>,
    /// The constructor of function types, once it has been needed.
    pub function: Option<Con>,
    params: IndexMap<Cow<'a, str>, Ty, FxBuildHasher>,
    /// What the nodes of the type that is being read stand for, so far.
    parts: Vec<Part>,
    first: TypeId,
}

/// The error for notation whose symbol, literal or type is missing.
pub fn undeclared(call: &Request, span: Span, missing: Missing) -> Error {
    call.error(span, Problem::Undeclared(missing))
        .offering(Purpose::Library, ["use prelude".to_owned()])
}

/// The end of the order that books and languages call `name`.
fn usual_end(name: &str) -> Option<Dir> {
    match name.to_lowercase().as_str() {
        "⊤" | "top" | "any" | "object" => Some(Dir::Up),
        "⊥" | "bot" | "bottom" | "nothing" | "never" => Some(Dir::Down),
        _ => None,
    }
}

/// The command that makes `name` the least or the greatest type.
fn end_command(dir: Dir, name: &str) -> String {
    match dir {
        Dir::Up => format!("order 'a <= {name}"),
        Dir::Down => format!("order {name} <= 'a"),
    }
}

impl<'a> Scope<'a> {
    pub fn new(env: &'a Env, call: &'a Request<'a>) -> Self {
        let (types, overlay, mentioned, function, params, parts) = Default::default();
        Self {
            env,
            call,
            types,
            overlay,
            mentioned,
            function,
            params,
            parts,
            first: TypeId::new(0),
        }
    }

    pub fn finish(self) -> (Types, Vec<(Ty, Name)>, Overlay) {
        let params = self.params.into_iter().map(|(name, ty)| (ty, name.into())).collect();
        (self.types, params, self.overlay)
    }

    pub fn alphabet(&self) -> &Alphabet {
        self.overlay.over(self.env)
    }

    pub fn param(&mut self, name: &'a str) -> Ty {
        *self.params.entry(parameter_name(name)).or_insert_with(|| self.types.param())
    }

    /// Notes a constructor that notation stands for.
    pub fn imply(&mut self, con: Con) -> Con {
        if let Some(mentioned) =
            self.mentioned.as_mut().filter(|mentioned| !mentioned.implied.contains(&con))
        {
            mentioned.implied.push(con);
        }
        con
    }

    /// The constructor of function types, which the text at `span` needs.
    pub fn function(&mut self, span: Span) -> Result<Con, Error> {
        if let Some(known) = self.function {
            return Ok(known);
        }
        let con = match self.alphabet().find(Con::FUNCTION) {
            None => self.overlay.extend(self.env).add(Con::FUNCTION, Variance::FUNCTION.into()),
            Some(con)
                if self.alphabet().function().is_some() && !self.alphabet().has_intervals(con) =>
            {
                con
            }
            Some(other) => {
                let problem =
                    Problem::NoFunctionType(Some(describe::shape(self.alphabet(), other)));
                return Err(self
                    .call
                    .error(span, problem)
                    .offering(Purpose::Redeclare, ["type fn(-, +)".to_owned()]));
            }
        };
        self.function = Some(con);
        Ok(self.imply(con))
    }

    /// The constructors for the labels of one record, which is at `span`.
    pub fn labels(&mut self, labels: &[Span], span: Span) -> Result<Vec<Con>, Error> {
        if labels.len() > limits::FIELDS {
            return Err(self.call.error(span, Problem::Limit(Limit::Fields)));
        }
        let empty = self.overlay.records(self.env);
        self.imply(empty);
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for &label in labels {
            let text = self.call.text(label);
            if text.contains('.') || text.starts_with('(') {
                return Err(self.call.error(label, Problem::NotALabel));
            } else if !seen.insert(text) {
                return Err(self.call.error(label, Problem::LabelTwice(text.into())));
            }
            found.push(self.overlay.label(self.env, text));
        }
        if self.alphabet().len() > limits::TYPES {
            return Err(self.call.error(span, Problem::Limit(Limit::Types)));
        }
        Ok(found)
    }

    pub fn ty(&mut self, written: TypeId) -> Result<Ty, Error> {
        let (first, nodes) = self.call.tree.nodes(written);
        self.first = first;
        self.parts.clear();
        for node in nodes {
            let part = self.read_node(node)?;
            self.parts.push(part);
        }
        self.plain(written)
    }

    /// Its parts have been read.
    fn read_node(&mut self, node: &TypeNode) -> Result<Part, Error> {
        Ok(Part::Type(match &node.form {
            TypeForm::Wildcard { bounds } => return self.wildcard(node.span, bounds),
            TypeForm::Parameter => self.param(self.call.text(node.span)),
            TypeForm::Named { args, .. } => self.named(node, args)?,
            TypeForm::Group { inner } => self.plain(*inner)?,
            TypeForm::Record { fields } => self.record(node.span, fields)?,
            TypeForm::Tuple { factors } => self.tuple(node.span, factors)?,
            TypeForm::Anonymous => self.types.param(),
            TypeForm::Product { factors } => self.product(node.span, factors)?,
            TypeForm::Tags { cases, is_open } => self.tagged(node.span, cases, *is_open)?,
            TypeForm::Arrow { argument, result } => {
                let (function, args) =
                    (self.function(node.span)?, [self.plain(*argument)?, self.plain(*result)?]);
                self.types.app(function, &args)
            }
            TypeForm::Array { element } => self
                .array(self.plain(*element)?)
                .ok_or_else(|| self.call.error(node.span, Problem::NoImport))?,
        }))
    }

    fn part(&self, written: TypeId) -> Part {
        self.parts[written.index() - self.first.index()]
    }

    /// A part that must be no wildcard.
    fn plain(&self, written: TypeId) -> Result<Ty, Error> {
        match self.part(written) {
            Part::Type(ty) => Ok(ty),
            Part::Wildcard(_, span) => Err(self.call.error(span, Problem::MisplacedWildcard)),
        }
    }

    /// Nested pairs, to the right.
    fn tuple(&mut self, span: Span, factors: &[TypeId]) -> Result<Ty, Error> {
        let pair = self
            .standing_for(Con::PAIR, 2)
            .ok_or_else(|| undeclared(self.call, span, Missing::Type("pair/2")))?;
        let mut rest = self.plain(factors[factors.len() - 1])?;
        for &factor in factors.iter().rev().skip(1) {
            let first = self.plain(factor)?;
            rest = self.env.alphabet.exactly(&mut self.types, pair, &[first, rest]);
        }
        Ok(rest)
    }

    /// The constructor of the flat tuple at `span`.
    pub fn tuple_constructor(&mut self, length: usize, span: Span) -> Result<Con, Error> {
        if length > limits::ARITY {
            return Err(self.call.error(span, Problem::Limit(Limit::Arity)));
        }
        Ok(self.overlay.tuple(self.env, length))
    }

    fn product(&mut self, span: Span, factors: &[TypeId]) -> Result<Ty, Error> {
        let con = self.tuple_constructor(factors.len(), span)?;
        let factors: SmallVec<[Ty; 4]> =
            factors.iter().map(|&factor| self.plain(factor)).collect::<Result<_, _>>()?;
        Ok(self.types.app(con, &factors))
    }

    /// The constructor for the tag at `span`.
    pub fn tag(&mut self, span: Span, has_argument: bool) -> Result<Con, Error> {
        self.overlay.tags(self.env);
        if self.alphabet().len() >= limits::TYPES {
            return Err(self.call.error(span, Problem::Limit(Limit::Types)));
        }
        Ok(self.overlay.tag(self.env, self.call.text(span), has_argument))
    }

    fn tagged(
        &mut self,
        span: Span,
        written: &[Field<Option<TypeId>>],
        is_open: bool,
    ) -> Result<Ty, Error> {
        self.overlay.tags(self.env);
        let (mut cases, mut seen) = (Vec::new(), FxHashSet::default());
        for case in written {
            let con = self.tag(case.label, case.value.is_some())?;
            if !seen.insert(con) {
                return Err(self
                    .call
                    .error(case.label, Problem::LabelTwice(self.call.text(case.label).into())));
            }
            let argument = case.value.map(|ty| self.plain(ty)).transpose()?;
            cases.push(self.types.app(con, argument.as_slice()));
        }
        let tagged = self.overlay.over(self.env).tagged(&mut self.types, &cases, is_open);
        tagged.ok_or_else(|| self.call.error(span, Problem::Halted(crate::watch::Halt::Fault)))
    }

    fn standing_for(&mut self, name: &str, arity: usize) -> Option<Con> {
        let alphabet = &self.env.alphabet;
        let con =
            alphabet.find(name).filter(|&con| alphabet.written_variance(con).len() == arity)?;
        Some(self.imply(con))
    }

    /// An array of a primitive type is a type of its own, as it is no array of objects.
    fn array(&mut self, element: Ty) -> Option<Ty> {
        let name =
            self.types.head(element).map(|con| stored::primitive_array(self.alphabet().name(con)));
        if let Some(own) = name.and_then(|name| self.standing_for(&name, 0)) {
            return Some(self.types.app(own, &[]));
        }
        let array = self.standing_for(stored::ARRAY, 1)?;
        Some(self.env.alphabet.exactly(&mut self.types, array, &[element]))
    }

    fn record(&mut self, span: Span, written: &[Field<TypeId>]) -> Result<Ty, Error> {
        let labels: Vec<Span> = written.iter().map(|field| field.label).collect();
        let mut fields: Vec<(Con, Ty)> = Vec::new();
        for (label, field) in self.labels(&labels, span)?.into_iter().zip(written) {
            fields.push((label, self.plain(field.value)?));
        }
        let record = self.overlay.over(self.env).record(&mut self.types, &fields);
        record.ok_or_else(|| self.call.halted(crate::watch::Halt::Fault))
    }

    fn wildcard(&mut self, span: Span, written: &[Bound]) -> Result<Part, Error> {
        let mut bounds: [Option<Ty>; 2] = [None; 2];
        for bound in written {
            if bounds[bound.dir as usize].replace(self.plain(bound.ty)?).is_some() {
                return Err(self.call.error(span, Problem::MisplacedWildcard));
            }
        }
        if let [Some(floor), Some(ceiling)] = bounds
            && self.types.is_closed(floor)
            && self.types.is_closed(ceiling)
        {
            let (alphabet, pair) = (self.overlay.over(self.env), Inequation::new(floor, ceiling));
            if let Ok(Err(_)) = holds(alphabet, &mut self.types, [pair], &self.call.watch) {
                let pair = Printer::new(alphabet, &self.types, &[], Detail::Brief).pair(pair);
                return Err(self.call.error(span, Problem::EmptyWildcard(pair)));
            }
        }
        Ok(Part::Wildcard(bounds, span))
    }

    fn named(&mut self, node: &TypeNode, args: &[TypeId]) -> Result<Ty, Error> {
        let (env, name) = (self.env, self.call.text(node.head()));
        if let Some((key, entry)) = env.alias(name).filter(|(_, entry)| entry.role == Role::Alias) {
            return self.alias(node, key, entry, args);
        }
        let parts: SmallVec<[Part; 4]> = args.iter().map(|&arg| self.part(arg)).collect();
        let con = match look_up(env, self.call, node.head(), Some(parts.len()))? {
            Some(con) => con,
            None if name == Con::FUNCTION
                && parts.len() == 2
                && self.alphabet().function().is_some() =>
            {
                self.function(node.span)?
            }
            None if let Some(end) = self.end_by_sign(name) => end,
            None => return Err(self.unknown_type(node, args.len())),
        };
        if let Some(mentioned) = &mut self.mentioned {
            mentioned.constructors.push((node.head(), con));
        }
        let variance: SmallVec<[Variance; 8]> = self.alphabet().written_variance(con).into();
        if parts.len() == variance.len() {
            return self.applied(con, &variance, &parts);
        }
        // A raw type is read as if it had wildcards.
        if parts.is_empty() && variance.iter().all(|&own| own == Variance::Open) {
            return self.applied(
                con,
                &variance,
                &vec![Part::Wildcard([None; 2], node.span); variance.len()],
            );
        }
        Err(self.call.error(
            node.span,
            Problem::TypeArity {
                name: name.into(),
                declared: variance.len(),
                written: parts.len(),
            },
        ))
    }

    /// In another notation, `⊤` and `⊥` are the ends of the order whatever their names.
    fn end_by_sign(&self, name: &str) -> Option<Con> {
        let dir = [("⊤", Dir::Up), ("⊥", Dir::Down)].into_iter().find(|(sign, _)| *sign == name)?.1;
        self.env.notation.as_ref().and(self.env.alphabet.end(dir))
    }

    fn applied(&mut self, con: Con, variance: &[Variance], parts: &[Part]) -> Result<Ty, Error> {
        let mut args: SmallVec<[Ty; 8]> = SmallVec::new();
        for (at, (&part, &variance)) in parts.iter().zip(variance).enumerate() {
            match (part, variance) {
                (Part::Type(ty), Variance::Open) => args.extend([ty, ty]),
                (Part::Type(ty), _) => args.push(ty),
                (Part::Wildcard([floor, ceiling], span), Variance::Open) => args.extend([
                    self.bound(floor, Dir::Down, span)?,
                    self.bound(ceiling, Dir::Up, span)?,
                ]),
                (Part::Wildcard([None, ceiling], span), Variance::Co) => {
                    args.push(self.bound(ceiling, Dir::Up, span)?)
                }
                (Part::Wildcard([floor, None], span), Variance::Contra) => {
                    args.push(self.bound(floor, Dir::Down, span)?)
                }
                (Part::Wildcard(_, span), _) => return Err(self.closed_to_wildcards(con, at, span)),
            }
        }
        Ok(self.types.app(con, &args))
    }

    /// A wildcard's bound, or the least or the greatest type if none is written.
    fn bound(&mut self, written: Option<Ty>, dir: Dir, span: Span) -> Result<Ty, Error> {
        if let Some(ty) = written {
            return Ok(ty);
        }
        let command = || end_command(dir, if dir == Dir::Up { "Object" } else { "Null" });
        let missing =
            || self.call.error(span, Problem::NoEnd(dir)).offering(Purpose::Declare, [command()]);
        let end = self.env.alphabet.end(dir).ok_or_else(missing)?;
        self.imply(end);
        Ok(self.types.app(end, &[]))
    }

    fn closed_to_wildcards(&self, con: Con, at: usize, span: Span) -> Error {
        let shape: Shape = describe::shape(self.alphabet(), con);
        let mut signs: Vec<&str> = shape.variance.iter().map(|own| own.sign()).collect();
        signs[at] = "?";
        let command = format!("type {}({})", shape.name, signs.join(", "));
        self.call
            .error(span, Problem::ClosedToWildcards(shape, at))
            .offering(Purpose::Redeclare, [command])
    }

    fn alias(
        &mut self,
        node: &TypeNode,
        key: &Symbol,
        entry: &Entry,
        args: &[TypeId],
    ) -> Result<Ty, Error> {
        let signature = entry.signature();
        let args = args.iter().map(|&arg| self.plain(arg)).collect::<Result<Vec<Ty>, Error>>()?;
        if args.len() != signature.args.len() {
            let name = self.call.text(node.head()).into();
            return Err(self.call.error(
                node.span,
                Problem::TypeArity { name, declared: signature.args.len(), written: args.len() },
            ));
        }
        if let Some(mentioned) = &mut self.mentioned {
            mentioned.aliases.push(key.clone());
        }
        let mut images = Vec::new();
        signature.instantiate(&mut self.types, args.into_iter(), &mut images);
        // An alias can double a type, and what is declared must fit in a saved session.
        let ty = images[signature.result.index()];
        if signature.types.len() > 2 && self.types.size(&[ty]) > limits::INFERRED_PARTS {
            return Err(self.call.error(node.span, Problem::Limit(Limit::AliasSymbols)));
        }
        Ok(ty)
    }

    fn unknown_type(&self, node: &TypeNode, written: usize) -> Error {
        let name = self.call.text(node.head());
        let declaration = match written {
            2 if name == Con::FUNCTION => "type fn(-, +)".to_owned(),
            0 => format!("type {name}"),
            _ if node.is_angled() => {
                format!("type {name}({})", vec!["?"; written].join(", "))
            }
            _ => format!("type {name}/{written}"),
        };
        let nearest = self.env.type_spellings().nearest(name, |_| true);
        let problem = Problem::UnknownType {
            name: name.into(),
            nearest,
            is_symbol: self.env.find(name).is_some(),
        };
        let is_letter = written == 0 && is_letter(name);
        let quoted = if is_letter { self.with_quotes(name) } else { None };
        let error = self.call.error(node.head(), problem).offering(Purpose::Instead, quoted);
        let (Some(dir), 0) = (usual_end(name), written) else {
            return error.offering(Purpose::Declare, [declaration]);
        };
        match self.env.alphabet.end(dir) {
            Some(end) => {
                let own = self.call.rewritten(node.head(), self.env.alphabet.name(end));
                error.offering(Purpose::Instead, own).offering(Purpose::Declare, [declaration])
            }
            None => error.offering(Purpose::DeclareEnd(dir), [end_command(dir, name)]),
        }
    }

    /// The command with a quote before each lone letter that is not declared, such as `name`.
    fn with_quotes(&self, name: &str) -> Option<String> {
        // In `sig`, `solve` and `subtype`, no letter can be a term's variable.
        let has_no_term = self.call.text(self.call.proper).starts_with(['s', 'S']);
        self.call.with_quotes(|own| {
            let is_new = self.env.alphabet.find(own).is_none() && self.env.find(own).is_none();
            is_new && (own == name || own.len() == 1 && has_no_term)
        })
    }

    /// Each inequation with its text.
    pub fn inequations(&mut self, written: &System) -> Result<Vec<(Inequation, Span)>, Error> {
        let mut all = Vec::with_capacity(written.len());
        for &Link { low, high } in written {
            let [first, second] = [low, high].map(|side| self.call.tree[side].span);
            // In the order written, so that parameters are listed as they appear.
            let pair = match first.start < second.start {
                true => Inequation::new(self.ty(low)?, self.ty(high)?),
                false => Inequation::new(self.ty(high)?, self.ty(low)?).converse(),
            };
            all.push((pair, first.to(second)));
        }
        Ok(all)
    }

    pub fn system(mut self, written: &System) -> Result<Query, Error> {
        let (system, spans) = self.inequations(written)?.into_iter().unzip();
        let source = self.call.source.clone();
        let (types, params, overlay) = self.finish();
        Ok(Query { source, overlay, types, params, system, spans, subject: None })
    }
}
