//! What a recogniser makes of a slip.

use super::advice::Advice;

/// The rule that was broken, and the commands that may have been meant, best first.
pub struct Guess {
    pub advice: Advice,
    pub commands: Vec<String>,
}

impl Guess {
    pub fn new(advice: Advice) -> Self {
        Self { advice, commands: Vec::new() }
    }

    /// Adds commands. An `Option` serves for one that may have been too long to write.
    pub fn offering(mut self, commands: impl IntoIterator<Item = String>) -> Self {
        self.commands.extend(commands);
        self
    }
}
