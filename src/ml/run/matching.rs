//! Tries a value against a pattern.

use std::rc::Rc;

use smallvec::SmallVec;

use super::compare::float;
use super::program::{Meaning, Site};
use super::value::{Head, Value};
use crate::ml::constructs::Builtin;
use crate::typing::{BinderId, Form, Pattern};

pub enum Match<'p> {
    /// With the scope that has the pattern's variables too.
    Fits(Value),
    Fails,
    /// This pattern is for another kind of value than this one.
    Stuck(Site<'p>, Value),
}

/// The parts of a value that has the head of `pattern`. The error says whether it is of the right kind at all.
fn parts<'v>(
    pattern: Site,
    value: &'v Value,
    store: &'v [Value],
) -> Result<SmallVec<[&'v Value; 4]>, bool> {
    use Builtin::*;
    let (head, all) =
        value.as_block().map_or((None, &[][..]), |block| (Some(&block.head), &block.parts[..]));
    let count = pattern.form().children();
    let fits = match (pattern.meaning().ok_or(false)?, value, head) {
        (Meaning::Case(own), _, Some(Head::Case(other))) if own.family == other.family => {
            Rc::ptr_eq(own, other)
        }
        (Meaning::Builtin(builtin, own), ..) => {
            match (builtin, value, head, pattern.code.literals.get(&pattern.at)) {
                (Integer, Value::Integer(a), _, Some([Value::Integer(b), _])) => a == b,
                (Float, .., Some([Value::Float(b), _])) => float(value).ok_or(false)? == *b,
                (Text, Value::Text(a), _, Some([Value::Text(b), _])) => a.0 == b.0,
                (
                    Character,
                    Value::Character(c),
                    _,
                    Some([Value::Character(first), Value::Character(last)]),
                ) => (first..=last).contains(&c),
                (True | False, Value::Bool(given), ..) => *given == (*builtin == True),
                (Unit, Value::Unit, ..) => true,
                (Nil | Cons, Value::Nil, ..) => *builtin == Nil,
                (Nil | Cons, _, Some(Head::Cons), _) => *builtin == Cons,
                (Tuple, _, Some(Head::Tuple), _) if all.len() == count => true,
                (Cell, Value::Reference(place), ..) => {
                    return Ok(smallvec::smallvec![&store[*place]]);
                }
                (Tag | OnlyTag, _, Some(Head::Tag(tag)), _)
                    if *builtin == Tag || own.labels.contains(tag) =>
                {
                    *tag == own.labels[own.places[0]] && all.len() == count
                }
                (Record, _, Some(Head::Record(labels)), _) => {
                    let field = |label| {
                        labels
                            .iter()
                            .position(|other| other == label)
                            .map(|place| &all[place])
                            .ok_or(false)
                    };
                    return own.labels.iter().map(field).collect();
                }
                (Raised, ..) => false,
                _ => return Err(false),
            }
        }
        _ => return Err(false),
    };
    if fits && all.len() == count { Ok(all.iter().collect()) } else { Err(true) }
}

/// The patterns that are still to be tried, last first.
type Goals<'p, 'v> = SmallVec<[(Site<'p>, &'v Value); 8]>;

/// The alternatives of a pattern that are left, while one of them is being tried.
struct Choice<'p, 'v> {
    next: Site<'p>,
    left: u32,
    value: &'v Value,
    /// How many goals and how many variables there were before it.
    goals: usize,
    bound: usize,
}

/// If `is_raised`, the value is an exception, which only the patterns after `exception` see.
pub fn try_match<'p>(
    pattern: Site<'p>,
    value: &Value,
    is_raised: bool,
    scope: &Value,
    store: &[Value],
) -> Match<'p> {
    let mut goals: Goals = smallvec::smallvec![(pattern, value)];
    let mut bound: SmallVec<[(BinderId, &Value); 8]> = SmallVec::new();
    let mut choices: Vec<Choice> = Vec::new();
    let is_outermost = |own: Site| {
        own.at == pattern.at
            || pattern.children().any(|child| child.at == own.at)
                && matches!(pattern.form(), Form::Pattern(Pattern::Alternatives { .. }))
    };
    while let Some((own, value)) = goals.pop() {
        // An alternative that has fitted is never taken back.
        while choices.pop_if(|choice| choice.goals > goals.len()).is_some() {}
        let Form::Pattern(form) = own.form() else { return Match::Fails };
        let fits = match form {
            Pattern::Alternatives { count } => {
                choices.push(Choice {
                    next: own.first_child().next(),
                    left: count - 1,
                    value,
                    goals: goals.len(),
                    bound: bound.len(),
                });
                goals.push((own.first_child(), value));
                true
            }
            _ if is_raised && is_outermost(own) => {
                goals.push((own.first_child(), value));
                own.builtin() == Some(Builtin::Raised)
            }
            Pattern::Any => true,
            Pattern::Variable { binder, .. } | Pattern::Alias { binder, .. } => {
                bound.push((binder, value));
                goals.extend(own.children().map(|inner| (inner, value)));
                true
            }
            Pattern::Annotated(_) => {
                goals.push((own.first_child(), value));
                true
            }
            Pattern::Case { .. } => match parts(own, value.known(store), store) {
                Ok(parts) => {
                    let first = goals.len();
                    goals.extend(own.children().zip(parts));
                    goals[first..].reverse();
                    true
                }
                Err(true) => false,
                Err(false) => return Match::Stuck(own, value.clone()),
            },
        };
        if !fits {
            while choices.pop_if(|choice| choice.left == 0).is_some() {}
            let Some(choice) = choices.last_mut() else { return Match::Fails };
            goals.truncate(choice.goals);
            bound.truncate(choice.bound);
            goals.push((choice.next, choice.value));
            (choice.next, choice.left) = (choice.next.next(), choice.left - 1);
        }
    }
    bound.sort_unstable_by_key(|&(binder, _)| binder);
    Match::Fits(
        bound
            .into_iter()
            .fold(scope.clone(), |scope, (binder, value)| scope.with(binder, value.clone())),
    )
}
