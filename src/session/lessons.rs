//! The built-in copies of `session-examples/`.

pub struct Lesson {
    pub name: &'static str,
    pub text: &'static str,
}

/// The comment on the first line of a script.
pub fn title(script: &str) -> &str {
    script.lines().next().unwrap_or_default().trim_start_matches(['#', ' '])
}

macro_rules! lessons {
    ($($name:literal),*) => {
        &[$(Lesson { name: $name, text: include_str!(concat!("../../session-examples/", $name, ".sub")) }),*]
    };
}

pub const LESSONS: &[Lesson] = lessons!(
    "tour",
    "arities",
    "lists",
    "classes",
    "logic",
    "memory",
    "no_lattice",
    "functions",
    "arrays",
    "views",
    "generics",
    "programs",
    "records",
    "wildcards",
    "ml",
    "variants",
    "stuck"
);

pub fn find(name: &str) -> Option<&'static Lesson> {
    let name = name.strip_suffix(".sub").unwrap_or(name).replace('-', "_");
    LESSONS.iter().find(|lesson| lesson.name.eq_ignore_ascii_case(&name))
}
