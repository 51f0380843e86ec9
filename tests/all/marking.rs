//! Marking is proved: `correct` by a proof, `incorrect` by a counterexample, and else `unknown`.

use serde_json::json;
use subtyper::Session;

use crate::support::{answer, ask, strings};

#[test]
fn a_reply_to_infer_is_correct_just_if_it_is_equivalent() {
    let twice = "use prelude; ask infer fun(f, x) -> f(f(x))";
    let own = "use prelude; order bot <= 'a; ask infer fun(x) -> x(x(x))";
    let cell = "use prelude; order 'a <= top, text <= list(nat); ask infer fun(x) -> set(x, x)";
    let above = "order nat <= int, nat <= other; type list/1; sig pick : 'a * 'a -> 'a
        sig nats : list(nat); ask infer fun(x) -> pick(x, nats)";
    let sum = "use prelude; ask infer fun(x) -> x + x";
    let wild = "type L(?), n; sig rev : L<'e> -> L<'e>; ask infer x : L<?> |- rev(x)";
    for (question, reply, verdict) in [
        (own, "'a -> 'b where 'a <= ('a -> 'c), 'a <= ('c -> 'b)", "correct"),
        (own, "'z -> 'y where 'z <= ('x -> 'y), 'z <= ('z -> 'x)", "correct"),
        (own, "'a -> 'b where 'a <= ('a -> 'c), 'c <= 'd, 'a <= ('d -> 'b), 'e <= int", "correct"),
        (own, "'a -> 'b where 'a <= ('a -> 'c)", "incorrect"),
        (cell, "ref('a) -> unit where ref('a) <= 'a", "correct"),
        (cell, "ref('a) -> unit", "incorrect"),
        (cell, "ref(top) -> unit", "correct"),
        (twice, "('a -> 'b) -> 'a -> 'b where 'b <= 'a", "correct"),
        (twice, "'f -> 'x -> 'r where 'f <= ('x -> 'm), 'f <= ('m -> 'r)", "correct"),
        (twice, "('a -> 'a) -> 'a -> 'a", "incorrect"),
        (twice, "('a -> 'b) -> 'a -> 'b", "incorrect"),
        (twice, "('a -> 'b) -> 'a -> 'b where 'a <= 'b", "incorrect"),
        (twice, "'a where int <= 'a, 'a <= nat", "incorrect"),
        (above, "'a -> 'a where list(nat) <= 'a", "correct"),
        (above, "list('a) -> list('a) where nat <= 'a", "correct"),
        (above, "list(int) -> list(int)", "incorrect"),
        (sum, "'a -> 'a where nat <= 'a, 'a <= real", "correct"),
        // With overloads, as for `x - y`, no reply may cover all the types, so one is enough.
        (sum, "nat -> nat", "correct"),
        (sum, "'a -> 'a where int <= 'a, 'a <= real", "correct"),
        (sum, "nat -> real", "incorrect"),
        (sum, "'a -> 'a", "incorrect"),
        (wild, "L<?>", "correct"),
        (wild, "L<n>", "incorrect"),
    ] {
        let found = answer(&format!("{question}; answer {reply}"));
        assert_eq!(found["verdict"], verdict, "{question}; answer {reply}");
    }
}

fn random_term(rng: &mut fastrand::Rng, depth: usize) -> String {
    if depth == 0 {
        return ["x", "x", "y", "y", "1", "nil"][rng.usize(..6)].to_owned();
    }
    let [first, second] = [(); 2].map(|()| {
        let inner = rng.usize(..depth);
        random_term(rng, inner)
    });
    match rng.usize(..8) {
        0 => format!("cons({first}, {second})"),
        1 => format!("set({first}, {second})"),
        2 => format!("if(true, {first}, {second})"),
        3 => format!("({first}).p"),
        4 => format!("({first}, {second})"),
        _ => format!("{}({first})", ["x", "y"][rng.usize(..2)]),
    }
}

#[test]
fn our_own_principal_type_is_correct_with_its_bounds_shuffled_renamed_or_repeated() {
    let (mut rng, mut bounded) = (fastrand::Rng::with_seed(1), 0);
    for order in ["", "order bot <= 'a", "order 'a <= top, text <= list(nat)"] {
        let mut session = Session::new();
        session.run(&format!("timeout off; use prelude; {order}"));
        for _ in 0..150 {
            let question = format!("infer fun(x, y) -> {}", random_term(&mut rng, 3));
            let found = ask(&mut session, &question);
            let Some(ty) = found["type"].as_str() else { continue };
            let mut bounds = strings(&found["where"]);
            bounded += usize::from(!bounds.is_empty());
            bounds.extend(bounds.first().copied());
            bounds.push("'q <= int");
            rng.shuffle(&mut bounds);
            let reply = format!("{ty} where {}", bounds.join(", ")).replace("'a", "'renamed");
            let marked = ask(&mut session, &format!("ask {question}; answer {reply}"));
            assert_eq!(marked["verdict"], "correct", "{order}; ask {question}; answer {reply}");
        }
    }
    assert!(bounded > 60, "{bounded}");
}

#[test]
fn a_type_that_needs_a_capture_is_correct() {
    let declared = "type L(?); order nat <= int; sig f : L<'e> -> nat; overload f : Object -> int";
    for question in ["check x : L<?> |- f(x)", "rigid check x : L<?>, y : 'a |- f(x) : int"] {
        for (reply, verdict) in [("nat", "correct"), ("Null", "incorrect"), ("'a", "incorrect")] {
            let found = answer(&format!("{declared}; ask {question}; answer {reply}"));
            assert_eq!(found["verdict"], verdict, "{question}; answer {reply}");
        }
    }
}

#[test]
fn marking_that_runs_out_of_time_is_unknown_and_costs_no_score() {
    let mut session = Session::new();
    session.run("order a <= b; sig c : a; def d = c; ask order b <= e");
    for reply in ["ok", "error"] {
        let found = ask(&mut session, &format!("timeout 0.000000001; answer {reply}"));
        assert_eq!(found["verdict"], "unknown", "{reply}");
    }
    assert_eq!(ask(&mut session, "timeout off; answer ok; score")["correct"], json!(1));
}
