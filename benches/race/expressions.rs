//! Well-typed Java expressions over the JDK, which subtyper and javac read as the same text.

use std::fmt::Write;

use fastrand::Rng;

use crate::programs::Both;

const PACKAGES: [&str; 3] = ["java.util", "java.util.function", "java.util.stream"];
const VARIABLES: [(&str, &str); 4] = [
    ("words", "List<String>"),
    ("numbers", "Set<? extends Number>"),
    ("index", "Map<String, List<Integer>>"),
    ("order", "Comparator<? super String>"),
];

/// Forms for each type, the simplest first. `$n` stands for an expression of type number n, and
/// `#` for a new variable.
const FORMS: [(&str, &[&str]); 5] = [
    (
        "String",
        &[
            "\"text\"",
            "$2.get($1)",
            "String.valueOf($1)",
            "$3.findFirst().orElse($0)",
            "Collections.max($2, order)",
            "$3.collect(Collectors.joining($0))",
        ],
    ),
    (
        "Integer",
        &[
            "1",
            "$0.length()",
            "Math.max($1, $1)",
            "numbers.iterator().next().intValue()",
            "$4.size()",
            "$3.map(String::length).reduce($1, Integer::sum)",
        ],
    ),
    (
        "List<String>",
        &[
            "words",
            "List.of($0, $0)",
            "new ArrayList<>($2)",
            "$3.toList()",
            "$3.collect(Collectors.toList())",
            "$2.subList($1, $1)",
        ],
    ),
    (
        "Stream<String>",
        &[
            "words.stream()",
            "$2.stream()",
            "$3.filter(# -> #.startsWith($0))",
            "$3.map(# -> #.trim())",
            "$3.sorted(order)",
            "$4.keySet().stream()",
        ],
    ),
    (
        "Map<String, ? extends Collection<?>>",
        &[
            "index",
            "$3.collect(Collectors.groupingBy(String::trim))",
            "Map.of($0, $2)",
            "Collections.unmodifiableMap($4)",
        ],
    ),
];

fn expression(rng: &mut Rng, ty: usize, depth: usize) -> String {
    let forms = FORMS[ty].1;
    let form = if depth == 0 { forms[0] } else { forms[rng.usize(1..forms.len())] };
    let form = form.replace('#', &format!("x{depth}"));
    let mut pieces = form.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (inner, rest) = piece.split_at(1);
        let smaller = rng.usize(..depth);
        text += &expression(rng, inner.parse().unwrap(), smaller);
        text += rest;
    }
    text
}

pub fn java(rng: &mut Rng, count: usize) -> Both {
    let imports = PACKAGES.map(|package| format!("import {package}.*;\n")).concat();
    let context = VARIABLES.map(|(name, ty)| format!("{name} : {ty}")).join(", ");
    let fields = VARIABLES.map(|(name, ty)| format!("{ty} {name};\n")).concat();
    let (mut ours, mut java) = (imports.clone(), format!("{imports}class Main {{\n{fields}"));
    for number in 0..count {
        let ty = rng.usize(..FORMS.len());
        let (term, ty) = (expression(rng, ty, 3), FORMS[ty].0);
        let _ = writeln!(ours, "expect well-typed check {context} |- {term} : {ty}");
        let _ = writeln!(java, "{ty} method{number}() {{ return {term}; }}");
    }
    [ours, java + "}\n"]
}
