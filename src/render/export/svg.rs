//! SVG.

use super::drawing::{Drawing, Point};
use super::graph::Look;
use super::seal::sealed;
use super::text::portable;
use crate::watch::{Halt, Watch};

/// The size of a character cell in a 14-pixel monospaced font.
const CELL: Point = (8.5, 19.0);
const MARGIN: f64 = 12.0;

fn at((x, y): Point) -> Point {
    (MARGIN + x * CELL.0, MARGIN + y * CELL.1)
}

fn escape(text: &str) -> String {
    portable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn stroke(look: Look) -> String {
    let extra = match look {
        Look::Path => r#" stroke-width="2""#,
        Look::Dropped => r#" stroke-dasharray="5 3""#,
        _ => "",
    };
    format!(r##"stroke="#{}"{extra}"##, look.colours().0)
}

fn points(points: impl IntoIterator<Item = Point>) -> String {
    points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<String>>().join(" ")
}

pub fn render(drawing: &Drawing, watch: &Watch) -> Result<String, Halt> {
    let (width, height) = (at(drawing.size).0 + MARGIN, at(drawing.size).1 + MARGIN);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14" text-anchor="middle">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
    ];
    for line in &drawing.strokes {
        watch.look()?;
        lines.push(format!(
            r#"<polyline points="{}" fill="none" {}/>"#,
            points(line.points.iter().copied().map(at)),
            stroke(line.look)
        ));
        if let (true, [.., from, to]) = (line.arrow, &line.points[..]) {
            let (from, (x, y)) = (at(*from), at(*to));
            let angle = (y - from.1).atan2(x - from.0);
            let [left, right] = [-0.4, 0.4].map(|turn: f64| {
                (x - 10.0 * (angle + turn).cos(), y - 10.0 * (angle + turn).sin())
            });
            lines.push(format!(
                r##"<polygon points="{}" fill="#{}"/>"##,
                points([left, (x, y), right]),
                line.look.colours().0
            ));
        }
    }
    for label in &drawing.labels {
        watch.look()?;
        if let Some((across, down)) = label.frame {
            let (x, y) = at((label.centre.0 - across / 2.0, label.centre.1 - down / 2.0));
            let (across, down, fill) = (across * CELL.0, down * CELL.1, label.look.colours().1);
            lines.push(format!(r##"<rect x="{x:.1}" y="{y:.1}" width="{across:.1}" height="{down:.1}" rx="5" fill="#{fill}" {}/>"##, stroke(label.look)));
        }
        let colour = if label.look == Look::Caption { label.look.colours().0 } else { "000000" };
        for (centre, text) in label.placed() {
            let (x, y) = at(centre);
            lines.push(format!(
                r##"<text x="{x:.1}" y="{:.1}" fill="#{colour}">{}</text>"##,
                y + 5.0,
                escape(text)
            ));
        }
    }
    Ok(sealed("<!--", " -->", &format!("{}\n</svg>\n", lines.join("\n"))))
}
