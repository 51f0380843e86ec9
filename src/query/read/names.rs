//! Names in terms: symbols, variables, and dotted names that take something apart.

use super::reader::{Access, Meaning, Reader, Step};
use crate::answer::{self, Detail, Error, Missing, Problem, Purpose};
use crate::env::{Entry, Role};
use crate::query::present::printer;
use crate::syntax::Span;
use crate::syntax::tree::TermId;
use crate::types::{Con, Dir, Ty};
use crate::typing::{Form, Literal, Name, Signature, Symbol, SymbolId};

/// Undeclared variables that are looked at for slips.
const SUSPECTED: usize = 50;
/// Namesakes of a symbol with no signature that are tried in its place.
const NAMESAKES: usize = 8;

impl<'a> Reader<'a> {
    /// The name at `name` with its arguments, if it has brackets. `span` covers both.
    pub fn name(&mut self, name: Span, span: Span, args: Option<&[TermId]>) -> Result<(), Error> {
        let text = self.call.text(name);
        let meaning = match self.meanings.get(text) {
            Some(&meaning) => meaning,
            None => {
                let declared = self.env.written(text);
                let is_declared = match declared {
                    _ if self.own_name == Some(text) => true,
                    Some((Symbol::Named(_), _)) => true,
                    other => other.is_some() && !self.is_static_member(text),
                };
                if !is_declared
                    && (self.numeral(name, span, args)? || self.dotted(name, span, args)?)
                {
                    self.has_notation = true;
                    return Ok(());
                }
                let meaning = self.first_meaning(name, declared, args.is_some())?;
                *self.meanings.entry(text).or_insert(meaning)
            }
        };
        match (meaning, args) {
            (Meaning::Symbol(_), Some([])) => return Err(self.empty_brackets(span)),
            (Meaning::Symbol(symbol), _) => {
                return self.symbol(symbol, name, span, args.unwrap_or_default());
            }
            (Meaning::Undeclared(_), Some(_)) => return Err(self.unknown_symbol(name)),
            (Meaning::Variable(binder) | Meaning::Undeclared(binder), _) => {
                if let Some(args) = args {
                    self.apply(span, args)?;
                }
                self.push(Form::Variable(binder), name);
            }
        }
        Ok(())
    }

    fn symbol(
        &mut self,
        symbol: SymbolId,
        name: Span,
        span: Span,
        args: &[TermId],
    ) -> Result<(), Error> {
        self.note_written(name, symbol);
        let (called, count) = (&self.term.symbols[symbol], args.len());
        let own = self.own_arity(called);
        let declared = if own.is_some() {
            &[][..]
        } else {
            self.signatures(called).map_or(&[][..], |all| all)
        };
        let arities =
            || own.into_iter().chain(declared.iter().map(|signature| signature.args.len()));

        if !arities().any(|arity| arity == count) {
            let may_be_partial = count == 0 || called.is_plain();
            if arities().all(|arity| arity == 0)
                && (own.is_some() || declared.iter().any(|constant| self.may_be_function(constant)))
            {
                self.apply(span, args)?;
                let callee = self.push(Form::Call { symbol, count: 0 }, name);
                self.term.bare_callees.push(callee);
                return Ok(());
            } else if !may_be_partial || arities().all(|arity| arity < count) {
                return Err(self.wrong_arity(name, span, args));
            }
            self.scope.function(span)?;
            self.has_notation |= count > 0;
        }
        self.push(Form::Call { symbol, count: count as u32 }, span);
        self.schedule(args);
        Ok(())
    }

    fn may_be_function(&self, constant: &Signature) -> bool {
        let alphabet = &self.env.alphabet;
        constant.types.head(constant.result).is_none_or(|con| {
            alphabet.end(Dir::Down) == Some(con)
                || alphabet.function().is_some_and(|function| alphabet.leq(con, function))
        })
    }

    /// Whether a name is that of a variable in scope, or of a constant.
    pub fn is_value(&self, name: &str) -> bool {
        match self.meanings.get(name) {
            Some(Meaning::Variable(_)) => true,
            _ => self.env.find(name).is_some_and(|entry| entry.signature().args.is_empty()),
        }
    }

    fn is_static_member(&self, name: &str) -> bool {
        self.extension.is_static_member(self, name)
    }

    /// Whether a dotted name starts with something that can be taken apart.
    pub fn starts_with_value(&self, name: &str) -> bool {
        let mut ends = name.match_indices('.').map(|(dot, _)| dot).chain([name.len()]);
        ends.any(|end| self.is_value(&name[..end]) || self.is_static_member(&name[..end]))
    }

    /// Reads `r.x` or `C.m(…)`, and says whether it is one of those.
    fn dotted(&mut self, name: Span, span: Span, args: Option<&[TermId]>) -> Result<bool, Error> {
        let text = self.call.text(name);
        let (Some(dot), false) = (text.rfind('.'), text.starts_with(|c: char| c.is_ascii_digit()))
        else {
            return Ok(false);
        };
        let owner = Span { end: name.start + dot as u32, ..name };
        let access =
            Access { name: Span { start: owner.end + 1, ..name }, type_args: &[], args, span };
        if !self.is_static_member(text) && self.starts_with_value(&text[..dot]) {
            self.member(access)?;
            self.steps.push(Step::Prefix(owner));
            return Ok(true);
        }
        self.extension.static_call(self, owner, access)
    }

    /// What a name stands for, if nothing in the term or its context binds it.
    fn first_meaning(
        &mut self,
        span: Span,
        declared: Option<(&Symbol, &'a Entry)>,
        has_brackets: bool,
    ) -> Result<Meaning, Error> {
        let name = self.call.text(span);
        if let (Some((own, _)), true) = (&self.own, self.own_name == Some(name)) {
            return Ok(Meaning::Symbol(self.term.symbols.push(own.clone())));
        }
        let annotation = match declared {
            Some((name, entry)) if entry.is_symbol() => {
                return Ok(Meaning::Symbol(self.term.symbols.push(name.clone())));
            }
            None if has_brackets => return Err(self.unknown_symbol(span)),
            _ if self.is_definition() => return Err(self.free_variable(span)),
            Some((_, entry)) if entry.role == Role::Var => {
                let signature = entry.signature();
                let params: Vec<Ty> =
                    signature.params.iter().map(|(_, name)| self.scope.param(name)).collect();
                let mut images = Vec::new();
                signature.instantiate(&mut self.scope.types, params.into_iter(), &mut images);
                Some(self.extension.variable_type(self, images[signature.result.index()]))
            }
            _ => None,
        };
        let binder = self.binder(name, annotation);
        self.term.free.push(binder);
        if annotation.is_some() {
            return Ok(Meaning::Variable(binder));
        } else if self.undeclared.len() < SUSPECTED {
            self.undeclared.push((name.into(), self.variable_like(name)));
        }
        Ok(Meaning::Undeclared(binder))
    }
}

/// The errors about names.
impl Reader<'_> {
    /// If the name at `span` is that of a `let` whose value it is in: that error.
    fn not_recursive(&self, span: Span) -> Option<Error> {
        let name = self.call.text(span);
        let &(_, binding) = self.defining.iter().rfind(|&&(own, _)| own == name)?;
        let word = Span { end: binding.start + "let".len() as u32, ..binding };
        Some(
            self.call
                .error(span, Problem::NotRecursive(name.into()))
                .offering(Purpose::Instead, self.call.rewritten(word, "let rec")),
        )
    }

    fn free_variable(&self, span: Span) -> Error {
        let name = self.call.text(span);
        if name.starts_with(|c: char| c.is_ascii_digit()) && self.env.find(name).is_none() {
            return super::types::undeclared(
                self.call,
                span,
                Missing::Symbol(Symbol::Literal(if name.contains('.') {
                    Literal::Decimal
                } else {
                    Literal::Integer
                })),
            );
        }
        let nearest = self.env.symbol_spellings().spelled_like(name, |other| self.is_symbol(other));
        let nearest = self.variable_like(name).or(nearest);
        self.not_recursive(span)
            .unwrap_or_else(|| self.call.error(span, Problem::FreeVariable(name.into(), nearest)))
    }

    fn unknown_symbol(&self, span: Span) -> Error {
        if let Some(error) = self.not_recursive(span) {
            return error;
        }
        let (env, name) = (self.env, self.call.text(span));
        let nearest = env.symbol_spellings().nearest(name, |other| self.is_symbol(other));
        let nearest = self.variable_like(name).or(nearest);
        // `List.stream` may be declared for a supertype. The session offers the one that fits.
        let mut namesakes: Vec<Name> = Vec::new();
        if let Some((_, last)) = name.rsplit_once('.') {
            let is_namesake =
                |other: &&Symbol| other.member().is_some_and(|member| **member == *last);
            namesakes.extend(
                env.functions().map(|(other, _)| other).filter(is_namesake).map(Symbol::spelling),
            );
            namesakes.sort_unstable();
        }
        let commands =
            namesakes.iter().take(NAMESAKES).filter_map(|other| self.call.rewritten(span, other));
        let problem = Problem::UnknownSymbol {
            name: name.into(),
            nearest,
            is_type: env.alphabet.find(name).is_some(),
        };
        self.call.error(span, problem).offering(Purpose::Instead, commands)
    }

    /// The first few of `signatures`, for an error.
    pub fn listed(&self, signatures: &[std::sync::Arc<Signature>]) -> Vec<answer::Signature> {
        let first = signatures.iter().take(NAMESAKES);
        first.map(|own| printer::signature(&self.env.alphabet, own, Detail::Brief)).collect()
    }

    /// For `count` arguments, which none of the `signatures` of `name` takes.
    pub fn no_such_arity(
        &self,
        symbol: &Symbol,
        signatures: &[std::sync::Arc<Signature>],
        count: usize,
        span: Span,
    ) -> Error {
        let mut shown = self.listed(signatures);
        let problem = match shown.len() {
            1 => Problem::SymbolArity {
                name: symbol.spelling(),
                written: Some(count),
                signature: shown.remove(0),
            },
            _ => Problem::NoSuchArity(symbol.spelling(), count, shown),
        };
        self.call.error(span, problem)
    }

    fn wrong_arity(&self, name: Span, span: Span, args: &[TermId]) -> Error {
        let (call, symbol) = (self.call, Symbol::written(self.call.text(name)));
        if let Some(arity) = self.own_arity(&symbol) {
            return call.error(span, Problem::OwnArity(symbol.spelling(), [arity, args.len()]));
        }
        let signatures = self.signatures(&symbol).map_or(&[][..], |all| all);
        // Its result is a function, so it may have been meant to take the rest in a second step.
        let mut curried = None;
        if let [only] = signatures
            && let [.., last] = args[..only.args.len().min(args.len())]
            && let Some(&next) = args.get(only.args.len())
            && self
                .env
                .alphabet
                .function()
                .is_some_and(|function| only.types.head(only.result) == Some(function))
        {
            curried = call.rewritten(
                Span { start: call.tree[last].span.end, end: call.tree[next].span.start },
                ")(",
            );
        }
        self.no_such_arity(&symbol, signatures, args.len(), span)
            .offering(Purpose::Curried, curried)
            .offering(Purpose::Instead, self.with_tuple(signatures, args))
    }

    /// The command with its surplus `args` as a tuple, if the last argument of a signature is one.
    fn with_tuple(
        &self,
        signatures: &[std::sync::Arc<Signature>],
        args: &[TermId],
    ) -> Option<String> {
        let pair = self.env.alphabet.find(Con::PAIR)?;
        let tupled = signatures.iter().find(|own| {
            own.args.len() < args.len()
                && own.args.last().is_some_and(|&last| own.types.head(last) == Some(pair))
        })?;
        let first = self.call.tree[args[tupled.args.len() - 1]].span;
        let items = first.to(self.call.tree[*args.last()?].span);
        self.call.rewritten(items, &format!("({})", self.call.text(items)))
    }
}
