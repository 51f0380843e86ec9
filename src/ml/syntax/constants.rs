//! The values of constants, from their text, and the text of values.

use std::fmt::Write;

use super::token::{Kind, tokens};

/// OCaml's integers have 63 bits.
pub fn wrapped(number: i64) -> i64 {
    number << 1 >> 1
}

/// `None` if it is no integer, or does not fit.
pub fn integer(text: &str) -> Option<i64> {
    let (is_negative, digits) = match text.strip_prefix('-') {
        Some(digits) => (true, digits),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    };
    if !digits.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let digits = digits.replace('_', "").to_ascii_lowercase();
    let (radix, digits, most) = match digits.get(..2) {
        Some("0x") => (16, &digits[2..], i64::MAX),
        Some("0o") => (8, &digits[2..], i64::MAX),
        Some("0b") => (2, &digits[2..], i64::MAX),
        _ => (10, &digits[..], 1 << 62),
    };
    let size = i64::from_str_radix(digits, radix).ok().filter(|size| (0..=most).contains(size))?;
    Some(wrapped(if is_negative { -size } else { size }))
}

pub fn float(text: &str) -> Option<f64> {
    text.replace('_', "").parse().ok()
}

/// The bytes that the inside of a string or a character stands for.
fn unescaped(mut rest: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(rest.len());
    let number = |digits: &[u8], radix: u32| {
        u8::from_str_radix(std::str::from_utf8(digits).ok()?, radix).ok()
    };
    while let Some(&first) = rest.first() {
        let (byte, length) = match *rest {
            [b'\\', b'\n', ..] => {
                let spaces = rest[2..].iter().take_while(|byte| b" \t".contains(byte)).count();
                rest = &rest[2 + spaces..];
                continue;
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'b', ..] => (8, 2),
            [b'\\', own @ (b'\\' | b'\'' | b'"' | b' '), ..] => (own, 2),
            [b'\\', b'x', a, b, ..] if let Some(byte) = number(&[a, b], 16) => (byte, 4),
            [b'\\', b'o', a, b, c, ..] if let Some(byte) = number(&[a, b, c], 8) => (byte, 5),
            [b'\\', a, b, c, ..] if let Some(byte) = number(&[a, b, c], 10) => (byte, 4),
            _ => (first, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}

/// The bytes of a string or a character, from its token.
pub fn bytes(token: &str) -> Vec<u8> {
    match token.find('|').filter(|_| token.starts_with('{')) {
        Some(bar) => token.as_bytes()[bar + 1..token.len() - bar - 1].to_vec(),
        None => unescaped(&token.as_bytes()[1..token.len() - 1]),
    }
}

/// A number, a character, a string or a range of characters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Literal {
    Integer(i64),
    /// Its bits.
    Float(u64),
    Characters(u8, u8),
    Text(Vec<u8>),
}

/// The constant that `text` is, perhaps in brackets and with signs. `None` for an integer that does not fit.
pub fn literal(text: &str) -> Option<Literal> {
    let (mut is_negative, mut found) = (false, None);
    for token in tokens(text, 0) {
        let own = &text[token.span.range()];
        found = Some(match (token.kind, &found) {
            (Kind::Minus | Kind::MinusDot, _) => {
                is_negative = !is_negative;
                continue;
            }
            (Kind::Integer, _) => {
                Literal::Integer(wrapped(integer(own)? * if is_negative { -1 } else { 1 }))
            }
            (Kind::Float, _) => {
                Literal::Float((float(own)? * if is_negative { -1.0 } else { 1.0 }).to_bits())
            }
            (Kind::Text, _) => Literal::Text(bytes(own)),
            (Kind::Character, earlier) => {
                let byte = *bytes(own).first()?;
                let first =
                    if let Some(Literal::Characters(first, _)) = *earlier { first } else { byte };
                Literal::Characters(first.min(byte), first.max(byte))
            }
            _ => continue,
        });
    }
    found
}

/// `bytes` between two of `quote`, as OCaml prints them.
pub fn quoted(bytes: &[u8], quote: char) -> String {
    let mut text = String::from(quote);
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' => text += "\\n",
                '\t' => text += "\\t",
                '\r' => text += "\\r",
                '\u{8}' => text += "\\b",
                _ if c == quote || c == '\\' => text.extend(['\\', c]),
                _ if c.is_ascii_control() => _ = write!(text, "\\{:03}", u32::from(c)),
                _ => text.push(c),
            }
        }
        for byte in chunk.invalid() {
            let _ = write!(text, "\\{byte:03}");
        }
    }
    text.push(quote);
    text
}

/// As C's `%g` writes it with so many digits, and with a point if it would look like an integer.
pub fn float_text(number: f64, digits: usize) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    let scientific = format!("{number:.*e}", digits - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if exponent < -4 || exponent >= digits as i32 {
        return format!("{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.'));
    }
    let plain = format!("{number:.*}", (digits as i32 - 1 - exponent) as usize);
    if plain.contains('.') { plain.trim_end_matches('0').to_owned() } else { plain + "." }
}
