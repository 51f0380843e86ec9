//! The typing rules, as a check of a proof that someone else has found.
//!
//! It knows nothing of inequations, schemes or rigid constructors. Each use of a `let` brings a proof
//! of the value of its own, and a rigid or a captured type is an unknown one with bounds. Nothing in a
//! proof is trusted: its types only say which instance of each rule to try.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::subtype::{Subtyping, Tree, tree};
use crate::types::{Alphabet, Con, Dir, Inequation, Ty, Types, Variance};
use crate::typing::{BinderId, Form, Library, Signature, SubtermId, Symbol, SymbolId, Term};

/// Goals of subtyping for one proof.
const FUEL: u64 = 200_000;

/// One use of a rule, and of subsumption after it.
pub struct Inference {
    /// The type that the rule gives, and the supertype that the subterm is used at.
    pub types: [Ty; 2],
    /// For a call: its signature, and the floor and the ceiling of each parameter of that.
    pub instance: Option<(Arc<Signature>, Vec<[Ty; 2]>)>,
    /// For a variable: the captured types that it brings in. For a `fun`: those that live in it.
    pub captured: Vec<Ty>,
    /// The subterms, in order; or for the variable of a `let`, its value.
    pub premises: Vec<Inference>,
}

/// That `term` has a type. Any constructor in it that `alphabet` lacks is an unknown type.
pub struct Proof<'a> {
    pub alphabet: &'a Alphabet,
    pub library: &'a dyn Library,
    pub term: &'a Term,
    /// The symbol that the term defines, if it calls that, and the argument types of those calls.
    pub own: Option<(&'a Symbol, Vec<Ty>)>,
    pub types: &'a Types,
    /// The values of the parameters that are written in the term.
    pub written: FxHashMap<Ty, Ty>,
    pub context: Vec<Ty>,
    pub result: Ty,
    /// The bounds of the rigid types, and what must hold beside the rules.
    pub assumed: Vec<Inequation>,
    pub required: Vec<Inequation>,
    /// Each captured type with its floor and its ceiling, and those that no `fun` confines.
    pub intervals: FxHashMap<Ty, [Ty; 2]>,
    pub captured: Vec<Ty>,
    pub root: Inference,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Finding {
    Valid,
    /// What is wrong, and at which subterm.
    Invalid(&'static str, SubtermId),
    TooHard,
}

#[derive(Clone)]
enum Meaning {
    Type(Tree),
    /// The value of a `let`, and the variables that it sees.
    Value(SubtermId, Context),
}

#[derive(Clone, Default)]
struct Context {
    /// Each variable with the number of `fun`s around it, or that bind it.
    variables: Vec<(BinderId, usize, Meaning)>,
    funs: usize,
}

/// A captured type that is in scope.
#[derive(Clone)]
struct Hidden {
    unknown: Tree,
    /// The number of `fun`s that it lives in.
    funs: usize,
    /// The variable whose value hides it, and where in the type of that.
    owner: Option<(BinderId, Con, usize)>,
}

struct Judge<'a> {
    proof: &'a Proof<'a>,
    subtyping: Subtyping<'a>,
    rigid: FxHashMap<Con, Tree>,
    hidden: FxHashMap<Ty, Hidden>,
    /// The argument types and the result of the symbol being defined.
    own: (Vec<Tree>, Tree),
    at: SubtermId,
}

/// Why a rule does not apply.
type Checked<T> = Result<T, &'static str>;

pub fn judge(proof: &Proof) -> Finding {
    let mut judge = Judge {
        proof,
        subtyping: Subtyping::new(proof.alphabet, FUEL),
        rigid: FxHashMap::default(),
        hidden: FxHashMap::default(),
        own: (Vec::new(), Tree::Any),
        at: SubtermId::new(0),
    };
    match judge.whole() {
        _ if judge.subtyping.fuel == 0 => Finding::TooHard,
        Ok(()) => Finding::Valid,
        Err(why) => Finding::Invalid(why, judge.at),
    }
}

/// Types.
impl Judge<'_> {
    fn tree(&mut self, ty: Ty) -> Tree {
        let Proof { alphabet, types, intervals, .. } = self.proof;
        let Some(con) = types.head(ty) else { return Tree::Param(ty) };
        if let Some(hidden) = self.hidden.get(&ty) {
            return hidden.unknown.clone();
        } else if let Some(&[floor, _]) = intervals.get(&ty) {
            // Outside its scope the name means some other type, so the unknown one cannot get out.
            return self.tree(floor);
        } else if con.index() >= alphabet.slots() {
            let subtyping = &mut self.subtyping;
            return self
                .rigid
                .entry(con)
                .or_insert_with(|| subtyping.unknown(Default::default()))
                .clone();
        }
        Tree::App(con, types.args(ty).iter().map(|&arg| self.tree(arg)).collect())
    }

    /// A type that is written in the term.
    fn written(&mut self, ty: Ty) -> Tree {
        let values: FxHashMap<Ty, Tree> =
            self.proof.written.iter().map(|(&param, &value)| (param, self.tree(value))).collect();
        tree(&self.proof.term.types, ty, &|param| values[&param].clone())
    }

    fn need(&mut self, low: &Tree, high: &Tree, why: &'static str) -> Checked<()> {
        if self.subtyping.is_below(low, high) { Ok(()) } else { Err(why) }
    }

    fn curried(&self, args: &[Tree], mut result: Tree) -> Checked<Tree> {
        for arg in args.iter().rev() {
            let function = self.proof.alphabet.function().ok_or("there are no functions")?;
            result = Tree::App(function, vec![arg.clone(), result]);
        }
        Ok(result)
    }

    /// Some type in an interval, which must not be empty.
    fn between(&mut self, [floor, ceiling]: [Tree; 2]) -> Checked<Tree> {
        self.need(&floor, &ceiling, "an empty interval is captured")?;
        Ok(if floor == ceiling {
            floor
        } else {
            self.subtyping.unknown([vec![floor], vec![ceiling]])
        })
    }

    fn bring_into_scope(&mut self, captured: &[Ty], funs: usize) -> Checked<()> {
        for ty in captured {
            let interval = self.proof.intervals[ty].map(|end| self.tree(end));
            let unknown = self.between(interval)?;
            self.hidden.insert(*ty, Hidden { unknown, funs, owner: None });
        }
        Ok(())
    }

    /// Where the floor of each `?` argument of `con` is.
    fn floors(&self, con: Con) -> Vec<usize> {
        let (mut floors, mut at) = (Vec::new(), 0);
        for &variance in self.proof.alphabet.written_variance(con) {
            if variance == Variance::Open {
                floors.push(at);
                at += 1;
            }
            at += 1;
        }
        floors
    }
}

/// The rules.
impl Judge<'_> {
    fn whole(&mut self) -> Checked<()> {
        let proof = self.proof;
        for pair in &proof.assumed {
            let sides = pair.sides().map(|ty| self.tree(ty));
            for dir in Dir::BOTH {
                if let Tree::Unknown(number) = sides[dir.opposite() as usize] {
                    self.subtyping.unknowns[number][dir as usize].push(sides[dir as usize].clone());
                }
            }
        }
        // The judgement is read before any captured type is in scope.
        for pair in &proof.required {
            let [low, high] = pair.sides().map(|ty| self.tree(ty));
            self.need(&low, &high, "the judgement asks for more")?;
        }
        let mut given: Vec<Tree> = proof.context.iter().map(|&ty| self.tree(ty)).collect();
        let mut result = self.tree(proof.result);
        // A definition that calls itself has one type throughout, which must be as good as the one shown.
        if let Some((_, args)) = &proof.own {
            self.own =
                (args.iter().map(|&ty| self.tree(ty)).collect(), self.tree(proof.root.types[1]));
            let [shown, own] = [(given, result), self.own.clone()];
            for (low, high) in shown.0.iter().zip(&own.0).chain([(&own.1, &shown.1)]) {
                self.need(low, high, "the definition calls itself at another type")?;
            }
            (given, result) = own;
        }
        let mut context = Context::default();
        for (&binder, ty) in proof.term.free.iter().zip(given) {
            self.bind(&mut context, binder, ty)?;
        }
        self.bring_into_scope(&proof.captured, 0)?;
        let has = self.subterm(SubtermId::new(0), &proof.root, &context)?;
        self.need(&has, &result, "the term lacks the type that is shown")
    }

    fn bind(&mut self, context: &mut Context, binder: BinderId, mut ty: Tree) -> Checked<()> {
        if let Some(stated) = self.proof.term.binders[binder].annotation {
            let stated = self.written(stated);
            self.need(&ty, &stated, "a variable has another type than is stated")?;
            ty = stated;
        }
        context.variables.push((binder, context.funs, Meaning::Type(ty)));
        Ok(())
    }

    fn children(&self, subterm: SubtermId) -> Vec<SubtermId> {
        let (forms, mut next) = (&self.proof.term.subterms, subterm + 1);
        let mut children = Vec::new();
        for _ in 0..forms[subterm].children() {
            children.push(next);
            let mut left = 1;
            while left > 0 {
                left = left - 1 + forms[next].children();
                next += 1;
            }
        }
        children
    }

    fn each(
        &mut self,
        subterms: &[SubtermId],
        proofs: &[Inference],
        context: &Context,
    ) -> Checked<Vec<Tree>> {
        if subterms.len() != proofs.len() {
            return Err("a premise is missing");
        }
        subterms.iter().zip(proofs).map(|(&own, proof)| self.subterm(own, proof, context)).collect()
    }

    /// The type that the subterm is used at, if it has that.
    fn subterm(
        &mut self,
        subterm: SubtermId,
        proof: &Inference,
        context: &Context,
    ) -> Checked<Tree> {
        let (has, used_at) = (self.tree(proof.types[0]), self.tree(proof.types[1]));
        let (children, premises) = (self.children(subterm), &proof.premises[..]);
        let gives = match self.proof.term.subterms[subterm] {
            Form::Variable(binder) => self.variable(subterm, binder, proof, context)?,
            Form::Call { symbol, .. } => {
                let args = self.each(&children, premises, context)?;
                self.at = subterm;
                self.call(symbol, proof, &args)?
            }
            Form::Apply { .. } => {
                let all = self.each(&children, premises, context)?;
                self.at = subterm;
                let wanted = self.curried(&all[1..], has.clone())?;
                self.need(&all[0], &wanted, "the function does not take its arguments")?;
                has.clone()
            }
            Form::Fun { first, count } => self.function(subterm, (first, count), proof, context)?,
            Form::Let(binder) => {
                let [value, body] = premises else { return Err("a premise is missing") };
                self.value(binder, children[0], value, context)?;
                let mut inner = context.clone();
                inner.variables.push((
                    binder,
                    inner.funs,
                    Meaning::Value(children[0], context.clone()),
                ));
                self.subterm(children[1], body, &inner)?
            }
            Form::Annotated(stated) => {
                let (inner, stated) =
                    (self.each(&children, premises, context)?, self.written(stated));
                self.need(&inner[0], &stated, "the term lacks its stated type")?;
                stated
            }
            Form::Cases { .. } | Form::Match { .. } | Form::Group(_) | Form::Pattern(_) => {
                return Err("the rules have no patterns");
            }
        };
        self.at = subterm;
        self.need(&gives, &has, "the rule gives another type")?;
        self.need(&has, &used_at, "the subterm is used at a type that it lacks")?;
        Ok(used_at)
    }

    /// The value of a `let`, which may use itself at the one type that it is given.
    fn value(
        &mut self,
        binder: BinderId,
        value: SubtermId,
        proof: &Inference,
        context: &Context,
    ) -> Checked<Tree> {
        let mut inner = context.clone();
        inner.variables.push((binder, inner.funs, Meaning::Type(self.tree(proof.types[1]))));
        self.subterm(value, proof, &inner)
    }

    fn function(
        &mut self,
        subterm: SubtermId,
        (first, count): (BinderId, u32),
        proof: &Inference,
        context: &Context,
    ) -> Checked<Tree> {
        let mut inner = Context { funs: context.funs + 1, ..context.clone() };
        let (mut args, mut result) = (Vec::new(), self.tree(proof.types[0]));
        for binder in (0..count as usize).map(|at| first + at) {
            let Tree::App(_, parts) = result else { return Err("a `fun` has no function type") };
            let [arg, rest] =
                <[Tree; 2]>::try_from(parts).or(Err("a `fun` has no function type"))?;
            self.bind(&mut inner, binder, arg.clone())?;
            args.push(arg);
            result = rest;
        }
        let outer = self.hidden.clone();
        self.bring_into_scope(&proof.captured, inner.funs)?;
        let body = self.each(&[subterm + 1], &proof.premises, &inner)?;
        self.at = subterm;
        self.need(&body[0], &result, "the body does not give the result")?;
        for ty in &proof.captured {
            self.hidden.remove(ty);
            self.hidden.extend(outer.get(ty).map(|hidden| (*ty, hidden.clone())));
        }
        self.curried(&args, result)
    }

    fn variable(
        &mut self,
        subterm: SubtermId,
        binder: BinderId,
        proof: &Inference,
        context: &Context,
    ) -> Checked<Tree> {
        let found = context.variables.iter().rfind(|(own, ..)| *own == binder);
        let (_, funs, meaning) = found.ok_or("a variable is not in scope")?;
        let ty = match (meaning, &proof.premises[..]) {
            (Meaning::Type(ty), _) => ty.clone(),
            (Meaning::Value(value, seen), [own]) => self.value(binder, *value, own, seen)?,
            (Meaning::Value(..), _) => return Err("a use of a `let` has no proof of the value"),
        };
        self.at = subterm;
        if proof.captured.is_empty() {
            return Ok(ty);
        }
        // A value of type K<?> is a K<T>, for one T as long as the variable has that value.
        let has = self.tree(proof.types[0]);
        let Tree::App(con, mut args) = has.clone() else { return Err("nothing is captured") };
        for at in self.floors(con) {
            let captured = self.proof.types.args(proof.types[0])[at];
            if !proof.captured.contains(&captured) || args[at] != args[at + 1] {
                continue;
            }
            let hidden = self.hidden.get_mut(&captured).ok_or("a captured type is not in scope")?;
            if hidden.funs < *funs
                || *hidden.owner.get_or_insert((binder, con, at)) != (binder, con, at)
            {
                return Err("one captured type stands for several");
            }
            args[at..at + 2]
                .clone_from_slice(&self.proof.intervals[&captured].map(|end| self.tree(end)));
        }
        self.need(&ty, &Tree::App(con, args), "the variable has no such wildcard")?;
        Ok(has)
    }

    fn call(&mut self, symbol: SymbolId, proof: &Inference, given: &[Tree]) -> Checked<Tree> {
        let (term, library) = (self.proof.term, self.proof.library);
        let is_own = self.proof.own.as_ref().is_some_and(|(own, _)| **own == term.symbols[symbol]);
        let supplied = term.supplied.get(&symbol).map(|own| own.signatures.clone());
        let (args, result) = if supplied.is_none() && is_own {
            self.own.clone()
        } else {
            let all = supplied.or_else(|| library.signatures(&term.symbols[symbol]));
            let (signature, values) = proof.instance.as_ref().ok_or("a call has no signature")?;
            if !all.is_some_and(|all| all.iter().any(|own| Arc::ptr_eq(own, signature))) {
                return Err("the symbol has no such signature");
            }
            self.instance(signature, values)?
        };
        let rest = args.get(given.len()..).ok_or("a call has too many arguments")?;
        for (given, wanted) in given.iter().zip(&args) {
            self.need(given, wanted, "an argument does not fit")?;
        }
        self.curried(rest, result)
    }

    /// The argument types and the result. A parameter with an interval stands for the unknown type in
    /// the first argument that has it as a whole `?` argument.
    fn instance(
        &mut self,
        signature: &Signature,
        values: &[[Ty; 2]],
    ) -> Checked<(Vec<Tree>, Tree)> {
        let (mut theta, mut uncaptured) = (FxHashMap::default(), FxHashMap::default());
        for (&(param, _), interval) in signature.params.iter().zip(values) {
            let interval = interval.map(|end| self.tree(end));
            theta.insert(param, self.between(interval.clone())?);
            if interval[0] != interval[1] {
                uncaptured.insert(param, interval);
            }
        }
        let instance = |ty: Ty| tree(&signature.types, ty, &|param| theta[&param].clone());
        let mut args = Vec::new();
        for &arg in &signature.args {
            let (mut own, parts) = (instance(arg), signature.types.args(arg));
            if let (Tree::App(con, inner), [_, ..]) = (&mut own, parts) {
                for at in self.floors(*con).into_iter().filter(|&at| parts[at] == parts[at + 1]) {
                    if let Some(interval) = uncaptured.remove(&parts[at]) {
                        inner[at..at + 2].clone_from_slice(&interval);
                    }
                }
            }
            args.push(own);
        }
        if !uncaptured.is_empty() {
            return Err("no argument captures a parameter that has no one type");
        }
        for bound in &signature.bounds {
            self.need(
                &instance(bound.low),
                &instance(bound.high),
                "a bound of the signature fails",
            )?;
        }
        Ok((args, instance(signature.result)))
    }
}
