//! Turns bytes into tidy lines of text, piece by piece. All input passes through here.
//!
//! UTF-16 is known by its byte-order mark or by its zero bytes. Otherwise a line is UTF-8 if it is
//! valid as such, and else Windows-1252.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Unicode,
    /// Some line was not UTF-8.
    Windows1252,
    /// The input starts with the byte-order mark of UTF-32, which is not read.
    Utf32,
}

/// `text` with `\n` for every line end, and accents composed.
pub fn tidy(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect() }
}

#[derive(Default)]
pub struct Decoder {
    started: bool,
    utf16: Option<encoding_rs::Decoder>,
    /// The last line, until its end arrives.
    partial: Vec<u8>,
    after_return: bool,
}

impl Decoder {
    /// Whether it holds the start of a line whose end has not arrived.
    pub fn is_in_line(&self) -> bool {
        !self.partial.is_empty()
    }

    /// The lines that `bytes` complete. No bytes mean the end of the input.
    pub fn decode(&mut self, bytes: &[u8]) -> (String, Encoding) {
        let last = bytes.is_empty();
        if self.started {
            return self.lines(bytes, last);
        }
        self.partial.extend(bytes);
        if !last && self.partial.len() < 4 && !self.partial.ends_with(b"\n") {
            return (String::new(), Encoding::Unicode);
        }
        self.started = true;
        let start = std::mem::take(&mut self.partial);
        let utf16 = match start[..] {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return (String::new(), Encoding::Utf32);
            }
            [0xFF, 0xFE, ..] | [1..=127, 0, 1..=255, 0, ..] => Some(UTF_16LE),
            [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        self.utf16 = utf16.map(encoding_rs::Encoding::new_decoder_with_bom_removal);
        self.lines(start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&start), last)
    }

    fn lines(&mut self, bytes: &[u8], last: bool) -> (String, Encoding) {
        let mut converted = String::new();
        let mut bytes = match &mut self.utf16 {
            Some(decoder) => {
                converted.reserve(2 * bytes.len() + 16);
                let _ = decoder.decode_to_string(bytes, &mut converted, last);
                converted.as_bytes()
            }
            None => bytes,
        };
        // A CR LF may be split between two pieces.
        if let Some(&end) = bytes.last()
            && std::mem::replace(&mut self.after_return, end == b'\r')
        {
            bytes = bytes.strip_prefix(b"\n").unwrap_or(bytes);
        }
        let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let Some(cut) = (if last {
            Some(bytes.len())
        } else {
            bytes.iter().rposition(is_end).map(|at| at + 1)
        }) else {
            self.partial.extend(bytes);
            return (String::new(), Encoding::Unicode);
        };
        self.partial.extend(&bytes[..cut]);
        match String::from_utf8(std::mem::replace(&mut self.partial, bytes[cut..].to_vec())) {
            Ok(text) => (tidy(text), Encoding::Unicode),
            Err(error) => {
                let lines = error.as_bytes().split_inclusive(is_end);
                let text = lines.map(|line| {
                    str::from_utf8(line).map_or_else(
                        |_| WINDOWS_1252.decode_without_bom_handling(line).0,
                        Into::into,
                    )
                });
                (tidy(text.collect()), Encoding::Windows1252)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_of_any_size_give_the_same_text() {
        let text = "type café\r\nsolve <α <= é>\rshow";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = "\u{feff}"
            .encode_utf16()
            .chain(text.encode_utf16())
            .flat_map(u16::to_be_bytes)
            .collect();
        for bytes in [text.as_bytes().to_vec(), format!("\u{feff}{text}").into_bytes(), little, big]
        {
            for size in 1..9 {
                let mut decoder = Decoder::default();
                let decoded: String = bytes
                    .chunks(size)
                    .chain([&[][..]])
                    .map(|piece| decoder.decode(piece).0)
                    .collect();
                assert_eq!(decoded, "type café\nsolve <α <= é>\nshow");
            }
        }
    }
}
