//! Numbers and quoted text. Each function gets the text from the start of one, and gives its length.

use std::borrow::Cow;

use super::terms::Shape;
use crate::prolog::slip::Slip;

/// The digits at the start of `bytes`, with any `_` or space that stands between two groups.
fn digits(bytes: &[u8], radix: u32) -> usize {
    let is_digit = |at: usize| bytes.get(at).is_some_and(|&byte| char::from(byte).is_digit(radix));
    let mut end = 0;
    while is_digit(end) {
        end += 1;
        let gap = match bytes.get(end) {
            Some(b'_') => {
                1 + bytes[end + 1..].iter().take_while(|byte| byte.is_ascii_whitespace()).count()
            }
            Some(b' ') if radix == 10 => 1,
            _ => 0,
        };
        if is_digit(end + gap) {
            end += gap;
        }
    }
    end
}

pub fn number(text: &str) -> (Shape, usize) {
    let bytes = text.as_bytes();
    if let Some(length) = text.strip_prefix("0'").and_then(character) {
        return (Shape::Integer, 2 + length);
    }
    let whole = digits(bytes, 10);
    let radix = match (&text[..whole], bytes.get(whole)) {
        ("0", Some(b'x')) => Some(16),
        ("0", Some(b'o')) => Some(8),
        ("0", Some(b'b')) => Some(2),
        (radix, Some(b'\'')) => radix.parse().ok().filter(|radix| (2..=36).contains(radix)),
        (_, Some(b'r')) => Some(10),
        _ => None,
    };
    if let Some(length @ 1..) = radix.map(|radix| digits(&bytes[whole + 1..], radix)) {
        let shape = if bytes[whole] == b'r' { Shape::Rational } else { Shape::Integer };
        return (shape, whole + 1 + length);
    }

    let plain =
        |from: usize| bytes.iter().skip(from).take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = whole;
    if bytes.get(end) == Some(&b'.') && plain(end + 1) > 0 {
        end += 1 + plain(end + 1);
        if text[end..].starts_with("Inf") || text[end..].starts_with("NaN") {
            return (Shape::Float, end + 3);
        }
    }
    if let Some(b'e' | b'E') = bytes.get(end) {
        let exponent = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if plain(exponent) > 0 {
            end = exponent + plain(exponent);
        }
    }
    (if end > whole { Shape::Float } else { Shape::Integer }, end)
}

/// What follows the `0'` of a character's code.
fn character(text: &str) -> Option<usize> {
    match text.chars().next()? {
        '\\' => escape(&text[1..]).map(|(_, length)| 1 + length),
        '\'' if text.starts_with("''") => Some(2),
        other => Some(other.len_utf8()),
    }
}

/// What follows a backslash. Some escapes stand for no character.
fn escape(text: &str) -> Option<(Option<char>, usize)> {
    let coded = |skipped: usize, radix: u32, most: usize| {
        let count = text[skipped..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let end = skipped + count;
        let code = u32::from_str_radix(&text[skipped..end], radix)
            .ok()
            .filter(|&code| code <= char::MAX.into())?;
        let is_closed = most == usize::MAX && text[end..].starts_with('\\');
        Some((char::from_u32(code), end + usize::from(is_closed)))
    };
    let meant = match text.chars().next()? {
        'x' => return coded(1, 16, usize::MAX),
        'u' => return coded(1, 16, 4),
        'U' => return coded(1, 16, 8),
        '0'..='7' => return coded(0, 8, usize::MAX),
        'c' => return Some((None, text.len() - text[1..].trim_start().len())),
        '\n' => return Some((None, 1)),
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0b',
        own @ ('\\' | '\'' | '"' | '`') => own,
        _ => return None,
    };
    Some((Some(meant), 1))
}

/// The text between two quotes. Unless it `may_span_lines`, an unclosed one ends with its line.
pub fn quoted(text: &str, may_span_lines: bool) -> (Result<Cow<'_, str>, Slip>, usize) {
    let (bytes, quote) = (text.as_bytes(), text.as_bytes()[0]);
    let (mut meant, mut copied, mut at) = (String::new(), 1, 1);
    let mut has_bad_escape = false;
    while let Some(&byte) = bytes.get(at).filter(|&&byte| may_span_lines || byte != b'\n') {
        let (replacement, length) = match byte {
            b'\\' => match escape(&text[at + 1..]) {
                Some((own, length)) => (own, 1 + length),
                None => {
                    has_bad_escape = true;
                    (None, 1)
                }
            },
            _ if byte != quote => {
                at += 1;
                continue;
            }
            _ if bytes.get(at + 1) == Some(&quote) => (Some(char::from(quote)), 2),
            _ if has_bad_escape => return (Err(Slip::BadEscape), at + 1),
            _ if copied == 1 => return (Ok(text[1..at].into()), at + 1),
            _ => return (Ok((meant + &text[copied..at]).into()), at + 1),
        };
        meant += &text[copied..at];
        meant.extend(replacement);
        at += length;
        copied = at;
    }
    (Err(Slip::UnclosedQuote), at)
}
