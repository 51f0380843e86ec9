//! Damaged files and failed writes lose nothing.

use crate::support::{Home, root};

const RESUME: &str = ".local/share/subtyper/resume.sub";

/// A home with the same session in `work.sub` and in the resume file, which `damage` then changes.
#[cfg(target_os = "linux")]
fn damaged(damage: impl Fn(&str) -> String) -> Home {
    let home = Home::new();
    home.run(
        &[
            "-e",
            "order a <= b <= c/1, d <= c(a); sig f : a -> b; sig g : b -> a; save \"work.sub\"",
        ],
        "",
    );
    home.write(RESUME, damage(&home.read("work.sub")));
    home
}

#[cfg(target_os = "linux")]
#[test]
fn a_damaged_resume_file_is_kept_and_recovered_and_wipes_nothing() {
    let cut = |text: &str| text[..text.len() - 6].to_owned();
    let damages: [&dyn Fn(&str) -> String; 4] = [
        &cut,
        &|text| text.replace("sig g", "sig ("),
        &|text| text.replace("d <= c(a)", "d <= c(").replace("sig g : b -> a\n", ""),
        &|text| text.replace("sig g : b -> a", "reset"),
    ];
    for damage in damages {
        let home = damaged(damage);
        let before = home.read("work.sub");
        let run = home.run(&["--resume", "-e", "show sigs; subtype a <= b; save \"work.sub\""], "");
        assert_eq!(
            (run.status, run.out.as_str()),
            (1, "sig f : a -> b\nholds: a ≤ b\n"),
            "{}",
            run.err
        );
        let aside = run.err.split("is kept as ").nth(1).unwrap().lines().next().unwrap();
        assert_eq!(std::fs::read_to_string(aside).unwrap(), home.read(RESUME));
        assert_eq!(home.read("work.sub"), before);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn with_nothing_to_resume_save_replaces_nothing() {
    let home = damaged(str::to_owned);
    assert_eq!(home.json("resume; check f(x)").verdicts(), "ok well-typed");
    std::fs::remove_file(home.path(RESUME)).unwrap();
    assert_eq!(home.run(&["--resume", "-e", "save \"work.sub\""], "").status, 1);
    assert_eq!(
        home.run(&["--resume", "-e", "save \"new.sub\"; type a; save \"new.sub\""], "").status,
        0
    );
    assert!(home.read("work.sub").contains("sig f"));
}

#[test]
fn each_stored_format_opens_and_is_saved_as_it_was() {
    for format in 1..=4 {
        let name = &format!("session-format-{format}.sub");
        let (home, stored) =
            (Home::new(), std::fs::read_to_string(root().join("tests/stored").join(name)).unwrap());
        home.write(name, &stored);
        assert_eq!(home.run(&[], format!("load {name}\nsave \"{name}\"")).status, 0);
        assert_eq!(home.read(name), stored);
    }
}

#[cfg(unix)]
#[test]
fn a_dangling_link_stays_a_link() {
    let home = Home::new();
    std::os::unix::fs::symlink("target.sub", home.path("link.sub")).unwrap();
    assert_eq!(home.json("type nat; save \"link.sub\"").verdicts(), "ok ok");
    assert!(home.path("link.sub").is_symlink() && home.read("target.sub").contains("type nat"));
}

#[test]
fn converted_line_ends_are_no_edit() {
    let home = Home::new();
    for name in ["o.svg", "o.dot", "o.tex"] {
        let export = format!("order a <= b; export order \"{name}\"");
        home.json(&export);
        home.write(name, home.read(name).replace('\n', "\r\n"));
        assert_eq!(home.json(&export).verdicts(), "ok ok");
    }
}

#[test]
fn reload_forgets_what_the_script_declared_and_keeps_the_rest() {
    let (home, mut session) = (Home::new(), subtyper::Session::new());
    let path = home.path("s.sub").display().to_string();
    let mut text = |script: &str| session.run(script).last().unwrap().text().to_owned();
    home.write("s.sub", "order a <= b; type gone; sig f : a");
    text(&format!("type before; load \"{path}\"; sig g : b; sig h : gone; type undone; undo"));
    home.write("s.sub", "order b <= a");
    assert!(text("reload").contains("`sig h : gone`"));
    assert_eq!(text("show sigs") + &text("show types"), "sig g : b\ntype before\ntype b\ntype a\n");
    home.write("s.sub", "order a <= b <= a");
    assert!(text("reload").contains("nothing was changed"));
    assert!(text("subtype b <= a").starts_with("holds"));
    assert_eq!(text("undo; show sigs"), "sig f : a\nsig g : b\nsig h : gone\n");
    home.write("s.sub", "type b");
    assert_eq!(text("reload; show types"), "type before\ntype b\n");
}

#[test]
fn colour_reaches_the_usage_text() {
    let coloured = |args: &[&str]| Home::new().run(args, "").out.contains('\x1b');
    assert!(coloured(&["--color", "always", "--help"]) && !coloured(&["--help"]));
}
