//! Records as ordinary types.
//!
//! Each label x has a constructor `{x}` of one argument, and a fixed place in a binary tree whose
//! inner nodes are *forks*. A record is that tree, with `{}` wherever it has no field. Forks and
//! labels are covariant and below `{}`, which gives subtyping by width, depth and permutation. If
//! x is the first label and y the second, `{y : τ}` is `fork({}, fork(fork({y}(τ), {}), {}))`.
//!
//! The n-th label is about 2 log n deep, so a record costs little more than its own fields, however
//! many labels there are. Every subtree reads as a record too: that of the fields in it.
//!
//! The solver can also make trees that are no record, with a label in a wrong place, say. That
//! changes no verdict. Putting `{}` for what is out of place keeps every inequation true, and
//! leaves the records that were written as they are.

use super::facts::Facts;
use super::{Con, Nature, Ty, Types};

/// No command can spell these names, nor those of the labels.
pub const EMPTY_RECORD: &str = "{}";
pub const RECORD_FORK: &str = "{,}";

/// The name of the constructor for a label.
pub fn field_name(label: &str) -> String {
    format!("{{{label}}}")
}

/// The way to the label with this number, as bits from the highest down, and its length.
///
/// It goes right k times and left once, and then by k bits to one of 2ᵏ places.
fn way_to(number: usize) -> (u64, u32) {
    let place = number as u64 + 1;
    let k = place.ilog2();
    let rights = (1 << k) - 1;
    let bits = rights << (k + 1) | (place - (1 << k));
    (bits << (63 - 2 * k), 2 * k + 1)
}

impl Facts {
    pub fn is_record_part(&self, con: Con) -> bool {
        matches!(self.nature(con), Nature::EmptyRecord | Nature::Fork | Nature::Label)
    }

    /// The constructors that were declared by name.
    pub fn named(&self) -> impl Iterator<Item = Con> + '_ {
        self.iter().filter(|&con| !self.is_implied(con))
    }

    /// How many parts of records there are. Each but one has a fact.
    pub fn record_parts(&self) -> usize {
        let Some(empty) = self.find(EMPTY_RECORD) else { return 0 };
        1 + self
            .neighbours(empty, super::Dir::Down)
            .iter()
            .filter(|&&con| self.is_record_part(con))
            .count()
    }

    pub fn is_fork(&self, con: Con) -> bool {
        matches!(self.nature(con), Nature::Fork | Nature::TagFork)
    }

    /// The label that `con` stands for, if it does.
    pub fn label(&self, con: Con) -> Option<&str> {
        let name = self.name(con);
        (self.nature(con) == Nature::Label).then(|| &name[1..name.len() - 1])
    }

    /// The record with these fields, which have distinct labels. `None` if records are not declared.
    pub fn record(&self, types: &mut Types, fields: &[(Con, Ty)]) -> Option<Ty> {
        let (empty, fork) = (self.find(EMPTY_RECORD)?, self.find(RECORD_FORK)?);
        let fields: Vec<Ty> = fields.iter().map(|&(label, ty)| types.app(label, &[ty])).collect();
        tree(types, fork, empty, &fields)
    }

    /// The labels of a record with their types, and the parameters that stand for more fields.
    pub fn fields(&self, types: &Types, record: Ty) -> (Vec<(Con, Ty)>, Vec<Ty>) {
        let (mut fields, mut others) = (Vec::new(), Vec::new());
        let mut stack = vec![(record, 0)];
        while let Some((part, depth)) = stack.pop() {
            match (types.head(part), types.args(part)) {
                (None, _) => others.push(part),
                (Some(con), &[left, right])
                    if self.nature(con) == Nature::Fork && depth < u64::BITS =>
                {
                    stack.extend([(right, depth + 1), (left, depth + 1)])
                }
                (Some(con), &[ty]) if self.is_record_part(con) => fields.push((con, ty)),
                _ => {}
            }
        }
        (fields, others)
    }
}

/// The tree with each of `labelled` in the place of its head, and `filler` everywhere else.
pub(super) fn tree(types: &mut Types, fork: Con, filler: Con, labelled: &[Ty]) -> Option<Ty> {
    let mut leaves = Vec::with_capacity(labelled.len());
    for &leaf in labelled {
        let (way, length) = way_to(types.head(leaf)?.index() - fork.index() - 1);
        leaves.push((way, length, leaf));
    }
    leaves.sort_unstable();
    let nothing = types.app(filler, &[]);
    Some(subtree(types, fork, nothing, &leaves, 0))
}

/// The tree of the `leaves` whose ways share their first `depth` steps. No way has more than 64.
fn subtree(types: &mut Types, fork: Con, nothing: Ty, leaves: &[(u64, u32, Ty)], depth: u32) -> Ty {
    match leaves {
        [] => nothing,
        &[(_, length, leaf), ..] if length == depth => leaf,
        _ => {
            let lefts = leaves.partition_point(|&(way, ..)| way >> (63 - depth) & 1 == 0);
            let left = subtree(types, fork, nothing, &leaves[..lefts], depth + 1);
            let right = subtree(types, fork, nothing, &leaves[lefts..], depth + 1);
            types.app(fork, &[left, right])
        }
    }
}
