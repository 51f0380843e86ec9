//! The constructors and the facts of the order, as they are declared and with nothing checked.

use std::collections::VecDeque;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Con, Dir, Fact, Template, Ty, Types, Variance};

#[derive(Clone, Debug)]
struct Constructor {
    name: Arc<str>,
    variance: Vec<Variance>,
    /// The declared subtypes and supertypes, indexed by `Dir`.
    neighbours: [SmallVec<[Con; 4]>; 2],
    /// A dropped constructor keeps its slot, so that the others keep their numbers.
    declared: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Facts {
    constructors: IndexVec<Con, Constructor>,
    by_name: FxHashMap<Arc<str>, Con>,
    /// The constructors with dotted names, by the last part.
    by_last_part: FxHashMap<Box<str>, SmallVec<[Con; 2]>>,
    edges: usize,
    templates: FxHashMap<(Con, Con), Arc<Template>>,
    /// How often each constructor stands in the templates of the others.
    mentions: FxHashMap<Con, usize>,
    /// The *ends*: the types declared least and greatest, indexed by `Dir`.
    ends: [Option<Con>; 2],
}

impl Facts {
    pub fn len(&self) -> usize {
        self.by_name.len()
    }

    /// The number of facts, with those that declare an end.
    pub fn fact_count(&self) -> usize {
        self.edges + self.ends.iter().flatten().count()
    }

    /// Whether no type is below another, so that subtyping is equality.
    pub fn is_discrete(&self) -> bool {
        self.fact_count() == 0
    }

    /// One more than the largest `Con::index`.
    pub fn slots(&self) -> usize {
        self.constructors.len()
    }

    /// The constructors, in the order of their declaration.
    pub fn iter(&self) -> impl Iterator<Item = Con> + '_ {
        self.constructors.iter_enumerated().filter(|(_, c)| c.declared).map(|(con, _)| con)
    }

    pub fn find(&self, name: &str) -> Option<Con> {
        self.by_name.get(name).copied()
    }

    /// The constructors whose names are longer than `ending`, and end in a dot and it.
    pub fn ending_in<'a>(&'a self, ending: &'a str) -> impl Iterator<Item = Con> + 'a {
        let last = ending.rsplit('.').next().unwrap_or(ending);
        let ends = move |con: &Con| {
            self.name(*con).strip_suffix(ending).is_some_and(|start| start.ends_with('.'))
        };
        self.by_last_part.get(last).into_iter().flatten().copied().filter(ends)
    }

    /// Where the shortest ending starts that names `con` and nothing else.
    pub fn short_name_start(&self, con: Con) -> usize {
        if self.by_last_part.is_empty() {
            return 0;
        }
        let name = self.name(con);
        let is_clear = |&start: &usize| {
            self.ending_in(&name[start..]).eq([con]) && self.find(&name[start..]).is_none()
        };
        name.rmatch_indices('.').map(|(dot, _)| dot + 1).find(is_clear).unwrap_or(0)
    }

    pub fn name(&self, con: Con) -> &Arc<str> {
        &self.constructors[con].name
    }

    pub fn variance(&self, con: Con) -> &[Variance] {
        &self.constructors[con].variance
    }

    pub fn arity(&self, con: Con) -> usize {
        self.variance(con).len()
    }

    pub fn nullary(&self) -> impl Iterator<Item = Con> + '_ {
        self.iter().filter(|&con| self.arity(con) == 0)
    }

    /// The constructor of function types, if it is declared as `fn(-, +)`.
    pub fn function(&self) -> Option<Con> {
        self.find(Con::FUNCTION).filter(|&con| self.variance(con) == Variance::FUNCTION)
    }

    /// The type declared least or greatest.
    pub fn end(&self, dir: Dir) -> Option<Con> {
        self.ends[dir as usize]
    }

    /// The constructors that one declared fact leads to. The ends' own facts are not among those.
    pub fn neighbours(&self, con: Con, dir: Dir) -> &[Con] {
        &self.constructors[con].neighbours[dir as usize]
    }

    /// The neighbours, and what a fact about an end adds to them where nothing else implies it.
    pub fn next(&self, con: Con, dir: Dir) -> impl Iterator<Item = Con> + '_ {
        let (own, back) = (self.neighbours(con, dir), dir.opposite());
        let to_end = self.end(dir).filter(|&end| end != con && own.is_empty());
        let is_tip = move |other: &Con| *other != con && self.neighbours(*other, back).is_empty();
        let from_end = (self.end(back) == Some(con)).then(|| self.iter().filter(is_tip));
        own.iter().copied().chain(to_end).chain(from_end.into_iter().flatten())
    }

    pub fn fact(&self, low: Con, high: Con) -> Option<Fact> {
        let (above, below) = (self.neighbours(low, Dir::Up), self.neighbours(high, Dir::Down));
        let declared =
            if above.len() < below.len() { above.contains(&high) } else { below.contains(&low) };
        declared
            .then(|| self.template(low, high).cloned().map_or(Fact::ByPosition, Fact::Templated))
    }

    pub fn template(&self, low: Con, high: Con) -> Option<&Arc<Template>> {
        self.templates.get(&(low, high))
    }

    pub fn has_templates(&self) -> bool {
        !self.templates.is_empty()
    }

    /// Whether `con` is inside a supertype of another constructor.
    pub fn is_mentioned(&self, con: Con) -> bool {
        self.mentions.get(&con).is_some_and(|&count| count > 0)
    }

    /// The facts that do not match by position, in a fixed order.
    pub fn templated(&self) -> Vec<(Con, Con, &Template)> {
        let mut all: Vec<(Con, Con, &Template)> = self
            .templates
            .iter()
            .map(|(&(low, high), template)| (low, high, &**template))
            .collect();
        all.sort_unstable_by_key(|&(low, high, _)| (low, high));
        all
    }

    /// The neighbours whose facts match by position.
    pub fn by_position(&self, con: Con, dir: Dir) -> impl Iterator<Item = Con> + '_ {
        self.neighbours(con, dir).iter().copied().filter(move |&other| {
            let (low, high) = if dir == Dir::Up { (con, other) } else { (other, con) };
            self.template(low, high).is_none()
        })
    }

    /// What the fact from `low` to `high` makes of `low(args)`. Each any type is a new parameter.
    pub fn apply_fact(&self, types: &mut Types, [low, high]: [Con; 2], args: &[Ty]) -> Ty {
        if let Some(template) = self.template(low, high) {
            return template.instantiate(types, args);
        }
        let args: SmallVec<[Ty; 4]> = (0..self.arity(high))
            .map(|at| args.get(at).copied().unwrap_or_else(|| types.param()))
            .collect();
        types.app(high, &args)
    }

    /// The declared facts between two constructors, in an order that does not depend on their age.
    pub fn edges(&self) -> Vec<(Con, Con)> {
        let from = |low: Con| self.neighbours(low, Dir::Up).iter().map(move |&high| (low, high));
        let mut edges: Vec<(Con, Con)> = self.iter().flat_map(from).collect();
        edges.sort_unstable();
        edges
    }

    /// A shortest chain of facts from `low` up to `high`, both included.
    pub fn chain(&self, low: Con, high: Con) -> Option<Vec<Con>> {
        if low != high && (self.end(Dir::Down) == Some(low) || self.end(Dir::Up) == Some(high)) {
            return Some(vec![low, high]);
        }
        let mut came_from = FxHashMap::from_iter([(low, low)]);
        let mut queue = VecDeque::from([low]);
        while !came_from.contains_key(&high) {
            let con = queue.pop_front()?;
            for &above in self.neighbours(con, Dir::Up) {
                came_from.entry(above).or_insert_with(|| {
                    queue.push_back(above);
                    con
                });
            }
        }
        let step = |con: &Con| (*con != low).then(|| came_from[con]);
        let mut chain: Vec<Con> = std::iter::successors(Some(high), step).collect();
        chain.reverse();
        Some(chain)
    }

    /// Everything that declared facts lead to from `start`, nearest first, itself included.
    pub fn reach(&self, start: Con, dir: Dir) -> Vec<Con> {
        spread([start], |con| self.neighbours(con, dir).iter().copied())
    }

    /// The constructors that any zigzag of facts connects to `start`: its *family*. The ends join
    /// no families, as they have no arguments and fit everywhere.
    pub fn family(&self, start: impl IntoIterator<Item = Con>) -> Vec<Con> {
        let is_inner = |con: &Con| !self.ends.contains(&Some(*con));
        spread(start, |con| {
            let around = Dir::BOTH.into_iter().flat_map(move |dir| self.neighbours(con, dir));
            around.copied().filter(move |other| is_inner(&con) && is_inner(other))
        })
    }

    pub(super) fn add(&mut self, name: &str, variance: Vec<Variance>) -> Con {
        let (name, neighbours) = (name.into(), Default::default());
        let con =
            self.constructors.push(Constructor { name, variance, neighbours, declared: false });
        self.restore(con);
        con
    }

    pub(super) fn restore(&mut self, con: Con) {
        let constructor = &mut self.constructors[con];
        constructor.declared = true;
        self.by_name.insert(constructor.name.clone(), con);
        if let Some((_, last)) = constructor.name.rsplit_once('.') {
            self.by_last_part.entry(last.into()).or_default().push(con);
        }
    }

    pub(super) fn withdraw(&mut self, con: Con) {
        let constructor = &mut self.constructors[con];
        constructor.declared = false;
        self.by_name.remove(&constructor.name);
        let last = constructor.name.rsplit_once('.').map_or("", |(_, last)| last);
        self.by_last_part.get_mut(last).into_iter().for_each(|cons| cons.retain(|c| *c != con));
    }

    pub(super) fn rename(&mut self, con: Con, name: Arc<str>) -> Arc<str> {
        self.withdraw(con);
        let old = std::mem::replace(&mut self.constructors[con].name, name);
        self.restore(con);
        old
    }

    pub(super) fn set_variance(&mut self, con: Con, variance: Vec<Variance>) -> Vec<Variance> {
        std::mem::replace(&mut self.constructors[con].variance, variance)
    }

    pub(super) fn set_end(&mut self, dir: Dir, con: Option<Con>) -> Option<Con> {
        std::mem::replace(&mut self.ends[dir as usize], con)
    }

    pub(super) fn set_fact(&mut self, low: Con, high: Con, fact: Option<Fact>) -> Option<Fact> {
        let old = self.fact(low, high);
        self.edges = self.edges + usize::from(fact.is_some()) - usize::from(old.is_some());
        for (from, dir, to) in [(low, Dir::Up, high), (high, Dir::Down, low)] {
            let list = &mut self.constructors[from].neighbours[dir as usize];
            match (&old, &fact) {
                (None, Some(_)) => list.push(to),
                (Some(_), None) => {
                    // Facts are mostly dropped in the order of their making, or against it.
                    let last = list.len() - 1;
                    let mut places = (0..=last).flat_map(|at| [last - at, at]);
                    places
                        .find(|&at| list[at] == to)
                        .into_iter()
                        .for_each(|at| _ = list.remove(at));
                }
                _ => {}
            }
        }
        for (own, change) in [(&old, -1), (&fact, 1)] {
            let Some(Fact::Templated(template)) = own else { continue };
            for con in template.mentions().filter(|&con| con != low) {
                let count = self.mentions.entry(con).or_default();
                *count = count.saturating_add_signed(change);
            }
        }
        match fact {
            Some(Fact::Templated(template)) => self.templates.insert((low, high), template),
            _ => self.templates.remove(&(low, high)),
        };
        old
    }
}

/// `start` and all that `next` leads to from there, nearest first.
pub fn spread<I: IntoIterator<Item = Con>>(
    start: impl IntoIterator<Item = Con>,
    next: impl Fn(Con) -> I,
) -> Vec<Con> {
    let mut seen = FxHashSet::default();
    let mut found: Vec<Con> = start.into_iter().filter(|&con| seen.insert(con)).collect();
    let mut done = 0;
    while let Some(&con) = found.get(done) {
        found.extend(next(con).into_iter().filter(|&other| seen.insert(other)));
        done += 1;
    }
    found
}
