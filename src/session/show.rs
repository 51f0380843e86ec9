//! `show` and `bounds`.

use rustc_hash::FxHashMap;

use super::printer::BRIEF_ENTRIES;
use super::{Call, Declarations};
use crate::answer::{Answer, Body, Diagram, Error, Neighbourhood, Overview, Role, counted, listed};
use crate::syntax::Span;
use crate::types::{Con, Dir, Fragment, Gap};

pub const LISTS: [&str; 4] = ["types", "order", "sigs", "vars"];

impl Declarations {
    pub(super) fn show(&self, call: &Call, what: Option<Span>) -> Result<Answer, Error> {
        let Some(span) = what else { return Ok(Answer::ok(Body::Overview(self.overview(call)))) };
        let symbols = |role: Role| {
            self.symbols
                .iter()
                .filter(move |(_, entry)| entry.role == role)
                .map(|(name, entry)| self.command(name, entry, call.whole))
        };
        let (mut lines, if_none): (Vec<String>, _) = match call
            .text(span)
            .to_ascii_lowercase()
            .as_str()
        {
            "types" => (
                self.alphabet.iter().map(|con| format!("type {}", self.constructor(con))).collect(),
                "no types yet; `type` and `order` declare some",
            ),
            "sigs" => (symbols(Role::Sig).collect(), "no signatures yet; `sig` declares one"),
            "vars" => (symbols(Role::Var).collect(), "no variables yet; `var` declares one"),
            "order" => {
                return Ok(Answer::ok(Body::Order(
                    self.diagram(&self.alphabet.iter().collect::<Vec<Con>>()),
                )));
            }
            _ => return self.neighbourhood(call, span),
        };
        let omitted = if call.whole { 0 } else { lines.len().saturating_sub(BRIEF_ENTRIES) };
        lines.truncate(lines.len() - omitted);
        Ok(Answer { omitted, ..Answer::ok(Body::Listing(lines, if_none)) })
    }

    /// How many of each kind of declaration there are.
    pub fn counts(&self) -> String {
        let counts = [
            (self.alphabet.len(), "type"),
            (self.alphabet.edge_count(), "order fact"),
            (self.names(Role::Sig).count(), "signature"),
            (self.names(Role::Var).count(), "variable"),
        ];
        let counts: Vec<String> = counts
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| counted(count, noun))
            .collect();
        if counts.is_empty() { "no declarations".to_owned() } else { counts.join(", ") }
    }

    fn overview(&self, call: &Call) -> Overview {
        let lattice = match self.alphabet.gap(&call.watch) {
            Ok(None) => (Some(true), "the order is a lattice".to_owned()),
            Ok(Some(gap)) => {
                (Some(false), format!("the order is not a lattice: {}", self.witness(&gap)))
            }
            Err(_) => (None, "there was no time to tell whether the order is a lattice".to_owned()),
        };
        let fragment = match self.alphabet.fragment() {
            Fragment::Unary => {
                ("unary", "constructors are at most unary, so every query is decided".to_owned())
            }
            Fragment::Uniform => (
                "equal-arity",
                "comparable constructors have equal arity, so every query is decided".to_owned(),
            ),
            Fragment::Mixed(low, high) => {
                let [low, high] = [low, high]
                    .map(|con| format!("{}/{}", self.alphabet.name(con), self.alphabet.arity(con)));
                let rest = "a query that mentions only unary constructors is decided, and others may be `unknown`";
                ("mixed", format!("the order mixes arities, as in {low} ≤ {high}: {rest}"))
            }
        };
        Overview {
            counts: self.counts(),
            types: self.alphabet.iter().map(|con| self.constructor(con)).collect(),
            symbols: self
                .symbols
                .iter()
                .map(|(name, entry)| self.command(name, entry, call.whole))
                .collect(),
            lattice,
            fragment,
        }
    }

    fn witness(&self, gap: &Gap) -> String {
        let [first, second] = gap.pair.map(|con| self.alphabet.name(con));
        let (best, side) =
            if gap.dir == Dir::Up { ("minimal", "upper") } else { ("maximal", "lower") };
        match &self.names_of(&gap.bounds)[..] {
            [] => format!("{first} and {second} have no common {side} bound"),
            bounds => format!(
                "{first} and {second} have {} {best} {side} bounds, {}",
                bounds.len(),
                listed(bounds, ", ", 6)
            ),
        }
    }

    fn names_of(&self, cons: &[Con]) -> Vec<String> {
        cons.iter().map(|&con| self.alphabet.name(con).to_owned()).collect()
    }

    /// The Hasse diagram, as far as it runs between `members`.
    pub(super) fn diagram(&self, members: &[Con]) -> Diagram {
        let places: FxHashMap<Con, usize> = members.iter().copied().zip(0..).collect();
        let mut edges = Vec::new();
        for (low, &con) in members.iter().enumerate() {
            edges.extend(
                self.alphabet
                    .covers(con, Dir::Up)
                    .iter()
                    .filter_map(|high| Some((low, *places.get(high)?))),
            );
        }
        Diagram { names: members.iter().map(|&con| self.constructor(con)).collect(), edges }
    }

    pub(super) fn neighbourhood(&self, call: &Call, span: Span) -> Result<Answer, Error> {
        let name = call.text(span);
        let mut view = Neighbourhood::default();
        if let Some(con) = self.alphabet.find(name) {
            view.declarations.push(format!("type {}", self.constructor(con)));
            let mut drawn = vec![con];
            for (dir, headings) in [
                (Dir::Up, ["direct supertypes", "other supertypes"]),
                (Dir::Down, ["direct subtypes", "other subtypes"]),
            ] {
                let direct = self.alphabet.covers(con, dir);
                let mut others = self.alphabet.reach(con, dir).split_off(1);
                others.retain(|other| direct.binary_search(other).is_err());
                others.sort_unstable();
                drawn.extend(direct.iter().chain(others.iter().filter(|_| dir == Dir::Up)));
                view.lists.extend(
                    headings.into_iter().zip([self.names_of(&direct), self.names_of(&others)]),
                );
            }
            let users = self.symbols.iter().filter(|(_, entry)| entry.signature.mentions(con));
            view.lists.push(("mentioned by", users.map(|(name, _)| name.clone()).collect()));
            drawn.sort_unstable();
            view.diagram = self.diagram(&drawn);
        }
        view.declarations
            .extend(self.symbols.get(name).map(|entry| self.command(name, entry, call.whole)));
        if view.declarations.is_empty() {
            let known = LISTS
                .into_iter()
                .chain(self.type_names())
                .chain(self.symbols.keys().map(String::as_str));
            return Err(call.unknown(span, "type, symbol or variable", known, "show"));
        }
        Ok(Answer::ok(Body::Neighbourhood(view)))
    }

    pub(super) fn bounds(&self, call: &Call, names: &[Span]) -> Result<Answer, Error> {
        let members = names
            .iter()
            .map(|&name| self.find_declared(call, name))
            .collect::<Result<Vec<Con>, Error>>()?;
        let [lower, upper] =
            Dir::BOTH.map(|dir| self.names_of(&self.alphabet.bounds(&members, dir)));
        Ok(Answer::ok(Body::Bounds { upper, lower }))
    }
}
