//! What must hold of reading a file of ML, whatever the bytes.

use super::ending::phrases;
use super::parse::parse;

/// Panics if the parser does, or if the tokens are not pieces of the text in order.
pub fn check(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut end: u32 = 0;
    for phrase in phrases(&text) {
        for token in &phrase {
            assert!(end <= token.span.start && text.get(token.span.range()).is_some());
            end = token.span.end;
        }
        drop(parse(&text, &phrase, false));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_damaged_library_is_read_in_order() {
        let (mut rng, library) = (fastrand::Rng::with_seed(1), include_bytes!("../library.ml"));
        for _ in 0..2_000 {
            let start = rng.usize(..library.len() - 300);
            let mut bytes = library[start..start + 300].to_vec();
            for _ in 0..3 {
                bytes[rng.usize(..300)] = rng.u8(..);
            }
            super::check(&bytes);
        }
    }
}
