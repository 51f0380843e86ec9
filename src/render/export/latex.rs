//! LaTeX: a document of one TikZ picture, on a page of its size.

use unicode_normalization::UnicodeNormalization;

use super::drawing::{Drawing, Point};
use super::graph::Look;
use super::sealed;
use crate::render::visible;

/// The size of a character cell in 10-point typewriter type, in points.
const CELL: Point = (5.25, 12.5);
/// TeX has no length above 16,383 points, and little memory.
const LONGEST: f64 = 16_000.0;
const MOST_LABELS: usize = 1_500;

const LOOKS: [(Look, &str, &str); 4] = [
    (Look::Normal, "normal", ""),
    (Look::Path, "path", ", thick"),
    (Look::Dropped, "dropped", ", dashed"),
    (Look::Caption, "caption", ""),
];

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

pub fn render(drawing: &Drawing) -> Option<String> {
    let (width, height) = (drawing.size.0 * CELL.0 + 20.0, drawing.size.1.max(1.0) * CELL.1 + 20.0);
    if width.max(height) > LONGEST || drawing.labels.len() > MOST_LABELS {
        return None;
    }
    let at = |(x, y): Point| format!("({:.1},{:.1})", x * CELL.0, -y * CELL.1);
    let name = |look: Look| LOOKS.iter().find(|known| known.0 == look).map_or("", |known| known.1);
    let mut lines = vec![format!(
        r"\usepackage[paperwidth={width:.0}pt,paperheight={height:.0}pt,margin=8pt]{{geometry}}"
    )];
    for (look, name, extra) in LOOKS {
        let (line, fill) = look.colours();
        lines.push(format!(r"\definecolor{{{name}line}}{{HTML}}{{{line}}}\definecolor{{{name}fill}}{{HTML}}{{{fill}}}"));
        lines.push(format!(r"\tikzset{{{name} look/.style={{draw={name}line{extra}}}}}"));
    }
    lines.push(r"\pagestyle{empty}".to_owned());
    lines.push(r"\begin{document}".to_owned());
    lines.push(
        r"\noindent\begin{tikzpicture}[x=1pt, y=1pt, font=\ttfamily, anchor=base, >=latex]"
            .to_owned(),
    );
    lines.push(format!(r"\useasboundingbox (0,0) rectangle {};", at(drawing.size)));
    for line in &drawing.strokes {
        let points: Vec<String> = line.points.iter().copied().map(at).collect();
        lines.push(format!(
            r"\draw[{} look{}] {};",
            name(line.look),
            if line.arrow { ", ->" } else { "" },
            points.join(" -- ")
        ));
    }
    for label in &drawing.labels {
        if let Some((across, down)) = label.frame {
            let [from, to] = [-0.5, 0.5]
                .map(|half| at((label.centre.0 + half * across, label.centre.1 + half * down)));
            lines.push(format!(
                r"\draw[{0} look, fill={0}fill, rounded corners=3pt] {from} rectangle {to};",
                name(label.look)
            ));
        }
        let colour = if label.look == Look::Caption { "[captionline]" } else { "" };
        lines.extend(label.placed().map(|((x, y), text)| {
            format!(r"\node{colour} at {} {{{}}};", at((x, y + 0.22)), escape(text))
        }));
    }
    lines.push("\\end{tikzpicture}\n\\end{document}\n".to_owned());
    Some(sealed("%", "", &(include_str!("preamble.tex").to_owned() + &lines.join("\n"))))
}

pub fn needs_unicode_engine(document: &str) -> bool {
    document.contains(r"{\codepoint{")
}

fn escape(text: &str) -> String {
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
        '↦' => r"$\mapsto$".to_owned(),
        '⊢' => r"$\vdash$".to_owned(),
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
    visible(text).chars().map(escape).collect()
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
        [base, '\u{301}'] if !base.is_ascii() => {
            greek(base).map(|letter| format!(r"$\acute{{{letter}}}$"))
        }
        [base, mark] if base.is_ascii_alphabetic() => ACCENTS
            .iter()
            .find(|accent| accent.0 == mark)
            .map(|(_, accent)| format!(r"\{accent}{{{base}}}")),
        ['₀'..='₉'] => Some(format!("$_{}$", c as u32 - '₀' as u32)),
        [
            'ß' | 'æ' | 'Æ' | 'œ' | 'Œ' | 'ø' | 'Ø' | 'ł' | 'Ł' | 'đ' | 'Đ' | 'ð' | 'Ð' | 'þ' | 'Þ'
            | 'ı',
        ] => Some(c.to_string()),
        _ => greek(c).map(|letter| format!("${letter}$")),
    }
}
