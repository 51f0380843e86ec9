//! Groups a flat row of operators by OCaml's precedences.

use smallvec::SmallVec;

use super::ast::{Ast, Constant, Form, Item, PatternForm, PatternId, PatternItem, TermId};
use super::token::Level;
use crate::syntax::Span;

/// An operator that waits for its right side.
enum Waiting {
    Infix(TermId, Level, Span),
    Negation(Span),
    /// The items of a tuple so far, each with the comma after it.
    Tuple(Vec<TermId>, Vec<Span>),
}

impl Waiting {
    /// Whether it takes the term before an operator of this level.
    fn goes_before(&self, next: Level) -> bool {
        use Level::*;
        match *self {
            Self::Negation(_) => true,
            Self::Tuple(..) => next < Comma,
            Self::Infix(_, own, _) => {
                own > next || own == next && matches!(own, Comparison | Sum | Product)
            }
        }
    }
}

impl Ast {
    pub fn operation(&mut self, items: Vec<Item>, last: TermId) -> TermId {
        let mut waiting: Vec<Waiting> = Vec::new();
        let mut term = last;
        for item in items {
            match item {
                Item::Operand(operand) => term = operand,
                Item::Negation(sign) => waiting.push(Waiting::Negation(sign)),
                Item::Infix(level, sign) => {
                    while let Some(operator) = waiting.pop_if(|own| own.goes_before(level)) {
                        term = self.complete(operator, term);
                    }
                    match (level, waiting.last_mut()) {
                        (Level::Comma, Some(Waiting::Tuple(items, commas))) => {
                            items.push(term);
                            commas.push(sign);
                        }
                        (Level::Comma, _) => waiting.push(Waiting::Tuple(vec![term], vec![sign])),
                        _ => waiting.push(Waiting::Infix(term, level, sign)),
                    }
                }
            }
        }
        term = last;
        while let Some(operator) = waiting.pop() {
            term = self.complete(operator, term);
        }
        term
    }

    fn complete(&mut self, operator: Waiting, right: TermId) -> TermId {
        let (start, form) = match operator {
            Waiting::Infix(head, Level::Cons, _) => {
                (self[head].span, Form::Cons { head, tail: right })
            }
            Waiting::Infix(left, _, sign) => (self[left].span, Form::Infix { left, sign, right }),
            // A minus is part of a number, so `-1.5` is a float.
            Waiting::Negation(sign) => match (&self[right].form, sign.range().len()) {
                (&Form::Constant(number @ Constant::Float), _)
                | (&Form::Constant(number @ Constant::Integer), 1) => {
                    (sign, Form::Constant(number))
                }
                _ => (sign, Form::Negation { sign, operand: right }),
            },
            Waiting::Tuple(mut items, commas) => {
                items.push(right);
                (self[items[0]].span, Form::Tuple { items, commas })
            }
        };
        self.add(start.to(self[right].span), form)
    }

    /// `::` binds most tightly, then `,`, then `|`. An `as` takes all that is before it.
    pub fn pattern(&mut self, items: Vec<PatternItem>) -> PatternId {
        let mut row = Row::default();
        for item in items {
            let next = match item {
                PatternItem::First(next) | PatternItem::Cons(next) => next,
                PatternItem::Comma(next) => {
                    row.end_list(self);
                    next
                }
                PatternItem::Or(next) => {
                    row.end_tuple(self);
                    next
                }
                PatternItem::As(name) => {
                    let inner = row.end(self);
                    self.add_pattern(self[inner].span.to(name), PatternForm::Alias { inner, name })
                }
            };
            row.list.push(next);
        }
        row.end(self)
    }

    /// The one of `items`, or else the pattern that `make` makes of them.
    fn joined(
        &mut self,
        items: Vec<PatternId>,
        make: fn(Vec<PatternId>) -> PatternForm,
    ) -> PatternId {
        match items[..] {
            [first, .., last] => {
                self.add_pattern(self[first].span.to(self[last].span), make(items))
            }
            _ => items[0],
        }
    }
}

/// The operands that are open at each level of a pattern.
#[derive(Default)]
struct Row {
    list: SmallVec<[PatternId; 4]>,
    tuple: Vec<PatternId>,
    alternatives: Vec<PatternId>,
}

impl Row {
    fn end_list(&mut self, ast: &mut Ast) {
        let cons = |tail: PatternId, head: PatternId| {
            ast.add_pattern(ast[head].span.to(ast[tail].span), PatternForm::Cons { head, tail })
        };
        self.tuple.extend(self.list.drain(..).rev().reduce(cons));
    }

    fn end_tuple(&mut self, ast: &mut Ast) {
        self.end_list(ast);
        self.alternatives.push(
            ast.joined(std::mem::take(&mut self.tuple), |items| PatternForm::Tuple { items }),
        );
    }

    fn end(&mut self, ast: &mut Ast) -> PatternId {
        self.end_tuple(ast);
        ast.joined(std::mem::take(&mut self.alternatives), |items| PatternForm::Alternatives {
            items,
        })
    }
}
