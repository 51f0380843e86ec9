//! `import`. Most tests read the tiny JDK in `tests/java/`; those that need a real one are ignored.

use crate::support::{Home, PROGRAM, Run, finish, root};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(root().join("tests/java").join(name)).unwrap()
}

/// A home with the tiny JDK and `zoo.jar`.
pub fn home_with_java() -> Home {
    let home = Home::new();
    for name in ["jdk/jmods/java.base.jmod", "zoo.jar"] {
        home.write(name, fixture(name));
    }
    home
}

fn run(home: &Home, jdk: &str, flag: &str, script: &str) -> Run {
    finish(home.command(PROGRAM).env("JAVA_HOME", jdk).env("PATH", "").arg(flag), script.as_bytes())
}

const QUESTIONS: &str = r#"
expect holds subtype Cage<Cat> <: Cage<? extends Animal>
expect fails subtype Cage<Cat> <: Cage<Animal>
expect holds subtype Cat <: Comparable<? super Cat>
expect well-typed check cats : Cage<Cat> |- cats.map(c -> c.name.length()).all().get(0)
expect well-typed check cats : Cage<Cat> |- cats.map(Cat::toString) : Cage<String>
expect well-typed check tom : Cat |- Cage.largest(Cage.of(tom, tom, tom))
expect well-typed check new Cage<>() : Cage<Cat>
expect well-typed check Cage.weigh(Integer.MAX_VALUE)
expect ill-typed check Cage.weigh("heavy")
expect ill-typed check cage : Cage<? extends Animal>, tom : Cat |- cage.put(tom)
expect ill-typed check cage : Cage<? super Cat> |- cage.get().name
expect ill-typed check cages : Cage<Cage<Cat>> |- Cage.largest(cages)
expect error check cats : Cage<Cat> |- cats.gte()
expect error check cats : Cage<Cat> |- (Animal) cats.get()
expect error Cage<? extends Animal> cage = new Cage<Cat>();
expect error import static zoo.Cage.of;
expect ill-typed check cats : Cage<Cat> |- cats.map((a, b) -> a)
check cats : Cage<? extends Cat> |- cats.get().name.length()
why
check tom : Cat |- Cage.of(tom).put("a dog")
check tom : Cat |- Cage.of(tom).put(tom)
expect well-typed check basket : Basket |- basket.visitors() : List<Cat>
expect ill-typed check basket : Basket |- Cage.of(basket.oldest()).get() : String
expect ill-typed check cats : Cage<Cat> |- cats.alone() : Cat
expect ill-typed check cats : Cage<Cat> |- cats.map(Cat::toString) : Cage<Cat>
expect ill-typed check names : Cage<String> |- names.map(Cat::toString)
check ages : Cage<int> |- ages.get()
check ages : Cage<int[]> |- ages.get()
expect error check cats : Cat[] |- cats[0]
check tom : Cat |- Cage.of(tom)
check tom : Cat |- Cage.of(Cage.of(tom))
show Cage
"#;

#[test]
fn a_jar_is_imported_and_its_terms_are_explained() {
    let run = run(&home_with_java(), "jdk", "--echo", &format!("import \"zoo.jar\"{QUESTIONS}"));
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    insta::assert_snapshot!(run.out);
}

#[test]
fn a_saved_import_opens_without_java() {
    let home = home_with_java();
    let first =
        run(&home, "jdk", "--json", &format!("import \"zoo.jar\"; save \"s.sub\"{QUESTIONS}"));
    std::fs::remove_file(home.path("zoo.jar")).unwrap();
    home.write("questions.sub", QUESTIONS);
    let second =
        run(&home, "", "--json", &format!("load \"s.sub\"; save \"again.sub\"{QUESTIONS}"));
    assert_eq!((first.status, second.status), (0, 0), "{}", second.out);
    assert_eq!(home.read("s.sub"), home.read("again.sub"));
    let answers = |run: &Run| {
        run.objects().into_iter().rev().take(QUESTIONS.trim().lines().count()).collect::<Vec<_>>()
    };
    assert_eq!(answers(&first), answers(&second));
}

#[test]
fn an_import_is_one_step() {
    let run = run(
        &home_with_java(),
        "jdk",
        "--json",
        "import \"zoo.jar\"; undo; show; redo; subtype Cat <: Animal",
    );
    assert_eq!(run.verdicts(), "ok ok ok ok holds");
    assert_eq!(run.objects()[2]["declarations"], serde_json::json!([]));
}

#[test]
fn without_a_jdk_the_error_says_how_to_name_one() {
    for jdk in ["", "nowhere"] {
        let run = run(&Home::new(), jdk, "--echo", "import java.util.*");
        assert!(run.status == 1 && run.err.contains("set `JAVA_HOME`"), "{run:?}");
    }
}

#[test]
fn a_damaged_file_is_named_and_changes_nothing() {
    let (home, mut rng) = (home_with_java(), fastrand::Rng::with_seed(1));
    let (mut script, mut names) = (String::new(), Vec::new());
    for number in 0..300 {
        let original = ["Cage.class", "zoo.jar"][number % 2];
        let mut bytes = fixture(original);
        let at = rng.usize(..bytes.len());
        if number % 3 == 0 {
            bytes.truncate(at);
        } else {
            bytes[at] = rng.u8(..);
        }
        let name = format!("{number}{original}");
        home.write(&name, bytes);
        script += &format!("import \"{name}\"; show; reset\n");
        names.push(name);
    }
    let objects = run(&home, "jdk", "--json", &script).objects();
    assert_eq!(objects.len(), 3 * names.len());
    let mut refused = 0;
    for (name, answers) in names.iter().zip(objects.chunks(3)) {
        if answers[0]["verdict"] == "error" {
            assert!(answers[0]["message"].as_str().unwrap().contains(name), "{}", answers[0]);
            assert_eq!(answers[1]["declarations"], serde_json::json!([]));
            refused += 1;
        }
    }
    assert!(refused > 150, "{refused}");
}

#[test]
fn a_newer_or_oversized_class_is_refused() {
    let home = home_with_java();
    let mut newer = fixture("Cage.class");
    newer[7] = 200;
    home.write("Newer.class", newer);
    std::fs::File::create(home.path("Huge.class")).unwrap().set_len(1 << 30).unwrap();
    let run = run(&home, "jdk", "--echo", "import \"Newer.class\"\nimport \"Huge.class\"");
    assert!(run.err.contains("Newer.class is for Java 156"), "{run:?}");
    assert!(run.err.contains("Huge.class is past the limit of 16 MB"), "{run:?}");
}

#[test]
fn a_session_with_its_own_greatest_type_and_wildcards_opens_again() {
    let script =
        "order 'a <= Top; type List(?); order A <= B; save \"s.sub\"; reset; load \"s.sub\"
        expect holds subtype List<A> <: List<? extends B>; expect error show Object";
    assert_eq!(Home::new().json(script).status, 0);
}

#[test]
#[ignore = "needs a JDK"]
fn the_jdk_gives_the_same_answers_from_its_image_and_its_jmods() {
    let (home, script) = (Home::new(), std::fs::read(root().join("tests/java/jdk.sub")).unwrap());
    let whole = home.run(&["--json"], &script);
    assert_eq!(whole.status, 0, "{}", whole.out);

    let found = home.shell(
        r#"echo "${JAVA_HOME:-$(dirname "$(dirname "$(readlink -f "$(command -v java)")")")}""#,
    );
    for part in ["lib", "jmods"] {
        let real = std::path::Path::new(found.out.trim()).join(part);
        if real.exists() {
            home.shell(&format!("mkdir only_{part} && ln -s '{}' only_{part}", real.display()));
            let partial =
                run(&home, &format!("only_{part}"), "--json", &String::from_utf8_lossy(&script));
            assert_eq!(partial.verdicts(), whole.verdicts(), "{part}");
        }
    }
}

#[test]
fn a_saved_supertype_of_only_wildcards_keeps_its_meaning() {
    let script = "type Range(?), Raw(?, ?), Plain, S
        order Range<'a> <= Raw<?, ? extends Object>, Plain <= Raw<?, ? extends Object>
        save \"s.sub\"; reset; load \"s.sub\"; expect holds subtype Range<S> <: Raw<?, ?>
        expect fails subtype Range<S> <: Raw<S, S>; expect fails subtype Plain <: Raw<S, S>";
    assert_eq!(Home::new().json(script).status, 0);
}
