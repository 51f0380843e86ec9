//! Exercises, their marking, and the commands that errors offer.

use serde_json::json;
use subtyper::Session;

use crate::support::{Home, ask, root, strings};

#[test]
fn our_own_answer_to_an_exercise_is_correct_and_the_opposite_is_not() {
    for kind in ["subtype", "solve", "check", "nf", "ineq", "order"] {
        let mut affirmed = 0;
        for (seed, level) in (0..30).zip(["easy", "medium", "hard"].into_iter().cycle()) {
            let (mut student, mut oracle, exercise) =
                (Session::new(), Session::new(), format!("exercise {kind} {level} {seed}"));
            let question = ask(&mut student, &exercise)["question"].clone();
            assert_eq!(ask(&mut oracle, &exercise)["question"], question);
            let found = ask(&mut oracle, question.as_str().unwrap());
            let (right, wrong) = match (kind, found["verdict"].as_str().unwrap()) {
                (_, "solvable") => {
                    let bindings = found["solution"]
                        .as_object()
                        .unwrap()
                        .iter()
                        .map(|(name, ty)| format!("{name} := {}", ty.as_str().unwrap()));
                    (bindings.collect::<Vec<_>>().join(", "), Some("unsolvable"))
                }
                (_, "well-typed") => {
                    (found["type"].as_str().unwrap().to_owned(), Some("ill-typed"))
                }
                ("nf", _) if found["system"] == json!(["false"]) => ("false".to_owned(), None),
                ("nf" | "ineq", _) => {
                    (format!("<{}>", strings(&found["system"]).join(", ")), Some("<>"))
                }
                (_, "holds") => ("holds".to_owned(), Some("fails")),
                (_, "ok") => ("ok".to_owned(), Some("error")),
                (_, verdict) => (verdict.to_owned(), None),
            };
            affirmed += usize::from(wrong.is_some());
            assert!(ask(&mut student, "hint")["text"].as_str().unwrap().len() > 20);
            if let Some(wrong) = wrong.filter(|wrong| *wrong != right) {
                assert_eq!(
                    ask(&mut student, &format!("answer {wrong}"))["verdict"],
                    "incorrect",
                    "{question}"
                );
            }
            assert_eq!(
                ask(&mut student, &format!("answer {right}"))["verdict"],
                "correct",
                "{question}"
            );
        }
        assert!((7..=23).contains(&affirmed) || kind == "ineq", "{kind}: {affirmed}");
    }
}

#[test]
fn the_score_counts_first_tries_without_reveal() {
    let script = "order a <= b; ask subtype a <= b; hint; answer holds; ask subtype b <= a; answer holds; answer fails
        ask subtype a <= a; reveal; answer holds; subtype a <= b; answer holds; score";
    let score = ask(&mut Session::new(), script);
    assert_eq!((&score["posed"], &score["correct"]), (&json!(3), &json!(1)));
}

#[test]
fn a_seed_gives_each_student_a_sheet() {
    let sheet = |seed: &str| {
        let home = Home::new();
        home.run(
            &["--seed", seed],
            "exercise solve; exercise check; export sheet \"s.md\"; export key \"k.md\"",
        );
        assert!(home.read("k.md").len() > home.read("s.md").len());
        home.read("s.md")
    };
    assert!(sheet("1") == sheet("1") && sheet("1") != sheet("2"));
}

#[test]
fn every_offered_command_runs() {
    let (script, mut offers) =
        (std::fs::read_to_string(root().join("tests/scripts/mistakes.sub")).unwrap(), 0);
    let lines: Vec<&str> = script.lines().collect();
    for end in (0..lines.len()).filter(|&end| lines[end].starts_with("expect error")) {
        let replay = |session: &mut Session| ask(session, &lines[..=end].join("\n"));
        for offer in replay(&mut Session::new())["offers"].as_array().into_iter().flatten() {
            let mut session = Session::new();
            replay(&mut session);
            assert_ne!(ask(&mut session, offer.as_str().unwrap())["verdict"], "error", "{offer}");
            offers += 1;
        }
    }
    assert!(offers > 30, "{offers}");
}

#[test]
fn a_reply_to_another_question_is_not_taken_for_a_type() {
    let mut session = Session::new();
    session.run("type nat, no; sig zero : nat; ask check zero");
    for word in ["ok", "holds", "yes"] {
        let refusal = ask(&mut session, &format!("answer {word}"));
        let message = refusal["message"].as_str().unwrap();
        assert!(message.starts_with("that is no reply to `check zero`"), "{message}");
    }
    assert_eq!(ask(&mut session, "answer int")["offers"], json!(null));
    assert_eq!(ask(&mut session, "answer no")["verdict"], "incorrect");
}

#[test]
fn only_an_exercise_that_is_posed_declares_anything() {
    let mut session = Session::new();
    assert_eq!(ask(&mut session, "timeout 0.000000001; exercise solve 1")["verdict"], "error");
    assert_eq!(ask(&mut session, "timeout off; show")["declarations"], json!([]));
    assert_ne!(ask(&mut session, "exercise solve 1; show")["declarations"], json!([]));
    assert_eq!(ask(&mut session, "undo; show")["declarations"], json!([]));
}

#[test]
fn the_minimal_types_end_though_the_types_above_them_do_not() {
    let declared =
        "type Comparable(+), List(+); order Text <= Comparable(Text), Comparable('a) <= List(Text)
        order file <= reader <= Text, file <= writer <= Text, pipe <= reader, pipe <= writer
        sig pick : 'a * 'a -> 'a; sig f : file; sig p : pipe";
    for (term, minimal) in [("f", vec!["file"]), ("pick(f, p)", vec!["reader", "writer"])] {
        let found = ask(&mut Session::new(), &format!("{declared}; minimal check {term}"));
        let types = found["typings"].as_array().unwrap().iter().map(|typing| &typing["type"]);
        assert_eq!(types.collect::<Vec<_>>(), minimal);
        assert_eq!(found["complete"], true, "{term}");
    }
}

#[test]
fn a_full_trace_lists_the_substitutions_that_fit() {
    let script = "type t/6, a, b, c, d, e, f, g; full trace solve 'x <= t(a, a, a, a, a, a)";
    let found = ask(&mut Session::new(), script);
    assert_eq!(found["substitutions"].as_array().unwrap().len(), 8);
    assert!(strings(&found["notes"]).iter().any(|note| note.contains("too many to list")));
}

#[test]
fn replies_are_taken_as_students_write_them() {
    let mut session = Session::new();
    session.run("order nat <= int");
    for (script, verdict) in [
        ("ask solve nat <= 'a, 'b <= 'a; answer 'a = int, 'b = nat", "correct"),
        ("answer 'a = nat, 'b = int", "incorrect"),
        ("answer 'a <= nat, nat <= 'a", "error"),
        ("ask subtype nat <= int; answer Yes", "correct"),
        ("answer false", "incorrect"),
        ("ask order int <= nat; answer no", "correct"),
    ] {
        assert_eq!(ask(&mut session, script)["verdict"], verdict, "{script}");
    }
    let [usual, shuffled] = ["exercise subtype easy 3", "exercise 3 easy subtype"]
        .map(|script| ask(&mut Session::new(), script)["question"].take());
    assert!(usual.is_string() && usual == shuffled);
}
