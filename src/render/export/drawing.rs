//! A graph with coordinates. Across, the unit is a character's width; down, a line's height.

use unicode_width::UnicodeWidthStr;

use super::graph::{Graph, Look};
use super::text::portable;
use crate::render::diagram::layout::{Layout, Waypoints, assign_rows};
use crate::watch::{Halt, Watch};

pub type Point = (f64, f64);

/// Lines of text around a centre.
pub struct Label {
    pub centre: Point,
    pub lines: Vec<String>,
    pub look: Look,
    /// The size of its frame, if it has one.
    pub frame: Option<Point>,
}

pub struct Stroke {
    pub points: Vec<Point>,
    pub look: Look,
    pub arrow: bool,
}

#[derive(Default)]
pub struct Drawing {
    pub size: Point,
    pub labels: Vec<Label>,
    pub strokes: Vec<Stroke>,
}

/// With room for symbols, which are wider than letters in TeX.
fn width(lines: &[String]) -> usize {
    lines
        .iter()
        .map(|line| portable(line))
        .map(|line| line.width() + line.chars().filter(|c| !c.is_ascii()).count() * 2 / 3)
        .max()
        .unwrap_or(0)
}

impl Drawing {
    /// `None` if the graph is far too large.
    pub fn layered(graph: &Graph, watch: &Watch) -> Result<Option<Self>, Halt> {
        let widths: Vec<usize> =
            graph.nodes.iter().map(|node| (width(&node.lines) + 3) | 1).collect();
        let fixed: Option<Vec<usize>> = graph.nodes.iter().map(|node| node.row).collect();
        // A wide order is folded into more rows, to stay near the shape of a page.
        let capacity = (8 * widths.iter().sum::<usize>().isqrt()).max(130);
        let rows = match fixed {
            Some(rows) => rows,
            None => assign_rows(&widths, &graph.edges, capacity, watch)?,
        };
        // Edges share waypoints only in a picture that would be too large otherwise.
        let lay_out = |waypoints: Waypoints| {
            Layout::new(&widths, &rows, &graph.edges, waypoints, 2, usize::MAX, watch)
        };
        let layout = match lay_out(Waypoints::Apart)? {
            None => lay_out(Waypoints::Shared)?,
            found => found,
        };
        let Some(layout) = layout else { return Ok(None) };
        let margin =
            graph.headings.iter().map(|heading| width(heading) + 3).max().unwrap_or(0) as f64;
        let height = |at: usize| graph.nodes.get(at).map(|node| node.lines.len() as f64 + 0.6);
        let gap = (layout.width as f64 / 40.0).clamp(2.0, 12.0);

        let mut drawing = Self::default();
        // The middle and the height of each row.
        let mut bands: Vec<Point> = Vec::new();
        for row in &layout.rows {
            let own = row.iter().filter_map(|&at| height(at)).fold(1.0, f64::max);
            bands.push((
                bands.last().map_or(0.0, |(middle, height)| middle + height / 2.0 + gap)
                    + own / 2.0,
                own,
            ));
        }
        drawing.size = (
            margin + layout.width as f64,
            bands.last().map_or(0.0, |(middle, height)| middle + height / 2.0),
        );
        let centre = |at: usize| {
            (
                margin + layout.slots[at].x as f64 + layout.slots[at].width as f64 / 2.0,
                bands[layout.slots[at].row].0,
            )
        };
        // A line leaves its node straight, and slants only between the rows.
        let exit = |at: usize, side: f64| {
            let ((x, y), band) = (centre(at), bands[layout.slots[at].row].1);
            [(x, y + side * height(at).unwrap_or(0.0) / 2.0), (x, y + side * band / 2.0)]
        };
        for (at, slot) in layout.slots.iter().enumerate() {
            watch.look()?;
            for &lower in &slot.links[1] {
                let mut points: Vec<Point> =
                    exit(at, 1.0).into_iter().chain(exit(lower, -1.0).into_iter().rev()).collect();
                points.dedup();
                let look = graph.nodes.get(lower).map_or(Look::Normal, |node| node.look);
                drawing.strokes.push(Stroke {
                    points,
                    look,
                    arrow: graph.directed && lower < graph.nodes.len(),
                });
            }
        }
        for (at, node) in graph.nodes.iter().enumerate() {
            let frame = if node.look == Look::Caption {
                None
            } else {
                height(at).map(|height| (widths[at] as f64, height))
            };
            drawing.labels.push(Label {
                centre: centre(at),
                lines: node.lines.clone(),
                look: node.look,
                frame,
            });
        }
        for (heading, &(middle, _)) in graph.headings.iter().zip(&bands) {
            drawing.write((margin / 2.0 - 1.0, middle), heading, Look::Caption);
        }
        Ok(Some(drawing.captioned(&graph.caption)))
    }

    /// A derivation as it is written on paper: each conclusion under a bar, its premises above.
    pub fn proof(graph: &Graph) -> Self {
        const APART: f64 = 3.0;
        let count = graph.nodes.len();
        let mut premises: Vec<Vec<usize>> = vec![Vec::new(); count + 1];
        let mut parents = vec![count; count];
        for &(conclusion, premise) in graph.edges.iter() {
            parents[premise] = conclusion;
        }
        for (at, &parent) in parents.iter().enumerate() {
            premises[parent].push(at);
        }
        // The side conditions stand between the premises and the bar.
        let rise = |at: usize| graph.nodes[at].lines.len() as f64 + 0.5;
        let name = |at: usize| graph.nodes[at].rule.len() as f64 + 1.5;
        let (mut widths, mut heights) = (vec![0.0; count], vec![0.0; count]);
        let across = |widths: &[f64], at: usize| {
            premises[at].iter().map(|&premise| widths[premise] + APART).sum::<f64>() - APART
        };
        for at in (0..count).rev() {
            widths[at] =
                across(&widths, at).max(width(&graph.nodes[at].lines) as f64 + 1.0) + name(at);
            heights[at] =
                rise(at) + premises[at].iter().map(|&premise| heights[premise]).fold(0.0, f64::max);
        }

        let mut drawing = Self {
            size: (across(&widths, count).max(0.0), heights.iter().copied().fold(0.0, f64::max)),
            ..Self::default()
        };
        let mut stack = vec![(count, drawing.size.0 / 2.0, drawing.size.1)];
        while let Some((conclusion, middle, bottom)) = stack.pop() {
            let mut left = middle - across(&widths, conclusion) / 2.0;
            for &at in &premises[conclusion] {
                let (right, bar) = (left + widths[at] - name(at), bottom - 1.25);
                let middle = f64::midpoint(left, right);
                let (conditions, claim) =
                    graph.nodes[at].lines.split_at(graph.nodes[at].lines.len() - 1);
                drawing.write((middle, bottom - 0.6), claim, Look::Normal);
                drawing.write(
                    (middle, bar - 0.15 - conditions.len() as f64 / 2.0),
                    conditions,
                    Look::Caption,
                );
                drawing.write(
                    (right + name(at) / 2.0, bar),
                    &[graph.nodes[at].rule.to_owned()],
                    Look::Caption,
                );
                drawing.strokes.push(Stroke {
                    points: vec![(left, bar), (right, bar)],
                    look: Look::Normal,
                    arrow: false,
                });
                stack.push((at, middle, bottom - rise(at)));
                left += widths[at] + APART;
            }
        }
        drawing.captioned(&graph.caption)
    }

    fn write(&mut self, centre: Point, lines: &[String], look: Look) {
        self.labels.push(Label { centre, lines: lines.to_vec(), look, frame: None });
    }

    fn captioned(mut self, caption: &[String]) -> Self {
        if !caption.is_empty() {
            let (across, down) = (self.size.0.max(width(caption) as f64), caption.len() as f64);
            self.write((across / 2.0, self.size.1 + 1.0 + down / 2.0), caption, Look::Caption);
            self.size = (across, self.size.1 + 1.0 + down);
        }
        self
    }
}

impl Label {
    /// Each line with its own centre.
    pub fn placed(&self) -> impl Iterator<Item = (Point, &str)> {
        let top = self.centre.1 - self.lines.len() as f64 / 2.0;
        (0..)
            .zip(&self.lines)
            .map(move |(at, line)| ((self.centre.0, top + f64::from(at) + 0.5), line.as_str()))
    }
}

impl Look {
    /// The colour of lines and of the fill, as RGB in hexadecimal.
    pub fn colours(self) -> (&'static str, &'static str) {
        match self {
            Self::Normal => ("333333", "F6F8FA"),
            Self::Path => ("1A7F37", "DAFBE1"),
            Self::Dropped => ("CF222E", "FFEBE9"),
            Self::Caption => ("57606A", "FFFFFF"),
        }
    }
}
