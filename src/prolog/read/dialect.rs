//! What a program can change about its own syntax: the operators, and what double quotes mean.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::terms::Shape;

/// Each line is a priority, a kind and the names that have them.
const STANDARD: &str = r"
1200 xfx :- --> => ==>
1200 fx :- ?-
1150 fx dynamic discontiguous initialization meta_predicate module_transparent multifile public
1150 fx volatile thread_local thread_initialization table
1130 xfy --->
1105 xfy |
1100 xfy ;
1050 xfy -> *->
1000 xfy ,
800 xfx :=
900 fy \+ tnot
700 xfx = \= == \== @< @> @=< @>= =.. is =:= =\= < > =< >= =@= \=@= as >:< :<
600 xfy :
500 yfx + - /\ \/ xor
400 yfx * / // mod rem << >> div rdiv divmod tdiv
200 xfx **
200 xfy ^
200 fy - + \
100 yfx .
1 fx $
760 yfx #<==>
750 xfy #==>
750 yfx #<==
740 yfx #\/
730 yfx #\
720 yfx #/\
710 fy #\
700 xfx #> #< #>= #=< #= #\= in ins in_set
450 xfx ..
150 fx #";

/// The operators that `use_module(library(NAME))` brings, for the libraries that programs often use.
const OF_LIBRARIES: [(&str, &str); 7] = [
    ("record", "1150 fx record"),
    ("persistency", "1150 fx persistent"),
    ("xpath", "400 fx // /\n200 fy @"),
    ("clpb", "300 fy ~\n500 yfx #"),
    ("lambda", "201 xfx +\\"),
    ("http/html_write", "1150 fx html_meta"),
    (
        "chr",
        "1200 xfx @\n1190 xfx pragma\n1180 xfx ==> <=>\n1150 fx chr_constraint chr_type constraints handler rules ?\n1100 xfx \\\n500 yfx #",
    ),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    /// The highest priority that the operand on each side may have.
    pub left: u16,
    pub right: u16,
}

/// The operators that share a name.
#[derive(Clone, Copy, Default)]
pub struct Operators {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

#[derive(Clone)]
pub struct Dialect {
    operators: Arc<FxHashMap<Box<str>, Operators>>,
    pub double_quotes: Shape,
}

impl Default for Dialect {
    fn default() -> Self {
        static PLAIN: LazyLock<Dialect> = LazyLock::new(|| {
            let mut dialect = Dialect { operators: Arc::default(), double_quotes: Shape::String };
            dialect.declare_all(STANDARD);
            dialect
        });
        PLAIN.clone()
    }
}

impl Dialect {
    pub fn operators(&self, name: &str) -> Operators {
        self.operators.get(name).copied().unwrap_or_default()
    }

    /// Does `op(priority, kind, name)`, if that is valid.
    pub fn declare(&mut self, priority: u16, kind: &str, name: &str) {
        let operand = |is_y: bool| if is_y { priority } else { priority.saturating_sub(1) };
        let operator = Operator {
            priority,
            left: operand(kind.starts_with('y')),
            right: operand(kind.ends_with('y')),
        };
        let mut all = self.operators(name);
        let slot = match kind {
            _ if priority > 1200 => return,
            "fx" | "fy" => &mut all.prefix,
            "xfx" | "xfy" | "yfx" => &mut all.infix,
            "xf" | "yf" => &mut all.postfix,
            _ => return,
        };
        *slot = (priority > 0).then_some(operator);
        Arc::make_mut(&mut self.operators).insert(name.into(), all);
    }

    /// The calls of `op/3` that lead from the standard operators to these, in the order of their names.
    pub fn changes(&self) -> Vec<(&str, u16, String)> {
        let (standard, mut changes) = (Self::default(), Vec::new());
        if Arc::ptr_eq(&self.operators, &standard.operators) {
            return changes;
        }
        for (name, own) in self.operators.iter() {
            let usual = standard.operators(name);
            let slots = [
                (own.prefix, usual.prefix, [false, true]),
                (own.infix, usual.infix, [true, true]),
                (own.postfix, usual.postfix, [true, false]),
            ];
            for (own, _, [has_left, has_right]) in
                slots.into_iter().filter(|(own, usual, _)| own != usual)
            {
                let Operator { priority, left, right } =
                    own.unwrap_or(Operator { priority: 0, left: 0, right: 0 });
                let letter = |is_there: bool, operand: u16| {
                    if !is_there {
                        ""
                    } else if operand == priority && priority > 0 {
                        "y"
                    } else {
                        "x"
                    }
                };
                changes.push((
                    &**name,
                    priority,
                    format!("{}f{}", letter(has_left, left), letter(has_right, right)),
                ));
            }
        }
        changes.sort_unstable();
        changes
    }

    fn declare_all(&mut self, table: &str) {
        for line in table.lines() {
            let mut words = line.split(' ');
            if let (Some(Ok(priority)), Some(kind)) = (words.next().map(str::parse), words.next()) {
                for name in words {
                    self.declare(priority, kind, name);
                }
            }
        }
    }

    pub fn use_library(&mut self, name: &str) {
        if let Some((_, table)) = OF_LIBRARIES.iter().find(|(own, _)| *own == name) {
            self.declare_all(table);
        }
    }
}
