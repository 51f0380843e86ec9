//! What an explanation, a derivation or a key says is true, and is said once.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;
use serde_json::Value;
use subtyper::Session;

use crate::random::seeds;
use crate::support::{Home, answer, ask, strings};

const PRELUDE: &str = "timeout off; use prelude";
const CONSTANTS: [&str; 10] =
    ["1", "2", "2.5", "true", "\"a\"", "nil", "unit", "abs", "length", "head"];
const TYPES: [&str; 8] =
    ["nat", "int", "real", "bool", "text", "list(nat)", "nat -> int", "{a : int}"];
/// Each `_` is a subterm, in brackets so that no two subterms start in one column.
const FORMS: [&str; 20] = [
    "(_) + (_)",
    "(_) - (_)",
    "(_) % (_)",
    "-(_)",
    "(_) ++ (_)",
    "(_) && (_)",
    "abs((_))",
    "[(_)]",
    "cons((_), (_))",
    "head((_))",
    "map((_), (_))",
    "((_), (_))",
    "fst((_))",
    "{a = (_), b = (_)}",
    "(_).a",
    "(_)((_))",
    "if (true) then (_) else (_)",
    "ref((_))",
    "get((_))",
    "some((_))",
];

#[derive(Clone)]
enum Binding {
    Typed(&'static str),
    Untyped,
    Let(String),
}

type Scope = Vec<(String, Binding)>;

/// A random command, with the place and the scope of each subterm.
struct Generated {
    rng: Rng,
    text: String,
    subterms: Vec<(Range<usize>, Scope)>,
}

impl Generated {
    fn new(seed: u64) -> Self {
        let rng = Rng::with_seed(seed);
        let mut generated = Self { rng, text: "check ".to_owned(), subterms: Vec::new() };
        generated.term(&Scope::new(), 2 + seed as usize % 3);
        generated
    }

    fn term(&mut self, scope: &Scope, depth: usize) {
        let (start, name) = (self.text.len(), format!("v{}q", self.text.len()));
        let inner = |binding: Binding| [&scope[..], &[(name.clone(), binding)]].concat();
        let ty = self.rng.choice(TYPES).unwrap();
        match self.rng.usize(if depth == 0 { 0..2 } else { 0..16 }) {
            0 if !scope.is_empty() => self.text += &self.rng.choice(scope).unwrap().0,
            0 | 1 => self.text += self.rng.choice(CONSTANTS).unwrap(),
            2 => {
                self.fill(&format!("fun({name} : {ty}) -> (_)"), &inner(Binding::Typed(ty)), depth)
            }
            3 | 4 => self.fill(&format!("fun({name}) -> (_)"), &inner(Binding::Untyped), depth),
            5 | 6 => {
                self.text += &format!("let {name} = ");
                let value = self.text.len();
                self.fill("(_)", scope, depth);
                self.fill(" in (_)", &inner(Binding::Let(self.text[value..].to_owned())), depth);
            }
            7 => self.fill(&format!("((_) : {ty})"), scope, depth),
            _ => {
                let form = self.rng.choice(FORMS).unwrap();
                self.fill(form, scope, depth);
            }
        }
        self.subterms.push((start..self.text.len(), scope.clone()));
    }

    fn fill(&mut self, form: &str, scope: &Scope, depth: usize) {
        for (at, piece) in form.split('_').enumerate() {
            if at > 0 {
                let depth = self.rng.usize(depth / 2..depth);
                self.term(scope, depth);
            }
            self.text += piece;
        }
    }

    /// The subterm that a mark is under.
    fn marked(&self, mark: &Value) -> &(Range<usize>, Scope) {
        let start = mark["column"].as_u64().unwrap() as usize - 1;
        let found = self.subterms.iter().find(|(place, _)| place.start == start);
        found.unwrap_or_else(|| panic!("{}\n{mark}", self.text))
    }
}

/// `term` in its scope, and whether all its variables have written types. One that has none may
/// have any type, unless `stated` calls a parameter after it.
fn judgement(term: &str, scope: &Scope, stated: &str) -> (String, bool) {
    let (mut term, mut context, mut is_closed) = (format!("({term})"), Vec::new(), true);
    for (name, binding) in scope.iter().rev() {
        match binding {
            _ if !term.contains(name) => {}
            Binding::Let(value) => term = format!("(let {name} = {value} in {term})"),
            Binding::Typed(ty) => context.push(format!("{name} : {ty}")),
            Binding::Untyped => {
                is_closed = false;
                if stated.contains(name) {
                    context.push(format!("{name} : '{name}"));
                }
            }
        }
    }
    let turnstile = if context.is_empty() { "" } else { " |- " };
    (format!("{}{turnstile}{term}", context.join(", ")), is_closed)
}

/// The type in a label of the form "`t` VERB a `τ`…".
fn type_after<'a>(verbs: &[&str], mark: &'a Value) -> Option<&'a str> {
    let pieces: Vec<&str> = mark["label"].as_str()?.split('`').collect();
    let ["", _, between, ty, ..] = pieces[..] else { return None };
    let (verb, article) = between.trim().split_once(' ')?;
    (verbs.contains(&verb) && ["a", "an"].contains(&article)).then_some(ty)
}

fn parameters(ty: &str) -> usize {
    let words = ty.split(|c: char| !c.is_alphanumeric() && c != '\'');
    words.filter(|word| word.starts_with('\'')).collect::<BTreeSet<&str>>().len()
}

fn is_strictly_below(session: &mut Session, low: &str, high: &str) -> bool {
    let mut holds =
        |low, high| ask(session, &format!("subtype {low} <= {high}"))["verdict"] == "holds";
    holds(low, high) && !holds(high, low)
}

fn with_prelude() -> Session {
    let mut session = Session::new();
    session.run(PRELUDE);
    session
}

fn marks(answer: &Value) -> &[Value] {
    answer["marks"].as_array().map_or(&[], Vec::as_slice)
}

#[test]
fn each_type_that_an_explanation_states_is_a_best_one_of_its_subterm() {
    let (mut session, mut confirmed, mut compared) = (with_prelude(), 0, 0);
    for seed in seeds(1500) {
        let generated = Generated::new(seed);
        for mark in marks(&ask(&mut session, &generated.text)) {
            let Some(stated) = type_after(&["is", "gives"], mark) else { continue };
            let (place, scope) = generated.marked(mark);
            let (claim, is_closed) = judgement(&generated.text[place.clone()], scope, stated);
            let shown = format!("{}\n{mark}\n{claim}", generated.text);
            let check = ask(&mut session, &format!("rigid check {claim} : {stated}"));
            assert_eq!(check["verdict"], "well-typed", "{shown}\n{check}");
            confirmed += 1;
            // An overload is picked for its result. If that is never used, another might let a
            // `fun` take more, so its type is true but need not be a best one.
            let has_overload =
                ["abs", " + ", " - ", " % ", "-("].iter().any(|own| claim.contains(own));
            if !is_closed || has_overload && claim.contains("q) ->") {
                continue;
            }
            let principal = ask(&mut session, &format!("infer {claim}"));
            let typings = principal["typings"].as_array().unwrap();
            for typing in typings.iter().filter(|own| strings(&own["where"]).is_empty()) {
                let best = typing["type"].as_str().unwrap();
                assert!(!is_strictly_below(&mut session, best, stated), "{shown}\n{best}");
                assert!(typings.len() > 1 || parameters(best) == parameters(stated), "{shown}");
                compared += 1;
            }
        }
    }
    assert!(confirmed > 700 && compared > 600, "{confirmed} {compared}");
}

#[test]
fn no_supertype_of_what_an_explanation_needs_would_do() {
    let (mut session, mut tried) = (with_prelude(), 0);
    for seed in seeds(1500) {
        let generated = Generated::new(seed);
        for mark in marks(&ask(&mut session, &generated.text)) {
            let Some(needed) = type_after(&["needs"], mark) else { continue };
            if !mark["label"].as_str().unwrap().contains("` as ") {
                continue;
            }
            for larger in TYPES {
                if is_strictly_below(&mut session, needed, larger) {
                    let mut text = generated.text.clone();
                    text.replace_range(generated.marked(mark).0.clone(), "hole");
                    let mended = text.replacen("check", &format!("check hole : {larger} |-"), 1);
                    assert_eq!(
                        ask(&mut session, &mended)["verdict"],
                        "ill-typed",
                        "{mended}\n{mark}"
                    );
                    tried += 1;
                }
            }
        }
    }
    assert!(tried > 30, "{tried}");
}

#[test]
fn no_label_is_repeated_under_its_excerpt() {
    let (mut session, mut labels) = (with_prelude(), 0);
    for seed in seeds(200) {
        let reply = session.run(&Generated::new(seed).text).remove(0);
        let json: Value = serde_json::from_str(reply.json()).unwrap();
        for mark in marks(&json) {
            let (label, text) = (mark["label"].as_str().unwrap(), reply.text());
            assert!(text.contains(label), "{text}");
            assert!(text.lines().all(|line| !line.trim_start().starts_with(label)), "{text}");
            labels += 1;
        }
    }
    assert!(labels > 200, "{labels}");
}

/// The text of the last answer, with the prelude.
fn text(script: &str) -> String {
    with_prelude().run(script).last().unwrap().text().to_owned()
}

#[test]
fn the_nearest_miss_gives_the_least_and_needs_the_most_that_it_can() {
    let backwards = "sig f : real -> list(real); overload f : nat -> list(nat)";
    for (script, headline) in [
        ("check -1 : nat", "int ≰ nat"),
        ("check [1, -2, \"a\"]", "int and text have no common supertype"),
        ("check (1 + 2) && true", "nat ≰ bool"),
        ("check (abs(1))(true)", "nat ≰ 'a -> 'b"),
        ("check [λx:bool. abs(2), λx:bool. x]", "nat and bool have no common supertype"),
        ("check (let f = abs in f)(abs(true))", "bool ≰ real"),
        ("check 1 + true", "bool ≰ real"),
        ("check (1 + true, 2) : nat", "bool ≰ real"),
        ("check λx. (x + 1, x * 2, x ++ \"a\")", "real and text have no common subtype"),
        ("check (λg. g(λx. x + 1))(λf. f(-1)) && true", "int ≰ bool"),
        ("check let f = λx. x + 1 in f(true)", "bool ≰ real"),
        ("check let f = λx. x + 1 in f(-1) && true", "int ≰ bool"),
        (&format!("{backwards}; check f(1) : bool"), "list(nat) ≰ bool"),
        (&format!("{backwards}; check f(true)"), "bool ≰ real"),
        ("check (λx:nat. x)(λy:bool. y)", "bool -> bool ≰ nat"),
        ("check (1, true) : nat", "(nat * bool) ≰ nat"),
        ("check λx. [x] + 1", "list('x) ≰ real"),
        ("check (λx. [x] + 1)(true)", "list(bool) ≰ real"),
        ("rigid check x : 'a |- length(x)", "'a ≰ list('a1)"),
    ] {
        assert_eq!(
            text(script).lines().next().unwrap(),
            format!("ill-typed: {headline}"),
            "{script}"
        );
    }
}

#[test]
fn marking_states_true_types_too() {
    assert!(text("ask check (-1, true); answer nat").contains("is a `(int * bool)`"));
}

#[test]
fn a_derivation_shows_the_scheme_of_a_let() {
    for (term, context) in [
        ("let id = λx. x in id(1)", "id : ∀'a. 'a -> 'a ⊢"),
        ("let one = 1 in true", "one : nat ⊢"),
        ("λy. let k = λx. y in k(1)", "y : 'a, k : ∀'b. 'b -> 'a ⊢"),
        ("let t = λf. λx. f(f(x)) in t", "t : (∀'a 'b. ('a -> 'b) -> 'a -> 'b where 'b ⪯ 'a) ⊢"),
        ("let f = λx. x + 1 in (f(1), f(2), f(2.5))", "─ f : nat -> nat, f : real -> real ⊢"),
    ] {
        let tree = text(&format!("check {term}; why"));
        assert!(tree.contains(context), "{tree}");
    }
}

#[test]
fn a_derivation_has_each_step_of_a_subtyping() {
    let script = "order 'a <= Top; check (λr : {}. 1) : {a : nat} -> Top";
    let root = &answer(&format!("use prelude; {script}; why"))["derivation"][0];
    let steps = root["steps"].as_array().unwrap().iter();
    let claims: Vec<&str> = steps.map(|step| step["claim"].as_str().unwrap()).collect();
    assert_eq!(claims, ["fn({}, nat) ≤ fn({a : nat}, Top)", "{a : nat} ≤ {}", "nat ≤ Top"]);
    assert!(strings(&root["conditions"])[0].starts_with(claims[0]));

    let home = Home::new();
    let run = home.run(&[], format!("use prelude; {script}; why; export derivation \"d.dot\""));
    assert!(run.out.contains("{a : nat} ≤ {}") && home.read("d.dot").contains("{a : nat} ≤ {}"));
}

#[test]
fn a_symbol_called_literal_is_no_literal() {
    let tree = answer("use prelude; sig literal : nat -> nat; check literal(1); why");
    assert_eq!([0, 1].map(|at| &tree["derivation"][at]["rule"]), ["App", "Lit"]);
}

#[test]
fn the_trees_of_a_key_derive_its_answers() {
    let mut trees = 0;
    for seed in seeds(40) {
        let key = text(&format!(
            "exercise infer {} {seed}; reveal",
            ["medium", "hard"][seed as usize % 2]
        ));
        let (mut answers, mut roots) = (Vec::new(), Vec::new());
        for line in key.lines() {
            if line.starts_with("fun(") {
                answers.push(line.split_once(" : ").unwrap().1);
            } else if line.starts_with('⊢') {
                roots.push(line.split_once(" : ").unwrap().1.split_once("   (").unwrap().0);
            }
        }
        assert_eq!(answers, roots, "{key}");
        trees += roots.len();
    }
    assert!(trees >= 40, "{trees}");
    assert_eq!(text("ask infer λx. x + 1; reveal").matches("\n⊢").count(), 3);
}

#[test]
fn exercises_have_arrows() {
    let mut arrows = 0;
    for seed in seeds(20) {
        for kind in ["subtype", "nf", "solve"] {
            let posed = answer(&format!("use prelude; exercise {kind} hard {seed}"));
            let question = posed["question"].as_str().unwrap();
            assert!(!question.contains("fn("), "{question}");
            arrows += usize::from(question.contains("->"));
        }
    }
    assert!(arrows > 5, "{arrows}");
}

#[test]
fn a_reference_that_is_used_at_two_types_gets_a_note() {
    let uses = "seq(set(r, λx. x + 1), get(r)(true))";
    for (script, has_note) in [
        (format!("def r = ref(λx. x); check {uses}"), true),
        (format!("check let r = (λv. ref(v))(λx. x) in {uses}"), true),
        ("def r = ref(λx. x); check get(r)(true)".to_owned(), false),
        ("def new(x) = ref(x); check (new(1), new(true))".to_owned(), false),
    ] {
        assert_eq!(text(&script).contains("value restriction"), has_note, "{script}");
    }
}

#[test]
fn a_reference_gets_that_note_where_it_is_defined() {
    for (script, has_note) in [
        ("def r = ref(λx. x)", true),
        ("def r = (1, ref([]))", true),
        ("def r = (ref(1) : ref(nat))", false),
        ("def new = λx. ref(x)", false),
        ("def empty = reverse([])", false),
    ] {
        assert_eq!(text(script).contains("value restriction"), has_note, "{script}");
    }
}

#[test]
fn a_misspelt_variable_is_named_if_it_is_in_scope() {
    for (script, is_named) in [
        ("check let total = 1 in totl + 1", true),
        ("infer λtotal. totl + 1", true),
        ("check λtotal. totl(1)", true),
        ("check total : nat |- (totl, 1 + true)", true),
        ("var total : nat; check totl", true),
        ("def f(total) = totl + 1", true),
        ("def total(n) = totl(n)", true),
        ("check (λtotal. 1, totl)", false),
        ("var total : nat; def f = totl", false),
    ] {
        assert_eq!(text(script).contains("did you mean `total`?"), is_named, "{script}");
    }
}

#[test]
fn ineq_says_when_it_shows_one_choice() {
    assert!(text("ineq 1 + x").contains("`+` is overloaded"));
    assert!(!text("ineq length(x)").contains("note:"));
}

#[test]
fn an_exported_scheme_needs_no_unicode_engine() {
    let home = Home::new();
    home.run(&[], "use prelude; check let id = λx. x in id(1); export derivation \"d.tex\"");
    assert!(home.read("d.tex").contains(r"$\forall$"));
}
