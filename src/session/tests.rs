//! Ordinary input on which the work could jump. It is counted in steps, so no test needs a clock.

use serde_json::{Value, json};

use crate::watch::STEPS;

/// The JSON of the last command, and the steps of the whole script. No other command may fail.
fn run(script: &str) -> (Value, u64) {
    let before = STEPS.get();
    let replies = crate::Session::new().run(&format!("timeout off; {script}"));
    let (last, others) = replies.split_last().unwrap();
    for reply in others {
        assert!(!reply.failed(), "{}", reply.text());
    }
    (serde_json::from_str(last.json()).unwrap(), STEPS.get() - before)
}

/// Asserts that four times the size takes about four times the steps, and returns the answer at `size`.
#[track_caller]
fn linear(size: usize, script: impl Fn(usize) -> String) -> Value {
    let [(_, small), (answer, large)] = [size / 4, size].map(|size| run(&script(size)));
    assert!(small > 0 && large < 6 * small, "{small} steps, then {large}");
    answer
}

fn nest(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn self_application_under_a_top_type_is_typed() {
    let declared =
        "type fn(-, +), pair/2; order bot <= fn <= top, bot <= pair <= top, bot <= int <= top
        sig twice : fn('a, 'a) * 'a -> 'a; sig ap : fn('a, 'b) * 'a -> 'b";
    for term in ["twice(x, x)", "ap(ap(x, x), x)", "ap(twice(x, x), ap(x, y))"] {
        let (answer, steps) = run(&format!("{declared}; check {term}"));
        assert!(answer["verdict"] == "well-typed" && steps < 1_000_000, "{term}: {steps} steps");
    }
}

#[test]
fn leftmost_paths_of_unequal_length_are_refuted() {
    let (answer, steps) = run("type fn(-, +), ref(=), pair/2; order ref <= pair, ref <= fn
        solve pair(ref('a), ref(ref(ref('c)))) <= 'c, 'c <= pair('b, 'a)");
    assert!(answer["verdict"] == "unsolvable" && steps < 1_000_000, "{steps} steps");
}

#[test]
fn deep_nests_get_their_least_types() {
    let declared = "type ref(=), fn(-, +); order nat <= int; sig zero : nat
        sig new : 'a -> ref('a); sig k : 'a -> fn('a, int)";
    let found =
        linear(5_000, |depth| format!("{declared}; check {}", nest("new(", "zero", ")", depth)));
    assert_eq!(found["type"], nest("ref(", "nat", ")", 5_000));
    let found =
        linear(3_000, |depth| format!("{declared}; check {}", nest("k(", "zero", ")", depth)));
    assert_eq!(
        found["type"],
        format!("fn({}, int)", nest("fn(fn(", "fn(nat, int)", ", nat), int)", 1_499))
    );
    assert!(found["notes"].is_null());
}

#[test]
fn the_core_of_a_ring_is_all_of_it() {
    let found = linear(20_000, |size| {
        let ring = each(size, |at| format!("list('a{at}) <= 'a{}, ", (at + 1) % size));
        format!("type nat, list/1; solve {ring}nat <= nat; why")
    });
    assert_eq!(
        (found["core"].as_array().unwrap().len(), &found["minimal"]),
        (20_000, &true.into())
    );
}

#[test]
fn a_ladder_of_facts_is_declared() {
    let found = linear(12_000, |size| {
        let rails = each(size, |at| format!("order a{at} <= a{0}, b{at} <= b{0}\n", at + 1));
        let rungs = each(size, |at| format!("order a{at} <= b{at}\n"));
        format!("{rails}{rungs}subtype a0 <= b{size}")
    });
    assert_eq!(found["verdict"], "holds");
}

#[test]
fn many_names_are_dropped_and_many_slips_get_their_hints() {
    let declared =
        |size| each(size, |at| format!("type t{at}; sig value{at} : t{at}; check value{at}\n"));
    let left = linear(12_000, |size| {
        declared(size) + &each(size, |at| format!("drop sig value{at}; drop type t{at}\n")) + "show"
    });
    assert_eq!(left["declarations"], json!([]));
    let slip = linear(12_000, |size| {
        declared(size)
            + &each(size, |at| format!("expect error check valeu{at}(x)\n"))
            + "check valeu77(x)"
    });
    assert!(slip["message"].as_str().unwrap().contains("`value77`"));
}

#[test]
fn a_new_subclass_infers_again_only_what_it_can_change() {
    let found = linear(8_000, |size| {
        each(size, |at| {
            format!("order t{at} <= base; sig c{at} : base -> t{at}; def d{at}(x) = c{at}(x)\n")
        }) + "def last(x) = d7(d8(x))"
    });
    assert_eq!(found["signature"], "base -> t7");
    let declared =
        "order a <= b; sig f : a -> b; sig pick : 'x * 'y -> 'x; def g(x) = pick(x, f(x))";
    assert_eq!(run(declared).0["signature"], "a -> a");
    assert_eq!(run(&format!("{declared}; order c <= a; check x : c |- g(x)")).0["type"], "c");
}

#[test]
fn a_rigid_parameter_costs_what_it_touches() {
    let found = linear(4_000, |size| {
        let classes = each(size, |at| format!("order t{at} <= base\n"));
        let checks = each(size, |at| format!("rigid check x : 'a |- x : base where 'a <= t{at}\n"));
        classes + &checks
    });
    assert_eq!(found["verdict"], "well-typed");
}

#[test]
fn generic_types_are_dropped_and_definitions_replaced_one_by_one() {
    let left = linear(16_000, |size| {
        let classes = each(size, |at| format!("order K{at} <= C(K{at})\n"));
        format!("type C(-)\n{classes}{}show", each(size, |at| format!("drop type K{at}\n")))
    });
    assert_eq!(left["declarations"].as_array().unwrap().len(), 1);
    let found = linear(16_000, |size| {
        let chain = each(size, |at| format!("def d{}(x) = d{at}(x)\n", at + 1));
        let twice = each(size, |at| format!("def d{}(x) = d{at}(d{at}(x))\n", at + 1));
        format!("order a <= b; def d0(x) = x\n{chain}{twice}")
    });
    assert_eq!(found["signature"], "'a -> 'a");
}

#[test]
fn a_long_sum_of_overloaded_operators_is_decided() {
    for (last, verdict) in [("1", "well-typed"), ("true", "ill-typed")] {
        let found = linear(8_000, |size| {
            format!("use prelude; check {}{last}", "1 + 2 * -3 - 0.5 + ".repeat(size / 4))
        });
        assert_eq!(found["verdict"], verdict);
    }
}

#[test]
fn many_labels_cost_no_more_than_their_records() {
    let found = linear(2_000, |size| {
        format!(
            "use prelude; check [{}0]",
            each(size, |at| format!("{{l{at} = 1, m{at} = true}}.l{at}, "))
        )
    });
    assert_eq!(found["type"], "list(nat)");
}

#[test]
fn formulas_take_steps_in_proportion_to_their_size() {
    let list = |size: usize, item: &dyn Fn(usize) -> String, between: &str| {
        (0..size).map(item).collect::<Vec<String>>().join(between)
    };
    let variables = |size: usize| list(size, &|at| format!("x{at}, y{at}"), ", ");
    let definitions: [&dyn Fn(usize) -> String; 6] = [
        &|size| format!("f = [{}]", list(size, &|at| format!("{{x = -{at}, y = -1}}"), ", ")),
        &|size| format!("f = {{{}}}", list(size, &|at| format!("f{at} = {at} * 60"), ", ")),
        &|size| format!("f(x) = {{{}}}", list(size, &|at| format!("f{at} = x * x + {at}"), ", ")),
        &|size| {
            format!(
                "f({}) = {}",
                variables(size),
                list(size, &|at| format!("(x{at} - y{at})"), " + ")
            )
        },
        &|size| {
            format!(
                "f({}) = [{}]",
                variables(size),
                list(size, &|at| format!("x{at} * 2 + y{at}"), ", ")
            )
        },
        &|size| {
            format!(
                "f(x0) = {}x{size}",
                each(size, |at| format!("let x{} = x{at} * x{at} + 1 in ", at + 1))
            )
        },
    ];
    for addition in [
        "",
        "overload (+) : text * text -> text",
        "order int <= ratio <= real; overload (+) : ratio * ratio -> ratio",
        "type vec; overload (+), (-), (*) : vec * vec -> vec; overload (-) : vec -> vec",
    ] {
        for definition in definitions {
            let found =
                linear(800, |size| format!("use prelude; {addition}; def {}", definition(size)));
            assert!(
                found["signatures"].as_array().is_some_and(|all| all.len() <= 4),
                "{addition}; {}",
                definition(2)
            );
        }
    }
}

#[test]
fn a_matrix_product_is_defined_and_used_in_few_steps() {
    let product = "use prelude; overload (+) : text * text -> text
        def mul(m, n) = {a = m.a*n.a + m.b*n.c, b = m.a*n.b + m.b*n.d, c = m.c*n.a + m.d*n.c, d = m.c*n.b + m.d*n.d}";
    for script in
        [product.to_owned(), format!("{product}; def fourth(m) = mul(mul(m, m), mul(m, m))")]
    {
        let (found, steps) = run(&script);
        assert!(found["verdict"] == "well-typed" && steps < 3_000_000, "{steps} steps");
    }
}

#[test]
fn a_product_of_larger_matrices_gets_its_many_signatures() {
    let mut fields = Vec::new();
    for row in 0..2 {
        for column in 0..3 {
            let terms = [0, 1, 2].map(|at| format!("m.f{row}{at} * n.f{at}{column}"));
            fields.push(format!("f{row}{column} = {}", terms.join(" + ")));
        }
    }
    let (found, _) = run(&format!("use prelude; def mul(m, n) = {{{}}}", fields.join(", ")));
    // A field is as high as its row or its column, whichever is higher.
    let results = (0..243).map(|levels: usize| {
        let [rows @ .., a, b, c] = [1, 3, 9, 27, 81].map(|unit| levels / unit % 3);
        rows.map(|row| [a, b, c].map(|column| row.max(column)))
    });
    let distinct: std::collections::HashSet<_> = results.collect();
    assert_eq!(found["signatures"].as_array().unwrap().len(), distinct.len());
}

#[test]
fn overloads_are_added_in_proportion() {
    let shown = linear(4_000, |count| {
        let lines = each(count, |at| format!("type t{at}; overload f : list(t{at}) -> t{at}\n"));
        format!("type list/1; {lines} overload f : list(t0) -> t0; show f")
    });
    assert_eq!(shown["declarations"].as_array().unwrap().len(), 4_000);
}
