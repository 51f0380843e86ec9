//! What a picture shows, before any geometry.

use rustc_hash::FxHashMap;

use crate::answer::{Derivation, Diagram, Picture, SystemView, Table, TraceView};
use crate::render::page::notation::{Notation, inequation, joined, subtyping};
use crate::render::page::words::{counted, more};
use crate::render::text::{proof, trace};
use crate::watch::{Halt, Watch};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Normal,
    /// On the way to the solution.
    Path,
    /// A system that was in the memory, or a count of what is left out.
    Dropped,
    Caption,
}

pub struct Node {
    pub lines: Vec<String>,
    pub look: Look,
    /// The row, if the picture fixes it.
    pub row: Option<usize>,
    /// The node that this one is a repeat of.
    pub repeats: Option<usize>,
    /// The name of a derivation's rule; its claim is the last of the lines.
    pub rule: &'static str,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// Each from the upper node to the lower one, or from a conclusion to a premise.
    pub edges: Vec<(usize, usize)>,
    /// The text beside some edges.
    pub labels: FxHashMap<(usize, usize), String>,
    pub directed: bool,
    pub upside_down: bool,
    /// A heading for each row.
    pub headings: Vec<Vec<String>>,
    pub caption: Vec<String>,
}

impl Graph {
    pub fn of(picture: &Picture, watch: &Watch) -> Result<Self, Halt> {
        match picture {
            Picture::Order(diagram) => Self::order(diagram, watch),
            Picture::Trace(view) => Self::trace(view, watch),
            Picture::Derivation(derivation, parts) => {
                Self::watched_derivation(derivation, parts, watch)
            }
        }
    }

    fn add(
        &mut self,
        lines: Vec<String>,
        look: Look,
        row: Option<usize>,
        parent: Option<usize>,
    ) -> usize {
        self.edges.extend(parent.map(|parent| (parent, self.nodes.len())));
        self.nodes.push(Node { lines, look, row, repeats: None, rule: "" });
        self.nodes.len() - 1
    }

    /// Each label becomes a node in the middle of its edge, so that the layout makes room for it.
    pub fn with_labels_as_nodes(mut self) -> Self {
        for at in 0..self.edges.len() {
            if let Some(label) = self.labels.remove(&self.edges[at]) {
                self.edges[at].0 =
                    self.add(vec![label], Look::Caption, None, Some(self.edges[at].0));
            }
        }
        self
    }

    fn order(diagram: &Diagram, watch: &Watch) -> Result<Self, Halt> {
        let edges = diagram.edges.iter().map(|&(low, high)| (high, low)).collect();
        let mut graph = Self { edges, ..Self::default() };
        for ((low, high), fact) in &diagram.labels {
            watch.look()?;
            graph.labels.insert((*high, *low), subtyping(fact));
        }
        for shape in &diagram.nodes {
            let start = if diagram.has_short_names { shape.short } else { 0 };
            graph.add(vec![shape.to_string().split_off(start)], Look::Normal, None, None);
        }
        Ok(graph)
    }

    fn trace(view: &TraceView, watch: &Watch) -> Result<Self, Halt> {
        let mut graph = Self {
            directed: true,
            caption: trace::conclusion(view).into_iter().collect(),
            ..Self::default()
        };
        let mut nodes: FxHashMap<usize, usize> = FxHashMap::default();
        // Where Figure 1 is out of reach, the chain to the solution is the picture worth having.
        let rounds = if view.chain.is_empty() { &view.rounds[..] } else { &view.rounds[..1] };
        for (row, round) in rounds.iter().enumerate() {
            graph.headings.push(
                [format!("A{}", round.number)].into_iter().chain(trace::falses(round)).collect(),
            );
            for system in &round.systems {
                watch.look()?;
                graph.add_system(system, row, &mut nodes);
            }
            for &(from, to, count) in round.hits.iter().filter(|hit| nodes.contains_key(&hit.0)) {
                let lines =
                    vec![format!("#{to} is in memory"), format!("by {} Φ", trace::many(count))];
                let hit = graph.add(lines, Look::Dropped, Some(row), nodes.get(&from).copied());
                graph.nodes[hit].repeats = nodes.get(&to).copied();
            }
            if round.systems.len() < round.count || round.count == 0 && round.hits.is_empty() {
                graph.add(
                    vec![format!("{} in all", counted(round.count, "system"))],
                    Look::Caption,
                    Some(row),
                    None,
                );
            }
        }
        for (row, step) in (1..).zip(&view.chain) {
            graph.headings.push(vec![format!("step {}", step.number)]);
            watch.look()?;
            graph.add_system(step, row, &mut nodes);
        }
        Ok(graph)
    }

    fn add_system(&mut self, view: &SystemView, row: usize, nodes: &mut FxHashMap<usize, usize>) {
        let mut lines = vec![format!("#{}", view.number)];
        if view.number > 0 {
            // A long Φ goes over several lines, so that boxes stay narrow.
            for (at, binding) in trace::phi(view).split_inclusive(", '").enumerate() {
                let (binding, last) = (
                    format!(
                        "{}{}",
                        if at == 0 { "by " } else { "'" },
                        binding.trim_end_matches(" '")
                    ),
                    lines.len() - 1,
                );
                match lines[last].chars().count() + binding.chars().count() {
                    ..40 => lines[last] += &format!(" {binding}"),
                    _ => lines.push(binding),
                }
            }
        }
        lines.extend(view.inequations.iter().map(inequation).chain(more(view.omitted)));
        if view.inequations.is_empty() {
            lines.push("∅".to_owned());
        }
        let parent = if view.number > 0 { nodes.get(&view.parent).copied() } else { None };
        nodes.insert(
            view.number,
            self.add(
                lines,
                if view.on_path { Look::Path } else { Look::Normal },
                Some(row),
                parent,
            ),
        );
    }

    /// For a sheet, whose derivations are brief.
    pub fn derivation(derivation: &Derivation, parts: &Table) -> Self {
        Self::watched_derivation(derivation, parts, &Watch::unlimited()).unwrap_or_default()
    }

    fn watched_derivation(
        derivation: &Derivation,
        parts: &Table,
        watch: &Watch,
    ) -> Result<Self, Halt> {
        let context = proof::context(derivation);
        let mut graph = Self { upside_down: true, ..Self::default() };
        for (rule, parent) in derivation.rules.iter().zip(proof::parents(&derivation.rules)) {
            watch.look()?;
            let lines = proof::conditions(rule, Notation::Text).into_iter().chain([proof::claim(
                derivation,
                rule,
                Notation::Text,
            )]);
            let node = graph.add(lines.collect(), Look::Normal, None, parent);
            graph.nodes[node].rule = proof::name(rule);
        }
        graph.caption = context.into_iter().chain(joined(parts, "=")).collect();
        Ok(graph)
    }
}
