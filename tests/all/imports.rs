//! Imports in any order, and of files that have been built anew.

use std::collections::BTreeSet;

use crate::java::home_with_java;
use crate::support::{Home, PROGRAM, Run, finish};

/// A public abstract class. `head` is its generic signature, which ends in its superclass, and each
/// method is a name with its signature, as in `get()Ld/B;`.
pub fn class(name: &str, head: &str, methods: &[&str]) -> Vec<u8> {
    let (mut pool, mut count) = (Vec::new(), 0);
    let mut constant = |tag: u8, number: u16, bytes: &str| {
        pool.extend([&[tag][..], &number.to_be_bytes(), bytes.as_bytes()].concat());
        count += 1;
        count
    };
    let own = constant(1, name.len() as u16, name);
    let mut words = vec![0x421, constant(7, own, ""), 0, 0, 0, methods.len() as u16];
    let mut text = |text: &str| constant(1, text.len() as u16, text);
    for method in methods {
        let (name, signature) = method.split_at(method.find('(').unwrap());
        words.extend([0x401, text(name), text(signature), 0]);
    }
    words.extend([1, text("Signature"), 0, 2, text(head)]);
    let words: Vec<u8> = words.into_iter().flat_map(u16::to_be_bytes).collect();
    [&b"\xca\xfe\xba\xbe\0\0\0\x34"[..], &(count + 1).to_be_bytes(), &pool, &words].concat()
}

type Class<'a> = (&'a str, &'a str, &'a [&'a str]);

pub const OBJECT: &str = "Ljava/lang/Object;";

pub fn jar(classes: &[Class]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for &(name, head, methods) in classes {
        let path = format!("{name}.class");
        let (mut entry, config) = archive.new_file(&path).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        std::io::Write::write_all(&mut writer, &class(name, head, methods)).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn run(home: &Home, script: &str) -> Run {
    let run =
        finish(home.command(PROGRAM).env("JAVA_HOME", "jdk").arg("--json"), script.as_bytes());
    assert_eq!(run.status, 0, "{script}\n{}", run.out);
    run
}

/// The declarations after a script, in no order.
fn declared(home: &Home, script: &str) -> BTreeSet<String> {
    let shown = run(home, &format!("{script}\nshow")).objects().pop().unwrap();
    let all = shown["declarations"].as_array().unwrap();
    let distinct: BTreeSet<String> =
        all.iter().map(|own| own.to_string().replace(r#""overload""#, r#""sig""#)).collect();
    assert_eq!(distinct.len(), all.len(), "{script}");
    distinct
}

/// A jar that needs a folder, which needs a class file.
fn home_with_layers() -> Home {
    let home = home_with_java();
    let user: [Class; 2] = [
        ("u/A", "Ld/B<Le/C;>;", &["take(Le/C;)I", "size()I", "own()I"]),
        ("u/Sub", "Lu/A;", &["rank()I"]),
    ];
    home.write("user.jar", jar(&user));
    home.write(
        "out/d/B.class",
        class("d/B", "<T:Ljava/lang/Object;>Le/C;", &["size()I", "get()TT;"]),
    );
    home.write("C.class", class("e/C", OBJECT, &["rank()I", "back()Lu/A;"]));
    home
}

#[test]
fn an_import_says_what_it_lacks_and_a_later_one_completes_it() {
    let script = r#"import "user.jar"; expect error subtype A <: B; import "out"; import "C.class"
        expect holds subtype Sub <: B<C>; expect well-typed check a : A |- a.take(a.get())"#;
    let answers = run(&home_with_layers(), script).objects();
    assert!(answers[0]["notes"].to_string().contains("lacks `d.B`, `e.C`"), "{}", answers[0]);
    assert!(answers[2]["notes"].to_string().contains("lacks `e.C`,"), "{}", answers[2]);
    assert!(answers[3]["notes"].is_null(), "{}", answers[3]);
}

#[test]
fn the_order_of_imports_and_those_that_were_undone_do_not_matter() {
    let (home, mut rng) = (home_with_layers(), fastrand::Rng::with_seed(1));
    let imports = [r#"import "user.jar""#, r#"import "out""#, r#"import "C.class""#];
    for _ in 0..40 {
        let (mut script, mut standing) = (Vec::new(), Vec::new());
        for _ in 0..6 {
            if !standing.is_empty() && rng.usize(..4) == 0 {
                standing.pop();
                script.push("undo");
            } else {
                standing.push(imports[rng.usize(..3)]);
                script.extend(standing.last());
            }
        }
        let once = Vec::from_iter(BTreeSet::from_iter(standing));
        assert_eq!(
            declared(&home, &script.join(";")),
            declared(&home, &once.join(";")),
            "{script:?}"
        );
    }
}

#[test]
fn a_saved_class_is_completed_and_serves_as_a_dependency() {
    let home = home_with_layers();
    let whole = declared(&home, r#"import "C.class"; import "out"; import "user.jar""#);
    run(
        &home,
        r#"import "user.jar"; save "user.sub"; reset; import "C.class"; import "out"; save "rest.sub""#,
    );
    assert_eq!(
        declared(&home, r#"load "user.sub"; import "user.jar"; import "out"; import "C.class""#),
        whole
    );
    run(&home, r#"load "rest.sub"; import "user.jar"; expect holds subtype Sub <: B<C>"#);
}

const FIRST: [Class; 4] = [
    ("p/A", "Lp/Old;", &["stays()I", "goes()I", "changes()I", "boxed()Lp/Box;"]),
    ("p/Box", OBJECT, &["get()I"]),
    ("p/Old", OBJECT, &["old()I"]),
    ("p/Kept", OBJECT, &["stays()I"]),
];
const SECOND: [Class; 3] = [
    ("p/A", "Lp/Kept;", &["stays()I", "comes()I", "changes()J", "boxed()Lp/Box<Lp/A;>;"]),
    ("p/Box", "<T:Ljava/lang/Object;>Ljava/lang/Object;", &["get()TT;"]),
    ("p/Kept", OBJECT, &["stays()I"]),
];

/// Runs `before`, builds `lib.jar` anew, and runs `after` in the same session.
fn across_a_build(before: &str, after: &str) -> (Home, Run) {
    use std::io::{BufRead, BufReader, Read, Write};
    let home = home_with_java();
    home.write("lib.jar", jar(&FIRST));
    let mut child = home.command(PROGRAM).env("JAVA_HOME", "jdk").arg("--json").spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    writeln!(input, "{before}; save \"before.sub\"").unwrap();
    let mut out = String::new();
    while !out.contains("to before.sub") {
        assert!(output.read_line(&mut out).unwrap() > 0, "{out}");
    }
    home.write("lib.jar", jar(&SECOND));
    writeln!(input, "{after}; save \"after.sub\"").unwrap();
    drop(input);
    output.read_to_string(&mut out).unwrap();
    let status = child.wait().unwrap().code().unwrap();
    assert_eq!(status, 0, "{out}");
    (home, Run { status, out, err: String::new() })
}

#[test]
fn a_rebuilt_jar_gives_its_present_classes_and_keeps_what_the_user_added() {
    let own = "order p.A <= Mine; overload .stays : A * A -> A; def twice(a) = a.stays() + 1";
    let (home, run) = across_a_build(&format!("import \"lib.jar\"; {own}"), "import \"lib.jar\"");
    assert!(run.out.contains("it removes 1 type, 1 order fact"), "{}", run.out);
    assert_eq!(
        declared(&home, "load \"after.sub\""),
        declared(&home, &format!("import \"lib.jar\"; {own}"))
    );
}

#[test]
fn undo_brings_back_the_jar_as_it_was() {
    let (home, _) = across_a_build("import \"lib.jar\"", "import \"lib.jar\"; undo");
    assert_eq!(home.read("before.sub"), home.read("after.sub"));
}

#[test]
fn a_rebuilt_jar_is_refused_if_it_would_break_a_declaration() {
    for own in ["def f(a) = a.goes()", "var b : Box"] {
        let (home, _) = across_a_build(
            &format!("import \"lib.jar\"; {own}"),
            "expect error import \"lib.jar\"",
        );
        assert_eq!(home.read("before.sub"), home.read("after.sub"));
    }
}

#[test]
fn a_rebuilt_jar_renews_the_classes_of_a_saved_session() {
    let (home, _) = across_a_build("import \"lib.jar\"", "show A");
    let script = r#"load "before.sub"; import "lib.jar"; expect fails subtype A <: Old
        expect well-typed check a : A |- a.boxed().get().comes(); expect error check a : A |- a.goes()"#;
    run(&home, script);
}

#[test]
fn a_jar_that_is_as_it_was_changes_nothing() {
    let home = home_with_java();
    run(
        &home,
        r#"import "zoo.jar"; sig z : Cat; save "once.sub"; import "zoo.jar"; save "twice.sub""#,
    );
    assert_eq!(home.read("once.sub"), home.read("twice.sub"));
}

#[test]
fn a_jar_from_before_a_reset_has_no_say_in_a_loaded_session() {
    let (home, object) = (home_with_layers(), "Ljava/lang/Object;");
    home.write("old.jar", jar(&[("k/Kid", object, &["old()I"])]));
    home.write("new.jar", jar(&[("k/Kid", object, &["young()I"])]));
    let script = r#"import "old.jar"; save "s.sub"; reset; import "new.jar"; reset; load "s.sub"; import "C.class"
        check k : Kid |- k.old()"#;
    assert_eq!(run(&home, script).objects().last().unwrap()["verdict"], "well-typed");
}
