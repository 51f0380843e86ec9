//! Places a graph in rows, with few crossings, on a grid of character cells.
//!
//! The terminal, SVG and LaTeX all draw from this. Edges that skip rows get a *waypoint* in each.

use rustc_hash::FxHashMap;

use super::planar;
use crate::watch::{Halt, Watch};

const SWEEPS: usize = 12;
/// Links up to which crossings are counted and neighbours swapped; both are quadratic.
const SMALL: usize = 200;
/// Nodes and waypoints beyond which a layout is refused.
const MOST: usize = 200_000;
const GAP: usize = 2;
/// The width of a waypoint: enough for a line to step aside.
const WAYPOINT: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Waypoints {
    /// By the edges from one upper node, which saves room.
    Shared,
    Apart,
}

pub struct Slot {
    pub row: usize,
    pub x: usize,
    pub width: usize,
    /// The linked slots in the row above, and in the row below.
    pub links: [Vec<usize>; 2],
}

impl Slot {
    pub fn centre(&self) -> usize {
        self.x + (self.width - 1) / 2
    }
}

pub struct Layout {
    /// The nodes, and after them the waypoints.
    pub slots: Vec<Slot>,
    pub rows: Vec<Vec<usize>>,
    pub width: usize,
    /// Whether it is known that no links cross.
    pub is_planar: bool,
    gap: usize,
}

/// A row for each node, below those that have edges to it, with at most `capacity` cells to a row.
/// Edges are (upper, lower).
pub fn assign_rows(
    widths: &[usize],
    edges: &[(usize, usize)],
    capacity: usize,
    watch: &Watch,
) -> Result<Vec<usize>, Halt> {
    let (mut below, mut waiting) = (vec![Vec::new(); widths.len()], vec![0; widths.len()]);
    for &(upper, lower) in edges {
        below[upper].push(lower);
        waiting[lower] += 1;
    }
    let is_top: Vec<bool> = waiting.iter().map(|&count| count == 0).collect();
    let mut ready: Vec<usize> = (0..widths.len()).filter(|&node| is_top[node]).collect();
    let (mut rows, mut row) = (vec![0; widths.len()], 0);
    while !ready.is_empty() {
        watch.spend(ready.len())?;
        // If the row is full, it is the leaves that wait.
        ready.sort_by_key(|&node| below[node].is_empty());
        let mut used = 0;
        let fitting = ready.iter().take_while(|&&node| {
            used += widths[node] + GAP;
            used <= capacity.saturating_add(GAP)
        });
        let later = ready.split_off(fitting.count().max(1));
        for node in std::mem::replace(&mut ready, later) {
            rows[node] = row;
            for &lower in &below[node] {
                waiting[lower] -= 1;
                if waiting[lower] == 0 {
                    ready.push(lower);
                }
            }
        }
        row += 1;
    }
    for node in (0..widths.len()).filter(|&node| is_top[node]) {
        rows[node] = below[node].iter().map(|&lower| rows[lower] - 1).min().unwrap_or(rows[node]);
    }
    Ok(rows)
}

impl Layout {
    /// Slots are `gap` apart. `None` if some row is wider than `limit`, or the graph is far too large.
    pub fn new(
        widths: &[usize],
        rows: &[usize],
        edges: &[(usize, usize)],
        sharing: Waypoints,
        gap: usize,
        limit: usize,
        watch: &Watch,
    ) -> Result<Option<Self>, Halt> {
        let slot = |width: usize, row: usize| Slot { row, x: 0, width, links: Default::default() };
        let mut slots: Vec<Slot> =
            widths.iter().zip(rows).map(|(&width, &row)| slot(width, row)).collect();
        let mut waypoints = FxHashMap::default();
        for &(upper, lower) in edges {
            watch.spend(rows[lower].saturating_sub(rows[upper]))?;
            let mut from = upper;
            for row in rows[upper] + 1..=rows[lower] {
                let next = slots.len();
                let to = if row == rows[lower] {
                    lower
                } else if sharing == Waypoints::Apart {
                    next
                } else {
                    *waypoints.entry((upper, row)).or_insert(next)
                };
                if to == next {
                    slots.push(slot(WAYPOINT, row));
                }
                if to == next || to == lower {
                    slots[from].links[1].push(to);
                    slots[to].links[0].push(from);
                }
                from = to;
            }
            if slots.len() > MOST {
                return Ok(None);
            }
        }
        let mut layout = Self {
            rows: vec![Vec::new(); rows.iter().max().map_or(0, |last| last + 1)],
            slots,
            width: 0,
            is_planar: false,
            gap,
        };
        for (at, slot) in layout.slots.iter().enumerate() {
            layout.rows[slot.row].push(at);
        }
        let widest = layout
            .rows
            .iter()
            .map(|row| row.iter().map(|&at| layout.slots[at].width + gap).sum::<usize>())
            .max()
            .unwrap_or(0);
        if widest > limit.saturating_add(gap) {
            return Ok(None);
        }
        layout.order(watch)?;
        layout.position(limit.min(widest * 3 / 2), watch)?;
        Ok(Some(layout))
    }

    /// The mean of `value` over a slot's links on the given sides.
    fn mean(&self, at: usize, sides: &[usize], value: impl Fn(&Slot) -> usize) -> Option<f64> {
        let links: Vec<usize> = sides
            .iter()
            .flat_map(|&side| &self.slots[at].links[side])
            .map(|&other| value(&self.slots[other]))
            .collect();
        (!links.is_empty()).then(|| links.iter().sum::<usize>() as f64 / links.len() as f64)
    }

    /// While rows are ordered, `x` is the place in the row.
    fn number(&mut self, row: usize) {
        for (place, &at) in self.rows[row].iter().enumerate() {
            self.slots[at].x = place;
        }
    }

    /// The crossings among the links of two slots in one row, if `left` comes first.
    fn crossings(&self, left: usize, right: usize) -> usize {
        let places = |at: usize, side: usize| {
            self.slots[at].links[side].iter().map(|&other| self.slots[other].x)
        };
        (0..2)
            .map(|side| {
                places(left, side)
                    .map(|a| places(right, side).filter(|&b| b < a).count())
                    .sum::<usize>()
            })
            .sum()
    }

    fn order(&mut self, watch: &Watch) -> Result<(), Halt> {
        let small = self.slots.iter().map(|slot| slot.links[0].len()).sum::<usize>() <= SMALL;
        let count = self.rows.len();
        for row in 0..count {
            self.number(row);
        }
        let mut best: Option<(usize, Vec<Vec<usize>>)> = None;
        for sweep in 0..=SWEEPS {
            for row in (0..count).map(|row| if sweep % 2 == 0 { row } else { count - 1 - row }) {
                watch.spend(self.rows[row].len())?;
                let key = |&at: &usize| {
                    (
                        self.mean(at, &[sweep % 2], |slot| slot.x)
                            .unwrap_or(self.slots[at].x as f64),
                        at,
                    )
                };
                let mut keyed: Vec<(f64, usize)> = self.rows[row].iter().map(key).collect();
                keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
                self.rows[row] = keyed.into_iter().map(|(_, at)| at).collect();
                self.number(row);
            }
            if small {
                // Swapping on a tie now and then gets out of local minima.
                for pass in 0..3 {
                    self.swap_neighbours(pass == 0 && sweep % 3 == 2);
                }
                let in_row = |row: &Vec<usize>| {
                    (0..row.len())
                        .map(|j| (0..j).map(|i| self.crossings(row[i], row[j])).sum::<usize>())
                        .sum::<usize>()
                };
                let crossings = self.rows.iter().map(in_row).sum();
                if best.as_ref().is_none_or(|(fewest, _)| crossings < *fewest) {
                    best = Some((crossings, self.rows.clone()));
                }
            }
        }
        self.is_planar = best.as_ref().is_some_and(|(crossings, _)| *crossings == 0);
        if let Some((_, rows)) = best {
            self.rows = rows;
        }
        let links: Vec<(usize, usize)> = self
            .slots
            .iter()
            .enumerate()
            .flat_map(|(at, slot)| slot.links[1].iter().map(move |&lower| (at, lower)))
            .collect();
        if !self.is_planar
            && let Some(rows) = planar::order(&self.rows, &links, watch)
        {
            (self.rows, self.is_planar) = (rows, true);
        }
        watch.look()
    }

    fn swap_neighbours(&mut self, on_ties: bool) {
        for row in 0..self.rows.len() {
            for place in 1..self.rows[row].len() {
                let (left, right) = (self.rows[row][place - 1], self.rows[row][place]);
                if self.crossings(right, left) < self.crossings(left, right) + usize::from(on_ties)
                {
                    self.rows[row].swap(place - 1, place);
                    self.number(row);
                }
            }
        }
    }

    fn position(&mut self, room: usize, watch: &Watch) -> Result<(), Halt> {
        let count = self.rows.len();
        for slot in self.slots.iter_mut() {
            slot.x = room.saturating_sub(slot.width) / 2;
        }
        for sweep in 0..=2 * SWEEPS {
            let sides: &[usize] = if sweep == 0 || sweep == 2 * SWEEPS {
                &[0]
            } else if sweep == 2 * SWEEPS - 1 {
                &[1]
            } else {
                &[0, 1]
            };
            for row in (0..count).map(|row| if sweep % 2 == 0 { row } else { count - 1 - row }) {
                watch.spend(self.rows[row].len())?;
                self.place_row(row, sides, room);
            }
        }
        let left = self.slots.iter().map(|slot| slot.x).min().unwrap_or(0);
        for slot in self.slots.iter_mut() {
            slot.x -= left;
        }
        self.width = self.slots.iter().map(|slot| slot.x + slot.width).max().unwrap_or(0);
        Ok(())
    }

    /// Moves each slot as near to its links as the others allow: slots that would overlap form a
    /// block, which sits at the mean of their wishes.
    fn place_row(&mut self, row: usize, sides: &[usize], room: usize) {
        let (mut blocks, mut offsets, mut offset): (Vec<(f64, usize)>, _, _) =
            (Vec::new(), Vec::new(), 0);
        for &at in &self.rows[row] {
            let slot = &self.slots[at];
            let centre = self
                .mean(at, sides, Slot::centre)
                .or_else(|| self.mean(at, &[0, 1], Slot::centre))
                .unwrap_or(slot.centre() as f64);
            let mut block = (centre - (slot.centre() - slot.x + offset) as f64, 1);
            while let Some(before) =
                blocks.pop_if(|before| before.0 / before.1 as f64 > block.0 / block.1 as f64)
            {
                block = (block.0 + before.0, block.1 + before.1);
            }
            blocks.push(block);
            offsets.push(offset);
            offset += slot.width + self.gap;
        }
        let slack = (room + self.gap).saturating_sub(offset);
        let shifts = blocks.into_iter().flat_map(|(sum, size)| {
            std::iter::repeat_n(((sum / size as f64).round() as usize).min(slack), size)
        });
        for ((&at, offset), shift) in self.rows[row].iter().zip(offsets).zip(shifts) {
            self.slots[at].x = offset + shift;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;

    use super::*;

    #[test]
    fn a_layout_stops_at_an_interrupt() {
        let (widths, edges) = (vec![5; 5_000], Vec::from_iter((1..5_000).map(|at| (at / 2, at))));
        let rows = assign_rows(&widths, &edges, 500, &Watch::unlimited()).unwrap();
        let watch = Watch::new(None, Arc::new(AtomicBool::new(true)));
        assert_eq!(assign_rows(&widths, &edges, 500, &watch), Err(Halt::Interrupted));
        let layout = Layout::new(&widths, &rows, &edges, Waypoints::Shared, 2, usize::MAX, &watch);
        assert_eq!(layout.err(), Some(Halt::Interrupted));
    }
}
