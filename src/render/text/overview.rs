//! The text of `show`, `show NAME`, `example` and `help`.

use super::help::{TOPICS, topic};
use super::notes;
use crate::answer::{Declaration, Gap, Lattice, List, Neighbourhood, Overview, Relatives};
use crate::render::diagram::hasse;
use crate::render::page::markup::{Page, Style};
use crate::render::page::words::{counts, listed, series, thousands};
use crate::types::Dir;

/// Names that a brief list shows.
pub const NAMES: usize = 30;

fn declaration(page: &mut Page, style: Style, declaration: &Declaration) {
    page.line(4).put(style, &declaration.to_string());
    if let Declaration::Def(name, _, signatures) | Declaration::Phrase(name, _, signatures) =
        declaration
    {
        for signature in signatures {
            page.line(6).put(Style::Dim, &format!("  # {name} : {signature}"));
        }
    }
}

/// The types on one line, the facts on the next, and then the rest. This, `session` and
/// `neighbourhood` return whether something was left out.
pub fn declarations(page: &mut Page, all: &[Declaration], most: usize) -> bool {
    let (mut types, mut facts, mut symbols) = (Vec::new(), Vec::new(), Vec::new());
    for one in all {
        match one {
            Declaration::Type(shape) => types.push(shape),
            Declaration::Fact(fact) => facts.push(fact),
            _ => symbols.push(one),
        }
    }
    if !types.is_empty() {
        page.line(5).plain("type ").plain(&listed(&types, ", ", most));
    }
    if !facts.is_empty() {
        page.line(6).plain("order ").plain(&listed(&facts, ", ", most));
    }
    for one in symbols.iter().take(most) {
        declaration(page, Style::Plain, one);
    }
    if symbols.len() > most {
        page.line(0).put(Style::Dim, &format!("… and {} more", thousands(symbols.len() - most)));
    }
    types.len().max(facts.len()).max(symbols.len()) > most
}

pub fn session(page: &mut Page, view: &Overview, most: usize) -> bool {
    page.line(2).put(Style::Strong, &counts(&view.counts));
    if view.declarations.is_empty() {
        page.plain("; ").prose("`example tour` shows how to make some");
        return false;
    }
    let elided = declarations(page, &view.declarations, most);
    page.line(2).prose(&match &view.lattice {
        Lattice::Yes => "the order is a lattice".to_owned(),
        Lattice::No(own) => format!("the order is not a lattice: {}", gap(own)),
        Lattice::Unknown => "there was no time to tell whether the order is a lattice".to_owned(),
    });
    page.line(2).prose(&notes::fragment(&view.fragment).1);
    elided
}

fn gap(Gap { pair: [first, second], dir, bounds }: &Gap) -> String {
    let (side, best) = if *dir == Dir::Up { ("upper", "minimal") } else { ("lower", "maximal") };
    match bounds.len() {
        0 => format!("{first} and {second} have no common {side} bound"),
        count => format!(
            "{first} and {second} have {} {best} {side} bounds, {}",
            thousands(count),
            series(bounds, "and")
        ),
    }
}

pub fn listing(page: &mut Page, list: List, all: &[Declaration]) {
    for one in all.iter() {
        declaration(page, Style::Plain, one);
    }
    if all.is_empty() {
        page.line(2).prose(match list {
            List::Types | List::Order => "no types yet; `type` and `order` declare some",
            List::Sigs => "no signatures yet; `sig` declares one",
            List::Vars => "no variables yet; `var` declares one",
            List::Defs => "no definitions yet; `def` makes one",
        });
    }
}

pub fn neighbourhood(page: &mut Page, view: &Neighbourhood, most: usize) -> bool {
    for one in view.declarations.iter() {
        declaration(page, Style::Strong, one);
    }
    if !view.diagram.edges.is_empty() && view.diagram.nodes.len() <= 20 {
        hasse::draw(page, &view.diagram, most);
    }
    for (relatives, names) in view.lists.iter().filter(|(_, names)| !names.is_empty()) {
        let heading = match relatives {
            Relatives::Direct(Dir::Up) => "direct supertypes: ",
            Relatives::Direct(Dir::Down) => "direct subtypes: ",
            Relatives::Further(Dir::Up) => "other supertypes: ",
            Relatives::Further(Dir::Down) => "other subtypes: ",
            Relatives::Users => "used by: ",
        };
        page.line(2).put(Style::Dim, heading).plain(&listed(names, ", ", most));
    }
    if !view.methods.is_empty() {
        page.line(2).put(Style::Dim, "methods:");
    }
    for method in view.methods.iter().take(most.saturating_mul(4)) {
        page.line(6).plain("  ").plain(method);
    }
    view.methods.len() > most.saturating_mul(4)
        || view.lists.iter().any(|(_, names)| names.len() > most)
}

/// Lessons or libraries, and then how to get one.
pub fn titles(page: &mut Page, scripts: &[(&str, &str)], how: &str) {
    for (name, title) in scripts {
        page.line(14).plain("  ").put(Style::Code, name).pad_to(14).prose(title);
    }
    page.line(0).prose(how);
}

pub fn help(page: &mut Page, name: Option<&str>) {
    // Paragraphs are wrapped even in a pipe.
    page.theme.columns = Some(page.theme.width().min(80));
    let Some(topic) = name.and_then(topic) else {
        for section in TOPICS.chunk_by(|a, b| a.section == b.section) {
            page.line(0).put(Style::Strong, section[0].section);
            for topic in section.iter() {
                page.line(12)
                    .plain("  ")
                    .put(Style::Code, topic.name)
                    .pad_to(12)
                    .plain(topic.summary);
            }
        }
        page.line(0)
            .prose("`help NAME` tells more, with an example. `example tour` is a first lesson.");
        return;
    };
    page.line(2).put(Style::Strong, topic.name).plain(": ").plain(topic.summary);
    for usage in topic.usage.iter() {
        page.line(4).plain("  ").put(Style::Code, usage);
    }
    page.line(0).prose(topic.details);
    if !topic.example.is_empty() {
        page.line(0).put(Style::Strong, "Example:");
    }
    for line in topic.example.iter() {
        page.fixed().plain("  ").plain(line);
    }
}
