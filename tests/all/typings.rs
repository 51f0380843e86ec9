//! `check` and `infer` on random terms, against the question "does it have this closed type?".

use fastrand::Rng;
use subtyper::Session;

use crate::support::{ask, strings};

const SHAPES: [&[&str]; 3] =
    [&["", "", "+"], &["", "", "+", "-", "="], &["", "", "", "+", "-+", "=+"]];

struct Case {
    rng: Rng,
    session: Session,
    arities: Vec<usize>,
    script: String,
}

const SYMBOLS: [usize; 7] = [0, 0, 0, 1, 1, 2, 2];

fn apply(name: String, args: Vec<String>) -> String {
    if args.is_empty() { name } else { format!("{name}({})", args.join(", ")) }
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut case = Self {
            rng: Rng::with_seed(seed),
            session: Session::new(),
            arities: Vec::new(),
            script: String::new(),
        };
        let shapes = SHAPES[seed as usize % 3];
        for number in 0..4 {
            let shape = if number == 0 { "" } else { shapes[case.rng.usize(..shapes.len())] };
            case.arities.push(shape.len());
            case.script += &format!(
                "type {}\n",
                apply(format!("k{number}"), shape.chars().map(String::from).collect())
            );
        }
        for _ in 0..8 {
            case.script += &format!("order k{} <= k{}\n", case.rng.usize(..4), case.rng.usize(..4));
        }
        for (number, arity) in SYMBOLS.into_iter().enumerate() {
            let types: Vec<String> = (0..=arity)
                .map(|_| case.ty(if number == 0 { &[] } else { &["'a", "'a", "'b"] }, 2))
                .collect();
            let arrow = if arity > 0 { " -> " } else { "" };
            case.script +=
                &format!("sig f{number} : {}{arrow}{}\n", types[1..].join(" * "), types[0]);
        }
        case.session.run(&case.script);
        case
    }

    fn ty(&mut self, params: &[&str], depth: usize) -> String {
        let con = self.rng.usize(..4);
        match self.arities[con] {
            _ if !params.is_empty() && self.rng.usize(..=depth) == 0 => {
                params[self.rng.usize(..params.len())].to_owned()
            }
            1.. if depth == 0 => "k0".to_owned(),
            arity => {
                apply(format!("k{con}"), (0..arity).map(|_| self.ty(params, depth - 1)).collect())
            }
        }
    }

    fn term(&mut self, open: bool, depth: usize) -> String {
        let symbol = if depth == 0 { self.rng.usize(..3) } else { self.rng.usize(2..7) };
        if open && SYMBOLS[symbol] == 0 && self.rng.bool() {
            return ["x", "y"][self.rng.usize(..2)].to_owned();
        }
        apply(
            format!("f{symbol}"),
            (0..SYMBOLS[symbol]).map(|_| self.term(open, depth - 1)).collect(),
        )
    }

    fn closed_types(&self, depth: usize) -> Vec<String> {
        let smaller = if depth > 1 { self.closed_types(depth - 1) } else { Vec::new() };
        let mut all = Vec::new();
        for (con, &arity) in self.arities.iter().enumerate() {
            let extend = |lists: Vec<Vec<String>>, _| {
                lists
                    .iter()
                    .flat_map(|list| {
                        smaller.iter().map(move |ty| [&list[..], std::slice::from_ref(ty)].concat())
                    })
                    .collect()
            };
            all.extend(
                (0..arity)
                    .fold(vec![Vec::new()], extend)
                    .into_iter()
                    .map(|args| apply(format!("k{con}"), args)),
            );
        }
        all
    }

    fn affirms(&mut self, query: &str) -> bool {
        let reply = self.session.run(query).remove(0);
        assert!(
            !["error", "unknown"].contains(&reply.verdict()),
            "{}{query}\n{}",
            self.script,
            reply.text()
        );
        ["well-typed", "solvable", "holds"].contains(&reply.verdict())
    }
}

/// `SEEDS=100000 cargo test --release typings` searches further.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn check_shows_a_type_with_no_other_below_it_if_one_is_least() {
    let mut judged = 0;
    for seed in seeds(1_500) {
        let mut case = Case::new(seed);
        let term = case.term(false, 3);
        let found = ask(&mut case.session, &format!("check {term}"));
        let Some(shown) = found["type"].as_str().filter(|shown| !shown.contains('\'')) else {
            continue;
        };
        assert!(case.affirms(&format!("check {term} : {shown}")), "{}check {term}", case.script);
        for smaller in case.closed_types(2).into_iter().filter(|other| other != shown) {
            if case.affirms(&format!("subtype {smaller} <= {shown}"))
                && case.affirms(&format!("check {term} : {smaller}"))
            {
                // Then there must be no least type: this one, at any rate, is not.
                let deeper = case.closed_types(3).into_iter().take(400);
                let beaten = deeper.into_iter().any(|other| {
                    !case.affirms(&format!("subtype {smaller} <= {other}"))
                        && case.affirms(&format!("check {term} : {other}"))
                });
                assert!(beaten, "{}check {term}\n# {smaller} is below {shown}", case.script);
            }
        }
        judged += 1;
    }
    assert!(judged > 200, "{judged}");
}

#[test]
fn infer_covers_exactly_the_typings() {
    let mut typings = 0;
    for seed in seeds(1_500) {
        let mut case = Case::new(seed);
        let term = case.term(true, 3);
        let found = ask(&mut case.session, &format!("infer {term}"));
        let Some(needs) = found["context"].as_object() else { continue };
        for _ in 0..15 {
            let (expected, given) = (case.ty(&[], 2), [case.ty(&[], 1), case.ty(&[], 2)]);
            let mut system: Vec<String> =
                strings(&found["where"]).into_iter().map(String::from).collect();
            system.push(format!("{} <= {expected}", found["type"].as_str().unwrap()));
            system.extend(
                ["x", "y"].iter().zip(&given).filter_map(|(name, ty)| {
                    Some(format!("{ty} <= {}", needs.get(*name)?.as_str()?))
                }),
            );
            let judgement =
                format!("check x : {}, y : {} |- {term} : {expected}", given[0], given[1]);
            let is_typing = case.affirms(&judgement);
            assert_eq!(
                case.affirms(&format!("solve {}", system.join(", "))),
                is_typing,
                "{}{judgement}\n# {found}",
                case.script
            );
            typings += usize::from(is_typing);
        }
    }
    assert!(typings > 1_000, "{typings}");
}

#[test]
fn every_answer_can_be_explained_and_traced() {
    let mut cores = 0;
    for seed in seeds(300) {
        let mut case = Case::new(seed);
        let query = format!("check {}", case.term(true, 2));
        let replies = case.session.run(&format!("{query}; why; step {query}; step"));
        assert!(replies.iter().all(|reply| !reply.failed()), "{}{query}", case.script);
        let why: serde_json::Value = serde_json::from_str(replies[1].json()).unwrap();
        cores += u64::from(why.get("core").is_some());
        match why.get("core") {
            Some(core) => assert!(!case.affirms(&format!("solve {}", strings(core).join(", ")))),
            None => assert_eq!(why["derivation"][0]["depth"], 0),
        }
    }
    assert!(cores > 20 && cores < seeds(280).end, "{cores}");
}

/// In each, the first solution is not known to be least, so its heads are lowered one by one.
#[test]
fn a_type_is_lowered_until_it_is_least() {
    let cases = [
        ("order d <= c, a <= c, a <= N(a); sig k : 'z where 'z <= N(d)", "N(c)"),
        ("order a <= e, L <= e; sig k : 'x where L('x) <= 'x", "e"),
        ("order 't <= top; sig k : L('x) where L('x) <= 'x, N('x) <= 'x", "L(top)"),
    ];
    for (declarations, least) in cases {
        let answer = ask(&mut Session::new(), &format!("type L(+), N(-); {declarations}; check k"));
        assert_eq!(answer["type"], least, "{declarations}");
        assert!(answer["notes"].is_null(), "{answer}");
    }
}
