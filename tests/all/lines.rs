//! Where a command ends, and what may stand as a command.

use subtyper::Session;

use crate::support::{Home, answer, ask, strings};

/// Each `~` is a place where the line may be broken.
const DEFINITIONS: [&str; 17] = [
    "def f(x) =~if~(x < 2)~then~1~else~2",
    "def f(x) = if(x < 2)~then 1~else 2",
    "def f(x) = if (x <~2) &&~(x >~0)~then 1~else 2",
    "def f(x) = if (x < 2)~|| true~then 1 else 2",
    "def f(x) = if !~x~then 1~else 2",
    "def f(x) = if -x < 2~then 1~else 2",
    "def f(x) = if [x] ==~[]~then \"a\"~else \"b\"",
    "def f(x) = if {a = x}.a~then 1~else 2",
    "def f(x) = if (x) then~if (x)~then 1~else 2~else 3",
    "def f(x) = if if (x)~then x~else x~then 1~else 2",
    "def f(x) = if if(x,~x, x)~then 1~else 2",
    "def f(x, y) = let z =~x-y~in~z /~2",
    "def f(x) = let z : int =~x~in let rec g(n) =~g(n)~in z %~2",
    "def f(x) = x *~2 -~1 <=~3 ||~x >=~4 &&~x !=~5",
    "def f = λx.~λy : nat.~y >~x",
    "def f = λx.if (x)~then [1] ++~[2]~else []",
    "def f = fun(x : list<nat>) ->~length(x) >~1",
];

/// `text` with each single break, and with all of them.
fn broken(text: &str, line_end: &str) -> Vec<String> {
    let mut all = vec![text.replace('~', line_end)];
    for (at, _) in text.match_indices('~') {
        all.push(format!("{}{line_end}{}", &text[..at], &text[at + 1..]).replace('~', " "));
    }
    all
}

#[test]
fn a_line_break_in_an_unfinished_term_changes_nothing() {
    let mut session = Session::new();
    session.run("use prelude");
    for text in DEFINITIONS {
        let whole = ask(&mut session, &text.replace('~', " "));
        assert_eq!(whole["verdict"], "well-typed", "{text}");
        for line_end in ["\n  ", " # note\n  # more\n\t", "\r\n\r\n "] {
            for script in broken(text, line_end) {
                let replies = session.run(&format!("drop def f\n{script}\ncheck f"));
                let verdicts: Vec<&str> = replies.iter().map(|reply| reply.verdict()).collect();
                assert_eq!(verdicts, ["ok", "well-typed", "well-typed"], "{script}");
                let defined: serde_json::Value = serde_json::from_str(replies[1].json()).unwrap();
                assert_eq!(defined["signatures"], whole["signatures"], "{script}");
            }
        }
    }
}

#[test]
fn a_definition_waits_for_a_line_that_has_not_come_yet() {
    use std::io::{BufRead, BufReader, Write};
    let home = Home::new();
    let mut child = home.command(crate::support::PROGRAM).arg("--json").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    // Each answer shows that all that was sent with its command has been read.
    let mut send = |text: &str| {
        input.write_all(text.as_bytes()).unwrap();
        serde_json::from_str::<serde_json::Value>(&output.next().unwrap().unwrap()).unwrap()
    };
    send("use prelude\ndef f(x) = if (x < 2)\n");
    assert_eq!(strings(&send("  then 1 else 2\n")["signatures"]), ["real -> nat"]);
    for finished in ["check if(true)\n", "check if(true, 1, 2)\n", "check [1] : list<nat>\n"] {
        assert_eq!(send(finished)["verdict"], "well-typed", "{finished}");
    }
    assert_eq!(send("let x = 1\n")["verdict"], "error");
    drop(input);
    child.wait().unwrap();
}

#[test]
fn a_finished_command_takes_no_further_line() {
    for first in [
        "def f(x) = if (x)",
        "def f(x) = if(x, 1, 2)",
        "def f = if",
        "check x : list<list<nat> > |- x : list< list<nat> >",
        "check let y = 2 in let z = y-y in z",
        "check \\if x. x",
        "check (+)",
    ] {
        let replies = Session::new().run(&format!("use prelude\n{first}\n(1, 2)\n{first}"));
        let verdicts: Vec<&str> = replies[1..].iter().map(|reply| reply.verdict()).collect();
        assert_eq!(verdicts, ["well-typed"; 3], "{first}");
    }
}

#[test]
fn a_term_needs_no_check_if_it_starts_with_notation() {
    for (term, ty) in [
        ("(λx : nat. x)(1)", "nat"),
        ("(1, true)", "(nat * bool)"),
        ("{a = 1}.a", "nat"),
        ("\\x : nat. x", "fn(nat, nat)"),
        ("fun(x : nat) -> x", "fn(nat, nat)"),
        ("-1", "int"),
        ("!true", "bool"),
        ("let x = 1\n  in x", "nat"),
        ("if (true)\n  then 1 +\n  2 else 3", "nat"),
        ("check if(true)\n  then 1 else 3", "nat"),
    ] {
        assert_eq!(answer(&format!("use prelude; {term}"))["type"], ty, "{term}");
    }
}

#[test]
fn a_let_may_state_a_type() {
    for (term, ty) in [
        ("let x : int = 1 in x", "int"),
        ("let f : nat -> real = fun(x) -> x in f(1)", "real"),
        ("let f(x : nat) : int = x in f(1)", "int"),
        ("let rec f : nat -> int = fun(x) -> f(x) in f", "fn(nat, int)"),
    ] {
        assert_eq!(answer(&format!("use prelude; check {term}"))["type"], ty, "{term}");
    }
    assert_eq!(answer("use prelude; check let x : bool = 1 in x")["verdict"], "ill-typed");
}

#[test]
fn a_literal_is_no_function() {
    for term in ["1(2)", "2.5(1)", "\"a\"(1)", "1(2)(3)", "1(2, 3)"] {
        assert_eq!(answer(&format!("use prelude; check {term}"))["verdict"], "ill-typed", "{term}");
    }
}

#[test]
fn a_wildcard_before_an_arrow_is_no_lambda() {
    let declared = "type List(?), Map(?, ?), fn(-, +), N; sig get : List('e) -> 'e";
    for ty in ["List(? extends N)", "List(out N)", "List (in N)", "List(? super N extends N)"] {
        let verdict = &answer(&format!("{declared}; check get : {ty} -> Object"))["verdict"];
        assert_eq!(verdict, "well-typed", "{ty}");
    }
    for term in ["(N n) -> n", "let y = get in (List<N> n) -> n", "fun(x : Map(N, out N)) -> x"] {
        assert_eq!(answer(&format!("{declared}; check {term}"))["verdict"], "well-typed", "{term}");
    }
}

#[test]
fn a_slip_gets_the_offer_that_fits_it() {
    for (script, offers) in [
        ("check λx:Top. x", &["order 'a <= Top"][..]),
        ("subtype nat <= ⊤", &["order 'a <= ⊤"]),
        ("sig fail : Bot", &["order Bot <= 'a"]),
        ("subtype ⊥ <= nat", &["order ⊥ <= 'a"]),
        ("order 'a <= Any; subtype nat <= Top", &["subtype nat <= Any", "type Top"]),
        ("check fst (1, 2)", &["check fst ((1, 2))"]),
        ("check snd(1, 2, 3)", &["check snd((1, 2, 3))"]),
        ("T = nat -> nat", &["alias T = nat -> nat"]),
        ("type T = list(nat)", &["alias T = list(nat)"]),
        ("Two('a) = ('a * 'a)", &["alias Two('a) = ('a * 'a)"]),
        ("id = x -> x", &["def id = x -> x"]),
    ] {
        let refusal = answer(&format!("use prelude; {script}"));
        assert_eq!(strings(&refusal["offers"]), offers, "{script}");
    }
}

#[test]
fn a_dotted_symbol_is_no_java_method() {
    for more in ["", "overload lib.f : n * n * n -> n;"] {
        let refusal =
            answer(&format!("type n; sig lib.f : n -> n; {more} check lib.f(x, x, x, x)"));
        assert!(refusal["message"].as_str().unwrap().contains("n -> n`"), "{refusal}");
    }
}

/// Each `~` is a place where the parser wants more, and each `^` one where the next line can only go on.
const COMMANDS: [&str; 9] = [
    "sig f :~nat *~int~->~list(nat)^->~int^where~'a <=~nat",
    "order a~<=~b^<=~c",
    "type a,~b^/ 1",
    "alias A~=~nat^->~nat",
    "subtype nat~<=~int",
    "check x^:~nat^|-~x^:~int",
    "def f(x)~=~x^.a^.b",
    "solve^<nat <= 'a>",
    "rename fst~first",
];

#[test]
fn every_command_goes_on_by_the_same_rule() {
    let reply = |text: &str| {
        let replies = Session::new().run(&format!("use prelude\n{text}\nshow"));
        assert_eq!(replies.len(), 3, "{text}");
        assert!(!replies[1].failed(), "{text}");
        (replies[1].verdict().to_owned(), replies[2].text().replace(' ', ""))
    };
    for command in COMMANDS {
        let whole = reply(&command.replace(['~', '^'], " "));
        assert_eq!(reply(&command.replace(['~', '^'], "\n  ")), whole, "{command}");
        for script in broken(&command.replace('^', " "), "\n") {
            assert_eq!(reply(&script), whole, "{script}");
        }
    }
}

#[test]
fn an_unfinished_command_swallows_no_other() {
    for first in [
        "sig f :",
        "order a <=",
        "check x :",
        "def f(x)",
        "sig",
        "check fst(1,",
        "check let x = 1",
        "check if true then",
    ] {
        for second in ["check 1", "show types", ":t 1", "succ(1)", "show"] {
            // Inside a term, only a command word with something after it is surely no name.
            let is_in_term = first.len() > 10;
            if is_in_term && !["check 1", "show types"].contains(&second) {
                continue;
            }
            let replies = Session::new()
                .run(&format!("use prelude; sig succ : nat -> nat\n{first}\n{second}"));
            let failures: Vec<bool> = replies[2..].iter().map(|reply| reply.failed()).collect();
            assert_eq!(failures, [true, false], "{first} and {second}");
        }
    }
}

/// Past some hundred lines, those that may be the last are no longer all tried.
#[test]
fn a_long_command_ends_where_a_short_one_does() {
    for count in [2, 3_000] {
        for link in ["if (true)\nthen 1\nelse ", "let y = id\n(1)\nin ", "let\n y = 1\nin\n"] {
            let script = format!(
                "use prelude; def id(x) = x\ncheck {}2\n  + 2.5\nid(true)\ncheck 1",
                link.repeat(count)
            );
            let types: Vec<String> = Session::new().run(&script)[2..]
                .iter()
                .map(|reply| reply.text().rsplit(" : ").next().unwrap().trim().to_owned())
                .collect();
            assert_eq!(types, ["real", "bool", "nat"], "{link}");
        }
    }
}

/// Each was found by comparing generated commands with an earlier version of the parser.
#[test]
fn words_that_are_names_keep_their_meaning_over_a_line_break() {
    for command in [
        "check if (nat y) -> true then 1 else 2",
        "check if if(true) then 1 else 2",
        "check {a = if if(true) then 1 else 2}",
        "check if\n  \\x\n  . 1 then 1 else 2",
        "check if true then\nλ z\n: nat . z else 1",
        "def g =\nlet extends\n: int\n= 1 in extends",
        "let\n  super = 1\nin super",
        "let where = \\x.\n  1 in 2",
        "\\\n  z . z",
        "def k\n\n  (x) = x",
        "ineq def k\n  (x) = x",
    ] {
        let [whole, broken] = [command.replace('\n', " "), command.to_owned()]
            .map(|text| Session::new().run(&format!("use prelude\n{text}")));
        assert!(broken.len() == 2 && !broken[1].failed(), "{command}");
        assert_eq!(broken[1].verdict(), whole[1].verdict(), "{command}");
    }
}

#[test]
fn a_clause_ends_where_any_command_would() {
    for (script, verdicts) in [
        ("clause p(X)\n  :- X > 0.\n?- p(a).", "well-typed ill-typed"),
        ("clause p(X) :- X > 0\n  ; X < 0\n  , X < 1.\n?- p(1).", "well-typed well-typed"),
        ("clause p(1)\n  ; show p", "well-typed ok"),
        ("clause p(X) :-\nclause q(1).\n?- q(a).", "error well-typed ill-typed"),
        ("clause p(X) :-\ntype(X).", "well-typed"),
        ("use prelude\n:t then\n[]", "ok well-typed well-typed"),
    ] {
        let replies = Session::new().run(script);
        let given: Vec<&str> = replies.iter().map(|reply| reply.verdict()).collect();
        assert_eq!(given.join(" "), verdicts, "{script}");
    }
}

#[test]
fn a_demo_hides_the_lecturers_comments_inside_a_command_too() {
    let home = Home::new();
    home.write("demo.sub", "use prelude\ncheck 1 ## mine\n  ## mine too\n  + 2\n");
    let run = home.run(&["--demo", "demo.sub"], "");
    assert!(run.out.contains("> check 1\n.   + 2\n") && !run.out.contains("mine"), "{}", run.out);
}
