//! Ordinary input on which the time once jumped. With no time limit, a relapse shows as a hang.

use crate::support::{answer, nest};

const LATTICE: &str =
    "type fn(-, +), pair/2; order bot <= fn <= top, bot <= pair <= top, bot <= int <= top";

#[test]
fn self_application_under_a_top_type_is_typed() {
    for term in ["twice(x, x)", "ap(ap(x, x), x)", "ap(twice(x, x), ap(x, y))"] {
        let script = format!(
            "{LATTICE}; sig twice : fn('a, 'a) * 'a -> 'a; sig ap : fn('a, 'b) * 'a -> 'b; check {term}"
        );
        assert_eq!(answer(&script)["verdict"], "well-typed", "{term}");
    }
}

#[test]
fn deep_nests_get_their_least_types() {
    let declared = "type ref(=), fn(-, +); order nat <= int; sig zero : nat; sig new : 'a -> ref('a); sig k : 'a -> fn('a, int)";
    let found = answer(&format!("{declared}; check {}", nest("new(", "zero", ")", 5_000)));
    assert_eq!(found["type"], nest("ref(", "nat", ")", 5_000));
    let found = answer(&format!("{declared}; check {}", nest("k(", "zero", ")", 3_000)));
    assert_eq!(
        found["type"],
        format!("fn({}, int)", nest("fn(fn(", "fn(nat, int)", ", nat), int)", 1_499))
    );
    assert!(found["notes"].is_null());
}

#[test]
fn leftmost_paths_of_unequal_length_are_refuted() {
    let script = "type fn(-, +), ref(=), pair/2; order ref <= pair, ref <= fn
        solve pair(ref('a), ref(ref(ref('c)))) <= 'c, 'c <= pair('b, 'a)";
    assert_eq!(answer(script)["verdict"], "unsolvable");
}

#[test]
fn the_core_of_a_ring_is_all_of_it() {
    let ring: Vec<String> =
        (0..20_000).map(|at| format!("list('a{at}) <= 'a{}", (at + 1) % 20_000)).collect();
    let found = answer(&format!("type nat, list/1; solve {}; why", ring.join(", ")));
    assert_eq!(
        (found["core"].as_array().unwrap().len(), &found["minimal"]),
        (20_000, &true.into())
    );
}

#[test]
fn ladders_drops_and_hints_scale() {
    let each = |line: fn(usize) -> String| (0..15_000).map(line).collect::<String>();
    let ladder = each(|at| format!("order a{at} <= a{0}, b{at} <= b{0}\n", at + 1))
        + &each(|at| format!("order a{at} <= b{at}\n"));
    assert_eq!(answer(&format!("{ladder}subtype a0 <= b15000"))["verdict"], "holds");
    let declared = each(|at| format!("type t{at}; sig value{at} : t{at}\n"));
    let drops = each(|at| format!("drop sig value{at}; drop type t{at}\n"));
    assert_eq!(answer(&format!("{declared}{drops}show"))["declarations"], serde_json::json!([]));
    let slips = each(|at| format!("expect error check valeu{at}(x)\n"));
    assert!(
        answer(&format!("{declared}{slips}check valeu77(x)"))["message"]
            .as_str()
            .unwrap()
            .contains("`value77`")
    );
}

#[test]
fn a_new_subclass_infers_again_only_what_it_can_change() {
    let classes: String = (0..10_000)
        .map(|at| {
            format!("order t{at} <= base; sig c{at} : base -> t{at}; def d{at}(x) = c{at}(x)\n")
        })
        .collect();
    assert_eq!(answer(&format!("{classes}def last(x) = d7(d8(x))"))["signature"], "base -> t7");
    let declared =
        "order a <= b; sig f : a -> b; sig pick : 'x * 'y -> 'x; def g(x) = pick(x, f(x))";
    assert_eq!(answer(declared)["signature"], "a -> a");
    assert_eq!(answer(&format!("{declared}; order c <= a; check x : c |- g(x)"))["type"], "c");
}

#[test]
fn generic_types_are_dropped_and_definitions_replaced_one_by_one() {
    let each = |line: fn(usize) -> String| (0..30_000).map(line).collect::<String>();
    let classes = each(|at| format!("order K{at} <= C(K{at})\n"));
    let drops = each(|at| format!("drop type K{at}\n"));
    let left = answer(&format!("type C(-)\n{classes}{drops}show"));
    assert_eq!(left["declarations"].as_array().unwrap().len(), 1);
    let chain = each(|at| format!("def d{}(x) = d{at}(x)\n", at + 1));
    let twice = each(|at| format!("def d{}(x) = d{at}(d{at}(x))\n", at + 1));
    assert_eq!(answer(&format!("def d0(x) = x\n{chain}{twice}"))["signature"], "'a -> 'a");
}
