//! Hasse diagrams in the terminal, supertypes above.

use petgraph::unionfind::UnionFind;
use unicode_width::UnicodeWidthStr;

use super::layout::{Layout, Waypoints, assign_rows};
use super::routing;
use crate::answer::Diagram;
use crate::render::page::markup::{Page, Style};
use crate::render::page::notation::subtyping;
use crate::render::page::words::{counted, listed};
use crate::watch::Watch;

/// Types in one connected part beyond which a drawing is no help.
const DRAWABLE: usize = 48;

#[derive(Default)]
struct Part {
    names: Vec<String>,
    /// Each as (lower, upper).
    edges: Vec<(usize, usize)>,
}

/// The answer to `show order`. Returns whether something was left out.
pub fn order(page: &mut Page, diagram: &Diagram, most: usize) -> bool {
    if diagram.nodes.is_empty() {
        page.line(2).prose("no types yet; `type` and `order` declare some");
    }
    let (mut alone, mut facts, mut drawn, mut crossings) = (Vec::new(), Vec::new(), 0, false);
    let watch = diagram.watch.as_ref();
    for part in parts(diagram) {
        if part.edges.is_empty() {
            alone.extend(part.names);
        } else if let Some(layout) =
            (drawn < most).then(|| lay_out(&part, page.theme.width() - 2, watch)).flatten()
        {
            if drawn > 0 {
                page.fixed();
            }
            crossings |= paint(page, &part, &layout);
            drawn += 1;
        } else if watch.is_some_and(|watch| watch.look().is_err()) {
            page.line(2).put(Style::Dim, "(interrupted, so the rest is not drawn)");
            return false;
        } else {
            let fact = |edges: &[(usize, usize)]| {
                format!(
                    "{} ≤ {}",
                    part.names[edges[0].0],
                    listed(edges.iter().map(|edge| &part.names[edge.1]), ", ", most)
                )
            };
            facts.extend(part.edges.chunk_by(|a, b| a.0 == b.0).map(fact));
        }
    }
    if crossings {
        page.line(2).put(Style::Dim, "(at ─│─ two lines cross without meeting)");
    }
    if !facts.is_empty() {
        let types = counted(facts.len(), "type");
        page.line(2).prose(&format!(
            "too large to draw here: {types} with their direct supertypes; to draw the part \
             around some, name them: show order K, L"
        ));
        for fact in facts.iter().take(most) {
            page.line(6).plain("  ").plain(fact);
        }
    }
    labels(page, diagram, most);
    if !alone.is_empty() {
        page.line(2)
            .put(Style::Dim, "related to no other type: ")
            .plain(&listed(&alone, ", ", most));
    }
    facts.len().max(alone.len()).max(diagram.labels.len()) > most
}

/// Draws a diagram as far as it fits.
pub fn draw(page: &mut Page, diagram: &Diagram, most: usize) {
    for part in parts(diagram) {
        for layout in lay_out(&part, page.theme.width() - 2, diagram.watch.as_ref()).iter() {
            paint(page, &part, layout);
        }
    }
    labels(page, diagram, most);
}

fn labels(page: &mut Page, diagram: &Diagram, most: usize) {
    if !diagram.labels.is_empty() {
        page.line(2).put(Style::Dim, "edges that do not match by position:");
    }
    for (_, fact) in diagram.labels.iter().take(most) {
        page.line(6).plain("  ").plain(&subtyping(fact));
    }
}

/// The connected parts.
fn parts(diagram: &Diagram) -> Vec<Part> {
    let mut sets = UnionFind::<usize>::new(diagram.nodes.len());
    for &(low, high) in diagram.edges.iter() {
        sets.union(low, high);
    }
    let (mut parts, mut places) = (indexmap::IndexMap::<usize, Part>::new(), Vec::new());
    for (node, shape) in diagram.nodes.iter().enumerate() {
        let names = &mut parts.entry(sets.find_mut(node)).or_default().names;
        places.push(names.len());
        names.push(shape.to_string().split_off(shape.short));
    }
    for &(low, high) in &diagram.edges {
        parts[&sets.find(low)].edges.push((places[low], places[high]));
    }
    parts.into_values().collect()
}

/// `None` if it does not fit, or if the watch ends the work.
fn lay_out(part: &Part, limit: usize, watch: Option<&Watch>) -> Option<Layout> {
    let unlimited = Watch::unlimited();
    let watch = watch.unwrap_or(&unlimited);
    if part.names.len() > DRAWABLE {
        return None;
    }
    let edges: Vec<(usize, usize)> = part.edges.iter().map(|&(low, high)| (high, low)).collect();
    // Airy if it fits; at the least, each line from above must find a column of its own.
    let mut styles = [(10, 3, 3), (10, 3, 2), (8, 3, 2)]
        .into_iter()
        .chain((3..=10).rev().map(|tenths| (tenths, 2, 2)));
    styles.find_map(|(tenths, per_line, gap)| {
        let lines = |node: usize| edges.iter().filter(|edge| edge.1 == node).count();
        let width = |(node, name): (usize, &String)| {
            name.width().max(per_line * lines(node).saturating_sub(1) + 3)
        };
        let widths: Vec<usize> = part.names.iter().enumerate().map(width).collect();
        let rows = assign_rows(&widths, &edges, limit * tenths / 10, watch).ok()?;
        let lay_out = |waypoints: Waypoints| {
            Layout::new(&widths, &rows, &edges, waypoints, gap, limit, watch).ok().flatten()
        };
        let narrow = lay_out(Waypoints::Shared)?;
        Some(if narrow.is_planar {
            narrow
        } else {
            lay_out(Waypoints::Apart).filter(|wide| wide.is_planar).unwrap_or(narrow)
        })
    })
}

/// Returns whether any lines cross.
fn paint(page: &mut Page, part: &Part, layout: &Layout) -> bool {
    let text = |at: usize| part.names.get(at).map_or("│", String::as_str);
    let extent = |at: usize| {
        let start = layout.slots[at].centre() - text(at).width().saturating_sub(1) / 2;
        start..start + text(at).width()
    };
    let mut crossings = false;
    for (number, row) in layout.rows.iter().enumerate() {
        for track in if number > 0 { routing::tracks(layout, number, extent) } else { Vec::new() } {
            crossings |= track.has_crossing();
            page.fixed().plain("  ").put(Style::Dim, &track.strokes());
        }
        page.fixed();
        for &at in row {
            page.pad_to(2 + extent(at).start)
                .put(if at < part.names.len() { Style::Strong } else { Style::Dim }, text(at));
        }
    }
    crossings
}
