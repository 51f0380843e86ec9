//! What every procedure of the engine works with.

use super::heads::HeadSets;
use crate::types::Alphabet;
use crate::watch::Watch;

pub struct Engine<'a> {
    pub(super) alphabet: &'a Alphabet,
    pub(super) watch: &'a Watch,
    pub(super) heads: HeadSets<'a>,
}

impl<'a> Engine<'a> {
    pub fn new(alphabet: &'a Alphabet, watch: &'a Watch) -> Self {
        Self { alphabet, watch, heads: HeadSets::new(alphabet) }
    }
}
