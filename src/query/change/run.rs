//! One change to the declarations: it makes its edits, re-validates, and takes them back if it fails.

use rustc_hash::FxHashSet;

use super::reread::{read_again, unsettled_definitions};
use crate::answer::{self, Detail, Error, Limit, Note, Problem, Purpose, Remark};
use crate::env::{Breakage, Broken, Edit, Entry, Env, Overlay, Reach, Role, Traits};
use crate::limits;
use crate::query::call::Call;
use crate::query::explain::fault::explain;
use crate::query::present::{describe, printer, refusal};
use crate::solve::Effort;
use crate::syntax::Span;
use crate::types::{Con, Fact, Nature, Variance, Violation};
use crate::typing::{Name, Symbol, stored};
use crate::watch::Watch;

/// What a change did, and the edits that take it back.
pub struct Made {
    pub remarks: Vec<Remark>,
    pub notes: Vec<Note>,
    pub inverse: Vec<Edit>,
}

pub struct Change<'a> {
    pub call: &'a Call<'a>,
    pub env: &'a mut Env,
    pub reach: Reach,
    /// For the rules of the alphabet, which always end. The time limit is for solving.
    pub watch: Watch,
    pub new_types: Vec<Con>,
    /// Definitions into whose text the change has put a name.
    pub respelled: Vec<Symbol>,
    pub made: Made,
    before: Option<Traits>,
}

impl<'a> Change<'a> {
    /// Runs `make` as one change.
    pub fn run(
        env: &'a mut Env,
        call: &'a Call<'a>,
        make: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<Made, Error> {
        let before = env.traits();
        Self::attempt(env, call, before, |change| make(change).and_then(|()| change.finish()))
    }

    /// The same for a change that only adds new names, and leaves the `Traits` of the alphabet as they are. No
    /// declaration can tell it has happened, so none is checked again.
    pub fn add(
        env: &'a mut Env,
        call: &'a Call<'a>,
        make: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<Made, Error> {
        Self::attempt(env, call, None, |change| make(change).and_then(|()| change.check_room()))
    }

    fn attempt(
        env: &'a mut Env,
        call: &'a Call<'a>,
        before: Option<Traits>,
        make: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<Made, Error> {
        let made = Made { remarks: Vec::new(), notes: Vec::new(), inverse: Vec::with_capacity(1) };
        let mut change = Self {
            call,
            before,
            env,
            reach: Reach::default(),
            watch: call.watch.untimed(),
            new_types: Vec::new(),
            respelled: Vec::new(),
            made,
        };
        match make(&mut change) {
            Ok(()) => Ok(change.made),
            Err(error) => {
                change.env.revert(change.made.inverse);
                Err(error)
            }
        }
    }

    /// Notices a change that only puts types that nothing uses below others, as a new class does.
    fn narrow_reach(&mut self) {
        if self.before.is_none() || self.reach.narrows || self.reach.ends {
            return;
        }
        let (env, mut leaves) = (&*self.env, Vec::new());
        let new: FxHashSet<Con> = self.new_types.iter().copied().collect();
        for edit in &self.made.inverse {
            match *edit {
                Edit::Fact(low, _, None) if new.contains(&low) || env.is_fresh_leaf(low) => {
                    leaves.push(low)
                }
                Edit::Withdraw(con) if env.alphabet.function() != Some(con) => {}
                _ => return,
            }
        }
        self.reach.types = leaves.into();
        self.reach.only_leaves = true;
    }

    fn check_room(&self) -> Result<(), Error> {
        let is_new =
            |edit: &Edit| matches!(edit, Edit::Withdraw(_) | Edit::Fact(..) | Edit::Symbol(_));
        if self.env.bytes() > limits::DECLARATION_BYTES
            && self.made.inverse.iter().any(is_new)
            && !self.reach.narrows
        {
            return Err(self.call.refuse(Problem::Limit(Limit::DeclarationBytes)));
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.check_room()?;
        let misread = self.reread();
        self.narrow_reach();
        let changed =
            self.env.revalidate(&self.reach, self.before, &mut self.made.inverse, &self.call.watch);
        let changed = changed.map_err(|broken| self.broken(*broken))?;
        // Only now, as a definition that has lost its type has more to say.
        misread?;
        let (env, detail) = (&*self.env, self.call.detail);
        let new = self.new_types.iter().map(|&con| describe::shape(&env.alphabet, con)).collect();
        self.made
            .remarks
            .splice(..0, (!self.new_types.is_empty()).then_some(Remark::NewTypes(new)));
        let mut inferred = Vec::new();
        let visible = changed.iter().filter(|name| !env.is_hidden(name));
        for (name, entry) in visible.filter_map(|name| env.get_with_symbol(name)) {
            inferred.extend(
                describe::signatures(env, entry, detail)
                    .into_iter()
                    .map(|own| (name.spelling(), own)),
            );
        }
        if !inferred.is_empty() {
            self.made.remarks.push(Remark::Inferred(inferred));
        }
        Ok(())
    }

    /// Gives each definition the meaning that its text has after the change.
    fn reread(&mut self) -> Result<(), Error> {
        let mut names = unsettled_definitions(self.env, self.call, &self.made.inverse);
        names.append(&mut self.respelled);
        for name in names {
            self.spend(1)?;
            let (entry, overlay) = read_again(self.env, self.call, &name).map_err(|error| {
                let how = answer::Broken::Misread(Box::new(error));
                self.call.refuse(Problem::Breaks(name.spelling(), how))
            })?;
            self.adopt(&overlay, self.call.proper)?;
            self.reach.definitions.push(name.clone());
            self.edit(Edit::symbol(name, Some(entry)));
        }
        Ok(())
    }

    fn broken(&self, Broken { name, breakage }: Broken) -> Error {
        let env = &*self.env;
        let broken = match breakage {
            Breakage::Bounds(signature) => {
                answer::Broken::Bounds(printer::signature(&env.alphabet, &signature, Detail::Brief))
            }
            Breakage::Cycle(names) => {
                answer::Broken::Cycle(names.iter().map(Symbol::spelling).collect())
            }
            Breakage::Barrier(barrier) => {
                answer::Broken::Refused(Box::new(refusal::barrier(env, Some(&name), barrier)))
            }
            Breakage::IllTyped(mut query, refutation) => {
                let (explanation, _) = explain(
                    env,
                    &mut query,
                    refutation,
                    Effort::Brief,
                    Detail::Brief,
                    &self.call.watch.renewed(),
                );
                answer::Broken::IllTyped(Box::new(explanation))
            }
        };
        self.call.refuse(Problem::Breaks(name.spelling(), broken))
    }

    pub fn edit(&mut self, edit: Edit) {
        self.made.inverse.push(self.env.apply(edit));
    }

    /// Counts work, so that a long change can be interrupted.
    pub fn spend(&self, steps: usize) -> Result<(), Error> {
        self.watch.spend(steps).map_err(|halt| self.call.refuse(Problem::Halted(halt)))
    }

    pub fn refusal(&self, span: Span, violation: &Violation) -> Error {
        self.call.error(span, refusal::violation(&self.env.alphabet, violation))
    }

    pub fn add_type(
        &mut self,
        name: &str,
        span: Span,
        variance: Vec<Variance>,
    ) -> Result<Con, Error> {
        if self.env.alphabet.len() >= limits::TYPES {
            return Err(self.call.error(span, Problem::Limit(Limit::Types)));
        }
        self.take_from_alias(name, span)?;
        let (con, inverse) = self.env.add_type(name, stored::nature(name), variance);
        self.made.inverse.push(inverse);
        self.reach.types.push(con);
        Ok(con)
    }

    /// Frees `name` for a type, or refuses. Only what an import made of a class's own name gives way.
    fn take_from_alias(&mut self, name: &str, span: Span) -> Result<(), Error> {
        let Some((key, alias)) = self.env.alias(name) else { return Ok(()) };
        let named = alias.signature().types.head(alias.signature().result);
        let is_ending = self.env.alphabet.ending_in(name).any(|con| Some(con) == named);
        if alias.role == Role::ShortName && is_ending {
            self.edit(Edit::symbol(key.clone(), None));
            return Ok(());
        }
        let error = self.call.error(span, Problem::NameInUse(name.into()));
        Err(error.offering(Purpose::DropFirst, [format!("drop alias {name}")]))
    }

    /// Declares what reading some text has added to `overlay`, under the same numbers.
    pub fn adopt(&mut self, overlay: &Overlay, span: Span) -> Result<(), Error> {
        let extended = overlay.over(self.env);
        let added = (self.env.alphabet.slots()..extended.slots()).map(Con::new);
        let added: Vec<(Name, Nature, usize)> = added
            .map(|con| (extended.name(con).clone(), extended.nature(con), extended.arity(con)))
            .collect();
        for (name, nature, arity) in added {
            if &*name == Con::FUNCTION {
                self.declare_function(span)?;
                continue;
            }
            // A new label changes no inferred signature, but the first order between types may.
            let (con, inverse) = self.env.add_type(&name, nature, vec![Variance::Co; arity]);
            self.made.inverse.push(inverse);
            let mut facts = self.env.alphabet.implied_facts(con).peekable();
            if facts.peek().is_none() {
                self.reach.types.push(con);
            }
            for (low, high) in facts {
                self.edit(Edit::Fact(low, high, Some(Fact::ByPosition)));
            }
        }
        Ok(())
    }

    /// Puts `entry` under `name`, and has all that it may affect checked.
    pub fn set_entry(&mut self, name: Symbol, entry: Option<Entry>) {
        if self.env.get(&name).is_some() {
            self.reach.definitions.push(name.clone());
            self.reach.symbols.push(name.clone());
        }
        self.edit(Edit::symbol(name, entry));
    }

    /// Declares `fn(-, +)` unless that name is taken.
    pub fn declare_function(&mut self, span: Span) -> Result<(), Error> {
        if self.env.alphabet.find(Con::FUNCTION).is_none() {
            let con = self.add_type(Con::FUNCTION, span, Variance::FUNCTION.into())?;
            self.new_types.push(con);
        }
        Ok(())
    }
}
