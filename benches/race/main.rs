//! `cargo bench`: the engine beside Figure 1 and Z3, its growth, programs beside their compilers,
//! Java and Prolog as they are written, and its latencies.
//!
//! Times are of the whole process, best of five. `SEED` picks other problems, and `TABLE` one table by
//! its name in `main`.

#![expect(clippy::print_stdout, reason = "a benchmark's report is its output")]

mod expressions;
mod problems;
mod programs;
mod slips;
mod z3;

use std::process::Command;
use std::time::Instant;

use problems::Problem;
use serde_json::Value;

const PROGRAM: &str = env!("CARGO_BIN_EXE_subtyper");

type Family = fn(&mut fastrand::Rng, usize) -> Problem;

/// The best time in seconds, and the last answer.
fn run(script: &str, runs: usize) -> (f64, Value) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), script).unwrap();
    let once = |_| {
        let start = Instant::now();
        let output = Command::new(PROGRAM).arg("--json").arg(file.path()).output().unwrap();
        (start.elapsed().as_secs_f64(), output)
    };
    let (seconds, output) = (0..runs).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    assert!(output.status.success());
    (
        seconds,
        serde_json::from_str(String::from_utf8(output.stdout).unwrap().lines().last().unwrap())
            .unwrap(),
    )
}

/// The engine's time, and whether it found a solution.
fn engine(problem: &Problem) -> (f64, bool) {
    let (seconds, answer) = run(&problem.script(""), 5);
    assert_ne!(answer["verdict"], "unknown");
    let solvable = answer["verdict"] == "solvable" || answer["verdict"] == "well-typed";
    assert_eq!(problem.solvable.unwrap_or(solvable), solvable);
    (seconds, solvable)
}

/// Needs GNU time.
fn megabytes(script: &str) -> Option<u64> {
    let file = tempfile::NamedTempFile::new().ok()?;
    std::fs::write(file.path(), script).ok()?;
    let output = Command::new("/usr/bin/time")
        .args(["-f", "%M", PROGRAM, "--json"])
        .arg(file.path())
        .output()
        .ok()?;
    Some(String::from_utf8(output.stderr).ok()?.trim().parse::<u64>().ok()? / 1024)
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.1} ms", seconds * 1e3)
}

fn race(seed: u64) {
    println!("| Problem | Engine | Figure 1 | Z3 | Z3 / engine |\n|---|--:|--:|--:|--:|");
    let races: [(&str, Family, usize); 11] = [
        ("list of 2", problems::list, 2),
        ("list of 3", problems::list, 3),
        ("closed term, 10,000 symbols", problems::closed_term, 10_000),
        ("with shared variables", problems::open_term, 10_000),
        ("with one fault", problems::faulty_term, 10_000),
        ("list of 5,000", problems::list, 5_000),
        ("30 parameters over 4,000 classes", problems::hierarchy, 30),
        ("3-SAT, 175 variables", problems::three_sat, 175),
        ("solution 30,030 deep", problems::deep, 6),
        ("only infinite solutions", problems::endless, 4),
        ("solution with 2^60 leaves", problems::doubling, 60),
    ];
    for (name, family, size) in races {
        let problem = family(&mut fastrand::Rng::with_seed(seed), size);
        let (ours, solvable) = engine(&problem);
        let (traced, trace) = run(&problem.script("trace "), 1);
        let figure1 = if trace["truncated"] == true {
            "out of reach".to_owned()
        } else {
            milliseconds(traced)
        };
        let system = || {
            problem.query.strip_prefix("check").map_or_else(
                || problem.query["solve ".len()..].split(", ").map(String::from).collect(),
                |term| {
                    serde_json::from_value::<Vec<String>>(
                        run(&format!("{}ineq{term}", problem.declarations()), 1).1["system"].take(),
                    )
                    .unwrap()
                },
            )
        };
        let theirs =
            problem.depth.and_then(|depth| z3::seconds(&problem, &system(), depth, solvable));
        let (theirs, ratio) = theirs
            .map(|theirs| (milliseconds(theirs), format!("{:.0}", theirs / ours)))
            .unwrap_or(("-".into(), "-".into()));
        println!("| {name} | {} | {figure1} | {theirs} | {ratio} |", milliseconds(ours));
    }
}

fn growth(seed: u64) {
    println!("\n| Family | 10,000 | 100,000 | Ratio | Memory |\n|---|--:|--:|--:|--:|");
    let families: [(&str, Family); 6] = [
        ("closed term", problems::closed_term),
        ("with shared variables", problems::open_term),
        ("with one fault", problems::faulty_term),
        ("list", problems::list),
        ("type as deep as the term", problems::nested),
        ("parameters over 4,000 classes", problems::hierarchy),
    ];
    for (name, family) in families {
        let problems =
            [10_000, 100_000].map(|size| family(&mut fastrand::Rng::with_seed(seed), size));
        let [small, large] = problems.each_ref().map(|problem| engine(problem).0);
        let memory =
            megabytes(&problems[1].script("")).map_or("-".to_owned(), |peak| format!("{peak} MB"));
        println!(
            "| {name} | {} | {} | {:.1} | {memory} |",
            milliseconds(small),
            milliseconds(large),
            large / small
        );
    }
}

/// The time that a compiler takes to accept `source`, if it is installed.
fn compile(command: &[&str], file: &str, source: &str) -> Option<f64> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), source).unwrap();
    let start = Instant::now();
    let output = Command::new(command[0])
        .args(&command[1..])
        .arg(file)
        .current_dir(&folder)
        .output()
        .ok()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(start.elapsed().as_secs_f64())
}

fn compilers(seed: u64) {
    println!(
        "\n| Program | A tenth | Whole | Memory | Compiler | Compiler / whole |\n|---|--:|--:|--:|--:|--:|"
    );
    let rng = || fastrand::Rng::with_seed(seed);
    let row = |name: &str,
               [[tenth, _], [script, source]]: [programs::Both; 2],
               command: &[&str],
               file: &str| {
        let (ours, theirs) = (run(&script, 5).0, compile(command, file, &source));
        let memory = megabytes(&script).map_or("-".to_owned(), |peak| format!("{peak} MB"));
        let theirs = theirs.map_or("- | -".to_owned(), |theirs| {
            format!("{} | {:.0}", milliseconds(theirs), theirs / ours)
        });
        println!(
            "| {name} | {} | {} | {memory} | {theirs} |",
            milliseconds(run(&tenth, 5).0),
            milliseconds(ours)
        );
    };
    let javac = ["javac", "-proc:none", "-XDshould-stop.ifNoError=FLOW"];
    row(
        "3,000 calls into 3,700 Java classes",
        [300, 3_000].map(|calls| programs::java(&mut rng(), calls)),
        &javac,
        "Main.java",
    );
    for (name, order) in [
        ("10,000 ML definitions", ""),
        ("with an order", "order nat <= int, list <= set/1"),
        ("with a least and a greatest type", "order bot <= 'a <= top"),
    ] {
        row(
            name,
            [1_000, 10_000].map(|count| programs::ml(&mut rng(), count, order)),
            &["ocamlc", "-i"],
            "main.ml",
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let files = [1_000, 10_000].map(|count| {
        let [_, source] = programs::ml(&mut rng(), count, "");
        let path = folder.path().join(format!("{count}.ml"));
        std::fs::write(&path, &source).unwrap();
        [format!("consult \"{}\"", path.display()), source]
    });
    row("OCaml's own file of them", files, &["ocamlc", "-i"], "main.ml");
}

/// Both sides read the JDK for themselves.
fn java(seed: u64) {
    println!(
        "\n| Java expressions | Ours | Memory | javac | javac / ours |\n|---|--:|--:|--:|--:|"
    );
    let javac = ["javac", "-proc:none", "-nowarn", "-XDshould-stop.ifNoError=ATTR"];
    for count in [1, 3_000] {
        let [script, source] = expressions::java(&mut fastrand::Rng::with_seed(seed), count);
        let Some(theirs) = compile(&javac, "Main.java", &source) else { return };
        row(&count.to_string(), &script, theirs);
    }
}

/// SWI-Prolog only loads the modules that we check.
fn prolog(seed: u64) {
    let Some(library) = slips::library() else { return };
    let files = slips::modules(&library);
    let load = |_| {
        let start = Instant::now();
        assert!(
            Command::new("swipl").args(["-g", "halt"]).args(&files).status().unwrap().success()
        );
        start.elapsed().as_secs_f64()
    };
    let theirs = (0..5).map(load).fold(f64::INFINITY, f64::min);
    println!("\n| Prolog files | Ours | Memory | swipl | swipl / ours |\n|---|--:|--:|--:|--:|");
    let script: String =
        files.iter().map(|file| format!("consult \"{}\"\nreset\n", file.display())).collect();
    row(&files.len().to_string(), &script, theirs);
    slips::unchanged(&library);
    slips::swapped(&library, &mut fastrand::Rng::with_seed(seed), 1_000);
}

fn row(name: &str, script: &str, theirs: f64) {
    let ours = run(script, 5).0;
    let memory = megabytes(script).map_or("-".to_owned(), |peak| format!("{peak} MB"));
    println!(
        "| {name} | {} | {memory} | {} | {:.0} |",
        milliseconds(ours),
        milliseconds(theirs),
        theirs / ours
    );
}

fn latencies(seed: u64) {
    println!("\n| Step | Time |\n|---|--:|");
    println!(
        "| start to first answer | {} |",
        milliseconds(run("order K <= L; sig f : L -> L; check f(x)", 30).0)
    );
    let mut session = subtyper::Session::new();
    session.run(&problems::hierarchy(&mut fastrand::Rng::with_seed(seed), 1).declarations());
    session.run("type everything/1");
    // The costliest kinds: each is checked against every type in the session.
    for change in ["type c0/1", "order c0 <= everything", "reset"] {
        let start = Instant::now();
        session.run(&format!("{change}; undo\n").repeat(1_000));
        println!(
            "| `{change}` and `undo`, among 4,000 types | {:.3} ms |",
            start.elapsed().as_secs_f64()
        );
    }
}

fn main() {
    // `cargo test --benches` only wants to know that it starts.
    if std::env::args().any(|argument| argument == "--bench") {
        let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
        let only = std::env::var("TABLE").ok();
        let tables = [
            ("race", race as fn(u64)),
            ("growth", growth),
            ("compilers", compilers),
            ("java", java),
            ("prolog", prolog),
            ("latencies", latencies),
        ];
        for (name, table) in tables {
            if only.as_deref().is_none_or(|only| only == name) {
                table(seed);
            }
        }
    }
}
