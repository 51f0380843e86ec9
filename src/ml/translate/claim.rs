//! From a judgement or a `let` at the top to the term that is checked.

use std::sync::Arc;

use index_vec::index_vec;

use super::names::{bare, symbol_named};
use super::records::component;
use super::state::{Doubts, Refusal, Step, Translator};
use crate::answer::{Error, Problem};
use crate::env::{Body, Claim, Env, Overlay, Parameters, Role};
use crate::ml::constructs::Builtin;
use crate::ml::syntax::ast::{self, Group, PatternForm, TermId};
use crate::query::Call;
use crate::syntax::Span;
use crate::syntax::tree::{self, Annotation, Judgement, TermForm};
use crate::types::{Con, Images};
use crate::typing::{Form, Supplied, Symbol, SymbolId, Term};
use crate::watch::Halt;

fn term_of(call: &Call, written: tree::TermId) -> Result<TermId, Error> {
    let TermForm::Foreign { number } = call.tree[written].form else {
        return Err(call.halted(Halt::Fault));
    };
    Ok(TermId::new(number))
}

pub fn judgement(
    env: &Env,
    call: &Call,
    doubts: &Doubts,
    judgement: &Judgement,
    parameters: Parameters,
) -> Result<Claim, Refusal> {
    let mut own = Translator::new(env, call, doubts)?;
    for &Annotation { term, ty } in &judgement.context {
        let written = &own.ast[term_of(call, term)?];
        let ast::Form::Name(at) = written.form else {
            return Err(call.error(written.span, Problem::NotAVariable).into());
        };
        let (name, ty) = (bare(call.text(at)), own.scope.ty(ty)?);
        let binder = own.binder(name, Some(ty));
        own.term.free.push(binder);
        own.waiting.push((name, at, binder));
    }
    own.enter(0)?;
    own.steps.push(Step::Read(term_of(call, judgement.term)?));
    own.work()?;
    let expected = judgement
        .expected
        .map(|ty| own.scope.ty(ty).map(|read| (read, call.tree[ty].span)))
        .transpose()?;
    let bounds = own.scope.inequations(&judgement.bounds)?;
    let (body, overlay) = own.finish(call.tree[judgement.term].span);
    Ok(Claim { body, expected, bounds, parameters, overlay })
}

/// A name that a phrase defines.
pub struct Defined {
    pub symbol: Symbol,
    pub span: Span,
    /// Whether its own binding is a value.
    pub is_value: bool,
}

/// A `let` at the top. With one name, its term is the value of that, and else the tuple of all.
pub struct Definition {
    pub names: Vec<Defined>,
    pub body: Arc<Body>,
    pub overlay: Overlay,
}

impl Definition {
    /// The symbol that its term defines.
    pub fn whole(&self, env: &Env) -> Symbol {
        if let [only] = &self.names[..] {
            only.symbol.clone()
        } else {
            Symbol::Together(env.next_age())
        }
    }
}

/// The first symbol of the name at `span`.
pub fn symbol_at(call: &Call, span: Span) -> Symbol {
    symbol_named(bare(call.text(span)))
}

/// The symbol that a `let` of `name` defines: one that only waits for its definition, or else a new one.
fn defined_by(env: &Env, name: &str) -> Symbol {
    let (first, first_age) =
        (symbol_named(bare(name)), env.notation.as_ref().map_or(0, |own| own.first_age));
    match env.latest(&first) {
        Some((symbol, entry))
            if entry.role == Role::Sig && entry.body.is_none() && entry.age >= first_age =>
        {
            symbol.clone()
        }
        _ => env.next_version(first),
    }
}

pub fn definition(
    env: &Env,
    call: &Call,
    doubts: &Doubts,
    group: &Group,
) -> Result<Definition, Refusal> {
    let mut own = Translator::new(env, call, doubts)?;
    let names = match &group.bindings[..] {
        [only]
            if let PatternForm::Variable(span) = own.ast[only.pattern].form
                && (!group.is_recursive || own.is_function(only.value)) =>
        {
            let symbol = defined_by(env, call.text(span));
            own.own = group.is_recursive.then(|| (bare(call.text(span)), symbol.clone()));
            own.steps.push(Step::Read(only.value));
            own.work()?;
            vec![Defined { symbol, span, is_value: own.values[only.value] }]
        }
        _ => own.together(group)?,
    };
    let (body, overlay) = own.finish(call.proper);
    Ok(Definition { names, body, overlay })
}

impl<'a> Translator<'a> {
    /// Reads `let p = t in (x, y)`, for the names of the patterns.
    fn together(&mut self, group: &'a Group) -> Result<Vec<Defined>, Refusal> {
        let (ast, whole) = (self.ast, self.call.proper);
        self.group(group, whole)?;
        self.work_steps()?;
        let mut variables: Vec<(&str, Span)> =
            self.hidden.iter().map(|&(name, span, _)| (name, span)).collect();
        variables.sort_unstable_by_key(|(_, span)| span.start);
        if variables.len() != 1 {
            let symbol = self.builtin(
                if variables.is_empty() { Builtin::Unit } else { Builtin::Tuple },
                variables.len(),
                whole,
            )?;
            self.push(Form::Call { symbol, count: variables.len() as u32 }, whole);
        }
        let mut names = Vec::new();
        for (name, span) in variables {
            let binding =
                group.bindings.partition_point(|own| ast[own.pattern].span.start <= span.start);
            let is_value = match group.is_recursive {
                true => group.bindings.iter().all(|own| self.values[own.value]),
                false => self.values[group.bindings[binding.max(1) - 1].value],
            };
            let symbol = defined_by(self.env, name);
            if let Some(own) = self
                .env
                .get(&symbol)
                .map(|entry| entry.signature())
                .filter(|own| own.params.is_empty())
            {
                let ty = self.scope.types.import(&own.types, own.result, &mut Images::default());
                self.push(Form::Annotated(ty), span);
            }
            self.push(Form::Variable(self.variables[name]), span);
            names.push(Defined { symbol, span, is_value });
        }
        self.check_recursions()?;
        Ok(names)
    }
}

/// The definition of one of the names that `whole` defines `together`. `tuple` has a component for each.
pub fn member(
    whole: &Body,
    together: &Symbol,
    (tuple, length): (Con, usize),
    place: usize,
    span: Span,
) -> Arc<Body> {
    let [part, all] = [0, 1].map(SymbolId::new);
    let mut term = Term {
        subterms: index_vec![
            Form::Call { symbol: part, count: 1 },
            Form::Call { symbol: all, count: 0 }
        ],
        symbols: index_vec![
            Builtin::Component.about(Arc::default(), vec![place]),
            together.clone()
        ],
        is_curried: true,
        ..Term::default()
    };
    term.supplied.insert(
        part,
        Supplied { signatures: component(tuple, length, place).alone(), is_on_demand: false },
    );
    Arc::new(Body {
        term: Arc::new(term),
        source: whole.source.clone(),
        spans: index_vec![span; 2],
        constructors: Vec::new(),
        symbols: Vec::new(),
        implied_types: Vec::new(),
        implied_symbols: Vec::new(),
        aliases: Vec::new(),
        sequences: Vec::new(),
        ..*whole
    })
}
