//! ML from outside: its runs, its files and its limits.

use fastrand::Rng;
use subtyper::Session;

use crate::support::{Home, answer, ask, nest};

/// Each `@` is a hole for a term of the type whose letter follows: int, bool, record, variant, function or list.
const FORMS: [(char, &[&str]); 6] = [
    (
        'i',
        &[
            "1",
            "(@i + @i)",
            "(@r).x",
            "(@f @i)",
            "(if @b then @i else @i)",
            "(let v = @i in v + v)",
            "(match @v with `A n -> n | `B -> @i)",
            "(match @l with [] -> @i | h :: _ -> h)",
            "(let c = ref @r in c := @r; (!c).x)",
            "(try @i with Not_found -> @i)",
            "(fst (@i, @b))",
        ],
    ),
    ('b', &["true", "(@i < @i)", "(not @b)", "(@b && @b)", "(raise Not_found)"]),
    ('r', &["{x = 0}", "{x = @i; y = @b}", "(if @b then @r else @r)", "((fun r -> r) @r)"]),
    ('v', &["`B", "(`A @i)", "(if @b then @v else @v)"]),
    ('f', &["succ", "(fun n -> n + @i)", "(fun _ -> @i)", "(let id x = x in id @f)"]),
    ('l', &["[]", "(@i :: @l)", "(List.map @f @l)"]),
];

/// A term that is mostly of the wanted type. The slips make sure that the checker has something to refuse.
fn term(rng: &mut Rng, wanted: char, depth: usize) -> String {
    let slips = rng.u8(..12) == 0;
    let own = FORMS.iter().position(|&(letter, _)| letter == wanted).unwrap();
    let forms = FORMS[if slips { rng.usize(..FORMS.len()) } else { own }].1;
    let mut letters = forms[if depth == 0 { 0 } else { rng.usize(..forms.len()) }].chars();
    let mut text = String::new();
    while let Some(letter) = letters.next() {
        match letter {
            '@' => text += &term(rng, letters.next().unwrap(), depth - 1),
            _ => text.push(letter),
        }
    }
    text
}

#[test]
fn well_typed_terms_never_get_stuck() {
    let (mut rng, mut session) = (Rng::with_seed(24), Session::new());
    session.run("timeout off; use ml");
    let (mut typed, mut stuck) = (0, 0);
    for _ in 0..400 {
        let term = term(&mut rng, 'i', 4);
        let is_typed = ask(&mut session, &format!("check {term}"))["verdict"] == "well-typed";
        let is_stuck = ask(&mut session, &format!("run {term}"))["verdict"] == "stuck";
        assert!(!(is_typed && is_stuck), "{term}");
        typed += usize::from(is_typed);
        stuck += usize::from(is_stuck);
    }
    assert!(typed > 100 && stuck > 20, "{typed} well-typed, {stuck} stuck");
}

#[test]
fn a_deep_recursion_gives_its_value() {
    let run = answer("use ml\nrun let rec f n = if n = 0 then 0 else 1 + f (n - 1) in f 300000");
    assert_eq!(run["value"], "300000");
}

#[test]
fn an_endless_recursion_stops_at_the_limit_on_memory() {
    assert_eq!(answer("use ml\nrun let rec f n = 1 + f n in f 0")["verdict"], "unknown");
}

#[test]
fn a_deep_term_is_typed_and_run() {
    let run = answer(&format!("use ml\nrun {}", nest("succ (", "0", ")", 20_000)));
    assert_eq!(run["value"], "20000");
}

#[test]
fn an_open_bracket_does_not_swallow_the_next_command() {
    assert_eq!(
        Home::new().json("use ml\ncheck (1, 2\ncheck 1\n").verdicts(),
        "ok error well-typed"
    );
}

#[test]
fn a_file_with_a_byte_order_mark_goes_on_after_an_error() {
    let home = Home::new();
    home.write("a.ml", "\u{feff}let a = 1\r\nlet b = a + true\r\nlet twice f x = f (f x)\r\n");
    let run = home.run(&["--json", "a.ml"], "");
    let file = &run.objects()[0];
    assert_eq!((run.status, &file["reports"][0]["line"]), (1, &2.into()));
    assert_eq!(
        file["values"].as_array().unwrap().last().unwrap()["type"],
        "('a -> 'a) -> 'a -> 'a"
    );
}

#[test]
fn damaged_phrases_get_an_answer() {
    let (mut rng, mut session) = (Rng::with_seed(7), Session::new());
    session.run("use ml");
    for _ in 0..2_000 {
        let mut text = term(&mut rng, 'i', 3);
        let place = rng.usize(..text.len());
        let new = ["", "(", "\"", "'", "(*", "|", "λ", ";;", " let ", "`"][rng.usize(..10)];
        text.replace_range(place..=place, new);
        assert!(!session.run(&format!("check {text}")).is_empty(), "{text}");
    }
}
