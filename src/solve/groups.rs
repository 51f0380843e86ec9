//! How the inequations of a system hang together: its independent components, the spine of one,
//! and its knots.

use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::{Bfs, VisitMap, Visitable, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::{Inequation, Sense, Ty, Types};

/// A graph of the inequations, numbered as in `system`, and after them their parts that have
/// parameters: how many nodes it has, and its edges.
fn incidence(
    types: &Types,
    system: &[Inequation],
    connects: impl Fn(Ty) -> bool,
) -> (usize, Vec<(u32, u32)>) {
    let mut open = types.parts_of(system);
    open.retain(|&ty| !types.is_closed(ty) && connects(ty));
    let number: FxHashMap<Ty, u32> = open.iter().copied().zip(system.len() as u32..).collect();
    let sides = (0..).zip(system).flat_map(|(at, pair)| pair.sides().map(|side| (at, side)));
    let args = open.iter().flat_map(|ty| types.args(*ty).iter().map(|&arg| (number[ty], arg)));
    let edges = sides.chain(args).filter_map(|(whole, part)| Some((whole, *number.get(&part)?)));
    (system.len() + open.len(), edges.collect())
}

/// Two inequations that lie far apart, and between them those without which they are in different
/// components. `system` must not be empty.
pub fn spine(types: &Types, system: &[Inequation]) -> Vec<usize> {
    let mut graph = UnGraph::<(), ()>::default();
    let (nodes, edges) = incidence(types, system, |_| true);
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(edges);
    let is_inequation = |node: &NodeIndex| node.index() < system.len();
    let farthest = |start: NodeIndex| {
        Bfs::new(&graph, start).iter(&graph).filter(is_inequation).last().unwrap_or(start)
    };
    let first = farthest(NodeIndex::new(0));
    let last = farthest(first);
    let (_, path) = astar(&graph, last, |node| node == first, |_| 1, |_| 0).unwrap_or_default();
    let places: FxHashMap<NodeIndex, usize> = path.iter().copied().zip(0..).collect();
    // A node of the path separates its ends unless a detour from before it rejoins after it.
    let (mut seen, mut rejoined, mut spine) = (graph.visit_map(), 0, Vec::new());
    for (place, &node) in path.iter().enumerate() {
        if rejoined <= place && is_inequation(&node) {
            spine.push(node.index());
        }
        let mut stack = vec![node];
        while let Some(from) = stack.pop() {
            for next in graph.neighbors(from) {
                match places.get(&next) {
                    Some(&other) => rejoined = rejoined.max(other),
                    None => {
                        if seen.visit(next) {
                            stack.push(next);
                        }
                    }
                }
            }
        }
    }
    spine
}

/// The components of `system`, as indices into it, each in order and ordered by its first.
pub fn components(types: &Types, system: &[Inequation]) -> Vec<Vec<usize>> {
    components_through(types, system, |_| true)
}

/// The inequations that the types picked out by `connects` join to one of `anchors`.
pub fn connected_to(
    types: &Types,
    system: &[Inequation],
    anchors: &[Ty],
    connects: impl Fn(Ty) -> bool,
) -> Vec<Inequation> {
    if system.is_empty() {
        return Vec::new();
    }
    let anchors = anchors.iter().map(|&ty| Inequation::new(ty, ty));
    let anchored: Vec<Inequation> = system.iter().copied().chain(anchors).collect();
    let components = components_through(types, &anchored, connects).into_iter();
    let anchored = components.filter(|component| component.last() >= Some(&system.len()));
    let mut kept: Vec<usize> = anchored.flatten().filter(|&at| at < system.len()).collect();
    kept.sort_unstable();
    pick(system, &kept)
}

fn components_through(
    types: &Types,
    system: &[Inequation],
    connects: impl Fn(Ty) -> bool,
) -> Vec<Vec<usize>> {
    let (nodes, edges) = incidence(types, system, connects);
    let mut sets = UnionFind::<u32>::new(nodes);
    for (whole, part) in edges {
        sets.union(whole, part);
    }
    let mut places = FxHashMap::default();
    let mut components: Vec<Vec<usize>> = Vec::new();
    for at in 0..system.len() {
        let place = *places.entry(sets.find_mut(at as u32)).or_insert(components.len());
        if place == components.len() {
            components.push(Vec::new());
        }
        components[place].push(at);
    }
    components
}

/// A graph of the parts of a system in normal form. A type leads to its arguments, and a parameter
/// by an inequation to its bound.
pub fn bounds_graph(types: &Types, normal: &[Inequation]) -> DiGraph<Ty, Option<Inequation>> {
    let mut graph: DiGraph<Ty, Option<Inequation>> = DiGraph::new();
    let nodes: FxHashMap<Ty, NodeIndex> =
        types.parts_of(normal).into_iter().map(|ty| (ty, graph.add_node(ty))).collect();
    for node in graph.node_indices() {
        for arg in types.args(graph[node]).iter() {
            graph.add_edge(node, nodes[arg], None);
        }
    }
    for &pair in normal {
        for [param, bound] in Sense::BOTH.map(|sense| sense.arrange(pair.sides())) {
            if types.is_param(param) {
                graph.add_edge(nodes[&param], nodes[&bound], Some(pair));
            }
        }
    }
    graph
}

/// The *knots* of that graph: its strongly connected pieces in which a cycle enters an argument.
pub fn knots(types: &Types, graph: &DiGraph<Ty, Option<Inequation>>) -> Vec<Vec<NodeIndex>> {
    let mut pieces = kosaraju_scc(graph);
    pieces
        .retain(|piece| piece.len() > 1 && piece.iter().any(|&node| !types.is_param(graph[node])));
    pieces
}

/// The inequations of a system in normal form that bound a parameter in a knot.
pub fn knotted(types: &Types, normal: &[Inequation]) -> Vec<Inequation> {
    let graph = bounds_graph(types, normal);
    let nodes = knots(types, &graph).into_iter().flatten().map(|node| graph[node]);
    let params: FxHashSet<Ty> = nodes.filter(|&ty| types.is_param(ty)).collect();
    normal
        .iter()
        .copied()
        .filter(|pair| pair.sides().iter().any(|ty| params.contains(ty)))
        .collect()
}

/// The inequations of `system` at `indices`.
pub fn pick(system: &[Inequation], indices: &[usize]) -> Vec<Inequation> {
    indices.iter().map(|&at| system[at]).collect()
}
