//! Puts parameters into inferred signatures, so that `append/3` reads as three `list('a)`.
//!
//! This changes no verdict, as any parameter may be `term`. It only shows the reader which places
//! hand their values to one another. Places that share a variable are merged, and so are their parts.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::checker::Checker;
use super::clause::{Argument, Atomic, Step};
use super::infer::Component;
use super::predicates::{ClauseId, PredicateId};
use super::read::{Shape, TermId};
use super::universe::{Scheme, Universe};
use crate::types::Ty;
use crate::watch::Halt;

index_vec::define_index_type! { struct Place = u32; }

#[derive(Default)]
struct Node {
    merged_into: Option<Place>,
    /// Whether anything but a variable has stood there.
    is_concrete: bool,
    parts: SmallVec<[Place; 2]>,
}

#[derive(Default)]
struct Places {
    nodes: IndexVec<Place, Node>,
}

impl Places {
    fn add(&mut self) -> Place {
        self.nodes.push(Node::default())
    }

    fn find(&mut self, mut place: Place) -> Place {
        while let Some(next) = self.nodes[place].merged_into {
            self.nodes[place].merged_into = self.nodes[next].merged_into.or(Some(next));
            place = next;
        }
        place
    }

    fn make_concrete(&mut self, place: Place) -> Place {
        let place = self.find(place);
        self.nodes[place].is_concrete = true;
        place
    }

    fn part(&mut self, place: Place, at: usize) -> Place {
        let place = self.make_concrete(place);
        while self.nodes[place].parts.len() <= at {
            let new = self.add();
            self.nodes[place].parts.push(new);
        }
        self.nodes[place].parts[at]
    }

    fn merge(&mut self, one: Place, other: Place) {
        let mut pairs: SmallVec<[(Place, Place); 4]> = smallvec::smallvec![(one, other)];
        while let Some((one, other)) = pairs.pop() {
            let (one, other) = (self.find(one), self.find(other));
            if one != other {
                let old = std::mem::replace(
                    &mut self.nodes[other],
                    Node { merged_into: Some(one), ..Node::default() },
                );
                self.nodes[one].is_concrete |= old.is_concrete;
                for (at, part) in old.parts.into_iter().enumerate() {
                    match self.nodes[one].parts.get(at) {
                        Some(&own) => pairs.push((own, part)),
                        None => self.nodes[one].parts.push(part),
                    }
                }
            }
        }
    }

    /// A place for each argument of `scheme`, and then one for its result.
    fn of_scheme(&mut self, universe: &Universe, scheme: &Scheme) -> SmallVec<[Place; 4]> {
        let params: SmallVec<[Place; 2]> = scheme.params.iter().map(|_| self.add()).collect();
        scheme
            .args
            .iter()
            .chain([&scheme.result])
            .map(|&ty| self.of_type(universe, ty, (&scheme.params, &params), SHOWN_DEPTH))
            .collect()
    }

    fn of_type(
        &mut self,
        universe: &Universe,
        ty: Ty,
        params: (&[Ty], &[Place]),
        depth: usize,
    ) -> Place {
        if let Some(at) = params.0.iter().position(|&param| param == ty) {
            return params.1[at];
        }
        let args = if depth > 0 { universe.types.args(ty) } else { &[] };
        let parts =
            args.iter().map(|&arg| self.of_type(universe, arg, params, depth - 1)).collect();
        self.nodes.push(Node { merged_into: None, is_concrete: ty != universe.term, parts })
    }

    /// `ty` with the parameter of its place for each `term`, where that place has one.
    fn fill(
        &mut self,
        universe: &mut Universe,
        ty: Ty,
        place: Place,
        params: &mut Vec<(Place, Ty)>,
    ) -> Ty {
        let place = self.find(place);
        let mut args: SmallVec<[Ty; 2]> = universe.types.args(ty).into();
        if ty == universe.term && !self.nodes[place].is_concrete {
            let known = params.iter().find(|&&(own, _)| own == place).map(|&(_, param)| param);
            let param = known.unwrap_or_else(|| universe.types.param());
            params.push((place, param));
            return param;
        }
        for (at, arg) in args.iter_mut().enumerate() {
            let part = self.part(place, at);
            *arg = self.fill(universe, *arg, part, params);
        }
        universe.types.app(universe.head(ty), &args)
    }
}

/// No inferred signature is deeper.
const SHOWN_DEPTH: usize = 3;
/// A predicate with more arguments gets no parameters, as nobody could follow them.
const SHOWN_ARITY: usize = 64;

/// The places of the component's own arguments.
type Roots = FxHashMap<PredicateId, SmallVec<[Place; 4]>>;

impl Checker<'_> {
    pub fn share(&mut self, component: &Component) -> Result<(), Halt> {
        let (mut places, mut roots) = (Places::default(), Roots::default());
        for &own in &component.predicates {
            roots.insert(
                own,
                self.predicates.all[own].guessed.iter().map(|_| places.add()).collect(),
            );
        }
        let mut all =
            component.predicates.iter().flat_map(|&own| &self.predicates.all[own].guessed);
        if all.any(|&ty| ty == self.universe.term || !self.universe.types.args(ty).is_empty()) {
            for &clause in &component.clauses {
                self.merge_places(clause, &roots, &mut places)?;
            }
        }

        for &own in &component.predicates {
            let (predicate, universe) = (&mut self.predicates.all[own], &mut self.universe);
            let (mut args, mut uses) = (predicate.guessed.clone(), Vec::new());
            if predicate.arity() <= SHOWN_ARITY {
                for (arg, &place) in args.iter_mut().zip(&roots[&own]) {
                    *arg = places.fill(universe, *arg, place, &mut uses);
                }
            }
            // A whole argument that is like no other reads better as `term`.
            for arg in args
                .iter_mut()
                .filter(|arg| uses.iter().filter(|(_, param)| param == *arg).count() == 1)
            {
                *arg = universe.term;
            }
            let mut params: SmallVec<[Ty; 2]> = uses.into_iter().map(|(_, param)| param).collect();
            params.sort_unstable();
            params.dedup();
            predicate.shown = Some(Scheme { params, args, result: universe.term }.into());
        }
        Ok(())
    }

    fn merge_places(
        &mut self,
        clause: ClauseId,
        roots: &Roots,
        places: &mut Places,
    ) -> Result<(), Halt> {
        let (clause, terms) = (&self.clauses[clause], &self.program.terms);
        let variables = places.nodes.next_idx();
        for _ in 0..clause.written.variables {
            places.add();
        }
        let mut stack: Vec<(TermId, Place)> = Vec::new();
        for step in &clause.steps {
            if let &Step::Unify(_, sides) = step {
                let place = places.add();
                stack.extend(sides.map(|side| (side, place)));
            }
        }
        for Atomic { predicate, args, .. } in
            clause.head.iter().chain(clause.steps.iter().filter_map(Step::atomic))
        {
            let own = match (roots.get(predicate), &self.predicates.all[*predicate].shown) {
                (Some(own), _) => own.clone(),
                (None, Some(scheme)) => places.of_scheme(&self.universe, scheme),
                (None, None) => continue,
            };
            for (&arg, place) in args.iter().zip(own) {
                match arg {
                    Argument::Term(term) => stack.push((term, place)),
                    Argument::Each(list) => stack.push((
                        list,
                        places.nodes.push(Node {
                            merged_into: None,
                            is_concrete: true,
                            parts: smallvec::smallvec![place],
                        }),
                    )),
                    Argument::Hidden => {}
                }
            }
        }
        // The two lists of a grammar rule are one text, of which nothing more is known.
        if let Some(head) =
            clause.head.as_ref().filter(|head| head.args.last() == Some(&Argument::Hidden))
            && let [.., before, after] = roots[&head.predicate][..]
        {
            places.merge(before, after);
        }

        while let Some((term, place)) = stack.pop() {
            self.watch.spend(1)?;
            match (terms.shape(term), terms.args(term)) {
                (Shape::Variable(number), _) => places.merge(place, variables + number as usize),
                (Shape::Cell, &[head, tail]) => {
                    stack.extend([(head, places.part(place, 0)), (tail, place)])
                }
                (_, []) => _ = places.make_concrete(place),
                (_, args) => {
                    places.make_concrete(place);
                    let readings =
                        self.functors.readings(&mut self.universe, terms, term).unwrap_or_default();
                    if let Some(data) =
                        readings.iter().rfind(|reading| !reading.scheme.params.is_empty())
                    {
                        let own = places.of_scheme(&self.universe, &data.scheme);
                        places.merge(place, own[args.len()]);
                        stack.extend(args.iter().copied().zip(own));
                    }
                }
            }
        }
        Ok(())
    }
}
