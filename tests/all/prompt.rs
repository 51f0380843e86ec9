//! The prompt, through a real pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::support::{Home, PROGRAM, root};

/// Only a hung test waits this long.
const PATIENCE: Duration = Duration::from_secs(20);

struct Prompt {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    terminal: vt100::Parser,
    raw: Vec<u8>,
    master: Box<dyn MasterPty + Send>,
}

impl Prompt {
    fn open(home: &Home, args: &[&str]) -> Self {
        Self::open_with(home, args, &[], 80)
    }

    fn signal(&self, name: &str) {
        let id = self.child.process_id().unwrap();
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -{name} {id}")])
            .status()
            .unwrap();
    }

    fn open_with(home: &Home, args: &[&str], variables: &[(&str, &str)], cols: u16) -> Self {
        let pair =
            native_pty_system().openpty(PtySize { rows: 200, cols, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(PROGRAM);
        command.args(args);
        command.cwd(home.path(""));
        command.env_clear();
        command.env("HOME", home.path(""));
        [("TERM", "xterm")]
            .iter()
            .chain(variables)
            .for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        let (keys, terminal) = (
            pair.master.take_writer().unwrap(),
            vt100::Parser::new(200.try_into().unwrap(), cols.try_into().unwrap(), 0),
        );
        let mut prompt =
            Self { child, keys, output, terminal, raw: Vec::new(), master: pair.master };
        prompt.until(|screen| {
            screen.lines().last().is_some_and(|line| {
                line.starts_with('>')
                    || line.starts_with("working")
                    || line.starts_with("(watching")
            })
        });
        prompt
    }

    fn screen(&self) -> String {
        self.terminal.screen().contents().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    }

    fn until(&mut self, done: impl Fn(&str) -> bool) -> &mut Self {
        while !done(&self.screen()) {
            let bytes = self
                .output
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|_| panic!("the screen stays:\n{}", self.screen()));
            self.terminal.process(&bytes);
            self.raw.extend(bytes);
        }
        self
    }

    fn send(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Types `keys`, and waits until the screen ends in `ending`.
    fn see(&mut self, keys: &str, ending: &str) -> &mut Self {
        self.send(keys).until(|screen| screen.ends_with(ending))
    }

    fn leave(&mut self) -> u32 {
        self.send("\x04").child.wait().unwrap().exit_code()
    }
}

impl Drop for Prompt {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

/// A query whose least solution is millions deep.
fn endless_work() -> String {
    let clock = |period: usize| {
        format!(
            "'x <= 'y{period} <= {}stop('y{period}{}",
            "go(".repeat(period - 1),
            ")".repeat(period)
        )
    };
    format!(
        "order tick/1 <= go/1, tick <= stop/1, end <= stop; timeout off\nsolve {}\n",
        [2, 3, 5, 7, 11, 13, 17, 19].map(clock).join(", ")
    )
}

#[test]
fn a_first_session() {
    let home = Home::new();
    let mut prompt = Prompt::open(&home, &[]);
    assert!(prompt.screen().contains("example tour"));
    prompt
        .see("order K <= L\r", "new types: K, L\n>")
        .see("sig f : L -> L\rcheck f(x)\r", "x : L ⊢ f(x) : L\n>");
    prompt.see("solve <K <= α,\r", "α,\n.").see("α <= L>\r", "solvable: α ↦ K\n>");
    prompt.see("\x1b[A", "> solve <K <= α,\nα <= L>").see("\x03", "α <= L>\n>");
    assert_eq!(prompt.leave(), 0);
}

#[test]
fn completion_hints_and_brackets() {
    let home = Home::new();
    home.write("lesson.sub", "type nat; sig successor : nat -> nat");
    let mut prompt = Prompt::open(&home, &[]);
    prompt.see("lo\t\"les\t", "> load \"lesson.sub\"").see("\r", "1 signature\n>");
    prompt
        .see("check su\t(", "> check successor(  # successor : nat -> nat")
        .see("x)", "> check successor(x)");
    let row = prompt.terminal.screen().cursor_position().0;
    let cell = |column: u16| prompt.terminal.screen().cell(row, column).unwrap().clone();
    assert!(cell(2).bold() && !cell(8).bold() && cell(17).bold());
    prompt.see(" : \\alpha\t", "> check successor(x) : α");
}

#[test]
fn pasted_and_typed_ahead_lines_all_run_in_order() {
    let home = Home::new();
    let chain = |name: &str| {
        (0..300)
            .map(|number| format!("order {name}{number} <= {name}{}\r", number + 1))
            .collect::<String>()
    };
    let mut prompt = Prompt::open(&home, &[]);
    prompt.see(
        &format!("\x1b[200~{}subtype p0 <= p300\x1b[201~\r", chain("p")),
        "holds: p0 ≤ p300\n>",
    );
    prompt.see(&format!("{}subtype t0 <= t300\r", chain("t")), "holds: t0 ≤ t300\n>");
}

#[test]
fn ctrl_c_clears_a_line_or_stops_the_work_and_keeps_the_session() {
    let home = Home::new();
    home.write("slow.sub", format!("type loaded\n{}", endless_work()));
    let mut prompt = Prompt::open(&home, &[]);
    prompt.see("type mine\rcheck f(\r", "f(\n.").see("\x03", "f(\n.\n>");
    prompt.see("load \"slow.sub\"\r", "Ctrl-C stops it").see("\x03", "nothing was changed\n>");
    prompt.see("show types\r", "types\ntype mine\n>");
    prompt.see(&endless_work(), "Ctrl-C stops it").see("\x03", "unknown: interrupted\n>");
    prompt.see("subtype mine <= mine\r", "holds: mine ≤ mine\n>");
    assert!(!prompt.screen().contains("working"));
}

#[test]
fn history_and_declarations_survive_a_kill_and_a_second_prompt() {
    let home = Home::new();
    let variables = [("SUBTYPER_HISTORY", "elsewhere/history")];
    let [mut first, mut second] = [(); 2].map(|()| Prompt::open_with(&home, &[], &variables, 80));
    first.see("order a <= b\r", "a, b\n>");
    second.see("help quit\r", "  quit\n>");
    first.see("order b <= c\r", "type: c\n>");
    drop((first, second));
    assert!(home.read("elsewhere/history").ends_with("order a <= b\nhelp quit\norder b <= c\n"));
    Prompt::open(&home, &[]).see("show vars\r", "declares one\n>").leave();
    Prompt::open(&home, &["--resume"]).see("subtype a <= c\r", "holds: a ≤ c\n>");
}

#[cfg(target_os = "linux")]
#[test]
fn stored_files_open_and_another_prompts_work_is_set_aside() {
    let home = Home::new();
    let stored =
        |name: &str| std::fs::read_to_string(root().join("tests/stored").join(name)).unwrap();
    home.write(".local/share/subtyper/history", stored("history-format-1"));
    home.write(".local/share/subtyper/resume.sub", stored("session-format-1.sub"));
    Prompt::open(&home, &["--resume"]).see("\x1b[A\r", "solvable: α ↦ nat\n>").leave();
    Prompt::open(&home, &[]).see("order x <= y\r", "x, y\n>").leave();
    assert_eq!(home.read(".local/share/subtyper/previous.sub"), stored("session-format-1.sub"));
}

#[test]
fn a_home_that_cannot_be_written_is_only_a_warning() {
    let home = Home::new();
    home.write("file", "");
    let mut prompt =
        Prompt::open_with(&home, &[], &[("HOME", home.path("file").to_str().unwrap())], 80);
    prompt.see("order a <= b\rorder b <= c\rsubtype a <= c\r", "holds: a ≤ c\n>");
    assert_eq!(prompt.screen().matches("warning:").count(), 2);
    assert_eq!(prompt.leave(), 0);
}

#[test]
fn replacing_a_lesson_needs_a_yes() {
    let home = Home::new();
    home.write("lesson.sub", "# mine");
    let mut prompt = Prompt::open(&home, &[]);
    prompt.see("save \"lesson.sub\"\r", "[y/N]").see("order a <= b\r", "new types: a, b\n>");
    assert_eq!(home.read("lesson.sub"), "# mine");
    prompt.see("save \"lesson.sub\"\r", "[y/N]").see("y\r", "to lesson.sub\n>");
    assert!(home.read("lesson.sub").contains("order a <= b"));
}

#[test]
fn a_demo_waits_for_enter_and_takes_other_commands_in_between() {
    let home = Home::new();
    home.write("demo.sub", "# First.\norder a <= b\n# Second.\nsubtype a <= c\n");
    let mut prompt = Prompt::open(&home, &["--demo", "demo.sub"]);
    prompt
        .see("", "First.\n> order a <= b")
        .see("\r", "> order a <= b\nnew types: a, b\nSecond.\n> subtype a <= c");
    prompt
        .see("order b <= c\r", "> order b <= c\nnew type: c\n> subtype a <= c")
        .see("\r", "the prompt is yours.)\n>");
    assert!(prompt.screen().contains("holds: a ≤ c"));
    prompt
        .see("example tour\r", "> order nat <= int <= top, string <= top")
        .see("\x03", "the prompt is yours.)\n>");
}

#[test]
fn plain_dumb_and_narrow_terminals() {
    let home = Home::new();
    let mut dumb = Prompt::open_with(&home, &[], &[("TERM", "dumb")], 80);
    dumb.see("type a\nsolve <a <= 'x,\n'x <= a>\n", "solvable: 'x ↦ a\n>");
    assert!(!dumb.raw.contains(&0x1b));

    let mut narrow = Prompt::open_with(&home, &[], &[("NO_COLOR", "1")], 30);
    narrow.see("type a; subtype a <= a <= a <= a <= a <= missing\r", "missing`\n>");
    assert!(
        narrow.screen().contains("  | … a <= a <= a <= missing\n  |                  ^^^^^^^"),
        "{}",
        narrow.screen()
    );
    assert!(!narrow.raw.windows(4).any(|bytes| bytes == b"\x1b[0m"));
}

#[test]
fn a_bad_byte_costs_the_history_nothing() {
    let (home, old) = (Home::new(), b"#V2\ntype first\ntype caf\xe9\ntype a,\\nb");
    home.write("history", old);
    let mut prompt = Prompt::open_with(&home, &[], &[("SUBTYPER_HISTORY", "history")], 80);
    prompt
        .see("\x1b[A", "> type a,\nb")
        .see("\x03", "b\n>")
        .see("show defs\r", "makes one\n>")
        .leave();
    assert_eq!(std::fs::read(home.path("history")).unwrap(), [&old[..], b"\nshow defs\n"].concat());
}

#[test]
fn ctrl_c_stops_the_files_before_the_prompt_and_a_load_that_waits() {
    let home = Home::new();
    home.write("slow.sub", endless_work());
    home.shell("mkfifo pipe");
    let mut prompt = Prompt::open(&home, &["-i", "slow.sub"]);
    prompt
        .see("\x03", "Ctrl-D leaves.\n>")
        .see("load pipe\r", "Ctrl-C stops it")
        .see("\x03", "nothing was changed\n>");
    prompt.see("subtype end <= end\r", "holds: end ≤ end\n>");
}

#[test]
fn a_terminated_prompt_leaves_the_echo_on() {
    let home = Home::new();
    let mut prompt = Prompt::open(&home, &[]);
    let echoes = |prompt: &Prompt| {
        prompt
            .master
            .get_termios()
            .unwrap()
            .local_flags
            .iter_names()
            .any(|(name, _)| name == "ECHO")
    };
    assert!(!echoes(&prompt));
    prompt.signal("TERM");
    prompt.child.wait().unwrap();
    assert!(echoes(&prompt));
}

#[test]
fn paths_complete_without_quoting() {
    let home = Home::new();
    home.write("my $notes\\1.sub", "type a");
    Prompt::open(&home, &[])
        .see("load \"my\t", "> load \"my $notes\\1.sub\"")
        .see("\r", "1 type\n>");
}

#[test]
fn long_help_pauses_and_a_long_def_goes_on() {
    let home = Home::new();
    let mut prompt = Prompt::open(&home, &[]);
    prompt.master.resize(PtySize { rows: 24, cols: 80, ..PtySize::default() }).unwrap();
    prompt.see("help\r", "Ctrl-C stops)");
    assert!(!prompt.screen().contains("timeout"));
    prompt
        .send("\r")
        .until(|screen| screen.contains("reload") && screen.ends_with("Ctrl-C stops)"));
    prompt.see("def same(value) =\r", "=\n.").see("val\t\r", "same : 'a -> 'a\n>");
}

#[test]
fn a_demo_steps_back() {
    let home = Home::new();
    home.write("demo.sub", "order a <= b\n## Mine.\nexpect ok step solve a <= 'x\nstep\nshow\n");
    let mut prompt = Prompt::open(&home, &["--demo", "demo.sub"]);
    prompt
        .see("\r", "new types: a, b\n> step solve a <= 'x")
        .see("\r", "\n> step")
        .see("\r", "'x ↦ a\n> show");
    prompt.see("back\r", "back.)\n> step").see("\r", "'x ↦ a\n> show");
    prompt
        .see("back\rback\rback\r", "back.)\n> order a <= b")
        .see("\r", "new types: a, b\n> step solve a <= 'x");
}

#[cfg(target_os = "linux")]
#[test]
fn the_greeting_offers_work_to_resume() {
    let home = Home::new();
    Prompt::open(&home, &[]).see("order a <= b\r", "a, b\n>").leave();
    let mut prompt = Prompt::open(&home, &[]);
    assert!(prompt.screen().contains("`resume`"));
    prompt.see("type other\rresume\r", "resumed 2 types, 1 order fact\n>");
}

#[test]
fn a_watched_script_runs_afresh_on_every_save() {
    let home = Home::new();
    home.write("s.sub", "order a <= b; subtype a <= b");
    let mut prompt = Prompt::open(&home, &["--watch", "s.sub"]);
    home.write("s.sub", "order b <= a;  subtype a <= b");
    prompt
        .until(|screen| screen.starts_with("new types: b, a\nfails") && screen.ends_with("ends)"));
    assert_eq!(prompt.send("\x03").child.wait().unwrap().exit_code(), 0);
}

#[test]
fn imported_classes_and_the_methods_that_fit_complete() {
    let home = crate::java::home_with_java();
    let mut prompt = Prompt::open_with(&home, &[], &[("JAVA_HOME", "jdk")], 100);
    prompt
        .send("import \"zoo.jar\"\r")
        .until(|screen| screen.contains("adds") && screen.ends_with('>'));
    prompt.send("check c : Cag\t").until(|screen| screen.contains("c : zoo.Cage"));
    prompt.send("<Cat> |- c.ma\t").until(|screen| screen.contains("|- c.map"));
}

#[test]
fn a_watched_program_sees_a_file_that_was_missing() {
    let home = Home::new();
    home.write("main.pl", ":- [part].\na(X) :- b(X), X > 0.\n");
    let mut prompt = Prompt::open(&home, &["--watch", "main.pl"]);
    for _ in 0..2 {
        home.write("part.pl", "b(x).\n");
        prompt.until(|screen| screen.contains("ill-typed") && screen.ends_with("ends)"));
        std::fs::remove_file(home.path("part.pl")).unwrap();
        prompt.until(|screen| screen.contains("well-typed") && screen.ends_with("ends)"));
    }
}

#[test]
fn a_watched_script_sees_the_classes_that_it_imports() {
    use crate::imports::{OBJECT, class, jar};
    let home = crate::java::home_with_java();
    home.write("s.sub", "import \"lib.jar\"; import \"out\"; show A; show B");
    let mut prompt = Prompt::open_with(&home, &["--watch", "s.sub"], &[("JAVA_HOME", "jdk")], 100);
    for method in ["first", "second"] {
        home.write("lib.jar", jar(&[("p/A", OBJECT, &[&format!("{method}OfJar()I")])]));
        prompt.until(|screen| {
            screen.contains(&format!("{method}OfJar")) && screen.ends_with("ends)")
        });
        home.write("out/q/B.class", class("q/B", OBJECT, &[&format!("{method}OfFolder()I")]));
        prompt.until(|screen| {
            screen.contains(&format!("{method}OfFolder")) && screen.ends_with("ends)")
        });
    }
}
