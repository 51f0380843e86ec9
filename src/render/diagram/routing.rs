//! The lines between two rows of a diagram, in character cells.
//!
//! Each upper slot has one *bus*: a stem, a horizontal run, and a drop for each slot below. No two
//! buses share a column, so lines that cross never seem to join. Drops that miss their name are
//! gathered on one more line. Drops keep the order of their stems, so links that do not cross in
//! the layout do not cross here.

use std::ops::{Range, RangeInclusive};

use super::layout::Layout;

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;
const CROSSING: u8 = 16;

/// For each cell, the ways that lines leave it.
pub struct Track(Vec<u8>);

impl Track {
    fn run(&mut self, span: RangeInclusive<usize>) {
        for x in *span.start()..*span.end() {
            self.0[x] |= RIGHT;
            self.0[x + 1] |= LEFT;
        }
    }

    pub fn has_crossing(&self) -> bool {
        self.0.iter().any(|cell| cell & CROSSING != 0)
    }

    pub fn strokes(&self) -> String {
        const GLYPHS: [char; 16] =
            [' ', '│', '│', '│', '─', '┘', '┐', '┤', '─', '└', '┌', '├', '─', '┴', '┬', '┼'];
        self.0.iter().map(|cell| GLYPHS[usize::from(cell & !CROSSING)]).collect()
    }
}

struct Bus {
    stem: usize,
    drops: Vec<usize>,
}

fn span(columns: &[usize], with: usize) -> RangeInclusive<usize> {
    columns.iter().copied().fold(with, usize::min)..=columns.iter().copied().fold(with, usize::max)
}

impl Bus {
    fn span(&self) -> RangeInclusive<usize> {
        span(&self.drops, self.stem)
    }

    fn runs(&self) -> bool {
        self.drops != [self.stem]
    }

    /// The crossings if this bus runs above `other`.
    fn cost_above(&self, other: &Self) -> usize {
        usize::from(self.span().contains(&other.stem))
            + self.drops.iter().filter(|&drop| other.span().contains(drop)).count()
    }
}

/// The lines above `row`. `landing` gives the columns where a line may end on a slot.
pub fn tracks(layout: &Layout, row: usize, landing: impl Fn(usize) -> Range<usize>) -> Vec<Track> {
    let (uppers, lowers) = (&layout.rows[row - 1], &layout.rows[row]);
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
    let border = |left: usize, right: usize| {
        (layout.slots[left].x + layout.slots[left].width).midpoint(layout.slots[right].x)
    };
    let mut gather = Track(vec![0; layout.width]);
    for (place, &at) in lowers.iter().enumerate() {
        let start = place.checked_sub(1).map_or(0, |left| border(lowers[left], at) + 1);
        let room = start..lowers.get(place + 1).map_or(layout.width, |&right| border(at, right));
        let (centre, landing) = (layout.slots[at].centre(), landing(at));
        let own: Vec<usize> = (0..uppers.len())
            .filter(|&place| layout.slots[at].links[0].contains(&uppers[place]))
            .collect();
        let straight = if own.len() > 1 { room.clone() } else { landing.clone() };
        let drops = drops(
            &own.iter().map(|&place| buses[place].stem).collect::<Vec<usize>>(),
            &stems,
            room,
            straight,
            centre,
        );
        for (&place, &drop) in own.iter().zip(&drops) {
            buses[place].drops.push(drop);
        }
        let lands = drops.iter().all(|drop| landing.contains(drop));
        for &drop in drops.iter() {
            gather.0[drop] |= if lands { UP | DOWN } else { UP };
        }
        if !lands {
            gather.run(span(&drops, centre));
            gather.0[centre] |= DOWN;
        }
    }
    buses.retain(|bus| !bus.drops.is_empty());
    let mut tracks =
        if buses.iter().any(Bus::runs) { bus_tracks(buses, layout.width) } else { Vec::new() };
    if tracks.is_empty() || gather.0.iter().any(|cell| cell & LEFT != 0) {
        tracks.push(gather);
    }
    tracks
}

/// A column in `room` for each of a slot's `own` stems, from left to right. One that is in
/// `straight` stays in its column if it can.
fn drops(
    own: &[usize],
    stems: &[usize],
    room: Range<usize>,
    straight: Range<usize>,
    centre: usize,
) -> Vec<usize> {
    let mut drops: Vec<usize> = Vec::new();
    for (number, &stem) in own.iter().enumerate() {
        let later = &own[number + 1..];
        let ahead = (1..)
            .zip(later)
            .filter(|(_, stem)| straight.contains(*stem))
            .map(|(steps, stem)| stem.saturating_sub(2 * steps));
        let wish = if straight.contains(&stem) {
            stem
        } else {
            ahead.fold((centre + 2 * number + 1).saturating_sub(own.len()), usize::min)
        };
        let leaves_room =
            |x: usize| (x + 1..room.end).filter(|x| !stems.contains(x)).count() >= later.len();
        let is_crowded = |x: usize| {
            x != stem && stems.iter().chain(drops.last()).any(|other| other.abs_diff(x) == 1)
        };
        let free = (drops.last().map_or(room.start, |last| last + 1)..room.end)
            .filter(|&x| (x == stem || !stems.contains(&x)) && leaves_room(x));
        drops.push(
            free.min_by_key(|&x| x.abs_diff(wish) + 3 * usize::from(is_crowded(x)))
                .unwrap_or(centre),
        );
    }
    drops
}

fn bus_tracks(buses: Vec<Bus>, width: usize) -> Vec<Track> {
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
        let overlaps = |other: &Bus| {
            bus.runs()
                && other.runs()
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
    let mut tracks: Vec<Track> =
        (0..=levels.iter().copied().max().unwrap_or(0)).map(|_| Track(vec![0; width])).collect();
    for (bus, &level) in ordered.iter().zip(&levels) {
        tracks[level].run(bus.span());
    }
    for (bus, &level) in ordered.iter().zip(&levels) {
        for (number, Track(cells)) in tracks.iter_mut().enumerate() {
            let passing: &[usize] = if number < level { &[bus.stem] } else { &bus.drops };
            if number == level && bus.runs() {
                cells[bus.stem] |= UP;
                for &x in bus.drops.iter() {
                    cells[x] |= DOWN;
                }
            } else {
                for &x in passing.iter() {
                    cells[x] = UP | DOWN | if cells[x] == 0 { 0 } else { CROSSING };
                }
            }
        }
    }
    tracks
}
