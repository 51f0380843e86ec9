//! Random programs: an inferred signature says all that its definition does, and keeps doing so.

use fastrand::Rng;
use serde_json::Value;
use subtyper::Session;

use crate::support::{Home, ask};

const LIBRARY: &str = "type a, b, c, L(+), M(=), N(-), fn(-, +)
    sig one : a; sig two : b; sig step : b -> a; sig wrap : 'x -> L('x); sig new : 'x -> M('x)
    sig get : L('x) -> 'x; sig pick : 'x * 'x -> 'x; sig feed : N('x) * 'x -> b";
const SYMBOLS: [(&str, usize); 6] =
    [("step", 1), ("wrap", 1), ("new", 1), ("get", 1), ("pick", 2), ("feed", 2)];
const CHANGES: [&str; 14] = [
    "order a <= b",
    "order c <= a",
    "order b <= c",
    "order M <= L",
    "order L <= b",
    "order a <= N(a)",
    "order b <= L(c)",
    "order 'x <= top",
    "order bot <= 'x",
    "order leaf <= a",
    "drop order a <= b",
    "drop type c",
    "sig step : a -> b",
    "undo",
];

fn change(rng: &mut Rng) -> &'static str {
    rng.choice(CHANGES).unwrap()
}

/// A term over `variables` variables `x0`, …, the library, and the unary symbols `defined`.
fn term(rng: &mut Rng, depth: usize, variables: usize, defined: &[String]) -> String {
    let variable = format!("x{}", rng.usize(..variables.max(1)));
    let mut inner = |variables: usize| {
        let depth = rng.usize(..depth);
        term(rng, depth, variables, defined)
    };
    let parts = (depth > 0).then(|| [inner(variables), inner(variables), inner(variables + 1)]);
    let Some([first, second, body]) = parts else {
        let is_constant = variables == 0 || rng.u8(..4) == 0;
        return if is_constant { rng.choice(["one", "two"]).unwrap().to_owned() } else { variable };
    };
    match (rng.u8(..10), rng.choice(defined), rng.choice(SYMBOLS).unwrap()) {
        (0, ..) => format!("(fun(x{variables}) -> {body})"),
        (1, ..) => format!("(let x{variables} = {first} in {body})"),
        (2, ..) if variables > 0 => format!("{variable}({first})"),
        (3..=5, Some(name), _) => format!("{name}({first})"),
        (.., (name, 1)) => format!("{name}({first})"),
        (.., (name, _)) => format!("{name}({first}, {second})"),
    }
}

fn signatures(session: &mut Session) -> Vec<String> {
    let listed = ask(session, "show defs")["declarations"].take();
    let mut all: Vec<String> = listed.as_array().unwrap().iter().map(Value::to_string).collect();
    all.sort();
    all
}

#[test]
fn a_signature_types_the_uses_that_its_body_does() {
    let mut verdicts = [0; 2];
    for seed in 0..600 {
        let (mut rng, mut session) = (Rng::with_seed(seed), Session::new());
        session.run(LIBRARY);
        (0..seed % 6).for_each(|_| _ = session.run(&change(&mut rng).replace("undo", "show")));
        let body = term(&mut rng, 4, 1, &[]);
        let defined = ask(&mut session, &format!("def f(x0) = {body}"));
        let written_out = ask(&mut session, &format!("check fun(x0) -> {body}"));
        assert_eq!(defined["verdict"], written_out["verdict"], "seed {seed}");
        let Some(signature) = defined["signature"].as_str() else { continue };
        assert_eq!(ask(&mut session, &format!("sig g : {signature}"))["verdict"], "ok");
        for _ in 0..8 {
            let (argument, user) =
                (term(&mut rng, 1, 0, &[]), rng.choice(["", "", "step", "get"]).unwrap());
            let uses = ["f".to_owned(), "g".to_owned(), format!("(fun(x0) -> {body})")];
            let [by_name, by_signature, by_body] = uses.map(|callee| {
                ask(&mut session, &format!("check {user}({callee}({argument}))"))["verdict"].take()
            });
            assert_eq!([&by_name, &by_signature], [&by_body; 2], "seed {seed}");
            verdicts[0] += usize::from(by_body == "well-typed");
            verdicts[1] += usize::from(by_body == "ill-typed");
        }
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

#[test]
fn signatures_that_followed_changes_are_those_of_a_fresh_start() {
    let (home, mut followed) = (Home::new(), 0);
    let path = home.path("s.sub").display().to_string();
    for seed in 0..100 {
        let (mut rng, mut session, mut defined) =
            (Rng::with_seed(seed), Session::new(), Vec::new());
        session.run(LIBRARY);
        for at in 0..8 {
            let definition = format!("def d{at}(x0) = {}", term(&mut rng, 3, 1, &defined));
            let is_defined = ask(&mut session, &definition)["verdict"] == "well-typed";
            defined.extend(is_defined.then(|| format!("d{at}")));
            let said = ask(&mut session, change(&mut rng))["text"].take();
            followed +=
                usize::from(said.as_str().is_some_and(|text| text.contains("inferred anew")));
            let mut fresh = Session::new();
            session.run(&format!("save \"{path}\""));
            assert_eq!(
                ask(&mut fresh, &format!("load \"{path}\""))["verdict"],
                "ok",
                "seed {seed}"
            );
            assert_eq!(signatures(&mut session), signatures(&mut fresh), "seed {seed}");
        }
    }
    assert!(followed > 30, "{followed}");
}

#[test]
fn a_bounded_definition_is_checked_though_no_signature_below_it_changes() {
    let declared = "order other <= more; type nat; sig succ : nat -> nat; sig fst : 'a * 'b -> 'a
        sig keep : 'a -> 'a where 'a <= nat
        def a(x) = fst(keep(x), succ(x)); def b(x) = a(x); def c(x) = b(x)
        sig d : 't -> 't where 't <= nat; def d(x) = c(x)";
    for change in ["def a(x) = succ(x)", "sig keep : nat -> nat"] {
        let mut session = Session::new();
        assert_eq!(ask(&mut session, declared)["verdict"], "well-typed");
        let refusal = ask(&mut session, change)["message"].take();
        assert!(refusal.as_str().unwrap().contains("`d` would be ill-typed"), "{refusal}");
    }
}

#[test]
fn a_new_body_with_the_old_signature_cannot_close_a_cycle() {
    let script = "def a(x) = x; def b(x) = a(x); def c(x) = b(x); def a(x) = let y = c(x) in x";
    assert_eq!(ask(&mut Session::new(), script)["verdict"], "error");
}

#[test]
fn the_value_of_an_unused_let_still_counts() {
    let script = "use prelude
        check let unused = 1 + true in 2
        check let outer = (let unused = head(1) in 2) in outer
        def f(x) = let unused = !x in x
        check f(1)
        def g(x) = let h = (fun(y) -> let unused = !y in x) in h
        check g(1)(2)
        check g(1)(true) : nat";
    assert_eq!(
        Home::new().json(script).verdicts(),
        "ok ill-typed ill-typed well-typed ill-typed well-typed ill-typed well-typed"
    );
}
