//! The state of the machine as one term: the text that was written, with values in the place of variables and
//! of the parts that are done.

use super::machine::{Control, Frame, Machine, Task};
use super::primitives::PRIMITIVES;
use super::print::print;
use super::program::Site;
use super::value::{Head, Value};
use crate::env::Sequence;
use crate::ml::constructs::Builtin;
use crate::ml::syntax::command::Commands;
use crate::ml::syntax::token::{Kind, tokens};
use crate::syntax::{Grammar, Span};
use crate::typing::{Form, SubtermId};

/// Bytes of a value and of a subterm, frames around the present term, and functions inside one another.
const VALUE: usize = 200;
const TERM: usize = 1_000;
const FRAMES: usize = 40;
const FUNCTIONS: usize = 2;
const CELLS: usize = 8;

/// `text` in brackets, unless it needs none as an argument.
fn enclosed(text: String) -> String {
    let (mut depth, mut parts): (usize, usize) = (0, 0);
    for token in tokens(&text, 0) {
        parts += usize::from(depth == 0 && !matches!(token.kind, Kind::Prefix | Kind::Stray));
        depth = (depth + usize::from(token.kind.is_opener()))
            .saturating_sub(token.kind.is_closer().into());
    }
    if parts > 1 { format!("({text})") } else { text }
}

impl Machine<'_> {
    fn location(&self, place: usize) -> String {
        format!("ℓ{}", place + 1 - self.recursive.partition_point(|&own| own < place))
    }

    /// `depth` is the number of functions that it is inside.
    fn value(&self, value: &Value, depth: usize) -> String {
        let mut special =
            |own: &Value| match (own, own.as_block().map(|block| (&block.head, &block.parts))) {
                (Value::Reference(place), _) => Some(self.location(*place)),
                (_, Some((&Head::Primitive(number), args))) if depth <= FUNCTIONS => {
                    let name = PRIMITIVES[number].0;
                    let name = if name.starts_with(char::is_alphabetic) {
                        name.to_owned()
                    } else {
                        format!("( {name} )")
                    };
                    Some(enclosed(
                        args.iter()
                            .fold(name, |text, arg| text + " " + &self.value(arg, depth + 1)),
                    ))
                }
                (_, Some((&Head::Closure { code, at, taken }, parts))) if depth <= FUNCTIONS => {
                    Some(self.function(
                        Site { code: &self.program.codes[code], at },
                        taken,
                        &parts[0],
                        depth + 1,
                    ))
                }
                _ => None,
            };
        print(value, true, &self.world.store, VALUE, &mut special)
    }

    fn function(&self, site: Site, taken: u32, scope: &Value, depth: usize) -> String {
        let (body, is_whole) = (
            &site.code.body,
            site.next().at.index() == site.code.ends.len() && site.at.index() <= 1,
        );
        match (site.form(), &site.code.name) {
            (Form::Fun { first, .. }, Some(name)) if is_whole => {
                let args = (0..taken as usize).filter_map(|at| scope.find(first + at));
                enclosed(
                    args.fold(name.to_string(), |text, arg| text + " " + &self.value(arg, depth)),
                )
            }
            (_, Some(name)) if is_whole => name.to_string(),
            _ if site.code.is_library => "<fun>".to_owned(),
            (Form::Fun { first, count }, _) if taken > 0 => {
                let names: Vec<&str> = (taken..count)
                    .map(|at| &*body.term.binders[first + at as usize].name)
                    .collect();
                format!(
                    "(fun {} -> {})",
                    names.join(" "),
                    self.term(site.first_child(), scope, &[], depth)
                )
            }
            _ => enclosed(self.term(site, scope, &[], depth)),
        }
    }

    /// The text of `site`, with some subterms replaced and with the values of `scope` in the others.
    fn term(&self, site: Site, scope: &Value, replaced: &[(Site, String)], depth: usize) -> String {
        let (body, mut changes): (_, Vec<(Span, String)>) = (&site.code.body, Vec::new());
        let mut at: SubtermId = site.at;
        while at < site.next().at && changes.len() < TERM {
            let own = Site { at, ..site };
            let new = match (replaced.iter().find(|(other, _)| other.at == at), own.form()) {
                (Some((_, text)), _) => Some(text.clone()),
                // A recursive function keeps its name.
                (None, Form::Variable(binder)) => scope
                    .find(binder)
                    .filter(|own| !matches!(own, Value::Forward(_)))
                    .map(|own| self.value(own, depth)),
                _ => None,
            };
            at = if new.is_some() { own.next().at } else { at + 1 };
            changes.extend(new.map(|text| (body.spans[own.at], text)));
        }
        changes.sort_by_key(|(span, _)| span.start);
        let spliced = |whole: Span| {
            let (mut text, mut done) = (String::new(), whole.start);
            for (span, new) in &changes {
                if span.start >= done && span.end <= whole.end {
                    let before = body.source.slice(Span { start: done, end: span.start });
                    // `{x}` is short for `{x = x}`.
                    let is_field = body.source.text[..span.start as usize]
                        .trim_end()
                        .ends_with('{')
                        && !body.source.text[span.end as usize..].trim_start().starts_with("with");
                    text += &if is_field {
                        format!("{before}{} = {new}", body.source.slice(*span))
                    } else {
                        format!("{before}{new}")
                    };
                    done = span.end;
                }
            }
            text += body.source.slice(Span { start: done, ..whole });
            Commands.one_line(&text[..text.floor_char_boundary(4 * TERM)])
        };
        let text = match body.sequence(site.at) {
            Some(Sequence::Function { variables, body }) => {
                format!("fun {} -> {}", spliced(variables), spliced(body))
            }
            _ => spliced(body.spans[site.at]),
        };
        if text.len() > TERM {
            format!("{}…", &text[..text.floor_char_boundary(TERM)])
        } else {
            text
        }
    }

    /// What `frame` makes of the term `inner`.
    fn around(&self, Frame { site, scope, task, base }: &Frame, inner: String) -> String {
        let with =
            |child: Site, inner: String| self.term(*site, scope, &[(child, enclosed(inner))], 0);
        match *task {
            Task::Operand { done, .. } => {
                let values =
                    self.operands[*base..][..done].iter().take(TERM).map(|own| self.value(own, 0));
                let mut replaced: Vec<(Site, String)> = site.children().zip(values).collect();
                replaced.push((site.child(done), enclosed(inner)));
                self.term(*site, scope, &replaced, 0)
            }
            Task::Choose => with(site.first_child(), inner),
            Task::Bind(_, value) => with(value, inner),
            Task::Apply(count) => self.operands[base - count..*base]
                .iter()
                .rev()
                .fold(enclosed(inner), |text, arg| text + " " + &self.value(arg, 0)),
            Task::Repeat => format!("{}; {}", enclosed(inner), self.term(*site, scope, &[], 0)),
            Task::Count([counter, last]) => {
                let next = counter + if site.builtin() == Some(Builtin::ForUp) { 1 } else { -1 };
                let bounds: Vec<(Site, String)> =
                    site.children().zip([next, last].map(|own| own.to_string())).collect();
                format!("{}; {}", enclosed(inner), self.term(*site, scope, &bounds, 0))
            }
            Task::Guard(..) | Task::Unseen => inner,
        }
    }

    pub fn read_back(&self) -> String {
        let mut text = match &self.control {
            Control::Evaluate(site, scope) => self.term(*site, scope, &[], 0),
            Control::Return(value) => self.value(value, 0),
            Control::Raise(exception) => format!("raise {}", self.value(exception, 0)),
        };
        for (count, frame) in self.frames.iter().rev().enumerate() {
            if count == FRAMES || text.len() > TERM {
                return format!("… {} …", enclosed(text));
            }
            text = self.around(frame, text);
        }
        // The whole term needs no brackets, unless it is a tuple.
        match text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            Some(inner)
                if enclosed(text.clone()) == text
                    && !inner.is_empty()
                    && !has_outer_comma(inner) =>
            {
                inner.to_owned()
            }
            _ => text,
        }
    }

    /// The newest references with their contents.
    pub fn read_store(&self) -> String {
        let places = (0..self.world.store.len())
            .rev()
            .filter(|place| self.recursive.binary_search(place).is_err());
        let mut cells: Vec<String> = places
            .take(CELLS)
            .map(|place| {
                format!("{} ↦ {}", self.location(place), self.value(&self.world.store[place], 0))
            })
            .collect();
        cells.extend(
            (self.world.store.len() - self.recursive.len() > CELLS).then(|| "…".to_owned()),
        );
        cells.reverse();
        cells.join(", ")
    }
}

/// Whether it has a comma or a colon outside brackets.
fn has_outer_comma(text: &str) -> bool {
    let mut depth: usize = 0;
    tokens(text, 0).any(|token| {
        depth = (depth + usize::from(token.kind.is_opener()))
            .saturating_sub(token.kind.is_closer().into());
        depth == 0 && matches!(token.kind, Kind::Comma | Kind::Colon | Kind::Coerce)
    })
}
