//! Names and constructors, and what to say of one that means nothing.

use super::state::{Done, Refusal, Translator, worded};
use crate::answer::{Purpose, Wording};
use crate::env::{Entry, Role};
use crate::ml::constructs::Builtin;
use crate::ml::syntax::ast::{self, Group, PatternForm, Phrase, TermId};
use crate::ml::syntax::parse::not_read;
use crate::render::page::words::arguments;
use crate::syntax::{Span, nearest};
use crate::types::{Images, Types};
use crate::typing::{BinderId, Form, Signature, Symbol, SymbolId};

/// The modules of which the library has what a first course uses.
const MODULES: [&str; 6] = ["List", "Option", "String", "Char", "Float", "Int"];

/// The names of `Stdlib` that the library lacks: input, output to files, and formats.
const LEFT_OUT: &str = "stdin stdout stderr flush flush_all open_in open_out open_in_bin open_out_bin close_in \
    close_out input_line input_char input_byte input_value output_string output_char output_byte output_value \
    read_line read_int read_int_opt read_float really_input_string in_channel_length exit at_exit \
    format_of_string string_of_format ^^ modf frexp ldexp classify_float";

/// A name as a variable has it: an operator without its brackets.
pub fn bare(name: &str) -> &str {
    name.strip_prefix('(').map_or(name, |inner| inner.trim_end_matches(')').trim())
}

/// The first symbol of a name that is `bare`.
pub fn symbol_named(name: &str) -> Symbol {
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
    if is_word && !["mod", "land", "lor", "lxor", "lsl", "lsr", "asr", "or"].contains(&name) {
        let own = ["Stdlib.", "Pervasives."].iter().find_map(|module| name.strip_prefix(module));
        Symbol::written(own.unwrap_or(name))
    } else {
        Symbol::Operator(name.into())
    }
}

impl<'a> Translator<'a> {
    /// `name` is written at `at`, and applied to `args`, of which there may be none.
    pub fn applied_name(&mut self, at: Span, name: &'a str, args: &[TermId], span: Span) -> Done {
        let name = bare(name);
        let form = match self.variables.get(name) {
            Some(&binder) => Form::Variable(binder),
            None => self.global(at, name)?,
        };
        match form {
            Form::Call { symbol, .. } if !self.takes_tuple(symbol) => {
                self.call_of(symbol, args, span)
            }
            _ if args.is_empty() => _ = self.push(form, span),
            _ => {
                self.apply(args, span);
                self.push(form, at);
            }
        }
        Ok(())
    }

    /// A signature with several arguments can only be from before the notation was ML's.
    fn takes_tuple(&self, symbol: SymbolId) -> bool {
        let first_age = self.env.notation.as_ref().map_or(0, |notation| notation.first_age);
        let has_several = |entry: &Entry| entry.age < first_age && entry.signature().args.len() > 1;
        self.basics.has_older_symbols
            && self.env.get(&self.term.symbols[symbol]).is_some_and(has_several)
    }

    fn global(&mut self, at: Span, name: &'a str) -> Result<Form, Refusal> {
        if let Some(&symbol) = self.symbols.get(name) {
            return Ok(Form::Call { symbol, count: 0 });
        }
        let symbol = match (&self.own, self.env.latest(&symbol_named(name))) {
            (Some((own, symbol)), _) if *own == name => symbol.clone(),
            (_, Some((_, entry))) if entry.role == Role::Var => {
                return Ok(Form::Variable(self.declared_variable(at, name, entry)?));
            }
            (_, Some((symbol, _))) => symbol.clone(),
            (_, None) => return Err(self.unbound(at, name)),
        };
        let symbol = self.term.symbols.push(symbol);
        self.symbols.insert(name, symbol);
        Ok(Form::Call { symbol, count: 0 })
    }

    /// A variable that `var` declares joins the context of a query.
    fn declared_variable(
        &mut self,
        at: Span,
        name: &'a str,
        entry: &'a Entry,
    ) -> Result<BinderId, Refusal> {
        if self.ast.phrase.is_some() {
            let wording = Wording::new(format!("a definition cannot use the variable `{name}`"));
            return Err(self.refuse(at, wording.note("`val` declares a name that it can use")));
        }
        let own = entry.signature();
        let mut images: Images =
            own.params.iter().map(|(param, name)| (*param, self.scope.param(name))).collect();
        let ty = self.scope.types.import(&own.types, own.result, &mut images);
        let binder = self.binder(name, Some(ty));
        self.term.free.push(binder);
        self.variables.insert(name, binder);
        Ok(binder)
    }

    /// The `let` without `rec` that is defining `name` at `at`.
    fn lacks_rec(&self, at: Span, name: &str) -> Option<Span> {
        let ast = self.ast;
        let top = ast.phrase.iter().filter_map(|phrase| {
            if let Phrase::Values(group) = phrase { Some(group) } else { None }
        });
        let local = ast.terms.iter().filter_map(|term| {
            if let ast::Form::Let { group, .. } = &term.form { Some(group) } else { None }
        });
        let is_own = |group: &&Group| {
            let defines = |own: &ast::Binding| matches!(ast[own.pattern].form, PatternForm::Variable(own) if bare(self.text(own)) == name);
            let is_inside = |own: &ast::Binding| ast[own.value].span.to(at) == ast[own.value].span;
            !group.is_recursive
                && group.bindings.iter().any(defines)
                && group.bindings.iter().any(is_inside)
        };
        local.chain(top).find(is_own).map(|group| ast[group.bindings[0].pattern].span)
    }

    fn unbound(&self, at: Span, name: &str) -> Refusal {
        let is_constructor =
            name.rsplit('.').next().is_some_and(|last| last.starts_with(char::is_uppercase));
        let mut wording = Wording::new(format!(
            "unbound {} `{name}`",
            if is_constructor { "constructor" } else { "name" }
        ));
        if let Some(first) = self.lacks_rec(at, name) {
            let error =
                worded(self.call, at, wording.note("a function that calls itself needs `let rec`"));
            return error
                .offering(
                    Purpose::Instead,
                    self.call.rewritten(Span { end: first.start, ..first }, "rec "),
                )
                .into();
        }
        let is_alike = |other: &str| {
            other.contains('.') == name.contains('.') || other.ends_with(&format!(".{name}"))
        };
        let near = nearest(name, self.variables.keys().copied())
            .or_else(|| self.env.symbol_spellings().nearest(name, is_alike));
        let module = name.rsplit_once('.').map(|(module, _)| module);
        let missing = match module {
            Some("Printf" | "Format" | "Scanf") => Some(not_read("format strings")),
            Some("Array") => Some(not_read("arrays")),
            Some(module) if !MODULES.contains(&module) => {
                Some(format!("the module `{module}` is not part of this ML"))
            }
            Some(_)
                if near.as_deref().is_some_and(|near| strsim::osa_distance(name, near) == 1) =>
            {
                None
            }
            None if !self.doubts.has_opened && !LEFT_OUT.split(' ').any(|own| own == name) => None,
            _ => Some(format!("`{name}` is not in the library of this ML")),
        };
        if let Some(message) = missing {
            return Refusal::Unsupported(worded(self.call, at, Wording::new(message)));
        }
        wording = wording.maybe(near.map(|near| format!("did you mean `{near}`?")));
        self.refuse(at, wording)
    }

    /// The constructor at `name`, with the number of its arguments. It is written with a tuple of `written` parts.
    pub fn constructor(
        &mut self,
        name: Span,
        written: usize,
    ) -> Result<(SymbolId, usize), Refusal> {
        let text = self.text(name);
        if self.doubts.names.contains(text) {
            let mut types = Types::default();
            let (args, result) = (vec![types.param(); written.min(1)], types.param());
            let signatures = Signature::extract(&types, &args, result, &[]).alone();
            return Ok((self.supply(Builtin::Unknown.symbol(), signatures), args.len()));
        }
        let Form::Call { symbol, .. } = self.global(name, text)? else {
            return Err(self.refuse(
                name,
                Wording::new(format!("`{text}` is a variable, and no constructor")),
            ));
        };
        let own = self.env.get(&self.term.symbols[symbol]).map(Entry::signature);
        // A `sig` in this notation gives a function, which takes one argument.
        let is_function =
            own.is_some_and(|own| own.types.head(own.result) == self.env.alphabet.function());
        Ok((
            symbol,
            own.map_or(0, |own| own.args.len()).max(usize::from(is_function && written > 0)),
        ))
    }

    pub fn wrong_count(&self, name: Span, [takes, has]: [usize; 2], span: Span) -> Refusal {
        let text = self.text(name);
        let wording = Wording::new(format!("the constructor `{text}` takes {}", arguments(takes)))
            .label(format!("here it has {}", arguments(has)))
            .maybe((takes > 1).then(|| {
                format!(
                    "they are written as one tuple, as in `{text} ({})`",
                    vec!["…"; takes].join(", ")
                )
            }));
        self.refuse(span, wording)
    }

    /// A constructor with its argument. Several are written as one tuple.
    pub fn built(&mut self, name: Span, args: &'a [TermId], span: Span) -> Done {
        let parts = match args {
            &[only] if let ast::Form::Tuple { items, .. } = &self.ast[only].form => items,
            _ => args,
        };
        let (symbol, count) = self.constructor(name, parts.len())?;
        if args.len() > 1 {
            let wording = Wording::new(format!(
                "the constructor `{}` is applied to {}",
                self.text(name),
                arguments(args.len())
            ));
            return Err(self.refuse(
                span,
                wording.note("a constructor takes at most one term, which may be a tuple"),
            ));
        }
        let parts = if count == 1 { args } else { parts };
        if parts.len() != count {
            return Err(self.wrong_count(name, [count, parts.len()], span));
        }
        self.call_of(symbol, parts, span);
        Ok(())
    }
}
