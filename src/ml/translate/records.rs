//! Records and the components of tuples. Each use brings a signature of its own.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::state::{Done, Refusal, Translator};
use super::values::is_cell;
use crate::answer::Wording;
use crate::env::Contents;
use crate::ml::basics::SHORT;
use crate::ml::constructs::Builtin;
use crate::ml::syntax::ast::{self, PatternId, TermId};
use crate::syntax::Span;
use crate::syntax::tree::Field;
use crate::types::{Con, Substitution, Ty, Types};
use crate::typing::{Name, Signature, Symbol, SymbolId};
use crate::watch::Halt;

/// A declared record type, and where some written fields stand among its own.
struct Declared<'a> {
    labels: &'a Arc<[Name]>,
    signature: &'a Signature,
    places: Vec<usize>,
}

impl<'a> Translator<'a> {
    /// The signature from the types of some fields to the record of just those.
    fn structural(&mut self, labels: &[Span], span: Span) -> Result<Signature, Refusal> {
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
        let args: Vec<Ty> = fields.iter().map(|&(_, ty)| ty).collect();
        Ok(Signature::extract(&types, &args, record, &[]))
    }

    fn of_fields(&mut self, labels: &[Span], span: Span) -> Result<SymbolId, Refusal> {
        if let &[only] = labels
            && is_cell(self.env, self.text(only))
        {
            return Ok(self.builtin(Builtin::Cell, 1, span)?);
        }
        let signature = self.structural(labels, span)?;
        let names = labels.iter().map(|&label| self.text(label).into()).collect();
        Ok(self
            .supply(Builtin::Record.about(names, (0..labels.len()).collect()), signature.alone()))
    }

    pub fn record_pattern(
        &mut self,
        fields: &[Field<PatternId>],
        span: Span,
    ) -> Result<SymbolId, Refusal> {
        self.of_fields(&fields.iter().map(|field| field.label).collect::<Vec<Span>>(), span)
    }

    /// The newest declared record type that has all of `written`; if `is_exact`, and no other label.
    fn declared(&mut self, written: &[Span], is_exact: bool) -> Option<Declared<'a>> {
        let notation = self.env.notation.as_ref()?;
        for &con in notation.records_with(self.text(*written.first()?)).iter().rev() {
            let Contents::Fields(labels, signature) = &**notation.contents(con)? else { continue };
            if is_exact && labels.len() != written.len() || !self.env.alphabet.is_declared(con) {
                continue;
            }
            let numbers: FxHashMap<&str, usize> =
                labels.iter().map(|label| &**label).zip(0..).collect();
            if let Some(places) =
                written.iter().map(|&label| numbers.get(self.text(label)).copied()).collect()
            {
                self.scope.imply(con);
                return Some(Declared { labels, signature, places });
            }
        }
        None
    }

    pub fn record(&mut self, base: Option<TermId>, fields: &[Field<TermId>], span: Span) -> Done {
        let labels: Vec<Span> = fields.iter().map(|field| field.label).collect();
        let symbol = match (self.declared(&labels, base.is_none()), base) {
            (None, None) => self.of_fields(&labels, span)?,
            (None, Some(_)) => {
                let wording = Wording::new("`with` needs a declared record type that has these labels")
                    .note("a record may have more fields than its type shows, so only a declared one can be copied");
                return Err(self.refuse(span, wording));
            }
            (Some(declared), _) => {
                self.scope.labels(&labels, span)?;
                let (builtin, signature) = match base {
                    Some(_) => (Builtin::Update, update(&declared)),
                    None => {
                        let args = declared
                            .places
                            .iter()
                            .map(|&place| declared.signature.args[place])
                            .collect();
                        (Builtin::Record, Signature { args, ..declared.signature.clone() })
                    }
                };
                self.supply(
                    builtin.about(declared.labels.clone(), declared.places),
                    signature.alone(),
                )
            }
        };
        let parts: Vec<TermId> =
            base.into_iter().chain(fields.iter().map(|field| field.value)).collect();
        self.call_of(symbol, &parts, span);
        Ok(())
    }

    pub fn field(&mut self, record: TermId, label: Span, span: Span) -> Done {
        if is_cell(self.env, self.text(label)) {
            return self.builtin_call(Builtin::Contents, &[record], span);
        }
        let mut signature = self.structural(&[label], label)?;
        std::mem::swap(&mut signature.args[0], &mut signature.result);
        let symbol = self.supply(Symbol::Projection(self.text(label).into()), signature.alone());
        self.call_of(symbol, &[record], span);
        Ok(())
    }

    /// Tuples of different lengths are unrelated, so `t.1` has a signature for each short length.
    pub fn component(&mut self, tuple: TermId, place: Span, span: Span) -> Done {
        let Some(number) = self.text(place).parse().ok().filter(|&number: &usize| number > 0)
        else {
            return Err(
                self.refuse(place, Wording::new("the components of a tuple are counted from 1"))
            );
        };
        let lengths = match &self.ast[tuple].form {
            ast::Form::Tuple { items, .. } if items.len() >= number => items.len()..=items.len(),
            _ => number.max(2)..=number.max(SHORT),
        };
        let mut signatures = Vec::new();
        for length in lengths {
            signatures.push(Arc::new(component(
                self.scope.tuple_constructor(length, place)?,
                length,
                number - 1,
            )));
        }
        let symbol = self
            .supply(Builtin::Component.about(Arc::default(), vec![number - 1]), signatures.into());
        self.call_of(symbol, &[tuple], span);
        Ok(())
    }
}

pub fn component(tuple: Con, length: usize, place: usize) -> Signature {
    let mut types = Types::default();
    let whole = types.pattern(tuple, length);
    Signature::extract(&types, &[whole], types.args(whole)[place], &[])
}

/// The copy may have other type arguments than the original, where no field that stays has those in it.
fn update(Declared { signature, places, .. }: &Declared) -> Signature {
    let mut types = signature.types.clone();
    let mut staying: Vec<Option<Ty>> = signature.args.iter().copied().map(Some).collect();
    for &place in places {
        staying[place] = None;
    }
    let kept = types.parts(staying.into_iter().flatten());
    let free = signature.params.iter().filter(|(param, _)| !kept.contains(param));
    let mut apart: Substitution = free.map(|&(param, _)| (param, types.param())).collect();
    let mut args = vec![apart.apply(&mut types, signature.result)];
    args.extend(places.iter().map(|&place| signature.args[place]));
    Signature::extract(&types, &args, signature.result, &[])
}
