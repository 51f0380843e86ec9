//! What must hold of decoding, reading and parsing, whatever the bytes.

use super::Supply;
use super::decode::Decoder;
use super::reader::{Item, Reader};

struct ShortNames;

impl super::Names for ShortNames {
    fn is_symbol(&self, name: &str) -> bool {
        name.len() == 1
    }

    fn is_type(&self, name: &str) -> bool {
        name.len() == 3
    }
}

/// The commands in `bytes` when they arrive in pieces of `size`, each with its line and whether it
/// parses.
fn commands(bytes: &[u8], size: usize) -> Vec<(usize, String, bool)> {
    let (mut decoder, mut reader, mut found) = (Decoder::default(), Reader::default(), Vec::new());
    for piece in bytes.chunks(size).chain([&[][..]]) {
        let (lines, encoding) = decoder.decode(piece);
        if encoding == super::Encoding::Utf32 {
            break;
        }
        // As in a file: nobody waits for an answer before sending more.
        reader.feed(lines, if piece.is_empty() { Supply::Ended } else { Supply::Flowing });
        while let Some(item) = reader.next_item(&ShortNames) {
            let Item::Command(parsed) = item else { continue };
            let source = &parsed.source;
            if let Err((error, _)) = &parsed.command {
                assert!(source.excerpt(error.span).line >= source.line);
            }
            found.push((source.line, source.slice(source.span).to_owned(), parsed.command.is_ok()));
        }
    }
    found
}

/// Panics if the parsers do, or if the size of the pieces matters. Returns how many commands parse.
pub fn check(bytes: &[u8]) -> usize {
    let whole = commands(bytes, usize::MAX);
    // Fewer than four bytes up to a line end are taken for a whole command, and not for UTF-16.
    if !bytes.iter().take(4).any(|&byte| byte == b'\n') {
        assert_eq!(whole, commands(bytes, 1 + bytes.len() % 7));
    }
    whole.iter().filter(|(.., parses)| *parses).count()
}

#[cfg(test)]
mod tests {
    #[test]
    fn mutated_scripts_never_break_the_parsers() {
        let scripts = [
            include_str!("../../tests/scripts/mistakes.sub"),
            include_str!("../../session-examples/programs.sub"),
            include_str!("../../session-examples/generics.sub"),
            include_str!("../../session-examples/records.sub"),
            include_str!("../../tests/scripts/notation.sub"),
        ];
        let (mut rng, mut parsed) = (fastrand::Rng::with_seed(1), 0);
        for round in 0..3_000 {
            let script = scripts[round % scripts.len()].as_bytes();
            let mut piece = || script[rng.usize(..script.len())..].iter().take(rng.usize(..200));
            let mut bytes: Vec<u8> = piece().chain(piece()).copied().collect();
            for _ in 0..rng.usize(..6) {
                let noise = b"()<>[]{},;:=?'\"#\n\r\0\xff\xce ";
                bytes.insert(rng.usize(..=bytes.len()), noise[rng.usize(..noise.len())]);
            }
            parsed += super::check(&bytes);
        }
        assert!(parsed > 1_000, "{parsed}");
    }
}
