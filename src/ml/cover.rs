//! The warnings on a match: a value that it misses, and a case that no value reaches.
//!
//! The cases are the *rows* of a table, which is split by what its first column may hold, as in Luc Maranget's
//! "Warnings for pattern matching". One search answers both questions: a row is reached if it comes first in
//! some part of the table, and a part with no row stands for values that are missed.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::constructs::Builtin;
use super::syntax::constants::{Literal, float_text, literal, quoted};
use crate::env::{self, Body, Env};
use crate::syntax::Span;
use crate::typing::{Form, Name, Pattern, SubtermId, Symbol};

/// Cells of the table that one match may take for each of its subterms. Past that, it gets no warning.
const CELLS: usize = 2_000;
/// Parts of a missed value that are written out.
const SHOWN: usize = 60;

pub struct Warning {
    pub span: Span,
    pub message: String,
}

/// The outermost part of a value.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Head {
    Any,
    Builtin(Builtin),
    Named(Name),
    Literal(Literal),
    /// With all labels that its column has.
    Record(Vec<Name>),
}

/// A head with its number of parts.
type Shape = (Head, usize);

/// A list that shares its rest with others, by its place in a vector.
type Link = Option<usize>;

#[derive(Clone, Copy)]
struct Row {
    case: usize,
    columns: Link,
    /// How many of its columns are more than `_`.
    tests: usize,
}

/// A part of the table, with the heads that its values have had so far, last first.
struct Part {
    rows: Vec<Row>,
    trail: Link,
}

struct Table<'a> {
    env: &'a Env,
    body: &'a Body,
    ends: &'a IndexVec<SubtermId, SubtermId>,
    /// `None` is `_`.
    cells: Vec<(Option<SubtermId>, Link)>,
    trails: Vec<(Shape, Link)>,
    parts: Vec<Part>,
}

impl Table<'_> {
    fn children(&self, parent: SubtermId) -> impl Iterator<Item = SubtermId> + '_ {
        let count = self.body.term.subterms[parent].children();
        std::iter::successors(Some(parent + 1), |&child| self.ends.get(child).copied()).take(count)
    }

    fn prepend(&mut self, row: Row, mut pattern: Option<SubtermId>) -> Row {
        while let Some(own) = pattern {
            pattern = match self.body.term.subterms[own] {
                Form::Pattern(Pattern::Alias { .. } | Pattern::Annotated(_)) => Some(own + 1),
                Form::Pattern(Pattern::Any | Pattern::Variable { .. }) => None,
                _ => break,
            };
        }
        self.cells.push((pattern, row.columns));
        Row {
            columns: Some(self.cells.len() - 1),
            tests: row.tests + usize::from(pattern.is_some()),
            ..row
        }
    }

    /// Each row without its first column, with the pattern that was there. Alternatives make several rows.
    fn first_column(&mut self, mut rows: Vec<Row>) -> Vec<(Option<SubtermId>, Row)> {
        let mut column = Vec::with_capacity(rows.len());
        rows.reverse();
        while let Some(row) = rows.pop() {
            let (pattern, columns) = row.columns.map_or((None, None), |cell| self.cells[cell]);
            let rest = Row { columns, tests: row.tests - usize::from(pattern.is_some()), ..row };
            match pattern.filter(|&own| {
                matches!(self.body.term.subterms[own], Form::Pattern(Pattern::Alternatives { .. }))
            }) {
                Some(own) => {
                    for item in self.children(own).collect::<Vec<SubtermId>>().into_iter().rev() {
                        rows.push(self.prepend(rest, Some(item)));
                    }
                }
                None => column.push((pattern, rest)),
            }
        }
        column
    }

    fn labels(&self, pattern: SubtermId) -> &[Name] {
        if let Some(Symbol::Construct(own)) = self.body.term.symbol(pattern) {
            &own.labels
        } else {
            &[]
        }
    }

    /// What a pattern asks of the head of a value. A range allows several.
    fn shapes(&self, pattern: SubtermId, labels: &[Name]) -> SmallVec<[Shape; 1]> {
        use Builtin::*;
        let count = self.body.term.subterms[pattern].children();
        let shape = match self.body.term.symbol(pattern) {
            Some(Symbol::Construct(own)) => match Builtin::of(own) {
                Record => (Head::Record(labels.to_vec()), labels.len()),
                Tag | OnlyTag => (Head::Named(own.labels[own.places[0]].clone()), count),
                Integer | Float | Character | Text => {
                    match literal(self.body.source.slice(self.body.spans[pattern])) {
                        Some(Literal::Characters(first, last)) => {
                            return (first..=last)
                                .map(|c| (Head::Literal(Literal::Characters(c, c)), 0))
                                .collect();
                        }
                        other => (other.map_or(Head::Any, Head::Literal), 0),
                    }
                }
                other => (Head::Builtin(other), count),
            },
            other => {
                (other.map_or(Head::Any, |symbol| Head::Named(symbol.first().spelling())), count)
            }
        };
        smallvec::smallvec![shape]
    }

    /// A head of the same type as `pattern` that `is_listed` denies. `None` if there is no such.
    fn missed(&self, pattern: SubtermId, is_listed: impl Fn(&Shape) -> bool) -> Option<Shape> {
        use Builtin::*;
        let first =
            |mut all: &mut dyn Iterator<Item = Shape>| (&mut all).find(|shape| !is_listed(shape));
        let literal = |own: Literal| (Head::Literal(own), 0);
        let symbol = self.body.term.symbol(pattern)?;
        match Builtin::of_symbol(symbol) {
            Some(True | False) => {
                first(&mut [True, False].map(|own| (Head::Builtin(own), 0)).into_iter())
            }
            Some(Nil | Cons) => {
                first(&mut [(Head::Builtin(Nil), 0), (Head::Builtin(Cons), 2)].into_iter())
            }
            Some(Integer) => first(&mut (0..).map(|number| literal(Literal::Integer(number)))),
            Some(Float) => first(
                &mut (0..).map(|number: u32| literal(Literal::Float(f64::from(number).to_bits()))),
            ),
            Some(Text) => {
                first(&mut (0..).map(|length| literal(Literal::Text(vec![b'*'; length]))))
            }
            Some(Character) => first(
                &mut (b'a'..=u8::MAX).chain(0..b'a').map(|c| literal(Literal::Characters(c, c))),
            ),
            Some(Tag) => Some((Head::Named("`AnyOtherTag".into()), 0)),
            Some(OnlyTag) => {
                let is_missed = |tag: &&Name| {
                    (0..2).all(|count| !is_listed(&(Head::Named((*tag).clone()), count)))
                };
                self.labels(pattern).iter().find(is_missed).map(|tag| (Head::Named(tag.clone()), 0))
            }
            Some(_) => None,
            None => {
                let own = self.env.get(symbol)?.signature();
                match own
                    .types
                    .head(own.result)
                    .and_then(|con| self.env.notation.as_ref()?.contents(con))
                    .map(|own| &**own)
                {
                    Some(env::Contents::Cases(cases)) => first(
                        &mut cases.iter().map(|(name, count)| (Head::Named(name.clone()), *count)),
                    ),
                    _ => Some((Head::Any, 0)),
                }
            }
        }
    }

    /// `row` with the parts of `pattern` before it.
    fn opened(&mut self, mut row: Row, pattern: Option<SubtermId>, (head, count): &Shape) -> Row {
        let mut parts: SmallVec<[Option<SubtermId>; 4]> = smallvec::smallvec![None; *count];
        for (at, child) in pattern.into_iter().flat_map(|own| self.children(own)).enumerate() {
            let place = match (head, pattern) {
                (Head::Record(labels), Some(own)) => {
                    labels.binary_search(&self.labels(own)[at]).unwrap_or(0)
                }
                _ => at,
            };
            parts[place] = Some(child);
        }
        for part in parts.into_iter().rev() {
            row = self.prepend(row, part);
        }
        row
    }

    fn split(&mut self, Part { rows, trail }: Part) {
        let column = self.first_column(rows);
        let patterns = || column.iter().filter_map(|&(pattern, _)| pattern);
        let is_record = |&own: &SubtermId| {
            self.body.term.symbol(own).and_then(Builtin::of_symbol) == Some(Builtin::Record)
        };
        let mut labels: Vec<Name> =
            patterns().filter(is_record).flat_map(|own| self.labels(own)).cloned().collect();
        labels.sort_unstable();
        labels.dedup();

        let mut groups: IndexMap<Shape, Vec<Row>, FxBuildHasher> = IndexMap::default();
        let mut defaults: Vec<Row> = Vec::new();
        for &(pattern, rest) in &column {
            let Some(own) = pattern else {
                for (shape, rows) in &mut groups {
                    rows.push(self.opened(rest, None, shape));
                }
                defaults.push(rest);
                continue;
            };
            for shape in self.shapes(own, &labels) {
                let mut rows: Vec<Row> = Vec::new();
                if !groups.contains_key(&shape) {
                    rows.extend(defaults.iter().map(|&row| self.opened(row, None, &shape)));
                }
                let row = self.opened(rest, pattern, &shape);
                groups.entry(shape).or_insert(rows).push(row);
            }
        }
        let missed = match patterns().next() {
            Some(first) => self.missed(first, |shape| groups.contains_key(shape)),
            None => Some((Head::Any, 0)),
        };
        for (shape, rows) in groups.into_iter().rev() {
            self.trails.push((shape, trail));
            self.parts.push(Part { rows, trail: Some(self.trails.len() - 1) });
        }
        if let Some(shape) = missed {
            let count = shape.1;
            self.trails.push((shape, trail));
            for _ in 0..count {
                self.trails.push(((Head::Any, 0), Some(self.trails.len() - 1)));
            }
            self.parts.push(Part { rows: defaults, trail: Some(self.trails.len() - 1) });
        }
    }

    /// Which cases are reached, and the trail of a value that is missed. `None` if that takes too long.
    fn search(
        &mut self,
        cases: &[(SubtermId, bool)],
        size: usize,
    ) -> Option<(Vec<bool>, Option<Link>)> {
        let (mut reached, mut missed) = (vec![false; cases.len()], None);
        let (mut rows, mut work) = (Vec::with_capacity(cases.len()), 0);
        for (case, &(pattern, _)) in cases.iter().enumerate() {
            rows.push(self.prepend(Row { case, columns: None, tests: 0 }, Some(pattern)));
        }
        self.parts.push(Part { rows, trail: None });
        while let Some(mut part) = self.parts.pop() {
            work += part.rows.len();
            if work + self.cells.len() > (CELLS * size).min(crate::limits::TOKENS) {
                return None;
            }
            // No value gets past a row that tests nothing and has no guard.
            if let Some(last) =
                part.rows.iter().position(|row| row.tests == 0 && !cases[row.case].1)
            {
                part.rows.truncate(last + 1);
            }
            let plain = part.rows.iter().take_while(|row| row.tests == 0).count();
            let mut is_covered = false;
            for row in part.rows.drain(..plain) {
                reached[row.case] = true;
                is_covered = !cases[row.case].1;
            }
            if !part.rows.is_empty() {
                self.split(part);
            } else if !is_covered {
                missed.get_or_insert(part.trail);
            }
        }
        Some((reached, missed))
    }

    fn value(&self, trail: Link) -> String {
        let links = std::iter::successors(trail, |&link| self.trails[link].1);
        let mut shapes: Vec<&Shape> = links.map(|link| &self.trails[link].0).collect();
        shapes.drain(..shapes.len().saturating_sub(SHOWN));
        written(&mut shapes, false)
    }
}

/// The value whose heads are `shapes`, last first. Those that are lacking are `_`.
fn written(shapes: &mut Vec<&Shape>, is_operand: bool) -> String {
    let Some((head, count)) = shapes.pop() else { return "_".to_owned() };
    let mut parts = |is_operand: bool| {
        (0..*count).map(|_| written(shapes, is_operand)).collect::<Vec<String>>()
    };
    let operation = match head {
        Head::Any => return "_".to_owned(),
        Head::Literal(Literal::Integer(number)) => return number.to_string(),
        Head::Literal(Literal::Float(bits)) => return float_text(f64::from_bits(*bits), 12),
        Head::Literal(Literal::Characters(c, _)) => return quoted(&[*c], '\''),
        Head::Literal(Literal::Text(bytes)) => return quoted(bytes, '"'),
        Head::Record(labels) => {
            let fields =
                labels.iter().zip(parts(false)).map(|(label, part)| format!("{label} = {part}"));
            return format!("{{{}}}", fields.collect::<Vec<String>>().join("; "));
        }
        Head::Builtin(Builtin::True) => return "true".to_owned(),
        Head::Builtin(Builtin::False) => return "false".to_owned(),
        Head::Builtin(Builtin::Nil) => return "[]".to_owned(),
        Head::Builtin(Builtin::Cell) => return format!("{{contents = {}}}", parts(false).concat()),
        Head::Builtin(Builtin::Cons) => {
            format!("{} :: {}", written(shapes, true), written(shapes, false))
        }
        Head::Builtin(_) => return format!("({})", parts(false).join(", ")),
        Head::Named(name) if *count == 0 => return name.to_string(),
        Head::Named(name) if *count == 1 => format!("{name} {}", written(shapes, true)),
        Head::Named(name) => format!("{name} ({})", parts(false).join(", ")),
    };
    if is_operand { format!("({operation})") } else { operation }
}

/// In the order of the text.
pub fn warnings(env: &Env, body: &Body) -> Vec<Warning> {
    let (term, mut found) = (&body.term, Vec::new());
    if !term.subterms.iter().any(|form| matches!(form, Form::Pattern(_))) {
        return found;
    }
    let builtin = |subterm: SubtermId| term.symbol(subterm).and_then(Builtin::of_symbol);
    let ends = term.ends();
    let mut table =
        Table { env, body, ends: &ends, cells: Vec::new(), trails: Vec::new(), parts: Vec::new() };
    let mut handlers: Vec<SubtermId> = Vec::new();
    for (subterm, form) in term.subterms.iter_enumerated() {
        let (skipped, count) = match *form {
            Form::Cases { count } => (0, count as usize),
            Form::Match { count } => (1, count as usize),
            Form::Group(group) if !group.is_recursive => (0, 1),
            Form::Call { count: 2, .. } if builtin(subterm) == Some(Builtin::Try) => {
                handlers.push(ends[subterm + 1]);
                continue;
            }
            _ => continue,
        };
        let is_let = matches!(form, Form::Group(_));
        let patterns = table.children(subterm).skip(skipped).step_by(2).take(count);
        let cases: Vec<(SubtermId, bool)> = patterns
            .filter(|&pattern| builtin(pattern) != Some(Builtin::Raised))
            .map(|pattern| (pattern, !is_let && builtin(ends[pattern]) == Some(Builtin::Guard)))
            .collect();
        let size: usize =
            cases.iter().map(|&(pattern, _)| ends[pattern].index() - pattern.index()).sum();
        let is_handler = handlers.pop_if(|last| *last == subterm).is_some();
        let result = table.search(&cases, size);
        if let Some((_, Some(trail))) = result.as_ref().filter(|_| !is_handler) {
            let (span, what) = if is_let {
                (body.spans[subterm + 1], "pattern")
            } else {
                (body.spans[subterm], "match")
            };
            let has_guards = cases.iter().any(|&(_, is_guarded)| is_guarded);
            let doubt = if has_guards { ", unless a guard lets it in" } else { "" };
            found.push(Warning {
                span,
                message: format!(
                    "this {what} misses a case, such as `{}`{doubt}",
                    table.value(*trail)
                ),
            });
        }
        for (&(pattern, _), _) in cases
            .iter()
            .zip(result.iter().flat_map(|own| &own.0))
            .filter(|(_, is_reached)| !**is_reached)
        {
            let message =
                "this case is never reached, as those before it take all its values".to_owned();
            found.push(Warning { span: body.spans[pattern], message });
        }
        table.cells.clear();
        table.trails.clear();
        table.parts.clear();
    }
    found.sort_by_key(|warning| warning.span.start);
    found
}
