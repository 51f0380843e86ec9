//! The paper's `ineq`: one inequation for each subterm, from what it has to what is asked of it.
//!
//! | Subterm | It has | It asks |
//! |---|---|---|
//! | x | Γ(x) | |
//! | f(t₁, …) | the result of a new copy of f's signature, whose bounds it adds | σᵢ of tᵢ |
//! | t(u) | β | fn(α, β) of t, and α of u |
//! | fun(x) -> t | fn(α, β) | β of t, with x : α |
//! | let x = t in u | β | α of t, and β of u; each use of x has a new copy of t's scheme |
//! | (t : τ) | τ | τ of t |
//!
//! `patterns` has the rules for matching, and `groups` those for a `let` with patterns. A new typing rule is a new `Form`, and its case in `Walk::visit`.

use std::rc::Rc;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::choice::{Choice, Ports, Skeleton};
use super::instance::Instance;
use super::rules::{Generalised, Obstacle, Options, Root, Rules, Scheme, Schemes};
use super::signature::Signature;
use super::signatures::Signatures;
use super::sites::{Frame, FrameId, Place, Site, SiteId, Sites};
use super::symbol::Symbol;
use super::term::{BinderId, Form, Group, SubtermId, SymbolId};
use crate::limits;
use crate::types::{Enclosure, Images, Inequation, Substitution, Ty, Types};
use crate::watch::{Halt, room_for};

/// What a variable stands for.
#[derive(Clone)]
pub(super) enum Value {
    /// The variable occurs nowhere.
    Unused,
    Unset,
    Type(Ty),
    Local(Rc<Local>),
}

/// The value of a `let`.
pub(super) struct Local {
    pub generalised: Generalised,
    /// Where its text starts; `None` if a use cannot be typed by that.
    pub start: Option<SubtermId>,
    /// The parameters of its scheme that are new at each use.
    pub own: Vec<Ty>,
}

/// What the walk knows inside one frame.
#[derive(Clone)]
pub(super) struct Scope {
    pub values: IndexVec<BinderId, Value>,
    /// For a definition: the copies of the types written in it.
    images: Option<Images>,
    /// The argument types and the result of the symbol being defined.
    own: (Vec<Ty>, Ty),
    /// The subterm that comes next.
    cursor: SubtermId,
}

/// The value of a `let` or the body of a confining `fun`, while it is being walked.
pub(super) struct Unfinished {
    ty: Ty,
    start: SubtermId,
    /// Where its inequations start in `Walk::local_system`, and its choices among all.
    first_inequation: usize,
    pub first_choice: usize,
}

/// What is still to do in a frame.
pub(super) enum Pending {
    /// The next subterm, with the type that is asked of it.
    Visit(Ty, Option<(SiteId, Place)>),
    /// The next subterm is a pattern in this site. It is given the first type. Under an `as`, the second is
    /// that of the value which its parts would build again.
    Take(Ty, Option<Ty>, SiteId),
    StartGroup(Group, SiteId),
    EndGroup(Group),
    StartValue(BinderId, SiteId),
    EndValue(BinderId),
    /// The body of this `fun` is over, and gives it this result.
    Confine(SiteId, Ty),
}

pub(super) struct Walk<'a> {
    pub rules: &'a Rules<'a>,
    pub types: &'a mut Types,
    pub skeleton: Skeleton,
    pub sites: Sites,
    pub scopes: IndexVec<FrameId, Scope>,
    pub pending: Vec<(FrameId, Pending)>,
    /// Innermost last.
    pub unfinished: Vec<Unfinished>,
    /// Their inequations, in which each finished value is replaced by its residue.
    pub local_system: Vec<Inequation>,
    pub images: Vec<Ty>,
}

/// ineq(Γ, term : expected). `types` must start as the term's own arena.
pub fn ineq(rules: &Rules, types: &mut Types, root: Root) -> Result<(Skeleton, Sites), Obstacle> {
    let count = root.term.subterms.len();
    let mut walk = Walk {
        rules,
        types,
        skeleton: Skeleton { system: Vec::with_capacity(count), choices: Vec::new() },
        sites: Sites { all: IndexVec::with_capacity(count), ..Sites::default() },
        scopes: IndexVec::with_capacity(1),
        pending: Vec::with_capacity(16),
        unfinished: Vec::new(),
        local_system: Vec::new(),
        images: Vec::with_capacity(16),
    };
    let frame = walk.enter(&root, None, Vec::new())?;
    walk.pending.push((frame, Pending::Visit(root.expected, None)));
    while let Some((frame, next)) = walk.pending.pop() {
        match next {
            Pending::Visit(asked, parent) => walk.visit(frame, asked, parent)?,
            Pending::Take(given, rebuilt, parent) => walk.take(frame, given, rebuilt, parent)?,
            Pending::StartGroup(group, site) => walk.start_group(frame, group, site),
            Pending::EndGroup(group) => walk.end_group(frame, group)?,
            Pending::StartValue(binder, site) => walk.start_value(frame, binder, site),
            Pending::EndValue(binder) => walk.end_value(frame, binder)?,
            Pending::Confine(site, result) => walk.confine(site, result)?,
        }
    }
    walk.sites.inequations = walk.skeleton.system.len();
    Ok((walk.skeleton, walk.sites))
}

/// The signatures that take `count` arguments; if there are none, those that take more.
fn fitting(signatures: &Signatures, count: usize) -> Option<Signatures> {
    let is_exact = |signature: &&Arc<Signature>| signature.args.len() == count;
    if signatures.iter().all(|signature| is_exact(&signature)) {
        return Some(signatures.clone());
    }
    let mut found: Vec<Arc<Signature>> = signatures.iter().filter(is_exact).cloned().collect();
    if found.is_empty() {
        found.extend(signatures.iter().filter(|signature| signature.args.len() > count).cloned());
    }
    (!found.is_empty()).then(|| found.into())
}

impl Walk<'_> {
    fn enter(
        &mut self,
        root: &Root,
        definition: Option<Symbol>,
        path: Vec<SubtermId>,
    ) -> Result<FrameId, Obstacle> {
        let term = root.term;
        let mut signatures = IndexVec::with_capacity(term.symbols.len());
        for (symbol, name) in term.symbols.iter_enumerated() {
            signatures.push(match term.supplied.get(&symbol) {
                Some(supplied) => Some(supplied.signatures.clone()),
                None if Some(name) == root.own => None,
                None => Some(
                    self.rules
                        .library
                        .signatures(name)
                        .ok_or_else(|| Obstacle::Unknown(name.clone()))?,
                ),
            });
        }
        let mut values = index_vec::index_vec![Value::Unused; term.binders.len()];
        for form in &term.subterms {
            if let Form::Variable(binder) = *form {
                values[binder] = Value::Unset;
            }
        }
        for (&binder, &ty) in term.free.iter().zip(root.context) {
            values[binder] = Value::Type(ty);
        }
        let own = (root.own.map_or_else(Vec::new, |_| root.context.to_vec()), root.expected);
        self.scopes.push(Scope { values, images: None, own, cursor: SubtermId::new(0) });
        Ok(self.sites.frames.push(Frame { definition, term: term.clone(), signatures, path }))
    }

    pub(super) fn add(&mut self, pair: Inequation) {
        self.skeleton.system.push(pair);
        if !self.unfinished.is_empty() {
            self.local_system.push(pair);
        }
    }

    /// fn(`args`₁, fn(…, `result`)).
    pub(super) fn curried(&mut self, args: &[Ty], mut result: Ty) -> Result<Ty, Obstacle> {
        for &arg in args.iter().rev() {
            let function = self.rules.alphabet.function().ok_or(Obstacle::NoFunctionType)?;
            result = self.types.app(function, &[arg, result]);
        }
        Ok(result)
    }

    /// A type that is written in a frame's text.
    pub(super) fn written(&mut self, frame: FrameId, ty: Ty) -> Ty {
        let from = &self.sites.frames[frame].term.types;
        self.scopes[frame].images.as_mut().map_or(ty, |images| self.types.import(from, ty, images))
    }

    /// Schedules the subterm at `place` in `site`. The last one scheduled is visited first.
    pub(super) fn ask(&mut self, site: SiteId, place: Place, ty: Ty) {
        self.pending.push((self.sites.all[site].frame, Pending::Visit(ty, Some((site, place)))));
    }

    fn ask_arguments(&mut self, site: SiteId, args: &[Ty]) {
        for (at, &arg) in args.iter().enumerate().rev() {
            self.ask(site, Place::Argument(at as u32), arg);
        }
    }

    pub(super) fn new_params(&mut self, count: usize) -> SmallVec<[Ty; 4]> {
        (0..count).map(|_| self.types.param()).collect()
    }

    /// Makes a site of the next subterm of a frame.
    pub(super) fn next_site(&mut self, frame: FrameId, parent: Option<(SiteId, Place)>) -> SiteId {
        let subterm = self.scopes[frame].cursor;
        self.scopes[frame].cursor += 1;
        let (first, mark) = (self.skeleton.system.len() as u32, self.types.len() as u32);
        self.sites.all.push(Site { frame, subterm, parent, first, mark })
    }

    fn visit(
        &mut self,
        frame: FrameId,
        asked: Ty,
        parent: Option<(SiteId, Place)>,
    ) -> Result<(), Obstacle> {
        let site = self.next_site(frame, parent);
        let has = match self.sites.form(site) {
            Form::Call { symbol, count } => return self.call(site, symbol, count as usize, asked),
            Form::Variable(binder) => return self.variable(site, binder, asked),
            Form::Apply { count } => {
                let args = self.new_params(count as usize);
                let result = self.types.param();
                let function = self.curried(&args, result)?;
                self.ask_arguments(site, &args);
                self.ask(site, Place::Callee, function);
                result
            }
            Form::Fun { first, count } => {
                let mut args: SmallVec<[Ty; 4]> = SmallVec::new();
                for binder in (0..count as usize).map(|at| first + at) {
                    let ty = match self.sites.frames[frame].term.binders[binder].annotation {
                        Some(ty) => self.written(frame, ty),
                        None => self.types.param(),
                    };
                    self.scopes[frame].values[binder] = Value::Type(ty);
                    args.push(ty);
                }
                let result = self.types.param();
                let has = self.curried(&args, result)?;
                if self.captured_at(site, &self.rules.captures.confined).is_some() {
                    self.add(Inequation::new(has, asked));
                    self.start_confining(site, result);
                    return Ok(());
                }
                self.ask(site, Place::Body, result);
                has
            }
            Form::Let(binder) => {
                let result = self.types.param();
                self.ask(site, Place::Body, result);
                self.pending.push((frame, Pending::StartValue(binder, site)));
                result
            }
            Form::Annotated(ty) => {
                let ty = self.written(frame, ty);
                self.ask(site, Place::Body, ty);
                ty
            }
            Form::Cases { count } => {
                let [given, result] = self.cases(site, count);
                self.curried(&[given], result)?
            }
            Form::Match { count } => {
                let [given, result] = self.cases(site, count);
                self.ask(site, Place::Matched, given);
                result
            }
            Form::Group(group) => {
                let result = self.types.param();
                self.ask(site, Place::Body, result);
                self.pending.push((frame, Pending::StartGroup(group, site)));
                result
            }
            Form::Pattern(_) => return Err(Halt::Fault.into()),
        };
        self.add(Inequation::new(has, asked));
        Ok(())
    }

    pub(super) fn check_room(&self, steps: usize) -> Result<(), Halt> {
        room_for(self.types.bytes() + self.skeleton.system.len() * size_of::<Site>())?;
        self.rules.watch.spend(steps)
    }

    /// What `table` has for a site, if that is in the query's own text.
    fn captured_at<'t, T>(
        &self,
        site: SiteId,
        table: &'t FxHashMap<SubtermId, T>,
    ) -> Option<&'t T> {
        if table.is_empty() || self.sites.frame(site).definition.is_some() {
            return None;
        }
        table.get(&self.sites.all[site].subterm)
    }

    fn is_opened(&self, site: SiteId) -> bool {
        !self.rules.opened.is_empty() && self.rules.opened.contains(&self.sites.path(site))
    }
}

/// Symbols.
impl Walk<'_> {
    fn call(
        &mut self,
        site: SiteId,
        symbol: SymbolId,
        count: usize,
        asked: Ty,
    ) -> Result<(), Obstacle> {
        let frame = &self.sites.frames[self.sites.all[site].frame];
        let too_many = || Obstacle::Arity(frame.term.symbols[symbol].clone());
        let Some(all) = &frame.signatures[symbol] else {
            let (args, result) = self.scopes[self.sites.all[site].frame].own.clone();
            return if count > args.len() && !frame.term.is_curried {
                Err(too_many())
            } else {
                self.typed_as(site, Instance::of(&args, result), count, asked)
            };
        };
        // Its text would now be read as a call, and not as a constant that is applied.
        let is_applied =
            frame.term.bare_callees.binary_search(&self.sites.all[site].subterm).is_ok();
        if is_applied && all.iter().any(|signature| !signature.args.is_empty()) {
            return Err(too_many());
        }
        let is_on_demand =
            frame.term.supplied.get(&symbol).is_some_and(|supplied| supplied.is_on_demand);
        let narrowed: Signatures;
        let options = match &all[..] {
            [only] if only.args.len() >= count => all,
            _ if frame.term.is_curried => all,
            _ => {
                narrowed = fitting(all, count).ok_or_else(too_many)?;
                &narrowed
            }
        };
        if options.len() > 1 || is_on_demand {
            return self.choice(site, options.clone(), count, is_on_demand, asked);
        }

        self.check_room(options[0].types.len() / 8)?;
        let mut instance =
            Instance::new(self.rules.alphabet, self.types, &options[0], &mut self.images);
        let picked = (all.len() > 1).then(|| options[0].clone());
        self.sites.note_use(site, picked.as_ref(), &mut instance);
        if self.is_opened(site)
            && let Some((args, result)) = self.open_definition(site)?
        {
            instance = Instance::of(&args, result);
        }
        self.typed_as(site, instance, count, asked)
    }

    /// Types a call that has `count` arguments.
    #[inline]
    fn typed_as(
        &mut self,
        site: SiteId,
        mut instance: Instance,
        count: usize,
        asked: Ty,
    ) -> Result<(), Obstacle> {
        if !instance.fit(self.rules.alphabet, self.types, count) {
            return Err(Obstacle::NoFunctionType);
        }
        self.add(Inequation::new(instance.result, asked));
        self.ask_arguments(site, &instance.args);
        for &bound in &instance.bounds {
            self.add(bound);
        }
        Ok(())
    }

    fn choice(
        &mut self,
        site: SiteId,
        options: Signatures,
        count: usize,
        is_on_demand: bool,
        asked: Ty,
    ) -> Result<(), Obstacle> {
        if options[0].args.len() > count && self.rules.alphabet.function().is_none() {
            return Err(Obstacle::NoFunctionType);
        }
        self.check_room(1)?;
        let (args, result) = (self.new_params(count), self.types.param());
        self.typed_as(site, Instance::of(&args, result), count, asked)?;
        self.skeleton.choices.push(Choice {
            site,
            options,
            args,
            result,
            ports: Ports::Arguments,
            is_on_demand,
        });
        Ok(())
    }

    /// Schedules the text of the definition that `site` calls, and returns its types.
    fn open_definition(&mut self, site: SiteId) -> Result<Option<(Vec<Ty>, Ty)>, Obstacle> {
        let Some(name) = self.sites.symbol(site).cloned() else { return Ok(None) };
        let Some(term) = self.rules.library.body(&name) else { return Ok(None) };
        let mut images =
            term.params.iter().map(|&(param, _)| (param, self.types.param())).collect();
        let mut context = Vec::new();
        for &binder in &term.free {
            context.push(match term.binders[binder].annotation {
                Some(ty) => self.types.import(&term.types, ty, &mut images),
                None => self.types.param(),
            });
        }
        let expected = self.types.param();
        let root = Root { term, context: &context, expected, own: Some(&name) };
        let frame = self.enter(&root, Some(name.clone()), self.sites.path(site))?;
        self.scopes[frame].images = Some(images);
        self.pending.push((frame, Pending::Visit(expected, Some((site, Place::Body)))));
        Ok(Some((context, expected)))
    }
}

/// Variables, and the values of `let`.
impl Walk<'_> {
    fn variable(&mut self, site: SiteId, binder: BinderId, mut asked: Ty) -> Result<(), Obstacle> {
        if let Some(&[wild, captured]) = self.captured_at(site, &self.rules.captures.uses) {
            self.add(Inequation::new(captured, asked));
            asked = wild;
        }
        match self.scopes[self.sites.all[site].frame].values[binder].clone() {
            Value::Unused | Value::Unset => return Err(Halt::Fault.into()),
            Value::Type(ty) => self.add(Inequation::new(ty, asked)),
            Value::Local(local) => match &local.generalised {
                _ if self.rules.opens_every_let
                    && let Some(start) = local.start =>
                {
                    self.open_value(site, binder, start, asked)?
                }
                Generalised::Scheme(_)
                    if self.is_opened(site)
                        && let Some(start) = local.start =>
                {
                    self.open_value(site, binder, start, asked)?
                }
                Generalised::Scheme(scheme) => self.copy_scheme(scheme, &local.own, asked)?,
                Generalised::Overloaded(options) => {
                    let result = self.types.param();
                    self.add(Inequation::new(result, asked));
                    // With none, the value's own system is unsolvable, and shows the fault.
                    if !options.signatures.is_empty() {
                        self.local_choice(site, options.clone(), result);
                    }
                }
            },
        }
        Ok(())
    }

    fn local_choice(&mut self, site: SiteId, options: Options, result: Ty) {
        let Options { shared, ports, signatures: options } = options;
        let args = shared.into();
        self.skeleton.choices.push(Choice {
            site,
            options,
            args,
            result,
            ports,
            is_on_demand: false,
        });
    }

    fn copy_scheme(&mut self, scheme: &Scheme, own: &[Ty], asked: Ty) -> Result<(), Halt> {
        let known = self.types.len();
        let mut copy: Substitution = own.iter().map(|&param| (param, self.types.param())).collect();
        let has = copy.apply(self.types, scheme.result);
        self.check_room(self.types.len() - known + scheme.system.len())?;
        self.add(Inequation::new(has, asked));
        for pair in copy.apply_all(self.types, &scheme.system) {
            self.add(pair);
        }
        Ok(())
    }

    /// Types a use of a `let` by walking its value once more, in a frame of its own.
    fn open_value(
        &mut self,
        site: SiteId,
        binder: BinderId,
        start: SubtermId,
        asked: Ty,
    ) -> Result<(), Halt> {
        self.check_room(self.sites.frame(site).term.subterms.len())?;
        let copy = Frame { path: self.sites.path(site), ..self.sites.frame(site).clone() };
        let (frame, ty) = (self.sites.frames.push(copy), self.types.param());
        self.scopes
            .push(Scope { cursor: start, ..self.scopes[self.sites.all[site].frame].clone() });
        self.scopes[frame].values[binder] = Value::Type(ty);
        self.pending.push((frame, Pending::Visit(ty, Some((site, Place::Body)))));
        self.add(Inequation::new(ty, asked));
        Ok(())
    }

    fn start_value(&mut self, frame: FrameId, binder: BinderId, site: SiteId) {
        let ty = self.types.param();
        // A value that is not used must have a type, but needs no scheme.
        if matches!(self.scopes[frame].values[binder], Value::Unused) {
            return self.ask(site, Place::Value, ty);
        }
        // Only the value of a `let rec` can see this.
        self.scopes[frame].values[binder] = Value::Type(ty);
        self.begin(frame, ty);
        self.pending.push((frame, Pending::EndValue(binder)));
        self.ask(site, Place::Value, ty);
    }

    /// Starts to keep apart the inequations of the next subterm, of which `ty` is asked.
    pub(super) fn begin(&mut self, frame: FrameId, ty: Ty) {
        self.unfinished.push(Unfinished {
            ty,
            start: self.scopes[frame].cursor,
            first_inequation: self.local_system.len(),
            first_choice: self.skeleton.choices.len(),
        });
    }

    /// The signatures of a subterm that has just been walked.
    fn options(&mut self, part: &Unfinished) -> Result<Options, Halt> {
        let system = &self.local_system[part.first_inequation..];
        let choices = &self.skeleton.choices[part.first_choice..];
        let options = (self.rules.find_options)(self.types, system, choices, part.ty)?;
        self.sites.relies_on.extend(options.signatures.iter().flat_map(|own| &own.relies_on));
        if self.unfinished.is_empty() {
            self.local_system.clear();
        }
        Ok(options)
    }

    fn end_value(&mut self, frame: FrameId, binder: BinderId) -> Result<(), Halt> {
        let value = self.unfinished.pop().ok_or(Halt::Fault)?;
        let (generalised, own) = if self.skeleton.choices.len() > value.first_choice {
            let options = self.options(&value)?;
            // A demand from the surroundings may yet give the value a type, which must then be its only one.
            let choices = &self.skeleton.choices[value.first_choice..];
            if options.signatures.is_empty() && choices.iter().any(|choice| choice.is_on_demand) {
                return Ok(());
            }
            (Generalised::Overloaded(options), Vec::new())
        } else {
            let scheme = self.schemes(&value, &[value.ty])?.pop().ok_or(Halt::Fault)?;
            let own = self.own_params(&scheme, &value)?;
            (Generalised::Scheme(scheme), own)
        };
        let local = Local { generalised, start: Some(value.start), own };
        self.scopes[frame].values[binder] = Value::Local(Rc::new(local));
        Ok(())
    }

    /// The schemes of variables with the types `results`, whose value has just been walked.
    pub(super) fn schemes(
        &mut self,
        value: &Unfinished,
        results: &[Ty],
    ) -> Result<SmallVec<[Scheme; 1]>, Halt> {
        let system = &self.local_system[value.first_inequation..];
        let Schemes { each, mut residue, mut relies_on } =
            (self.rules.generalise)(self.types, system, results, value.ty)?;
        self.sites.relies_on.append(&mut relies_on);
        self.local_system.truncate(value.first_inequation);
        if !self.unfinished.is_empty() {
            self.local_system.append(&mut residue);
        }
        Ok(each)
    }

    /// The parameters of a scheme that do not belong to the surroundings of its value.
    pub(super) fn own_params(&self, scheme: &Scheme, value: &Unfinished) -> Result<Vec<Ty>, Halt> {
        let sides = scheme.system.iter().flat_map(|pair| pair.sides());
        let mut parts = self.types.parts(sides.chain([scheme.result]));
        if parts.len() > limits::INFERRED_PARTS {
            return Err(Halt::Memory);
        }
        self.rules.watch.spend(parts.len())?;
        parts.retain(|&part| self.types.is_param(part) && part >= value.ty);
        Ok(parts)
    }
}

/// A `fun` that confines captured types.
impl Walk<'_> {
    fn start_confining(&mut self, site: SiteId, result: Ty) {
        let (frame, inside) = (self.sites.all[site].frame, self.types.param());
        self.add(Inequation::new(inside, result));
        self.begin(frame, inside);
        self.pending.push((frame, Pending::Confine(site, result)));
        self.ask(site, Place::Body, inside);
    }

    /// Asks of the surroundings what makes the body well-typed for every type that may be captured.
    fn confine(&mut self, site: SiteId, result: Ty) -> Result<(), Halt> {
        let body = self.unfinished.pop().ok_or(Halt::Fault)?;
        let mut options = self.options(&body)?;
        let ends = self.captured_at(site, &self.rules.captures.confined).ok_or(Halt::Fault)?;
        let (alphabet, is_exact) = (self.rules.alphabet, options.ports == Ports::Exact);
        let mut signatures = Vec::new();
        for own in options.signatures.iter() {
            let own = own.without_captures(alphabet, (self.types, ends), is_exact);
            signatures.push(Arc::new(own.ok_or(Halt::Fault)?));
        }
        if signatures.is_empty() {
            let enclosure = Enclosure::new(alphabet, self.types, ends).ok_or(Halt::Fault)?;
            let never =
                Signature::extract(self.types, &options.shared, result, &[enclosure.absurdity()]);
            signatures.push(Arc::new(never));
        }
        options.signatures = signatures.into();
        self.sites.confining.push((site, options.shared.clone()));
        self.local_choice(site, options, result);
        Ok(())
    }
}
