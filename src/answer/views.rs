//! The larger parts of answers: explanations, derivations, traces and diagrams.

use super::{Pair, Table};
use crate::solve::Stop;
use crate::syntax::Excerpt;

pub struct Mark {
    pub place: Excerpt,
    pub label: String,
}

#[derive(Clone, PartialEq, Eq)]
pub struct StoryLine {
    pub text: String,
    /// The signature or inequation behind it.
    pub evidence: String,
}

pub struct Explanation {
    pub headline: String,
    pub marks: Vec<Mark>,
    pub story: Vec<StoryLine>,
}

pub enum Claim {
    Typing { term: String, ty: String },
    Subtype(Pair),
    Equal(Pair),
}

/// One application of a rule. Its premises follow it, one level deeper.
pub struct Rule {
    pub depth: usize,
    pub claim: Claim,
    pub name: &'static str,
    /// The signature's instance, or the variable's type.
    pub instance: Option<String>,
    pub bindings: Table,
    /// The subtyping step from what the term has to what is asked, unless they are equal.
    pub coercion: Option<Pair>,
    /// The chains of `order` facts that the rule uses.
    pub chains: Vec<Vec<String>>,
}

pub struct Derivation {
    pub context: Table,
    pub rules: Vec<Rule>,
}

pub struct SystemView {
    pub number: usize,
    pub inequations: Vec<Pair>,
    /// How many more inequations it has.
    pub omitted: usize,
    pub parent: usize,
    pub phi: Table,
    pub phi_omitted: usize,
    pub others: f64,
    /// Whether it is on the way to ∅.
    pub on_path: bool,
}

pub struct RoundView {
    pub number: usize,
    pub systems: Vec<SystemView>,
    /// How many systems it has, shown or not.
    pub count: usize,
    pub falses: f64,
    /// From which system, to which one in memory, by how many Φ.
    pub hits: Vec<(usize, usize, f64)>,
}

#[derive(Default)]
pub struct TraceView {
    /// Gaps in their numbers are rounds that were left out.
    pub rounds: Vec<RoundView>,
    pub stop: Option<Stop>,
    /// Whether `rounds` lacks something that was computed.
    pub partial: bool,
    /// Where Figure 1 is out of reach: the steps that lead to the solution.
    pub chain: Vec<SystemView>,
    /// The numbers of the systems on the way to ∅.
    pub path: Vec<usize>,
    /// The composition of the Φ on the way to ∅.
    pub composed: Table,
}

/// A Hasse diagram.
#[derive(Default)]
pub struct Diagram {
    pub names: Vec<String>,
    /// Each as (lower, upper).
    pub edges: Vec<(usize, usize)>,
}

pub enum Picture {
    Order(Diagram),
    Trace(TraceView),
    /// With the named parts of its types.
    Derivation(Derivation, Table),
}

pub struct Overview {
    pub counts: String,
    pub types: Vec<String>,
    pub symbols: Vec<String>,
    /// Whether the order is a lattice, if that could be told, and the sentence that says so.
    pub lattice: (Option<bool>, String),
    /// The JSON name of the alphabet's case, and the sentence that says what is decided there.
    pub fragment: (&'static str, String),
}

#[derive(Default)]
pub struct Neighbourhood {
    /// The declarations of everything with that name.
    pub declarations: Vec<String>,
    /// Headed lists of names.
    pub lists: Vec<(&'static str, Vec<String>)>,
    pub diagram: Diagram,
}
