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
//! A new typing rule is a new `Form`, and its case in `Walk::visit`.

use std::rc::Rc;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::signature::{Name, Signature};
use super::sites::{Frame, FrameId, Place, Site, SiteId, Sites};
use super::term::{BinderId, Form, SubtermId, Term};
use crate::limits;
use crate::types::{Con, Images, Inequation, Substitution, Ty, Types};
use crate::watch::{Halt, Watch, room_for};

/// What the symbols of a term stand for.
pub trait Library {
    fn signature(&self, name: &str) -> Option<Arc<Signature>>;

    /// The body of a definition whose signature is inferred.
    fn body(&self, name: &str) -> Option<&Arc<Term>>;
}

/// The type of a `let`'s value, whose parameters from `first_own` on are new at each use.
pub struct Scheme {
    pub result: Ty,
    pub system: Vec<Inequation>,
    pub first_own: Ty,
    /// What the value asks of its surroundings, and may stand in for its system there.
    pub residue: Vec<Inequation>,
    /// The constructors whose present subtypes it takes for all.
    pub relies_on: Vec<Con>,
}

/// The paths of the uses to open.
pub type Opened = FxHashSet<Vec<SubtermId>>;

/// Makes a scheme from a value's system and its type, which is the first parameter of its own.
type Generalise<'a> = dyn Fn(&mut Types, &[Inequation], Ty) -> Result<Scheme, Halt> + 'a;

pub struct Rules<'a> {
    pub library: &'a dyn Library,
    /// The constructor of function types.
    pub function: Option<Con>,
    pub generalise: &'a Generalise<'a>,
    pub opened: &'a Opened,
    pub watch: &'a Watch,
}

/// A term with the types of its free variables, and the type asked of it.
pub struct Root<'a> {
    pub term: &'a Arc<Term>,
    pub context: &'a [Ty],
    pub expected: Ty,
    /// The symbol that it defines, if a call of that has just these types.
    pub own: Option<&'a Name>,
}

/// Why a term has no system.
#[derive(Clone, Debug)]
pub enum Obstacle {
    Unknown(Name),
    /// A symbol is used with another number of arguments than it takes.
    Arity(Name),
    NoFunctionType,
    Halted(Halt),
}

impl From<Halt> for Obstacle {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

#[derive(Clone)]
enum Value {
    Unset,
    Type(Ty),
    /// With the subterm that it is the scheme of, and its own parameters.
    Scheme(Rc<(Scheme, SubtermId, Vec<Ty>)>),
}

/// What the walk knows inside one frame.
#[derive(Clone)]
struct Scope {
    values: IndexVec<BinderId, Value>,
    /// For a definition: the copies of the types written in it.
    images: Option<Images>,
    /// The argument types and the result of the symbol being defined.
    own: (Vec<Ty>, Ty),
    /// The subterm that comes next.
    cursor: SubtermId,
}

enum Pending {
    Visit(FrameId, Ty, Option<(SiteId, Place)>),
    /// The value of a `let` starts.
    Value(FrameId, BinderId, SiteId),
    /// It has ended; it started at this subterm and this pending inequation, and has this type.
    Generalise(FrameId, BinderId, SubtermId, usize, Ty),
}

struct Walk<'a> {
    rules: &'a Rules<'a>,
    types: &'a mut Types,
    system: Vec<Inequation>,
    sites: Sites,
    scopes: IndexVec<FrameId, Scope>,
    tasks: Vec<Pending>,
    /// The inequations of the values that are under way, with finished ones inside them replaced
    /// by their residues; and how many values those are.
    pending: (Vec<Inequation>, usize),
    images: Vec<Ty>,
}

/// ineq(Γ, term : expected). `types` must start as the term's own arena.
pub fn ineq(
    rules: &Rules,
    types: &mut Types,
    root: Root,
) -> Result<(Vec<Inequation>, Sites), Obstacle> {
    let count = root.term.subterms.len();
    let sites = Sites { all: IndexVec::with_capacity(count), ..Sites::default() };
    let (scopes, tasks, pending, images) =
        (IndexVec::new(), Vec::with_capacity(16), Default::default(), Vec::with_capacity(16));
    let mut walk = Walk {
        rules,
        types,
        system: Vec::with_capacity(count),
        sites,
        scopes,
        tasks,
        pending,
        images,
    };
    let frame = walk.enter(&root, None, Vec::new())?;
    walk.tasks.push(Pending::Visit(frame, root.expected, None));
    while let Some(task) = walk.tasks.pop() {
        match task {
            Pending::Visit(frame, asked, parent) => walk.visit(frame, asked, parent)?,
            Pending::Value(frame, binder, site) => {
                let (ty, start) = (walk.types.param(), walk.scopes[frame].cursor);
                walk.pending.1 += 1;
                walk.tasks.push(Pending::Generalise(
                    frame,
                    binder,
                    start,
                    walk.pending.0.len(),
                    ty,
                ));
                walk.tasks.push(Pending::Visit(frame, ty, Some((site, Place::Value))));
            }
            Pending::Generalise(frame, binder, subterm, start, ty) => {
                walk.generalise(frame, binder, subterm, start, ty)?
            }
        }
    }
    walk.sites.inequations = walk.system.len();
    Ok((walk.system, walk.sites))
}

impl Walk<'_> {
    fn enter(
        &mut self,
        root: &Root,
        definition: Option<Name>,
        path: Vec<SubtermId>,
    ) -> Result<FrameId, Obstacle> {
        let look_up = |name: &Name| match self.rules.library.signature(name) {
            _ if Some(name) == root.own => Ok(None),
            signature => signature.map(Some).ok_or_else(|| Obstacle::Unknown(name.clone())),
        };
        let signatures = root.term.symbols.iter().map(look_up).collect::<Result<_, _>>()?;
        let mut values = index_vec::index_vec![Value::Unset; root.term.binders.len()];
        for (&binder, &ty) in root.term.free.iter().zip(root.context) {
            values[binder] = Value::Type(ty);
        }
        let own = (root.own.map_or_else(Vec::new, |_| root.context.to_vec()), root.expected);
        self.scopes.push(Scope { values, images: None, own, cursor: SubtermId::new(0) });
        Ok(self.sites.frames.push(Frame { definition, term: root.term.clone(), signatures, path }))
    }

    fn add(&mut self, pair: Inequation) {
        self.system.push(pair);
        if self.pending.1 > 0 {
            self.pending.0.push(pair);
        }
    }

    /// fn(`args`₁, fn(…, `result`)).
    fn curried(&mut self, args: &[Ty], result: Ty) -> Result<Ty, Obstacle> {
        args.iter().try_rfold(result, |result, &arg| {
            Ok(self.types.app(self.rules.function.ok_or(Obstacle::NoFunctionType)?, &[arg, result]))
        })
    }

    /// A type that is written in a frame's text.
    fn written(&mut self, frame: FrameId, ty: Ty) -> Ty {
        let from = &self.sites.frames[frame].term.types;
        self.scopes[frame].images.as_mut().map_or(ty, |images| self.types.import(from, ty, images))
    }

    fn ask_arguments(&mut self, frame: FrameId, site: SiteId, args: &[Ty]) {
        let visit = |(at, &arg): (usize, &Ty)| {
            Pending::Visit(frame, arg, Some((site, Place::Argument(at as u32))))
        };
        self.tasks.extend(args.iter().enumerate().rev().map(visit));
    }

    fn visit(
        &mut self,
        frame: FrameId,
        asked: Ty,
        parent: Option<(SiteId, Place)>,
    ) -> Result<(), Obstacle> {
        let subterm = self.scopes[frame].cursor;
        self.scopes[frame].cursor += 1;
        let (first, mark) = (self.system.len() as u32, self.types.len() as u32);
        let site = self.sites.all.push(Site { frame, subterm, parent, first, mark });
        let body = |ty: Ty| Pending::Visit(frame, ty, Some((site, Place::Body)));
        let has = match self.sites.form(site) {
            Form::Call { count, .. } => return self.call(site, count as usize, asked),
            Form::Variable(binder) => return self.variable(site, binder, asked),
            Form::Apply { count } => {
                let args: SmallVec<[Ty; 4]> = (0..count).map(|_| self.types.param()).collect();
                let result = self.types.param();
                let function = self.curried(&args, result)?;
                self.ask_arguments(frame, site, &args);
                self.tasks.push(Pending::Visit(frame, function, Some((site, Place::Callee))));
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
                self.tasks.push(body(result));
                self.curried(&args, result)?
            }
            Form::Let(binder) => {
                let result = self.types.param();
                self.tasks.extend([body(result), Pending::Value(frame, binder, site)]);
                result
            }
            Form::Annotated(ty) => {
                let ty = self.written(frame, ty);
                self.tasks.push(body(ty));
                ty
            }
        };
        self.add(Inequation::new(has, asked));
        Ok(())
    }

    fn check_room(&self, steps: usize) -> Result<(), Halt> {
        room_for(self.types.bytes() + self.system.len() * size_of::<Site>())?;
        self.rules.watch.spend(steps)
    }

    fn is_opened(&self, site: SiteId) -> bool {
        !self.rules.opened.is_empty() && self.rules.opened.contains(&self.sites.path(site))
    }

    fn call(&mut self, site: SiteId, count: usize, asked: Ty) -> Result<(), Obstacle> {
        let Site { frame, mark, parent, .. } = self.sites.all[site];
        let mut bounds: SmallVec<[Inequation; 4]> = SmallVec::new();
        let (mut args, mut result): (SmallVec<[Ty; 4]>, Ty) = match self.sites.signature(site) {
            Some(signature) => {
                self.check_room(signature.types.len() / 8)?;
                for _ in signature.params.iter() {
                    self.types.param();
                }
                signature.instantiate(
                    self.types,
                    self.types.since(mark as usize),
                    &mut self.images,
                );
                let image = |ty: Ty| self.images[ty.index()];
                bounds.extend(signature.bounds.iter().map(|pair| pair.map(image)));
                (signature.args.iter().copied().map(image).collect(), image(signature.result))
            }
            None => (self.scopes[frame].own.0[..].into(), self.scopes[frame].own.1),
        };
        let applied = parent.filter(|_| count == 0 && self.is_bare(site));
        let written = applied.map_or(count, |(apply, _)| self.sites.form(apply).children() - 1);
        if written != args.len() && written > 0 && (count > 0 || !args.is_empty()) {
            return Err(Obstacle::Arity(self.sites.name(site).cloned().unwrap_or_default()));
        }
        if self.is_opened(site)
            && let Some(opened) = self.open_definition(site)?
        {
            (args, result, bounds) = (opened.0[..].into(), opened.1, SmallVec::new());
        }
        let has = self.curried(&args[count..], result)?;
        self.add(Inequation::new(has, asked));
        for pair in bounds {
            self.add(pair);
        }
        self.ask_arguments(frame, site, &args[..count]);
        Ok(())
    }

    /// Whether a site is applied by its bare name, which it was a constant's when that was read.
    fn is_bare(&self, site: SiteId) -> bool {
        self.sites
            .frame(site)
            .term
            .bare_callees
            .binary_search(&self.sites.all[site].subterm)
            .is_ok()
    }

    /// Schedules the text of the definition that `site` calls, and returns its types.
    fn open_definition(&mut self, site: SiteId) -> Result<Option<(Vec<Ty>, Ty)>, Obstacle> {
        let name = self.sites.name(site).filter(|_| self.sites.signature(site).is_some()).cloned();
        let Some((term, name)) =
            name.and_then(|name| Some((self.rules.library.body(&name)?, name)))
        else {
            return Ok(None);
        };
        let mut images =
            term.params.iter().map(|&(param, _)| (param, self.types.param())).collect();
        let arg = |&binder: &BinderId| match term.binders[binder].annotation {
            Some(ty) => self.types.import(&term.types, ty, &mut images),
            None => self.types.param(),
        };
        let (context, expected): (Vec<Ty>, Ty) =
            (term.free.iter().map(arg).collect(), self.types.param());
        let root = Root { term, context: &context, expected, own: Some(&name) };
        let frame = self.enter(&root, Some(name.clone()), self.sites.path(site))?;
        self.scopes[frame].images = Some(images);
        self.tasks.push(Pending::Visit(frame, expected, Some((site, Place::Body))));
        Ok(Some((context, expected)))
    }

    fn variable(&mut self, site: SiteId, binder: BinderId, asked: Ty) -> Result<(), Obstacle> {
        let frame = self.sites.all[site].frame;
        match self.scopes[frame].values[binder].clone() {
            Value::Unset => return Err(Halt::Fault.into()),
            Value::Type(ty) => self.add(Inequation::new(ty, asked)),
            Value::Scheme(known) if self.is_opened(site) => {
                let (Frame { definition, term, signatures, .. }, path) =
                    (self.sites.frame(site), self.sites.path(site));
                let copy = Frame {
                    definition: definition.clone(),
                    term: term.clone(),
                    signatures: signatures.clone(),
                    path,
                };
                let (inner, ty) = (self.sites.frames.push(copy), self.types.param());
                self.scopes.push(Scope { cursor: known.1, ..self.scopes[frame].clone() });
                self.tasks.push(Pending::Visit(inner, ty, Some((site, Place::Body))));
                self.add(Inequation::new(ty, asked));
            }
            Value::Scheme(known) => {
                let (scheme, _, own) = &*known;
                let known = self.types.len();
                let mut copy: Substitution =
                    own.iter().map(|&param| (param, self.types.param())).collect();
                let has = copy.apply(self.types, scheme.result);
                self.check_room(self.types.len() - known + scheme.system.len())?;
                self.add(Inequation::new(has, asked));
                for pair in copy.apply_all(self.types, &scheme.system) {
                    self.add(pair);
                }
            }
        }
        Ok(())
    }

    fn generalise(
        &mut self,
        frame: FrameId,
        binder: BinderId,
        subterm: SubtermId,
        start: usize,
        ty: Ty,
    ) -> Result<(), Halt> {
        let mut scheme = (self.rules.generalise)(self.types, &self.pending.0[start..], ty)?;
        self.sites.relies_on.append(&mut scheme.relies_on);
        self.pending.1 -= 1;
        self.pending.0.truncate(start);
        if self.pending.1 > 0 {
            self.pending.0.append(&mut scheme.residue);
        }
        let mut own = self
            .types
            .parts(scheme.system.iter().flat_map(|pair| pair.sides()).chain([scheme.result]));
        if own.len() > limits::INFERRED_PARTS {
            return Err(Halt::Memory);
        }
        self.rules.watch.spend(own.len())?;
        own.retain(|&part| self.types.is_param(part) && part >= scheme.first_own);
        self.scopes[frame].values[binder] = Value::Scheme(Rc::new((scheme, subterm, own)));
        Ok(())
    }
}
