//! After any changes, a session answers as its saved file does.

use serde_json::Value;
use subtyper::Session;

use crate::support::{Home, answer, ask};

/// Fails unless the session can be saved, and its file gives the same verdicts and types.
fn assert_like_its_file(session: &mut Session, queries: &[String], story: &str) {
    let home = Home::new();
    let path = home.path("saved.sub");
    let saved = ask(session, &format!("save {path:?}"));
    assert_eq!(saved["verdict"], "ok", "{story}\n{saved}");
    let mut fresh = Session::new();
    assert_eq!(ask(&mut fresh, &format!("load {path:?}"))["verdict"], "ok", "{story}");
    let gist = |found: Value| (found["verdict"].clone(), found["type"].clone());
    for query in queries {
        assert_eq!(gist(ask(session, query)), gist(ask(&mut fresh, query)), "{story}\n{query}");
    }
}

#[test]
fn a_new_name_gives_an_older_definition_its_new_meaning() {
    for (defined, change, before, after) in [
        ("def f(y) = 1", "sig 1 : text", "nat", "text"),
        ("def f(y) = 2.5", "def 2.5 = true", "real", "bool"),
        ("def f(y) = 1; sig c : text", "rename c to 1", "nat", "text"),
        ("def f(r) = r.x", "sig r.x : text", "nat", "text"),
        ("def f(r) = r.x", "overload r.x : bool", "nat", "bool"),
        ("def f(r) = (λx.x)(r.x)", "sig λx.x : nat -> text", "nat", "text"),
        ("sig c : {x : nat}; sig d.x : text; def f(y) = c.x", "rename c to d", "nat", "text"),
        ("sig 1 : text; def f(y) = 1", "drop sig 1", "text", "nat"),
        ("sig g : (nat -> nat); def f(y) = g(1)", "overload g : nat -> text", "nat", "text"),
    ] {
        let mut session = Session::new();
        session.run(&format!("use prelude; {defined}; def caller = f({{x = 1}})"));
        for (step, ty) in [("check 1", before), (change, after), ("undo", before), ("redo", after)]
        {
            let story = format!("{defined}; {change}: {step}");
            assert_ne!(ask(&mut session, step)["verdict"], "error", "{story}");
            assert_eq!(ask(&mut session, "check caller")["type"], ty, "{story}");
            assert_like_its_file(&mut session, &["check caller".to_owned()], &story);
        }
    }
}

#[test]
fn a_change_after_which_a_text_could_not_be_read_is_refused() {
    for script in [
        "def f(y) = 1; var 1 : text",
        "def f(r) = r.x; var r.x : text",
        "def f(y) = 1 / 2; sig 1 : text",
        "def f(y) = 1; def 1 = f(true)",
        "sig c : {x : nat}; def f = c.x; rename c to 7",
        "type T; def f = λx:T.x; type T.x",
        "order 'a <= top; type K(+); def f(x : K<? extends nat>) = x; type K(-)",
        "type L(?); def f(x : L<? extends int super nat>) = x; drop order nat <= int",
        "alias P = nat; type P",
        "alias P = nat; order P/1 <= list/1",
        "alias P = list(nat); type P",
        "alias P = nat; rename type text to P",
    ] {
        assert_eq!(answer(&format!("use prelude; {script}"))["verdict"], "error", "{script}");
    }
}

#[test]
fn a_type_hides_the_short_name_of_another() {
    let mut session = Session::new();
    let script = "type a.T, b.T; alias T = a.T; def f(x : T) = x; type T";
    assert_eq!(ask(&mut session, script)["verdict"], "ok");
    assert_like_its_file(&mut session, &["check f".into(), "check x : T |- f(x)".into()], script);
}

fn random_change(rng: &mut fastrand::Rng) -> String {
    let mut pick = |all: &[&'static str]| all[rng.usize(..all.len())];
    let names =
        ["1", "2.5", "r", "r.x", "c", "c.x", "c.x.y", "g", "λx", "λx.x", "fun", "in", "let"];
    let types = ["T", "T.x", "a.T", "b.T", "P", "out", "K", "fn"];
    let shapes = ["nat", "text", "T", "P", "{x : {y : nat}}", "(nat -> text)", "K(nat)"];
    let bodies = [
        "1",
        "2.5",
        "r.x",
        "r.x.y",
        "c.x",
        "c.x.y",
        "g(1)",
        "g",
        "g(c)",
        "g(1, r)",
        "λx.x",
        "λx. c",
        "λx:T.x",
        "(r : T)",
        "(r : P)",
        "(r : K<? extends T>)",
        "r -> c",
        "let y = c in g",
        "d0(r)",
    ];
    let (name, other, ty, new) = (pick(&names), pick(&names), pick(&types), pick(&types));
    let (shape, body, defined) = (pick(&shapes), pick(&bodies), pick(&["d0", "d1", "d2"]));
    match rng.usize(..24) {
        0..7 => format!("def {defined}(r) = {body}"),
        7..10 => format!("sig {name} : {shape}"),
        10 => format!("sig {name} : nat -> {shape}"),
        11 => {
            format!("overload {name} : {}{shape}", ["", "nat -> ", "nat * 'a -> "][rng.usize(..3)])
        }
        12 => format!("var {name} : {shape}"),
        13 => format!("def {name} = {body}"),
        14 => format!("drop {} {name}", ["sig", "def", "var"][rng.usize(..3)]),
        15 | 16 => format!("rename {name} to {other}"),
        17 => format!("type {ty}{}", ["", "", "(+)", "(-)"][rng.usize(..4)]),
        18 => format!("alias {ty} = {}", [new, shape][rng.usize(..2)]),
        19 => format!("rename type {ty} to {new}"),
        20 => format!("order {ty} <= {new}"),
        21 => format!("drop {} {ty}", ["type", "alias", "order 'a <="][rng.usize(..3)]),
        22 => "undo".to_owned(),
        _ => "redo".to_owned(),
    }
}

#[test]
fn a_session_answers_as_its_file_does_whatever_names_come_and_go() {
    let declared = "type nat, text, a.T, K(+); order 'a <= P; literal integer : nat
        literal decimal : text; sig c : {x : {y : nat}}; sig g : nat -> nat";
    let mut queries = Vec::new();
    for defined in ["d0", "d1", "d2"] {
        for argument in ["nat", "{x : {y : text}}"] {
            for result in ["nat", "text", "{}", "nat -> nat", "nat -> text"] {
                queries.push(format!("check u : {argument} |- {defined}(u) : {result}"));
            }
        }
    }
    let cases: u64 = std::env::var("SCALE").map_or(1, |scale| scale.parse().unwrap()) * 100;
    let mut made = 0;
    for seed in 0..cases {
        let (mut rng, mut session) = (fastrand::Rng::with_seed(seed), Session::new());
        let mut story = declared.to_owned();
        session.run(declared);
        for _ in 0..40 {
            let change = random_change(&mut rng);
            if ["ok", "well-typed"].contains(&session.run(&change)[0].verdict()) {
                story += &format!("; {change}");
                made += 1;
            }
        }
        assert_like_its_file(&mut session, &queries, &story);
    }
    assert!(made > 15 * cases, "{made}");
}
