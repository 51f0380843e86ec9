//! Encodings, `load` and `save`.

use crate::support::{Home, root};

const SCRIPT: &str = "# café\norder né <= été, list/1 <= set/1\nsig f : 'a * né -> list('a)\ncheck f(x,\n  y) : set(été)\ncheck g(x)\n";

#[test]
fn a_script_gives_the_same_result_however_it_was_saved() {
    let home = Home::new();
    let expected = home.json(SCRIPT);
    assert_eq!(expected.verdicts(), "ok ok well-typed error");
    let marked = format!("\u{feff}{SCRIPT}");
    let variants: [Vec<u8>; 11] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        SCRIPT.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        SCRIPT.replace('\n', "\r\n").into(),
        SCRIPT.replace('\n', "\r").into(),
        SCRIPT.replace(' ', "\t").into(),
        SCRIPT.replace(' ', "\u{a0}").into(),
        SCRIPT.replace('\'', "’").into(),
        SCRIPT.replace('é', "e\u{301}").into(),
        SCRIPT.trim_end().into(),
    ];
    for (number, bytes) in variants.iter().enumerate() {
        home.write("v.sub", bytes);
        assert_eq!(home.json(bytes), expected, "variant {number}");
        assert_eq!(home.run(&["--json", "v.sub"], ""), expected, "variant {number}");
    }
    let legacy = home
        .json(SCRIPT.chars().map(|c| if c == '\'' { 0x92 } else { c as u8 }).collect::<Vec<u8>>());
    assert_eq!(legacy.out, expected.out);
    assert!(legacy.err.contains("Windows-1252"));
}

#[test]
fn load_is_relative_to_its_script_and_is_one_step() {
    let home = Home::new();
    home.write("lib/outer.sub", "type a\nload “inner.sub”\ntype c\nundo");
    home.write("lib/inner.sub", "order a <= b");
    let objects = home.json("load \"lib/outer.sub\"\nshow types\nundo\nshow a").objects();
    let files: Vec<&str> = objects.iter().filter_map(|object| object["file"].as_str()).collect();
    assert_eq!(
        files,
        ["lib/outer.sub", "lib/inner.sub", "lib/outer.sub", "lib/outer.sub", "lib/outer.sub"]
    );
    assert_eq!(objects[6]["text"], "type a\ntype b");
    assert_eq!(objects[8]["verdict"], "error");
}

#[test]
fn a_failed_load_changes_nothing() {
    let home = Home::new();
    home.write("bad.sub", "reset; type b; trace on; solve b <= b\nexpect fails subtype b <= b");
    home.write("one.sub", "type c; load \"two.sub\"");
    home.write("two.sub", "load \"./one.sub\"");
    let (before, after) =
        ("type a, z; type y; undo; solve a <= z", "show; why; redo; solve a <= a");
    let tail = |middle: &str| {
        home.json(format!("{before}\n{middle}\n{after}"))
            .objects()
            .into_iter()
            .rev()
            .take(4)
            .collect::<Vec<_>>()
    };
    for file in ["bad.sub", "one.sub", "missing.sub"] {
        assert_eq!(tail(&format!("load \"{file}\"")), tail(""), "{file}");
    }
    assert!(home.json("load \"one.sub\"").out.contains("one.sub loads two.sub loads one.sub"));
}

#[test]
fn only_unedited_output_is_replaced_without_force() {
    let home = Home::new();
    for (command, file) in [("save", "s.sub"), ("export order", "s.dot")] {
        let write =
            |extra: &str| home.json(format!("type a; {command} \"{file}\" {extra}")).verdicts();
        assert_eq!([write(""), write("")], ["ok ok"; 2]);
        let edited = home.read(file) + "# my note\n";
        home.write(file, &edited);
        assert_eq!((write("").as_str(), home.read(file)), ("ok error", edited));
        assert_eq!(write("force"), "ok ok");
        assert!(!home.read(file).contains("my note"));
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let home = Home::new();
    home.json("type a; save \"s.sub\"");
    let old = home.read("s.sub");
    home.write("big.sub", (0..2_000).map(|number| format!("type t{number}\n")).collect::<String>());
    let run = home.shell(r#"ulimit -f 4; "$0" big.sub -e 'save "s.sub"'"#);
    assert!(run.err.contains("cannot write s.sub"), "{run:?}");
    assert_eq!((home.read("s.sub"), home.path("").read_dir().unwrap().count()), (old, 2));
}

/// The files in `tests/stored/` are never regenerated: every later release must open them.
#[test]
fn a_session_in_format_1_opens_whole() {
    let (home, stored) = (Home::new(), root().join("tests/stored/session-format-1.sub"));
    home.write("old.sub", std::fs::read(&stored).unwrap());
    assert_eq!(home.run(&["-e", "load \"old.sub\"; save \"old.sub\""], "").status, 0);
    assert_eq!(home.read("old.sub"), std::fs::read_to_string(stored).unwrap());
}

#[test]
fn a_session_with_many_overloads_opens_in_every_way() {
    let home = Home::new();
    let declared: String =
        (0..2_000).map(|at| format!("type t{at}; overload f : t{at} -> t{at}\n")).collect();
    assert_eq!(home.run(&[], declared + "save \"s.sub\"").status, 0);
    home.write(".local/share/subtyper/resume.sub", home.read("s.sub"));
    for (flags, script) in [
        (&[][..], "load \"s.sub\""),
        (&[], "load \"s.sub\"; reload"),
        (&[], "load \"s.sub\"; undo; expect error show f; redo"),
        (&[], "resume"),
        (&["--resume"], "timeout off"),
        (&["s.sub"], "timeout off"),
    ] {
        let script = format!("{script}; save \"again.sub\"");
        let run = home.run(&[flags, &["-e", &script]].concat(), "");
        assert_eq!((run.status, run.err.as_str()), (0, ""), "{flags:?} {script}");
        assert!(home.read("again.sub") == home.read("s.sub"), "{flags:?} {script}");
    }
}

#[test]
fn overloads_that_come_and_go_are_undone_in_their_order() {
    let (home, mut rng) = (Home::new(), fastrand::Rng::with_seed(1));
    let (mut changes, mut present) = (String::new(), [false; 6]);
    for _ in 0..200 {
        let at = rng.usize(..6);
        changes += &format!("{}overload f : t{at}\n", if present[at] { "drop " } else { "" });
        present[at] = !present[at];
    }
    home.write("changes.sub", changes);
    let script = r#"type s, t0, t1, t2, t3, t4, t5; sig f : s; save "0"
        load "changes.sub"; save "1"; undo; save "2"; redo; save "3""#;
    assert_eq!(home.run(&[], script).status, 0);
    assert_eq!([home.read("0"), home.read("1")], [home.read("2"), home.read("3")]);
}
