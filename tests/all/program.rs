//! Flags, exit codes, the JSON, and how input is cut into commands.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::support::{Home, PROGRAM, answer};

#[test]
fn exit_statuses() {
    let home = Home::new();
    for (args, status) in [
        (&["-e", "type a, b; solve a <= b"][..], 0),
        (&["-e", "expect error check f(x"], 0),
        (&["-e", "chekc", "-e", "type a"], 1),
        (&["-e", "expect holds type a"], 1),
        (&["-e", "expect error type a"], 1),
        (&["-e", "expect error"], 1),
        (&["-e", "quit", "-e", "chekc"], 0),
        (&["missing.sub"], 2),
        (&["."], 2),
        (&["--timeout", "soon"], 2),
        (&["--frobnicate"], 2),
    ] {
        assert_eq!(home.run(args, "").status, status, "{args:?}");
    }
}

#[test]
fn answers_and_errors_go_to_their_own_streams() {
    let run = Home::new().run(&[], "type nat\ncheck f(x)\nsubtype nat <= nat");
    assert_eq!(run.out, "holds: nat ≤ nat\n");
    assert!(
        run.err.starts_with("error: `f` has no signature\n  | check f(x)\n  |       ^\n"),
        "{}",
        run.err
    );
}

#[test]
fn json_keys() {
    let start = "order nat <= int, list/1 <= set/1; sig zero : nat; sig one : 'a -> list('a)";
    for (command, expected) in [
        (
            "solve ⟨list(nat) ⪯ α, set(int) :> α, ’b ≤ ‘b⟩",
            json!({"verdict": "solvable", "solution": {"α": "list(nat)", "'b": "'b"}}),
        ),
        (
            "check x : nat ⊢ one(x) : set(int)",
            json!({"verdict": "well-typed", "type": "set(int)", "context": {"x": "nat"}}),
        ),
        (
            "var x : 'e; check one(x)",
            json!({"verdict": "well-typed", "type": "list('e)", "context": {"x": "'e"}}),
        ),
        (
            "INFER one(zero)",
            json!({"verdict": "well-typed", "type": "list(nat)", "context": {}, "where": [],
                "typings": [{"type": "list(nat)", "context": {}, "where": []}]}),
        ),
        ("ineq one(x)", json!({"verdict": "ok", "system": ["list('a1) <= 't", "'x <= 'a1"]})),
        ("nf {list('a) <= set('a), nat <= int}", json!({"verdict": "ok", "system": ["'a <= 'a"]})),
        ("nf int <= nat", json!({"verdict": "ok", "system": ["false"]})),
        ("inst <int <= 'a>", json!({"verdict": "ok", "systems": [[]]})),
        ("trace solve <>", json!({"verdict": "solvable", "solution": {}, "rounds": [[[]]]})),
        (
            "step solve 'a = nat; step",
            json!({"verdict": "solvable", "solution": {"'a": "nat"}, "rounds": [[[]]]}),
        ),
        ("bounds nat, int", json!({"verdict": "ok", "upper": ["int"], "lower": ["nat"]})),
        (
            "expect fails subtype nat <= int",
            json!({"verdict": "holds", "expected": "fails", "met": false}),
        ),
    ] {
        let mut found = answer(&format!("{start}\n{command}"));
        assert_eq!(found.as_object_mut().unwrap().shift_remove("line"), Some(2.into()));
        assert_eq!(found, expected, "{command}");
    }
}

#[test]
fn commands_end_where_the_language_says() {
    let places = |script: &str| {
        let place = |object: &serde_json::Value| {
            format!(
                "{}{}",
                object["line"],
                object.get("column").map(|column| format!(":{column}")).unwrap_or_default()
            )
        };
        Home::new().json(script).objects().iter().map(place).collect::<Vec<_>>().join(" ")
    };
    for (script, expected) in [
        ("type a, # more\n\n  b; type c;;\nsolve <a <= a,\n b <= b\n>", "1 3 4"),
        ("type drop/1, a\nsolve <a <= a,\n drop(a) <= drop(a)>", "1 2"),
        ("check f(x\ntype a", "1:8 2"),
        ("check f(x,\nshow\nundo\ntype a", "1:8 2 3:1 4"),
        ("check f(g(x); type a", "1:8 1"),
        ("type a\nsolve <a <= a", "1 2:7"),
        ("solve <'a <= list('b>\ntype a", "1:18 2"),
        ("order a < b\ntype a", "1:9 2"),
        ("type a,", "1:8"),
        ("type é; type 列 ?", "1 1:16"),
    ] {
        assert_eq!(places(script), expected, "{script}");
    }
}

#[test]
fn another_program_can_hold_a_dialogue() {
    let home = Home::new();
    let mut child = home.command(PROGRAM).arg("--json").spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (lines, reply) in [
        ("type a\n", r#"{"line":1,"verdict":"ok"}"#),
        ("subtype a <= a,\na <= a\n", r#"{"line":2,"verdict":"holds"}"#),
    ] {
        input.write_all(lines.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), reply);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let run = Home::new().shell(r#"yes help | "$0" | head -n 1"#);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("Declare\n", ""));
}

#[test]
fn ascii_and_colour_follow_their_flags() {
    let home = Home::new();
    let lessons =
        ["-e", "example tour; example functions; example no_lattice; example arities; help var"];
    let [plain, ascii, coloured] = [&[][..], &["--ascii"], &["--color", "always"]]
        .map(|flags| home.run(&[flags, &lessons].concat(), "").out);
    assert!(!plain.is_ascii() && !plain.contains('\x1b'));
    assert!(ascii.is_ascii(), "{ascii}");
    assert!(coloured.contains("\x1b[1;32mholds:"));
}

#[test]
fn control_characters_are_never_echoed_raw() {
    let script = "# \x1b[2J\ncheck \x1b]0;x\x07\nload \"\x1b[31m\u{9b}\u{202e}\x7f\"\ntype a # \x08\ncheck f(\0)";
    let home = Home::new();
    home.write("\x1b.sub", script);
    for flag in ["--echo", "--demo", "--json"] {
        let run = home.run(&[flag, "\x1b.sub"], "");
        let all = run.out + &run.err;
        assert!(!all.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'), "{all:?}");
    }
}

#[test]
fn marks_are_placed_by_display_width() {
    let run = Home::new().run(&[], "type 列表\nsubtype\t列表 <= 集合");
    assert!(
        run.err.contains("  | subtype    列表 <= 集合\n  |                    ^^^^\n"),
        "{}",
        run.err
    );
}

#[test]
fn the_same_input_gives_the_same_output() {
    let home = Home::new();
    let run = || {
        home.run(
            &[
                "-e",
                "example classes; trace on; check listOf(one, hello); why; infer listOf(x, one)",
            ],
            "",
        )
    };
    assert_eq!(run(), run());
}

#[test]
fn version_completions_and_man_page_come_from_the_flags() {
    let home = Home::new();
    assert_eq!(
        home.run(&["--version"], "").out,
        format!("subtyper {}\n", env!("CARGO_PKG_VERSION"))
    );
    for args in [&["--completions", "bash"][..], &["--completions", "zsh"], &["--man"], &["--help"]]
    {
        assert!(home.run(args, "").out.contains("resume"), "{args:?}");
    }
}
