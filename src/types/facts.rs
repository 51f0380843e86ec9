//! The constructors and the facts of the order, as they are declared and with nothing checked.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::shared::{SharedMap, SharedRows};
use super::{Con, Dir, Fact, Idiom, Nature, Sense, Template, Ty, Types, Variance};

#[derive(Clone, Debug)]
struct Constructor {
    name: Arc<str>,
    nature: Nature,
    /// As it is declared, and with each `?` as the two ends of an interval.
    written: SmallVec<[Variance; 16]>,
    variance: SmallVec<[Variance; 16]>,
    /// The declared subtypes and supertypes, indexed by `Dir`.
    neighbours: [SmallVec<[Con; 4]>; 2],
    /// How often it stands inside the supertypes of the others.
    mentions: usize,
    /// A dropped constructor keeps its slot, so that the others keep their numbers.
    declared: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Facts {
    constructors: SharedRows<Constructor>,
    by_name: SharedMap<Arc<str>, Con>,
    /// The constructors with dotted names, by the last part.
    by_last_part: SharedMap<Arc<str>, SmallVec<[Con; 2]>>,
    templates: SharedMap<(Con, Con), Arc<Template>>,
    counts: Counts,
    /// The *ends*: the types declared least and greatest, indexed by `Dir`.
    ends: [Option<Con>; 2],
    /// How types are written, if not as in the paper.
    pub idiom: Option<&'static Idiom>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    constructors: usize,
    edges: usize,
    templates: usize,
    /// The constructors that have a `?`, or once had.
    with_intervals: usize,
    /// The facts that have an any type.
    open_facts: usize,
}

impl Facts {
    pub fn len(&self) -> usize {
        self.counts.constructors
    }

    /// The number of facts, with those that declare an end.
    pub fn fact_count(&self) -> usize {
        self.counts.edges + self.ends.iter().flatten().count()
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
        self.constructors.indices().filter(|&con| self.is_declared(con))
    }

    pub fn is_declared(&self, con: Con) -> bool {
        self.constructors[con].declared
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
        let name = self.name(con);
        if !name.as_bytes().contains(&b'.') {
            return 0;
        }
        let is_clear = |&start: &usize| {
            self.ending_in(&name[start..]).eq([con]) && self.find(&name[start..]).is_none()
        };
        name.rmatch_indices('.').map(|(dot, _)| dot + 1).find(is_clear).unwrap_or(0)
    }

    pub fn name(&self, con: Con) -> &Arc<str> {
        &self.constructors[con].name
    }

    pub fn nature(&self, con: Con) -> Nature {
        self.constructors[con].nature
    }

    pub fn variance(&self, con: Con) -> &[Variance] {
        &self.constructors[con].variance
    }

    /// The variance as it is declared, where `?` is one argument.
    pub fn written_variance(&self, con: Con) -> &[Variance] {
        &self.constructors[con].written
    }

    pub fn has_intervals(&self, con: Con) -> bool {
        self.written_variance(con).len() < self.arity(con)
    }

    /// False only if no constructor has a `?`.
    pub fn may_have_intervals(&self) -> bool {
        self.counts.with_intervals > 0
    }

    pub fn arity(&self, con: Con) -> usize {
        self.variance(con).len()
    }

    /// Whether `con` has argument `at`, and compares it in this sense.
    pub fn compares(&self, con: Con, at: usize, sense: Sense) -> bool {
        self.variance(con).get(at).is_some_and(|own| own.senses().contains(&sense))
    }

    pub fn nullary(&self) -> impl Iterator<Item = Con> + '_ {
        self.iter().filter(|&con| self.arity(con) == 0)
    }

    /// The constructor of function types, if it is declared as `fn(-, +)`. A notation whose terms can be run
    /// allows any variance, so that a lecturer can show what goes wrong.
    pub fn function(&self) -> Option<Con> {
        self.find(Con::FUNCTION).filter(|&con| {
            self.variance(con) == Variance::FUNCTION
                || self.idiom.is_some() && self.arity(con) == 2 && !self.has_intervals(con)
        })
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
        if self.has_templates() { self.templates.get(&(low, high)) } else { None }
    }

    pub fn has_templates(&self) -> bool {
        self.counts.templates > 0
    }

    /// Whether the fact between two neighbours leaves an argument of the upper one open.
    pub fn has_any_type(&self, low: Con, high: Con) -> bool {
        match self.template(low, high) {
            Some(template) => template.has_any_type(),
            None => self.arity(high) > self.arity(low),
        }
    }

    /// Whether any fact does.
    pub fn has_open_facts(&self) -> bool {
        self.counts.open_facts > 0
    }

    /// How many of the facts of `con` do.
    fn open_facts_of(&self, con: Con) -> usize {
        let above = self.neighbours(con, Dir::Up).iter().map(|&high| (con, high));
        let below = self.neighbours(con, Dir::Down).iter().map(|&low| (low, con));
        above.chain(below).filter(|&(low, high)| self.has_any_type(low, high)).count()
    }

    /// Whether `con` is inside a supertype of another constructor.
    pub fn is_mentioned(&self, con: Con) -> bool {
        self.constructors[con].mentions > 0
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
        spread(start, |con| self.relatives(con))
    }

    /// The members of its family that one fact connects to `con`.
    pub fn relatives(&self, con: Con) -> impl Iterator<Item = Con> + '_ {
        let is_inner = |con: Con| !self.ends.contains(&Some(con));
        let around = Dir::BOTH.into_iter().flat_map(move |dir| self.neighbours(con, dir));
        around.copied().filter(move |&other| is_inner(con) && is_inner(other))
    }

    pub(super) fn add(&mut self, name: &str, nature: Nature, variance: Vec<Variance>) -> Con {
        self.counts.with_intervals += usize::from(variance.contains(&Variance::Open));
        let con = self.constructors.push(Constructor {
            name: name.into(),
            nature,
            variance: with_ends(&variance),
            written: variance.into(),
            neighbours: Default::default(),
            mentions: 0,
            declared: false,
        });
        self.restore(con);
        con
    }

    pub(super) fn restore(&mut self, con: Con) {
        self.set_declared(con, true);
    }

    pub(super) fn withdraw(&mut self, con: Con) {
        self.set_declared(con, false);
    }

    fn set_declared(&mut self, con: Con, declared: bool) {
        self.constructors[con].declared = declared;
        let name = self.name(con).clone();
        if let Some((_, last)) = name.rsplit_once('.') {
            let mut namesakes = self.by_last_part.get(last).cloned().unwrap_or_default();
            if declared {
                namesakes.push(con);
            } else {
                namesakes.retain(|other| *other != con);
            }
            self.by_last_part.set(last.into(), Some(namesakes));
        }
        self.by_name.set(name, declared.then_some(con));
        if declared {
            self.counts.constructors += 1;
        } else {
            self.counts.constructors -= 1;
        }
    }

    pub(super) fn rename(&mut self, con: Con, name: Arc<str>, nature: Nature) -> Arc<str> {
        self.constructors[con].nature = nature;
        self.withdraw(con);
        let old = std::mem::replace(&mut self.constructors[con].name, name);
        self.restore(con);
        old
    }

    pub(super) fn set_variance(&mut self, con: Con, variance: Vec<Variance>) -> Vec<Variance> {
        self.counts.open_facts -= self.open_facts_of(con);
        self.counts.with_intervals += usize::from(variance.contains(&Variance::Open));
        self.constructors[con].variance = with_ends(&variance);
        let old = std::mem::replace(&mut self.constructors[con].written, variance.into());
        self.counts.open_facts += self.open_facts_of(con);
        old.into_vec()
    }

    pub(super) fn set_end(&mut self, dir: Dir, con: Option<Con>) -> Option<Con> {
        std::mem::replace(&mut self.ends[dir as usize], con)
    }

    pub(super) fn set_fact(&mut self, low: Con, high: Con, fact: Option<Fact>) -> Option<Fact> {
        let old = self.fact(low, high);
        if old.is_some() {
            self.count_fact(low, high, usize::wrapping_sub);
        }
        for (from, dir, to) in [(low, Dir::Up, high), (high, Dir::Down, low)] {
            let list = &mut self.constructors[from].neighbours[dir as usize];
            if old.is_none() && fact.is_some() {
                list.push(to);
            } else if old.is_some() && fact.is_none() {
                // Facts are mostly dropped in the order of their making, or against it.
                let last = list.len() - 1;
                let mut places = (0..=last).flat_map(|at| [last - at, at]);
                if let Some(at) = places.find(|&at| list[at] == to) {
                    list.remove(at);
                }
            }
        }
        match &fact {
            Some(Fact::Templated(template)) => {
                self.templates.set((low, high), Some(template.clone()))
            }
            _ if matches!(old, Some(Fact::Templated(_))) => self.templates.set((low, high), None),
            _ => {}
        }
        if fact.is_some() {
            self.count_fact(low, high, usize::wrapping_add);
        }
        old
    }

    /// Enters the fact between two neighbours in the counts, or takes it out.
    fn count_fact(&mut self, low: Con, high: Con, step: fn(usize, usize) -> usize) {
        self.counts.edges = step(self.counts.edges, 1);
        // `template` trusts the count, which is not yet right.
        let template = self.templates.get(&(low, high)).cloned();
        let is_open = match &template {
            Some(template) => template.has_any_type(),
            None => self.arity(high) > self.arity(low),
        };
        self.counts.open_facts = step(self.counts.open_facts, is_open.into());
        let Some(template) = template else { return };
        self.counts.templates = step(self.counts.templates, 1);
        for con in template.mentions().filter(|&con| con != low) {
            let mentions = &mut self.constructors[con].mentions;
            *mentions = step(*mentions, 1);
        }
    }
}

fn with_ends(written: &[Variance]) -> SmallVec<[Variance; 16]> {
    let mut variance = SmallVec::new();
    for &own in written {
        match own {
            Variance::Open => variance.extend([Variance::Contra, Variance::Co]),
            _ => variance.push(own),
        }
    }
    variance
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
