//! The commands that change declarations. Each makes its edits, and takes them back if it fails.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::declarations::{Declarations, Edit, Entry, shape};
use super::elaborate::Scope;
use super::printer::Printer;
use super::{Call, Session};
use crate::answer::{Answer, Body, Error, Problem, Role, listed};
use crate::limits;
use crate::syntax::Span;
use crate::syntax::tree::{Chain, Declaration, Expr, Shape};
use crate::types::{Con, Dir, Types, Variance, Violation};
use crate::typing::Signature;

pub struct Change<'a> {
    call: &'a Call<'a>,
    declarations: &'a mut Declarations,
    /// The edits that take back what was done so far.
    inverse: Vec<Edit>,
    remarks: Vec<String>,
}

impl Session {
    pub(super) fn change(
        &mut self,
        call: &Call,
        make: impl FnOnce(&mut Change) -> Result<(), Error>,
    ) -> Result<Answer, Error> {
        let mut change = Change {
            call,
            declarations: &mut self.declarations,
            inverse: Vec::new(),
            remarks: Vec::new(),
        };
        let made = make(&mut change);
        let Change { inverse, remarks, .. } = change;
        if let Err(error) = made {
            self.declarations.revert(inverse);
            return Err(error);
        }
        self.history.record(call.source.quote(call.source.span, 60), inverse);
        Ok(Answer::ok(Body::Declared(remarks)))
    }
}

impl Change<'_> {
    fn edit(&mut self, edit: Edit) {
        self.inverse.push(self.declarations.apply(edit));
    }

    fn remark(&mut self, one: &str, many: &str, items: &[String]) {
        let most = if self.call.whole { usize::MAX } else { 40 };
        let heading = if items.len() == 1 { one } else { many };
        self.remarks.extend(
            (!items.is_empty()).then(|| format!("{heading}: {}", listed(items, ", ", most))),
        );
    }

    /// The variance that is written; `None` for a bare name.
    fn written(&self, item: &Declaration) -> Result<Option<Vec<Variance>>, Error> {
        let too_many = || {
            self.call.error(
                item.span,
                Problem::Limit { what: "arguments of a type constructor", most: limits::ARITY },
            )
        };
        match &item.shape {
            Shape::Bare => Ok(None),
            Shape::Variance(variance) if variance.len() > limits::ARITY => Err(too_many()),
            Shape::Variance(variance) => Ok(Some(variance.clone())),
            Shape::Arity(span)
                if !self.call.text(*span).bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                Err(self.call.error(*span, Problem::NotAnArity))
            }
            Shape::Arity(span) => {
                let arity =
                    self.call.text(*span).parse().ok().filter(|&arity| arity <= limits::ARITY);
                Ok(Some(vec![Variance::Co; arity.ok_or_else(too_many)?]))
            }
        }
    }

    fn add_type(&mut self, name: Span, variance: Vec<Variance>) -> Result<Con, Error> {
        if self.declarations.alphabet.len() >= limits::TYPES {
            return Err(self
                .call
                .error(name, Problem::Limit { what: "types in a session", most: limits::TYPES }));
        }
        let con = self.declarations.alphabet.add(self.call.text(name), variance);
        self.inverse.push(Edit::Declared(con, false));
        Ok(con)
    }

    /// Adds an edge unless it is there, and says whether it did.
    fn add_edge(&mut self, low: Con, high: Con, span: Span) -> Result<bool, Error> {
        if low == high || self.declarations.alphabet.has_edge(low, high) {
            return Ok(false);
        }
        if self.declarations.alphabet.edge_count() >= limits::EDGES {
            return Err(self.call.error(
                span,
                Problem::Limit { what: "order facts in a session", most: limits::EDGES },
            ));
        }
        self.edit(Edit::Edge(low, high, true));
        Ok(true)
    }

    fn check_unused(&self, con: Con, span: Span, dropping: bool) -> Result<(), Error> {
        let declarations = &*self.declarations;
        declarations.symbols.iter().find(|(_, entry)| entry.signature.mentions(con)).map_or(
            Ok(()),
            |(name, entry)| {
                let (by, name) = (
                    declarations.command(name, entry, false),
                    declarations.alphabet.name(con).to_owned(),
                );
                Err(self.call.error(span, Problem::InUse { name, by, dropping }))
            },
        )
    }

    pub fn types(&mut self, items: &[Box<Declaration>]) -> Result<(), Error> {
        let (mut changed, mut seen) = (Vec::new(), FxHashMap::default());
        for item in items {
            let (name, variance) =
                (self.call.text(item.name), self.written(item)?.unwrap_or_default());
            if items.len() > 1 && *seen.entry(name).or_insert_with(|| variance.clone()) != variance
            {
                return Err(self.call.error(item.span, Problem::DeclaredTwice(name.to_owned())));
            }
            match self.declarations.alphabet.find(name) {
                None => _ = self.add_type(item.name, variance)?,
                Some(con) if self.declarations.alphabet.variance(con) == variance => {}
                Some(con) => {
                    if self.declarations.alphabet.arity(con) != variance.len() {
                        self.check_unused(con, item.span, false)?;
                    }
                    changed.push((con, item.span, self.declarations.constructor(con)));
                    self.edit(Edit::Variance(con, variance));
                }
            }
        }
        // Only now: two changes together may be valid where either alone is not.
        let mut remarks = Vec::new();
        for (con, span, before) in changed {
            self.declarations
                .alphabet
                .check_constructor(con)
                .map_err(|violation| self.refusal(span, &violation))?;
            remarks.push(format!("{} (was {before})", self.declarations.constructor(con)));
        }
        self.remark("changed", "changed", &remarks);
        Ok(())
    }

    pub fn order(&mut self, chains: &[Box<Chain<Box<Declaration>>>]) -> Result<(), Error> {
        let items = || chains.iter().flat_map(|chain| chain.items());
        // A new name has the shape written anywhere in the command, variance before mere arity.
        let mut shapes = FxHashMap::default();
        for item in items() {
            let Some(variance) = self.written(item)? else { continue };
            let known = shapes.entry(self.call.text(item.name)).or_insert_with(|| variance.clone());
            if matches!(item.shape, Shape::Variance(_)) {
                *known = variance;
            }
        }
        let mut new = Vec::new();
        for item in items() {
            let name = self.call.text(item.name);
            let con = match self.declarations.alphabet.find(name) {
                Some(con) => con,
                None => *new
                    .push_mut(self.add_type(item.name, shapes.remove(name).unwrap_or_default())?),
            };
            let declared = self.declarations.alphabet.variance(con);
            let differs = |written: &Vec<Variance>| {
                written.len() != declared.len()
                    || matches!(item.shape, Shape::Variance(_)) && written != declared
            };
            if let Some(written) = self.written(item)?.filter(differs) {
                let [declared, written] = [declared, &written].map(|variance| {
                    if variance.is_empty() { format!("{name}/0") } else { shape(name, variance) }
                });
                return Err(self
                    .call
                    .error(item.span, Problem::ShapeDiffers { declared, written }));
            }
        }
        for (low, high) in chains.iter().flat_map(|chain| chain.pairs()) {
            let span = low.span.to(high.span);
            let (low, high) = (
                self.declarations.find_type(self.call, low.name, 0)?,
                self.declarations.find_type(self.call, high.name, 0)?,
            );
            if self.add_edge(low, high, span)? {
                self.declarations
                    .alphabet
                    .check_edge(low, high)
                    .map_err(|violation| self.refusal(span, &violation))?;
            }
        }
        let new: Vec<String> =
            new.into_iter().map(|con| self.declarations.constructor(con)).collect();
        self.remark("new type", "new types", &new);
        Ok(())
    }

    fn refusal(&self, span: Span, violation: &Violation) -> Error {
        let (alphabet, mut arena) = (&self.declarations.alphabet, Types::default());
        let example = violation.counterexample(alphabet, &mut arena);
        let mut printer = Printer::new(alphabet, &arena, &[], false);
        let types = example.map(|ty| printer.ty(ty));
        let name = |con: &Con| alphabet.name(*con).to_owned();
        let problem = match *violation {
            Violation::Cycle(ref chain) => {
                Problem::Cycle { chain: chain.iter().map(name).collect(), types }
            }
            Violation::Arity(triple) => Problem::Incompatible {
                triple: triple.map(|con| (name(&con), alphabet.arity(con))),
                types,
            },
            Violation::Variance { low, high, argument } => {
                let signs = |con: Con| {
                    alphabet
                        .variance(con)
                        .iter()
                        .map(|variance| variance.sign())
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                let [low, high] = [low, high].map(|con| format!("{}({})", name(&con), signs(con)));
                Problem::Variance { low, high, argument, types }
            }
        };
        self.call.error(span, problem)
    }

    pub fn symbols(
        &mut self,
        role: Role,
        names: &[Span],
        args: &[Expr],
        result: Expr,
    ) -> Result<(), Error> {
        let mut scope = Scope::new(self.declarations, self.call);
        let args = args.iter().map(|&arg| scope.ty(arg)).collect::<Result<_, _>>()?;
        let result = scope.ty(result)?;
        let (types, params) = scope.finish();
        let entry = Entry { role, signature: Arc::new(Signature { types, args, result, params }) };
        let mut replaced = Vec::new();
        for &span in names {
            let name = self.call.text(span);
            match self.declarations.symbols.get(name) {
                Some(old) if old.role != role => {
                    return Err(self
                        .call
                        .error(span, Problem::NameTaken(name.to_owned(), old.role)));
                }
                Some(old) => replaced.push(format!(
                    "{name} : {}",
                    self.declarations.signature(&old.signature, false)
                )),
                None => {}
            }
            self.edit(Edit::Symbol(Box::new((
                name.to_owned(),
                Some((self.declarations.symbols.len(), entry.clone())),
            ))));
        }
        self.remark("replaces", "replaces", &replaced);
        Ok(())
    }

    pub fn drop_type(&mut self, name: Span) -> Result<(), Error> {
        let con = self.declarations.find_declared(self.call, name)?;
        self.check_unused(con, name, true)?;
        let [below, above] =
            Dir::BOTH.map(|dir| self.declarations.alphabet.neighbours(con, dir).to_vec());
        below.iter().rev().for_each(|&low| self.edit(Edit::Edge(low, con, false)));
        above.iter().rev().for_each(|&high| self.edit(Edit::Edge(con, high, false)));
        self.edit(Edit::Declared(con, false));
        for low in below.into_iter().filter(|_| !above.is_empty()) {
            let still: rustc_hash::FxHashSet<Con> =
                self.declarations.alphabet.reach(low, Dir::Up).into_iter().collect();
            for &high in above.iter().filter(|high| !still.contains(high)) {
                self.add_edge(low, high, name)?;
            }
        }
        Ok(())
    }

    pub fn drop_edge(&mut self, low_name: Span, high_name: Span) -> Result<(), Error> {
        let (low, high) = (
            self.declarations.find_declared(self.call, low_name)?,
            self.declarations.find_declared(self.call, high_name)?,
        );
        let declared = self.declarations.alphabet.has_edge(low, high);
        if declared {
            self.edit(Edit::Edge(low, high, false));
        }
        let alphabet = &self.declarations.alphabet;
        let chain: Vec<String> = alphabet
            .chain(low, high)
            .into_iter()
            .flatten()
            .map(|con| alphabet.name(con).to_owned())
            .collect();
        if !declared {
            let [low, high] = [low, high].map(|con| alphabet.name(con).to_owned());
            return Err(self
                .call
                .error(low_name.to(high_name), Problem::NoSuchEdge { low, high, chain }));
        }
        self.remarks.extend(
            (!chain.is_empty())
                .then(|| format!("it still follows from {}", listed(&chain, " ≤ ", 12))),
        );
        Ok(())
    }

    pub fn drop_symbol(&mut self, role: Role, span: Span) -> Result<(), Error> {
        let name = self.call.text(span);
        if self.declarations.symbols.get(name).is_none_or(|entry| entry.role != role) {
            let (what, list) = if role == Role::Sig {
                ("function symbol", "show sigs")
            } else {
                ("variable", "show vars")
            };
            return Err(self.call.unknown(span, what, self.declarations.names(role), list));
        }
        self.edit(Edit::Symbol(Box::new((name.to_owned(), None))));
        Ok(())
    }

    pub fn reset(&mut self) -> Result<(), Error> {
        self.edit(Edit::Everything(Box::default()));
        Ok(())
    }
}
