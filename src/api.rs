//! The public API: commands in, replies out.

use crate::answer::Detail;
use crate::render::error::problem;
use crate::render::text::response;
use crate::render::{Theme, json};
use crate::session::{self, Event, Host, Place, Script};

/// Declarations, their history, and the last query.
pub struct Session(session::Session);

/// The outcome of one command.
#[derive(Clone, Debug)]
pub struct Reply {
    verdict: &'static str,
    failed: bool,
    text: String,
    json: String,
}

impl Reply {
    /// `ok`, `error`, `solvable`, `ill-typed` and so on, as in the JSON.
    pub fn verdict(&self) -> &str {
        self.verdict
    }

    /// Whether the command was in error, or an `expect` failed.
    pub fn failed(&self) -> bool {
        self.failed
    }

    /// The answer or the error for people, without colour. Its wording may change.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The object that `--json` prints.
    pub fn json(&self) -> &str {
        self.json.trim_end()
    }
}

impl Host for Vec<Reply> {
    fn event(&mut self, event: Event) {
        if let Event::Response(response) = event {
            let (out, err) = response::response(response, [Theme::default(); 2]);
            self.push(Reply {
                verdict: response.verdict().word(),
                failed: response.failed(),
                text: out + &err,
                json: json::response(response),
            });
        }
    }
}

impl Session {
    /// An empty session.
    pub fn new() -> Self {
        let mut session = session::Session::default();
        session.settings.detail = Detail::Whole;
        Self(session)
    }

    /// Runs the commands of `script`, going on after errors, and returns their replies in order.
    /// Those of a script that `load` or `example` runs come before that command's own.
    pub fn run(&mut self, script: &str) -> Vec<Reply> {
        let mut replies = Vec::new();
        if let Err(problem) =
            self.0.run(&mut Script::new(script.as_bytes()), &Place::default(), &mut replies)
        {
            let message = problem::file_report("the script", &problem).flat();
            let json =
                serde_json::json!({"line": 1, "verdict": "error", "message": message, "column": 1})
                    .to_string();
            replies.push(Reply {
                verdict: "error",
                failed: true,
                text: format!("error: {message}\n"),
                json,
            });
        }
        replies
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}
