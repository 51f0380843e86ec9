//! A value as OCaml's toplevel prints it, on one line.

use super::value::{Block, Head, Value};
use crate::ml::syntax::constants::{float_text, quoted};

enum Piece<'v> {
    Text(&'v str),
    /// With whether it is the argument of a constructor.
    Value(&'v Value, bool),
    /// The rest of a list, after an element.
    Elements(&'v Value),
}

/// The fewest digits that are read back as the same float.
fn float(number: f64) -> String {
    match number {
        f64::INFINITY => "infinity".to_owned(),
        f64::NEG_INFINITY => "neg_infinity".to_owned(),
        _ => [12, 15]
            .map(|digits| float_text(number, digits))
            .into_iter()
            .find(|text| text.parse() == Ok(number))
            .unwrap_or_else(|| float_text(number, 18)),
    }
}

/// Schedules the parts of `block`, in order.
fn open<'v>(block: &'v Block, is_argument: bool, pieces: &mut Vec<Piece<'v>>) {
    let between =
        |marks: [&'v str; 3], labels: &'v [crate::typing::Name], pieces: &mut Vec<Piece<'v>>| {
            for (at, part) in block.parts.iter().enumerate() {
                pieces.push(Piece::Text(marks[at.min(1)]));
                pieces.extend(
                    labels
                        .get(at)
                        .into_iter()
                        .flat_map(|label| [Piece::Text(label), Piece::Text(" = ")]),
                );
                pieces.push(Piece::Value(part, false));
            }
            pieces.push(Piece::Text(if block.parts.is_empty() { "{}" } else { marks[2] }));
        };
    let name: &str = match &block.head {
        Head::Cons => {
            return pieces.extend([
                Piece::Text("["),
                Piece::Value(&block.parts[0], false),
                Piece::Elements(&block.parts[1]),
            ]);
        }
        Head::Tuple => return between(["(", ", ", ")"], &[], pieces),
        Head::Record(labels) => return between(["{", "; ", "}"], labels, pieces),
        Head::Closure { .. } | Head::Primitive(_) | Head::Scope { .. } => {
            return pieces.push(Piece::Text("<fun>"));
        }
        Head::Case(case) => &case.name,
        Head::Tag(name) | Head::Opaque(name) => name,
    };
    let has_brackets = is_argument && !block.parts.is_empty();
    pieces.extend(has_brackets.then_some(Piece::Text("(")));
    pieces.push(Piece::Text(name));
    match &block.parts[..] {
        [] => {}
        [only] => pieces.extend([Piece::Text(" "), Piece::Value(only, true)]),
        _ => between([" (", ", ", ")"], &[], pieces),
    }
    pieces.extend(has_brackets.then_some(Piece::Text(")")));
}

/// It is cut after about `most` bytes. `special` may write a value in its own way.
pub fn print(
    value: &Value,
    is_argument: bool,
    store: &[Value],
    most: usize,
    special: &mut dyn FnMut(&Value) -> Option<String>,
) -> String {
    let (mut text, mut stack) = (String::new(), vec![Piece::Value(value, is_argument)]);
    while let Some(piece) = stack.pop() {
        if text.len() > most {
            text.truncate(text.floor_char_boundary(most));
            return text + "…";
        }
        let first = stack.len();
        let signed = |number: String, is_argument: bool| {
            if is_argument && number.starts_with('-') { format!("({number})") } else { number }
        };
        match piece {
            Piece::Text(own) => text += own,
            Piece::Elements(rest) => match rest.known(store) {
                Value::Nil => text += "]",
                Value::Block(block) if matches!(block.head, Head::Cons) => stack.extend([
                    Piece::Text("; "),
                    Piece::Value(&block.parts[0], false),
                    Piece::Elements(&block.parts[1]),
                ]),
                other => stack.extend([Piece::Text("] @ "), Piece::Value(other, true)]),
            },
            Piece::Value(value, is_argument) => match value.known(store) {
                own if let Some(written) = special(own) => text += &written,
                Value::Unit => text += "()",
                Value::Nil => text += "[]",
                Value::Forward(_) => text += "<cycle>",
                Value::Bool(own) => text += if *own { "true" } else { "false" },
                Value::Integer(number) => text += &signed(number.to_string(), is_argument),
                Value::Float(number) => text += &signed(float(*number), is_argument),
                Value::Character(c) => text += &quoted(&[*c], '\''),
                Value::Text(own) => text += &quoted(&own.0[..own.0.len().min(most + 1)], '"'),
                Value::Reference(place) => stack.extend([
                    Piece::Text("{contents = "),
                    Piece::Value(&store[*place], false),
                    Piece::Text("}"),
                ]),
                Value::Block(block) => open(block, is_argument, &mut stack),
            },
        }
        stack[first..].reverse();
    }
    text
}
