//! Literals, operators, lists, tuples and records, as calls of symbols.
//!
//! A record needs no declaration: each one, and each projection, brings a signature of its own.

use super::reader::{Access, Reader, Step};
use crate::answer::{Error, Problem};
use crate::env::Sequence;
use crate::syntax::Span;
use crate::syntax::tree::{Field, TermId};
use crate::types::{Con, Ty, Types};
use crate::typing::{Form, Literal, Signature, Symbol, SymbolId};
use crate::watch::Halt;

/// The symbol for an operator, however that is spelled.
fn operator_symbol(sign: &str) -> Symbol {
    let usual = match sign {
        "−" => "-",
        "×" => "*",
        "¬" => "!",
        "∧" => "&&",
        "∨" => "||",
        "≠" => "!=",
        "⟨" | "〈" => "<",
        "⟩" | "〉" => ">",
        ":>" | "≥" | "⪰" => ">=",
        "<:" | "≤" | "⪯" => "<=",
        _ => sign,
    };
    Symbol::Operator(usual.into())
}

impl Reader<'_> {
    pub fn operation(&mut self, sign: Span, operands: &[TermId], span: Span) -> Result<(), Error> {
        let count = operands.len() as u32;
        let symbol = self.taking(&operator_symbol(self.call.text(sign)), count, sign)?;
        self.push(Form::Call { symbol, count }, span);
        self.schedule(operands);
        Ok(())
    }

    pub fn conditional(&mut self, parts: [TermId; 3], span: Span) -> Result<(), Error> {
        let symbol = self.taking(&Symbol::Named("if".into()), 3, span)?;
        self.push(Form::Call { symbol, count: 3 }, span);
        self.schedule(&parts);
        Ok(())
    }

    pub fn literal(&mut self, kind: Literal, span: Span) -> Result<(), Error> {
        let symbol = self.implied(&Symbol::Literal(kind), span)?;
        self.push(Form::Call { symbol, count: 0 }, span);
        Ok(())
    }

    /// The symbol that notation stands for, which must take just `count` arguments.
    fn taking(&mut self, symbol: &Symbol, count: u32, span: Span) -> Result<SymbolId, Error> {
        let (number, count) = (self.implied(symbol, span)?, count as usize);
        match (self.own_arity(symbol), self.signatures(symbol)) {
            (Some(arity), _) if arity != count => {
                Err(self.call.error(span, Problem::OwnArity(symbol.spelling(), [arity, count])))
            }
            (None, Some(all)) if all.iter().all(|own| own.args.len() != count) => {
                Err(self.no_such_arity(symbol, all, count, span))
            }
            _ => Ok(number),
        }
    }

    /// Reads a numeral as a literal, and says whether it is one. With `args`, which end where `span`
    /// does, it is applied like any other term.
    pub fn numeral(
        &mut self,
        name: Span,
        span: Span,
        args: Option<&[TermId]>,
    ) -> Result<bool, Error> {
        let text = self.call.text(name);
        if !text.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(false);
        }
        let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let kind = match text.split_once('.') {
            None if is_digits(text) => Some(Literal::Integer),
            Some((whole, fraction)) if is_digits(whole) && is_digits(fraction) => {
                Some(Literal::Decimal)
            }
            _ => None,
        };
        if !kind.map_or_else(
            || self.extension.is_imported(self.env),
            |kind| self.env.get(&Symbol::Literal(kind)).is_some(),
        ) {
            return Ok(false);
        }
        if let Some(args) = args {
            self.apply(span, args)?;
        }
        match kind {
            Some(kind) => self.literal(kind, name)?,
            None => self.extension.numeral(self, name)?,
        }
        Ok(true)
    }

    /// Schedules `items`, each but the first after a call of `link` that covers all from there on.
    fn chain(&mut self, link: Form, rest: Sequence, items: &[TermId], span: Span) {
        for (at, &item) in items.iter().enumerate().rev() {
            self.steps.push(Step::Read(item));
            if at > 0 {
                self.steps.push(Step::Rest(
                    link,
                    rest,
                    Span { start: self.call.tree[item].span.start, ..span },
                ));
            }
        }
        self.push_sequence(link, Sequence::Whole, span);
    }

    pub fn list(&mut self, items: &[TermId], span: Span) -> Result<(), Error> {
        let nil =
            Form::Call { symbol: self.taking(&Symbol::Named("nil".into()), 0, span)?, count: 0 };
        if items.is_empty() {
            self.push_sequence(nil, Sequence::Whole, span);
            return Ok(());
        }
        let cons =
            Form::Call { symbol: self.taking(&Symbol::Named("cons".into()), 2, span)?, count: 2 };
        self.steps.push(Step::Rest(
            nil,
            Sequence::RestOfList,
            Span { start: span.end - 1, ..span },
        ));
        self.chain(cons, Sequence::RestOfList, items, span);
        Ok(())
    }

    pub fn tuple(&mut self, items: &[TermId], span: Span) -> Result<(), Error> {
        let Some((&last, others)) = items.split_last() else {
            return Err(self.call.error(span, Problem::EmptyBrackets));
        };
        let pair =
            Form::Call { symbol: self.taking(&Symbol::Named("pair".into()), 2, span)?, count: 2 };
        self.steps.push(Step::Read(last));
        self.chain(pair, Sequence::RestOfTuple, others, span);
        Ok(())
    }

    /// A record with a new parameter for each label: their arena, the record, and the parameters.
    fn open_record(&mut self, labels: &[Span], span: Span) -> Result<(Types, Ty, Vec<Ty>), Error> {
        let mut types = Types::default();
        let fields: Vec<(Con, Ty)> = self
            .scope
            .labels(labels, span)?
            .into_iter()
            .map(|label| (label, types.param()))
            .collect();
        let record = self
            .scope
            .alphabet()
            .record(&mut types, &fields)
            .ok_or_else(|| self.call.halted(Halt::Fault))?;
        Ok((types, record, fields.into_iter().map(|(_, param)| param).collect()))
    }

    /// `{x = t, y = u}` has the signature `'a * 'b -> {x : 'a, y : 'b}`.
    pub fn record(&mut self, fields: &[Field<TermId>], span: Span) -> Result<(), Error> {
        let labels: Vec<Span> = fields.iter().map(|field| field.label).collect();
        let (types, record, params) = self.open_record(&labels, span)?;
        let symbol =
            self.supply(Symbol::Record, Signature::extract(&types, &params, record, &[]).alone());
        self.push(Form::Call { symbol, count: fields.len() as u32 }, span);
        self.steps.extend(fields.iter().rev().map(|field| Step::Read(field.value)));
        Ok(())
    }

    /// `t.x` has the signature `{x : 'a} -> 'a`.
    pub fn projection(&mut self, label: Span) -> Result<Signature, Error> {
        let (types, record, params) = self.open_record(&[label], label)?;
        Ok(Signature::extract(&types, &[record], params[0], &[]))
    }

    /// `t.x.y` or `t.x.m(…)`.
    pub fn written_member(&mut self, receiver: TermId, access: Access) -> Result<(), Error> {
        let (call, owner) = (self.call, &self.call.tree[receiver]);
        if owner.is_name()
            && !self.starts_with_value(call.text(owner.span))
            && self.extension.static_call(self, owner.span, access)?
        {
            return Ok(());
        }
        // The lexer has made one name of `x.y`, whose last part is the outermost subterm.
        let (mut access, start) = (access, access.name.start);
        while let Some(dot) = call.text(access.name).rfind('.') {
            let end = start + dot as u32;
            self.member(Access { name: Span { start: end + 1, ..access.name }, ..access })?;
            access = Access {
                name: Span { start, end },
                type_args: &[],
                args: None,
                span: Span { end, ..owner.span },
            };
        }
        self.member(access)?;
        self.steps.push(Step::Read(receiver));
        Ok(())
    }

    /// A field or a method of whatever is read next.
    pub fn member(&mut self, access: Access) -> Result<(), Error> {
        let Access { name, span, args, .. } = access;
        if let Some(args) = args {
            if self.extension.method_call(self, access)? {
                return Ok(());
            } else if args.is_empty() || !access.type_args.is_empty() {
                return Err(self.call.error(name, Problem::NoImport));
            }
            self.apply(span, args)?;
        }
        let text = self.call.text(name);
        let mut signatures = self.extension.fields(self, text);
        // Of two misses the later is shown, and that should be the field of a class.
        signatures.insert(0, self.projection(name)?.into());
        let symbol = self.supply(Symbol::Projection(text.into()), signatures.into());
        self.push(Form::Call { symbol, count: 1 }, Span { end: name.end, ..span });
        Ok(())
    }
}
