//! Notes on new names in an `order` that may not have been meant.

use super::run::Change;
use super::written::bare_name;
use crate::answer::Note;
use crate::query::present::describe;
use crate::syntax::spelled_like;
use crate::syntax::tree::{Chain, Member};
use crate::types::Dir;

/// Types up to which a new name is compared with all the others.
const COMPARED: usize = 200;

/// Notes on new names that may be slips. The first `known` slots are the old types'.
pub fn note_slips(change: &mut Change, chains: &[Box<Chain<Member>>], known: usize) {
    let (alphabet, call) = (&change.env.alphabet, change.call);
    if change.new_types.is_empty() || change.new_types.len() > COMPARED {
        return;
    }
    let mut notes = Vec::new();
    let bare = |member: &Member| match member {
        Member::Type(_) => alphabet.find(call.text(bare_name(change, member)?)),
        Member::Shaped(_) => None,
    };
    for (low, high) in chains
        .iter()
        .flat_map(|chain| chain.pairs())
        .filter_map(|(low, high)| bare(low).zip(bare(high)))
    {
        let is_lone = alphabet.neighbours(low, Dir::Up).len() == 1;
        if low.index() >= known
            && high.index() < known
            && is_lone
            && alphabet.arity(low) == 0
            && alphabet.arity(high) > 0
        {
            notes.push(Note::NoArgument(
                alphabet.name(low).clone(),
                describe::shape(alphabet, high),
            ));
        }
    }
    change.made.notes.extend(notes);
    for name in change.new_types.iter().map(|&con| alphabet.name(con)) {
        // `k1` and `k2` are a series, and `Cat` and `Bat` two words.
        let letters = |name: &str| {
            let mut letters: Vec<char> =
                name.chars().filter(|c| !c.is_ascii_digit()).flat_map(char::to_lowercase).collect();
            letters.sort_unstable();
            letters
        };
        let is_series = |other: &str| {
            name.contains(|c: char| c.is_ascii_digit()) && letters(other) == letters(name)
        };
        let is_slip = |other: &&str| {
            !is_series(other) && (letters(other) == letters(name) || name.chars().count() > 5)
        };
        let old = alphabet
            .iter()
            .take_while(|con| con.index() < known && known <= COMPARED)
            .map(|con| &**alphabet.name(con));
        if let Some(longer) = alphabet.ending_in(name).min().map(|con| alphabet.name(con).clone()) {
            let command = call
                .with_names(|node| (call.text(node.head()) == &**name).then(|| longer.to_string()));
            change.made.notes.push(Note::Hides(name.clone(), longer, command));
        } else if let Some(meant) = spelled_like(name, old.filter(is_slip)) {
            change.made.notes.push(Note::SimilarType(name.clone(), meant));
        }
    }
}
