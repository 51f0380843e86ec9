//! The text of `show`, `show NAME`, `example` and `help`.

use super::{Page, Style, hasse};
use crate::answer::{Neighbourhood, Overview, Table, listed, thousands};
use crate::help::{TOPICS, Topic};

/// Names that a brief list shows.
pub const NAMES: usize = 30;

/// This and `neighbourhood` return whether something was left out.
pub fn session(page: &mut Page, view: &Overview, most: usize) -> bool {
    page.line(2).put(Style::Strong, &view.counts);
    if view.types.is_empty() && view.symbols.is_empty() {
        page.plain("; ").prose("`example tour` shows how to make some");
        return false;
    }
    if !view.types.is_empty() {
        page.line(5).plain("type ").plain(&listed(&view.types, ", ", most));
    }
    view.symbols.iter().take(most).for_each(|line| _ = page.line(4).plain(line));
    if view.symbols.len() > most {
        page.line(0)
            .put(Style::Dim, &format!("… and {} more", thousands(view.symbols.len() - most)));
    }
    page.line(2).prose(&view.lattice.1).line(2).prose(&view.fragment.1);
    view.types.len().max(view.symbols.len()) > most
}

pub fn neighbourhood(page: &mut Page, view: &Neighbourhood, most: usize) -> bool {
    view.declarations.iter().for_each(|line| _ = page.line(4).put(Style::Strong, line));
    if !view.diagram.edges.is_empty() && view.diagram.names.len() <= 20 {
        hasse::draw(page, &view.diagram);
    }
    for (heading, names) in view.lists.iter().filter(|(_, names)| !names.is_empty()) {
        page.line(2).put(Style::Dim, &format!("{heading}: ")).plain(&listed(names, ", ", most));
    }
    view.lists.iter().any(|(_, names)| names.len() > most)
}

pub fn examples(page: &mut Page, lessons: &Table) {
    for (name, title) in lessons {
        page.line(14).plain("  ").put(Style::Code, name).pad_to(14).prose(title);
    }
    page.line(0).prose("`example NAME` runs one.");
}

pub fn help(page: &mut Page, topic: Option<&Topic>) {
    // Paragraphs are wrapped even in a pipe.
    page.theme.columns = Some(page.theme.width().min(80));
    let Some(topic) = topic else {
        for section in TOPICS.chunk_by(|a, b| a.section == b.section) {
            page.line(0).put(Style::Strong, section[0].section);
            section.iter().for_each(|topic| {
                _ = page
                    .line(12)
                    .plain("  ")
                    .put(Style::Code, topic.name)
                    .pad_to(12)
                    .plain(topic.summary)
            });
        }
        page.line(0)
            .prose("`help NAME` tells more, with an example. `example tour` is a first lesson.");
        return;
    };
    page.line(2).put(Style::Strong, topic.name).plain(": ").plain(topic.summary);
    topic.usage.iter().for_each(|usage| _ = page.line(4).plain("  ").put(Style::Code, usage));
    page.line(0).prose(topic.details);
    if !topic.example.is_empty() {
        page.line(0).put(Style::Strong, "Example:");
    }
    topic.example.iter().for_each(|line| _ = page.fixed().plain("  ").plain(line));
}
