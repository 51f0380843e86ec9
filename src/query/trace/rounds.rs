//! Figure 1, made ready to be shown.

use std::ops::Range;

use crate::answer::{Detail, Note, RoundView, SystemView, Table, TraceView};
use crate::env::{Env, Query};
use crate::limits;
use crate::query::present::printer::Printer;
use crate::solve::{Entry, Figure1, Stop};
use crate::types::{Alphabet, Con, Inequation, Ty, Types};
use crate::watch::Watch;

/// What a brief trace shows: systems of a round, inequations of a system, rounds at each end.
const SYSTEMS: usize = 6;
const INEQUATIONS: usize = 12;
const ENDS: usize = 6;

/// A round, a system of the round before, a Φ, and the system or the false inequation that it gives.
pub type Tried = (usize, usize, Vec<(Ty, Ty)>, Result<usize, Inequation>);

/// Adds to `tried` every Φ of the finished rounds from `first` on. `None` if it stopped at a system
/// with too many.
pub fn attempts(
    alphabet: &Alphabet,
    types: &mut Types,
    figure: &mut Figure1,
    first: usize,
    tried: &mut Vec<Tried>,
    watch: &Watch,
) -> Option<()> {
    let heads: Vec<Option<Con>> =
        alphabet.iter().map(Some).chain(figure.choices.free.map(|_| None)).collect();
    let finished = figure.rounds.len() - usize::from(figure.stop == Some(Stop::OutOfReach));
    for round in first.max(1)..finished {
        for from in figure.rounds[round - 1].systems.clone() {
            let params = figure.choices.params(types, &figure.entries[from].system);
            let count = heads
                .len()
                .checked_pow(params.len() as u32)
                .filter(|count| tried.len() + count <= limits::SUBSTITUTIONS)?;
            for number in 0..count {
                let digit = |place: usize| {
                    number / heads.len().pow((params.len() - 1 - place) as u32) % heads.len()
                };
                let head = |_: &Types, param: Ty| {
                    heads[digit(params.iter().position(|&own| own == param)?)]
                };
                let (phi, next) = figure.apply(alphabet, types, from, watch, head).ok()?;
                let outcome = match next {
                    Ok(system) => Ok(figure.remembers(&system)?),
                    Err(instance) => Err(instance),
                };
                tried.push((round, from, phi, outcome));
            }
        }
    }
    Some(())
}

/// Notes on where this run of Figure 1 goes beyond the paper.
pub fn departures(env: &Env, query: &Query, figure: &Figure1) -> Vec<Note> {
    let (alphabet, types) = (query.overlay.over(env), &query.types);
    let offspring: rustc_hash::FxHashSet<Ty> =
        figure.choices.offspring.values().flatten().copied().collect();
    let parts = types
        .parts(figure.entries.iter().flat_map(|entry| &entry.system).flat_map(|pair| pair.sides()));
    let has_params = parts.iter().any(|&ty| types.is_param(ty));
    let notes = [
        (Note::FreeChoice, figure.choices.free.is_some()),
        (Note::SystemsGrow, parts.iter().any(|ty| offspring.contains(ty))),
        (
            Note::Templates,
            parts.iter().filter_map(|&ty| types.head(ty)).any(|con| !alphabet.is_plain(con)),
        ),
    ];
    notes.into_iter().filter(|&(_, applies)| applies && has_params).map(|(note, _)| note).collect()
}

pub fn printer_for<'a>(
    env: &'a Env,
    query: &'a Query,
    figure: &Figure1,
    detail: Detail,
) -> Printer<'a> {
    let mut printer = Printer::with_origins(env, query, detail);
    printer.shows_open_records = true;
    if let Some(free) = figure.choices.free {
        printer.name_after(free, "free", 0);
    }
    // Each is named now, so that it has the same name in every step.
    for param in query.types.params_of(&query.system) {
        printer.name(param);
    }
    let families = figure.choices.offspring.iter();
    let mut births: Vec<(Ty, Ty)> = families
        .flat_map(|(&parent, children)| children.iter().map(move |&child| (child, parent)))
        .collect();
    births.sort_unstable();
    for (child, parent) in births {
        // A descendant is named after the first of its line, so that names stay short.
        let name = printer.name(parent);
        let stem = name.rsplit_once('_').filter(|(_, number)| number.parse::<usize>().is_ok());
        printer.name_after(child, &format!("{}_", stem.map_or(&*name, |(stem, _)| stem)), 1);
    }
    printer
}

pub fn table(printer: &mut Printer, phi: &[(Ty, Ty)]) -> Table {
    phi.iter().map(|&(param, value)| (printer.name(param), printer.ty(value))).collect()
}

pub fn view(printer: &mut Printer, figure: &Figure1, first: usize) -> TraceView {
    let path =
        if let Some(Stop::Solved(end)) = figure.stop { figure.path(end) } else { Vec::new() };
    let count = figure.rounds.len();
    let skipped: Range<usize> = if printer.detail == Detail::Whole || count - first <= 2 * ENDS + 2
    {
        0..0
    } else {
        first + ENDS..count - ENDS
    };
    let mut rounds = Vec::new();
    for (number, round) in
        figure.rounds.iter().enumerate().skip(first).filter(|(number, _)| !skipped.contains(number))
    {
        // A round that was cut off before its first system must not pass for an empty one.
        if printer.is_full() || figure.stop == Some(Stop::OutOfReach) && round.systems.is_empty() {
            break;
        }
        let numbers: Vec<usize> = round.systems.clone().collect();
        let systems = system_views(printer, figure, &numbers, SYSTEMS, &path);
        let hits = round.hits.iter().map(|(&(from, to), &count)| (from, to, count)).collect();
        rounds.push(RoundView {
            number,
            systems,
            count: numbers.len(),
            falses: round.falses,
            hits,
            attempts: Vec::new(),
        });
    }
    printer.elided |= !skipped.is_empty();
    TraceView {
        rounds,
        stop: figure.stop,
        path,
        partial: printer.is_full(),
        ..TraceView::default()
    }
}

/// The first few of the systems with these numbers, and those on the path.
pub fn system_views(
    printer: &mut Printer,
    figure: &Figure1,
    numbers: &[usize],
    most: usize,
    path: &[usize],
) -> Vec<SystemView> {
    let (first, _) =
        printer.shown(numbers, if numbers.len() == most + 1 { most + 1 } else { most });
    let on_path = |number: &usize| path.binary_search(number).is_ok();
    let mut views = Vec::new();
    for &number in
        first.iter().chain(numbers[first.len()..].iter().filter(|number| on_path(number)))
    {
        if printer.is_full() {
            break;
        }
        let entry = &figure.entries[number];
        let (inequations, omitted) = printer.system(&entry.system, INEQUATIONS);
        let (shown, phi_omitted) = printer.shown(&entry.phi, INEQUATIONS);
        let Entry { parent, others, .. } = *entry;
        views.push(SystemView {
            number,
            inequations,
            omitted,
            parent,
            phi: table(printer, shown),
            phi_omitted,
            others,
            on_path: on_path(&number),
        });
    }
    views
}
