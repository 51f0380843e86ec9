//! `order`, and what dropping a fact or a type does to the order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::change::Change;
use super::describe;
use super::elaborate::{Scope, find_declared};
use crate::answer::{self, Error, Limit, Note, Problem, Purpose, Remark};
use crate::env::Edit;
use crate::limits;
use crate::syntax::tree::{Chain, Declaration, Form, Member, Node, Shape, System};
use crate::syntax::{Span, spelled_like};
use crate::types::{Con, Dir, Fact, Ty, Variance};

/// Types up to which a new name is compared with all the others.
const COMPARED: usize = 200;

/// A fact that is in the alphabet and still to be checked, with its text.
type Unchecked = (Con, Con, Span);

impl Change<'_> {
    /// The variance that is written; `None` for a bare name.
    pub fn written(&self, item: &Declaration) -> Result<Option<Vec<Variance>>, Error> {
        let too_many = || self.call.error(item.span, Problem::Limit(Limit::Arity));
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

    fn span(&self, member: &Member) -> Span {
        match member {
            Member::Shaped(item) => item.span,
            Member::Type(expr) => self.call.node(*expr).span,
        }
    }

    /// The name of a member that has no arguments written.
    fn bare_name(&self, member: &Member) -> Option<Span> {
        match member {
            Member::Shaped(item) => Some(item.name),
            Member::Type(expr) => {
                Some(self.call.node(*expr)).filter(|node| node.is_bare_name()).map(Node::name)
            }
        }
    }

    pub fn order(&mut self, chains: &[Box<Chain<Member>>]) -> Result<(), Error> {
        let known = self.env.alphabet.slots();
        self.declare_new_names(chains)?;
        // Facts with arguments may be valid only together, so those are checked at the end.
        let mut unchecked: Vec<Unchecked> = Vec::new();
        for (low, high) in chains.iter().flat_map(|chain| chain.pairs()) {
            self.spend(1)?;
            let span = self.span(low).to(self.span(high));
            if let Some((low, high, fact)) = self.fact(low, high, span)? {
                self.add_fact([low, high], fact, span, &mut unchecked)?;
            }
            if !self.env.alphabet.has_templates() {
                self.check_facts(&mut unchecked)?;
            }
        }
        self.check_facts(&mut unchecked)?;
        self.note_slips(chains, known);
        Ok(())
    }

    /// A new name has the shape written anywhere in the command, variance before mere arity.
    fn declare_new_names(&mut self, chains: &[Box<Chain<Member>>]) -> Result<(), Error> {
        let (call, members) = (self.call, || chains.iter().flat_map(|chain| chain.items()));
        let mut names: Vec<Span> = Vec::new();
        let mut shapes: FxHashMap<&str, Vec<Variance>> = FxHashMap::default();
        for member in members() {
            match member {
                Member::Shaped(item) => {
                    let variance = self.written(item)?.unwrap_or_default();
                    let known =
                        shapes.entry(call.text(item.name)).or_insert_with(|| variance.clone());
                    if matches!(item.shape, Shape::Variance(_)) {
                        *known = variance;
                    }
                    names.push(item.name);
                }
                Member::Type(expr) => {
                    let is_new = |node: &&Node| {
                        node.form == Form::Name
                            && self.env.alphabet.find(call.text(node.name())).is_none()
                    };
                    for node in call.tree.nodes(*expr).iter().filter(is_new) {
                        if node.arity as usize > limits::ARITY {
                            return Err(call.error(node.span, Problem::Limit(Limit::Arity)));
                        } else if node.arity > 0 {
                            shapes
                                .entry(call.text(node.name()))
                                .or_insert_with(|| vec![Variance::Co; node.arity as usize]);
                        }
                        names.push(node.name());
                    }
                }
            }
        }
        names.sort_unstable_by_key(|name| name.start);
        for span in names {
            self.spend(1)?;
            if self.env.alphabet.find(call.text(span)).is_none() {
                let con = self.add_type(
                    call.text(span),
                    span,
                    shapes.remove(call.text(span)).unwrap_or_default(),
                )?;
                self.new_types.push(con);
            }
        }
        members().try_for_each(|member| {
            if let Member::Shaped(item) = member { self.check_shape(item) } else { Ok(()) }
        })
    }

    fn check_shape(&self, item: &Declaration) -> Result<(), Error> {
        let declared =
            describe::shape(&self.env.alphabet, find_declared(self.env, self.call, item.name)?);
        let differs = |written: &Vec<Variance>| {
            written.len() != declared.variance.len()
                || matches!(item.shape, Shape::Variance(_)) && *written != declared.variance
        };
        let Some(variance) = self.written(item)?.filter(differs) else { return Ok(()) };
        let problem = Problem::ShapeDiffers {
            written: answer::Shape { variance, ..declared.clone() },
            declared,
        };
        Err(self.call.error(item.span, problem).offering(
            Purpose::Redeclare,
            [format!("type {}", self.call.source.quote(item.span, 200))],
        ))
    }

    /// What one link of a chain says. One about the least or the greatest type is made at once.
    fn fact(
        &mut self,
        low: &Member,
        high: &Member,
        span: Span,
    ) -> Result<Option<(Con, Con, Fact)>, Error> {
        let call = self.call;
        let is_param = |member: &Member| matches!(member, Member::Type(expr) if call.node(*expr).form == Form::Parameter);
        for (dir, param, end) in [(Dir::Up, low, high), (Dir::Down, high, low)] {
            if is_param(param) {
                let con = self
                    .bare_name(end)
                    .map(|name| find_declared(self.env, call, name))
                    .transpose()?;
                let con = con.filter(|&con| self.env.alphabet.arity(con) == 0);
                return self
                    .add_end(
                        dir,
                        con.ok_or_else(|| call.error(span, Problem::NotAnEnd(dir)))?,
                        span,
                    )
                    .map(|()| None);
            }
        }
        let names = [low, high]
            .map(|member| self.bare_name(member).map(|name| find_declared(self.env, call, name)));
        let [low_name, high_name] = names.map(Option::transpose);
        if let (Some(low), Some(high)) = (low_name?, high_name?) {
            return Ok(Some((low, high, Fact::ByPosition)));
        }
        let mut scope = Scope::new(self.env, call);
        let mut read = |member: &Member| match (member, self.bare_name(member)) {
            (Member::Type(expr), None) => scope.ty(*expr).map(Ok),
            (_, name) => find_declared(self.env, call, name.unwrap_or(span)).map(Err),
        };
        let (left, right): (Result<Ty, Con>, Result<Ty, Con>) = (read(low)?, read(high)?);
        let (mut types, params, _) = scope.finish();
        let left = match left {
            Err(con) if self.env.alphabet.arity(con) == 0 => types.app(con, &[]),
            left => left.map_err(|_| call.error(self.span(low), Problem::NotAPattern))?,
        };
        let own = types.args(left).to_vec();
        let distinct: FxHashSet<Ty> =
            own.iter().copied().filter(|&arg| types.is_param(arg)).collect();
        let Some(low_con) = types.head(left).filter(|_| distinct.len() == own.len()) else {
            // As in `order Box(T) <= Comparable(T)`, where `T` has just been taken for a new type.
            let heads: FxHashSet<Con> = own.iter().filter_map(|&arg| types.head(arg)).collect();
            let is_meant = |con: Con| heads.contains(&con) && self.new_types.contains(&con);
            let quoted = call.with_quotes(|name| {
                name.chars().count() == 1 && self.env.alphabet.find(name).is_some_and(is_meant)
            });
            return Err(call
                .error(self.span(low), Problem::NotAPattern)
                .offering(Purpose::Instead, quoted));
        };
        let right = match right {
            Ok(ty) => ty,
            Err(con) => return Ok(Some((low_con, con, Fact::ByPosition))),
        };
        let nested =
            types.parts(types.args(right).iter().copied().filter(|&arg| !types.is_param(arg)));
        let is_misplaced = |param: &Ty| {
            nested.contains(param)
                || types.args(right).iter().filter(|&arg| arg == param).count() > 1
        };
        if let Some((_, name)) =
            params.iter().find(|(param, _)| !distinct.contains(param) && is_misplaced(param))
        {
            return Err(call.error(self.span(high), Problem::MisplacedAny(name.clone())));
        }
        let high_con =
            types.head(right).ok_or_else(|| call.error(span, Problem::NotAnEnd(Dir::Down)))?;
        Ok(Some((low_con, high_con, Fact::new(&types, &own, right))))
    }

    pub fn set_end(&mut self, dir: Dir, con: Option<Con>) {
        self.reach.types.extend(con.or(self.env.alphabet.end(dir)));
        (self.reach.ends, self.reach.narrows) = (true, self.reach.narrows || con.is_none());
        self.edit(Edit::End(dir, con));
    }

    fn add_end(&mut self, dir: Dir, con: Con, span: Span) -> Result<(), Error> {
        let alphabet = &self.env.alphabet;
        match alphabet.end(dir) {
            Some(end) if end == con => return Ok(()),
            Some(end) => {
                return Err(self.call.error(
                    span,
                    Problem::SecondEnd(dir, [end, con].map(|con| alphabet.name(con).clone())),
                ));
            }
            None => {
                alphabet.check_end(dir, con).map_err(|violation| self.refusal(span, &violation))?
            }
        }
        self.set_end(dir, Some(con));
        Ok(())
    }

    fn add_fact(
        &mut self,
        [low, high]: [Con; 2],
        fact: Fact,
        span: Span,
        unchecked: &mut Vec<Unchecked>,
    ) -> Result<(), Error> {
        let alphabet = &mut self.env.alphabet;
        let old = if low == high { Some(Fact::ByPosition) } else { alphabet.fact(low, high) };
        match old {
            Some(Fact::ByPosition) if matches!(fact, Fact::ByPosition) => return Ok(()),
            Some(old) => match alphabet.covering([low, high], [&old, &fact]) {
                Ok(0) => return Ok(()),
                Ok(_) => {
                    self.made.remarks.push(Remark::Widens(describe::fact(alphabet, low, high)))
                }
                Err(violation) => return Err(self.refusal(span, &violation)),
            },
            None if alphabet.fact_count() >= limits::FACTS => {
                return Err(self.call.error(span, Problem::Limit(Limit::Facts)));
            }
            None => alphabet
                .check_acyclic(low, high)
                .map_err(|violation| self.refusal(span, &violation))?,
        }
        self.edit(Edit::Fact(low, high, Some(fact)));
        self.reach.types.extend([low, high]);
        unchecked.push((low, high, span));
        Ok(())
    }

    fn check_facts(&mut self, unchecked: &mut Vec<Unchecked>) -> Result<(), Error> {
        // Newest first: a conflict is then blamed on the later of its facts.
        unchecked.drain(..).rev().try_for_each(|(low, high, span)| {
            self.env
                .alphabet
                .check_fact(low, high, &self.watch)
                .map_err(|violation| self.refusal(span, &violation))
        })
    }

    /// Notes on new names that may be slips. The first `known` slots are the old types'.
    fn note_slips(&mut self, chains: &[Box<Chain<Member>>], known: usize) {
        let (alphabet, call) = (&self.env.alphabet, self.call);
        if self.new_types.is_empty() || self.new_types.len() > COMPARED {
            return;
        }
        let mut notes = Vec::new();
        let bare = |member: &Member| {
            self.bare_name(member)
                .filter(|_| matches!(member, Member::Type(_)))
                .and_then(|name| alphabet.find(call.text(name)))
        };
        for (low, high) in chains
            .iter()
            .flat_map(|chain| chain.pairs())
            .filter_map(|(low, high)| bare(low).zip(bare(high)))
        {
            let is_lone = alphabet.neighbours(low, Dir::Up).len() == 1;
            if low.index() >= known
                && high.index() < known
                && is_lone
                && alphabet.arity(low) == 0
                && alphabet.arity(high) > 0
            {
                notes.push(Note::NoArgument(
                    alphabet.name(low).clone(),
                    describe::shape(alphabet, high),
                ));
            }
        }
        self.made.notes.extend(notes);
        for name in self.new_types.iter().map(|&con| alphabet.name(con)) {
            // `k1` and `k2` are a series, and `Cat` and `Bat` two words.
            let letters = |name: &str| {
                let mut letters: Vec<char> = name
                    .chars()
                    .filter(|c| !c.is_ascii_digit())
                    .flat_map(char::to_lowercase)
                    .collect();
                letters.sort_unstable();
                letters
            };
            let is_series = |other: &str| {
                name.contains(|c: char| c.is_ascii_digit()) && letters(other) == letters(name)
            };
            let is_slip = |other: &&str| {
                !is_series(other) && (letters(other) == letters(name) || name.chars().count() > 5)
            };
            let old = alphabet
                .iter()
                .take_while(|con| con.index() < known && known <= COMPARED)
                .map(|con| &**alphabet.name(con));
            let longer = alphabet.ending_in(name).min().map(|con| alphabet.name(con).clone());
            let meant = longer.or_else(|| spelled_like(name, old.filter(is_slip)));
            self.made.notes.extend(meant.map(|meant| Note::SimilarType(name.clone(), meant)));
        }
    }

    /// Removes the facts of `con`, and adds what they said about the others.
    pub fn bypass(&mut self, con: Con, span: Span) -> Result<(), Error> {
        let alphabet = &self.env.alphabet;
        let [below, above] = Dir::BOTH.map(|dir| alphabet.neighbours(con, dir).to_vec());
        self.spend(below.len().saturating_mul(above.len()))?;
        if below.len().saturating_mul(above.len()) > 4 * limits::FACTS {
            return Err(self.call.error(span, Problem::Limit(Limit::Facts)));
        }
        let through =
            |&low: &Con| above.iter().map(|&high| alphabet.composed_fact(low, high)).collect();
        let composed: Vec<Vec<Fact>> = below.iter().map(through).collect();
        // Shared parts can make it exponential as text, and then it could not be saved.
        let is_huge = |fact: &Fact| matches!(fact, Fact::Templated(own) if own.types.size(&[own.supertype]) > limits::INFERRED_PARTS);
        if composed.iter().flatten().any(is_huge) {
            return Err(self.call.error(span, Problem::Limit(Limit::FactSymbols)));
        }
        below.iter().rev().for_each(|&low| self.edit(Edit::Fact(low, con, None)));
        above.iter().rev().for_each(|&high| self.edit(Edit::Fact(con, high, None)));
        let mut unchecked = Vec::new();
        for (&low, facts) in below.iter().zip(composed).filter(|_| !above.is_empty()) {
            let others = !self.env.alphabet.neighbours(low, Dir::Up).is_empty();
            for (&high, fact) in above.iter().zip(facts) {
                self.spend(1)?;
                let alphabet = &self.env.alphabet;
                let still = others
                    && alphabet.is_below(low, high)
                    && matches!(
                        alphabet.covering([low, high], [&alphabet.composed_fact(low, high), &fact]),
                        Ok(0)
                    );
                if !still {
                    self.add_fact([low, high], fact, span, &mut unchecked)?;
                }
            }
        }
        self.check_facts(&mut unchecked)?;
        self.reach.types.extend(below.into_iter().chain(above).chain([con]));
        self.reach.narrows = true;
        Ok(())
    }

    pub fn drop_facts(&mut self, facts: &System) -> Result<(), Error> {
        let (call, mut lowest) = (self.call, Vec::new());
        for &(low, high) in facts {
            let (nodes, span) =
                ([call.node(low), call.node(high)], call.node(low).span.to(call.node(high).span));
            let [low, high] = nodes.map(|node| match node.form {
                Form::Parameter => Ok(None),
                Form::Arrow => self
                    .env
                    .alphabet
                    .function()
                    .map(Some)
                    .ok_or_else(|| call.error(node.span, Problem::NoFunctionType(None))),
                _ => find_declared(self.env, call, node.name()).map(Some),
            });
            let missing = |chain: Vec<Con>, change: &Self| {
                let names = nodes.map(|node| call.text(node.name()).into());
                call.error(
                    span,
                    Problem::NoSuchFact(names, describe::names(&change.env.alphabet, &chain)),
                )
            };
            match (low?, high?) {
                (Some(low), Some(high)) => {
                    let declared = self.env.alphabet.fact(low, high).is_some();
                    if declared {
                        self.edit(Edit::Fact(low, high, None));
                    }
                    let alphabet = &self.env.alphabet;
                    let chain = alphabet
                        .is_below(low, high)
                        .then(|| alphabet.chain(low, high))
                        .flatten()
                        .unwrap_or_default();
                    if !declared {
                        return Err(missing(chain, self));
                    }
                    self.made.remarks.extend(
                        (!chain.is_empty())
                            .then(|| Remark::StillFollows(describe::names(alphabet, &chain))),
                    );
                    self.reach.types.extend([low, high]);
                    self.reach.narrows = true;
                    lowest.push((low, span));
                }
                (low, high) => {
                    let dir = if low.is_none() { Dir::Up } else { Dir::Down };
                    let con = low.or(high).filter(|&con| self.env.alphabet.end(dir) == Some(con));
                    lowest.extend(
                        [(con.ok_or_else(|| missing(Vec::new(), self))?, span)]
                            .into_iter()
                            .filter(|_| dir == Dir::Down),
                    );
                    self.set_end(dir, None);
                }
            }
        }
        // The way that covered the others may be gone.
        lowest.into_iter().try_for_each(|(con, span)| {
            self.env
                .alphabet
                .check_ways(con, &self.watch)
                .map_err(|violation| self.refusal(span, &violation))
        })
    }
}
