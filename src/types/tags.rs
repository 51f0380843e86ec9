//! Tags and flat tuples as ordinary types.
//!
//! A type of tags is a record turned round. Each tag has a constructor and a fixed place in a tree of forks,
//! as a label has in `records`. Where the type lacks a tag, the tree has `[ | ]`, which is below every fork and
//! tag; so fewer tags lie below more. An *open* type admits any other tag, and has `[>]` there, which is above
//! them all. A tag with an argument and one without are different tags, even under one name.

use super::facts::Facts;
use super::records::EMPTY_RECORD;
use super::{Con, Dir, Nature, Ty, Types};

/// No command can spell these names, nor those of the tags and the tuples.
pub const NO_TAGS: &str = "[ | ]";
pub const ANY_TAGS: &str = "[>]";
pub const TAG_FORK: &str = "[,]";

/// The name of the constructor for a tag, which starts with its backquote.
pub fn tag_name(tag: &str, has_argument: bool) -> String {
    format!("[{tag}{}]", if has_argument { " of _" } else { "" })
}

pub fn tuple_name(length: usize) -> String {
    vec!["_"; length].join(" * ")
}

impl Facts {
    pub fn is_tag_part(&self, con: Con) -> bool {
        matches!(self.nature(con), Nature::NoTags | Nature::AnyTags | Nature::TagFork | Nature::Tag)
    }

    /// Whether it is a part of records or of tags, and so no type on its own.
    pub fn is_tree_part(&self, con: Con) -> bool {
        self.is_record_part(con) || self.is_tag_part(con)
    }

    /// Whether notation has brought it in, and no command has named it.
    pub fn is_implied(&self, con: Con) -> bool {
        self.is_tree_part(con) || self.nature(con) == Nature::Tuple
    }

    /// The facts that a constructor has by its nature, each as its lower and its upper side.
    pub fn implied_facts(&self, con: Con) -> impl Iterator<Item = (Con, Con)> + use<> {
        let (below, above) = match self.nature(con) {
            Nature::Fork | Nature::Label => (None, self.find(EMPTY_RECORD)),
            Nature::TagFork | Nature::Tag => (self.find(NO_TAGS), self.find(ANY_TAGS)),
            _ => (None, None),
        };
        above.map(|high| (con, high)).into_iter().chain(below.map(|low| (low, con)))
    }

    /// How many constructors are implied, and how many facts they have.
    pub fn implied_counts(&self) -> [usize; 2] {
        let records = self.record_parts();
        if self.idiom.is_none() {
            return [records, records.saturating_sub(1)];
        }
        let tags = self.find(NO_TAGS).map_or(0, |least| self.neighbours(least, Dir::Up).len());
        [self.len() - self.named().count(), records.saturating_sub(1) + 2 * tags]
    }

    /// The tag that `con` stands for, if it does.
    pub fn tag(&self, con: Con) -> Option<&str> {
        let name = self.name(con);
        (self.nature(con) == Nature::Tag).then(|| name[1..].split([' ', ']']).next())?
    }

    /// The type with these `cases`, each a tag's constructor with its argument. `None` if tags are not declared.
    pub fn tagged(&self, types: &mut Types, cases: &[Ty], is_open: bool) -> Option<Ty> {
        let others = self.find(if is_open { ANY_TAGS } else { NO_TAGS })?;
        super::records::tree(types, self.find(TAG_FORK)?, others, cases)
    }

    /// The cases of a type of tags, and whether it is open.
    pub fn cases(&self, types: &Types, tagged: Ty) -> (Vec<Ty>, bool) {
        let (mut cases, mut is_open) = (Vec::new(), false);
        let mut stack = vec![(tagged, 0)];
        while let Some((part, depth)) = stack.pop() {
            match (types.head(part).map(|con| self.nature(con)), types.args(part)) {
                (Some(Nature::TagFork), &[left, right]) if depth < u64::BITS => {
                    stack.extend([(right, depth + 1), (left, depth + 1)])
                }
                (Some(Nature::Tag), _) => cases.push(part),
                (Some(Nature::AnyTags), _) => is_open = true,
                _ => {}
            }
        }
        (cases, is_open)
    }
}
