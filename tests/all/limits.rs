//! At the stated limits nothing overflows, and past them the refusal is clear.

use crate::support::{Home, answer, nest};

fn under_two_gigabytes(home: &Home, script: &str) -> crate::support::Run {
    home.write("s.sub", script);
    home.shell(r#"ulimit -v 2000000 2> /dev/null; "$0" --timeout off s.sub"#)
}

#[test]
fn the_deepest_type_and_term_are_handled() {
    let deep = |inner: &str| nest("s(", inner, ")", 1_000_000);
    let script = format!(
        "order a <= b, s/1 <= s; sig z : a; sig s : 'a -> s('a)\ncheck {}\nwhy\nsubtype {} <= {}",
        deep("z"),
        deep("a"),
        deep("b")
    );
    let run = under_two_gigabytes(&Home::new(), &script);
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    assert!(
        run.out.contains("holds:")
            && run.out.contains("put `full` before")
            && run.out.len() < 200_000
    );
}

#[test]
fn past_a_limit_the_script_goes_on() {
    let home = Home::new();
    let types = format!(
        "type {}",
        (0..=65_536).map(|number| format!("t{number}")).collect::<Vec<_>>().join(", ")
    );
    for (command, message) in [
        (format!("check {}", nest("f(", "x", ")", 1_000_001)), "1,000,000 nested brackets"),
        (format!("check {}", "f(".repeat(1_500_000)), "1,000,000 nested brackets"),
        (format!("type {}", "a".repeat(1_001)), "1,000 characters in a name"),
        ("type big/99999999999999999999999".to_owned(), "1,000 arguments"),
        (types, "65,536 types"),
    ] {
        let run = under_two_gigabytes(&home, &format!("{command}\norder a <= b"));
        assert!(run.err.contains(message) && run.err.len() < 1_000, "{message}");
        assert_eq!((run.status, run.out.as_str()), (1, "new types: a, b\n"));
    }
}

#[test]
fn a_long_derivation_is_cut_short_in_json() {
    let home = Home::new();
    home.write(
        "s.sub",
        format!("type a; sig z : a; sig s : a -> a; check {}; why", nest("s(", "z", ")", 600_000)),
    );
    let run = home
        .shell(r#"ulimit -v 2000000 2> /dev/null; "$0" --json --timeout off s.sub | tail -c 30"#);
    assert!(run.out.ends_with("\"truncated\":true}\n") && run.err.is_empty(), "{run:?}");
}

#[test]
fn a_script_that_stays_past_a_limit_is_not_read_to_its_end() {
    let run = Home::new().run(&[], "type big/9999\n".repeat(2_000));
    assert_eq!((run.status, run.err.matches("error:").count()), (2, 1_001));
}

#[test]
fn input_past_the_limit_is_refused_unread() {
    let home = Home::new();
    std::fs::File::create(home.path("huge.sub")).unwrap().set_len((256 << 20) + 1).unwrap();
    let run = home.run(&["huge.sub"], "");
    assert_eq!(
        (run.status, run.err.as_str()),
        (2, "error: huge.sub is past the limit of 256 MB for input\n")
    );
}

#[test]
fn undo_goes_back_ten_thousand_steps() {
    let declared: String = (0..10_001).map(|number| format!("type t{number}\n")).collect();
    let script = format!("{declared}{}expect error undo; show types", "undo\n".repeat(10_000));
    assert_eq!(answer(&script)["text"], "type t0");
}

#[test]
fn full_shows_what_text_mode_cuts() {
    let ty = nest("s(", "a", ")", 2_000);
    let run =
        |prefix: &str| Home::new().run(&[], format!("type a, s/1; {prefix} solve 'x = {ty}")).out;
    assert!(!run("").contains(&ty));
    assert_eq!(run("full"), format!("solvable: 'x ↦ {ty}\n"));
}

#[test]
fn the_time_limit_never_refuses_an_order() {
    let chain: Vec<String> = (0..20_000).map(|number| format!("t{number}")).collect();
    assert_eq!(answer(&format!("timeout 0.000001; order {}", chain.join(" <= ")))["verdict"], "ok");
}

#[test]
fn a_list_of_exponential_signatures_stays_short() {
    let defs: String = (0..60).map(|at| format!("def f{}(x) = d(f{at}(x))\n", at + 1)).collect();
    let shown =
        answer(&format!("type p/2; sig d : 'a -> p('a, 'a); def f0(x) = x\n{defs}show defs"));
    assert_eq!(shown["declarations"][2]["signature"], "'a -> p(p('a, 'a), p('a, 'a))");
    assert!(shown.to_string().len() < 1_000_000);
}

#[test]
fn types_that_double_with_each_line_meet_a_limit() {
    let lines = |line: fn(usize) -> String| (0..40).map(line).collect::<String>();
    let declared = "type nat, p/2, c0/1; sig d : 'a -> p('a, 'a)\n";
    let lets = format!(
        "check let f0 = d in {}f40",
        lines(|at| format!("let f{} = fun(x) -> f{at}(f{at}(x)) in ", at + 1))
    );
    let facts = lines(|at| format!("order c{}('a) <= c{at}(p('a, 'a))\n", at + 1))
        + &lines(|at| format!("drop type c{}\n", at + 1));
    for script in [lets, facts] {
        let run = under_two_gigabytes(&Home::new(), &format!("{declared}{script}"));
        assert!(run.status == 1 && run.err.contains("1,000,000"), "{}", run.err);
    }
}

#[test]
fn a_prolog_program_that_would_not_fit_is_refused() {
    let each = |count: usize, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    for program in [
        each(1_300_000, |at| format!("f{at}(a).\n")),
        "a.\n".repeat(6_000_000),
        each(20_000, |at| format!(":- dynamic f{at}/9999.\n")),
    ] {
        let home = Home::new();
        home.write("p.pl", program);
        let run = under_two_gigabytes(&home, "consult \"p.pl\"\norder a <= b");
        assert!(run.err.contains("1,024 MB for the clauses and predicates"), "{run:?}");
        assert_eq!((run.status, run.out.as_str()), (1, "new types: a, b\n"));
    }
}
