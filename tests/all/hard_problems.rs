//! Problems that need a particular part of the engine. A lost shortcut shows as a test that hangs.

use crate::support::{answer, nest, strings};

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

const CLOCKS: &str = "order tick/1 <= go/1 <= top, tick <= stop/1 <= top, end <= stop";

/// 'x can end only at a depth that is `residue` modulo `period`, for each clock.
fn clocks(clocks: &[(usize, usize)]) -> String {
    each(clocks.len(), |at| {
        let (residue, period) = clocks[at];
        let word: String =
            (0..period).map(|step| if step == residue { "stop(" } else { "go(" }).collect();
        format!("'x <= 'y{period} <= {word}'y{period}{}", ")".repeat(period))
    })
}

#[test]
fn a_solution_deeper_than_any_bound_in_the_input() {
    let found =
        answer(&format!("{CLOCKS}; solve {}", clocks(&[(1, 2), (2, 3), (4, 5), (6, 7), (10, 11)])));
    assert_eq!(found["solution"]["'x"], nest("tick(", "end", ")", 2 * 3 * 5 * 7 * 11 - 1));
}

#[test]
fn clocks_that_never_meet_are_refuted_beside_any_number_of_others() {
    let system = clocks(&[(1, 5), (1, 7), (1, 11), (1, 13), (1, 17), (1, 19), (0, 4), (1, 6)]);
    let found = answer(&format!("{CLOCKS}; solve {system}"));
    assert!(found["explanation"].as_str().unwrap().ends_with("only an infinite type could fit"));
}

#[test]
fn a_small_fault_is_found_among_choices_that_share_a_bound_with_it() {
    let order = format!("{CLOCKS}, l <= r <= top, l <= w <= top, g <= r, g <= w");
    let choices =
        each(500, |n| format!("l <= 'u{n}, g <= 'u{n} <= 'hub, r >= 'v{n} <= 'u{n}, 'v{n} <= w"));
    assert_eq!(answer(&format!("{order}; solve {choices}"))["verdict"], "solvable");
    let finite = "l <= 'x, g <= 'x, 'x <= r, 'x <= w".to_owned();
    for fault in [finite, clocks(&[(0, 4), (1, 6)])] {
        let found = answer(&format!("{order}; solve {choices}, 'x <= 'hub, {fault}; why"));
        assert_eq!((strings(&found["core"]).len(), &found["minimal"]), (4, &true.into()));
    }
}

/// Each parameter is one of two incomparable types, and neighbours on a ring must differ.
fn ring(length: usize, open: &str, close: &str) -> String {
    let wrap = |name: &str| format!("{open}{name}{close}");
    let two_valued = |name: String, side: usize| {
        ["p", "q"]
            .map(|twin| {
                format!(
                    "{} <= {name} <= {}",
                    wrap(&format!("lo{side}{twin}")),
                    wrap(&format!("hi{side}{twin}"))
                )
            })
            .join(", ")
    };
    let mut order = Vec::new();
    for (side, twin) in [(0, "p"), (0, "q"), (1, "p"), (1, "q")] {
        order.extend(["t", "f"].map(|value| format!("lo{side}{twin} <= {value}{side} <= hi{side}{twin}, {value}{side} <= {value} <= any{twin}")));
        order.push(format!("t{side} <= row{side} <= differ{twin}, f{} <= row{side}", 1 - side));
    }
    let system = each(length, |n| {
        let copies = [0, 1]
            .map(|side| {
                format!("{}, 'x{n}_{side} <= 'x{n}", two_valued(format!("'x{n}_{side}"), side))
            })
            .join(", ");
        let bounds = ["p", "q"].map(|twin| {
            format!(
                "'x{n} <= {}, 'e{n} <= {}",
                wrap(&format!("any{twin}")),
                wrap(&format!("differ{twin}"))
            )
        });
        format!(
            "{copies}, {}, 'x{n}_0 <= 'e{n}, 'x{}_1 <= 'e{n}",
            bounds.join(", "),
            (n + 1) % length
        )
    });
    format!("type list/1; order {}; solve {system}", order.join(", "))
}

#[test]
fn two_colouring_a_ring_needs_search_at_any_depth() {
    for (open, close) in [("", ""), ("list(list(", "))")] {
        assert_eq!(answer(&ring(40, open, close))["verdict"], "solvable");
        assert_eq!(answer(&ring(41, open, close))["verdict"], "unsolvable");
    }
}

fn doubling(name: &str) -> String {
    each(60, |n| format!("pair('{name}{0}, '{name}{0}) <= '{name}{n}", n + 1))
}

#[test]
fn an_exponential_solution_is_printed_with_named_parts() {
    let found = answer(&format!("type nat, pair/2; solve {}, nat <= 'a60", doubling("a")));
    assert_eq!(found["solution"]["'a59"], "pair(nat, nat)");
    // Count the leaves of 'a0 through the parts, which are defined before they are used.
    let mut leaves = std::collections::HashMap::from([("nat", 1_u64)]);
    for (name, ty) in
        found["parts"].as_object().unwrap().iter().chain(found["solution"].as_object().unwrap())
    {
        let words = ty
            .as_str()
            .unwrap()
            .split(['(', ')', ',', ' '])
            .filter(|word| !["", "pair"].contains(word));
        leaves.insert(name, words.map(|word| leaves[word]).sum());
    }
    assert_eq!(leaves["'a0"], 1 << 60);
}

#[test]
fn exponential_types_are_joined_with_or_without_a_join_at_their_leaves() {
    let start = format!(
        "type pair/2, other; order l <= r, l <= w, g <= r, g <= w; solve {}, {}, 'a0 <= 'c, 'b0 <= 'c",
        doubling("a"),
        doubling("b")
    );
    for (leaf, verdict) in [("r", "solvable"), ("g", "solvable"), ("other", "unsolvable")] {
        assert_eq!(answer(&format!("{start}, l <= 'a60, {leaf} <= 'b60"))["verdict"], verdict);
    }
}

#[test]
fn loops_through_several_arguments_are_refuted_where_arities_mix() {
    let order = "order bottom <= pair/2, bottom <= nat";
    for system in ["pair(pair(nat, 'a), nat) <= 'a", "pair('b, nat) <= 'a, pair(nat, 'a) <= 'b"] {
        let found = answer(&format!("{order}; solve {system}"));
        assert!(
            found["explanation"].as_str().unwrap().ends_with("only an infinite type could fit")
        );
    }
    assert_eq!(answer(&format!("{order}; solve 'a <= pair('a, 'a)"))["solution"]["'a"], "bottom");
}

#[test]
fn a_loop_whose_path_depends_on_the_head_chosen_is_refuted() {
    for script in [
        "type a(=,=), b(+,-), c(-,+), d(=,=,+), e; order e <= a <= d <= b, d <= c
         solve b('y, 'x) <= 'x, a('x, 'x) <= 'y",
        "type a(+,-), b(=,=,+), c, d(-,+); order c <= a, c <= d, b <= a, b <= d
         solve b(b('x, 'x, 'x), c, d('x, 'x)) <= 'x",
        "type a(=,+), b(-,+), c/1; order a <= b; solve a('x, 'x) <= 'x",
    ] {
        assert_eq!(answer(script)["verdict"], "unsolvable", "{script}");
    }
}

#[test]
fn a_time_limit_gives_unknown_and_never_a_verdict() {
    let system = clocks(&[(1, 2), (2, 3), (4, 5), (6, 7), (10, 11), (12, 13), (16, 17), (18, 19)]);
    let found = answer(&format!("{CLOCKS}; timeout 0.05; solve {system}"));
    assert_eq!(
        (&found["verdict"], &found["reason"]),
        (&"unknown".into(), &"the time limit of 0.05 s ran out".into())
    );
}

const LISTS: &str = "order nat <= int <= top, text <= top, empty <= list/1 <= top
    sig zero : nat; sig hello : text; sig none : empty; sig negate : int -> int
    sig cons : 'a * list('a) -> list('a); sig first : list('a) -> 'a";

#[test]
fn a_type_as_deep_as_its_term_is_least() {
    for query in ["check", "infer"] {
        let found =
            answer(&format!("{LISTS}; {query} {}", nest("cons(", "zero", ", none)", 20_000)));
        assert_eq!(found["type"], nest("list(", "nat", ")", 20_000));
    }
}

#[test]
fn a_fault_deep_in_a_large_term_gets_a_short_story() {
    let list = nest("cons(zero, ", "cons(hello, none)", ")", 5_000);
    let script = format!("check negate(first({list}))");
    let found = answer(&format!("{LISTS}\n{script}"));
    assert_eq!(found["marks"][0]["column"], script.find("hello").unwrap() + 1);
    assert!(found["explanation"].as_str().unwrap().len() < 500, "{found}");
    let why = answer(&format!("{LISTS}; {script}; why"));
    assert_eq!((strings(&why["core"]).len(), &why["minimal"]), (5_003, &true.into()));
}

#[test]
fn a_trace_is_whole_where_far_more_substitutions_than_systems_are_in_play() {
    let found =
        answer(&format!("{LISTS}; trace solve {}", each(30, |n| format!("nat <= 'a{n} <= 'b{n}"))));
    assert_eq!((&found["rounds"][1], found.get("truncated")), (&serde_json::json!([[]]), None));
}

#[test]
fn a_trace_out_of_reach_still_gives_the_verdict_and_one_chain() {
    let system = each(30, |n| format!("list('a{n}) <= 'b{n} <= list(int)"));
    let found = answer(&format!("{LISTS}; trace solve {system}"));
    assert_eq!((&found["verdict"], &found["truncated"]), (&"solvable".into(), &true.into()));
    assert_eq!(found["chain"].as_array().unwrap().last().unwrap(), &serde_json::json!([]));
}

#[test]
fn a_template_that_ends_an_f_bound_must_fit_the_other_bounds() {
    let order = "type k1/2, k2(-); order k0 <= k2, k0 <= k1(k0, k2(k0))";
    assert_eq!(
        answer(&format!("{order}; solve 'b <= k1('b, 'd), k1(k1('b, 'c), k2('c)) <= 'd, 'c <= k0"))
            ["verdict"],
        "unsolvable"
    );
}

#[test]
fn a_loop_through_templates_is_refuted_though_other_bounds_pile_up() {
    for script in [
        "type N(-); order b <= P(L(a), c), c <= b; solve N(P(c, 'a)) <= 'a",
        "type F(-, +); order b <= L(c), c <= b; solve 'b <= F('a, b), 'a <= L('b)",
    ] {
        assert_eq!(answer(script)["verdict"], "unsolvable", "{script}");
    }
}

#[test]
fn both_ends_of_a_long_cycle_are_marked() {
    let declared = "type nat, list/1; sig w : 'a -> list('a); sig cons : 'a * list('a) -> list('a)";
    let found = answer(&format!("{declared}; check cons({}, x)", nest("w(", "x", ")", 10)));
    let labels = found["marks"].as_array().unwrap().iter().map(|mark| &mark["label"]);
    let expected = ["`x` is argument 1 of `w`", "`x` is argument 2 of `cons`"];
    assert_eq!(labels.collect::<Vec<_>>(), expected);
}

#[test]
fn a_limit_in_steps_ends_a_query() {
    let nested = crate::support::nest("f(", "x", ")", 5_000);
    let ask = |limit: &str| {
        answer(&format!("type k/1; sig f : 'a -> k('a); timeout {limit}; check {nested}"))
    };
    assert_eq!(ask("3000steps")["reason"], "the limit of 3,000 steps ran out");
    assert_eq!(ask("3000000steps")["verdict"], "well-typed");
    assert_eq!(answer("timeout 0steps")["verdict"], "error");
}
