//! The flags. The help text, the shell completions and the man page all come from here.

use std::path::PathBuf;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, ValueHint};

use crate::session::parse_timeout;
use crate::watch;

const AFTER_HELP: &str = "\
With no file and no -e, subtyper opens the prompt on a terminal, and otherwise reads standard input. \
At the prompt, `help` lists the commands and `example tour` is a first lesson.

Exit status: 0; 1 if a command was in error, an `expect` failed or a checked file has an error; 2 for a wrong call or an unreadable file.

Environment: SUBTYPER_HISTORY moves the history file, or if empty turns it off. NO_COLOR or CLICOLOR=0 turns colour off, and CLICOLOR_FORCE=1 turns it on.";

#[derive(Clone, Copy)]
pub struct Timeout(pub Option<watch::Timeout>);

fn timeout(text: &str) -> Result<Timeout, &'static str> {
    parse_timeout(text).map(Timeout).ok_or("expected a number of seconds above 0, or `off`")
}

/// Explore type systems that combine subtyping with parametric polymorphism
#[derive(Parser)]
#[command(name = "subtyper", version, after_help = AFTER_HELP, args_override_self = true, max_term_width = 100)]
pub struct Flags {
    /// Scripts to run, and ML or Prolog files or folders of them to check, in order; `-` is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Run a command, after the files; may be repeated
    #[arg(short = 'e', long = "execute", value_name = "COMMAND", allow_hyphen_values = true)]
    pub commands: Vec<String>,

    /// Open the prompt afterwards
    #[arg(short, long)]
    pub interactive: bool,

    /// Print one JSON object for every command
    #[arg(long)]
    pub json: bool,

    /// The time limit of one query, or `off` [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = timeout)]
    pub timeout: Option<Timeout>,

    /// Fail on any report on a program, a warning too
    #[arg(long)]
    pub deny_warnings: bool,

    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    pub color: ColorChoice,

    /// Write symbols and diagrams in ASCII
    #[arg(long)]
    pub ascii: bool,

    /// Show each command of a script before its answer
    #[arg(long)]
    pub echo: bool,

    /// Present the files as a lesson: comments are narration, and each command runs on Enter
    #[arg(long, requires = "files")]
    pub demo: bool,

    /// Start from the declarations of the last prompt
    #[arg(long)]
    pub resume: bool,

    /// Run a script, and run it afresh whenever it is saved
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["interactive", "demo"])]
    pub watch: Option<PathBuf>,

    /// Seed the exercises that name no seed
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,

    /// Print completions for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,

    /// Print the man page
    #[arg(long, exclusive = true)]
    pub man: bool,
}

impl Flags {
    /// This process's flags. If they are wrong, or ask for help, it says so and exits.
    pub fn read() -> Self {
        // The usage text is written while the flags are parsed, so `--color` is looked for first.
        let words: Vec<String> = std::env::args_os()
            .map(|word| word.to_string_lossy().into_owned())
            .take_while(|word| word != "--")
            .collect();
        let values = words.windows(2).filter_map(|pair| {
            if pair[0] == "--color" { Some(&*pair[1]) } else { pair[1].strip_prefix("--color=") }
        });
        let color = values
            .filter_map(|value| value.parse::<ColorChoice>().ok())
            .next_back()
            .unwrap_or_default();
        Self::from_arg_matches(&Self::command().color(color).get_matches())
            .unwrap_or_else(|error| error.exit())
    }

    /// The shell completions or the man page, if one is asked for.
    pub fn generated(&self) -> Option<String> {
        let mut bytes = Vec::new();
        match self.completions {
            Some(shell) => {
                clap_complete::generate(shell, &mut Self::command(), "subtyper", &mut bytes)
            }
            None if self.man => clap_mangen::Man::new(Self::command()).render(&mut bytes).ok()?,
            None => return None,
        }
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }
}
