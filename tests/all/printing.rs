//! A printed type can be typed in, and then means the same.

use fastrand::Rng;
use serde_json::Value;
use subtyper::Session;

use crate::support::{answer, ask, strings};

const DECLARED: &str = "type L(?), M(?, ?), S(+), R(=), pair/2, fn(-, +), java.Array(+), a.T, b.U
    order I <= N, L <= S, a.T <= {p : I}; alias U = I; sig pick : 'a * 'a -> 'a";

fn random_type(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return ["I", "N", "T", "b.U", "Object", "Null", "{}"][rng.usize(..7)].to_owned();
    }
    let [first, second] = [(); 2].map(|()| {
        let inner = rng.usize(..depth);
        random_type(rng, inner)
    });
    let mut wild = |ty: &str| match rng.usize(..5) {
        0 => "?".to_owned(),
        1 => format!("? extends {ty}"),
        2 => format!("? super {ty}"),
        3 => format!("? extends S({ty}) super L({ty})"),
        _ => ty.to_owned(),
    };
    let (one, other) = (wild(&first), wild(&second));
    match rng.usize(..10) {
        0 => format!("L({one})"),
        1 => format!("M<{one}, {other}>"),
        2 => format!("S({first})"),
        3 => format!("R({first})"),
        4 => format!("({first} * {second})"),
        5 => format!("{first}[]"),
        6 => format!("{{q : {first}, p : {second}}}"),
        7 => format!("{{{} : {first}}}", ["p", "q", "in"][rng.usize(..3)]),
        _ => format!("({first} -> {second})"),
    }
}

fn holds(session: &mut Session, query: &str) {
    let found = ask(session, query);
    assert!(
        ["holds", "well-typed"].contains(&found["verdict"].as_str().unwrap()),
        "{query}\n{found}"
    );
}

/// The type that a `check` of `term` shows, in text and in JSON.
fn shown(session: &mut Session, context: &str, term: &str) -> Option<[String; 2]> {
    let reply = session.run(&format!("check {context} {term}")).remove(0);
    let json: Value = serde_json::from_str(reply.json()).unwrap();
    let in_json = json["type"].as_str()?.to_owned();
    let lines = reply.text().lines().take_while(|line| !line.starts_with("note"));
    let text = lines.collect::<Vec<&str>>().join(" ");
    Some([text.rsplit_once(&format!("{term} :"))?.1.to_owned(), in_json])
}

#[test]
fn a_printed_type_is_the_type() {
    let (mut rng, mut session) = (Rng::with_seed(1), Session::new());
    session.run(DECLARED);
    for _ in 0..400 {
        let ty = random_type(&mut rng, 3);
        let context = format!("y : {ty} |-");
        for printed in shown(&mut session, &context, "y").unwrap() {
            holds(&mut session, &format!("subtype {printed} = {ty}"));
            let term = format!("fun(x : {printed}) -> x");
            holds(&mut session, &format!("check ({term}) : ({printed}) -> {printed}"));
        }
    }
}

#[test]
fn bounds_and_solutions_are_distinct_and_are_what_they_claim() {
    let (mut rng, mut session, mut listed) = (Rng::with_seed(2), Session::new(), 0);
    session.run(DECLARED);
    for _ in 0..50 {
        let [one, other] = [(); 2].map(|()| random_type(&mut rng, 1));
        for (command, key, relation) in [("join", "upper", ">="), ("meet", "lower", "<=")] {
            let best = ask(&mut session, &format!("{command} {one}, {other}"));
            let all =
                ask(&mut session, &format!("all solve 'x {relation} {one}, 'x {relation} {other}"));
            let solutions = all["solutions"].as_array().unwrap().iter();
            let solutions = solutions.map(|solution| solution["'x"].as_str().unwrap()).collect();
            for types in [strings(&best[key]), solutions] {
                for (at, ty) in types.iter().enumerate() {
                    assert!(!types[..at].contains(ty), "{command} {one}, {other}: {types:?}");
                    holds(
                        &mut session,
                        &format!("subtype {ty} {relation} {one}, {ty} {relation} {other}"),
                    );
                    listed += 1;
                }
            }
        }
    }
    assert!(listed > 200, "{listed}");
}

fn random_term(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return ["f", "g"][rng.usize(..2)].to_owned();
    }
    let [first, second] = [(); 2].map(|()| {
        let inner = rng.usize(..depth);
        random_term(rng, inner)
    });
    let label = ["p", "q", "r"][rng.usize(..3)];
    match rng.usize(..6) {
        0 => format!("{{{label} = {first}}}"),
        1 => format!("{{{label} = {first}, s = {second}}}"),
        2 => format!("({first}).{label}"),
        3 => format!("pick({first}, {second})"),
        _ => format!("{}({first})", ["f", "g"][rng.usize(..2)]),
    }
}

#[test]
fn a_term_with_records_has_the_type_that_is_shown() {
    let (mut rng, mut typed) = (Rng::with_seed(3), 0);
    for ends in ["", "order 'a <= top", "order bot <= 'a", "order bot <= 'a <= top"] {
        let mut session = Session::new();
        session.run(&format!("sig pick : 'a * 'a -> 'a; {ends}"));
        let mut terms = vec!["f(f({q = f}))".to_owned()];
        terms.extend((0..100).map(|_| random_term(&mut rng, 3)));
        for body in terms {
            let term = format!("fun(f, g) -> {body}");
            for printed in shown(&mut session, "", &term).into_iter().flatten() {
                holds(&mut session, &format!("rigid check {term} : {printed}"));
                typed += 1;
            }
        }
    }
    assert!(typed > 500, "{typed}");
}

#[test]
fn a_best_bound_is_no_parameter_and_no_stand_in() {
    for (script, key, best) in [
        ("order bot <= 'a; join bot, bot", "upper", "bot"),
        ("order 'a <= top; meet top, top", "lower", "top"),
        ("order bot <= 'a; type K(+); join bot, K(bot)", "upper", "K(bot)"),
        ("type L(?); join L<? extends 'a super 'b>, Null", "upper", "L<? extends 'a super 'b>"),
        ("type pair(?, ?), n; join (n * n), pair<?, n>", "upper", "pair<?, n>"),
    ] {
        assert_eq!(strings(&answer(script)[key]), [best], "{script}");
    }
}
