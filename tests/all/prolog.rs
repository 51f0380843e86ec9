//! Prolog programs. In `tests/prolog/`, a comment marks each sentence that must be reported.

use serde_json::{Value, json};

use crate::support::{Home, answer, nest, root, scripts_in};

const LISTS: &str = "size([], 0).\nsize([_|Xs], N) :- size(Xs, M), N is M + 1.\n";
const SWAPPED: &str = "twice(Xs, N) :- size(M, Xs), N is 2 * M.\n";

fn consult(text: impl AsRef<[u8]>) -> Value {
    let home = Home::new();
    home.write("p.pl", text);
    home.json("consult \"p.pl\"").objects().pop().unwrap()
}

fn reports(answer: &Value) -> Vec<(u64, &str)> {
    let reports = answer["reports"].as_array().unwrap_or_else(|| panic!("{answer}"));
    reports
        .iter()
        .map(|own| (own["clause_line"].as_u64().unwrap(), own["severity"].as_str().unwrap()))
        .collect()
}

#[test]
fn just_the_marked_sentences_are_reported() {
    for path in scripts_in("tests/prolog") {
        let text = std::fs::read_to_string(&path).unwrap();
        let mut marked = Vec::new();
        for (number, line) in (1..).zip(text.lines()) {
            for (mark, severity) in
                [("% slip", "syntax"), ("% fault", "error"), ("% guess", "warning")]
            {
                if line.contains(mark) {
                    marked.push((number, severity));
                }
            }
        }
        assert_eq!(reports(&consult(&text)), marked, "{}", path.display());

        let (home, name) = (Home::new(), path.file_name().unwrap().to_str().unwrap());
        home.write(name, &text);
        let run = home.run(&["-e", &format!("full consult {name}")], "");
        insta::assert_snapshot!(name, run.out + &run.err);
    }
}

#[test]
fn signatures_read_as_a_person_would_write_them() {
    let found = consult("app([], Ys, Ys).\napp([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).\n");
    let signature = "list('a) * list('a) * list('a)";
    assert_eq!(found["predicates"], json!([{"name": "app", "arity": 3, "signature": signature}]));
}

#[test]
fn a_program_gives_the_same_result_however_it_was_saved() {
    let text = format!("% café\n{LISTS}né(été).\n{SWAPPED}");
    let expected = consult(&text);
    assert_eq!(reports(&expected), [(5, "error")]);
    let marked = format!("\u{feff}{text}");
    let variants: [Vec<u8>; 7] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace("% café", "#!/usr/bin/env swipl").into(),
        text.trim_end().into(),
    ];
    for (number, bytes) in variants.iter().enumerate() {
        let found = consult(bytes);
        for key in ["reports", "predicates", "clauses"] {
            assert_eq!(found[key], expected[key], "variant {number}");
        }
    }
}

#[test]
fn files_on_the_command_line_are_checked_apart() {
    let home = Home::new();
    home.write("good.pl", LISTS);
    home.write("alone.pl", SWAPPED);
    home.write("bad.pl", format!(":- ensure_loaded(good).\n{SWAPPED}"));
    assert_eq!(home.run(&["good.pl", "alone.pl"], "").status, 0);
    let run = home.run(&["bad.pl", "good.pl"], "");
    assert!(run.status == 1 && run.out.starts_with("bad.pl:2:"), "{run:?}");
    assert_eq!(home.run(&["missing.pl"], "").status, 2);
}

#[test]
fn a_script_whose_name_ends_in_pl_is_still_a_script() {
    let home = Home::new();
    home.write("s.pl", "order a <= b\nsubtype a <= b\n");
    assert_eq!(home.run(&["--json", "s.pl"], "").verdicts(), "ok holds");
}

#[test]
fn a_consult_is_undone_reloaded_and_saved_like_any_declarations() {
    let (home, mut session) = (Home::new(), subtyper::Session::new());
    let [program, saved] = ["p.pl", "s.sub"].map(|name| home.path(name).display().to_string());
    let mut verdict = |script: &str| session.run(script).last().unwrap().verdict().to_owned();
    home.write("p.pl", format!("{LISTS}'odd \"name\"'(1).\n"));
    assert_eq!(verdict(&format!("consult \"{program}\"\n?- size(3, _).")), "ill-typed");
    assert_eq!(verdict("undo\nshow size"), "error");
    assert_eq!(verdict(&format!("redo\nsave \"{saved}\"")), "ok");
    home.write("p.pl", "size(N, N) :- N > 0.\n");
    assert_eq!(verdict("reload\n?- size(3, _)."), "well-typed");
    assert_eq!(verdict(&format!("reset\nload \"{saved}\"\n?- size(3, _).")), "ill-typed");
    assert_eq!(verdict("?- 'odd \"name\"'(a)."), "ill-typed");
}

#[test]
fn operators_come_and_go_with_the_declarations() {
    let home = Home::new();
    home.write("ops.pl", ":- op(700, xfx, [owes, \\=>]), op(0, yfx, mod).\n");
    home.write("m.pl", ":- module(m, [op(700, xfx, shown)]).\n:- op(700, xfx, hidden).\n");
    let uses = "?- a owes b, a \\=> b.";
    let script = format!("consult ops.pl\nexpect well-typed {uses}\nexpect error ?- X is 1 mod 2.\nsave \"s.sub\"
        undo\nexpect error {uses}\nreset\nload s.sub\nexpect well-typed {uses}\nreset\nuse prolog\nexpect error {uses}
        consult m.pl\nexpect well-typed ?- a shown b.\nexpect error ?- a hidden b.");
    let run = home.run(&[], script);
    assert_eq!((run.status, run.err.as_str()), (0, ""));
}

#[test]
fn a_script_adds_to_the_built_ins() {
    let goal = "?- send([1], _).";
    assert_eq!(answer(goal)["verdict"], "well-typed");
    assert_eq!(
        answer(&format!("use prolog\noverload send : atom * term -> goal\n{goal}"))["verdict"],
        "ill-typed"
    );
}

#[test]
fn a_goal_has_a_system_that_the_solver_takes() {
    for (goal, verdict) in
        [("length(Xs, N), N > 0", "solvable"), ("length(Xs, N), Xs > N", "unsolvable")]
    {
        let system = answer(&format!("ineq ?- {goal}."));
        let system = crate::support::strings(&system["system"]).join(", ");
        assert_eq!(answer(&format!("use prolog; solve {system}"))["verdict"], verdict);
    }
}

#[test]
fn deep_and_long_clauses_overflow_nothing() {
    let depth = 100_000;
    let clauses = [
        format!("p({}).", nest("f(", "x", ")", depth)),
        format!("p({}).", nest("[", "", "]", depth)),
        format!("p(X) :- X is {}1.", "1 + ".repeat(depth)),
        format!("p(X) :- {}.", nest("\\+ (", "X > 0", ")", depth)),
        format!("p(X) :- {}X = 0.", "X = 1 ; ".repeat(depth)),
    ];
    for clause in clauses {
        let home = Home::new();
        home.write("p.pl", &clause);
        assert_eq!(
            home.json("timeout off; consult p.pl").verdicts(),
            "ok well-typed",
            "{}",
            &clause[..30]
        );
    }
}

#[test]
fn a_file_that_is_no_prolog_gets_a_bounded_answer() {
    let found = consult(std::fs::read(root().join("tests/java/zoo.jar")).unwrap().repeat(50));
    assert_eq!(found["verdict"], "error");
    assert_eq!(reports(&consult("a b.\n".repeat(5_000))).len(), 1_000);
}

#[test]
fn predicates_with_the_same_signature_keep_their_own_clauses() {
    let home = crate::support::Home::new();
    home.write("p.pl", "p(1).\nq(2).\n");
    let script = "consult \"p.pl\"\nclause p(a).\nexpect well-typed ?- p(1), p(a).\nexpect ill-typed ?- q(a).\n";
    assert_eq!(home.json(script).status, 0);
}
