//! Hasse diagrams in the terminal, supertypes above.
//!
//! Between two rows, each upper node has one *bus*: a stem, a horizontal run, and a drop to each
//! node below. No two buses share a column, so lines that cross never seem to join.

use petgraph::unionfind::UnionFind;
use unicode_width::UnicodeWidthStr;

use super::layout::{Layout, assign_rows};
use super::{Page, Style};
use crate::answer::{Diagram, counted, listed};

/// Types in one connected part beyond which a drawing is no help.
const DRAWABLE: usize = 48;

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;
const CROSSING: u8 = 16;

/// The answer to `show order`. Returns whether something was left out.
pub fn order(page: &mut Page, diagram: &Diagram, most: usize) -> bool {
    if diagram.names.is_empty() {
        page.line(2).prose("no types yet; `type` and `order` declare some");
    }
    let (mut alone, mut facts, mut drawn, mut crossings) = (Vec::new(), Vec::new(), 0, false);
    for part in parts(diagram) {
        if part.edges.is_empty() {
            alone.extend(part.names);
        } else if let Some(layout) = lay_out(&part, page.theme.width() - 2).filter(|_| drawn < most)
        {
            if drawn > 0 {
                page.fixed();
            }
            crossings |= paint(page, &part, &layout);
            drawn += 1;
        } else {
            let fact = |edges: &[(usize, usize)]| {
                let above: Vec<String> =
                    edges.iter().map(|&(_, high)| part.names[high].clone()).collect();
                format!("{} ≤ {}", part.names[edges[0].0], listed(&above, ", ", most))
            };
            facts.extend(part.edges.chunk_by(|a, b| a.0 == b.0).map(fact));
        }
    }
    if crossings {
        page.line(2).put(Style::Dim, "(at ─│─ two lines cross without meeting)");
    }
    if !facts.is_empty() {
        page.line(2).prose(&format!(
            "too large to draw here: {} with their direct supertypes; `show NAME` draws around one",
            counted(facts.len(), "type")
        ));
        facts.iter().take(most).for_each(|fact| _ = page.line(6).plain("  ").plain(fact));
    }
    if !alone.is_empty() {
        page.line(2)
            .put(Style::Dim, "related to no other type: ")
            .plain(&listed(&alone, ", ", most));
    }
    facts.len().max(alone.len()) > most
}

/// Draws a connected diagram, if it fits.
pub fn draw(page: &mut Page, diagram: &Diagram) {
    if let Some(layout) = lay_out(diagram, page.theme.width() - 2) {
        paint(page, diagram, &layout);
    }
}

/// The connected parts.
fn parts(diagram: &Diagram) -> Vec<Diagram> {
    let mut sets = UnionFind::<usize>::new(diagram.names.len());
    diagram.edges.iter().for_each(|&(low, high)| _ = sets.union(low, high));
    let mut parts = indexmap::IndexMap::<usize, Diagram>::new();
    let place = |(node, name): (usize, &String)| {
        let names = &mut parts.entry(sets.find(node)).or_default().names;
        names.push(name.clone());
        names.len() - 1
    };
    let places: Vec<usize> = diagram.names.iter().enumerate().map(place).collect();
    for &(low, high) in &diagram.edges {
        parts[&sets.find(low)].edges.push((places[low], places[high]));
    }
    parts.into_values().collect()
}

fn lay_out(diagram: &Diagram, limit: usize) -> Option<Layout> {
    if diagram.names.len() > DRAWABLE {
        return None;
    }
    let edges: Vec<(usize, usize)> = diagram.edges.iter().map(|&(low, high)| (high, low)).collect();
    // Airy if it fits; at the least, each line from above must find a column of its own.
    let styles = [(10, 4, 3), (10, 3, 2), (8, 3, 2)]
        .into_iter()
        .chain((3..=10).rev().map(|tenths| (tenths, 2, 2)));
    styles.into_iter().find_map(|(tenths, per_line, gap)| {
        let lines = |node: usize| edges.iter().filter(|edge| edge.1 == node).count();
        let width = |(node, name): (usize, &String)| {
            name.width().max(per_line * lines(node).saturating_sub(1) + 3)
        };
        let widths: Vec<usize> = diagram.names.iter().enumerate().map(width).collect();
        Layout::new(&widths, &assign_rows(&widths, &edges, limit * tenths / 10), &edges, gap, limit)
    })
}

struct Bus {
    stem: usize,
    drops: Vec<usize>,
}

impl Bus {
    fn span(&self) -> std::ops::RangeInclusive<usize> {
        let columns = || self.drops.iter().copied().chain([self.stem]);
        columns().min().unwrap_or(0)..=columns().max().unwrap_or(0)
    }

    /// The crossings if this bus runs above `other`.
    fn cost_above(&self, other: &Self) -> usize {
        usize::from(self.span().contains(&other.stem))
            + self.drops.iter().filter(|drop| other.span().contains(drop)).count()
    }
}

fn run(cells: &mut [u8], a: usize, b: usize) {
    for x in a.min(b)..a.max(b) {
        cells[x] |= RIGHT;
        cells[x + 1] |= LEFT;
    }
}

/// Returns whether any lines cross.
fn paint(page: &mut Page, diagram: &Diagram, layout: &Layout) -> bool {
    let mut crossings = false;
    for (number, row) in layout.rows.iter().enumerate() {
        let mut cells = vec![0; layout.width];
        if number > 0 {
            for track in tracks(buses(layout, number, &mut cells), layout.width) {
                crossings |= track.iter().any(|cell| cell & CROSSING != 0);
                page.fixed().plain("  ").put(Style::Dim, &strokes(&track));
            }
        }
        page.fixed().plain("  ");
        let mut done = 0;
        for &at in row {
            let slot = &layout.slots[at];
            let Some(name) = diagram.names.get(at) else {
                cells[slot.centre()] |= DOWN;
                continue;
            };
            let start = slot.centre() - name.width().saturating_sub(1) / 2;
            page.put(Style::Dim, &strokes(&cells[done..start])).put(Style::Strong, name);
            done = start + name.width();
        }
        page.put(Style::Dim, &strokes(&cells[done..]));
    }
    crossings
}

/// The buses into a row. In `cells`, the row's own line, each drop is led to its node.
fn buses(layout: &Layout, row: usize, cells: &mut [u8]) -> Vec<Bus> {
    let uppers = &layout.rows[row - 1];
    let mut buses: Vec<Bus> = uppers
        .iter()
        .map(|&at| Bus { stem: layout.slots[at].centre(), drops: Vec::new() })
        .collect();
    let stems: Vec<usize> = uppers
        .iter()
        .map(|&at| &layout.slots[at])
        .filter(|slot| !slot.links[1].is_empty())
        .map(|slot| slot.centre())
        .collect();
    for slot in layout.rows[row].iter().map(|&at| &layout.slots[at]) {
        let own: Vec<usize> =
            (0..uppers.len()).filter(|&place| slot.links[0].contains(&uppers[place])).collect();
        let mut free: Vec<usize> =
            (slot.x..slot.x + slot.width).filter(|x| !stems.contains(x)).collect();
        for (number, &place) in own.iter().enumerate() {
            let stem = buses[place].stem;
            let wish = (slot.centre() + 2 * number + 1).saturating_sub(own.len());
            let straight = (slot.x..slot.x + slot.width).contains(&stem);
            let crowded = |x: usize| {
                stems.iter().any(|stem| stem.abs_diff(x) == 1)
                    || cells.iter().skip(x.saturating_sub(1)).take(3).any(|cell| cell & UP != 0)
            };
            let best = free
                .iter()
                .copied()
                .min_by_key(|&x| x.abs_diff(wish) + 4 * usize::from(crowded(x)));
            let drop = best.filter(|_| !straight).unwrap_or(stem);
            free.retain(|&x| x != drop);
            buses[place].drops.push(drop);
            cells[drop] |= UP;
            run(cells, drop, slot.centre());
        }
    }
    buses.retain(|bus| !bus.drops.is_empty());
    buses
}

/// The lines between two rows.
fn tracks(buses: Vec<Bus>, width: usize) -> Vec<Vec<u8>> {
    let mut ordered: Vec<Bus> = Vec::new();
    for bus in buses {
        let cost = |place: &usize| -> usize {
            let (above, below) = ordered.split_at(*place);
            above
                .iter()
                .map(|other| other.cost_above(&bus))
                .chain(below.iter().map(|other| bus.cost_above(other)))
                .sum()
        };
        ordered.insert((0..=ordered.len()).min_by_key(cost).unwrap_or(0), bus);
    }
    let mut levels: Vec<usize> = Vec::new();
    for bus in &ordered {
        let runs = |bus: &Bus| bus.drops != [bus.stem];
        let overlaps = |other: &Bus| {
            runs(bus)
                && runs(other)
                && *other.span().start() <= bus.span().end() + 1
                && *bus.span().start() <= other.span().end() + 1
        };
        levels.push(
            ordered
                .iter()
                .zip(&levels)
                .filter(|(other, _)| overlaps(other))
                .map(|(_, level)| level + 1)
                .max()
                .unwrap_or(0),
        );
    }
    let mut tracks = vec![vec![0; width]; levels.iter().max().map_or(1, |deepest| deepest + 1)];
    for (bus, &level) in ordered.iter().zip(&levels) {
        run(&mut tracks[level], *bus.span().start(), *bus.span().end());
    }
    for (bus, &level) in ordered.iter().zip(&levels) {
        for (number, track) in tracks.iter_mut().enumerate() {
            let passing: &[usize] = if number < level { &[bus.stem] } else { &bus.drops };
            if number == level && bus.drops != [bus.stem] {
                track[bus.stem] |= UP;
                bus.drops.iter().for_each(|&x| track[x] |= DOWN);
            } else {
                passing
                    .iter()
                    .for_each(|&x| track[x] = UP | DOWN | if track[x] == 0 { 0 } else { CROSSING });
            }
        }
    }
    tracks
}

fn strokes(cells: &[u8]) -> String {
    const GLYPHS: [char; 16] =
        [' ', '│', '│', '│', '─', '┘', '┐', '┤', '─', '└', '┌', '├', '─', '┴', '┬', '┼'];
    cells.iter().map(|cell| GLYPHS[usize::from(cell & !CROSSING)]).collect()
}
