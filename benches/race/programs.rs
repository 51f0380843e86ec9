//! Well-typed programs, each written both for subtyper and for a compiler.

use std::fmt::Write;

use fastrand::Rng;

/// One text in our language, and one in the other.
pub type Both = [String; 2];

const CLASSES: usize = 2_400;
const GENERICS: usize = 1_300;
/// The first classes, which compare with themselves.
const ROOTS: usize = 100;

/// How a generic class extends an earlier one.
#[derive(Clone, Copy)]
enum Extends {
    Nothing,
    /// `G<T>`.
    ByPosition(usize),
    /// `G<H<T>>`.
    Wrapped(usize, usize),
}

struct Library {
    parents: Vec<usize>,
    generics: Vec<Extends>,
}

impl Library {
    /// A call with the type of `class`. The constants end in `@`, where Java has brackets.
    fn value(&self, rng: &mut Rng, class: usize, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return format!("new{class}@") };
        let (inner, generic) = (self.value(rng, class, depth), rng.usize(..GENERICS));
        match (rng.u8(..4), self.generics[generic]) {
            (0, _) if class < ROOTS => {
                format!("max({inner}, {})", self.value(rng, class, depth / 2))
            }
            (0 | 1, _) => format!("cast{class}(up{}({inner}))", self.parents[class]),
            (_, Extends::Nothing) => format!("get{generic}(make{generic}({inner}))"),
            (_, Extends::ByPosition(parent)) => format!("get{parent}(make{generic}({inner}))"),
            (_, Extends::Wrapped(parent, wrapper)) => {
                format!("get{wrapper}(get{parent}(make{generic}({inner})))")
            }
        }
    }
}

/// A class library about as large as the JDK's, and `calls` nested calls into it.
pub fn java(rng: &mut Rng, calls: usize) -> Both {
    let parents =
        (0..CLASSES).map(|class| if class < ROOTS { class } else { rng.usize(..class) }).collect();
    let extends = |generic: usize| match rng.u8(..3) {
        _ if generic < 200 => Extends::Nothing,
        0 => Extends::Wrapped(rng.usize(..generic), rng.usize(..200)),
        _ => Extends::ByPosition(rng.usize(..generic)),
    };
    let library = Library { parents, generics: (0..GENERICS).map(extends).collect() };
    let mut ours =
        "type Cmp(-); order 'a <= Object\nsig max : 't * 't -> 't where 't <= Cmp('t)\n".to_owned();
    let mut java = "class Main { interface Cmp<T> {}\nstatic <T extends Cmp<? super T>> T max(T a, T b) { return a; }\n".to_owned();
    for (class, &parent) in library.parents.iter().enumerate() {
        let (above, clause) = if class < ROOTS {
            (format!("Cmp(C{class})"), format!("implements Cmp<C{class}>"))
        } else {
            (format!("C{parent}"), format!("extends C{parent}"))
        };
        let _ = writeln!(
            ours,
            "order C{class} <= {above}\nsig new{class} : C{class}\nsig up{class} : C{class} -> C{class}\nsig cast{class} : C{parent} -> C{class}"
        );
        let _ = writeln!(
            java,
            "static class C{class} {clause} {{}} static C{class} new{class}() {{ return null; }}"
        );
        let _ = writeln!(
            java,
            "static C{class} up{class}(C{class} x) {{ return x; }} static C{class} cast{class}(C{parent} x) {{ return null; }}"
        );
    }
    for (generic, extends) in library.generics.iter().enumerate() {
        let above = match extends {
            Extends::Nothing => "Object".to_owned(),
            Extends::ByPosition(parent) => format!("G{parent}('t)"),
            Extends::Wrapped(parent, wrapper) => format!("G{parent}(G{wrapper}('t))"),
        };
        let _ = writeln!(
            ours,
            "type G{generic}(=); order G{generic}('t) <= {above}\nsig make{generic} : 't -> G{generic}('t)\nsig get{generic} : G{generic}('t) -> 't"
        );
        let _ = writeln!(
            java,
            "static class G{generic}<T> extends {} {{}}",
            above.replace('(', "<").replace(')', ">").replace("'t", "T")
        );
        let _ = writeln!(
            java,
            "static <T> G{generic}<T> make{generic}(T x) {{ return null; }} static <T> T get{generic}(G{generic}<T> x) {{ return null; }}"
        );
    }
    for call in 0..calls {
        let class = rng.usize(..if call % 2 == 0 { ROOTS } else { CLASSES });
        let value = library.value(rng, class, 1 + call % 4);
        let _ = writeln!(ours, "expect well-typed check {} : C{class}", value.replace('@', ""));
        let _ = writeln!(
            java,
            "static C{class} call{call}() {{ return {}; }}",
            value.replace('@', "()")
        );
    }
    [ours, java + "}\n"]
}

/// `count` polymorphic definitions, each of which uses recent ones. An even one takes a value,
/// and an odd one a function and a value.
pub fn ml(rng: &mut Rng, count: usize, order: &str) -> Both {
    let mut ours = format!(
        "type int, bool, list/1, pair/2, fn(-, +); {order}
        sig zero : int; sig nil : list('a); sig same : 'a * 'a -> bool; sig cond : bool * 'a * 'a -> 'a
        sig cons : 'a * list('a) -> list('a); sig head : list('a) -> 'a; sig map : ('a -> 'b) * list('a) -> list('b)
        sig both : 'a * 'b -> pair('a, 'b); sig left : pair('a, 'b) -> 'a
        def d0(x) = x; def d1(f, x) = f(f(x))\n"
    );
    let mut ocaml = "let zero = 0 let nil = [] let same a b = a = b let cond c a b = if c then a else b let cons a b = a :: b
        let head = List.hd let map = List.map let both a b = (a, b) let left = fst let d0 x = x let d1 f x = f (f x)\n"
        .to_owned();
    for number in 2..count {
        let mut recent = |parity: usize| {
            format!("d{}", 2 * rng.usize((number / 2).saturating_sub(25)..number / 2) + parity)
        };
        let (one, other, two) = (recent(0), recent(0), recent(1));
        let body = match (number % 2, rng.u8(..3)) {
            (0, 0) => format!("{one}(cond(same(x, x), x, {other}(x)))"),
            (0, 1) => format!("head(map(fun(y) -> left(both({one}(y), zero)), cons(x, nil)))"),
            (0, _) => format!("let y = {one}(x) in {two}(fun(z) -> z, y)"),
            (_, 0) => format!("f({one}({two}(f, x)))"),
            (_, 1) => format!("{two}(fun(y) -> f({one}(y)), x)"),
            _ => format!("head(map(f, cons({two}({one}, x), nil)))"),
        };
        let head = format!("d{number}({})", if number % 2 == 0 { "x" } else { "f, x" });
        let _ = writeln!(ours, "expect well-typed def {head} = {body}");
        let _ = writeln!(ocaml, "{}", format!("let {head} = {body}").replace(", ", ")("));
    }
    [ours, ocaml]
}
