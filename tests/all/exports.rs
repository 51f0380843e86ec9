//! Exported pictures. The tests that need Graphviz or pdflatex are run by `.ci/run`.

use crate::support::{Home, root};

const SCRIPT: &str =
    "order my_nat <= java.lang.Number, café <= Число <= λόγος, șїϕ <= Ёжӧ, list/1 <= 集合/1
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

#[test]
fn sources_are_as_recorded() {
    for extension in ["dot", "tex"] {
        insta::assert_snapshot!(
            format!("trace_{extension}"),
            exported(extension).read(&format!("trace.{extension}"))
        );
    }
}

fn compiles(home: &Home, command: &str) {
    let run = home.shell(command);
    assert_eq!((run.status, run.err.as_str()), (0, ""), "{}", run.out);
}

#[test]
#[ignore = "needs Graphviz"]
fn dot_is_accepted_by_graphviz() {
    let home = exported("dot");
    PICTURES.iter().for_each(|picture| compiles(&home, &format!("dot -Tsvg {picture}.dot")));
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles() {
    let home = exported("tex");
    let sheets = format!(
        "{SCRIPT}; ask subtype șїϕ <= café; ask check two(z_0, one(z_0)); exercise solve 1; export sheet \"sheet.tex\"; export key \"key.tex\""
    );
    assert_eq!(home.run(&[], sheets).err, "");
    for name in PICTURES.iter().chain(&["sheet", "key"]) {
        compiles(&home, &format!("pdflatex -interaction=nonstopmode -halt-on-error {name}.tex"));
    }
}

#[test]
fn a_planar_diagram_has_no_crossing() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        // Between two rows, a staircase of edges never crosses. The names hide that order.
        let mut facts = Vec::new();
        for row in 0..3 {
            let (mut upper, mut lower) = (0, 0);
            while upper < 4 && lower < 4 {
                facts.push(format!("n{}{lower} <= n{row}{upper}", row + 1));
                *(if lower == 3 || upper < 3 && rng.bool() { &mut upper } else { &mut lower }) += 1;
            }
        }
        rng.shuffle(&mut facts);
        let drawn = crate::support::answer(&format!("order {}; show order", facts.join(", ")));
        let text = drawn["text"].as_str().unwrap();
        assert!(
            !text.contains("cross") && !text.contains("too large") && !text.contains("─n"),
            "{text}"
        );
    }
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
        ["my_nat", "java.lang.Number", "café", "Число", "λόγος", "șїϕ", "Ёжӧ", "list/1", "集合/1"]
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

/// All pictures of terms with the characters that some format forbids.
fn exported_with_odd_characters(extension: &str) -> Home {
    let controls = ('\u{1}'..' ').filter(|c| !"\n\r\u{b}\u{c}".contains(*c));
    let odd: String =
        controls.chain("\u{7f}\u{9f}\u{fffd}\u{fffe}\u{ffff}\u{10ffff}".chars()).collect();
    let home = Home::new();
    let script = format!(
        "use prelude; check \"a{odd}\"; export derivation \"derivation.{extension}\"
        export trace \"trace.{extension}\"; export order \"order.{extension}\""
    );
    assert_eq!(home.run(&[], script).err, "");
    home
}

#[test]
fn characters_that_xml_forbids_are_written_out() {
    for extension in ["svg", "dot", "tex"] {
        let home = exported_with_odd_characters(extension);
        assert!(home.read(&format!("derivation.{extension}")).contains("fffe"));
        for picture in PICTURES {
            let text = home.read(&format!("{picture}.{extension}"));
            assert!(!text.contains(|c| c < ' ' && c != '\n' || "\u{fffe}\u{ffff}".contains(c)));
            assert!(extension != "svg" || roxmltree::Document::parse(&text).is_ok());
        }
    }
}
