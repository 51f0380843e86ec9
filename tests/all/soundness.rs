//! A well-typed term does not go wrong, and what holds of a rigid parameter holds of each type that
//! it may be. In a debug build, each `well-typed` here is also held against the typing rules.

use fastrand::Rng;
use serde_json::Value;
use subtyper::Session;

use crate::interpreter::{Failure, Generator, Machine, Term};
use crate::random::{STEPS, World, seeds};
use crate::support::{answer, ask, strings};

const LISTS: &str = "type L(?), fn(-, +), ref(=), T; order I <= N
    sig one : I; sig text : T; sig ints : L<I>; sig texts : L<T>; sig nested : L<L<I>>; sig id : ('a -> 'a)
    sig get : L<'e> -> 'e; sig same : L<'e> -> L<'e>; sig inc : I -> I; sig pick : 'a * 'a -> 'a
    sig add : L<'e> * 'e -> L<'e>; sig copy : L<'e> * L<'e> -> L<'e>; sig cell : L<'e> -> ref('e)
    sig update : L<'e> * ('e -> 'e) -> L<'e>";

fn verdict(declarations: &str, query: &str) -> String {
    answer(&format!("{declarations}; {query}"))["verdict"].as_str().unwrap().to_owned()
}

fn session(declarations: &str) -> Session {
    let mut session = Session::new();
    assert!(session.run(&format!("{STEPS}; {declarations}")).iter().all(|reply| !reply.failed()));
    session
}

fn is_well_typed(session: &mut Session, query: &str) -> bool {
    let answer = ask(session, query);
    assert!(
        answer["verdict"] != "error" && !answer.to_string().contains("internal"),
        "{query}\n{answer}"
    );
    answer["verdict"] == "well-typed"
}

/// A function that is used twice, under a `let` or as an argument.
fn used_twice(generator: &mut Generator, mut arg: impl FnMut(&mut Generator) -> Term) -> Term {
    let depth = generator.rng.usize(..3);
    let (function, scope) = (generator.function(&[], depth), ["f", "a", "b"].map(String::from));
    let depth = generator.rng.usize(1..3);
    let mut body = generator.term(&scope, depth);
    for name in ["b", "a"] {
        let call = Term::Apply(Term::Variable("f".into()).into(), arg(generator).into());
        body = Term::Let(name.into(), call.into(), body.into());
    }
    if generator.rng.bool() {
        Term::Let("f".into(), function.into(), body.into())
    } else {
        Term::Apply(Term::Fun("f".into(), None, body.into()).into(), function.into())
    }
}

fn lists(seed: u64) -> Generator {
    Generator {
        rng: Rng::with_seed(seed),
        symbols: &[
            ("one", 0),
            ("text", 0),
            ("ints", 0),
            ("texts", 0),
            ("id", 0),
            ("id", 0),
            ("get", 1),
            ("same", 1),
            ("inc", 1),
            ("pick", 2),
            ("add", 2),
            ("copy", 2),
            ("update", 2),
            ("update", 2),
        ],
        stated: &["L<?>", "L<?>", "L<?>", "L<? extends N>", "L<? super I>", "L<? extends L<?>>"],
        has_records: false,
    }
}

/// Says whether a closed term is well-typed, and if so asserts that it does not go wrong.
#[track_caller]
fn run_if_well_typed(session: &mut Session, term: &Term) -> bool {
    let is_typed = is_well_typed(session, &format!("check {term}"));
    if is_typed {
        assert_ne!(Machine::new().run(term, &Vec::new()).err(), Some(Failure::Wrong), "{term}");
    }
    is_typed
}

#[test]
fn a_well_typed_program_does_not_go_wrong() {
    let (mut session, mut typed) = (session("use prelude"), 0);
    for seed in seeds(3_000) {
        let mut generator = Generator {
            rng: Rng::with_seed(seed),
            symbols: &[
                ("1", 0),
                ("2.5", 0),
                ("\"s\"", 0),
                ("true", 0),
                ("nil", 0),
                ("+", 2),
                ("-", 2),
                ("%", 2),
                ("<", 2),
                ("++", 2),
                ("if", 3),
                ("cons", 2),
                ("head", 1),
                ("map", 2),
            ],
            stated: &[],
            has_records: true,
        };
        let term = used_twice(&mut generator, |generator| generator.term(&[], seed as usize % 2));
        typed += u64::from(run_if_well_typed(&mut session, &term));
    }
    assert!(typed > seeds(100).end, "{typed}");
}

#[test]
fn a_well_typed_function_on_wildcards_writes_nothing_wrong_into_a_list() {
    let (mut session, mut typed) = (session(LISTS), 0);
    for seed in seeds(4_000) {
        let any_list = |generator: &mut Generator| {
            Term::Call(["ints", "texts", "nested"][generator.rng.usize(..3)], Vec::new())
        };
        let term = used_twice(&mut lists(seed), any_list);
        typed += u64::from(run_if_well_typed(&mut session, &term));
    }
    assert!(typed > seeds(150).end, "{typed}");
}

#[test]
fn a_term_with_wildcard_variables_runs_on_all_lists_and_has_the_type_that_is_shown() {
    let (mut session, mut typed) = (session(LISTS), 0);
    for seed in seeds(2_000) {
        let term = lists(seed).term(&["x".into(), "y".into()], 2 + seed as usize % 2);
        let judgement = format!("x : L<?>, y : L<? super I> |- {term}");
        if !is_well_typed(&mut session, &format!("check {judgement}")) {
            continue;
        }
        for list in ["ints", "texts", "nested"] {
            let machine = Machine::new();
            let scope = [("x", list), ("y", "ints")]
                .map(|(name, list)| (name.into(), machine.primitive(list, &[]).ok().unwrap()));
            assert_ne!(
                machine.run(&term, &scope.into()).err(),
                Some(Failure::Wrong),
                "{judgement}"
            );
        }
        let shown = ask(&mut session, &format!("check {judgement}"));
        let again = format!("rigid check {judgement} : {}", shown["type"].as_str().unwrap());
        assert!(is_well_typed(&mut session, &again), "{again}");
        let definition = format!("def d(x : L<?>, y : L<? super I>) = {term}");
        assert!(is_well_typed(&mut session, &definition), "{definition}");
        typed += 1;
    }
    assert!(typed > seeds(300).end, "{typed}");
}

#[test]
fn a_rigid_typing_holds_for_each_type_between_the_bounds() {
    let mut checked = 0;
    for seed in seeds(500) {
        let mut world = World::new(seed);
        let pool: Vec<String> = (0..8).map(|at| world.ty(&[], 1 + at % 2)).collect();
        let bounds = [
            format!("{} <= 't", pool[0]),
            format!("{} <= 's, 's <= 't", pool[0]),
            format!("'t <= {}", pool[0]),
        ];
        for (bound, other) in bounds.iter().cycle().zip(&pool) {
            let term =
                if world.rng.bool() { "pick(x, y)".to_owned() } else { world.term(&["x", "y"], 2) };
            let judgement = format!("x : 't, y : {other} |- {term}");
            let found = world.ask(&format!("rigid check {judgement} where {bound}"));
            let Some(shown) = found["type"].as_str() else { continue };
            for ty in &pool {
                let instance = |text: &str| text.replace("'t", ty).replace("'s", &pool[0]);
                if world.verdict(&format!("subtype {}", instance(bound))) == "holds" {
                    let query = instance(&format!("check {judgement} : {shown}"));
                    assert_ne!(
                        world.verdict(&query),
                        "ill-typed",
                        "{}{query} where {bound}",
                        world.script
                    );
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > seeds(1_000).end, "{checked}");
}

#[test]
fn a_let_has_only_the_types_of_its_value() {
    let value = "x : L<?> |- let y = update(x, fun(e) -> e) in";
    assert_eq!(verdict(LISTS, &format!("check {value} y : T")), "ill-typed");
    assert_eq!(verdict(LISTS, &format!("check {value} add(y, one)")), "ill-typed");
    assert_eq!(answer(&format!("{LISTS}; check {value} y"))["type"], "L<?>");
    assert_eq!(verdict(LISTS, "check x : L<?> |- let y = x in update(y, id)"), "well-typed");
}

#[test]
fn the_bounds_of_a_wildcard_prove_nothing() {
    let cast =
        "sig cast : 'a -> 'b; def cast(y) = let u = fun(x : L<? extends 'b super 'a>) -> x in y";
    assert_eq!(verdict(LISTS, cast), "ill-typed");
    let between = "alias Between('l, 'u) = L<? extends 'u super 'l>";
    for query in [
        "check (let u = fun(x : Between(I, T)) -> x in one) : T",
        "check x : Between(I, T) |- pick(one, get(x)) : T",
    ] {
        assert_eq!(verdict(LISTS, &format!("{between}; {query}")), "ill-typed", "{query}");
    }
    assert_eq!(
        verdict(LISTS, &format!("{between}; check x : Between(I, N) |- update(x, id)")),
        "well-typed"
    );
}

#[test]
fn a_captured_type_does_not_leave_its_fun() {
    for query in [
        "check (fun(f) -> add(f(ints), get(f(texts))))(fun(x : L<?>) -> x)",
        "check let f = fun(x : L<?>) -> update(x, id) in add(f(ints), get(f(texts)))",
        "check (fun(f) -> f(ints)(get(texts)))(fun(x : L<?>) -> fun(e) -> add(x, e))",
        "check (fun(f) -> add(f(ints), get(f(texts))))(fun(x) -> let y = (x : L<?>) in pick(y, (fun(z : L<?>) -> y)(y)))",
        "check let rec f = fun(x : L<?>) -> add(x, get(f(texts))) in f(ints)",
        "def f(x : L<?>) = add(x, get(f(texts)))",
        "check x : L<?> |- x : L<'t>",
    ] {
        assert_eq!(verdict(LISTS, query), "ill-typed", "{query}");
    }
}

#[test]
fn a_fun_may_use_its_captured_type_inside() {
    let declared = format!("{LISTS}; def u(x : L<? extends N>) = update(x, id)");
    assert_eq!(answer(&declared)["signature"], "L<? extends N> -> L<? extends N>");
    for (term, ty) in [
        ("fun(x : L<?>) -> update(x, fun(e) -> e)", "fn(L<?>, L<?>)"),
        ("let f = fun(x : L<? extends N>) -> get(update(x, id)) in f(ints)", "N"),
        (
            "fun(x : L<?>) -> fun(y : L<? super I>) -> pick(update(x, id), update(y, id))",
            "fn(L<?>, fn(L<? super I>, L<?>))",
        ),
    ] {
        assert_eq!(answer(&format!("{LISTS}; check {term}"))["type"], ty, "{term}");
    }
}

#[test]
fn no_answer_shows_a_captured_type() {
    assert_eq!(answer(&format!("{LISTS}; check x : L<?> |- cell(x)"))["type"], "Object");
    for command in ["check", "infer", "all check", "minimal check"] {
        for term in [
            "update(x, id)",
            "cell(x)",
            "fun(g) -> g(cell(x))",
            "pick(cell(x), y)",
            "fun(e) -> add(update(x, id), e)",
        ] {
            let found = answer(&format!("{LISTS}; {command} x : L<? super I> |- {term}"));
            assert!(
                found["verdict"] == "well-typed" && !found.to_string().contains("captured"),
                "{found}"
            );
        }
    }
    let listed = answer(&format!("{LISTS}; minimal check x : L<?> |- update(x, id)"));
    let types: Vec<&Value> =
        listed["typings"].as_array().unwrap().iter().map(|own| &own["type"]).collect();
    assert_eq!(types, ["L<?>"]);
}

#[test]
fn a_rigid_parameter_above_a_type_with_arguments_is_one_type() {
    let declared =
        "order zero <= nat <= int, nat <= other; type list/1, set/1; sig pick : 'a * 'a -> 'a";
    for (judgement, bounds, expected) in [
        ("x : 'a, y : list(int) |- pick(x, y)", "list(nat) <= 'a", "ill-typed"),
        ("x : list('a), y : list(list(int)) |- pick(x, y)", "list(nat) <= 'a", "ill-typed"),
        ("x : 'a, y : list(int) |- let z = pick(x, y) in z", "list(nat) <= 'a", "ill-typed"),
        ("y : list(int) |- y : 'b", "list(nat) <= 'a, 'a <= 'b", "ill-typed"),
        ("x : 'a, y : list(zero) |- pick(x, y) : 'a", "list(nat) <= 'a", "well-typed"),
        ("y : list(zero) |- y : 'b", "list(nat) <= 'a, 'a <= 'b", "well-typed"),
        (
            "x : set(nat), y : list(zero) |- pick(x, y) : 'b",
            "list(nat) <= 'a, 'a <= 'b, set(int) <= 'b",
            "well-typed",
        ),
        (
            "x : set(other), y : list(zero) |- pick(x, y)",
            "list(nat) <= 'a, set(int) <= 'a",
            "ill-typed",
        ),
    ] {
        for command in ["rigid check", "trace rigid check"] {
            let query = format!("{command} {judgement} where {bounds}");
            assert_eq!(verdict(declared, &query), expected, "{query}");
        }
    }
    let query =
        "order 'x <= top; rigid check x : 'a, y : list(int) |- pick(x, y) where list(nat) <= 'a";
    assert_eq!(answer(&format!("{declared}; {query}"))["type"], "top");
    let definition = "sig f : 'a * list(int) -> nat where list(nat) <= 'a; sig k : 'b -> nat; def f(x, y) = k(pick(x, y))";
    assert_eq!(verdict(declared, definition), "ill-typed");
}

#[test]
fn fields_with_nothing_in_common_are_left_out_of_a_join() {
    for (other, signature) in [
        ("false", "bool -> {x : nat}"),
        ("[true]", "bool -> {x : nat}"),
        ("-2", "bool -> {x : nat, y : int}"),
    ] {
        let found = answer(&format!(
            "use prelude; def choose(b) = if b then {{x = 1, y = 2}} else {{x = 1, y = {other}}}"
        ));
        assert_eq!(strings(&found["signatures"]), [signature]);
    }
}

#[test]
fn a_supertype_of_only_wildcards_says_nothing_of_the_arguments() {
    let declared = "type Range(?), Raw(?), Same(?), One, S; order Range<'a> <= Raw<?>, One <= Raw<?>, Same <= Raw<?>";
    for (pair, expected) in [
        ("Range<S> <= Raw<S>", "fails"),
        ("One <= Raw<S>", "fails"),
        ("Range<S> <= Raw<?>", "holds"),
        ("One <= Raw<?>", "holds"),
        ("Same<S> <= Raw<S>", "holds"),
    ] {
        assert_eq!(verdict(declared, &format!("subtype {pair}")), expected, "{pair}");
    }
}

#[test]
fn a_fault_is_not_blamed_on_a_wildcard_that_capture_takes_care_of() {
    for term in ["update(x, fun(e) -> e)", "(let y = update(x, id) in y)"] {
        let found = answer(&format!("{LISTS}; check x : L<?> |- {term} : T"));
        assert!(found["explanation"].as_str().unwrap().ends_with("L<?> ≰ T"), "{found}");
        assert!(!found.to_string().contains("captured"), "{found}");
    }
}

#[test]
fn bounds_that_no_type_meets_get_a_note_and_those_beyond_reach_a_true_refusal() {
    let found =
        answer("use prelude; rigid check x : text |- x + 1 where text <= 'a, 'a <= 'b, 'b <= nat");
    assert!(strings(&found["notes"])[0].starts_with("`text` is not below `nat`"), "{found}");
    assert!(
        answer("use prelude; rigid check x : 'a |- x + 1 where nat <= 'a, 'a <= int")["notes"]
            .is_null()
    );
    for other in ["'a <= list(int)", "list(text) <= 'a"] {
        let found =
            answer(&format!("use prelude; rigid check x : 'a |- x where list(nat) <= 'a, {other}"));
        assert!(
            found["message"].as_str().unwrap().starts_with("a rigid parameter cannot"),
            "{found}"
        );
    }
}

#[test]
fn a_rigid_record_that_lacks_a_field_is_named_whole() {
    let found =
        answer("use prelude; rigid check x : {p : nat} |- x : 'a where {p : nat, q : nat} <= 'a");
    assert_eq!(found["verdict"], "ill-typed");
    assert!(!found.to_string().contains("`{}`"), "{found}");
}
