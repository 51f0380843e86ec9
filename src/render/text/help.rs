//! The text of `help`. A test runs every example, each in an empty session.

#[derive(Debug)]
pub struct Topic {
    pub name: &'static str,
    pub section: &'static str,
    pub summary: &'static str,
    pub usage: &'static [&'static str],
    pub details: &'static str,
    pub example: &'static [&'static str],
}

pub fn topic(name: &str) -> Option<&'static Topic> {
    const OTHER_NAMES: [(&str, &str); 12] = [
        ("exit", "quit"),
        ("fun", "def"),
        ("let", "def"),
        ("lambda", "def"),
        ("where", "generics"),
        ("prelude", "use"),
        ("operators", "notation"),
        ("record", "records"),
        ("wildcard", "wildcards"),
        ("java", "import"),
        ("prolog", "consult"),
        ("if", "notation"),
    ];
    let is_rule =
        |prefix: &str| name.get(..2).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
    let name = if is_rule("T-") || is_rule("S-") { "pierce" } else { name };
    let name = OTHER_NAMES
        .iter()
        .find(|(other, _)| other.eq_ignore_ascii_case(name))
        .map_or(name, |(_, own)| own);
    TOPICS.iter().find(|topic| topic.name.eq_ignore_ascii_case(name))
}

const DECLARE: &str = "Declare";
const ASK: &str = "Ask";
const WATCH: &str = "Watch the algorithm";
const PRACTISE: &str = "Practise";
const BEYOND: &str = "Beyond the paper";
const NOTATION: &str = "Notation";
const LANGUAGES: &str = "ML, Java and Prolog";
const SESSION: &str = "The session";
const READ: &str = "More help";

pub const TOPICS: &[Topic] = &[
    Topic {
        name: "type",
        section: DECLARE,
        summary: "declare type constructors",
        usage: &["type nat, list/1, map/2", "type sink(-), array(=), fn(-, +)"],
        details: "`nat` is `nat/0`, and `list/1` is `list(+)`. Declaring a type again changes its \
            arity or variance, if the order and every signature still hold.",
        example: &["type nat, list/1, fn(-, +)", "show types"],
    },
    Topic {
        name: "order",
        section: DECLARE,
        summary: "put constructors in order",
        usage: &["order K <= L <= M, list/1 <= set/1"],
        details: "New names are declared, at the arity written or 0. A cycle is refused, and so \
            are arities or variances with which subtyping would not be transitive.",
        example: &["order nat <= int, list/1 <= set/1", "subtype list(nat) <= set(int)"],
    },
    Topic {
        name: "sig",
        section: DECLARE,
        summary: "give function symbols a signature",
        usage: &["sig f, g : 'a * list('a) -> nat", "sig zero : nat"],
        details: "Each use of a symbol gets its own copy of the signature's parameters. A second \
            `sig` for a name replaces the first.",
        example: &["type nat, list/1", "sig single : 'a -> list('a)", "check single(x)"],
    },
    Topic {
        name: "var",
        section: DECLARE,
        summary: "give variables a type",
        usage: &["var x, y : list(nat)"],
        details: "This adds to the type assignment Γ of every later query. A variable with no \
            `var` gets whatever type the term needs.",
        example: &["type nat", "var x : nat", "check x"],
    },
    Topic {
        name: "drop",
        section: DECLARE,
        summary: "remove a declaration",
        usage: &["drop type K", "drop order K <= L", "drop sig f, g", "drop var x", "drop def f"],
        details: "A type that a signature or variable mentions is refused. Dropping a type keeps \
            the order among the others.",
        example: &["order nat <= int <= real", "drop type int", "subtype nat <= real"],
    },
    Topic {
        name: "rename",
        section: DECLARE,
        summary: "give a type or symbol another name",
        usage: &["rename OLD to NEW", "rename type OLD to NEW"],
        details: "Every declaration follows. The sort, `type`, `sig`, `var` or `def`, is needed \
            only if the name has two.",
        example: &["order nta <= int", "rename nta to nat"],
    },
    Topic {
        name: "subtype",
        section: ASK,
        summary: "is one type below another?",
        usage: &["subtype TYPE <= TYPE"],
        details: "Parameters are rigid here: `'a` is below itself and nothing else. Use `solve` to \
            find types for them.",
        example: &["order nat <= int, list/1 <= set/1", "subtype list(nat) <= set(int)"],
    },
    Topic {
        name: "solve",
        section: ASK,
        summary: "solve a system of inequations",
        usage: &["solve <TYPE <= TYPE, ...>"],
        details: "The brackets may be `< >`, `{ }` or left out. An inequation may use `>=` or `=`, \
            or be a chain.",
        example: &["order K <= L", "solve <K <= 'a, 'a <= L>"],
    },
    Topic {
        name: "check",
        section: ASK,
        summary: "is a term well-typed?",
        usage: &["check TERM", "check x : TYPE, ... |- TERM : TYPE"],
        details: "Shows one typing: the least type of a closed term, if it has one. The context \
            and the expected type are each optional, and their parameters may be \
            instantiated.",
        example: &["order K <= L", "sig f : L -> L", "check f(x)", "check x : K |- f(x) : L"],
    },
    Topic {
        name: "infer",
        section: ASK,
        summary: "the principal typing of a term",
        usage: &["infer TERM", "infer x : TYPE, ... |- TERM : TYPE"],
        details: "Shows a type, a context and the fewest inequations it can find that together \
            cover every typing of the term.",
        example: &[
            "order left <= reader, left <= writer, right <= reader, right <= writer",
            "sig l : left; sig r : right; sig pick : 'a * 'a -> 'a",
            "infer pick(l, r)",
        ],
    },
    Topic {
        name: "why",
        section: ASK,
        summary: "explain the last query",
        usage: &["why"],
        details: "After a negative answer: a minimal unsolvable subset. After `check` or \
            `subtype`: the derivation. After `solve`: each inequation under the solution.",
        example: &["type nat, bool", "solve <nat <= 'a, 'a <= 'b, 'b <= bool, 'c <= nat>", "why"],
    },
    Topic {
        name: "bounds",
        section: ASK,
        summary: "best common bounds",
        usage: &["bounds K, L, ...", "bounds TYPE, TYPE, ..."],
        details: "Lists the minimal upper bounds and the maximal lower bounds. In a lattice there \
            is one of each. With only names, it answers with constructors.",
        example: &["order nat <= int <= top, text <= top", "bounds nat, text"],
    },
    Topic {
        name: "join",
        section: ASK,
        summary: "the least common supertypes",
        usage: &["join TYPE, TYPE, ..."],
        details: "The upper half of `bounds`, always as types.",
        example: &["order nat <= int", "join {x : nat, y : nat}, {x : int}"],
    },
    Topic {
        name: "meet",
        section: ASK,
        summary: "the greatest common subtypes",
        usage: &["meet TYPE, TYPE, ..."],
        details: "The lower half of `bounds`, always as types.",
        example: &["order nat <= int", "meet {x : nat}, {y : int}"],
    },
    Topic {
        name: "all",
        section: ASK,
        summary: "list the solutions or typings",
        usage: &["all solve ...", "all check ..."],
        details: "Lists the closed ones, smallest first and ten at a time, and says when there \
            are no others.",
        example: &["order nat <= int <= real", "all solve nat <= 'a"],
    },
    Topic {
        name: "minimal",
        section: ASK,
        summary: "list the minimal types of a term",
        usage: &["minimal check TERM"],
        details: "Like `all check`, without any type that is above another.",
        example: &[
            "order a <= c, a <= d, b <= c, b <= d",
            "sig x : a; sig y : b; sig pick : 't * 't -> 't",
            "minimal check pick(x, y)",
        ],
    },
    Topic {
        name: "more",
        section: ASK,
        summary: "the next ten",
        usage: &["more"],
        details: "Goes on with `all` or `minimal`, until the declarations change.",
        example: &["type nat, list/1", "all solve 'a <= 'a", "more"],
    },
    Topic {
        name: "ineq",
        section: WATCH,
        summary: "the inequations of a term",
        usage: &["ineq TERM", "ineq x : TYPE, ... |- TERM : TYPE"],
        details: "One inequation for each subterm, not simplified. `'a2` is the second copy of a \
            signature's `'a`.",
        example: &[
            "type nat, list/1",
            "sig zero : nat; sig single : 'a -> list('a)",
            "ineq single(zero)",
        ],
    },
    Topic {
        name: "nf",
        section: WATCH,
        summary: "the normal form of a system",
        usage: &["nf <TYPE <= TYPE, ...>"],
        details: "Takes inequations apart until each has a parameter on one side, or one is false.",
        example: &["order nat <= int, list/1 <= set/1", "nf <list('a) <= set(int), nat <= int>"],
    },
    Topic {
        name: "inst",
        section: WATCH,
        summary: "one Inst step",
        usage: &["inst <TYPE <= TYPE, ...>"],
        details: "Gives every parameter a constructor in every possible way, and keeps the normal \
            forms that are not false.",
        example: &["order nat <= int, list/1 <= set/1", "inst <list(nat) <= 'a>"],
    },
    Topic {
        name: "trace",
        section: WATCH,
        summary: "a query with the rounds of Figure 1",
        usage: &["trace solve ...", "trace check ...", "trace on", "trace off"],
        details: "Each round applies Inst to the systems of the round before, and drops those \
            already in memory. The empty system means solvable, an empty round unsolvable. \
            `trace on` traces every `solve` and `check`.",
        example: &[
            "order nat <= int, list/1 <= set/1",
            "trace solve <list(nat) <= 'a, 'a <= set(int)>",
        ],
    },
    Topic {
        name: "step",
        section: WATCH,
        summary: "the same, one round at a time",
        usage: &["step solve ...", "step check ...", "step", "step 'a := K, ..."],
        details: "The first shows A0; each `step` after it shows the next round, and the last \
            gives the verdict. With `:=`, you choose Φ yourself.",
        example: &["type nat, list/1", "step solve <list('a) <= 'a>", "step"],
    },
    Topic {
        name: "ask",
        section: PRACTISE,
        summary: "pose a question",
        usage: &["ask subtype|solve|check|infer|nf|ineq|order ..."],
        details: "Poses a `subtype`, `solve`, `check`, `infer`, `nf`, `ineq` or `order` without running \
            it. `export sheet` writes the questions so far.",
        example: &["order nat <= int", "ask solve nat <= 'a"],
    },
    Topic {
        name: "exercise",
        section: PRACTISE,
        summary: "make up a question",
        usage: &["exercise subtype|solve|check|infer|nf|ineq|order [easy|medium|hard] [SEED]"],
        details: "The level is `medium` unless you name one. It \
            uses your declarations, or in an empty session \
            makes some. With a seed, it is repeatable.",
        example: &["exercise solve easy 1"],
    },
    Topic {
        name: "answer",
        section: PRACTISE,
        summary: "reply to the question",
        usage: &["answer VERDICT", "answer TYPE", "answer 'a := TYPE, ...", "answer SYSTEM"],
        details: "A reply is `holds` or `fails`; a substitution or `unsolvable`; a type or \
            `ill-typed`; a system or `false`; `ok` or `error`. Any right reply is correct. \
            With no open question, it replies to the last query.",
        example: &["order nat <= int", "ask solve nat <= 'a", "answer 'a := int"],
    },
    Topic {
        name: "hint",
        section: PRACTISE,
        summary: "one more step of help",
        usage: &["hint"],
        details: "Each goes a little further. Hints do not count against the score.",
        example: &["exercise solve easy 1", "hint"],
    },
    Topic {
        name: "reveal",
        section: PRACTISE,
        summary: "the answer, with its reasons",
        usage: &["reveal"],
        details: "The question then no longer counts as answered.",
        example: &["exercise subtype easy 1", "reveal"],
    },
    Topic {
        name: "score",
        section: PRACTISE,
        summary: "how you have done",
        usage: &["score"],
        details: "Counts the questions posed, and those answered correctly at the first try.",
        example: &["score"],
    },
    Topic {
        name: "show",
        section: SESSION,
        summary: "what is declared",
        usage: &[
            "show",
            "show types",
            "show order",
            "show order K, L",
            "show sigs",
            "show vars",
            "show defs",
            "show NAME",
        ],
        details: "`show` also says whether the order is a lattice and which queries are sure to be \
            decided. `show order` draws the Hasse diagram, and `show NAME` one type's \
            neighbourhood. For a type called `order`, say `show type order`.",
        example: &["order nat <= int <= top, text <= top", "show order", "show int"],
    },
    Topic {
        name: "undo",
        section: SESSION,
        summary: "take back the last change",
        usage: &["undo", "undo COUNT"],
        details: "A declaration, a `reset`, a `load` and an `example` are each one step.",
        example: &["type nat", "undo"],
    },
    Topic {
        name: "redo",
        section: SESSION,
        summary: "bring back what undo took",
        usage: &["redo", "redo COUNT"],
        details: "Works until the next change.",
        example: &["type nat", "undo", "redo"],
    },
    Topic {
        name: "reset",
        section: SESSION,
        summary: "empty the declarations",
        usage: &["reset"],
        details: "`undo` brings them back.",
        example: &["type nat", "reset"],
    },
    Topic {
        name: "load",
        section: SESSION,
        summary: "run a script",
        usage: &["load \"FILE\""],
        details: "All or nothing: at the first error it stops, and the session is as it was. In a \
            script, the path is relative to that script.",
        example: &["type nat", "save \"numbers.sub\"", "reset", "load \"numbers.sub\""],
    },
    Topic {
        name: "reload",
        section: SESSION,
        summary: "run the last script afresh",
        usage: &["reload"],
        details: "What the script declared before is forgotten, and what you declared after it is \
            declared again. `subtyper --watch FILE` reloads on every save.",
        example: &["type nat", "save \"numbers.sub\"", "load numbers.sub", "reload"],
    },
    Topic {
        name: "resume",
        section: SESSION,
        summary: "bring back the last prompt",
        usage: &["resume"],
        details: "Replaces the declarations by those that the last prompt ended with, as one \
            step.",
        example: &[],
    },
    Topic {
        name: "save",
        section: SESSION,
        summary: "write the declarations as a script",
        usage: &["save \"FILE\"", "save \"FILE\" force"],
        details: "A file that `save` did not write, or that was edited since, is replaced only \
            after a question or with `force`.",
        example: &["order nat <= int", "save \"numbers.sub\""],
    },
    Topic {
        name: "export",
        section: SESSION,
        summary: "write a picture or a sheet",
        usage: &[
            "export order \"FILE\"",
            "export trace \"FILE\"",
            "export derivation \"FILE\"",
            "export order K, L \"FILE\"",
            "export sheet \"FILE\"",
            "export key \"FILE\"",
        ],
        details: "The extension picks the format: `.dot`, `.svg` or `.tex`; for a sheet of \
            the questions so far, or its key, `.tex` or `.md`. The trace and the \
            derivation are those of the last query. Add `force` to replace a file that \
            `export` did not write.",
        example: &["order nat <= int", "export order \"order.svg\""],
    },
    Topic {
        name: "example",
        section: SESSION,
        summary: "list or run the built-in lessons",
        usage: &["example", "example NAME"],
        details: "A lesson starts from an empty session and leaves its declarations for you to \
            try; `undo` brings yours back. At the prompt, `example tour` waits for Enter \
            before each command.",
        example: &["example", "example lists"],
    },
    Topic {
        name: "expect",
        section: SESSION,
        summary: "assert a verdict",
        usage: &["expect VERDICT COMMAND"],
        details: "Another verdict is a failure, and makes the exit status 1. The verdicts are \
            `ok`, `holds`, `fails`, `solvable`, `unsolvable`, `well-typed`, `ill-typed`, \
            `unknown`, `error`, `correct` and `incorrect`.",
        example: &[
            "order nat <= int",
            "expect fails subtype int <= nat",
            "expect error order int <= nat",
        ],
    },
    Topic {
        name: "full",
        section: SESSION,
        summary: "show an answer whole",
        usage: &["full COMMAND"],
        details: "Long answers are shown in part. With `full` before the command, nothing is left \
            out.",
        example: &["type nat", "full show types"],
    },
    Topic {
        name: "timeout",
        section: SESSION,
        summary: "set the time limit of a query",
        usage: &["timeout SECONDS", "timeout Nsteps", "timeout off"],
        details: "The default is 10 seconds. A query that runs out of time is `unknown`. A limit in steps, \
                  such as `timeout 500000steps`, gives the same verdicts on every machine.",
        example: &["timeout 0.5"],
    },
    Topic {
        name: "help",
        section: SESSION,
        summary: "this list, or one topic",
        usage: &["help", "help TOPIC"],
        details: "Every command is a topic.",
        example: &["help solve"],
    },
    Topic {
        name: "clear",
        section: SESSION,
        summary: "clear the screen",
        usage: &["clear"],
        details: "The declarations stay; `reset` empties those.",
        example: &["clear"],
    },
    Topic {
        name: "quit",
        section: SESSION,
        summary: "leave",
        usage: &["quit", "exit"],
        details: "So does Ctrl-D. `resume` brings back the declarations of the last \
            prompt. In a loaded script, `quit` ends that script only.",
        example: &["quit"],
    },
    Topic {
        name: "def",
        section: BEYOND,
        summary: "define a symbol by a term",
        usage: &["def f(x, y) = TERM", "def c = TERM"],
        details: "Infers the principal signature. After a `sig` of that name, it checks the term \
            against that instead. Terms may use `fun(x) -> t`, `λx. t`, `let x = t in u`, `let rec` and `(t : \
            TYPE)`, and types may use `->`.",
        example: &["def twice(f, x) = f(f(x))", "check let id = fun(x) -> x in twice(id, id)"],
    },
    Topic {
        name: "rigid",
        section: BEYOND,
        summary: "does a typing hold for all types?",
        usage: &["rigid check JUDGEMENT", "rigid check JUDGEMENT where 'a <= TYPE"],
        details: "Each written parameter acts as a new type between its bounds, and is never \
            instantiated.",
        example: &[
            "order nat <= int; sig negate : int -> int",
            "rigid check x : 'a |- negate(x) where 'a <= int",
        ],
    },
    Topic {
        name: "generics",
        section: BEYOND,
        summary: "supertypes with arguments, and bounds",
        usage: &[],
        details: "A fact of `order` may have types on both sides, whose \
            parameters stand for all types. `order 'a <= K` makes K the greatest type. A `sig` or a \
            `check` may end in `where` and a system. A dotted name may be cut to any ending \
            that is unambiguous.",
        example: &[
            "type Comparable(-)",
            "order String <= Comparable(String)",
            "sig max : 't * 't -> 't where 't <= Comparable('t)",
            "check s : String |- max(s, s)",
        ],
    },
    Topic {
        name: "use",
        section: NOTATION,
        summary: "add a built-in library",
        usage: &["use", "use prelude", "use ml"],
        details: "`prelude` has numbers, text, lists, pairs and references, with literals and operators. \
                  `show sigs` then lists it all. A name that you have declared otherwise is a clash.",
        example: &["use prelude", "check [1 + 2, -3]"],
    },
    Topic {
        name: "notation",
        section: NOTATION,
        summary: "operators, lists, tuples and functions",
        usage: &[],
        details: "`a + b` is the symbol `(+)` applied, `if c then a else b` is `if(c, a, b)`, `[a]` is \
                  `cons(a, nil)` and `(a, b)` is `pair(a, b)`. You declare those, or `use prelude` does. A \
                  function is `fun(x) -> t`, `x -> t` or `λx : TYPE. t`, with `\\` for `λ` if you like.",
        example: &["type vector", "sig (+) : vector * vector -> vector", "infer λx. x + x"],
    },
    Topic {
        name: "records",
        section: NOTATION,
        summary: "records, by width and depth",
        usage: &[],
        details: "A record is `{x = t}`, its type `{x : TYPE}`, and `r.x` takes a field. A record with \
                  more fields, or with fields of smaller types, is a subtype. They need no declaration.",
        example: &[
            "order nat <= int",
            "subtype {x : nat, y : nat} <: {x : int}",
            "def getx(r) = r.x",
        ],
    },
    Topic {
        name: "literal",
        section: NOTATION,
        summary: "give literals a type",
        usage: &["literal integer|decimal|string : TYPE", "drop literal integer"],
        details: "Until then, `1` and `2.5` are variables, and `\"text\"` is an error.",
        example: &["type nat", "literal integer : nat", "check 42"],
    },
    Topic {
        name: "overload",
        section: NOTATION,
        summary: "give a symbol one more signature",
        usage: &["overload f : TYPE * TYPE -> TYPE", "drop overload f : TYPE -> TYPE"],
        details: "Each use picks any one signature, and a term is ill-typed only if every choice fails. \
                  A definition gets a signature for each choice that works. `sig` replaces them all.",
        example: &[
            "type nat, text",
            "sig size : text -> nat",
            "overload size : nat -> nat",
            "infer size(x)",
        ],
    },
    Topic {
        name: "alias",
        section: NOTATION,
        summary: "abbreviate a type",
        usage: &["alias NAME('a) = TYPE", "drop alias NAME"],
        details: "An alias cannot use itself. Answers show what it stands for.",
        example: &["type int", "alias Point = {x : int, y : int}", "subtype Point <: {x : int}"],
    },
    Topic {
        name: "wildcards",
        section: LANGUAGES,
        summary: "Java's `? extends` and `? super`",
        usage: &[],
        details: "An argument of variance `?` is invariant, but may be `?`, `? extends TYPE` or `? super \
                  TYPE`. A call captures the unknown type, so that it can be read or written but not both.",
        example: &[
            "type List(?); order Integer <= Number",
            "subtype List<Integer> <: List<? extends Number>",
        ],
    },
    Topic {
        name: "import",
        section: LANGUAGES,
        summary: "read Java classes",
        usage: &["import java.util.*", "import java.util.Map", "import \"FILE\""],
        details: "Reads them from the JDK of `JAVA_HOME`, or of the `java` on `PATH`. A file is a jar, a \
                  jmod, a class file or a folder. After it, a term may be a Java expression, as in `check \
                  words : List<String> |- words.stream().map(w -> w.length()).toList()`.",
        example: &[],
    },
    Topic {
        name: "ml",
        section: LANGUAGES,
        summary: "write terms and types as in OCaml",
        usage: &["use ml"],
        details: "Terms and types are then in the core of OCaml: functions, `let`, data types, `match`, records, \
                  tags, references and exceptions. A line that starts with a command's word is that command, \
                  and any other term is checked. There is no order until you declare one. Modules, classes, \
                  arrays, mutable fields, labelled arguments and format strings are refused.",
        example: &[
            "use ml",
            "let area s = s.width *. s.height",
            "order int <= float",
            "area {width = 2; height = 1.5}",
        ],
    },
    Topic {
        name: "run",
        section: LANGUAGES,
        summary: "evaluate a term of ML",
        usage: &["run TERM", "trace run TERM", "step run TERM"],
        details: "Checks the term, then evaluates it by value, from left to right, with a fresh store. An \
                  ill-typed term is run too, to show where it gets stuck. `trace` shows each reduction with \
                  its rule, and `step` shows one at a time.",
        example: &["use ml", "trace run (fun x -> x + 1) 2"],
    },
    Topic {
        name: "pierce",
        section: LANGUAGES,
        summary: "the rules in a derivation for ML",
        usage: &[
            "T-Var            a name has the type that it was given",
            "T-Abs            fun x -> t has type A -> B, if t has type B where x has type A",
            "T-App            f t has type B, if f has type A -> B and t has type A",
            "T-Sub            a term of one type also has every type above it",
            "T-Let, T-LetRec  a defined name has the type of its definition",
            "T-Case, T-When   the patterns fit the term, guards are bool, and the cases share a type",
            "T-Rcd, T-Proj    a record has the types of its fields, and gives them back",
            "T-Variant        a tagged value has the type that lists its tag",
            "T-Ascribe        (t : A) has type A, if t does",
            "S-Refl, S-Order  a type is below itself, and below what `order` puts above it",
            "S-Arrow          a function may take more and give less",
            "S-RcdWidth       a record with more fields is below one with fewer",
            "S-RcdDepth       a record is below one whose fields have greater types",
            "S-VariantWidth   fewer tags are below more",
            "S-VariantDepth   a tag's value may go to a greater type",
            "S-Rcd, S-Variant width and depth at once",
            "S-Tuple, S-Con   compare the arguments, each by its variance",
            "S-Top, S-Bot     the greatest and the least type, once you declare them",
        ],
        details: "The names follow Benjamin C. Pierce, \"Types and Programming Languages\". Each other rule, such \
                  as T-If, T-Cons or T-Int, types the form in its name, as a call of a symbol with a fixed signature.",
        example: &["use ml", "check (fun (r : {x : int}) -> r.x) {x = 1; y = true}", "why"],
    },
    Topic {
        name: "consult",
        section: LANGUAGES,
        summary: "type-check an ML or a Prolog file",
        usage: &["consult \"FILE\"", "?- GOAL."],
        details: "Infers a type for each value of a `.ml` file, or a signature for each predicate of a Prolog file. Nothing is run. `?-` \
                  then checks a Prolog goal, and `why`, `ineq` and `trace` work on that.",
        example: &["?- length(List, N), N > 0."],
    },
    Topic {
        name: "clause",
        section: LANGUAGES,
        summary: "add one Prolog clause",
        usage: &["clause HEAD :- BODY."],
        details: "Checks the clause, and adds it to its predicate if it is well-typed.",
        example: &["clause size([], 0).", "clause size([_|T], N) :- size(T, M), N is M + 1."],
    },
    Topic {
        name: "syntax",
        section: READ,
        summary: "names, types and terms",
        usage: &[],
        details: "A name is letters, digits and `_`, with inner dots. A type parameter is `'a` or \
            one small Greek letter. A type is a parameter, `K` or `K(TYPE, ...)`. A term is \
            `f` or `f(TERM, ...)`; a name with no signature is a variable. `#` starts a \
            comment. A command ends at `;` or at the end of the line, unless it is \
            unfinished there, or the next line is indented and starts with what can only join \
            more to it, such as `->` or `where`.",
        example: &["type nat, list/1; solve <list('b) <= 'a>  # two commands"],
    },
    Topic {
        name: "variance",
        section: READ,
        summary: "how arguments are compared",
        usage: &[],
        details: "A `+` argument is compared as the types are, a `-` argument the other way round, \
            and an `=` argument both ways. Where K ≤ L share an argument, K's variance must \
            be L's or `=`, and L's is used.",
        example: &[
            "order nat <= int, array(=) <= seq(+)",
            "subtype array(nat) <= array(int)",
            "subtype array(nat) <= seq(int)",
        ],
    },
    Topic {
        name: "keys",
        section: READ,
        summary: "editing at the prompt",
        usage: &[],
        details: "Tab completes commands, names, paths and symbols such as `\\alpha`. Up and \
            Ctrl-R search the history. Ctrl-C clears the line or stops a query, and Ctrl-D \
            leaves.",
        example: &[],
    },
];
