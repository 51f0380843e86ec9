//! Users' text in LaTeX.

use crate::answer::{FileNote, Note};

use unicode_normalization::UnicodeNormalization;

use super::text::portable;

pub const PREAMBLE: &str = include_str!("preamble.tex");

/// The Greek letters in order; TeX has no commands for those that look Latin.
const GREEK: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
const GREEK_CAPITALS: &str = r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";
/// The letters of the AMS Cyrillic font, by position; a space is no letter.
const CYRILLIC: &str = concat!(
    "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя",
    "                                ",
    " АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ   ЬЪ",
    " абцдефгхијклмнопчрстувщшыз   ьъ",
);

/// Says so if pdflatex cannot set all of a document.
pub fn engine_note(document: &str) -> Option<Note> {
    document.contains(r"{\codepoint{").then_some(Note::File(FileNote::UnicodeEngine))
}

pub fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' | '{' | '}' | '_' | '#' | '$' | '%' | '&' | '~' | '^' | '"' | '`' => {
            format!(r"\symbol{{{}}}", u32::from(c))
        }
        '\'' => r"\textquotesingle{}".to_owned(),
        // These would form ligatures.
        '-' | '<' | '>' | ',' | '!' | '?' => format!("{c}{{}}"),
        ' '..='~' => c.to_string(),
        '⪯' => r"$\preceq$".to_owned(),
        '≤' => r"$\leq$".to_owned(),
        '≰' => r"$\nleq$".to_owned(),
        '│' | '├' => "|".to_owned(),
        '└' => r"$\llcorner$".to_owned(),
        '─' => "-{}".to_owned(),
        '↦' => r"$\mapsto$".to_owned(),
        '⊢' => r"$\vdash$".to_owned(),
        '∀' => r"$\forall$".to_owned(),
        '∅' => r"$\emptyset$".to_owned(),
        '…' => r"$\ldots$".to_owned(),
        _ => {
            let code = u32::from(c);
            format!(
                r"\glyph{{{code:04X}}}{{{c}}}{{{}}}",
                classic(c).unwrap_or_else(|| format!(r"\codepoint{{{code:04X}}}"))
            )
        }
    };
    portable(text).chars().map(escape).collect()
}

/// A letter in the fonts that every TeX installation has.
fn classic(c: char) -> Option<String> {
    let greek = |c: char| match c {
        'α'..='ω' => GREEK.split(' ').nth(c as usize - 'α' as usize).map(str::to_owned),
        'Α'..='Ω' => GREEK_CAPITALS
            .split(' ')
            .nth(c as usize - 'Α' as usize)
            .map(|letter| format!(r"\mathrm{{{letter}}}")),
        _ => None,
    };
    if let Some(position) = CYRILLIC.chars().position(|letter| letter == c) {
        return Some(format!(r"\cyrillic{{{position}}}"));
    }
    const ACCENTS: [(char, &str); 13] = [
        ('\u{300}', "`"),
        ('\u{301}', "'"),
        ('\u{302}', "^"),
        ('\u{303}', "~"),
        ('\u{304}', "="),
        ('\u{306}', "u"),
        ('\u{307}', "."),
        ('\u{308}', "\""),
        ('\u{30A}', "r"),
        ('\u{30B}', "H"),
        ('\u{30C}', "v"),
        ('\u{327}', "c"),
        ('\u{328}', "k"),
    ];
    match c.nfd().collect::<Vec<char>>()[..] {
        [base, '\u{301}'] if greek(base).is_some() => {
            greek(base).map(|letter| format!(r"$\acute{{{letter}}}$"))
        }
        [base, '\u{326}'] if base.is_ascii_alphabetic() => {
            Some(format!(r"\textcommabelow{{{base}}}"))
        }
        [base, mark] if base.is_ascii_alphabetic() => ACCENTS
            .iter()
            .find(|accent| accent.0 == mark)
            .map(|(_, accent)| format!(r"\{accent}{{{base}}}")),
        ['і', '\u{308}'] => Some(r#"\"{\i}"#.to_owned()),
        [base, mark] if !base.is_ascii() => {
            let (_, accent) = ACCENTS.iter().find(|accent| accent.0 == mark)?;
            classic(base).map(|letter| format!(r"\accented{{\{accent}}}{{{letter}}}"))
        }
        ['ϕ'] => Some(r"$\phi$".to_owned()),
        ['ϑ'] => Some(r"$\vartheta$".to_owned()),
        ['ϖ'] => Some(r"$\varpi$".to_owned()),
        ['ϱ'] => Some(r"$\varrho$".to_owned()),
        ['ϵ'] => Some(r"$\epsilon$".to_owned()),
        ['₀'..='₉'] => Some(format!("$_{}$", c as u32 - '₀' as u32)),
        [
            'ß' | 'æ' | 'Æ' | 'œ' | 'Œ' | 'ø' | 'Ø' | 'ł' | 'Ł' | 'đ' | 'Đ' | 'ð' | 'Ð' | 'þ' | 'Þ'
            | 'ı',
        ] => Some(c.to_string()),
        _ => greek(c).map(|letter| format!("${letter}$")),
    }
}
