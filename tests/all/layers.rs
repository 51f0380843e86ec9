//! The shape of `src/`: each folder uses only those before it, and no files import in a circle.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

use crate::support::root;

const LAYERS: [&str; 20] = [
    "index", "limits", "budget", "watch", "types", "typing", "naive", "solve", "syntax", "env",
    "answer", "query", "render", "program", "java", "prolog", "ml", "session", "api", "app",
];

/// Each module's path, with its code before any tests.
fn modules(folder: &Path, found: &mut BTreeMap<Vec<String>, String>) {
    for path in
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<PathBuf>>()
    {
        if path.is_dir() {
            modules(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "rs")
            && !path.ends_with("tests.rs")
        {
            let name = path.strip_prefix(root().join("src")).unwrap().with_extension("");
            let name = name
                .iter()
                .map(|part| part.to_str().unwrap().to_owned())
                .filter(|part| part != "mod");
            let text = std::fs::read_to_string(&path).unwrap();
            found.insert(name.collect(), text.split("mod tests {").next().unwrap().to_owned());
        }
    }
}

/// The paths in `code` that start with `crate::` or `super::`, as far as they are spelled in a row.
fn paths(own: &[String], code: &str) -> Vec<Vec<String>> {
    let words = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
    let absolute = |word: &str| {
        let mut parts =
            word.split("::").filter(|part| !part.is_empty()).map(str::to_owned).peekable();
        let mut path = if parts.next_if_eq("crate").is_some() { Vec::new() } else { own.to_vec() };
        while parts.next_if_eq("super").is_some() {
            path.pop();
        }
        path.into_iter().chain(parts).collect()
    };
    words
        .filter(|word| word.starts_with("crate::") || word.starts_with("super::"))
        .map(absolute)
        .collect()
}

#[test]
fn folders_are_layered_and_files_have_no_circle() {
    let mut all = BTreeMap::new();
    modules(&root().join("src"), &mut all);
    all.retain(|name, _| LAYERS.contains(&name[0].as_str()));
    let (mut graph, names) = (DiGraph::<(), ()>::new(), all.keys().collect::<Vec<_>>());
    let nodes: Vec<_> = names.iter().map(|_| graph.add_node(())).collect();
    let layer = |path: &[String]| {
        LAYERS.iter().position(|layer| Some(*layer) == path.first().map(String::as_str))
    };
    for (from, (name, code)) in all.iter().enumerate() {
        for path in paths(name, code) {
            assert!(layer(&path) <= layer(name), "{name:?} uses {path:?}");
            // A folder's own `mod.rs` only lists and re-exports.
            let to = names
                .iter()
                .rposition(|other| path.starts_with(other))
                .filter(|&to| !name.starts_with(names[to]));
            to.into_iter().for_each(|to| _ = graph.add_edge(nodes[from], nodes[to], ()));
        }
    }
    assert!(graph.edge_count() > 500, "{}", graph.edge_count());
    for circle in tarjan_scc(&graph) {
        assert_eq!(
            circle.len(),
            1,
            "{:?}",
            circle.iter().map(|node| names[node.index()]).collect::<Vec<_>>()
        );
    }
}

/// `cargo install --git` looks for packages in every folder that is not hidden, and must find just one.
#[test]
fn the_repository_has_one_package_to_install() {
    let (mut folders, mut manifests) = (vec![root().to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_name().unwrap().to_str().unwrap();
            if name == "Cargo.toml" {
                manifests.push(path);
            } else if path.is_dir() && !name.starts_with('.') && name != "target" {
                folders.push(path);
            }
        }
    }
    assert_eq!(manifests, [root().join("Cargo.toml")]);
}

/// Deleting the folder of a language must leave only these files to mend.
#[test]
fn only_the_dispatch_names_a_language() {
    let mut all = BTreeMap::new();
    modules(&root().join("src"), &mut all);
    for (language, dispatch) in [
        ("java", &["session/import", "session/languages"][..]),
        ("prolog", &["session/languages"]),
        ("ml", &["session/languages"]),
    ] {
        let names_it = |code: &str| {
            code.lines().any(|line| {
                line.contains(&format!("{language}::")) && !line.trim_start().starts_with("//")
            })
        };
        let users = all
            .iter()
            .filter(|(name, code)| name[0] != language && name[0] != "lib" && names_it(code));
        assert_eq!(users.map(|(name, _)| name.join("/")).collect::<Vec<_>>(), dispatch);
    }
}
