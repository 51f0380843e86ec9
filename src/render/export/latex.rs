//! LaTeX: a document of one TikZ picture, on a page of its size.

use super::drawing::{Drawing, Point};
use super::graph::Look;
use super::seal::sealed;
use super::tex::{PREAMBLE, escape};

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

/// The size of a drawing in points, unless it is too much for TeX.
fn size(drawing: &Drawing) -> Option<Point> {
    let (width, height) = (drawing.size.0 * CELL.0, drawing.size.1.max(1.0) * CELL.1);
    (width.max(height) <= LONGEST && drawing.labels.len() <= MOST_LABELS).then_some((width, height))
}

/// The definitions that pictures need, for a preamble.
pub fn styles() -> String {
    let mut lines = Vec::new();
    for (look, name, extra) in LOOKS {
        let (line, fill) = look.colours();
        lines.push(format!(r"\definecolor{{{name}line}}{{HTML}}{{{line}}}\definecolor{{{name}fill}}{{HTML}}{{{fill}}}"));
        lines.push(format!(r"\tikzset{{{name} look/.style={{draw={name}line{extra}}}}}"));
    }
    lines.join("\n")
}

pub fn render(drawing: &Drawing) -> Option<String> {
    let (width, height) = size(drawing).map(|(width, height)| (width + 20.0, height + 20.0))?;
    let lines = [
        format!(
            r"\usepackage[paperwidth={width:.0}pt,paperheight={height:.0}pt,margin=8pt]{{geometry}}"
        ),
        styles(),
        r"\pagestyle{empty}".to_owned(),
        r"\begin{document}".to_owned(),
        format!("\\noindent{}\n\\end{{document}}\n", picture(drawing)),
    ];
    Some(sealed("%", "", &(PREAMBLE.to_owned() + &lines.join("\n"))))
}

/// A drawing scaled down to `room` points across. `None` if it would be too small to read.
pub fn fitted(drawing: &Drawing, room: Point) -> Option<String> {
    let (width, height) = size(drawing)?;
    let scale = (room.0 / width).min(room.1 / height).min(0.9);
    (scale >= 0.45).then(|| format!(r"\scalebox{{{scale:.2}}}{{{}}}", picture(drawing)))
}

fn picture(drawing: &Drawing) -> String {
    let at = |(x, y): Point| format!("({:.1},{:.1})", x * CELL.0, -y * CELL.1);
    let name = |look: Look| LOOKS.iter().find(|known| known.0 == look).map_or("", |known| known.1);
    let mut lines =
        vec![r"\begin{tikzpicture}[x=1pt, y=1pt, font=\ttfamily, anchor=base, >=latex]".to_owned()];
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
    lines.push(r"\end{tikzpicture}".to_owned());
    lines.join("\n")
}
