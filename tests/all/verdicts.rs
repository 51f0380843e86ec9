//! Cases that once got a wrong verdict, or lost work.

use subtyper::Session;

use crate::support::{Home, answer, ask};

const PICK: &str =
    "type box/1, nat, bool; sig pick : 'a * 'a -> 'a; sig zero : nat; sig yes : bool";

#[test]
fn a_join_allows_for_heads_further_out() {
    let declared = format!("{PICK}; order list/1 <= obj; sig wrap : 'a -> list(box('a))");
    let term = "pick(wrap(zero), wrap(yes))";
    for query in [
        "def f(x, y) = pick(wrap(x), wrap(y)); check f(zero, yes)".to_owned(),
        format!("check let z = {term} in z"),
        format!("def c = {term}; check c"),
    ] {
        assert_eq!(answer(&format!("{declared}; {query}"))["type"], "obj", "{query}");
    }
    assert_eq!(answer(&format!("{declared}; minimal check {term}"))["typings"][0]["type"], "obj");
}

#[test]
fn a_meet_allows_for_heads_further_out() {
    let declared = format!(
        "{PICK}; order nil <= list/1; sig n : nil; sig p : list(box(nat)) -> nat; sig q : list(box(bool)) -> nat"
    );
    assert_eq!(
        answer(&format!("{declared}; def f(x) = pick(p(x), q(x)); check f(n)"))["type"],
        "nat"
    );
    let functions = format!(
        "{PICK}; order 'a <= top; type list/1; sig p : list(nat) -> nat; sig q : list(bool) -> nat"
    );
    assert_eq!(
        answer(&format!("{functions}; check let z = pick(p, q) in z"))["verdict"],
        "well-typed"
    );
}

#[test]
fn a_part_with_only_parameters_may_need_a_template() {
    for top in ["'a <= top", "N <= obj"] {
        let script =
            format!("type N(-); order {top}, C <= N(N(C)); solve 'c <= C, 'c <= 'd, N(C) <= 'd");
        assert_eq!(answer(&script)["verdict"], "solvable");
    }
}

#[test]
fn a_reply_must_be_a_type_of_the_term_below_the_stated_one() {
    let asked = "order nat <= int, list/1 <= set/1; sig nil : list('a); ask check nil : set(nat)";
    assert_eq!(answer(&format!("{asked}; answer list(nat)"))["verdict"], "correct");
    assert_eq!(answer(&format!("{asked}; answer list(int)"))["verdict"], "incorrect");
}

#[test]
fn a_query_that_runs_out_of_time_is_unknown_however_it_is_asked() {
    let term = crate::support::nest("pick(zero, ", "zero", ")", 30_000);
    for word in ["check", "all check", "minimal check", "trace check"] {
        let script = format!("{PICK}; timeout 0.000001; {word} let z = {term} in z");
        assert_eq!(answer(&script)["verdict"], "unknown", "{word}");
    }
}

#[test]
fn a_constructor_is_below_itself_only_by_position() {
    assert_eq!(answer("order List('a) <= List('b)")["verdict"], "error");
    assert_eq!(answer("order List('a) <= List('a)")["verdict"], "ok");
}

#[test]
fn a_saved_session_opens_whole_or_names_what_is_missing() {
    let home = Home::new();
    let script = "type nat; sig where : nat; def a = let y = where in where; def in = a; save \"s.sub\"; reset; load \"s.sub\"; check in";
    assert_eq!(home.json(script).objects().last().unwrap()["type"], "nat");
    home.write("old.sub", "# subtyper session, format 2, checksum 0\ntype arrow(-, +), nat\nsig g : arrow(nat, nat)\ndef k = (g : nat -> nat)\n");
    let run = home.json("load \"old.sub\"");
    assert!(
        run.status == 1
            && run.out.contains("`def k = (g : nat -> nat)` on line 4 would be missing"),
        "{run:?}"
    );
    let renamed = "type nat; sig g : (nat -> nat); def k = (g : nat -> nat); rename fn to arrow";
    assert_eq!(answer(renamed)["verdict"], "error");
}

#[test]
fn a_saved_session_is_not_held_to_the_time_limit() {
    let home = Home::new();
    let term = crate::support::nest("pick(zero, ", "zero", ")", 30_000);
    let run = home.json(format!("{PICK}; def long = {term}; save \"s.sub\"; reset; timeout 0.000001; load \"s.sub\"; drop def long"));
    assert_eq!(run.status, 0, "{}", run.err);
}

#[test]
fn what_would_not_open_is_not_saved() {
    let home = Home::new();
    let run =
        home.json(format!("type nat; sig g : {}nat; save \"s.sub\"", "nat -> ".repeat(1_000_010)));
    assert!(run.out.contains("would not open again") && !home.path("s.sub").exists());
}

#[test]
fn reload_starts_afresh() {
    let (home, mut session) = (Home::new(), Session::new());
    let seed = |replies: Vec<subtyper::Reply>| {
        replies
            .iter()
            .find(|reply| reply.json().contains("seed"))
            .map(|reply| reply.text().to_owned())
    };
    home.write("s.sub", "order nat <= int; trace on; exercise subtype");
    let first = seed(session.run(&format!("load \"{}\"", home.path("s.sub").display())));
    home.write("s.sub", "expect error undo; order nat <= int; exercise subtype");
    assert!(first.is_some() && first == seed(session.run("reload")));
    assert!(ask(&mut session, "solve nat <= 'a")["rounds"].is_null());
    assert_eq!(ask(&mut session, "score")["posed"], 1);
}

#[test]
#[cfg(unix)]
fn saving_keeps_a_file_private_and_clears_what_a_killed_run_left() {
    let home = Home::new();
    home.write(".subtyperAbc123.unfinished", "half");
    home.write(".subtyperrc", "the user's");
    let run = home.shell(r#""$0" -e 'save "s.sub"'; chmod 600 s.sub; "$0" -e 'type nat; save "s.sub"' > /dev/null; ls -l s.sub"#);
    assert!(run.out.contains("-rw-------"), "{run:?}");
    assert!(home.path(".subtyperrc").exists() && !home.path(".subtyperAbc123.unfinished").exists());
}

#[test]
#[cfg(unix)]
fn watching_follows_loaded_files_and_goes_on_after_an_error() {
    use std::io::BufRead;
    let home = Home::new();
    home.write("lib.sub", "order a <= b");
    home.write("main.sub", "load \"lib.sub\"\nnonsense\nsubtype a <= b");
    let mut child = home
        .command(crate::support::PROGRAM)
        .args(["--json", "--watch", "main.sub"])
        .spawn()
        .unwrap();
    let mut lines =
        std::io::BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut next_answer = || lines.find(|line| line.starts_with(r#"{"line":3"#)).unwrap();
    assert!(next_answer().contains("holds"));
    home.write("new.sub", "order b <= a");
    home.shell("touch -r lib.sub new.sub; mv new.sub lib.sub");
    assert!(next_answer().contains("fails"));
    child.kill().unwrap();
    child.wait().unwrap();
}
