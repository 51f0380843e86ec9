use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use subtyper::Session;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_subtyper");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn scripts_in(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// The JSON of the last command.
pub fn ask(session: &mut Session, script: &str) -> Value {
    serde_json::from_str(session.run(script).last().unwrap().json()).unwrap()
}

/// The JSON of the last command, in a new session with no time limit; the others must succeed.
pub fn answer(script: &str) -> Value {
    let replies = Session::new().run(&format!("timeout off; {script}"));
    let (last, others) = replies.split_last().unwrap();
    others.iter().for_each(|reply| assert!(!reply.failed(), "{}", reply.text()));
    serde_json::from_str(last.json()).unwrap()
}

pub fn strings(value: &Value) -> Vec<&str> {
    value.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

pub fn nest(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn objects(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn verdicts(&self) -> String {
        self.objects()
            .iter()
            .map(|object| object["verdict"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    }
}

/// A folder that is the program's home and working directory.
pub struct Home(tempfile::TempDir);

impl Home {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env("HOME", self.path("")).env_remove("XDG_DATA_HOME");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        finish(self.command(PROGRAM).args(args), input.as_ref())
    }

    /// Runs a shell line in which `$0` is the program.
    pub fn shell(&self, line: &str) -> Run {
        finish(self.command("sh").args(["-c", line, PROGRAM]), &[])
    }

    pub fn json(&self, script: impl AsRef<[u8]>) -> Run {
        self.run(&["--json"], script)
    }
}

pub fn finish(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap_or(-1),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}
