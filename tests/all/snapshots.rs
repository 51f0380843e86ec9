//! What users read. A new test is a new script in `tests/scripts/`.

use crate::support::{Home, root, scripts_in};

fn name(path: &std::path::Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

#[test]
fn scripts() {
    for path in scripts_in("tests/scripts") {
        let home = Home::new();
        home.write("script.sub", std::fs::read(&path).unwrap());
        let run = home.run(&["--demo", "script.sub"], "");
        assert_eq!((run.status, run.err.as_str()), (0, ""), "{}", path.display());
        insta::assert_snapshot!(name(&path), run.out);
    }
}

#[test]
fn lessons_are_built_in() {
    for path in scripts_in("session-examples") {
        let home = Home::new();
        let run = home.run(&["-e", &format!("example {}", name(&path))], "");
        // An error may cite an earlier line, by the name of its file.
        let file = format!("{}.sub", name(&path));
        home.write(&file, std::fs::read(&path).unwrap());
        assert_eq!(run, home.run(&["--demo", &file], ""));
        assert_eq!((run.status, run.err.as_str()), (0, ""), "{}", path.display());
        insta::assert_snapshot!(format!("lesson_{}", name(&path)), run.out);
    }
}

/// Each block of prompts in the README and the manual is one session, shown as it runs.
#[test]
fn transcripts_in_the_docs_are_true() {
    let mut count = 0;
    for path in scripts_in("docs").into_iter().chain([root().join("README.md")]) {
        let text = std::fs::read_to_string(&path).unwrap();
        for block in
            text.split("```subtyper\n").skip(1).map(|rest| rest.split("```").next().unwrap())
        {
            let home = Home::new();
            home.write(
                "s.sub",
                block
                    .lines()
                    .filter_map(|line| line.strip_prefix("> ").or(line.strip_prefix(". ")))
                    .collect::<Vec<_>>()
                    .join("\n"),
            );
            assert_eq!(home.shell(r#""$0" --echo < s.sub 2>&1"#).out, block, "{}", path.display());
            count += 1;
        }
    }
    assert!(count >= 2);
}

#[test]
fn every_command_has_help_whose_example_runs() {
    let overview = Home::new().run(&["-e", "help"], "").out;
    let topics: Vec<&str> =
        overview.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    let grammar = std::fs::read_to_string(root().join("src/syntax/token.rs")).unwrap();
    let commands = grammar.rsplit_once("commands:").unwrap().1.split(';').next().unwrap();
    for command in commands.split('"').skip(1).step_by(2).filter(|word| *word != "exit") {
        assert!(topics.contains(&command), "{command}");
    }
    for topic in topics.into_iter().filter(|topic| !["keys", "resume", "import"].contains(topic)) {
        let home = Home::new();
        let help = home.run(&["-e", &format!("help {topic}")], "").out;
        let example = help.split_once("Example:\n").unwrap().1;
        let run = home.run(&[], example);
        assert_eq!((run.status, run.err.as_str()), (0, ""), "{topic}");
    }
}

/// `use` does not show what its script answers, so a slip in one would go unseen.
#[test]
fn every_line_of_a_library_runs_without_a_note() {
    for path in scripts_in("src/libraries") {
        let run = Home::new().run(&[path.to_str().unwrap()], "");
        assert_eq!((run.status, run.err.as_str()), (0, ""), "{}", path.display());
        assert!(!run.out.contains("note:"), "{}", run.out);
    }
}
