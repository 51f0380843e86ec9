//! What holds of all checked files: how they are found, and that each fault is told once.

use crate::support::Home;

const FAULTY: &str = "size([], 0).\nwrong :- size(1, _).\n";

fn project() -> Home {
    let home = Home::new();
    home.write("work/a.pl", ":- ['lib/shared'].\na(1).\n");
    home.write("work/b.pl", ":- ['./lib/shared'].\nb(1).\n");
    home.write("work/lib/shared.pl", FAULTY);
    home.write("work/notes.txt", "not a program");
    home.write("work/.old/c.pl", FAULTY);
    home
}

#[test]
fn a_folder_stands_for_its_programs_and_each_report_is_told_once() {
    let home = project();
    let run = home.run(&["work"], "");
    assert_eq!((run.status, run.out.matches("shared.pl:2:").count()), (1, 1), "{}", run.out);
    for file in ["work/a.pl", "work/b.pl", "work/lib/shared.pl"] {
        assert!(run.out.contains(&format!(" in {file}")), "{}", run.out);
    }
    let objects = home.run(&["--json", "work"], "").objects();
    let paths: Vec<&str> = objects.iter().map(|own| own["path"].as_str().unwrap()).collect();
    assert_eq!(paths, ["work/a.pl", "work/b.pl", "work/lib/shared.pl"]);
    assert!(objects.iter().all(|own| own["verdict"] == "ill-typed" && own["truncated"].is_null()));
}

#[test]
fn consulting_a_folder_is_one_step() {
    let run = project().json("consult \"work\"\nshow b\nreload\nundo 2\nshow b\n");
    let own: Vec<_> = run.objects().into_iter().filter(|own| own["file"].is_null()).collect();
    let verdicts: Vec<&str> = own.iter().map(|own| own["verdict"].as_str().unwrap()).collect();
    assert_eq!(verdicts, ["ill-typed", "ok", "ok", "ok", "error"], "{}", run.out);
    assert_eq!((&own[0]["path"], &own[0]["clauses"]), (&"work".into(), &4.into()));
}

#[test]
fn a_file_that_cannot_be_read_stops_no_other() {
    let home = Home::new();
    home.write("good.pl", "p(1).\n");
    let run = home.run(&["missing.pl", "good.pl"], "");
    assert_eq!((run.status, &*run.out), (2, "well-typed: 1 clause in good.pl\n"));
    assert!(run.err.contains("missing.pl"));
    home.write("empty/notes.txt", "");
    let run = home.run(&["empty"], "");
    assert!(run.status == 2 && run.err.contains("`.pl`"), "{}", run.err);
}

#[test]
fn a_file_is_a_script_only_if_it_does_not_read_in_its_language() {
    let home = Home::new();
    home.write("loads.pl", "load(File) :- consult(File).\n");
    home.write("script.pl", "type nat\nsubtype nat <= nat\n");
    assert_eq!(home.run(&["--json", "loads.pl"], "").verdicts(), "well-typed");
    assert_eq!(home.run(&["--json", "script.pl"], "").verdicts(), "ok holds");
}

#[test]
fn a_clause_that_does_not_read_gives_one_report() {
    let home = Home::new();
    for (lost, call) in [
        ("kind(a) :- foo bar.", "kind(a)"),
        ("kind(a :- true.", "kind(a)"),
        ("other(1)\nkind(a).", "kind(a)"),
        ("word(a) --> [a] [b].", "word(a, [], [])"),
    ] {
        home.write("lost.pl", format!("kind(f(1)).\nword(f(1)) --> [].\n{lost}\nuse :- {call}.\n"));
        let reports = home.run(&["--json", "lost.pl"], "").objects()[0]["reports"].clone();
        assert!(
            reports.as_array().unwrap().len() == 1 && reports[0]["severity"] == "syntax",
            "{lost}\n{reports}"
        );
    }
}

#[test]
fn a_warning_fails_the_run_only_if_warnings_are_denied() {
    let home = Home::new();
    home.write("warned.pl", "join([], Ys, Ys).\njoin([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).\nn(Xs, N) :- join(Xs, Xs, Ys), N is Ys + 1.\n");
    let reports = home.run(&["--json", "warned.pl"], "").objects()[0]["reports"].clone();
    assert_eq!(reports[0]["severity"], "warning");
    assert_eq!(home.run(&["warned.pl"], "").status, 0);
    assert_eq!(home.run(&["--deny-warnings", "warned.pl"], "").status, 1);
    assert_eq!(home.run(&["--deny-warnings", "-e", "consult warned.pl"], "").status, 1);
}

#[test]
fn a_loaded_file_that_cannot_be_read_is_a_fault_of_the_directive() {
    let home = Home::new();
    home.write("main.pl", "p(1).\n:- consult(wide).\n");
    home.write("wide.pl", b"\xff\xfe\0\0p\0\0\0");
    let run = home.run(&["main.pl"], "");
    assert!(run.status == 1 && run.out.starts_with("main.pl:2:1: "), "{}", run.out);
    assert!(run.out.contains("wide.pl") && run.out.contains("1 clause well-typed"), "{}", run.out);
}

#[test]
fn a_summary_says_if_a_report_is_of_another_file() {
    let run = project().run(&["work/a.pl"], "");
    assert!(run.out.ends_with(" in work/a.pl and what it loads\n"), "{}", run.out);
}
