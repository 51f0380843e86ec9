//! A refusal in words, before it is laid out. `render` words ours, and each language its own.

pub const UNCHANGED: &str = "nothing was changed";

#[derive(Clone, Debug, Default)]
pub struct Wording {
    pub message: String,
    /// What to say at the marked place.
    pub label: String,
    pub notes: Vec<String>,
}

impl Wording {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub fn note(self, note: impl Into<String>) -> Self {
        self.maybe(Some(note))
    }

    pub fn maybe(mut self, note: Option<impl Into<String>>) -> Self {
        self.notes.extend(note.map(Into::into));
        self
    }

    pub fn unchanged(self) -> Self {
        self.note(UNCHANGED)
    }

    /// Everything in one string.
    pub fn flat(&self) -> String {
        let parts = [&self.message, &self.label].into_iter().chain(&self.notes);
        parts.filter(|part| !part.is_empty()).map(String::as_str).collect::<Vec<_>>().join("; ")
    }
}
