//! Graphviz DOT.

use super::graph::{Graph, Look};
use super::seal::sealed;
use super::text::portable;
use crate::watch::{Halt, Watch};

fn quoted(lines: &[String]) -> String {
    let escape = |line: &String| {
        portable(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<String>>().join("\\n"))
}

fn stroke(look: Look) -> String {
    format!(
        "color=\"#{}\"{}",
        look.colours().0,
        if look == Look::Path { ", penwidth=2" } else { "" }
    )
}

pub fn render(graph: &Graph, watch: &Watch) -> Result<String, Halt> {
    let mut lines = vec![
        format!(
            "rankdir={}; fontname=monospace; label={};",
            if graph.upside_down { "BT" } else { "TB" },
            quoted(&graph.caption)
        ),
        "node [shape=box, style=\"rounded,filled\", fontname=monospace, margin=\"0.2,0.08\", \
         height=0.3];"
            .to_owned(),
        format!(
            "edge [fontname=monospace, dir={}];",
            if graph.directed { "forward" } else { "none" }
        ),
    ];
    for (row, heading) in graph.headings.iter().enumerate() {
        lines.push(format!("row{row} [shape=plaintext, style=\"\", label={}];", quoted(heading)));
        lines.extend(
            row.checked_sub(1).map(|above| format!("row{above} -> row{row} [style=invis];")),
        );
    }
    for (at, node) in graph.nodes.iter().enumerate().filter(|(_, node)| node.repeats.is_none()) {
        watch.look()?;
        let mut label = node.lines.clone();
        if !node.rule.is_empty()
            && let Some(claim) = label.last_mut()
        {
            *claim += &format!("  ({})", node.rule);
        }
        lines.push(format!(
            "n{at} [label={}, {}, fillcolor=\"#{}\"];",
            quoted(&label),
            stroke(node.look),
            node.look.colours().1
        ));
        lines.extend(node.row.map(|row| format!("{{ rank=same; row{row}; n{at}; }}")));
    }
    for &(from, to) in &graph.edges {
        watch.look()?;
        let look = graph.nodes[to].look;
        lines.push(match graph.nodes[to].repeats {
            Some(known) => format!(
                "n{from} -> n{known} [{}, style=dashed, constraint=false, label=\" in memory\"];",
                stroke(look)
            ),
            None => {
                let label = graph
                    .labels
                    .get(&(from, to))
                    .map(|label| format!(", label={}", quoted(&[format!(" {label}")])));
                format!("n{from} -> n{to} [{}{}];", stroke(look), label.unwrap_or_default())
            }
        });
    }
    Ok(sealed("//", "", &format!("digraph subtyper {{\n  {}\n}}\n", lines.join("\n  "))))
}
