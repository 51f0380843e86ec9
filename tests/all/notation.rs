//! Records and overloading, each held against the slow, obvious way.

use std::collections::BTreeMap;

use fastrand::Rng;
use subtyper::Session;

use crate::random::{World, seeds};
use crate::support::{answer, ask};

/// A type of Pierce's chapter 15, over a chain of numbers.
#[derive(Clone)]
enum Type {
    Top,
    Number(u8),
    Arrow(Box<[Type; 2]>),
    Record(BTreeMap<char, Type>),
}

impl Type {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        match rng.u8(..8) {
            0 => Self::Top,
            1 if depth > 0 => Self::Arrow(Box::new([(); 2].map(|()| Self::random(rng, depth - 1)))),
            3.. if depth > 0 => {
                let fields =
                    (0..rng.u8(..4)).map(|_| (rng.char('a'..='d'), Self::random(rng, depth - 1)));
                Self::Record(fields.collect())
            }
            _ => Self::Number(rng.u8(..2)),
        }
    }

    fn is_below(&self, other: &Self) -> bool {
        match (self, other) {
            (_, Self::Top) => true,
            (Self::Number(low), Self::Number(high)) => low <= high,
            (Self::Arrow(low), Self::Arrow(high)) => {
                high[0].is_below(&low[0]) && low[1].is_below(&high[1])
            }
            (Self::Record(low), Self::Record(high)) => {
                high.iter().all(|(label, ty)| low.get(label).is_some_and(|own| own.is_below(ty)))
            }
            _ => false,
        }
    }

    fn text(&self, rng: &mut Rng) -> String {
        match self {
            Self::Top => "top".to_owned(),
            Self::Number(rank) => format!("n{rank}"),
            Self::Arrow(sides) => format!("({} -> {})", sides[0].text(rng), sides[1].text(rng)),
            Self::Record(fields) => {
                let mut fields: Vec<String> = fields
                    .iter()
                    .map(|(label, ty)| format!("{label} : {}", ty.text(rng)))
                    .collect();
                rng.shuffle(&mut fields);
                format!("{{{}}}", fields.join(", "))
            }
        }
    }
}

#[test]
fn records_are_ordered_by_width_depth_and_permutation_and_have_joins() {
    let (mut session, mut above_both) = (Session::new(), 0);
    session.run("type fn(-, +); order n0 <= n1, 'a <= top; sig pick : 'a * 'a -> 'a");
    for seed in seeds(1_500) {
        let mut rng = Rng::with_seed(seed);
        let types = [3, 3, 1 + seed as usize % 2].map(|depth| Type::random(&mut rng, depth));
        let [one, other, third] = types.each_ref().map(|ty| ty.text(&mut rng));
        let mut holds = |low: &str, high: &str| {
            ask(&mut session, &format!("subtype {low} <: {high}"))["verdict"] == "holds"
        };
        assert_eq!(holds(&one, &third), types[0].is_below(&types[2]), "{one}, {third}");

        let join =
            ask(&mut session, &format!("check x : {one}, y : {other} |- pick(x, y)"))["type"]
                .take();
        let verdict = ask(&mut session, &format!("subtype {} <: {third}", join.as_str().unwrap()))
            ["verdict"]
            .take();
        let is_above = types[0].is_below(&types[2]) && types[1].is_below(&types[2]);
        assert_eq!(verdict == "holds", is_above, "{one}, {other}, {third}");
        above_both += u64::from(is_above && third != "top");
    }
    assert!(above_both > seeds(50).end, "{above_both}");
}

/// `term` with each `@` replaced by one of `names`, in every way.
fn every_choice(term: &str, names: &[String]) -> Vec<String> {
    let mut terms = vec![term.to_owned()];
    while terms[0].contains('@') {
        terms = terms
            .iter()
            .flat_map(|term| names.iter().map(|name| term.replacen('@', name, 1)))
            .collect();
    }
    terms
}

#[test]
fn an_overloaded_term_has_a_type_just_if_it_has_under_some_choice() {
    let mut counts = [0; 2];
    for seed in seeds(200) {
        let mut world = World::new(seed);
        let names: Vec<String> = (0..3).map(|at| format!("single{at}")).collect();
        for (at, name) in names.iter().enumerate() {
            let [arg, result] = [at % 2, 1].map(|depth| world.ty(&["'a"], depth));
            assert!(world.declare(&format!(
                "sig {name} : {arg} -> {result}; overload many : {arg} -> {result}"
            )));
        }
        let shapes = [
            "@(@(x))",
            "pick(@(x), @(c0))",
            "@(f0(@(x)))",
            "@(pick(@(x), @(x)))",
            "@({a = @(x), b = x}.a)",
        ];
        let term = shapes[seed as usize % shapes.len()];
        let is_defined = world.declare(&format!("def d(x) = {}", term.replace('@', "many")));
        for turn in 0..4 {
            let (given, wanted) = (world.ty(&[], turn % 2), world.ty(&["'t"], turn / 2));
            let mut verdict =
                |term: &str| world.verdict(&format!("check x : {given} |- {term} : {wanted}"));
            let each: Vec<String> =
                every_choice(term, &names).iter().map(|term| verdict(term)).collect();
            let mut found = vec![verdict(&term.replace('@', "many"))];
            if is_defined {
                found.push(verdict("d(x)"));
            }
            if !each.iter().chain(&found).any(|verdict| verdict == "unknown") {
                let is_typed = each.iter().any(|verdict| verdict == "well-typed");
                let expected = if is_typed { "well-typed" } else { "ill-typed" };
                assert!(
                    found.iter().all(|verdict| verdict == expected),
                    "{}{given} |- {term} : {wanted}",
                    world.script
                );
                counts[usize::from(is_typed)] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > seeds(100).end), "{counts:?}");
}

#[test]
fn new_words_take_no_name_away() {
    let script = "type nat, use, alias; sig if, new, join, import, then, rec, clause : nat -> nat";
    assert_eq!(answer(&format!("{script}; check new(if(then(rec(x))))"))["type"], "nat");
    for name in ["join", "import", "clause"] {
        assert_eq!(answer(&format!("{script}; {name}(x)"))["type"], "nat");
    }
}

#[test]
fn a_term_goes_on_in_an_indented_line_that_starts_with_an_operator_or_a_bracket() {
    for (lines, joined) in [
        ("def d(a, b) = a * a\n   - b * b", "def d(a, b) = a * a - b * b"),
        ("def d(a, b) = a\n  # more\n  + b\n  * 2.5", "def d(a, b) = a + b * 2.5"),
        ("def e(f, x) = f\n  (x)", "def e(f, x) = f(x)"),
        ("def u(x) = let\n  y = x\n  in y", "def u(x) = let y = x in y"),
    ] {
        let [broken, whole] = [lines, joined].map(|text| answer(&format!("use prelude\n{text}")));
        assert!(
            broken["signatures"].is_array() && broken["signatures"] == whole["signatures"],
            "{lines}"
        );
    }
    assert_eq!(answer("use prelude\n  check 1\n  (λx. x)(2.5)")["type"], "real");
    assert_eq!(answer("use prelude\ndef d(b) = b\n- b * b")["verdict"], "error");
}
