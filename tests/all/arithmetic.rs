//! The signatures of definitions with many overloaded operators, against asking about each use.

use fastrand::Rng;
use subtyper::Session;

use crate::random::seeds;
use crate::support::{answer, ask, strings};

/// What a user may add to the prelude, and the types that come with it.
const ADDITIONS: [(&str, &[&str]); 8] = [
    ("", &[]),
    ("overload (+) : text * text -> text", &["text"]),
    ("order int <= ratio <= real; overload (+) : ratio * ratio -> ratio", &["ratio"]),
    ("type vec; overload (+) : vec * vec -> vec; overload (*) : real * vec -> vec", &["vec"]),
    ("order real <= complex; overload (+), (*) : complex * complex -> complex", &["complex"]),
    ("order bot <= 'a, 'a <= top; overload (+) : text * text -> text", &["bot", "text", "top"]),
    (
        "overload (+) : list('a) * list('a) -> list('a); overload (*) : nat * list('a) -> list('a)",
        &["list(int)"],
    ),
    (
        "order even <= nat, float <= real; overload (*) : even * nat -> even; overload (-) : float -> float",
        &["even", "float"],
    ),
];

fn formula(rng: &mut Rng, variables: &[&str], depth: usize) -> String {
    if depth == 0 {
        let constants = ["1", "2", "0.5"];
        let leaves = if rng.u8(..4) > 0 { variables } else { &constants };
        return leaves[rng.usize(..leaves.len())].to_owned();
    }
    let [a, b, c] = [(); 3].map(|()| {
        let less = rng.usize(depth / 2..depth);
        formula(rng, variables, less)
    });
    match rng.u8(..14) {
        0..4 => format!("({a} + {b})"),
        4..7 => format!("({a} * {b})"),
        7 => format!("({a} - {b})"),
        8 => format!("{}({a})", ["-", "abs", "sqrt"][rng.usize(..3)]),
        9 => format!("({a} % {b})"),
        10 => format!("(if {a} {} {c} then {b} else {a})", ["<", "=="][rng.usize(..2)]),
        11 => {
            format!("(fun(z) -> {})({a})", formula(rng, &[variables, &["z"]].concat(), depth - 1))
        }
        _ => format!("(let z = {a} in {})", formula(rng, &[variables, &["z"]].concat(), depth - 1)),
    }
}

#[test]
fn a_definition_types_just_the_uses_that_its_body_does() {
    let (mut typed, mut refused) = (0, 0);
    for seed in seeds(240) {
        let (mut rng, mut session) = (Rng::with_seed(seed), Session::new());
        let (addition, more) = ADDITIONS[seed as usize % ADDITIONS.len()];
        assert!(
            session
                .run(&format!("timeout off; use prelude; {addition}"))
                .iter()
                .all(|reply| !reply.failed())
        );
        let [first, second] =
            [(); 2].map(|()| formula(&mut rng, &["x", "y"], 2 + seed as usize % 2));
        let body = format!("({first}, {second})");
        let defined = ask(&mut session, &format!("def d(x, y) = {body}"));
        let types = [&["nat", "int", "real"], more].concat();
        for _ in 0..16 {
            let [x, y, a, b] = [(); 4].map(|()| types[rng.usize(..types.len())]);
            let query = |term: &str| format!("check x : {x}, y : {y} |- {term} : ({a} * {b})");
            let plain = ask(&mut session, &query(&body))["verdict"].clone();
            if defined["verdict"] == "well-typed" {
                assert_eq!(
                    ask(&mut session, &query("d(x, y)"))["verdict"],
                    plain,
                    "{addition}; {}",
                    query(&body)
                );
            } else {
                assert_eq!(plain, "ill-typed", "{addition}; {}", query(&body));
            }
            let local = format!("(let v = {body} in v)");
            assert_eq!(
                ask(&mut session, &query(&local))["verdict"],
                plain,
                "{addition}; {}",
                query(&local)
            );
            *if plain == "well-typed" { &mut typed } else { &mut refused } += 1;
        }
    }
    assert!(typed > seeds(300).end && refused > seeds(300).end, "{typed} and {refused}");
}

#[test]
fn everyday_formulas_get_their_signatures() {
    let all = |text: &str| ["nat", "int", "real"].map(|ty| text.replace('T', ty)).to_vec();
    for (definition, expected) in [
        (
            "roots(a, b, c) = let d = b*b - 4*a*c in if d < 0 then [] else [(-b + sqrt(d)) / (2*a), (-b - sqrt(d)) / (2*a)]",
            vec!["real * real * real -> list(real)".to_owned()],
        ),
        (
            "points = [{x = -1, y = -1}, {x = -2, y = 1 + 1}]",
            vec!["list({x : int, y : int})".to_owned()],
        ),
        ("dot(a, b, c, d) = a*b + c*d", all("T * T * T * T -> T")),
        ("powers(x) = {a = x + 1, b = x*x, c = x*x*x}", all("T -> {a : T, b : T, c : T}")),
        ("f(x) = let y = x*x + 1 in let z = y*y + 1 in [y, z]", all("T -> list(T)")),
    ] {
        assert_eq!(
            strings(&answer(&format!("use prelude; def {definition}"))["signatures"]),
            expected
        );
    }
}

#[test]
fn a_new_type_below_two_overloads_gives_a_definition_one_more_signature() {
    let declared = "type a, b, pair/2; sig f : a -> a; overload f : b -> b
        sig pair : 'x * 'y -> pair('x, 'y); def d(x) = (f(x), f(x))";
    let query = "order ab <= a, ab <= b; check x : ab |- d(x) : (a * b)";
    assert_eq!(answer(&format!("{declared}; {query}"))["verdict"], "well-typed");
}

#[test]
fn too_many_choices_are_blamed_on_nothing_else() {
    let definition = "def s(u) = {a=u.a+1, b=u.b+1, c=u.c+1, d=u.d+1, e=u.e+1, f=u.f+1, g=u.g+1}";
    let stopped = answer(&format!("use prelude; timeout 200000steps; {definition}"));
    assert_eq!(stopped["reason"], "the limit of 200,000 steps ran out");
}

#[test]
fn each_of_several_principal_types_is_a_correct_reply() {
    for (reply, verdict) in [
        ("text -> text", "correct"),
        ("list('a) -> list('a)", "correct"),
        ("list(nat) -> list(nat)", "incorrect"),
    ] {
        let marked = answer(&format!("use prelude; ask infer fun(x) -> x ++ x; answer {reply}"));
        assert_eq!(marked["verdict"], verdict, "{reply}");
    }
}
