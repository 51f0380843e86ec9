//! Exported pictures. Graphviz and pdflatex are used where they are installed.

use crate::support::{Home, root};

const SCRIPT: &str = "order my_nat <= java.lang.Number, café <= Число <= λόγος, list/1 <= 集合/1
    sig z_0 : my_nat; sig one : 'a_b -> list('a_b); sig two : 'a * 'a -> 'a";

fn exported(extension: &str) -> Home {
    let home = Home::new();
    let script = format!(
        "{SCRIPT}; export order \"order.{extension}\"
        check two(one(z_0), x) : 集合(java.lang.Number); export derivation \"derivation.{extension}\"
        solve <list(list(α)) <= α>; export trace \"trace.{extension}\""
    );
    assert_eq!(home.run(&[], script).err, "");
    home
}

const PICTURES: [&str; 3] = ["order", "derivation", "trace"];

fn compiles(tool: &str, args: &str, extension: &str) {
    let home = exported(extension);
    insta::assert_snapshot!(format!("trace_{extension}"), home.read(&format!("trace.{extension}")));
    if home.shell(&format!("command -v {tool}")).status == 0 {
        for picture in PICTURES {
            let run = home.shell(&format!("{tool} {args} {picture}.{extension}"));
            assert_eq!((run.status, run.err.as_str()), (0, ""), "{}", run.out);
        }
    }
}

#[test]
fn dot_is_accepted_by_graphviz() {
    compiles("dot", "-Tsvg", "dot");
}

#[test]
fn latex_compiles() {
    compiles("pdflatex", "-interaction=nonstopmode -halt-on-error", "tex");
}

#[test]
fn svg_is_well_formed_and_keeps_names_as_text() {
    let home = exported("svg");
    let texts = PICTURES.map(|picture| {
        let svg = home.read(&format!("{picture}.svg"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        document
            .descendants()
            .filter(|node| node.has_tag_name("text"))
            .filter_map(|node| node.text().map(String::from))
            .collect::<Vec<_>>()
    });
    assert_eq!(
        texts[0],
        ["my_nat", "java.lang.Number", "café", "Число", "λόγος", "list/1", "集合/1"]
    );
    assert!(
        texts[1].iter().any(|text| text.starts_with("one : my_nat -> list(my_nat)")),
        "{texts:?}"
    );
    assert!(texts[2].iter().any(|text| text.ends_with("is in memory")), "{texts:?}");
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let home = Home::new();
    home.run(&["-e", "example memory; export trace \"trace.svg\""], "");
    assert_eq!(
        home.read("trace.svg"),
        std::fs::read_to_string(root().join("docs/trace.svg")).unwrap()
    );
}
